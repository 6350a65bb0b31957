//! The bridge, against closed forms.

mod exchange;
mod generated;
mod modelling;
mod naming;
mod revisions;
mod support;
