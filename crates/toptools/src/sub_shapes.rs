//! The distinct shapes inside a shape.

use std::ops::Index;

use topods::{Shape, ShapeKind};

use crate::{ShapeDataMap, ShapeList, ShapeMap};

/// Visits each distinct shape once, parents first. `visit` says whether to go inside.
fn walk(root: &Shape, mut visit: impl FnMut(&Shape) -> bool) {
    let (mut seen, mut pending) = (ShapeMap::new(), vec![root.clone()]);
    while let Some(shape) = pending.pop() {
        if seen.insert(shape.clone()).1 && visit(&shape) {
            pending.extend(shape.children().rev());
        }
    }
}

/// The distinct shapes of `kind` in `root`, in the order in which [`Shape::explore`] first meets them.
///
/// Index 6 of the faces is what FreeCAD and the `ode` command call `Face7`.
#[doc(alias = "MapShapes")]
pub fn sub_shapes(root: &Shape, kind: ShapeKind) -> ShapeMap {
    let mut found = ShapeMap::new();
    walk(root, |shape| {
        if shape.kind() == kind {
            found.insert(shape.clone());
        }
        shape.kind() < kind
    });
    found
}

/// For each shape of one kind, the shapes of a larger kind that hold it.
#[doc(alias = "TopTools_IndexedDataMapOfShapeListOfShape")]
pub type AncestorMap = ShapeDataMap<ShapeList>;

/// Maps each shape of `kind` in `root` to the distinct shapes of `ancestor_kind` around it, if any.
#[doc(alias = "MapShapesAndAncestors", alias = "MapShapesAndUniqueAncestors")]
pub fn ancestors(root: &Shape, kind: ShapeKind, ancestor_kind: ShapeKind) -> AncestorMap {
    let mut map = AncestorMap::new();
    for ancestor in sub_shapes(root, ancestor_kind).iter() {
        for shape in sub_shapes(ancestor, kind).iter() {
            map.or_default(shape.clone()).push(ancestor.clone());
        }
    }
    for shape in sub_shapes(root, kind).iter() {
        map.or_default(shape.clone());
    }
    map
}

/// How many distinct shapes of each kind a shape has: the lengths of its [`sub_shapes`].
///
/// As in OCCT, a search stops at a match, so compounds inside compounds do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts([usize; 8]);

impl Counts {
    /// Counts all kinds in one traversal.
    pub fn of(root: &Shape) -> Self {
        let mut counts = [0; 8];
        walk(root, |shape| {
            counts[shape.kind() as usize] += 1;
            true
        });
        counts[ShapeKind::Compound as usize] = usize::from(root.kind() == ShapeKind::Compound);
        Self(counts)
    }
}

impl Index<ShapeKind> for Counts {
    type Output = usize;
    fn index(&self, kind: ShapeKind) -> &usize {
        &self.0[kind as usize]
    }
}
