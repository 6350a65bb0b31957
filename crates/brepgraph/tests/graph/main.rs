//! The graph, through its public API.

mod editing;
mod layers;
mod meshing;
mod model;
mod queries;
mod saving;
mod support;
