//! One placement of a face, an edge, a solid or a part.

use std::fmt;

use brepalgo::{EdgeCurve, FaceSurface};
use brepgraph::{Attribute, Color, Hidden, Item, Kind, Name, NodeId, Uid, Usage, Value};
use elementmap::ElementId;
use gp::{Point3, Transform};
use topods::{Shape, ShapeKind};
use toptools::{ShapeMap, sub_shapes};

use crate::key::Key;
use crate::model::Model;

/// A sub-shape, a part or an occurrence of a part, where it stands in a [`Model`].
///
/// A bolt that is placed twice gives two elements for each of its faces. They have different numbers and the same
/// UID, and share their name and their other values.
#[derive(Clone)]
pub struct Element<'a> {
    pub(crate) model: &'a Model,
    pub(crate) shape: Shape,
    /// The way to it through the graph. One that was found by its number has none, and so needs no graph.
    pub(crate) usage: Option<Usage>,
}

impl<'a> Element<'a> {
    pub(crate) fn of_shape(model: &'a Model, shape: &Shape) -> Self {
        Self { model, shape: shape.clone(), usage: None }
    }

    pub(crate) fn of_usage(model: &'a Model, usage: Usage) -> Option<Self> {
        Some(Self { model, shape: model.graph().placed(&usage).ok()?, usage: Some(usage) })
    }

    /// What it is.
    pub fn kind(&self) -> Kind {
        match (&self.usage, self.shape.kind()) {
            (Some(usage), _) => usage.node.kind(),
            // In a shape, a product is a compound.
            (None, ShapeKind::Compound) => self.node().map_or(Kind::Compound, NodeId::kind),
            (None, kind) => kind.into(),
        }
    }

    /// Its number as in FreeCAD, such as `Face7`. Products and occurrences have none, and nor has a compound inside
    /// another.
    pub fn number(&self) -> Option<toptools::Element> {
        if matches!(self.kind(), Kind::Product | Kind::Occurrence) {
            return None;
        }
        self.model.numbering()?.name(&self.shape)
    }

    /// Its path in an assembly, such as `Gearbox/Bracket` for a part or `Gearbox/Bracket/Face7` for the seventh face of
    /// that. It stays the same while other parts come, go and change. An element that is in no part has none.
    pub fn path(&self) -> Option<String> {
        let graph = self.model.document.model.as_graph()?;
        let (part, way) = graph.part_on(&self.find_usage()?)?;
        if matches!(self.kind(), Kind::Product | Kind::Occurrence) {
            return Some(part);
        }
        let number = toptools::Elements::new(&graph.placed(&way).ok()?).name(&self.shape)?;
        Some(format!("{part}/{number}"))
    }

    /// Whether it is [`Hidden`], or something that holds it is.
    pub fn is_hidden(&self) -> bool {
        let graph = self.model.document.model.as_graph();
        graph.is_some_and(|graph| {
            self.find_usage().is_some_and(|usage| graph.inherited::<Hidden>(&usage).is_some())
        })
    }

    /// Its node in the model's [`graph`](Model::graph). Only the compound that holds several roots together has none.
    pub fn node(&self) -> Option<NodeId> {
        match &self.usage {
            Some(usage) => Some(usage.node),
            None => self.model.graph().node_of(&self.shape),
        }
    }

    /// Its lasting identity, which all its placements share. It is `None` where [`node`](Self::node) is.
    pub fn uid(&self) -> Option<Uid> {
        self.model.graph().uid(self.node()?).ok()
    }

    /// Its element ids, the oldest first. There are none unless the model has an element map.
    pub fn ids(&self) -> Vec<ElementId> {
        let Some(map) = self.model.element_map() else { return Vec::new() };
        self.uid().into_iter().flat_map(|uid| map.ids(uid)).collect()
    }

    /// A key that leads to it: its number, or else its UID. Unlike an element, a key can be kept while names and other
    /// values are set. Across an edit of the shape, numbers change, so keep the [`uid`](Self::uid) instead.
    pub fn key(&self) -> Key {
        let key = self.number().map(Key::Number).or_else(|| Some(Key::Uid(self.uid()?.into())));
        key.expect("the one element that has no UID is Compound1")
    }

    /// Its name. An occurrence that has none goes by that of its part.
    pub fn name(&self) -> Option<String> {
        self.get().or_else(|| self.part()?.get()).map(|Name(name)| name)
    }

    /// The colour that it is shown in: its own, or else that of the nearest solid, part or occurrence around it.
    pub fn color(&self) -> Option<Color> {
        self.model.graph().inherited(&self.find_usage()?)
    }

    /// Its own value of a typed layer, such as [`brepgraph::Material`].
    pub fn get<A: Attribute>(&self) -> Option<A> {
        self.value(A::LAYER).and_then(A::from_value)
    }

    /// Its own value in the layer called `layer`. If it was found by the UID of a use, the value of that use comes
    /// first.
    pub fn value(&self, layer: &str) -> Option<&'a Value> {
        let graph = self.model.graph();
        let last_use = self.usage.as_ref().and_then(|usage| graph.ref_uid(*usage.path.last()?).ok());
        let of_use = last_use.and_then(|uid| graph.value(layer, Item::from(uid)));
        of_use.or_else(|| graph.value(layer, Item::from(self.uid()?)))
    }

    /// Its shape, with the location and the orientation that it has in the model.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// What takes its own coordinates to those of the model.
    pub fn placement(&self) -> Transform {
        self.shape.location().transform()
    }

    /// The surface of a face, where the face stands.
    pub fn surface(&self) -> Option<FaceSurface<'_>> {
        FaceSurface::new(&self.shape)
    }

    /// The curve of an edge, where the edge stands.
    pub fn curve(&self) -> Option<EdgeCurve<'_>> {
        EdgeCurve::new(&self.shape)
    }

    /// Where a vertex is.
    pub fn point(&self) -> Option<Point3> {
        brepalgo::vertex_point(&self.shape)
    }

    /// The elements of one kind in it, such as the edges of a face, the faces of a part, or the occurrences at every
    /// depth of an assembly.
    pub fn elements(&self, kind: Kind) -> Vec<Self> {
        let Some(shape_kind) = sub_shape_kind(kind) else { return self.parts_below(kind) };
        let mut found = self.all(sub_shapes(&self.shape, shape_kind).iter());
        found.retain(|element| element.kind() == kind);
        found
    }

    /// The elements of one kind that hold it, such as the faces of an edge or the solid of a face. Products and
    /// occurrences come from the inside out, so the first product of a face is its part.
    pub fn ancestors(&self, kind: Kind) -> Vec<Self> {
        match sub_shape_kind(kind) {
            None => self.parts_above(kind),
            Some(shape_kind) if shape_kind < self.shape.kind() => {
                self.all(self.model.holders_of(&self.shape, shape_kind))
            }
            Some(_) => Vec::new(),
        }
    }

    /// The others of its kind that share a border with it, where it stands.
    ///
    /// Solids share a face; shells, faces and wires an edge; edges a vertex. Vertices are joined by an edge.
    pub fn neighbours(&self) -> Vec<Self> {
        let kind = self.shape.kind();
        let across = |border_kind| -> ShapeMap {
            let borders = sub_shapes(&self.shape, border_kind);
            borders.iter().flat_map(|border| self.model.holders_of(border, kind)).cloned().collect()
        };
        let found = match kind {
            ShapeKind::Vertex => {
                self.model.holders_of(&self.shape, ShapeKind::Edge).iter().flat_map(Shape::children).collect()
            }
            ShapeKind::Edge => across(ShapeKind::Vertex),
            ShapeKind::Wire | ShapeKind::Face | ShapeKind::Shell => across(ShapeKind::Edge),
            ShapeKind::Solid | ShapeKind::CompSolid => across(ShapeKind::Face),
            ShapeKind::Compound => ShapeMap::new(),
        };
        self.all(found.iter().filter(|other| !other.is_same(&self.shape)))
    }

    /// For an occurrence, the product that it places.
    pub fn part(&self) -> Option<Self> {
        let usage = self.usage.as_ref().filter(|usage| usage.node.kind() == Kind::Occurrence)?;
        let mut of_product = usage.clone();
        of_product.node = self.model.graph().reference_of(usage.node).ok()?.child;
        Self::of_usage(self.model, of_product)
    }

    /// The first way to it from the top of the graph.
    pub(crate) fn find_usage(&self) -> Option<Usage> {
        self.usage.clone().or_else(|| self.model.graph().usage_at(self.node()?, self.shape.location()))
    }

    fn all<'s>(&self, shapes: impl IntoIterator<Item = &'s Shape>) -> Vec<Self> {
        shapes.into_iter().map(|shape| Self::of_shape(self.model, shape)).collect()
    }
}

/// The kind of shape, for the kinds that are numbered.
pub(crate) fn sub_shape_kind(kind: Kind) -> Option<ShapeKind> {
    kind.shape_kind().filter(|_| kind != Kind::Product)
}

/// Two are equal if they are the same thing at the same place.
impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && self.shape.is_same(&other.shape) && self.key() == other.key()
    }
}

/// It prints as its [`key`](Element::key).
impl fmt::Display for Element<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key().fmt(f)
    }
}

impl fmt::Debug for Element<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
