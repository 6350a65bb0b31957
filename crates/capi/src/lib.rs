//! ODE for C, C++ and any language with a C FFI. Rust programs use the other crates.
//!
//! `cargo xtask install-c PREFIX` lays out the libraries and the headers, and `include/ode.h` is the reference.
//!
//! ```c
//! OdeGraph *graph;
//! OdeNodeId box;
//! ode_graph_new(&graph);
//! ode_make_box(graph, NULL, (OdeVec3){1, 2, 3}, &box);
//! ode_graph_write(graph, "box.ode", NULL);
//! ode_graph_free(graph);
//! ```
//!
//! Each item is declared once, in a macro that makes both the Rust and the text of the header. Pointers from C are
//! followed only in `ffi`, before the body of a function runs.

#![allow(unsafe_code, reason = "the crate is a foreign interface")]

#[macro_use]
mod ffi;

mod adjacency;
mod build;
mod constructors;
mod curve;
mod diff;
mod elements;
mod evaluate;
mod failure;
mod files;
mod graph;
#[cfg(test)]
mod header;
mod history;
mod ids;
mod layers;
mod lookup;
mod meshes;
mod modelling;
mod observers;
mod picking;
mod progress;
mod status;
mod surface;
mod tables;
mod units;
mod values;

/// A model is half a million small objects that several threads make and one frees. The C library's allocator spends a
/// fifth of a call on those. Only ODE's own memory is affected. A debug build does without, so that Valgrind sees it
/// all.
#[cfg(not(debug_assertions))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
