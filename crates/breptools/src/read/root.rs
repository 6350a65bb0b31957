//! The record at the end of a file, which says which shape is the root.
//!
//! Binary files have it in one of two forms, and no header tells them apart:
//!
//! | writer | bytes | shapes are numbered | a null shape is |
//! |---|---|---|---|
//! | OCCT | orientation (1), shape (4), location (4) | from the last | `*` |
//! | FreeCAD | shape (4), location (4), orientation (4) | from the first | -1 three times |
//!
//! Both writers make the last shape the root, so a reading that is in range and names the last shape is taken. With
//! 256 to 259 shapes both readings can do that, and then the number of bytes decides.

use fileio::Result;
use topods::Orientation;

use super::input::{corrupt, cut_off};

const OCCT_LENGTH: usize = 9;
const FREECAD_LENGTH: usize = 12;

/// How many shapes and locations the root can choose from.
#[derive(Clone, Copy)]
pub(super) struct TableSizes {
    pub(super) shapes: usize,
    pub(super) locations: usize,
}

/// The use of the root shape.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Root {
    /// The shape's number, where the last is 1.
    pub(super) number: usize,
    pub(super) location: usize,
    pub(super) orientation: Orientation,
    /// Whether the bytes also make sense as another root.
    pub(super) is_guess: bool,
}

fn integer(bytes: &[u8], offset: usize) -> Option<usize> {
    usize::try_from(i32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?)).ok()
}

fn as_occt_writes_it(bytes: &[u8]) -> Option<Root> {
    let orientation = *Orientation::ALL.get(usize::from(*bytes.first()?))?;
    Some(Root { number: integer(bytes, 1)?, location: integer(bytes, 5)?, orientation, is_guess: false })
}

fn as_freecad_writes_it(bytes: &[u8], sizes: TableSizes) -> Option<Root> {
    let number = (sizes.shapes + 1).checked_sub(integer(bytes, 0)?)?;
    let orientation = *Orientation::ALL.get(integer(bytes, 8)?)?;
    Some(Root { number, location: integer(bytes, 4)?, orientation, is_guess: false })
}

/// The root in `bytes`, which are all that follows the table of shapes; `None` for a null shape.
pub(super) fn from_binary(bytes: &[u8], sizes: TableSizes) -> Result<Option<Root>> {
    let in_range =
        |root: &Root| (1..=sizes.shapes).contains(&root.number) && root.location <= sizes.locations;
    let occt = as_occt_writes_it(bytes);
    let freecad = as_freecad_writes_it(bytes, sizes).filter(in_range);
    match (occt.filter(in_range), freecad) {
        (Some(occt), Some(freecad)) => Ok(Some(choose(occt, freecad, bytes.len()))),
        (Some(root), None) | (None, Some(root)) => Ok(Some(root)),
        (None, None) if bytes.starts_with(b"*") || bytes.starts_with(&[0xff; FREECAD_LENGTH]) => Ok(None),
        // The caller says which of its numbers is out of range.
        (None, None) if occt.is_some() && bytes.len() == OCCT_LENGTH => Ok(occt),
        (None, None) if bytes.len() < FREECAD_LENGTH => Err(cut_off("the number of the root shape")),
        (None, None) => {
            Err(corrupt("it names no shape of the file, neither as OCCT writes it nor as FreeCAD does"))
        }
    }
}

fn choose(occt: Root, freecad: Root, length: usize) -> Root {
    match (occt.number, freecad.number) {
        (1, 1) if length == FREECAD_LENGTH => freecad,
        (1, 2..) => occt,
        (2.., 1) => freecad,
        _ => Root { is_guess: occt != freecad, ..occt },
    }
}
