//! One pass over a shape: its edges, and then its faces.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicI64;

use ahash::AHashMap;
use brepalgo::{Boundary, FaceSurface, MeasureError};
use rayon::iter::Either;
use rayon::prelude::*;
use topods::{Orientation, PayloadId, Shape, ShapeKind};
use toptools::{Element, Meshes, ShapeSet};

use crate::divide::TANGLED;
use crate::edge::{EdgePath, Polyline, extent, overshoots};
use crate::face::{Border, Face, FaceMesh, Fault, Grid, Segment};
use crate::options::Fineness;
use crate::store::Store;
use crate::{Failure, MeshError, MeshOptions, Reuse, stored};

/// How often the edges of a face whose outline crosses itself are refined.
pub(crate) const ROUNDS: u32 = 12;

const UNBOUNDED: &str = "it is unbounded";

pub(crate) struct Pass {
    /// Its payloads have the same numbers as before.
    pub(crate) shape: Shape,
    /// How many each face got.
    pub(crate) triangles: BTreeMap<usize, usize>,
    pub(crate) failures: Vec<Failure>,
}

/// The payloads of a shape, by their numbers in its [`ShapeSet`].
pub(crate) struct Job<'a> {
    root: &'a Shape,
    set: ShapeSet<'a>,
    /// Each face and edge, in place and forward.
    bare: Vec<Option<Shape>>,
    numbers: AHashMap<PayloadId, usize>,
    /// For each edge, its faces, and the edge as each uses it.
    uses: Vec<Vec<(usize, Shape)>>,
    /// The largest factor by which each is scaled anywhere.
    stretches: Vec<f64>,
    fineness: Fineness,
    /// By how many times each is to be finer than that.
    pub(crate) extra: Vec<f64>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(root: &'a Shape, fineness: Fineness) -> Self {
        let set = ShapeSet::new(Some(root), Meshes::Skip);
        let shapes = set.shapes();
        let stretch = |shape: &Shape| {
            if shape.location().is_identity() { 1.0 } else { shape.location().transform().stretch() }
        };
        let mut stretches = vec![0.0; shapes.len()];
        stretches[shapes.len() - 1] = stretch(root);
        for at in (0..shapes.len()).rev().filter(|&at| shapes[at].kind() < ShapeKind::Edge) {
            for (child, used) in set.children(at).zip(shapes[at].stored_children()) {
                stretches[child] = f64::max(stretches[child], stretches[at] * stretch(used));
            }
        }
        let is_meshed = |shape: &Shape| matches!(shape.kind(), ShapeKind::Face | ShapeKind::Edge);
        let bare = Vec::from_iter(
            shapes
                .iter()
                .map(|it| is_meshed(it).then(|| it.used_at(Default::default(), Orientation::Forward))),
        );
        let numbers = AHashMap::from_iter(
            bare.iter().enumerate().filter_map(|(at, it)| Some((it.as_ref()?.payload_id(), at))),
        );
        let mut uses = vec![Vec::new(); shapes.len()];
        for (at, face) in bare
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.as_ref().filter(|it| it.kind() == ShapeKind::Face)?)))
        {
            face.explore(ShapeKind::Edge).for_each(|edge| uses[numbers[&edge.payload_id()]].push((at, edge)));
        }
        Self { extra: vec![1.0; bare.len()], root, set, bare, numbers, uses, stretches, fineness }
    }

    fn shape(&self, at: usize) -> &Shape {
        self.bare[at].as_ref().unwrap_or(self.set.shapes()[at])
    }

    fn of_kind(&self, kind: ShapeKind) -> Vec<usize> {
        (0..self.bare.len()).filter(|&at| self.shape(at).kind() == kind).collect()
    }

    fn fineness(&self, at: usize) -> Fineness {
        // A rigid placement stretches by 1 only up to rounding.
        let stretch = if (self.stretches[at] - 1.0).abs() < 1e-9 { 1.0 } else { self.stretches[at] };
        Fineness {
            linear: self.fineness.linear / (stretch * self.extra[at]),
            angle: self.fineness.angle / self.extra[at].sqrt(),
        }
    }

    /// The faces whose meshes, if they have any, are not to be kept.
    pub(crate) fn open_faces(&self, reuse: Reuse) -> BTreeSet<usize> {
        self.of_kind(ShapeKind::Face).into_par_iter().filter(|&face| !self.is_kept(face, reuse)).collect()
    }

    /// Asks for finer meshes in each solid that is far off in volume, and returns their faces. Only faces that were
    /// `meshed` count, which gives the number of their triangles. `shares` keeps how far off each such solid was.
    pub(crate) fn tighten(
        &mut self,
        meshed: &BTreeMap<usize, usize>,
        shares: &mut BTreeMap<usize, f64>,
    ) -> BTreeSet<usize> {
        let number = |shape: Shape| self.numbers[&shape.payload_id()];
        let lacking = self.of_kind(ShapeKind::Solid).into_par_iter().filter_map(|at| {
            let faces = Vec::from_iter(
                self.shape(at).explore(ShapeKind::Face).map(number).filter(|it| meshed.contains_key(it)),
            );
            let share = faces
                .first()
                .and_then(|_| crate::volume::missing_share(self.shape(at)))
                .filter(|&share| share > 0.0075)?;
            let edges = Vec::from_iter(self.shape(at).explore(ShapeKind::Edge).map(number));
            // The volume of a damaged solid never settles, so triangles are rationed until it is seen to.
            let triangles: usize = faces.iter().map(|face| meshed[face]).sum();
            let ration = (400_000 + 4000 * faces.len()) as f64 / triangles as f64;
            let most = match shares.get(&at) {
                None => ration.clamp(4.0, 32.0),
                Some(&before) if share < before / 2.0 => 32.0,
                Some(_) => ration.min(32.0),
            };
            (most > 1.5).then_some((at, share, faces, edges, (share / 0.004).min(most)))
        });
        let (mut open, before) = (BTreeSet::new(), self.extra.clone());
        for (at, share, faces, edges, factor) in lacking.collect::<Vec<_>>() {
            shares.insert(at, share);
            faces
                .iter()
                .chain(&edges)
                .for_each(|&at| self.extra[at] = self.extra[at].max(before[at] * factor));
            open.extend(faces);
        }
        open
    }

    /// The name of the first placement of each payload of `kind`.
    fn names(&self, kind: ShapeKind) -> AHashMap<usize, Element> {
        let all = toptools::sub_shapes(self.root, kind);
        all.iter()
            .enumerate()
            .rev()
            .map(|(index, it)| (self.numbers[&it.payload_id()], Element { kind, index }))
            .collect()
    }

    /// The error for a shape that has only unbounded faces and free edges, given why each of those has no mesh.
    fn only_unbounded(&self, causes: &BTreeMap<usize, &str>) -> Option<MeshError> {
        let free_edges = self.of_kind(ShapeKind::Edge).into_iter().filter(|&edge| self.uses[edge].is_empty());
        let all: Vec<usize> = self.of_kind(ShapeKind::Face).into_iter().chain(free_edges).collect();
        let &first = all.first().filter(|_| all.iter().all(|at| causes.get(at) == Some(&UNBOUNDED)))?;
        Some(MeshError::Unbounded(self.names(self.shape(first).kind())[&first]))
    }

    fn is_kept(&self, face: usize, reuse: Reuse) -> bool {
        let (shape, finest) = (self.shape(face), self.fineness(face).linear);
        let Some(mesh) = shape.as_face().and_then(|it| it.triangulation.as_ref()) else { return false };
        let fits = |deflection| stored::fits(shape, deflection) == Some(true);
        FaceSurface::new(shape).is_none()
            || match reuse {
                Reuse::Fitting => fits(finest),
                Reuse::Current => mesh.view().uvs.is_none() || fits(f64::INFINITY),
                Reuse::All => true,
                Reuse::Nothing => false,
            }
    }

    /// A face that is ready to be meshed, or why it cannot be.
    fn prepare(&self, at: usize) -> Result<Face<'_>, &'static str> {
        let (shape, fineness) = (self.shape(at), self.fineness(at));
        let surface = FaceSurface::new(shape).ok_or("it has neither a surface nor a mesh")?;
        let boundary = Boundary::new(shape).map_err(|error| match error {
            MeasureError::Unbounded(_) => UNBOUNDED,
            _ => "an edge has no curve on its surface",
        })?;
        let ranges = extent(boundary.loops().iter().flat_map(|it| &it.curves).map(|it| &it.0));
        if !ranges.iter().all(|range| range.is_bounded()) {
            return Err(UNBOUNDED);
        }
        if overshoots(&surface, ranges) {
            return Err("its boundary runs far beyond its surface");
        }
        let grid = Grid::new(&surface, ranges, fineness);
        if grid.is_tangled() { Err(TANGLED) } else { Ok(Face { shape, grid, surface, boundary, fineness }) }
    }

    fn path(&self, edge: usize) -> Option<EdgePath<'_>> {
        let uses = self.uses[edge].iter().map(|(face, used)| (self.shape(*face), used));
        EdgePath::new(self.shape(edge), uses).filter(|_| !brepalgo::is_degenerate(self.shape(edge)))
    }

    /// Meshes `faces`, and again those whose edges another face needed finer.
    fn triangulate(
        &self,
        faces: &BTreeMap<usize, Face>,
        polylines: &mut [Option<Polyline>],
        budget: &AtomicI64,
    ) -> BTreeMap<usize, Result<FaceMesh, Fault>> {
        let (mut results, mut pending) = (BTreeMap::new(), Vec::from_iter(faces.keys().copied()));
        for patience in (0..=ROUNDS).rev() {
            let mesh = |&at: &usize| {
                let border = |edge: &Shape| {
                    let number = self.numbers[&edge.payload_id()];
                    let others = self.uses[number].iter().map(|it| it.0);
                    let beyond =
                        others.max_by_key(|&face| face != at).filter(|_| self.uses[number].len() > 1);
                    Border { number, polyline: polylines[number].as_ref(), beyond }
                };
                (at, faces[&at].mesh(border, patience, budget))
            };
            let mut halves = BTreeMap::<usize, BTreeSet<usize>>::new();
            for (at, result) in pending.par_iter().with_max_len(4).map(mesh).collect::<Vec<_>>() {
                if let Err(Fault::Coarse(pairs)) = &result {
                    // Halving both would keep two tangent circles crossing for ever.
                    let sag = |&(edge, at): &Segment| {
                        self.path(edge)
                            .zip(polylines[edge].as_ref())
                            .map_or(0.0, |(path, own)| path.sag(own, at))
                    };
                    let coarser =
                        pairs.iter().map(|&[a, b]| if a == b || sag(&a) >= sag(&b) { a } else { b });
                    coarser.for_each(|(edge, segment)| halves.entry(edge).or_default().extend([segment]));
                }
                results.insert(at, result);
            }
            for (&edge, segments) in &halves {
                if let Some((path, polyline)) = self.path(edge).zip(polylines[edge].as_mut()) {
                    path.refine(polyline, &Vec::from_iter(segments.iter().copied()));
                }
            }
            let affected = halves.keys().flat_map(|&edge| &self.uses[edge]).map(|it| it.0);
            pending = Vec::from_iter(BTreeSet::from_iter(affected.filter(|face| faces.contains_key(face))));
        }
        results
    }

    /// Meshes the faces that are `open`, and the edges that are on no face.
    pub(crate) fn run(&self, open: &BTreeSet<usize>, options: &MeshOptions) -> Result<Pass, MeshError> {
        let too_fine = MeshError::TooFine { deflection: self.fineness.linear, limit: options.max_triangles };
        let prepared: Vec<_> = open.par_iter().map(|&face| self.prepare(face)).collect();
        let (mut faces, mut causes) = (BTreeMap::new(), BTreeMap::new());
        for (&at, face) in open.iter().zip(prepared) {
            match face {
                Ok(face) => drop(faces.insert(at, face)),
                Err(cause) => drop(causes.insert(at, cause)),
            }
        }

        let (mut polylines, mut paths) = (vec![None; self.bare.len()], Vec::new());
        for edge in self.of_kind(ShapeKind::Edge) {
            let uses = &self.uses[edge];
            let is_wanted = match uses.is_empty() {
                true => {
                    !crate::store::keeps_polygon(self.shape(edge), options.reuse, self.fineness(edge).linear)
                }
                false => uses.iter().any(|it| faces.contains_key(&it.0)),
            };
            let Some(path) = is_wanted.then(|| self.path(edge)).flatten() else { continue };
            let mut kept = uses.iter().filter(|it| !open.contains(&it.0));
            polylines[edge] = kept.find_map(|(face, used)| stored::polyline(used, self.shape(*face)));
            match path.is_bounded() {
                true => paths.extend(polylines[edge].is_none().then_some((edge, path))),
                false => {
                    let lost = uses.iter().filter(|(face, _)| faces.remove(face).is_some());
                    causes.extend(lost.map(|&(face, _)| (face, UNBOUNDED)));
                    if uses.is_empty() {
                        causes.insert(edge, UNBOUNDED);
                    }
                }
            }
        }
        if let Some(error) = self.only_unbounded(&causes) {
            return Err(error);
        }
        let (plans, tangled): (Vec<_>, Vec<_>) =
            paths.into_par_iter().partition_map(|(edge, path)| match path.plan(self.fineness(edge)) {
                Some(plan) => Either::Left((edge, plan, path)),
                None => Either::Right(edge),
            });
        for edge in tangled {
            let lost = self.uses[edge].iter().filter(|it| faces.remove(&it.0).is_some());
            causes.extend(lost.map(|it| (it.0, "one of its edges is too long, or winds round too often")));
            causes.extend(self.uses[edge].is_empty().then_some((edge, TANGLED)));
        }
        let on_edges = plans.iter().map(|(edge, plan, _)| plan.demand(self.fineness(*edge)));
        // Each node makes two triangles.
        let spare = options.max_triangles as f64 / 2.0
            - on_edges.chain(faces.values().map(|it| it.grid.demand())).sum::<f64>();
        if spare < 0.0 || spare.is_nan() {
            return Err(too_fine);
        }
        let divided: Vec<_> = plans
            .into_par_iter()
            .map(|(edge, plan, path)| (edge, path.polyline(&plan, self.fineness(edge))))
            .collect();
        divided.into_iter().for_each(|(edge, polyline)| polylines[edge] = Some(polyline));

        let (mut store, mut triangles) = (Store::new(&self.set), BTreeMap::new());
        open.iter().for_each(|&face| store.clear(face));
        for (at, result) in self.triangulate(&faces, &mut polylines, &AtomicI64::new(spare as i64)) {
            match result {
                Ok(mesh) => {
                    triangles.insert(at, mesh.triangulation.view().triangles.len());
                    store.add_face(at, mesh, |edge| self.numbers[&edge.payload_id()]);
                }
                Err(Fault::OverBudget) => return Err(too_fine),
                Err(Fault::Failed(cause)) => drop(causes.insert(at, cause)),
                Err(Fault::Coarse(_)) => unreachable!("the last round asks for nothing"),
            }
        }
        for (edge, polyline) in polylines.into_iter().enumerate().filter(|it| self.uses[it.0].is_empty()) {
            polyline
                .into_iter()
                .for_each(|polyline| store.add_free_edge(edge, polyline, self.fineness(edge).linear));
        }
        let kinds = BTreeSet::from_iter(causes.keys().map(|&at| self.shape(at).kind()));
        let names = AHashMap::<_, _>::from_iter(kinds.into_iter().flat_map(|kind| self.names(kind)));
        let failures = causes.into_iter().map(|(at, cause)| Failure { element: names[&at], cause }).collect();
        Ok(Pass { shape: store.finish(self.root), triangles, failures })
    }
}
