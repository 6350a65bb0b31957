use std::sync::Arc;
use std::sync::atomic::AtomicU8;

use crate::{Flags, Shape, ShapeData};

/// What the uses of a shape share. Only the flags ever change, so there can be no cycle.
pub(crate) struct Payload {
    pub(crate) data: ShapeData,
    pub(crate) children: Box<[Shape]>,
    pub(crate) flags: AtomicU8,
    pub(crate) depth: u32,
    pub(crate) uses: u32,
}

/// The identity of a shape's payload, valid while the shape lives. It must never reach a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "TShape")]
pub struct PayloadId(pub(crate) usize);

impl Payload {
    #[inline]
    pub(crate) fn new(data: ShapeData, children: Box<[Shape]>, flags: Flags) -> Arc<Self> {
        let (mut depth, mut uses) = (1, 1_u32);
        for child in &children {
            depth = child.payload.depth.saturating_add(1).max(depth);
            uses = uses.saturating_add(child.payload.uses);
        }
        Arc::new(Self { data, children, flags: AtomicU8::new(flags.bits()), depth, uses })
    }
}

impl Drop for Payload {
    /// Takes deep nests apart in a loop, since recursion would overflow the stack.
    fn drop(&mut self) {
        const SHALLOW: u32 = 32;
        if self.depth <= SHALLOW {
            return;
        }
        let mut pending = std::mem::take(&mut self.children).into_vec();
        while let Some(shape) = pending.pop() {
            if let Some(mut payload) =
                Arc::into_inner(shape.payload).filter(|payload| payload.depth > SHALLOW)
            {
                pending.extend(std::mem::take(&mut payload.children));
            }
        }
    }
}
