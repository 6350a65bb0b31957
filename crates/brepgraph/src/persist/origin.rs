//! What a graph remembers of the archive that it was read from.

use ode::{Archive, Content, Manifest, Metadata};
use toploc::Location;
use topods::{Orientation, PayloadId};

use crate::Graph;
use crate::graph::TOP;

/// An edit anywhere below a root changes its stamp.
type Root = (Option<PayloadId>, u64, Location, Orientation);

#[derive(Debug)]
pub(crate) struct Origin {
    pub(super) metadata: Metadata,
    pub(super) has_geometry: bool,
    topology: Option<String>,
    roots: Vec<Root>,
}

fn roots(graph: &Graph) -> Vec<Root> {
    let root = |row: u32| {
        let (used, node) = (&graph.refs[row], &graph.nodes[graph.refs[row].child]);
        let payload = node.source.as_ref().map(topods::Shape::payload_id);
        (payload, node.subtree_stamp, used.location.clone(), used.orientation)
    };
    graph.child_refs(TOP).map(root).collect()
}

fn checksum_of_topology(manifest: &Manifest) -> Option<String> {
    manifest.file("topology").map(|entry| entry.sha256.to_ascii_lowercase())
}

impl Origin {
    pub(super) fn new(graph: &Graph, archive: &Archive) -> Self {
        Self {
            metadata: archive.manifest().metadata.clone(),
            has_geometry: archive.content() != Content::TopologyOnly,
            topology: checksum_of_topology(archive.manifest()),
            roots: roots(graph),
        }
    }

    /// Whether the nodes and references of `graph` are still those of the archive that has `manifest`.
    pub(super) fn ties(&self, graph: &Graph, manifest: &Manifest) -> bool {
        self.topology == checksum_of_topology(manifest) && self.roots == roots(graph)
    }
}
