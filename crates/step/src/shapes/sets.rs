//! Points, curves and surfaces that have no topology in the file. Each becomes a vertex, an edge or a face.

use part21::Result;
use shapefix::draft::{Body, Coedge, Draft, Face};
use topods::{Handle, Shape, ShapeData, Vertex};

use super::{Builder, FACE, SHAPE};
use crate::file::{Instance, OrFault, unexpected};
use crate::geometry::ReadCurve;
use crate::schema::Kind;

/// Two segments share a vertex if their ends are this near, in millimetres, or within the file's precision.
const JOINT_REACH: f64 = 1e-4;

impl<'a> Builder<'a> {
    pub(super) fn geometric_set(&mut self, set: Instance<'a>) -> Result<Vec<Shape>> {
        let elements = set.attributes_of("GEOMETRIC_SET", 1)?.instances()?;
        self.geometry.file.charge(set, elements.len())?;
        let mut shapes = Vec::new();
        for element in elements {
            let (noun, outcome) = match element.kind() {
                Kind::Placement | Kind::Axis => continue,
                kind if kind.is_curve() => ("curve", self.curve(element)),
                kind if kind.is_surface() => (FACE, self.surface(element)),
                kind if kind.is_point() => ("point", self.point(element)),
                Kind::Face => (FACE, self.loose_face(element)),
                _ => (SHAPE, Err(unexpected(element, "a point, a curve or a surface"))),
            };
            for shape in self.built.warnings.keep(noun, element, outcome).unwrap_or_default() {
                self.note(element, &shape);
                shapes.push(shape);
            }
        }
        Ok(shapes)
    }

    fn point(&self, point: Instance) -> Result<Vec<Shape>> {
        Ok(vec![Shape::new(Vertex::new(self.geometry.point(point)?), []).or_fault(point)?])
    }

    /// An edge, or a wire for a composite curve.
    pub(super) fn curve(&mut self, curve: Instance) -> Result<Vec<Shape>> {
        let is_composite = curve.kind() == Kind::CompositeCurve;
        let segments =
            if is_composite { self.geometry.segments(curve)? } else { vec![self.geometry.curve(curve)?] };
        if segments.iter().any(|segment| !segment.range.is_bounded()) {
            return Err(curve.fault("it has no end"));
        }
        let mut draft = self.new_draft(Body::Faces);
        for coedge in self.chain(&mut draft, segments) {
            draft.add_loose_edge(coedge);
        }
        let edges = self.finish(curve, draft)?;
        if edges.is_empty() {
            return Err(curve.fault("it has no length"));
        }
        if !is_composite {
            return Ok(edges);
        }
        // A wire hangs together, so a gap starts another.
        let is_joined = |edge: &Shape, next: &Shape| {
            let ([_, end], [start, _]) = (brepalgo::edge_vertices(edge), brepalgo::edge_vertices(next));
            end.zip(start).is_some_and(|(end, start)| end.is_same(&start))
        };
        edges
            .chunk_by(is_joined)
            .map(|run| Shape::new(ShapeData::Wire, run.to_vec()).or_fault(curve))
            .collect()
    }

    /// An edge for each of `segments` that has a length. Those that meet share a vertex.
    fn chain(&self, draft: &mut Draft, segments: Vec<ReadCurve>) -> Vec<Coedge> {
        let reach = JOINT_REACH.max(self.geometry.units.precision);
        let mut coedges = Vec::new();
        let mut ends: Option<[usize; 2]> = None;
        let count = segments.len();
        for (index, ReadCurve { curve, range, is_reversed, segment, .. }) in segments.into_iter().enumerate()
        {
            if range.length() <= gp::precision::PARAMETRIC {
                continue;
            }
            let [start, end] = if is_reversed { [range.last, range.first] } else { range.ends() }
                .map(|end| curve.point(end));
            let mut vertex_at = |point: gp::Point3, known: Option<usize>| {
                known
                    .filter(|&known| draft.point(known).distance(point) <= reach)
                    .unwrap_or_else(|| draft.add_vertex(point, None))
            };
            let start = vertex_at(start, ends.map(|[_, last]| last));
            let first = ends.map_or(start, |[first, _]| first);
            let end = vertex_at(end, (index + 1 == count).then_some(first));
            ends = Some([first, end]);
            let vertices = if is_reversed { [end, start] } else { [start, end] };
            coedges.push(Coedge::new(
                draft.add_edge(Handle::new(curve), Some(range), vertices, segment),
                is_reversed,
            ));
        }
        coedges
    }

    /// The faces of a bounded surface.
    fn surface(&mut self, surface: Instance<'a>) -> Result<Vec<Shape>> {
        let mut draft = self.new_draft(Body::Faces);
        if surface.kind() != Kind::CompositeSurface {
            self.add_surface(&mut draft, surface)?;
            return self.finish(surface, draft);
        }
        let patches = surface.attributes().after(1)?.list(|row| row.instances())?.concat();
        self.geometry.file.charge(surface, patches.len())?;
        for patch in patches {
            self.add_surface(&mut draft, patch.attributes().instance()?)?;
        }
        self.finish(surface, draft)
    }

    fn add_surface(&mut self, draft: &mut Draft, surface: Instance) -> Result<()> {
        let read = self.geometry.surface(surface)?;
        let mut loops = Vec::new();
        if surface.kind() == Kind::CurveBoundedSurface {
            let mut attributes = surface.attributes().after(2)?;
            for boundary in attributes.instances()? {
                let mut coedges = self.chain(draft, self.geometry.segments(boundary)?);
                if read.is_flipped {
                    coedges = coedges.into_iter().rev().map(Coedge::reversed).collect();
                }
                loops.push(coedges);
            }
            // With an implicit outline, the boundaries are all holes.
            if attributes.flag()? && !loops.is_empty() {
                loops.push(draft.border_of(&Handle::new(read.surface.clone())).or_fault(surface)?);
            }
        }
        let face = Face {
            surface: Handle::new(read.surface),
            is_reversed: read.is_flipped,
            loops,
            lone_vertices: Vec::new(),
            shell: 0,
            tag: None,
        };
        draft.add_face(face);
        Ok(())
    }
}
