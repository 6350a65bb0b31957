//! What a payload refers to, for code that treats every kind of geometry alike.

use geom::{Curve, Surface};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use toploc::Location;

use crate::{EdgeRepresentation, Face, Handle, Seam, ShapeData, VertexRepresentation};

/// Defines an enum of borrows and the visits that give them, once for shared borrows and once for mutable ones.
macro_rules! references {
    ($(#[$meta:meta])* $name:ident, $visit:ident, $iter:ident $(, $mut:tt)?) => {
        $(#[$meta])*
        #[expect(missing_docs, reason = "each variant is described by its type")]
        pub enum $name<'a> {
            Location(&'a $($mut)? Location),
            Surface(&'a $($mut)? Handle<Surface>),
            Curve(&'a $($mut)? Handle<Curve>),
            Curve2d(&'a $($mut)? Handle<geom2d::Curve>),
            Triangulation(&'a $($mut)? Handle<Triangulation>),
            Polygon3(&'a $($mut)? Handle<Polygon3>),
            Polygon2(&'a $($mut)? Handle<Polygon2>),
            PolygonOnTriangulation(&'a $($mut)? Handle<PolygonOnTriangulation>),
        }

        impl VertexRepresentation {
            /// Calls `visit` for each handle and location, in the order of BRep files.
            #[inline]
            pub fn $visit<'a>(&'a $($mut)? self, mut visit: impl FnMut($name<'a>)) {
                use $name as R;
                match self {
                    Self::OnCurve { curve, location, .. } => each!(visit: R::Curve(curve), R::Location(location)),
                    Self::OnCurveOnSurface { curve, surface, location, .. } => {
                        each!(visit: R::Curve2d(curve), R::Surface(surface), R::Location(location))
                    }
                    Self::OnSurface { surface, location, .. } => each!(visit: R::Surface(surface), R::Location(location)),
                }
            }
        }

        impl EdgeRepresentation {
            /// Calls `visit` for each handle and location, in the order of BRep files.
            #[inline]
            pub fn $visit<'a>(&'a $($mut)? self, mut visit: impl FnMut($name<'a>)) {
                use $name as R;
                match self {
                    Self::Curve { curve, location, .. } => each!(visit: R::Curve(curve), R::Location(location)),
                    Self::CurveOnSurface { curve, surface, location, .. } => {
                        each!(visit: R::Curve2d(curve), R::Surface(surface), R::Location(location))
                    }
                    Self::Seam(seam) => {
                        let Seam { curves: [a, b], surface, location, .. } = &$($mut)? **seam;
                        each!(visit: R::Curve2d(a), R::Curve2d(b), R::Surface(surface), R::Location(location))
                    }
                    Self::Continuity { surfaces: [a, b], locations: [at_a, at_b], .. } => {
                        each!(visit: R::Surface(a), R::Location(at_a), R::Surface(b), R::Location(at_b))
                    }
                    Self::Polygon { polygon, location } => each!(visit: R::Polygon3(polygon), R::Location(location)),
                    Self::PolygonOnTriangulation { polygon, triangulation, location } => {
                        visit(R::PolygonOnTriangulation(polygon));
                        each!(visit: R::Triangulation(triangulation), R::Location(location))
                    }
                    Self::SeamOnTriangulation { polygons: [a, b], triangulation, location } => {
                        each!(visit: R::PolygonOnTriangulation(a), R::PolygonOnTriangulation(b));
                        each!(visit: R::Triangulation(triangulation), R::Location(location))
                    }
                    Self::PolygonOnSurface { polygon, surface, location } => {
                        each!(visit: R::Polygon2(polygon), R::Surface(surface), R::Location(location))
                    }
                    Self::SeamOnSurface { polygons: [a, b], surface, location } => {
                        each!(visit: R::Polygon2(a), R::Polygon2(b), R::Surface(surface), R::Location(location))
                    }
                }
            }
        }

        impl ShapeData {
            /// Calls `visit` for each handle and location, in the order of BRep files.
            pub fn $visit<'a>(&'a $($mut)? self, mut visit: impl FnMut($name<'a>)) {
                match self {
                    Self::Vertex(vertex) => vertex.representations.$iter().for_each(|it| it.$visit(&mut visit)),
                    Self::Edge(edge) => edge.representations.$iter().for_each(|it| it.$visit(&mut visit)),
                    Self::Face(Face { surface, location, triangulation, .. }) => {
                        surface.$iter().map($name::Surface).for_each(&mut visit);
                        visit($name::Location(location));
                        triangulation.$iter().map($name::Triangulation).for_each(visit);
                    }
                    _ => {}
                }
            }
        }
    };
}

macro_rules! each {
    ($visit:ident: $($reference:expr),+) => {{ $($visit($reference);)+ }};
}

references! {
    /// A handle or a location in a payload.
    #[derive(Clone, Copy, Debug, PartialEq)]
    Reference, for_each_reference, iter
}

references! {
    /// A handle or a location in the data of a payload, for replacing it.
    #[derive(Debug)]
    ReferenceMut, for_each_reference_mut, iter_mut, mut
}
