//! Picking a face by a ray or by a point.
//!
//! The first pick meshes the model and sorts the triangles into an R-tree. The triangles tell which faces come into
//! question, and roughly where. The answer is then worked out on the exact geometry of those faces.

use brepalgo::{Boundary, Containment, EdgeCurve, FaceSurface};
use fileio::{Error, ErrorKind, Result};
use gp::{Direction, Direction3, Point, Point3, Vector3};
use topods::{Shape, ShapeKind};

use crate::element::Element;
use crate::facets::{Facet, Facets};
use crate::model::Model;

/// Newton's method gains digits quadratically, and starts within the mesh's deflection. It needs more steps than this
/// only where the ray grazes the surface.
const NEWTON_STEPS: usize = 12;

/// A point is on a surface once it is within this share of the mesh's deflection.
const CONVERGED_SHARE: f64 = 1e-7;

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
    /// The [`mesh`](Self::mesh) decides which face that is. So within the mesh's deflection of an edge or of the outline,
    /// the ray may meet the neighbour, or nothing. The point is on the exact surface, unless the ray only grazes that.
    /// A face that cannot be meshed is never met.
    ///
    /// # Errors
    /// The direction has no length, a number is not finite, or the model cannot be meshed.
    pub fn cast_ray(&self, origin: Point3, direction: Vector3) -> Result<Option<Hit<'_>>> {
        check_finite(origin)?;
        let direction =
            Direction::new(direction).map_err(|error| Error::new(ErrorKind::InvalidArgument, error))?;
        let facets = self.facets()?;
        let Some((facet, rough)) = facets.first_on_ray(origin, *direction) else { return Ok(None) };
        let face = self.face_of(facet);
        let exact =
            face.surface().and_then(|surface| meet(&surface, origin, *direction, rough, facets.deflection));
        let distance = exact.filter(|&distance| distance >= 0.0).unwrap_or(rough);
        Ok(Some(Hit::new(face, facet, origin + *direction * distance, distance)))
    }

    /// The point of any face that is nearest to `point`; `None` if the model has no face that can be meshed.
    ///
    /// # Errors
    /// A coordinate is not finite, or the model cannot be meshed.
    pub fn nearest(&self, point: Point3) -> Result<Option<Hit<'_>>> {
        check_finite(point)?;
        let candidates = self.facets()?.nearest_of_each_close_face(point);
        let hits = candidates.into_iter().map(|facet| {
            let face = self.face_of(facet);
            let on_mesh = facet.nearest_point(point);
            let found = nearest_on_face(face.shape(), point, on_mesh).unwrap_or(on_mesh);
            Hit::new(face, facet, found, found.distance(point))
        });
        Ok(hits.min_by(|a, b| a.distance.total_cmp(&b.distance)))
    }

    fn facets(&self) -> Result<&Facets> {
        let facets = self.derived.facets.get_or_init(|| self.mesh().map(|mesh| Facets::new(&mesh)));
        facets.as_ref().map_err(Error::clone)
    }

    fn face_of(&self, facet: &Facet) -> Element<'_> {
        let number = toptools::Element { kind: ShapeKind::Face, index: facet.face as usize };
        self.element(number).expect("the facets are of this model's faces")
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

/// How far along the ray it meets `surface`, near the distance `start`. Each step goes to the tangent plane at the
/// nearest point of the surface.
fn meet(
    surface: &FaceSurface,
    origin: Point3,
    direction: Vector3,
    start: f64,
    deflection: f64,
) -> Option<f64> {
    let mut distance = start;
    for _ in 0..NEWTON_STEPS {
        let on_ray = origin + direction * distance;
        let uv = surface.project(on_ray);
        let offset = surface.point(uv) - on_ray;
        let rounding = 4.0 * f64::EPSILON * on_ray.to_vector().length().max(distance);
        if offset.length() <= CONVERGED_SHARE * deflection + rounding {
            return Some(distance);
        }
        let normal = *surface.normal(uv)?;
        distance += offset.dot(normal) / direction.dot(normal);
        if !distance.is_finite() {
            break;
        }
    }
    None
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
