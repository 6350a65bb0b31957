use fileio::Result;
use topods::{Continuity, Orientation, ShapeKind};

use super::input::{Input, Numbers, corrupt, cut_off, unknown};
use super::root::{self, Root, TableSizes};
use super::text::Text;
use crate::format::STORED_FLAGS;

/// Little-endian values, in sections whose titles are lines of text.
pub(super) struct Binary<'a> {
    length: usize,
    rest: &'a [u8],
    /// How many bytes were left before the last value.
    mark: usize,
}

impl<'a> Binary<'a> {
    pub(super) fn new(bytes: &'a [u8], start: usize) -> Self {
        Self { length: bytes.len(), rest: &bytes[start..], mark: bytes.len() - start }
    }

    #[inline]
    fn take<const N: usize>(&mut self, expected: &str) -> Result<[u8; N]> {
        self.mark = self.rest.len();
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(|| cut_off(expected))?;
        self.rest = rest;
        Ok(*bytes)
    }

    #[inline]
    fn one_of<T: Copy>(&mut self, what: &str, values: &[T]) -> Result<T> {
        let tag = self.tag()?;
        values.get(tag as usize).copied().ok_or_else(|| unknown(what, tag))
    }
}

#[inline]
fn finite(value: f64) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(corrupt(format_args!("{value} is not a finite number"))) }
}

impl Numbers for Binary<'_> {
    const BINARY: bool = true;

    #[inline]
    fn remaining(&self) -> usize {
        self.rest.len()
    }

    #[inline]
    fn real(&mut self) -> Result<f64> {
        finite(f64::from_le_bytes(self.take("a number")?))
    }

    #[inline]
    fn unchecked_real(&mut self) -> Result<f64> {
        self.take("a number").map(f64::from_le_bytes)
    }

    fn unchecked_single(&mut self) -> Result<f32> {
        self.take("a number").map(f32::from_le_bytes)
    }

    #[inline]
    fn integer(&mut self) -> Result<i32> {
        self.take("an integer").map(i32::from_le_bytes)
    }

    #[inline]
    fn tag(&mut self) -> Result<i32> {
        self.take("a record's type").map(|[byte]| byte.into())
    }

    #[inline]
    fn flag(&mut self) -> Result<bool> {
        self.take("a flag").map(|[byte]| byte != 0)
    }

    fn degree(&mut self) -> Result<usize> {
        self.take("a degree").map(|bytes| u16::from_le_bytes(bytes).into())
    }

    fn skip_word(&mut self, _: u8) -> bool {
        false
    }
}

impl Input for Binary<'_> {
    fn place(&self) -> String {
        format!("offset {}", self.length - self.mark)
    }

    fn title(&mut self, name: &str) -> Result<usize> {
        self.mark = self.rest.len();
        let mut text = Text::new(self.rest, 0);
        let total = text.title(name)?;
        self.rest = &self.rest[self.rest.len() - text.remaining()..];
        match self.take("the end of a line")? {
            [b'\n'] => Ok(total),
            _ => {
                Err(corrupt("a section's title does not end in LF: the file was changed as if it were text"))
            }
        }
    }

    fn skip_reals(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.take::<8>("a number").map(drop))
    }

    fn index_and_continuity(&mut self) -> Result<(usize, Continuity)> {
        Ok((self.index()?, self.continuity()?))
    }

    fn continuity(&mut self) -> Result<Continuity> {
        self.one_of("continuity", &Continuity::ALL)
    }

    fn kind(&mut self) -> Result<ShapeKind> {
        self.one_of("shape", &ShapeKind::ALL)
    }

    fn flags(&mut self) -> Result<u8> {
        let flags = self.take::<STORED_FLAGS>("a shape's flags")?;
        Ok(flags.iter().rev().fold(0, |bits, &flag| bits << 1 | u8::from(flag != 0)))
    }

    #[inline]
    fn shape_use(&mut self) -> Result<Option<(Orientation, usize)>> {
        if let [b'*', rest @ ..] = self.rest {
            self.rest = rest;
            return Ok(None);
        }
        Ok(Some((self.one_of("orientation", &Orientation::ALL)?, self.index()?)))
    }

    fn vertex_record(&mut self, guess_layout: bool) -> Result<Option<(i32, f64)>> {
        if guess_layout && matches!(self.rest.get(8), Some(1..=3)) {
            let parameter = self.real()?;
            return Ok(Some((self.tag()?, parameter)));
        }
        match self.tag()? {
            0 => Ok(None),
            tag => Ok(Some((tag, self.real()?))),
        }
    }

    fn root(&mut self, sizes: TableSizes) -> Result<Option<Root>> {
        self.mark = self.rest.len();
        root::from_binary(self.rest, sizes)
    }
}
