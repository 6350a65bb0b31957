//! Loose wires, edges and vertices, as composite curves, trimmed curves and points.

use brepgraph::Color;
use indexmap::IndexMap;
use part21::write::{Id, Word};
use topods::{EdgeRepresentation, Orientation, Shape, ShapeKind};
use toptools::{ShapeDataMap, ShapeMap};

use super::Exporter;
use super::losses::Loss;
use super::placed::Placed;
use super::style::Look;
use crate::labels::Label;

/// An edge of a wire that has been written.
struct Segment {
    curve: Id,
    is_forward: bool,
    /// The vertices at which it starts and ends, as the wire uses it.
    ends: [Option<Shape>; 2],
}

impl Exporter<'_> {
    /// Writes a loose wire, edge or vertex, and gives what its set is to hold.
    pub(super) fn set_members(&mut self, placed: &Placed) -> Vec<Id> {
        let Placed { shape, label, .. } = placed;
        match shape.kind() {
            ShapeKind::Vertex => {
                self.tags.note_shape();
                let name = self.name_of(label, shape);
                let point = self.point_of(shape, name);
                self.style_item(point, label, Look::Point);
                vec![point]
            }
            ShapeKind::Wire => self.wire(placed),
            _ => {
                let Some(curve) = self.loose_edge(placed) else { return Vec::new() };
                self.style_item(curve, label, Look::Curve);
                vec![curve]
            }
        }
    }

    /// Programs show one colour for a composite curve, so that gets the colour which most of its edges have, if any.
    fn wire(&mut self, wire: &Placed) -> Vec<Id> {
        let edges = self.model.children(wire);
        let mut counts: IndexMap<Option<[u64; 4]>, usize> = IndexMap::new();
        for colour in edges.iter().map(|edge| edge.label.surface_color.or(wire.label.surface_color)) {
            *counts.entry(colour.map(|colour| colour.0.map(f64::to_bits))).or_default() += 1;
        }
        if counts.len() > 1 {
            self.losses.note(Loss::MixedWire, self.model.uid(wire.node));
        }
        let commonest = counts.into_iter().max_by_key(|&(_, count)| count).and_then(|(bits, _)| bits);
        let label = Label {
            surface_color: commonest.map(|bits| Color(bits.map(f64::from_bits))),
            ..wire.label.clone()
        };
        let curves = self.composite_curves(wire, edges);
        for &curve in &curves {
            self.style_item(curve, &label, Look::Curve);
        }
        curves
    }

    /// One for each run of edges that follow each other.
    fn composite_curves(&mut self, wire: &Placed, edges: Vec<Placed>) -> Vec<Id> {
        let mut segments = Vec::new();
        for edge in edges {
            if let Some(curve) = self.loose_edge(&edge) {
                self.style_detail(curve, &edge.label, Look::Curve, &edge.shape);
                let is_forward = edge.shape.orientation() != Orientation::Reversed;
                segments.push(Segment { curve, is_forward, ends: brepalgo::edge_vertices(&edge.shape) });
            }
        }
        let name = self.name_of(&wire.label, &wire.shape);
        let mut curves = Vec::new();
        for run in runs(&segments) {
            let (first, last) = (&run[0].ends[0], &run[run.len() - 1].ends[1]);
            let is_closed =
                first.as_ref().zip(last.as_ref()).is_some_and(|(first, last)| first.is_same(last));
            let mut entities = Vec::with_capacity(run.len());
            for (index, segment) in run.iter().enumerate() {
                let goes_on = is_closed || index + 1 < run.len();
                let transition = Word(if goes_on { "CONTINUOUS" } else { "DISCONTINUOUS" });
                entities.push(
                    self.out.add("COMPOSITE_CURVE_SEGMENT", (transition, segment.is_forward, segment.curve)),
                );
            }
            curves.push(self.out.add("COMPOSITE_CURVE", (name, entities, Word("U"))));
        }
        curves
    }

    /// `None` if it cannot be written, or is degenerate and so has nothing to show.
    fn loose_edge(&mut self, edge: &Placed) -> Option<Id> {
        let Placed { shape, label, .. } = edge;
        if brepalgo::is_degenerate(shape) {
            return None;
        }
        let name = self.name_of(label, shape);
        let outcome = match self.curve_of(shape) {
            Ok((basis, placed)) => Ok(self.geometry().trimmed(name, basis, &placed.curve, placed.range)),
            Err(Loss::NoGeometry) => self.polyline(shape, name).ok_or(Loss::NoGeometry),
            Err(loss) => Err(loss),
        };
        let entity = outcome.map_err(|loss| self.losses.note(loss, self.model.uid(edge.node))).ok()?;
        self.tag(shape, entity);
        Some(entity)
    }

    /// An edge that is only a polygon.
    fn polyline(&mut self, edge: &Shape, name: &str) -> Option<Id> {
        let (polygon, location) = edge.as_edge()?.representations.iter().find_map(|own| match own {
            EdgeRepresentation::Polygon { polygon, location } if polygon.nodes().len() > 1 => {
                Some((polygon, location))
            }
            _ => None,
        })?;
        let transform = (edge.location() * location).transform();
        let points =
            Vec::from_iter(polygon.nodes().iter().map(|&node| self.geometry().point(transform.apply(node))));
        Some(self.out.add("POLYLINE", (name, points)))
    }
}

/// Orders `segments` into runs in which each starts where the last ends. Runs start at free ends first.
fn runs(segments: &[Segment]) -> Vec<Vec<&Segment>> {
    let mut starting_at: ShapeDataMap<Vec<usize>> = ShapeDataMap::new();
    let mut ends = ShapeMap::new();
    // The earliest segment at a vertex comes last in its list, and so is taken first.
    for (index, Segment { ends: [start, end], .. }) in segments.iter().enumerate().rev() {
        if let Some(start) = start {
            starting_at.or_default(start.clone()).push(index);
        }
        if let Some(end) = end {
            ends.insert(end.clone());
        }
    }
    let starts_free =
        |&index: &usize| !segments[index].ends[0].as_ref().is_some_and(|start| ends.contains(start));
    let mut is_used = vec![false; segments.len()];
    let mut runs = Vec::new();
    for first in (0..segments.len()).filter(starts_free).chain(0..segments.len()) {
        let (mut run, mut next) = (Vec::new(), Some(first).filter(|&first| !is_used[first]));
        while let Some(index) = next {
            is_used[index] = true;
            run.push(&segments[index]);
            let candidates = segments[index].ends[1].as_ref().and_then(|end| starting_at.get_mut(end));
            next =
                candidates.and_then(|list| std::iter::from_fn(|| list.pop()).find(|&other| !is_used[other]));
        }
        if !run.is_empty() {
            runs.push(run);
        }
    }
    runs
}
