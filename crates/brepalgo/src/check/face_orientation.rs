use topods::Shape;

use super::Fault;
use crate::query::Boundary;

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let Ok(boundary) = Boundary::new(face) else { return Vec::new() };
    let wires = boundary.loops().chunk_by(|a, b| a.wire == b.wire);
    let areas: Vec<f64> = wires.map(|loops| loops.iter().map(|walk| walk.signed_area()).sum()).collect();
    let largest =
        areas.iter().fold(0.0, |most: f64, &area| if area.abs() > most.abs() { area } else { most });
    let outlines =
        if largest < 0.0 { 0 } else { areas.iter().filter(|&&area| area > 1e-9 * largest).count() };
    let wrong = largest < 0.0 || outlines > 1;
    wrong
        .then(|| Fault { shape: face.clone(), other: None, value: outlines as f64, limit: 1.0 })
        .into_iter()
        .collect()
}
