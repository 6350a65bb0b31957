//! In a shell that bounds a solid, each edge has a face on both its sides.

use topods::Shape;

use crate::check::Fault;
use crate::check::geometry::{ShellEdges, bounding_shells};

pub(super) fn check(solid: &Shape) -> Vec<Fault> {
    let mut faults = Vec::new();
    for shell in bounding_shells(solid) {
        for (edge, uses) in ShellEdges::of(shell.children()).borders() {
            if uses.forward + uses.reversed == 1 {
                faults.push(Fault::new(edge, 1.0, 2.0).with(&shell));
            }
        }
    }
    faults
}
