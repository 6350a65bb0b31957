//! Which face of which feature each face of a model is, from geometry alone.
//!
//! The faces of a tool are tagged by the closed form of the tool. After an operation, a face takes the tags of the
//! earlier faces that it overlaps, or else of the one whose surface it extends. What is left is new: a blend is tagged
//! by the edge that it replaced, and the inside of a shell by the faces that it is nearest to.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use brepgraph::{Graph, Kind, NodeId};
use gp::Point3;
use topods::{Shape, ShapeKind};

use super::Outcome;
use super::probe::{self, TOUCHING};

/// The border of a blend is this near to the faces that it joins.
const BLEND_GAP: f64 = 2e-3;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tag {
    pub(super) text: String,
    /// The bodies whose dimensions decide where its surface is.
    pub(super) bodies: BTreeSet<String>,
}

pub(super) type Tags = BTreeSet<Tag>;

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Tag {
    pub(super) fn new(body: &str, face: &str) -> Self {
        Self { text: format!("{body}.{face}"), bodies: [body.into()].into() }
    }

    fn derived<'a>(body: &str, what: &str, from: impl IntoIterator<Item = &'a Tag>) -> Self {
        let from = BTreeSet::from_iter(from);
        let bodies = from.iter().flat_map(|tag| &tag.bodies).cloned().chain([body.into()]).collect();
        Self { text: format!("{body}.{what}{from:?}"), bodies }
    }
}

#[derive(Clone)]
pub(super) struct TaggedFace {
    pub(super) shape: Shape,
    pub(super) points: Vec<Point3>,
    pub(super) tags: Tags,
}

impl TaggedFace {
    fn is_on_surface_of(&self, other: &Self) -> bool {
        // All points of a sliver can be on a surface of another kind that only touches it.
        let (own, others) = (probe::elementary_kind(&self.shape), probe::elementary_kind(&other.shape));
        (own.is_none() || others.is_none() || own == others)
            && self.points.iter().all(|&point| probe::distance_from_surface(&other.shape, point) < TOUCHING)
    }

    fn has_point_on(&self, other: &Self) -> bool {
        self.points.iter().any(|&point| probe::is_over(&other.shape, point, TOUCHING))
    }
}

pub(super) type TaggedFaces = BTreeMap<NodeId, TaggedFace>;

/// What accounts for the faces that an operation makes out of nothing.
pub(super) enum Maker<'a> {
    Boolean,
    /// `between` has the tags of the faces whose edges were asked for. OCCT goes on along edges that are tangent to those.
    Blend {
        id: &'a str,
        between: &'a [Tag; 2],
    },
    Shell {
        id: &'a str,
        openings: &'a [NodeId],
    },
}

pub(super) fn placed(graph: &Graph, node: NodeId) -> Outcome<Shape> {
    Ok(graph.placed(&graph.usages(node, None)?.next().ok_or("a node is not used")?)?)
}

pub(super) fn untagged(graph: &Graph, face: NodeId) -> Outcome<TaggedFace> {
    let shape = placed(graph, face)?;
    let points = probe::points(&shape);
    if points.is_empty() {
        return Err("a face is too thin to find a point in".into());
    }
    Ok(TaggedFace { shape, points, tags: Tags::new() })
}

/// The faces of `part`, which an operation has made of the faces `before`.
pub(super) fn after(
    graph: &Graph,
    part: NodeId,
    before: &TaggedFaces,
    maker: &Maker,
) -> Outcome<TaggedFaces> {
    let nodes = graph.descendants(part, Kind::Face)?;
    let gone: TaggedFaces = before
        .iter()
        .filter(|(node, _)| !nodes.contains(node))
        .map(|(&node, face)| (node, face.clone()))
        .collect();
    let mut faces = TaggedFaces::new();
    for &node in &nodes {
        if let Some(known) = before.get(&node) {
            let mut face = TaggedFace { shape: placed(graph, node)?, ..known.clone() };
            // A Boolean can keep one of two faces that coincide, and then that is both.
            if matches!(maker, Maker::Boolean) {
                let covering =
                    gone.values().filter(|other| face.is_on_surface_of(other) && face.has_point_on(other));
                face.tags.extend(Vec::from_iter(covering.flat_map(|other| other.tags.clone())));
            }
            faces.insert(node, face);
            continue;
        }
        let mut face = untagged(graph, node)?;
        face.tags =
            inherited(&face, if matches!(maker, Maker::Shell { .. }) { before } else { &gone }, maker);
        if face.tags.is_empty() {
            face.tags = match *maker {
                Maker::Boolean => return Err("a face of a Boolean is on no face of its operands".into()),
                Maker::Blend { id, between } => of_blend(id, between, &face, &gone, &placed(graph, part)?)?,
                Maker::Shell { id, openings } => of_shell(id, &face, before, openings),
            };
        }
        faces.insert(node, face);
    }
    Ok(faces)
}

fn inherited(face: &TaggedFace, earlier: &TaggedFaces, maker: &Maker) -> Tags {
    let tags_of = |(node, other): (&NodeId, &TaggedFace)| -> Tags {
        match maker {
            Maker::Shell { id, openings } if openings.contains(node) => {
                other.tags.iter().map(|tag| Tag::derived(id, "rim", [tag])).collect()
            }
            _ => other.tags.clone(),
        }
    };
    let alike = Vec::from_iter(earlier.iter().filter(|(_, other)| face.is_on_surface_of(other)));
    let overlapping = alike.iter().filter(|(_, other)| face.has_point_on(other) || other.has_point_on(face));
    let tags: Tags = overlapping.copied().flat_map(tags_of).collect();
    if !tags.is_empty() {
        return tags;
    }
    let distance = |other: &TaggedFace| probe::distance_from_face(&other.shape, face.points[0]);
    alike.into_iter().min_by(|a, b| distance(a.1).total_cmp(&distance(b.1))).map(tags_of).unwrap_or_default()
}

fn of_blend(
    id: &str,
    between: &[Tag; 2],
    face: &TaggedFace,
    gone: &TaggedFaces,
    part: &Shape,
) -> Outcome<Tags> {
    let middle = face.points[face.points.len() / 2];
    let mut edges = Vec::new();
    for earlier in gone.values() {
        edges.extend(
            earlier.shape.explore(ShapeKind::Edge).map(|edge| (probe::foot(&edge, middle).distance, edge)),
        );
    }
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_still_there =
        |point: Point3| part.explore(ShapeKind::Edge).any(|edge| probe::is_over(&edge, point, TOUCHING));
    let borders_on = |earlier: &TaggedFace| {
        let is_on_it = |&point: &Point3| probe::distance_from_surface(&earlier.shape, point) < BLEND_GAP;
        let mut borders = face.shape.explore(ShapeKind::Edge).filter(|edge| !brepalgo::is_degenerate(edge));
        borders.any(|border| probe::points(&border).iter().all(is_on_it))
    };
    let mut replaced = Vec::new();
    for (_, edge) in edges {
        let has_edge =
            |earlier: &&TaggedFace| earlier.shape.explore(ShapeKind::Edge).any(|own| own.is_same(&edge));
        if let [left, right] = Vec::from_iter(gone.values().filter(has_edge))[..] {
            replaced.push(Replaced { edge, faces: [left, right] });
        }
    }
    let is_gone = |old: &&Replaced| !probe::points(&old.edge).into_iter().any(is_still_there);
    let lies_between = |old: &&Replaced| old.faces.into_iter().all(borders_on);
    let was_asked_for =
        |old: &&Replaced| between.iter().all(|tag| old.faces.iter().any(|face| face.tags.contains(tag)));
    // A blend that runs over a small face is nearer to the edges of that than to its own.
    let asked_for = replaced.iter().filter(was_asked_for).filter(is_gone).find(lies_between);
    let old = match asked_for {
        // Over flush faces a blend goes on along the same surfaces, and its parts there are those of other edges.
        Some(asked_for) => replaced.iter().filter(is_gone).find(|old| old.is_flush_with(asked_for)),
        None => replaced.iter().find(is_gone).filter(lies_between),
    };
    let [left, right] = old.ok_or("a blend does not lie between the faces of an edge that is gone")?.faces;
    let pairs = left.tags.iter().flat_map(|left| right.tags.iter().map(move |right| [left, right]));
    Ok(pairs.map(|pair| Tag::derived(id, "on", pair)).collect())
}

/// An edge that a blend may have replaced.
struct Replaced<'a> {
    edge: Shape,
    faces: [&'a TaggedFace; 2],
}

impl Replaced<'_> {
    fn is_flush_with(&self, other: &Self) -> bool {
        other.faces.iter().all(|face| self.faces.iter().any(|own| own.is_on_surface_of(face)))
    }
}

fn of_shell(id: &str, face: &TaggedFace, before: &TaggedFaces, openings: &[NodeId]) -> Tags {
    let middle = face.points[face.points.len() / 2];
    let walls = before.iter().filter(|(node, _)| !openings.contains(node));
    let distances =
        Vec::from_iter(walls.map(|(_, wall)| (probe::distance_from_face(&wall.shape, middle), wall)));
    let least = distances.iter().map(|(distance, _)| *distance).fold(f64::INFINITY, f64::min);
    let nearest = Vec::from_iter(
        distances.iter().filter(|(distance, _)| *distance < least + TOUCHING).map(|(_, wall)| wall),
    );
    match nearest[..] {
        [wall] => wall.tags.iter().map(|tag| Tag::derived(id, "inside", [tag])).collect(),
        _ => [Tag::derived(id, "inside", nearest.iter().flat_map(|wall| &wall.tags))].into(),
    }
}
