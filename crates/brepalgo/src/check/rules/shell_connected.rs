//! The faces of a shell hang together by shared edges. In a solid, those that bound it do so by edges that bound them.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::{ShellEdges, bounding_shells};
use crate::query::is_boundary;

pub(super) fn check_shell(shell: &Shape) -> Vec<Fault> {
    Vec::from_iter(fault(shell, ShellEdges::of(shell.children()).piece_count(|_| true)))
}

pub(super) fn check_solid(solid: &Shape) -> Vec<Fault> {
    let split = |shell: Shape| {
        let edges = ShellEdges::of(shell.children().filter(is_boundary));
        fault(&shell, edges.piece_count(|uses| !uses.is_embedded))
    };
    bounding_shells(solid).filter_map(split).collect()
}

fn fault(shell: &Shape, pieces: usize) -> Option<Fault> {
    (pieces > 1).then(|| Fault::new(shell, pieces as f64, 1.0))
}
