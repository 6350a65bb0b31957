//! Copies whose geometry itself has moved.

use std::any::Any;

use ahash::AHashMap;
use geom::{Curve, Surface};
use gp::{Direction, Frame2, Interval, Point, Transform, Vector};
use poly::{Polygon, PolygonOnTriangulation, Triangulation};
use toploc::Location;
use topods::{
    Edge, EdgeRepresentation, Face, Handle, HandleId, Orientation, Seam, Shape, ShapeData, ShapeKind, Vertex,
    VertexRepresentation,
};
use toptools::ShapeDataMap;

use crate::error::Result;

/// A copy of `shape` whose geometry, meshes and tolerances are moved, turned, mirrored or scaled `by`.
///
/// The copy has no locations: they go into the geometry too, so a part that was placed twice becomes two parts.
/// Under a mirror, the material stays on the same side. To move a shape and keep its sharing, use [`Shape::moved`].
#[doc(alias = "BRepBuilderAPI_Transform")]
pub fn transformed(shape: &Shape, by: &Transform) -> Result<Shape> {
    Baker { by: *by, only: None, one_face: false, handles: AHashMap::new() }.bake(shape)
}

pub(crate) struct Baker {
    by: Transform,
    /// Whether to leave out meshes, vertex parameters, and curves on the surfaces of other faces.
    one_face: bool,
    only: Option<(HandleId, Location)>,
    /// The image of each handle at each location.
    handles: AHashMap<(HandleId, Location), Box<dyn Any>>,
}

const HERE: Location = Location::IDENTITY;

impl Baker {
    pub(crate) fn for_one_face(by: Transform) -> Self {
        Self { by, one_face: true, only: None, handles: AHashMap::new() }
    }

    fn transform(&self, location: &Location) -> Transform {
        if location.is_identity() { self.by } else { self.by * location.transform() }
    }

    pub(crate) fn bake(mut self, root: &Shape) -> Result<Shape> {
        let own = root.as_face().filter(|_| self.one_face);
        self.only =
            own.and_then(|face| Some((face.surface.as_ref()?.id(), root.location() * &face.location)));
        let (mut done, mut pending) = (ShapeDataMap::<Shape>::new(), vec![root.clone()]);
        // A face's normal comes from its parameters, so a mirror turns it round, and its uses must turn it back.
        let by = self.by;
        let used = |done: &ShapeDataMap<Shape>, shape: &Shape| {
            let turned =
                shape.kind() == ShapeKind::Face && by.is_mirror() != shape.location().transform().is_mirror();
            done.get(shape).map(|copy| {
                copy.oriented(if turned { shape.orientation().reverse() } else { shape.orientation() })
            })
        };
        while let Some(shape) = pending.last().map(|shape| shape.oriented(Orientation::Forward)) {
            let waiting = pending.len();
            pending.extend(shape.children().filter(|child| done.get(child).is_none()));
            if pending.len() == waiting && pending.pop().is_some_and(|shape| done.get(&shape).is_none()) {
                let children = shape.children().filter_map(|child| used(&done, &child)).collect();
                done.insert(shape.clone(), Shape::from_parts(self.data(&shape)?, children, shape.flags())?);
            }
        }
        Ok(used(&done, root).expect("the root is done last"))
    }

    fn image<T: 'static>(
        &mut self,
        handle: &Handle<T>,
        at: &Location,
        make: impl FnOnce(&T, &Transform) -> Result<T>,
    ) -> Result<Handle<T>> {
        let key = (handle.id(), at.clone());
        if let Some(known) = self.handles.get(&key).and_then(|known| known.downcast_ref::<Handle<T>>()) {
            return Ok(known.clone());
        }
        let image: Handle<T> = Handle::new(make(handle, &self.transform(at))?);
        self.handles.insert(key, Box::new(image.clone()));
        Ok(image)
    }

    fn surface(&mut self, surface: &Handle<Surface>, at: &Location) -> Result<Handle<Surface>> {
        self.image(surface, at, |surface, by| Ok(surface.transformed(by)?))
    }

    fn curve(&mut self, curve: &Handle<Curve>, at: &Location) -> Result<Handle<Curve>> {
        self.image(curve, at, |curve, by| Ok(curve.transformed(by)?))
    }

    fn mesh(&mut self, mesh: &Handle<Triangulation>, at: &Location) -> Result<Handle<Triangulation>> {
        self.image(mesh, at, |mesh, by| {
            let (mesh, sign) = (mesh.view(), if by.is_mirror() { -1.0 } else { 1.0 } / by.stretch());
            let nodes: Vec<_> = mesh.nodes.iter().map(|&node| by.apply(node)).collect();
            let turn = |normal: &[f32; 3]| {
                (by.apply_to_vector(Vector(normal.map(f64::from))) * sign).0.map(|it| it as f32)
            };
            // A scale changes some surfaces' parameters, and a mesh does not know its surface.
            let uvs = mesh.uvs.filter(|_| by.stretch() == 1.0).map(Box::from);
            let image = Triangulation::new(
                nodes,
                &Vec::from_iter(mesh.triangles.iter()),
                mesh.deflection * by.stretch(),
            )?;
            Ok(image
                .with_uvs(uvs)?
                .with_normals(mesh.normals.map(|normals| normals.iter().map(turn).collect()))?)
        })
    }

    fn data(&mut self, shape: &Shape) -> Result<ShapeData> {
        let (here, by) = (shape.location(), self.transform(shape.location()));
        let tolerance = shape.data().tolerance().unwrap_or(0.0) * by.stretch().max(1.0);
        Ok(match shape.data() {
            ShapeData::Vertex(vertex) => {
                let kept = vertex.representations.iter().take(if self.one_face { 0 } else { usize::MAX });
                let representations =
                    kept.filter_map(|it| self.on_vertex(it, here).transpose()).collect::<Result<_>>()?;
                Vertex { point: by.apply(vertex.point), tolerance, representations }.into()
            }
            ShapeData::Edge(edge) => {
                let pace = edge.representations.iter().find_map(|it| match it {
                    EdgeRepresentation::Curve { curve, location, .. } => {
                        Some(curve.parameter_scale(self.transform(&(here * location)).stretch()))
                    }
                    _ => None,
                });
                let images = edge
                    .representations
                    .iter()
                    .filter_map(|it| self.on_edge(it, here, pace.unwrap_or(1.0)).transpose());
                Edge { tolerance, representations: images.collect::<Result<_>>()?, ..*edge }.into()
            }
            ShapeData::Face(face) => {
                let surface = face
                    .surface
                    .as_ref()
                    .map(|surface| self.surface(surface, &(here * &face.location)))
                    .transpose()?;
                let mesh = face.triangulation.as_ref().filter(|_| !self.one_face);
                Face {
                    surface,
                    location: HERE,
                    tolerance,
                    triangulation: mesh.map(|mesh| self.mesh(mesh, here)).transpose()?,
                    ..*face
                }
                .into()
            }
            other => other.clone(),
        })
    }

    /// A parameter on a 2D curve cannot follow a scale, since that curve is made anew for each edge.
    fn on_vertex(
        &mut self,
        representation: &VertexRepresentation,
        here: &Location,
    ) -> Result<Option<VertexRepresentation>> {
        use VertexRepresentation as R;
        Ok(match representation {
            R::OnCurve { parameter, curve, location } => {
                let at = here * location;
                let parameter = parameter * curve.parameter_scale(self.transform(&at).stretch());
                Some(R::OnCurve { parameter, curve: self.curve(curve, &at)?, location: HERE })
            }
            R::OnCurveOnSurface { location, .. } if self.transform(&(here * location)).stretch() != 1.0 => {
                None
            }
            R::OnCurveOnSurface { parameter, curve, surface, location } => Some(R::OnCurveOnSurface {
                parameter: *parameter,
                curve: curve.clone(),
                surface: self.surface(surface, &(here * location))?,
                location: HERE,
            }),
            R::OnSurface { uv, surface, location } => {
                let [u, v] = surface.parameter_scale(self.transform(&(here * location)).stretch());
                Some(R::OnSurface {
                    uv: Point([uv[0] * u, uv[1] * v]),
                    surface: self.surface(surface, &(here * location))?,
                    location: HERE,
                })
            }
        })
    }

    /// `pace` is the factor by which the edge's parameters change.
    fn on_edge(
        &mut self,
        representation: &EdgeRepresentation,
        here: &Location,
        pace: f64,
    ) -> Result<Option<EdgeRepresentation>> {
        use EdgeRepresentation as R;
        let wanted = |surface: &Handle<Surface>, location| {
            !self.one_face || self.only == Some((surface.id(), here * location))
        };
        let factors = |surface: &Surface, location| {
            surface.parameter_scale(self.transform(&(here * location)).stretch())
        };
        let paced = |parameters: Option<&[f64]>| {
            parameters.map(|all| all.iter().map(|parameter| parameter * pace).collect())
        };
        let nodes = |polygon: &Handle<PolygonOnTriangulation>| -> Result<_> {
            Ok(Handle::new(PolygonOnTriangulation::new(
                polygon.nodes(),
                paced(polygon.parameters()),
                polygon.deflection(),
            )?))
        };
        let flat = |polygon: &Polygon<2>, [u, v]: [f64; 2]| -> Result<_> {
            let nodes: Vec<_> =
                polygon.nodes().iter().map(|node| Point([node[0] * u, node[1] * v])).collect();
            Ok(Handle::new(Polygon::new(nodes, paced(polygon.parameters()), polygon.deflection())?))
        };
        Ok(Some(match representation {
            R::Curve { curve, location, range } => R::Curve {
                curve: self.curve(curve, &(here * location))?,
                location: HERE,
                range: range.scaled(pace),
            },
            R::CurveOnSurface { curve, surface, location, range } if wanted(surface, location) => {
                let curve = stretched(curve, *range, factors(surface, location), pace)?;
                R::CurveOnSurface {
                    curve,
                    surface: self.surface(surface, &(here * location))?,
                    location: HERE,
                    range: range.scaled(pace),
                }
            }
            R::Seam(seam) if wanted(&seam.surface, &seam.location) => {
                let [a, b] = seam
                    .curves
                    .each_ref()
                    .map(|curve| stretched(curve, seam.range, factors(&seam.surface, &seam.location), pace));
                let surface = self.surface(&seam.surface, &(here * &seam.location))?;
                R::Seam(Box::new(Seam {
                    curves: [a?, b?],
                    surface,
                    location: HERE,
                    range: seam.range.scaled(pace),
                    ..**seam
                }))
            }
            R::CurveOnSurface { .. } | R::Seam(_) => return Ok(None),
            _ if self.one_face => return Ok(None),
            R::Continuity { continuity, surfaces: [a, b], locations: [at_a, at_b] } => {
                let surfaces = [self.surface(a, &(here * at_a))?, self.surface(b, &(here * at_b))?];
                R::Continuity { continuity: *continuity, surfaces, locations: [HERE; 2] }
            }
            R::Polygon { polygon, location } => {
                let by = self.transform(&(here * location));
                let nodes: Vec<_> = polygon.nodes().iter().map(|&node| by.apply(node)).collect();
                R::Polygon {
                    polygon: Handle::new(Polygon::new(
                        nodes,
                        paced(polygon.parameters()),
                        polygon.deflection() * by.stretch(),
                    )?),
                    location: HERE,
                }
            }
            R::PolygonOnTriangulation { polygon, triangulation, location } => R::PolygonOnTriangulation {
                polygon: nodes(polygon)?,
                triangulation: self.mesh(triangulation, &(here * location))?,
                location: HERE,
            },
            R::SeamOnTriangulation { polygons: [a, b], triangulation, location } => R::SeamOnTriangulation {
                polygons: [nodes(a)?, nodes(b)?],
                triangulation: self.mesh(triangulation, &(here * location))?,
                location: HERE,
            },
            R::PolygonOnSurface { polygon, surface, location } => R::PolygonOnSurface {
                polygon: flat(polygon, factors(surface, location))?,
                surface: self.surface(surface, &(here * location))?,
                location: HERE,
            },
            R::SeamOnSurface { polygons: [a, b], surface, location } => {
                let polygons = [flat(a, factors(surface, location))?, flat(b, factors(surface, location))?];
                R::SeamOnSurface {
                    polygons,
                    surface: self.surface(surface, &(here * location))?,
                    location: HERE,
                }
            }
        }))
    }
}

/// The 2D curve whose point at `pace · t` is that of `curve` at t, with u and v multiplied by `factors`.
fn stretched(
    curve: &Handle<geom2d::Curve>,
    range: Interval,
    factors: [f64; 2],
    pace: f64,
) -> Result<Handle<geom2d::Curve>> {
    if factors == [1.0; 2] && pace == 1.0 {
        return Ok(curve.clone());
    }
    let scale = |vector: Vector<2>| Vector([vector[0] * factors[0], vector[1] * factors[1]]);
    let image = match curve.untrimmed() {
        plain if factors[0] == factors[1] && plain.parameter_scale(factors[0]) == pace => {
            curve.transformed(&geom2d::Similarity { frame: Frame2::WORLD, scale: factors[0] })?
        }
        geom2d::Curve::Line(line)
            if (scale(*line.direction()).length() / pace - 1.0).abs() < 1e-13 || !range.is_bounded() =>
        {
            geom2d::Line::new(
                Point(scale(line.origin().to_vector()).0),
                Direction::new(scale(*line.direction()))?,
            )?
            .into()
        }
        geom2d::Curve::BSpline(spline) if pace == 1.0 => {
            spline.map_poles(|pole| Point(scale(pole.to_vector()).0))?.into()
        }
        _ => {
            let samples: Vec<f64> = curve.samples(range).into_iter().map(|at| at * pace).collect();
            geom2d::Curve::following(&samples, 1e-10, |at| {
                Some(curve.derivatives(at / pace))
                    .map_or([Vector::ZERO; 2], |[a, b]| [scale(a), scale(b) / pace])
            })?
        }
    };
    Ok(Handle::new(image))
}
