//! The lists that have binary files of their own: a count, and then items of a fixed size, all little-endian.

use fileio::{Error, ErrorKind, Result, quote};
use gp::{Vector, Vector3};

use crate::container::Container;
use crate::property::{Material, Placement};

/// Something that a list can hold.
pub(crate) trait Item: Sized {
    const SIZE: usize;

    /// `bytes` has [`SIZE`](Self::SIZE) of them.
    fn decode(bytes: &[u8]) -> Self;
}

fn word(bytes: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(bytes.as_chunks().0[index])
}

fn double(bytes: &[u8], index: usize) -> f64 {
    f64::from_le_bytes(bytes.as_chunks().0[index])
}

/// A packed colour.
impl Item for u32 {
    const SIZE: usize = 4;

    fn decode(bytes: &[u8]) -> Self {
        word(bytes, 0)
    }
}

/// The ambient, diffuse, specular and emissive colours, and the shininess and the transparency as 32-bit floats. From
/// FreeCAD 1.0 on, the names of textures follow the whole list.
impl Item for Material {
    const SIZE: usize = 24;

    fn decode(bytes: &[u8]) -> Self {
        Self { diffuse: word(bytes, 1), transparency: f32::from_bits(word(bytes, 5)).into() }
    }
}

impl Item for Vector3 {
    const SIZE: usize = 24;

    fn decode(bytes: &[u8]) -> Self {
        Vector([0, 1, 2].map(|index| double(bytes, index)))
    }
}

impl Item for Placement {
    const SIZE: usize = 56;

    fn decode(bytes: &[u8]) -> Self {
        Self {
            position: [0, 1, 2].map(|index| double(bytes, index)),
            rotation: [3, 4, 5, 6].map(|index| double(bytes, index)),
        }
    }
}

/// The list in `file`. An empty list has no file.
pub(crate) fn read<T: Item>(container: &Container, file: Option<&str>) -> Result<Vec<T>> {
    let Some(file) = file.filter(|file| !file.is_empty()) else { return Ok(Vec::new()) };
    let missing = || Error::new(ErrorKind::MissingFile, "the zip file lacks it").at(quote(file));
    let bytes = container.read(file)?.ok_or_else(missing)?;
    decode(&bytes).ok_or_else(|| {
        Error::new(ErrorKind::CorruptedData, "the list is shorter than its count says").at(quote(file))
    })
}

fn decode<T: Item>(bytes: &[u8]) -> Option<Vec<T>> {
    let (mut count, mut items) = bytes.split_first_chunk()?;
    // Builds between 0.21 and 1.0 put a negative version before the count.
    if i32::from_le_bytes(*count) < 0 {
        (count, items) = items.split_first_chunk()?;
    }
    let size = usize::try_from(u32::from_le_bytes(*count)).ok()?.checked_mul(T::SIZE)?;
    Some(items.get(..size)?.chunks_exact(T::SIZE).map(T::decode).collect())
}
