//! Triangulations and polygons.

use std::ops::Range;

use bytemuck::Pod;
use gp::{Point, Point2, Point3};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangles, Triangulation, TriangulationView};

use super::message::{fits, numbers};
use super::pools::{Pool, pooled};
use super::{Built, Message, Numbering, Result, ToWire};
use crate::Object;
use crate::generated::polygons_capnp::{polygon, polygon_file};
use crate::generated::triangulation_capnp::{triangulation, triangulation_file};
use crate::records::AnyPolygon;
use crate::reference::Stored;

impl ToWire for &Triangulation {
    fn size(&self) -> usize {
        odehash::size(*self)
    }

    fn chunk(meshes: &[Self], message: &mut Built) {
        let mut list =
            message.init_root::<triangulation_file::Builder>().init_triangulations(meshes.len() as u32);
        for (at, mesh) in (0..).zip(meshes) {
            let (mut out, mesh) = (list.reborrow().get(at), mesh.view());
            out.set_deflection(mesh.deflection);
            fits(out.set_nodes(Point::flatten(mesh.nodes)));
            fits(match mesh.triangles {
                Triangles::Narrow(triangles) => {
                    out.reborrow().init_triangles().set_narrow(triangles.as_flattened())
                }
                Triangles::Wide(triangles) => {
                    out.reborrow().init_triangles().set_wide(triangles.as_flattened())
                }
            });
            fits(mesh.uvs.map_or(Ok(()), |uvs| out.set_uvs(Point::flatten(uvs))));
            fits(mesh.normals.map_or(Ok(()), |normals| out.set_normals(normals.as_flattened())));
        }
    }
}

fn view(record: triangulation::Reader<'_>) -> Result<TriangulationView<'_>> {
    Ok(TriangulationView {
        nodes: numbers(record.get_nodes())?,
        triangles: match record.get_triangles().which()? {
            triangulation::triangles::Narrow(indices) => Triangles::Narrow(numbers(indices)?),
            triangulation::triangles::Wide(indices) => Triangles::Wide(numbers(indices)?),
        },
        uvs: record.has_uvs().then(|| numbers(record.get_uvs())).transpose()?,
        normals: record.has_normals().then(|| numbers(record.get_normals())).transpose()?,
        deflection: record.get_deflection(),
    })
}

fn each_view<T>(
    message: &Message,
    numbering: Numbering,
    each: impl Fn(TriangulationView) -> Result<T>,
) -> Result<Vec<T>> {
    let reader = message.reader()?;
    let records = message.records(reader.get_root::<triangulation_file::Reader>()?.get_triangulations())?;
    numbering.decode(records, |record, _| each(view(record)?))
}

pub(super) fn triangulations(message: &Message, numbering: Numbering) -> Result<Vec<Object>> {
    each_view(message, numbering, |view| Ok(Triangulation::try_from(view)?.into_object()))
}

/// A chunk of checked triangulations that stay in their message.
pub(crate) struct MeshesInPlace {
    message: Message,
    meshes: Vec<Layout>,
}

/// Where the arrays of one triangulation lie in the message's bytes.
struct Layout {
    nodes: Range<usize>,
    triangles: Range<usize>,
    wide: bool,
    uvs: Option<Range<usize>>,
    normals: Option<Range<usize>>,
    deflection: f64,
}

impl MeshesInPlace {
    pub(crate) fn new(message: Message, numbering: Numbering) -> Result<Self> {
        fn span<T>(whole: &[u8], part: &[T]) -> Range<usize> {
            let start = if part.is_empty() { 0 } else { part.as_ptr().addr() - whole.as_ptr().addr() };
            start..start + size_of_val(part)
        }
        let bytes = message.bytes();
        let meshes = each_view(&message, numbering, |view| {
            view.check()?;
            Ok(Layout {
                nodes: span(bytes, view.nodes),
                triangles: match view.triangles {
                    Triangles::Narrow(triangles) => span(bytes, triangles),
                    Triangles::Wide(triangles) => span(bytes, triangles),
                },
                wide: matches!(view.triangles, Triangles::Wide(_)),
                uvs: view.uvs.map(|uvs| span(bytes, uvs)),
                normals: view.normals.map(|normals| span(bytes, normals)),
                deflection: view.deflection,
            })
        })?;
        Ok(Self { message, meshes })
    }

    pub(crate) fn get(&self, at: usize) -> TriangulationView<'_> {
        fn array<'a, T: Pod>(bytes: &'a [u8], span: &Range<usize>) -> &'a [T] {
            if span.is_empty() { &[] } else { bytemuck::cast_slice(&bytes[span.clone()]) }
        }
        let (bytes, mesh) = (self.message.bytes(), &self.meshes[at]);
        TriangulationView {
            nodes: array(bytes, &mesh.nodes),
            triangles: match mesh.wide {
                false => Triangles::Narrow(array(bytes, &mesh.triangles)),
                true => Triangles::Wide(array(bytes, &mesh.triangles)),
            },
            uvs: mesh.uvs.as_ref().map(|span| array(bytes, span)),
            normals: mesh.normals.as_ref().map(|span| array(bytes, span)),
            deflection: mesh.deflection,
        }
    }
}

impl ToWire for AnyPolygon<'_> {
    fn size(&self) -> usize {
        match *self {
            Self::InSpace(p) => odehash::size(p),
            Self::OnSurface(p) => odehash::size(p),
            Self::OnTriangulation(p) => odehash::size(p),
        }
    }

    fn chunk(polygons: &[Self], message: &mut Built) {
        let (mut file, mut samplings) = (message.init_root::<polygon_file::Builder>(), Pool::default());
        let mut list = file.reborrow().init_polygons(polygons.len() as u32);
        for (at, polygon) in (0..).zip(polygons) {
            let mut out = list.reborrow().get(at);
            let (nodes, parameters, deflection) = match polygon {
                Self::InSpace(p) => {
                    (out.set_in_space(Point::flatten(p.nodes())), p.parameters(), p.deflection())
                }
                Self::OnSurface(p) => {
                    (out.set_on_surface(Point::flatten(p.nodes())), p.parameters(), p.deflection())
                }
                Self::OnTriangulation(p) => {
                    (out.set_on_triangulation(p.nodes()), p.parameters(), p.deflection())
                }
            };
            fits(nodes);
            let bits = (deflection.to_bits(), parameters.map(bytemuck::cast_slice::<_, u64>));
            out.set_sampling(samplings.index(bits, (deflection, parameters)));
        }
        let mut list = file.init_samplings(samplings.values.len() as u32);
        for (at, (deflection, parameters)) in (0..).zip(samplings.values) {
            let mut out = list.reborrow().get(at);
            fits(parameters.map_or(Ok(()), |parameters| out.set_parameters(parameters)));
            out.set_deflection(deflection);
        }
    }
}

pub(super) fn polygons(message: &Message, numbering: Numbering) -> Result<Vec<Object>> {
    let reader = message.reader()?;
    let file: polygon_file::Reader = reader.get_root()?;
    let samplings = message.records(file.get_samplings())?.map(|it| {
        Ok((
            it.get_deflection(),
            it.has_parameters().then(|| numbers::<_, f64>(it.get_parameters())).transpose()?,
        ))
    });
    let samplings = samplings.collect::<Result<Vec<_>>>()?;
    numbering.decode(message.records(file.get_polygons())?, |record, _| {
        // A polygon must have as many nodes as parameters, so these copies are no larger than the message.
        let &(deflection, parameters) = pooled(&samplings, record.get_sampling(), "samplings")?;
        let parameters = parameters.map(Box::from);
        Ok(match record.which()? {
            polygon::InSpace(nodes) => {
                Polygon3::new(numbers::<_, Point3>(nodes)?, parameters, deflection)?.into_object()
            }
            polygon::OnSurface(nodes) => {
                Polygon2::new(numbers::<_, Point2>(nodes)?, parameters, deflection)?.into_object()
            }
            polygon::OnTriangulation(nodes) => {
                PolygonOnTriangulation::new(numbers::<_, u32>(nodes)?, parameters, deflection)?.into_object()
            }
        })
    })
}
