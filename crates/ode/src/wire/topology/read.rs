use fileio::{Error, ErrorKind};
use smallvec::SmallVec;
use topods::{Continuity, Flags, Orientation};

use crate::generated::topology_capnp::{
    edge_representation, location, shape, topology_file, use_, vertex_representation,
};
use crate::manifest::{LOCATIONS, TOPOLOGY};
use crate::records::{
    DataRecord, EdgeGeometry, EdgeRecord, FactorRecord, LocationRecord, Placed, ShapeRecord, UseRecord,
    VertexGeometry,
};
use crate::wire::curve::get_point;
use crate::wire::message::numbers;
use crate::wire::pools::pooled;
use crate::wire::{Fault, Message, Numbering, Result, check_count};
use crate::{Reference, Table};

/// Reads a chunk of locations, of which the first has the number `first`.
pub(crate) fn read_locations(message: &Message, first: u32, count: usize) -> Result<Vec<LocationRecord>> {
    let reader = message.reader()?;
    let records = message.records(reader.get_root::<topology_file::Reader>()?.get_locations())?;
    Numbering { name: LOCATIONS, first, count }.decode(records, |record, _| match record.which()? {
        location::Datum(matrix) => match numbers(matrix)? {
            &[a, b, c] => Ok(LocationRecord::Datum([a, b, c])),
            _ => Err(Fault::corrupt("a datum does not have 12 numbers")),
        },
        location::Product(factors) => {
            let factors = message
                .records(factors)?
                .map(|it| FactorRecord { location: it.get_location(), power: it.get_power() });
            Ok(LocationRecord::Product(factors.collect()))
        }
    })
}

/// Decodes the next `count` items of one of the lists that a chunk's shapes draw on.
#[inline]
fn take<T, R>(
    list: &mut impl ExactSizeIterator<Item = R>,
    count: u32,
    mut decode: impl FnMut(R) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = Vec::with_capacity(available(list, count)?);
    for record in list.take(count as usize) {
        items.push(decode(record)?);
    }
    Ok(items)
}

#[inline]
fn available(list: &impl ExactSizeIterator, count: u32) -> Result<usize> {
    match list.len() {
        left if count as usize <= left => Ok(count as usize),
        left => Err(Fault::corrupt(format_args!(
            "it has {count} children or representations, but {left} are left"
        ))),
    }
}

/// Reads a chunk of `count` shapes, of which the first has the index `first`, and returns the root if it has one.
///
/// `each` gets the records one at a time, so a caller that builds shapes from them never holds them all.
pub(crate) fn read_shapes(
    message: &Message,
    first: u32,
    count: usize,
    mut each: impl FnMut(u32, ShapeRecord) -> fileio::Result<()>,
) -> Result<Option<UseRecord>> {
    let reader = message.reader()?;
    let file: topology_file::Reader = reader.get_root()?;
    let tolerances: &[f64] = numbers(file.get_tolerances())?;
    let tolerance = |index| pooled(tolerances, index, "tolerances").copied();
    let ranges: Vec<_> =
        message.records(file.get_ranges())?.map(|range| [range.get_first(), range.get_last()]).collect();
    let mut children = message.records(file.get_children())?;
    let mut locations: &[u32] = numbers(file.get_use_locations())?;
    let mut on_edges = message.records(file.get_edge_representations())?;
    let mut on_vertices = message.records(file.get_vertex_representations())?;

    let records = message.records(file.get_shapes())?;
    check_count(count, records.len())?;

    let mut decode = |record: shape::Reader, index| -> Result<ShapeRecord> {
        let data = match record.which()? {
            shape::Compound(()) => DataRecord::Compound,
            shape::CompSolid(()) => DataRecord::CompSolid,
            shape::Solid(()) => DataRecord::Solid,
            shape::Shell(()) => DataRecord::Shell,
            shape::Wire(()) => DataRecord::Wire,
            shape::Edge(edge) => DataRecord::Edge {
                tolerance: tolerance(edge.get_tolerance())?,
                same_parameter: edge.get_same_parameter(),
                same_range: edge.get_same_range(),
                degenerate: edge.get_degenerate(),
                representations: take(&mut on_edges, edge.get_representation_count(), |it| {
                    read_edge(it, &ranges)
                })?,
            },
            shape::Vertex(vertex) => DataRecord::Vertex {
                point: get_point!(vertex),
                tolerance: tolerance(vertex.get_tolerance())?,
                representations: take(&mut on_vertices, vertex.get_representation_count(), read_vertex)?,
            },
            shape::Face(face) => DataRecord::Face {
                surface: face.get_has_surface().then(|| surface(face.get_surface(), face.get_surface_sub())),
                location: face.get_location(),
                tolerance: tolerance(face.get_tolerance())?,
                natural_restriction: face.get_natural_restriction(),
                triangulation: face
                    .get_has_triangulation()
                    .then(|| mesh(face.get_triangulation(), face.get_triangulation_sub())),
            },
        };
        let count = available(&children, record.get_child_count())?;
        let mut uses = SmallVec::with_capacity(count);
        for child in children.by_ref().take(count) {
            uses.push(read_use(child, index, &mut locations)?);
        }
        Ok(ShapeRecord { data, flags: flags(record), children: uses })
    };
    for (index, record) in (first..).zip(records) {
        each(index, decode(record, index).map_err(|fault| fault.0.at(format_args!("{TOPOLOGY}#{index}")))?)?;
    }
    if children.len() + on_edges.len() + on_vertices.len() > 0 {
        return Err(Fault::corrupt("the chunk has children or representations that belong to no shape"));
    }
    file.has_root().then(|| read_use(file.get_root()?, first + count as u32, &mut locations)).transpose()
}

#[inline]
fn flags(it: shape::Reader) -> Flags {
    let state = [it.get_free(), it.get_modified(), it.get_checked(), it.get_orientable()];
    let nature = [it.get_closed(), it.get_infinite(), it.get_convex(), it.get_locked()];
    Flags::from_bits(
        [state, nature].as_flattened().iter().rev().fold(0, |bits, &on| bits << 1 | u8::from(on)),
    )
}

#[inline]
fn read_use(record: use_::Reader, parent: u32, locations: &mut &[u32]) -> Result<UseRecord> {
    let location = if record.get_located() { locations.split_off_first().copied() } else { Some(0) };
    let location =
        location.ok_or_else(|| Fault::corrupt("a child is located, but no location is left for it"))?;
    let shape = parent.checked_sub(record.get_back()).ok_or_else(|| {
        Error::new(
            ErrorKind::InvalidReference,
            format_args!("a child lies {} shapes back, before the first", record.get_back()),
        )
    })?;
    Ok(UseRecord { shape, orientation: Orientation::ALL[record.get_orientation()? as usize], location })
}

macro_rules! references {
    ($($name:ident in $table:ident),+) => {$(
        #[inline]
        fn $name(index: u32, sub_index: u32) -> Reference {
            Reference::new(Table::$table, index, sub_index)
        }
    )+};
}

references!(surface in Surfaces, curve in Curves3d, curve2d in Curves2d, mesh in Triangulation, polygon in Polygons);

#[inline]
fn read_edge(record: edge_representation::Reader, ranges: &[[f64; 2]]) -> Result<EdgeRecord> {
    use EdgeGeometry as G;
    use edge_representation::Which as W;
    let range = |index| pooled(ranges, index, "ranges").copied();
    let geometry = match record.which()? {
        W::Curve(r) => {
            G::Curve { curve: curve(r.get_curve(), r.get_curve_sub()), range: range(r.get_range())? }
        }
        W::CurveOnSurface(r) => G::CurveOnSurface {
            curve: curve2d(r.get_curve(), r.get_curve_sub()),
            surface: surface(r.get_surface(), r.get_surface_sub()),
            range: range(r.get_range())?,
        },
        W::Seam(r) => G::Seam {
            curves: [
                curve2d(r.get_curve(), r.get_curve_sub()),
                curve2d(r.get_second_curve(), r.get_second_curve_sub()),
            ],
            surface: surface(r.get_surface(), r.get_surface_sub()),
            range: range(r.get_range())?,
            continuity: Continuity::ALL[r.get_continuity()? as usize],
        },
        W::Continuity(r) => G::Continuity {
            surfaces: [
                surface(r.get_surface(), r.get_surface_sub()),
                surface(r.get_second_surface(), r.get_second_surface_sub()),
            ],
            second_location: r.get_second_location(),
            continuity: Continuity::ALL[r.get_continuity()? as usize],
        },
        W::Polygon(r) => G::Polygon { polygon: polygon(r.get_polygon(), r.get_polygon_sub()) },
        W::PolygonOnTriangulation(r) => G::PolygonOnTriangulation {
            polygon: polygon(r.get_polygon(), r.get_polygon_sub()),
            triangulation: mesh(r.get_triangulation(), r.get_triangulation_sub()),
        },
        W::SeamOnTriangulation(r) => G::SeamOnTriangulation {
            polygons: [
                polygon(r.get_polygon(), r.get_polygon_sub()),
                polygon(r.get_second_polygon(), r.get_second_polygon_sub()),
            ],
            triangulation: mesh(r.get_triangulation(), r.get_triangulation_sub()),
        },
        W::PolygonOnSurface(r) => G::PolygonOnSurface {
            polygon: polygon(r.get_polygon(), r.get_polygon_sub()),
            surface: surface(r.get_surface(), r.get_surface_sub()),
        },
        W::SeamOnSurface(r) => G::SeamOnSurface {
            polygons: [
                polygon(r.get_polygon(), r.get_polygon_sub()),
                polygon(r.get_second_polygon(), r.get_second_polygon_sub()),
            ],
            surface: surface(r.get_surface(), r.get_surface_sub()),
        },
    };
    Ok(Placed { geometry, location: record.get_location() })
}

fn read_vertex(record: vertex_representation::Reader) -> Result<Placed<VertexGeometry>> {
    use vertex_representation::Which as W;
    let geometry = match record.which()? {
        W::OnCurve(r) => VertexGeometry::Curve {
            parameter: r.get_parameter(),
            curve: curve(r.get_curve(), r.get_curve_sub()),
        },
        W::OnCurveOnSurface(r) => VertexGeometry::CurveOnSurface {
            parameter: r.get_parameter(),
            curve: curve2d(r.get_curve(), r.get_curve_sub()),
            surface: surface(r.get_surface(), r.get_surface_sub()),
        },
        W::OnSurface(r) => VertexGeometry::Surface {
            uv: [r.get_u(), r.get_v()],
            surface: surface(r.get_surface(), r.get_surface_sub()),
        },
    };
    Ok(Placed { geometry, location: record.get_location() })
}
