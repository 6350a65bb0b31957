//! The products of a file, what each is made of, and where it places others.
//!
//! A product definition has shape representations, and those have items. An occurrence places one definition in
//! another, in one of two ways: by a relationship between their representations that has a transformation, or by a
//! mapped item in the representation of the assembly. A mapped item that stands for no occurrence places a *part* that
//! is only a representation.

mod links;
mod placing;
mod representation;

use fileio::some_of;
use std::sync::Arc;

use ahash::AHashSet;
use gp::Transform;
use indexmap::IndexSet;
use part21::Result;
use rayon::prelude::*;

pub(crate) use self::links::{Links, owner_of};
use self::representation::{Representation, Representations};
use crate::file::{File, Instance, meaningful};
use crate::schema::Kind;
use crate::shapes::is_shape;
use crate::units::Units;
use crate::warnings::Warnings;

/// A product definition, or a representation that is placed without one.
pub(crate) struct Part<'a> {
    pub(crate) source: Instance<'a>,
    pub(crate) name: Option<String>,
    /// Those of its first representation.
    pub(crate) units: Units,
    pub(crate) representations: Vec<Instance<'a>>,
    pub(crate) items: Vec<Item<'a>>,
    pub(crate) placements: Vec<Placement<'a>>,
    /// Whether it is a top product whose shape another one places too.
    pub(crate) is_repeat: bool,
}

/// An item that is a shape.
#[derive(Clone, Copy)]
pub(crate) struct Item<'a> {
    pub(crate) instance: Instance<'a>,
    pub(crate) representation: Instance<'a>,
    pub(crate) units: Units,
    /// Where it stands in its part, if not in place.
    pub(crate) transform: Option<Transform>,
}

/// One use of a part in another.
pub(crate) struct Placement<'a> {
    /// The source of the part that it places, and the index of that part.
    placed: Instance<'a>,
    pub(crate) part: usize,
    pub(crate) transform: Transform,
    pub(crate) name: Option<String>,
    /// The instances by which a style may refer to it, the occurrence first.
    pub(crate) sources: Vec<Instance<'a>>,
}

pub(crate) struct Structure<'a> {
    pub(crate) parts: Vec<Part<'a>>,
    /// The parts that no occurrence places.
    pub(crate) roots: Vec<usize>,
}

/// Reading a representation or a placement takes about a microsecond, and a task must be worth many of those.
const LEAST_PER_TASK: usize = 256;

/// Reads parts, each by itself, so that it can be done in parallel.
struct Reader<'a, 'r> {
    file: &'a File<'a>,
    links: &'r Links<'a>,
    representations: Representations<'a>,
}

/// The parts that have been read, and the sources of those and of the parts that they place, in the same order.
#[derive(Default)]
struct Parts<'a> {
    read: Vec<Part<'a>>,
    sources: IndexSet<Instance<'a>, ahash::RandomState>,
}

impl<'a> Structure<'a> {
    pub(crate) fn read(file: &'a File<'a>, links: &Links<'a>, warnings: &mut Warnings) -> Self {
        let reader = Reader { file, links, representations: representation::read_all(file) };
        let mut parts = Parts::default();
        parts.sources.extend(file.all_of(&[Kind::Definition, Kind::DefinitionWithDocuments]));
        let mut roots =
            Vec::from_iter((0..parts.sources.len()).filter(|&index| !links.is_placed(parts.sources[index])));
        parts.read_all(&reader, warnings);
        parts.mark_repeats(links, &roots, warnings);
        if parts.read.iter().all(|part| part.items.is_empty()) {
            let orphans = reader.orphans(&parts.read);
            roots.extend(orphans.into_iter().map(|orphan| parts.sources.insert_full(orphan).0));
            parts.read_all(&reader, warnings);
        }
        // A damaged mapped item may place a definition or a body, which then is no root.
        let placed: AHashSet<usize> =
            parts.read.iter().flat_map(|part| &part.placements).map(|it| it.part).collect();
        roots.retain(|root| !placed.contains(root));
        Self { parts: parts.read, roots }
    }
}

impl<'a> Parts<'a> {
    /// Reads the parts of all sources, and those that come to light meanwhile.
    fn read_all(&mut self, reader: &Reader<'a, '_>, warnings: &mut Warnings) {
        while self.read.len() < self.sources.len() {
            let pending = (self.read.len()..self.sources.len()).into_par_iter().with_min_len(LEAST_PER_TASK);
            let read_one = |index: usize| {
                let mut own = Warnings::default();
                (reader.part(self.sources[index], &mut own), own)
            };
            let read: Vec<(Part, Warnings)> = pending.map(read_one).collect();
            for (mut part, own) in read {
                for placement in &mut part.placements {
                    placement.part = self.sources.insert_full(placement.placed).0;
                }
                self.read.push(part);
                warnings.merge(own);
            }
        }
    }

    /// Some programs place the shapes of parts by mapped items, and write no occurrences. Each part is then a top
    /// product as well. It is kept, as the file has it, but must not be seen twice.
    fn mark_repeats(&mut self, links: &Links<'a>, roots: &[usize], warnings: &mut Warnings) {
        let mut repeats = Vec::new();
        for &root in roots {
            let part = &mut self.read[root];
            part.is_repeat =
                links.representations_of(part.source).iter().any(|own| self.sources.contains(own));
            repeats.extend(part.is_repeat.then_some(part.source));
        }
        if !repeats.is_empty() {
            warnings.remark(format!(
                "top products whose shapes are placed in another product too were hidden, and count again in \
                 measures: {}",
                some_of(&repeats)
            ));
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// What to read of a file whose `parts` have no shapes: the representations that nothing places, or else the bodies.
    fn orphans(&self, parts: &[Part<'a>]) -> Vec<Instance<'a>> {
        let mapped = self
            .file
            .all(Kind::MappedItem)
            .iter()
            .filter_map(|&item| placing::mapped_representation(item).ok());
        let used: AHashSet<Instance> =
            mapped.chain(parts.iter().flat_map(|part| part.representations.clone())).collect();
        let has_shapes = |read: &Representation| {
            read.items.iter().any(|item| is_shape(item.kind()) || item.kind() == Kind::MappedItem)
        };
        let mut orphans = self.file.all_of(&[Kind::ShapeRepresentation, Kind::TessellatedRepresentation]);
        orphans.retain(|&instance| {
            !used.contains(&instance) && self.representation(instance).is_ok_and(|read| has_shapes(&read))
        });
        if orphans.is_empty() {
            self.file.all_of(&[Kind::Solid, Kind::SolidWithVoids, Kind::SurfaceModel])
        } else {
            orphans
        }
    }

    /// `None` if the representation cannot be read, or is over the limit on expansion.
    fn use_representation(
        &self,
        instance: Instance<'a>,
        warnings: &mut Warnings,
    ) -> Option<Arc<Representation<'a>>> {
        let read = warnings.keep("representation", instance, self.representation(instance))?;
        self.file.charge(instance, read.items.len() + read.warnings.count_all()).ok()?;
        warnings.merge(read.warnings.clone());
        Some(read)
    }

    /// The `part` of each of its placements is still to be set.
    fn part(&self, source: Instance<'a>, warnings: &mut Warnings) -> Part<'a> {
        let (name, units, representations, items, placements) = Default::default();
        let mut part = Part { source, name, units, representations, items, placements, is_repeat: false };
        if source.kind().is_body() {
            part.items.push(Item { instance: source, representation: source, units, transform: None });
            return part;
        }
        let is_product = source.kind().is_definition();
        let own =
            if is_product { self.links.representations_of(source) } else { std::slice::from_ref(&source) };
        let related = own.iter().flat_map(|&representation| self.links.related_to(representation));
        let instances: IndexSet<Instance> = own.iter().chain(related).copied().collect();
        let representations = Vec::from_iter(
            instances.iter().filter_map(|&instance| self.use_representation(instance, warnings)),
        );

        let mut seen = AHashSet::new();
        let (mut mapped, mut strays) = (Vec::new(), Vec::new());
        let is_root = is_product && !self.links.is_placed(source);
        for representation in &representations {
            let transform = if is_root { self.origin_of(representation, warnings) } else { None };
            for &instance in representation.items.iter().filter(|&&instance| seen.insert(instance)) {
                let item = Item {
                    instance,
                    representation: representation.instance,
                    units: representation.units,
                    transform,
                };
                match instance.kind() {
                    Kind::MappedItem => mapped.push(item),
                    kind if is_shape(kind) => part.items.push(item),
                    kind if kind.is_surface() || matches!(kind, Kind::Edge | Kind::Vertex) => {
                        strays.push(instance)
                    }
                    _ => {}
                }
            }
        }
        self.add_aspects(&mut part, &mut seen, warnings);
        if part.items.iter().any(|item| item.instance.kind().is_body()) {
            drop_repeated_meshes(&mut part.items, warnings);
            // The curves of a model are in sets. Those that stand alone beside a body are leader lines and the like.
            strays.extend(
                part.items.extract_if(.., |item| item.instance.kind().is_curve()).map(|item| item.instance),
            );
        }
        if !strays.is_empty() {
            warnings.remark(format!("geometry that is in no shape or set is not read: {}", some_of(&strays)));
        }

        part.placements = self.placements(source, &instances, mapped, warnings);
        part.name = if is_product {
            product_name(source).ok().flatten()
        } else {
            representations.first().and_then(|first| first.name.clone())
        };
        part.units = representations.first().map_or(units, |first| first.units);
        part.representations = instances.into_iter().collect();
        part
    }

    /// Before 1998, the further shapes of a product hung on its aspects. Since then an aspect names a shape that the
    /// product has anyway, which is one of those `seen`.
    fn add_aspects(&self, part: &mut Part<'a>, seen: &mut AHashSet<Instance<'a>>, warnings: &mut Warnings) {
        for &representation in self.links.aspect_representations_of(part.source) {
            let Some(aspect) = self.use_representation(representation, warnings) else { continue };
            if !aspect.items.iter().any(|item| is_shape(item.kind()) && seen.contains(item)) {
                let is_whole = |item: &&Instance| item.kind().is_body() || item.kind() == Kind::GeometricSet;
                let fresh = aspect.items.iter().filter(is_whole).filter(|&&item| seen.insert(item));
                part.items.extend(fresh.map(|&instance| Item {
                    instance,
                    representation,
                    units: aspect.units,
                    transform: None,
                }));
            }
        }
    }
}

/// A file may have a mesh of an exact shape beside that shape.
fn drop_repeated_meshes(items: &mut Vec<Item>, warnings: &mut Warnings) {
    let repeats = items.extract_if(.., |item| is_linked_mesh(item.instance));
    let repeats = Vec::from_iter(repeats.map(|item| item.instance));
    if !repeats.is_empty() {
        warnings.remark(format!(
            "meshes that repeat exact shapes are not read, and are made anew when needed: {}",
            some_of(&repeats)
        ));
    }
}

/// Whether `item` is a mesh that names the exact shape which it stands for, or whose first face does.
fn is_linked_mesh(item: Instance) -> bool {
    let has_link = |mesh: Instance| {
        let place = match mesh.kind() {
            Kind::TessellatedSolid | Kind::TessellatedShell => 2,
            Kind::TriangulatedFace | Kind::StripFace => 4,
            _ => return false,
        };
        mesh.attributes().after(place).and_then(|mut link| link.instance()).is_ok()
    };
    let members = || item.attributes().after(1).and_then(|mut list| list.instances()).unwrap_or_default();
    item.kind().is_tessellated() && (has_link(item) || members().first().copied().is_some_and(has_link))
}

/// The name of the product of a definition, or else its id.
pub(crate) fn product_name(definition: Instance) -> Result<Option<String>> {
    let formation = definition.attributes_of("PRODUCT_DEFINITION", 0)?.after(2)?.instance()?;
    let product = formation.attributes_of("PRODUCT_DEFINITION_FORMATION", 0)?.after(2)?.instance()?;
    let mut attributes = product.attributes();
    let (id, name) = (attributes.text()?, attributes.text()?);
    Ok(meaningful(&name).or_else(|| meaningful(&id)))
}
