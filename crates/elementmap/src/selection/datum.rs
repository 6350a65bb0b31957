//! How a model has turned as a whole.
//!
//! The frame of a plane often takes its x axis from the world, so it does not say how its face has turned. A *datum* is
//! a frame that does turn with the model. It rests on the oldest faces that are still there: on one round face, or on
//! three planes that meet in a point.

use brepalgo::FaceSurface;
use brepgraph::{Kind, NodeId};
use gp::{Direction3, Frame3, Handedness, Point, Transform};
use serde::{Deserialize, Serialize};

use crate::map::Names;
use crate::record::EntryIndex;
use crate::surroundings::{Build, elementary_frame};

/// The first feature of most models has fewer faces than this, and an imported one may have thousands.
const MOST_FACES_TRIED: usize = 12;

/// Planes fix a direction or a point well if they meet at 30° or more, which has this sine.
const MIN_SINE: f64 = 0.5;

// The names that serde gives these fields are those of texts that users have saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Datum {
    faces: Vec<Names>,
    /// The rows of the transform from the model's coordinates to those of the datum.
    to_local: [[f64; 4]; 3],
}

impl Datum {
    pub(super) fn of(build: Build) -> Option<Self> {
        let rows = (0 as EntryIndex..).zip(&build.map.rows);
        let originals = rows.filter(|(_, row)| row.record.kind == Kind::Face && !row.is_piece());
        let mut planes: Vec<(Names, NodeId)> = Vec::new();
        for (entry, row) in originals.take(MOST_FACES_TRIED) {
            let Some(face) = face_of(build, &[entry]) else { continue };
            let mut chosen = vec![(row.names.clone(), face)];
            if !build.is_curved(face) {
                let is_across = |earlier: &(Names, NodeId)| are_across(build, earlier.1, face);
                if planes.iter().all(is_across) {
                    planes.truncate(2);
                    planes.append(&mut chosen);
                }
                chosen = planes.clone();
            }
            let (faces, nodes): (Vec<Names>, Vec<NodeId>) = chosen.into_iter().unzip();
            if let Some(frame) = frame_on(build, &nodes) {
                return Some(Self { faces, to_local: *frame.to_transform().inverse().rows() });
            }
        }
        None
    }

    /// How the datum has moved, if `build` still has its faces.
    pub(super) fn motion(&self, build: Build) -> Option<Transform> {
        let face = |names: &Names| face_of(build, &build.entries_named(names));
        let faces: Vec<NodeId> = self.faces.iter().map(face).collect::<Option<_>>()?;
        Some(frame_on(build, &faces)?.to_transform() * Transform::from_rows(self.to_local).ok()?)
    }
}

fn face_of(build: Build, entries: &[EntryIndex]) -> Option<NodeId> {
    let resolution = build.map.resolve_entries(build.graph, entries);
    resolution.nodes().iter().copied().find(|node| node.kind() == Kind::Face)
}

fn are_across(build: Build, one: NodeId, other: NodeId) -> bool {
    let normal = |face| build.frame(face).map(|frame| frame.axis().to_vector());
    normal(one).zip(normal(other)).is_some_and(|(one, other)| one.cross(other).length() > MIN_SINE)
}

fn frame_on(build: Build, faces: &[NodeId]) -> Option<Frame3> {
    match *faces {
        [face] if build.is_curved(face) => {
            let shape = build.graph.shape(face).ok()?;
            elementary_frame(FaceSurface::new(&shape)?.surface().innermost())?;
            build.frame(face)
        }
        [first, second, third] => corner([build.frame(first)?, build.frame(second)?, build.frame(third)?]),
        _ => None,
    }
}

/// The frame at the point where three planes meet. It takes its axes from the normals of the first two.
fn corner(planes: [Frame3; 3]) -> Option<Frame3> {
    let normals = planes.map(|plane| plane.axis().to_vector());
    let volume = normals[0].dot(normals[1].cross(normals[2]));
    if volume.abs() < MIN_SINE * MIN_SINE {
        return None;
    }
    // This is Cramer's rule.
    let mut origin = Point::ORIGIN;
    for (index, plane) in planes.iter().enumerate() {
        let height = normals[index].dot(plane.origin().to_vector());
        origin = origin + normals[(index + 1) % 3].cross(normals[(index + 2) % 3]) * (height / volume);
    }
    let across = Direction3::new(normals[0].cross(normals[1])).ok()?;
    Frame3::new(origin, planes[0].axis(), across, Handedness::Right).ok()
}
