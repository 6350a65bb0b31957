//! What a graph remembers of the archive that it was read from.

use ode::extension::{ELEMENT_MAP_TYPE, Heritage};
use ode::{Archive, Content, EncodedFile, Manifest};
use toploc::Location;
use topods::{Orientation, PayloadId};

use super::FILE_TYPES;
use crate::Graph;
use crate::graph::TOP;

/// An edit anywhere below a root changes its stamp.
type Root = (Option<PayloadId>, u64, Location, Orientation);

/// What an archive holds besides the graph that was read from it.
#[derive(Clone, Debug)]
pub struct Carried {
    /// Its manifest, and its unlisted files.
    pub heritage: Heritage,
    /// Its other files, the element map among them. If they could not all be read, this says why the graph cannot
    /// be saved.
    pub files: ode::Result<Vec<EncodedFile>>,
    /// Whether its curves and surfaces were read.
    pub has_geometry: bool,
    /// Whether the graph has had other UIDs since, so that the element map no longer fits it.
    pub(crate) is_renumbered: bool,
}

impl Carried {
    /// Reads what `archive` holds besides its shape and its graph.
    pub fn read(archive: &Archive) -> Self {
        let entries = archive.manifest().files.iter();
        let others = entries.filter(|entry| !entry.is_core() && !FILE_TYPES.contains(&entry.kind.as_str()));
        let files = match archive.content() {
            Content::TopologyOnly => Err(ode::extension::without_geometry()),
            _ => others.filter_map(|entry| archive.file(&entry.kind).transpose()).collect(),
        };
        let has_geometry = archive.content() != Content::TopologyOnly;
        Self { heritage: Heritage::of(archive), files, has_geometry, is_renumbered: false }
    }

    /// The element map, if there is one and it still fits the graph.
    pub fn element_map(&self) -> Option<&EncodedFile> {
        self.files.iter().flatten().find(|file| file.entry().kind == ELEMENT_MAP_TYPE && !self.is_renumbered)
    }

    /// What to tell the user if there is an element map that no longer fits.
    pub fn stale_element_map(&self) -> Option<String> {
        let is_stale = self.is_renumbered && self.heritage.manifest().file(ELEMENT_MAP_TYPE).is_some();
        is_stale.then(|| "the element map is left out, since the graph was revised; `ElementMap::renumber` makes it fit".into())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) carried: Carried,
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
            carried: Carried::read(archive),
            topology: checksum_of_topology(archive.manifest()),
            roots: roots(graph),
        }
    }

    /// Whether the nodes and references of `graph` are still those of the archive that has `manifest`.
    pub(super) fn ties(&self, graph: &Graph, manifest: &Manifest) -> bool {
        self.topology == checksum_of_topology(manifest) && self.roots == roots(graph)
    }
}
