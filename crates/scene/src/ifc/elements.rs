//! Which instances become building elements.
//!
//! Each use of a product is an element, and has all the solids and faces of that product as its shape. Outside
//! products, so is each root, and each compound or body that has a sibling. An element has either a shape or other
//! elements, so one that would have both gets one more for its shape. A branch that has no triangles is left out.
//!
//! An element can only be turned and moved. What else its location does goes to the items of its shape.

use brepgraph::Kind;
use fileio::{Error, ErrorKind, Result};
use gp::{Frame3, Transform};

use super::global_id::GlobalId;
use crate::scene::Scene;

pub(super) struct Element<'a> {
    /// It comes earlier in the list.
    pub(super) parent: Option<usize>,
    pub(super) id: GlobalId,
    pub(super) name: Option<&'a str>,
    /// That of what it is a use of.
    pub(super) part_name: Option<&'a str>,
    /// Where it stands in its parent.
    pub(super) frame: Frame3,
    /// Where it stands in the world.
    world: Transform,
    pub(super) is_assembly: bool,
    pub(super) items: Vec<Item>,
}

/// An instance that has triangles.
pub(super) struct Item {
    pub(super) instance: usize,
    /// Where it stands in its element.
    pub(super) transform: Transform,
}

/// The motion of `transform`, as a frame.
pub(super) fn motion_of(transform: &Transform) -> Result<Frame3> {
    Frame3::of_motion(transform).map_err(|error| Error::new(ErrorKind::InvalidShape, error))
}

pub(super) fn of_scene(scene: &Scene, model_id: GlobalId) -> Result<Vec<Element<'_>>> {
    let instances = &scene.instances;
    let has_own_triangles =
        |index: usize| scene.bodies_of(&instances[index]).iter().any(|body| !body.triangles.is_empty());
    let mut has_triangles = Vec::from_iter((0..instances.len()).map(has_own_triangles));
    let mut child_counts = vec![0_usize; instances.len()];
    for (index, instance) in instances.iter().enumerate().rev() {
        if let Some(parent) = instance.parent.filter(|_| instance.kind != Some(Kind::Face)) {
            child_counts[parent] += 1;
            has_triangles[parent] |= has_triangles[index];
        }
    }

    /// What an instance hands down to its children.
    #[derive(Clone, Copy)]
    struct Owner {
        element: Option<usize>,
        id: GlobalId,
        is_in_product: bool,
    }
    let top = Owner { element: None, id: model_id, is_in_product: false };
    let mut owners = vec![top; instances.len()];
    let mut elements: Vec<Element> = Vec::new();
    for (index, instance) in instances.iter().enumerate().filter(|&(index, _)| has_triangles[index]) {
        let above = instance.parent.map_or(top, |parent| owners[parent]);
        let is_product = instance.kind == Some(Kind::Product);
        let is_element = match instance.parent {
            None => has_own_triangles(index),
            Some(0) => true,
            Some(parent) => is_product || !above.is_in_product && child_counts[parent] > 1,
        };
        let (id, is_in_product) = (above.id.of_use(instance.uid), above.is_in_product || is_product);
        let mut owner = Owner { id, is_in_product, ..above };
        let world = instance.world.transform();
        if is_element {
            // The loose faces at the top of the model are beside its roots, and not above them.
            let parent = above.element.filter(|_| instance.parent != Some(0));
            let own = motion_of(&world)?.to_transform();
            let local = parent.map_or(own, |parent| elements[parent].world.inverse() * own);
            if let Some(parent) = parent {
                elements[parent].is_assembly = true;
            }
            owner.element = Some(elements.len());
            let (name, part_name, items) = (None, None, Vec::new());
            let frame = motion_of(&local)?;
            elements.push(Element {
                parent,
                id,
                name,
                part_name,
                frame,
                world: own,
                is_assembly: false,
                items,
            });
        }
        owners[index] = owner;
        let Some(element) = owner.element.map(|element| &mut elements[element]) else { continue };
        if is_element || !is_in_product {
            element.name = element.name.or(instance.name.as_deref());
            element.part_name =
                element.part_name.or(instance.part_name.as_deref()).or(instance.name.as_deref());
        }
        if has_own_triangles(index) {
            element.items.push(Item { instance: index, transform: element.world.inverse() * world });
        }
    }
    separate_shapes(&mut elements);
    Ok(elements)
}

/// Moves the shape of each assembly to a new element in it.
fn separate_shapes(elements: &mut Vec<Element>) {
    for index in 0..elements.len() {
        let assembly = &mut elements[index];
        if assembly.is_assembly && !assembly.items.is_empty() {
            let items = std::mem::take(&mut assembly.items);
            let (parent, id) = (Some(index), assembly.id.of_role("shape"));
            let own = Element { parent, id, frame: Frame3::WORLD, is_assembly: false, items, ..*assembly };
            elements.push(own);
        }
    }
}
