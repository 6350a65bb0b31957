//! Locations and shapes.

mod read;
mod write;

pub(crate) use read::{read_locations, read_shapes};
pub(crate) use write::{shape_words, write_locations, write_shapes};
