//! Which object of a document holds which, and which are only steps on the way to another.
//!
//! A document is a flat list. A part or a body lists all that stands in its coordinates, even what is also in a folder
//! inside it, so the folder comes first as the parent. An object with no parent is at the top.
//!
//! What a link group shows is drawn only there, unless a part or a folder holds it too.
//!
//! An *input* is an object that a feature is made of, such as the tool of a cut, or that a link group shows. FreeCAD
//! keeps it, and hides it. A hidden input is left out of the model, while any other hidden object is kept and marked.
//! Without views, nothing has hidden the inputs, so all of them are left out.

use ahash::AHashSet;

use crate::document::{Document, Object};
use crate::property::INPUTS;
use crate::role::{self, Role};

pub(crate) struct Tree {
    /// The objects that nothing holds, by index.
    pub(crate) top: Vec<usize>,
    /// For each object, what it holds, in FreeCAD's order.
    pub(crate) members: Vec<Vec<usize>>,
    /// The objects that were put at the top because their groups hold each other.
    pub(crate) circular: Vec<usize>,
}

impl Tree {
    pub(crate) fn of(document: &Document) -> Self {
        let parents = parents(document);
        let mut members = vec![Vec::new(); parents.len()];
        let mut is_listed = vec![false; parents.len()];
        for (group, object) in document.objects.values().enumerate() {
            for member in document.linked(object, "Group") {
                if parents[member] == Some(group) && !std::mem::replace(&mut is_listed[member], true) {
                    members[group].push(member);
                }
            }
        }
        let mut top = Vec::from_iter((0..parents.len()).filter(|&index| parents[index].is_none()));
        let circular = unreached(&top, &members);
        for &index in &circular {
            members[index].clear();
        }
        top.extend(&circular);

        let link_groups = document.objects.values().filter(|object| object.role == Role::LinkGroup);
        let in_link_groups = AHashSet::from_iter(link_groups.flat_map(|group| inputs(document, group)));
        top.retain(|index| !in_link_groups.contains(index));

        let is_left_out = left_out(document);
        for list in members.iter_mut().chain([&mut top]) {
            list.retain(|&index| !is_left_out[index]);
        }
        Self { top, members, circular }
    }
}

fn parents(document: &Document) -> Vec<Option<usize>> {
    let count = document.objects.len();
    let (mut frames, mut folders) = (vec![None; count], vec![None; count]);
    for (group, object) in document.objects.values().enumerate() {
        let holders = match object.role {
            _ if role::has_own_coordinates(&object.record) => &mut frames,
            Role::Folder => &mut folders,
            _ => continue,
        };
        for member in document.linked(object, "Group") {
            holders[member].get_or_insert(group);
        }
    }
    let parent = |index: usize| {
        let is_in_same_frame = |&folder: &usize| frames[index].is_none() || frames[folder] == frames[index];
        folders[index].filter(is_in_same_frame).or(frames[index])
    };
    (0..count).map(parent).collect()
}

fn unreached(top: &[usize], members: &[Vec<usize>]) -> Vec<usize> {
    let mut is_reached = vec![false; members.len()];
    let mut pending = top.to_vec();
    while let Some(index) = pending.pop() {
        is_reached[index] = true;
        pending.extend(&members[index]);
    }
    (0..members.len()).filter(|&index| !is_reached[index]).collect()
}

fn left_out(document: &Document) -> Vec<bool> {
    // An element of an array is only ever shown through that.
    let is_element = |object: &Object| object.record.type_name.starts_with("App::LinkElement");
    let mut is_left_out = Vec::from_iter(document.objects.values().map(is_element));
    for object in document.objects.values() {
        for input in inputs(document, object) {
            is_left_out[input] |= !document.has_views || !document.objects[input].is_visible();
        }
    }
    is_left_out
}

fn inputs(document: &Document, object: &Object) -> Vec<usize> {
    let linked_by = |names: &[&str]| names.iter().flat_map(|name| document.linked(object, name)).collect();
    // A mirror image and a clone stand beside their originals.
    let is_copy = object.record.type_name == "Part::Mirroring"
        || object.properties().class().is_some_and(|class| class.ends_with("Clone"))
        || object.record.type_name == "PartDesign::FeatureBase";
    match object.role {
        Role::Feature | Role::Body if object.has_shape && !is_copy => linked_by(&INPUTS),
        Role::Link if role::target_property(&object.record) == Some("Base") => linked_by(&["Base"]),
        Role::LinkGroup => linked_by(&["ElementList", "Group"]),
        _ => Vec::new(),
    }
}
