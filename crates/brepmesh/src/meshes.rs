//! Meshes that are held beside a shape, by payload.
//!
//! Shapes are immutable, so storing a mesh in one copies every face and edge, and all that holds them. [`ShapeMeshes`]
//! records only what such a copy would differ in. A lookup consults that record first and the shape second, so it
//! answers as the copy would.

use std::fmt;

use ahash::{AHashMap, AHashSet};
use poly::{Polygon3, PolygonOnTriangulation, Triangulation};
use toploc::Location;
use topods::{EdgeRepresentation, Handle, HandleId, Orientation, PayloadId, Shape};

/// The meshes of a shape's faces and edges, as [`triangulate`](crate::triangulate) returns them.
///
/// A lookup takes any placement of a face or an edge, and gives the mesh in that face's or edge's own coordinates.
/// Where nothing new was made, it gives what the shape stores. The default holds nothing, and so finds only that.
#[derive(Clone, Default)]
pub struct ShapeMeshes {
    /// A payload's id is unique only while the payload lives, which this ensures.
    _root: Option<Shape>,
    /// `None` hides the stored mesh of a face that could not be meshed again.
    faces: AHashMap<PayloadId, Option<Handle<Triangulation>>>,
    edges: AHashMap<PayloadId, EdgeChanges>,
}

/// How the representations of an edge differ from those that it stores.
#[derive(Clone, Default)]
struct EdgeChanges {
    /// The positions of the stored ones that no longer count.
    superseded: Vec<usize>,
    added: Vec<EdgeRepresentation>,
}

impl fmt::Debug for ShapeMeshes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShapeMeshes")
            .field("faces", &self.faces.len())
            .field("edges", &self.edges.len())
            .finish_non_exhaustive()
    }
}

impl ShapeMeshes {
    /// The triangulation of `face`. Its triangles are those of the forward face, without `face.location()`.
    pub fn face<'a>(&'a self, face: &'a Shape) -> Option<&'a Triangulation> {
        self.face_handle(face).map(|handle| &**handle)
    }

    /// The polygon of `edge`, as exploring `face` gives it, through the nodes of that face's triangulation.
    pub fn edge_on_face<'a>(&'a self, edge: &'a Shape, face: &Shape) -> Option<&'a PolygonOnTriangulation> {
        find_polygon(self.representations(edge), self.face_handle(face)?, edge, face)
    }

    /// The polygon of an edge that is on no face, and where it stands within the edge.
    ///
    /// Its nodes are placed by `edge.location() * location`. A stored polygon with under two nodes is passed over.
    pub fn free_edge<'a>(&'a self, edge: &'a Shape) -> Option<(&'a Polygon3, &'a Location)> {
        self.representations(edge).find_map(|representation| match representation {
            EdgeRepresentation::Polygon { polygon, location } if polygon.nodes().len() > 1 => {
                Some((&**polygon, location))
            }
            _ => None,
        })
    }

    /// Holds nothing new for `root` yet.
    pub(crate) fn new(root: &Shape) -> Self {
        Self { _root: Some(root.clone()), ..Self::default() }
    }

    pub(crate) fn face_handle<'a>(&'a self, face: &'a Shape) -> Option<&'a Handle<Triangulation>> {
        match self.faces.get(&face.payload_id()) {
            Some(new) => new.as_ref(),
            None => face.as_face()?.triangulation.as_ref(),
        }
    }

    /// All the representations that `edge` would have in the copy, curves included.
    pub(crate) fn representations<'a>(
        &'a self,
        edge: &'a Shape,
    ) -> impl Iterator<Item = &'a EdgeRepresentation> {
        let changes = self.edges.get(&edge.payload_id());
        let superseded = changes.map_or(&[][..], |changes| &changes.superseded);
        let added = changes.map_or(&[][..], |changes| &changes.added);
        let remaining = stored_representations(edge)
            .iter()
            .enumerate()
            .filter(|(position, _)| !superseded.contains(position));
        remaining.map(|(_, representation)| representation).chain(added)
    }

    /// Whether a face or an edge has anything here that the shape does not store.
    pub(crate) fn changes(&self, shape: &Shape) -> bool {
        self.faces.contains_key(&shape.payload_id()) || self.edges.contains_key(&shape.payload_id())
    }

    /// A table that grows step by step would briefly be there twice.
    pub(crate) fn reserve_edges(&mut self, total: usize) {
        let missing = total.saturating_sub(self.edges.len());
        self.edges.reserve(missing);
    }

    pub(crate) fn set_face(&mut self, face: &Shape, mesh: Option<Handle<Triangulation>>) {
        self.faces.insert(face.payload_id(), mesh);
    }

    /// Gives `edge` new `polygons`, which are all on faces or all in space.
    ///
    /// It loses those on triangulations that are not `kept`, and a new polygon in space replaces the old ones.
    pub(crate) fn add_polygons(
        &mut self,
        edge: &Shape,
        polygons: Vec<EdgeRepresentation>,
        kept: &AHashSet<HandleId>,
    ) {
        let is_in_space =
            |polygon: &EdgeRepresentation| matches!(polygon, EdgeRepresentation::Polygon { .. });
        let adds_one_in_space = polygons.iter().any(is_in_space);
        let is_superseded = |old: &EdgeRepresentation| match triangulation_of(old) {
            Some(triangulation) => !kept.contains(&triangulation),
            None => adds_one_in_space && is_in_space(old),
        };
        let changes = self.edges.entry(edge.payload_id()).or_default();
        for (position, stored) in stored_representations(edge).iter().enumerate() {
            if is_superseded(stored) && !changes.superseded.contains(&position) {
                changes.superseded.push(position);
            }
        }
        let earlier = std::mem::replace(&mut changes.added, polygons);
        changes.added.splice(0..0, earlier.into_iter().filter(|old| !is_superseded(old)));
    }
}

/// The polygon of `edge`, as exploring `face` gives it, on the mesh of that face.
pub fn polygon_on_mesh<'a>(edge: &'a Shape, face: &Shape) -> Option<&'a PolygonOnTriangulation> {
    find_polygon(stored_representations(edge).iter(), face.as_face()?.triangulation.as_ref()?, edge, face)
}

fn stored_representations(edge: &Shape) -> &[EdgeRepresentation] {
    edge.as_edge().map_or(&[], |edge| &edge.representations)
}

/// The triangulation that a polygon runs through, if it is such a polygon.
fn triangulation_of(representation: &EdgeRepresentation) -> Option<HandleId> {
    match representation {
        EdgeRepresentation::PolygonOnTriangulation { triangulation, .. }
        | EdgeRepresentation::SeamOnTriangulation { triangulation, .. } => Some(triangulation.id()),
        _ => None,
    }
}

fn find_polygon<'a>(
    mut representations: impl Iterator<Item = &'a EdgeRepresentation>,
    mesh: &Handle<Triangulation>,
    edge: &Shape,
    face: &Shape,
) -> Option<&'a PolygonOnTriangulation> {
    let face_in_edge = &edge.location().inverse() * face.location();
    let is_reversed =
        (edge.orientation() == Orientation::Reversed) != (face.orientation() == Orientation::Reversed);
    representations.find_map(|representation| match representation {
        EdgeRepresentation::PolygonOnTriangulation { polygon, triangulation, location }
            if triangulation == mesh && *location == face_in_edge =>
        {
            Some(&**polygon)
        }
        EdgeRepresentation::SeamOnTriangulation { polygons, triangulation, location }
            if triangulation == mesh && *location == face_in_edge =>
        {
            Some(&*polygons[usize::from(is_reversed)])
        }
        _ => None,
    })
}
