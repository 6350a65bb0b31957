//! The five primitives. Each stands on the XY plane of a frame, around or along its axis.

use std::f64::consts::{FRAC_PI_2, TAU};

use geom::Circle;
use gp::{Axis, Direction, Frame3, GeometryError, Handedness, Interval, Point3};
use topods::Shape;

use crate::error::{Result, expect_size};
use crate::{edge, planar_face, polygon, prism, revolution, segment, wire};

fn at(frame: &Frame3, [a, b, c]: [f64; 3]) -> Point3 {
    let [x, y, z] = frame.axes();
    frame.origin() + x * a + y * b + z * c
}

/// A circle in the XZ plane, centred `offset` along X, that starts outwards and rises.
fn meridian(frame: &Frame3, offset: f64, radius: f64) -> Result<Circle> {
    let [x, _, z] = frame.axes();
    Ok(Circle::new(
        Frame3::new(
            at(frame, [offset, 0.0, 0.0]),
            Direction::new(x.cross(z))?,
            Direction::new(x)?,
            Handedness::Right,
        )?,
        radius,
    )?)
}

fn turned(frame: &Frame3, outline: &Shape) -> Result<Shape> {
    revolution(&planar_face(outline, &[])?, Axis::new(frame.origin(), frame.axis()), TAU)
}

/// The box with one corner at the frame's origin and these sizes along its X, Y and Z.
#[doc(alias = "BRepPrimAPI_MakeBox", alias = "box")]
pub fn cuboid(frame: &Frame3, [x, y, z]: [f64; 3]) -> Result<Shape> {
    [x, y, z].into_iter().try_for_each(|size| expect_size("a size of a box", size))?;
    let base =
        polygon([[0.0; 3], [x, 0.0, 0.0], [x, y, 0.0], [0.0, y, 0.0]].map(|corner| at(frame, corner)))?;
    prism(&planar_face(&base, &[])?, *frame.axis() * z)
}

/// The cylinder whose base is centred on the frame's origin.
#[doc(alias = "BRepPrimAPI_MakeCylinder")]
pub fn cylinder(frame: &Frame3, radius: f64, height: f64) -> Result<Shape> {
    expect_size("the radius", radius)?;
    cone(frame, radius, radius, height)
}

/// The cone whose base is centred on the frame's origin. Either radius may be 0, for a tip.
#[doc(alias = "BRepPrimAPI_MakeCone")]
pub fn cone(frame: &Frame3, base_radius: f64, top_radius: f64, height: f64) -> Result<Shape> {
    expect_size("the height", height)?;
    expect_size("the larger radius", base_radius.max(top_radius))?;
    [base_radius, top_radius]
        .into_iter()
        .filter(|&radius| radius != 0.0)
        .try_for_each(|radius| expect_size("a radius that is not 0", radius))?;
    let mut corners = vec![[0.0; 3], [base_radius, 0.0, 0.0], [top_radius, 0.0, height], [0.0, 0.0, height]];
    corners.dedup();
    turned(frame, &polygon(corners.into_iter().map(|corner| at(frame, corner)))?)
}

/// The sphere around the frame's origin, with its poles on the axis.
#[doc(alias = "BRepPrimAPI_MakeSphere")]
pub fn sphere(frame: &Frame3, radius: f64) -> Result<Shape> {
    expect_size("the radius", radius)?;
    let arc = edge(meridian(frame, 0.0, radius)?, Interval::new(-FRAC_PI_2, FRAC_PI_2))?;
    let poles: Vec<Shape> = arc.children().collect();
    turned(frame, &wire([arc, segment(&poles[1], &poles[0])?])?)
}

/// The ring around the frame's axis. The minor radius must be less than the major.
#[doc(alias = "BRepPrimAPI_MakeTorus")]
pub fn torus(frame: &Frame3, major_radius: f64, minor_radius: f64) -> Result<Shape> {
    expect_size("the minor radius", minor_radius)?;
    let has_hole = major_radius > minor_radius + gp::precision::LINEAR;
    GeometryError::check_range("the major radius", major_radius, has_hole, "more than the minor radius")?;
    turned(frame, &wire([edge(meridian(frame, major_radius, minor_radius)?, Interval::TURN)?])?)
}
