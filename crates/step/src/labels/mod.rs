//! Colours, layers, visibility and materials, by the instance that they are about.

mod colour;
mod material;

use std::collections::BTreeSet;

use ahash::{AHashMap, AHashSet};
use brepgraph::{Attribute, Color, DrawingLayers, Graph, Hidden, Item, Material, Name, Uid, Units};
use part21::Result;
use rayon::prelude::*;

use self::colour::Style;
use crate::file::{File, Instance};
use crate::schema::Kind;
use crate::structure::Links;
use crate::warnings::Warnings;

/// Decoding a style takes about a microsecond, and a task must be worth many of those.
const LEAST_PER_TASK: usize = 256;

/// The layers of a graph that STEP holds.
pub(crate) const LAYERS: [&str; 6] =
    [Name::LAYER, Color::LAYER, Hidden::LAYER, DrawingLayers::LAYER, Material::LAYER, Units::LAYER];

/// What a file says of one product, occurrence or element, beside its shape.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label {
    pub(crate) name: Option<String>,
    pub(crate) surface_color: Option<Color>,
    pub(crate) curve_color: Option<Color>,
    pub(crate) is_hidden: bool,
    pub(crate) layers: BTreeSet<String>,
    pub(crate) material: Option<Material>,
    /// The UID that it had in the graph that the file was written from.
    pub(crate) uid: Option<Uid>,
}

impl Label {
    /// What the layers of `graph` say of `item`. Its one colour is the `surface_color`.
    pub(crate) fn of_item(graph: &Graph, item: Item) -> Self {
        Self {
            name: graph.get(item).map(|Name(name)| name),
            surface_color: graph.get(item),
            is_hidden: graph.get::<Hidden>(item).is_some(),
            layers: graph.get(item).map(|DrawingLayers(names)| names).unwrap_or_default(),
            material: graph.get(item),
            ..Self::default()
        }
    }

    /// Whether it has a colour, a drawing layer or the hidden mark.
    pub(crate) fn has_style(&self) -> bool {
        self.surface_color.is_some() || self.is_hidden || !self.layers.is_empty()
    }

    /// This label, with what it inherits from the one `above`: a colour, the drawing layers and the hidden mark.
    pub(crate) fn under(mut self, above: &Self) -> Self {
        self.surface_color = self.surface_color.or(above.surface_color);
        self.is_hidden |= above.is_hidden;
        self.layers.extend(above.layers.iter().cloned());
        self
    }

    /// Takes what `other` has in place of its own.
    pub(crate) fn overlay(&mut self, other: &Self) {
        self.name = other.name.clone().or(self.name.take());
        self.surface_color = other.surface_color.or(self.surface_color);
        self.curve_color = other.curve_color.or(self.curve_color);
        self.is_hidden |= other.is_hidden;
        self.layers.extend(other.layers.iter().cloned());
        self.material = other.material.clone().or(self.material.take());
        self.uid = other.uid.or(self.uid);
    }
}

/// A style that holds only where its item is placed in a certain way.
pub(crate) struct PlacedStyle<'a> {
    pub(crate) instance: Instance<'a>,
    pub(crate) item: Instance<'a>,
    /// What names the occurrences on the way to the item.
    pub(crate) contexts: Vec<Instance<'a>>,
    pub(crate) label: Label,
}

#[derive(Default)]
pub(crate) struct Labels<'a> {
    by_id: AHashMap<u64, Label>,
    pub(crate) placed: Vec<PlacedStyle<'a>>,
}

impl<'a> Labels<'a> {
    pub(crate) fn read(file: &File<'a>, links: &Links<'a>, warnings: &mut Warnings) -> Self {
        let mut labels = Self::default();
        let mut hidden = AHashSet::new();
        for &invisibility in file.all(Kind::Invisibility) {
            let items = invisibility.attributes_of("INVISIBILITY", 0).and_then(|mut list| list.instances());
            hidden.extend(warnings.keep("invisibility", invisibility, items).into_iter().flatten());
        }
        let mut styled = [Kind::StyledItem, Kind::OverridingStyledItem, Kind::OccurrenceStyledItem]
            .map(|kind| file.all(kind))
            .concat();
        // An overriding style comes after the one that it overrides.
        styled[file.all(Kind::StyledItem).len()..].sort_by_cached_key(|&instance| override_depth(instance));
        let read: Vec<_> = styled
            .par_iter()
            .with_min_len(LEAST_PER_TASK)
            .map(|&instance| Style::of_styled_item(file, instance))
            .collect();
        for (instance, style) in styled.into_iter().zip(read) {
            let Some(Style { item, surface_color, curve_color, contexts }) =
                warnings.keep("style", instance, style).flatten()
            else {
                continue;
            };
            let label = Label {
                surface_color,
                curve_color,
                is_hidden: hidden.contains(&instance),
                ..Label::default()
            };
            if contexts.is_empty() {
                labels.of(item).overlay(&label);
            } else {
                labels.placed.push(PlacedStyle { instance, item, contexts, label });
            }
        }
        let placed = labels.placed.iter().enumerate().map(|(index, style)| (style.instance, index)).collect();
        for &layer in file.all(Kind::Layer) {
            let outcome = labels.add_layer(layer, hidden.contains(&layer), &placed);
            warnings.keep("layer", layer, outcome);
        }
        for &item in hidden.iter().filter(|item| !is_styled_item(item.kind())) {
            labels.of(item).is_hidden = true;
        }
        for (owner, material) in material::read_all(file, links) {
            labels.of(owner).material = Some(material);
        }
        labels
    }

    fn of(&mut self, instance: Instance) -> &mut Label {
        self.by_id.entry(instance.id()).or_default()
    }

    pub(crate) fn get(&self, id: u64) -> Option<&Label> {
        self.by_id.get(&id)
    }

    /// Gives each instance the UID that it claims.
    pub(crate) fn add_uids(&mut self, claims: &AHashMap<u64, Uid>) {
        for (&id, &uid) in claims {
            self.by_id.entry(id).or_default().uid = Some(uid);
        }
    }

    /// `placed` has the index of each style that holds for one occurrence.
    fn add_layer(
        &mut self,
        layer: Instance,
        is_hidden: bool,
        placed: &AHashMap<Instance, usize>,
    ) -> Result<()> {
        let mut attributes = layer.attributes();
        let name = attributes.text()?;
        for item in attributes.after(1)?.instances()? {
            let label = if let Some(&index) = placed.get(&item) {
                &mut self.placed[index].label
            } else if is_styled_item(item.kind()) {
                self.of(item.attributes_of("STYLED_ITEM", 1)?.after(1)?.instance()?)
            } else {
                self.of(item)
            };
            label.is_hidden |= is_hidden;
            if !name.trim().is_empty() {
                label.layers.insert(name.to_string());
            }
        }
        Ok(())
    }
}

/// How many styles lie under `style`, each overridden by the next.
fn override_depth(style: Instance) -> usize {
    /// Real files override twice at most, and a circle of references ends here.
    const DEEPEST: usize = 8;
    let (mut depth, mut lowest) = (0, style);
    while depth < DEEPEST
        && let Ok(below) =
            lowest.attributes_of("OVER_RIDING_STYLED_ITEM", 3).and_then(|mut own| own.instance())
    {
        (depth, lowest) = (depth + 1, below);
    }
    depth
}

fn is_styled_item(kind: Kind) -> bool {
    (Kind::StyledItem..=Kind::OccurrenceStyledItem).contains(&kind)
}
