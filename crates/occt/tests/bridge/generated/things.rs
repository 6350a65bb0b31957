//! The faces, edges and vertices that a user sees in a model. Seams are not among them, and what a seam splits is one.

use std::collections::{BTreeMap, BTreeSet};

use brepgraph::{Kind, NodeId};
use geom::SurfaceKind;
use gp::{BoundingBox, Point3, Vector3};
use topods::Shape;

use super::model::Model;
use super::tags::{self, Tag, Tags};
use super::{Outcome, probe};

/// A user sees an edge where faces meet at more than 3°, which has about this sine.
const CREASE_SINE: f64 = 0.05;

pub(super) struct Thing {
    pub(super) kind: Kind,
    pub(super) nodes: Vec<NodeId>,
    /// In the coordinates of the tree, with the turn of the whole model undone.
    pub(super) shapes: Vec<Shape>,
    pub(super) points: Vec<Point3>,
    pub(super) bounds: BoundingBox<3>,
    /// The tags of each face that it is or lies on.
    pub(super) faces: Vec<Tags>,
    /// The tags of the faces that it ends at.
    pub(super) around: Tags,
    /// The things that pin it down: the ends of an edge, and the corners and the closed edges of a face's outline.
    pub(super) pins: Vec<usize>,
    /// For a vertex, the outward normal of each of `faces`.
    normals: Vec<Vector3>,
}

impl Thing {
    /// Whether both are corners of three faces, whose normals follow each other in opposite senses.
    pub(super) fn is_mirror_of(&self, other: &Self) -> bool {
        let counterpart = |tags: &Tags| {
            let index = other.faces.iter().position(|own| !own.is_disjoint(tags))?;
            other.normals.get(index).copied()
        };
        let counterparts = Vec::from_iter(self.faces.iter().filter_map(counterpart));
        match (&self.normals[..], &counterparts[..]) {
            (&[a, b, c], &[x, y, z]) => a.cross(b).dot(c) * x.cross(y).dot(z) < 0.0,
            _ => false,
        }
    }

    pub(super) fn is_on_a_blend_of_flush_faces(&self, model: &Model) -> bool {
        let is_of_a_blend = |tag: &Tag| tag.bodies.iter().any(|body| model.bodies[body].form.is_none());
        self.faces.iter().any(|tags| tags.len() > 1 && tags.iter().all(is_of_a_blend))
    }

    /// Whether it only marks where one of two flush faces ends on the other.
    pub(super) fn is_imprint(&self) -> bool {
        let overlaps_a_later_face = |(index, face): (usize, &Tags)| {
            self.faces[index + 1..].iter().any(|other| face != other && !face.is_disjoint(other))
        };
        self.faces.iter().enumerate().any(overlaps_a_later_face)
    }
}

/// Sets of nodes that are joined by and by.
#[derive(Default)]
struct Groups(BTreeMap<NodeId, NodeId>);

impl Groups {
    fn leader(&self, node: NodeId) -> NodeId {
        self.0.get(&node).map_or(node, |&next| self.leader(next))
    }

    fn join(&mut self, one: NodeId, other: NodeId) {
        let (one, other) = (self.leader(one), self.leader(other));
        if one != other {
            self.0.insert(one.max(other), one.min(other));
        }
    }

    fn of(&self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<Vec<NodeId>> {
        let mut groups = BTreeMap::<NodeId, Vec<NodeId>>::new();
        for node in nodes {
            groups.entry(self.leader(node)).or_default().push(node);
        }
        groups.into_values().collect()
    }
}

struct Survey<'a> {
    model: &'a Model,
    groups: Groups,
}

/// The vertices come first, then the edges and then the faces, so the pins of a thing come before it.
pub(super) fn of(model: &Model) -> Outcome<Vec<Thing>> {
    let (graph, part) = (&model.graph, model.part()?);
    let mut survey = Survey { model, groups: Groups::default() };
    let mut edges = graph.descendants(part, Kind::Edge)?;
    for &edge in &edges {
        if let [left, right] = graph.ancestors(edge, Kind::Face)?[..]
            && survey.are_one_face(left, right)
            && !survey.is_crease(edge, [left, right])?
        {
            survey.groups.join(left, right);
        }
    }
    edges.retain(|&edge| survey.faces_at(edge).len() > 1);
    let mut corners = Vec::new();
    for vertex in graph.descendants(part, Kind::Vertex)? {
        let meeting = Vec::from_iter(
            graph.ancestors(vertex, Kind::Edge)?.into_iter().filter(|edge| edges.contains(edge)),
        );
        match meeting[..] {
            [one, other] if survey.faces_at(one) == survey.faces_at(other) => survey.groups.join(one, other),
            _ if survey.faces_at(vertex).len() > 2 => corners.push(vec![vertex]),
            _ => {}
        }
    }
    let mut things = Vec::new();
    for nodes in [corners, survey.groups.of(edges), survey.groups.of(model.faces.keys().copied())].concat() {
        things.push(survey.thing(nodes, &things)?);
    }
    Ok(things)
}

impl Survey<'_> {
    fn are_one_face(&self, left: NodeId, right: NodeId) -> bool {
        let [left, right] = [left, right].map(|node| &self.model.faces[&node]);
        let surface = brepalgo::FaceSurface::new(&left.shape);
        let is_flat = surface.is_some_and(|face| face.surface().innermost().kind() == SurfaceKind::Plane);
        let has_segments = left.tags.iter().any(|tag| self.model.comes_from_segments(tag));
        let is_on_one_surface = probe::distance_from_surface(&left.shape, right.points[0]) < probe::TOUCHING;
        left.tags == right.tags && !is_flat && (is_on_one_surface || !has_segments)
    }

    fn is_crease(&self, edge: NodeId, faces: [NodeId; 2]) -> Outcome<bool> {
        let is_sharp_at = |point: Point3| {
            let [left, right] = faces.map(|face| probe::normal(&self.model.faces[&face].shape, point));
            left.zip(right).is_some_and(|(left, right)| left.cross(right).length() > CREASE_SINE)
        };
        Ok(probe::points(&tags::placed(&self.model.graph, edge)?).into_iter().all(is_sharp_at))
    }

    /// The leaders of the faces that a node is or lies on.
    fn faces_at(&self, node: NodeId) -> BTreeSet<NodeId> {
        let faces = self.model.graph.ancestors(node, Kind::Face).unwrap().into_iter();
        faces
            .chain(Some(node).filter(|node| node.kind() == Kind::Face))
            .map(|face| self.groups.leader(face))
            .collect()
    }

    fn thing(&self, nodes: Vec<NodeId>, earlier: &[Thing]) -> Outcome<Thing> {
        let graph = &self.model.graph;
        let to_tree = self.model.world.inverse().into();
        let mut shapes = Vec::new();
        let mut borders = BTreeSet::new();
        for &node in &nodes {
            let shape = tags::placed(graph, node)?;
            let outline = brepalgo::outer_wire(&shape).and_then(|wire| graph.node_of(&wire)).unwrap_or(node);
            borders.extend(
                [graph.descendants(outline, Kind::Vertex)?, graph.descendants(outline, Kind::Edge)?].concat(),
            );
            shapes.push(shape.moved(&to_tree));
        }
        let is_pin =
            |&index: &usize| earlier[index].pins.is_empty() && borders.contains(&earlier[index].nodes[0]);
        let own = self.faces_at(nodes[0]);
        let around =
            borders.iter().flat_map(|&border| self.faces_at(border)).filter(|face| !own.contains(face));
        let position = brepalgo::vertex_point(&tags::placed(graph, nodes[0])?);
        let normal = |face: &NodeId| probe::normal(&self.model.faces[face].shape, position?);
        Ok(Thing {
            normals: own.iter().filter_map(normal).collect(),
            kind: nodes[0].kind(),
            bounds: brepalgo::bounding_box(&Shape::compound(shapes.clone()))?,
            points: shapes.iter().flat_map(probe::points).collect(),
            faces: own.iter().map(|face| self.model.faces[face].tags.clone()).collect(),
            around: around.flat_map(|face| self.model.faces[&face].tags.clone()).collect(),
            pins: (0..earlier.len()).filter(is_pin).collect(),
            shapes,
            nodes,
        })
    }
}
