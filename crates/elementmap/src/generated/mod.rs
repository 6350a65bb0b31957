//! Made from schema/ by `cargo xtask codegen`. Do not edit.

#![allow(unreachable_pub, unused, missing_debug_implementations, clippy::all)]

#[rustfmt::skip]
pub(crate) mod elements_capnp;
