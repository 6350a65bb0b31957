//! The section "TShapes" and the root.

use fileio::{Error, ErrorKind, Limits, Result};
use geom::{Curve, Surface};
use poly::{Polygon3, PolygonOnTriangulation, Triangulation};
use toploc::Location;
use topods::{
    Edge, EdgeRepresentation, Face, Flags, Handle, Seam, Shape, ShapeData, ShapeKind, Vertex,
    VertexRepresentation,
};
use toptools::LocationSet;

use super::input::{Input, corrupt, invalid, unknown};
use super::locations;
use crate::Format;

/// Everything that a shape's record can refer to.
pub(super) struct Tables {
    pub(super) locations: LocationSet,
    pub(super) curves2d: Vec<Handle<geom2d::Curve>>,
    pub(super) curves: Vec<Handle<Curve>>,
    pub(super) polygons: Vec<Handle<Polygon3>>,
    pub(super) polygons_on_triangulations: Vec<Handle<PolygonOnTriangulation>>,
    pub(super) surfaces: Vec<Handle<Surface>>,
    pub(super) triangulations: Vec<Handle<Triangulation>>,
    shapes: Vec<Shape>,
    format: Format,
    /// The representations that named object 0, which is none.
    empty_representations: usize,
    /// Buffers, so that each list is allocated once and at its exact size.
    children: Vec<Shape>,
    representations: Vec<EdgeRepresentation>,
}

/// Object `number` of `table`, or `None` for 0.
#[inline]
fn find<T>(table: &[Handle<T>], what: &str, number: usize) -> Result<Option<Handle<T>>> {
    let Some(index) = number.checked_sub(1) else { return Ok(None) };
    table.get(index).cloned().map(Some).ok_or_else(|| {
        let cause = format_args!("{what} {number} is used, but the file has only {}", table.len());
        Error::new(ErrorKind::InvalidReference, cause)
    })
}

impl Tables {
    pub(super) fn new(format: Format) -> Self {
        Self {
            locations: LocationSet::default(),
            curves2d: Vec::new(),
            curves: Vec::new(),
            polygons: Vec::new(),
            polygons_on_triangulations: Vec::new(),
            surfaces: Vec::new(),
            triangulations: Vec::new(),
            shapes: Vec::new(),
            format,
            empty_representations: 0,
            children: Vec::new(),
            representations: Vec::new(),
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let count = self.empty_representations;
        let warning =
            || format!("{count} curves or polygons of edges and vertices refer to nothing, and were skipped");
        (count > 0).then(warning).into_iter().collect()
    }

    pub(super) fn read_shape(&mut self, input: &mut impl Input, total: usize, limits: &Limits) -> Result<()> {
        let data = match input.kind()? {
            ShapeKind::Vertex => self.vertex(input)?.into(),
            ShapeKind::Edge => self.edge(input)?.into(),
            ShapeKind::Face => self.face(input)?.into(),
            ShapeKind::Wire => ShapeData::Wire,
            ShapeKind::Shell => ShapeData::Shell,
            ShapeKind::Solid => ShapeData::Solid,
            ShapeKind::CompSolid => ShapeData::CompSolid,
            ShapeKind::Compound => ShapeData::Compound,
        };
        let flags = Flags::from_bits(input.flags()?);
        while let Some((orientation, number)) = input.shape_use()? {
            let child = self.shape(number, total)?.used_at(self.location(input)?, orientation);
            self.children.push(child);
        }
        let shape = Shape::from_parts(data, self.children.drain(..).collect(), flags).map_err(invalid)?;
        limits.check_shape(shape.depth(), shape.use_count())?;
        self.shapes.push(shape);
        Ok(())
    }

    pub(super) fn read_root(&self, input: &mut impl Input) -> Result<Option<Shape>> {
        if self.shapes.is_empty() {
            return Ok(None);
        }
        let Some((orientation, number)) = input.shape_use()? else { return Ok(None) };
        let shape = self.shape(number, self.shapes.len())?;
        Ok(Some(shape.used_at(locations::find(&self.locations, input.last_index()?)?.clone(), orientation)))
    }

    /// Shapes are numbered backwards: the last record is 1.
    #[inline]
    fn shape(&self, number: usize, total: usize) -> Result<&Shape> {
        total.checked_sub(number).and_then(|index| self.shapes.get(index)).ok_or_else(|| {
            let cause = match (1..=total).contains(&number) {
                true => format!("shape {number} is used before it is defined, so shapes could form a cycle"),
                false => format!("shape {number} is used, but the file has only {total}"),
            };
            Error::new(ErrorKind::InvalidReference, cause)
        })
    }

    #[inline]
    fn location(&self, input: &mut impl Input) -> Result<Location> {
        locations::find(&self.locations, input.index()?).cloned()
    }

    #[inline]
    fn surface(&self, input: &mut impl Input) -> Result<Option<Handle<Surface>>> {
        find(&self.surfaces, "surface", input.index()?)
    }

    fn triangulation(&self, input: &mut impl Input) -> Result<Option<Handle<Triangulation>>> {
        find(&self.triangulations, "triangulation", input.index()?)
    }

    fn vertex(&mut self, input: &mut impl Input) -> Result<Vertex> {
        let (tolerance, point, mut representations) = (input.real()?, input.point()?, Vec::new());
        while let Some((tag, parameter)) = input.vertex_record(self.format.guesses_vertex_layout())? {
            let representation = match tag {
                1 => {
                    let (curve, location) =
                        (find(&self.curves, "curve", input.index()?)?, self.location(input)?);
                    curve.map(|curve| VertexRepresentation::OnCurve { parameter, curve, location })
                }
                2 => {
                    let curve = find(&self.curves2d, "2D curve", input.index()?)?;
                    let (surface, location) = (self.surface(input)?, self.location(input)?);
                    let both = curve.zip(surface);
                    both.map(|(curve, surface)| VertexRepresentation::OnCurveOnSurface {
                        parameter,
                        curve,
                        surface,
                        location,
                    })
                }
                3 => {
                    let uv = gp::Point([parameter, input.real()?]);
                    let (surface, location) = (self.surface(input)?, self.location(input)?);
                    surface.map(|surface| VertexRepresentation::OnSurface { uv, surface, location })
                }
                tag => return Err(unknown("vertex representation", tag)),
            };
            self.empty_representations += usize::from(representation.is_none());
            representations.extend(representation);
        }
        Ok(Vertex { point, tolerance, representations: representations.into() })
    }

    fn edge(&mut self, input: &mut impl Input) -> Result<Edge> {
        let tolerance = input.real()?;
        let (same_parameter, same_range, degenerate) = (input.flag()?, input.flag()?, input.flag()?);
        loop {
            match input.tag()? {
                0 => break,
                tag => match self.edge_representation(input, tag)? {
                    Some(representation) => self.representations.push(representation),
                    None => self.empty_representations += 1,
                },
            }
        }
        let representations = self.representations.drain(..).collect();
        Ok(Edge { tolerance, same_parameter, same_range, degenerate, representations })
    }

    #[inline]
    fn edge_representation(&self, input: &mut impl Input, tag: i32) -> Result<Option<EdgeRepresentation>> {
        use EdgeRepresentation as R;
        let curve2d = |number| find(&self.curves2d, "2D curve", number);
        let nodes = |number| find(&self.polygons_on_triangulations, "polygon on a triangulation", number);
        Ok(match tag {
            1 => {
                let curve = find(&self.curves, "curve", input.index()?)?;
                let (location, range) = (self.location(input)?, input.range()?);
                curve.map(|curve| R::Curve { curve, location, range })
            }
            2 | 3 => {
                let first = curve2d(input.index()?)?;
                let seam = (tag == 3).then(|| input.index_and_continuity()).transpose()?;
                let (surface, location, range) =
                    (self.surface(input)?, self.location(input)?, input.range()?);
                if self.format.has_uv_ends() {
                    input.skip_reals(4)?;
                }
                let Some((curve, surface)) = first.zip(surface) else { return Ok(None) };
                match seam {
                    None => Some(R::CurveOnSurface { curve, surface, location, range }),
                    Some((second, continuity)) => curve2d(second)?.map(|second| {
                        R::Seam(Box::new(Seam {
                            curves: [curve, second],
                            continuity,
                            surface,
                            location,
                            range,
                        }))
                    }),
                }
            }
            4 => {
                let continuity = input.continuity()?;
                let (a, at_a) = (self.surface(input)?, self.location(input)?);
                let (b, at_b) = (self.surface(input)?, self.location(input)?);
                a.zip(b).map(|(a, b)| R::Continuity { continuity, surfaces: [a, b], locations: [at_a, at_b] })
            }
            5 => {
                let (polygon, location) =
                    (find(&self.polygons, "3D polygon", input.index()?)?, self.location(input)?);
                polygon.map(|polygon| R::Polygon { polygon, location })
            }
            6 => {
                let (both, location) =
                    (nodes(input.index()?)?.zip(self.triangulation(input)?), self.location(input)?);
                both.map(|(polygon, triangulation)| R::PolygonOnTriangulation {
                    polygon,
                    triangulation,
                    location,
                })
            }
            7 => {
                let polygons = nodes(input.index()?)?.zip(nodes(input.index()?)?);
                let (all, location) = (polygons.zip(self.triangulation(input)?), self.location(input)?);
                all.map(|((a, b), triangulation)| R::SeamOnTriangulation {
                    polygons: [a, b],
                    triangulation,
                    location,
                })
            }
            tag => return Err(unknown("edge representation", tag)),
        })
    }

    fn face<I: Input>(&self, input: &mut I) -> Result<Face> {
        // Old text files have a short record for a face that is only a mesh.
        if input.skip_word(b'2') {
            return Ok(Face { triangulation: self.triangulation(input)?, ..Face::default() });
        }
        let (natural_restriction, tolerance) = (input.flag()?, input.real()?);
        let (surface, location) = (self.surface(input)?, self.location(input)?);
        let meshed = match I::BINARY.then(|| input.tag()).transpose()? {
            None => input.skip_word(b'2'),
            Some(tag @ 0..=2) => tag == 2,
            Some(tag) => {
                return Err(corrupt(format_args!(
                    "expected 0, 1 or 2 before a face's mesh, but found {tag}"
                )));
            }
        };
        let triangulation = if meshed { self.triangulation(input)? } else { None };
        // In text, the numbers of a face without a surface are fillers that OCCT ignores.
        if surface.is_none() && !I::BINARY {
            return Ok(Face { triangulation, ..Face::default() });
        }
        Ok(Face { surface, location, tolerance, natural_restriction, triangulation })
    }
}
