//! A shape as tables of plain numbers, which is how it passes to and from OCCT in memory.
//!
//! Each table has a record for each object of one sort. Records are numbered from 1 and refer to each other by those
//! numbers, so all sharing is kept. A table comes in blocks, each a list of integers and a list of reals that hold
//! whole records. Blocks do not depend on each other's layout, so both sides make and read them in parallel.
//!
//! `docs/tables.md` gives the layout of each record. Those of curves, surfaces and most meshes are the ones of BRep
//! files, and share their code.

use std::borrow::Cow;

pub use crate::read::tables::Objects;
pub use crate::write::tables::{blocks, blocks_of_set};

/// What the records of a block are. A table refers only to those before it, and to its own earlier records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after what it holds")]
pub enum Table {
    Locations,
    Curves2d,
    Curves,
    Surfaces,
    Polygons2d,
    Polygons3d,
    PolygonsOnTriangulations,
    Triangulations,
    Shapes,
    Roots,
}

impl Table {
    /// All of them, in the order of their numbers.
    pub const ALL: [Self; 10] = [
        Self::Locations,
        Self::Curves2d,
        Self::Curves,
        Self::Surfaces,
        Self::Polygons2d,
        Self::Polygons3d,
        Self::PolygonsOnTriangulations,
        Self::Triangulations,
        Self::Shapes,
        Self::Roots,
    ];
}

/// The next `count` records of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Block<'a> {
    /// The table.
    pub table: Table,
    /// How many records it holds.
    pub count: usize,
    /// Their integers.
    pub integers: Cow<'a, [i32]>,
    /// Their reals.
    pub reals: Cow<'a, [f64]>,
}

/// The types of a location's record.
pub(crate) mod location_type {
    pub(crate) const DATUM: i32 = 1;
    pub(crate) const PRODUCT: i32 = 2;
}

/// The types of a vertex's representations.
pub(crate) mod vertex_type {
    pub(crate) const ON_CURVE: i32 = 1;
    pub(crate) const ON_CURVE_ON_SURFACE: i32 = 2;
    pub(crate) const ON_SURFACE: i32 = 3;
}

/// The types of an edge's representations.
pub(crate) mod edge_type {
    pub(crate) const CURVE: i32 = 1;
    pub(crate) const CURVE_ON_SURFACE: i32 = 2;
    pub(crate) const SEAM: i32 = 3;
    pub(crate) const CONTINUITY: i32 = 4;
    pub(crate) const POLYGON: i32 = 5;
    pub(crate) const POLYGON_ON_TRIANGULATION: i32 = 6;
    pub(crate) const SEAM_ON_TRIANGULATION: i32 = 7;
    pub(crate) const POLYGON_ON_SURFACE: i32 = 8;
    pub(crate) const SEAM_ON_SURFACE: i32 = 9;
}
