//! `odecad._native`, the private module under the Python package in `python/odecad`.
//!
//! It turns arguments into calls of `odecad`, and their results into dictionaries, lists and arrays. The classes that
//! users see, with their defaults and their documentation, are written in Python. `_native.pyi` declares this module.

#![cfg(feature = "module")]

mod arrays;
mod call;
mod callback;
mod compare;
mod element;
mod failure;
mod files;
mod geometry;
mod measures;
mod model;
mod pictures;
mod progress;
mod tree;
mod update;
mod values;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        arrays::{features, mesh, store_meshes, type_names},
        call::panic,
        compare::Diff,
        element::Element,
        files::{accept_edits, formats, from_own_bytes, read, to_own_bytes, write},
        geometry::{Curve, Surface},
        measures::{bounding_box, check, measure},
        model::Model,
        pictures::{cast_ray, nearest, render},
        tree::{model_of_tree, tree_of_model},
        update::ArchiveEdit,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `ode` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| ode_cli::main(arguments))
    }
}
