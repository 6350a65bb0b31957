//! Bytes, variable-length integers and bits.

use fileio::{Error, Result};

use super::damaged;

pub(super) fn cut_off() -> Error {
    damaged("a stream ends early")
}

#[inline]
pub(super) fn put_varint(out: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// Folds the sign into the lowest bit, so that numbers near zero are small.
#[inline]
pub(super) fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

#[inline]
pub(super) fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// The number of bits up to the highest one that is set.
#[inline]
pub(super) fn bit_length(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// What is left to read.
pub(super) struct Bytes<'a>(pub(super) &'a [u8]);

impl<'a> Bytes<'a> {
    #[inline]
    pub(super) fn byte(&mut self) -> Result<u8> {
        self.0.split_off_first().copied().ok_or_else(cut_off)
    }

    #[inline]
    pub(super) fn varint(&mut self) -> Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(damaged("an integer does not end"))
    }

    pub(super) fn take(&mut self, length: u64) -> Result<Bytes<'a>> {
        self.0.split_off(..usize::try_from(length).unwrap_or(usize::MAX)).map(Bytes).ok_or_else(cut_off)
    }

    /// A length, and then that many bytes.
    pub(super) fn counted(&mut self) -> Result<Bytes<'a>> {
        self.varint().and_then(|length| self.take(length))
    }
}

/// Bits from the lowest of each byte upwards.
#[derive(Default)]
pub(super) struct BitWriter {
    bytes: Vec<u8>,
    pending: u128,
    count: u32,
}

impl BitWriter {
    /// Writes `value` without its highest set bit, which its [`bit_length`] implies.
    #[inline]
    pub(super) fn put_below_top(&mut self, value: u64) {
        let length = bit_length(value).saturating_sub(1);
        self.pending |= u128::from(value & ((1 << length) - 1)) << self.count;
        self.count += length;
        if self.count >= 64 {
            self.bytes.extend((self.pending as u64).to_le_bytes());
            (self.pending, self.count) = (self.pending >> 64, self.count - 64);
        }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.count.div_ceil(8) as usize]);
        self.bytes
    }
}

/// Past the end it gives zeros, and [`finish`](Self::finish) then fails.
pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// Reads a value whose [`bit_length`] is `length`, which is at most 64.
    #[inline]
    pub(super) fn with_length(&mut self, length: u32) -> u64 {
        let Some(below) = length.checked_sub(1) else { return 0 };
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let window = match rest.first_chunk() {
            Some(&sixteen) => u128::from_le_bytes(sixteen),
            None => rest.iter().rev().fold(0, |window, &byte| window << 8 | u128::from(byte)),
        };
        let value = (window >> (self.position % 8)) as u64;
        self.position += below as usize;
        1 << below | value & ((1 << below) - 1)
    }

    pub(super) fn finish(self) -> Result<()> {
        if self.position.div_ceil(8) <= self.bytes.len() { Ok(()) } else { Err(cut_off()) }
    }
}
