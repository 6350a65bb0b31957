//! What kind of surface a face has, or what kind of curve an edge has, with its axis and its radii.

use geom::{Curve, Surface};
use gp::{Direction3, Frame3, Point3, Transform};
use topods::Shape;

use crate::element::Element;

macro_rules! types {
    ($(#[$meta:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $text, "`.")] $(#[$note])* $variant),+
        }

        impl $name {
            /// All of them, in the order of their numbers. Those never change.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name in lower case.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text),+
                }
            }
        }
    };
}
pub(crate) use types;

types! {
    /// The type of a face's surface, with any trimming taken off. The numbers are OCCT's.
    #[doc(alias = "GeomAbs_SurfaceType")]
    SurfaceType {
        Plane = "plane",
        Cylinder = "cylinder",
        Cone = "cone",
        Sphere = "sphere",
        Torus = "torus",
        Bezier = "bezier",
        BSpline = "bspline",
        Revolution = "revolution",
        Extrusion = "extrusion",
        Offset = "offset",
        /// The face has no surface, and may be only a mesh.
        Other = "other",
    }
}

types! {
    /// The type of an edge's curve in space, with any trimming taken off. The numbers are OCCT's.
    #[doc(alias = "GeomAbs_CurveType")]
    CurveType {
        Line = "line",
        Circle = "circle",
        Ellipse = "ellipse",
        Hyperbola = "hyperbola",
        Parabola = "parabola",
        Bezier = "bezier",
        BSpline = "bspline",
        Offset = "offset",
        /// The edge has no curve in space, like the one at a sphere's pole.
        Other = "other",
    }
}

impl SurfaceType {
    pub(crate) fn of(face: &Shape) -> Self {
        match brepalgo::FaceSurface::new(face).map(|placed| placed.surface().untrimmed()) {
            Some(Surface::Plane(_)) => Self::Plane,
            Some(Surface::Cylinder(_)) => Self::Cylinder,
            Some(Surface::Cone(_)) => Self::Cone,
            Some(Surface::Sphere(_)) => Self::Sphere,
            Some(Surface::Torus(_)) => Self::Torus,
            Some(Surface::Bezier(_)) => Self::Bezier,
            Some(Surface::BSpline(_)) => Self::BSpline,
            Some(Surface::Revolution(_)) => Self::Revolution,
            Some(Surface::Extrusion(_)) => Self::Extrusion,
            Some(Surface::Offset(_)) => Self::Offset,
            Some(Surface::Trimmed(_)) | None => Self::Other,
        }
    }
}

impl CurveType {
    pub(crate) fn of(edge: &Shape) -> Self {
        match brepalgo::EdgeCurve::new(edge).and_then(|placed| placed.curve()).map(Curve::untrimmed) {
            Some(Curve::Line(_)) => Self::Line,
            Some(Curve::Circle(_)) => Self::Circle,
            Some(Curve::Ellipse(_)) => Self::Ellipse,
            Some(Curve::Hyperbola(_)) => Self::Hyperbola,
            Some(Curve::Parabola(_)) => Self::Parabola,
            Some(Curve::Bezier(_)) => Self::Bezier,
            Some(Curve::BSpline(_)) => Self::BSpline,
            Some(Curve::Offset(_)) => Self::Offset,
            Some(Curve::Trimmed(_)) | None => Self::Other,
        }
    }
}

/// Where an elementary surface or curve stands in the model, and how large it is. Each has the fields that apply to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dimensions {
    /// The centre, or else a point of the axis, the plane or the line.
    pub origin: Option<Point3>,
    /// The direction of the axis or the line, or across the plane of a flat face or a conic. It points either way.
    pub axis: Option<Direction3>,
    /// The radius, or the major radius. That of a cone is taken at its origin.
    pub radius: Option<f64>,
    /// That of a torus, an ellipse or a hyperbola.
    pub minor_radius: Option<f64>,
    /// The angle between a cone and its axis, in radians. It is negative if the cone narrows along the axis.
    pub half_angle: Option<f64>,
}

impl Dimensions {
    fn around(frame: &Frame3, radius: Option<f64>, minor_radius: Option<f64>) -> Self {
        Self {
            origin: Some(frame.origin()),
            axis: Some(frame.axis()),
            radius,
            minor_radius,
            half_angle: None,
        }
    }

    fn of_surface(surface: &Surface) -> Self {
        match surface.untrimmed() {
            Surface::Plane(plane) => Self::around(plane.frame(), None, None),
            Surface::Cylinder(cylinder) => Self::around(cylinder.frame(), Some(cylinder.radius()), None),
            Surface::Cone(cone) => Self {
                half_angle: Some(cone.half_angle()),
                ..Self::around(cone.frame(), Some(cone.radius()), None)
            },
            Surface::Sphere(sphere) => Self::around(sphere.frame(), Some(sphere.radius()), None),
            Surface::Torus(torus) => {
                Self::around(torus.frame(), Some(torus.major_radius()), Some(torus.minor_radius()))
            }
            _ => Self::default(),
        }
    }

    fn of_curve(curve: &Curve) -> Self {
        match curve.untrimmed() {
            Curve::Line(line) => {
                Self { origin: Some(line.origin()), axis: Some(line.direction()), ..Self::default() }
            }
            Curve::Circle(circle) => Self::around(circle.frame(), Some(circle.radius()), None),
            Curve::Ellipse(conic) => {
                Self::around(conic.frame(), Some(conic.major_radius()), Some(conic.minor_radius()))
            }
            Curve::Hyperbola(conic) => {
                Self::around(conic.frame(), Some(conic.major_radius()), Some(conic.minor_radius()))
            }
            Curve::Parabola(parabola) => Self::around(parabola.frame(), None, None),
            _ => Self::default(),
        }
    }

    fn placed(self, by: &Transform) -> Self {
        let scale = by.scale().abs();
        Self {
            origin: self.origin.map(|origin| by.apply(origin)),
            axis: self.axis.and_then(|axis| by.apply_to_direction(axis).ok()),
            radius: self.radius.map(|radius| radius * scale),
            minor_radius: self.minor_radius.map(|radius| radius * scale),
            half_angle: self.half_angle,
        }
    }
}

impl Element<'_> {
    /// For a face, the type of its surface.
    pub fn surface_type(&self) -> Option<SurfaceType> {
        self.shape.as_face().map(|_| SurfaceType::of(&self.shape))
    }

    /// For an edge, the type of its curve.
    pub fn curve_type(&self) -> Option<CurveType> {
        self.shape.as_edge().map(|_| CurveType::of(&self.shape))
    }

    /// The axis and the radii of a face or an edge, where it stands.
    pub fn dimensions(&self) -> Dimensions {
        if let Some(placed) = self.surface() {
            return Dimensions::of_surface(placed.surface()).placed(placed.transform());
        }
        let of_edge = self
            .curve()
            .and_then(|placed| Some(Dimensions::of_curve(placed.curve()?).placed(placed.transform())));
        of_edge.unwrap_or_default()
    }
}
