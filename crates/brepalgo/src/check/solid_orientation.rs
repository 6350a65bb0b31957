use topods::Shape;

use super::Fault;

pub(super) fn check(solid: &Shape) -> Vec<Fault> {
    let volume = crate::measure(solid, 1e-4).map_or(0.0, |measures| measures.volume.mass);
    (volume < 0.0)
        .then(|| Fault { shape: solid.clone(), other: None, value: volume, limit: 0.0 })
        .into_iter()
        .collect()
}
