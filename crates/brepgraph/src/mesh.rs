//! Meshing a graph.

use brepmesh::{MeshOptions, MeshReport, Monitor, Reuse, ShapeMeshes};
use topods::{Shape, ShapeData};

use crate::{Graph, NodeId, Result};

impl Graph {
    /// Meshes the faces that need it, in one batch. After an edit, those are the faces that the edit changed.
    ///
    /// Every node keeps its UID and its fingerprint. See [`brepmesh::mesh`]. Once faces have been edited,
    /// [`Reuse::All`] counts as [`Reuse::Current`].
    pub fn mesh(&mut self, options: &MeshOptions) -> Result<MeshReport> {
        self.mesh_monitored(options, &Monitor::default())
    }

    /// [`mesh`](Self::mesh), with progress and cancellation as in [`brepmesh::mesh_monitored`].
    ///
    /// # Errors
    /// [`GraphError::Mesh`](crate::GraphError::Mesh) if meshing fails or is cancelled. The graph is then unchanged.
    pub fn mesh_monitored(&mut self, options: &MeshOptions, monitor: &Monitor) -> Result<MeshReport> {
        let before = self.shape_to_mesh();
        let (after, report) = brepmesh::mesh_monitored(&before, &self.effective_options(options), monitor)?;
        let changes = self.changed_data(&before, &after);
        self.batch(|graph| {
            changes.into_iter().try_for_each(|(node, data)| graph.set_data(node, data.clone()))
        })?;
        Ok(report)
    }

    /// The meshes that [`mesh`](Self::mesh) would store, with the graph left as it is.
    ///
    /// They are looked up by the [`shape`](Self::shape) of a face or an edge, until that node is edited.
    ///
    /// # Errors
    /// [`GraphError::Mesh`](crate::GraphError::Mesh) if meshing fails or is cancelled.
    pub fn triangulate(&self, options: &MeshOptions, monitor: &Monitor) -> Result<(ShapeMeshes, MeshReport)> {
        Ok(brepmesh::triangulate(&self.shape_to_mesh(), &self.effective_options(options), monitor)?)
    }

    fn shape_to_mesh(&self) -> Shape {
        self.to_shape().unwrap_or_else(|| Shape::compound([]))
    }

    /// A mesh is not kept unchecked once an edit may have outdated it.
    fn effective_options(&self, options: &MeshOptions) -> MeshOptions {
        let mut options = *options;
        if options.reuse == Reuse::All && self.has_edited_faces {
            options.reuse = Reuse::Current;
        }
        options
    }

    /// The nodes whose data differs in `after`, which is a meshed copy of the graph's shape `before`.
    fn changed_data<'a>(&self, before: &Shape, after: &'a Shape) -> Vec<(NodeId, &'a ShapeData)> {
        let mut changes = Vec::new();
        let mut seen = ahash::AHashSet::new();
        let mut pending = vec![(before, after)];
        while let Some((old, new)) = pending.pop() {
            if old.is_partner(new) || !seen.insert(old.payload_id()) {
                continue;
            }
            pending.extend(old.stored_children().iter().zip(new.stored_children()));
            if let Some(node) = self.node_of(old)
                && old.data() != new.data()
            {
                changes.push((node, new.data()));
            }
        }
        changes
    }
}
