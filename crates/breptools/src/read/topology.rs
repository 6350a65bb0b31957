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
use super::mesh::{Derived, irreplaceable};
use super::root::TableSizes;
use crate::Format;

/// Everything that a shape's record can refer to.
pub(super) struct Tables {
    pub(super) locations: LocationSet,
    pub(super) curves2d: Vec<Handle<geom2d::Curve>>,
    pub(super) curves: Vec<Handle<Curve>>,
    pub(super) polygons: Vec<Derived<Handle<Polygon3>>>,
    pub(super) polygons_on_triangulations: Vec<Derived<Handle<PolygonOnTriangulation>>>,
    pub(super) surfaces: Vec<Handle<Surface>>,
    pub(super) triangulations: Vec<Derived<Handle<Triangulation>>>,
    shapes: Vec<Shape>,
    format: Format,
    /// The representations that named object 0, which is none.
    empty_representations: usize,
    dropped: DroppedMeshes,
    /// What was odd about the root.
    root_warning: Option<&'static str>,
    /// Buffers, so that each list is allocated once and at its exact size.
    children: Vec<Shape>,
    representations: Vec<EdgeRepresentation>,
}

/// The meshes that were left out for being damaged.
#[derive(Default)]
struct DroppedMeshes {
    faces: usize,
    edges: usize,
    first_cause: Option<Error>,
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
            dropped: DroppedMeshes::default(),
            root_warning: None,
            children: Vec::new(),
            representations: Vec::new(),
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let count @ 1.. = self.empty_representations {
            warnings.push(format!(
                "{count} curves or polygons of edges and vertices refer to nothing, and were skipped"
            ));
        }
        if let DroppedMeshes { faces, edges, first_cause: Some(cause) } = &self.dropped {
            warnings.push(format!(
                "the damaged meshes of {faces} face(s) and {edges} edge(s) were dropped, and the exact geometry is kept; \
                 the first damage: {cause}"
            ));
        }
        warnings.extend(self.root_warning.map(String::from));
        warnings.extend(crate::shear::warning(&self.locations));
        warnings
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

    pub(super) fn read_root(&mut self, input: &mut impl Input) -> Result<Option<Shape>> {
        let total = self.shapes.len();
        if total == 0 {
            return Ok(None);
        }
        let Some(root) = input.root(TableSizes { shapes: total, locations: self.locations.iter().len() })?
        else {
            return Err(corrupt(format_args!(
                "it is null, though the file has {total} shapes, which would all be lost"
            )));
        };
        if root.is_guess {
            self.root_warning =
                Some("the root makes sense both in OCCT's form and in FreeCAD's; it is read as OCCT's");
        } else if root.number > 1 {
            self.root_warning = Some("the root is not the last shape, so the shapes after it are left out");
        }
        let location = locations::find(&self.locations, root.location)?.clone();
        Ok(Some(self.shape(root.number, total)?.used_at(location, root.orientation)))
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

    fn triangulation(&self, input: &mut impl Input) -> Result<Derived<Handle<Triangulation>>> {
        Ok(Derived::find(&self.triangulations, "triangulation", input.integer()?))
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
        let mut damage = None;
        loop {
            let representation = match input.tag()? {
                0 => break,
                tag @ 5..=7 => self.edge_polygon(input, tag)?,
                tag => self.edge_geometry(input, tag)?.map_or(Derived::Absent, Derived::Sound),
            };
            match representation {
                Derived::Sound(representation) => self.representations.push(representation),
                Derived::Absent => self.empty_representations += 1,
                Derived::Damaged(error) => damage = Some(error),
            }
        }
        if let Some(damage) = damage {
            if self.representations.is_empty() && !degenerate {
                return Err(irreplaceable(&damage, "edge"));
            }
            self.dropped.edges += 1;
            self.dropped.first_cause.get_or_insert(damage);
        }
        let representations = self.representations.drain(..).collect();
        Ok(Edge { tolerance, same_parameter, same_range, degenerate, representations })
    }

    #[inline]
    fn edge_geometry(&self, input: &mut impl Input, tag: i32) -> Result<Option<EdgeRepresentation>> {
        use EdgeRepresentation as R;
        let curve2d = |number| find(&self.curves2d, "2D curve", number);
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
            tag => return Err(unknown("edge representation", tag)),
        })
    }

    /// A polygon in space (5), on a triangulation (6), or on both sides of a triangulation's seam (7).
    #[inline]
    fn edge_polygon(&self, input: &mut impl Input, tag: i32) -> Result<Derived<EdgeRepresentation>> {
        use EdgeRepresentation as R;
        if tag == 5 {
            let polygon = Derived::find(&self.polygons, "3D polygon", input.integer()?);
            let location = self.location(input)?;
            return Ok(polygon.map(|polygon| R::Polygon { polygon, location }));
        }
        let nodes =
            |number| Derived::find(&self.polygons_on_triangulations, "polygon on a triangulation", number);
        let first = nodes(input.integer()?);
        let second = if tag == 7 { Some(nodes(input.integer()?)) } else { None };
        let on_mesh = first.zip(self.triangulation(input)?);
        let location = self.location(input)?;
        Ok(match second {
            None => on_mesh.map(|(polygon, triangulation)| R::PolygonOnTriangulation {
                polygon,
                triangulation,
                location,
            }),
            Some(second) => on_mesh.zip(second).map(|((first, triangulation), second)| {
                R::SeamOnTriangulation { polygons: [first, second], triangulation, location }
            }),
        })
    }

    fn face_mesh(
        &mut self,
        input: &mut impl Input,
        has_surface: bool,
    ) -> Result<Option<Handle<Triangulation>>> {
        match self.triangulation(input)? {
            Derived::Sound(mesh) => Ok(Some(mesh)),
            Derived::Absent => Ok(None),
            Derived::Damaged(damage) if has_surface => {
                self.dropped.faces += 1;
                self.dropped.first_cause.get_or_insert(damage);
                Ok(None)
            }
            Derived::Damaged(damage) => Err(irreplaceable(&damage, "face")),
        }
    }

    fn face<I: Input>(&mut self, input: &mut I) -> Result<Face> {
        // Old text files have a short record for a face that is only a mesh.
        if input.skip_word(b'2') {
            return Ok(Face { triangulation: self.face_mesh(input, false)?, ..Face::default() });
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
        let triangulation = if meshed { self.face_mesh(input, surface.is_some())? } else { None };
        // In text, the numbers of a face without a surface are fillers that OCCT ignores.
        if surface.is_none() && !I::BINARY {
            return Ok(Face { triangulation, ..Face::default() });
        }
        Ok(Face { surface, location, tolerance, natural_restriction, triangulation })
    }
}
