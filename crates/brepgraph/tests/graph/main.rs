//! The graph, through its public API.

mod editing;
mod indices;
mod layers;
mod meshing;
mod model;
mod queries;
mod saving;
mod support;
