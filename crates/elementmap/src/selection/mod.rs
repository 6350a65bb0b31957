//! References that carry enough of their surroundings to be found where their ids are not.
//!
//! An id is lost when a rebuild splits an element in another way, changes the number of its siblings, or makes it in
//! another step. So a selection also records what its element could be mistaken for, its *rivals*, and how it differs
//! from them: by the faces around it, and by its place among them. Faces are recorded by the ids of their originals,
//! which outlast their being split.
//!
//! `candidates` says what a selection could mean in a build. Selecting uses that to find the rivals, and `find` to
//! choose among them.

mod candidates;
mod find;

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use brepgraph::{Graph, NodeId};
use serde::{Deserialize, Serialize};

use self::candidates::Build;
use crate::{Descriptor, ElementId, ElementMap, NamingError, Result};

/// The version of the text that this release writes. A later release reads every earlier one.
const VERSION: u32 = 1;

type Ids = BTreeSet<ElementId>;

/// A reference to an element, for a feature to keep. It prints as one line of text, and parses from that.
///
/// Beside the element's ids, it has those of the faces around it. They tell it from its *rivals*: the other pieces of
/// what it is a piece of, its siblings, and other edges or vertices between the same faces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[doc(alias = "TNaming_Selector")]
pub struct Selection {
    // The names and the order that serde gives these fields are those of texts that users have saved.
    version: u32,
    id: ElementId,
    /// Its other ids, if it was merged from several elements.
    aliases: Vec<ElementId>,
    /// What it is, or is a piece of.
    #[serde(rename = "stems")]
    originals: Vec<ElementId>,
    /// The families of those, in hexadecimal.
    families: BTreeSet<String>,
    /// For an edge or a vertex, the originals of each face that it lies on.
    faces: Vec<Ids>,
    /// The faces around it that are around no rival, apart from those that it lies on.
    #[serde(rename = "marks")]
    own_neighbours: Ids,
    /// The faces that are around a rival, and not around it.
    #[serde(rename = "foreign")]
    rival_neighbours: Ids,
    #[serde(rename = "rivals")]
    rival_count: usize,
    centre: [f64; 3],
    measure: f64,
    /// Where it stood among its rivals, as [`Build::relative_positions`] has it.
    #[serde(rename = "offset")]
    relative_position: [f64; 3],
}

impl Selection {
    /// The element's first id.
    pub fn id(&self) -> ElementId {
        self.id
    }

    /// Whether the element lay on the face that has this original.
    fn lies_on(&self, original: &ElementId) -> bool {
        self.faces.iter().any(|face| face.contains(original))
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

impl FromStr for Selection {
    type Err = NamingError;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = |cause| NamingError::Malformed { expected: "a selection", cause };
        let selection: Self = serde_json::from_str(text).map_err(|error| malformed(error.to_string()))?;
        if selection.version != VERSION {
            return Err(malformed(format!("its version, {}, needs a newer release", selection.version)));
        }
        Ok(selection)
    }
}

impl ElementMap {
    /// A reference to `node`, to be [found](Self::find) in a later build.
    ///
    /// ```
    /// use brepgraph::{Graph, Kind};
    /// use elementmap::{ElementMap, Resolution, Selection};
    ///
    /// let (mut graph, mut map) = (Graph::new(), ElementMap::new());
    /// let pad = graph.add_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [4.0, 3.0, 1.0])?).node;
    /// map.update(&graph, "pad", pad)?;
    ///
    /// let edge = graph.nodes(Kind::Edge).next().ok_or("no edge")?;
    /// let saved = map.select(&graph, edge)?.to_string();
    /// let selection: Selection = saved.parse()?;
    /// assert_eq!(map.find(&graph, &selection), Resolution::Found(edge));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`NamingError::Graph`] if `graph` has no such node, and [`NamingError::Unnamed`] if the node has no id.
    pub fn select(&self, graph: &Graph, node: NodeId) -> Result<Selection> {
        let build = Build { map: self, graph };
        let uid = graph.uid(node)?;
        let mut ids = self.ids(uid);
        let originals = self.originals(uid);
        let descriptor = Descriptor::of_first_placement(graph, node);
        let mut selection = Selection {
            version: VERSION,
            id: ids.next().ok_or(NamingError::Unnamed(uid))?,
            aliases: ids.collect(),
            originals: originals.iter().map(|&index| self.row(index).id).collect(),
            families: originals.iter().map(|&index| format!("{:x}", self.row(index).family)).collect(),
            faces: build.faces_of(node).into_iter().map(|face| build.originals(face).collect()).collect(),
            centre: descriptor.map_or([0.0; 3], |descriptor| descriptor.centre.0),
            measure: descriptor.map_or(0.0, |descriptor| descriptor.measure),
            // These need the rivals, which are found from the fields above.
            own_neighbours: Ids::new(),
            rival_neighbours: Ids::new(),
            rival_count: 0,
            relative_position: [0.0; 3],
        };

        let mut rivals = build.candidates(&selection);
        rivals.retain(|&candidate| candidate != node);
        let around_node = build.faces_around(node);
        let around_rivals: Ids = rivals.iter().flat_map(|&rival| build.faces_around(rival)).collect();
        selection.own_neighbours =
            around_node.difference(&around_rivals).filter(|face| !selection.lies_on(face)).copied().collect();
        selection.rival_neighbours = &around_rivals - &around_node;
        selection.rival_count = rivals.len();

        let mut group = vec![node];
        group.extend(rivals);
        selection.relative_position = build.relative_positions(&group)[0].0;
        Ok(selection)
    }
}
