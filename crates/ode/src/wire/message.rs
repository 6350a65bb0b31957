//! One Cap'n Proto message in memory.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::Pod;
use capnp::message::{self, HeapAllocator, ReaderOptions};
use capnp::private::layout::PrimitiveElement;
use capnp::serialize::{self, BufferSegments};
use capnp::traits::OwnedStruct;
use capnp::{primitive_list, struct_list};
use fileio::Limits;

use super::{Fault, Result};
use crate::Blob;

/// A message being written.
pub type Built = message::Builder<HeapAllocator>;

/// Builds a message of about `words` words in one segment, and gives that segment to `finish`.
pub(crate) fn build<T>(mut words: usize, fill: impl Fn(&mut Built), finish: impl FnOnce(&[u64]) -> T) -> T {
    loop {
        let mut message = Built::new(HeapAllocator::new().first_segment_words(words as u32));
        fill(&mut message);
        match *message.get_segments_for_output() {
            [segment] => return finish(bytemuck::cast_slice(segment)),
            ref segments => words = segments.iter().map(|segment| segment.len() / 8).sum(),
        }
    }
}

/// How much one file may grow to while it is decoded.
#[derive(Debug)]
pub(crate) struct Budget {
    limits: Limits,
    stored: u64,
    spent: AtomicU64,
}

impl Budget {
    /// What an element of a list of structs counts as, beyond its own bytes, for the object that it becomes.
    pub(crate) const PER_RECORD: u64 = 64;

    pub(crate) fn new(limits: Limits, stored: u64) -> Self {
        Self { limits, stored, spent: AtomicU64::new(0) }
    }

    pub(crate) fn spend(&self, bytes: u64) -> fileio::Result<()> {
        let bytes = bytes.min(1 << 48);
        self.limits.check_expansion(
            self.stored,
            self.spent.fetch_add(bytes, Ordering::Relaxed).saturating_add(bytes),
        )
    }

    pub(crate) fn left(&self) -> u64 {
        self.limits.expanded_size(self.stored).saturating_sub(self.spent.load(Ordering::Relaxed))
    }
}

/// A segment table and its segments, at an address that is a multiple of 8.
pub(crate) enum Words {
    Owned(Vec<u64>),
    InPlace(Arc<dyn Blob>, Range<usize>),
}

impl Words {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Owned(words) => bytemuck::cast_slice(words),
            Self::InPlace(blob, range) => {
                blob.as_bytes().and_then(|bytes| bytes.get(range.clone())).unwrap_or_default()
            }
        }
    }
}

/// A message being read.
#[expect(missing_debug_implementations, reason = "it is raw bytes, and no part of the promised API")]
pub struct Message {
    words: Words,
    budget: Arc<Budget>,
}

impl Message {
    pub(crate) fn new(words: Words, budget: Arc<Budget>) -> Self {
        Self { words, budget }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.words.bytes()
    }

    /// A reader for one pass. It stops if pointers lead to the same data over and over.
    pub fn reader(&self) -> Result<message::Reader<BufferSegments<&[u8]>>> {
        let mut bytes = self.bytes();
        let mut options = ReaderOptions::new();
        options
            .traversal_limit_in_words(Some(bytes.len() / 4 + 64))
            .nesting_limit(2 * curves::MAX_NESTING as i32 + 8);
        let reader = serialize::read_message_from_flat_slice(&mut bytes, options)?;
        if bytes.is_empty() { Ok(reader) } else { Err(Fault::corrupt("the chunk goes on after its message")) }
    }

    /// Charges the file's budget for `count` objects that will be made from it.
    pub fn pay_for(&self, count: usize) -> Result<()> {
        Ok(self.budget.spend(count as u64 * Budget::PER_RECORD)?)
    }

    /// The records of a list, once they are paid for.
    pub fn records<'a, T: OwnedStruct + 'a>(
        &self,
        list: capnp::Result<struct_list::Reader<'a, T>>,
    ) -> Result<impl ExactSizeIterator<Item = T::Reader<'a>> + use<'a, T>> {
        let list = list?;
        self.pay_for(list.len() as usize)?;
        Ok(list.iter())
    }
}

/// A list of numbers, in groups of type `G`, where it lies in the message.
pub fn numbers<'a, T: PrimitiveElement + Pod, G: Pod>(
    list: capnp::Result<primitive_list::Reader<'a, T>>,
) -> Result<&'a [G]> {
    let list = list?;
    if list.is_empty() {
        return Ok(&[]);
    }
    let bytes = capnp::raw::get_list_bytes(list);
    if bytes.len() != list.len() as usize * size_of::<T>() {
        return Err(Fault::corrupt("a list of numbers has elements of the wrong size"));
    }
    bytemuck::try_cast_slice(bytes).map_err(|_| {
        Fault::corrupt(format_args!(
            "a list of {} numbers does not fall into groups of {}",
            list.len(),
            size_of::<G>() / size_of::<T>()
        ))
    })
}

/// Setting a list fails only if it has 2²⁹ elements, and the writer refuses objects of that size beforehand.
pub(super) fn fits(result: capnp::Result<()>) {
    result.expect("the size of the object was checked");
}
