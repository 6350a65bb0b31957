//! What each object shows, in its own coordinates.
//!
//! An object's placement is not part of its content: it belongs to whoever uses the object. A part puts its members
//! where their placements say. A link puts its target where the link's own placement says instead, unless its
//! `LinkTransform` is on, and then both apply. Visibility belongs to the use in the same way, so a link shows a target
//! that is hidden where it stands itself.
//!
//! From the outside in, a link applies its placement, its scale, the placement and the scale of the element if it is an
//! array, and then whatever leads to its target.

use ahash::AHashSet;
use brepgraph::Color;
use fileio::Result;
use gp::Transform;
use indexmap::IndexMap;
use toptools::Element;

use crate::appearance;
use crate::document::Object;
use crate::library::{Library, ObjectId, TOP};
use crate::notes::Notes;
use crate::property::Material;
use crate::role::{self, Role};
use crate::{scaling, target};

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
    pub(crate) fn in_place(target: ObjectId) -> Self {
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
        let materials: Vec<Material> =
            self.library.list(self.id.document, object.view.list_file("MaterialList"))?;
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
        let count = properties.element_count();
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
        let mut used = match target::follow(self.library, self.id, &link, self.notes)? {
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
        if self.library.object(used.target).role == Role::Folder {
            return self.of_folder(&used);
        }
        let Some(scale) = scaling::along_axes(self.object().properties().scale()) else {
            self.note(NOT_PLACED);
            return Ok(Content::Nothing);
        };
        used.transform = scale * used.transform;
        used.color = appearance::overriding_color(&self.object().view);
        Ok(Content::Link(used))
    }

    /// A link to a folder takes all that is in that and in its subfolders as its own elements.
    fn of_folder(&mut self, used: &Use) -> Result<Content> {
        let document = self.library.document(used.target.document);
        let (mut contents, mut seen) = (Vec::new(), AHashSet::new());
        let mut pending = vec![used.target.index];
        while let Some(index) = pending.pop() {
            let object = &document.objects[index];
            if seen.insert(index) {
                contents.push(index);
                if object.role == Role::Folder {
                    pending.extend(document.linked(object, "Group").into_iter().rev());
                }
            }
        }
        let mut elements = members(self.library, used.target.document, &contents[1..]);
        for element in &mut elements {
            self.library.budget.spend(size_of::<Member>() as u64 + element.label.len() as u64)?;
            element.used.transform = used.transform;
        }
        // A subfolder has its place in the link's lists, and shows nothing itself.
        let mut content = self.of_elements(elements)?;
        if let Content::Group(elements) = &mut content {
            elements.retain(|element| self.library.object(element.used.target).role != Role::Folder);
        }
        Ok(content)
    }

    /// An array whose elements are no objects, but only rows of its lists.
    fn array(&mut self, count: f64, used: &Use) -> Result<Content> {
        let rows = target::rows(self.library, self.id)?;
        if (rows.len() as f64) < count {
            self.note("these arrays have elements with no placement, which are left out");
        }
        let mut elements = Vec::new();
        for (index, row) in rows.into_iter().enumerate() {
            let Some(row) = row else {
                self.note(NOT_PLACED);
                return Ok(Content::Nothing);
            };
            // FreeCAD gives an element this label when it makes an object of it.
            let label = format!("{}_i{index}", self.object().label);
            self.library.budget.spend(label.len() as u64)?;
            let used = Use { transform: row * used.transform, ..used.clone() };
            elements.push(Member { label, is_hidden: false, used });
        }
        self.of_elements(elements)
    }
}
