//! From shapes and locations to their records.

use std::ops::Range;

use topods::{EdgeRepresentation, Shape, ShapeData, VertexRepresentation};
use toptools::{Meshes, ShapeSet};

use super::tables::References;
use crate::Reference;
use crate::records::{
    DataRecord, EdgeGeometry, EdgeRecord, FactorRecord, LocationRecord, Placed, ShapeRecord, ShapeRun,
    UseRecord, VertexGeometry,
};

pub(super) struct Records<'a> {
    pub(super) set: &'a ShapeSet<'a>,
    pub(super) root: &'a Shape,
    pub(super) references: &'a References,
    pub(super) meshes: Meshes,
}

/// What is left of a shape's [`ShapeSet::references`].
struct Indices<'a>(std::slice::Iter<'a, u32>);

impl Indices<'_> {
    #[inline]
    fn next(&mut self) -> u32 {
        *self.0.next().expect("the set lists every reference")
    }

    #[inline]
    fn of(&mut self, references: &[Reference]) -> Reference {
        references[self.next() as usize]
    }

    #[inline]
    fn two_of(&mut self, references: &[Reference]) -> [Reference; 2] {
        [self.of(references), self.of(references)]
    }
}

impl Records<'_> {
    pub(super) fn locations(&self, indices: Range<usize>) -> Vec<LocationRecord> {
        let set = &self.set.locations;
        let locations = indices.filter_map(|index| set.get(index as u32 + 1));
        let record = |location: &toploc::Location| match location.as_datum() {
            Some(datum) => LocationRecord::Datum(*datum.transform().rows()),
            None => {
                let factors = set.factors_of(location).expect("a set holds its datums");
                LocationRecord::Product(
                    factors.into_iter().map(|(location, power)| FactorRecord { location, power }).collect(),
                )
            }
        };
        locations.map(record).collect()
    }

    pub(super) fn root(&self) -> UseRecord {
        let location = self.set.locations.number_of(self.root.location()).expect("the set holds the root");
        UseRecord {
            shape: self.set.shapes().len() as u32 - 1,
            orientation: self.root.orientation(),
            location,
        }
    }

    pub(super) fn shapes(&self, indices: Range<usize>) -> ShapeRun {
        let root = (indices.end == self.set.shapes().len()).then(|| self.root());
        ShapeRun { shapes: indices.map(|index| self.shape(index)).collect(), root }
    }

    #[inline]
    fn shape(&self, index: usize) -> ShapeRecord {
        let (shape, indices) = (self.set.shapes()[index], &mut Indices(self.set.references(index).iter()));
        let data = match shape.data() {
            ShapeData::Compound => DataRecord::Compound,
            ShapeData::CompSolid => DataRecord::CompSolid,
            ShapeData::Solid => DataRecord::Solid,
            ShapeData::Shell => DataRecord::Shell,
            ShapeData::Wire => DataRecord::Wire,
            ShapeData::Edge(edge) => DataRecord::Edge {
                tolerance: edge.tolerance,
                same_parameter: edge.same_parameter,
                same_range: edge.same_range,
                degenerate: edge.degenerate,
                representations: edge
                    .representations
                    .iter()
                    .filter(|r| self.meshes.includes(r))
                    .map(|r| self.on_edge(r, indices))
                    .collect(),
            },
            ShapeData::Vertex(vertex) => DataRecord::Vertex {
                point: vertex.point.0,
                tolerance: vertex.tolerance,
                representations: vertex.representations.iter().map(|r| self.on_vertex(r, indices)).collect(),
            },
            ShapeData::Face(face) => DataRecord::Face {
                surface: face.surface.as_ref().map(|_| indices.of(&self.references.surfaces)),
                location: indices.next(),
                tolerance: face.tolerance,
                natural_restriction: face.natural_restriction,
                triangulation: self
                    .meshes
                    .triangulation(face)
                    .map(|_| indices.of(&self.references.triangulations)),
            },
        };
        let child = |child: &Shape| UseRecord {
            location: indices.next(),
            shape: indices.next(),
            orientation: child.orientation(),
        };
        ShapeRecord {
            data,
            flags: shape.flags(),
            children: shape.stored_children().iter().map(child).collect(),
        }
    }

    #[inline]
    fn on_edge(&self, representation: &EdgeRepresentation, at: &mut Indices) -> EdgeRecord {
        use {EdgeGeometry as G, EdgeRepresentation as R};
        let References {
            surfaces,
            curves,
            curves2d,
            triangulations,
            polygons3d,
            polygons2d,
            polygons_on_triangulations: nodes,
        } = self.references;
        let geometry = match representation {
            R::Curve { range, .. } => G::Curve { curve: at.of(curves), range: range.ends() },
            R::CurveOnSurface { range, .. } => {
                G::CurveOnSurface { curve: at.of(curves2d), surface: at.of(surfaces), range: range.ends() }
            }
            R::Seam(seam) => G::Seam {
                curves: at.two_of(curves2d),
                surface: at.of(surfaces),
                range: seam.range.ends(),
                continuity: seam.continuity,
            },
            &R::Continuity { continuity, .. } => {
                let (first, location, second, second_location) =
                    (at.of(surfaces), at.next(), at.of(surfaces), at.next());
                return Placed {
                    geometry: G::Continuity { surfaces: [first, second], second_location, continuity },
                    location,
                };
            }
            R::Polygon { .. } => G::Polygon { polygon: at.of(polygons3d) },
            R::PolygonOnTriangulation { .. } => {
                G::PolygonOnTriangulation { polygon: at.of(nodes), triangulation: at.of(triangulations) }
            }
            R::SeamOnTriangulation { .. } => {
                G::SeamOnTriangulation { polygons: at.two_of(nodes), triangulation: at.of(triangulations) }
            }
            R::PolygonOnSurface { .. } => {
                G::PolygonOnSurface { polygon: at.of(polygons2d), surface: at.of(surfaces) }
            }
            R::SeamOnSurface { .. } => {
                G::SeamOnSurface { polygons: at.two_of(polygons2d), surface: at.of(surfaces) }
            }
        };
        Placed { geometry, location: at.next() }
    }

    fn on_vertex(&self, representation: &VertexRepresentation, at: &mut Indices) -> Placed<VertexGeometry> {
        use {VertexGeometry as G, VertexRepresentation as R};
        let References { surfaces, curves, curves2d, .. } = self.references;
        let geometry = match *representation {
            R::OnCurve { parameter, .. } => G::Curve { parameter, curve: at.of(curves) },
            R::OnCurveOnSurface { parameter, .. } => {
                G::CurveOnSurface { parameter, curve: at.of(curves2d), surface: at.of(surfaces) }
            }
            R::OnSurface { uv, .. } => G::Surface { uv: uv.0, surface: at.of(surfaces) },
        };
        Placed { geometry, location: at.next() }
    }
}
