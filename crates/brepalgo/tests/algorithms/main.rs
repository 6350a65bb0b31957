//! Queries, sizes and validity.

mod checks;
mod queries;
mod sizes;
