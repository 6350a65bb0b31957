use fileio::{Error, Result, quote};
use topods::{Continuity, Orientation, ShapeKind};

use super::input::{Input, Numbers, corrupt, cut_off};
use super::root::{Root, TableSizes};
use crate::format::{KIND_NAMES, ORIENTATION_SIGNS, STORED_FLAGS};

/// Words with any white space between them.
pub(super) struct Text<'a> {
    bytes: &'a [u8],
    /// What has not been read.
    rest: &'a [u8],
}

/// Names the line that holds the byte at `offset`. Lines end in LF, or in CR if the file has no LF.
pub(super) fn line_at(bytes: &[u8], offset: usize) -> String {
    let end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    format!("line {}", 1 + memchr::memchr_iter(end, &bytes[..offset]).count())
}

#[inline]
fn is_space(byte: &u8) -> bool {
    *byte <= b' '
}

impl<'a> Text<'a> {
    pub(super) fn new(bytes: &'a [u8], start: usize) -> Self {
        Self { bytes, rest: &bytes[start..] }
    }

    #[inline]
    fn skip_space(&mut self) {
        while let [first, rest @ ..] = self.rest
            && is_space(first)
        {
            self.rest = rest;
        }
    }

    /// The next word, left unread.
    #[inline]
    fn peek(&mut self) -> &'a [u8] {
        self.skip_space();
        self.rest.split(is_space).next().unwrap_or_default()
    }

    /// Reads the next word if `parse` makes something of it.
    #[inline]
    fn word<T>(&mut self, expected: &str, parse: impl FnOnce(&[u8]) -> Option<T>) -> Result<T> {
        let word = self.peek();
        let value = parse(word).ok_or_else(|| self.unexpected(expected))?;
        self.rest = &self.rest[word.len()..];
        Ok(value)
    }

    /// Reads the digits at the start of the next word, and returns what follows them.
    #[inline]
    fn digits(text: &[u8]) -> Option<(u32, &[u8])> {
        let (mut value, mut rest) = (0_u64, text);
        while let [digit @ b'0'..=b'9', after @ ..] = rest {
            value = (value * 10 + u64::from(digit - b'0')).min(1 << 32);
            rest = after;
        }
        (rest.len() < text.len() && value <= i32::MAX as u64).then_some((value as u32, rest))
    }

    #[inline]
    fn finish<T>(&mut self, parsed: Option<(T, &'a [u8])>, expected: &str) -> Result<T> {
        match parsed {
            Some((value, rest)) if rest.first().is_none_or(is_space) => {
                self.rest = rest;
                Ok(value)
            }
            _ => Err(self.unexpected(expected)),
        }
    }

    #[cold]
    fn unexpected(&mut self, expected: &str) -> Error {
        let word = self.peek();
        if word.is_empty() {
            return cut_off(expected);
        }
        let lower = word[..word.len().min(32)].to_ascii_lowercase();
        let holds = |part: &str| memchr::memmem::find(&lower, part.as_bytes()).is_some();
        let hint = if word.contains(&b',') && word.iter().all(|byte| b"0123456789,.+-eE".contains(byte)) {
            ": it has a comma, so the file was written in a locale with decimal commas or digit groups"
        } else if holds("nan") || holds("inf") || holds("#ind") {
            ", which is not a finite number"
        } else if word.len() == self.rest.len() {
            " at the very end: the file is cut off"
        } else {
            ""
        };
        corrupt(format_args!("expected {expected}, but found {}{hint}", quote(word)))
    }

    /// The largest double, printed with 15 digits, is too large to read back. Anything else that overflows is wrong.
    #[cold]
    fn overflowed(&mut self) -> Result<f64> {
        self.word("a finite number", |word| {
            let (mantissa, exponent) = str::from_utf8(word).ok()?.split_once(['e', 'E'])?;
            let (mantissa, exponent) = (mantissa.parse::<f64>().ok()?, exponent.parse::<i32>().ok()?);
            (exponent == 308 && mantissa.abs() <= 1.797_693_134_862_32).then_some(f64::MAX.copysign(mantissa))
        })
    }
}

fn continuity_named(name: &[u8]) -> Option<Continuity> {
    Continuity::ALL.into_iter().find(|continuity| continuity.name().as_bytes() == name)
}

impl Numbers for Text<'_> {
    const BINARY: bool = false;

    #[inline]
    fn remaining(&self) -> usize {
        self.rest.len()
    }

    #[inline]
    fn real(&mut self) -> Result<f64> {
        self.skip_space();
        match fast_float2::parse_partial::<f64, _>(self.rest) {
            Ok((value, _)) if !value.is_finite() => self.overflowed(),
            parsed => {
                self.finish(parsed.ok().map(|(value, length)| (value, &self.rest[length..])), "a number")
            }
        }
    }

    #[inline]
    fn unchecked_real(&mut self) -> Result<f64> {
        self.skip_space();
        match fast_float2::parse_partial::<f64, _>(self.rest) {
            Ok((value, length)) if value.is_finite() && self.rest.get(length).is_none_or(is_space) => {
                self.rest = &self.rest[length..];
                Ok(value)
            }
            _ => self
                .overflowed()
                .or_else(|_| self.word("a number", |word| (!word.is_empty()).then_some(f64::NAN))),
        }
    }

    fn unchecked_single(&mut self) -> Result<f32> {
        self.unchecked_real().map(|real| real as f32)
    }

    #[inline]
    fn integer(&mut self) -> Result<i32> {
        self.skip_space();
        let (sign, text) = match self.rest {
            [b'-', rest @ ..] => (-1, rest),
            [b'+', rest @ ..] | rest => (1, rest),
        };
        self.finish(Self::digits(text).map(|(value, rest)| (sign * value as i32, rest)), "a 32-bit integer")
    }

    #[inline]
    fn tag(&mut self) -> Result<i32> {
        self.integer()
    }

    #[inline]
    fn flag(&mut self) -> Result<bool> {
        self.word("0 or 1", |word| matches!(word, b"0" | b"1").then(|| word == b"1"))
    }

    fn degree(&mut self) -> Result<usize> {
        self.index()
    }

    fn skip_word(&mut self, word: u8) -> bool {
        let found = self.peek() == [word];
        self.rest = &self.rest[usize::from(found)..];
        found
    }
}

impl Input for Text<'_> {
    fn place(&self) -> String {
        line_at(self.bytes, (self.bytes.len() - self.rest.len()).min(self.bytes.trim_ascii_end().len()))
    }

    fn title(&mut self, name: &str) -> Result<usize> {
        self.word(&format!("the section \"{name}\""), |word| (word == name.as_bytes()).then_some(()))?;
        self.index()
    }

    fn skip_reals(&mut self, count: usize) -> Result<()> {
        (0..count)
            .try_for_each(|_| self.word("a number", |word| fast_float2::parse::<f64, _>(word).ok().map(drop)))
    }

    fn index_and_continuity(&mut self) -> Result<(usize, Continuity)> {
        self.skip_space();
        let (index, rest) = Self::digits(self.rest).ok_or_else(|| self.unexpected("an index"))?;
        self.rest = rest;
        Ok((index as usize, self.continuity()?))
    }

    fn continuity(&mut self) -> Result<Continuity> {
        self.word("a continuity such as C0 or G1", continuity_named)
    }

    fn kind(&mut self) -> Result<ShapeKind> {
        let kind =
            |word: &[u8]| KIND_NAMES.iter().position(|name| *name == word).map(|at| ShapeKind::ALL[at]);
        self.word("a kind of shape (Ve, Ed, Wi, Fa, Sh, So, CS or Co)", kind)
    }

    fn flags(&mut self) -> Result<u8> {
        self.word("a shape's seven flags", |word| {
            let valid = word.len() == STORED_FLAGS && word.iter().all(|digit| matches!(digit, b'0' | b'1'));
            valid.then(|| word.iter().rev().fold(0, |bits, digit| bits << 1 | (digit - b'0')))
        })
    }

    #[inline]
    fn shape_use(&mut self) -> Result<Option<(Orientation, usize)>> {
        self.skip_space();
        if let [b'*', rest @ ..] = self.rest {
            self.rest = rest;
            return Ok(None);
        }
        let parsed = self.rest.split_first().and_then(|(sign, text)| {
            let orientation = Orientation::ALL[ORIENTATION_SIGNS.iter().position(|known| known == sign)?];
            Self::digits(text).map(|(number, rest)| (Some((orientation, number as usize)), rest))
        });
        self.finish(parsed, "a shape such as +12, or *")
    }

    fn vertex_record(&mut self, _: bool) -> Result<Option<(i32, f64)>> {
        let (parameter, tag) = (self.real()?, self.tag()?);
        Ok((tag != 0).then_some((tag, parameter)))
    }

    fn root(&mut self, _: TableSizes) -> Result<Option<Root>> {
        let Some((orientation, number)) = self.shape_use()? else { return Ok(None) };
        self.skip_space();
        let (location, _) = Self::digits(self.rest).ok_or_else(|| self.unexpected("a location's number"))?;
        Ok(Some(Root { number, location: location as usize, orientation, is_guess: false }))
    }
}
