//! A model as plain tables, which Python turns into the assemblies of XCAF, CadQuery and build123d, and back.
//!
//! All geometry crosses as one binary BRep file, so that shapes keep what they share. That file holds a compound, and
//! the tables refer to its children by their index: the body of each part, each sub-shape that has a name or a colour,
//! and for each placement an empty compound that stands there.

mod export;
mod import;

use pyo3::prelude::*;

use crate::call::long;
use crate::failure::Result;
use crate::model::Model;

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Tree {
    /// Each comes after the parts that it holds.
    parts: Vec<Part>,
    root: Component,
}

/// A shape, an assembly of other parts, or both.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct Part {
    name: Option<String>,
    color: Option<[f64; 4]>,
    body: Option<usize>,
    labels: Vec<Label>,
    components: Vec<Component>,
}

/// One use of a part. Its colour goes before the part's.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct Component {
    name: Option<String>,
    color: Option<[f64; 4]>,
    /// The index in [`Tree::parts`].
    part: usize,
    placement: usize,
}

/// The name and the colour of a sub-shape, which stands as it does in its part.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct Label {
    name: Option<String>,
    color: Option<[f64; 4]>,
    shape: usize,
}

/// The tables, and the file of their shapes.
#[pyfunction]
pub(crate) fn tree_of_model(py: Python<'_>, model: &Model) -> Result<(Tree, Vec<u8>)> {
    model.study(py, None, |model, _| {
        model.require_geometry()?;
        let (tree, shapes) = export::tree_of(model.graph())?;
        let (file, _) = odecad::Model::from(shapes).to_bytes("bbrep")?;
        Ok((tree, file))
    })
}

/// The model, and the warnings.
#[pyfunction]
pub(crate) fn model_of_tree(py: Python<'_>, tree: Tree, shapes: &Model) -> Result<(Model, Vec<String>)> {
    let carrier = shapes.snapshot()?.model;
    long(py, None, move |_| {
        let shapes = carrier.shape().map_or(&[][..], |compound| compound.stored_children());
        let (graph, warnings) = import::graph_of(&tree, shapes)?;
        Ok((odecad::Model::from(graph).into(), warnings))
    })
}
