//! A wire has an edge, and a shell has a face. A solid that has shells has one that is not internal.

use topods::{Orientation, Shape, ShapeKind};

use crate::check::Fault;

pub(super) fn check(shape: &Shape) -> Vec<Fault> {
    let is_empty = if shape.kind() == ShapeKind::Solid {
        let is_internal =
            |shell: Shape| shell.children().any(|face| face.orientation() == Orientation::Internal);
        let mut shells = shape.children().filter(|child| child.kind() == ShapeKind::Shell).peekable();
        shells.peek().is_some() && shells.all(is_internal)
    } else {
        shape.stored_children().is_empty()
    };
    if is_empty { vec![Fault::new(shape, 0.0, 1.0)] } else { Vec::new() }
}
