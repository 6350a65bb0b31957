//! From a key to elements.

use std::collections::BTreeSet;
use std::fmt::Display;

use brepgraph::{AtPath, Attribute, Item, Kind, Name, NodeId};
use elementmap::{ElementId, Resolution};
use fileio::{Error, ErrorKind, Result, quote, some_of};

use crate::element::{Element, sub_shape_kind};
use crate::key::{Key, ToKey};
use crate::model::Model;

/// How many names an error offers in place of an unknown one.
const MAX_OFFERED_NAMES: usize = 5;

impl Model {
    /// The element with a number such as `Face7`, a UID, an element id, or a path. Of several placements, it is the
    /// first.
    ///
    /// A path such as `Gearbox/Bracket` names a part, and `Gearbox/Bracket/Face7` the seventh face of that part. Its
    /// start may be left out as long as it fits only one product. `Bolt[2]` is the second of several parts called
    /// `Bolt` in one assembly. [`Element::path`] gives an element's path.
    ///
    /// ```
    /// let stand = odecad::open(testkit::fixture("freecad/stand-1.1.FCStd"))?;
    /// let face = stand.element("Bracket/Face7")?;
    /// assert_eq!(face.path().as_deref(), Some("Stand/Bracket/Face7"));
    /// # Ok::<(), odecad::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::NoSuchElement`] if the key leads nowhere. An element id that was split, or is ambiguous, fails too
    /// and names the candidates: no guess is made.
    pub fn element(&self, key: impl ToKey) -> Result<Element<'_>> {
        if let Some(mut found) = self.at_path(&key)? {
            return Ok(found.swap_remove(0));
        }
        let key = match key.to_key()? {
            Key::Id(id) => Key::Uid(self.only_item_of(id)?),
            key => key,
        };
        let first = self.find(key)?.next();
        first.ok_or_else(|| self.no_such_element(format_args!("{key} stands nowhere in the model")))
    }

    /// Every place at which what `key` names stands. An element id that was split gives those of all its pieces.
    pub fn placements(&self, key: impl ToKey) -> Result<Vec<Element<'_>>> {
        match self.at_path(&key)? {
            Some(found) => Ok(found),
            None => Ok(self.find(key.to_key()?)?.collect()),
        }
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
        let keys = self.keys_named(name);
        keys.into_iter().flat_map(|key| self.find(key).into_iter().flatten()).collect()
    }

    /// The keys for what a user typed: a key such as `Face7`, or else the name of any number of parts or elements, or
    /// else a path.
    ///
    /// ```
    /// let block = odecad::brepprim::cuboid(&odecad::gp::Frame3::WORLD, [4.0, 3.0, 2.0])?;
    /// let mut model = odecad::Model::from(block);
    /// model.set_name("Face6", "lid")?;
    /// assert_eq!(model.element(model.keys_for("lid")?[0])?.to_string(), "Face6");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::NoSuchElement`] for a key that leads nowhere, and [`ErrorKind::InvalidArgument`] for text that is
    /// neither a key nor a name in the model. That error offers some of the names that there are.
    pub fn keys_for(&self, text: &str) -> Result<Vec<Key>> {
        let error = match text.parse::<Key>() {
            Ok(key) => match self.find(key) {
                Ok(_) => return Ok(vec![key]),
                Err(error) => Some(error),
            },
            Err(_) => None,
        };
        let keys = self.keys_named(text);
        if !keys.is_empty() {
            return Ok(keys);
        }
        if let Some(error) = error {
            return Err(error);
        }
        let mut keys = Vec::new();
        for element in self.placements(text)? {
            // The UID of an occurrence would stand for it in every placement of its assembly.
            let is_one_of_several = element.number().is_none() && self.find(element.key())?.nth(1).is_some();
            if is_one_of_several {
                let kinds = [Kind::Face, Kind::Edge].map(|kind| element.elements(kind));
                keys.extend(
                    kinds.into_iter().find(|found| !found.is_empty()).iter().flatten().map(Element::key),
                );
            } else {
                keys.push(element.key());
            }
        }
        Ok(keys)
    }

    /// What `key` names if it is a path, which is at least one element. It is `None` for any other key.
    fn at_path(&self, key: &impl ToKey) -> Result<Option<Vec<Element<'_>>>> {
        let Some(text) = key.as_text().filter(|_| key.to_key().is_err()) else { return Ok(None) };
        let found = match self.graph().at_path(text).map_err(|error| self.blame(error))? {
            Some(AtPath::Parts(ways)) => {
                ways.into_iter().filter_map(|way| Element::of_usage(self, way)).collect()
            }
            Some(AtPath::Shapes(shapes)) => {
                shapes.iter().map(|shape| Element::of_shape(self, shape)).collect()
            }
            None => Vec::new(),
        };
        if found.is_empty() { Err(self.unknown_name(text)) } else { Ok(Some(found)) }
    }

    /// The one node that holds the values of all the elements at a path. For several occurrences, it is their product.
    fn only_item_among(&self, elements: &[Element]) -> Result<Item> {
        let uids = BTreeSet::from_iter(elements.iter().filter_map(Element::uid));
        let products = BTreeSet::from_iter(elements.iter().filter_map(|element| element.part()?.uid()));
        match [&uids, &products].into_iter().find(|set| set.len() == 1).and_then(BTreeSet::first) {
            Some(&uid) => Ok(uid.into()),
            None => Err(self.no_such_element(format_args!("it names {}", some_of(&Vec::from_iter(&uids))))),
        }
    }

    fn names(&self) -> impl Iterator<Item = (Item, &str)> {
        let values = self.document.model.as_graph().into_iter().flat_map(|graph| graph.values(Name::LAYER));
        values.filter_map(|(item, value)| Some((item, value.as_text()?)))
    }

    fn keys_named(&self, wanted: &str) -> Vec<Key> {
        self.names().filter(|&(_, name)| name == wanted).map(|(item, _)| Key::Uid(item)).collect()
    }

    fn unknown_name(&self, text: &str) -> Error {
        let mut names = Vec::from_iter(BTreeSet::from_iter(self.names().map(|(_, name)| name)));
        let lowercase = text.to_lowercase();
        names.sort_by_cached_key(|name| !name.to_lowercase().contains(&lowercase));
        let offered = Vec::from_iter(names.iter().take(MAX_OFFERED_NAMES).map(quote)).join(", ");
        let known = match names.len() {
            0 => "the model has no names".to_string(),
            1..=MAX_OFFERED_NAMES => format!("the model's names are {offered}"),
            count => format!("the model's {count} names include {offered}"),
        };
        let cause = format!(
            "nothing is named {}, and that is no element such as Face7 or Part/Face7, numbered from 1, and no UID such as face:17; {known}",
            quote(text)
        );
        self.blame(Error::new(ErrorKind::InvalidArgument, cause))
    }

    /// The node or the reference of the [`graph`](Self::graph) that holds the values of an element.
    pub fn item(&self, key: impl ToKey) -> Result<Item> {
        if let Some(found) = self.at_path(&key)? {
            return self.only_item_among(&found);
        }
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
