//! Evidence from where an element stood, in frames that turn with its features.
//!
//! A *sighting* is the frame that one of its faces had. With that face's frame in another build, it says where the
//! element would be if it had moved along.
//!
//! A *standing* is its place among its twins in the frame of a ruler, measured from their middle in units of their
//! spread. That stays the same when the group is moved or resized.

use brepgraph::NodeId;
use gp::{Frame3, Transform, Vector, Vector3};
use serde::{Deserialize, Serialize};

use crate::Descriptor;
use crate::descriptor::DEFAULT_TOLERANCE;
use crate::map::Names;
use crate::record::is_default;
use crate::surroundings::{Build, Extent};

/// A candidate has kept its place if it is off by less than this share of the distance to the nearest twin. Below a
/// half, no place can be that of two twins. For a pair it allows a turn of 47°.
const MAX_DRIFT: f64 = 0.4;

/// A ruler is no guide once a flat face of the element has turned against it by more than 45°, which has this cosine.
const MIN_FACING_COSINE: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// Twins count as rings round one centre if their centres spread by less than this share of what their sizes do.
const CONCENTRIC_SHARE: f64 = 0.05;

// The names that serde gives the fields of these two are those of texts that users have saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Sighting {
    face: Names,
    /// The rows of the transform from the model's coordinates to those of the face.
    to_local: [[f64; 4]; 3],
    /// Whether the face is of the newest feature that the element lies on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) leads: bool,
    /// Whether a rival was on a face of the same name that had another frame.
    #[serde(default, skip_serializing_if = "is_default")]
    private: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Standing {
    ruler: Names,
    offset: [f64; 3],
    /// The distance to the nearest twin, in the same units.
    clearance: f64,
    /// Whether the twins are rings, whose offsets are those of their sizes.
    concentric: bool,
    /// The normal of a flat face of the element, in the ruler's frame.
    facing: Option<[f64; 3]>,
    /// Whether the ruler is curved, and belongs to the newest feature that the element lies on.
    pub(super) decisive: bool,
}

/// The frames of those of `faces` that have one of `names`.
fn frames_among(build: Build, mut faces: Vec<NodeId>, names: &Names) -> impl Iterator<Item = Frame3> {
    faces.sort_unstable();
    faces.dedup();
    faces.retain(|&face| build.names(face).iter().any(|name| names.contains(name)));
    faces.into_iter().filter_map(move |face| build.frame(face))
}

/// The frame that all those of `faces` have which have one of `names`. Twins can each have a face of their own with that
/// name, such as the fillet on them, and then no one frame serves.
fn common_frame(build: Build, faces: Vec<NodeId>, names: &Names) -> Option<Frame3> {
    let mut frames = frames_among(build, faces, names);
    let first = frames.next()?;
    frames.all(|other| other == first).then_some(first)
}

pub(super) fn is_turning(motion: &Transform) -> bool {
    (0..3).any(|axis| (motion.rows()[axis][axis] - 1.0).abs() > DEFAULT_TOLERANCE)
}

fn own_faces(build: Build, nodes: &[NodeId]) -> Vec<NodeId> {
    nodes.iter().flat_map(|&node| build.own_faces(node)).collect()
}

impl Sighting {
    /// `all` has the nodes of `whole` and of its rivals.
    pub(super) fn all_of(build: Build, whole: &[NodeId], all: &[NodeId]) -> Vec<Self> {
        let faces = build.own_faces(whole[0]);
        let newest_step = faces.iter().flat_map(|&face| build.steps(face)).max();
        let sighting = |face| {
            let names = build.names(face);
            Some(Self {
                to_local: *build.frame(face)?.to_transform().inverse().rows(),
                private: common_frame(build, own_faces(build, all), &names).is_none(),
                leads: build.steps(face).max() == newest_step,
                face: names,
            })
        };
        let mut sightings: Vec<Self> = faces.iter().copied().filter_map(sighting).collect();
        sightings.dedup();
        sightings
    }

    fn motion_to(&self, frame: &Frame3) -> Option<Transform> {
        Some(frame.to_transform() * Transform::from_rows(self.to_local).ok()?)
    }

    /// How the face has moved, for each face of `whole` that it can be.
    pub(super) fn motions(&self, build: Build, whole: &[NodeId]) -> Vec<Transform> {
        let frames = frames_among(build, own_faces(build, whole), &self.face);
        frames.filter_map(|frame| self.motion_to(&frame)).collect()
    }

    /// How the face has moved, if that is the same for all `candidates`, so that it can tell them apart.
    pub(super) fn common_motion(&self, build: Build, candidates: &[NodeId]) -> Option<Transform> {
        let frame = common_frame(build, own_faces(build, candidates), &self.face)?;
        self.motion_to(&frame).filter(|_| !self.private)
    }
}

impl Standing {
    pub(super) fn all_of(build: Build, whole: &[NodeId], twins: &[&[NodeId]]) -> Vec<Self> {
        let newest_step = build.own_faces(whole[0]).into_iter().flat_map(|face| build.steps(face)).max();
        let extents: Vec<Extent> = [whole].iter().chain(twins).map(|nodes| build.extent(nodes)).collect();
        let mut standings = Vec::new();
        for ruler in build.rulers(whole) {
            let Some(frame) = build.frame(ruler) else { continue };
            let concentric = are_concentric(&extents);
            let offsets = offsets(&extents, &frame, concentric);
            let distances = offsets[1..].iter().map(|&twin| (twin - offsets[0]).length());
            standings.push(Self {
                ruler: build.names(ruler),
                offset: offsets[0].0,
                clearance: distances.fold(f64::MAX, f64::min),
                concentric,
                facing: facing(build, whole, &frame).map(|normal| normal.0),
                decisive: build.is_curved(ruler) && build.steps(ruler).max() >= newest_step,
            });
        }
        standings
    }

    /// Which of `group` stands where the element stood, if that is clear.
    pub(super) fn vote(&self, build: Build, group: &[&[NodeId]]) -> Option<usize> {
        let faces =
            group.iter().flat_map(|whole| [build.own_faces(whole[0]), build.faces_around(whole)].concat());
        let frame = common_frame(build, faces.collect(), &self.ruler)?;
        let extents: Vec<Extent> = group.iter().map(|whole| build.extent(whole)).collect();
        let offsets = offsets(&extents, &frame, self.concentric);
        let has_kept =
            |&index: &usize| (offsets[index] - Vector(self.offset)).length() < MAX_DRIFT * self.clearance;
        let [index] = Vec::from_iter((0..group.len()).filter(has_kept))[..] else { return None };
        let faces_alike = match (self.facing, facing(build, group[index], &frame)) {
            (Some(before), Some(now)) => now.dot(Vector(before)) > MIN_FACING_COSINE,
            _ => true,
        };
        faces_alike.then_some(index)
    }
}

fn are_concentric(extents: &[Extent]) -> bool {
    let apart = extents.iter().map(|extent| extent.distance(extents[0])).fold(0.0, f64::max);
    let size_difference =
        extents.iter().map(|extent| (extent.size - extents[0].size).abs()).fold(0.0, f64::max);
    apart < CONCENTRIC_SHARE * size_difference
}

fn offsets(extents: &[Extent], frame: &Frame3, concentric: bool) -> Vec<Vector3> {
    let position = |extent: &Extent| {
        Vector(if concentric { [extent.size, 0.0, 0.0] } else { extent.in_frame(frame).centre })
    };
    let positions: Vec<Vector3> = extents.iter().map(position).collect();
    let middle =
        positions.iter().fold(Vector::ZERO, |sum, &position| sum + position) / positions.len() as f64;
    // The rounding errors of twins with one centre must not be scaled up into places.
    let least_spread = DEFAULT_TOLERANCE * (1.0 + extents[0].size);
    let spread = positions.iter().map(|&position| (position - middle).length()).fold(0.0, f64::max);
    let scale = if spread > least_spread { 1.0 / spread } else { 0.0 };
    positions.into_iter().map(|position| (position - middle) * scale).collect()
}

/// The outward normal of a flat face of `whole`, in `frame`.
fn facing(build: Build, whole: &[NodeId], frame: &Frame3) -> Option<Vector3> {
    let flat = build.own_faces(whole[0]).into_iter().filter(|&face| !build.is_curved(face));
    let face = flat.min_by_key(|&face| build.names(face))?;
    let normal = Descriptor::of_first_placement(build.graph, face)?.direction?;
    Some(Vector(frame.axes().map(|axis| normal.dot(axis))))
}
