//! Which nodes become STEP products, and how those place each other. A STEP product is called a *part* here.
//!
//! A product of the graph is a part, and so is each root. STEP has no compounds, so the shapes below a part become its
//! items, with their locations in their coordinates. There are two exceptions, which keep instances and what is said
//! of them:
//!
//! - A solid or a shell that one part holds several times is a part of its own, and so is a shared compound of
//!   compounds.
//! - Outside products, a compound is an assembly if a body or a compound below it is placed, shared or named, or has a
//!   material. Each body and compound in it is then a part.
//!
//! STEP places a part only by turning and moving it. So a location is split into such a motion and a *residue*, which
//! mirrors in X and scales about the origin. A node gets one part for each residue, which goes into its coordinates.

use ahash::{AHashMap, AHashSet};
use brepgraph::{Kind, NodeId, Reference, Uid, Units};
use fileio::{Error, ErrorKind, Result};
use gp::{Frame3, Transform, Unit};
use indexmap::IndexSet;
use toploc::Location;
use topods::Orientation;

use super::losses::Losses;
use super::placed::{Model, Placed};
use super::units::FileUnit;
use crate::labels::Label;

/// Scales that agree to this many digits are one. Two copies of a matrix differ by rounding in the 15th.
const SCALE_DIGITS: usize = 11;

/// What a location does beyond turning and moving, and whether the use is reversed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Residue {
    /// Those of an `f64`.
    scale_bits: u64,
    is_mirror: bool,
    is_reversed: bool,
}

impl Residue {
    pub(super) const NONE: Self = Self { scale_bits: 1_f64.to_bits(), is_mirror: false, is_reversed: false };

    fn scale(self) -> f64 {
        f64::from_bits(self.scale_bits)
    }

    fn location(self) -> Result<Location, gp::GeometryError> {
        if self.scale() == 1.0 && !self.is_mirror {
            return Ok(Location::IDENTITY);
        }
        let (scale, along_x) = (self.scale(), if self.is_mirror { -self.scale() } else { self.scale() });
        let rows = [[along_x, 0.0, 0.0, 0.0], [0.0, scale, 0.0, 0.0], [0.0, 0.0, scale, 0.0]];
        Ok(Transform::from_rows(rows)?.into())
    }

    /// What tells a part with this residue from the plain one.
    pub(super) fn suffix(self) -> String {
        let mut suffix = String::new();
        if self.is_mirror {
            suffix += " mirrored";
        }
        if self.scale() != 1.0 {
            suffix += &format!(" scaled by {}", self.scale());
        }
        if self.is_reversed {
            suffix += " reversed";
        }
        suffix
    }
}

/// What a part is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Source {
    pub(super) node: NodeId,
    pub(super) residue: Residue,
    /// Whether the part only places the node, which is a root that has a location or a label of its own.
    pub(super) is_holder: bool,
}

pub(super) struct Part {
    pub(super) source: Source,
    pub(super) label: Label,
    pub(super) unit: FileUnit,
    /// Solids, shells, faces, wires, edges and vertices. They have the labels of the compounds that they were in.
    pub(super) shapes: Vec<Placed>,
    pub(super) components: Vec<Component>,
    /// Whether a component of some assembly gives it another colour.
    pub(super) is_recoloured: bool,
}

pub(super) struct Component {
    pub(super) part: usize,
    pub(super) frame: Frame3,
    pub(super) label: Label,
    /// That of the occurrence.
    pub(super) uid: Option<Uid>,
}

pub(super) struct Plan {
    /// The roots come first.
    pub(super) parts: Vec<Part>,
}

struct Planner<'a> {
    model: &'a Model<'a>,
    losses: &'a mut Losses,
    /// The compounds that are assemblies.
    assemblies: AHashSet<NodeId>,
    sources: IndexSet<Source, ahash::RandomState>,
    /// For each source, that of the first root that leads to it.
    units: Vec<FileUnit>,
}

fn is_body_or_group(kind: Kind) -> bool {
    matches!(kind, Kind::Shell | Kind::Solid | Kind::CompSolid | Kind::Compound)
}

impl Plan {
    pub(super) fn new(model: &Model, unit: Unit, losses: &mut Losses) -> Result<Self> {
        let (assemblies, sources) = (assemblies(model), IndexSet::default());
        let mut planner = Planner { model, losses, assemblies, sources, units: Vec::new() };
        let roots: AHashMap<NodeId, Reference> = model.graph.roots().map(|root| (root.child, root)).collect();
        for root in model.graph.roots() {
            let is_placed = !root.location.is_identity() && root.child.kind() >= Kind::Shell;
            let is_holder = is_placed || model.use_label(root) != Label::default();
            let residue = Residue { is_reversed: root.orientation == Orientation::Reversed, ..Residue::NONE };
            let shown = model.uid(root.child).and_then(|uid| model.graph.get::<Units>(uid));
            planner.add(Source { node: root.child, residue, is_holder }, FileUnit::new(unit, shown.as_ref()));
        }
        let mut parts: Vec<Part> = Vec::new();
        while let Some(&source) = planner.sources.get_index(parts.len()) {
            let root = roots.get(&source.node).filter(|_| parts.len() < roots.len());
            parts.push(planner.part(source, planner.units[parts.len()], root.copied())?);
        }
        hand_styles_down(&mut parts);
        let components = parts.iter().flat_map(|part| &part.components);
        let coloured = components.filter(|component| component.label.surface_color.is_some());
        for index in Vec::from_iter(coloured.map(|component| component.part)) {
            parts[index].is_recoloured = true;
        }
        Ok(Self { parts })
    }

    /// The indices of the parts, each after those that it places.
    pub(super) fn bottom_up(&self) -> Vec<usize> {
        let mut is_reached = vec![false; self.parts.len()];
        let mut order = Vec::with_capacity(self.parts.len());
        for top in 0..self.parts.len() {
            if std::mem::replace(&mut is_reached[top], true) {
                continue;
            }
            let mut path = vec![(top, self.parts[top].components.iter())];
            while let Some((index, components)) = path.last_mut() {
                match components.next() {
                    Some(component) if is_reached[component.part] => {}
                    Some(component) => {
                        is_reached[component.part] = true;
                        path.push((component.part, self.parts[component.part].components.iter()));
                    }
                    None => {
                        order.push(*index);
                        path.pop();
                    }
                }
            }
        }
        order
    }
}

/// Gives the style of each assembly to its components, where other programs look for it. A part that has a colour of
/// its own keeps that.
fn hand_styles_down(parts: &mut [Part]) {
    let has_colour = |label: &Label| label.surface_color.is_some();
    let is_coloured = |part: &Part| {
        has_colour(&part.label) || matches!(&part.shapes[..], [only] if has_colour(&only.label))
    };
    let coloured = Vec::from_iter(parts.iter().map(is_coloured));
    for part in parts.iter_mut().filter(|part| part.label.has_style()) {
        for component in &mut part.components {
            let surface_color = part.label.surface_color.filter(|_| !coloured[component.part]);
            let inherited = Label { surface_color, ..part.label.clone() };
            component.label = std::mem::take(&mut component.label).under(&inherited);
        }
    }
}

/// The compounds that have, at any depth, a body or a compound which must be a part.
fn assemblies(model: &Model) -> AHashSet<NodeId> {
    let graph = model.graph;
    let parents = |node: NodeId| graph.parents(node).into_iter().flatten();
    let mut pending = Vec::new();
    for (node, _) in graph.uid_table().filter(|(node, _)| is_body_or_group(node.kind())) {
        let label = model.label(node);
        let stands_out = label.name.is_some() || label.material.is_some() || parents(node).nth(1).is_some();
        let uses = parents(node).filter(|used| {
            stands_out || !used.location.is_identity() || model.use_label(*used).name.is_some()
        });
        pending.extend(uses.filter_map(|used| used.parent));
    }
    let mut assemblies = AHashSet::new();
    while let Some(node) = pending.pop() {
        if node.kind() == Kind::Compound && assemblies.insert(node) {
            pending.extend(parents(node).filter_map(|used| used.parent));
        }
    }
    assemblies
}

impl Planner<'_> {
    fn add(&mut self, source: Source, unit: FileUnit) -> usize {
        let (index, is_new) = self.sources.insert_full(source);
        if is_new {
            self.units.push(unit);
        }
        index
    }

    /// `root` is the use of the node, if the part is a root.
    fn part(&mut self, source: Source, unit: FileUnit, root: Option<Reference>) -> Result<Part> {
        let (model, node) = (self.model, source.node);
        let mut part = Part {
            source,
            label: model.label(node),
            unit,
            shapes: Vec::new(),
            components: Vec::new(),
            is_recoloured: false,
        };
        if let Some(root) = root.filter(|_| source.is_holder) {
            part.label = Label { name: part.label.name, ..Label::default() };
            let placed = model.place(root, None);
            part.components.push(self.component(placed.use_label.clone(), &placed, None, unit)?);
            return Ok(part);
        }
        let location = match root {
            Some(root) => root.location.clone(),
            None => source.residue.location().map_err(|error| Error::new(ErrorKind::InvalidShape, error))?,
        };
        let orientation =
            if source.residue.is_reversed { Orientation::Reversed } else { Orientation::Forward };
        let shape = model.graph.shape(node).expect("the node is in the graph").used_at(location, orientation);
        if node.kind() < Kind::CompSolid {
            let label = Label { material: None, ..part.label.clone() };
            part.shapes.push(Placed { node, shape, label, use_label: Label::default(), group_name: None });
            return Ok(part);
        }
        let is_assembly = self.assemblies.contains(&node);
        let mut others = Vec::new();
        for reference in model.references(node) {
            let child = model.place(reference, Some(&shape));
            if child.node.kind() == Kind::Product || is_assembly && is_body_or_group(child.node.kind()) {
                let uid = reference.node.and_then(|occurrence| model.uid(occurrence));
                part.components.push(self.component(child.use_label.clone(), &child, uid, unit)?);
            } else {
                others.push(child);
            }
        }
        self.add_shapes(&mut part, others)?;
        Ok(part)
    }

    /// Gives `part` what is in `shapes`, at any depth of compounds.
    fn add_shapes(&mut self, part: &mut Part, mut pending: Vec<Placed>) -> Result<()> {
        let mut shapes = Vec::new();
        let mut use_counts: AHashMap<NodeId, usize> = AHashMap::new();
        pending.reverse();
        while let Some(placed) = pending.pop() {
            if placed.node.kind() < Kind::CompSolid {
                if placed.node.kind() >= Kind::Shell {
                    *use_counts.entry(placed.node).or_default() += 1;
                }
                shapes.push(placed);
                continue;
            }
            if self.is_shared_tree(placed.node) {
                self.add_component(part, &placed)?;
                continue;
            }
            for child in self.model.children(&placed).into_iter().rev() {
                let mut child = child.inheriting(&placed.label);
                child.group_name = placed.label.name.clone().or_else(|| placed.group_name.clone());
                // The name of a compound of curves goes to their set, and not to each of them.
                if child.node.kind() >= Kind::Face && child.label.name.is_none() {
                    child.label.name = placed.label.name.clone();
                }
                child.label.material = child.label.material.or_else(|| placed.label.material.clone());
                pending.push(child);
            }
        }
        for placed in shapes {
            // A shear would tear the faces of a body apart, and a component leaves it out as a whole.
            let is_sheared = || placed.shape.location().transform().is_sheared();
            if use_counts.get(&placed.node).is_some_and(|&count| count > 1 || is_sheared()) {
                self.add_component(part, &placed)?;
            } else {
                part.shapes.push(placed);
            }
        }
        Ok(())
    }

    /// Whether `group` is used twice and holds other groups. To flatten such ones could double the work at each level.
    fn is_shared_tree(&self, group: NodeId) -> bool {
        self.model.graph.parents(group).is_ok_and(|uses| uses.len() > 1)
            && self.model.references(group).any(|used| used.child.kind() >= Kind::CompSolid)
    }

    /// Makes a component of what was found among the shapes of `part`. It has the labels that it inherited on the way.
    fn add_component(&mut self, part: &mut Part, placed: &Placed) -> Result<()> {
        let mut label = Label { material: None, ..placed.label.clone() };
        if label.surface_color == self.model.label(placed.node).surface_color {
            label.surface_color = None;
        }
        part.components.push(self.component(label, placed, None, part.unit)?);
        Ok(())
    }

    fn component(
        &mut self,
        label: Label,
        placed: &Placed,
        uid: Option<Uid>,
        unit: FileUnit,
    ) -> Result<Component> {
        let transform = placed.shape.location().transform();
        self.losses.note_shear(&transform, || self.model.uid(placed.node));
        let scale: f64 = format!("{:.SCALE_DIGITS$e}", transform.stretch()).parse().unwrap_or(1.0);
        // A matrix that was printed with few digits has a scale that is only its error.
        let scale = if (scale - 1.0).abs() <= transform.distortion() { 1.0 } else { scale };
        let residue = Residue {
            scale_bits: scale.to_bits(),
            is_mirror: transform.is_mirror(),
            is_reversed: placed.shape.orientation() == Orientation::Reversed,
        };
        let frame =
            Frame3::of_motion(&transform).map_err(|error| Error::new(ErrorKind::InvalidShape, error))?;
        let part = self.add(Source { node: placed.node, residue, is_holder: false }, unit);
        Ok(Component { part, frame, label, uid })
    }
}
