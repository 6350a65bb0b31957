use std::fmt::Display;

use fileio::{Error, ErrorKind, Result};
use gp::{Direction, Interval, Point, Vector};
use topods::{Continuity, Orientation, ShapeKind};

use super::root::{Root, TableSizes};

/// The values that the records of geometry and meshes are made of.
pub(super) trait Numbers {
    const BINARY: bool;

    /// How many bytes are left.
    fn remaining(&self) -> usize;
    /// A finite number.
    fn real(&mut self) -> Result<f64>;
    /// A number of a mesh, which the caller checks. A word that is no number gives NaN.
    fn unchecked_real(&mut self) -> Result<f64>;
    /// The same in single precision.
    fn unchecked_single(&mut self) -> Result<f32>;
    fn integer(&mut self) -> Result<i32>;
    /// The type of a record.
    fn tag(&mut self) -> Result<i32>;
    fn flag(&mut self) -> Result<bool>;
    fn degree(&mut self) -> Result<usize>;
    /// Skips `word` and says so if it comes next. The binary form has no such words.
    fn skip_word(&mut self, word: u8) -> bool;
    /// A count, or a number in a table.
    #[inline]
    fn index(&mut self) -> Result<usize> {
        let value = self.integer()?;
        usize::try_from(value)
            .map_err(|_| corrupt(format_args!("expected a count or an index, but found {value}")))
    }

    /// Fails unless the rest of the file can hold `count` items of `bytes` each. Memory is reserved only after it.
    #[inline]
    fn expect_room(&self, count: usize, bytes: usize, what: impl Display) -> Result<()> {
        let left = self.remaining();
        if count.saturating_mul(bytes) <= left {
            return Ok(());
        }
        Err(corrupt(format_args!(
            "{count} {what} do not fit in the {left} bytes left; the file is cut off or damaged"
        )))
    }

    /// `count` items of at least `numbers` numbers each.
    #[inline]
    fn list<T>(
        &mut self,
        count: usize,
        numbers: usize,
        what: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Box<[T]>> {
        self.expect_room(count, numbers * if Self::BINARY { 4 } else { 2 }, what)?;
        let mut items = Vec::with_capacity(count);
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items.into())
    }

    #[inline]
    fn reals<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut reals = [0.0; N];
        for real in &mut reals {
            *real = self.real()?;
        }
        Ok(reals)
    }

    #[inline]
    fn point<const D: usize>(&mut self) -> Result<Point<D>> {
        self.reals().map(Point)
    }

    #[inline]
    fn direction<const D: usize>(&mut self) -> Result<Direction<D>> {
        let given = Vector(self.reals()?);
        let unit = Direction::new(given).map_err(invalid)?;
        Ok(if *unit == given { unit } else { stable(unit) })
    }

    #[inline]
    fn range(&mut self) -> Result<Interval> {
        self.reals().map(Interval::from)
    }
}

/// The further values that BRep files are made of.
pub(super) trait Input: Numbers {
    /// Where the last value was, for a message.
    fn place(&self) -> String;
    /// The title of the section `name`, which gives the number of its records.
    fn title(&mut self, name: &str) -> Result<usize>;
    /// Passes over numbers that nothing depends on, finite or not.
    fn skip_reals(&mut self, count: usize) -> Result<()>;
    /// A number with a continuity straight after it.
    fn index_and_continuity(&mut self) -> Result<(usize, Continuity)>;
    fn continuity(&mut self) -> Result<Continuity>;
    fn kind(&mut self) -> Result<ShapeKind>;
    /// The stored flags of a shape, as bits.
    fn flags(&mut self) -> Result<u8>;
    /// The orientation and number of a used shape, or `None` at the end of the list.
    fn shape_use(&mut self) -> Result<Option<(Orientation, usize)>>;
    /// The type of a vertex's next record and its first parameter, or `None` at the end of the list.
    fn vertex_record(&mut self, guess_layout: bool) -> Result<Option<(i32, f64)>>;
    /// The root, after tables of these sizes; `None` for a null shape. Anything may follow it.
    fn root(&mut self, sizes: TableSizes) -> Result<Option<Root>>;
}

/// OCCT divides every direction that it reads by its length, which can move the last bit even of a unit vector.
/// This finds a direction within 1e-13 that OCCT turns into exactly `unit`, as it did the one in the file.
#[cold]
fn stable<const D: usize>(unit: Direction<D>) -> Direction<D> {
    let mut candidates = (0..256).map(|step| *unit * (1.0 + f64::from(step) * f64::EPSILON));
    candidates
        .find(|&vector| vector / vector.length() == *unit)
        .and_then(|vector| Direction::new(vector).ok())
        .unwrap_or(unit)
}

pub(super) fn corrupt(cause: impl Display) -> Error {
    Error::new(ErrorKind::CorruptedData, cause)
}

pub(super) fn invalid(cause: impl Display) -> Error {
    Error::new(ErrorKind::InvalidShape, cause)
}

pub(super) fn cut_off(expected: &str) -> Error {
    corrupt(format_args!("the file is cut off: it ends where {expected} should be"))
}

pub(super) fn unknown(what: &str, tag: i32) -> Error {
    corrupt(format_args!("unknown type of {what}: {tag}"))
}
