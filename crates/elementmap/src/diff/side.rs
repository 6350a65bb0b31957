//! The elements of one revision, ready to be compared.

use ahash::AHashMap;
use brepgraph::{Graph, NodeId};
use gp::{BoundingBox, Point, Transform, Vector};
use rayon::prelude::*;
use topods::{Shape, ShapeKind};
use toptools::{Element, Elements, ShapeDataMap, ShapeMap};

use super::progress::Progress;
use crate::descriptor::{DEFAULT_TOLERANCE, hash_of_types};
use crate::{Descriptor, Result};

pub(super) struct Model<'a> {
    pub(super) graph: &'a Graph,
    pub(super) root: Shape,
    pub(super) elements: Elements,
}

impl<'a> Model<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let root = graph.to_shape().unwrap_or_else(|| Shape::compound([]));
        Self { graph, elements: Elements::new(&root), root }
    }
}

#[derive(Clone)]
pub(super) struct Item {
    pub(super) element: Element,
    pub(super) node: NodeId,
    pub(super) shape: Shape,
    /// Where it stands in the model.
    pub(super) descriptor: Descriptor,
    /// The number of its corners, and their mean distance from a point beside it. Moments miss a turned pattern.
    corners: (usize, f64),
}

impl Item {
    pub(super) fn new(graph: &Graph, element: Element, shape: &Shape) -> Option<Self> {
        let node = graph.node_of(shape)?;
        let descriptor = Descriptor::of(graph, node).ok()?.used_as(shape);
        let beside = descriptor.centre + Vector([0.31, 0.17, 0.11]) * descriptor.size;
        let points = shape.explore(ShapeKind::Vertex).filter_map(|vertex| brepalgo::vertex_point(&vertex));
        let (count, sum) =
            points.fold((0, 0.0), |(count, sum), point| (count + 1, sum + point.distance(beside)));
        Some(Self {
            element,
            node,
            shape: shape.clone(),
            descriptor,
            corners: (count, sum / count.max(1) as f64),
        })
    }

    pub(super) fn coincides(&self, other: &Self) -> bool {
        self.coincides_within(other, DEFAULT_TOLERANCE)
    }

    pub(super) fn coincides_within(&self, other: &Self, relative: f64) -> bool {
        self.descriptor.coincides_within(&other.descriptor, relative)
            && self.corners.0 == other.corners.0
            && (self.corners.1 - other.corners.1).abs() <= 2.0 * self.descriptor.tolerance_for(relative)
    }

    /// The box of the rectangle or the segment that has the same moments.
    pub(super) fn extent(&self) -> BoundingBox<3> {
        let Descriptor { centre, spread, .. } = self.descriptor;
        let half = Vector([0, 1, 2].map(|axis| (3.0 * spread[axis][axis]).max(0.0).sqrt()));
        BoundingBox { min: centre - half, max: centre + half }
    }
}

/// A neighbour, and whether the border with it is on the outlines of both. If it is, the two hold each other in place.
pub(super) type Neighbour = (usize, bool);

pub(super) struct Side {
    pub(super) items: Vec<Item>,
    /// In order, each once.
    pub(super) neighbours: Vec<Vec<Neighbour>>,
    pub(super) bounds: BoundingBox<3>,
    /// The items in the order of their [`slant`], and in that of their size.
    by_place: Vec<(f64, usize)>,
    by_size: Vec<(f64, usize)>,
}

/// Along a slanted line, few elements share a place with others.
fn slant(descriptor: &Descriptor) -> f64 {
    descriptor.centre.to_vector().dot(Vector([0.482_9, 0.571_3, 0.663_1]))
}

fn within(sorted: &[(f64, usize)], value: f64, tolerance: f64) -> &[(f64, usize)] {
    let [first, last] = [-tolerance, tolerance].map(|by| sorted.partition_point(|it| it.0 < value + by));
    sorted.get(first..last).unwrap_or_default()
}

/// A border that more elements share makes no neighbours of them.
const CROWD: usize = 16;

fn borders(shape: &Shape) -> Vec<(Shape, bool)> {
    match shape.kind() {
        ShapeKind::Face => {
            let outline = brepalgo::outer_wire(shape);
            let of_wire = |wire: Shape| {
                let is_outer = outline.as_ref().is_some_and(|it| it.is_same(&wire));
                Vec::from_iter(wire.children().map(|edge| (edge, is_outer)))
            };
            shape.children().flat_map(of_wire).collect()
        }
        _ => shape.children().map(|vertex| (vertex, true)).collect(),
    }
}

impl Side {
    /// The elements of `kind` that are no border of another.
    pub(super) fn free(model: &Model, free: &ShapeMap, progress: &Progress) -> Result<Self> {
        let named = Vec::from_iter(free.iter().filter_map(|shape| model.elements.name(shape)));
        // Each definition is measured once, before its placements ask for it side by side.
        let nodes = indexmap::IndexSet::<NodeId>::from_iter(
            free.iter().filter_map(|shape| model.graph.node_of(shape)),
        );
        progress.advance(free.len() - nodes.len())?;
        Vec::from_iter(nodes).into_par_iter().try_for_each(|node| {
            let _ = Descriptor::of(model.graph, node);
            progress.advance(1)
        })?;
        let item = |&element: &Element| Item::new(model.graph, element, model.elements.get(element)?);
        let mut items: Vec<Item> = named.par_iter().filter_map(item).collect();
        items.sort_by_key(|item| item.element);

        let all: Vec<_> = items.par_iter().map(|item| borders(&item.shape)).collect();
        let (mut users, mut neighbours) =
            (ShapeDataMap::<Vec<Neighbour>>::new(), vec![Vec::new(); items.len()]);
        for (at, borders) in all.into_iter().enumerate() {
            borders.into_iter().for_each(|(border, is_outer)| users.or_default(border).push((at, is_outer)));
        }
        for (_, users) in users.iter().filter(|(_, users)| users.len() <= CROWD) {
            for &(at, is_outer) in users {
                neighbours[at]
                    .extend(users.iter().filter(|it| it.0 != at).map(|it| (it.0, is_outer && it.1)));
            }
        }
        for own in &mut neighbours {
            own.sort_by_key(|&(at, holds)| (at, !holds));
            own.dedup_by_key(|it| it.0);
        }
        progress.check()?;
        Ok(Self::new(items, neighbours, &model.root))
    }

    fn new(items: Vec<Item>, neighbours: Vec<Vec<Neighbour>>, whole: &Shape) -> Self {
        let rough =
            || items.iter().fold(BoundingBox::from_iter([Point::ORIGIN]), |all, it| all.union(&it.extent()));
        let exact = (!items.is_empty()).then(|| brepalgo::bounding_box(whole).ok()).flatten();
        let [by_place, by_size] = [slant, |it: &Descriptor| it.size].map(|key| {
            let mut all = Vec::from_iter(items.iter().map(|it| key(&it.descriptor)).zip(0..));
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            all
        });
        Self {
            bounds: exact.filter(|it| !it.is_empty()).unwrap_or_else(rough),
            items,
            neighbours,
            by_place,
            by_size,
        }
    }

    /// The same, with some groups of items moved.
    pub(super) fn moved(&self, graph: &Graph, motions: Vec<(Vec<usize>, Transform)>) -> Self {
        let mut items = self.items.clone();
        for (part, by) in motions {
            let place = by.into();
            for at in part {
                let own = &self.items[at];
                items[at] =
                    Item::new(graph, own.element, &own.shape.moved(&place)).unwrap_or_else(|| own.clone());
            }
        }
        let whole = Shape::compound(items.iter().map(|it| it.shape.clone()));
        Self::new(items, self.neighbours.clone(), &whole)
    }

    /// The items that may have the centre of `other`.
    pub(super) fn near(&self, other: &Descriptor) -> impl Iterator<Item = usize> + use<'_> {
        within(&self.by_place, slant(other), other.tolerance()).iter().map(|it| it.1)
    }

    /// The items that are congruent to `other`, unless more than `most` have its size.
    pub(super) fn congruent<'a>(
        &'a self,
        other: &'a Descriptor,
        most: usize,
    ) -> impl Iterator<Item = usize> + 'a {
        let same_size =
            Some(within(&self.by_size, other.size, other.tolerance())).filter(|all| all.len() <= most);
        same_size
            .into_iter()
            .flatten()
            .map(|it| it.1)
            .filter(|&at| other.is_congruent(&self.items[at].descriptor))
    }

    pub(super) fn adjacency_hash(&self, at: usize) -> u64 {
        hash_of_types(self.neighbours[at].iter().map(|it| self.items[it.0].descriptor.geometry))
    }

    /// The items of each node.
    pub(super) fn placements(&self) -> AHashMap<NodeId, Vec<usize>> {
        let mut all = AHashMap::<_, Vec<usize>>::new();
        self.items.iter().enumerate().for_each(|(at, item)| all.entry(item.node).or_default().push(at));
        all
    }
}

impl Model<'_> {
    /// The elements of `kind` that are no border of another.
    pub(super) fn free(&self, kind: ShapeKind) -> ShapeMap {
        let (mut free, mut pending, mut seen) = (ShapeMap::new(), vec![self.root.clone()], ShapeMap::new());
        while let Some(shape) = pending.pop() {
            if shape.kind() == kind {
                free.insert(shape);
            } else if !matches!(shape.kind(), ShapeKind::Face | ShapeKind::Edge)
                && seen.insert(shape.clone()).1
            {
                pending.extend(shape.children().rev());
            }
        }
        free
    }
}
