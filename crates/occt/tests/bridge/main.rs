//! The bridge, against closed forms.

mod exchange;
mod modelling;
mod naming;
mod revisions;
mod support;
