//! The bridge, against closed forms.

mod exchange;
mod modelling;
mod support;
