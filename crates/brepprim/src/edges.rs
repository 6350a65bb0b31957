//! Vertices, edges and wires.

use std::f64::consts::TAU;

use brepalgo::{edge_vertices, vertex_point};
use geom::{Circle, Curve, Line};
use gp::{Direction, Frame3, GeometryError, Handedness, Interval, Point3, precision};
use toploc::Location;
use topods::{
    Edge, EdgeRepresentation, Flag, Handle, Orientation, Shape, ShapeBuilder, ShapeData, ShapeKind, Vertex,
};

use crate::error::{BuildError, Result, expect_kind, expect_near, expect_size};

/// A vertex at `point`.
#[doc(alias = "BRepBuilderAPI_MakeVertex")]
pub fn vertex(point: Point3) -> Result<Shape> {
    Ok(Shape::new(Vertex::new(point), [])?)
}

fn point_of(vertex: &Shape) -> Result<Point3> {
    vertex_point(vertex).ok_or(BuildError::WrongKind { expected: ShapeKind::Vertex, found: vertex.kind() })
}

fn tolerance_of(shape: &Shape) -> f64 {
    shape.data().tolerance().unwrap_or(0.0)
}

/// The edge along `curve` over `range`, with new vertices. A closed one has one vertex, and an unbounded end none.
#[doc(alias = "BRepBuilderAPI_MakeEdge")]
pub fn edge(curve: impl Into<Curve>, range: Interval) -> Result<Shape> {
    let curve = curve.into();
    GeometryError::check_trim(range)?;
    let [start, end] = range.ends().map(|at| (!precision::is_infinite(at)).then(|| curve.point(at)));
    let first = start.map(vertex).transpose()?;
    let closes = start.zip(end).is_some_and(|(start, end)| start.distance(end) <= precision::LINEAR);
    let last = if closes { first.clone() } else { end.map(vertex).transpose()? };
    checked_edge(curve, range, [first, last])
}

/// The edge along `curve` over `range`, from one existing vertex to another.
pub fn edge_between(curve: impl Into<Curve>, range: Interval, start: &Shape, end: &Shape) -> Result<Shape> {
    let curve = curve.into();
    GeometryError::check_trim(range)?;
    for (vertex, at) in [start, end].into_iter().zip(range.ends()) {
        expect_near(
            "a vertex is not at the end of the curve",
            point_of(vertex)?.distance(curve.point(at)),
            tolerance_of(vertex),
        )?;
    }
    checked_edge(curve, range, [Some(start.clone()), Some(end.clone())])
}

fn checked_edge(curve: Curve, range: Interval, vertices: [Option<Shape>; 2]) -> Result<Shape> {
    let domain =
        curve.period().map_or(curve.domain(), |period| Interval::new(range.first, range.first + period));
    if range.first < domain.first - precision::PARAMETRIC || range.last > domain.last + precision::PARAMETRIC
    {
        return Err(BuildError::Impossible(
            "the range reaches beyond the curve's domain, or over more than one period",
        ));
    }
    let data = Edge::new([EdgeRepresentation::Curve {
        curve: Handle::new(curve),
        location: Location::IDENTITY,
        range,
    }]);
    bounded_edge(data, vertices)
}

/// An edge with `vertices` at the start and the end of its range.
pub(crate) fn bounded_edge(data: Edge, vertices: [Option<Shape>; 2]) -> Result<Shape> {
    let ends = vertices.into_iter().zip([Orientation::Forward, Orientation::Reversed]);
    with_closed_flag(data.into(), ends.filter_map(|(vertex, end)| Some(vertex?.oriented(end))))
}

/// A new shape whose flag `Closed` says whether it is.
pub(crate) fn with_closed_flag(data: ShapeData, children: impl IntoIterator<Item = Shape>) -> Result<Shape> {
    let shape = Shape::new(data, children)?;
    shape.set_flag(Flag::Closed, brepalgo::is_closed(&shape));
    Ok(shape)
}

/// The straight edge from one vertex to another.
pub fn segment(start: &Shape, end: &Shape) -> Result<Shape> {
    let (from, to) = (point_of(start)?, point_of(end)?);
    expect_size("the length of a segment", from.distance(to))?;
    edge_between(
        Line::new(from, Direction::new(to - from)?)?,
        Interval::new(0.0, from.distance(to)),
        start,
        end,
    )
}

/// The edge along a circle from one vertex through a point to another.
///
/// # Errors
/// The three are on one line.
#[doc(alias = "GC_MakeArcOfCircle")]
pub fn arc(start: &Shape, through: Point3, end: &Shape) -> Result<Shape> {
    let (circle, range) = circle_through([point_of(start)?, through, point_of(end)?])?;
    edge_between(circle, range, start, end)
}

/// The circle through three points, and the range of it that runs from the first through the second to the third.
#[doc(hidden)]
pub fn circle_through([start, through, end]: [Point3; 3]) -> Result<(Circle, Interval)> {
    let (first, second) = (through - start, end - start);
    let normal = first.cross(second);
    let longest_side = first.length().max(second.length()).max(through.distance(end));
    // The length of the normal is twice the area of their triangle.
    if normal.length() <= precision::LINEAR * longest_side {
        return Err(BuildError::Impossible("the three points of an arc are on one line"));
    }
    let to_centre =
        (second * first.dot(first) - first * second.dot(second)).cross(normal) / (2.0 * normal.dot(normal));
    let centre = start + to_centre;
    let frame = Frame3::new(centre, Direction::new(normal)?, Direction::new(-to_centre)?, Handedness::Right)?;
    let [x, y, _] = frame.axes();
    let angle = (end - centre).dot(y).atan2((end - centre).dot(x)).rem_euclid(TAU);
    Ok((Circle::new(frame, to_centre.length())?, Interval::new(0.0, angle)))
}

/// The closed wire of straight edges through `corners`.
#[doc(alias = "BRepBuilderAPI_MakePolygon")]
pub fn polygon(corners: impl IntoIterator<Item = Point3>) -> Result<Shape> {
    let vertices = corners.into_iter().map(vertex).collect::<Result<Vec<_>>>()?;
    if vertices.len() < 3 {
        return Err(BuildError::Impossible("a polygon needs three corners"));
    }
    let sides = vertices.iter().zip(vertices.iter().cycle().skip(1)).map(|(start, end)| segment(start, end));
    with_closed_flag(ShapeData::Wire, sides.collect::<Result<Vec<_>>>()?)
}

/// The wire along `edges`, each of which must touch the one before it.
///
/// An edge is reversed if it runs the wrong way. Where two edges touch without sharing a vertex, the later one is
/// replaced by a copy that does; so too where the last edge comes back to the first.
#[doc(alias = "BRepBuilderAPI_MakeWire")]
pub fn wire(edges: impl IntoIterator<Item = Shape>) -> Result<Shape> {
    let mut edges: Vec<Shape> = edges.into_iter().collect();
    edges.iter().try_for_each(|edge| expect_kind(edge, ShapeKind::Edge))?;
    let gap = |a: &Option<Shape>, b: &Option<Shape>| {
        let points = a.as_ref().and_then(vertex_point).zip(b.as_ref().and_then(vertex_point));
        points.map_or(f64::INFINITY, |(a, b)| a.distance(b))
    };
    let slack = |a: &Option<Shape>, b: &Option<Shape>| a.iter().chain(b).map(tolerance_of).sum::<f64>();
    match &mut edges[..] {
        [] => return Err(BuildError::Impossible("a wire needs an edge")),
        [first, second, ..] => {
            let ([start, end], [a, b]) = (edge_vertices(first), edge_vertices(second));
            let reach = |from| gap(from, &a).min(gap(from, &b));
            if reach(&start) < reach(&end) && reach(&end) > slack(&end, &a) {
                *first = first.reversed();
            }
        }
        _ => {}
    }
    for at in 1..edges.len() {
        let ([_, tip], [start, end]) = (edge_vertices(&edges[at - 1]), edge_vertices(&edges[at]));
        if gap(&tip, &end) < gap(&tip, &start) {
            edges[at] = edges[at].reversed();
        }
        let [start, end] = edge_vertices(&edges[at]);
        expect_near("an edge does not touch the one before it", gap(&tip, &start), slack(&tip, &start))?;
        let [home, _] = edge_vertices(&edges[0]);
        let closes = at + 1 == edges.len() && gap(&end, &home) <= slack(&end, &home);
        edges[at] = with_ends(&edges[at], [tip, if closes { home } else { end }])?;
    }
    with_closed_flag(ShapeData::Wire, edges)
}

/// `edge` if it starts and ends at these vertices, and otherwise a copy that does, with the tolerance that takes.
fn with_ends(edge: &Shape, ends: [Option<Shape>; 2]) -> Result<Shape> {
    let (mut builder, mut changed) = (ShapeBuilder::edit(edge), false);
    for (old, new) in edge_vertices(edge)
        .into_iter()
        .zip(ends)
        .filter_map(|(old, new)| old.zip(new))
        .filter(|(old, new)| !old.is_same(new))
    {
        if let ShapeData::Edge(data) = builder.data_mut() {
            data.tolerance = data.tolerance.max(point_of(&old)?.distance(point_of(&new)?));
        }
        changed |= builder.remove(&old);
        builder.add(new.oriented(old.orientation()))?;
    }
    Ok(if changed { builder.build()? } else { edge.clone() })
}
