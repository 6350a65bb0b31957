//! Putting meshes into a copy of a shape.

use ahash::AHashSet;
use poly::{Polygon3, PolygonOnTriangulation, Triangulation};
use toploc::Location;
use topods::{Edge, EdgeRepresentation, Face, Handle, HandleId, Orientation, Shape, ShapeData};
use toptools::ShapeSet;

use crate::Reuse;
use crate::edge::Polyline;
use crate::face::{FaceMesh, Side};

/// Whether an edge that is on no face has a polygon that will do.
pub(crate) fn keeps_polygon(edge: &Shape, reuse: Reuse, deflection: f64) -> bool {
    let fits = |polygon: &Polygon3, location: &Location, deflection: f64| {
        let Some((curve, parameters)) = brepalgo::EdgeCurve::new(edge).zip(polygon.parameters()) else {
            return false;
        };
        let is_near = |(&at, &node)| curve.point(at).distance(location.transform().apply(node)) <= deflection;
        polygon.deflection() <= deflection
            && [parameters.first(), parameters.last()] == curve.range().ends().each_ref().map(Some)
            && parameters.iter().zip(polygon.nodes()).all(is_near)
    };
    edge.as_edge().iter().flat_map(|it| &it.representations).any(|it| match it {
        EdgeRepresentation::Polygon { polygon, location } => match reuse {
            Reuse::Fitting => fits(polygon, location, deflection),
            Reuse::Current => {
                polygon.parameters().is_none()
                    || fits(polygon, location, deflection.max(polygon.deflection()))
            }
            Reuse::All => true,
            Reuse::Nothing => false,
        },
        _ => false,
    })
}

/// The changes to each payload of a [`ShapeSet`].
pub(crate) struct Store<'a> {
    set: &'a ShapeSet<'a>,
    meshes: Vec<Option<Option<Handle<Triangulation>>>>,
    polygons: Vec<Vec<EdgeRepresentation>>,
}

fn mesh_of(representation: &EdgeRepresentation) -> Option<HandleId> {
    match representation {
        EdgeRepresentation::PolygonOnTriangulation { triangulation, .. }
        | EdgeRepresentation::SeamOnTriangulation { triangulation, .. } => Some(triangulation.id()),
        _ => None,
    }
}

impl<'a> Store<'a> {
    pub(crate) fn new(set: &'a ShapeSet<'a>) -> Self {
        Self { set, meshes: vec![None; set.shapes().len()], polygons: vec![Vec::new(); set.shapes().len()] }
    }

    pub(crate) fn clear(&mut self, face: usize) {
        self.meshes[face] = Some(None);
    }

    pub(crate) fn add_face(&mut self, face: usize, mesh: FaceMesh, number: impl Fn(&Shape) -> usize) {
        let deflection = mesh.triangulation.view().deflection;
        let triangulation = Handle::<Triangulation>::new(mesh.triangulation);
        for Side { edge, nodes, parameters } in mesh.sides {
            let Ok(polygon) = PolygonOnTriangulation::new(nodes, Some(parameters.into()), deflection) else {
                continue;
            };
            let (polygon, location, all) =
                (Handle::new(polygon), edge.location().inverse(), &mut self.polygons[number(&edge)]);
            let first_use = all
                .iter()
                .rev()
                .take_while(|it| mesh_of(it) == Some(triangulation.id()))
                .enumerate()
                .find_map(|(back, it)| match it {
                    EdgeRepresentation::PolygonOnTriangulation { polygon, location: own, .. }
                        if *own == location =>
                    {
                        Some((back, polygon.clone()))
                    }
                    _ => None,
                });
            let triangulation = triangulation.clone();
            match first_use {
                None => {
                    all.push(EdgeRepresentation::PolygonOnTriangulation { polygon, triangulation, location })
                }
                Some((back, other)) => {
                    let polygons = if edge.orientation() == Orientation::Reversed {
                        [other, polygon]
                    } else {
                        [polygon, other]
                    };
                    let at = all.len() - 1 - back;
                    all[at] = EdgeRepresentation::SeamOnTriangulation { polygons, triangulation, location };
                }
            }
        }
        self.meshes[face] = Some(Some(triangulation));
    }

    pub(crate) fn add_free_edge(&mut self, edge: usize, polyline: Polyline, deflection: f64) {
        let polygon = Polygon3::new(polyline.points, Some(polyline.parameters.into()), deflection);
        let location = Location::IDENTITY;
        self.polygons[edge]
            .extend(polygon.map(|it| EdgeRepresentation::Polygon { polygon: Handle::new(it), location }));
    }

    /// The shape with the changes. What has none, and holds nothing that has, is shared with `root`.
    pub(crate) fn finish(mut self, root: &Shape) -> Shape {
        let shapes = self.set.shapes();
        let kept = shapes.iter().zip(&self.meshes).filter(|it| it.1.is_none());
        let kept =
            AHashSet::from_iter(kept.filter_map(|it| Some(it.0.as_face()?.triangulation.as_ref()?.id())));
        let mut copies = Vec::<Option<Shape>>::with_capacity(shapes.len());
        for (at, shape) in shapes.iter().enumerate() {
            let data = match (shape.data(), self.meshes[at].take(), std::mem::take(&mut self.polygons[at])) {
                (ShapeData::Face(face), Some(triangulation), _) => {
                    Some(Face { triangulation, ..face.clone() }.into())
                }
                (ShapeData::Edge(edge), _, new) if !new.is_empty() => {
                    let is_in_space =
                        |it: &EdgeRepresentation| matches!(it, EdgeRepresentation::Polygon { .. });
                    let stays = |it: &&EdgeRepresentation| {
                        mesh_of(it).map_or(!is_in_space(it) || !is_in_space(&new[0]), |it| kept.contains(&it))
                    };
                    let old = Vec::from_iter(edge.representations.iter().filter(stays).cloned());
                    Some(Edge { representations: old.into_iter().chain(new).collect(), ..*edge }.into())
                }
                _ => None,
            };
            let is_changed = data.is_some() || self.set.children(at).any(|child| copies[child].is_some());
            let children = self
                .set
                .children(at)
                .zip(shape.stored_children())
                .map(|(child, used)| used_like(&copies[child], used));
            let copy = is_changed.then(|| {
                Shape::from_parts(
                    data.unwrap_or_else(|| shape.data().clone()),
                    children.collect(),
                    shape.flags(),
                )
            });
            copies.push(copy.map(|it| it.expect("only meshes differ from a sound shape")));
        }
        used_like(&copies[shapes.len() - 1], root)
    }
}

fn used_like(copy: &Option<Shape>, used: &Shape) -> Shape {
    copy.as_ref().unwrap_or(used).used_at(used.location().clone(), used.orientation())
}
