//! Every place at which a product stands, with the path that users know it by, such as `Gearbox/Bolt[2]`.
//!
//! A path has a step for each occurrence on the way down. A step is the occurrence's name, or else its product's, or
//! else that product's UID. Siblings that would have the same step are numbered from 1. The one assembly that holds all
//! the rest has no step, as its name is mostly just that of the file.

use std::fmt;

use ahash::AHashMap;
use toploc::Location;
use topods::{Orientation, Shape};

use crate::{Attribute, Graph, Kind, Name, NodeId, Reference, Uid, Usage};

/// One use of a product, as a step of a path.
#[derive(Clone, Copy, Debug)]
pub struct PathStep<'a> {
    /// The use.
    pub reference: Reference<'a>,
    /// The name of the occurrence, or else that of the product.
    pub name: Option<&'a str>,
    /// The name of the product.
    pub product_name: Option<&'a str>,
    product: Uid,
    /// Its number among the siblings that have its name, if there are several.
    pub rank: Option<usize>,
}

impl fmt::Display for PathStep<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name {
            Some(name) => f.write_str(name)?,
            None => self.product.fmt(f)?,
        }
        self.rank.map_or(Ok(()), |rank| write!(f, "[{rank}]"))
    }
}

/// One place at which a product stands.
#[derive(Clone, Debug)]
pub struct PlacedPart<'a> {
    /// How its parent uses it.
    pub step: PathStep<'a>,
    /// The index of the assembly that holds it.
    pub parent: Option<usize>,
    /// Where it stands in the model.
    pub location: Location,
    /// Which way it faces there.
    pub orientation: Orientation,
    /// Whether it holds other products.
    pub is_assembly: bool,
}

/// The placed products of a graph, each before what it holds.
#[derive(Debug)]
pub struct PartTree<'a> {
    pub(crate) graph: &'a Graph,
    /// The products.
    pub parts: Vec<PlacedPart<'a>>,
    /// Whether the first part holds all the others, and so has no step in their paths.
    has_top: bool,
}

/// Whether an exporter made `name` up for a product. Such a name tells nothing, and changes with each export.
fn is_made_up_for_product(name: &str) -> bool {
    name.starts_with("Open CASCADE STEP translator")
}

/// The same for an occurrence: a serial number, or the label of an OCAF document.
fn is_made_up_for_occurrence(name: &str) -> bool {
    let number = name.strip_prefix("NAUO").unwrap_or(name);
    number.bytes().all(|byte| byte.is_ascii_digit())
        || name.starts_with("=>")
        || name.eq_ignore_ascii_case("Next assembly relationship")
        || is_made_up_for_product(name)
}

impl Graph {
    pub(crate) fn name_of(&self, node: NodeId) -> Option<&str> {
        self.value(Name::LAYER, self.uid(node).ok()?)?.as_text()
    }

    /// The steps to the products in `parent`, or for `None` to those among the roots.
    fn steps_from(&self, parent: Option<NodeId>) -> Vec<PathStep<'_>> {
        let step = |reference| {
            let Reference { child, node, .. } = reference;
            let product = self.uid(child).ok().filter(|_| child.kind() == Kind::Product)?;
            let product_name = self.name_of(child).filter(|name| !is_made_up_for_product(name));
            let own_name =
                node.and_then(|node| self.name_of(node)).filter(|name| !is_made_up_for_occurrence(name));
            Some(PathStep { reference, name: own_name.or(product_name), product_name, product, rank: None })
        };
        let mut steps: Vec<PathStep> = match parent {
            Some(parent) => self.children(parent).into_iter().flatten().filter_map(step).collect(),
            None => self.roots().filter_map(step).collect(),
        };
        if steps.len() > 1 {
            let mut namesakes: AHashMap<Result<&str, Uid>, Vec<usize>> = AHashMap::new();
            for (index, step) in steps.iter().enumerate() {
                namesakes.entry(step.name.ok_or(step.product)).or_default().push(index);
            }
            for indices in namesakes.into_values().filter(|indices| indices.len() > 1) {
                for (rank, index) in (1..).zip(indices) {
                    steps[index].rank = Some(rank);
                }
            }
        }
        steps
    }

    /// The path of the innermost product on the way of `usage`, and the way to that. A bare shape has none.
    #[doc(hidden)]
    pub fn part_on(&self, usage: &Usage) -> Option<(String, Usage)> {
        let mut steps: Vec<PathStep> = Vec::new();
        for &id in &usage.path {
            let siblings = self.steps_from(steps.last().map(|step| step.reference.child));
            let Some(step) = siblings.into_iter().find(|step| step.reference.id == id) else { break };
            steps.push(step);
        }
        let way = way_of(&steps)?;
        let skipped = usize::from(steps.len() > 1 && self.roots().len() == 1);
        Some((joined(&steps[skipped..]), way))
    }
}

fn joined(steps: &[PathStep]) -> String {
    Vec::from_iter(steps.iter().map(PathStep::to_string)).join("/")
}

/// The way to the product at the end of `steps`.
fn way_of(steps: &[PathStep]) -> Option<Usage> {
    let node = steps.last()?.reference.child;
    let mut way =
        Usage { node, path: Vec::new(), location: Location::IDENTITY, orientation: Orientation::Forward };
    for PathStep { reference, .. } in steps {
        way.path.push(reference.id);
        way.location = &way.location * reference.location;
        way.orientation = way.orientation.compose(reference.orientation);
    }
    Some(way)
}

impl<'a> PartTree<'a> {
    /// The tree of `graph`. That of a bare shape is empty.
    pub fn new(graph: &'a Graph) -> Self {
        let mut parts: Vec<PlacedPart> = Vec::new();
        let mut pending: Vec<(Option<usize>, PathStep)> =
            graph.steps_from(None).into_iter().rev().map(|step| (None, step)).collect();
        while let Some((parent, step)) = pending.pop() {
            let Reference { location, orientation, child, .. } = step.reference;
            let (location, orientation) = match parent.map(|parent| &parts[parent]) {
                Some(outer) => (&outer.location * location, outer.orientation.compose(orientation)),
                None => (location.clone(), orientation),
            };
            let inner = graph.steps_from(Some(child));
            pending.extend(inner.iter().rev().map(|&step| (Some(parts.len()), step)));
            parts.push(PlacedPart { step, parent, location, orientation, is_assembly: !inner.is_empty() });
        }
        Self { graph, has_top: graph.roots().len() == 1 && parts.len() > 1, parts }
    }

    /// Whether the part at `index` is the one assembly that holds all the rest.
    pub fn is_top(&self, index: usize) -> bool {
        self.has_top && index == 0
    }

    /// The assembly that holds the part at `index`, unless that is the [top](Self::is_top).
    pub fn named_parent(&self, index: usize) -> Option<usize> {
        self.parts[index].parent.filter(|&parent| !self.is_top(parent))
    }

    fn steps_to(&self, index: usize, parent: impl Fn(usize) -> Option<usize>) -> Vec<PathStep<'a>> {
        let upwards = std::iter::successors(Some(index), |&index| parent(index));
        let mut steps = Vec::from_iter(upwards.map(|index| self.parts[index].step));
        steps.reverse();
        steps
    }

    /// The path of the part at `index`.
    pub fn path(&self, index: usize) -> String {
        joined(&self.steps_to(index, |index| self.named_parent(index)))
    }

    /// The way to the product at `index`.
    pub fn usage(&self, index: usize) -> Usage {
        way_of(&self.steps_to(index, |index| self.parts[index].parent)).expect("it has its own step")
    }

    /// The shape of the part at `index`, where it stands.
    pub fn shape(&self, index: usize) -> Shape {
        let part = &self.parts[index];
        self.graph.built(part.step.reference.child.row()).used_at(part.location.clone(), part.orientation)
    }

    /// The shapes of the part at `index` that are no products, in its coordinates.
    pub fn own_shapes(&self, index: usize) -> Vec<Shape> {
        let uses = self.graph.child_refs(self.parts[index].step.reference.child.row());
        let own = uses.filter(|&row| self.graph.refs[row].kind != Kind::Product);
        own.map(|row| self.graph.used(row)).collect()
    }
}
