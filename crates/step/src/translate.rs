//! From the parts of one file to products with shapes and labels.

use ahash::{AHashMap, AHashSet};
use fileio::{Error, ErrorKind, Monitor, Result};
use indexmap::IndexMap;
use rayon::prelude::*;
use shapefix::Repairs;
use topods::{Shape, ShapeKind};

use crate::assembly::{Component, Product};
use crate::file::{File, Instance, item_name};
use crate::geometry::Geometry;
use crate::labels::{Label, Labels};
use crate::schema::Kind;
use crate::structure::{Item, Links, Part, Structure};
use crate::uids::Claims;
use crate::validation::Subject;
use crate::warnings::Warnings;
use crate::{shapes, skipped, validation};

/// So many tasks keep any machine busy, and more only cost time.
const MOST_TASKS: usize = 4096;

/// A file whose shapes have been built.
pub(crate) struct Translation<'a> {
    pub(crate) structure: Structure<'a>,
    labels: Labels<'a>,
    /// The shape of each item that has one.
    shapes: AHashMap<Instance<'a>, Shape>,
    /// What styles say of single occurrences, by the part and the index of the placement in it.
    placed_labels: AHashMap<(usize, usize), Label>,
    pub(crate) elements: Vec<(Shape, Label)>,
    pub(crate) repairs: Repairs,
    pub(crate) warnings: Warnings,
}

impl<'a> Translation<'a> {
    pub(crate) fn new(file: &'a File<'a>, claims: &Claims, monitor: &Monitor) -> Result<Self> {
        let mut warnings = Warnings::default();
        let links = Links::new(file, &mut warnings);
        let mut label_warnings = Warnings::default();
        let (structure, mut labels) = rayon::join(
            || Structure::read(file, &links, &mut warnings),
            || Labels::read(file, &links, &mut label_warnings),
        );
        warnings.merge(label_warnings);
        labels.add_uids(&claims.by_id);
        let (shapes, placed_labels, elements, repairs) = Default::default();
        let mut translation = Self { structure, labels, shapes, placed_labels, elements, repairs, warnings };
        translation.build_items(file, monitor)?;
        translation.place_styles();
        let mut warnings = std::mem::take(&mut translation.warnings);
        let parts: AHashMap<Instance, &Part> =
            translation.structure.parts.iter().map(|part| (part.source, part)).collect();
        validation::compare(
            file,
            &links,
            |owner| translation.subject(file, &links, &parts, owner),
            &mut warnings,
        );
        skipped::report(file, &mut warnings);
        translation.warnings = warnings;
        monitor.check().map(|()| translation)
    }

    fn build_items(&mut self, file: &'a File<'a>, monitor: &Monitor) -> Result<()> {
        let mut items: IndexMap<Instance, Item> = IndexMap::new();
        for item in self.structure.parts.iter().flat_map(|part| &part.items) {
            items.entry(item.instance).or_insert(*item);
        }
        let mut unused =
            file.all_of(&[Kind::Solid, Kind::SolidWithVoids, Kind::SurfaceModel, Kind::WireframeModel]);
        // Notes and reference geometry are made of sets too, and get a warning of their own.
        if file.all(Kind::Annotation).is_empty() && file.all(Kind::SupplementalGeometry).is_empty() {
            unused.extend(file.all(Kind::GeometricSet));
        }
        unused.retain(|body| !items.contains_key(body));
        if !unused.is_empty() {
            self.warnings.remark(format!(
                "shapes that belong to no product are not read: {}",
                fileio::some_of(&unused)
            ));
        }

        let face_count = file
            .exchange
            .instances()
            .filter(|instance| matches!(instance.kind(), Kind::Face | Kind::BareFace))
            .count();
        let stage = monitor.stage("building", face_count as u64);
        let has_label = |id: u64| self.labels.get(id).is_some();
        let items = Vec::from_iter(items.into_values());
        let build = |item: &Item<'a>| {
            shapes::build(Geometry::new(file, item.units), item.instance, &stage, &has_label)
        };
        // A body may be most of the work, so a task has few items unless there are very many.
        let most_per_task = items.len().div_ceil(MOST_TASKS).max(1);
        let all_built: Vec<shapes::Built> =
            items.par_iter().with_max_len(most_per_task).map(build).collect::<Result<_>>()?;
        for (item, built) in items.iter().zip(all_built) {
            self.repairs.merge(&built.repairs);
            self.warnings.merge(built.warnings);
            for (id, shape) in built.elements.into_iter().filter(|&(id, _)| id != item.instance.id()) {
                let label = self.labels.get(id).cloned().unwrap_or_default();
                self.elements.push((shape, Label { name: built.names.get(&id).cloned(), ..label }));
            }
            if !built.shapes.is_empty() {
                self.shapes.insert(
                    item.instance,
                    <[Shape; 1]>::try_from(built.shapes).map_or_else(Shape::compound, |[only]| only),
                );
            }
        }
        Ok(())
    }

    /// Gives each style that holds for one occurrence to that, if it is a style of the whole component.
    fn place_styles(&mut self) {
        if self.labels.placed.is_empty() {
            return;
        }
        let parts = &self.structure.parts;
        let mut by_source: AHashMap<Instance, (usize, usize)> = AHashMap::new();
        let mut use_counts = vec![0_usize; parts.len()];
        // The items and the representations of each part.
        let mut contents: AHashSet<(usize, Instance)> = AHashSet::new();
        for (index, part) in parts.iter().enumerate() {
            let own = part.items.iter().map(|item| item.instance).chain(part.representations.iter().copied());
            contents.extend(own.map(|instance| (index, instance)));
            for (place, placement) in part.placements.iter().enumerate() {
                by_source.extend(placement.sources.iter().map(|&source| (source, (index, place))));
                use_counts[placement.part] += 1;
            }
        }
        let mut lost = Vec::new();
        for style in &self.labels.placed {
            let path =
                Vec::from_iter(style.contexts.iter().filter_map(|context| by_source.get(context).copied()));
            let places_item = |&&(part, place): &&(usize, usize)| {
                let placement = &parts[part].placements[place];
                contents.contains(&(placement.part, style.item)) || placement.sources.contains(&style.item)
            };
            let target = path.iter().find(places_item).or(path.first().filter(|&&(part, place)| {
                // For an occurrence of an assembly, OCCT names any item at all.
                let is_assembly = !parts[parts[part].placements[place].part].placements.is_empty();
                let names_any_item = is_assembly && style.instance.kind() == Kind::StyledItem;
                path.len() == 1 && (style.item.kind() == Kind::Placement || names_any_item)
            }));
            match target {
                // An occurrence inside a shared assembly is shared too, and cannot differ from one use of that to
                // another.
                Some(&(part, place)) if path.len() == 1 || use_counts[part] <= 1 => {
                    self.placed_labels.entry((part, place)).or_default().overlay(&style.label);
                }
                _ => lost.push(style.instance),
            }
        }
        if !lost.is_empty() {
            let numbers = fileio::some_of(&lost);
            self.warnings.remark(format!(
                "styles that hold for a piece of one occurrence, or in one view, are not read: {numbers}"
            ));
        }
    }

    /// The shapes of a part that has no components, or of an aspect.
    fn subject(
        &self,
        file: &File<'a>,
        links: &Links<'a>,
        parts: &AHashMap<Instance<'a>, &Part<'a>>,
        owner: Instance<'a>,
    ) -> Option<Subject> {
        let (items, length_unit) = match parts.get(&owner) {
            Some(part) if !part.placements.is_empty() => return None,
            Some(part) => (Vec::from_iter(part.items.iter().map(|item| item.instance)), part.units.length),
            None => {
                // Creo has one aspect for all the solids of a part, and one for all its surfaces, and lists only the
                // first.
                let aspect = owner.attributes().after(1).ok()?.text().ok()?.to_lowercase();
                if aspect.starts_with("solid data") {
                    let definition =
                        crate::structure::owner_of(owner.attributes().after(2).ok()?.instance().ok()?)
                            .ok()?;
                    return parts
                        .contains_key(&definition)
                        .then(|| self.subject(file, links, parts, definition))?;
                } else if aspect.starts_with("surface data") {
                    return None;
                }
                let mut attributes = links
                    .representations_of(owner)
                    .first()?
                    .attributes_of("REPRESENTATION", 0)
                    .ok()?
                    .after(1)
                    .ok()?;
                let items = attributes.instances().ok()?;
                (items, crate::units::Units::of_context(file, attributes.instance().ok()?).ok()?.length)
            }
        };
        let shapes = Vec::from_iter(items.iter().filter_map(|item| self.shapes.get(item).cloned()));
        (!shapes.is_empty()).then(|| Subject { shape: Shape::compound(shapes), length_unit })
    }

    fn label_of(&self, instances: impl IntoIterator<Item = Instance<'a>>) -> Label {
        let mut label = Label::default();
        for own in instances.into_iter().filter_map(|instance| self.labels.get(instance.id())) {
            label.overlay(own);
        }
        label
    }

    /// The product of the part at `index`. `products` has those of the parts that it places.
    pub(crate) fn product(&mut self, index: usize, products: &[usize]) -> Product {
        let part = &self.structure.parts[index];
        let mut product = Product { units: part.units.label(), ..Product::default() };
        let items = Vec::from_iter(
            part.items.iter().filter_map(|item| Some((item, self.shapes.get(&item.instance)?))),
        );
        // What is said of the only shape of a part is said of the part, so that an occurrence can say otherwise.
        let is_sole = items.len() == 1 && part.placements.is_empty();
        let holders: AHashSet<Instance> = items.iter().map(|(item, _)| item.representation).collect();
        let is_of_whole = |representation: &Instance| !holders.contains(representation) || holders.len() == 1;
        product.label =
            self.label_of(part.representations.iter().copied().filter(is_of_whole).chain([part.source]));
        for (item, shape) in items {
            let mut label = self.label_of(
                [item.representation].into_iter().filter(|own| !is_of_whole(own)).chain([item.instance]),
            );
            if is_sole {
                product.label.overlay(&std::mem::take(&mut label));
            }
            if shape.kind() >= ShapeKind::Wire {
                label.curve_color = label.curve_color.or(product.label.curve_color);
            }
            label.name = item_name(item.instance);
            if label != Label::default() {
                self.elements.push((shape.clone(), label));
            }
            product
                .shapes
                .push(item.transform.map_or(shape.clone(), |transform| shape.moved(&transform.into())));
        }
        product.label.name = part.name.clone();
        product.label.is_hidden |= part.is_repeat;
        for (place, placement) in part.placements.iter().enumerate() {
            let mut label =
                Label { name: placement.name.clone(), ..self.label_of(placement.sources.iter().copied()) };
            if let Some(own) = self.placed_labels.get(&(index, place)) {
                label.overlay(own);
            }
            product.components.push(Component {
                product: products[placement.part],
                transform: placement.transform,
                label,
            });
        }
        product
    }

    /// The indices of the parts, each after those that it places.
    pub(crate) fn bottom_up(&self, file: &File) -> Result<Vec<usize>> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let parts = &self.structure.parts;
        let mut states = vec![State::New; parts.len()];
        let mut order = Vec::with_capacity(parts.len());
        for top in 0..parts.len() {
            if states[top] != State::New {
                continue;
            }
            states[top] = State::Open;
            let mut path = vec![(top, parts[top].placements.iter())];
            while let Some((index, placements)) = path.last_mut() {
                let Some(placement) = placements.next() else {
                    states[*index] = State::Done;
                    order.extend(path.pop().map(|(index, _)| index));
                    continue;
                };
                match states[placement.part] {
                    State::Done => {}
                    State::New => {
                        states[placement.part] = State::Open;
                        path.push((placement.part, parts[placement.part].placements.iter()));
                    }
                    State::Open => {
                        let cause = format!("it places {} inside itself", parts[placement.part].source);
                        let located = file.exchange.locate(&placement.sources[0].fault(&cause));
                        return Err(Error::new(ErrorKind::InvalidReference, cause)
                            .at(located.place().unwrap_or_default()));
                    }
                }
            }
        }
        Ok(order)
    }
}
