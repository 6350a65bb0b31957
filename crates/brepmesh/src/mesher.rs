//! Meshing a whole shape.

use std::collections::BTreeMap;

use topods::Shape;

use crate::job::{Job, Pass};
use crate::{MeshError, MeshOptions, MeshReport, Reuse};

/// A copy of `shape` in which each face has a triangulation with UVs and normals, and each edge a polygon on those.
/// An edge that is on no face gets a polygon in space.
///
/// Faces run in parallel, and a shared one is meshed once. Where a mesh is kept, its neighbours are fitted to it. A
/// face that cannot be meshed, such as an unbounded one, is left with no mesh, and the report names it. The mesh is
/// within the deflection of the surfaces, apart from the gaps that the shape's tolerances allow. It does not depend on
/// the number of threads.
#[doc(alias = "BRepMesh_IncrementalMesh")]
pub fn mesh(shape: &Shape, options: &MeshOptions) -> Result<(Shape, MeshReport), MeshError> {
    let fineness = options.fineness(shape)?;
    let job = Job::new(shape, fineness);
    let mut pass = job.run(&job.open_faces(options.reuse), options)?;
    let (mut extra, mut shares) = (job.extra, BTreeMap::new());
    for _ in (0..2).filter(|_| options.deflection.is_none()) {
        let (last, options) = (pass.shape.clone(), MeshOptions { reuse: Reuse::All, ..*options });
        let mut job = Job::new(&last, fineness);
        job.extra = extra;
        let open = job.tighten(&pass.triangles, &mut shares);
        // The last mesh is within the deflection, so it stays if a finer one cannot be had.
        let Some(finer) = open
            .first()
            .and_then(|_| job.run(&open, &options).ok())
            .filter(|finer| adds_no_failure(finer, &pass))
        else {
            break;
        };
        (pass.shape, extra) = (finer.shape, job.extra);
        pass.triangles.extend(finer.triangles);
    }
    pass.failures.sort_by_key(|it| it.element);
    let (faces, triangles) = (pass.triangles.len(), pass.triangles.values().sum());
    let leaking_solids = crate::closure::leaking_solids(&pass.shape);
    let report =
        MeshReport { deflection: fineness.linear, faces, triangles, failures: pass.failures, leaking_solids };
    Ok((pass.shape, report))
}

/// An edge that is on no face and cannot be meshed fails in every pass.
fn adds_no_failure(finer: &Pass, before: &Pass) -> bool {
    finer.failures.iter().all(|failure| before.failures.contains(failure))
}
