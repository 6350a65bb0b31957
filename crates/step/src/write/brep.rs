//! Exact faces, with their edges and vertices.
//!
//! The faces of one solid or shell are written together, and share nothing with those of another. An edge names its
//! curves on both its faces, so all surfaces and 2D curves are written first, then the edges, and then the loops and
//! the faces. STEP has no degenerate edges: a loop skips them, and one that has no others is a single vertex.

use std::cell::LazyCell;

use brepalgo::{EdgeCurve, FaceSurface};
use fileio::Result;
use gp::{GeometryError, Point3};
use part21::write::{Derived, Id, Word};
use topods::{Orientation, Shape, ShapeKind};
use toptools::ShapeDataMap;

use super::Exporter;
use super::losses::Loss;
use super::outline::Outline;
use super::pcurve::Carrier;
use super::placed::{Placed, is_aside};
use super::style::Look;
use crate::conversion::{ConvertedSurface, PlacedCurve, edge_curve};
use crate::replica::FaceTrace;

/// A face whose surface and 2D curves have been written.
struct PendingFace {
    surface: Id,
    /// Whether the face's normal is that of the file's surface.
    has_same_sense: bool,
    /// Whether the loops run anticlockwise round the face's normal.
    are_loops_forward: bool,
    /// Each has the uses of its edges in order. The outline comes first.
    loops: Vec<Vec<Shape>>,
}

#[derive(Clone, Copy)]
struct OnSurface {
    pcurve: Id,
    surface: Id,
}

/// The edges and the vertices of one solid or shell.
#[derive(Default)]
struct Shared {
    /// The 2D curves of each edge.
    pcurves: ShapeDataMap<Vec<OnSurface>>,
    /// The entity of each edge that has been met, unless it cannot be written.
    edges: ShapeDataMap<Option<Id>>,
    vertices: ShapeDataMap<Id>,
}

impl From<GeometryError> for Loss {
    fn from(_: GeometryError) -> Self {
        Self::Overflow
    }
}

impl Exporter<'_> {
    /// Writes `faces`, and gives the entity of each that could be written. What they hold beside their borders is added
    /// to `aside`.
    pub(super) fn faces(&mut self, faces: &[Placed], aside: &mut Vec<Placed>) -> Result<Vec<Option<Id>>> {
        let mut shared = Shared::default();
        let mut pending = Vec::with_capacity(faces.len());
        for face in faces {
            let outcome = self.prepare_face(&face.shape, &mut shared);
            pending.push(outcome.map_err(|loss| self.losses.note(loss, self.model.uid(face.node))).ok());
            self.collect_aside(face, aside);
            self.stage.advance(1)?;
            self.out.check()?;
        }
        let finish =
            |(face, pending): (&Placed, Option<PendingFace>)| Some(self.face(face, pending?, &mut shared));
        Ok(faces.iter().zip(pending).map(finish).collect())
    }

    /// Finds the vertices and the edges in `face` that do not bound it.
    fn collect_aside(&mut self, face: &Placed, aside: &mut Vec<Placed>) {
        let is_plain = |wire: &Shape| {
            wire.kind() == ShapeKind::Wire && !is_aside(wire) && !wire.stored_children().iter().any(is_aside)
        };
        if face.shape.stored_children().iter().all(is_plain) {
            return;
        }
        let forward = Placed { shape: face.shape.oriented(Orientation::Forward), ..face.clone() };
        for child in self.model.children(&forward) {
            if child.shape.kind() == ShapeKind::Wire {
                aside.extend(self.model.children(&child).into_iter().filter(|edge| is_aside(&edge.shape)));
            } else {
                aside.push(child);
            }
        }
    }

    fn prepare_face(&mut self, face: &Shape, shared: &mut Shared) -> Result<PendingFace, Loss> {
        let surface = FaceSurface::new(face).ok_or(Loss::NoGeometry)?;
        let forward = face.oriented(Orientation::Forward);
        let Outline { loops, natural_ranges } = Outline::of(&forward)?;
        let ranges =
            LazyCell::new(|| brepalgo::uv_bounds(face).unwrap_or_else(|| surface.surface().domain()));
        let converted = ConvertedSurface::new(surface.surface(), surface.transform(), &|| *ranges)?;
        self.losses.note_shear(surface.transform(), || self.model.uid_of(face));
        let entity = self.geometry().surface(&converted.surface);
        let map = converted.map.then(self.geometry().parameter_map(&converted.surface));

        let carrier = Carrier { face: &forward, surface, entity, map };
        let mut pcurves = Vec::new();
        for edge in forward.explore(ShapeKind::Edge) {
            let is_listed = !is_aside(&edge) && !brepalgo::is_degenerate(&edge);
            let written = self.pcurve(&carrier, &edge, is_listed)?;
            if let Some(pcurve) = written.entity {
                shared.pcurves.or_default(edge).push(OnSurface { pcurve, surface: entity });
            }
            pcurves.push(written.record);
        }
        let trace = FaceTrace { changes: converted.changes, map: map.inverse(), natural_ranges, pcurves };
        self.recorder.face(face, entity, surface.transform(), self.unit.in_model, trace);
        Ok(PendingFace {
            surface: entity,
            has_same_sense: surface.is_flipped() == map.is_mirror(),
            are_loops_forward: !surface.is_flipped(),
            loops,
        })
    }

    fn face(&mut self, face: &Placed, pending: PendingFace, shared: &mut Shared) -> Id {
        let mut bounds = Vec::with_capacity(pending.loops.len());
        for edges in &pending.loops {
            if let Some(ring) = self.ring(edges, shared) {
                let keyword = if bounds.is_empty() { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
                bounds.push(self.out.add(keyword, ("", ring, pending.are_loops_forward)));
            }
        }
        let name = self.name_of(&face.label, &face.shape);
        let entity = self.out.add("ADVANCED_FACE", (name, bounds, pending.surface, pending.has_same_sense));
        self.tag(&face.shape, entity);
        self.style_detail(entity, &face.label, Look::Surface, &face.shape);
        entity
    }

    fn ring(&mut self, edges: &[Shape], shared: &mut Shared) -> Option<Id> {
        let mut uses = Vec::with_capacity(edges.len());
        // OCCT loses a face whose loop starts in the middle of a seam between two poles.
        let (before, after) = edges.split_at(edges.iter().position(brepalgo::is_degenerate).unwrap_or(0));
        for edge in after.iter().chain(before).filter(|edge| !brepalgo::is_degenerate(edge)) {
            if let Some(entity) = self.edge(edge, shared) {
                let is_forward = edge.orientation() == Orientation::Forward;
                uses.push(self.out.add("ORIENTED_EDGE", ("", Derived, Derived, entity, is_forward)));
            }
        }
        if !uses.is_empty() {
            return Some(self.out.add("EDGE_LOOP", ("", uses)));
        }
        let vertex = edges.iter().flat_map(Shape::children).next()?;
        let vertex = self.vertex(Some(vertex), Point3::ORIGIN, shared);
        Some(self.out.add("VERTEX_LOOP", ("", vertex)))
    }

    fn edge(&mut self, edge: &Shape, shared: &mut Shared) -> Option<Id> {
        if let Some(&known) = shared.edges.get(edge) {
            return known;
        }
        let pcurves = shared.pcurves.get_mut(edge).map(std::mem::take).unwrap_or_default();
        let outcome = self.new_edge(&edge.oriented(Orientation::Forward), &pcurves, shared);
        let entity = outcome.map_err(|loss| self.losses.note(loss, self.model.uid_of(edge))).ok();
        shared.edges.insert(edge.clone(), entity);
        entity
    }

    fn new_edge(&mut self, edge: &Shape, pcurves: &[OnSurface], shared: &mut Shared) -> Result<Id, Loss> {
        let (mut curve, placed) = self.curve_of(edge)?;
        // An edge can name two curves on surfaces, and those of a seam matter most.
        let seam = pcurves.windows(2).find(|pair| pair[0].surface == pair[1].surface);
        let named = Vec::from_iter(seam.unwrap_or(pcurves).iter().take(2).map(|own| own.pcurve));
        if !named.is_empty() {
            let keyword = if seam.is_some() { "SEAM_CURVE" } else { "SURFACE_CURVE" };
            curve = self.out.add(keyword, ("", curve, named, Word("CURVE_3D")));
        }
        let [start, end] = brepalgo::edge_vertices(edge);
        let [start, end] =
            [(start, placed.range.first), (end, placed.range.last)].map(|(vertex, parameter)| {
                let on_curve = if vertex.is_none() { placed.curve.point(parameter) } else { Point3::ORIGIN };
                self.vertex(vertex, on_curve, shared)
            });
        let label = self.model.label_of(edge);
        let name = self.name_of(&label, edge);
        let entity = self.out.add("EDGE_CURVE", (name, start, end, curve, true));
        self.tag(edge, entity);
        self.style_detail(entity, &label, Look::Curve, edge);
        Ok(entity)
    }

    /// Writes the curve in space of `edge`.
    pub(super) fn curve_of<'e>(&mut self, edge: &'e Shape) -> Result<(Id, PlacedCurve<'e>), Loss> {
        let stored = EdgeCurve::new(edge).ok_or(Loss::NoGeometry)?;
        if !stored.range().is_bounded() {
            return Err(Loss::Unbounded);
        }
        if stored.curve().is_some_and(|curve| matches!(curve.untrimmed(), geom::Curve::Offset(_))) {
            self.losses.note(Loss::FittedCurve, self.model.uid_of(edge));
        }
        self.losses.note_shear(stored.transform(), || self.model.uid_of(edge));
        let placed = edge_curve(&stored)?;
        let entity = self.geometry().curve(&placed.curve);
        self.recorder.item(edge, entity, &placed.transform, self.unit.in_model);
        self.tolerance = self.tolerance.max(edge.data().tolerance().unwrap_or_default());
        Ok((entity, placed))
    }

    /// An edge that lacks a `vertex` gets one `on_curve`.
    fn vertex(&mut self, vertex: Option<Shape>, on_curve: Point3, shared: &mut Shared) -> Id {
        let Some(vertex) = vertex else {
            let point = self.geometry().point(on_curve);
            return self.out.add("VERTEX_POINT", ("", point));
        };
        if let Some(&known) = shared.vertices.get(&vertex) {
            return known;
        }
        let point = self.point_of(&vertex, "");
        let label = self.model.label_of(&vertex);
        let name = self.name_of(&label, &vertex);
        let entity = self.out.add("VERTEX_POINT", (name, point));
        self.style_detail(entity, &label, Look::Point, &vertex);
        shared.vertices.insert(vertex, entity);
        entity
    }

    /// Writes the point of `vertex`.
    pub(super) fn point_of(&mut self, vertex: &Shape, name: &str) -> Id {
        let own = vertex.as_vertex().map_or(Point3::ORIGIN, |data| data.point);
        let transform = vertex.location().transform();
        // Even the identity would turn -0 into 0.
        let point = if vertex.location().is_identity() { own } else { transform.apply(own) };
        let coordinates = self.geometry().coordinates(point);
        let entity = self.out.add("CARTESIAN_POINT", (name, coordinates));
        self.recorder.item(vertex, entity, &transform, self.unit.in_model);
        entity
    }
}
