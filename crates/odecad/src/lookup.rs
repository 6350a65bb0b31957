//! From a key to elements.

use std::fmt::Display;

use brepgraph::{Attribute, Item, Kind, Name, NodeId};
use elementmap::{ElementId, Resolution};
use fileio::{Error, ErrorKind, Result, quote};

use crate::element::{Element, sub_shape_kind};
use crate::key::{Key, ToKey};
use crate::model::Model;

impl Model {
    /// The element with a number such as `Face7`, a UID or an element id. Of several placements, it is the first.
    ///
    /// # Errors
    /// [`ErrorKind::NoSuchElement`] if the key leads nowhere. An element id that was split, or is ambiguous, fails too
    /// and names the candidates: no guess is made.
    pub fn element(&self, key: impl ToKey) -> Result<Element<'_>> {
        let key = match key.to_key()? {
            Key::Id(id) => Key::Uid(self.only_item_of(id)?),
            key => key,
        };
        let first = self.find(key)?.next();
        first.ok_or_else(|| self.no_such_element(format_args!("{key} stands nowhere in the model")))
    }

    /// Every place at which what `key` names stands. An element id that was split gives those of all its pieces.
    pub fn placements(&self, key: impl ToKey) -> Result<Vec<Element<'_>>> {
        Ok(self.find(key.to_key()?)?.collect())
    }

    /// All elements of one kind. Sub-shapes come in the order of their numbers. A product or an occurrence comes once,
    /// at its first placement; [`assembly`](Self::assembly) leads to all.
    pub fn elements(&self, kind: Kind) -> Vec<Element<'_>> {
        let Some(shape_kind) = sub_shape_kind(kind) else {
            let graph = self.graph();
            let first_placement = |node| Element::of_usage(self, graph.usages(node, None).ok()?.next()?);
            return graph.nodes(kind).filter_map(first_placement).collect();
        };
        let shapes = self.numbering().into_iter().flat_map(|numbering| numbering.of_kind(shape_kind).iter());
        shapes.map(|shape| Element::of_shape(self, shape)).filter(|element| element.kind() == kind).collect()
    }

    /// Every place at which something stands that has been given `name`.
    pub fn named(&self, name: &str) -> Vec<Element<'_>> {
        let names = self.document.model.as_graph().into_iter().flat_map(|graph| graph.values(Name::LAYER));
        let items = names.filter(|(_, value)| value.as_text() == Some(name)).map(|(item, _)| item);
        items.flat_map(|item| self.find(Key::Uid(item)).into_iter().flatten()).collect()
    }

    /// The node or the reference of the [`graph`](Self::graph) that holds the values of an element.
    pub fn item(&self, key: impl ToKey) -> Result<Item> {
        let key = key.to_key()?;
        match key {
            Key::Number(_) => {
                let uid = self.element(key)?.uid().map(Item::from);
                uid.ok_or_else(|| {
                    self.no_such_element(format_args!("{key} only holds the model's roots together"))
                })
            }
            Key::Uid(item) => {
                let exists = match item {
                    Item::Node(uid) => self.graph().node(uid).map(drop),
                    Item::Use(uid) => self.graph().ref_id(uid).map(drop),
                };
                exists.map(|()| item).map_err(|error| self.blame(error))
            }
            Key::Id(id) => self.only_item_of(id),
        }
    }

    fn find(&self, key: Key) -> Result<Box<dyn Iterator<Item = Element<'_>> + '_>> {
        let graph = || self.graph();
        let mut reference = None;
        let nodes = match key {
            Key::Number(number) => return Ok(Box::new(std::iter::once(self.numbered(number)?))),
            Key::Uid(Item::Node(uid)) => vec![graph().node(uid).map_err(|error| self.blame(error))?],
            Key::Uid(Item::Use(uid)) => {
                let used = graph()
                    .ref_id(uid)
                    .and_then(|id| graph().reference(id))
                    .map_err(|error| self.blame(error))?;
                reference = Some(used.id);
                vec![used.child]
            }
            Key::Id(id) => self.nodes_of(id)?,
        };
        let usages =
            nodes.into_iter().flat_map(move |node| self.graph().usages(node, None).into_iter().flatten());
        let wanted = usages.filter(move |usage| reference.is_none_or(|id| usage.path.last() == Some(&id)));
        Ok(Box::new(wanted.filter_map(|usage| Element::of_usage(self, usage))))
    }

    fn numbered(&self, number: toptools::Element) -> Result<Element<'_>> {
        let shapes = self.numbering().map(|numbering| numbering.of_kind(number.kind));
        match shapes.and_then(|shapes| shapes.get(number.index)) {
            Some(shape) => Ok(Element::of_shape(self, shape)),
            None => {
                let count = shapes.map_or(0, toptools::ShapeMap::len);
                Err(self.no_such_element(format_args!(
                    "there is no {number}: the model has {count} of that kind"
                )))
            }
        }
    }

    /// The node that `id` leads to, or the pieces that it was split into.
    fn nodes_of(&self, id: ElementId) -> Result<Vec<NodeId>> {
        let map = self.element_map().ok_or_else(|| self.no_such_element("the model has no element ids"))?;
        let cause = match map.resolve(self.graph(), id) {
            Resolution::Found(node) => return Ok(vec![node]),
            Resolution::Split(pieces) => return Ok(pieces),
            Resolution::Ambiguous(nodes) => {
                format!("{id} is ambiguous: it may be {}", self.uids_in_words(&nodes))
            }
            Resolution::Deleted(step) => format!("{id} was deleted by the step {}", quote(step)),
            Resolution::Unknown => format!("the model has no element id {id}"),
        };
        Err(self.no_such_element(cause))
    }

    fn only_item_of(&self, id: ElementId) -> Result<Item> {
        match self.nodes_of(id)?[..] {
            [node] => Ok(self.graph().uid(node)?.into()),
            ref pieces => {
                Err(self.no_such_element(format_args!("{id} was split into {}", self.uids_in_words(pieces))))
            }
        }
    }

    fn uids_in_words(&self, nodes: &[NodeId]) -> String {
        let uids = nodes.iter().filter_map(|&node| self.graph().uid(node).ok());
        Vec::from_iter(uids.map(|uid| uid.to_string())).join(", ")
    }

    fn no_such_element(&self, cause: impl Display) -> Error {
        self.blame(Error::new(ErrorKind::NoSuchElement, cause))
    }
}
