//! Formats that hold only triangles.

use brepgraph::{Graph, Kind, Name, NodeId};
use brepmesh::{MeshOptions, Reuse};
use fileio::{Error, ErrorKind, Monitor, Result};
use gp::Unit;
use scene::Scene;

use crate::{Capabilities, Document, Geometry, Model, Provider, Target, WriteOptions, Written};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MeshProvider {
    Gltf,
    Stl,
    Obj,
    Ifc,
    Usda,
    Usdz,
}

impl MeshProvider {
    /// The format's name in a sentence.
    fn title(self) -> &'static str {
        match self {
            Self::Gltf => "glTF",
            Self::Stl => "STL",
            Self::Obj => "OBJ",
            Self::Ifc => "IFC",
            Self::Usda | Self::Usdz => "USD",
        }
    }

    /// Whether it has a tree, units, and parts that are held once however often they are placed.
    fn has_instances(self) -> bool {
        !matches!(self, Self::Stl | Self::Obj)
    }
}

impl Model {
    /// Meshes the shape or the graph, and returns a warning for each face that is left without a mesh, and for each
    /// closed solid whose mesh is not closed.
    pub fn mesh(&mut self, options: &MeshOptions) -> Result<Vec<String>> {
        self.mesh_monitored(options, &Monitor::default())
    }

    /// [`mesh`](Self::mesh), with progress in a stage called `"meshing"`, and cancellation.
    ///
    /// # Errors
    /// [`ErrorKind::Cancelled`] if `monitor` is cancelled, [`ErrorKind::InvalidShape`] if all of the model is
    /// unbounded, and [`ErrorKind::LimitExceeded`] if an option is out of range or the mesh would be too large. The
    /// model is then unchanged.
    pub fn mesh_monitored(&mut self, options: &MeshOptions, monitor: &Monitor) -> Result<Vec<String>> {
        let report = match self {
            Self::Shape(None) => return Ok(Vec::new()),
            Self::Shape(Some(shape)) => {
                let (meshed, report) = brepmesh::mesh_monitored(shape, options, monitor)?;
                *shape = meshed;
                report
            }
            Self::Graph(graph) => graph.mesh_monitored(options, monitor)?,
        };
        Ok(report.warnings())
    }

    /// A graph of the model in which the faces have meshes, and warnings as for [`mesh`](Self::mesh).
    /// With no `options`, stored meshes are used however coarse they are, and the defaults serve for the rest.
    pub fn to_meshed_graph(&self, options: Option<&MeshOptions>) -> Result<(Graph, Vec<String>)> {
        let mut model = self.clone();
        let warnings = model.mesh(&export_options(options))?;
        Ok((model.into_graph(), warnings))
    }

    /// The scene of [`to_meshed_graph`](Self::to_meshed_graph)'s graph, made without a copy of the model.
    ///
    /// # Errors
    /// As for [`mesh_monitored`](Self::mesh_monitored).
    pub fn to_scene(&self, options: Option<&MeshOptions>, monitor: &Monitor) -> Result<(Scene, Vec<String>)> {
        let options = export_options(options);
        match self {
            Self::Shape(None) => Ok((Scene::new(&Graph::new()), Vec::new())),
            Self::Shape(Some(shape)) => Scene::meshed_shape(shape, &options, monitor),
            Self::Graph(graph) => Scene::meshed(graph, &options, monitor),
        }
    }
}

/// The options that were given, or else the defaults with every stored mesh kept.
fn export_options(given: Option<&MeshOptions>) -> MeshOptions {
    given.copied().unwrap_or_else(|| usual_options(Reuse::All))
}

fn usual_options(reuse: Reuse) -> MeshOptions {
    let mut options = MeshOptions::default();
    options.reuse = reuse;
    options
}

/// What tells a model from others, whose UIDs are counted alike. An assembly has its name, which lasts from one
/// revision to the next. Anything else has its fingerprint, since single parts often have names like "Part 1".
fn identity_of(graph: &Graph) -> Vec<u8> {
    let of_root = |root: NodeId| {
        let is_assembly =
            graph.children(root).into_iter().flatten().any(|used| used.child.kind() == Kind::Product);
        match graph.uid(root).ok().filter(|_| is_assembly).and_then(|uid| graph.get(uid)) {
            Some(Name(name)) => name.into_bytes(),
            None => graph.fingerprint(root).unwrap_or_default().to_vec(),
        }
    };
    Vec::from_iter(graph.roots().map(|root| of_root(root.child))).join(&0)
}

/// What one triangle takes in binary STL.
const BYTES_PER_TRIANGLE: u64 = 50;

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
            Self::Ifc => &["ifc"],
            Self::Usda => &["usda", "usd"],
            Self::Usdz => &["usdz"],
        }
    }

    fn capabilities(&self) -> Capabilities {
        let holds_labels = self.has_instances();
        Capabilities { can_read: false, geometry: Geometry::Meshes, holds_labels, ..Capabilities::default() }
    }

    fn write(&self, document: &Document, target: Target, options: &WriteOptions) -> Result<Written> {
        let model = document.whole_model()?;
        // Quantities are taken from these formats, and a stored mesh may be far coarser than it says.
        let is_measured = matches!(self, Self::Ifc | Self::Usda | Self::Usdz);
        let meshing = options.meshing.or(is_measured.then(|| usual_options(Reuse::Nothing)));
        let meshing = meshing.as_ref();
        // The GlobalIds of IFC are made from UIDs, which a bare shape has only as a graph.
        let graph = (*self == Self::Ifc).then(|| model.to_graph());
        let (scene, mut warnings) = match &graph {
            Some(graph) => Scene::meshed(graph, &export_options(meshing), &options.monitor)?,
            None => model.to_scene(meshing, &options.monitor)?,
        };
        if scene.triangle_count() == 0 && !scene.has_free_edges() && !warnings.is_empty() {
            return Err(Error::new(ErrorKind::InvalidShape, warnings.swap_remove(0)));
        }
        if !self.has_instances() && scene.triangle_count() > options.limits.bytes / BYTES_PER_TRIANGLE {
            let cause = format!("{} triangles are over the limit on bytes", scene.triangle_count());
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        if scene.triangle_count() == 0 {
            warnings.push("the model has no faces".into());
        }
        if matches!(self, Self::Stl | Self::Ifc) && scene.has_free_edges() {
            let reason = if *self == Self::Stl { "STL cannot hold" } else { "IFC is written without" };
            warnings.push(format!("{reason} edges that are on no face"));
        }
        let unit =
            if self.has_instances() { document.unit_or_default(&mut warnings) } else { Unit::default() };
        warnings.extend(match self {
            Self::Gltf => scene.glb_warning(),
            Self::Stl => scene.stl_warning(),
            Self::Usda | Self::Usdz => scene.usd_warning(),
            Self::Obj | Self::Ifc => None,
        });
        warnings.extend(document.left_out_of(self.title()));
        options.monitor.check()?;
        let ((), size) = target.write_file(options.mode, |out| match self {
            Self::Gltf => scene.write_glb(unit.metres(), out),
            Self::Stl => scene.write_stl(out),
            Self::Obj => scene.write_obj(out),
            Self::Ifc => {
                let identity = graph.as_deref().map(identity_of).unwrap_or_default();
                scene.write_ifc(unit, &identity, &options.limits, out)
            }
            Self::Usda => scene.write_usda(unit, out),
            Self::Usdz => scene.write_usdz(unit, out),
        })?;
        Ok(Written { warnings, ..Written::new(size) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A monitor that is cancelled as soon as meshing has begun.
    fn impatient_monitor() -> Monitor {
        let monitor = Monitor::default();
        let canceller = monitor.clone();
        monitor.observed(move |progress| {
            assert_eq!(progress.stage, "meshing");
            canceller.cancel();
        })
    }

    #[test]
    fn cancelled_meshing_changes_nothing_and_writes_nothing() {
        let ball = brepprim::sphere(&gp::Frame3::WORLD, 5.0).unwrap();
        for mut model in [Model::Graph(Box::new(Graph::from_shape(&ball))), Model::Shape(Some(ball.clone()))]
        {
            let error = model.mesh_monitored(&MeshOptions::default(), &impatient_monitor()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Cancelled);
            assert!(model.to_shape().unwrap().is_partner(&ball));

            let document = Document { model, ..Document::default() };
            let options = WriteOptions { monitor: impatient_monitor(), ..WriteOptions::default() };
            let mut bytes = Vec::new();
            let error =
                MeshProvider::Gltf.write(&document, Target::Stream(&mut bytes), &options).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Cancelled);
            assert!(bytes.is_empty());
        }
    }
}
