//! The elements of one kind in one revision: measured, linked to their neighbours, and indexed for searching.
//!
//! Two faces are neighbours if they share an edge, and two edges if they share a vertex. Everywhere in a comparison,
//! an element is known by its index in its set.

use ahash::AHashMap;
use brepgraph::{Graph, Kind, NodeId, Numbering};
use gp::{BoundingBox, Point, Transform, Vector, Vector3};
use indexmap::IndexSet;
use rayon::prelude::*;
use topods::{Shape, ShapeKind};
use toptools::{Element, ShapeDataMap};

use super::element::{FREE_FORM, PlacedElement, extent};
use super::progress::Progress;
use crate::descriptor::hash_of_types;
use crate::{Descriptor, Result};

/// A border with more uses than this makes no neighbours, since n uses make n² links. A manifold edge has two; the
/// limit itself is a choice.
const MAX_BORDER_USES: usize = 16;

/// The line along which centroids are sorted. It is slanted, so that the rows of a pattern do not project onto one
/// point. It is just under 1 long, so two projections are never further apart than their centroids.
const SORT_DIRECTION: Vector3 = Vector([0.482_9, 0.571_3, 0.663_1]);

#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub(super) index: usize,
    /// Whether the shared border is on the outer wires of both, as between two sides of a block. Such neighbours hold
    /// each other in place, while a hole can be anywhere in its face. It is always true for edges.
    pub(super) on_outer_wires: bool,
}

/// Elements that were moved together.
pub(super) struct MovedPart {
    pub(super) indices: Vec<usize>,
    pub(super) motion: Transform,
    /// Whether the motion fits so many of them that it is beyond doubt (see `align`).
    pub(super) is_firm: bool,
    /// Those that another motion, which fits as well, would put elsewhere (see `symmetry`).
    pub(super) doubtful: Vec<usize>,
}

pub(super) struct ElementSet {
    /// In the order of their names.
    pub(super) elements: Vec<PlacedElement>,
    /// For each element, in the order of their indices and each once.
    pub(super) neighbours: Vec<Vec<Neighbour>>,
    /// The box of all its elements.
    pub(super) bounds: BoundingBox<3>,
    by_position: SortedIndex,
    by_size: SortedIndex,
    by_proportions: SortedIndex,
}

impl ElementSet {
    /// Measures the elements with `names`, and reports one unit of progress for each.
    pub(super) fn measure(
        graph: &Graph,
        numbering: &Numbering,
        names: &[Element],
        progress: &Progress,
    ) -> Result<Self> {
        let found = Vec::from_iter(names.iter().filter_map(|&name| Some((name, numbering.get(name)?))));
        // The graph caches descriptors. Fill that cache first, or the placements of one definition would all miss it
        // at the same time on different threads.
        let definitions: IndexSet<NodeId> = found.iter().map(|(_, (node, _))| *node).collect();
        progress.advance(found.len() - definitions.len())?;
        Vec::from_iter(definitions).into_par_iter().try_for_each(|node| {
            let _ = Descriptor::of(graph, node);
            progress.advance(1)
        })?;

        let placed = progress.map_in_parallel(&found, |(name, (node, shape))| {
            PlacedElement::new(graph, *name, *node, shape)
        })?;
        let mut elements: Vec<PlacedElement> = placed.into_iter().flatten().collect();
        elements.sort_by_key(|element| element.name);

        let neighbours = find_neighbours(&elements, progress)?;
        progress.check()?;
        Ok(Self::new(elements, neighbours, &Shape::compound(found.into_iter().map(|(_, (_, shape))| shape))))
    }

    fn new(elements: Vec<PlacedElement>, neighbours: Vec<Vec<Neighbour>>, whole: &Shape) -> Self {
        let bounds = bounds(&elements, whole);
        Self::with_bounds(elements, neighbours, bounds)
    }

    fn with_bounds(
        elements: Vec<PlacedElement>,
        neighbours: Vec<Vec<Neighbour>>,
        bounds: BoundingBox<3>,
    ) -> Self {
        Self {
            bounds,
            by_position: SortedIndex::new(&elements, position_key),
            by_size: SortedIndex::new(&elements, |descriptor| descriptor.size),
            by_proportions: SortedIndex::new(&elements, proportions_key),
            elements,
            neighbours,
        }
    }

    /// A copy in which `parts` stand where their motions take them. Every element keeps its index.
    pub(super) fn with_parts_moved(
        &self,
        graph: &Graph,
        parts: &[MovedPart],
        progress: &Progress,
    ) -> Result<Self> {
        let mut elements = self.elements.clone();
        for part in parts {
            for &index in &part.indices {
                progress.check()?;
                elements[index] = self.elements[index].moved(graph, part.motion);
            }
        }
        let whole = Shape::compound(elements.iter().map(|element| element.shape.clone()));
        Ok(Self::new(elements, self.neighbours.clone(), &whole))
    }

    /// The elements with the sorted `indices`, which must be whole parts, moved by `motion`. They keep their order.
    pub(super) fn subset(
        &self,
        graph: &Graph,
        indices: &[usize],
        motion: Transform,
        progress: &Progress,
    ) -> Result<Self> {
        let elements =
            progress.map_in_parallel(indices, |&index| self.elements[index].moved(graph, motion))?;
        let renumbered = |neighbour: &Neighbour| {
            Some(Neighbour { index: indices.binary_search(&neighbour.index).ok()?, ..*neighbour })
        };
        let neighbours =
            indices.iter().map(|&index| self.neighbours[index].iter().filter_map(renumbered).collect());
        let whole = Shape::compound(elements.iter().map(|element| element.shape.clone()));
        Ok(Self::new(elements, neighbours.collect(), &whole))
    }

    /// Whether it has faces, and all of them are B-splines.
    pub(super) fn is_free_form(&self) -> bool {
        self.len() > 0 && self.elements.iter().all(|element| element.descriptor.geometry == FREE_FORM)
    }

    /// A copy in which every face is described as a B-spline.
    pub(super) fn as_free_form(&self, progress: &Progress) -> Result<Self> {
        let elements = progress.map_in_parallel(&self.elements, PlacedElement::as_free_form)?;
        Ok(Self::with_bounds(elements, self.neighbours.clone(), self.bounds))
    }

    /// The sets of elements that hang together, each in the order of its indices.
    pub(super) fn connected_parts(&self) -> Vec<Vec<usize>> {
        self.components(|_| true)
    }

    /// The same, where only some neighbours count.
    pub(super) fn components(&self, connects: impl Fn(&Neighbour) -> bool) -> Vec<Vec<usize>> {
        let mut visited = vec![false; self.len()];
        let mut components = Vec::new();
        for first in 0..self.len() {
            let mut component = Vec::new();
            let mut pending = vec![first];
            while let Some(index) = pending.pop() {
                if !visited[index] {
                    visited[index] = true;
                    component.push(index);
                    let connected = self.neighbours[index].iter().filter(|neighbour| connects(neighbour));
                    pending.extend(connected.map(|neighbour| neighbour.index));
                }
            }
            if !component.is_empty() {
                component.sort_unstable();
                components.push(component);
            }
        }
        components
    }

    pub(super) fn len(&self) -> usize {
        self.elements.len()
    }

    pub(super) fn descriptor(&self, index: usize) -> &Descriptor {
        &self.elements[index].descriptor
    }

    pub(super) fn names(&self, indices: &[usize]) -> Vec<Element> {
        indices.iter().map(|&index| self.elements[index].name).collect()
    }

    /// The elements whose centroid may be that of `target`. None is missed, but some may be far away.
    pub(super) fn near(&self, target: &Descriptor) -> impl Iterator<Item = usize> + use<'_> {
        self.within(target, target.tolerance())
    }

    /// The same for a centroid within `distance` of that of `target`.
    pub(super) fn within(&self, target: &Descriptor, distance: f64) -> impl Iterator<Item = usize> + use<'_> {
        self.by_position.within(position_key(target), distance)
    }

    /// The elements that are congruent to `target`. If more than `limit` have its size, being congruent tells
    /// nothing, and there are none.
    pub(super) fn congruent(&self, target: &Descriptor, limit: usize) -> Vec<usize> {
        let same_size = self.by_size.within(target.size, target.tolerance());
        if same_size.len() > limit {
            return Vec::new();
        }
        same_size.filter(|&index| target.is_congruent(self.descriptor(index))).collect()
    }

    /// The elements that have the type and the proportions of `target`, in any size. If more than `limit` have its
    /// proportions, there are none.
    pub(super) fn proportional(&self, target: &Descriptor, limit: usize) -> Vec<usize> {
        let key = proportions_key(target);
        let alike = self.by_proportions.within(key, key * target.tolerance() / target.size);
        if key == 0.0 || alike.len() > limit {
            return Vec::new();
        }
        alike.filter(|&index| self.descriptor(index).geometry == target.geometry).collect()
    }

    /// A digest of the types of geometry of an element's neighbours.
    pub(super) fn adjacency_hash(&self, index: usize) -> u64 {
        hash_of_types(
            self.neighbours[index].iter().map(|neighbour| self.descriptor(neighbour.index).geometry),
        )
    }

    /// For each definition, the elements that place it.
    pub(super) fn placements(&self) -> AHashMap<NodeId, Vec<usize>> {
        let mut placements = AHashMap::<NodeId, Vec<usize>>::new();
        for (index, element) in self.elements.iter().enumerate() {
            placements.entry(element.node).or_default().push(index);
        }
        placements
    }
}

/// The box of `whole`, or where it has none, a rough one around `elements` and the origin.
fn bounds(elements: &[PlacedElement], whole: &Shape) -> BoundingBox<3> {
    if !elements.is_empty()
        && let Ok(exact) = brepalgo::bounding_box(whole)
        && !exact.is_empty()
    {
        return exact;
    }
    let mut rough = BoundingBox::from_iter([Point::ORIGIN]);
    for element in elements {
        rough = rough.union(&extent(&element.descriptor));
    }
    rough
}

/// An edge of a face, or a vertex of an edge.
struct Border {
    shape: Shape,
    is_outer: bool,
}

fn borders(shape: &Shape) -> Vec<Border> {
    if shape.kind() != ShapeKind::Face {
        return shape.children().map(|vertex| Border { shape: vertex, is_outer: true }).collect();
    }
    let outer_wire = brepalgo::outer_wire(shape);
    let mut borders = Vec::new();
    for wire in shape.children() {
        let is_outer = outer_wire.as_ref().is_some_and(|outer| outer.is_same(&wire));
        borders.extend(wire.children().map(|edge| Border { shape: edge, is_outer }));
    }
    borders
}

fn find_neighbours(elements: &[PlacedElement], progress: &Progress) -> Result<Vec<Vec<Neighbour>>> {
    struct BorderUse {
        element: usize,
        is_outer: bool,
    }

    let borders_by_element = progress.map_in_parallel(elements, |element| borders(&element.shape))?;
    let mut uses_by_border = ShapeDataMap::<Vec<BorderUse>>::new();
    for (element, borders) in borders_by_element.into_iter().enumerate() {
        progress.check()?;
        for border in borders {
            uses_by_border.or_default(border.shape).push(BorderUse { element, is_outer: border.is_outer });
        }
    }

    let mut neighbours = vec![Vec::new(); elements.len()];
    for (_, uses) in uses_by_border.iter().filter(|(_, uses)| uses.len() <= MAX_BORDER_USES) {
        for own in uses {
            for other in uses.iter().filter(|other| other.element != own.element) {
                let on_outer_wires = own.is_outer && other.is_outer;
                neighbours[own.element].push(Neighbour { index: other.element, on_outer_wires });
            }
        }
    }
    for list in &mut neighbours {
        // Of several borders with one neighbour, one on the outer wires comes first, and so is kept.
        list.sort_by_key(|neighbour| (neighbour.index, !neighbour.on_outer_wires));
        list.dedup_by_key(|neighbour| neighbour.index);
    }
    Ok(neighbours)
}

fn position_key(descriptor: &Descriptor) -> f64 {
    descriptor.centre.to_vector().dot(SORT_DIRECTION)
}

/// How much of its size an element fills, which scaling does not change. It is 0 for one that has no size.
pub(super) fn proportions_key(descriptor: &Descriptor) -> f64 {
    let dimensions = if descriptor.kind == Kind::Face { 2 } else { 1 };
    if descriptor.size > 0.0 { descriptor.measure / descriptor.size.powi(dimensions) } else { 0.0 }
}

/// The elements in the order of one number.
struct SortedIndex(Vec<KeyedElement>);

struct KeyedElement {
    key: f64,
    index: usize,
}

impl SortedIndex {
    fn new(elements: &[PlacedElement], key: fn(&Descriptor) -> f64) -> Self {
        let mut keyed = Vec::with_capacity(elements.len());
        for (index, element) in elements.iter().enumerate() {
            keyed.push(KeyedElement { key: key(&element.descriptor), index });
        }
        keyed.sort_by(|a, b| a.key.total_cmp(&b.key));
        Self(keyed)
    }

    fn within(&self, key: f64, tolerance: f64) -> impl ExactSizeIterator<Item = usize> + use<'_> {
        let start = self.0.partition_point(|element| element.key < key - tolerance);
        let end = self.0.partition_point(|element| element.key < key + tolerance);
        self.0.get(start..end).unwrap_or_default().iter().map(|element| element.index)
    }
}
