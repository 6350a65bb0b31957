/// The triangles of a mesh: three node indices each, counter-clockwise seen from the side that the surface's
/// normal points to.
///
/// Nearly every face has few enough nodes for 16-bit indices, which make its mesh a fifth smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(alias = "Poly_Triangle")]
pub enum Triangles<'a> {
    /// With 16-bit indices.
    Narrow(&'a [[u16; 3]]),
    /// With 32-bit indices.
    Wide(&'a [[u32; 3]]),
}

impl Triangles<'_> {
    /// The number of triangles.
    pub fn len(self) -> usize {
        match self {
            Self::Narrow(triangles) => triangles.len(),
            Self::Wide(triangles) => triangles.len(),
        }
    }

    /// Whether there is no triangle.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The triangles, whatever their width.
    pub fn iter(self) -> impl ExactSizeIterator<Item = [u32; 3]> + Clone {
        (0..self.len()).map(move |at| match self {
            Self::Narrow(triangles) => triangles[at].map(u32::from),
            Self::Wide(triangles) => triangles[at],
        })
    }

    pub(crate) fn highest_index(self) -> Option<u32> {
        match self {
            Self::Narrow(triangles) => triangles.as_flattened().iter().copied().max().map(u32::from),
            Self::Wide(triangles) => triangles.as_flattened().iter().copied().max(),
        }
    }
}

/// Owned triangles, narrow whenever their indices allow it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum OwnedTriangles {
    Narrow(Box<[[u16; 3]]>),
    Wide(Box<[[u32; 3]]>),
}

impl OwnedTriangles {
    pub(crate) fn new(triangles: Triangles) -> Self {
        match triangles {
            Triangles::Narrow(narrow) => Self::Narrow(narrow.into()),
            Triangles::Wide(wide) if triangles.highest_index() > Some(u16::MAX.into()) => {
                Self::Wide(wide.into())
            }
            Triangles::Wide(wide) => {
                Self::Narrow(wide.iter().map(|triangle| triangle.map(|node| node as u16)).collect())
            }
        }
    }

    pub(crate) fn view(&self) -> Triangles<'_> {
        match self {
            Self::Narrow(triangles) => Triangles::Narrow(triangles),
            Self::Wide(triangles) => Triangles::Wide(triangles),
        }
    }
}
