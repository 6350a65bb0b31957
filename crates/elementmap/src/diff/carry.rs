//! Giving a new revision the identity of the old one.
//!
//! A comparison matches faces, but not their edges and vertices. Those follow here: edges are grouped by the matched
//! faces that meet in them, and then vertices by the matched edges. Mostly a group has one old and one new member.
//! Where it has more, as when two faces meet twice, each goes with the nearest, if that is mutual and clear.
//!
//! The groups are keyed by matches, and a face that was split or merged is in several of those. So its old and new
//! edges mostly fall into different groups, and stay unmatched. Whether an edge or a vertex that is matched here was
//! modified is judged at the default tolerance, whichever one the comparison had.

use std::collections::{BTreeMap, HashMap};

use brepgraph::{Counterpart, Graph, Uid};
use topods::{Shape, ShapeKind};
use toptools::{Element, ShapeDataMap, ShapeMap};

use super::both::{Both, Side};
use super::element::PlacedElement;
use super::model::Model;
use super::{Diff, Status};
use crate::Result;

/// The nearest element is a clear choice if the next is more than this many times as far. The number is a choice.
const CLEAR_DISTANCE_RATIO: f64 = 2.0;
/// Every old member of a group is measured against every new one. A group with more pairs than this, which is 2,048
/// on each side, is left unmatched to bound the time.
const MAX_PAIRS_IN_GROUP: usize = 1 << 22;

/// Two shapes that correspond, each placed as in its model.
struct MatchedShapes {
    shapes: Both<Shape>,
    modified: bool,
}

impl Diff {
    /// Makes `new` the next revision of `old`, with the UIDs, names, colours and other layers of what was matched.
    ///
    /// They must be the graphs that were compared. Edges and vertices follow from their faces, and the rest as
    /// [`Graph::revise`] says, whose result this returns. Of the pieces of a split, the first gets the UID.
    ///
    /// An element map of `new` still has its former UIDs afterwards, and would find wrong elements. Pass the result to
    /// [`ElementMap::renumber`](crate::ElementMap::renumber).
    ///
    /// # Errors
    ///
    /// [`NamingError::Graph`](crate::NamingError::Graph) if [`Graph::revise`] fails.
    pub fn carry_over(&self, old: &Graph, new: &mut Graph) -> Result<HashMap<Uid, Uid>> {
        let models = Both { old: Model::new(old), new: Model::new(new) };
        let faces = self.matched_shapes(&models, ShapeKind::Face);
        let mut edges = self.matched_shapes(&models, ShapeKind::Edge);
        edges.extend(match_borders(&models, &faces, ShapeKind::Edge));
        let mut vertices = self.matched_shapes(&models, ShapeKind::Vertex);
        vertices.extend(match_borders(&models, &edges, ShapeKind::Vertex));

        let mut counterparts = Vec::new();
        for MatchedShapes { shapes, modified } in faces.into_iter().chain(edges).chain(vertices) {
            if let (Some(old), Some(new)) = (old.node_of(&shapes.old), new.node_of(&shapes.new)) {
                counterparts.push(Counterpart { old, new, modified });
            }
        }
        Ok(new.revise(old, &counterparts)?)
    }

    fn matched_shapes(&self, models: &Both<Model>, kind: ShapeKind) -> Vec<MatchedShapes> {
        let mut found = Vec::new();
        for matched in self.matches.iter().filter(|matched| matched.old.kind == kind) {
            if let (Some(old), Some(new)) =
                (models.old.elements.get(matched.old), models.new.elements.get(matched.new))
            {
                let shapes = Both { old: old.clone(), new: new.clone() };
                found.push(MatchedShapes { shapes, modified: matched.status == Status::Modified });
            }
        }
        found
    }
}

/// Matches the sub-shapes of `kind` of `parents`.
fn match_borders(models: &Both<Model>, parents: &[MatchedShapes], kind: ShapeKind) -> Vec<MatchedShapes> {
    let mut found = Vec::new();
    for group in group_by_parents(models, parents, kind).into_values() {
        if group.old.len() * group.new.len() > MAX_PAIRS_IN_GROUP {
            continue;
        }
        for (old_index, old) in group.old.iter().enumerate() {
            let Some(new_index) = clearly_nearest(old, &group.new) else { continue };
            let new = &group.new[new_index];
            if clearly_nearest(new, &group.old) != Some(old_index) {
                continue;
            }
            let modified = !old.coincides(new);
            // Where their number has changed, being the nearest proves nothing.
            if !modified || group.old.len() == group.new.len() {
                found.push(MatchedShapes {
                    shapes: Both { old: old.shape.clone(), new: new.shape.clone() },
                    modified,
                });
            }
        }
    }
    found
}

/// The borders of both revisions, under the indices of the `parents` that meet in them.
fn group_by_parents(
    models: &Both<Model>,
    parents: &[MatchedShapes],
    kind: ShapeKind,
) -> BTreeMap<Vec<usize>, Both<Vec<PlacedElement>>> {
    // The borders are never reported, so they need no names of their own.
    let unnamed = Element { kind, index: 0 };
    let mut groups = BTreeMap::<Vec<usize>, Both<Vec<PlacedElement>>>::new();
    for side in Side::BOTH {
        let mut parents_by_border = ShapeDataMap::<Vec<usize>>::new();
        for (index, parent) in parents.iter().enumerate() {
            for border in ShapeMap::from_iter(parent.shapes[side].explore(kind)).iter() {
                parents_by_border.or_default(border.clone()).push(index);
            }
        }
        for (border, indices) in parents_by_border.iter() {
            let graph = models[side].graph;
            if let Some(element) =
                graph.node_of(border).and_then(|node| PlacedElement::new(graph, unnamed, node, border))
            {
                groups.entry(indices.clone()).or_default()[side].push(element);
            }
        }
    }
    groups
}

/// The index of the one of `others` that has the type of `element`, and is by far the nearest in place and size.
fn clearly_nearest(element: &PlacedElement, others: &[PlacedElement]) -> Option<usize> {
    let own = &element.descriptor;
    let distance_to = |other: &PlacedElement| {
        let other = &other.descriptor;
        if own.geometry == other.geometry {
            own.centre.distance(other.centre) + (own.size - other.size).abs()
        } else {
            f64::INFINITY
        }
    };
    let mut distances: Vec<(usize, f64)> = others.iter().map(distance_to).enumerate().collect();
    distances.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    let &(nearest, least) = distances.first()?;
    let is_clear = distances.get(1).is_none_or(|&(_, next)| next > CLEAR_DISTANCE_RATIO * least);
    if least.is_finite() && is_clear { Some(nearest) } else { None }
}
