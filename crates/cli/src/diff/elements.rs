//! What became of faces, as text and as JSON.

use odecad::Diff;
use odecad::elementmap::Status;
use odecad::toptools::Element;
use serde::{Serialize, Serializer};

/// An element by its number.
#[derive(Clone, Copy)]
struct Number(Element);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

#[derive(Serialize)]
struct Pair {
    old: Number,
    new: Number,
    status: &'static str,
    by: &'static str,
}

#[derive(Serialize)]
struct Group {
    old: Vec<Number>,
    new: Vec<Number>,
}

#[derive(Serialize)]
pub(super) struct Elements {
    matches: Vec<Pair>,
    removed: Vec<Number>,
    added: Vec<Number>,
    ambiguous: Vec<Group>,
}

impl From<&Diff> for Elements {
    fn from(diff: &Diff) -> Self {
        let numbers = |elements: &[Element]| elements.iter().copied().map(Number).collect();
        let matches = diff.matches.iter().map(|pair| Pair {
            old: Number(pair.old),
            new: Number(pair.new),
            status: pair.status.name(),
            by: pair.evidence.name(),
        });
        let ambiguous =
            diff.ambiguous.iter().map(|group| Group { old: numbers(&group.old), new: numbers(&group.new) });
        Self {
            matches: matches.collect(),
            removed: numbers(&diff.removed),
            added: numbers(&diff.added),
            ambiguous: ambiguous.collect(),
        }
    }
}

impl Elements {
    fn modified(&self) -> impl Iterator<Item = &Pair> {
        self.matches.iter().filter(|pair| pair.status == Status::Modified.name())
    }

    /// A line for each element that differs. The prefixes stand before the old and the new numbers.
    pub(super) fn lines(&self, old_prefix: &str, new_prefix: &str) -> String {
        let old = |Number(number): &Number| format!("{old_prefix}{number}");
        let new = |Number(number): &Number| format!("{new_prefix}{number}");
        let mut text = String::new();
        for pair in self.modified() {
            text += &format!("modified   {} -> {}\n", old(&pair.old), new(&pair.new));
        }
        for element in &self.removed {
            text += &format!("removed    {}\n", old(element));
        }
        for element in &self.added {
            text += &format!("added      {}\n", new(element));
        }
        for group in &self.ambiguous {
            let before = Vec::from_iter(group.old.iter().map(old)).join(" ");
            let after = Vec::from_iter(group.new.iter().map(new)).join(" ");
            text += &format!("ambiguous  {before} -> {after}\n");
        }
        text
    }

    pub(super) fn totals(&self) -> String {
        let modified = self.modified().count();
        format!(
            "{} unchanged, {modified} modified, {} removed, {} added, {} ambiguous\n",
            self.matches.len() - modified,
            self.removed.len(),
            self.added.len(),
            self.ambiguous.iter().map(|group| group.old.len()).sum::<usize>()
        )
    }
}
