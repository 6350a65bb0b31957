//! The records of shapes.

use fileio::{Error, Result};
use geom::Surface;
use smallvec::SmallVec;
use toploc::Location;
use topods::{
    Continuity, Edge, EdgeRepresentation, Face, Flags, Handle, Orientation, Seam, ShapeData, ShapeKind,
    Vertex, VertexRepresentation,
};

use super::cursor::Cursor;
use super::{Objects, find};
use crate::read::input::{Numbers, corrupt, unknown};
use crate::read::mesh::{Derived, irreplaceable};
use crate::tables::{edge_type, vertex_type};

/// A payload whose children are still numbers.
pub(super) struct Draft {
    pub(super) data: ShapeData,
    pub(super) flags: Flags,
    /// Most payloads are edges and vertices, which have two at most.
    pub(super) children: SmallVec<[Use; 2]>,
    /// Why its mesh was left out.
    pub(super) damage: Option<Error>,
}

pub(super) struct Use {
    pub(super) shape: usize,
    pub(super) location: Location,
    pub(super) orientation: Orientation,
}

fn derived<T>(cursor: &mut Cursor, table: &[Derived<Handle<T>>], what: &str) -> Result<Derived<Handle<T>>> {
    Ok(Derived::find(table, what, cursor.integer()?))
}

impl Objects {
    pub(super) fn read_draft(&self, cursor: &mut Cursor) -> Result<Draft> {
        let kind = cursor.one_of("shape", &ShapeKind::ALL)?;
        let bits = cursor.integer()?;
        let flags = Flags::from_bits(u8::try_from(bits).map_err(|_| unknown("flags", bits))?);
        let mut damage = None;
        let data = match kind {
            ShapeKind::Vertex => self.vertex(cursor)?.into(),
            ShapeKind::Edge => self.edge(cursor, &mut damage)?.into(),
            ShapeKind::Face => self.face(cursor, &mut damage)?.into(),
            ShapeKind::Wire => ShapeData::Wire,
            ShapeKind::Shell => ShapeData::Shell,
            ShapeKind::Solid => ShapeData::Solid,
            ShapeKind::CompSolid => ShapeData::CompSolid,
            ShapeKind::Compound => ShapeData::Compound,
        };
        let mut children = SmallVec::new();
        for _ in 0..cursor.index()? {
            children.push(self.read_use(cursor)?);
        }
        Ok(Draft { data, flags, children, damage })
    }

    #[inline]
    pub(super) fn read_use(&self, cursor: &mut Cursor) -> Result<Use> {
        let (shape, location) = (cursor.index()?, self.location(cursor)?);
        Ok(Use { shape, location, orientation: cursor.one_of("orientation", &Orientation::ALL)? })
    }

    #[inline]
    fn location(&self, cursor: &mut Cursor) -> Result<Location> {
        match cursor.index()? {
            0 => Ok(Location::IDENTITY),
            number => find(&self.locations, "location", number).cloned(),
        }
    }

    #[inline]
    fn curve(&self, cursor: &mut Cursor) -> Result<Handle<geom::Curve>> {
        find(&self.curves, "curve", cursor.index()?).cloned()
    }

    #[inline]
    fn curve2d(&self, cursor: &mut Cursor) -> Result<Handle<geom2d::Curve>> {
        find(&self.curves2d, "2D curve", cursor.index()?).cloned()
    }

    #[inline]
    fn surface(&self, cursor: &mut Cursor) -> Result<Handle<Surface>> {
        find(&self.surfaces, "surface", cursor.index()?).cloned()
    }

    fn vertex(&self, cursor: &mut Cursor) -> Result<Vertex> {
        use VertexRepresentation as R;
        let (tolerance, point, count) = (cursor.real()?, cursor.point()?, cursor.index()?);
        let representations =
            cursor.list(count, 3, "representations", |cursor| match cursor.integer()? {
                vertex_type::ON_CURVE => Ok(R::OnCurve {
                    parameter: cursor.real()?,
                    curve: self.curve(cursor)?,
                    location: self.location(cursor)?,
                }),
                vertex_type::ON_CURVE_ON_SURFACE => Ok(R::OnCurveOnSurface {
                    parameter: cursor.real()?,
                    curve: self.curve2d(cursor)?,
                    surface: self.surface(cursor)?,
                    location: self.location(cursor)?,
                }),
                vertex_type::ON_SURFACE => Ok(R::OnSurface {
                    uv: cursor.point()?,
                    surface: self.surface(cursor)?,
                    location: self.location(cursor)?,
                }),
                tag => Err(unknown("vertex representation", tag)),
            })?;
        Ok(Vertex { point, tolerance, representations })
    }

    fn edge(&self, cursor: &mut Cursor, damage: &mut Option<Error>) -> Result<Edge> {
        let tolerance = cursor.real()?;
        let (same_parameter, same_range, degenerate) = (cursor.flag()?, cursor.flag()?, cursor.flag()?);
        let count = cursor.index()?;
        cursor.expect_room(count, 3 * size_of::<i32>(), "representations")?;
        let mut representations = Vec::with_capacity(count);
        for _ in 0..count {
            let tag = cursor.integer()?;
            if tag < edge_type::POLYGON {
                representations.push(self.edge_geometry(cursor, tag)?);
                continue;
            }
            match self.edge_polygon(cursor, tag)? {
                Derived::Sound(representation) => representations.push(representation),
                Derived::Absent => return Err(corrupt("a polygon of an edge has the number 0")),
                Derived::Damaged(error) => *damage = Some(error),
            }
        }
        if let Some(damage) = damage.as_ref().filter(|_| representations.is_empty() && !degenerate) {
            return Err(irreplaceable(damage, "edge"));
        }
        Ok(Edge {
            tolerance,
            same_parameter,
            same_range,
            degenerate,
            representations: representations.into(),
        })
    }

    #[inline]
    fn edge_geometry(&self, cursor: &mut Cursor, tag: i32) -> Result<EdgeRepresentation> {
        use EdgeRepresentation as R;
        Ok(match tag {
            edge_type::CURVE => R::Curve {
                curve: self.curve(cursor)?,
                location: self.location(cursor)?,
                range: cursor.range()?,
            },
            edge_type::CURVE_ON_SURFACE => R::CurveOnSurface {
                curve: self.curve2d(cursor)?,
                surface: self.surface(cursor)?,
                location: self.location(cursor)?,
                range: cursor.range()?,
            },
            edge_type::SEAM => R::Seam(Box::new(Seam {
                continuity: cursor.one_of("continuity", &Continuity::ALL)?,
                curves: [self.curve2d(cursor)?, self.curve2d(cursor)?],
                surface: self.surface(cursor)?,
                location: self.location(cursor)?,
                range: cursor.range()?,
            })),
            edge_type::CONTINUITY => {
                let continuity = cursor.one_of("continuity", &Continuity::ALL)?;
                let (first, first_location) = (self.surface(cursor)?, self.location(cursor)?);
                let (second, second_location) = (self.surface(cursor)?, self.location(cursor)?);
                R::Continuity {
                    continuity,
                    surfaces: [first, second],
                    locations: [first_location, second_location],
                }
            }
            tag => return Err(unknown("edge representation", tag)),
        })
    }

    fn edge_polygon(&self, cursor: &mut Cursor, tag: i32) -> Result<Derived<EdgeRepresentation>> {
        use EdgeRepresentation as R;
        let on_mesh = |cursor: &mut Cursor| {
            derived(cursor, &self.polygons_on_triangulations, "polygon on a triangulation")
        };
        let on_surface = |cursor: &mut Cursor| derived(cursor, &self.polygons2d, "2D polygon");
        let mesh = |cursor: &mut Cursor| derived(cursor, &self.triangulations, "triangulation");
        Ok(match tag {
            edge_type::POLYGON => {
                let (polygon, location) =
                    (derived(cursor, &self.polygons3d, "3D polygon")?, self.location(cursor)?);
                polygon.map(|polygon| R::Polygon { polygon, location })
            }
            edge_type::POLYGON_ON_TRIANGULATION => {
                let (both, location) = (on_mesh(cursor)?.zip(mesh(cursor)?), self.location(cursor)?);
                both.map(|(polygon, triangulation)| R::PolygonOnTriangulation {
                    polygon,
                    triangulation,
                    location,
                })
            }
            edge_type::SEAM_ON_TRIANGULATION => {
                let polygons = on_mesh(cursor)?.zip(on_mesh(cursor)?).map(<[_; 2]>::from);
                let (all, location) = (polygons.zip(mesh(cursor)?), self.location(cursor)?);
                all.map(|(polygons, triangulation)| R::SeamOnTriangulation {
                    polygons,
                    triangulation,
                    location,
                })
            }
            edge_type::POLYGON_ON_SURFACE => {
                let (polygon, surface, location) =
                    (on_surface(cursor)?, self.surface(cursor)?, self.location(cursor)?);
                polygon.map(|polygon| R::PolygonOnSurface { polygon, surface, location })
            }
            edge_type::SEAM_ON_SURFACE => {
                let polygons = on_surface(cursor)?.zip(on_surface(cursor)?).map(<[_; 2]>::from);
                let (surface, location) = (self.surface(cursor)?, self.location(cursor)?);
                polygons.map(|polygons| R::SeamOnSurface { polygons, surface, location })
            }
            tag => return Err(unknown("edge representation", tag)),
        })
    }

    fn face(&self, cursor: &mut Cursor, damage: &mut Option<Error>) -> Result<Face> {
        let (tolerance, natural_restriction) = (cursor.real()?, cursor.flag()?);
        let surface = match cursor.index()? {
            0 => None,
            number => Some(find(&self.surfaces, "surface", number)?.clone()),
        };
        let location = self.location(cursor)?;
        let triangulation = match derived(cursor, &self.triangulations, "triangulation")? {
            Derived::Sound(mesh) => Some(mesh),
            Derived::Absent => None,
            Derived::Damaged(error) if surface.is_none() => return Err(irreplaceable(&error, "face")),
            Derived::Damaged(error) => {
                *damage = Some(error);
                None
            }
        };
        Ok(Face { surface, location, tolerance, natural_restriction, triangulation })
    }
}
