//! Curves and surfaces as JSON.

use bspl::{Basis, Bernstein, Knots, Patch, Spline, Weights};
use curves::{Circle, Curve, Ellipse, Hyperbola, Line, OffsetCurve, Parabola, Space, TrimmedCurve};
use geom::{
    Cone, Cylinder, Extrusion, OffsetSurface, Plane, Revolution, Space3, Sphere, Surface, Torus,
    TrimmedSurface,
};
use geom2d::Space2;
use gp::{Axis, Direction, Direction3, Frame2, Frame3, GeometryError, Handedness, Point, Vector};
use serde::{Deserialize, Serialize};

use super::names::is_default;
use super::{Curves, Document, IntoObject, Surfaces, ToJson};
use crate::Object;
use crate::reference::Stored;

type Result<T> = std::result::Result<T, GeometryError>;

pub(crate) type Curve2d = CurveJson<[f64; 2]>;
pub(crate) type Curve3d = CurveJson<[f64; 3]>;

/// `V` holds the coordinates of a point or a direction. In the plane there is no `axis`.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct FrameJson<V> {
    origin: V,
    #[serde(skip_serializing_if = "Option::is_none")]
    axis: Option<V>,
    x_direction: V,
    #[serde(default, skip_serializing_if = "is_default")]
    left_handed: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct KnotsJson {
    degree: u8,
    periodic: bool,
    values: Box<[f64]>,
    multiplicities: Box<[u8]>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum CurveJson<V> {
    Line {
        origin: V,
        direction: V,
    },
    Circle {
        frame: FrameJson<V>,
        radius: f64,
    },
    Ellipse {
        frame: FrameJson<V>,
        major_radius: f64,
        minor_radius: f64,
    },
    Parabola {
        frame: FrameJson<V>,
        focal_length: f64,
    },
    Hyperbola {
        frame: FrameJson<V>,
        major_radius: f64,
        minor_radius: f64,
    },
    Bezier {
        poles: Vec<V>,
        weights: Option<Vec<f64>>,
    },
    Bspline {
        knots: KnotsJson,
        poles: Vec<V>,
        weights: Option<Vec<f64>>,
    },
    Trimmed {
        range: [f64; 2],
        basis: Box<Self>,
    },
    Offset {
        distance: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        axis: Option<V>,
        basis: Box<Self>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum SurfaceJson {
    Plane { frame: FrameJson<[f64; 3]> },
    Cylinder { frame: FrameJson<[f64; 3]>, radius: f64 },
    Cone { frame: FrameJson<[f64; 3]>, radius: f64, half_angle: f64 },
    Sphere { frame: FrameJson<[f64; 3]>, radius: f64 },
    Torus { frame: FrameJson<[f64; 3]>, major_radius: f64, minor_radius: f64 },
    Extrusion { direction: [f64; 3], curve: Curve3d },
    Revolution { origin: [f64; 3], axis: [f64; 3], curve: Curve3d },
    Bezier { u_degree: u8, v_degree: u8, poles: Vec<[f64; 3]>, weights: Option<Vec<f64>> },
    Bspline { u_knots: KnotsJson, v_knots: KnotsJson, poles: Vec<[f64; 3]>, weights: Option<Vec<f64>> },
    Trimmed { u_range: [f64; 2], v_range: [f64; 2], basis: Box<Self> },
    Offset { distance: f64, basis: Box<Self> },
}

trait JsonSpace<const D: usize>: Space<D> {
    fn frame_json(frame: &Self::Frame) -> FrameJson<[f64; D]>;
    fn frame(json: FrameJson<[f64; D]>) -> Result<Self::Frame>;
    fn axis_json(axis: &Self::OffsetAxis) -> Option<[f64; D]>;
    fn axis(json: Option<[f64; D]>) -> Result<Self::OffsetAxis>;
}

impl JsonSpace<2> for Space2 {
    fn frame_json(frame: &Frame2) -> FrameJson<[f64; 2]> {
        let left_handed = frame.handedness().is_left();
        FrameJson { origin: frame.origin().0, axis: None, x_direction: frame.x_direction().0, left_handed }
    }

    fn frame(json: FrameJson<[f64; 2]>) -> Result<Frame2> {
        Frame2::new(Point(json.origin), direction(json.x_direction)?, Handedness::left_if(json.left_handed))
    }

    fn axis_json((): &()) -> Option<[f64; 2]> {
        None
    }

    fn axis(_: Option<[f64; 2]>) -> Result<()> {
        Ok(())
    }
}

impl JsonSpace<3> for Space3 {
    fn frame_json(frame: &Frame3) -> FrameJson<[f64; 3]> {
        let (axis, left_handed) = (Some(frame.axis().0), frame.handedness().is_left());
        FrameJson { origin: frame.origin().0, axis, x_direction: frame.x_direction().0, left_handed }
    }

    fn frame(json: FrameJson<[f64; 3]>) -> Result<Frame3> {
        let handedness = Handedness::left_if(json.left_handed);
        Frame3::new(Point(json.origin), Self::axis(json.axis)?, direction(json.x_direction)?, handedness)
    }

    fn axis_json(axis: &Direction3) -> Option<[f64; 3]> {
        Some(axis.0)
    }

    fn axis(json: Option<[f64; 3]>) -> Result<Direction3> {
        direction(json.ok_or(GeometryError::Count { what: "values for \"axis\"", found: 0, expected: 3 })?)
    }
}

fn direction<const D: usize>(coordinates: [f64; D]) -> Result<Direction<D>> {
    Direction::new(Vector(coordinates))
}

pub(super) fn points<const D: usize>(coordinates: Vec<[f64; D]>) -> Box<[Point<D>]> {
    coordinates.into_iter().map(Point).collect()
}

pub(super) fn coordinates<const D: usize>(points: &[Point<D>]) -> Vec<[f64; D]> {
    points.iter().map(|point| point.0).collect()
}

fn weights(json: Option<Vec<f64>>) -> Result<Option<Weights>> {
    json.map(Weights::new).transpose()
}

fn weights_json(weights: Option<&Weights>) -> Option<Vec<f64>> {
    weights.map(|weights| weights.to_vec())
}

impl KnotsJson {
    fn new(knots: &Knots) -> Self {
        let (values, multiplicities) = (knots.values().into(), knots.multiplicities().into());
        Self { degree: knots.degree() as u8, periodic: knots.is_periodic(), values, multiplicities }
    }

    fn build(self) -> Result<Knots> {
        Knots::new(self.degree.into(), self.periodic, self.values, self.multiplicities)
    }
}

fn curve_json<const D: usize, S: JsonSpace<D>>(curve: &Curve<D, S>) -> CurveJson<[f64; D]> {
    use CurveJson as J;
    match curve {
        Curve::Line(c) => J::Line { origin: c.origin().0, direction: c.direction().0 },
        Curve::Circle(c) => J::Circle { frame: S::frame_json(c.frame()), radius: c.radius() },
        Curve::Ellipse(c) => J::Ellipse {
            frame: S::frame_json(c.frame()),
            major_radius: c.major_radius(),
            minor_radius: c.minor_radius(),
        },
        Curve::Parabola(c) => J::Parabola { frame: S::frame_json(c.frame()), focal_length: c.focal_length() },
        Curve::Hyperbola(c) => J::Hyperbola {
            frame: S::frame_json(c.frame()),
            major_radius: c.major_radius(),
            minor_radius: c.minor_radius(),
        },
        Curve::Bezier(c) => J::Bezier { poles: coordinates(c.poles()), weights: weights_json(c.weights()) },
        Curve::BSpline(c) => J::Bspline {
            knots: KnotsJson::new(c.basis()),
            poles: coordinates(c.poles()),
            weights: weights_json(c.weights()),
        },
        Curve::Trimmed(c) => J::Trimmed { range: c.range().ends(), basis: curve_json(c.basis()).into() },
        Curve::Offset(c) => J::Offset {
            distance: c.distance(),
            axis: S::axis_json(c.axis()),
            basis: curve_json(c.basis()).into(),
        },
    }
}

fn curve<const D: usize, S: JsonSpace<D>>(json: CurveJson<[f64; D]>) -> Result<Curve<D, S>> {
    use CurveJson as J;
    Ok(match json {
        J::Line { origin, direction: along } => Line::new(Point(origin), direction(along)?)?.into(),
        J::Circle { frame, radius } => Circle::new(S::frame(frame)?, radius)?.into(),
        J::Ellipse { frame, major_radius: a, minor_radius: b } => {
            Ellipse::new(S::frame(frame)?, a, b)?.into()
        }
        J::Parabola { frame, focal_length } => Parabola::new(S::frame(frame)?, focal_length)?.into(),
        J::Hyperbola { frame, major_radius: a, minor_radius: b } => {
            Hyperbola::new(S::frame(frame)?, a, b)?.into()
        }
        J::Bezier { poles, weights: w } => {
            Spline::new(Bernstein::new(poles.len().saturating_sub(1))?, points(poles), weights(w)?)?.into()
        }
        J::Bspline { knots, poles, weights: w } => {
            Spline::new(knots.build()?, points(poles), weights(w)?)?.into()
        }
        J::Trimmed { range, basis } => TrimmedCurve::new(curve(*basis)?, range.into())?.into(),
        J::Offset { distance, axis, basis } => {
            OffsetCurve::new(curve(*basis)?, distance, S::axis(axis)?)?.into()
        }
    })
}

fn surface_json(surface: &Surface) -> SurfaceJson {
    use SurfaceJson as J;
    let frame = Space3::frame_json;
    match surface {
        Surface::Plane(s) => J::Plane { frame: frame(s.frame()) },
        Surface::Cylinder(s) => J::Cylinder { frame: frame(s.frame()), radius: s.radius() },
        Surface::Cone(s) => {
            J::Cone { frame: frame(s.frame()), radius: s.radius(), half_angle: s.half_angle() }
        }
        Surface::Sphere(s) => J::Sphere { frame: frame(s.frame()), radius: s.radius() },
        Surface::Torus(s) => J::Torus {
            frame: frame(s.frame()),
            major_radius: s.major_radius(),
            minor_radius: s.minor_radius(),
        },
        Surface::Extrusion(s) => J::Extrusion { direction: s.direction().0, curve: curve_json(s.curve()) },
        Surface::Revolution(s) => J::Revolution {
            origin: s.axis().origin.0,
            axis: s.axis().direction.0,
            curve: curve_json(s.curve()),
        },
        Surface::Bezier(s) => J::Bezier {
            u_degree: s.u().degree() as u8,
            v_degree: s.v().degree() as u8,
            poles: coordinates(s.poles()),
            weights: weights_json(s.weights()),
        },
        Surface::BSpline(s) => J::Bspline {
            u_knots: KnotsJson::new(s.u()),
            v_knots: KnotsJson::new(s.v()),
            poles: coordinates(s.poles()),
            weights: weights_json(s.weights()),
        },
        Surface::Trimmed(s) => {
            let [u_range, v_range] = s.ranges().map(|range| range.ends());
            J::Trimmed { u_range, v_range, basis: surface_json(s.basis()).into() }
        }
        Surface::Offset(s) => J::Offset { distance: s.distance(), basis: surface_json(s.basis()).into() },
    }
}

fn surface(json: SurfaceJson) -> Result<Surface> {
    use SurfaceJson as J;
    let placed = Space3::frame;
    Ok(match json {
        J::Plane { frame } => Plane::new(placed(frame)?).into(),
        J::Cylinder { frame, radius } => Cylinder::new(placed(frame)?, radius)?.into(),
        J::Cone { frame, radius, half_angle } => Cone::new(placed(frame)?, radius, half_angle)?.into(),
        J::Sphere { frame, radius } => Sphere::new(placed(frame)?, radius)?.into(),
        J::Torus { frame, major_radius, minor_radius } => {
            Torus::new(placed(frame)?, major_radius, minor_radius)?.into()
        }
        J::Extrusion { direction: along, curve: swept } => {
            Extrusion::new(curve(swept)?, direction(along)?).into()
        }
        J::Revolution { origin, axis, curve: swept } => {
            Revolution::new(curve(swept)?, Axis::new(Point(origin), direction(axis)?))?.into()
        }
        J::Bezier { u_degree, v_degree, poles, weights: w } => Patch::new(
            Bernstein::new(u_degree.into())?,
            Bernstein::new(v_degree.into())?,
            points(poles),
            weights(w)?,
        )?
        .into(),
        J::Bspline { u_knots, v_knots, poles, weights: w } => {
            Patch::new(u_knots.build()?, v_knots.build()?, points(poles), weights(w)?)?.into()
        }
        J::Trimmed { u_range, v_range, basis } => {
            TrimmedSurface::new(surface(*basis)?, u_range.into(), v_range.into())?.into()
        }
        J::Offset { distance, basis } => OffsetSurface::new(surface(*basis)?, distance)?.into(),
    })
}

impl IntoObject for Curve2d {
    fn into_object(self) -> Result<Object> {
        curve::<2, Space2>(self).map(Stored::into_object)
    }
}

impl IntoObject for Curve3d {
    fn into_object(self) -> Result<Object> {
        curve::<3, Space3>(self).map(Stored::into_object)
    }
}

impl IntoObject for SurfaceJson {
    fn into_object(self) -> Result<Object> {
        surface(self).map(Stored::into_object)
    }
}

impl ToJson for &geom2d::Curve {
    fn document(curves: &[Self]) -> Document {
        Document::Curves2d(Curves { curves: curves.iter().copied().map(curve_json).collect() })
    }
}

impl ToJson for &geom::Curve {
    fn document(curves: &[Self]) -> Document {
        Document::Curves3d(Curves { curves: curves.iter().copied().map(curve_json).collect() })
    }
}

impl ToJson for &Surface {
    fn document(surfaces: &[Self]) -> Document {
        Document::Surfaces(Surfaces { surfaces: surfaces.iter().copied().map(surface_json).collect() })
    }
}
