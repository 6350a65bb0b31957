//! From a path such as `Bracket/Face7` to what it names.
//!
//! A path is the steps to a part (see `parts`), perhaps followed by the number or the name of an element within that.
//! The steps at its start may be left out, the number of a step too, and a product's name may stand for its
//! occurrences. The readings are tried from the strictest on, and the first that fits anything counts. A name may have
//! slashes of its own, so the text is never split: it is compared with the names from its end.
//!
//! A bare shape has no parts. There a number or a UID stands in their place, as in `Solid2/Face7`.

use fileio::{Error, ErrorKind, Result, quote, some_of};
use topods::Shape;
use toptools::{Element, Elements};

use crate::parts::{PartTree, PathStep};
use crate::{Attribute, Graph, Item, Name, Uid, Usage};

/// What a path names, in each place at which it stands.
#[derive(Debug)]
pub enum AtPath {
    /// The ways to the occurrences of one product. For a root, it is the way to the product.
    Parts(Vec<Usage>),
    /// Sub-shapes, placed as in the model.
    Shapes(Vec<Shape>),
}

#[derive(Clone, Copy)]
struct Reading {
    /// Whether the steps must start at the top.
    is_whole: bool,
    /// Whether the name of a product may stand for an occurrence that has another.
    takes_product_names: bool,
}

const READINGS: [Reading; 4] = [
    Reading { is_whole: true, takes_product_names: false },
    Reading { is_whole: false, takes_product_names: false },
    Reading { is_whole: true, takes_product_names: true },
    Reading { is_whole: false, takes_product_names: true },
];

/// What is left of `text` before `step`, if it ends with some way of writing that.
fn before_step<'t>(text: &'t str, step: &PathStep, reading: Reading) -> Option<&'t str> {
    let whole = step.to_string();
    let product_name = step.product_name.filter(|_| reading.takes_product_names);
    let spellings = [Some(whole.as_str()), step.name, product_name].into_iter().flatten();
    spellings
        .filter_map(|spelling| text.strip_suffix(spelling))
        .find(|rest| rest.is_empty() || rest.ends_with('/'))
}

impl PartTree<'_> {
    fn fits(&self, mut index: usize, mut text: &str, reading: Reading) -> bool {
        loop {
            let Some(rest) = before_step(text, &self.parts[index].step, reading) else { return false };
            match (rest.strip_suffix('/'), self.parts[index].parent) {
                (None, _) => {
                    // The top has the name of the file, which one of its parts often has too.
                    return !reading.is_whole || self.named_parent(index).is_none() && !self.is_top(index);
                }
                (Some(outer), Some(parent)) => (text, index) = (outer, parent),
                (Some(_), None) => return false,
            }
        }
    }

    /// The parts that `text` names. They are all one product.
    fn find(&self, text: &str) -> Result<Vec<usize>> {
        let fitting =
            |reading| Vec::from_iter((0..self.parts.len()).filter(|&index| self.fits(index, text, reading)));
        let mut found = READINGS.into_iter().map(fitting).find(|found| !found.is_empty()).unwrap_or_default();
        if found.len() > 1 {
            found.retain(|&index| !self.is_top(index));
        }
        let product = |index: usize| self.parts[index].step.reference.child;
        if found.iter().all(|&index| product(index) == product(found[0])) {
            return Ok(found);
        }
        let paths = Vec::from_iter(found.iter().map(|&index| quote(self.path(index))));
        let cause = format!("{} is ambiguous: it may be {}", quote(text), some_of(&paths));
        Err(Error::new(ErrorKind::NoSuchElement, cause))
    }
}

impl Graph {
    /// What `path` names. It is `None` if no part has that path, nor that path less its last step.
    ///
    /// # Errors
    /// The path fits different parts, or its part lacks the element.
    #[doc(hidden)]
    pub fn at_path(&self, path: &str) -> Result<Option<AtPath>> {
        let tree = PartTree::new(self);
        let parts = tree.find(path)?;
        if !parts.is_empty() {
            let way = |&index: &usize| {
                let way = tree.usage(index);
                Usage { node: tree.parts[index].step.reference.node.unwrap_or(way.node), ..way }
            };
            return Ok(Some(AtPath::Parts(parts.iter().map(way).collect())));
        }
        let Some((part, last)) = path.rsplit_once('/') else { return Ok(None) };
        let mut holders = Vec::from_iter(tree.find(part)?.into_iter().map(|index| tree.shape(index)));
        if holders.is_empty() {
            holders = self.shapes_called(part);
        }
        let mut found = Vec::new();
        for holder in &holders {
            found.extend(self.within(holder, part, last)?);
        }
        Ok(Some(AtPath::Shapes(found)).filter(|_| !holders.is_empty()))
    }

    /// The placed shapes that have the number, the UID or the name `text`.
    fn shapes_called(&self, text: &str) -> Vec<Shape> {
        if let Ok(number) = text.parse::<Element>() {
            return Vec::from_iter(
                self.to_shape().and_then(|root| Elements::new(&root).get(number).cloned()),
            );
        }
        let uids = text.parse::<Uid>().map_or_else(|_| self.uids_named(text), |uid| vec![uid]);
        let [uid] = uids[..] else { return Vec::new() };
        let usages = self.node(uid).and_then(|node| self.usages(node, None)).into_iter().flatten();
        usages.filter_map(|usage| self.placed(&usage).ok()).collect()
    }

    fn uids_named(&self, name: &str) -> Vec<Uid> {
        let named = self.values(Name::LAYER).filter(|(_, value)| value.as_text() == Some(name));
        named.filter_map(|(item, _)| if let Item::Node(uid) = item { Some(uid) } else { None }).collect()
    }

    /// The elements of `holder`, whose path is `part`, that have the number or the name `text`.
    fn within(&self, holder: &Shape, part: &str, text: &str) -> Result<Vec<Shape>> {
        let missing = |cause: String| Error::new(ErrorKind::NoSuchElement, cause);
        let numbering = Elements::new(holder);
        if let Ok(number) = text.parse::<Element>() {
            let count = numbering.of_kind(number.kind).len();
            let shape = numbering.get(number).cloned();
            return shape.map(|shape| vec![shape]).ok_or_else(|| {
                missing(format!("there is no {number} in {}, which has {count} of that kind", quote(part)))
            });
        }
        let mut found = Vec::new();
        for node in self.uids_named(text).into_iter().filter_map(|uid| self.node(uid).ok()) {
            let named = self.shape(node)?;
            found.extend(
                numbering.of_kind(named.kind()).iter().filter(|shape| shape.is_partner(&named)).cloned(),
            );
        }
        if found.is_empty() {
            return Err(missing(format!("{} has nothing that is called {}", quote(part), quote(text))));
        }
        Ok(found)
    }
}
