//! Sizes and validity, from the exact geometry.

use brepalgo::{ACCURACY, Finding, MeasureError, Measures};
use fileio::{Error, ErrorKind, Monitor, Result};
use gp::BoundingBox;
use topods::Shape;

use crate::element::Element;
use crate::model::Model;

impl Model {
    /// The area of its faces and the volume of its closed shells, with their centroids and inertia.
    ///
    /// # Errors
    /// A face is unbounded, or lacks the curve of one of its edges. The error names it.
    pub fn measures(&self) -> Result<Measures> {
        self.measures_with(&Monitor::default())
    }

    /// The same, with progress and cancellation.
    pub fn measures_with(&self, monitor: &Monitor) -> Result<Measures> {
        let Some(shape) = self.exact_shape()? else { return Ok(Measures::default()) };
        brepalgo::measure_monitored(shape, ACCURACY, monitor).map_err(|error| self.explain(error))
    }

    /// The area of its faces.
    pub fn area(&self) -> Result<f64> {
        Ok(self.measures()?.area.mass)
    }

    /// The volume that its closed shells enclose.
    pub fn volume(&self) -> Result<f64> {
        Ok(self.measures()?.volume.mass)
    }

    /// The smallest box around it. An empty model has an empty box.
    pub fn bounding_box(&self) -> Result<BoundingBox<3>> {
        let Some(shape) = self.exact_shape()? else { return Ok(BoundingBox::EMPTY) };
        brepalgo::bounding_box(shape).map_err(|error| self.explain(error))
    }

    /// Where its topology and its geometry disagree. A valid model gives nothing.
    ///
    /// # Errors
    /// The model was read without its geometry.
    pub fn check(&self) -> Result<Vec<Finding>> {
        self.check_with(&Monitor::default())
    }

    /// The same, with progress and cancellation.
    pub fn check_with(&self, monitor: &Monitor) -> Result<Vec<Finding>> {
        let Some(shape) = self.exact_shape()? else { return Ok(Vec::new()) };
        brepalgo::check_monitored(shape, monitor)
    }

    /// Fails if the model was read without its geometry.
    #[doc(hidden)]
    pub fn require_geometry(&self) -> Result<()> {
        self.exact_shape().map(drop)
    }

    /// The shape, unless its geometry was not read.
    pub(crate) fn exact_shape(&self) -> Result<Option<&Shape>> {
        if self.document.has_geometry() {
            return Ok(self.shape());
        }
        Err(self.blame(Error::new(ErrorKind::InvalidShape, "the model was read without its geometry")))
    }

    /// `error`, with the number of the element at fault as its place.
    fn explain(&self, error: MeasureError) -> Error {
        let kind = error.shape().kind();
        let mut shapes = self.numbering().into_iter().flat_map(|numbering| numbering.of_kind(kind).iter());
        let index = shapes.position(|shape| shape.is_partner(error.shape()));
        let error = Error::from(error);
        self.blame(match index {
            Some(index) if error.kind() != ErrorKind::Cancelled => {
                error.at(toptools::Element { kind, index })
            }
            _ => error,
        })
    }
}

impl Element<'_> {
    /// The area of its faces and the volume of its closed shells, with their centroids and inertia.
    ///
    /// # Errors
    /// As for [`Model::measures`].
    pub fn measures(&self) -> Result<Measures> {
        self.measures_with(&Monitor::default())
    }

    /// The same, with progress and cancellation.
    pub fn measures_with(&self, monitor: &Monitor) -> Result<Measures> {
        self.measure(|shape| brepalgo::measure_monitored(shape, ACCURACY, monitor))
    }

    /// The area of its faces.
    pub fn area(&self) -> Result<f64> {
        Ok(self.measures()?.area.mass)
    }

    /// The volume that its closed shells enclose.
    pub fn volume(&self) -> Result<f64> {
        Ok(self.measures()?.volume.mass)
    }

    /// The length of its distinct edges.
    pub fn length(&self) -> Result<f64> {
        Ok(self.measure(|shape| brepalgo::length(shape, ACCURACY))?.mass)
    }

    /// The smallest box around it.
    pub fn bounding_box(&self) -> Result<BoundingBox<3>> {
        self.measure(brepalgo::bounding_box)
    }

    fn measure<T>(&self, measure: impl FnOnce(&Shape) -> Result<T, MeasureError>) -> Result<T> {
        self.model.exact_shape()?;
        measure(&self.shape).map_err(|error| self.model.explain(error))
    }
}
