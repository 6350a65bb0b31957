//! The `ode` executable, as a user runs it.

mod convert;
mod naming;
mod reports;
mod robustness;
mod support;
