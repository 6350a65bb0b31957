//! The `ode` executable, as a user runs it.

mod convert;
mod reports;
mod robustness;
mod support;
