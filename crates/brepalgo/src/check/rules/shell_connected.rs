//! The faces of a shell hang together by shared edges.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::ShellEdges;

pub(super) fn check(shell: &Shape) -> Vec<Fault> {
    match ShellEdges::of(shell).piece_count(|_| true) {
        0 | 1 => Vec::new(),
        pieces => vec![Fault::new(shell, pieces as f64, 1.0)],
    }
}
