//! What `ode info --measure` adds.

use brepalgo::{ACCURACY, MeasureError};
use serde::Serialize;
use topods::Shape;
use toptools::{Element, sub_shapes};

/// A figure is null where the model has none, and then `notMeasured` may say why.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Measurements {
    bbox: Option<[f64; 6]>,
    area: Option<f64>,
    volume: Option<f64>,
    /// Of the volume if there is one, and otherwise of the area.
    centroid: Option<[f64; 3]>,
    not_measured: Option<String>,
}

/// The cause, with the name of the element at fault.
pub(crate) fn explain(error: &MeasureError, root: &Shape) -> String {
    let kind = error.shape().kind();
    match sub_shapes(root, kind).iter().position(|shape| shape.is_partner(error.shape())) {
        Some(index) => format!("{}: {error}", Element { kind, index }),
        None => error.to_string(),
    }
}

impl Measurements {
    pub(crate) fn of(shape: Option<&Shape>) -> Self {
        let Some(shape) = shape else { return Self::default() };
        let (bounds, measures) =
            rayon::join(|| brepalgo::bounding_box(shape), || brepalgo::measure(shape, ACCURACY));
        let not_measured =
            bounds.as_ref().err().or(measures.as_ref().err()).map(|error| explain(error, shape));
        let (bounds, measures) = (bounds.ok().filter(|bounds| !bounds.is_empty()), measures.ok());
        Self {
            bbox: bounds.map(|it| [it.min[0], it.min[1], it.min[2], it.max[0], it.max[1], it.max[2]]),
            area: measures.map(|it| it.area.mass),
            volume: measures.map(|it| it.volume.mass),
            centroid: measures.and_then(|it| it.volume.centroid.or(it.area.centroid)).map(|point| point.0),
            not_measured,
        }
    }

    pub(crate) fn text(&self) -> String {
        // Nine digits are what the integration gives, and below them a coordinate is only rounding.
        let rounded = |value: f64| format!("{value:.8e}").parse::<f64>().unwrap_or(value) + 0.0;
        let size = self.bbox.iter().flatten().fold(0.0, |most: f64, value| most.max(value.abs()));
        let point = |values: &[f64]| {
            let shown = values
                .iter()
                .map(|&value| rounded(if value.abs() < 1e-9 * size { 0.0 } else { value }).to_string());
            format!("({})", shown.collect::<Vec<_>>().join(", "))
        };
        let lines = [
            self.bbox.map(|bbox| format!("box       {} to {}", point(&bbox[..3]), point(&bbox[3..]))),
            self.area.map(|area| format!("area      {}", rounded(area))),
            self.volume.map(|volume| format!("volume    {}", rounded(volume))),
            self.centroid.map(|centroid| format!("centroid  {}", point(&centroid))),
            self.not_measured.as_ref().map(|cause| format!("not measured: {cause}")),
        ];
        lines.into_iter().flatten().map(|line| line + "\n").collect()
    }
}
