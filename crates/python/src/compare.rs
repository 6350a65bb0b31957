//! The difference between two models.

use std::sync::Arc;

use odecad::DiffOptions;
use odecad::elementmap::Status;
use odecad::toptools::Element as Number;
use pyo3::prelude::*;

use crate::call::Callback;
use crate::failure::Result;
use crate::model::Model;
use crate::pictures::{Frame, Png, png_of};

#[pyclass(frozen, module = "odecad._native")]
pub(crate) struct Diff {
    old: Model,
    new: Model,
    outcome: Arc<odecad::Diff>,
}

#[derive(IntoPyObject)]
struct Match {
    old: String,
    new: String,
    status: &'static str,
    by: &'static str,
}

#[derive(IntoPyObject)]
struct PartState {
    path: String,
    name: Option<String>,
    color: Option<[f64; 4]>,
    volume: Option<f64>,
}

#[derive(IntoPyObject)]
struct PartChange {
    changes: Vec<&'static str>,
    old: Option<PartState>,
    new: Option<PartState>,
    shift: Option<[f64; 3]>,
    angle: Option<f64>,
    modified: Vec<(String, String)>,
    removed: Vec<String>,
    added: Vec<String>,
    ambiguous: Vec<(Vec<String>, Vec<String>)>,
}

impl From<&odecad::PartChange> for PartChange {
    fn from(part: &odecad::PartChange) -> Self {
        let state = |state: &odecad::elementmap::PartState| PartState {
            path: state.path.clone(),
            name: state.name.clone(),
            color: state.color.map(|color| color.0),
            volume: state.volume,
        };
        let modified = part.elements.matches.iter().filter(|pair| pair.status == Status::Modified);
        Self {
            changes: part.changes.iter().map(|change| change.name()).collect(),
            old: part.old.as_ref().map(state),
            new: part.new.as_ref().map(state),
            shift: part.motion.map(|motion| motion.shift.0),
            angle: part.motion.map(|motion| motion.angle),
            modified: modified.map(|pair| (pair.old.to_string(), pair.new.to_string())).collect(),
            removed: in_words(&part.elements.removed),
            added: in_words(&part.elements.added),
            ambiguous: groups_in_words(&part.elements),
        }
    }
}

fn groups_in_words(diff: &odecad::Diff) -> Vec<(Vec<String>, Vec<String>)> {
    diff.ambiguous.iter().map(|group| (in_words(&group.old), in_words(&group.new))).collect()
}

fn in_words(numbers: &[Number]) -> Vec<String> {
    numbers.iter().map(Number::to_string).collect()
}

#[pymethods]
impl Diff {
    #[new]
    fn compare(
        py: Python<'_>,
        old: &Model,
        new: &Model,
        tolerance: Option<f64>,
        progress: Callback<'_>,
    ) -> Result<Self> {
        let newer = new.snapshot()?.model;
        let outcome = old.study(py, progress, move |older, monitor| {
            let mut options = DiffOptions::default();
            options.tolerance = tolerance.unwrap_or(options.tolerance);
            options.monitor = monitor;
            older.diff_with(&newer, &options)
        })?;
        Ok(Self { old: old.clone(), new: new.clone(), outcome: Arc::new(outcome) })
    }

    fn is_same(&self) -> bool {
        self.outcome.is_same()
    }

    fn matches(&self) -> Vec<Match> {
        let pairs = self.outcome.matches.iter().map(|pair| Match {
            old: pair.old.to_string(),
            new: pair.new.to_string(),
            status: pair.status.name(),
            by: pair.evidence.name(),
        });
        pairs.collect()
    }

    fn removed(&self) -> Vec<String> {
        in_words(&self.outcome.removed)
    }

    fn added(&self) -> Vec<String> {
        in_words(&self.outcome.added)
    }

    fn ambiguous(&self) -> Vec<(Vec<String>, Vec<String>)> {
        groups_in_words(&self.outcome)
    }

    fn parts(&self) -> Vec<PartChange> {
        self.outcome.parts.iter().map(PartChange::from).collect()
    }

    /// Changes the new model, and returns the warnings.
    fn carry_over(&self, py: Python<'_>) -> Result<Vec<String>> {
        let (older, outcome) = (self.old.snapshot()?.model, self.outcome.clone());
        self.new.rebuild(py, None, move |newer, _| newer.carry_over(&older, &outcome))
    }

    fn render(&self, py: Python<'_>, frame: Frame, progress: Callback<'_>) -> Result<Png> {
        let (newer, outcome) = (self.new.snapshot()?.model, self.outcome.clone());
        self.old.study(py, progress, move |older, monitor| {
            let mut options = frame.options()?;
            options.monitor = monitor;
            older.render_diff(&newer, &outcome, &options).map(png_of)
        })
    }
}
