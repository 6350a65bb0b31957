//! Curve handles, in space and in the parameters of surfaces.

use brepgraph::Representation;
use bspl::{Basis, Knots, Spline, Weights};
use curves::{Curve, CurveKind, Space};
use gp::Vector;

use crate::failure::{Code, Failure, Result, found};
use crate::ffi::{Buffer, MaybeOut, New, Out, Owned, Ref, free};
use crate::graph::Read;
use crate::ids::{OdeNodeId, OdeRepId};
use crate::values::{OdeBool, OdeFrame, OdeRange, OdeTransform, OdeVec3, finite};

pub(crate) enum OdeCurve {
    InSpace(geom::Curve),
    InPlane(geom2d::Curve),
}

handles!(OdeCurve freed by ode_curve_free);

/// Evaluates an expression for a curve of either dimension.
macro_rules! either {
    ($handle:expr, |$curve:ident| $body:expr) => {
        match $handle {
            OdeCurve::InSpace($curve) => $body,
            OdeCurve::InPlane($curve) => $body,
        }
    };
}

choices! {
    /// What a curve is. It says which extractor fits.
    OdeCurveKind of CurveKind {
        ODE_CURVE_LINE = 1 => CurveKind::Line,
        ODE_CURVE_CIRCLE = 2 => CurveKind::Circle,
        ODE_CURVE_ELLIPSE = 3 => CurveKind::Ellipse,
        ODE_CURVE_PARABOLA = 4 => CurveKind::Parabola,
        ODE_CURVE_HYPERBOLA = 5 => CurveKind::Hyperbola,
        ODE_CURVE_BEZIER = 6 => CurveKind::Bezier,
        ODE_CURVE_BSPLINE = 7 => CurveKind::BSpline,
        ODE_CURVE_TRIMMED = 8 => CurveKind::Trimmed,
        ODE_CURVE_OFFSET = 9 => CurveKind::Offset,
    }
}

structs! {
    /// One direction of a Bezier or B-spline curve or surface.
    struct OdeBasis {
        degree: u32,
        is_periodic: OdeBool,
        pole_count: usize,
    }
    /// A distinct knot.
    struct OdeKnot { value: f64, multiplicity: u32 }
}

impl crate::ffi::Value for OdeKnot {
    type Rust = (f64, u8);

    fn to_rust(self) -> Result<(f64, u8)> {
        Ok((self.value, self.multiplicity.min(u8::MAX.into()) as u8))
    }
}

pub(crate) fn knots_from(degree: u32, is_periodic: bool, knots: Vec<(f64, u8)>) -> Result<Knots> {
    let (values, multiplicities): (Vec<f64>, Vec<u8>) = knots.into_iter().unzip();
    Ok(Knots::new(degree as usize, is_periodic, values, multiplicities)?)
}

pub(crate) fn weights_from(weights: Vec<f64>) -> Result<Option<Weights>> {
    Ok((!weights.is_empty()).then(|| Weights::new(weights)).transpose()?)
}

pub(crate) fn mismatch(kind: impl std::fmt::Debug) -> Failure {
    Failure::new(Code::WrongKind, format_args!("it is of the kind {kind:?}"))
}

/// One direction of a spline, with a Bézier basis given as the B-spline one that it equals.
pub(crate) struct Span {
    pub(crate) basis: OdeBasis,
    pub(crate) knots: Vec<OdeKnot>,
}

impl Span {
    pub(crate) fn new(basis: &impl Basis, knots: Option<&Knots>) -> Self {
        let degree = basis.degree() as u32;
        let all = match knots {
            Some(knots) => Vec::from_iter(
                knots
                    .values()
                    .iter()
                    .zip(knots.multiplicities())
                    .map(|(&value, &times)| (value, times.into())),
            ),
            None => vec![(0.0, degree + 1), (1.0, degree + 1)],
        };
        let basis =
            OdeBasis { degree, is_periodic: basis.is_periodic().into(), pole_count: basis.pole_count() };
        Self {
            basis,
            knots: all.into_iter().map(|(value, multiplicity)| OdeKnot { value, multiplicity }).collect(),
        }
    }
}

pub(crate) fn listed_weights(weights: Option<&Weights>) -> Vec<f64> {
    weights.map_or(Vec::new(), |weights| weights.to_vec())
}

fn spline<const D: usize, S: Space<D>>(curve: &Curve<D, S>) -> Result<(Span, Vec<OdeVec3>, Vec<f64>)> {
    fn parts<const D: usize, B: Basis>(
        spline: &Spline<D, B>,
        knots: Option<&Knots>,
    ) -> (Span, Vec<OdeVec3>, Vec<f64>) {
        (
            Span::new(spline.basis(), knots),
            spline.poles().iter().map(|&pole| pole.into()).collect(),
            listed_weights(spline.weights()),
        )
    }
    match curve {
        Curve::Bezier(spline) => Ok(parts(spline, None)),
        Curve::BSpline(spline) => Ok(parts(spline, Some(spline.basis()))),
        _ => Err(mismatch(curve.kind())),
    }
}

fn conic<const D: usize, S: Space<D>>(
    curve: &Curve<D, S>,
    wanted: CurveKind,
) -> Result<(OdeFrame, [f64; 2])> {
    let (frame, sizes) = match curve {
        _ if curve.kind() != wanted => return Err(mismatch(curve.kind())),
        Curve::Circle(circle) => (circle.frame(), [circle.radius(); 2]),
        Curve::Ellipse(ellipse) => (ellipse.frame(), [ellipse.major_radius(), ellipse.minor_radius()]),
        Curve::Hyperbola(hyperbola) => {
            (hyperbola.frame(), [hyperbola.major_radius(), hyperbola.minor_radius()])
        }
        Curve::Parabola(parabola) => (parabola.frame(), [parabola.focal_length(); 2]),
        _ => return Err(mismatch(curve.kind())),
    };
    Ok((OdeFrame::of_plane(S::plane_of(frame)), sizes))
}

impl OdeCurve {
    pub(crate) fn in_space(&self) -> Result<&geom::Curve> {
        if let Self::InSpace(curve) = self {
            Ok(curve)
        } else {
            Err(Failure::new(Code::WrongKind, "the curve is not one in space"))
        }
    }

    fn conic(&self, wanted: CurveKind) -> Result<(OdeFrame, [f64; 2])> {
        either!(self, |curve| conic(curve, wanted))
    }

    fn spline(&self) -> Result<(Span, Vec<OdeVec3>, Vec<f64>)> {
        either!(self, |curve| spline(curve))
    }

    fn kind(&self) -> CurveKind {
        either!(self, |curve| curve.kind())
    }
}

functions! {
    /// The curve of an edge in space, and the transform that puts it into the edge's coordinates.
    fn ode_edge_curve(graph: Read, edge: OdeNodeId, transform: MaybeOut<OdeTransform>, curve: New<OdeCurve>) {
        let placed = found(graph.curve(edge)?, "curve")?;
        curve.give(OdeCurve::InSpace(found(placed.curve(), "curve in space")?.clone())).and(transform.set(*placed.transform()))
    }
    /// The 2D curve of a coedge on a face. On a plane there may be none, and ode_coedge_evaluate works all the same.
    fn ode_coedge_curve(graph: Read, coedge: OdeNodeId, face: OdeNodeId, curve: New<OdeCurve>) {
        curve.give(OdeCurve::InPlane(found(graph.curve_on_face(coedge, face)?.and_then(|on_face| on_face.curve()), "stored curve on that face")?.clone()))
    }
    /// The curve that a representation is.
    fn ode_rep_curve(graph: Read, rep: OdeRepId, curve: New<OdeCurve>) {
        curve.give(match graph.representation(rep)? {
            Representation::Curve(stored) => OdeCurve::InSpace(stored.clone()),
            Representation::Curve2d(stored) => OdeCurve::InPlane(stored.clone()),
            other => return Err(mismatch(other.kind())),
        })
    }
    /// Frees a curve.
    fn ode_curve_free(curve: Owned<OdeCurve>) {
        free(curve)
    }
    /// The kind of a curve, and whether it has 2 or 3 dimensions.
    fn ode_curve_kind(curve: Ref<OdeCurve>, kind: Out<OdeCurveKind>, dimensions: MaybeOut<u32>) {
        kind.set(curve.kind()).and(dimensions.set(2 + u32::from(curve.in_space().is_ok())))
    }
    /// The parameters of a curve.
    fn ode_curve_domain(curve: Ref<OdeCurve>, range: Out<OdeRange>) {
        range.set(either!(curve, |inner| inner.domain()))
    }
    /// The point of a curve, and its first two derivatives.
    fn ode_curve_evaluate(curve: Ref<OdeCurve>, parameter: f64, at: MaybeOut<OdeVec3>, first: MaybeOut<OdeVec3>, second: MaybeOut<OdeVec3>) {
        let values = either!(curve, |inner| inner.derivatives::<3>(finite(parameter)?).map(OdeVec3::from));
        [at, first, second].into_iter().zip(values).try_for_each(|(slot, value)| slot.set(value))
    }
    /// For ODE_CURVE_LINE.
    fn ode_curve_line(curve: Ref<OdeCurve>, origin: Out<OdeVec3>, direction: Out<OdeVec3>) {
        either!(curve, |inner| match inner {
            Curve::Line(line) => origin.set(line.origin()).and(direction.set(*line.direction())),
            _ => Err(mismatch(inner.kind())),
        })
    }
    /// For ODE_CURVE_CIRCLE. The frame of a conic is right-handed, so in 2D its Z axis may point down.
    fn ode_curve_circle(curve: Ref<OdeCurve>, frame: Out<OdeFrame>, radius: Out<f64>) {
        curve.conic(CurveKind::Circle).and_then(|(own, sizes)| frame.set(own).and(radius.set(sizes[0])))
    }
    /// For ODE_CURVE_ELLIPSE.
    fn ode_curve_ellipse(curve: Ref<OdeCurve>, frame: Out<OdeFrame>, major_radius: Out<f64>, minor_radius: Out<f64>) {
        curve.conic(CurveKind::Ellipse).and_then(|(own, [a, b])| frame.set(own).and(major_radius.set(a)).and(minor_radius.set(b)))
    }
    /// For ODE_CURVE_HYPERBOLA.
    fn ode_curve_hyperbola(curve: Ref<OdeCurve>, frame: Out<OdeFrame>, major_radius: Out<f64>, minor_radius: Out<f64>) {
        curve.conic(CurveKind::Hyperbola).and_then(|(own, [a, b])| frame.set(own).and(major_radius.set(a)).and(minor_radius.set(b)))
    }
    /// For ODE_CURVE_PARABOLA.
    fn ode_curve_parabola(curve: Ref<OdeCurve>, frame: Out<OdeFrame>, focal_length: Out<f64>) {
        curve.conic(CurveKind::Parabola).and_then(|(own, sizes)| frame.set(own).and(focal_length.set(sizes[0])))
    }
    /// For ODE_CURVE_BEZIER and ODE_CURVE_BSPLINE.
    fn ode_curve_knots(curve: Ref<OdeCurve>, basis: MaybeOut<OdeBasis>, knots[capacity]: Buffer<OdeKnot>, count: Out<usize>) {
        curve.spline().and_then(|(span, ..)| basis.set(span.basis).and(knots.fill(count, span.knots)))
    }
    /// For ODE_CURVE_BEZIER and ODE_CURVE_BSPLINE.
    fn ode_curve_poles(curve: Ref<OdeCurve>, poles[capacity]: Buffer<OdeVec3>, count: Out<usize>) {
        poles.fill(count, curve.spline()?.1)
    }
    /// For ODE_CURVE_BEZIER and ODE_CURVE_BSPLINE. There are none unless it is rational.
    fn ode_curve_weights(curve: Ref<OdeCurve>, weights[capacity]: Buffer<f64>, count: Out<usize>) {
        weights.fill(count, curve.spline()?.2)
    }
    /// For ODE_CURVE_OFFSET. The offset is along the tangent crossed with the axis, which in 2D is Z.
    fn ode_curve_offset(curve: Ref<OdeCurve>, distance: Out<f64>, axis: Out<OdeVec3>) {
        match curve {
            OdeCurve::InSpace(Curve::Offset(offset)) => distance.set(offset.distance()).and(axis.set(**offset.axis())),
            OdeCurve::InPlane(Curve::Offset(offset)) => distance.set(offset.distance()).and(axis.set(Vector([0.0, 0.0, 1.0]))),
            _ => Err(mismatch(curve.kind())),
        }
    }
    /// For ODE_CURVE_TRIMMED and ODE_CURVE_OFFSET: the curve that it is made from.
    fn ode_curve_basis(curve: Ref<OdeCurve>, basis: New<OdeCurve>) {
        let inner = match curve {
            OdeCurve::InSpace(inner) => inner.basis().cloned().map(OdeCurve::InSpace),
            OdeCurve::InPlane(inner) => inner.basis().cloned().map(OdeCurve::InPlane),
        };
        basis.give(inner.ok_or_else(|| mismatch(curve.kind()))?)
    }
}
