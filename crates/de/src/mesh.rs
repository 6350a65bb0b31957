//! Formats that hold only triangles.

use brepgraph::{Graph, GraphError};
use brepmesh::{MeshError, MeshOptions, Reuse};
use fileio::{Error, ErrorKind, Result};
use scene::Scene;

use crate::{Document, Model, Provider, Target, WriteOptions, Written};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MeshProvider {
    Gltf,
    Stl,
    Obj,
}

impl MeshProvider {
    /// The format's name in a sentence.
    fn title(self) -> &'static str {
        match self {
            Self::Gltf => "glTF",
            Self::Stl => "STL",
            Self::Obj => "OBJ",
        }
    }
}

impl Model {
    /// Meshes the shape or the graph, and returns a warning for each face that is left without a mesh, and for each
    /// closed solid whose mesh is not closed.
    pub fn mesh(&mut self, options: &MeshOptions) -> Result<Vec<String>> {
        let report = match self {
            Self::Graph(graph) => graph.mesh(options),
            Self::Shape(None) => return Ok(Vec::new()),
            Self::Shape(Some(shape)) => {
                brepmesh::mesh(shape, options).map_err(GraphError::from).map(|(meshed, report)| {
                    *shape = meshed;
                    report
                })
            }
        };
        let report = report.map_err(|error| match error {
            GraphError::Mesh(MeshError::Unbounded(_)) => Error::new(ErrorKind::InvalidShape, error),
            GraphError::Mesh(_) => Error::new(ErrorKind::LimitExceeded, error),
            _ => Error::new(ErrorKind::Internal, error),
        })?;
        Ok(report.warnings())
    }

    /// A graph of the model in which the faces have meshes, and warnings as for [`mesh`](Self::mesh).
    /// With no `options`, stored meshes are used however coarse they are, and the defaults serve for the rest.
    pub fn to_meshed_graph(&self, options: Option<&MeshOptions>) -> Result<(Graph, Vec<String>)> {
        let (mut model, mut usual) = (self.clone(), MeshOptions::default());
        usual.reuse = Reuse::All;
        let warnings = model.mesh(options.unwrap_or(&usual))?;
        Ok((model.into_graph(), warnings))
    }
}

fn metres(units: &str) -> Option<f64> {
    Some(match &*units.to_lowercase() {
        "nm" => 1e-9,
        "um" | "µm" | "μm" => 1e-6,
        "mm" => 1e-3,
        "cm" => 1e-2,
        "dm" => 0.1,
        "m" => 1.0,
        "km" => 1e3,
        "mil" => 2.54e-5,
        "in" | "inch" => 0.0254,
        "ft" => 0.3048,
        "yd" => 0.9144,
        "mi" => 1609.344,
        _ => return None,
    })
}

impl Provider for MeshProvider {
    fn format(&self) -> &str {
        self.extensions()[0]
    }

    fn vendor(&self) -> &str {
        "ODE"
    }

    fn extensions(&self) -> &[&str] {
        match self {
            Self::Gltf => &["glb"],
            Self::Stl => &["stl"],
            Self::Obj => &["obj"],
        }
    }

    fn write(&self, document: &Document, target: Target, options: &WriteOptions) -> Result<Written> {
        let (graph, mut warnings) = document.whole_model()?.to_meshed_graph(options.meshing.as_ref())?;
        let (scene, units) = (Scene::new(&graph), &document.metadata.units);
        if scene.triangle_count() == 0 && !scene.has_free_edges() && !warnings.is_empty() {
            return Err(Error::new(ErrorKind::InvalidShape, warnings.swap_remove(0)));
        }
        // Only glTF can place a part many times and hold it once.
        if *self != Self::Gltf && scene.triangle_count() > options.limits.bytes / 50 {
            let cause = format!("{} triangles are over the limit on bytes", scene.triangle_count());
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        let notes = [
            (scene.triangle_count() == 0, "the model has no faces".into()),
            (
                *self == Self::Stl && scene.has_free_edges(),
                "STL cannot hold edges that are on no face".into(),
            ),
            (
                *self == Self::Gltf && metres(units).is_none(),
                format!("the unit {} is unknown, and is taken for mm", fileio::quote(units)),
            ),
        ];
        warnings.extend(notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)));
        warnings.extend(match self {
            Self::Gltf => scene.glb_warning(),
            Self::Stl => scene.stl_warning(),
            Self::Obj => None,
        });
        warnings.extend(document.left_out_of(self.title()));
        options.monitor.check()?;
        let ((), size) = target.write_file(options.mode, |out| match self {
            Self::Gltf => scene.write_glb(metres(units).unwrap_or(1e-3), out),
            Self::Stl => scene.write_stl(out),
            Self::Obj => scene.write_obj(out),
        })?;
        Ok(Written { warnings, ..Written::new(size) })
    }
}
