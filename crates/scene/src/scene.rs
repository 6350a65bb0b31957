//! From a graph to a tree of placed bodies.

use std::collections::HashMap;

use brepgraph::{Attribute, Color, Graph, Item, Kind, Name, NodeId, Reference};
use rayon::prelude::*;
use toploc::Location;
use topods::{Orientation, Shape};

use crate::body::Body;
use crate::precision::origin_of;

/// One use of a product, a compound or a body.
#[derive(Default)]
pub(crate) struct Instance {
    /// It comes earlier in the list.
    pub(crate) parent: Option<usize>,
    /// That of the use, or else that of what is used.
    pub(crate) name: Option<String>,
    /// That of what is used, if the use has a name of its own.
    pub(crate) part_name: Option<String>,
    /// That of the nearest product that it is, or is in.
    pub(crate) product_name: Option<String>,
    /// In its parent, and in the world.
    pub(crate) local: Location,
    pub(crate) world: Location,
    /// For faces that have none of their own.
    pub(crate) color: Option<Color>,
    pub(crate) body: Option<usize>,
}

/// The meshes of a graph. A part that is placed many times is held once.
pub struct Scene {
    pub(crate) bodies: Vec<Body>,
    pub(crate) instances: Vec<Instance>,
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene").field("triangles", &self.triangle_count()).finish_non_exhaustive()
    }
}

/// What a use has itself, or else its coedge or occurrence, or else its node.
fn attribute<A: Attribute>(graph: &Graph, used: &Reference) -> Option<A> {
    let nodes = used.node.into_iter().chain([used.child]).flat_map(|node| graph.uid(node)).map(Item::from);
    graph.ref_uid(used.id).into_iter().map(Item::from).chain(nodes).find_map(|item| graph.get(item))
}

type Members = Vec<(Shape, Option<Color>)>;

/// Whether a child gets an instance of its own, or goes into its parent's body.
fn stands_alone(used: &Reference) -> bool {
    used.child.kind() >= Kind::Shell && used.parent.is_none_or(|parent| parent.kind() != Kind::Solid)
}

fn uses<'a>(graph: &'a Graph, node: Option<NodeId>) -> Vec<Reference<'a>> {
    node.map_or_else(|| graph.roots().collect(), |node| graph.children(node).into_iter().flatten().collect())
}

/// The faces and free edges that belong to `node` itself: first those with no name, and then each named face.
fn members(graph: &Graph, node: Option<NodeId>, orientation: Orientation) -> Vec<(Option<String>, Members)> {
    let own = uses(graph, node).into_iter().rev().filter(|used| !stands_alone(used));
    let (mut pending, mut groups) = (
        Vec::from_iter(own.map(|used| (used, Location::IDENTITY, orientation, None))),
        vec![(None, Vec::new())],
    );
    while let Some((used, location, orientation, color)) = pending.pop() {
        let (location, orientation) = (&location * used.location, orientation.compose(used.orientation));
        let (color, kind) = (attribute(graph, &used).or(color), used.child.kind());
        if matches!(kind, Kind::Face | Kind::Edge) {
            let member =
                graph.shape(used.child).ok().map(|shape| (shape.used_at(location, orientation), color));
            match attribute(graph, &used).filter(|_| kind == Kind::Face) {
                Some(Name(name)) => groups.push((Some(name), Vec::from_iter(member))),
                None => groups[0].1.extend(member),
            }
        } else {
            pending.extend(
                uses(graph, Some(used.child))
                    .into_iter()
                    .rev()
                    .map(|child| (child, location.clone(), orientation, color)),
            );
        }
    }
    groups.retain(|group| !group.1.is_empty());
    groups
}

impl Scene {
    /// The meshes that `graph` has. Call [`Graph::mesh`] first: it reports the faces that have none.
    pub fn new(graph: &Graph) -> Self {
        let (mut instances, mut contents, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        // The bodies of one node lie side by side in `contents`.
        let mut families = Vec::new();
        let mut pending = vec![(None, Orientation::Forward, Instance::default())];
        while let Some((node, orientation, mut instance)) = pending.pop() {
            let groups: &Vec<(Option<String>, usize)> =
                known.entry((node, orientation)).or_insert_with(|| {
                    let groups = members(graph, node, orientation).into_iter();
                    families.push(contents.len()..contents.len() + groups.len());
                    groups.map(|(name, members)| (name, (contents.len(), contents.push(members)).0)).collect()
                });
            let (parent, world, color) = (Some(instances.len()), instance.world.clone(), instance.color);
            let product_name = instance.product_name.clone();
            instance.body = groups.iter().find(|group| group.0.is_none()).map(|group| group.1);
            instances.push(instance);
            for (name, body) in groups.iter().filter(|group| group.0.is_some()).cloned() {
                instances.push(Instance {
                    parent,
                    name,
                    product_name: product_name.clone(),
                    world: world.clone(),
                    color,
                    body: Some(body),
                    ..Instance::default()
                });
            }
            for used in uses(graph, node).into_iter().rev().filter(stands_alone) {
                let (name, color) =
                    (attribute(graph, &used).map(|Name(name)| name), attribute(graph, &used).or(color));
                let own_name =
                    graph.uid(used.child).ok().and_then(|uid| graph.get(uid)).map(|Name(name)| name);
                let is_product = used.child.kind() == Kind::Product;
                let child = Instance {
                    parent,
                    product_name: if is_product { own_name.clone() } else { product_name.clone() },
                    part_name: own_name.filter(|own_name| Some(own_name) != name.as_ref()),
                    name,
                    local: used.location.clone(),
                    world: &world * used.location,
                    color,
                    body: None,
                };
                pending.push((Some(used.child), orientation.compose(used.orientation), child));
            }
        }
        let mut bodies: Vec<Body> = contents.into_par_iter().map(Body::new).collect();
        for family in families {
            let origin = origin_of(&bodies[family.clone()]);
            bodies[family].iter_mut().for_each(|body| body.origin = origin);
        }
        Self { bodies, instances }
    }

    pub(crate) fn placed(&self) -> impl Iterator<Item = (&Instance, &Body)> {
        self.instances.iter().filter_map(|instance| Some((instance, &self.bodies[instance.body?])))
    }

    /// The number of triangles, with each placement counted.
    pub fn triangle_count(&self) -> u64 {
        self.placed().map(|(_, body)| body.triangles.len() as u64).sum()
    }

    /// Whether it has lines that are on no face.
    pub fn has_free_edges(&self) -> bool {
        self.bodies.iter().any(|body| body.free_lines().next().is_some())
    }
}
