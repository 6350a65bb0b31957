//! One solid or face from each builder, with its area and volume in closed form.

use std::f64::consts::{PI, TAU};

use brepprim::*;
use geom::{Circle, Ellipse, Sphere, Torus};
use gp::{Axis, Direction, Frame3, Handedness, Interval, Point, Transform, Vector};
use topods::{Shape, ShapeKind};

pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) shape: Shape,
    pub(crate) area: f64,
    pub(crate) volume: f64,
}

fn in_xz(corners: &[[f64; 2]]) -> Result<Shape, BuildError> {
    polygon(corners.iter().map(|&[x, z]| Point([x, 0.0, z])))
}

pub(crate) fn all() -> Result<Vec<Entry>, BuildError> {
    let direction = |x, y, z| Direction::new(Vector([x, y, z]));
    let frame = Frame3::new(
        Point([1.0, -2.0, 0.5]),
        direction(1.0, 2.0, 2.0)?,
        direction(2.0, -1.0, 0.0)?,
        Handedness::Left,
    )?;
    let (z_axis, up) = (Axis::new(Point::ORIGIN, Direction::Z), Vector([0.0, 0.0, 3.0]));
    let upright = Frame3::new(Point([5.0, 0.0, 0.0]), Direction::Y, Direction::Z, Handedness::Right)?;
    let round = |curve: geom::Curve| wire([edge(curve, Interval::TURN)?]);

    let square =
        polygon([[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]].map(|[x, y]| Point([x, y, 0.0])))?;
    let washer = planar_face(&square, &[round(Circle::new(Frame3::WORLD, 1.0)?.into())?])?;
    let hollow = planar_face(
        &in_xz(&[[3.0, -2.0], [7.0, -2.0], [7.0, 2.0], [3.0, 2.0]])?,
        &[round(Circle::new(upright, 1.0)?.into())?],
    )?;
    let wedge = planar_face(&in_xz(&[[0.0, 0.0], [3.0, 0.0], [0.0, 4.0]])?, &[])?;
    let oval = planar_face(&round(Ellipse::new(upright, 2.0, 1.0)?.into())?, &[])?;
    let (flat, slanted) = (planar_face(&square, &[])?, Vector([4.0, 0.0, -3.0]));
    let cap =
        surface_face(Sphere::new(Frame3::WORLD, 2.0)?, Interval::TURN, Interval::new(-PI / 2.0, PI / 2.0))?;
    let ring = surface_face(Torus::new(frame, 3.0, 1.0)?, Interval::TURN, Interval::TURN)?;
    let inner = cuboid(&Frame3::WORLD, [1.0; 3])?
        .explore(ShapeKind::Face)
        .enumerate()
        .map(|(at, face)| if at % 2 == 0 { face.reversed() } else { face });
    // The perimeter of an ellipse with half-axes 2 and 1 is 8 E(3/4).
    let (solid_part, rim) = (16.0 - PI, 9.688_448_220_547_676);

    let plain = [
        ("box", cuboid(&frame, [1.0, 2.0, 3.0])?, 22.0, 6.0),
        ("cylinder", cylinder(&frame, 2.0, 3.0)?, 20.0 * PI, 12.0 * PI),
        ("cone", cone(&frame, 3.0, 0.0, 4.0)?, 24.0 * PI, 12.0 * PI),
        ("funnel", cone(&frame, 0.0, 3.0, 4.0)?, 24.0 * PI, 12.0 * PI),
        ("frustum", cone(&frame, 4.0, 1.0, 4.0)?, 42.0 * PI, 28.0 * PI),
        ("sphere", sphere(&frame, 3.0)?, 36.0 * PI, 36.0 * PI),
        ("torus", torus(&frame, 3.0, 1.0)?, 12.0 * PI * PI, 6.0 * PI * PI),
        ("drilled-prism", prism(&washer, -up)?, 2.0 * solid_part + 3.0 * (16.0 + TAU), 3.0 * solid_part),
        ("slanted-prism", prism(&flat.reversed(), slanted)?, 32.0 + 40.0 + 24.0, 48.0),
        ("oval-prism", prism(&oval, Vector([0.0, 2.0, 0.0]))?, 4.0 * PI + 2.0 * rim, 4.0 * PI),
        ("hollow-ring", revolution(&hollow, z_axis, TAU)?, 5.0 * TAU * (16.0 + TAU), 5.0 * TAU * solid_part),
        (
            "hollow-bend",
            revolution(&hollow, z_axis, -1.0)?,
            5.0 * (16.0 + TAU) + 2.0 * solid_part,
            5.0 * solid_part,
        ),
        ("slice-of-cone", revolution(&wedge, z_axis, PI / 2.0)?, 6.0 * PI + 12.0, 3.0 * PI),
        ("oval-ring", revolution(&oval, z_axis, TAU)?, 5.0 * TAU * rim, 5.0 * TAU * TAU),
        (
            "bubble",
            solid(&shell([cap.reversed()])?, &[shell(inner)?])?,
            16.0 * PI + 6.0,
            32.0 / 3.0 * PI - 1.0,
        ),
        ("ring-face", ring, 12.0 * PI * PI, 0.0),
    ];
    let by = Transform::rotation(z_axis, 1.0) * Transform::scaling(Point([1.0; 3]), -2.0)?;
    let mut entries = Vec::new();
    for (name, shape, area, volume) in plain {
        entries.push(Entry {
            name: format!("{name}-mirrored"),
            shape: transformed(&shape, &by)?,
            area: 4.0 * area,
            volume: 8.0 * volume,
        });
        entries.push(Entry { name: name.into(), shape, area, volume });
    }
    Ok(entries)
}
