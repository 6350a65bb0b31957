use bspl::{BSplineSurface, BezierSurface};

use crate::{Cone, Cylinder, Extrusion, OffsetSurface, Plane, Revolution, Sphere, Torus, TrimmedSurface};

/// A surface of any kind. Each kind converts into it with `into()`.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant is described by its type")]
#[doc(alias = "Geom_Surface")]
pub enum Surface {
    Plane(Plane),
    Cylinder(Cylinder),
    Cone(Cone),
    Sphere(Sphere),
    Torus(Torus),
    Extrusion(Extrusion),
    Revolution(Box<Revolution>),
    Bezier(BezierSurface),
    BSpline(BSplineSurface),
    Trimmed(Box<TrimmedSurface>),
    Offset(Box<OffsetSurface>),
}

macro_rules! kinds {
    ($($variant:ident($type:ty)),+) => {
        /// The kind of a [`Surface`], without its data.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[expect(missing_docs, reason = "they mirror the variants of `Surface`")]
        pub enum SurfaceKind {
            $($variant),+
        }

        impl Surface {
            /// Which kind of surface this is.
            pub fn kind(&self) -> SurfaceKind {
                match self {
                    $(Self::$variant(_) => SurfaceKind::$variant),+
                }
            }
        }

        $(impl From<$type> for Surface {
            fn from(surface: $type) -> Self {
                Self::$variant(surface.into())
            }
        })+
    };
}

kinds! {
    Plane(Plane), Cylinder(Cylinder), Cone(Cone), Sphere(Sphere), Torus(Torus), Extrusion(Extrusion),
    Revolution(Revolution), Bezier(BezierSurface), BSpline(BSplineSurface), Trimmed(TrimmedSurface),
    Offset(OffsetSurface)
}

impl Surface {
    /// The surface under all trims and offsets.
    pub fn innermost(&self) -> &Self {
        self.basis().map_or(self, Self::innermost)
    }

    /// The surface under all trims.
    pub fn untrimmed(&self) -> &Self {
        if let Self::Trimmed(trimmed) = self { trimmed.basis().untrimmed() } else { self }
    }

    /// The surface that a trimmed or offset surface is made from.
    pub fn basis(&self) -> Option<&Self> {
        match self {
            Self::Trimmed(trimmed) => Some(trimmed.basis()),
            Self::Offset(offset) => Some(offset.basis()),
            _ => None,
        }
    }
}
