//! Surfaces given by a frame and a few numbers. In the formulas, O, X, Y and Z belong to the frame, and
//! `R(u)` is `cos u · X + sin u · Y`.

use gp::{Frame3, GeometryError};

macro_rules! elementary {
    ($(#[$meta:meta])* $name:ident { $($number:ident: $what:literal checked by $check:path),* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name {
            frame: Frame3,
            $($number: f64),*
        }

        impl $name {
            elementary!(@new $($number $what $check),*);

            /// The frame.
            pub fn frame(&self) -> &Frame3 {
                &self.frame
            }

            $(
                #[doc = concat!("The ", $what, ".")]
                pub fn $number(&self) -> f64 {
                    self.$number
                }
            )*
        }
    };
    (@new) => {
        /// The surface placed by `frame`.
        pub fn new(frame: Frame3) -> Self {
            Self { frame }
        }
    };
    (@new $($number:ident $what:literal $check:path),+) => {
        /// The surface placed by `frame`. No radius may be negative.
        pub fn new(frame: Frame3, $($number: f64),+) -> Result<Self, GeometryError> {
            $($check(concat!("the ", $what), $number)?;)+
            Ok(Self { frame, $($number),+ })
        }
    };
}

elementary! {
    /// A plane: `O + u · X + v · Y`.
    #[doc(alias = "Geom_Plane")]
    Plane {}
}

elementary! {
    /// A cylinder: `O + r · R(u) + v · Z`.
    #[doc(alias = "Geom_CylindricalSurface")]
    Cylinder { radius: "radius" checked by GeometryError::check_length }
}

elementary! {
    /// A cone: `O + (r + v sin a) · R(u) + v cos a · Z`, where the half angle a is not 0 and less than a
    /// right angle either way.
    #[doc(alias = "Geom_ConicalSurface")]
    Cone {
        radius: "radius at v = 0" checked by GeometryError::check_length,
        half_angle: "half angle" checked by check_half_angle
    }
}

elementary! {
    /// A sphere: `O + r cos v · R(u) + r sin v · Z`.
    #[doc(alias = "Geom_SphericalSurface")]
    Sphere { radius: "radius" checked by GeometryError::check_length }
}

elementary! {
    /// A torus: `O + (a + b cos v) · R(u) + b sin v · Z`, with major radius a and minor radius b.
    #[doc(alias = "Geom_ToroidalSurface")]
    Torus {
        major_radius: "major radius" checked by GeometryError::check_length,
        minor_radius: "minor radius" checked by GeometryError::check_length
    }
}

fn check_half_angle(what: &'static str, angle: f64) -> Result<(), GeometryError> {
    let allowed = angle != 0.0 && angle.abs() < std::f64::consts::FRAC_PI_2;
    GeometryError::check_range(what, angle, allowed, "between -π/2 and π/2, and not 0")
}
