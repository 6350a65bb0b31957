//! A shell that bounds a solid stays in one piece without the edges at which more than two faces meet.
//!
//! A solid may touch itself along an edge. Two solids that touch along an edge must not share a shell.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::{ShellEdges, bounding_shells};

pub(super) fn check(solid: &Shape) -> Vec<Fault> {
    let split = |shell: Shape| {
        let edges = ShellEdges::of(shell.children());
        edges.borders().find(|(_, uses)| uses.faces.len() > 2)?;
        let pieces = edges.piece_count(|uses| uses.faces.len() <= 2);
        (pieces > 1).then(|| Fault::new(&shell, pieces as f64, 1.0))
    };
    bounding_shells(solid).filter_map(split).collect()
}
