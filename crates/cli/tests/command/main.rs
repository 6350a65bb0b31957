//! The `ode` executable, as a user runs it.

mod convert;
mod diff;
mod meshes;
mod naming;
mod pictures;
mod reports;
mod robustness;
mod step;
mod support;
