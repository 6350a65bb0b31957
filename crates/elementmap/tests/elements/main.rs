//! These tests need no OCCT: they record their own history.

mod naming;
mod revisions;
mod saving;
mod support;
