use topods::Shape;

use super::Fault;
use crate::query::border_uses;

pub(super) fn check(shell: &Shape) -> Vec<Fault> {
    let same_way = border_uses(shell).into_iter().filter(|(_, uses)| matches!(uses, [2, 0] | [0, 2]));
    same_way
        .map(|(edge, _)| Fault { shape: edge, other: Some(shell.clone()), value: 2.0, limit: 1.0 })
        .collect()
}
