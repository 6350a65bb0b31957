//! What each kind of geometry consists of.

use bspl::{Basis, Bernstein, Knots, Patch, Spline, Weights};
use curves::{Curve, Space};
use geom::Surface;
use gp::{Axis, Direction, Frame2, Frame3, Interval, Point, Transform, Vector};
use poly::{Polyline, Triangles, Triangulation};

use crate::{Content, Sink};

/// Implements [`Content`] as the given fields, one after another.
macro_rules! content {
    ($([$($generics:tt)*] $type:ty, |$value:ident| $($field:expr),+;)+) => {$(
        impl<$($generics)*> Content for $type {
            #[inline]
            fn describe(&self, sink: &mut impl Sink) {
                let $value = self;
                fields!(sink; $($field),+);
            }
        }
    )+};
}

macro_rules! fields {
    ($sink:ident; $($field:expr),+) => {{ $($field.describe($sink);)+ }};
}

struct Word(usize);
struct Reals<'a>(&'a [f64]);
/// A list that must match exactly.
struct Exact<'a, T>(&'a [T]);

impl Content for Word {
    fn describe(&self, sink: &mut impl Sink) {
        sink.word(self.0 as u64);
    }
}

impl Content for Reals<'_> {
    fn describe(&self, sink: &mut impl Sink) {
        sink.reals(self.0);
    }
}

impl<T: bytemuck::Pod> Content for Exact<'_, T> {
    fn describe(&self, sink: &mut impl Sink) {
        sink.word(size_of_val(self.0) as u64);
        sink.bytes(bytemuck::cast_slice(self.0));
    }
}

content! {
    [] [f64], |list| Word(list.len()), Reals(list);
    [] [u32], |list| Exact(list);
    [] Knots, |knots| Word(knots.degree()), Word(knots.is_periodic().into()), knots.values(), Exact(knots.multiplicities());
    [const D: usize] [Point<D>], |list| Point::flatten(list);
    [const D: usize] Point<D>, |point| Reals(&point.0);
    [const D: usize] Vector<D>, |vector| Reals(&vector.0);
    [const D: usize] Direction<D>, |direction| direction.to_vector();
    [const D: usize] Axis<D>, |axis| axis.origin, axis.direction;
    [] Interval, |range| Reals(&range.ends());
    [] Transform, |transform| Reals(transform.rows().as_flattened());
    [] Frame2, |frame| Word(frame.handedness() as usize), frame.origin(), frame.x_direction();
    [] Frame3, |frame| Word(frame.handedness() as usize), frame.origin(), frame.axis(), frame.x_direction();
    [] Bernstein, |basis| Word(basis.degree());
    [] Weights, |weights| weights[..];
    [const D: usize, B: Basis + Content] Spline<D, B>, |spline| spline.basis(), spline.poles(), spline.weights();
    [B: Basis + Content] Patch<B>, |patch| patch.u(), patch.v(), patch.poles(), patch.weights();
    [const D: usize] Polyline<Point<D>>, |polygon| polygon.nodes(), polygon.parameters(), polygon.deflection();
    [] Polyline<u32>, |polygon| polygon.nodes(), polygon.parameters(), polygon.deflection();
}

impl Content for Triangulation {
    fn describe(&self, sink: &mut impl Sink) {
        let mesh = self.view();
        match mesh.triangles {
            Triangles::Narrow(triangles) => fields!(sink; Word(16), Exact(triangles)),
            Triangles::Wide(triangles) => fields!(sink; Word(32), Exact(triangles)),
        }
        // Normals are single precision, so no useful tolerance is finer than their bits.
        fields!(sink; mesh.nodes, mesh.uvs, mesh.normals.map(Exact), mesh.deflection);
    }
}

impl<const D: usize, S: Space<D, Frame: Content, OffsetAxis: Content>> Content for Curve<D, S> {
    fn describe(&self, sink: &mut impl Sink) {
        sink.word(self.kind() as u64);
        match self {
            Self::Line(line) => fields!(sink; line.origin(), line.direction()),
            Self::Circle(circle) => fields!(sink; circle.frame(), circle.radius()),
            Self::Ellipse(conic) => fields!(sink; conic.frame(), conic.major_radius(), conic.minor_radius()),
            Self::Parabola(conic) => fields!(sink; conic.frame(), conic.focal_length()),
            Self::Hyperbola(conic) => {
                fields!(sink; conic.frame(), conic.major_radius(), conic.minor_radius())
            }
            Self::Bezier(spline) => spline.describe(sink),
            Self::BSpline(spline) => spline.describe(sink),
            Self::Trimmed(trimmed) => fields!(sink; trimmed.range(), trimmed.basis()),
            Self::Offset(offset) => fields!(sink; offset.distance(), offset.axis(), offset.basis()),
        }
    }
}

impl Content for Surface {
    fn describe(&self, sink: &mut impl Sink) {
        sink.word(self.kind() as u64);
        match self {
            Self::Plane(plane) => plane.frame().describe(sink),
            Self::Cylinder(cylinder) => fields!(sink; cylinder.frame(), cylinder.radius()),
            Self::Cone(cone) => fields!(sink; cone.frame(), cone.radius(), cone.half_angle()),
            Self::Sphere(sphere) => fields!(sink; sphere.frame(), sphere.radius()),
            Self::Torus(torus) => fields!(sink; torus.frame(), torus.major_radius(), torus.minor_radius()),
            Self::Extrusion(swept) => fields!(sink; swept.direction(), swept.curve()),
            Self::Revolution(swept) => fields!(sink; swept.axis(), swept.curve()),
            Self::Bezier(patch) => patch.describe(sink),
            Self::BSpline(patch) => patch.describe(sink),
            Self::Trimmed(trimmed) => {
                fields!(sink; trimmed.ranges()[0], trimmed.ranges()[1], trimmed.basis())
            }
            Self::Offset(offset) => fields!(sink; offset.distance(), offset.basis()),
        }
    }
}
