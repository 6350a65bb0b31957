//! Selections of the first version. Users have saved them, so what they resolve to stays as it is. New ones are made
//! only in a map of the first version, which lacks what the second needs.
//!
//! An id is lost when a rebuild splits an element in another way, changes the number of its siblings, or makes it in
//! another step. So a selection also records what its element could be mistaken for, its *rivals*, and how it differs
//! from them: by the faces around it, and by its place among them. Faces are recorded by the ids of their originals,
//! which outlast their being split.
//!
//! `candidates` says what a selection could mean in a build. Selecting uses that to find the rivals, and `find` to
//! choose among them.

mod candidates;
mod find;

use std::collections::BTreeSet;

use brepgraph::{Graph, NodeId};
use serde::{Deserialize, Serialize};

use self::candidates::Build;
use crate::record::Version;
use crate::{Descriptor, ElementId, ElementMap, NamingError, Result};

type Ids = BTreeSet<ElementId>;

/// Beside the element's ids, it has those of the faces around it. They tell it from its *rivals*: the other pieces of
/// what it is a piece of, its siblings, and other edges or vertices between the same faces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Selection {
    // The names and the order that serde gives these fields are those of texts that users have saved.
    version: u32,
    pub(super) id: ElementId,
    /// Its other ids, if it was merged from several elements.
    aliases: Vec<ElementId>,
    /// What it is, or is a piece of.
    #[serde(rename = "stems")]
    originals: Vec<ElementId>,
    /// The families of those, in hexadecimal.
    families: BTreeSet<String>,
    /// For an edge or a vertex, the originals of each face that it lies on.
    faces: Vec<Ids>,
    /// The faces around it that are around no rival, apart from those that it lies on.
    #[serde(rename = "marks")]
    own_neighbours: Ids,
    /// The faces that are around a rival, and not around it.
    #[serde(rename = "foreign")]
    rival_neighbours: Ids,
    #[serde(rename = "rivals")]
    rival_count: usize,
    centre: [f64; 3],
    measure: f64,
    /// Where it stood among its rivals, as [`Build::relative_positions`] has it.
    #[serde(rename = "offset")]
    relative_position: [f64; 3],
}

impl Selection {
    /// Whether the element lay on the face that has this original.
    fn lies_on(&self, original: &ElementId) -> bool {
        self.faces.iter().any(|face| face.contains(original))
    }
}

impl ElementMap {
    pub(super) fn select_as_first(&self, graph: &Graph, node: NodeId) -> Result<Selection> {
        let build = Build { map: self, graph };
        let uid = graph.uid(node)?;
        let mut ids = self.ids(uid);
        let originals = self.originals(uid);
        let descriptor = Descriptor::of_first_placement(graph, node);
        let mut selection = Selection {
            version: Version::First as u32,
            id: ids.next().ok_or(NamingError::Unnamed(uid))?,
            aliases: ids.collect(),
            originals: originals.iter().map(|&index| self.row(index).first.id).collect(),
            families: originals.iter().map(|&index| format!("{:x}", self.row(index).first.family)).collect(),
            faces: build.faces_of(node).into_iter().map(|face| build.originals(face).collect()).collect(),
            centre: descriptor.map_or([0.0; 3], |descriptor| descriptor.centre.0),
            measure: descriptor.map_or(0.0, |descriptor| descriptor.measure),
            // These need the rivals, which are found from the fields above.
            own_neighbours: Ids::new(),
            rival_neighbours: Ids::new(),
            rival_count: 0,
            relative_position: [0.0; 3],
        };

        let mut rivals = build.candidates(&selection);
        rivals.retain(|&candidate| candidate != node);
        let around_node = build.faces_around(node);
        let around_rivals: Ids = rivals.iter().flat_map(|&rival| build.faces_around(rival)).collect();
        selection.own_neighbours =
            around_node.difference(&around_rivals).filter(|face| !selection.lies_on(face)).copied().collect();
        selection.rival_neighbours = &around_rivals - &around_node;
        selection.rival_count = rivals.len();

        let mut group = vec![node];
        group.extend(rivals);
        selection.relative_position = build.relative_positions(&group)[0].0;
        Ok(selection)
    }
}
