//! Points, curves and surfaces, once they are [converted](crate::conversion).

use ahash::AHashMap;
use bspl::{BSplineCurve, BSplineSurface, Basis, Knots};
use geom::{Curve, Surface};
use gp::{Direction, Frame3, Interval, Point, Point3, precision};
use part21::write::{Id, List, Typed, Word, Writer};

use super::units::FileUnit;
use crate::conversion::ParameterMap;

const UNSPECIFIED: Word = Word("UNSPECIFIED");

/// The logical that says nothing, for whether a curve or a surface crosses itself.
const UNKNOWN: Word = Word("U");

/// Writes geometry in one unit.
pub(super) struct Geometry<'w, 'a> {
    pub(super) out: &'w mut Writer<'a>,
    pub(super) unit: FileUnit,
    pub(super) directions: &'w mut Directions,
}

/// The directions that a part has written, by their bits. Most of a machined part's are the same few.
#[derive(Default)]
pub(super) struct Directions(AHashMap<[Option<u64>; 3], Id>);

fn is_clamped(knots: &Knots) -> bool {
    let ends = [knots.multiplicities().first(), knots.multiplicities().last()];
    ends.into_iter().flatten().all(|&times| usize::from(times) > knots.degree())
}

impl Geometry<'_, '_> {
    #[inline]
    pub(super) fn coordinates<const D: usize>(&self, point: Point<D>) -> [f64; D] {
        point.0.map(|coordinate| self.unit.length(coordinate))
    }

    #[inline]
    pub(super) fn point<const D: usize>(&mut self, point: Point<D>) -> Id {
        self.out.add("CARTESIAN_POINT", ("", self.coordinates(point)))
    }

    fn direction<const D: usize>(&mut self, direction: Direction<D>) -> Id {
        let bits = [0, 1, 2].map(|axis| direction.0.get(axis).map(|part| part.to_bits()));
        *self.directions.0.entry(bits).or_insert_with(|| self.out.add("DIRECTION", ("", direction.0)))
    }

    fn vector<const D: usize>(&mut self, direction: Direction<D>) -> Id {
        let direction = self.direction(direction);
        self.out.add("VECTOR", ("", direction, 1.0))
    }

    /// The placement that has the X and Y directions of `frame`.
    pub(super) fn frame(&mut self, frame: &Frame3) -> Id {
        let axis = if frame.handedness().is_left() { -frame.axis() } else { frame.axis() };
        let attributes =
            ("", self.point(frame.origin()), self.direction(axis), self.direction(frame.x_direction()));
        self.out.add("AXIS2_PLACEMENT_3D", attributes)
    }

    pub(super) fn line<const D: usize>(&mut self, origin: Point<D>, direction: Direction<D>) -> Id {
        let attributes = ("", self.point(origin), self.vector(direction));
        self.out.add("LINE", attributes)
    }

    pub(super) fn curve(&mut self, curve: &Curve) -> Id {
        let unit = self.unit;
        match curve {
            Curve::Line(line) => self.line(line.origin(), line.direction()),
            Curve::Circle(circle) => {
                let attributes = ("", self.frame(circle.frame()), unit.length(circle.radius()));
                self.out.add("CIRCLE", attributes)
            }
            Curve::Ellipse(ellipse) => self.with_two_radii(
                "ELLIPSE",
                ellipse.frame(),
                [ellipse.major_radius(), ellipse.minor_radius()],
            ),
            Curve::Hyperbola(hyperbola) => {
                let radii = [hyperbola.major_radius(), hyperbola.minor_radius()];
                self.with_two_radii("HYPERBOLA", hyperbola.frame(), radii)
            }
            Curve::Parabola(parabola) => {
                let attributes = ("", self.frame(parabola.frame()), unit.length(parabola.focal_length()));
                self.out.add("PARABOLA", attributes)
            }
            Curve::BSpline(spline) => self.spline(spline, |pole| pole),
            Curve::Trimmed(part) => {
                let basis = self.curve(part.basis());
                self.trimmed("", basis, part.basis(), part.range())
            }
            Curve::Bezier(_) | Curve::Offset(_) => {
                unreachable!("the curve was converted")
            }
        }
    }

    fn with_two_radii(&mut self, keyword: &str, frame: &Frame3, [major, minor]: [f64; 2]) -> Id {
        let attributes = ("", self.frame(frame), self.unit.length(major), self.unit.length(minor));
        self.out.add(keyword, attributes)
    }

    /// What a parameter of `curve` is multiplied by to give the file's.
    fn parameter_scale(&self, curve: &Curve) -> f64 {
        match curve {
            Curve::Line(_) => self.unit.in_model.recip(),
            Curve::Parabola(parabola) => (2.0 * parabola.focal_length()).recip(),
            _ => 1.0,
        }
    }

    /// The part over `range` of `curve`, which was written as `basis`.
    pub(super) fn trimmed(&mut self, name: &str, basis: Id, curve: &Curve, range: Interval) -> Id {
        let scale = self.parameter_scale(curve);
        let [first, last] =
            range.ends().map(|end| (self.point(curve.point(end)), Typed("PARAMETER_VALUE", end * scale)));
        self.out.add("TRIMMED_CURVE", (name, basis, first, last, true, Word("PARAMETER")))
    }

    /// A B-spline whose poles are the images under `map` of those of `spline`.
    pub(super) fn spline<const D: usize>(
        &mut self,
        spline: &BSplineCurve<D>,
        map: impl Fn(Point<D>) -> Point<D>,
    ) -> Id {
        let poles = Vec::from_iter(spline.poles().iter().map(|&pole| self.point(map(pole))));
        let (knots, degree) = (spline.basis(), spline.basis().degree());
        let [start, end] = if is_clamped(knots) {
            [spline.poles()[0], spline.poles()[poles.len() - 1]]
        } else {
            knots.domain().ends().map(|end| spline.point(end))
        };
        let is_closed = start.distance(end) <= precision::LINEAR;
        let (times, values) = (knots.multiplicities(), knots.values());
        let Some(weights) = spline.weights() else {
            let attributes = ("", degree, poles, UNSPECIFIED, is_closed, UNKNOWN, times, values, UNSPECIFIED);
            return self.out.add("B_SPLINE_CURVE_WITH_KNOTS", attributes);
        };
        self.out.add_complex(&[
            ("BOUNDED_CURVE", &()),
            ("B_SPLINE_CURVE", &(degree, poles, UNSPECIFIED, is_closed, UNKNOWN)),
            ("B_SPLINE_CURVE_WITH_KNOTS", &(times, values, UNSPECIFIED)),
            ("CURVE", &()),
            ("GEOMETRIC_REPRESENTATION_ITEM", &()),
            ("RATIONAL_B_SPLINE_CURVE", &(&weights[..],)),
            ("REPRESENTATION_ITEM", &("",)),
        ])
    }

    pub(super) fn surface(&mut self, surface: &Surface) -> Id {
        let unit = self.unit;
        match surface {
            Surface::Plane(plane) => {
                let frame = self.frame(plane.frame());
                self.out.add("PLANE", ("", frame))
            }
            Surface::Cylinder(cylinder) => {
                let frame = self.frame(cylinder.frame());
                self.out.add("CYLINDRICAL_SURFACE", ("", frame, unit.length(cylinder.radius())))
            }
            Surface::Cone(cone) => {
                let frame = self.frame(cone.frame());
                self.out.add("CONICAL_SURFACE", ("", frame, unit.length(cone.radius()), cone.half_angle()))
            }
            Surface::Sphere(sphere) => {
                let frame = self.frame(sphere.frame());
                self.out.add("SPHERICAL_SURFACE", ("", frame, unit.length(sphere.radius())))
            }
            Surface::Torus(torus) if torus.major_radius() < torus.minor_radius() => {
                let (major, minor) = (unit.length(torus.major_radius()), unit.length(torus.minor_radius()));
                let (frame, is_outer_sheet) = (self.frame(torus.frame()), true);
                self.out.add("DEGENERATE_TOROIDAL_SURFACE", ("", frame, major, minor, is_outer_sheet))
            }
            Surface::Torus(torus) => self.with_two_radii(
                "TOROIDAL_SURFACE",
                torus.frame(),
                [torus.major_radius(), torus.minor_radius()],
            ),
            Surface::Extrusion(extrusion) => {
                let attributes = ("", self.curve(extrusion.curve()), self.vector(extrusion.direction()));
                self.out.add("SURFACE_OF_LINEAR_EXTRUSION", attributes)
            }
            Surface::Revolution(revolution) => {
                let (curve, axis) = (self.curve(revolution.curve()), revolution.axis());
                let axis = ("", self.point(axis.origin), self.direction(axis.direction));
                let axis = self.out.add("AXIS1_PLACEMENT", axis);
                self.out.add("SURFACE_OF_REVOLUTION", ("", curve, axis))
            }
            Surface::BSpline(spline) => self.spline_surface(spline),
            Surface::Offset(offset) => {
                let basis = self.surface(offset.basis());
                self.out.add("OFFSET_SURFACE", ("", basis, unit.length(offset.distance()), UNKNOWN))
            }
            Surface::Bezier(_) | Surface::Trimmed(_) => unreachable!("the surface was converted"),
        }
    }

    /// From the parameters of `surface` to those that it has in the file.
    pub(super) fn parameter_map(&self, surface: &Surface) -> ParameterMap {
        let per_length = self.unit.in_model.recip();
        ParameterMap::scaling(match surface.innermost() {
            Surface::Plane(_) => [per_length; 2],
            Surface::Cylinder(_) => [1.0, per_length],
            // STEP measures v along the axis, and not along the cone.
            Surface::Cone(cone) => [1.0, per_length * cone.half_angle().cos()],
            Surface::Extrusion(extrusion) => [self.parameter_scale(extrusion.curve()), per_length],
            Surface::Revolution(revolution) => [1.0, self.parameter_scale(revolution.curve())],
            _ => [1.0; 2],
        })
    }

    fn spline_surface(&mut self, spline: &BSplineSurface) -> Id {
        let (u, v) = (spline.u(), spline.v());
        let poles = Vec::from_iter(spline.poles().iter().map(|&pole| self.point(pole)));
        let rows = List(poles.chunks(v.pole_count()));
        let [is_u_closed, is_v_closed] = closure(spline);
        let (u_times, v_times) = (u.multiplicities(), v.multiplicities());
        let Some(weights) = spline.weights() else {
            let attributes = (
                "",
                u.degree(),
                v.degree(),
                rows,
                UNSPECIFIED,
                is_u_closed,
                is_v_closed,
                UNKNOWN,
                u_times,
                v_times,
                u.values(),
                v.values(),
                UNSPECIFIED,
            );
            return self.out.add("B_SPLINE_SURFACE_WITH_KNOTS", attributes);
        };
        self.out.add_complex(&[
            ("BOUNDED_SURFACE", &()),
            (
                "B_SPLINE_SURFACE",
                &(u.degree(), v.degree(), rows, UNSPECIFIED, is_u_closed, is_v_closed, UNKNOWN),
            ),
            ("B_SPLINE_SURFACE_WITH_KNOTS", &(u_times, v_times, u.values(), v.values(), UNSPECIFIED)),
            ("GEOMETRIC_REPRESENTATION_ITEM", &()),
            ("RATIONAL_B_SPLINE_SURFACE", &(List(weights.chunks(v.pole_count())),)),
            ("REPRESENTATION_ITEM", &("",)),
            ("SURFACE", &()),
        ])
    }
}

/// Whether the surface is clamped and has the same poles at both ends, along u and along v.
fn closure(spline: &BSplineSurface) -> [bool; 2] {
    let are_same = |a: &Point3, b: &Point3| a.distance(*b) <= precision::LINEAR;
    let (poles, width) = (spline.poles(), spline.v().pole_count());
    let last_row = &poles[poles.len() - width..];
    [
        is_clamped(spline.u()) && poles.iter().zip(last_row).all(|(first, last)| are_same(first, last)),
        is_clamped(spline.v()) && poles.chunks(width).all(|row| are_same(&row[0], &row[width - 1])),
    ]
}
