//! From a shape to [tables](crate::tables).

use std::ops::Range;

use fileio::{Limits, Result};
use rayon::prelude::*;
use topods::{EdgeRepresentation, Handle, Reference, Shape, ShapeData, VertexRepresentation};
use toptools::{LocationSet, Meshes, ShapeSet};

use super::output::Numbers;
use super::{geometry, mesh};
use crate::Format;
use crate::tables::{Block, Table, edge_type, location_type, vertex_type};

/// Enough records that handing a block to a thread costs little beside them, and few enough to share the work evenly.
const BLOCK_RECORDS: usize = 512;

/// A triangulation is about a hundred times as large as other records.
const BLOCK_TRIANGULATIONS: usize = 32;

/// With fewer shapes, waking other threads takes longer than the work.
const PARALLEL_SHAPES: usize = 512;

/// The tables of `root`, and the warnings for one who passes them to OCCT.
///
/// # Errors
/// The shape is beyond `limits`. OCCT recurses, so it must not get a shape of any depth.
pub fn blocks(root: Option<&Shape>, limits: &Limits) -> Result<(Vec<Block<'static>>, Vec<String>)> {
    let set = ShapeSet::new(root, Meshes::Keep);
    set.check_readable(limits)?;
    Ok((blocks_of_set(root, &set, Meshes::Keep), Vec::from_iter(crate::shear::warning(&set.locations))))
}

/// The tables of `root`, whose records have the order of `set`. That must have been made of it with `meshes`.
pub fn blocks_of_set(root: Option<&Shape>, set: &ShapeSet, meshes: Meshes) -> Vec<Block<'static>> {
    let source = Source { root, set, meshes };
    let mut jobs = Vec::new();
    for table in Table::ALL {
        let length = source.length(table);
        let step = if table == Table::Triangulations { BLOCK_TRIANGULATIONS } else { BLOCK_RECORDS };
        jobs.extend((0..length).step_by(step).map(|start| (table, start..length.min(start + step))));
    }
    let least_jobs = if set.shapes().len() < PARALLEL_SHAPES { usize::MAX } else { 1 };
    let jobs = jobs.into_par_iter().with_min_len(least_jobs);
    jobs.map(|(table, records)| source.block(table, records)).collect()
}

#[derive(Default)]
struct Lists {
    integers: Vec<i32>,
    reals: Vec<f64>,
}

impl Numbers for Lists {
    const BINARY: bool = true;

    fn raw(&mut self, _: &[u8]) {}

    #[inline]
    fn real(&mut self, value: f64) {
        self.reals.push(value);
    }

    #[inline]
    fn reals(&mut self, values: &[f64]) {
        self.reals.extend_from_slice(values);
    }

    #[inline]
    fn single(&mut self, value: f32) {
        self.real(value.into());
    }

    #[inline]
    fn integer(&mut self, value: i32) {
        self.integers.push(value);
    }

    #[inline]
    fn tag(&mut self, tag: u8) {
        self.integer(tag.into());
    }

    #[inline]
    fn degree(&mut self, degree: usize) {
        self.index(degree);
    }

    #[inline]
    fn line(&mut self) {}
}

struct Source<'a> {
    root: Option<&'a Shape>,
    set: &'a ShapeSet<'a>,
    meshes: Meshes,
}

impl Source<'_> {
    fn length(&self, table: Table) -> usize {
        let set = self.set;
        match table {
            Table::Locations => set.locations.iter().len(),
            Table::Curves2d => set.curves2d.handles().len(),
            Table::Curves => set.curves.handles().len(),
            Table::Surfaces => set.surfaces.handles().len(),
            Table::Polygons2d => set.polygons2d.handles().len(),
            Table::Polygons3d => set.polygons3d.handles().len(),
            Table::PolygonsOnTriangulations => set.polygons_on_triangulations.handles().len(),
            Table::Triangulations => set.triangulations.handles().len(),
            Table::Shapes => set.shapes().len(),
            Table::Roots => self.root.iter().len(),
        }
    }

    fn block(&self, table: Table, records: Range<usize>) -> Block<'static> {
        fn value<'a, T>(handles: &[&'a Handle<T>], index: usize) -> &'a T {
            handles[index]
        }
        let (set, out) = (self.set, &mut Lists::default());
        for index in records.clone() {
            match table {
                Table::Locations => location(out, &set.locations, index),
                Table::Curves2d => geometry::curve(out, value(set.curves2d.handles(), index)),
                Table::Curves => geometry::curve(out, value(set.curves.handles(), index)),
                Table::Surfaces => geometry::surface(out, value(set.surfaces.handles(), index)),
                Table::Polygons2d => mesh::polygon(out, value(set.polygons2d.handles(), index)),
                Table::Polygons3d => mesh::polygon(out, value(set.polygons3d.handles(), index)),
                Table::PolygonsOnTriangulations => {
                    mesh::polygon_on_triangulation(
                        out,
                        value(set.polygons_on_triangulations.handles(), index),
                    );
                }
                Table::Triangulations => {
                    mesh::triangulation(out, value(set.triangulations.handles(), index), Format::BINARY);
                }
                Table::Shapes => self.shape(out, index),
                Table::Roots => self.root(out),
            }
        }
        let Lists { integers, reals } = std::mem::take(out);
        Block { table, count: records.len(), integers: integers.into(), reals: reals.into() }
    }

    fn root(&self, out: &mut Lists) {
        let root = self.root.expect("the table has a record only if there is a root");
        out.index(self.set.shapes().len());
        out.index(self.set.locations.number_of(root.location()).expect("the set holds the root") as usize);
        out.index(root.orientation() as usize);
    }

    fn shape(&self, out: &mut Lists, index: usize) {
        let shape = self.set.shapes()[index];
        let mut indices = self.set.references(index).iter();
        let mut next = || *indices.next().expect("the set lists every reference") as usize;
        // The set numbers locations from 1 already.
        let mut refer = |out: &mut Lists, reference: Reference| {
            out.index(next() + usize::from(!matches!(reference, Reference::Location(_))));
        };
        out.index(shape.kind() as usize);
        out.tag(shape.flags().bits());
        match shape.data() {
            ShapeData::Vertex(vertex) => {
                out.real(vertex.tolerance);
                out.reals(&vertex.point.0);
                out.index(vertex.representations.len());
                for representation in &vertex.representations {
                    vertex_numbers(out, representation);
                    representation.for_each_reference(|reference| refer(out, reference));
                }
            }
            ShapeData::Edge(edge) => {
                out.real(edge.tolerance);
                for flag in [edge.same_parameter, edge.same_range, edge.degenerate] {
                    out.flag(flag);
                }
                let representations = edge.representations.iter().filter(|one| self.meshes.includes(one));
                out.index(representations.clone().count());
                for representation in representations {
                    edge_numbers(out, representation);
                    representation.for_each_reference(|reference| refer(out, reference));
                }
            }
            ShapeData::Face(face) => {
                out.real(face.tolerance);
                out.flag(face.natural_restriction);
                let references = [
                    face.surface.as_ref().map(Reference::Surface),
                    Some(Reference::Location(&face.location)),
                    self.meshes.triangulation(face).map(Reference::Triangulation),
                ];
                for reference in references {
                    match reference {
                        Some(reference) => refer(out, reference),
                        None => out.index(0),
                    }
                }
            }
            _ => {}
        }
        out.index(shape.stored_children().len());
        for child in shape.stored_children() {
            let (location, payload) = (next(), next());
            out.index(payload + 1);
            out.index(location);
            out.index(child.orientation() as usize);
        }
    }
}

fn location(out: &mut Lists, set: &LocationSet, index: usize) {
    let location = set.get(index as u32 + 1).expect("the index is in the set");
    if let Some(datum) = location.as_datum() {
        out.integer(location_type::DATUM);
        out.reals(datum.transform().rows().as_flattened());
        return;
    }
    out.integer(location_type::PRODUCT);
    out.index(location.factors().len());
    for (number, power) in set.factors_of(location).expect("a set holds its datums") {
        out.index(number as usize);
        out.integer(power);
    }
}

/// All of a representation but its references.
fn vertex_numbers(out: &mut Lists, representation: &VertexRepresentation) {
    let (tag, parameters): (i32, &[f64]) = match representation {
        VertexRepresentation::OnCurve { parameter, .. } => (vertex_type::ON_CURVE, &[*parameter]),
        VertexRepresentation::OnCurveOnSurface { parameter, .. } => {
            (vertex_type::ON_CURVE_ON_SURFACE, &[*parameter])
        }
        VertexRepresentation::OnSurface { uv, .. } => (vertex_type::ON_SURFACE, &uv.0),
    };
    out.integer(tag);
    out.reals(parameters);
}

/// All of a representation but its references.
fn edge_numbers(out: &mut Lists, representation: &EdgeRepresentation) {
    use EdgeRepresentation as R;
    let (tag, continuity) = match representation {
        R::Curve { .. } => (edge_type::CURVE, None),
        R::CurveOnSurface { .. } => (edge_type::CURVE_ON_SURFACE, None),
        R::Seam(seam) => (edge_type::SEAM, Some(seam.continuity)),
        R::Continuity { continuity, .. } => (edge_type::CONTINUITY, Some(*continuity)),
        R::Polygon { .. } => (edge_type::POLYGON, None),
        R::PolygonOnTriangulation { .. } => (edge_type::POLYGON_ON_TRIANGULATION, None),
        R::SeamOnTriangulation { .. } => (edge_type::SEAM_ON_TRIANGULATION, None),
        R::PolygonOnSurface { .. } => (edge_type::POLYGON_ON_SURFACE, None),
        R::SeamOnSurface { .. } => (edge_type::SEAM_ON_SURFACE, None),
    };
    out.integer(tag);
    if let Some(continuity) = continuity {
        out.index(continuity as usize);
    }
    if let Some(range) = representation.range() {
        out.range(range);
    }
}
