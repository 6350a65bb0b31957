//! Meshing a graph.

use brepmesh::{MeshOptions, MeshReport, Reuse};

use crate::{Graph, Result};

impl Graph {
    /// Meshes the faces that need it, in one batch. After an edit, those are the faces that the edit changed.
    ///
    /// Every node keeps its UID and its fingerprint. See [`brepmesh::mesh`]. Once faces have been edited,
    /// [`Reuse::All`] counts as [`Reuse::Current`].
    pub fn mesh(&mut self, options: &MeshOptions) -> Result<MeshReport> {
        let before = self.to_shape().unwrap_or_else(|| topods::Shape::compound([]));
        let mut options = *options;
        if options.reuse == Reuse::All && self.has_edited_faces {
            options.reuse = Reuse::Current;
        }
        let (after, report) = brepmesh::mesh(&before, &options)?;
        let (mut pending, mut seen, mut changes) =
            (vec![(&before, &after)], ahash::AHashSet::new(), Vec::new());
        while let Some((old, new)) = pending.pop() {
            if !old.is_partner(new) && seen.insert(old.payload_id()) {
                pending.extend(old.stored_children().iter().zip(new.stored_children()));
                changes.extend(
                    self.node_of(old).filter(|_| old.data() != new.data()).map(|node| (node, new.data())),
                );
            }
        }
        self.batch(|graph| {
            changes.into_iter().try_for_each(|(node, data)| graph.set_data(node, data.clone()))
        })?;
        Ok(report)
    }
}
