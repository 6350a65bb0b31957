//! One pass over a shape: its edges, and then its faces.
//!
//! 1. Each face that is to be meshed is prepared, which tells about how many nodes it needs.
//! 2. Each of their edges takes its points from a neighbouring mesh that is kept, or gets a plan for its division.
//! 3. If the estimates are over the limit on triangles, the pass ends before it has made any.
//! 4. The edges are divided. All the faces of an edge share its points, which makes the mesh watertight.
//! 5. The faces are triangulated, in rounds. The chords of two curves that run close together can cross although the
//!    curves do not. Such a face names the pairs of segments that cross. One of each pair is halved, and the next round
//!    does all the faces of its edge again.
//!
//! The steps that run in parallel collect their results in order, so the mesh does not depend on the number of threads.

use std::collections::{BTreeMap, BTreeSet};

use ahash::AHashMap;
use fileio::{Monitor, Stage};
use rayon::prelude::*;
use topods::{Shape, ShapeKind};

use crate::budget::{Budget, Interruption};
use crate::edge::{EdgePath, Plan, Polyline};
use crate::face::{FaceError, FaceMesh, LAST_ROUND, PreparedFace, Segment, SharedEdge, mesh_face};
use crate::fineness::Targets;
use crate::meshes::ShapeMeshes;
use crate::options::MeshOptions;
use crate::report::{Failure, FailureKind, MeshError};
use crate::reuse;
use crate::topology::Topology;
use crate::update::Update;

/// By Euler's formula, a large triangulation has two triangles for each node.
const TRIANGLES_PER_NODE: f64 = 2.0;

/// Faces differ widely in cost, so a thread takes only this many at a time. Tuned.
const FACES_PER_TASK: usize = 4;

/// What a pass is given.
pub(crate) struct Pass<'a, 'b> {
    pub(crate) topology: &'a Topology<'a>,
    pub(crate) targets: &'b Targets<'a>,
    /// The meshes so far.
    pub(crate) meshes: &'b ShapeMeshes,
    /// The faces to mesh. The others keep what they have.
    pub(crate) faces: &'b BTreeSet<usize>,
    pub(crate) options: &'b MeshOptions,
    pub(crate) monitor: &'b Monitor,
    /// It advances by one for each face.
    pub(crate) stage: Option<&'b Stage<'b>>,
}

pub(crate) struct Outcome<'a> {
    pub(crate) update: Update<'a>,
    pub(crate) failures: Vec<Failure>,
}

/// The state of a pass between its steps.
struct Work<'a> {
    /// The faces that have not failed so far.
    faces: BTreeMap<usize, Box<PreparedFace<'a>>>,
    /// By payload index, the points of each edge that has been divided or has taken those of a kept mesh.
    polylines: Vec<Option<Polyline>>,
    /// Faces, and edges that are on no face.
    failures: BTreeMap<usize, FailureKind>,
}

struct PlannedEdge {
    edge: usize,
    plan: Plan,
}

impl<'a> Pass<'a, '_> {
    /// Meshes the faces, and the edges that are on no face.
    pub(crate) fn run(&self) -> Result<Outcome<'a>, MeshError> {
        let mut work = self.prepare_faces()?;
        let undivided = self.select_edges(&mut work);
        self.check_something_is_bounded(&work)?;
        let planned = self.plan_edges(undivided, &mut work)?;
        let budget = self.budget(&planned, &work)?;
        self.divide_edges(planned, &mut work)?;
        let results = self.triangulate_faces(&mut work, &budget)?;
        self.collect(results, work)
    }

    fn check_cancelled(&self) -> Result<(), MeshError> {
        self.monitor.check().map_err(|_| MeshError::Cancelled)
    }

    fn advance(&self, faces: usize) {
        if let Some(stage) = self.stage
            && !self.faces.is_empty()
        {
            // A cancellation stays in force, and the next check reports it.
            stage.advance(faces as u64).ok();
        }
    }

    fn too_fine(&self) -> MeshError {
        MeshError::TooFine { deflection: self.targets.overall.linear, limit: self.options.max_triangles }
    }

    /// An edge that is one point, or has no curve, has no path.
    fn path(&self, edge: usize) -> Option<EdgePath<'a>> {
        let topology = self.topology;
        if brepalgo::is_degenerate(topology.shape(edge)) {
            return None;
        }
        let uses = topology.uses_of(edge).iter().map(|used| (topology.shape(used.face), &used.edge));
        EdgePath::new(topology.shape(edge), uses)
    }

    fn prepare_faces(&self) -> Result<Work<'a>, MeshError> {
        let prepare = |&face: &usize| {
            self.check_cancelled()?;
            Ok(PreparedFace::new(self.topology.shape(face), self.targets.of(face)).map(Box::new))
        };
        let prepared: Vec<_> = self.faces.par_iter().map(prepare).collect::<Result<_, MeshError>>()?;
        let polylines = vec![None; self.topology.payload_count()];
        let mut work = Work { faces: BTreeMap::new(), polylines, failures: BTreeMap::new() };
        for (&index, result) in self.faces.iter().zip(prepared) {
            match result {
                Ok(face) => {
                    work.faces.insert(index, face);
                }
                Err(kind) => {
                    work.failures.insert(index, kind);
                }
            }
        }
        Ok(work)
    }

    /// Returns the edges that must be divided. One beside a mesh that is kept takes that mesh's points instead.
    fn select_edges(&self, work: &mut Work) -> Vec<usize> {
        let mut undivided = Vec::new();
        for edge in self.topology.of_kind(ShapeKind::Edge) {
            let uses = self.topology.uses_of(edge);
            let is_needed = if uses.is_empty() {
                let deflection = self.targets.of(edge).linear;
                !reuse::keeps_polygon(self.meshes, self.topology.shape(edge), self.options.reuse, deflection)
            } else {
                uses.iter().any(|used| work.faces.contains_key(&used.face))
            };
            if !is_needed {
                continue;
            }
            let Some(path) = self.path(edge) else { continue };
            work.polylines[edge] =
                uses.iter().filter(|used| !self.faces.contains(&used.face)).find_map(|used| {
                    reuse::kept_polyline(self.meshes, &used.edge, self.topology.shape(used.face))
                });
            if !path.is_bounded() {
                self.fail_edge(edge, FailureKind::Unbounded, FailureKind::Unbounded, work);
            } else if work.polylines[edge].is_none() {
                undivided.push(edge);
            }
        }
        undivided
    }

    /// Gives up on `edge`. The failure is its own if it is on no face, and otherwise that of its faces.
    fn fail_edge(&self, edge: usize, if_free: FailureKind, of_faces: FailureKind, work: &mut Work) {
        if self.topology.is_free(edge) {
            work.failures.insert(edge, if_free);
        }
        for used in self.topology.uses_of(edge) {
            if work.faces.remove(&used.face).is_some() {
                work.failures.insert(used.face, of_faces);
            }
        }
    }

    /// Fails for a shape whose faces and free edges are all unbounded.
    fn check_something_is_bounded(&self, work: &Work) -> Result<(), MeshError> {
        let mut parts = self.topology.of_kind(ShapeKind::Face);
        parts.extend(
            self.topology.of_kind(ShapeKind::Edge).into_iter().filter(|&edge| self.topology.is_free(edge)),
        );
        let is_unbounded = |part: &usize| work.failures.get(part) == Some(&FailureKind::Unbounded);
        match parts.first() {
            Some(&first) if parts.iter().all(is_unbounded) => {
                Err(MeshError::Unbounded(self.topology.names(self.topology.shape(first).kind())[&first]))
            }
            _ => Ok(()),
        }
    }

    fn plan_edges(&self, edges: Vec<usize>, work: &mut Work) -> Result<Vec<PlannedEdge>, MeshError> {
        let plan = |&edge: &usize| {
            self.check_cancelled()?;
            Ok(self.path(edge).and_then(|path| path.plan(self.targets.of(edge))))
        };
        let plans: Vec<Option<Plan>> = edges.par_iter().map(plan).collect::<Result<_, MeshError>>()?;
        let mut planned = Vec::with_capacity(edges.len());
        for (edge, plan) in edges.into_iter().zip(plans) {
            match plan {
                Some(plan) => planned.push(PlannedEdge { edge, plan }),
                None => self.fail_edge(edge, FailureKind::TooLong, FailureKind::EdgeTooLong, work),
            }
        }
        Ok(planned)
    }

    /// What the limit on triangles leaves, once the nodes of the edges and of the grids are paid for.
    fn budget(&self, planned: &[PlannedEdge], work: &Work) -> Result<Budget<'_>, MeshError> {
        let on_edges = planned.iter().map(|PlannedEdge { edge, plan }| plan.demand(self.targets.of(*edge)));
        let in_faces = work.faces.values().map(|face| face.demand());
        let spare =
            self.options.max_triangles as f64 / TRIANGLES_PER_NODE - on_edges.chain(in_faces).sum::<f64>();
        if spare < 0.0 || spare.is_nan() {
            return Err(self.too_fine());
        }
        Ok(Budget::new(spare as i64, self.monitor))
    }

    fn divide_edges(&self, planned: Vec<PlannedEdge>, work: &mut Work) -> Result<(), MeshError> {
        let divide = |PlannedEdge { edge, plan }| {
            self.check_cancelled()?;
            Ok((edge, self.path(edge).map(|path| path.polyline(&plan, self.targets.of(edge)))))
        };
        let divided: Vec<_> = planned.into_par_iter().map(divide).collect::<Result<_, MeshError>>()?;
        for (edge, polyline) in divided {
            work.polylines[edge] = polyline;
        }
        Ok(())
    }

    /// The result of the last round in which each face took part.
    fn triangulate_faces(
        &self,
        work: &mut Work,
        budget: &Budget,
    ) -> Result<BTreeMap<usize, Result<FaceMesh, FaceError>>, MeshError> {
        self.advance(self.faces.len() - work.faces.len());
        let mut results = BTreeMap::new();
        let mut pending: Vec<usize> = work.faces.keys().copied().collect();
        for round in 0..=LAST_ROUND {
            let triangulate = |&face: &usize| {
                let result =
                    mesh_face(&work.faces[&face], |edge| self.shared_edge(edge, face, work), round, budget);
                if round == 0 {
                    self.advance(1);
                }
                result
            };
            let new_results: Vec<_> =
                pending.par_iter().with_max_len(FACES_PER_TASK).map(triangulate).collect();
            self.check_cancelled()?;
            let mut crossings = Vec::new();
            for (&face, result) in pending.iter().zip(new_results) {
                if let Err(FaceError::NeedsFinerEdges(pairs)) = &result {
                    crossings.extend_from_slice(pairs);
                }
                results.insert(face, result);
            }
            pending = self.halve_segments(&crossings, work);
        }
        Ok(results)
    }

    fn shared_edge<'w>(&self, edge: &Shape, face: usize, work: &'w Work) -> SharedEdge<'w> {
        let index = self.topology.index_of(edge);
        SharedEdge {
            index,
            polyline: work.polylines[index].as_ref(),
            neighbour: self.topology.face_across(index, face),
        }
    }

    /// Halves one segment of each pair, and returns the faces whose outlines that changes.
    fn halve_segments(&self, crossings: &[[Segment; 2]], work: &mut Work) -> Vec<usize> {
        let sag = |segment: Segment| match (self.path(segment.edge), &work.polylines[segment.edge]) {
            (Some(path), Some(polyline)) => path.sag(polyline, segment.index),
            _ => 0.0,
        };
        let mut segments_by_edge = BTreeMap::<usize, BTreeSet<usize>>::new();
        for &[a, b] in crossings {
            // Halving both would keep two tangent circles crossing for ever.
            let coarser = if a == b || sag(a) >= sag(b) { a } else { b };
            segments_by_edge.entry(coarser.edge).or_default().insert(coarser.index);
        }
        let mut affected = BTreeSet::new();
        for (edge, segments) in segments_by_edge {
            if let (Some(path), Some(polyline)) = (self.path(edge), &mut work.polylines[edge]) {
                path.halve(polyline, &segments);
            }
            affected.extend(self.topology.uses_of(edge).iter().map(|used| used.face));
        }
        affected.into_iter().filter(|face| work.faces.contains_key(face)).collect()
    }

    fn collect(
        &self,
        results: BTreeMap<usize, Result<FaceMesh, FaceError>>,
        work: Work,
    ) -> Result<Outcome<'a>, MeshError> {
        let Work { faces, polylines, mut failures } = work;
        // Freed first, so that the update can have their memory.
        drop(faces);
        let mut update = Update::new(self.topology, self.faces);
        for (edge, polyline) in polylines.into_iter().enumerate() {
            if let Some(polyline) = polyline
                && self.topology.is_free(edge)
            {
                update.add_free_edge(edge, polyline, self.targets.of(edge).linear);
            }
        }
        for (face, result) in results {
            match result {
                Ok(mesh) => update.add_face(face, mesh),
                Err(FaceError::Failed(kind)) => {
                    failures.insert(face, kind);
                }
                Err(FaceError::Interrupted(Interruption::OverBudget)) => return Err(self.too_fine()),
                Err(FaceError::Interrupted(Interruption::Cancelled)) => return Err(MeshError::Cancelled),
                Err(FaceError::NeedsFinerEdges(_)) => unreachable!("the last round asks for nothing"),
            }
        }
        Ok(Outcome { update, failures: self.name_failures(failures) })
    }

    fn name_failures(&self, failures: BTreeMap<usize, FailureKind>) -> Vec<Failure> {
        // Naming walks every placement, so it is done only for a kind of shape that has a failure.
        let kinds: BTreeSet<ShapeKind> =
            failures.keys().map(|&index| self.topology.shape(index).kind()).collect();
        let names: AHashMap<_, _> = kinds.into_iter().flat_map(|kind| self.topology.names(kind)).collect();
        failures.into_iter().map(|(index, kind)| Failure::new(names[&index], kind)).collect()
    }
}
