//! Images of surfaces.

use gp::{Axis, GeometryError, Transform};

use crate::{
    Cone, Cylinder, Extrusion, OffsetSurface, Plane, Revolution, Sphere, Surface, Torus, TrimmedSurface,
};

impl Surface {
    /// The image of the surface, point for point, with the parameters multiplied by
    /// [`parameter_scale`](Self::parameter_scale). So under a mirror, the normal is the opposite of its image.
    pub fn transformed(&self, by: &Transform) -> Result<Self, GeometryError> {
        let (scale, frame) = (by.stretch(), |frame: &gp::Frame3| frame.transformed(by));
        Ok(match self {
            Self::Plane(s) => Plane::new(frame(s.frame())?).into(),
            Self::Cylinder(s) => Cylinder::new(frame(s.frame())?, s.radius() * scale)?.into(),
            Self::Cone(s) => Cone::new(frame(s.frame())?, s.radius() * scale, s.half_angle())?.into(),
            Self::Sphere(s) => Sphere::new(frame(s.frame())?, s.radius() * scale)?.into(),
            Self::Torus(s) => {
                Torus::new(frame(s.frame())?, s.major_radius() * scale, s.minor_radius() * scale)?.into()
            }
            Self::Extrusion(s) => {
                Extrusion::new(s.curve().transformed(by)?, by.apply_to_direction(s.direction())?).into()
            }
            Self::Revolution(s) => {
                let direction = by.apply_to_direction(s.axis().direction)?;
                let axis =
                    Axis::new(by.apply(s.axis().origin), if by.is_mirror() { -direction } else { direction });
                Revolution::new(s.curve().transformed(by)?, axis)?.into()
            }
            Self::Bezier(s) => s.map_poles(|pole| by.apply(pole))?.into(),
            Self::BSpline(s) => s.map_poles(|pole| by.apply(pole))?.into(),
            Self::Trimmed(s) => {
                let ([u, v], [along_u, along_v]) = (s.ranges(), self.parameter_scale(scale));
                TrimmedSurface::new(s.basis().transformed(by)?, u.scaled(along_u), v.scaled(along_v))?.into()
            }
            Self::Offset(s) => OffsetSurface::new(
                s.basis().transformed(by)?,
                s.distance() * if by.is_mirror() { -scale } else { scale },
            )?
            .into(),
        })
    }
}
