//! What meshing reports, and how it fails.

use toptools::Element;

/// What meshing did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[must_use = "it names the faces that have no mesh"]
pub struct MeshReport {
    /// The linear deflection that was given, or the default. A solid that was redone for its volume has a smaller one.
    pub deflection: f64,
    /// How many faces got a new mesh. One that is placed several times counts once.
    pub faces: usize,
    /// How many triangles those have.
    pub triangles: usize,
    /// The faces, and the edges that are on no face, that are left with no mesh.
    pub failures: Vec<Failure>,
    /// The solids that are closed while their meshes are not, each by its first placement. Kept meshes count too.
    pub leaking_solids: Vec<Element>,
}

impl MeshReport {
    /// The failures and the leaking solids, in words.
    pub fn warnings(&self) -> Vec<String> {
        let leaks = self.leaking_solids.iter().map(|solid| format!("{solid} is closed, but its mesh is not"));
        self.failures.iter().map(ToString::to_string).chain(leaks).collect()
    }
}

/// A face or an edge that could not be meshed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{element} cannot be meshed: {cause}")]
#[non_exhaustive]
pub struct Failure {
    /// Its first placement.
    pub element: Element,
    /// Why, in words.
    pub cause: &'static str,
    /// Why, for a program to act on.
    pub kind: FailureKind,
}

impl Failure {
    pub(crate) fn new(element: Element, kind: FailureKind) -> Self {
        Self { element, cause: kind.cause(), kind }
    }
}

/// Why a face or an edge could not be meshed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// It has no end, like a datum plane or an axis.
    Unbounded,
    /// The face has neither a surface nor a mesh.
    NoSurface,
    /// An edge of the face has no curve in the surface's parameters.
    NoCurveOnSurface,
    /// The face's boundary runs far outside its surface's domain, or round it too often.
    BoundaryBeyondSurface,
    /// The surface, or the curve of an edge that is on no face, is too long or winds round too often.
    TooLong,
    /// An edge of the face is too long, or winds round too often.
    EdgeTooLong,
    /// The surface parameters of the face's boundary are too large to compute with.
    ParametersTooLarge,
    /// The face's edges lie off its surface by many times its size.
    EdgesOffSurface,
    /// The face's boundary crosses itself by more than the tolerances and the deflection explain.
    BoundaryCrossesItself,
    /// The face's boundary has no area inside it.
    BoundaryEnclosesNothing,
    /// More nodes bring the mesh no nearer to the surface.
    NoConvergence,
    /// The surface has points that are infinite or not a number.
    NotFinite,
}

impl FailureKind {
    fn cause(self) -> &'static str {
        match self {
            Self::Unbounded => "it is unbounded",
            Self::NoSurface => "it has neither a surface nor a mesh",
            Self::NoCurveOnSurface => "an edge has no curve on its surface",
            Self::BoundaryBeyondSurface => "its boundary runs far beyond its surface",
            Self::TooLong => "it is too long, or winds round too often",
            Self::EdgeTooLong => "one of its edges is too long, or winds round too often",
            Self::ParametersTooLarge => "its parameters are too large",
            Self::EdgesOffSurface => "its edges are far off its surface",
            Self::BoundaryCrossesItself => "its boundary crosses itself",
            Self::BoundaryEnclosesNothing => "its boundary encloses nothing",
            Self::NoConvergence => "its mesh does not approach its surface",
            Self::NotFinite => "its surface has points that are not finite",
        }
    }
}

/// Why nothing was meshed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// The linear deflection is out of range.
    #[error("the deflection must be a finite length of at least 1e-7, and it is {0:?}")]
    Deflection(f64),
    /// The angular deflection is out of range.
    #[error("the angle must be from 0.001 to π radians, and it is {0:?}")]
    Angle(f64),
    /// A face or an edge has no end, and the shape has nothing else to mesh.
    #[error("{0} is unbounded, so it has no mesh")]
    Unbounded(Element),
    /// The mesh would be too large.
    #[error("a deflection of {deflection:?} takes more than {limit} triangles; choose a larger one")]
    TooFine {
        /// The linear deflection.
        deflection: f64,
        /// The most triangles that the options allow.
        limit: u64,
    },
    /// The monitor was cancelled.
    #[error("cancelled")]
    Cancelled,
}

impl From<MeshError> for fileio::Error {
    fn from(error: MeshError) -> Self {
        let kind = match error {
            MeshError::Unbounded(_) => fileio::ErrorKind::InvalidShape,
            MeshError::Cancelled => fileio::ErrorKind::Cancelled,
            MeshError::Deflection(_) | MeshError::Angle(_) | MeshError::TooFine { .. } => {
                fileio::ErrorKind::LimitExceeded
            }
        };
        Self::new(kind, error)
    }
}
