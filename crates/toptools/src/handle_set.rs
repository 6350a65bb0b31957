use ahash::AHashMap;
use topods::{Handle, HandleId};

/// Numbers handles by identity, from 0, in the order of their first use.
#[derive(Debug)]
#[doc(alias = "GeomTools_SurfaceSet", alias = "GeomTools_CurveSet", alias = "GeomTools_Curve2dSet")]
pub struct HandleSet<'a, T> {
    handles: Vec<&'a Handle<T>>,
    shared: Vec<bool>,
    indices: AHashMap<HandleId, u32>,
}

impl<'a, T> HandleSet<'a, T> {
    /// Records one use of `handle` and returns its index.
    #[inline]
    pub(crate) fn insert(&mut self, handle: &'a Handle<T>) -> u32 {
        let next = self.handles.len() as u32;
        let index =
            if handle.is_sole_owner() { next } else { *self.indices.entry(handle.id()).or_insert(next) };
        match self.shared.get_mut(index as usize) {
            Some(shared) => *shared = true,
            None => {
                self.handles.push(handle);
                self.shared.push(false);
            }
        }
        index
    }

    /// The handles in order.
    pub fn handles(&self) -> &[&'a Handle<T>] {
        &self.handles
    }

    /// For each handle, whether the shape refers to it more than once.
    #[doc(hidden)]
    pub fn shared(&self) -> &[bool] {
        &self.shared
    }
}

impl<T> Default for HandleSet<'_, T> {
    fn default() -> Self {
        Self { handles: Vec::new(), shared: Vec::new(), indices: AHashMap::new() }
    }
}
