//! Length, area and volume, with centroids and inertia.
//!
//! Each shell, and each face outside any shell, is a *part*, and is integrated once in its own coordinates. The moments
//! of everything above are sums of those of the parts, moved to where they are used. [`face`] explains the integration.

mod edge;
mod face;
mod mesh;
mod moments;
mod quadrature;

use std::iter::Sum;

use ahash::AHashMap;
use fileio::{Monitor, Stage};
use gp::{Point, Point3};
use rayon::prelude::*;
use toploc::Location;
use topods::{Orientation, Shape, ShapeKind};
use toptools::{Meshes, ShapeMap, ShapeSet, sub_shapes};

use self::moments::Moments;
use crate::MeasureError;
use crate::query::{FaceSurface, is_boundary, is_closed};

/// No better accuracy is tried for. The rounding of a sum of some hundred terms is about this large.
const BEST_ACCURACY: f64 = 1e-13;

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

/// The moments of some faces, and of the volume that they enclose.
#[derive(Clone, Copy, Default)]
struct BodyMoments {
    area: Moments,
    volume: Moments,
}

impl BodyMoments {
    /// These moments, which are of the payload of `used`, where and which way round that is used.
    fn as_used(&self, used: &Shape) -> Self {
        let transform = used.location().transform();
        let sign = match used.orientation() {
            Orientation::Forward => 1.0,
            Orientation::Reversed => -1.0,
            Orientation::Internal | Orientation::External => 0.0,
        };
        Self {
            area: self.area.transformed(&transform, 2),
            volume: self.volume.transformed(&transform, 3).times(sign),
        }
    }

    /// The same with no volume, unless `encloses`.
    fn with_volume_if(self, encloses: bool) -> Self {
        Self { volume: self.volume.times(f64::from(encloses)), ..self }
    }
}

impl Sum for BodyMoments {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| Self {
            area: sum.area + term.area,
            volume: sum.volume + term.volume,
        })
    }
}

/// The area and the volume of `shape`, integrated over its exact, trimmed surfaces.
///
/// `accuracy` is the relative error that the integration aims to stay under, from 1e-13 up. It does not cover the
/// gaps that a model's tolerances allow. Faces are measured in parallel, and a shared part only once.
///
/// A face that is only a mesh counts by its triangles, and such faces enclose a volume if their triangles close up.
#[doc(alias = "BRepGProp::SurfaceProperties", alias = "BRepGProp::VolumeProperties")]
pub fn measure(shape: &Shape, accuracy: f64) -> Result<Measures, MeasureError> {
    measure_monitored(shape, accuracy, &Monitor::default())
}

/// Like [`measure`], with cancellation, and the progress of the stage `"measuring"` in faces.
pub fn measure_monitored(shape: &Shape, accuracy: f64, monitor: &Monitor) -> Result<Measures, MeasureError> {
    monitor.check().map_err(|_| MeasureError::Cancelled(shape.clone()))?;
    let accuracy = accuracy.max(BEST_ACCURACY);
    // The set lists children before their parents, so the root comes last.
    let set = ShapeSet::new(Some(shape), Meshes::Skip);
    let shapes = set.shapes();
    let parts = part_indices(&set);

    let face_count =
        |part: &Shape| if part.kind() == ShapeKind::Face { 1 } else { part.stored_children().len() as u64 };
    let stage = monitor.stage("measuring", parts.iter().map(|&index| face_count(shapes[index])).sum());
    // All results are gathered before the first error is picked, so that it is the same on any number of threads.
    let outcomes: Vec<_> =
        parts.par_iter().map(|&index| measure_part(shapes[index], accuracy, &stage)).collect();
    let mut known: AHashMap<usize, BodyMoments> = AHashMap::new();
    for (&index, outcome) in parts.iter().zip(outcomes) {
        known.insert(index, outcome?);
    }

    for (index, container) in shapes.iter().enumerate() {
        if container.kind() < ShapeKind::Shell {
            let children = container.stored_children().iter().zip(set.children(index));
            let placed =
                children.filter_map(|(child, child_index)| Some(known.get(&child_index)?.as_used(child)));
            known.insert(index, placed.sum());
        }
    }
    let whole = known.get(&(shapes.len() - 1)).map(|own| own.as_used(shape)).unwrap_or_default();
    Ok(Measures { area: finite(whole.area, shape)?, volume: finite(whole.volume, shape)? })
}

/// The shells of `set`, and the faces that are its root or are held by a compound.
fn part_indices(set: &ShapeSet) -> Vec<usize> {
    let shapes = set.shapes();
    let mut is_part: Vec<bool> = shapes.iter().map(|shape| shape.kind() == ShapeKind::Shell).collect();
    let compounds = (0..shapes.len()).filter(|&index| shapes[index].kind() == ShapeKind::Compound);
    for index in compounds.flat_map(|index| set.children(index)).chain([shapes.len() - 1]) {
        is_part[index] |= shapes[index].kind() == ShapeKind::Face;
    }
    (0..shapes.len()).filter(|&index| is_part[index]).collect()
}

fn finite(moments: Moments, shape: &Shape) -> Result<MassProperties, MeasureError> {
    let properties = moments.properties();
    let all_finite =
        properties.inertia.as_flattened().iter().chain([&properties.mass]).all(|number| number.is_finite());
    if all_finite { Ok(properties) } else { Err(MeasureError::Overflow(shape.clone())) }
}

/// A shell or a face, used forward and in its own coordinates.
fn measure_part(part: &Shape, accuracy: f64, stage: &Stage) -> Result<BodyMoments, MeasureError> {
    let part = part.used_at(Location::IDENTITY, Orientation::Forward);
    let faces: Vec<Shape> = part.explore(ShapeKind::Face).collect();
    // Volume is summed over cones from one point to each face. A central one keeps the effect of gaps small.
    let corners: gp::BoundingBox<3> =
        part.explore(ShapeKind::Vertex).filter_map(|vertex| crate::vertex_point(&vertex)).collect();
    let apex = if corners.is_empty() {
        faces.first().and_then(any_point).unwrap_or(Point::ORIGIN)
    } else {
        corners.min + (corners.max - corners.min) / 2.0
    };
    let measure_face = |face: &Shape| {
        stage.advance(1).map_err(|_| MeasureError::Cancelled(face.clone()))?;
        let [area, volume] = match FaceSurface::new(face) {
            Some(surface) => face::moments(face, &surface, apex, accuracy)?,
            None => mesh::moments(face, apex),
        };
        Ok(BodyMoments { area, volume }.with_volume_if(is_boundary(face)))
    };
    let outcomes: Vec<Result<BodyMoments, MeasureError>> = faces.par_iter().map(measure_face).collect();
    let sum = outcomes.into_iter().sum::<Result<BodyMoments, _>>()?;
    Ok(sum.with_volume_if(is_closed(&part) || mesh::is_watertight(&faces)))
}

fn any_point(face: &Shape) -> Option<Point3> {
    match FaceSurface::new(face) {
        Some(placed) => Some(placed.point(Point(placed.surface().domain().map(|range| range.clamp(0.0))))),
        None => mesh::triangles(face).next().map(|[corner, ..]| corner),
    }
}

/// The length of the distinct edges of `shape`, to the relative `accuracy`. An edge that is only a polygon counts by
/// that.
#[doc(alias = "BRepGProp::LinearProperties")]
pub fn length(shape: &Shape, accuracy: f64) -> Result<MassProperties, MeasureError> {
    let edges = sub_shapes(shape, ShapeKind::Edge);
    let payloads: ShapeMap = edges.iter().map(|edge| edge.located(Location::IDENTITY)).collect();
    let measure_edge = |payload| edge::moments(payload, accuracy.max(BEST_ACCURACY));
    let outcomes: Vec<_> = Vec::from_iter(payloads.iter()).into_par_iter().map(measure_edge).collect();
    let by_payload = outcomes.into_iter().collect::<Result<Vec<Moments>, _>>()?;

    let mut sum = Moments::default();
    for edge in edges.iter() {
        if let Some(index) = payloads.index_of(&edge.located(Location::IDENTITY)) {
            sum = sum + by_payload[index].transformed(&edge.location().transform(), 1);
        }
    }
    finite(sum, shape)
}
