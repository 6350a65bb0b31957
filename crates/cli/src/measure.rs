//! What `ode info --measure` adds.

use odecad::{Error, Model, Monitor};
use serde::Serialize;

/// The integration gives this many digits.
const DIGITS: usize = 9;

/// A coordinate under this share of the largest is only rounding, and is shown as 0.
const NOISE_SHARE: f64 = 1e-9;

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

/// Adding 0 turns -0 into 0.
fn rounded(value: f64) -> f64 {
    format!("{value:.*e}", DIGITS - 1).parse::<f64>().unwrap_or(value) + 0.0
}

impl Measurements {
    pub(crate) fn of(model: &Model, monitor: Monitor) -> Self {
        if model.shape().is_none() {
            return Self::default();
        }
        let (bounds, measures) = rayon::join(|| model.bounding_box(), || model.measures_with(&monitor));
        let not_measured = bounds.as_ref().err().or(measures.as_ref().err()).map(Error::without_file);
        let mut found = Self { not_measured, ..Self::default() };
        if let Some(bounds) = bounds.ok().filter(|bounds| !bounds.is_empty()) {
            let (low, high) = (bounds.min, bounds.max);
            found.bbox = Some([low[0], low[1], low[2], high[0], high[1], high[2]]);
        }
        if let Ok(measures) = measures {
            found.area = Some(measures.area.mass);
            found.volume = Some(measures.volume.mass);
            found.centroid = measures.volume.centroid.or(measures.area.centroid).map(|point| point.0);
        }
        found
    }

    pub(crate) fn text(&self) -> String {
        let size = self.bbox.iter().flatten().fold(0.0, |most: f64, value| most.max(value.abs()));
        let coordinate =
            |&value: &f64| rounded(if value.abs() < NOISE_SHARE * size { 0.0 } else { value }).to_string();
        let point =
            |values: &[f64]| format!("({})", Vec::from_iter(values.iter().map(coordinate)).join(", "));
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
