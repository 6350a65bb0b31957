//! From a model to a tree of instances, and the faces and edges of each body.
//!
//! The model is walked depth first. Each use of a product, a compound, a solid, or a shell outside a solid becomes an
//! *instance*. The faces and free edges below such a node that belong to no deeper instance are its *members*, and make
//! up its *body*. A face that has a name gets a body and an instance of its own, so that the name reaches the file.
//!
//! A node's bodies are collected once for each orientation in which it is used, and all those instances share them.

use std::collections::HashMap;
use std::ops::Range;

use brepgraph::{Color, Kind};
use toploc::Location;
use topods::Orientation;

use crate::body::Member;
use crate::source::NodeUse;

/// One use of a product, a compound or a body.
#[derive(Default)]
pub(crate) struct Instance {
    /// It comes earlier in the list.
    pub(crate) parent: Option<usize>,
    /// That of what is used; `None` for the whole model.
    pub(crate) kind: Option<Kind>,
    /// The bits of the UID of the use, or 0 if it has none.
    pub(crate) uid: u64,
    /// That of the use, or else that of what is used.
    pub(crate) name: Option<String>,
    /// That of what is used, if the use has a name of its own.
    pub(crate) part_name: Option<String>,
    /// That of the nearest product that it is, or is in.
    pub(crate) product_name: Option<String>,
    /// Where it stands in its parent.
    pub(crate) local: Location,
    pub(crate) world: Location,
    /// For faces that have none of their own.
    pub(crate) color: Option<Color>,
    pub(crate) body: Option<usize>,
    /// That body, and those of its named faces. The instance of such a face has none here.
    pub(crate) part: Range<usize>,
}

/// What goes into one body.
#[derive(Default)]
pub(crate) struct BodyContents {
    /// That of its one face, if that has a name.
    pub(crate) name: Option<String>,
    pub(crate) members: Vec<Member>,
}

#[derive(Default)]
pub(crate) struct Tree {
    /// The first stands for the whole model.
    pub(crate) instances: Vec<Instance>,
    pub(crate) bodies: Vec<BodyContents>,
    /// The bodies of each node, which share their coordinates.
    pub(crate) parts: Vec<Range<usize>>,
}

/// An instance that is yet to be added.
struct Pending<U> {
    /// `None` for the whole model.
    used: Option<U>,
    /// In the world.
    orientation: Orientation,
    instance: Instance,
}

impl Tree {
    pub(crate) fn new<U: NodeUse>(roots: &[U]) -> Self {
        let mut tree = Self::default();
        let mut known_parts = HashMap::new();
        let mut stack = vec![Pending::<U> {
            used: None,
            orientation: Orientation::Forward,
            instance: Instance::default(),
        }];
        while let Some(Pending { used, orientation, instance }) = stack.pop() {
            let children = used.map_or_else(|| roots.to_vec(), U::children);
            let is_solid = used.is_some_and(|used| used.kind() == Kind::Solid);
            let (nested, own): (Vec<U>, Vec<U>) =
                children.into_iter().partition(|child| child.kind() >= Kind::Shell && !is_solid);
            let part = known_parts
                .entry((used.map(U::id), orientation))
                .or_insert_with(|| tree.add_part(collect_bodies(own, orientation)));
            let parent = tree.add_instance(instance, part.clone());
            for child in nested.into_iter().rev() {
                stack.push(Pending {
                    used: Some(child),
                    orientation: orientation.compose(child.orientation()),
                    instance: tree.instance_of(child, parent),
                });
            }
        }
        tree
    }

    fn add_part(&mut self, bodies: Vec<BodyContents>) -> Range<usize> {
        let part = self.bodies.len()..self.bodies.len() + bodies.len();
        self.bodies.extend(bodies);
        self.parts.push(part.clone());
        part
    }

    /// Adds `instance`, and one below it for each named face of its `part`. Returns its index.
    fn add_instance(&mut self, instance: Instance, part: Range<usize>) -> usize {
        let index = self.instances.len();
        self.instances.push(Instance { part: part.clone(), ..instance });
        for body in part {
            let owner = &mut self.instances[index];
            let Some(name) = &self.bodies[body].name else {
                owner.body = Some(body);
                continue;
            };
            let named_face = Instance {
                parent: Some(index),
                kind: Some(Kind::Face),
                name: Some(name.clone()),
                product_name: owner.product_name.clone(),
                world: owner.world.clone(),
                color: owner.color,
                body: Some(body),
                ..Instance::default()
            };
            self.instances.push(named_face);
        }
        index
    }

    fn instance_of(&self, used: impl NodeUse, parent: usize) -> Instance {
        let above = &self.instances[parent];
        let name = used.name();
        let node_name = used.node_name();
        Instance {
            parent: Some(parent),
            kind: Some(used.kind()),
            uid: used.uid(),
            product_name: if used.kind() == Kind::Product {
                node_name.clone()
            } else {
                above.product_name.clone()
            },
            part_name: if node_name == name { None } else { node_name },
            name,
            local: used.location().clone(),
            world: &above.world * used.location(),
            color: used.color().or(above.color),
            body: None,
            part: 0..0,
        }
    }
}

/// What a use takes over from the uses above it, within one body.
#[derive(Clone)]
struct Inherited {
    location: Location,
    orientation: Orientation,
    color: Option<Color>,
}

/// The faces and free edges at or below `uses`: first a body for those with no name, and then one for each named face.
fn collect_bodies<U: NodeUse>(uses: Vec<U>, orientation: Orientation) -> Vec<BodyContents> {
    let top = Inherited { location: Location::IDENTITY, orientation, color: None };
    let mut stack: Vec<(U, Inherited)> = uses.into_iter().rev().map(|used| (used, top.clone())).collect();
    let mut bodies = vec![BodyContents::default()];
    while let Some((used, above)) = stack.pop() {
        let here = Inherited {
            location: &above.location * used.location(),
            orientation: above.orientation.compose(used.orientation()),
            color: used.color().or(above.color),
        };
        if !matches!(used.kind(), Kind::Face | Kind::Edge) {
            stack.extend(used.children().into_iter().rev().map(|child| (child, here.clone())));
            continue;
        }
        let Some(shape) = used.shape() else { continue };
        let member = Member { shape: shape.used_at(here.location, here.orientation), color: here.color };
        match used.name() {
            Some(name) if used.kind() == Kind::Face => {
                bodies.push(BodyContents { name: Some(name), members: vec![member] })
            }
            _ => bodies[0].members.push(member),
        }
    }
    bodies.retain(|body| !body.members.is_empty());
    bodies
}
