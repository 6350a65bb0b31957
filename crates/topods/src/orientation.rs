/// How a shape is used by its parent: on which side of it the parent's material lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[doc(alias = "TopAbs_Orientation")]
pub enum Orientation {
    /// As the geometry runs.
    #[default]
    Forward,
    /// Against the geometry.
    Reversed,
    /// With material on both sides.
    Internal,
    /// With material on neither side.
    External,
}

impl Orientation {
    /// Every orientation, in OCCT's order.
    pub const ALL: [Self; 4] = [Self::Forward, Self::Reversed, Self::Internal, Self::External];

    /// The orientation that `child` has when seen through a parent with this one.
    #[inline]
    pub fn compose(self, child: Self) -> Self {
        match (self, child) {
            (Self::Forward, _) | (_, Self::Internal | Self::External) => child,
            (Self::Reversed, _) => child.reverse(),
            (Self::Internal | Self::External, _) => self,
        }
    }

    /// Swaps the two sides: forward and reversed trade places, and the other two stay.
    #[inline]
    pub fn reverse(self) -> Self {
        match self {
            Self::Forward => Self::Reversed,
            Self::Reversed => Self::Forward,
            other => other,
        }
    }

    /// Swaps material and void: like [`reverse`](Self::reverse), but internal and external trade places too.
    pub fn complement(self) -> Self {
        match self {
            Self::Internal => Self::External,
            Self::External => Self::Internal,
            other => other.reverse(),
        }
    }
}
