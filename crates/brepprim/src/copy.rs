//! Copies that share nothing with their originals.

use ahash::AHashMap;
use topods::{Handle, HandleId, ReferenceMut, Shape, ShapeData};
use toptools::{Meshes, ShapeSet};

/// Gives each handle one new handle in its place. Geometry cannot change, so the two may share their value.
#[derive(Default)]
struct Renewal(AHashMap<HandleId, Box<dyn std::any::Any>>);

impl Renewal {
    fn renew<T: 'static>(&mut self, handle: &mut Handle<T>) {
        let new = self.0.entry(handle.id()).or_insert_with(|| Box::new(handle.distinct()));
        *handle = new.downcast_ref::<Handle<T>>().expect("an identity has one type").clone();
    }

    fn data(&mut self, data: &ShapeData) -> ShapeData {
        let mut data = data.clone();
        data.for_each_reference_mut(|reference| match reference {
            ReferenceMut::Location(_) => {}
            ReferenceMut::Surface(handle) => self.renew(handle),
            ReferenceMut::Curve(handle) => self.renew(handle),
            ReferenceMut::Curve2d(handle) => self.renew(handle),
            ReferenceMut::Triangulation(handle) => self.renew(handle),
            ReferenceMut::Polygon3(handle) => self.renew(handle),
            ReferenceMut::Polygon2(handle) => self.renew(handle),
            ReferenceMut::PolygonOnTriangulation(handle) => self.renew(handle),
        });
        data
    }
}

/// A copy with the same structure, numbers and locations, in which every payload and every handle is new.
#[doc(alias = "BRepBuilderAPI_Copy")]
pub fn deep_copy(shape: &Shape) -> Shape {
    let (set, mut renewal, mut copies) =
        (ShapeSet::new(Some(shape), Meshes::Skip), Renewal::default(), Vec::<Shape>::new());
    let as_used =
        |copy: &Shape, original: &Shape| copy.used_at(original.location().clone(), original.orientation());
    for (index, original) in set.shapes().iter().enumerate() {
        let children = set
            .children(index)
            .zip(original.stored_children())
            .map(|(at, child)| as_used(&copies[at], child));
        let copy = Shape::from_parts(renewal.data(original.data()), children.collect(), original.flags());
        copies.push(copy.expect("the original was valid"));
    }
    as_used(&copies[copies.len() - 1], shape)
}
