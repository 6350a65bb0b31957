//! Copies that share nothing with their originals.

use ahash::AHashMap;
use topods::{EdgeRepresentation, Handle, HandleId, Shape, ShapeData, VertexRepresentation};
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
        match &mut data {
            ShapeData::Face(face) => {
                face.surface.iter_mut().for_each(|surface| self.renew(surface));
                face.triangulation.iter_mut().for_each(|mesh| self.renew(mesh));
            }
            ShapeData::Edge(edge) => edge.representations.iter_mut().for_each(|it| self.on_edge(it)),
            ShapeData::Vertex(vertex) => vertex.representations.iter_mut().for_each(|it| self.on_vertex(it)),
            _ => {}
        }
        data
    }

    fn on_edge(&mut self, representation: &mut EdgeRepresentation) {
        use EdgeRepresentation as R;
        macro_rules! renew {
            ($($handle:expr),+) => {{ $(self.renew($handle);)+ }};
        }
        match representation {
            R::Curve { curve, .. } => renew!(curve),
            R::CurveOnSurface { curve, surface, .. } => renew!(curve, surface),
            R::Seam(seam) => renew!(&mut seam.curves[0], &mut seam.curves[1], &mut seam.surface),
            R::Continuity { surfaces: [a, b], .. } => renew!(a, b),
            R::Polygon { polygon, .. } => renew!(polygon),
            R::PolygonOnTriangulation { polygon, triangulation, .. } => renew!(polygon, triangulation),
            R::SeamOnTriangulation { polygons: [a, b], triangulation, .. } => renew!(a, b, triangulation),
            R::PolygonOnSurface { polygon, surface, .. } => renew!(polygon, surface),
            R::SeamOnSurface { polygons: [a, b], surface, .. } => renew!(a, b, surface),
        }
    }

    fn on_vertex(&mut self, representation: &mut VertexRepresentation) {
        match representation {
            VertexRepresentation::OnCurve { curve, .. } => self.renew(curve),
            VertexRepresentation::OnCurveOnSurface { curve, surface, .. } => {
                self.renew(curve);
                self.renew(surface);
            }
            VertexRepresentation::OnSurface { surface, .. } => self.renew(surface),
        }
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
