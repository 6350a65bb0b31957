//! Two revisions of a model.

use std::collections::BTreeSet;

use brepgraph::{Attribute, Color, Graph, Item, Name};
use elementmap::{Diff, DiffOptions, Revision};
use fileio::{Error, ErrorKind, Result};
use topods::ShapeKind;

use crate::model::Model;

impl Model {
    /// What became of each part and each face of this model in `new`.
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
        // A bare shape gets its graph now.
        let (earlier, later) = rayon::join(|| self.revision(), || new.revision());
        Ok(elementmap::diff_with(earlier, later, options)?)
    }

    /// Refuses a `diff` whose faces are not those of this model and `new`.
    pub(crate) fn check_diff(&self, new: &Self, diff: &Diff) -> Result<()> {
        let matched = diff.matches.iter();
        let old_side = matched.clone().map(|pair| &pair.old).chain(&diff.removed);
        let new_side = matched.map(|pair| &pair.new).chain(&diff.added);
        let fits = self
            .has_just_these_faces(old_side.chain(diff.ambiguous.iter().flat_map(|group| &group.old)))
            && new.has_just_these_faces(new_side.chain(diff.ambiguous.iter().flat_map(|group| &group.new)));
        if fits { Ok(()) } else { Err(Error::new(ErrorKind::InvalidArgument, "the diff is of other models")) }
    }

    fn has_just_these_faces<'a>(&self, numbers: impl Iterator<Item = &'a toptools::Element>) -> bool {
        let last =
            numbers.filter(|number| number.kind == ShapeKind::Face).map(|number| number.index + 1).max();
        last.unwrap_or(0) == self.numbering().map_or(0, |numbering| numbering.of_kind(ShapeKind::Face).len())
    }

    fn revision(&self) -> Revision<'_> {
        Revision::new(self.graph(), self.element_map())
    }

    /// Makes this model the next revision of `old`. What `diff` pairs gets the UID, the name, the colour and the other
    /// values that it has in `old`, and the metadata and extra files of `old` fill the gaps in this model's own.
    ///
    /// `diff` must be `old.diff(self)`. The result has a warning if any name or colour found no match.
    pub fn carry_over(&mut self, old: &Self, diff: &Diff) -> Result<Vec<String>> {
        old.check_diff(self, diff)?;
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
