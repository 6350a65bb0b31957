//! Length, area and volume, with centroids and inertia.

mod face;
mod mesh;
mod moments;
mod quadrature;

use ahash::AHashMap;
use gp::{Point, Point3, Transform, Vector};
use rayon::prelude::*;
use toploc::Location;
use topods::{EdgeRepresentation, Orientation, Shape, ShapeKind};
use toptools::{Meshes, ShapeSet, sub_shapes};

use self::moments::Moments;
use crate::MeasureError;
use crate::query::{EdgeCurve, FaceSurface, is_boundary, is_closed, is_degenerate};

/// The usual relative accuracy.
pub const ACCURACY: f64 = 1e-9;

/// How much there is of something with a density of 1, and how it is spread.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[doc(alias = "GProp_GProps")]
pub struct MassProperties {
    /// The length, the area or the volume. The volume of a solid that is inside out is negative.
    pub mass: f64,
    /// The centre of mass; `None` if the mass is 0.
    pub centroid: Option<Point3>,
    /// The inertia tensor about the centroid, along the world's axes.
    #[doc(alias = "MatrixOfInertia")]
    pub inertia: [[f64; 3]; 3],
}

/// The result of [`measure`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// Of the faces. As in OCCT, a face counts once for each use, so twice between two solids.
    pub area: MassProperties,
    /// Of what the closed shells enclose, in a solid or not. Open shells add nothing.
    pub volume: MassProperties,
}

/// The moments of the faces, and of the enclosed volume.
type Both = [Moments; 2];

/// The area and the volume of `shape`, integrated over its exact, trimmed surfaces.
///
/// `accuracy` is the relative error that the integration aims to stay under, from 1e-13 up. It does not cover the
/// gaps that a model's tolerances allow. Faces are measured in parallel, and a shared part only once.
///
/// A face that is only a mesh counts by its triangles, and such faces enclose a volume if their triangles close up.
#[doc(alias = "BRepGProp::SurfaceProperties", alias = "BRepGProp::VolumeProperties")]
pub fn measure(shape: &Shape, accuracy: f64) -> Result<Measures, MeasureError> {
    let set = ShapeSet::new(Some(shape), Meshes::Skip);
    let (shapes, accuracy) = (set.shapes(), accuracy.max(1e-13));
    // A shell is integrated as a whole, and so is a face that stands outside any.
    let mut is_part: Vec<bool> = shapes.iter().map(|shape| shape.kind() == ShapeKind::Shell).collect();
    let compounds = (0..shapes.len()).filter(|&at| shapes[at].kind() == ShapeKind::Compound);
    for at in compounds.flat_map(|at| set.children(at)).chain([shapes.len() - 1]) {
        is_part[at] |= shapes[at].kind() == ShapeKind::Face;
    }
    let parts: Vec<usize> = (0..shapes.len()).filter(|&at| is_part[at]).collect();
    let measured: Vec<_> =
        parts.par_iter().map(|&at| measure_part(shapes[at], accuracy).map(|both| (at, both))).collect();
    let mut known: AHashMap<usize, Both> = measured.into_iter().collect::<Result<_, _>>()?;
    for at in (0..shapes.len()).filter(|&at| shapes[at].kind() < ShapeKind::Shell) {
        let children = shapes[at].stored_children().iter().zip(set.children(at));
        known.insert(at, sum(children.filter_map(|(child, index)| Some(as_used(known.get(&index)?, child)))));
    }
    let [area, volume] = known.get(&(shapes.len() - 1)).map(|both| as_used(both, shape)).unwrap_or_default();
    Ok(Measures { area: finite(area, shape)?, volume: finite(volume, shape)? })
}

fn finite(moments: Moments, shape: &Shape) -> Result<MassProperties, MeasureError> {
    let properties = moments.properties();
    let all_finite =
        properties.inertia.as_flattened().iter().chain([&properties.mass]).all(|number| number.is_finite());
    if all_finite { Ok(properties) } else { Err(MeasureError::Overflow(shape.clone())) }
}

fn sum(all: impl Iterator<Item = Both>) -> Both {
    all.fold(Both::default(), |[a, b], [c, d]| [a + c, b + d])
}

fn as_used([area, volume]: &Both, used: &Shape) -> Both {
    let transform = used.location().transform();
    let sign = [1.0, -1.0, 0.0, 0.0][used.orientation() as usize];
    [area.transformed(&transform, 2), volume.transformed(&transform, 3).times(sign)]
}

/// A shell or a face, used forward and in its own coordinates.
fn measure_part(part: &Shape, accuracy: f64) -> Result<Both, MeasureError> {
    let part = part.used_at(Location::IDENTITY, Orientation::Forward);
    let faces: Vec<Shape> = part.explore(ShapeKind::Face).collect();
    // Volume is summed over cones from one point to each face. A central one keeps the effect of gaps small.
    let corners: gp::BoundingBox<3> =
        part.explore(ShapeKind::Vertex).filter_map(|vertex| crate::vertex_point(&vertex)).collect();
    let apex = (!corners.is_empty())
        .then(|| corners.min + (corners.max - corners.min) / 2.0)
        .or_else(|| any_point(faces.first()?));
    let each = |face: &Shape| {
        let [area, volume] = match FaceSurface::new(face) {
            Some(surface) => face::moments(face, &surface, apex.unwrap_or(Point::ORIGIN), accuracy)?,
            None => mesh::moments(face, apex.unwrap_or(Point::ORIGIN)),
        };
        Ok([area, volume.times(f64::from(is_boundary(face)))])
    };
    let all: Vec<Result<Both, MeasureError>> = faces.par_iter().map(each).collect();
    let [area, volume] = sum(all.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter());
    Ok([area, volume.times(f64::from(is_closed(&part) || mesh::is_watertight(&faces)))])
}

fn any_point(face: &Shape) -> Option<Point3> {
    match FaceSurface::new(face) {
        Some(placed) => Some(placed.point(Point(placed.surface().domain().map(|range| range.clamp(0.0))))),
        None => mesh::triangles(face).next().map(|[corner, ..]| corner),
    }
}

/// The length of the distinct edges of `shape`, to the relative `accuracy`. An edge that is only a polygon counts by that.
#[doc(alias = "BRepGProp::LinearProperties")]
pub fn length(shape: &Shape, accuracy: f64) -> Result<MassProperties, MeasureError> {
    let edges = sub_shapes(shape, ShapeKind::Edge);
    let payloads: toptools::ShapeMap = edges.iter().map(|edge| edge.located(Location::IDENTITY)).collect();
    let own: Vec<_> = Vec::from_iter(payloads.iter())
        .into_par_iter()
        .map(|edge| edge_moments(edge, accuracy.max(1e-13)))
        .collect();
    let own = own.into_iter().collect::<Result<Vec<Moments>, _>>()?;
    let placed = edges.iter().filter_map(|edge| {
        Some(
            own[payloads.index_of(&edge.located(Location::IDENTITY))?]
                .transformed(&edge.location().transform(), 1),
        )
    });
    finite(placed.fold(Moments::default(), |all, next| all + next), shape)
}

fn edge_moments(edge: &Shape, accuracy: f64) -> Result<Moments, MeasureError> {
    let along = |origin: Point3, size: f64, breaks: &[f64], path: &dyn Fn(f64) -> [gp::Vector3; 2]| {
        let integrand = |at: f64| {
            let [position, speed] = path(at);
            moments::powers((position - origin.to_vector()) / size, speed.length())
        };
        let pieces = breaks
            .windows(2)
            .map(|pair| quadrature::integrate([pair[0], pair[1]], accuracy, 0.0, &integrand));
        Moments::from_powers(origin, size, pieces.fold([0.0; 10], quadrature::add))
    };
    match EdgeCurve::new(edge).filter(|_| !is_degenerate(edge)) {
        Some(curve) if !curve.range().is_bounded() => Err(MeasureError::Unbounded(edge.clone())),
        Some(curve) => {
            let origin = curve.point(curve.range().first);
            let size =
                curve.range().divide(4).map(|at| curve.point(at).distance(origin)).fold(1e-100, f64::max);
            Ok(along(origin, size, &curve.breaks(), &|at| curve.velocity(at)))
        }
        None => {
            let polygon =
                edge.as_edge().into_iter().flat_map(|edge| &edge.representations).find_map(|it| match it {
                    EdgeRepresentation::Polygon { polygon, location } => {
                        Some((polygon.nodes(), location.transform()))
                    }
                    _ => None,
                });
            let (nodes, transform) = polygon.unwrap_or((&[], Transform::IDENTITY));
            let segments = nodes.windows(2).map(|pair| {
                let step: Vector<3> = pair[1] - pair[0];
                along(pair[0], step.length().max(1e-100), &[0.0, 1.0], &|at| {
                    [pair[0].to_vector() + step * at, step]
                })
            });
            Ok(segments.fold(Moments::default(), |all, next| all + next).transformed(&transform, 1))
        }
    }
}
