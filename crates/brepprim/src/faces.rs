//! Faces.

use brepalgo::{Boundary, Containment, EdgeCurve};
use geom::{Circle, Curve, Line, Parameter, Plane, Surface};
use gp::{
    Axis, Direction, Frame3, GeometryError, Handedness, Interval, Point, Point3, Vector, Vector3, precision,
};
use topods::Orientation::{Forward, Reversed};
use topods::{Face, Handle, Shape, ShapeKind};

use crate::draft::{Draft, DraftFace, Track};
use crate::error::{BuildError, Result, expect_kind, expect_near};

/// Points along a closed wire, each step with its start and end, and the largest tolerance on the way.
fn steps(wire: &Shape) -> Result<(Vec<[Point3; 2]>, f64)> {
    expect_kind(wire, ShapeKind::Wire)?;
    if !brepalgo::is_closed(wire) {
        return Err(BuildError::Impossible("the wire of a face must be closed"));
    }
    let (mut steps, mut tolerance) = (Vec::new(), precision::LINEAR);
    for edge in wire.children() {
        let curve = EdgeCurve::new(&edge)
            .filter(|it| it.curve().is_some())
            .ok_or(BuildError::Impossible("an edge has no curve in space"))?;
        let points: Vec<Point3> =
            curves::subdivide(&curve.samples(), 4).into_iter().map(|at| curve.point(at)).collect();
        steps.extend(
            points
                .windows(2)
                .map(|pair| if curve.is_reversed() { [pair[1], pair[0]] } else { [pair[0], pair[1]] }),
        );
        tolerance = tolerance.max(edge.data().tolerance().unwrap_or(0.0));
    }
    Ok((steps, tolerance))
}

/// Twice the enclosed area, along the normal that the steps run anticlockwise around.
fn swirl(steps: &[[Point3; 2]]) -> Vector3 {
    steps.iter().fold(Vector::ZERO, |sum, &[from, to]| sum + (from - steps[0][0]).cross(to - from))
}

/// The flat face inside `outline` and outside `holes`, which are closed wires in one plane.
///
/// Seen against the face's normal, the outline runs anticlockwise. The holes may run either way.
#[doc(alias = "BRepBuilderAPI_MakeFace")]
pub fn planar_face(outline: &Shape, holes: &[Shape]) -> Result<Shape> {
    let (border, _) = steps(outline)?;
    let normal = Some(swirl(&border)).filter(|swirl| swirl.length() > precision::LINEAR * precision::LINEAR);
    let normal = Direction::new(normal.ok_or(BuildError::Impossible("the outline encloses no area"))?)?;
    let frame = Frame3::around(Axis::new(border[0][0], normal))?;
    let data = Face::new(Handle::new(Plane::new(frame)));
    let whole = Shape::new(data.clone(), [outline.clone()])?;
    let (boundary, mut wires) = (Boundary::new(&whole)?, Vec::new());
    for wire in [outline].into_iter().chain(holes) {
        let ((steps, tolerance), is_hole) = (steps(wire)?, !wires.is_empty());
        for [x, y, height] in steps.iter().map(|step| frame.coordinates(step[0])) {
            expect_near("a wire leaves the plane of the outline", height.abs(), tolerance)?;
            if is_hole && boundary.classify(Point([x, y]), tolerance) == Containment::Outside {
                return Err(BuildError::Impossible("a hole reaches outside the outline"));
            }
        }
        wires.push(if is_hole && swirl(&steps).dot(*normal) > 0.0 { wire.reversed() } else { wire.clone() });
    }
    Ok(Shape::new(data, wires)?)
}

/// The part of `surface` over the ranges `u` and `v`.
///
/// Where the part closes on itself it gets a seam, and at a pole a degenerate edge. A side that is neither a line
/// nor a circle gets a spline within 1e-8 of it.
pub fn surface_face(surface: impl Into<Surface>, u: Interval, v: Interval) -> Result<Shape> {
    let (surface, ranges): (Handle<Surface>, _) = (Handle::new(surface), [u, v]);
    ranges.into_iter().try_for_each(GeometryError::check_trim)?;
    for (which, domain) in Parameter::BOTH.into_iter().zip(surface.domain()) {
        let range = ranges[which as usize];
        let domain =
            surface.period(which).map_or(domain, |period| Interval::new(range.first, range.first + period));
        if !range.is_bounded()
            || range.first < domain.first - precision::PARAMETRIC
            || range.last > domain.last + precision::PARAMETRIC
        {
            return Err(BuildError::Impossible(
                "a range is unbounded, or reaches beyond the surface's domain",
            ));
        }
    }
    let mut vertices: Vec<(Point3, Shape)> = Vec::new();
    let mut vertex_at =
        |point: Point3| match vertices.iter().find(|(known, _)| known.distance(point) <= precision::LINEAR) {
            Some((_, vertex)) => Ok(vertex.clone()),
            None => crate::vertex(point).inspect(|vertex| vertices.push((point, vertex.clone()))),
        };
    let (mut draft, mut wire) = (Draft::default(), Vec::new());
    for (which, orientations) in [(Parameter::U, [Forward, Reversed]), (Parameter::V, [Reversed, Forward])] {
        let (axis, mut first) = (which as usize, None);
        let (range, direction) = (ranges[axis], Vector([1.0 - axis as f64, axis as f64]));
        let samples = curves::subdivide(&surface.samples(which, range), 2);
        for (level, orientation) in ranges[1 - axis].ends().into_iter().zip(orientations) {
            let track = Track { origin: Point([level * direction[1], level * direction[0]]), direction };
            let along = |at: f64| {
                Some(surface.derivatives::<6>(track.origin + direction * at))
                    .map_or([Vector::ZERO; 3], |d| [d[0], d[1 + axis], d[3 + 2 * axis]])
            };
            let points: Vec<Point3> = samples.iter().map(|&at| Point(along(at)[0].0)).collect();
            let meets = |others: &[Point3]| {
                others.iter().zip(&points).all(|(a, b)| a.distance(*b) <= precision::LINEAR)
            };
            let edge = match first.take().filter(|(_, others): &(_, Vec<Point3>)| meets(others)) {
                Some((seam, _)) => seam,
                None => {
                    let curve = (!meets(&vec![points[0]; points.len()]))
                        .then(|| side_curve(&samples, &points, along))
                        .transpose()?;
                    draft.add_curve(
                        curve,
                        range,
                        [vertex_at(points[0])?, vertex_at(points[points.len() - 1])?],
                    )
                }
            };
            draft.attach((edge, orientation), &surface, track)?;
            wire.push((edge, orientation));
            first = Some((edge, points));
        }
    }
    let wires = vec![[0, 3, 1, 2].map(|side| wire[side]).into()];
    Ok(draft.finish(vec![DraftFace { data: Face::new(surface), wires, orientation: Forward }])?.remove(0))
}

/// The curve through `points` at the parameters `samples`, given its position and two derivatives anywhere.
fn side_curve(samples: &[f64], points: &[Point3], along: impl Fn(f64) -> [Vector3; 3]) -> Result<Curve> {
    let (start, [position, velocity, acceleration]) = (samples[0], along(samples[0]));
    let line = || Ok(Line::new(Point((position - velocity * start).0), Direction::new(velocity)?)?.into());
    let circle = || {
        let ((sin, cos), centre) = (start.sin_cos(), Point((position + acceleration).0));
        let (axis, x) = (
            Direction::new(velocity.cross(acceleration))?,
            Direction::new(-acceleration * cos - velocity * sin)?,
        );
        Ok(Circle::new(Frame3::new(centre, axis, x, Handedness::Right)?, velocity.length())?.into())
    };
    let fits = |curve: &Curve| {
        samples.iter().zip(points).all(|(&at, &point)| curve.point(at).distance(point) <= 1e-10)
    };
    let exact = [line(), circle()].into_iter().filter_map(Result::ok).find(fits);
    exact.map_or_else(
        || {
            Ok(Curve::following(samples, 5e-9, |at| {
                let [position, velocity, ..] = along(at);
                [position, velocity]
            })?)
        },
        Ok,
    )
}
