use std::hash::{Hash, Hasher};
use std::sync::Arc;

use gp::Transform;

/// A transform with an identity: it equals its clones and nothing else.
#[derive(Clone, Debug)]
#[doc(alias = "TopLoc_Datum3D")]
pub struct Datum(Arc<Transform>);

impl Datum {
    /// A new datum, distinct from every other.
    pub fn new(transform: Transform) -> Self {
        Self(Arc::new(transform))
    }

    /// The transform.
    pub fn transform(&self) -> &Transform {
        &self.0
    }
}

impl PartialEq for Datum {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Datum {}

impl Hash for Datum {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}
