//! The warnings, gathered so that each cause gives one sentence however many objects it concerns.

use fileio::{Error, ErrorKind, Result, quote, some_of};
use indexmap::{IndexMap, IndexSet};

#[derive(Default)]
pub(crate) struct Notes(IndexMap<String, IndexSet<String>>);

impl Notes {
    /// A sentence that stands alone.
    pub(crate) fn say(&mut self, sentence: impl Into<String>) {
        self.0.entry(sentence.into()).or_default();
    }

    /// Adds `label` to the list that follows `sentence`.
    pub(crate) fn add(&mut self, sentence: impl Into<String>, label: &str) {
        self.0.entry(sentence.into()).or_default().insert(quote(label));
    }

    pub(crate) fn into_sentences(self) -> Vec<String> {
        let sentence = |(text, labels): (String, IndexSet<String>)| {
            if labels.is_empty() { text } else { format!("{text}: {}", some_of(&Vec::from_iter(labels))) }
        };
        self.0.into_iter().map(sentence).collect()
    }
}

/// Gives back an error that only spoils one object or one linked document, and fails with any other.
pub(crate) fn unless_fatal(error: Error) -> Result<Error> {
    match error.kind() {
        ErrorKind::LimitExceeded | ErrorKind::Cancelled => Err(error),
        _ => Ok(error),
    }
}
