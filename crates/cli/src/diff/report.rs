//! The report of a comparison: the parts, and then the faces.

use std::collections::{BTreeMap, HashSet};

use odecad::{Change, Diff, Model};
use serde::Serialize;

use super::elements::Elements;
use super::parts::Part;
use crate::context::Report;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Comparison {
    /// Whether the geometry is.
    same: bool,
    /// They are numbered within the whole model.
    #[serde(flatten)]
    elements: Elements,
    parts: Vec<Part>,
    unchanged_parts: usize,
    #[serde(skip)]
    are_assemblies: bool,
    #[serde(skip)]
    tells_parts: bool,
}

impl Comparison {
    pub(crate) fn new(old: &Model, new: &Model, diff: &Diff) -> Self {
        let are_assemblies =
            [old, new].iter().all(|model| model.shape().is_none() || !model.assembly().is_empty());
        // Of a model that is one bare solid, the faces say it all.
        let is_of_labels =
            |part: &odecad::PartChange| part.changes.iter().any(|&change| change > Change::Moved);
        let has_several = diff.parts.len() + diff.unchanged_parts > 1;
        Self {
            same: diff.is_same(),
            elements: Elements::from(diff),
            parts: diff.parts.iter().map(Part::from).collect(),
            unchanged_parts: diff.unchanged_parts,
            are_assemblies,
            tells_parts: are_assemblies || has_several || diff.parts.iter().any(is_of_labels),
        }
    }

    /// The same, with its parts even if it has just one.
    pub(crate) fn with_parts(self) -> Self {
        Self { tells_parts: true, ..self }
    }

    fn part_lines(&self) -> String {
        let mut by_change: BTreeMap<Change, Vec<&Part>> = BTreeMap::new();
        for part in &self.parts {
            for &change in part.kinds() {
                by_change.entry(change).or_default().push(part);
            }
        }
        let mut text = String::new();
        let mut totals = format!("parts: {} unchanged", self.unchanged_parts);
        for (change, parts) in by_change {
            text.extend(parts.iter().map(|part| part.line(change)));
            totals += &format!(", {} {}", parts.len(), change.name());
        }
        text + &totals + "\n"
    }

    /// A part that is placed many times has its faces listed once.
    fn lines_of_changed_parts(&self) -> String {
        let mut listed = HashSet::new();
        let all = self.parts.iter().filter_map(Part::element_lines);
        all.filter(|lines| lines.likeness.clone().is_none_or(|likeness| listed.insert(likeness)))
            .map(|lines| lines.text)
            .collect()
    }
}

impl Report for Comparison {
    fn text(&self) -> String {
        let mut text = String::new();
        if self.tells_parts && !self.parts.is_empty() {
            text += &(self.part_lines() + "\n");
        }
        text +=
            &if self.are_assemblies { self.lines_of_changed_parts() } else { self.elements.lines("", "") };
        text + &self.elements.totals()
    }
}
