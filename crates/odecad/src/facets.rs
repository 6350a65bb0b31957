//! The triangles of a mesh in an R-tree, for finding those on a ray or near a point.

use std::collections::BTreeMap;

use gp::{Direction, Direction3, Interval, Point, Point3, Vector3};
use rstar::{AABB, PointDistance, RTree, RTreeObject, SelectionFunction};

use crate::mesh::Mesh;

/// A ray may pass outside a triangle by this share of the triangle's size, so that rounding never lets it slip between
/// two neighbours.
const SLACK: f64 = 1e-9;

/// A face is looked for within this many deflections of its facets. The mesher samples the deflection, so in places
/// the true one is somewhat larger.
const REACH: f64 = 2.0;

type Box3 = AABB<[f64; 3]>;

pub(crate) struct Facets {
    tree: RTree<Facet>,
    /// How far a triangle may be from its face.
    pub(crate) deflection: f64,
}

/// A triangle that has an area.
pub(crate) struct Facet {
    corners: [Point3; 3],
    pub(crate) normal: Direction3,
    /// The index of its face.
    pub(crate) face: u32,
}

/// A ray passes through a facet, or near it.
pub(crate) struct Passage<'a> {
    pub(crate) facet: &'a Facet,
    /// How far along the ray it comes nearest. Just behind the origin, that is negative.
    pub(crate) distance: f64,
    /// Whether it passes through.
    pub(crate) pierces: bool,
    /// The distances along the ray at which it is beside the facet's part of the face.
    pub(crate) stretch: Interval,
}

impl Facets {
    pub(crate) fn new(mesh: &Mesh) -> Self {
        let facet = |(nodes, &face): (&[u32; 3], &u32)| {
            let corners @ [a, b, c] = nodes.map(|node| Point(mesh.positions[node as usize]));
            Some(Facet { corners, normal: Direction::new((b - a).cross(c - a)).ok()?, face })
        };
        let facets = mesh.triangles.iter().zip(&mesh.faces).filter_map(facet).collect();
        Self { tree: RTree::bulk_load(facets), deflection: mesh.report.deflection }
    }

    /// The facets whose faces a ray may meet, by how early that could be. `direction` has the length 1.
    pub(crate) fn near_ray(&self, origin: Point3, direction: Vector3) -> Vec<Passage<'_>> {
        let ray = Ray { origin, direction, radius: REACH * self.deflection };
        let mut passages = Vec::from_iter(
            self.tree.locate_with_selection_function(ray).filter_map(|facet| facet.passage(ray)),
        );
        passages.sort_by(|a, b| {
            a.stretch.first.total_cmp(&b.stretch.first).then(a.facet.face.cmp(&b.facet.face))
        });
        passages
    }

    /// The nearest facet of each face that may be the nearest to `point`, in the order of the faces.
    pub(crate) fn nearest_of_each_close_face(&self, point: Point3) -> Vec<&Facet> {
        let mut by_face = BTreeMap::new();
        let mut least = None;
        for (facet, squared) in self.tree.nearest_neighbor_iter_with_distance_2(&point.0) {
            // One face may be nearer than its mesh by the deflection, and another further by as much.
            if squared.sqrt() > *least.get_or_insert(squared.sqrt()) + 2.0 * self.deflection {
                break;
            }
            by_face.entry(facet.face).or_insert(facet);
        }
        by_face.into_values().collect()
    }
}

impl Facet {
    fn sides(&self) -> [[Point3; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }

    /// Whether a point of the facet's plane is to the left of all its sides.
    fn contains(&self, point: Point3) -> bool {
        self.sides().iter().all(|&[start, end]| {
            (end - start).cross(point - start).dot(*self.normal) >= -SLACK * (end - start).length_squared()
        })
    }

    fn passage(&self, Ray { origin, direction, radius }: Ray) -> Option<Passage<'_>> {
        let along = |point: Point3| (point - origin).dot(direction);
        let [a, b, c] = self.corners.map(along);
        let stretch = Interval::new(a.min(b).min(c) - radius, a.max(b).max(c) + radius);
        let distance = (self.corners[0] - origin).dot(*self.normal) / direction.dot(*self.normal);
        if distance.is_finite() && self.contains(origin + direction * distance) {
            return Some(Passage { facet: self, distance, pierces: true, stretch });
        }
        // Seen along the ray, the ray is a point outside a triangle, and so it is nearest to one of the sides.
        let across = |point: Point3| point - origin - direction * along(point);
        let on_sides = self.sides().map(|[start, end]| {
            let side = across(end) - across(start);
            let fraction = -across(start).dot(side) / side.length_squared();
            start + (end - start) * if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) }
        });
        let nearest =
            on_sides.into_iter().min_by(|&a, &b| across(a).length().total_cmp(&across(b).length()))?;
        let passage = Passage { facet: self, distance: along(nearest), pierces: false, stretch };
        (across(nearest).length() <= radius).then_some(passage)
    }

    pub(crate) fn nearest_point(&self, point: Point3) -> Point3 {
        let foot = point + *self.normal * (self.corners[0] - point).dot(*self.normal);
        if self.contains(foot) {
            return foot;
        }
        let on_sides = self.sides().map(|[start, end]| {
            let side = end - start;
            start + side * ((point - start).dot(side) / side.length_squared()).clamp(0.0, 1.0)
        });
        on_sides.into_iter().min_by(|a, b| a.distance(point).total_cmp(&b.distance(point))).unwrap_or(foot)
    }
}

impl RTreeObject for Facet {
    type Envelope = Box3;

    fn envelope(&self) -> Box3 {
        let bounds = gp::BoundingBox::from_iter(self.corners);
        AABB::from_corners(bounds.min.0, bounds.max.0)
    }
}

impl PointDistance for Facet {
    fn distance_2(&self, &point: &[f64; 3]) -> f64 {
        (self.nearest_point(Point(point)) - Point(point)).length_squared()
    }
}

#[derive(Clone, Copy)]
struct Ray {
    origin: Point3,
    direction: Vector3,
    /// How far from it a facet may be.
    radius: f64,
}

impl SelectionFunction<Facet> for Ray {
    /// A ray meets a box if the stretches over which it is between each two opposite sides overlap.
    fn should_unpack_parent(&self, bounds: &Box3) -> bool {
        let (mut enters, mut leaves) = (0.0, f64::INFINITY);
        for axis in 0..3 {
            let low = bounds.lower()[axis] - self.radius - self.origin[axis];
            let high = bounds.upper()[axis] + self.radius - self.origin[axis];
            let speed = self.direction[axis];
            if speed != 0.0 {
                enters = (low / speed).min(high / speed).max(enters);
                leaves = (low / speed).max(high / speed).min(leaves);
            } else if low > 0.0 || high < 0.0 {
                return false;
            }
        }
        enters <= leaves
    }
}
