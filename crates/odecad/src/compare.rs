//! Two revisions of a model.

use std::collections::BTreeSet;

use brepgraph::{Attribute, Color, Graph, Item, Name};
use elementmap::{Diff, DiffOptions, Revision};
use fileio::Result;

use crate::model::Model;

impl Model {
    /// What became of each face of this model in `new`.
    ///
    /// Faces are paired by UID if one model descends from the other, by element id if both have those, and otherwise by
    /// their geometry, so the two may come from any program. Lengths are compared as numbers, whatever the units.
    ///
    /// # Errors
    /// One of them was read without its geometry.
    pub fn diff(&self, new: &Self) -> Result<Diff> {
        self.diff_with(new, &DiffOptions::default())
    }

    /// The same, with a tolerance, progress and cancellation.
    pub fn diff_with(&self, new: &Self, options: &DiffOptions) -> Result<Diff> {
        self.exact_shape()?;
        new.exact_shape()?;
        Ok(elementmap::diff_with(self.revision(), new.revision(), options)?)
    }

    fn revision(&self) -> Revision<'_> {
        Revision::new(self.graph(), self.element_map())
    }

    /// Makes this model the next revision of `old`. What `diff` pairs gets the UID, the name, the colour and the other
    /// values that it has in `old`, and the metadata and extra files of `old` fill the gaps in this model's own.
    ///
    /// `diff` must be `old.diff(self)`. The result has a warning if any name or colour found no match.
    pub fn carry_over(&mut self, old: &Self, diff: &Diff) -> Result<Vec<String>> {
        let renamed = diff.carry_over(old.graph(), self.graph_mut())?;
        let mut map = self.document.elements.take();
        if let Some(map) = &mut map {
            map.renumber(self.graph(), &renamed);
        }
        self.document.elements = map.or_else(|| old.document.elements.clone());
        self.document.inherit(&old.document);
        Ok(match lost_labels(old.graph(), self.graph()) {
            0 => Vec::new(),
            count => vec![format!("of what has a name or a colour in the old model, {count} found no match")],
        })
    }
}

/// How many named or coloured things of `old` are not in `new`.
fn lost_labels(old: &Graph, new: &Graph) -> usize {
    let values = [Name::LAYER, Color::LAYER].into_iter().flat_map(|layer| old.values(layer));
    let labelled: BTreeSet<Item> = values.map(|(item, _)| item).collect();
    let is_gone = |item: &Item| match *item {
        Item::Node(uid) => new.node(uid).is_err(),
        Item::Use(uid) => new.ref_id(uid).is_err(),
    };
    labelled.into_iter().filter(is_gone).count()
}
