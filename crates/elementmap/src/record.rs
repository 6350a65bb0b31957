//! What is saved of an entry. Its id follows from that.

use brepgraph::{Kind, Uid};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// Other entries, by their numbers.
pub(crate) type Links = SmallVec<[u32; 4]>;

/// How an element got an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Origin {
    /// The step gave it a label.
    Label,
    /// It has no history, and is known by its type of geometry, and by the way that it faces or else its neighbours.
    Role,
    /// Its sources gave rise to it, as an edge does to a fillet.
    Generated,
    /// It is what its source became, while the source stayed too.
    Copy,
    /// It is one piece of its sources, which are all the ids of the element that was split.
    Piece,
    /// History says nothing of it. Its sources are the faces of an edge, or the edges of a vertex.
    Parents,
    /// History says nothing of it. Its sources are the edges of a face.
    Boundary,
}

/// The place of an element among those that came to be in the same way. It is all zero for an only child.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(crate) axis: u8,
    pub(crate) rank: u32,
    pub(crate) siblings: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Fate {
    Node(Uid),
    /// By the step with this number.
    Split(u32),
    Deleted(u32),
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    #[serde(with = "kind")]
    pub(crate) kind: Kind,
    pub(crate) origin: Origin,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) label: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) role: u16,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) sources: Links,
    /// What tells it from others of its family: the faces along a split, or the neighbours of a slanted element.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) context: Links,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) order: Order,
    /// The face whose axes put the siblings in order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) ruler: Option<u32>,
    pub(crate) fate: Fate,
}

impl Record {
    pub(crate) fn new(node: Uid, origin: Origin, sources: Links) -> Self {
        let (label, context, order) = Default::default();
        Self {
            kind: node.kind(),
            origin,
            label,
            role: 0,
            sources,
            context,
            order,
            ruler: None,
            fate: Fate::Node(node),
        }
    }
}

mod kind {
    use brepgraph::Kind;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(kind: &Kind, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(kind.name())
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Kind, D::Error> {
        let name = String::deserialize(deserializer)?;
        let kind = crate::id::KINDS.into_iter().find(|kind| kind.name() == name);
        kind.ok_or_else(|| serde::de::Error::custom("expected solid, face, edge or vertex"))
    }
}
