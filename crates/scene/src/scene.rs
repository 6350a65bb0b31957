//! The scene, and the ways to make one.

use brepgraph::Graph;
use brepmesh::{MeshOptions, ShapeMeshes};
use fileio::{Error, ErrorKind, Monitor, Result};
use rayon::prelude::*;
use topods::Shape;

use crate::body::Body;
use crate::rounding::origin_of;
use crate::source::GraphUse;
use crate::tree::{BodyContents, Instance, Tree};

/// The meshes of a graph. A part that is placed many times is held once.
pub struct Scene {
    pub(crate) bodies: Vec<Body>,
    pub(crate) instances: Vec<Instance>,
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene").field("triangles", &self.triangle_count()).finish_non_exhaustive()
    }
}

impl Scene {
    /// The meshes that `graph` has. Call [`Graph::mesh`] first: it reports the faces that have none.
    pub fn new(graph: &Graph) -> Self {
        Self::from_tree(Tree::new(&GraphUse::roots(graph)), &ShapeMeshes::default())
    }

    /// The scene that [`new`](Self::new) would give after [`Graph::mesh`], with the graph neither edited nor copied.
    ///
    /// There is a warning for each face that is left without a mesh, and for each closed solid whose mesh is not
    /// closed.
    ///
    /// ```
    /// let graph = brepgraph::Graph::from_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [1.0, 2.0, 3.0])?);
    /// let (scene, warnings) = scene::Scene::meshed(&graph, &Default::default(), &Default::default())?;
    /// assert_eq!(scene.triangle_count(), 12);
    /// assert!(warnings.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The error's kind is `Cancelled` if `monitor` is cancelled, `InvalidShape` if all of the model is unbounded, and
    /// `LimitExceeded` if an option is out of range or the mesh would be too large.
    pub fn meshed(graph: &Graph, options: &MeshOptions, monitor: &Monitor) -> Result<(Self, Vec<String>)> {
        let (meshes, report) = graph.triangulate(options, monitor)?;
        Ok((Self::from_tree(Tree::new(&GraphUse::roots(graph)), &meshes), report.warnings()))
    }

    /// [`meshed`](Self::meshed) for a bare shape, which saves the time and the memory of its graph.
    ///
    /// # Errors
    /// As for [`meshed`](Self::meshed).
    pub fn meshed_shape(
        shape: &Shape,
        options: &MeshOptions,
        monitor: &Monitor,
    ) -> Result<(Self, Vec<String>)> {
        let (meshes, report) = brepmesh::triangulate(shape, options, monitor)?;
        Ok((Self::from_tree(Tree::new(&[shape]), &meshes), report.warnings()))
    }

    fn from_tree(tree: Tree, meshes: &ShapeMeshes) -> Self {
        let body = |BodyContents { name, members }| Body { name, ..Body::new(members, meshes) };
        let mut bodies: Vec<Body> = tree.bodies.into_par_iter().map(body).collect();
        for part in tree.parts {
            let origin = origin_of(&bodies[part.clone()]);
            for body in &mut bodies[part] {
                body.origin = origin;
            }
        }
        Self { bodies, instances: tree.instances }
    }

    /// Each instance that has a body, with that body.
    pub(crate) fn placed(&self) -> impl Iterator<Item = (&Instance, &Body)> {
        self.instances.iter().filter_map(|instance| Some((instance, &self.bodies[instance.body?])))
    }

    /// The bodies of what `instance` is a use of: one for its faces that have no name, and one for each other face.
    pub(crate) fn bodies_of(&self, instance: &Instance) -> &[Body] {
        &self.bodies[instance.part.clone()]
    }

    /// Fails if a location is no turn, mirror or even scale, for a `format` that has no others.
    pub(crate) fn refuse_shear(&self, format: &str) -> Result<()> {
        if self.instances.iter().all(|instance| !instance.local.transform().is_sheared()) {
            return Ok(());
        }
        let cause = format!(
            "a location shears or scales unevenly, which ODE cannot write as {format}; STL, OBJ and USD can hold it"
        );
        Err(Error::new(ErrorKind::Unsupported, cause))
    }

    /// The number of triangles, with each placement counted.
    pub fn triangle_count(&self) -> u64 {
        self.placed().map(|(_, body)| body.triangles.len() as u64).sum()
    }

    /// Whether it has lines that are on no face.
    pub fn has_free_edges(&self) -> bool {
        self.bodies.iter().any(|body| body.free_lines().next().is_some())
    }
}
