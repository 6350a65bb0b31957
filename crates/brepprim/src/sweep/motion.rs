//! What points and curves become when they slide or turn.

use std::f64::consts::{FRAC_PI_2, TAU};

use brepalgo::{EdgeCurve, FaceSurface};
use geom::{Circle, Cone, Curve, Cylinder, Extrusion, Line, Plane, Revolution, Sphere, Surface, Torus};
use gp::{
    Axis, Direction, Direction3, Frame3, Handedness, Interval, Point, Point3, Transform, Vector, Vector2,
    Vector3, precision,
};
use topods::{Shape, ShapeKind};

use crate::error::{BuildError, Result};

#[derive(Clone, Copy)]
pub(super) enum Motion {
    Slide(Direction3),
    Turn(Axis<3>),
}

/// A surface's parameters at (t, s): `origin + t · axes[0] + s · axes[1]`.
#[derive(Clone, Copy)]
pub(super) struct Chart {
    pub(super) origin: Vector2,
    pub(super) axes: [Vector2; 2],
}

/// The surface that a curve sweeps. A plane needs no chart; its normal is the derivative by t crossed with that by s.
pub(super) struct Wall {
    pub(super) surface: Surface,
    pub(super) chart: Option<Chart>,
}

const SQUARE: f64 = 1e-11;

impl Wall {
    /// With u = t and v = `sign` · s.
    fn slid(surface: impl Into<Surface>, sign: f64) -> Self {
        Self {
            surface: surface.into(),
            chart: Some(Chart { origin: Vector::ZERO, axes: [Vector([1.0, 0.0]), Vector([0.0, sign])] }),
        }
    }

    /// With u = s and v = `start` + `sign` · t.
    fn turned(surface: impl Into<Surface>, start: f64, sign: f64) -> Self {
        Self {
            surface: surface.into(),
            chart: Some(Chart {
                origin: Vector([0.0, start]),
                axes: [Vector([0.0, sign]), Vector([1.0, 0.0])],
            }),
        }
    }

    fn flat(origin: Point3, normal: Vector3) -> Result<Self> {
        let normal = Direction::new(normal).ok().filter(|_| normal.length() > SQUARE);
        let normal = normal.ok_or(BuildError::Impossible("an edge of the face moves along itself"))?;
        Ok(Self { surface: Plane::new(Frame3::around(Axis::new(origin, normal))?).into(), chart: None })
    }
}

/// The part of the way from `axis` to `point` that is at right angles to it.
fn radial(axis: &Axis<3>, point: Point3) -> Vector3 {
    let arm = point - axis.origin;
    arm - *axis.direction * axis.direction.dot(arm)
}

impl Motion {
    pub(super) fn at(&self, progress: f64) -> Transform {
        match *self {
            Self::Slide(direction) => Transform::translation(*direction * progress),
            Self::Turn(axis) => Transform::rotation(axis, progress),
        }
    }

    fn velocity(&self, point: Point3) -> Vector3 {
        match self {
            Self::Slide(direction) => **direction,
            Self::Turn(axis) => axis.direction.cross(point - axis.origin),
        }
    }

    pub(super) fn stands_still(&self, curve: &EdgeCurve) -> bool {
        curve.range().divide(8).all(|at| self.velocity(curve.point(at)).length() <= precision::LINEAR)
    }

    /// Fails unless the whole border of `face` moves to one side of it.
    pub(super) fn check_leaves(&self, face: &Shape) -> Result<()> {
        let surface = FaceSurface::new(face).ok_or(BuildError::Impossible("the face has no surface"))?;
        let mut sides = [false; 2];
        for (curve, _) in brepalgo::Boundary::new(face)?.loops().iter().flat_map(|walk| &walk.curves) {
            for uv in curves::subdivide(&curve.samples(), 4).into_iter().map(|at| curve.point(at)) {
                let speed =
                    surface.normal(uv).map_or(0.0, |normal| normal.dot(self.velocity(surface.point(uv))));
                sides[usize::from(speed > 0.0)] |= speed.abs() > precision::LINEAR;
            }
        }
        match sides {
            _ if face.explore(ShapeKind::Edge).next().is_none() => {
                Err(BuildError::Impossible("the face has no edges"))
            }
            [false, false] => {
                Err(BuildError::Impossible("the face moves along itself, and sweeps no volume"))
            }
            [true, true] => Err(BuildError::Impossible(
                "the face crosses the axis, or parts of it move to opposite sides",
            )),
            _ => Ok(()),
        }
    }

    /// The curve that `point` traces, with the progress as its parameter; `None` if it stays within `tolerance`.
    pub(super) fn path(&self, point: Point3, tolerance: f64) -> Result<Option<Curve>> {
        Ok(match self {
            Self::Slide(direction) => Some(Line::new(point, *direction)?.into()),
            Self::Turn(axis) if radial(axis, point).length() <= tolerance => None,
            Self::Turn(axis) => {
                let arm = radial(axis, point);
                Some(
                    Circle::new(
                        Frame3::new(point - arm, axis.direction, Direction::new(arm)?, Handedness::Right)?,
                        arm.length(),
                    )?
                    .into(),
                )
            }
        })
    }

    /// The simplest kind of surface that the part of `curve` over `range` sweeps.
    pub(super) fn wall(&self, curve: &Curve, range: Interval) -> Result<Wall> {
        match (self, curve.untrimmed()) {
            (Self::Slide(direction), Curve::Line(line)) => {
                Wall::flat(line.origin(), line.direction().cross(**direction))
            }
            (Self::Slide(direction), Curve::Circle(circle))
                if circle.frame().axis().cross(**direction).length() <= SQUARE =>
            {
                Ok(Wall::slid(
                    Cylinder::new(*circle.frame(), circle.radius())?,
                    circle.frame().axis().dot(**direction).signum(),
                ))
            }
            (Self::Slide(direction), _) => Ok(Wall::slid(Extrusion::new(curve.clone(), *direction), 1.0)),
            (Self::Turn(axis), plain) => match elementary(axis, plain, range)? {
                Some(wall) => Ok(wall),
                None => Ok(Wall::turned(Revolution::new(curve.clone(), *axis)?, 0.0, 1.0)),
            },
        }
    }
}

/// The plane, cylinder, cone, sphere or torus that a line or a circle sweeps around `axis`, if it is one of those.
fn elementary(axis: &Axis<3>, curve: &Curve, range: Interval) -> Result<Option<Wall>> {
    let (middle, z) = (range.at(0.5), *axis.direction);
    let [position, tangent] = curve.derivatives(middle);
    let (point, arm) = (Point(position.0), radial(axis, Point(position.0)));
    let Ok(x) = Direction::new(arm) else { return Ok(None) };
    let frame = |origin: Point3| Frame3::new(origin, axis.direction, x, Handedness::Right);
    let (y, outwards, upwards) = (z.cross(*x), tangent.dot(*x), tangent.dot(z));
    Ok(Some(match curve {
        Curve::Line(_) if upwards.abs() <= SQUARE && tangent.dot(y).abs() <= SQUARE => {
            Wall::flat(point - arm, z * outwards)?
        }
        Curve::Line(_) if tangent.dot(y).abs() <= SQUARE => {
            let (frame, sign) = (frame(point - arm)?, upwards.signum());
            match outwards.abs() <= SQUARE {
                true => Wall::turned(Cylinder::new(frame, arm.length())?, -sign * middle, sign),
                false => Wall::turned(
                    Cone::new(frame, arm.length(), (outwards / upwards).atan())?,
                    -sign * middle,
                    sign,
                ),
            }
        }
        Curve::Circle(circle) => {
            let (centre, radius) = (circle.frame().origin(), circle.radius());
            let (offset, spoke) = (radial(axis, centre), point - centre);
            if circle.frame().axis().cross(y).length() > SQUARE || offset.dot(y).abs() > SQUARE * radius {
                return Ok(None);
            }
            let (latitude, sign) = (
                spoke.dot(z).atan2(spoke.dot(*x)),
                (spoke.dot(*x) * upwards - spoke.dot(z) * outwards).signum(),
            );
            if offset.length() <= SQUARE * radius
                && latitude.abs() + range.length() / 2.0 <= FRAC_PI_2 + precision::PARAMETRIC
            {
                Wall::turned(Sphere::new(frame(centre)?, radius)?, latitude - sign * middle, sign)
            } else if offset.dot(*x) > radius {
                let latitude = latitude.rem_euclid(TAU);
                Wall::turned(
                    Torus::new(frame(centre - offset)?, offset.length(), radius)?,
                    latitude - sign * middle,
                    sign,
                )
            } else {
                return Ok(None);
            }
        }
        _ => return Ok(None),
    }))
}
