//! The archive format, through its public interface.

mod bad_input;
mod deduplication;
mod durability;
mod lazy;
mod manifests;
mod round_trip;
mod support;
mod updates;
