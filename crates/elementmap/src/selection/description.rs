//! What a selection records of one whole.

use brepgraph::{Kind, NodeId};
use gp::Transform;
use serde::{Deserialize, Serialize};

use super::candidates::{self, Candidate, Identity};
use super::datum::Datum;
use super::place::{Sighting, Standing, is_turning};
use crate::ElementId;
use crate::map::Name;
use crate::record::is_default;
use crate::surroundings::{Build, Extent, MarkSet, Marks, Seams};

// The names that serde gives these fields are those of texts that users have saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Description {
    /// Those of its nodes and of what they are pieces of. They serve to say which step deleted it.
    pub(super) ids: Vec<ElementId>,
    pub(super) identity: Identity,
    pub(super) marks: Marks,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) rivals: Rivals,
    /// In the model's coordinates.
    pub(super) extent: Extent,
    /// Points inside it, and the points of its corners, in the same coordinates.
    pub(super) samples: Vec<[f64; 3]>,
    pub(super) corners: Vec<[f64; 3]>,
    /// Where each of its faces stood.
    pub(super) sightings: Vec<Sighting>,
    /// Where the model stood.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) datum: Option<Datum>,
    /// The elements that were selected, unless that is all of the whole.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) members: Vec<Member>,
}

/// The other wholes that its identity fits.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Rivals {
    pub(super) count: usize,
    /// The marks that they have and it lacks.
    pub(super) marks: Marks,
    /// The marks that it has in common with one of them.
    pub(super) shared: MarkSet,
    /// How many of them are *twins*, which have no landmark that it lacks unless that is an oriented one.
    pub(super) twins: usize,
    /// Where it stood among its twins.
    pub(super) standings: Vec<Standing>,
}

/// One element of a whole that has several.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Member {
    /// The digest of its marks, with seams counted.
    pub(super) marks: Name,
    pub(super) extent: Extent,
}

impl Member {
    pub(super) fn of(build: Build, node: NodeId) -> Self {
        Self { marks: build.marks(&[node], Seams::Counted).digest(), extent: build.extent(&[node]) }
    }
}

impl Description {
    /// Describes those of `selected` that are in `whole`.
    pub(super) fn new(build: Build, whole: &[NodeId], selected: &[NodeId]) -> Self {
        let identity = Identity::of(build, whole[0]);
        let marks = build.marks(whole, Seams::Ignored);
        let mut members = Vec::new();
        if !whole.iter().all(|node| selected.contains(node)) {
            let chosen = whole.iter().filter(|node| selected.contains(node));
            members.extend(chosen.map(|&node| Member::of(build, node)));
        }
        let mut rivals = candidates::of(build, &identity);
        rivals.retain(|candidate| candidate.nodes != whole);
        let all: Vec<NodeId> = rivals.iter().flat_map(|rival| &rival.nodes).chain(whole).copied().collect();
        Self {
            ids: ids_of(build, whole),
            rivals: Rivals::new(build, whole, &marks, &rivals),
            identity,
            marks,
            extent: build.extent(whole),
            samples: build.probe(whole).samples().into_iter().map(|point| point.0).collect(),
            corners: build.corners(whole).into_iter().map(|point| point.0).collect(),
            sightings: Sighting::all_of(build, whole, &all),
            datum: Datum::of(build),
            members,
        }
    }

    pub(super) fn kind(&self) -> Kind {
        self.identity.kind
    }

    /// How the model has moved, if it has turned as a whole. A datum also shifts when its feature is resized, which
    /// says nothing about the rest.
    pub(super) fn turn_of_model(&self, build: Build) -> Option<Transform> {
        self.datum.as_ref()?.motion(build).filter(is_turning)
    }

    /// Whether `whole` can overlap the element, in the model or in the frame of one of its faces.
    pub(super) fn is_near(&self, build: Build, whole: &[NodeId]) -> bool {
        let extent = build.extent(whole);
        let of_faces = self.sightings.iter().flat_map(|sighting| sighting.motions(build, whole));
        let mut motions = of_faces.chain(self.turn_of_model(build));
        self.extent.is_near(extent) || motions.any(|motion| self.extent.moved(&motion).is_near(extent))
    }

    /// Whether it has this mark and no rival has.
    pub(super) fn owns(&self, mark: &Name) -> bool {
        self.marks.has(mark) && !self.rivals.shared.contains(mark)
    }
}

fn ids_of(build: Build, whole: &[NodeId]) -> Vec<ElementId> {
    let mut ids = Vec::new();
    for &node in whole {
        ids.extend(build.graph.uid(node).into_iter().flat_map(|uid| build.map.ids(uid)));
    }
    for original in whole.iter().flat_map(|&node| build.originals(node)) {
        let id = build.map.row(original).current.id;
        if !ids.contains(&id) {
            ids.push(id);
        }
    }
    ids
}

impl Rivals {
    fn new(build: Build, whole: &[NodeId], own_marks: &Marks, rivals: &[Candidate]) -> Self {
        let mut all_marks = Marks::default();
        let mut twins = Vec::new();
        for rival in rivals {
            all_marks.add(&rival.marks);
            if rival.marks.landmarks.is_subset(&own_marks.landmarks) {
                twins.push(&rival.nodes[..]);
            }
        }
        Self {
            count: rivals.len(),
            marks: all_marks.filtered(|mark| !own_marks.has(mark)),
            shared: own_marks
                .points()
                .chain(&own_marks.sides)
                .copied()
                .filter(|mark| all_marks.has(mark))
                .collect(),
            twins: twins.len(),
            standings: if twins.is_empty() { Vec::new() } else { Standing::all_of(build, whole, &twins) },
        }
    }
}
