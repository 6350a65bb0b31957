//! Deduplication: from the handles of a shape to the objects of an archive.

use fileio::Result;
use geom::{Curve, Surface};
use odehash::{Comparison, Content};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use toptools::{HandleSet, ShapeSet};

use super::chunks::Job;
use super::{Deduplication, WriteOptions};
use crate::records::AnyPolygon;
use crate::reference::Stored;
use crate::threads::Threads;
use crate::{Reference, Table};

/// For each handle of each kind, by its index in the [`ShapeSet`], how the archive refers to it.
pub(super) struct References {
    pub(super) surfaces: Vec<Reference>,
    pub(super) curves: Vec<Reference>,
    pub(super) curves2d: Vec<Reference>,
    pub(super) triangulations: Vec<Reference>,
    pub(super) polygons3d: Vec<Reference>,
    pub(super) polygons2d: Vec<Reference>,
    pub(super) polygons_on_triangulations: Vec<Reference>,
}

pub(super) struct Tables<'a> {
    pub(super) references: References,
    surfaces: Vec<&'a Surface>,
    curves: Vec<&'a Curve>,
    curves2d: Vec<&'a geom2d::Curve>,
    triangulations: Vec<&'a Triangulation>,
    polygons: Vec<AnyPolygon<'a>>,
}

/// The objects to store, and a reference for each handle. Objects are numbered from `first`.
fn merge<'a, T: Stored + Content + Sync>(
    set: &HandleSet<'a, T>,
    how: Deduplication,
    first: usize,
) -> (Vec<&'a T>, Vec<Reference>) {
    let values: Vec<&T> = set.handles().iter().map(|&handle| &**handle).collect();
    let representatives = match how {
        Deduplication::Exact => odehash::deduplicate(&values, Comparison::Exact),
        Deduplication::Tolerant => odehash::deduplicate(&values, Comparison::TOLERANT),
        Deduplication::Off => (0..values.len()).collect(),
    };
    let (mut objects, mut sub_indices) = (Vec::new(), Vec::new());
    let mut references: Vec<Reference> = Vec::with_capacity(values.len());
    for ((value, representative), &shared) in values.into_iter().zip(representatives).zip(set.shared()) {
        let index =
            references.get(representative).map_or(first + objects.len(), |earlier| earlier.index as usize);
        if index == first + objects.len() {
            objects.push(value);
            sub_indices.push(0);
        }
        // A handle that is used once needs no name: a reference without a sub-index is a handle of its own.
        let last = &mut sub_indices[index - first];
        *last += u32::from(shared);
        references.push(Reference::new(T::TABLE, index as u32, if shared { *last } else { 0 }));
    }
    (objects, references)
}

impl<'a> Tables<'a> {
    pub(super) fn new(set: &ShapeSet<'a>, how: Deduplication, threads: Threads) -> Self {
        let polygons = || {
            let (in_space, a) = merge::<Polygon3>(&set.polygons3d, how, 0);
            let (on_surfaces, b) = merge::<Polygon2>(&set.polygons2d, how, in_space.len());
            let (on_meshes, c) = merge::<PolygonOnTriangulation>(
                &set.polygons_on_triangulations,
                how,
                in_space.len() + on_surfaces.len(),
            );
            let all = in_space
                .into_iter()
                .map(AnyPolygon::InSpace)
                .chain(on_surfaces.into_iter().map(AnyPolygon::OnSurface));
            (all.chain(on_meshes.into_iter().map(AnyPolygon::OnTriangulation)).collect(), [a, b, c])
        };
        let ((curves, curves2d), (surfaces, (triangulations, polygons))) = threads.join(
            || threads.join(|| merge(&set.curves, how, 0), || merge(&set.curves2d, how, 0)),
            || {
                threads.join(
                    || merge(&set.surfaces, how, 0),
                    || threads.join(|| merge(&set.triangulations, how, 0), polygons),
                )
            },
        );
        let (polygons, [polygons3d, polygons2d, polygons_on_triangulations]) = polygons;
        let references = References {
            surfaces: surfaces.1,
            curves: curves.1,
            curves2d: curves2d.1,
            triangulations: triangulations.1,
            polygons3d,
            polygons2d,
            polygons_on_triangulations,
        };
        Self {
            references,
            surfaces: surfaces.0,
            curves: curves.0,
            curves2d: curves2d.0,
            triangulations: triangulations.0,
            polygons,
        }
    }

    /// A job for each file that has objects.
    pub(super) fn jobs(&self, options: &WriteOptions) -> [Result<Option<Job<'_>>>; 5] {
        let handles = &self.references;
        let polygons =
            handles.polygons3d.len() + handles.polygons2d.len() + handles.polygons_on_triangulations.len();
        [
            Job::objects(Table::Surfaces, &self.surfaces, handles.surfaces.len(), options),
            Job::objects(Table::Curves3d, &self.curves, handles.curves.len(), options),
            Job::objects(Table::Curves2d, &self.curves2d, handles.curves2d.len(), options),
            Job::objects(Table::Triangulation, &self.triangulations, handles.triangulations.len(), options),
            Job::objects(Table::Polygons, &self.polygons, polygons, options),
        ]
    }
}
