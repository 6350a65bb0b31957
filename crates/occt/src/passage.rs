//! Shapes on their way to OCCT and back.
//!
//! Bytes lose the identity of surfaces, curves and datums, on which an edge's curves on a face depend. So each of
//! those also travels in an *anchor*, which says which one it is, and is swapped for the original on the way back.

use std::collections::HashMap;

use breptools::{Format, WriteOptions};
use geom::{Curve, Surface};
use gp::Point;
use toploc::{Datum, Factor, Location};
use topods::{Handle, HandleId, Orientation, ReferenceMut, Shape, ShapeData, Vertex, VertexRepresentation};
use toptools::{Meshes, ShapeSet};

/// Fails for a shape that is nested too deeply for OCCT, which recurses.
pub(crate) fn to_bytes(shape: &Shape) -> fileio::Result<Vec<u8>> {
    let (mut bytes, mut options) = (Vec::new(), WriteOptions::new(Format::BINARY));
    options.meshes = Meshes::Skip;

    breptools::write(Some(shape), &mut bytes, &options).map(|_| bytes)
}

pub(crate) fn from_bytes(bytes: &[u8]) -> fileio::Result<Shape> {
    breptools::read(bytes, &Default::default()).map(|file| file.shape.unwrap_or_else(|| Shape::compound([])))
}

/// A compound of one empty shape at each place.
pub(crate) fn marks(places: impl IntoIterator<Item = Location>) -> Shape {
    let empty = Shape::compound([]);
    Shape::compound(places.into_iter().map(|place| empty.used_at(place, Orientation::Forward)))
}

fn datums<'a>(set: &'a ShapeSet) -> impl Iterator<Item = &'a Datum> {
    set.locations.iter().filter_map(Location::as_datum)
}

/// The operands, a vertex that lies at parameter `n` of curve or surface `n`, and a mark at each datum.
pub(crate) fn with_anchors(operands: &Shape, set: &ShapeSet) -> Shape {
    let location = || Location::IDENTITY;
    let curves = (0..).zip(set.curves.handles()).map(|(at, &curve): (u32, _)| {
        VertexRepresentation::OnCurve { parameter: at.into(), curve: curve.clone(), location: location() }
    });
    let surfaces =
        (0..).zip(set.surfaces.handles()).map(|(at, &surface): (u32, _)| VertexRepresentation::OnSurface {
            uv: Point([at.into(); 2]),
            surface: surface.clone(),
            location: location(),
        });
    let vertex = Vertex { representations: curves.chain(surfaces).collect(), ..Vertex::new(Point::ORIGIN) };
    let geometry = Shape::new(vertex, []).expect("the parameters are finite");
    Shape::compound([operands.clone(), geometry, marks(datums(set).cloned().map(Location::from))])
}

/// What each curve, surface and datum in a reply was before it was sent.
#[derive(Default)]
pub(crate) struct Originals<'a> {
    curves: HashMap<HandleId, &'a Handle<Curve>>,
    surfaces: HashMap<HandleId, &'a Handle<Surface>>,
    datums: HashMap<Datum, &'a Datum>,
}

impl<'a> Originals<'a> {
    pub(crate) fn new(sent: &'a ShapeSet, geometry: &Shape, marks: &Shape) -> Self {
        let mut originals = Self::default();
        for anchor in geometry.as_vertex().iter().flat_map(|vertex| &vertex.representations) {
            match anchor {
                VertexRepresentation::OnCurve { parameter, curve, .. } => {
                    originals.curves.extend([(curve.id(), sent.curves.handles()[*parameter as usize])])
                }
                VertexRepresentation::OnSurface { uv, surface, .. } => {
                    originals.surfaces.extend([(surface.id(), sent.surfaces.handles()[uv.0[0] as usize])])
                }
                VertexRepresentation::OnCurveOnSurface { .. } => {}
            }
        }
        let pairs = marks.stored_children().iter().zip(datums(sent));
        originals
            .datums
            .extend(pairs.filter_map(|(mark, datum)| Some((mark.location().as_datum()?.clone(), datum))));
        originals
    }

    pub(crate) fn location(&self, returned: &Location) -> Location {
        let original = |Factor { datum, power }: &Factor| Factor {
            datum: self.datums.get(datum).map_or(datum, |it| it).clone(),
            power: *power,
        };
        returned.factors().iter().map(original).collect()
    }

    pub(crate) fn data(&self, returned: &ShapeData) -> ShapeData {
        fn restore<T>(handle: &mut Handle<T>, originals: &HashMap<HandleId, &Handle<T>>) {
            if let Some(&original) = originals.get(&handle.id()) {
                *handle = original.clone();
            }
        }
        let mut data = returned.clone();
        data.for_each_reference_mut(|reference| match reference {
            ReferenceMut::Location(location) => *location = self.location(location),
            ReferenceMut::Curve(handle) => restore(handle, &self.curves),
            ReferenceMut::Surface(handle) => restore(handle, &self.surfaces),
            _ => {}
        });
        data
    }
}
