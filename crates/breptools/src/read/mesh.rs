//! Triangulations and polygons.

use fileio::Result;
use poly::{Polygon3, PolygonOnTriangulation, Triangulation};

use super::input::{Input, corrupt, invalid};
use crate::Format;

pub(super) fn polygon<I: Input>(input: &mut I) -> Result<Polygon3> {
    let (count, has_parameters, deflection) = (input.index()?, input.flag()?, input.real()?);
    let nodes = input.list(count, 3, "nodes", I::point)?;
    let parameters = has_parameters.then(|| input.list(count, 1, "parameters", I::real)).transpose()?;
    Polygon3::new(nodes, parameters, deflection).map_err(invalid)
}

pub(super) fn polygon_on_triangulation<I: Input>(input: &mut I) -> Result<PolygonOnTriangulation> {
    let count = input.index()?;
    let nodes = input.list(count, 1, "nodes", node)?;
    if !I::BINARY && !input.skip_word(b'p') {
        return Err(corrupt(
            "expected \"p\" after a polygon's nodes; the file is cut off or their count is wrong",
        ));
    }
    let (deflection, has_parameters) = (input.real()?, input.flag()?);
    let parameters = has_parameters.then(|| input.list(count, 1, "parameters", I::real)).transpose()?;
    PolygonOnTriangulation::new(nodes, parameters, deflection).map_err(invalid)
}

pub(super) fn triangulation<I: Input>(input: &mut I, format: Format) -> Result<Triangulation> {
    let (count, triangle_count, has_uvs) = (input.index()?, input.index()?, input.flag()?);
    let (has_normals, deflection) = (format.has_normals() && input.flag()?, input.real()?);
    let nodes = input.list(count, 3, "nodes", I::point)?;
    let uvs = has_uvs.then(|| input.list(count, 2, "UV pairs", I::point)).transpose()?;
    let triangles =
        input.list(triangle_count, 3, "triangles", |input| Ok([node(input)?, node(input)?, node(input)?]))?;
    let normal = |input: &mut I| Ok([input.single()?, input.single()?, input.single()?]);
    let normals = has_normals.then(|| input.list(count, 3, "normals", normal)).transpose()?;
    let mesh = Triangulation::new(nodes, &triangles, deflection)
        .and_then(|mesh| mesh.with_uvs(uvs)?.with_normals(normals));
    mesh.map_err(invalid)
}

#[inline]
fn node(input: &mut impl Input) -> Result<u32> {
    match input.integer()? {
        number @ 1.. => Ok(number as u32 - 1),
        number => Err(invalid(format_args!("node {number} is used, but nodes are numbered from 1"))),
    }
}
