use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A shared, immutable piece of geometry with an identity.
///
/// An edge's 2D curve on a face is found by the *identity* of the face's surface, so two equal surfaces must
/// stay apart. `==` therefore compares identities; dereference both sides to compare values. Handles that
/// differ can still share one value in memory: see [`distinct`](Self::distinct).
#[derive(Debug)]
#[doc(alias = "opencascade::handle")]
pub struct Handle<T> {
    value: Arc<T>,
    /// Tells apart the handles of one value: 0 from `new`, below 2³² from `numbered`, above from `distinct`.
    tag: u64,
}

/// The identity of a [`Handle`], valid while the handle lives. It must never reach a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HandleId(usize, u64);

impl<T> Handle<T> {
    /// A new handle, different from every other.
    pub fn new(value: impl Into<T>) -> Self {
        Self { value: Arc::new(value.into()), tag: 0 }
    }

    /// A new handle, different from every other, that shares this one's value in memory.
    #[inline]
    pub fn distinct(&self) -> Self {
        Self { value: self.value.clone(), tag: fresh_tag() }
    }

    /// The handle with this `number` among those that share the value: the same number gives the same handle.
    #[inline]
    #[doc(hidden)]
    pub fn numbered(&self, number: NonZeroU32) -> Self {
        Self { value: self.value.clone(), tag: number.get().into() }
    }

    /// The identity.
    #[inline]
    pub fn id(&self) -> HandleId {
        HandleId(Arc::as_ptr(&self.value).addr(), self.tag)
    }

    /// Whether the two handles share one value in memory, be they equal or not.
    pub fn shares_value(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.value, &other.value)
    }

    /// Whether nothing else refers to the value. A traversal can skip its bookkeeping for such a handle.
    #[inline]
    #[doc(hidden)]
    pub fn is_sole_owner(&self) -> bool {
        Arc::strong_count(&self.value) == 1
    }
}

/// Each thread draws from its own block, so that parallel readers do not contend.
#[inline]
fn fresh_tag() -> u64 {
    const BLOCK: u64 = 1 << 16;
    static NEXT_BLOCK: AtomicU64 = AtomicU64::new(1 << 32);
    thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });
    let tag = match NEXT.get() {
        spent if spent % BLOCK == 0 => NEXT_BLOCK.fetch_add(BLOCK, Ordering::Relaxed),
        tag => tag,
    };
    NEXT.set(tag + 1);
    tag
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), tag: self.tag }
    }
}

impl<T> Deref for Handle<T> {
    type Target = T;
    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl<T> Eq for Handle<T> {}

impl<T> Hash for Handle<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}
