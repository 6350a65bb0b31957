//! The surface of a face and the curve of an edge.

use odecad::Error;
use odecad::brepalgo::{Boundary, Containment, EdgeCurve, FaceSurface};
use odecad::gp::{Point, precision};
use pyo3::prelude::*;

use crate::element::Element;
use crate::failure::{Result, invalid};

/// It is only made of an element that has a surface.
#[pyclass(frozen, module = "odecad._native")]
pub(crate) struct Surface(pub(crate) Element);

/// It is only made of an element that has a curve.
#[pyclass(frozen, module = "odecad._native")]
pub(crate) struct Curve(pub(crate) Element);

#[derive(IntoPyObject)]
struct Form {
    r#type: Option<&'static str>,
    origin: Option<[f64; 3]>,
    axis: Option<[f64; 3]>,
    radius: Option<f64>,
    minor_radius: Option<f64>,
    half_angle: Option<f64>,
}

impl Form {
    fn of(element: &odecad::Element<'_>) -> Self {
        let dimensions = element.dimensions();
        let surface_type = element.surface_type().map(odecad::SurfaceType::name);
        Self {
            r#type: surface_type.or(element.curve_type().map(odecad::CurveType::name)),
            origin: dimensions.origin.map(|origin| origin.0),
            axis: dimensions.axis.map(|axis| axis.0),
            radius: dimensions.radius,
            minor_radius: dimensions.minor_radius,
            half_angle: dimensions.half_angle,
        }
    }
}

fn finite<const N: usize>(numbers: [f64; N]) -> Result<[f64; N]> {
    if numbers.iter().all(|number| number.is_finite()) {
        return Ok(numbers);
    }
    Err(invalid(format_args!("{numbers:?} has a number that is not finite")).into())
}

impl Surface {
    fn look<T>(&self, look: impl FnOnce(FaceSurface<'_>) -> T) -> Result<T> {
        self.0.look(|face| look(face.surface().expect("it was made of a face with a surface")))
    }

    fn look_at_boundary<T>(&self, look: impl FnOnce(Boundary<'_>) -> T) -> Result<T> {
        Ok(self.0.look(|face| Boundary::new(face.shape()).map(look).map_err(Error::from))??)
    }
}

#[pymethods]
impl Surface {
    fn form(&self) -> Result<Form> {
        self.0.look(Form::of)
    }

    fn ranges(&self) -> Result<[[f64; 2]; 2]> {
        self.look_at_boundary(|boundary| boundary.ranges().map(|range| range.ends()))
    }

    fn point(&self, uv: [f64; 2]) -> Result<[f64; 3]> {
        let uv = Point(finite(uv)?);
        self.look(|surface| surface.point(uv).0)
    }

    fn normal(&self, uv: [f64; 2]) -> Result<Option<[f64; 3]>> {
        let uv = Point(finite(uv)?);
        self.look(|surface| surface.normal(uv).map(|normal| normal.0))
    }

    fn project(&self, point: [f64; 3]) -> Result<[f64; 2]> {
        let point = Point(finite(point)?);
        self.look(|surface| surface.project(point).0)
    }

    fn contains(&self, uv: [f64; 2]) -> Result<bool> {
        let uv = Point(finite(uv)?);
        self.look_at_boundary(|boundary| boundary.classify(uv, precision::PARAMETRIC) != Containment::Outside)
    }
}

impl Curve {
    fn look<T>(&self, look: impl FnOnce(EdgeCurve<'_>) -> T) -> Result<T> {
        self.0.look(|edge| look(edge.curve().expect("it was made of an edge with a curve")))
    }
}

#[pymethods]
impl Curve {
    fn form(&self) -> Result<Form> {
        self.0.look(Form::of)
    }

    /// The parameter at the edge's start, and that at its end.
    fn range(&self) -> Result<[f64; 2]> {
        self.look(|curve| {
            let [first, last] = curve.range().ends();
            if curve.is_reversed() { [last, first] } else { [first, last] }
        })
    }

    fn point(&self, parameter: f64) -> Result<[f64; 3]> {
        finite([parameter])?;
        self.look(|curve| curve.point(parameter).0)
    }

    fn tangent(&self, parameter: f64) -> Result<Option<[f64; 3]>> {
        finite([parameter])?;
        self.look(|curve| curve.tangent(parameter).map(|tangent| tangent.0))
    }
}
