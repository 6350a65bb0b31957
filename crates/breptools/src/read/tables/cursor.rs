//! The numbers of one block, in turn.

use fileio::{Error, Result};

use crate::read::input::{Numbers, corrupt, unknown};
use crate::tables::Block;

pub(super) struct Cursor<'a> {
    integers: &'a [i32],
    reals: &'a [f64],
}

#[cold]
fn too_few(what: &str) -> Error {
    corrupt(format_args!("its block has too few {what}"))
}

impl<'a> Cursor<'a> {
    pub(super) fn new(block: &'a Block) -> Self {
        Self { integers: &block.integers, reals: &block.reals }
    }

    /// The item of `choices` whose index comes next.
    #[inline]
    pub(super) fn one_of<T: Copy>(&mut self, what: &str, choices: &[T]) -> Result<T> {
        let tag = self.integer()?;
        choices.get(tag as usize).copied().ok_or_else(|| unknown(what, tag))
    }

    pub(super) fn finish(self) -> Result<()> {
        if self.remaining() == 0 { Ok(()) } else { Err(corrupt("its block has numbers left over")) }
    }
}

impl Numbers for Cursor<'_> {
    const BINARY: bool = true;

    #[inline]
    fn remaining(&self) -> usize {
        size_of_val(self.integers) + size_of_val(self.reals)
    }

    #[inline]
    fn real(&mut self) -> Result<f64> {
        let value = self.unchecked_real()?;
        if value.is_finite() {
            Ok(value)
        } else {
            Err(corrupt(format_args!("{value} is not a finite number")))
        }
    }

    #[inline]
    fn unchecked_real(&mut self) -> Result<f64> {
        self.reals.split_off_first().copied().ok_or_else(|| too_few("reals"))
    }

    #[inline]
    fn unchecked_single(&mut self) -> Result<f32> {
        self.unchecked_real().map(|value| value as f32)
    }

    #[inline]
    fn integer(&mut self) -> Result<i32> {
        self.integers.split_off_first().copied().ok_or_else(|| too_few("integers"))
    }

    #[inline]
    fn tag(&mut self) -> Result<i32> {
        self.integer()
    }

    #[inline]
    fn flag(&mut self) -> Result<bool> {
        self.one_of("flag", &[false, true])
    }

    #[inline]
    fn degree(&mut self) -> Result<usize> {
        self.index()
    }

    fn skip_word(&mut self, _: u8) -> bool {
        false
    }
}
