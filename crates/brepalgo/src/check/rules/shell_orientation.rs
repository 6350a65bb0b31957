//! Faces that meet at an edge run along it in opposite directions, so that they agree on which side is outside.
//!
//! Where more than two meet, as many must run each way. That holds only in a solid: an open shell may branch.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::{ShellEdges, bounding_shells};

pub(super) fn check_shell(shell: &Shape) -> Vec<Fault> {
    unbalanced(shell, |face_count| face_count == 2)
}

pub(super) fn check_solid(solid: &Shape) -> Vec<Fault> {
    bounding_shells(solid).flat_map(|shell| unbalanced(&shell, |face_count| face_count >= 2)).collect()
}

fn unbalanced(shell: &Shape, applies_to: impl Fn(usize) -> bool) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (edge, uses) in ShellEdges::of(shell.children()).borders() {
        let count = uses.forward + uses.reversed;
        if uses.forward != uses.reversed && applies_to(count) {
            faults.push(
                Fault::new(edge, uses.forward.max(uses.reversed) as f64, (count / 2) as f64).with(shell),
            );
        }
    }
    faults
}
