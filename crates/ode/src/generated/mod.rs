//! Made from schema/ by `cargo xtask codegen`. Do not edit.

#![allow(unreachable_pub, unused, missing_debug_implementations, clippy::all)]

#[rustfmt::skip]
pub(crate) mod curves2d_capnp;
#[rustfmt::skip]
pub(crate) mod curves3d_capnp;
#[rustfmt::skip]
pub(crate) mod ode_capnp;
#[rustfmt::skip]
pub(crate) mod polygons_capnp;
#[rustfmt::skip]
pub(crate) mod surfaces_capnp;
#[rustfmt::skip]
pub(crate) mod topology_capnp;
#[rustfmt::skip]
pub(crate) mod triangulation_capnp;
