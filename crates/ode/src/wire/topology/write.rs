use topods::{Continuity, Flag};

use crate::generated::topology_capnp::{
    self as schema, edge_representation, shape, topology_file, use_, vertex_representation,
};
use crate::records::{
    DataRecord, EdgeGeometry, EdgeRecord, LocationRecord, Placed, ShapeRecord, ShapeRun, UseRecord,
    VertexGeometry,
};
use crate::wire::Built;
use crate::wire::curve::set_point;
use crate::wire::message::fits;
use crate::wire::pools::Pool;

/// Starts a group, and sets references (an index and a sub-index each) and then plain fields.
macro_rules! set {
    ($group:expr; $($index:ident $sub:ident = $reference:expr),* $(; $($setter:ident = $value:expr),+)?) => {{
        let mut group = $group;
        $(group.$index($reference.index); group.$sub($reference.sub());)*
        $($(group.$setter($value);)+)?
    }};
}

pub(crate) fn write_locations(locations: &[LocationRecord], message: &mut Built) {
    let mut list = message.init_root::<topology_file::Builder>().init_locations(locations.len() as u32);
    for (at, location) in (0..).zip(locations) {
        let mut out = list.reborrow().get(at);
        match location {
            LocationRecord::Datum(rows) => fits(out.set_datum(rows.as_flattened())),
            LocationRecord::Product(factors) => {
                let mut product = out.init_product(factors.len() as u32);
                for (at, factor) in (0..).zip(factors) {
                    set!(product.reborrow().get(at); ; set_location = factor.location, set_power = factor.power);
                }
            }
        }
    }
}

fn children(run: &ShapeRun) -> usize {
    run.shapes.iter().map(|shape| shape.children.len()).sum()
}

fn edge_representations(run: &ShapeRun) -> impl Iterator<Item = &EdgeRecord> {
    run.shapes.iter().flat_map(|shape| match &shape.data {
        DataRecord::Edge { representations, .. } => &representations[..],
        _ => &[],
    })
}

fn vertex_representations(run: &ShapeRun) -> impl Iterator<Item = &Placed<VertexGeometry>> {
    run.shapes.iter().flat_map(|shape| match &shape.data {
        DataRecord::Vertex { representations, .. } => &representations[..],
        _ => &[],
    })
}

/// At least as many words as the chunk needs.
pub(crate) fn shape_words(run: &ShapeRun) -> usize {
    32 + 6 * run.shapes.len()
        + 2 * children(run)
        + 7 * edge_representations(run).count()
        + 4 * vertex_representations(run).count()
}

/// Writes `run`, whose first shape has the index `first`.
pub(crate) fn write_shapes(run: &ShapeRun, first: u32, message: &mut Built) {
    let mut file = message.init_root::<topology_file::Builder>();
    let (mut tolerances, mut ranges) = (Pool::default(), Pool::default());

    let mut list = file.reborrow().init_shapes(run.shapes.len() as u32);
    (0..)
        .zip(&run.shapes)
        .for_each(|(at, shape)| write_shape(list.reborrow().get(at), shape, &mut tolerances));

    let mut list = file.reborrow().init_children(children(run) as u32);
    let uses = (first..)
        .zip(&run.shapes)
        .flat_map(|(parent, shape)| shape.children.iter().map(move |child| (parent, child)));
    (0..).zip(uses).for_each(|(at, (parent, child))| write_use(list.reborrow().get(at), parent, child));

    let mut list = file.reborrow().init_edge_representations(edge_representations(run).count() as u32);
    (0..)
        .zip(edge_representations(run))
        .for_each(|(at, record)| write_edge(list.reborrow().get(at), record, &mut ranges));

    let mut list = file.reborrow().init_vertex_representations(vertex_representations(run).count() as u32);
    (0..)
        .zip(vertex_representations(run))
        .for_each(|(at, record)| write_vertex(list.reborrow().get(at), record));

    fits(file.set_tolerances(&tolerances.values[..]));
    let mut list = file.reborrow().init_ranges(ranges.values.len() as u32);
    for (at, [first, last]) in (0..).zip(ranges.values) {
        set!(list.reborrow().get(at); ; set_first = first, set_last = last);
    }
    let uses = run.shapes.iter().flat_map(|shape| &shape.children).chain(&run.root);
    let locations: Vec<u32> = uses.map(|child| child.location).filter(|&location| location != 0).collect();
    fits(file.set_use_locations(&locations[..]));
    if let Some(root) = &run.root {
        write_use(file.init_root(), first + run.shapes.len() as u32, root);
    }
}

#[inline]
fn write_use(mut out: use_::Builder, parent: u32, child: &UseRecord) {
    use schema::Orientation::*;
    out.set_back(parent - child.shape);
    out.set_orientation([Forward, Reversed, Internal, External][child.orientation as usize]);
    out.set_located(child.location != 0);
}

fn continuity(continuity: Continuity) -> schema::Continuity {
    use schema::Continuity::*;
    [C0, G1, C1, G2, C2, C3, Cn][continuity as usize]
}

#[inline]
fn write_shape(mut out: shape::Builder, shape: &ShapeRecord, tolerances: &mut Pool<u64, f64>) {
    let has = |flag| shape.flags.contains(flag);
    out.set_free(has(Flag::Free));
    out.set_modified(has(Flag::Modified));
    out.set_checked(has(Flag::Checked));
    out.set_orientable(has(Flag::Orientable));
    out.set_closed(has(Flag::Closed));
    out.set_infinite(has(Flag::Infinite));
    out.set_convex(has(Flag::Convex));
    out.set_locked(has(Flag::Locked));
    out.set_child_count(shape.children.len() as u32);
    let mut pooled = |tolerance: f64| tolerances.index(tolerance.to_bits(), tolerance);
    match shape.data {
        DataRecord::Compound => out.set_compound(()),
        DataRecord::CompSolid => out.set_comp_solid(()),
        DataRecord::Solid => out.set_solid(()),
        DataRecord::Shell => out.set_shell(()),
        DataRecord::Wire => out.set_wire(()),
        DataRecord::Edge { tolerance, same_parameter, same_range, degenerate, ref representations } => {
            let mut edge = out.init_edge();
            edge.set_tolerance(pooled(tolerance));
            edge.set_representation_count(representations.len() as u32);
            edge.set_same_parameter(same_parameter);
            edge.set_same_range(same_range);
            edge.set_degenerate(degenerate);
        }
        DataRecord::Vertex { point, tolerance, ref representations } => {
            let mut vertex = out.init_vertex();
            vertex.set_tolerance(pooled(tolerance));
            vertex.set_representation_count(representations.len() as u32);
            set_point!(vertex, point);
        }
        DataRecord::Face { surface, location, tolerance, natural_restriction, triangulation } => {
            let mut face = out.init_face();
            face.set_tolerance(pooled(tolerance));
            face.set_location(location);
            face.set_natural_restriction(natural_restriction);
            if let Some(surface) = surface {
                set!(face.reborrow(); set_surface set_surface_sub = surface; set_has_surface = true);
            }
            if let Some(mesh) = triangulation {
                set!(face; set_triangulation set_triangulation_sub = mesh; set_has_triangulation = true);
            }
        }
    }
}

#[inline]
fn write_edge(
    mut out: edge_representation::Builder,
    record: &EdgeRecord,
    ranges: &mut Pool<[u64; 2], [f64; 2]>,
) {
    use EdgeGeometry as G;
    let mut pooled = |range: [f64; 2]| ranges.index(range.map(f64::to_bits), range);
    out.set_location(record.location);
    match record.geometry {
        G::Curve { curve, range } => {
            set!(out.init_curve(); set_curve set_curve_sub = curve; set_range = pooled(range))
        }
        G::CurveOnSurface { curve, surface, range } => set!(out.init_curve_on_surface();
            set_curve set_curve_sub = curve, set_surface set_surface_sub = surface; set_range = pooled(range)),
        G::Seam { curves: [a, b], surface, range, continuity: smooth } => set!(out.init_seam();
            set_curve set_curve_sub = a, set_second_curve set_second_curve_sub = b,
            set_surface set_surface_sub = surface; set_range = pooled(range), set_continuity = continuity(smooth)),
        G::Continuity { surfaces: [a, b], second_location, continuity: smooth } => {
            set!(out.init_continuity();
            set_surface set_surface_sub = a, set_second_surface set_second_surface_sub = b;
            set_second_location = second_location, set_continuity = continuity(smooth))
        }
        G::Polygon { polygon } => set!(out.init_polygon(); set_polygon set_polygon_sub = polygon),
        G::PolygonOnTriangulation { polygon, triangulation } => set!(out.init_polygon_on_triangulation();
            set_polygon set_polygon_sub = polygon, set_triangulation set_triangulation_sub = triangulation),
        G::SeamOnTriangulation { polygons: [a, b], triangulation } => set!(out.init_seam_on_triangulation();
            set_polygon set_polygon_sub = a, set_second_polygon set_second_polygon_sub = b,
            set_triangulation set_triangulation_sub = triangulation),
        G::PolygonOnSurface { polygon, surface } => set!(out.init_polygon_on_surface();
            set_polygon set_polygon_sub = polygon, set_surface set_surface_sub = surface),
        G::SeamOnSurface { polygons: [a, b], surface } => set!(out.init_seam_on_surface();
            set_polygon set_polygon_sub = a, set_second_polygon set_second_polygon_sub = b,
            set_surface set_surface_sub = surface),
    }
}

fn write_vertex(mut out: vertex_representation::Builder, record: &Placed<VertexGeometry>) {
    out.set_location(record.location);
    match record.geometry {
        VertexGeometry::Curve { parameter, curve } => {
            set!(out.init_on_curve(); set_curve set_curve_sub = curve; set_parameter = parameter);
        }
        VertexGeometry::CurveOnSurface { parameter, curve, surface } => set!(out.init_on_curve_on_surface();
            set_curve set_curve_sub = curve, set_surface set_surface_sub = surface; set_parameter = parameter),
        VertexGeometry::Surface { uv: [u, v], surface } => {
            set!(out.init_on_surface(); set_surface set_surface_sub = surface; set_u = u, set_v = v);
        }
    }
}
