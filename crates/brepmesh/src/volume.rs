//! Making the mesh of a solid finer, with the aim that its volume is right to 1%.
//!
//! The default deflection comes from the size of the whole shape, so it can be coarse for a thin or small solid. The
//! volume between a mesh and its surfaces is estimated without evaluating any surface: the normals at the two ends of
//! a triangle's side tell how far the surface bulges over its middle. That volume is proportional to the deflection,
//! so the deflection of such a solid is divided by the ratio of its error to the error that is wanted.
//!
//! The volume of a damaged solid never settles, so its triangles are rationed until the error is seen to fall.
//! The passes are limited too, and a solid that is still off after the last one is not reported.

use std::collections::{BTreeMap, BTreeSet};

use gp::{Point3, Vector, Vector3};
use rayon::prelude::*;
use topods::{Orientation, Shape, ShapeKind};

use crate::fineness::Targets;
use crate::meshes::ShapeMeshes;
use crate::topology::Topology;

/// The estimated error above which a solid is meshed again: the promised 1%, less a margin for the estimate. Tuned.
const MAX_ERROR: f64 = 0.0075;

/// The error that the new mesh aims at. It is well under [`MAX_ERROR`], so that one more pass is usually enough. Tuned.
const TARGET_ERROR: f64 = 0.004;

/// The ration of triangles of one solid, and what each of its faces adds to that. Both are tuned.
const RATION_PER_SOLID: usize = 400_000;
const RATION_PER_FACE: usize = 4000;

/// The most by which one pass divides the deflection. Tuned.
const MAX_DIVISOR: f64 = 32.0;

/// The first attempt may divide the deflection by this even over the ration, to see whether the error falls. Tuned.
const TRIAL_DIVISOR: f64 = 4.0;

/// If the ration allows no more than this, another pass is not worth its time. Tuned.
const MIN_DIVISOR: f64 = 1.5;

/// The error is settling if a pass has divided it by more than this. Tuned.
const SETTLING_RATIO: f64 = 2.0;

pub(crate) struct VolumeControl<'a> {
    topology: &'a Topology<'a>,
    /// The error that each solid had when it was last made finer.
    last_errors: BTreeMap<usize, f64>,
}

/// A solid that is to be meshed again.
struct CoarseSolid {
    solid: usize,
    error: f64,
    faces: Vec<usize>,
    edges: Vec<usize>,
    /// By how many times it is to be finer than it is.
    divisor: f64,
}

impl<'a> VolumeControl<'a> {
    pub(crate) fn new(topology: &'a Topology<'a>) -> Self {
        Self { topology, last_errors: BTreeMap::new() }
    }

    /// Makes the `targets` finer for each solid that is far off in volume, and returns the faces to mesh again.
    ///
    /// `triangle_counts` has the faces that got a new mesh. One that kept its stored mesh is left alone.
    pub(crate) fn tighten(
        &mut self,
        targets: &mut Targets,
        meshes: &ShapeMeshes,
        triangle_counts: &BTreeMap<usize, usize>,
    ) -> BTreeSet<usize> {
        let solids = self.topology.of_kind(ShapeKind::Solid).into_par_iter();
        let coarse_solids: Vec<_> =
            solids.filter_map(|solid| self.judge(solid, meshes, triangle_counts)).collect();
        let before = targets.divisors.clone();
        let mut faces = BTreeSet::new();
        for coarse in coarse_solids {
            self.last_errors.insert(coarse.solid, coarse.error);
            for &payload in coarse.faces.iter().chain(&coarse.edges) {
                targets.divisors[payload] = targets.divisors[payload].max(before[payload] * coarse.divisor);
            }
            faces.extend(coarse.faces);
        }
        faces
    }

    fn judge(
        &self,
        solid: usize,
        meshes: &ShapeMeshes,
        triangle_counts: &BTreeMap<usize, usize>,
    ) -> Option<CoarseSolid> {
        let shape = self.topology.shape(solid);
        let indices = |kind| shape.explore(kind).map(|part| self.topology.index_of(&part));
        let faces: Vec<usize> =
            indices(ShapeKind::Face).filter(|face| triangle_counts.contains_key(face)).collect();
        if faces.is_empty() {
            return None;
        }
        let error = volume_error(shape, meshes)?;
        if error <= MAX_ERROR || !shape.explore(ShapeKind::Shell).all(|shell| brepalgo::is_closed(&shell)) {
            return None;
        }
        // The number of triangles grows at most in proportion to the divisor.
        let triangles: usize = faces.iter().map(|face| triangle_counts[face]).sum();
        let affordable = (RATION_PER_SOLID + RATION_PER_FACE * faces.len()) as f64 / triangles as f64;
        let limit = match self.last_errors.get(&solid) {
            None => affordable.clamp(TRIAL_DIVISOR, MAX_DIVISOR),
            Some(&last_error) if error < last_error / SETTLING_RATIO => MAX_DIVISOR,
            Some(_) => affordable.min(MAX_DIVISOR),
        };
        if limit <= MIN_DIVISOR {
            return None;
        }
        let edges = indices(ShapeKind::Edge).collect();
        Some(CoarseSolid { solid, error, faces, edges, divisor: (error / TARGET_ERROR).min(limit) })
    }
}

#[derive(Clone, Copy)]
struct Corner {
    /// From the common apex of the tetrahedra.
    position: Vector3,
    normal: Vector3,
}

/// How far the surface is above the middle of a side. An arc over a chord of length l that turns by θ rises by lθ/8.
fn bulge(from: Corner, to: Corner) -> f64 {
    (to.position - from.position).dot(to.normal - from.normal) / 8.0
}

/// The share of the volume of `solid` that lies between its mesh and its surfaces.
///
/// `None` if a face has no mesh, or a mesh with no normals, as a kept one may be.
fn volume_error(solid: &Shape, meshes: &ShapeMeshes) -> Option<f64> {
    let mut enclosed = 0.0;
    let mut missing = 0.0;
    // Each triangle spans a tetrahedron with this point. One on the solid loses the fewest digits.
    let mut apex: Option<Point3> = None;
    for face in solid.explore(ShapeKind::Face) {
        let mesh = meshes.face(&face)?.view();
        let placement = face.location().transform();
        let first_node = placement.apply(*mesh.nodes.first()?);
        let local_apex = placement.inverse().apply(*apex.get_or_insert(first_node));
        let weight = match face.orientation() {
            Orientation::Forward => placement.stretch().powi(3),
            Orientation::Reversed => -placement.stretch().powi(3),
            Orientation::Internal | Orientation::External => continue,
        };
        let normals = mesh.normals?;
        for triangle in mesh.triangles.iter() {
            let [a, b, c] = triangle.map(|node| Corner {
                position: mesh.nodes[node as usize] - local_apex,
                normal: Vector(normals[node as usize].map(f64::from)),
            });
            let double_area = (b.position - a.position).cross(c.position - a.position);
            // A quadratic's mean over a triangle is that of its values in the middles of the sides.
            let mean_bulge = (bulge(a, b) + bulge(b, c) + bulge(c, a)) / 3.0;
            enclosed += weight * double_area.dot(a.position) / 6.0;
            missing += weight * mean_bulge * double_area.length() / 2.0;
        }
    }
    let error = (missing / (enclosed + missing)).abs();
    error.is_finite().then_some(error)
}
