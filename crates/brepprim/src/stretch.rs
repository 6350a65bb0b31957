//! Copies that are scaled unevenly, or sheared.
//!
//! Such a map turns a circle into an ellipse and a cylinder into no surface that has a name. A plane stays a plane, and
//! a spline only needs its poles moved. Every other curve or surface becomes a B-spline that follows its image
//! parameter for parameter, so that the curves of the edges on their faces stay as they are. A plane's parameters do
//! change, and the curves on it are dropped, as those are found by projection when they are needed. Meshes are dropped.

use ahash::AHashMap;
use bspl::{BSplineCurve, BSplineSurface, Basis, Knots};
use geom::{Curve, Parameter, Plane, Surface};
use gp::{Direction, Frame3, Handedness, Interval, Point, Point3, Transform};
use toploc::Location;
use topods::{Edge, EdgeRepresentation, Face, Handle, HandleId, Seam, Shape, ShapeData, ShapeKind, Vertex};
use toptools::{Meshes, ShapeSet};

use crate::error::{BuildError, Result};
use crate::transformed;

/// A map that is distorted by less is taken as even. It is some hundred roundings.
const LEAST_DISTORTION: f64 = 1e-10;
/// How far a spline may stray from the image. It is OCCT's precision, and is added to each tolerance twice: once for an
/// edge's curve and once for its face's surface.
const FIT_TOLERANCE: f64 = 1e-7;
/// With this degree, 48 spans follow a circle to a part in a billion.
const DEGREE: u8 = 6;
/// How often the spans of a surface are halved at most. One that still strays, as where an offset folds, is refused.
const MAX_HALVINGS: usize = 4;
/// A surface that would need more poles is refused. It bounds the time for one face at about a second.
const MAX_POLES: usize = 1 << 19;

const UNBOUNDED: BuildError = BuildError::Impossible("an unbounded face or edge cannot be scaled unevenly");

/// Like [`transformed`], for any affine map.
#[doc(alias = "BRepBuilderAPI_GTransform")]
pub fn stretched(shape: &Shape, by: &Transform) -> Result<Shape> {
    if by.distortion() < LEAST_DISTORTION {
        return transformed(shape, by);
    }
    // The first copy has no locations, and takes over any mirror, so the rest keeps all orientations.
    let mirror = Transform::scaling(Point::ORIGIN, by.determinant().signum())?;
    let plain = transformed(shape, &mirror)?;
    let by = *by * mirror;
    let growth = by.rows().iter().flat_map(|row| &row[..3]).map(|entry| entry * entry).sum::<f64>().sqrt();
    let stretcher = Stretcher { by, growth, surfaces: surface_images(&plain, &by)? };

    let set = ShapeSet::new(Some(&plain), Meshes::Skip);
    let mut copies: Vec<Shape> = Vec::new();
    for (index, original) in set.shapes().iter().enumerate() {
        let uses = set.children(index).zip(original.stored_children());
        let children = uses.map(|(child, used)| copies[child].oriented(used.orientation())).collect();
        copies.push(Shape::from_parts(stretcher.data(original.data())?, children, original.flags())?);
    }
    Ok(copies[copies.len() - 1].oriented(plain.orientation()))
}

struct Stretcher {
    by: Transform,
    /// No length grows by more than this factor.
    growth: f64,
    surfaces: AHashMap<HandleId, Handle<Surface>>,
}

impl Stretcher {
    fn data(&self, data: &ShapeData) -> Result<ShapeData> {
        let tolerance = data.tolerance().unwrap_or(0.0) * self.growth.max(1.0) + 2.0 * FIT_TOLERANCE;
        Ok(match data {
            ShapeData::Vertex(vertex) => {
                Vertex { tolerance, ..Vertex::new(self.by.apply(vertex.point)) }.into()
            }
            ShapeData::Edge(edge) => {
                let images = edge.representations.iter().filter_map(|own| self.on_edge(own).transpose());
                Edge { tolerance, representations: images.collect::<Result<_>>()?, ..*edge }.into()
            }
            ShapeData::Face(face) => {
                let no_surface =
                    BuildError::Impossible("a face that is only a mesh cannot be scaled unevenly");
                let surface = self.surfaces[&face.surface.as_ref().ok_or(no_surface)?.id()].clone();
                Face { tolerance, ..Face::new(surface) }.into()
            }
            other => other.clone(),
        })
    }

    fn on_edge(&self, representation: &EdgeRepresentation) -> Result<Option<EdgeRepresentation>> {
        let curved_image = |surface: &Handle<Surface>| {
            self.surfaces.get(&surface.id()).filter(|image| !matches!(***image, Surface::Plane(_))).cloned()
        };
        let location = Location::IDENTITY;
        Ok(match representation {
            EdgeRepresentation::Curve { curve, range, .. } => {
                let curve = Handle::new(curve_image(curve, *range, &self.by)?);
                Some(EdgeRepresentation::Curve { curve, location, range: *range })
            }
            EdgeRepresentation::CurveOnSurface { curve, surface, range, .. } => {
                let (curve, range) = (curve.clone(), *range);
                curved_image(surface).map(|surface| EdgeRepresentation::CurveOnSurface {
                    curve,
                    surface,
                    location,
                    range,
                })
            }
            EdgeRepresentation::Seam(seam) => curved_image(&seam.surface)
                .map(|surface| EdgeRepresentation::Seam(Box::new(Seam { surface, ..(**seam).clone() }))),
            _ => None,
        })
    }
}

fn curve_image(curve: &Curve, range: Interval, by: &Transform) -> Result<Curve> {
    if let Curve::BSpline(spline) = curve.untrimmed() {
        return Ok(spline.map_poles(|pole| by.apply(pole))?.into());
    }
    if !range.is_bounded() {
        return Err(UNBOUNDED);
    }
    Ok(Curve::following(&curve.samples(range), FIT_TOLERANCE, |parameter| {
        let [position, velocity] = curve.derivatives(parameter);
        [by.apply(Point(position.0)).to_vector(), by.apply_to_vector(velocity)]
    })?)
}

/// The image of each surface, as far as the faces on it reach.
fn surface_images(shape: &Shape, by: &Transform) -> Result<AHashMap<HandleId, Handle<Surface>>> {
    let faces = toptools::sub_shapes(shape, ShapeKind::Face);
    let surface_of = |face: &Shape| face.as_face()?.surface.clone();
    let mut reaches: AHashMap<HandleId, [Interval; 2]> = AHashMap::new();
    for face in faces.iter() {
        let Some(surface) = surface_of(face) else { continue };
        let own = brepalgo::uv_bounds(face).ok_or(UNBOUNDED)?;
        let reach = reaches.entry(surface.id()).or_insert(own);
        *reach = [0, 1].map(|axis| {
            Interval::new(reach[axis].first.min(own[axis].first), reach[axis].last.max(own[axis].last))
        });
    }
    let mut images = AHashMap::new();
    for surface in faces.iter().filter_map(surface_of) {
        if let Some(reach) = reaches.remove(&surface.id()) {
            images.insert(surface.id(), Handle::new(surface_image(&surface, reach, by)?));
        }
    }
    Ok(images)
}

fn surface_image(surface: &Surface, reach: [Interval; 2], by: &Transform) -> Result<Surface> {
    match surface.untrimmed() {
        Surface::Plane(_) => {
            let [origin, along_u, along_v] = surface.derivatives(Point::ORIGIN);
            let [along_u, along_v] = [along_u, along_v].map(|side| by.apply_to_vector(side));
            let (normal, x) = (Direction::new(along_u.cross(along_v))?, Direction::new(along_u)?);
            return Ok(
                Plane::new(Frame3::new(by.apply(Point(origin.0)), normal, x, Handedness::Right)?).into()
            );
        }
        Surface::BSpline(patch) => return Ok(patch.map_poles(|pole| by.apply(pole))?.into()),
        Surface::Bezier(patch) => return Ok(patch.map_poles(|pole| by.apply(pole))?.into()),
        _ if !reach.iter().all(|range| range.is_bounded()) => return Err(UNBOUNDED),
        _ => {}
    }
    let image = |u, v| by.apply(surface.point(Point([u, v])));
    for halvings in 0..=MAX_HALVINGS {
        let u = knots(surface, Parameter::U, reach[0], halvings)?;
        let v = knots(surface, Parameter::V, reach[1], halvings)?;
        if u.pole_count().saturating_mul(v.pole_count()) > MAX_POLES {
            break;
        }
        let middles = |knots: &Knots| {
            Vec::from_iter(knots.values().windows(2).map(|span| f64::midpoint(span[0], span[1])))
        };
        let (middles_u, middles_v) = (middles(&u), middles(&v));
        let fitted = Surface::from(interpolated(u, v, image)?);
        let is_close = |u, v| fitted.point(Point([u, v])).distance(image(u, v)) <= FIT_TOLERANCE;
        if middles_u.iter().all(|&u| middles_v.iter().all(|&v| is_close(u, v))) {
            return Ok(fitted);
        }
    }
    Err(BuildError::Impossible("no B-spline follows one of its surfaces closely enough"))
}

/// Knots over `range` that allow a crease wherever the surface may have one.
fn knots(surface: &Surface, which: Parameter, range: Interval, halvings: usize) -> Result<Knots> {
    let (breaks, samples) = (surface.breaks(which, range), surface.samples(which, range));
    // A direction with no sample inside is straight.
    let values = if samples.len() > 2 { curves::subdivide(&samples, 1 << halvings) } else { samples };
    let multiplicity = |value: &f64| match breaks.binary_search_by(|known| known.total_cmp(value)) {
        Ok(index) if index == 0 || index + 1 == breaks.len() => DEGREE + 1,
        Ok(_) => DEGREE,
        Err(_) => 1,
    };
    let multiplicities = Vec::from_iter(values.iter().map(multiplicity));
    Ok(Knots::new(DEGREE.into(), false, values, multiplicities)?)
}

/// The surface through the points of `image` at the parameters of its poles: first along v, and then along u.
fn interpolated(u: Knots, v: Knots, image: impl Fn(f64, f64) -> Point3) -> Result<BSplineSurface> {
    let (sites_u, sites_v) = (u.pole_parameters(), v.pole_parameters());
    let mut poles = Vec::new();
    for &site_u in &sites_u {
        let points = Vec::from_iter(sites_v.iter().map(|&site_v| image(site_u, site_v)));
        poles.extend_from_slice(BSplineCurve::through(v.clone(), &sites_v, &points)?.poles());
    }
    for column in 0..sites_v.len() {
        let points = Vec::from_iter(poles[column..].iter().step_by(sites_v.len()).copied());
        let curve = BSplineCurve::through(u.clone(), &sites_u, &points)?;
        for (pole, &fitted) in poles[column..].iter_mut().step_by(sites_v.len()).zip(curve.poles()) {
            *pole = fitted;
        }
    }
    Ok(BSplineSurface::new(u, v, poles, None)?)
}
