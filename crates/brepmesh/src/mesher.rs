//! Meshing a whole shape.
//!
//! A first [pass](crate::pass) meshes every face whose stored mesh is not [kept](crate::reuse). Under the default
//! deflection, further passes redo the solids that are [far off in volume](crate::volume). Last, each closed solid's
//! mesh is [checked for leaks](crate::closure).

use std::collections::{BTreeMap, BTreeSet};

use fileio::Monitor;
use rayon::prelude::*;
use topods::{Shape, ShapeKind};

use crate::fineness::Targets;
use crate::meshes::ShapeMeshes;
use crate::options::{MeshOptions, Reuse};
use crate::pass::{Outcome, Pass};
use crate::report::{MeshError, MeshReport};
use crate::topology::Topology;
use crate::volume::VolumeControl;
use crate::{closure, reuse, store};

/// The most times that a solid that is off in volume is meshed again. The first time shows whether the error falls at
/// all, and the second can then go further.
const VOLUME_PASSES: usize = 2;

/// A copy of `shape` in which each face has a triangulation with UVs and normals, and each edge a polygon on those.
/// An edge that is on no face gets a polygon in space.
///
/// Faces run in parallel, and a shared one is meshed once. Where a mesh is kept, its neighbours are fitted to the
/// polygons that it has on their edges, if those have parameters. A face that cannot be meshed, such as an unbounded
/// one, is left with no mesh, and the report names it. A new mesh is within the deflection of the surfaces, apart from
/// the gaps that the shape's tolerances allow. It does not depend on the number of threads.
///
/// # Errors
/// If an option is out of range, if the mesh would have too many triangles, or if all of the shape is unbounded.
#[doc(alias = "BRepMesh_IncrementalMesh")]
pub fn mesh(shape: &Shape, options: &MeshOptions) -> Result<(Shape, MeshReport), MeshError> {
    mesh_monitored(shape, options, &Monitor::default())
}

/// [`mesh`], with progress and cancellation.
///
/// The stage is called `"meshing"`, and counts each face that needs a mesh once, when it is first done.
///
/// # Errors
/// As for [`mesh`], and [`MeshError::Cancelled`], which comes soon even in the middle of a large face.
pub fn mesh_monitored(
    shape: &Shape,
    options: &MeshOptions,
    monitor: &Monitor,
) -> Result<(Shape, MeshReport), MeshError> {
    let (meshes, report) = triangulate(shape, options, monitor)?;
    Ok((store::store(shape, &meshes), report))
}

/// The meshes that [`mesh_monitored`] would store, without the copy of the shape.
///
/// ```
/// use topods::ShapeKind;
///
/// let block = brepprim::cuboid(&gp::Frame3::WORLD, [1.0, 2.0, 3.0])?;
/// let (meshes, report) = brepmesh::triangulate(&block, &Default::default(), &Default::default())?;
/// assert!(report.failures.is_empty());
/// for face in block.explore(ShapeKind::Face) {
///     assert_eq!(meshes.face(&face).ok_or("no mesh")?.view().triangles.len(), 2);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`mesh_monitored`].
pub fn triangulate(
    shape: &Shape,
    options: &MeshOptions,
    monitor: &Monitor,
) -> Result<(ShapeMeshes, MeshReport), MeshError> {
    let check_cancelled = || monitor.check().map_err(|_| MeshError::Cancelled);
    check_cancelled()?;
    let fineness = options.fineness(shape)?;
    let topology = &Topology::new(shape);
    let mut targets = Targets::new(topology, fineness);
    let mut meshes = ShapeMeshes::new(shape);

    let needs_mesh =
        |&face: &usize| !reuse::keeps_mesh(topology.shape(face), options.reuse, targets.of(face).linear);
    let faces: BTreeSet<usize> =
        topology.of_kind(ShapeKind::Face).into_par_iter().filter(needs_mesh).collect();
    let stage = monitor.stage("meshing", faces.len() as u64);
    let first = Pass {
        topology,
        targets: &targets,
        meshes: &meshes,
        faces: &faces,
        options,
        monitor,
        stage: Some(&stage),
    };
    let Outcome { update, mut failures } = first.run()?;
    let mut triangle_counts: BTreeMap<usize, usize> = update.triangle_counts().collect();
    update.apply_to(&mut meshes);

    if options.deflection.is_none() {
        // A pass consults `options.reuse` only for free edges. This keeps the polygons that they have by now.
        let options = &MeshOptions { reuse: Reuse::All, ..*options };
        let mut control = VolumeControl::new(topology);
        for _ in 0..VOLUME_PASSES {
            let faces = control.tighten(&mut targets, &meshes, &triangle_counts);
            if faces.is_empty() {
                break;
            }
            let pass = Pass {
                topology,
                targets: &targets,
                meshes: &meshes,
                faces: &faces,
                options,
                monitor,
                stage: None,
            };
            match pass.run() {
                // An edge that is on no face and cannot be meshed fails in every pass.
                Ok(finer) if finer.failures.iter().all(|failure| failures.contains(failure)) => {
                    triangle_counts.extend(finer.update.triangle_counts());
                    finer.update.apply_to(&mut meshes);
                }
                // The last mesh is within the deflection, so it stays if a finer one cannot be had.
                _ => break,
            }
        }
    }

    // A finer pass that was cancelled ends the loop like any other that fails.
    check_cancelled()?;
    failures.sort_by_key(|failure| failure.element);
    let report = MeshReport {
        deflection: fineness.linear,
        faces: triangle_counts.len(),
        triangles: triangle_counts.values().sum(),
        failures,
        leaking_solids: closure::leaking_solids(shape, &meshes),
    };
    Ok((meshes, report))
}
