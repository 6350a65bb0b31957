//! What a format can do.

use std::ops::RangeInclusive;

/// What a [`Provider`](crate::Provider) can do in this build, and what its files hold.
///
/// A provider starts from the default, which reads and writes exact geometry and nothing more, and changes what
/// differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capabilities {
    /// Whether it reads.
    pub can_read: bool,
    /// Whether it writes.
    pub can_write: bool,
    /// What its files hold of a shape.
    pub geometry: Geometry,
    /// Whether its files hold names, colours and assemblies.
    pub holds_labels: bool,
    /// Whether its files are ODE archives. Those hold all of a document, can be updated in place, and take the write
    /// options for encoding, deduplication and compression.
    pub is_archive: bool,
    /// The values that [`brep_version`](crate::WriteOptions::brep_version) may have; `None` if that is ignored.
    pub brep_versions: Option<RangeInclusive<u32>>,
    /// Whether it heeds [`step_schema`](crate::WriteOptions::step_schema).
    pub has_step_schemas: bool,
}

/// What the files of a format hold of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// Curves and surfaces. Meshes are left out.
    Exact,
    /// Curves and surfaces, and the meshes that the shape has.
    ExactAndMeshes,
    /// Triangles, which are made while writing as [`meshing`](crate::WriteOptions::meshing) says.
    Meshes,
}

impl Default for Capabilities {
    fn default() -> Self {
        Self {
            can_read: true,
            can_write: true,
            geometry: Geometry::Exact,
            holds_labels: false,
            is_archive: false,
            brep_versions: None,
            has_step_schemas: false,
        }
    }
}
