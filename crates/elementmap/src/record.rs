//! What is saved of an entry. Its id follows from that.

use brepgraph::{Kind, Uid};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// A role is its type of geometry times this, plus the code of its direction (see `naming::role`).
pub(crate) const DIRECTION_CODES: u16 = 7;

/// The bits of a key from this one up are its tag (see `naming::keys`).
pub(crate) const TAG_SHIFT: u32 = u16::BITS;

/// The place of an entry in its map, counted from 0 through all steps.
pub(crate) type EntryIndex = u32;

/// The place of a step in its map, counted from 0.
pub(crate) type StepIndex = u32;

/// Other entries. Four fit in the space that a pointer and a length would take.
pub(crate) type Links = SmallVec<[EntryIndex; 4]>;

/// `entries` in rising order, each once.
pub(crate) fn sorted_links(entries: impl IntoIterator<Item = EntryIndex>) -> Links {
    let mut links = Links::from_iter(entries);
    links.sort_unstable();
    links.dedup();
    links
}

/// A way of naming. A map answers to the ids of its own version and of those before, and hands out those of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Version {
    /// It orders siblings by their places, so they can trade ids when their feature turns.
    First = 1,
    /// It tells siblings apart by their keys. Most other entries have the same id as in the first.
    #[default]
    Second = 2,
}

/// How an element got an id.
// The position of a variant goes into ids and indexes `ORIGINS` in `persist::binary`, so add new ones only at the end.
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
    /// What they are ranked by: 0 to 2 for x, y and z, and 3 for size.
    pub(crate) axis: u8,
    /// From 0.
    pub(crate) rank: u32,
    /// How many others there are.
    pub(crate) siblings: u32,
}

/// What has become of the element of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Fate {
    /// It is this node now.
    Node(Uid),
    /// This step split it. Its pieces have entries of their own.
    Split(StepIndex),
    /// This step deleted it.
    Deleted(StepIndex),
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The saved part of an entry. The names that serde gives its fields are part of the format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    #[serde(with = "kind")]
    pub(crate) kind: Kind,
    pub(crate) origin: Origin,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) label: String,
    /// For [`Origin::Role`], the number that `naming::role` gives it. Otherwise it is 0.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) role: u16,
    /// What it was named from. Its origin says what those are to it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) sources: Links,
    /// The originals that tell it from others of its family. For a piece, they are the faces along the cut and what
    /// else its node is, or is a piece of. For a slanted element (see `naming::role`), they are its neighbours.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) context: Links,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) order: Order,
    /// The face whose axes put the siblings in order.
    #[serde(rename = "ruler", default, skip_serializing_if = "is_default")]
    pub(crate) reference_face: Option<EntryIndex>,
    pub(crate) fate: Fate,
    /// What tells it from its siblings in the second version, in place of `order`. Otherwise it is 0.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) key: u32,
}

impl Record {
    pub(crate) fn has_siblings(&self) -> bool {
        self.order.siblings > 0
    }

    pub(crate) fn new(node: Uid, origin: Origin, sources: Links) -> Self {
        Self {
            kind: node.kind(),
            origin,
            label: String::new(),
            role: 0,
            sources,
            context: Links::new(),
            order: Order::default(),
            reference_face: None,
            fate: Fate::Node(node),

            key: 0,
        }
    }
}

pub(crate) mod kind {
    use brepgraph::Kind;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(kind: &Kind, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(kind.name())
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Kind, D::Error> {
        let name = String::deserialize(deserializer)?;
        let kind = crate::id::kind_named(&name);
        kind.ok_or_else(|| serde::de::Error::custom("expected solid, face, edge or vertex"))
    }
}
