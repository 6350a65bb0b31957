//! A model that Python's threads share.
//!
//! A call works on a snapshot, which is one more `Arc` of the model. An edit changes the model in place if there is no
//! snapshot, and a copy of it otherwise. So no call waits for another, and the one lock is only held together with the
//! GIL, which means that a fork never finds it taken.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use odecad::{Kind, Monitor};
use pyo3::prelude::*;

use crate::call::{Callback, long, quick};
use crate::element::Element;
use crate::failure::{Failure, Result, invalid};

#[pyclass(frozen, module = "odecad._native")]
#[derive(Clone)]
pub(crate) struct Model(Arc<Mutex<Option<Snapshot>>>);

/// The model as it was at one moment.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) model: Arc<odecad::Model>,
    /// It rises when the shapes are replaced, which makes their elements stale.
    pub(crate) revision: u64,
}

const CLOSED: &str = "the model was only lent for a `with` block, and that has ended";

impl From<odecad::Model> for Model {
    fn from(model: odecad::Model) -> Self {
        Self(Arc::new(Mutex::new(Some(Snapshot { model: Arc::new(model), revision: 0 }))))
    }
}

impl Model {
    fn state(&self) -> MutexGuard<'_, Option<Snapshot>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        self.state().clone().ok_or(Failure::Stale(CLOSED))
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Ends the use of the model, and returns what it had become.
    pub(crate) fn close(&self) -> Option<Snapshot> {
        self.state().take()
    }

    fn look<T>(&self, look: impl FnOnce(&odecad::Model) -> T) -> Result<T> {
        quick(|| Ok(look(&self.snapshot()?.model)))
    }

    /// A quick change that leaves the shapes as they are.
    pub(crate) fn edit(&self, edit: impl FnOnce(&mut odecad::Model) -> odecad::Result<()>) -> Result<()> {
        quick(|| {
            let mut state = self.state();
            let current = state.as_mut().ok_or(Failure::Stale(CLOSED))?;
            Ok(edit(Arc::make_mut(&mut current.model))?)
        })
    }

    /// A long call that changes nothing.
    pub(crate) fn study<T: Send + 'static>(
        &self,
        py: Python<'_>,
        progress: Callback<'_>,
        work: impl FnOnce(&odecad::Model, Monitor) -> odecad::Result<T> + Send + 'static,
    ) -> Result<T> {
        let model = self.snapshot()?.model;
        long(py, progress, move |monitor| work(&model, monitor))
    }

    /// A long change of the shapes. If it fails or is interrupted, the model and its elements stay as they were.
    pub(crate) fn rebuild<T: Send + 'static>(
        &self,
        py: Python<'_>,
        progress: Callback<'_>,
        work: impl FnOnce(&mut odecad::Model, Monitor) -> odecad::Result<T> + Send + 'static,
    ) -> Result<T> {
        let before = self.snapshot()?;
        let (rebuilt, result) = self.study(py, progress, |model, monitor| {
            let mut copy = model.clone();
            work(&mut copy, monitor).map(|result| (copy, result))
        })?;
        let mut state = self.state();
        if !state.as_ref().is_some_and(|current| Arc::ptr_eq(&current.model, &before.model)) {
            return Err(
                invalid("the model was changed during this call, so the call has had no effect").into()
            );
        }
        *state = Some(Snapshot { model: Arc::new(rebuilt), revision: before.revision + 1 });
        Ok(result)
    }

    fn find(
        &self,
        key: Option<odecad::Key>,
        find: impl FnOnce(&odecad::Model) -> odecad::Result<Vec<odecad::Element<'_>>>,
    ) -> Result<Vec<Element>> {
        quick(|| {
            let snapshot = self.snapshot()?;
            let found = find(&snapshot.model)?.into_iter();
            Ok(found.map(|element| Element::new(self, snapshot.revision, element).found_by(key)).collect())
        })
    }
}

pub(crate) fn kind_named(name: &str) -> odecad::Result<Kind> {
    let kinds = || Kind::all().filter(|&kind| kind != Kind::CoEdge);
    kinds().find(|kind| kind.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
        let known = Vec::from_iter(kinds().map(Kind::name)).join(", ");
        invalid(format_args!("{name:?} is no kind of element; the kinds are {known}"))
    })
}

/// What a model was read from.
#[derive(IntoPyObject)]
struct Source {
    format: Option<String>,
    file_size: Option<u64>,
    warnings: Vec<String>,
    repairs: BTreeMap<&'static str, u64>,
    /// As JSON.
    manifest: Option<String>,
}

#[derive(IntoPyObject)]
struct PartLine {
    depth: usize,
    uid: String,
    name: Option<String>,
    count: usize,
}

#[pymethods]
impl Model {
    fn copy(&self, py: Python<'_>) -> Result<Self> {
        self.study(py, None, |model, _| Ok(model.clone().into()))
    }

    fn revision(&self) -> Result<u64> {
        Ok(self.snapshot()?.revision)
    }

    fn source(&self) -> Result<Source> {
        self.look(|model| Source {
            format: model.format().map(String::from),
            file_size: model.file_size(),
            warnings: model.warnings().to_vec(),
            repairs: model.repairs().iter().map(|(repair, count)| (repair.name(), count)).collect(),
            manifest: model.manifest().and_then(|manifest| serde_json::to_string(manifest).ok()),
        })
    }

    /// As JSON.
    fn metadata(&self) -> Result<String> {
        Ok(self.look(|model| serde_json::to_string(model.metadata()))?.map_err(invalid)?)
    }

    fn set_metadata(&self, json: &str) -> Result<()> {
        self.edit(|model| {
            *model.metadata_mut() = serde_json::from_str(json).map_err(invalid)?;
            Ok(())
        })
    }

    fn counts(&self) -> Result<BTreeMap<&'static str, usize>> {
        let counts = self.look(odecad::Model::counts)?;
        Ok(odecad::topods::ShapeKind::ALL.into_iter().map(|kind| (kind.name(), counts[kind])).collect())
    }

    fn element(&self, key: &str) -> Result<Element> {
        let key = key.parse()?;
        Ok(self.find(Some(key), |model| Ok(vec![model.element(key)?]))?.remove(0))
    }

    fn placements(&self, key: &str) -> Result<Vec<Element>> {
        self.find(key.parse().ok(), |model| model.placements(key))
    }

    fn named(&self, name: &str) -> Result<Vec<Element>> {
        self.find(None, |model| Ok(model.named(name)))
    }

    fn elements(&self, kind: &str) -> Result<Vec<Element>> {
        self.find(None, |model| Ok(model.elements(kind_named(kind)?)))
    }

    fn assembly(&self) -> Result<Vec<Element>> {
        self.find(None, |model| Ok(model.assembly()))
    }

    fn parts_list(&self) -> Result<Vec<PartLine>> {
        let lines = self.look(odecad::Model::parts_list)?.into_iter();
        let plain = |line: odecad::PartLine| PartLine {
            depth: line.depth,
            uid: line.uid.to_string(),
            name: line.name,
            count: line.count,
        };
        Ok(lines.map(plain).collect())
    }

    fn layers(&self) -> Result<Vec<String>> {
        self.look(|model| model.layers().into_iter().map(String::from).collect())
    }

    fn show_all(&self) -> Result<()> {
        self.edit(odecad::Model::show_all)
    }

    fn drop_hidden(&self, py: Python<'_>) -> Result<()> {
        self.rebuild(py, None, |model, _| model.drop_hidden().map(drop))
    }
}
