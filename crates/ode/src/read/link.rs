//! From records to the data of shapes: references become handles.

use fileio::{Error, ErrorKind, Result};
use gp::Point;
use toploc::Location;
use topods::{Edge, EdgeRepresentation, Face, Handle, Seam, ShapeData, Vertex, VertexRepresentation};

use super::shapes::Topology;
use super::{Archive, Content};
use crate::records::{DataRecord, EdgeGeometry, EdgeRecord, Placed, VertexGeometry};
use crate::reference::Stored;
use crate::{Object, Reference};

pub(super) struct Linker<'a> {
    archive: &'a Archive,
    topology: &'a Topology,
    /// For each table, the chunk last used and its first index. Neighbouring shapes use neighbouring objects.
    recent: [(u32, &'a [Object]); 5],
}

/// Like `collect`, but it allocates once and exactly.
#[inline]
fn boxed<R, T>(
    records: impl Iterator<Item = R> + Clone,
    mut make: impl FnMut(R) -> Result<T>,
) -> Result<Box<[T]>> {
    let mut items = Vec::with_capacity(records.clone().count());
    for record in records {
        items.push(make(record)?);
    }
    Ok(items.into())
}

impl<'a> Linker<'a> {
    pub(super) fn new(archive: &'a Archive, topology: &'a Topology) -> Self {
        Self { archive, topology, recent: [(0, &[]); 5] }
    }

    #[inline]
    fn handle<T: Stored>(&mut self, reference: Reference) -> Result<Handle<T>> {
        let recent = &mut self.recent[reference.table as usize];
        if reference.index.wrapping_sub(recent.0) as usize >= recent.1.len() {
            *recent = self.archive.table(reference)?.around(reference)?;
        }
        match T::handle(&recent.1[(reference.index - recent.0) as usize]) {
            Some(stored) => Ok(reference.handle(stored)),
            None => {
                Err(Error::new(ErrorKind::InvalidReference, format_args!("{reference} is not a {}", T::NAME)))
            }
        }
    }

    #[inline]
    fn pair<T: Stored>(&mut self, [a, b]: [Reference; 2]) -> Result<[Handle<T>; 2]> {
        Ok([self.handle(a)?, self.handle(b)?])
    }

    #[inline]
    pub(super) fn data(&mut self, record: &DataRecord) -> Result<ShapeData> {
        let content = self.archive.options.content;
        let (geometry, meshes) = (content != Content::TopologyOnly, content == Content::Full);
        Ok(match *record {
            DataRecord::Compound => ShapeData::Compound,
            DataRecord::CompSolid => ShapeData::CompSolid,
            DataRecord::Solid => ShapeData::Solid,
            DataRecord::Shell => ShapeData::Shell,
            DataRecord::Wire => ShapeData::Wire,
            DataRecord::Edge { tolerance, same_parameter, same_range, degenerate, ref representations } => {
                let wanted =
                    representations.iter().filter(|record| meshes || geometry && !record.geometry.is_mesh());
                let representations = boxed(wanted, |record| self.on_edge(record))?;
                Edge { tolerance, same_parameter, same_range, degenerate, representations }.into()
            }
            DataRecord::Vertex { point, tolerance, ref representations } => {
                let representations =
                    boxed(representations.iter().filter(|_| geometry), |record| self.on_vertex(record))?;
                Vertex { point: Point(point), tolerance, representations }.into()
            }
            DataRecord::Face { surface, location, tolerance, natural_restriction, triangulation } => {
                let triangulation = triangulation.filter(|_| meshes || geometry && surface.is_none());
                ShapeData::Face(Face {
                    surface: surface.filter(|_| geometry).map(|surface| self.handle(surface)).transpose()?,
                    location: self.topology.location(location)?,
                    tolerance,
                    natural_restriction,
                    triangulation: triangulation.map(|mesh| self.handle(mesh)).transpose()?,
                })
            }
        })
    }

    #[inline]
    fn on_edge(&mut self, record: &EdgeRecord) -> Result<EdgeRepresentation> {
        use {EdgeGeometry as G, EdgeRepresentation as R};
        let location: Location = self.topology.location(record.location)?;
        Ok(match record.geometry {
            G::Curve { curve, range } => {
                R::Curve { curve: self.handle(curve)?, location, range: range.into() }
            }
            G::CurveOnSurface { curve, surface, range } => R::CurveOnSurface {
                curve: self.handle(curve)?,
                surface: self.handle(surface)?,
                location,
                range: range.into(),
            },
            G::Seam { curves, surface, range, continuity } => {
                let (curves, surface) = (self.pair(curves)?, self.handle(surface)?);
                R::Seam(Box::new(Seam { curves, continuity, surface, location, range: range.into() }))
            }
            G::Continuity { surfaces, second_location, continuity } => {
                let locations = [location, self.topology.location(second_location)?];
                R::Continuity { continuity, surfaces: self.pair(surfaces)?, locations }
            }
            G::Polygon { polygon } => R::Polygon { polygon: self.handle(polygon)?, location },
            G::PolygonOnTriangulation { polygon, triangulation } => R::PolygonOnTriangulation {
                polygon: self.handle(polygon)?,
                triangulation: self.handle(triangulation)?,
                location,
            },
            G::SeamOnTriangulation { polygons, triangulation } => R::SeamOnTriangulation {
                polygons: self.pair(polygons)?,
                triangulation: self.handle(triangulation)?,
                location,
            },
            G::PolygonOnSurface { polygon, surface } => R::PolygonOnSurface {
                polygon: self.handle(polygon)?,
                surface: self.handle(surface)?,
                location,
            },
            G::SeamOnSurface { polygons, surface } => {
                R::SeamOnSurface { polygons: self.pair(polygons)?, surface: self.handle(surface)?, location }
            }
        })
    }

    fn on_vertex(&mut self, record: &Placed<VertexGeometry>) -> Result<VertexRepresentation> {
        use {VertexGeometry as G, VertexRepresentation as R};
        let location = self.topology.location(record.location)?;
        Ok(match record.geometry {
            G::Curve { parameter, curve } => R::OnCurve { parameter, curve: self.handle(curve)?, location },
            G::CurveOnSurface { parameter, curve, surface } => R::OnCurveOnSurface {
                parameter,
                curve: self.handle(curve)?,
                surface: self.handle(surface)?,
                location,
            },
            G::Surface { uv, surface } => {
                R::OnSurface { uv: Point(uv), surface: self.handle(surface)?, location }
            }
        })
    }
}
