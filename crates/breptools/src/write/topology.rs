//! Locations, the section "TShapes" and the root.

use gp::{Interval, precision};
use topods::{Edge, EdgeRepresentation, Face, Shape, ShapeData, Vertex, VertexRepresentation};
use toptools::{LocationSet, Meshes, ShapeSet};

use super::output::Output;
use crate::Format;

pub(super) fn location(out: &mut impl Output, set: &LocationSet, index: usize) {
    let location = set.get(index as u32 + 1).expect("the index is in the set");
    if let Some(datum) = location.as_datum() {
        out.tag(1);
        for row in datum.transform().rows() {
            out.line();
            out.reals(row);
        }
    } else {
        out.tag(2);
        for (number, power) in set.factors_of(location).expect("a set holds its datums").into_iter().rev() {
            out.index(number as usize);
            out.integer(power);
        }
        out.index(0);
    }
    out.line();
}

/// What is left of a shape's [`ShapeSet::references`].
struct References<'a>(&'a [u32]);

impl References<'_> {
    #[inline]
    fn take<const N: usize>(&mut self) -> [usize; N] {
        let (taken, rest) = self.0.split_first_chunk().expect("the set lists every reference");
        self.0 = rest;
        taken.map(|index| index as usize)
    }

    /// Writes `N` handles, which the file numbers from 1, and then a location.
    #[inline]
    fn write<const N: usize>(&mut self, out: &mut impl Output) {
        self.take::<N>().into_iter().for_each(|index| out.index(index + 1));
        out.index(self.take::<1>()[0]);
    }
}

pub(super) struct Shapes<'a> {
    pub(super) set: &'a ShapeSet<'a>,
    pub(super) format: Format,
    pub(super) meshes: Meshes,
}

impl Shapes<'_> {
    pub(super) fn write(&self, out: &mut impl Output, index: usize) {
        let (shape, references) = (self.set.shapes()[index], &mut References(self.set.references(index)));
        out.kind(shape.kind());
        match shape.data() {
            ShapeData::Vertex(vertex) => self.vertex(out, vertex, references),
            ShapeData::Edge(edge) => self.edge(out, edge, references),
            ShapeData::Face(face) => self.face(out, face, references),
            _ => {}
        }
        out.flags(shape.flags().bits());
        for (at, child) in shape.stored_children().iter().enumerate() {
            let [location, payload] = references.take();
            out.shape_use(child.orientation(), self.set.shapes().len() - payload);
            out.index(location);
            if at % 10 == 9 {
                out.line();
            }
        }
        out.raw(b"*");
        out.line();
    }

    pub(super) fn write_root(&self, out: &mut impl Output, root: Option<&Shape>) {
        out.line();
        match root {
            Some(root) => {
                out.shape_use(root.orientation(), 1);
                out.index(
                    self.set.locations.number_of(root.location()).expect("the set holds the root") as usize
                );
            }
            None => out.raw(b"*"),
        }
        out.line();
    }

    fn vertex<O: Output>(&self, out: &mut O, vertex: &Vertex, references: &mut References) {
        out.real(vertex.tolerance);
        out.line();
        out.reals(&vertex.point.0);
        out.line();
        let start = |out: &mut O, tag, parameter: f64| {
            let looks_like_a_tag = (1..=3).contains(&(parameter.to_bits() >> 56));
            if !O::BINARY || looks_like_a_tag && self.format.guesses_vertex_layout() {
                out.real(parameter);
                out.tag(tag);
            } else {
                out.tag(tag);
                out.real(parameter);
            }
        };
        for representation in &vertex.representations {
            match *representation {
                VertexRepresentation::OnCurve { parameter, .. } => {
                    start(out, 1, parameter);
                    references.write::<1>(out);
                }
                VertexRepresentation::OnCurveOnSurface { parameter, .. } => {
                    start(out, 2, parameter);
                    references.write::<2>(out);
                }
                // OCCT's binary writer puts v first, but its reader expects u first. The reader decides.
                VertexRepresentation::OnSurface { uv, .. } => {
                    start(out, 3, uv[0]);
                    out.real(uv[1]);
                    references.write::<1>(out);
                }
            }
            out.line();
        }
        out.raw(if O::BINARY { b"\0" } else { b"0 0\n" });
    }

    fn edge(&self, out: &mut impl Output, edge: &Edge, references: &mut References) {
        out.real(edge.tolerance);
        [edge.same_parameter, edge.same_range, edge.degenerate].into_iter().for_each(|flag| out.flag(flag));
        out.line();
        for representation in edge.representations.iter().filter(|r| self.meshes.includes(r)) {
            match representation {
                EdgeRepresentation::Curve { range, .. } => {
                    out.tag(1);
                    references.write::<1>(out);
                    out.range(*range);
                }
                EdgeRepresentation::CurveOnSurface { curve, range, .. } => {
                    out.tag(2);
                    references.write::<2>(out);
                    self.range_on_surface(out, curve, *range);
                }
                EdgeRepresentation::Seam(seam) => {
                    out.tag(3);
                    references.take::<2>().into_iter().for_each(|curve| out.index(curve + 1));
                    out.continuity(seam.continuity);
                    references.write::<1>(out);
                    self.range_on_surface(out, &seam.curves[1], seam.range);
                }
                EdgeRepresentation::Continuity { continuity, .. } => {
                    out.tag(4);
                    out.continuity(*continuity);
                    references.write::<1>(out);
                    references.write::<1>(out);
                }
                EdgeRepresentation::Polygon { .. } => {
                    out.tag(5);
                    references.write::<1>(out);
                }
                EdgeRepresentation::PolygonOnTriangulation { .. } => {
                    out.tag(6);
                    references.write::<2>(out);
                }
                EdgeRepresentation::SeamOnTriangulation { .. } => {
                    out.tag(7);
                    references.write::<3>(out);
                }
                EdgeRepresentation::PolygonOnSurface { .. } | EdgeRepresentation::SeamOnSurface { .. } => {
                    representation.for_each_reference(|_| _ = references.take::<1>());
                    continue;
                }
            }
            out.line();
        }
        out.tag(0);
        out.line();
    }

    fn range_on_surface(&self, out: &mut impl Output, curve: &geom2d::Curve, range: Interval) {
        out.range(range);
        if self.format.has_uv_ends() {
            out.line();
            for parameter in range.ends() {
                let end = (!precision::is_infinite(parameter)).then(|| curve.point(parameter).0);
                out.reals(&end.filter(|uv| uv.iter().all(|value| value.is_finite())).unwrap_or_default());
            }
        }
    }

    fn face<O: Output>(&self, out: &mut O, face: &Face, references: &mut References) {
        out.flag(face.natural_restriction);
        out.real(face.tolerance);
        if face.surface.is_some() {
            references.write::<1>(out);
        } else {
            out.index(0);
            references.write::<0>(out);
        }
        out.line();
        if self.meshes.triangulation(face).is_some() {
            out.tag(2);
            out.index(references.take::<1>()[0] + 1);
        } else if O::BINARY {
            out.flag(self.meshes == Meshes::Keep || face.surface.is_none());
        }
    }
}
