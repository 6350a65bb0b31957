//! IFC4, with tessellated geometry as in its Reference View.
//!
//! The model stands in one building on one site. `elements` says which instances become building elements. An element
//! that has others in it is an `IfcElementAssembly`, and any other is an `IfcBuildingElementProxy`, whose shape is a
//! list of mapped items. `shape` writes what those map, once for each part, colour and mirroring. Elements that are
//! uses of one part have one type.

mod elements;
mod global_id;
mod shape;

use std::io::Write;

use fileio::{Limits, Result};
use gp::{Direction, Frame3, Unit};
use indexmap::IndexMap;
use part21::write::{Derived, Id, Typed, Unset, Word, Writer};

use self::elements::Element;
use self::global_id::GlobalId;
use self::shape::Shapes;
use crate::scene::Scene;

/// The most characters of an `IfcLabel`. A longer name is cut, and is whole in the description.
const LONGEST_LABEL: usize = 255;

/// The precision that the file states, in metres. It is what BIM programs use for a model in millimetres.
const PRECISION: f64 = 1e-8;

struct File<'a> {
    out: Writer<'a>,
    scene: &'a Scene,
    shapes: Shapes,
    types: IndexMap<TypeKey<'a>, ElementType>,
}

struct ElementType {
    /// It follows from that of the first element.
    id: GlobalId,
    elements: Vec<Id>,
}

/// What the elements of one type have in common.
#[derive(PartialEq, Eq, Hash)]
struct TypeKey<'a> {
    name: &'a str,
    is_assembly: bool,
    maps: Vec<Id>,
}

/// An element that has been written.
#[derive(Clone, Copy)]
struct Written {
    entity: Id,
    placement: Id,
}

impl Scene {
    /// Writes IFC4, with the tree of products as building elements. Edges that are on no face are left out.
    ///
    /// `unit` is that of the model's coordinates. The GlobalIds follow from `identity`, which should tell the model
    /// from others, and from the UIDs on the way to each element.
    ///
    /// # Errors
    /// `out` refuses a write, the file is over the `limits`, or a location shears.
    #[doc(hidden)]
    pub fn write_ifc(&self, unit: Unit, identity: &[u8], limits: &Limits, out: &mut dyn Write) -> Result<()> {
        self.refuse_shear("IFC")?;
        let model_id = GlobalId::of_model(identity);
        let elements = elements::of_scene(self, model_id)?;
        let mut out = Writer::new(out, "IFC4", "ViewDefinition [ReferenceView_V1.2]", limits);
        let origin = frame(&mut out, &Frame3::WORLD);
        let context = out.add(
            "IFCGEOMETRICREPRESENTATIONCONTEXT",
            (Unset, "Model", 3, PRECISION / unit.metres(), origin, Unset),
        );
        let view = Word("MODEL_VIEW");
        let attributes = ("Body", "Model", Derived, Derived, Derived, Derived, context, Unset, view, Unset);
        let body_context = out.add("IFCGEOMETRICREPRESENTATIONSUBCONTEXT", attributes);
        let mut file =
            File { out, scene: self, shapes: Shapes::new(body_context, origin), types: IndexMap::new() };

        let tops = Vec::from_iter(elements.iter().filter(|element| element.parent.is_none()));
        let name = if let [only] = tops[..] { only.name } else { None };
        let building = file.project(model_id, name.unwrap_or("Model"), unit, context, origin);
        file.elements(&elements, model_id, building)?;
        file.types();
        file.out.finish()
    }
}

impl<'a> File<'a> {
    /// Writes the project, its site and the building, and gives the building.
    fn project(&mut self, model_id: GlobalId, name: &str, unit: Unit, context: Id, origin: Id) -> Written {
        let out = &mut self.out;
        let radian = out.add("IFCSIUNIT", (Derived, Word("PLANEANGLEUNIT"), Unset, Word("RADIAN")));
        let units = [length_unit(out, unit), radian];
        let units = out.add("IFCUNITASSIGNMENT", (units,));
        let [project_id, site_id, building_id] =
            ["project", "site", "building"].map(|role| model_id.of_role(role));
        let attributes = (project_id, Unset, label(name), Unset, Unset, Unset, Unset, [context], units);
        let project = out.add("IFCPROJECT", attributes);

        let (none, whole) = (Unset, Word("ELEMENT"));
        let site_place = out.add("IFCLOCALPLACEMENT", (Unset, origin));
        let attributes =
            (site_id, none, "Site", none, none, site_place, none, none, whole, none, none, none, none, none);
        let site = out.add("IFCSITE", attributes);
        let placement = out.add("IFCLOCALPLACEMENT", (site_place, origin));
        let attributes =
            (building_id, none, "Building", none, none, placement, none, none, whole, none, none, none);
        let building = out.add("IFCBUILDING", attributes);
        self.aggregate(project_id, project, &[site]);
        self.aggregate(site_id, site, &[building]);
        Written { entity: building, placement }
    }

    fn aggregate(&mut self, whole_id: GlobalId, whole: Id, parts: &[Id]) {
        self.out.add("IFCRELAGGREGATES", (whole_id.of_role("parts"), Unset, Unset, Unset, whole, parts));
    }

    fn elements(&mut self, elements: &[Element<'a>], model_id: GlobalId, building: Written) -> Result<()> {
        let mut written: Vec<Written> = Vec::with_capacity(elements.len());
        let mut parts = vec![Vec::new(); elements.len()];
        let mut tops = Vec::new();
        for element in elements {
            let own = self.element(element, element.parent.map_or(building, |parent| written[parent]))?;
            element.parent.map_or(&mut tops, |parent| &mut parts[parent]).push(own.entity);
            written.push(own);
            self.out.check()?;
        }
        for ((element, own), parts) in elements.iter().zip(written).zip(parts) {
            if !parts.is_empty() {
                self.aggregate(element.id, own.entity, &parts);
            }
        }
        if !tops.is_empty() {
            let attributes = (model_id.of_role("contents"), Unset, Unset, Unset, tops, building.entity);
            self.out.add("IFCRELCONTAINEDINSPATIALSTRUCTURE", attributes);
        }
        Ok(())
    }

    fn element(&mut self, element: &Element<'a>, parent: Written) -> Result<Written> {
        let axes = frame(&mut self.out, &element.frame);
        let placement = self.out.add("IFCLOCALPLACEMENT", (parent.placement, axes));
        let shape = self.shapes.of_element(&mut self.out, self.scene, element)?;
        let name = element.name.unwrap_or(if element.is_assembly { "Assembly" } else { "Part" });
        let (id, part_name, none) = (element.id, element.part_name.map(label), Unset);
        let (own, description) = (shape.as_ref().map(|shape| shape.entity), whole_if_cut(name));
        let entity = if element.is_assembly {
            let attributes =
                (id, none, label(name), description, part_name, placement, own, none, none, none);
            self.out.add("IFCELEMENTASSEMBLY", attributes)
        } else {
            let attributes = (id, none, label(name), description, part_name, placement, own, none, none);
            self.out.add("IFCBUILDINGELEMENTPROXY", attributes)
        };
        let maps = shape.map(|shape| shape.maps).unwrap_or_default();
        let key = TypeKey { name: element.part_name.unwrap_or(name), is_assembly: element.is_assembly, maps };
        let new_type = || ElementType { id: id.of_role("type"), elements: Vec::new() };
        self.types.entry(key).or_insert_with(new_type).elements.push(entity);
        Ok(Written { entity, placement })
    }

    fn types(&mut self) {
        for (TypeKey { name, is_assembly, maps }, ElementType { id, elements }) in &self.types {
            let keyword = if *is_assembly { "IFCELEMENTASSEMBLYTYPE" } else { "IFCBUILDINGELEMENTPROXYTYPE" };
            let (maps, none) = (Some(maps).filter(|maps| !maps.is_empty()), Unset);
            let attributes =
                (id, none, label(name), whole_if_cut(name), none, none, maps, none, none, Word("NOTDEFINED"));
            let entity = self.out.add(keyword, attributes);
            self.out.add("IFCRELDEFINESBYTYPE", (id.of_role("uses"), none, none, none, elements, entity));
        }
    }
}

fn whole_if_cut(name: &str) -> Option<&str> {
    Some(name).filter(|name| label(name).len() < name.len())
}

fn label(name: &str) -> &str {
    name.char_indices().nth(LONGEST_LABEL).map_or(name, |(end, _)| &name[..end])
}

fn frame(out: &mut Writer, frame: &Frame3) -> Id {
    let origin = out.add("IFCCARTESIANPOINT", (frame.origin().0,));
    if (frame.axis(), frame.x_direction()) == (Direction::Z, Direction::X) {
        return out.add("IFCAXIS2PLACEMENT3D", (origin, Unset, Unset));
    }
    let [axis, x_direction] =
        [frame.axis(), frame.x_direction()].map(|own| out.add("IFCDIRECTION", (own.0,)));
    out.add("IFCAXIS2PLACEMENT3D", (origin, axis, x_direction))
}

fn length_unit(out: &mut Writer, unit: Unit) -> Id {
    let (kind, metre) = (Word("LENGTHUNIT"), Word("METRE"));
    if let Some(prefix) = unit.si_prefix() {
        return out
            .add("IFCSIUNIT", (Derived, kind, Some(Word(prefix)).filter(|_| !prefix.is_empty()), metre));
    }
    let metre = out.add("IFCSIUNIT", (Derived, kind, Unset, metre));
    let size = out.add("IFCMEASUREWITHUNIT", (Typed("IFCLENGTHMEASURE", unit.metres()), metre));
    let exponents = out.add("IFCDIMENSIONALEXPONENTS", [1, 0, 0, 0, 0, 0, 0]);
    out.add("IFCCONVERSIONBASEDUNIT", (exponents, kind, unit.name(), size))
}
