//! The `ode` executable, as a user runs it.

mod convert;
mod diff;
mod freecad;
#[cfg(unix)]
mod git;
mod meshes;
mod naming;
mod pictures;
mod reports;
mod robustness;
mod step;
mod support;
