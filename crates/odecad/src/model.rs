//! The model, and what it works out only when asked.
//!
//! A BRep file holds a bare shape, and most uses of one never need a graph. So the graph, the numbering of elements and
//! the tables of neighbours are made on first use, and an edit of the shape drops them.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use brepgraph::Graph;
use de::{Document, Loaded, Repairs};
use elementmap::ElementMap;
use fileio::Error;
use gp::Unit;
use ode::{Manifest, Metadata};
use topods::{Shape, ShapeKind};
use toptools::{AncestorMap, Counts, Elements};

use crate::facets::Facets;

/// A shape or an assembly, with its names, colours and everything else that its file held.
#[derive(Default)]
pub struct Model {
    pub(crate) document: Document,
    source: Option<SourceFile>,
    pub(crate) derived: Derived,
}

/// What the model was read from.
#[derive(Clone)]
struct SourceFile {
    name: PathBuf,
    format: String,
    size: u64,
    manifest: Option<Manifest>,
    warnings: Vec<String>,
    repairs: Repairs,
}

const KINDS: usize = ShapeKind::ALL.len();

#[derive(Default)]
pub(crate) struct Derived {
    /// The graph of a document that holds a bare shape.
    graph: OnceLock<Graph>,
    shape: OnceLock<Option<Shape>>,
    numbering: OnceLock<Option<Elements>>,
    /// By the kind of the sub-shape, and then that of its ancestors.
    ancestors: Box<[[OnceLock<AncestorMap>; KINDS]; KINDS]>,
    pub(crate) facets: OnceLock<Facets>,
}

impl Model {
    /// A model that a [`de::Provider`] has read. Its errors name the file `name`.
    pub fn from_loaded(loaded: Loaded, name: impl Into<PathBuf>) -> Self {
        let Loaded { document, format, size, manifest, warnings, repairs, .. } = loaded;
        let source = SourceFile { name: name.into(), format, size, manifest, warnings, repairs };
        Self { document, source: Some(source), derived: Derived::default() }
    }

    /// The format that it was read from, for people to read: `text BRep V3`, say.
    pub fn format(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.format.as_str())
    }

    /// The bytes that it was read from.
    pub fn file_size(&self) -> Option<u64> {
        self.source.as_ref().map(|source| source.size)
    }

    /// The manifest of the archive that it was read from.
    pub fn manifest(&self) -> Option<&Manifest> {
        self.source.as_ref()?.manifest.as_ref()
    }

    /// What was odd about its file, though that could be read.
    pub fn warnings(&self) -> &[String] {
        self.source.as_ref().map_or(&[], |source| &source.warnings)
    }

    /// What had to be added or mended to make valid shapes of its file, if that was STEP.
    pub fn repairs(&self) -> Repairs {
        self.source.as_ref().map(|source| source.repairs.clone()).unwrap_or_default()
    }

    /// The unit of its lengths; `None` if [`Metadata::units`] names none that is known.
    pub fn unit(&self) -> Option<Unit> {
        self.document.metadata.units.parse().ok()
    }

    /// What its author recorded about it.
    pub fn metadata(&self) -> &Metadata {
        &self.document.metadata
    }

    /// The same, for changing. Changing the unit changes no coordinate.
    pub fn metadata_mut(&mut self) -> &mut Metadata {
        &mut self.document.metadata
    }

    /// All of it as one shape; `None` if it is empty.
    pub fn shape(&self) -> Option<&Shape> {
        self.derived.shape.get_or_init(|| self.document.model.to_shape()).as_ref()
    }

    /// How many distinct sub-shapes of each kind it has.
    pub fn counts(&self) -> Counts {
        self.shape().map(Counts::of).unwrap_or_default()
    }

    /// Its graph. That of a bare shape is built on the first call, and has the same UIDs every time.
    pub fn graph(&self) -> &Graph {
        match self.document.model.as_graph() {
            Some(graph) => graph,
            None => {
                self.derived.graph.get_or_init(|| self.shape().map(Graph::from_shape).unwrap_or_default())
            }
        }
    }

    /// Its graph, for editing. From then on, an archive of the model stores the graph's UIDs.
    pub fn graph_mut(&mut self) -> &mut Graph {
        self.adopt_graph();
        self.derived = Derived::default();
        self.adopt_graph()
    }

    /// Makes the document hold a graph. The caller must leave its shape as it is.
    pub(crate) fn adopt_graph(&mut self) -> &mut Graph {
        if self.document.model.as_graph().is_none() {
            let bare = std::mem::take(&mut self.document.model);
            let graph = self.derived.graph.take().unwrap_or_else(|| bare.into_graph());
            self.document.model = de::Model::Graph(Box::new(graph));
        }
        let de::Model::Graph(graph) = &mut self.document.model else {
            unreachable!("it was just made a graph")
        };
        graph
    }

    /// Its element ids, if a modeller has made any.
    pub fn element_map(&self) -> Option<&ElementMap> {
        self.document.elements.as_ref()
    }

    /// It as a document, for a [`de::Provider`].
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The same, taken out of the model.
    pub fn into_document(self) -> Document {
        self.document
    }

    pub(crate) fn numbering(&self) -> Option<&Elements> {
        self.derived.numbering.get_or_init(|| self.shape().map(Elements::new)).as_ref()
    }

    /// The shapes of `kind` that hold `shape`, which is placed as in the model.
    pub(crate) fn holders_of(&self, shape: &Shape, kind: ShapeKind) -> &[Shape] {
        let Some(root) = self.shape() else { return &[] };
        let table = &self.derived.ancestors[shape.kind() as usize][kind as usize];
        table
            .get_or_init(|| toptools::ancestors(root, shape.kind(), kind))
            .get(shape)
            .map_or(&[], |holders| holders)
    }

    pub(crate) fn source_name(&self) -> Option<&Path> {
        self.source.as_ref().map(|source| source.name.as_path())
    }

    /// Names the model's file in `error`.
    pub(crate) fn blame(&self, error: impl Into<Error>) -> Error {
        match self.source_name() {
            Some(name) => error.into().in_file(name),
            None => error.into(),
        }
    }
}

/// A clone is independent, and shares the geometry in memory.
impl Clone for Model {
    fn clone(&self) -> Self {
        // With the same shape and graph, an `Anchor` holds in the clone too.
        let Derived { graph, shape, .. } = &self.derived;
        let derived = Derived { graph: graph.clone(), shape: shape.clone(), ..Derived::default() };
        Self { document: self.document.clone(), source: self.source.clone(), derived }
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("file", &self.source_name()).finish_non_exhaustive()
    }
}

impl From<Document> for Model {
    fn from(document: Document) -> Self {
        Self { document, ..Self::default() }
    }
}

impl From<Shape> for Model {
    fn from(shape: Shape) -> Self {
        Document::from(shape).into()
    }
}

impl From<Graph> for Model {
    fn from(graph: Graph) -> Self {
        Document::from(graph).into()
    }
}
