//! What each object shows, in its own coordinates.
//!
//! An object's placement is not part of its content: it belongs to whoever uses the object. A part puts its members
//! where their placements say. A link puts its target where the link's own placement says instead, unless its
//! `LinkTransform` is on, and then both apply. Visibility belongs to the use in the same way, so a link shows a target
//! that is hidden where it stands itself.
//!
//! From the outside in, a link applies its placement, its scale, the placement and the scale of the element if it is an
//! array, and then whatever leads to its target.

use brepgraph::Color;
use fileio::{Result, quote};
use gp::{Transform, Vector, Vector3};
use indexmap::IndexMap;
use toptools::Element;

use crate::appearance;
use crate::document::Object;
use crate::library::{Library, ObjectId, TOP};
use crate::lists::{self, Item};
use crate::notes::Notes;
use crate::property::{Link, Material, Placement};
use crate::role::{self, Role};
use crate::scaling;

pub(crate) const NOT_PLACED: &str =
    "these have a placement or a scale that is not finite or is zero, and are left out";

/// One use of an object by another.
#[derive(Clone)]
pub(crate) struct Use {
    pub(crate) target: ObjectId,
    /// Where the target stands, apart from its own placement.
    pub(crate) transform: Transform,
    /// Whether the target's own placement applies too.
    pub(crate) keeps_placement: bool,
    /// The faces or edges of the target that are shown. If there are none, all of it is.
    pub(crate) elements: Vec<Element>,
    /// The colour that replaces all those of the target.
    pub(crate) color: Option<Color>,
}

/// A use that has a line in the tree.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) label: String,
    pub(crate) is_hidden: bool,
    pub(crate) used: Use,
}

pub(crate) enum Content {
    Nothing,
    /// Something that FreeCAD draws, and ODE cannot hold.
    Foreign,
    /// The shape that was saved for `owner`, in the colours of the view of `painter`.
    Shape {
        owner: ObjectId,
        painter: ObjectId,
    },
    /// It should have a shape, and none was saved.
    Uncomputed,
    /// A link to something that is not there, with the name of that.
    Missing(String),
    Link(Use),
    Group(Vec<Member>),
}

/// The top of the tree, and the content of each object that can be reached from there.
pub(crate) struct Outline {
    pub(crate) top: Vec<Member>,
    pub(crate) contents: IndexMap<ObjectId, Content>,
}

pub(crate) fn outline(library: &mut Library, notes: &mut Notes) -> Result<Outline> {
    let top = members(library, TOP, &library.tree(TOP).top);
    let mut pending = Vec::from_iter(top.iter().rev().map(|member| member.used.target));
    let mut contents = IndexMap::new();
    while let Some(id) = pending.pop() {
        if contents.contains_key(&id) {
            continue;
        }
        let content = Inspection { library, notes, id }.content()?;
        match &content {
            Content::Link(used) => pending.push(used.target),
            Content::Group(members) => pending.extend(members.iter().rev().map(|member| member.used.target)),
            _ => {}
        }
        contents.insert(id, content);
    }
    Ok(Outline { top, contents })
}

impl Use {
    /// `target` where its own placement says.
    fn in_place(target: ObjectId) -> Self {
        Self {
            target,
            transform: Transform::IDENTITY,
            keeps_placement: true,
            elements: Vec::new(),
            color: None,
        }
    }
}

fn members(library: &Library, document: usize, indices: &[usize]) -> Vec<Member> {
    let member = |&index: &usize| {
        let id = ObjectId { document, index };
        let object = library.object(id);
        Member { label: object.label.clone(), is_hidden: !object.is_visible(), used: Use::in_place(id) }
    };
    indices.iter().map(member).collect()
}

/// The work on one object.
struct Inspection<'a, 'b> {
    library: &'a mut Library<'b>,
    notes: &'a mut Notes,
    id: ObjectId,
}

impl Inspection<'_, '_> {
    fn object(&self) -> &Object {
        self.library.object(self.id)
    }

    fn note(&mut self, sentence: impl Into<String>) {
        self.notes.add(sentence, &self.library.object(self.id).label);
    }

    fn linked(&self, property: &str) -> Vec<usize> {
        self.library.document(self.id.document).linked(self.object(), property)
    }

    fn list<T: Item>(&self, file: Option<&str>) -> Result<Vec<T>> {
        let document = self.id.document;
        lists::read(&self.library.document(document).container, file)
            .map_err(|error| self.library.blame(document, error))
    }

    fn content(&mut self) -> Result<Content> {
        if !self.object().properties().links("ColoredElements").is_empty() {
            self.note(
                "these give other colours to some of what they hold, or hide it, and that is not applied",
            );
        }
        Ok(match self.object().role {
            Role::Aid => Content::Nothing,
            Role::Foreign => Content::Foreign,
            Role::Feature if self.object().has_shape => Content::Shape { owner: self.id, painter: self.id },
            Role::Feature => Content::Uncomputed,
            Role::Body => self.body(),
            Role::Part | Role::Folder => self.group(),
            Role::LinkGroup => self.link_group()?,
            Role::Link => self.link()?,
        })
    }

    fn group(&self) -> Content {
        let document = self.id.document;
        Content::Group(members(self.library, document, &self.library.tree(document).members[self.id.index]))
    }

    fn body(&self) -> Content {
        /// In the other mode, a body draws its features and nothing itself.
        const DRAWS_ITSELF: f64 = 1.0;
        let tip = self.linked("Tip").first().map(|&index| self.id.sibling(index));
        let tip = tip.filter(|&tip| self.library.object(tip).has_shape);
        if !self.object().has_shape {
            // One that holds only sketches shows those.
            return tip.map_or_else(|| self.group(), |tip| Content::Link(Use::in_place(tip)));
        }
        let is_drawn = |&tip: &ObjectId| {
            let tip = self.library.object(tip);
            self.object().view.number("DisplayModeBody") != Some(DRAWS_ITSELF)
                && tip.is_visible()
                && appearance::has_colors(&tip.view)
        };
        Content::Shape { owner: self.id, painter: tip.filter(is_drawn).unwrap_or(self.id) }
    }

    fn link_group(&mut self) -> Result<Content> {
        let mut elements = self.linked("ElementList");
        elements.extend(self.linked("Group"));
        self.of_elements(members(self.library, self.id.document, &elements))
    }

    /// A group of the elements of a link, with the visibility, the colours and the scale that the link gives them.
    fn of_elements(&mut self, mut elements: Vec<Member>) -> Result<Content> {
        let Some(scale) = scaling::along_axes(self.object().properties().scale()) else {
            self.note(NOT_PLACED);
            return Ok(Content::Nothing);
        };
        let object = self.object();
        let materials: Vec<Material> = self.list(object.view.list_file("MaterialList"))?;
        for (index, element) in elements.iter_mut().enumerate() {
            element.is_hidden = object.properties().flag_at("VisibilityList", index) == Some(false);
            element.used.transform = scale * element.used.transform;
            let is_overridden = object.view.flag_at("OverrideMaterialList", index) == Some(true);
            let own = materials.get(index).filter(|_| is_overridden).map(|&material| material.into());
            element.used.color = own.or(appearance::overriding_color(&object.view));
        }
        Ok(Content::Group(elements))
    }

    fn link(&mut self) -> Result<Content> {
        let properties = self.object().properties();
        let count = properties.number("ElementCount").or(properties.number("Count")).unwrap_or(0.0);
        let has_elements = properties.flag("ShowElement").or(properties.flag("ExpandArray")) != Some(false);
        if count > 0.0 && has_elements && !self.linked("ElementList").is_empty() {
            return self.link_group();
        }
        let property = role::target_property(&self.object().record);
        let Some(link) = property.and_then(|name| properties.links(name).first()).cloned() else {
            return Ok(Content::Nothing);
        };
        if property == Some("SourceObject") && properties.has("LinkedObject") {
            self.note(
                "these variants are not saved in the document, so they have the shapes of their sources",
            );
        }
        let mut used = match self.follow(&link)? {
            Ok(used) => used,
            Err(_) if self.object().has_shape => {
                return Ok(Content::Shape { owner: self.id, painter: self.id });
            }
            Err(cause) => {
                self.note(format!("{cause}, so these links are empty"));
                return Ok(Content::Missing(link.object));
            }
        };
        if count > 0.0 {
            return self.array(count, &used);
        }
        let Some(scale) = scaling::along_axes(self.object().properties().scale()) else {
            self.note(NOT_PLACED);
            return Ok(Content::Nothing);
        };
        used.transform = scale * used.transform;
        used.color = appearance::overriding_color(&self.object().view);
        Ok(Content::Link(used))
    }

    /// An array whose elements are no objects, but only rows of its lists.
    fn array(&mut self, count: f64, used: &Use) -> Result<Content> {
        let properties = self.object().properties();
        let mut placements: Vec<Placement> = self.list(properties.list_file("PlacementList"))?;
        let scales: Vec<Vector3> = self.list(properties.list_file("ScaleList"))?;
        placements.truncate(count as usize);
        if (placements.len() as f64) < count {
            self.note("these arrays have elements with no placement, which are left out");
        }
        let mut elements = Vec::new();
        for (index, placement) in placements.into_iter().enumerate() {
            let scale = scaling::along_axes(scales.get(index).copied().unwrap_or(Vector([1.0; 3])));
            let Some((placement, scale)) = placement.transform().zip(scale) else {
                self.note(NOT_PLACED);
                return Ok(Content::Nothing);
            };
            // FreeCAD gives an element this label when it makes an object of it.
            let label = format!("{}_i{index}", self.object().label);
            self.library.budget.spend(label.len() as u64)?;
            let used = Use { transform: placement * scale * used.transform, ..used.clone() };
            elements.push(Member { label, is_hidden: false, used });
        }
        self.of_elements(elements)
    }

    /// The use that this link makes of what `link` leads to, or why there is none.
    fn follow(&mut self, link: &Link) -> Result<Result<Use, String>> {
        let first = match self.library.follow(self.id.document, link, self.notes)? {
            Ok(first) => first,
            Err(cause) => return Ok(Err(cause)),
        };
        let keeps_placement = self.object().properties().flag("LinkTransform") == Some(true);
        let mut used = Use { keeps_placement, ..Use::in_place(first) };
        let Some(path) = link.paths.first() else { return Ok(Ok(used)) };
        let lost = || Ok(Err(format!("{} leads nowhere", quote(path))));

        // Each object's name ends with a dot, and an element's name may follow the last.
        let objects = &path[..path.rfind('.').map_or(0, |dot| dot + 1)];
        for step in objects.split_terminator('.') {
            match self.step_into(&used, step)? {
                Some(inner) => used = inner,
                None => return lost(),
            }
        }
        let names = link.paths.iter().filter_map(|path| path.strip_prefix(objects));
        for name in names.filter(|name| !name.is_empty()) {
            match name.parse() {
                Ok(element) => used.elements.push(element),
                Err(_) => return lost(),
            }
        }
        Ok(Ok(used))
    }

    /// The use of what `step` names inside the target of `outer`. It is a name, a label after `$`, or an index.
    fn step_into(&mut self, outer: &Use, step: &str) -> Result<Option<Use>> {
        let mut outer = outer.clone();
        // A link holds what its target does. The count ends a circle of links.
        for _ in 0..self.library.options.limits.nesting.min(MAX_LINKS_IN_A_STEP) {
            let holder = self.library.object(outer.target);
            let properties = holder.properties();
            let placement = if outer.keeps_placement && holder.role != Role::Folder {
                properties.placement()
            } else {
                Placement::IDENTITY
            };
            let Some(placement) = placement.transform() else { break };
            let transform = outer.transform * placement;
            if let Some(target) = self.held(outer.target, step) {
                return Ok(Some(Use { transform, ..Use::in_place(target) }));
            }
            let link = role::target_property(&holder.record).and_then(|name| properties.links(name).first());
            let link = link.filter(|link| holder.role == Role::Link && link.paths.is_empty()).cloned();
            let (Some(link), Some(scale)) = (link, scaling::along_axes(properties.scale())) else { break };
            let keeps_placement = properties.flag("LinkTransform") == Some(true);
            let Ok(target) = self.library.follow(outer.target.document, &link, self.notes)? else { break };
            outer = Use { transform: transform * scale, keeps_placement, ..Use::in_place(target) };
        }
        Ok(None)
    }

    fn held(&self, holder: ObjectId, step: &str) -> Option<ObjectId> {
        let (document, object) = (self.library.document(holder.document), self.library.object(holder));
        let mut held = document.linked(object, "ElementList");
        held.extend(document.linked(object, "Group"));
        let index = match (step.parse::<usize>(), step.strip_prefix('$')) {
            (Ok(position), _) => held.get(position).copied(),
            (_, Some(label)) => held.into_iter().find(|&index| document.objects[index].label == label),
            _ => {
                // A feature's inputs count as inside it too.
                let is_inside = |index: &usize| object.role == Role::Feature || held.contains(index);
                document.objects.get_index_of(step).filter(is_inside)
            }
        };
        index.map(|index| holder.sibling(index))
    }
}

/// How many links in a row one step of a path may pass through. Real documents have one or two.
const MAX_LINKS_IN_A_STEP: u64 = 32;
