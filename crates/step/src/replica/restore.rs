//! From a replica and the geometry of its file to a graph.
//!
//! The points, curves and surfaces are decoded in parallel, and moved back to where the model has them. Then each face
//! hands its 2D curves to its edges, and the shapes are made, children first. A seal proves nothing about who made it,
//! so every number is checked as in any other input.

use brepgraph::Graph;
use fileio::{Error, ErrorKind, Limits, Monitor, Result};
use geom::{Curve, Surface, TrimmedSurface};
use gp::{Direction, Interval, Point, Point3, Transform, Vector};
use rayon::prelude::*;
use toploc::Location;
use topods::{
    Continuity, Edge, EdgeRepresentation, Face, Flags, Handle, Orientation, Seam, Shape, ShapeData,
    ShapeKind, Vertex,
};

use super::{
    BEZIER_CURVE, DEGENERATE, FaceRecord, LocationRecord, NATURAL_RESTRICTION, NOT_SAME_PARAMETER,
    NOT_SAME_RANGE, Path, Placement, Replica, ShapeRecord, Use,
};
use crate::conversion::as_bezier;
use crate::file::{File, Instance};
use crate::geometry::Geometry;
use crate::units::Units;

/// Decoding one element takes about a microsecond, and a task must be worth many of those.
const LEAST_PER_TASK: usize = 256;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::CorruptedData, cause)
}

fn pick<'l, T>(list: &'l [T], index: impl Into<u32>, what: &str) -> Result<&'l T> {
    let index: u32 = index.into();
    list.get(index as usize).ok_or_else(|| damaged(format_args!("it has no {what} {index}")))
}

/// The geometry of one shape.
enum Decoded {
    Nothing,
    Point(Point3),
    Curve(Handle<Curve>),
    Surface(Handle<Surface>, Vec<Option<Handle<geom2d::Curve>>>),
}

struct Restorer<'a> {
    file: &'a File<'a>,
    limits: &'a Limits,
    /// That of the replica, in bytes.
    size: u64,
    records: &'a [ShapeRecord],
    /// The first is the identity.
    locations: Vec<Location>,
    placements: &'a [Placement],
}

/// The graph that the replica `content` stands for.
pub(crate) fn restore(file: &File, content: &[u8], limits: &Limits, monitor: &Monitor) -> Result<Graph> {
    let Replica { locations, placements, shapes, root, identities, labels } =
        serde_json::from_slice(content).map_err(damaged)?;
    limits.check_objects(shapes.len() as u64)?;
    let locations = read_locations(&locations, limits)?;
    let size = content.len() as u64;
    let restorer = Restorer { file, limits, size, records: &shapes, locations, placements: &placements };
    let faces = shapes.iter().filter(|record| record.kind == ShapeKind::Face as u8);
    let stage = monitor.stage("building", faces.count() as u64);
    let decode = |record: &ShapeRecord| {
        if record.kind == ShapeKind::Face as u8 {
            stage.advance(1)?;
        }
        restorer.decode(record)
    };
    let decoded: Vec<Result<Decoded>> = shapes.par_iter().with_min_len(LEAST_PER_TASK).map(decode).collect();
    let built = restorer.build(decoded.into_iter().collect::<Result<_>>()?)?;
    let root = root.map(|root| restorer.used(&built, root)).transpose()?;

    let mut graph = identities.into_graph(root.as_ref())?;
    // Each item gets a copy of its value.
    let copied =
        |record: &super::LabelRecord| format!("{:?}", record.value).len() as u64 * record.items.len() as u64;
    limits.check_expansion(size, labels.iter().map(copied).fold(0, u64::saturating_add))?;
    let labelled = graph.batch(|graph| {
        for record in &labels {
            for &item in &record.items {
                graph.set_value(&record.layer, item, Some(record.value.clone()))?;
            }
        }
        Ok::<_, brepgraph::GraphError>(())
    });
    labelled.map_err(damaged)?;
    Ok(graph)
}

fn read_locations(records: &[LocationRecord], limits: &Limits) -> Result<Vec<Location>> {
    let mut locations = vec![Location::IDENTITY];
    for record in records {
        let location = match record {
            LocationRecord::Datum(rows) => Transform::from_rows(*rows).map_err(damaged)?.into(),
            LocationRecord::Product(factors) => {
                limits.check_factors(factors.len() as u64)?;
                let factor = |&(number, power): &(u32, i32)| {
                    limits.check_power(power)?;
                    let datum = pick(&locations, number, "location")?.as_datum();
                    let datum = datum.ok_or_else(|| damaged("a factor of a location is no datum"))?.clone();
                    Ok(toploc::Factor { datum, power })
                };
                factors.iter().map(factor).collect::<Result<Location>>()?
            }
        };
        locations.push(location);
    }
    Ok(locations)
}

impl<'a> Restorer<'a> {
    fn entity(&self, id: u64) -> Result<Instance<'a>> {
        self.file.exchange.instance(id).ok_or_else(|| damaged(format_args!("the file has no #{id}")))
    }

    fn decode(&self, record: &ShapeRecord) -> Result<Decoded> {
        let Some(id) = record.geometry else {
            return Ok(record.point.map_or(Decoded::Nothing, |point| Decoded::Point(Point(point))));
        };
        let (mut units, mut back) = (Units::default(), None);
        if let Some(index) = record.placement.checked_sub(1) {
            let Placement { rows, unit } = *pick(self.placements, index, "placement")?;
            units.length = unit;
            let moved = Transform::from_rows(rows).map_err(damaged)?;
            back = (moved != Transform::IDENTITY).then(|| moved.inverse());
        }
        let (geometry, entity) = (Geometry::new(self.file, units), self.entity(id)?);
        let faulty = |fault: part21::Fault| damaged(format_args!("#{}: {}", fault.id(), fault.cause()));
        match pick(&ShapeKind::ALL, record.kind, "kind of shape")? {
            ShapeKind::Vertex => {
                let point = geometry.point(entity).map_err(faulty)?;
                Ok(Decoded::Point(back.map_or(point, |back| back.apply(point))))
            }
            ShapeKind::Edge => {
                let mut curve = geometry.curve(entity).map_err(faulty)?.curve;
                if let Some(back) = back {
                    curve = curve.transformed(&back).map_err(damaged)?;
                }
                if record.marks & BEZIER_CURVE != 0 {
                    curve = as_bezier(&curve).map_err(damaged)?;
                }
                Ok(Decoded::Curve(Handle::new(curve)))
            }
            _ => {
                let usual = FaceRecord::default();
                let face = record.face.as_ref().unwrap_or(&usual);
                let surface = own_surface(geometry.surface(entity).map_err(faulty)?.surface, face, back);
                let path = |path: &Path| match *path {
                    Path::Spline(id) => {
                        let spline = geometry.parameter_spline(self.entity(id)?).map_err(faulty)?;
                        spline
                            .map_poles(|pole| face.map.apply(pole))
                            .map(geom2d::Curve::from)
                            .map_err(damaged)
                    }
                    Path::Line([u, v, along_u, along_v]) => Direction::new(Vector([along_u, along_v]))
                        .and_then(|direction| geom2d::Line::new(Point([u, v]), direction))
                        .map(geom2d::Curve::from)
                        .map_err(damaged),
                    Path::Conic(ref conic) => conic.to_curve().map_err(damaged),
                };
                let pcurves = face
                    .pcurves
                    .iter()
                    .map(|pcurve| pcurve.as_ref().map(|own| path(&own.path).map(Handle::new)));
                let pcurves = pcurves.map(Option::transpose).collect::<Result<_>>()?;
                Ok(Decoded::Surface(Handle::new(surface.map_err(damaged)?), pcurves))
            }
        }
    }

    fn location(&self, number: u32) -> Result<&Location> {
        pick(&self.locations, number, "location")
    }

    fn used(&self, built: &[Shape], (index, location, orientation): Use) -> Result<Shape> {
        let orientation = *pick(&Orientation::ALL, orientation, "orientation")?;
        Ok(pick(built, index, "earlier shape")?.used_at(self.location(location)?.clone(), orientation))
    }

    /// For each shape that is an edge, its curves on faces.
    fn curves_on_faces(&self, decoded: &[Decoded]) -> Result<Vec<Vec<EdgeRepresentation>>> {
        let mut on_faces = vec![Vec::new(); self.records.len()];
        let mut location_bytes = 0;
        for (record, own) in self.records.iter().zip(decoded) {
            let (Some(face), Decoded::Surface(surface, curves)) = (&record.face, own) else { continue };
            let mut pcurves = face.pcurves.iter().zip(curves);
            for &(wire, wire_location, wire_orientation) in &record.children {
                let wire = pick(self.records, wire, "shape")?;
                for (&(edge, location, orientation), (pcurve, curve)) in
                    wire.children.iter().zip(&mut pcurves)
                {
                    let Some((pcurve, curve)) = pcurve.as_ref().zip(curve.clone()) else { continue };
                    let range = pcurve.range.or(pick(self.records, edge, "shape")?.range);
                    let range = range.ok_or_else(|| damaged("a 2D curve has no range"))?.into();
                    let in_face = self.location(wire_location)? * self.location(location)?;
                    let location = &in_face.inverse() * self.location(record.location)?;
                    // Three short numbers can stand for a chain of thousands of factors.
                    location_bytes += size_of_val(location.factors()) as u64;
                    self.limits.check_expansion(self.size, location_bytes)?;
                    let is_reversed = |orientation: u8| orientation == Orientation::Reversed as u8;
                    let is_reversed = is_reversed(wire_orientation) != is_reversed(orientation);
                    let new = OnFace { curve, surface: surface.clone(), location, range, is_reversed };
                    new.add_to(&mut on_faces[edge as usize]);
                }
            }
        }
        Ok(on_faces)
    }

    fn build(&self, decoded: Vec<Decoded>) -> Result<Vec<Shape>> {
        let on_faces = self.curves_on_faces(&decoded)?;
        let mut built: Vec<Shape> = Vec::with_capacity(self.records.len());
        for ((record, own), on_faces) in self.records.iter().zip(decoded).zip(on_faces) {
            let children =
                record.children.iter().map(|&child| self.used(&built, child)).collect::<Result<_>>()?;
            let data = self.data(record, own, on_faces)?;
            let shape = Shape::from_parts(data, children, Flags::from_bits(record.flags)).map_err(damaged)?;
            self.limits.check_shape(shape.depth(), shape.use_count())?;
            built.push(shape);
        }
        Ok(built)
    }

    fn data(
        &self,
        record: &ShapeRecord,
        own: Decoded,
        mut curves: Vec<EdgeRepresentation>,
    ) -> Result<ShapeData> {
        let (tolerance, location) = (record.tolerance, self.location(record.location)?.clone());
        let has = |mark: u8| record.marks & mark != 0;
        Ok(match (pick(&ShapeKind::ALL, record.kind, "kind of shape")?, own) {
            (ShapeKind::Vertex, Decoded::Point(point)) => Vertex { tolerance, ..Vertex::new(point) }.into(),
            (ShapeKind::Edge, own) => {
                if let (Decoded::Curve(curve), Some(range)) = (own, record.range) {
                    curves.insert(0, EdgeRepresentation::Curve { curve, location, range: range.into() });
                }
                ShapeData::Edge(Edge {
                    tolerance,
                    same_parameter: !has(NOT_SAME_PARAMETER),
                    same_range: !has(NOT_SAME_RANGE),
                    degenerate: has(DEGENERATE),
                    representations: curves.into(),
                })
            }
            (ShapeKind::Face, Decoded::Surface(surface, _)) => Face {
                location,
                tolerance,
                natural_restriction: has(NATURAL_RESTRICTION),
                ..Face::new(surface)
            }
            .into(),
            (ShapeKind::Vertex | ShapeKind::Face, _) => {
                return Err(damaged("a vertex or a face has no geometry"));
            }
            (ShapeKind::Wire, _) => ShapeData::Wire,
            (ShapeKind::Shell, _) => ShapeData::Shell,
            (ShapeKind::Solid, _) => ShapeData::Solid,
            (ShapeKind::CompSolid, _) => ShapeData::CompSolid,
            (ShapeKind::Compound, _) => ShapeData::Compound,
        })
    }
}

/// The surface of the model, for that of the file. `back` undoes what it was moved by.
fn own_surface(
    in_file: Surface,
    face: &FaceRecord,
    back: Option<Transform>,
) -> Result<Surface, gp::GeometryError> {
    let mut surface = face.changes.undo(in_file)?;
    if let Some(back) = back {
        surface = surface.transformed(&back)?;
    }
    match face.trim.map(|ranges| ranges.map(Interval::from)) {
        Some([u, v]) if [u, v] != surface.domain() => Ok(TrimmedSurface::new(surface, u, v)?.into()),
        _ => Ok(surface),
    }
}

/// The curve of one use of an edge in a face.
struct OnFace {
    curve: Handle<geom2d::Curve>,
    surface: Handle<Surface>,
    location: Location,
    range: Interval,
    is_reversed: bool,
}

impl OnFace {
    /// Adds it to the `curves` of its edge. With another use in the same place, it makes a seam.
    fn add_to(self, curves: &mut Vec<EdgeRepresentation>) {
        /// An edge is used at two locations in the side of a prism, and hardly ever at more in one face.
        const MOST_LOOKED_AT: usize = 16;
        let Self { curve, surface, location, range, is_reversed } = self;
        for known in curves.iter_mut().rev().take(MOST_LOOKED_AT) {
            if let EdgeRepresentation::CurveOnSurface { curve: other, surface: on, location: at, .. } = known
                && *on == surface
                && *at == location
            {
                if **other != *curve {
                    let curves = if is_reversed { [other.clone(), curve] } else { [curve, other.clone()] };
                    let seam = Seam { curves, continuity: Continuity::C0, surface, location, range };
                    *known = EdgeRepresentation::Seam(Box::new(seam));
                }
                return;
            }
        }
        curves.push(EdgeRepresentation::CurveOnSurface { curve, surface, location, range });
    }
}
