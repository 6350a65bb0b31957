//! Opens, measures, meshes, checks, compares and saves CAD models. This is the one crate that most programs need.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # std::fs::copy(testkit::fixture("occt/box.brep"), folder.path().join("part.brep"))?;
//! # std::env::set_current_dir(folder.path())?;
//! let model = odecad::open("part.brep")?;
//! println!("{}", model.element("Face1")?.area()?);
//! model.save("part.odez")?;
//! # std::env::set_current_dir(std::env::temp_dir())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Model`] is what a file holds. Its format is told by its content when it is opened, and by the extension when it
//! is saved. Every call that can fail returns the same [`Error`], which names the file, the place and the cause, and
//! has a [`kind`](Error::kind) for programs.
//!
//! # Elements
//!
//! An [`Element`] is a face, an edge, a solid or a part, where it stands in the model. It goes by four names, and
//! [`Model::element`] takes any of them:
//!
//! | name | example | lasts |
//! |---|---|---|
//! | its number, as in FreeCAD | `Face7` | until the shape changes |
//! | its path in an assembly | `Bracket/Face7` | until that part changes |
//! | its UID | `face:17` | through saving and editing |
//! | an element id | `face-0123456789abcde` | through a rebuild of the model, if a modeller made such ids |
//!
//! ```
//! use odecad::Kind;
//! use odecad::geom::SurfaceKind;
//!
//! let flange = odecad::open(testkit::fixture("occt/flange.brep"))?;
//! for face in flange.elements(Kind::Face) {
//!     if face.surface().is_some_and(|placed| placed.surface().kind() == SurfaceKind::Cylinder) {
//!         println!("{face}: area {:.1}, {} neighbours", face.area()?, face.neighbours().len());
//!     }
//! }
//! # Ok::<(), odecad::Error>(())
//! ```
//!
//! # Names, colours and layers
//!
//! An archive keeps what you put on an element. A BRep file cannot, and saving to one returns a warning.
//!
//! ```
//! let mut model = odecad::open(testkit::fixture("occt/flange.brep"))?;
//! model.set_name("Face7", "seat")?;
//! model.set_color("Face7", Some("orange".parse()?))?;
//! model.set_value("Face7", "acme.roughness", Some(1.6.into()))?;
//!
//! let (bytes, _) = model.to_bytes("odez")?;
//! let again = odecad::Model::from_bytes(bytes)?;
//! assert_eq!(again.element("Face7")?.name().as_deref(), Some("seat"));
//! # Ok::<(), odecad::Error>(())
//! ```
//!
//! # Assemblies
//!
//! A part is stored once, however often it is placed. [`Model::assembly`] gives the top of the tree, and
//! [`Element::components`] leads down it.
//!
//! ```
//! let model = odecad::open(testkit::fixture("frozen/1.0/assembly.ode"))?;
//! let mut pending = model.assembly();
//! while let Some(component) = pending.pop() {
//!     println!("{:?} is at {:?}", component.name(), component.placement());
//!     pending.extend(component.components());
//! }
//! # Ok::<(), odecad::Error>(())
//! ```
//!
//! # Meshes, pictures and picking
//!
//! ```
//! use odecad::gp::{Point, Vector};
//!
//! let block = odecad::open(testkit::fixture("occt/box.brep"))?;
//! let mesh = block.mesh()?;
//! assert_eq!((mesh.triangles.len(), mesh.faces.len()), (12, 12));
//!
//! let hit = block.cast_ray(Point([0.5, 1.0, 10.0]), Vector([0.0, 0.0, -1.0]))?.expect("the ray meets the top");
//! assert_eq!((hit.face.to_string(), hit.distance), ("Face6".to_owned(), 7.0));
//!
//! assert!(block.render()?.png.starts_with(b"\x89PNG"));
//! # Ok::<(), odecad::Error>(())
//! ```
//!
//! Structs of options can gain fields, so start from the default and set those that should differ:
//!
//! ```
//! # let model = odecad::open(testkit::fixture("occt/box.brep"))?;
//! # let folder = tempfile::tempdir()?;
//! let mut options = odecad::RenderOptions::default();
//! options.picture.size = [400, 300];
//! options.highlight.push("Face6".parse()?);
//! std::fs::write(folder.path().join("part.png"), model.render_with(&options)?.png)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Arrays for machine learning
//!
//! [`Model::features`] gives the adjacency of the faces, their types and sizes, the convexity of the edges, and grids
//! of samples on both.
//!
//! # Checking and comparing
//!
//! ```
//! let old = odecad::open(testkit::fixture("occt/flange.brep"))?;
//! let new = odecad::open(testkit::fixture("golden/flange.ode"))?;
//! assert!(old.check()?.is_empty());
//! assert!(old.diff(&new)?.is_same());
//! # Ok::<(), odecad::Error>(())
//! ```
//!
//! # Long calls
//!
//! Each has a twin whose name ends in `_with`. It takes a [`Monitor`], alone or in its options, which reports progress
//! and can cancel from any thread.
//!
//! ```
//! use odecad::{ErrorKind, Monitor};
//!
//! let model = odecad::open(testkit::fixture("occt/flange.brep"))?;
//! let monitor = Monitor::default().observed(|progress| println!("{} of {}", progress.done, progress.total));
//! monitor.cancel();
//! assert_eq!(model.check_with(&monitor).unwrap_err().kind(), ErrorKind::Cancelled);
//! # Ok::<(), odecad::Error>(())
//! ```
//!
//! # Going deeper
//!
//! The crates below this one are re-exported. [`Model::shape`] leads to [`topods`] and [`brepalgo`], and
//! [`Model::graph_mut`] to the editing in [`brepgraph`]. [`brepprim`] builds shapes, and [`de`] takes formats of your
//! own. `?` turns the errors of building, editing, measuring and naming into an [`Error`].

mod anchor;
mod assembly;
mod compare;
mod edit;
mod element;
mod extract;
mod facets;
mod features;
mod files;
mod form;
mod key;
mod lookup;
mod measure;
mod mesh;
mod model;
mod pick;
mod render;
#[doc(hidden)]
pub mod threads;

#[doc(hidden)]
pub use anchor::Anchor;
pub use assembly::PartLine;
pub use brepalgo::{Finding, Measures, Rule};
pub use brepgraph::{Attribute, Color, DrawingLayers, Hidden, Kind, Material, Uid, Value};
pub use brepmesh::MeshOptions;
pub use de::{Content, ReadOptions, WriteOptions, Written};
pub use element::Element;
pub use elementmap::{Change, Diff, DiffOptions, PartChange};
pub use features::{Convexity, EdgeFeatures, FaceFeatures, FeatureOptions, Features, Link};
pub use fileio::{Error, ErrorKind, Limits, Monitor, Progress, Result};
#[doc(hidden)]
pub use files::ArchiveEdit;
pub use files::{accept_edits, open, update};
pub use form::{CurveType, Dimensions, SurfaceType};
pub use gp::Unit;
pub use key::{Key, ToKey};
pub use mesh::Mesh;
pub use model::Model;
pub use pick::Hit;
pub use render::{RenderOptions, Rendering};

pub use {
    brepalgo, brepgraph, brepmesh, brepprim, breptools, de, elementmap, fileio, geom, geom2d, gp, ode, poly,
    scene, shapefix, step, toploc, topods, toptools,
};
