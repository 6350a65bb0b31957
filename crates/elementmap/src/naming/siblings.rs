//! The order of siblings in the first version of the naming. Its ids must keep resolving, so this can never change.
//!
//! Their places are taken in the frame of a *reference face* that they all touch, or else in the frame of the step. They are sorted along the axis on which they are furthest apart,
//! and those that are level on it, along the others.
//!
//! The reference face, that axis and the number of siblings all go into the ids. So when any of those changes, the old
//! ids become unknown, and do not pass to other elements. Ids also depend on the constants here.

use std::collections::BTreeMap;

use brepalgo::FaceSurface;
use brepgraph::{Kind, NodeId};
use gp::Frame3;

use super::role::local_shape;
use super::{Draft, Update};
use crate::Descriptor;
use crate::record::{EntryIndex, Order};
use crate::surroundings::elementary_frame;

/// Three coordinates, and the size as a fourth axis, which ranks rings around one centre.
type Position = [f64; 4];
const SIZE_AXIS: usize = 3;

/// Siblings are level on an axis if they differ by no more than this fraction of the group's extent. It is the same
/// part in a million by which an element counts as unchanged.
const LEVEL_TOLERANCE: f64 = 1e-6;
/// An axis is as good as the widest if it has this fraction of its spread, and the first such is taken. So rounding
/// errors do not choose the axis for siblings on a diagonal. The exact number is a choice.
const NEARLY_WIDEST: f64 = 0.999;

struct ReferenceFace {
    original: EntryIndex,
    frame: Frame3,
}

pub(super) struct Placed<T> {
    pub(super) position: Position,
    pub(super) sibling: T,
}

impl Update<'_> {
    /// Returns `group` in its order, with that order in the records.
    pub(super) fn rank_siblings(&self, group: Vec<Draft>) -> Vec<Draft> {
        let reference_face = self.reference_face(&group);
        let frame = reference_face.as_ref().map_or(self.frame, |face| face.frame);
        let mut siblings = Vec::new();
        for draft in group {
            siblings.push(Placed {
                position: self.position(draft.node, &frame).unwrap_or_default(),
                sibling: draft,
            });
        }
        let axis = sort_by_position(&mut siblings);

        let others = siblings.len() as u32 - 1;
        let mut ranked = Vec::new();
        for (rank, Placed { sibling: mut draft, .. }) in (0..).zip(siblings) {
            draft.record.order = Order { axis: axis as u8, rank, siblings: others };
            draft.record.reference_face = reference_face.as_ref().map(|face| face.original);
            ranked.push(draft);
        }
        ranked
    }

    /// Of the faces that all of `group` touch and that have a frame, the oldest that is a source of the group, or if
    /// none is, the oldest.
    fn reference_face(&self, group: &[Draft]) -> Option<ReferenceFace> {
        let mut common = self.touching_faces(group[0].node);
        for draft in &group[1..] {
            if common.is_empty() {
                return None;
            }
            let touching = self.touching_faces(draft.node);
            common.retain(|original, _| touching.contains_key(original));
        }
        let sources = self.originals_of(group[0].record.sources.iter().copied());
        let mut choices = Vec::from_iter(common);
        choices.sort_by_key(|(original, _)| !sources.contains(original));
        choices
            .into_iter()
            .find_map(|(original, face)| Some(ReferenceFace { original, frame: self.surface_frame(face)? }))
    }

    /// The named faces at a node, by their originals. Of several pieces of one, it has the first.
    fn touching_faces(&self, node: NodeId) -> BTreeMap<EntryIndex, NodeId> {
        let faces = match node.kind() {
            Kind::Face => self.graph.neighbours(node).map(|neighbours| [vec![node], neighbours].concat()),
            Kind::Solid => Ok(Vec::new()),
            _ => self.graph.ancestors(node, Kind::Face),
        };
        let mut by_original = BTreeMap::new();
        for face in faces.unwrap_or_default() {
            if let Some(entry) = self.representative_of_node(face) {
                by_original.entry(self.map.row(entry).original).or_insert(face);
            }
        }
        by_original
    }

    /// The frame of a face on an elementary surface.
    fn surface_frame(&self, face: NodeId) -> Option<Frame3> {
        let shape = local_shape(self.graph, face)?;
        let placed = FaceSurface::new(&shape)?;
        elementary_frame(placed.surface().innermost())?.transformed(placed.transform()).ok()
    }

    pub(super) fn position(&self, node: NodeId, frame: &Frame3) -> Option<Position> {
        // Solids that are siblings may differ only in how they are placed, which `local_shape` leaves out.
        let descriptor = if node.kind() == Kind::Solid {
            Descriptor::of_first_placement(self.graph, node)?
        } else {
            let shape = local_shape(self.graph, node)?;
            Descriptor::of(self.graph, node).ok()?.used_as(&shape)
        };
        let [x, y, z] = frame.coordinates(descriptor.centre);
        Some([x, y, z, descriptor.size])
    }
}

/// Sorts `siblings`, and returns the axis that decides first.
pub(super) fn sort_by_position<T>(siblings: &mut [Placed<T>]) -> usize {
    let values = |axis: usize| siblings.iter().map(move |sibling| sibling.position[axis]);
    let highest = |axis| values(axis).reduce(f64::max).unwrap_or(0.0);
    let lowest = |axis| values(axis).reduce(f64::min).unwrap_or(0.0);
    let spreads = [0, 1, 2].map(|axis| highest(axis) - lowest(axis));
    let widest = spreads.into_iter().fold(0.0, f64::max);
    let tolerance = LEVEL_TOLERANCE * (widest + highest(SIZE_AXIS));
    let is_wide = |&spread: &f64| spread > tolerance && spread > NEARLY_WIDEST * widest;
    let main_axis = spreads.iter().position(is_wide).unwrap_or(SIZE_AXIS);

    // Being level within a tolerance is not transitive, so no comparison function can do this in one sort.
    let mut undecided = vec![siblings];
    for axis in [main_axis, 0, 1, 2, SIZE_AXIS] {
        let mut still_level = Vec::new();
        for run in undecided {
            run.sort_by(|a, b| a.position[axis].total_cmp(&b.position[axis]));
            let level_runs = run.chunk_by_mut(|a, b| b.position[axis] - a.position[axis] <= tolerance);
            still_level.extend(level_runs.filter(|run| run.len() > 1));
        }
        undecided = still_level;
    }
    main_axis
}
