//! Nothing bounds a shape twice. A wire of a face may use an edge once each way, as it does a seam.

use topods::{Orientation, Shape, ShapeKind};
use toptools::ShapeDataMap;

use crate::check::Fault;

pub(super) fn check_face(face: &Shape) -> Vec<Fault> {
    let mut faults = repeats(face.explore(ShapeKind::Wire), face);
    for wire in face.explore(ShapeKind::Wire) {
        for direction in [Orientation::Forward, Orientation::Reversed] {
            faults.extend(repeats(wire.children().filter(|edge| edge.orientation() == direction), &wire));
        }
    }
    faults
}

pub(super) fn check_shell(shell: &Shape) -> Vec<Fault> {
    repeats(shell.children(), shell)
}

/// A face in two shells of the solid. One that is twice in the same shell is that shell's fault.
pub(super) fn check_solid(solid: &Shape) -> Vec<Fault> {
    if solid.stored_children().len() < 2 {
        return Vec::new();
    }
    repeats(solid.explore(ShapeKind::Face), solid)
}

fn repeats(parts: impl Iterator<Item = Shape>, owner: &Shape) -> Vec<Fault> {
    let mut counts: ShapeDataMap<u32> = ShapeDataMap::new();
    for part in parts {
        *counts.or_default(part) += 1;
    }
    let repeated = counts.iter().filter(|&(_, &count)| count > 1);
    repeated.map(|(part, &count)| Fault::new(part, count.into(), 1.0).with(owner)).collect()
}
