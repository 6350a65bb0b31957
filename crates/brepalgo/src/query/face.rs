use geom::Surface;
use gp::{Direction, Direction3, Point2, Point3, Transform, Vector3};
use topods::{Orientation, Shape};

/// The surface of a face, where the face stands.
#[derive(Clone, Copy, Debug)]
#[doc(alias = "BRepAdaptor_Surface", alias = "BRep_Tool::Surface")]
pub struct FaceSurface<'a> {
    surface: &'a Surface,
    transform: Transform,
    flipped: bool,
}

/// Moves a position, and turns the derivatives after it.
#[inline]
pub(crate) fn place<const N: usize>(transform: &Transform, derivatives: [Vector3; N]) -> [Vector3; N] {
    std::array::from_fn(|order| match order {
        0 => transform.apply(gp::Point(derivatives[0].0)).to_vector(),
        _ => transform.apply_to_vector(derivatives[order]),
    })
}

impl<'a> FaceSurface<'a> {
    /// `None` if `face` is not a face, or has no surface.
    pub fn new(face: &'a Shape) -> Option<Self> {
        let (data, placement) = (face.as_face()?, face.location().transform());
        let transform =
            if data.location.is_identity() { placement } else { placement * data.location.transform() };
        let flipped = (face.orientation() == Orientation::Reversed) != placement.is_mirror();
        Some(Self { surface: data.surface.as_deref()?, transform, flipped })
    }

    /// The surface as it is stored. Its parameters are the face's.
    pub fn surface(&self) -> &'a Surface {
        self.surface
    }

    /// What puts the stored surface in its place.
    pub fn transform(&self) -> &Transform {
        &self.transform
    }

    /// Whether the face's [`normal`](Self::normal) is opposite to the derivative by u crossed with that by v.
    pub fn is_flipped(&self) -> bool {
        self.flipped
    }

    /// The point at `uv`.
    #[inline]
    pub fn point(&self, uv: Point2) -> Point3 {
        self.transform.apply(self.surface.point(uv))
    }

    /// The position and derivatives at `uv`, as [`Surface::derivatives`] lists them.
    #[inline]
    pub fn derivatives<const N: usize>(&self, uv: Point2) -> [Vector3; N] {
        place(&self.transform, self.surface.derivatives(uv))
    }

    /// The normal that points out of the material.
    pub fn normal(&self, uv: Point2) -> Option<Direction3> {
        let normal = self.transform.apply_to_vector(*self.surface.normal(uv)?);
        Direction::new(if self.flipped != self.transform.is_mirror() { -normal } else { normal }).ok()
    }

    /// The parameters of the nearest point of the whole surface.
    pub fn project(&self, point: Point3) -> Point2 {
        self.surface.project(self.transform.inverse().apply(point)).parameter
    }
}
