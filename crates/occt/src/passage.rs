//! Shapes on their way to OCCT and back, as [tables](breptools::tables).

use breptools::tables::{Block, Objects, Table, blocks_of_set};
use fileio::{Limits, Result};
use toploc::Location;
use topods::{Orientation, Shape};
use toptools::{Meshes, ShapeSet};

use crate::ffi;

/// The tables of `shape`, in the order of `set`, which must have been made of it without meshes.
///
/// It fails for a shape that is nested too deeply for OCCT, which recurses.
pub(crate) fn to_blocks(shape: &Shape, set: &ShapeSet) -> Result<Vec<ffi::Block>> {
    set.check_readable(&Limits::default())?;
    let owned = |block: Block| ffi::Block {
        table: block.table as u32,
        count: block.count,
        integers: block.integers.into_owned(),
        reals: block.reals.into_owned(),
    };
    Ok(blocks_of_set(Some(shape), set, Meshes::Skip).into_iter().map(owned).collect())
}

/// Adds what has come from OCCT to `objects`.
pub(crate) fn add_blocks(objects: &mut Objects, blocks: &[ffi::Block]) -> Result<()> {
    let borrowed = blocks.iter().map(|block| Block {
        table: Table::ALL[block.table as usize],
        count: block.count,
        integers: block.integers[..].into(),
        reals: block.reals[..].into(),
    });
    objects.add(&Vec::from_iter(borrowed), &Limits::default())
}

/// A compound of one empty shape at each place.
pub(crate) fn marks(places: impl IntoIterator<Item = Location>) -> Shape {
    let empty = Shape::compound([]);
    Shape::compound(places.into_iter().map(|place| empty.used_at(place, Orientation::Forward)))
}
