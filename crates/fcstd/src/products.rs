//! From the contents of the objects to products, occurrences and the graph.
//!
//! A link is no product: it is an occurrence of whatever its chain of links ends at. An object gives one product for
//! each [`Look`] that it is used in, and nearly all have just one. Products are made from the inside out, with an
//! explicit stack, since groups can nest deeply. A group with nothing in it gives none.

use ahash::{AHashMap, AHashSet};
use brepgraph::{Color, Graph, GraphError, Hidden, Name};
use fileio::{Error, ErrorKind, Result};
use gp::Transform;
use toploc::Location;
use topods::{PayloadId, Shape, ShapeKind};
use toptools::{Element, Elements};

use crate::content::{Content, Member, NOT_PLACED, Outline, Use};
use crate::features::{Feature, Features};
use crate::library::{Library, ObjectId};
use crate::notes::Notes;
use crate::role::Role;
use crate::scaling::{self, Stretch};

/// About the memory of an occurrence. Each counts against the limit on expansion, because links that scale links can
/// ask for a number of products that is exponential in the size of the file.
const OCCURRENCE_SIZE: u64 = 256;

/// An object, and all that makes a use of it need a product of its own.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Look {
    object: ObjectId,
    stretch: Stretch,
    /// The bits of a colour that replaces those inside it.
    color: Option<[u64; 4]>,
    elements: Vec<Element>,
}

struct Occurrence {
    label: String,
    is_hidden: bool,
    color: Option<Color>,
    motion: Transform,
    look: Look,
}

#[derive(Default)]
struct Product {
    label: Option<String>,
    color: Option<Color>,
    face_colors: Vec<(Shape, Color)>,
    shapes: Vec<Shape>,
    occurrences: Vec<Occurrence>,
}

struct Made {
    compound: Shape,
    /// Whether it has occurrences and all of them are hidden.
    shows_nothing: bool,
}

enum State {
    /// Its occurrences are being made.
    Open,
    Done(Option<Made>),
}

enum Task {
    Open(Look),
    Close(Look, Product),
}

struct Builder<'a> {
    library: &'a Library<'a>,
    outline: &'a Outline,
    features: &'a Features,
    notes: &'a mut Notes,
    states: AHashMap<Look, State>,
    /// Each with its compound, whose first children are its occurrences.
    products: Vec<(Shape, Product)>,
}

pub(crate) fn graph(
    library: &Library,
    outline: &Outline,
    features: &Features,
    notes: &mut Notes,
) -> Result<Graph> {
    let mut builder =
        Builder { library, outline, features, notes, states: AHashMap::new(), products: Vec::new() };
    let occurrences = builder.occurrences(&outline.top, Transform::IDENTITY, None)?;
    builder.make_all(&occurrences)?;
    let root =
        builder.finish(Product { label: library.top().label.clone(), occurrences, ..Product::default() })?;
    if root.compound.stored_children().is_empty() {
        builder.notes.say("it has no shapes");
    } else if root.shows_nothing {
        builder.notes.say("all its objects are hidden; --show-hidden (in a program, show_all) shows them");
    }

    let compounds: AHashSet<PayloadId> =
        builder.products.iter().map(|(compound, _)| compound.payload_id()).collect();
    let mut graph = Graph::from_products(&[root.compound], |shape| compounds.contains(&shape.payload_id()));
    graph
        .batch(|graph| {
            builder.products.iter().try_for_each(|(compound, product)| label(graph, compound, product))
        })
        .map_err(|error| Error::new(ErrorKind::Internal, error))?;
    Ok(graph)
}

impl Builder<'_> {
    fn make_all(&mut self, top: &[Occurrence]) -> Result<()> {
        let open = |occurrence: &Occurrence| Task::Open(occurrence.look.clone());
        let mut tasks = Vec::from_iter(top.iter().rev().map(open));
        let mut enclosing: AHashSet<ObjectId> = AHashSet::new();
        while let Some(task) = tasks.pop() {
            self.library.options.monitor.check()?;
            match task {
                Task::Open(look) if enclosing.contains(&look.object) => {
                    let label = &self.library.object(look.object).label;
                    self.notes
                        .add("these hold themselves through links, and those links are left out", label);
                }
                Task::Open(look) if self.states.contains_key(&look) => {}
                Task::Open(look) => match self.product(&look)? {
                    Some(product) => {
                        let inner = Vec::from_iter(product.occurrences.iter().rev().map(open));
                        enclosing.insert(look.object);
                        self.states.insert(look.clone(), State::Open);
                        tasks.push(Task::Close(look, product));
                        tasks.extend(inner);
                    }
                    None => drop(self.states.insert(look, State::Done(None))),
                },
                Task::Close(look, product) => {
                    enclosing.remove(&look.object);
                    let made = self.finish(product)?;
                    let is_group = matches!(self.outline.contents[&look.object], Content::Group(_));
                    let is_empty = is_group && made.compound.stored_children().is_empty();
                    self.states.insert(look, State::Done(Some(made).filter(|_| !is_empty)));
                }
            }
        }
        Ok(())
    }

    /// Makes the compound of a product whose occurrences' products are done.
    fn finish(&mut self, mut product: Product) -> Result<Made> {
        let mut children = Vec::new();
        let mut shows_nothing = true;
        product.occurrences.retain_mut(|occurrence| {
            let Some(State::Done(Some(made))) = self.states.get(&occurrence.look) else { return false };
            // Hiding a folder hides each object in it, but one of those can then be shown again.
            let object = self.library.object(occurrence.look.object);
            if object.role == Role::Folder && object.label == occurrence.label {
                occurrence.is_hidden &= made.shows_nothing;
            }
            shows_nothing &= occurrence.is_hidden || made.shows_nothing;
            // Each gets a location of its own, even one that moves nothing, or two of one product would be one shape.
            children.push(made.compound.located(Location::from(occurrence.motion)));
            true
        });
        shows_nothing &= !children.is_empty();
        let compound = Shape::compound(children.into_iter().chain(product.shapes.iter().cloned()));
        self.library.options.limits.check_shape(compound.depth(), compound.use_count())?;
        self.products.push((compound.clone(), product));
        Ok(Made { compound, shows_nothing })
    }

    fn product(&mut self, look: &Look) -> Result<Option<Product>> {
        let object = self.library.object(look.object);
        let named = |label: &str| Product { label: Some(label.to_owned()), ..Product::default() };
        let stretch = look.stretch.transform().expect("it was checked when it was split off");
        Ok(match &self.outline.contents[&look.object] {
            Content::Missing(name) => Some(named(name)),
            Content::Group(members) => {
                let color = look.color.map(|bits| Color(bits.map(f64::from_bits)));
                Some(Product {
                    occurrences: self.occurrences(members, stretch, color)?,
                    ..named(&object.label)
                })
            }
            Content::Shape { .. } => match self.features.get(&look.object) {
                Some(feature) => self.fill(named(&object.label), feature, look, stretch)?,
                None => None,
            },
            Content::Nothing | Content::Foreign | Content::Uncomputed | Content::Link(_) => None,
        })
    }

    /// Gives `product` the shape and the colours of `feature`.
    fn fill(
        &mut self,
        mut product: Product,
        feature: &Feature,
        look: &Look,
        stretch: Transform,
    ) -> Result<Option<Product>> {
        let label = &self.library.object(look.object).label;
        let face_colors = if look.color.is_none() { &feature.paint.faces[..] } else { &[] };
        // A face has one colour wherever it stands, so it takes a copy to give it another.
        let shape = if look.stretch != Stretch::none() || has_rival_colors(&feature.shape, face_colors) {
            self.library.budget.spend(feature.size)?;
            match brepprim::stretched(&feature.shape, &stretch) {
                Ok(copy) => copy,
                Err(error) => {
                    self.notes.add(format!("these cannot be copied ({error}), and are left out"), label);
                    return Ok(None);
                }
            }
        } else if look.color.is_some() {
            self.library.budget.spend(feature.size)?;
            brepprim::deep_copy(&feature.shape)
        } else {
            feature.shape.clone()
        };

        let numbering = Elements::new(&shape);
        product.color = feature.paint.color;
        if !face_colors.is_empty() {
            let faces = numbering.of_kind(ShapeKind::Face).iter().cloned().zip(face_colors.iter().copied());
            product.face_colors = faces.filter(|(_, color)| Some(*color) != product.color).collect();
        }
        if look.elements.is_empty() {
            product.shapes.push(shape.clone());
        } else {
            // Numbering costs about as much as a copy.
            self.library.budget.spend(feature.size)?;
            product
                .shapes
                .extend(look.elements.iter().filter_map(|&element| numbering.get(element).cloned()));
            if product.shapes.len() < look.elements.len() {
                self.notes.add("links name faces or edges that these do not have", label);
            }
        }
        Ok(Some(product))
    }

    /// The occurrences of `members`, in a group that is stretched by `stretch` and has the overriding `color`.
    fn occurrences(
        &mut self,
        members: &[Member],
        stretch: Transform,
        color: Option<Color>,
    ) -> Result<Vec<Occurrence>> {
        let mut occurrences = Vec::new();
        for member in members {
            self.library.budget.spend(OCCURRENCE_SIZE + member.label.len() as u64)?;
            let Some(used) = self.through_links(member)? else { continue };
            let Some(split) = scaling::split(stretch * used.transform) else {
                self.notes.add(NOT_PLACED, &member.label);
                continue;
            };
            self.note_absence(member, used.target);
            let color = color.or(used.color);
            // The colour of an occurrence prevails over that of its product, but not over those further in.
            let has_inner_colors =
                self.features.get(&used.target).is_none_or(|own| !own.paint.faces.is_empty());
            let look = Look {
                object: used.target,
                stretch: split.stretch,
                color: color.filter(|_| has_inner_colors).map(|color| color.0.map(f64::to_bits)),
                elements: used.elements,
            };
            let (label, is_hidden) = (member.label.clone(), member.is_hidden);
            occurrences.push(Occurrence { label, is_hidden, color, motion: split.motion, look });
        }
        Ok(occurrences)
    }

    /// Says so if FreeCAD would show something for `member`, and the model has nothing.
    fn note_absence(&mut self, member: &Member, target: ObjectId) {
        let sentence = match self.outline.contents[&target] {
            _ if member.is_hidden => return,
            Content::Foreign => "these are meshes or other objects with no BRep shape, and are left out",
            Content::Uncomputed => {
                "these were saved with no shape, as they are empty, failed or were never computed, and are left out"
            }
            _ => return,
        };
        self.notes.add(sentence, &self.library.object(target).label);
    }

    /// The use of the object at which the chain of links from `member` ends, with all placements applied.
    fn through_links(&mut self, member: &Member) -> Result<Option<Use>> {
        let mut used = member.used.clone();
        let mut passed = AHashSet::new();
        loop {
            if used.keeps_placement {
                let Some(placement) = self.placement(used.target) else {
                    self.notes.add(NOT_PLACED, &self.library.object(used.target).label);
                    return Ok(None);
                };
                used.transform = used.transform * placement;
                used.keeps_placement = false;
            }
            let Content::Link(inner) = &self.outline.contents[&used.target] else { return Ok(Some(used)) };
            if !passed.insert(used.target) {
                self.notes.add("these links lead round in a circle, and are left out", &member.label);
                return Ok(None);
            }
            self.library.options.limits.check_depth("the length of a chain of links", passed.len() as u64)?;
            used = Use {
                transform: used.transform * inner.transform,
                color: used.color.or(inner.color),
                elements: if used.elements.is_empty() { inner.elements.clone() } else { used.elements },
                ..*inner
            };
        }
    }

    fn placement(&self, id: ObjectId) -> Option<Transform> {
        let object = self.library.object(id);
        match self.features.get(&id) {
            Some(feature) => Some(feature.placement),
            // A floor of a building has a placement, but what is in it does not stand in that.
            None if matches!(object.role, Role::Folder | Role::Aid) => Some(Transform::IDENTITY),
            None => object.properties().placement().transform(),
        }
    }
}

/// Whether a face that stands in several places has different `colors` there.
fn has_rival_colors(shape: &Shape, colors: &[Color]) -> bool {
    if colors.is_empty() {
        return false;
    }
    let mut first_colors = AHashMap::new();
    let faces = toptools::sub_shapes(shape, ShapeKind::Face);
    faces
        .iter()
        .zip(colors)
        .any(|(face, color)| *first_colors.entry(face.payload_id()).or_insert(color) != color)
}

fn label(graph: &mut Graph, compound: &Shape, product: &Product) -> Result<(), GraphError> {
    let Some(node) = graph.node_of(compound) else { return Ok(()) };
    let uid = graph.uid(node)?;
    if let Some(label) = &product.label {
        graph.set(uid, &Name(label.clone()))?;
    }
    if let Some(color) = &product.color {
        graph.set(uid, color)?;
    }
    for (face, color) in &product.face_colors {
        if let Some(face) = graph.node_of(face) {
            graph.set(graph.uid(face)?, color)?;
        }
    }
    let nodes = Vec::from_iter(graph.children(node)?.filter_map(|used| used.node));
    for (node, occurrence) in nodes.into_iter().zip(&product.occurrences) {
        let uid = graph.uid(node)?;
        graph.set(uid, &Name(occurrence.label.clone()))?;
        if let Some(color) = &occurrence.color {
            graph.set(uid, color)?;
        }
        if occurrence.is_hidden {
            graph.set(uid, &Hidden)?;
        }
    }
    Ok(())
}
