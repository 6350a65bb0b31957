//! A meshed model as it is shown: bodies that are placed, named and coloured. It can be written as glTF, STL, OBJ,
//! IFC or USD, or drawn with no GPU or display.
//!
//! ```
//! use scene::{Panel, Picture, Scene};
//!
//! let mut graph = brepgraph::Graph::from_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [1.0, 2.0, 3.0])?);
//! assert!(graph.mesh(&Default::default())?.failures.is_empty());
//! let scene = Scene::new(&graph);
//!
//! let mut stl = Vec::new();
//! scene.write_stl(&mut stl)?;
//! assert_eq!(stl.len(), 84 + 12 * 50);
//! assert!(Picture::default().png(&[Panel::new(&scene)])?.starts_with(b"\x89PNG"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrays;
mod body;
mod gltf;
mod ifc;
mod obj;
mod paint;
mod precision;
mod render;
mod rounding;
mod scene;
mod source;
mod stl;
mod tree;
mod usd;

#[doc(hidden)]
pub use arrays::FaceArrays;
pub use render::{Figure, Panel, Picture};
pub use scene::Scene;
