use std::fmt;

/// What a shape is. The order runs from the largest container to the vertex, as in OCCT.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(alias = "TopAbs_ShapeEnum")]
pub enum ShapeKind {
    /// Any shapes.
    Compound,
    /// Solids joined at their faces.
    CompSolid,
    /// A volume, bounded by shells.
    Solid,
    /// Faces joined at their edges.
    Shell,
    /// A part of a surface, bounded by wires.
    Face,
    /// Edges joined at their vertices.
    Wire,
    /// A part of a curve, bounded by vertices.
    Edge,
    /// A point.
    Vertex,
}

impl ShapeKind {
    /// Every kind, in order.
    pub const ALL: [Self; 8] = [
        Self::Compound,
        Self::CompSolid,
        Self::Solid,
        Self::Shell,
        Self::Face,
        Self::Wire,
        Self::Edge,
        Self::Vertex,
    ];

    /// Whether a shape of this kind may have a `child` of that kind. Solids and faces may hold loose edges
    /// and vertices.
    #[inline]
    pub fn can_hold(self, child: Self) -> bool {
        match self {
            Self::Compound => true,
            Self::CompSolid => child == Self::Solid,
            Self::Solid => matches!(child, Self::Shell | Self::Edge | Self::Vertex),
            Self::Shell => child == Self::Face,
            Self::Face => matches!(child, Self::Wire | Self::Vertex),
            Self::Wire => child == Self::Edge,
            Self::Edge => child == Self::Vertex,
            Self::Vertex => false,
        }
    }

    /// The name in lower case, such as `compsolid`.
    pub fn name(self) -> &'static str {
        ["compound", "compsolid", "solid", "shell", "face", "wire", "edge", "vertex"][self as usize]
    }
}

impl fmt::Display for ShapeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
