//! The shapes of a part, as the items of its representations.
//!
//! A closed solid is a B-rep. A shell is a surface model, and so is a loose face, in a shell of its own. Loose wires,
//! edges and vertices are in one set for each name of a compound. Meshes are tessellated solids and shells. What a
//! shape holds beside its border is written as if it were loose.

use std::collections::{BTreeMap, VecDeque};

use fileio::Result;
use indexmap::IndexMap;
use part21::write::{Derived, Id, Unset};
use topods::{Orientation, Shape, ShapeKind};

use super::Exporter;
use super::losses::Loss;
use super::placed::{Placed, is_aside};
use super::style::Look;
use super::tessellated::mesh_of;
use crate::labels::Label;

/// The relative accuracy of a volume of which only the sign and the rank matter.
const ROUGH: f64 = 1e-3;

/// A representation holds items of one of these classes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Solids,
    Surfaces,
    Meshes,
    Curves,
}

impl Class {
    pub(super) fn keyword(self) -> &'static str {
        match self {
            Self::Solids => "ADVANCED_BREP_SHAPE_REPRESENTATION",
            Self::Surfaces => "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
            Self::Meshes => "TESSELLATED_SHAPE_REPRESENTATION",
            Self::Curves => "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION",
        }
    }
}

#[derive(Default)]
struct Items {
    by_class: BTreeMap<Class, Vec<Id>>,
    /// The curves and points of each set, by its name.
    sets: IndexMap<String, Vec<Id>>,
    /// What was found inside the shape that is being written, and is no part of its border.
    aside: Vec<Placed>,
}

impl Exporter<'_> {
    /// Writes `shapes`, which take from `inherited` what they do not say themselves.
    pub(super) fn items(&mut self, shapes: &[Placed], inherited: &Label) -> Result<BTreeMap<Class, Vec<Id>>> {
        let mut items = Items::default();
        let mut pending: VecDeque<Placed> =
            shapes.iter().map(|shape| shape.clone().inheriting(inherited)).collect();
        while let Some(placed) = pending.pop_front() {
            if placed.label.material.is_some() {
                self.losses.note(Loss::Material, self.model.uid(placed.node));
            }
            // What is loose has no sides, and its own children bound it as usual.
            let orientation =
                if is_aside(&placed.shape) { Orientation::Forward } else { placed.shape.orientation() };
            let placed = Placed { shape: placed.shape.oriented(orientation), ..placed };
            if placed.shape.kind() <= ShapeKind::Shell
                && placed.shape.explore(ShapeKind::Face).next().is_none()
            {
                self.losses.note(Loss::Empty, self.model.uid(placed.node));
            }
            match placed.shape.kind() {
                ShapeKind::Solid => self.solid(&placed, &mut items)?,
                ShapeKind::Shell => self.shell(&placed, &mut items)?,
                ShapeKind::Face => {
                    self.sheet(&Label::default(), std::slice::from_ref(&placed), None, &mut items)?
                }
                _ => {
                    let members = self.set_members(&placed);
                    if !members.is_empty() {
                        items
                            .sets
                            .entry(placed.group_name.clone().unwrap_or_default())
                            .or_default()
                            .extend(members);
                    }
                }
            }
            for inner in items.aside.drain(..) {
                self.losses.note(Loss::Aside, self.model.uid(inner.node));
                pending.push_back(inner.inheriting(&placed.label));
            }
            self.out.check()?;
        }
        for (name, members) in items.sets {
            let set = self.out.add("GEOMETRIC_CURVE_SET", (name, members));
            items.by_class.entry(Class::Curves).or_default().push(set);
        }
        Ok(items.by_class)
    }

    /// The children of `parent` that are of `kind` and bound it. The others go `aside`.
    fn border(&self, parent: &Placed, kind: ShapeKind, aside: &mut Vec<Placed>) -> Vec<Placed> {
        let mut children = self.model.children(parent);
        aside.extend(children.extract_if(.., |child| child.shape.kind() != kind || is_aside(&child.shape)));
        children
    }

    fn add_item(&mut self, items: &mut Items, class: Class, item: Id, label: &Label) {
        self.style_item(item, label, Look::Surface);
        items.by_class.entry(class).or_default().push(item);
    }

    fn solid(&mut self, solid: &Placed, items: &mut Items) -> Result<()> {
        let mut shells = self.border(solid, ShapeKind::Shell, &mut items.aside);
        shells.retain(|shell| !shell.shape.stored_children().is_empty());
        let is_exact_and_closed = |shell: &Placed| {
            is_closed(&shell.shape) && !shell.shape.children().any(|face| mesh_of(&face).is_some())
        };
        // An open shell beside a closed one is a wall inside the solid.
        if shells.len() > 1 && shells.iter().any(is_exact_and_closed) {
            items.aside.extend(shells.extract_if(.., |shell| !is_exact_and_closed(shell)));
        }
        let faces = || shells.iter().flat_map(|shell| shell.shape.stored_children());
        let mesh_count = faces().filter(|face| mesh_of(face).is_some()).count();
        if mesh_count > 0 && mesh_count == faces().count() {
            let mut meshes = Vec::new();
            for shell in &shells {
                let faces = self.model.children(shell).into_iter().map(|face| face.inheriting(&shell.label));
                meshes.extend(self.meshes(&Vec::from_iter(faces))?);
            }
            let name = self.name_of(&solid.label, &solid.shape);
            let item = self.out.add("TESSELLATED_SOLID", (name, meshes, Unset));
            self.add_item(items, Class::Meshes, item, &solid.label);
        } else if mesh_count == 0 && shells.iter().all(|shell| is_closed(&shell.shape)) {
            for region in regions(shells) {
                self.region(solid, region, items)?;
            }
        } else {
            let loss = if mesh_count > 0 { Loss::MixedSolid } else { Loss::OpenSolid };
            self.losses.note(loss, self.model.uid(solid.node));
            for shell in shells {
                let mut shell = shell.inheriting(&solid.label);
                shell.label.name = shell.label.name.or_else(|| solid.label.name.clone());
                self.shell(&shell, items)?;
            }
        }
        Ok(())
    }

    /// One B-rep. Its first shell is the outer one, and the others are voids.
    fn region(&mut self, solid: &Placed, mut shells: Vec<Placed>, items: &mut Items) -> Result<()> {
        // A void is written as the shell round its space, and then used reversed.
        for void in &mut shells[1..] {
            void.shape = void.shape.reversed();
        }
        let mut entities = Vec::new();
        for shell in &shells {
            let faces = self.border(shell, ShapeKind::Face, &mut items.aside);
            let faces = Vec::from_iter(self.faces(&faces, &mut items.aside)?.into_iter().flatten());
            match (faces.is_empty(), entities.is_empty()) {
                // With no outer shell, the voids are in nothing.
                (true, true) => return Ok(()),
                (true, false) => continue,
                (false, _) => {}
            }
            let name = self.name_of(&shell.label, &shell.shape);
            let entity = self.out.add("CLOSED_SHELL", (name, faces));
            self.style_detail(entity, &shell.label, Look::Surface, &shell.shape);
            entities.push(entity);
        }
        let name = self.name_of(&solid.label, &solid.shape);
        let item = match entities[..] {
            [] => return Ok(()),
            [outer] => self.out.add("MANIFOLD_SOLID_BREP", (name, outer)),
            [outer, ref voids @ ..] => {
                let reversed = |&void: &Id| self.out.add("ORIENTED_CLOSED_SHELL", ("", Derived, void, false));
                let voids = Vec::from_iter(voids.iter().map(reversed));
                self.out.add("BREP_WITH_VOIDS", (name, outer, voids))
            }
        };
        self.add_item(items, Class::Solids, item, &solid.label);
        Ok(())
    }

    fn shell(&mut self, shell: &Placed, items: &mut Items) -> Result<()> {
        let faces = self.model.children(shell).into_iter();
        let (faces, others): (Vec<Placed>, Vec<Placed>) = faces.partition(|face| !is_aside(&face.shape));
        items.aside.extend(others);
        self.sheet(&shell.label, &faces, Some(&shell.shape), items)
    }

    /// The faces of a `shell` that is in no solid, or one loose face.
    fn sheet(
        &mut self,
        label: &Label,
        faces: &[Placed],
        shell: Option<&Shape>,
        items: &mut Items,
    ) -> Result<()> {
        let name = shell.map_or("", |shell| self.name_of(label, shell));
        let exact = Vec::from_iter(faces.iter().filter(|face| mesh_of(&face.shape).is_none()).cloned());
        let written = Vec::from_iter(self.faces(&exact, &mut items.aside)?.into_iter().flatten());
        if !written.is_empty() {
            let is_whole = written.len() == faces.len() && shell.is_some_and(is_closed);
            let entity = self.out.add(if is_whole { "CLOSED_SHELL" } else { "OPEN_SHELL" }, ("", written));
            let item = self.out.add("SHELL_BASED_SURFACE_MODEL", (name, [entity]));
            self.add_item(items, Class::Surfaces, item, label);
        }
        let meshes = self.meshes(faces)?;
        if !meshes.is_empty() {
            if !exact.is_empty() {
                self.losses.note(Loss::MixedSolid, shell.and_then(|shell| self.model.uid_of(shell)));
            }
            let item = self.out.add("TESSELLATED_SHELL", (name, meshes, Unset));
            self.add_item(items, Class::Meshes, item, label);
        }
        Ok(())
    }
}

/// A shell of one face that has no edges, such as a whole sphere, is closed too.
fn is_closed(shell: &Shape) -> bool {
    brepalgo::is_closed(shell) || shell.explore(ShapeKind::Edge).all(|edge| brepalgo::is_degenerate(&edge))
}

/// The shells of a solid, grouped so that each group has an outer shell and then the voids in that.
fn regions(shells: Vec<Placed>) -> Vec<Vec<Placed>> {
    if shells.len() < 2 {
        return shells.into_iter().map(|shell| vec![shell]).collect();
    }
    let volume = |shell: &Shape| brepalgo::measure(shell, ROUGH).map_or(0.0, |measures| measures.volume.mass);
    let mut measured = Vec::from_iter(shells.into_iter().map(|shell| (volume(&shell.shape), shell)));
    measured.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let outward = |(volume, shell): &(f64, Placed)| {
        if *volume < 0.0 { shell.shape.reversed() } else { shell.shape.clone() }
    };
    let enclosing = brepalgo::enclosing_shells(&Vec::from_iter(measured.iter().map(outward)));

    let mut regions: Vec<Vec<Placed>> = Vec::new();
    // For each shell, the region that it is the outer shell of; `None` for a void.
    let mut outer_of: Vec<Option<usize>> = Vec::new();
    for ((_, shell), around) in measured.into_iter().zip(enclosing) {
        let owner = around.and_then(|around| outer_of[around]);
        outer_of.push(owner.is_none().then_some(regions.len()));
        match owner {
            Some(region) => regions[region].push(shell),
            None => regions.push(vec![shell]),
        }
    }
    regions
}
