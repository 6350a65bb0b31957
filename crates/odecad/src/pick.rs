//! Picking a face by a ray or by a point.
//!
//! The first pick meshes the model and sorts the triangles into an R-tree. The triangles tell which faces come into
//! question, and roughly where. The answer is then worked out on the exact geometry of those faces.
//!
//! A ray may meet a face and miss its triangles, or the other way round. So every triangle that it passes near gives
//! Newton's method a start on the surface, and a point that is found counts only if it is inside the face.

use std::collections::HashMap;

use brepalgo::{Boundary, Containment, EdgeCurve, FaceSurface};
use fileio::{Error, ErrorKind, Monitor, Result};
use gp::{Direction, Direction3, Point, Point2, Point3, Vector3, precision};
use topods::{Shape, ShapeKind};

use crate::element::Element;
use crate::facets::{Facet, Facets, Passage};
use crate::model::Model;

/// Newton's method gains digits quadratically, and starts within the mesh's deflection. It needs more steps than this
/// only where the ray grazes the surface.
const NEWTON_STEPS: usize = 12;

/// A point is on a surface once it is within this share of the mesh's deflection.
const CONVERGED_SHARE: f64 = 1e-7;

/// A ray is shallow if it is over 60° from a facet's normal; this is the cosine. It may then enter and leave a curved
/// face beside one facet, and Newton's method finds each point only from its own side.
const SHALLOW_COSINE: f64 = 0.5;

/// Where a face was picked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hit<'a> {
    /// The face.
    pub face: Element<'a>,
    /// The point on it.
    pub point: Point3,
    /// Its normal there, which points out of the material.
    pub normal: Direction3,
    /// How far the point is from the ray's origin, or from the point that was given.
    pub distance: f64,
}

impl Model {
    /// Where a ray first meets a face, from either side; `None` if it meets none.
    ///
    /// The point is on the exact face. A ray that starts on a face meets it at the distance 0, and a face that cannot
    /// be [meshed](Self::mesh) is never met.
    ///
    /// # Errors
    /// The direction has no length, a number is not finite, or the model cannot be meshed.
    pub fn cast_ray(&self, origin: Point3, direction: Vector3) -> Result<Option<Hit<'_>>> {
        check_finite(origin)?;
        let direction =
            Direction::new(direction).map_err(|error| Error::new(ErrorKind::InvalidArgument, error))?;
        let facets = self.facets(&Monitor::default())?;
        let mut boundaries = HashMap::new();
        let mut first: Option<(f64, &Facet)> = None;
        for passage in facets.near_ray(origin, *direction) {
            if first.is_some_and(|(distance, _)| distance < passage.stretch.first) {
                break;
            }
            let face = self.face_shape(passage.facet);
            let boundary = boundaries.entry(passage.facet.face).or_insert_with(|| Boundary::new(face).ok());
            let search = RaySearch { origin, direction: *direction, deflection: facets.deflection };
            for distance in search.meetings(face, boundary.as_ref(), &passage) {
                if distance >= -precision::LINEAR && first.is_none_or(|(least, _)| distance < least) {
                    first = Some((distance.max(0.0), passage.facet));
                }
            }
        }
        Ok(first.map(|(distance, facet)| {
            Hit::new(self.face_of(facet), facet, origin + *direction * distance, distance)
        }))
    }

    /// The point of any face that is nearest to `point`; `None` if the model has no face that can be meshed.
    ///
    /// # Errors
    /// A coordinate is not finite, or the model cannot be meshed.
    pub fn nearest(&self, point: Point3) -> Result<Option<Hit<'_>>> {
        check_finite(point)?;
        let candidates = self.facets(&Monitor::default())?.nearest_of_each_close_face(point);
        let hits = candidates.into_iter().map(|facet| {
            let face = self.face_of(facet);
            let on_mesh = facet.nearest_point(point);
            let found = nearest_on_face(face.shape(), point, on_mesh).unwrap_or(on_mesh);
            Hit::new(face, facet, found, found.distance(point))
        });
        Ok(hits.min_by(|a, b| a.distance.total_cmp(&b.distance)))
    }

    /// Whether a pick will be quick, as the model has been meshed for it.
    #[doc(hidden)]
    pub fn is_ready_to_pick(&self) -> bool {
        self.derived.facets.get().is_some()
    }

    /// Does the long part of the first pick, with progress and cancellation.
    #[doc(hidden)]
    pub fn prepare_to_pick(&self, monitor: &Monitor) -> Result<()> {
        self.facets(monitor).map(drop)
    }

    fn facets(&self, monitor: &Monitor) -> Result<&Facets> {
        if let Some(facets) = self.derived.facets.get() {
            return Ok(facets);
        }
        let mesh = self.mesh_with(&Default::default(), monitor)?;
        Ok(self.derived.facets.get_or_init(|| Facets::new(&mesh)))
    }

    fn face_shape(&self, facet: &Facet) -> &Shape {
        let face = self
            .numbering()
            .and_then(|numbering| numbering.of_kind(ShapeKind::Face).get(facet.face as usize));
        face.expect("the facets are of this model's faces")
    }

    fn face_of(&self, facet: &Facet) -> Element<'_> {
        Element::of_shape(self, self.face_shape(facet))
    }
}

impl<'a> Hit<'a> {
    /// Where the surface has no normal, as at the tip of a cone, that of `facet` serves.
    fn new(face: Element<'a>, facet: &Facet, point: Point3, distance: f64) -> Self {
        let exact = face.surface().and_then(|surface| surface.normal(surface.project(point)));
        Self { normal: exact.unwrap_or(facet.normal), face, point, distance }
    }
}

fn check_finite(Point(coordinates): Point3) -> Result<()> {
    gp::GeometryError::check_finite("a coordinate", &coordinates)
        .map_err(|error| Error::new(ErrorKind::InvalidArgument, error))
}

/// A ray, and the deflection of the mesh that guides the search along it.
struct RaySearch {
    origin: Point3,
    direction: Vector3,
    deflection: f64,
}

impl RaySearch {
    /// The distances along the ray, near `passage`, at which it meets `face`.
    fn meetings(&self, face: &Shape, boundary: Option<&Boundary>, passage: &Passage) -> Vec<f64> {
        let on_mesh = if passage.pierces { vec![passage.distance] } else { Vec::new() };
        let Some((surface, boundary)) = FaceSurface::new(face).zip(boundary) else { return on_mesh };
        let is_shallow = self.direction.dot(*passage.facet.normal).abs() < SHALLOW_COSINE;
        let mut starts = vec![passage.distance];
        if is_shallow {
            starts.extend(passage.stretch.ends());
        }
        let roots = Vec::from_iter(starts.into_iter().filter_map(|start| self.meet(&surface, start)));
        if roots.is_empty() && !is_shallow {
            // A steep ray cannot miss the surface behind a facet, so that surface is singular or has no good
            // projection.
            return on_mesh;
        }
        let tolerance = face.as_face().map_or(0.0, |data| data.tolerance).max(precision::LINEAR);
        let is_in_face = |&(_, uv): &(f64, Point2)| {
            let [_, along_u, along_v] = surface.derivatives(uv);
            boundary.classify(uv, tolerance / along_u.length().max(along_v.length())) != Containment::Outside
        };
        roots.into_iter().filter(is_in_face).map(|(distance, _)| distance).collect()
    }

    /// Where the ray meets `surface`, near the distance `start`: how far along, and at which parameters. Each step goes
    /// to the tangent plane at the nearest point of the surface.
    fn meet(&self, surface: &FaceSurface, start: f64) -> Option<(f64, Point2)> {
        let mut distance = start;
        for _ in 0..NEWTON_STEPS {
            let on_ray = self.origin + self.direction * distance;
            let uv = surface.project(on_ray);
            let offset = surface.point(uv) - on_ray;
            let rounding = 4.0 * f64::EPSILON * on_ray.to_vector().length().max(distance);
            if offset.length() <= CONVERGED_SHARE * self.deflection + rounding {
                return Some((distance, uv));
            }
            let normal = *surface.normal(uv)?;
            distance += offset.dot(normal) / self.direction.dot(normal);
            if !distance.is_finite() {
                break;
            }
        }
        None
    }
}

/// The nearest point of a face is the foot of a normal inside the face, or it lies on an edge.
///
/// The nearest foot on the whole surface may be outside the face while another is inside. So the point of the surface
/// under `on_mesh`, the nearest point of the face's mesh, is a candidate too.
fn nearest_on_face(face: &Shape, point: Point3, on_mesh: Point3) -> Option<Point3> {
    let surface = FaceSurface::new(face)?;
    let boundary = Boundary::new(face).ok()?;
    let mut candidates = Vec::new();
    for uv in [surface.project(point), surface.project(on_mesh)] {
        if boundary.classify(uv, 0.0) != Containment::Outside {
            candidates.push(surface.point(uv));
        }
    }
    for edge in face.explore(ShapeKind::Edge) {
        if let Some(placed) = EdgeCurve::new(&edge)
            && let Some(curve) = placed.curve()
        {
            let projection = curve.project_within(placed.transform().inverse().apply(point), placed.range());
            candidates.push(placed.point(projection.parameter));
        }
        candidates.extend(edge.children().filter_map(|vertex| brepalgo::vertex_point(&vertex)));
    }
    candidates.into_iter().min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
}
