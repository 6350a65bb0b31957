//! Finding the few new elements that each old one resembles, so that not every pair needs a cost.
//!
//! The open new elements go into an R-tree for each type of geometry, as points in six dimensions: the centroid and
//! the direction. An old element takes the nearest ones to each place where it may have gone (see `shift`). A part
//! that was moved or turned is far from all those places, so it also takes the elements that are congruent to it and
//! have neighbours of the same types.

use std::cmp::Ordering;

use ahash::AHashMap;
use brepgraph::Kind;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::both::{Both, Side};
use super::matching::Matching;
use super::progress::Progress;
use super::shift::{Anchoring, Shifts};
use crate::{Descriptor, Geometry, Result};

/// The anchorings whose places are searched, each applied to all three axes.
const SEARCHED: [Anchoring; 4] =
    [Anchoring::Fixed, Anchoring::Proportional, Anchoring::HighSide, Anchoring::LowSide];
/// How many of the nearest elements are taken at each place. It was tuned.
const NEAREST_COUNT: usize = 4;
/// If more elements than this have one size, none is a candidate merely for being congruent. It was tuned.
const MAX_SAME_SIZE: usize = 32;
/// Coordinates are clamped to this, so that the tree's volumes, which are products of six lengths, stay finite.
const MAX_COORDINATE: f64 = 1e40;

type SearchPoint = [f64; 6];
type TreeEntry = GeomWithData<SearchPoint, usize>;

/// For each element, the elements of the opposite side that it resembles, in the order of their indices.
pub(super) type Lookalikes = Both<Vec<Vec<usize>>>;

pub(super) fn find_lookalikes(
    matching: &Matching,
    shifts: &Shifts,
    progress: &Progress,
) -> Result<Lookalikes> {
    let set = matching.sets.new;
    let targets = matching.open(Side::New).into_iter().map(|new| (new, set.descriptor(new)));
    let index = PlaceIndex::new(targets, set.bounds.diagonal());
    let open = matching.open(Side::Old);
    let found = progress.map_in_parallel(&open, |&old| lookalikes_of(old, matching, &index, shifts))?;

    let mut lookalikes: Lookalikes = matching.sets.map(|set| vec![Vec::new(); set.len()]);
    for (old, list) in open.into_iter().zip(found) {
        for &new in &list {
            lookalikes.new[new].push(old);
        }
        lookalikes.old[old] = list;
    }
    Ok(lookalikes)
}

fn lookalikes_of(old: usize, matching: &Matching, index: &PlaceIndex, shifts: &Shifts) -> Vec<usize> {
    let sets = matching.sets;
    let descriptor = sets.old.descriptor(old);
    let mut found = index.near_predictions(descriptor, shifts);
    for new in sets.new.congruent(descriptor, MAX_SAME_SIZE) {
        if sets.old.adjacency_hash(old) == sets.new.adjacency_hash(new) {
            found.push(new);
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// New elements by their type, their place and their direction.
pub(super) struct PlaceIndex {
    trees: AHashMap<Geometry, RTree<TreeEntry>>,
    /// The length that a direction gets: the model's diagonal, so that facing another way is like being at its far end.
    direction_scale: f64,
}

impl PlaceIndex {
    pub(super) fn new<'a>(elements: impl Iterator<Item = (usize, &'a Descriptor)>, diagonal: f64) -> Self {
        let mut entries = AHashMap::<Geometry, Vec<TreeEntry>>::new();
        for (index, descriptor) in elements {
            let point = search_point(descriptor.centre.0, descriptor, diagonal);
            entries.entry(descriptor.geometry).or_default().push(TreeEntry::new(point, index));
        }
        let trees =
            entries.into_iter().map(|(geometry, entries)| (geometry, RTree::bulk_load(entries))).collect();
        Self { trees, direction_scale: diagonal }
    }

    /// The elements of the type of `old` that are nearest to the places where it may have gone, each once.
    pub(super) fn near_predictions(&self, old: &Descriptor, shifts: &Shifts) -> Vec<usize> {
        let mut found = Vec::new();
        if let Some(tree) = self.trees.get(&old.geometry) {
            for point in self.predicted_points(old, shifts) {
                found.extend(tree.nearest_neighbor_iter(&point).take(NEAREST_COUNT).map(|entry| entry.data));
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The distinct places where an old element may have gone.
    fn predicted_points(&self, descriptor: &Descriptor, shifts: &Shifts) -> Vec<SearchPoint> {
        let mut points = Vec::new();
        for anchoring in SEARCHED {
            let centre = [0, 1, 2].map(|axis| shifts.predict(descriptor.centre[axis], axis, anchoring));
            points.push(search_point(centre, descriptor, self.direction_scale));
        }
        points.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        points.dedup();
        points
    }
}

/// The point of an element with the direction of `descriptor` that stands at `centre`.
fn search_point(centre: [f64; 3], descriptor: &Descriptor, direction_scale: f64) -> SearchPoint {
    let mut point = [centre[0], centre[1], centre[2], 0.0, 0.0, 0.0];
    if let Some(direction) = descriptor.direction {
        // The sense of an axis or a tangent means nothing.
        let is_normal = descriptor.kind == Kind::Face && !descriptor.geometry.has_axis();
        for (coordinate, component) in point[3..].iter_mut().zip(direction.to_vector().0) {
            *coordinate = direction_scale * if is_normal { component } else { component.abs() };
        }
    }
    point.map(|value| if value.is_finite() { value.clamp(-MAX_COORDINATE, MAX_COORDINATE) } else { 0.0 })
}
