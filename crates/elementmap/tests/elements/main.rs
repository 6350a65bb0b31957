//! These tests need no OCCT: they record their own history.

mod naming;
mod resized;
mod revisions;
mod rewritten;
mod saving;
mod selections;
mod support;
