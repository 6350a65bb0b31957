//! Persistent naming: references to faces, edges, vertices and solids that survive a rebuild.
//!
//! After each step of a build, [`ElementMap::update`] reads the graph's history and gives every element an
//! [`ElementId`]. An id follows from the steps' own ids and has no dimension in it, so the same build with other
//! numbers mostly gives the same ids. They can change when the topology does, or when elements that only their places
//! tell apart are rearranged. So a feature should keep a `Selection`, which also records the element's surroundings.
//! [`diff()`] compares two revisions, with ids or without.
//!
//! ```
//! use brepgraph::{Graph, Kind};
//! use elementmap::{Descriptor, ElementMap, Resolution};
//!
//! let build = |height| -> Result<_, Box<dyn std::error::Error>> {
//!     let (mut graph, mut map) = (Graph::new(), ElementMap::new());
//!     let pad = graph.add_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [4.0, 3.0, height])?).node;
//!     map.update(&graph, "pad", pad)?;
//!     Ok((graph, map))
//! };
//! let height = |graph: &Graph, face| Descriptor::of(graph, face).map(|face| face.centre[2]).unwrap_or(0.0);
//!
//! let (graph, map) = build(1.0)?;
//! let top = graph.nodes(Kind::Face).find(|&face| height(&graph, face) > 0.9).ok_or("no top")?;
//! let selection = map.select(&graph, top)?;
//!
//! let (graph, map) = build(7.0)?;
//! let Resolution::Found(top) = map.find(&graph, &selection) else { panic!("the top is lost") };
//! assert!((height(&graph, top) - 7.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Where to read on: `map` has the table of entries and the words for it, `naming` fills it, `selection` finds what
// bare ids cannot, and `persist` saves it. `record` is what is saved of an entry, `map::digests` makes an `id` of that,
// and `bookmark` says how much history the map has read. `surroundings` tells elements from their likes for `naming`
// and `selection`, and `descriptor` measures them. `diff` needs no map, but uses selections if both revisions have one.
mod bookmark;
mod descriptor;
mod diff;
mod error;
mod generated;
mod id;
mod map;
mod naming;
mod persist;
mod record;
mod selection;
mod surroundings;

pub use descriptor::{Descriptor, Geometry, adjacency_hash};
pub use diff::{
    Ambiguity, Change, Diff, DiffOptions, Evidence, Match, Motion, PartChange, PartState, Revision, Status,
    diff, diff_with,
};
pub use error::{NamingError, Result};
pub use id::ElementId;
pub use map::{ElementMap, Entry, Resolution};
pub use naming::Step;
pub use persist::FILE_TYPE;
pub use record::Origin;
pub use selection::Selection;
