//! Locations that OCCT would not read as they are written.

use toptools::LocationSet;

/// The most that a matrix may be distorted by rounding. Six printed digits give up to 2e-6.
const ROUNDING: f64 = 1e-5;

/// A warning if any of `locations` shears or scales unevenly. OCCT makes such a matrix orthogonal without a word.
pub(crate) fn warning(locations: &LocationSet) -> Option<String> {
    let is_datum = |location: &toploc::Location| matches!(location.factors(), [only] if only.power == 1);
    let mut sheared = locations
        .iter()
        .zip(1..)
        .filter(|(location, _)| is_datum(location) && location.transform().distortion() > ROUNDING);
    let (_, first) = sheared.next()?;
    let subject = match sheared.count() {
        0 => format!("location {first} has"),
        more => format!("location {first} and {more} more have"),
    };
    Some(format!(
        "{subject} a shear or an uneven scale. ODE keeps that, but OCCT cannot hold it and reads another shape"
    ))
}
