use geom::{Curve, Surface};
use gp::{GeometryError, Interval, precision};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use toploc::Location;

use crate::Handle;

/// How smoothly two faces meet at an edge, in OCCT's order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(alias = "GeomAbs_Shape")]
pub enum Continuity {
    /// They touch.
    #[default]
    C0,
    /// Their tangent planes agree.
    G1,
    /// Their first derivatives agree.
    C1,
    /// Their curvatures agree.
    G2,
    /// Their second derivatives agree.
    C2,
    /// Their third derivatives agree.
    C3,
    /// All their derivatives agree.
    CN,
}

impl Continuity {
    /// Every continuity, in order.
    pub const ALL: [Self; 7] = [Self::C0, Self::G1, Self::C1, Self::G2, Self::C2, Self::C3, Self::CN];

    /// The usual name, such as `G1`.
    pub fn name(self) -> &'static str {
        ["C0", "G1", "C1", "G2", "C2", "C3", "CN"][self as usize]
    }
}

/// The geometry of an edge.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "BRep_TEdge")]
pub struct Edge {
    /// The radius of the tube that it stands for.
    pub tolerance: f64,
    /// Whether all its curves reach the same point at the same parameter, within the tolerance.
    pub same_parameter: bool,
    /// Whether all its curves have the same range.
    pub same_range: bool,
    /// Whether it is a single point in space, like the edge at a sphere's pole.
    #[doc(alias = "Degenerated")]
    pub degenerate: bool,
    /// Its curves and polygons.
    pub representations: Box<[EdgeRepresentation]>,
}

/// One description of an edge. `location` places its curve, surface or mesh relative to the edge.
///
/// Where there are two curves or polygons, the first serves the edge's forward use in the face and the
/// second its reversed use.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields are described with their variants")]
#[doc(alias = "BRep_CurveRepresentation")]
pub enum EdgeRepresentation {
    /// The part of a curve in space over `range`.
    #[doc(alias = "BRep_Curve3D")]
    Curve { curve: Handle<Curve>, location: Location, range: Interval },
    /// The part of a curve in the parameters of `surface` over `range`.
    #[doc(alias = "BRep_CurveOnSurface")]
    CurveOnSurface {
        curve: Handle<geom2d::Curve>,
        surface: Handle<Surface>,
        location: Location,
        range: Interval,
    },
    /// Two curves on a closed surface.
    Seam(Box<Seam>),
    /// How smoothly two surfaces meet here.
    #[doc(alias = "BRep_CurveOn2Surfaces")]
    Continuity { continuity: Continuity, surfaces: [Handle<Surface>; 2], locations: [Location; 2] },
    /// A polygon in space.
    #[doc(alias = "BRep_Polygon3D")]
    Polygon { polygon: Handle<Polygon3>, location: Location },
    /// A polygon through nodes of `triangulation`.
    #[doc(alias = "BRep_PolygonOnTriangulation")]
    PolygonOnTriangulation {
        polygon: Handle<PolygonOnTriangulation>,
        triangulation: Handle<Triangulation>,
        location: Location,
    },
    /// Two polygons through nodes of a closed face's `triangulation`.
    #[doc(alias = "BRep_PolygonOnClosedTriangulation")]
    SeamOnTriangulation {
        polygons: [Handle<PolygonOnTriangulation>; 2],
        triangulation: Handle<Triangulation>,
        location: Location,
    },
    /// A polygon in the parameters of `surface`.
    #[doc(alias = "BRep_PolygonOnSurface")]
    PolygonOnSurface { polygon: Handle<Polygon2>, surface: Handle<Surface>, location: Location },
    /// Two polygons in the parameters of a closed `surface`.
    #[doc(alias = "BRep_PolygonOnClosedSurface")]
    SeamOnSurface { polygons: [Handle<Polygon2>; 2], surface: Handle<Surface>, location: Location },
}

/// The two curves of an edge along which a surface closes on itself.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "BRep_CurveOnClosedSurface")]
pub struct Seam {
    /// The curves for the edge's forward and reversed use.
    pub curves: [Handle<geom2d::Curve>; 2],
    /// How smoothly the surface meets itself.
    pub continuity: Continuity,
    /// The surface.
    pub surface: Handle<Surface>,
    /// Where the surface stands relative to the edge.
    pub location: Location,
    /// The part of both curves that is used.
    pub range: Interval,
}

impl Edge {
    /// An edge with these representations, which agree in parameter and range, and the usual tolerance.
    pub fn new(representations: impl Into<Box<[EdgeRepresentation]>>) -> Self {
        Self {
            tolerance: precision::LINEAR,
            same_parameter: true,
            same_range: true,
            degenerate: false,
            representations: representations.into(),
        }
    }

    pub(crate) fn check(&self) -> Result<(), GeometryError> {
        let mut ranges = self.representations.iter().filter_map(EdgeRepresentation::range);
        ranges.try_for_each(|range| GeometryError::check_finite("an end of an edge's range", &range.ends()))
    }
}

impl EdgeRepresentation {
    /// The range of parameters, if this is a curve.
    #[inline]
    pub fn range(&self) -> Option<Interval> {
        match self {
            Self::Curve { range, .. } | Self::CurveOnSurface { range, .. } => Some(*range),
            Self::Seam(seam) => Some(seam.range),
            _ => None,
        }
    }

    /// Whether this is a polygon, and not exact geometry.
    #[inline]
    pub fn is_mesh(&self) -> bool {
        !matches!(
            self,
            Self::Curve { .. } | Self::CurveOnSurface { .. } | Self::Seam(_) | Self::Continuity { .. }
        )
    }
}
