use toptools::Element;

/// What meshing did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[must_use = "it names the faces that have no mesh"]
pub struct MeshReport {
    /// The linear deflection that was used.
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
    /// Why.
    pub cause: &'static str,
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
}
