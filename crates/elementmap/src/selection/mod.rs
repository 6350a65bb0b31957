//! References that carry enough of their surroundings to be found where their ids are not.
//!
//! An id is lost when a rebuild splits an element in another way, changes the number of its siblings, or makes it in
//! another step. So a selection describes its element instead (`description`): by its names or those of its faces, and
//! by how it differs from its *rivals*, the other elements of that name.
//!
//! `candidates` says what a description could mean in a build. Selecting uses that to find the rivals, and `choose` to
//! decide among them, with `place` for twins that nothing else tells apart. `confirm` then checks the choice against the
//! element's points, which `views` measures with the help of `datum`. `first` has the first version's selections.

mod candidates;
mod choose;
mod confirm;
mod datum;
mod description;
mod first;
mod pieces;
mod place;
mod views;

use std::fmt;
use std::str::FromStr;

use brepgraph::{Graph, GraphError, NodeId};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use self::description::Description;
use crate::record::Version;
use crate::surroundings::Build;
use crate::{ElementId, ElementMap, NamingError, Resolution, Result};

/// A reference to one or several elements, for a feature to keep. It prints as one line of text, and parses from that.
///
/// Beside the names of an element, it has those of the faces around it. They tell it from its *rivals*: the other
/// pieces of what it is a piece of, and other edges or vertices between the same faces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
#[doc(alias = "TNaming_Selector")]
pub struct Selection(Content);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Content {
    First(Box<first::Selection>),
    Second(Second),
}

// The names that serde gives these fields are those of texts that users have saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Second {
    version: u32,
    id: ElementId,
    /// One for each whole that was selected, or of which a part was.
    elements: Vec<Description>,
    /// In a map of the first version, the elements are selected by that version.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    first: Vec<first::Selection>,
}

impl Selection {
    /// The first id of the first element.
    pub fn id(&self) -> ElementId {
        match &self.0 {
            Content::First(selection) => selection.id,
            Content::Second(selection) => selection.id,
        }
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
        #[derive(Deserialize)]
        struct Head {
            version: u32,
        }
        let malformed = |cause| NamingError::Malformed { expected: "a selection", cause };
        let unreadable = |error: serde_json::Error| malformed(error.to_string());
        let Head { version } = serde_json::from_str(text).map_err(unreadable)?;
        let content = if version == Version::First as u32 {
            serde_json::from_str(text).map(Content::First)
        } else if version == Version::Second as u32 {
            serde_json::from_str(text).map(Content::Second)
        } else if version == 0 {
            return Err(malformed("there is no version 0".into()));
        } else {
            return Err(malformed(format!("its version, {version}, needs a newer release")));
        };
        content.map(Self).map_err(unreadable)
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
        self.select_all(graph, &[node])
    }

    /// One reference to several elements, such as the two halves of a rim that a seam splits, or the edges of a fillet.
    ///
    /// It is found only if all of them are.
    ///
    /// # Errors
    ///
    /// Those of [`select`](Self::select) for any of the nodes, and [`NamingError::Graph`] if there is none.
    pub fn select_all(&self, graph: &Graph, nodes: &[NodeId]) -> Result<Selection> {
        let mut ids = Vec::new();
        for &node in nodes {
            let uid = graph.uid(node)?;
            ids.push(self.ids(uid).next().ok_or(NamingError::Unnamed(uid))?);
        }
        let &id = ids.first().ok_or(GraphError::Impossible("a selection needs at least one element"))?;
        let mut second =
            Second { version: Version::Second as u32, id, elements: Vec::new(), first: Vec::new() };
        if self.version == Version::First {
            if let &[node] = nodes {
                return Ok(Selection(Content::First(Box::new(self.select_as_first(graph, node)?))));
            }
            second.first =
                nodes.iter().map(|&node| self.select_as_first(graph, node)).collect::<Result<_>>()?;
        } else {
            let build = Build { map: self, graph };
            let wholes: IndexSet<Vec<NodeId>> = nodes.iter().map(|&node| build.whole(node)).collect();
            second.elements = wholes.iter().map(|whole| Description::new(build, whole, nodes)).collect();
        }
        Ok(Selection(Content::Second(second)))
    }

    /// What `selection` leads to in `graph`, which may be another build than the one that it was made in.
    ///
    /// Where the evidence is short or contradicts itself, the answer is [`Resolution::Ambiguous`] and not a guess.
    /// [`select`](Self::select) has an example.
    pub fn find(&self, graph: &Graph, selection: &Selection) -> Resolution {
        match &selection.0 {
            Content::First(selection) => self.find_as_first(graph, selection),
            Content::Second(_) => together(self.find_each(graph, selection)),
        }
    }

    /// The id of the step that deleted an element of `selection`, if one did. Unlike [`find`](Self::find), it also
    /// tells that of a selection whose other elements are still there.
    pub fn deleted_by(&self, graph: &Graph, selection: &Selection) -> Option<String> {
        self.find_each(graph, selection).into_iter().find_map(|answer| match answer {
            Resolution::Deleted(step) => Some(step),
            _ => None,
        })
    }

    fn find_each(&self, graph: &Graph, selection: &Selection) -> Vec<Resolution> {
        match &selection.0 {
            Content::First(selection) => vec![self.find_as_first(graph, selection)],
            Content::Second(Second { elements, first, .. }) => {
                let build = Build { map: self, graph };
                let of_first = first.iter().map(|selection| self.find_as_first(graph, selection));
                elements.iter().map(|description| choose::find(build, description)).chain(of_first).collect()
            }
        }
    }
}

/// The answer for several elements. Those that are left when one is lost are not what was selected.
fn together(answers: Vec<Resolution>) -> Resolution {
    let mut nodes = IndexSet::<NodeId>::new();
    let mut failure = None;
    for answer in answers {
        nodes.extend(answer.nodes());
        let is_found = matches!(answer, Resolution::Found(_) | Resolution::Split(_));
        if !is_found && matches!(failure, None | Some(Resolution::Unknown)) {
            failure = Some(answer);
        }
    }
    match failure {
        None => Resolution::certain(nodes.into_iter().collect()),
        Some(failure) if nodes.is_empty() => failure,
        Some(_) => Resolution::Ambiguous(nodes.into_iter().collect()),
    }
}
