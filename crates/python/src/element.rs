//! An element that can outlive any call, and knows when it has gone stale.

use std::hash::{DefaultHasher, Hash, Hasher};

use odecad::brepgraph::Item;
use odecad::topods::ShapeKind;
use odecad::{Anchor, Color, Key, Monitor};
use pyo3::prelude::*;

use crate::call::{Callback, long, quick};
use crate::failure::{Failure, Result, invalid};
use crate::geometry::{Curve, Surface};
use crate::model::{Model, Snapshot, kind_named};
use crate::values::{GivenValue, OwnValue};

#[pyclass(frozen, module = "odecad._native")]
#[derive(Clone)]
pub(crate) struct Element {
    owner: Model,
    revision: u64,
    anchor: Anchor,
    /// The UID of a use, if it was found by one. Values are then set on that use alone.
    use_key: Option<Key>,
}

impl Element {
    pub(crate) fn new(owner: &Model, revision: u64, element: odecad::Element<'_>) -> Self {
        Self { owner: owner.clone(), revision, anchor: element.into(), use_key: None }
    }

    pub(crate) fn found_by(self, key: Option<Key>) -> Self {
        Self { use_key: key.filter(|key| matches!(key, Key::Uid(Item::Use(_)))), ..self }
    }

    fn snapshot(&self) -> Result<Snapshot> {
        let snapshot = self.owner.snapshot()?;
        if snapshot.revision != self.revision {
            return Err(Failure::Stale(
                "the element is from before store_meshes, drop_hidden or carry_over; look it up in the model again",
            ));
        }
        Ok(snapshot)
    }

    pub(crate) fn look<T>(&self, look: impl FnOnce(&odecad::Element<'_>) -> T) -> Result<T> {
        quick(|| Ok(look(&self.anchor.in_model(&self.snapshot()?.model))))
    }

    /// A call that is long if the element has many faces. For a single face, a thread would cost more than the work.
    pub(crate) fn study<T: Send + 'static>(
        &self,
        py: Python<'_>,
        progress: Callback<'_>,
        work: impl FnOnce(&odecad::Element<'_>, Monitor) -> odecad::Result<T> + Send + 'static,
    ) -> Result<T> {
        let is_small = self.look(|element| element.shape().kind() >= ShapeKind::Face)?;
        let (model, anchor) = (self.snapshot()?.model, self.anchor.clone());
        if is_small && progress.is_none() {
            // Even this may have to wait for the library's threads, if another call keeps them busy.
            return quick(|| Ok(py.detach(|| work(&anchor.in_model(&model), Monitor::default()))?));
        }
        long(py, progress, move |monitor| work(&anchor.in_model(&model), monitor))
    }

    fn related(
        &self,
        find: impl for<'a> FnOnce(&odecad::Element<'a>) -> Vec<odecad::Element<'a>>,
    ) -> Result<Vec<Self>> {
        quick(|| {
            let model = self.snapshot()?.model;
            let found = find(&self.anchor.in_model(&model));
            Ok(found.into_iter().map(|element| Self::new(&self.owner, self.revision, element)).collect())
        })
    }

    fn key_for_values(&self) -> Result<Key> {
        self.look(|element| self.use_key.unwrap_or_else(|| element.key()))
    }
}

#[pymethods]
impl Element {
    fn __eq__(&self, other: &Self) -> bool {
        self.owner.is(&other.owner) && self.revision == other.revision && self.anchor == other.anchor
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.anchor.hash(&mut hasher);
        hasher.finish()
    }

    fn kind(&self) -> Result<&'static str> {
        self.look(|element| element.kind().name())
    }

    fn key(&self) -> Result<String> {
        Ok(self.key_for_values()?.to_string())
    }

    fn number(&self) -> Result<Option<(String, usize)>> {
        self.look(|element| element.number().map(|number| (number.to_string(), number.index)))
    }

    fn path(&self) -> Result<Option<String>> {
        self.look(|element| element.path())
    }

    fn uid(&self) -> Result<Option<String>> {
        self.look(|element| element.uid().map(|uid| uid.to_string()))
    }

    fn ids(&self) -> Result<Vec<String>> {
        self.look(|element| element.ids().iter().map(ToString::to_string).collect())
    }

    fn name(&self) -> Result<Option<String>> {
        self.look(|element| element.name())
    }

    fn color(&self) -> Result<Option<[f64; 4]>> {
        self.look(|element| element.color().map(|Color(parts)| parts))
    }

    fn set_color_named(&self, text: &str) -> Result<()> {
        let color: Color = text.parse().map_err(invalid)?;
        let key = self.key_for_values()?;
        self.owner.edit(|model| model.set_color(key, Some(color)))
    }

    fn value(&self, layer: &str) -> Result<Option<OwnValue>> {
        self.look(|element| element.value(layer).cloned().map(OwnValue))
    }

    fn set_value(&self, layer: &str, value: Option<GivenValue>) -> Result<()> {
        let key = self.key_for_values()?;
        self.owner.edit(|model| model.set_value(key, layer, value.map(|GivenValue(value)| value)))
    }

    /// The upper three rows of the matrix.
    fn placement(&self) -> Result<[[f64; 4]; 3]> {
        self.look(|element| *element.placement().rows())
    }

    fn point(&self) -> Result<Option<[f64; 3]>> {
        self.look(|element| element.point().map(|point| point.0))
    }

    fn surface(&self) -> Result<Option<Surface>> {
        self.look(|element| element.surface().map(|_| Surface(self.clone())))
    }

    fn curve(&self) -> Result<Option<Curve>> {
        self.look(|element| element.curve().map(|_| Curve(self.clone())))
    }

    fn length(&self, py: Python<'_>) -> Result<f64> {
        self.study(py, None, |element, _| element.length())
    }

    fn elements(&self, kind: &str) -> Result<Vec<Self>> {
        let kind = kind_named(kind)?;
        self.related(|element| element.elements(kind))
    }

    fn ancestors(&self, kind: &str) -> Result<Vec<Self>> {
        let kind = kind_named(kind)?;
        self.related(|element| element.ancestors(kind))
    }

    fn neighbours(&self) -> Result<Vec<Self>> {
        self.related(|element| element.neighbours())
    }

    fn part(&self) -> Result<Option<Self>> {
        Ok(self.related(|element| element.part().into_iter().collect())?.pop())
    }

    fn components(&self) -> Result<Vec<Self>> {
        self.related(|element| element.components())
    }

    fn to_model(&self, py: Python<'_>) -> Result<Model> {
        self.study(py, None, |element, _| element.to_model().map(Model::from))
    }
}
