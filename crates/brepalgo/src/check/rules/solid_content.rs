//! Only shells bound a solid, so the edges and vertices that it holds directly are internal.

use topods::{Orientation, Shape, ShapeKind};

use crate::check::Fault;

pub(super) fn check(solid: &Shape) -> Vec<Fault> {
    let is_stray =
        |child: &Shape| child.kind() != ShapeKind::Shell && child.orientation() != Orientation::Internal;
    solid.children().filter(is_stray).map(|child| Fault::new(&child, 1.0, 0.0).with(solid)).collect()
}
