use topods::Shape;

use super::Fault;
use crate::query::{EdgeCurve, border_uses, is_boundary};

pub(super) fn check(face: &Shape) -> Vec<Fault> {
    let is_bounded = |wire: &Shape| {
        wire.children().all(|edge| EdgeCurve::new(&edge).is_none_or(|curve| curve.range().is_bounded()))
    };
    let open_ends = |wire: Shape| {
        let unbalanced =
            border_uses(&wire).into_iter().filter(|(_, [leaving, arriving])| leaving != arriving);
        unbalanced.map(move |(vertex, [a, b])| Fault {
            shape: wire.clone(),
            other: Some(vertex),
            value: a.abs_diff(b).into(),
            limit: 0.0,
        })
    };
    face.children().filter(|wire| is_boundary(wire) && is_bounded(wire)).flat_map(open_ends).collect()
}
