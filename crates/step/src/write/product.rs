//! Parts as STEP products, with their representations, occurrences and materials.
//!
//! The entities are those of the CAx-IF's recommended practices for assemblies and for materials. A part with one class
//! of items has one representation. Any other has a plain one for its placements, related to one for each class.

use ahash::AHashMap;
use brepgraph::{Kind, Material};
use fileio::Result;
use gp::{Frame3, precision};
use part21::write::{Id, List, Typed, Unset, Writer};

use super::geometry::Geometry;
use super::items::Class;
use super::losses::Loss;
use super::plan::{Component, Part, Plan, Residue, Source};
use super::units::{self, FileUnit};
use super::{Exporter, Schema};
use crate::file::meaningful;

/// A kilogram per cubic metre is a thousandth of a gram per cubic centimetre.
const DENSITY_PER_FILE_UNIT: f64 = 1000.0;

/// What all the parts of a file refer to.
pub(super) struct Contexts {
    product: Id,
    definition: Id,
    angles: [Id; 2],
    lengths: Vec<(FileUnit, Id)>,
    parameter_space: Option<Id>,
    density: Option<Id>,
    occurrence_count: usize,
    /// How many products would have each id.
    id_counts: AHashMap<String, usize>,
}

/// A part that has been written.
#[derive(Clone, Copy)]
struct WrittenPart {
    product: Id,
    definition: Id,
    representation: Id,
    origin: Id,
    context: Id,
}

impl Contexts {
    pub(super) fn new(out: &mut Writer, schema: Schema) -> Self {
        let (field, protocol, year) = match schema {
            Schema::Ap214 => {
                ("core data for automotive mechanical design processes", "automotive_design", 2010)
            }
            Schema::Ap242 => {
                ("managed model based 3d engineering", "ap242_managed_model_based_3d_engineering", 2014)
            }
        };
        let application = out.add("APPLICATION_CONTEXT", (field,));
        out.add("APPLICATION_PROTOCOL_DEFINITION", ("international standard", protocol, year, application));
        Self {
            product: out.add("PRODUCT_CONTEXT", ("", application, "mechanical")),
            definition: out.add("PRODUCT_DEFINITION_CONTEXT", ("part definition", application, "design")),
            angles: units::angles(out),
            lengths: Vec::new(),
            parameter_space: None,
            density: None,
            occurrence_count: 0,
            id_counts: AHashMap::new(),
        }
    }

    /// The context of all 2D curves.
    pub(super) fn parameter_space(&mut self, out: &mut Writer) -> Id {
        *self.parameter_space.get_or_insert_with(|| {
            out.add_complex(&[
                ("GEOMETRIC_REPRESENTATION_CONTEXT", &(2,)),
                ("PARAMETRIC_REPRESENTATION_CONTEXT", &()),
                ("REPRESENTATION_CONTEXT", &("", "2D")),
            ])
        })
    }

    /// A new space, whose shapes are exact within `tolerance` in the model's unit.
    fn space(&mut self, out: &mut Writer, unit: FileUnit, tolerance: f64) -> Id {
        let known = self.lengths.iter().find(|(known, _)| *known == unit).map(|&(_, length)| length);
        let length = known.unwrap_or_else(|| unit.write(out));
        if known.is_none() {
            self.lengths.push((unit, length));
        }
        let measure = Typed("LENGTH_MEASURE", unit.length(tolerance));
        let uncertainty =
            out.add("UNCERTAINTY_MEASURE_WITH_UNIT", (measure, length, "distance_accuracy_value", ""));
        out.add_complex(&[
            ("GEOMETRIC_REPRESENTATION_CONTEXT", &(3,)),
            ("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT", &([uncertainty],)),
            ("GLOBAL_UNIT_ASSIGNED_CONTEXT", &([length, self.angles[0], self.angles[1]],)),
            ("REPRESENTATION_CONTEXT", &("", "3D")),
        ])
    }
}

impl<'a> Exporter<'a> {
    pub(super) fn geometry(&mut self) -> Geometry<'_, 'a> {
        Geometry { out: &mut self.out, unit: self.unit, directions: &mut self.directions }
    }

    pub(super) fn parts(&mut self, plan: &Plan) -> Result<()> {
        let mut written: Vec<Option<WrittenPart>> = vec![None; plan.parts.len()];
        for index in plan.bottom_up() {
            let part = &plan.parts[index];
            let placed = |component: &Component| written[component.part].expect("it comes earlier");
            let components = Vec::from_iter(part.components.iter().map(placed));
            written[index] = Some(self.part(part, &components)?);
            self.stage.advance(0)?;
        }
        if !written.is_empty() {
            let products = List(written.iter().flatten().map(|part| part.product));
            self.out.add("PRODUCT_RELATED_PRODUCT_CATEGORY", ("part", Unset, products));
        }
        Ok(())
    }

    /// `placed` has the part of each component.
    fn part(&mut self, part: &Part, placed: &[WrittenPart]) -> Result<WrittenPart> {
        (self.unit, self.tolerance, self.directions) = (part.unit, precision::LINEAR, Default::default());
        // Programs look for the style of a part on its items and occurrences. But a colour of one of several items
        // would win over that of an occurrence of the part, and an empty part has neither.
        let is_overruled = part.is_recoloured && part.shapes.len() > 1;
        let is_styled_whole = is_overruled || part.shapes.is_empty() && part.components.is_empty();
        let mut inherited = part.label.clone();
        if is_overruled {
            inherited.surface_color = None;
        }
        self.tags.begin_part(part.source.residue == Residue::NONE);
        let items = self.items(&part.shapes, &inherited)?;

        let origin = self.geometry().frame(&Frame3::WORLD);
        let frames =
            Vec::from_iter(part.components.iter().map(|component| self.geometry().frame(&component.frame)));
        let context = self.contexts.space(&mut self.out, part.unit, self.tolerance);
        let name = part.label.name.as_deref().unwrap_or_default();
        let representation = match items.first_key_value() {
            Some((&class, own)) if items.len() == 1 && frames.is_empty() && class != Class::Meshes => {
                self.out.add(class.keyword(), (name, List([&origin].into_iter().chain(own)), context))
            }
            _ => {
                let placements = List([&origin].into_iter().chain(&frames));
                let whole = self.out.add("SHAPE_REPRESENTATION", (name, placements, context));
                for (class, own) in &items {
                    let related = self.out.add(class.keyword(), ("", own, context));
                    self.out.add("SHAPE_REPRESENTATION_RELATIONSHIP", ("", "", whole, related));
                }
                whole
            }
        };

        let (product, definition) = self.definition(part, representation);
        let written = WrittenPart { product, definition, representation, origin, context };
        for ((component, &placed), frame) in part.components.iter().zip(placed).zip(frames) {
            self.occurrence(component, written, placed, frame);
        }
        if is_styled_whole && part.label.has_style() {
            self.styles.style_whole(&mut self.out, representation, &part.label, None);
        }
        self.styles.end_part(&mut self.out, context);
        self.tags.end_part(origin, context);
        if let Some(material) = &part.label.material {
            self.material(material, definition, context);
        }
        self.out.check().map(|()| written)
    }

    /// The product of `part`, and its definition.
    fn definition(&mut self, part: &Part, representation: Id) -> (Id, Id) {
        let uid = self.model.uid(part.source.node);
        let name = part.label.name.as_deref().unwrap_or_default();
        if part.label.name.is_some() && meaningful(name).is_none() {
            self.losses.note(Loss::BlankName, uid);
        }
        // Programs show the id where there is no name, and a product that has none must not get one.
        let stand_in = || {
            uid.filter(|uid| uid.kind() != Kind::Product)
                .map(|uid| format!("{}-{}", uid.kind(), uid.serial()))
        };
        let id = meaningful(name)
            .or_else(stand_in)
            .map(|stem| self.unique_id(stem, part.source))
            .unwrap_or_default();
        let product = self.out.add("PRODUCT", (id, name, "", [self.contexts.product]));
        let formation = self.out.add("PRODUCT_DEFINITION_FORMATION", ("", "", product));
        let definition =
            self.out.add("PRODUCT_DEFINITION", ("design", "", formation, self.contexts.definition));
        let shape = self.out.add("PRODUCT_DEFINITION_SHAPE", ("", "", definition));
        self.out.add("SHAPE_DEFINITION_REPRESENTATION", (shape, representation));
        if let Some(uid) = uid.filter(|uid| uid.kind() == Kind::Product && !part.source.is_holder) {
            self.tags.add_product(uid, shape);
        }
        (product, definition)
    }

    /// Programs name files after the id of a product, and take two that have one id for the same.
    fn unique_id(&mut self, stem: String, source: Source) -> String {
        let id = stem + &if source.is_holder { " placed".to_owned() } else { source.residue.suffix() };
        let count = self.contexts.id_counts.entry(id.clone()).or_default();
        *count += 1;
        if *count > 1 { format!("{id} ({count})") } else { id }
    }

    fn occurrence(&mut self, component: &Component, assembly: WrittenPart, placed: WrittenPart, frame: Id) {
        let Component { label, uid, .. } = component;
        self.contexts.occurrence_count += 1;
        let (id, name) =
            (self.contexts.occurrence_count.to_string(), label.name.as_deref().unwrap_or_default());
        let attributes = (id, name, "", assembly.definition, placed.definition, Unset);
        let occurrence = self.out.add("NEXT_ASSEMBLY_USAGE_OCCURRENCE", attributes);
        let shape = self.out.add("PRODUCT_DEFINITION_SHAPE", ("", "", occurrence));
        let transformation = self.out.add("ITEM_DEFINED_TRANSFORMATION", ("", "", placed.origin, frame));
        let relationship = self.out.add_complex(&[
            ("REPRESENTATION_RELATIONSHIP", &("", "", placed.representation, assembly.representation)),
            ("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", &(transformation,)),
            ("SHAPE_REPRESENTATION_RELATIONSHIP", &()),
        ]);
        self.out.add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", (relationship, shape));
        if label.has_style() {
            let own = self.out.add("SHAPE_REPRESENTATION", ("", [frame], assembly.context));
            self.out.add("SHAPE_DEFINITION_REPRESENTATION", (shape, own));
            self.styles.style_whole(&mut self.out, frame, label, Some(own));
        }
        if let Some(material) = &label.material {
            self.material(material, occurrence, assembly.context);
        }
        if let Some(uid) = *uid {
            self.tags.add_product(uid, shape);
        }
    }

    fn material(&mut self, material: &Material, owner: Id, context: Id) {
        let item = self.out.add("DESCRIPTIVE_REPRESENTATION_ITEM", (&material.name, ""));
        self.material_property("material name", item, owner, context);
        if let Some(density) = material.density.filter(|&density| density > 0.0) {
            let unit = *self.contexts.density.get_or_insert_with(|| units::density(&mut self.out));
            let measure = Typed("POSITIVE_RATIO_MEASURE", density / DENSITY_PER_FILE_UNIT);
            let item = self.out.add("MEASURE_REPRESENTATION_ITEM", ("density", measure, unit));
            self.material_property("density", item, owner, context);
        }
    }

    fn material_property(&mut self, name: &str, item: Id, owner: Id, context: Id) {
        let representation = self.out.add("REPRESENTATION", (name, [item], context));
        let property = self.out.add("PROPERTY_DEFINITION", ("material property", name, owner));
        self.out.add("PROPERTY_DEFINITION_REPRESENTATION", (property, representation));
    }
}
