//! Reads FreeCAD documents (`.FCStd`) into a [`Graph`], with no FreeCAD.
//!
//! The model is what FreeCAD shows: parts, bodies and groups as the tree, links as further placements of one product,
//! and labels, colours and visibility. The shapes are those that FreeCAD saved. Nothing is computed again, and no
//! script or expression in a document is ever run.
//!
//! ```
//! use brepgraph::Kind;
//!
//! let path = testkit::fixture("freecad/stand-1.1.FCStd");
//! let imported = fcstd::read(&std::fs::read(&path)?, Some(&path), &Default::default())?;
//! assert!(imported.warnings.is_empty());
//! assert!(imported.graph.nodes(Kind::Occurrence).count() > imported.graph.nodes(Kind::Solid).count());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Reading has four steps:
// 1. `document` takes the objects from the zip file (`container`, `xml`, `property`), and `tree` finds what holds what.
// 2. `content` says what each object shows, by its `role`, starting at the top. `target` follows links, and `library`
//    opens the other documents that those need.
// 3. `features` reads the shapes that were reached, in parallel, with their colours (`appearance`, `lists`).
// 4. `products` makes the products and their occurrences, and of those the graph.
mod appearance;
mod container;
mod content;
mod document;
mod features;
mod library;
mod lists;
mod notes;
mod products;
mod property;
mod role;
mod scaling;
mod target;
mod tree;
mod xml;

use std::path::Path;

use brepgraph::Graph;
use fileio::{Limits, Monitor, Result};

use crate::library::Library;
use crate::notes::Notes;

/// How to read a document.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Whether links may lead to documents outside the folder of the top one.
    pub allow_outside: bool,
    /// How much to accept, of all the documents together.
    pub limits: Limits,
    /// Progress and cancellation.
    pub monitor: Monitor,
}

/// What a document held.
#[derive(Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The model, in millimetres. Its root is a product that stands for the document.
    pub graph: Graph,
    /// The version of FreeCAD that saved it, such as `0.21`, if it says so.
    pub version: Option<String>,
    /// What was left out or assumed.
    pub warnings: Vec<String>,
}

/// Reads the document whose content is `bytes`. Other documents that it links to are looked for beside `path`.
///
/// # Errors
/// The zip file or its XML is damaged, or is over the limits. An object that cannot be read, and a linked document
/// that cannot, give a warning instead.
pub fn read(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Imported> {
    let mut notes = Notes::default();
    let mut library = Library::open(bytes, path, options, &mut notes)?;
    let outline = content::outline(&mut library, &mut notes)?;
    let features = features::read_all(&library, &outline, &mut notes)?;
    let graph = products::graph(&library, &outline, &features, &mut notes)?;
    Ok(Imported { graph, version: library.top().version.clone(), warnings: notes.into_sentences() })
}
