use topods::{Shape, ShapeKind};

use super::Fault;
use crate::query::{border_uses, is_boundary};

pub(super) fn check(solid: &Shape) -> Vec<Fault> {
    let free_edges = |shell: Shape| {
        let free = border_uses(&shell).into_iter().filter(|(_, [forward, reversed])| forward + reversed == 1);
        free.map(move |(edge, _)| Fault { shape: edge, other: Some(shell.clone()), value: 1.0, limit: 2.0 })
    };
    solid
        .children()
        .filter(|child| child.kind() == ShapeKind::Shell && is_boundary(child))
        .flat_map(free_edges)
        .collect()
}
