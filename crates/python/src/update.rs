//! Editing an archive in place, for the `with` block of `odecad.update`.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

use crate::call::long;
use crate::failure::{Result, invalid};
use crate::files::limits_of;
use crate::model::Model;

/// An archive that is locked while its model is edited.
#[pyclass(frozen, module = "odecad._native")]
pub(crate) struct ArchiveEdit {
    archive: Mutex<Option<odecad::ArchiveEdit>>,
    model: Model,
    /// The process that holds the lock.
    process_id: u32,
}

impl ArchiveEdit {
    /// A forked child gets nothing. If it dropped the archive, it would release its parent's lock.
    fn take_archive(&self) -> Option<odecad::ArchiveEdit> {
        let archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner).take();
        if self.process_id == std::process::id() {
            return archive;
        }
        std::mem::forget(archive);
        None
    }
}

impl Drop for ArchiveEdit {
    fn drop(&mut self) {
        self.take_archive();
    }
}

#[pymethods]
impl ArchiveEdit {
    #[new]
    fn begin(py: Python<'_>, path: PathBuf, limits: String) -> Result<Self> {
        let (archive, model) =
            long(py, None, move |_| odecad::ArchiveEdit::begin(&path, &limits_of(&limits)?))?;
        Ok(Self { archive: Mutex::new(Some(archive)), model: model.into(), process_id: std::process::id() })
    }

    fn model(&self) -> Model {
        self.model.clone()
    }

    /// Closes the model and unlocks the archive.
    fn end(&self, py: Python<'_>, commit: bool) -> Result<()> {
        let held = self.take_archive().zip(self.model.close());
        if !commit {
            return Ok(());
        }
        let (archive, edited) =
            held.ok_or_else(|| invalid("only the process that began an update can write it"))?;
        long(py, None, move |_| archive.commit(&edited.model))
    }
}
