//! Triangulations and polygons.

use gp::Point;
use poly::{Polygon, PolygonOnTriangulation, Triangulation};

use super::output::Numbers;
use crate::Format;

fn line_of_reals(out: &mut impl Numbers, reals: &[f64]) {
    out.reals(reals);
    out.line();
}

fn line_of_nodes(out: &mut impl Numbers, nodes: impl Iterator<Item = u32>) {
    nodes.for_each(|node| out.index(node as usize + 1));
    out.line();
}

pub(super) fn polygon<const D: usize>(out: &mut impl Numbers, polygon: &Polygon<D>) {
    out.index(polygon.nodes().len());
    out.flag(polygon.parameters().is_some());
    out.line();
    line_of_reals(out, &[polygon.deflection()]);
    line_of_reals(out, Point::flatten(polygon.nodes()));
    if let Some(parameters) = polygon.parameters() {
        line_of_reals(out, parameters);
    }
}

pub(super) fn polygon_on_triangulation<O: Numbers>(out: &mut O, polygon: &PolygonOnTriangulation) {
    out.index(polygon.nodes().len());
    line_of_nodes(out, polygon.nodes().iter().copied());
    if !O::BINARY {
        out.raw(b"p ");
    }
    out.real(polygon.deflection());
    out.flag(polygon.parameters().is_some());
    line_of_reals(out, polygon.parameters().unwrap_or_default());
}

pub(super) fn triangulation(out: &mut impl Numbers, mesh: &Triangulation, format: Format) {
    let mesh = mesh.view();
    out.index(mesh.nodes.len());
    out.index(mesh.triangles.len());
    out.flag(mesh.uvs.is_some());
    if format.has_normals() {
        out.flag(mesh.normals.is_some());
    }
    line_of_reals(out, &[mesh.deflection]);
    line_of_reals(out, Point::flatten(mesh.nodes));
    if let Some(uvs) = mesh.uvs {
        line_of_reals(out, Point::flatten(uvs));
    }
    line_of_nodes(out, mesh.triangles.iter().flatten());
    if let Some(normals) = mesh.normals.filter(|_| format.has_normals()) {
        normals.as_flattened().iter().for_each(|&value| out.single(value));
        out.line();
    }
}
