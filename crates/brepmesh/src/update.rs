//! The meshes that one pass made, in the form in which OCCT stores them.
//!
//! They wait here because a pass that was to improve a mesh may turn out worse, and is then dropped whole.

use std::collections::{BTreeMap, BTreeSet};

use ahash::AHashSet;
use poly::{Polygon3, PolygonOnTriangulation, Triangulation};
use toploc::Location;
use topods::{EdgeRepresentation, Handle, Orientation, Shape, ShapeKind};

use crate::edge::Polyline;
use crate::face::{EdgeNodes, FaceMesh};
use crate::meshes::ShapeMeshes;
use crate::topology::Topology;

pub(crate) struct Update<'a> {
    topology: &'a Topology<'a>,
    /// Each face that was to be meshed, with its mesh if it got one.
    faces: BTreeMap<usize, Option<Handle<Triangulation>>>,
    /// The new polygons of each edge.
    polygons: Vec<Vec<EdgeRepresentation>>,
}

impl<'a> Update<'a> {
    /// An update that takes the meshes of `faces` away, until they are given new ones.
    pub(crate) fn new(topology: &'a Topology<'a>, faces: &BTreeSet<usize>) -> Self {
        let faces = faces.iter().map(|&face| (face, None)).collect();
        Self { topology, faces, polygons: vec![Vec::new(); topology.payload_count()] }
    }

    pub(crate) fn add_face(&mut self, face: usize, mesh: FaceMesh) {
        let deflection = mesh.triangulation.view().deflection;
        let triangulation = Handle::<Triangulation>::new(mesh.triangulation);
        for EdgeNodes { edge, nodes, parameters } in mesh.edges {
            if let Ok(polygon) = PolygonOnTriangulation::new(nodes, Some(parameters.into()), deflection) {
                self.add_polygon(&edge, Handle::new(polygon), &triangulation);
            }
        }
        self.faces.insert(face, Some(triangulation));
    }

    /// If the face has used `edge` in the same place before, the two polygons become a seam.
    fn add_polygon(
        &mut self,
        edge: &Shape,
        polygon: Handle<PolygonOnTriangulation>,
        mesh: &Handle<Triangulation>,
    ) {
        let face_in_edge = edge.location().inverse();
        let index = self.topology.index_of(edge);
        let use_count = self.topology.uses_of(index).len();
        let polygons = &mut self.polygons[index];
        // The polygons on `mesh` are the last ones, since faces are added one by one.
        for earlier in polygons.iter_mut().rev() {
            match earlier {
                EdgeRepresentation::PolygonOnTriangulation { polygon: first, triangulation, location }
                    if triangulation == mesh =>
                {
                    if *location != face_in_edge {
                        continue;
                    }
                    let is_reversed = edge.orientation() == Orientation::Reversed;
                    *earlier = EdgeRepresentation::SeamOnTriangulation {
                        polygons: if is_reversed {
                            [first.clone(), polygon]
                        } else {
                            [polygon, first.clone()]
                        },
                        triangulation: mesh.clone(),
                        location: face_in_edge,
                    };
                    return;
                }
                EdgeRepresentation::SeamOnTriangulation { triangulation, .. } if triangulation == mesh => {}
                _ => break,
            }
        }
        if polygons.is_empty() {
            polygons.reserve_exact(use_count);
        }
        polygons.push(EdgeRepresentation::PolygonOnTriangulation {
            polygon,
            triangulation: mesh.clone(),
            location: face_in_edge,
        });
    }

    pub(crate) fn add_free_edge(&mut self, edge: usize, polyline: Polyline, deflection: f64) {
        if let Ok(polygon) = Polygon3::new(polyline.points, Some(polyline.parameters.into()), deflection) {
            let polygon = Handle::new(polygon);
            self.polygons[edge].push(EdgeRepresentation::Polygon { polygon, location: Location::IDENTITY });
        }
    }

    /// Each face that got a mesh, with the number of its triangles.
    pub(crate) fn triangle_counts(&self) -> impl Iterator<Item = (usize, usize)> {
        self.faces.iter().filter_map(|(&face, mesh)| Some((face, mesh.as_ref()?.view().triangles.len())))
    }

    pub(crate) fn apply_to(self, meshes: &mut ShapeMeshes) {
        let mut kept = AHashSet::new();
        for face in self.topology.of_kind(ShapeKind::Face) {
            if !self.faces.contains_key(&face)
                && let Some(mesh) = meshes.face_handle(self.topology.shape(face))
            {
                kept.insert(mesh.id());
            }
        }
        meshes.reserve_edges(self.polygons.iter().filter(|polygons| !polygons.is_empty()).count());
        for (edge, polygons) in self.polygons.into_iter().enumerate() {
            if !polygons.is_empty() {
                meshes.add_polygons(self.topology.shape(edge), polygons, &kept);
            }
        }
        for (face, mesh) in self.faces {
            meshes.set_face(self.topology.shape(face), mesh);
        }
    }
}
