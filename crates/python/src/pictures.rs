//! Drawing a model, and picking in it.

use odecad::gp::{Direction, Point, Vector};
use odecad::scene::Picture;
use odecad::{RenderOptions, Rendering};
use pyo3::prelude::*;

use crate::arrays::Meshing;
use crate::call::{Callback, quick};
use crate::element::Element;
use crate::failure::{Result, invalid};
use crate::model::Model;

#[derive(FromPyObject)]
enum View {
    Named(String),
    Direction([f64; 3]),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Frame {
    size: [u32; 2],
    view: View,
    meshing: Meshing,
}

impl Frame {
    pub(crate) fn options(&self) -> odecad::Result<RenderOptions> {
        let view = match &self.view {
            View::Named(name) => Picture::named_view(name),
            View::Direction(direction) => {
                Some(Vector(*direction)).filter(|&view| Direction::new(view).is_ok())
            }
        };
        let mut options = RenderOptions::default();
        options.picture.size = self.size;
        options.picture.view = view.ok_or_else(|| {
            invalid("the view must be iso, front, back, left, right, top, bottom, or a direction")
        })?;
        options.meshing = self.meshing.options();
        Ok(options)
    }
}

/// The bytes of a PNG file, and the warnings.
pub(crate) type Png = (Vec<u8>, Vec<String>);

pub(crate) fn png_of(rendering: Rendering) -> Png {
    (rendering.png, rendering.warnings)
}

#[pyfunction]
pub(crate) fn render(
    py: Python<'_>,
    model: &Model,
    frame: Frame,
    highlight: Vec<String>,
    progress: Callback<'_>,
) -> Result<Png> {
    model.study(py, progress, move |model, monitor| {
        let mut options = frame.options()?;
        for text in &highlight {
            options.highlight.extend(model.keys_for(text)?);
        }
        options.monitor = monitor;
        model.render_with(&options).map(png_of)
    })
}

#[derive(IntoPyObject)]
pub(crate) struct Hit {
    face: Element,
    point: [f64; 3],
    normal: [f64; 3],
    distance: f64,
}

/// Only the first pick in a model is a long call.
fn pick(
    py: Python<'_>,
    model: &Model,
    pick: impl FnOnce(&odecad::Model) -> odecad::Result<Option<odecad::Hit<'_>>>,
) -> Result<Option<Hit>> {
    if !model.snapshot()?.model.is_ready_to_pick() {
        model.study(py, None, |model, monitor| model.prepare_to_pick(&monitor))?;
    }
    quick(|| {
        let snapshot = model.snapshot()?;
        Ok(pick(&snapshot.model)?.map(|hit| Hit {
            face: Element::new(model, snapshot.revision, hit.face),
            point: hit.point.0,
            normal: hit.normal.0,
            distance: hit.distance,
        }))
    })
}

#[pyfunction]
pub(crate) fn cast_ray(
    py: Python<'_>,
    model: &Model,
    origin: [f64; 3],
    direction: [f64; 3],
) -> Result<Option<Hit>> {
    pick(py, model, |model| model.cast_ray(Point(origin), Vector(direction)))
}

#[pyfunction]
pub(crate) fn nearest(py: Python<'_>, model: &Model, point: [f64; 3]) -> Result<Option<Hit>> {
    pick(py, model, |model| model.nearest(Point(point)))
}
