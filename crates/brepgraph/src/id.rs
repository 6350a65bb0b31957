//! The kinds of id. Each is 64 bits that include its kind, and never all zero.

use std::fmt;
use std::num::NonZeroU64;
use std::str::FromStr;
use std::sync::atomic::{AtomicU32, Ordering};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use topods::ShapeKind;

use crate::GraphError;

/// What a node is. The numbers are those in the bits of an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// A point.
    Vertex = 1,
    /// A part of a curve.
    Edge,
    /// One use of an edge in a wire.
    CoEdge,
    /// Edges joined at their vertices.
    Wire,
    /// A part of a surface.
    Face,
    /// Faces joined at their edges.
    Shell,
    /// A volume.
    Solid,
    /// Solids joined at their faces.
    CompSolid,
    /// Any shapes.
    Compound,
    /// A part, which holds shapes, or an assembly, which holds products. In a shape, it is a compound.
    Product,
    /// One use of a product in another.
    Occurrence,
}

impl Kind {
    const ALL: [Self; 11] = [
        Self::Vertex,
        Self::Edge,
        Self::CoEdge,
        Self::Wire,
        Self::Face,
        Self::Shell,
        Self::Solid,
        Self::CompSolid,
        Self::Compound,
        Self::Product,
        Self::Occurrence,
    ];

    /// Every kind, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter()
    }

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::CoEdge => "coedge",
            Self::Product => "product",
            Self::Occurrence => "occurrence",
            shape => shape.shape_kind().map_or("", ShapeKind::name),
        }
    }

    /// The kind of shape that the node stands for. A coedge or an occurrence stands for a use, and has none.
    pub fn shape_kind(self) -> Option<ShapeKind> {
        ShapeKind::ALL
            .into_iter()
            .find(|&kind| Self::from(kind) == self)
            .or((self == Self::Product).then_some(ShapeKind::Compound))
    }

    pub(crate) fn can_hold(self, child: Self) -> bool {
        let kinds = self.shape_kind().zip(child.shape_kind());
        kinds.is_some_and(|(parent, held)| parent.can_hold(held))
            && (child != Self::Product || self == Self::Product)
    }

    /// The kind of node that a use of `child` by this kind is.
    pub(crate) fn twin(self, child: Self) -> Option<Self> {
        match (self, child) {
            (Self::Wire, _) => Some(Self::CoEdge),
            (Self::Product, Self::Product) => Some(Self::Occurrence),
            _ => None,
        }
    }

    fn numbered(number: u64) -> Option<Self> {
        Self::ALL.get((number as usize).wrapping_sub(1)).copied()
    }
}

impl From<ShapeKind> for Kind {
    #[inline]
    fn from(kind: ShapeKind) -> Self {
        [
            Self::Compound,
            Self::CompSolid,
            Self::Solid,
            Self::Shell,
            Self::Face,
            Self::Wire,
            Self::Edge,
            Self::Vertex,
        ][kind as usize]
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What a representation is. The numbers are those in the bits of a [`RepId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they mirror the variants of `Representation`")]
pub enum RepKind {
    Surface = 1,
    Curve,
    Curve2d,
    Triangulation,
    Polygon3,
    Polygon2,
    PolygonOnTriangulation,
}

impl RepKind {
    fn numbered(number: u64) -> Option<Self> {
        use RepKind::*;
        [Surface, Curve, Curve2d, Triangulation, Polygon3, Polygon2, PolygonOnTriangulation]
            .get((number as usize).wrapping_sub(1))
            .copied()
    }
}

/// Marks the rows that one graph made between two compactions, so that no other's ids fit them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Epoch(u32);

impl Epoch {
    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed) & 0x0fff_ffff)
    }
}

/// Defines an id that is a kind (4 bits), an epoch (28) and a row (32).
macro_rules! transient {
    ($($(#[$meta:meta])* $name:ident of $kind:ident;)+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(NonZeroU64);

        impl $name {
            #[inline]
            pub(crate) fn new(kind: $kind, epoch: Epoch, row: u32) -> Self {
                Self(NonZeroU64::new((kind as u64) << 60 | u64::from(epoch.0) << 32 | u64::from(row)).expect("kinds start at 1"))
            }

            #[inline]
            pub(crate) fn row(self) -> u32 {
                self.0.get() as u32
            }

            /// The kind.
            pub fn kind(self) -> $kind {
                $kind::numbered(self.0.get() >> 60).expect("an id has a kind")
            }

            /// The bits. They are never all zero.
            pub fn to_bits(self) -> u64 {
                self.0.get()
            }

            /// The id with these bits, if they name a kind.
            pub fn from_bits(bits: u64) -> Option<Self> {
                $kind::numbered(bits >> 60).and(NonZeroU64::new(bits)).map(Self)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({:?} {})", stringify!($name), self.kind(), self.row())
            }
        }
    )+};
}

transient! {
    /// A node of one graph in memory, and of its clones. It is valid until the node is removed or the graph compacted.
    NodeId of Kind;
    /// A reference of one graph in memory, and of its clones. Its kind is that of the node that it uses.
    RefId of Kind;
    /// A distinct curve, surface or mesh of one graph in memory. It is valid while some node uses it.
    RepId of RepKind;
}

/// The highest serial number.
pub(crate) const LAST_SERIAL: u64 = (1 << 56) - 1;

/// Defines an id that is a mark (1 bit), a kind (7) and a serial number (56).
macro_rules! persistent {
    ($($(#[$meta:meta])* $name:ident, $mark:literal, $prefix:literal, $example:literal;)+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(NonZeroU64);

        impl $name {
            #[inline]
            pub(crate) fn new(kind: Kind, serial: u64) -> Self {
                Self(NonZeroU64::new(($mark | kind as u64) << 56 | serial).expect("kinds start at 1"))
            }

            /// The number that the graph gave it, from 1 up.
            pub fn serial(self) -> u64 {
                self.0.get() & LAST_SERIAL
            }

            /// The kind.
            pub fn kind(self) -> Kind {
                Kind::numbered(self.0.get() >> 56 ^ $mark).expect("an id has a kind")
            }

            /// The bits. They are never all zero.
            pub fn to_bits(self) -> u64 {
                self.0.get()
            }

            /// The id with these bits, if there can be one.
            pub fn from_bits(bits: u64) -> Option<Self> {
                Kind::numbered(bits >> 56 ^ $mark).and(NonZeroU64::new(bits)).map(Self).filter(|id| id.serial() > 0)
            }

            /// The bits in big-endian order, so that bytes sort as ids do.
            pub fn to_bytes(self) -> [u8; 8] {
                self.to_bits().to_be_bytes()
            }

            /// The id with these bytes, if there can be one.
            pub fn from_bytes(bytes: [u8; 8]) -> Option<Self> {
                Self::from_bits(u64::from_be_bytes(bytes))
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, concat!($prefix, "{}:{}"), self.kind(), self.serial())
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        impl FromStr for $name {
            type Err = GraphError;

            fn from_str(text: &str) -> Result<Self, GraphError> {
                let parse = || {
                    let (kind, serial) = text.strip_prefix($prefix)?.split_once(':')?;
                    let serial = serial.parse().ok().filter(|number| (1..=LAST_SERIAL).contains(number) && !serial.starts_with('+'))?;
                    Some(Self::new(Kind::all().find(|known| known.name() == kind)?, serial))
                };
                parse().ok_or_else(|| GraphError::Malformed { text: text.into(), expected: concat!("a UID such as ", $example) })
            }
        }

        as_text!($name);
    )+};
}

macro_rules! as_text {
    ($name:ident) => {
        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

persistent! {
    /// The lasting identity of a node, written `face:17`. It survives edits, compaction and archives, and a graph
    /// never gives it to another node. Two clones that are edited apart each go on counting by themselves.
    Uid, 0, "", "face:17";
    /// The lasting identity of a reference, written `use-face:17`.
    RefUid, 0x80, "use-", "use-face:17";
}

/// What data can be attached to: a definition, or one use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Item {
    /// A node.
    Node(Uid),
    /// A reference.
    Use(RefUid),
}

impl Item {
    /// The bits of the UID. Those of a node and of a reference are never the same.
    pub fn to_bits(self) -> u64 {
        match self {
            Self::Node(uid) => uid.to_bits(),
            Self::Use(uid) => uid.to_bits(),
        }
    }

    /// The item with these bits, if there can be one.
    pub fn from_bits(bits: u64) -> Option<Self> {
        Uid::from_bits(bits).map(Self::Node).or(RefUid::from_bits(bits).map(Self::Use))
    }
}

impl From<Uid> for Item {
    fn from(uid: Uid) -> Self {
        Self::Node(uid)
    }
}

impl From<RefUid> for Item {
    fn from(uid: RefUid) -> Self {
        Self::Use(uid)
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Node(uid) => uid.fmt(f),
            Self::Use(uid) => uid.fmt(f),
        }
    }
}

impl FromStr for Item {
    type Err = GraphError;

    fn from_str(text: &str) -> Result<Self, GraphError> {
        text.parse().map(Self::Use).or_else(|_| text.parse().map(Self::Node))
    }
}

as_text!(Item);
