//! Whether the mesh of a closed solid is closed too.
//!
//! A mesh is closed if each side of a triangle is cancelled by a side that runs the other way between the same two
//! points. Nearly every mesh is, so a first check only adds up a number for each side that changes its sign with the
//! side's direction, and needs no table. If the sum is not zero, the sides that are left over are collected, and their
//! ends are welded: faces with different locations reach a common point only up to rounding.

use ahash::{AHashMap, AHashSet};
use gp::{BoundingBox, Point, Point3};
use rayon::prelude::*;
use topods::{Orientation, Shape, ShapeKind};
use toptools::Element;

use crate::meshes::ShapeMeshes;
use crate::side_sum::{SideSum, point_key};

/// Points are welded within this share of the solid's size. Single precision cannot tell them apart.
const WELD_SHARE: f64 = 1e-7;

/// They are also welded within this share of their distance from the origin, which is a few roundings of a double.
const ROUNDING_SHARE: f64 = 4.0 * f64::EPSILON;

/// The mesh of one face, where it stands in its solid.
struct PlacedMesh {
    nodes: Vec<Point3>,
    /// Anticlockwise from outside.
    triangles: Vec<[u32; 3]>,
}

impl PlacedMesh {
    fn of(face: &Shape, meshes: &ShapeMeshes) -> Option<Self> {
        let mesh = meshes.face(face)?.view();
        let placement = face.location().transform();
        let is_flipped = match face.orientation() {
            Orientation::Forward => placement.is_mirror(),
            Orientation::Reversed => !placement.is_mirror(),
            Orientation::Internal | Orientation::External => return None,
        };
        Some(Self {
            nodes: mesh.nodes.iter().map(|&node| placement.apply(node)).collect(),
            triangles: mesh
                .triangles
                .iter()
                .map(|[a, b, c]| if is_flipped { [a, c, b] } else { [a, b, c] })
                .collect(),
        })
    }
}

/// The first placement of each solid in `root` whose shells are closed, and whose mesh is not.
pub(crate) fn leaking_solids(root: &Shape, meshes: &ShapeMeshes) -> Vec<Element> {
    let solids = toptools::sub_shapes(root, ShapeKind::Solid);
    let mut seen = AHashSet::new();
    let firsts: Vec<_> =
        solids.iter().enumerate().filter(|(_, solid)| seen.insert(solid.payload_id())).collect();
    let leaking = firsts.into_par_iter().filter(|(_, solid)| leaks(solid, meshes));
    leaking.map(|(index, _)| Element { kind: ShapeKind::Solid, index }).collect()
}

fn leaks(solid: &Shape, meshes: &ShapeMeshes) -> bool {
    let solid = solid.used_at(Default::default(), Orientation::Forward);
    let placed = || solid.explore(ShapeKind::Face).filter_map(|face| PlacedMesh::of(&face, meshes));
    let sides = SideSum::new();
    let sums = placed().map(|mesh| sides.of_triangles(&mesh.nodes, mesh.triangles.into_iter()));
    sums.fold(0, u64::wrapping_add) != 0
        && solid.explore(ShapeKind::Shell).all(|shell| brepalgo::is_closed(&shell))
        && has_open_sides(placed())
}

/// How many more sides run from the lesser end to the greater than back, for each pair of ends that has a surplus.
struct Surplus<End>(AHashMap<[End; 2], i64>);

impl<End: Copy + Ord + std::hash::Hash> Surplus<End> {
    fn add(&mut self, from: End, to: End, count: i64) {
        if from == to {
            return;
        }
        let (ends, count) = if from < to { ([from, to], count) } else { ([to, from], -count) };
        let surplus = self.0.entry(ends).or_default();
        *surplus += count;
        if *surplus == 0 {
            self.0.remove(&ends);
        }
    }
}

fn has_open_sides(meshes: impl Iterator<Item = PlacedMesh>) -> bool {
    let mut exact = Surplus(AHashMap::new());
    let mut bounds = BoundingBox::EMPTY;
    for mesh in meshes {
        for &node in &mesh.nodes {
            bounds.add(node);
        }
        for corners in mesh.triangles {
            let [a, b, c] = corners.map(|node| point_key(mesh.nodes[node as usize]));
            for (from, to) in [(a, b), (b, c), (c, a)] {
                exact.add(from, to, 1);
            }
        }
    }
    let reach = bounds.min.distance(Point::ORIGIN) + bounds.diagonal();
    let mut welder = Welder::new(WELD_SHARE * bounds.diagonal() + ROUNDING_SHARE * reach, bounds.min);
    let mut left_over = Vec::from_iter(exact.0);
    // What is welded to what depends on the order.
    left_over.sort_unstable();
    let mut welded = Surplus(AHashMap::new());
    for (ends, count) in left_over {
        let [from, to] = ends.map(|bits| welder.weld(Point(bits.map(f64::from_bits))));
        welded.add(from, to, count);
    }
    !welded.0.is_empty()
}

/// Takes points in neighbouring cells of a fine grid for one point.
struct Welder {
    cell_size: f64,
    corner: Point3,
    occupied: AHashSet<[i64; 3]>,
}

impl Welder {
    fn new(cell_size: f64, corner: Point3) -> Self {
        Self { cell_size, corner, occupied: AHashSet::new() }
    }

    /// The cell that stands for `point`.
    fn weld(&mut self, point: Point3) -> [i64; 3] {
        let own = (point - self.corner).0.map(|offset| (offset / self.cell_size) as i64);
        let around = |axis: usize| [0, -1, 1].map(|step| own[axis].saturating_add(step));
        for x in around(0) {
            for y in around(1) {
                for z in around(2) {
                    if self.occupied.contains(&[x, y, z]) {
                        return [x, y, z];
                    }
                }
            }
        }
        self.occupied.insert(own);
        own
    }
}
