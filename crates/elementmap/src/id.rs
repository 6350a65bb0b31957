//! Element ids, and the digest that they are made with.

use std::fmt;
use std::num::NonZeroU64;
use std::str::FromStr;

use brepgraph::Kind;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::NamingError;

/// The kinds that get ids, in the order in which they are named.
pub(crate) const KINDS: [Kind; 4] = [Kind::Face, Kind::Edge, Kind::Vertex, Kind::Solid];

pub(crate) fn kind_named(name: &str) -> Option<Kind> {
    KINDS.into_iter().find(|kind| kind.name() == name)
}

pub(crate) fn kind_numbered(number: u64) -> Option<Kind> {
    KINDS.into_iter().find(|&kind| kind as u64 == number)
}

/// An id has its kind in the top four bits, and the top of a digest in the rest.
const KIND_BITS: u32 = 4;
const DIGEST_BITS: u32 = u64::BITS - KIND_BITS;
const DIGEST_MASK: u64 = (1 << DIGEST_BITS) - 1;
const HEX_DIGITS: usize = DIGEST_BITS as usize / 4;

/// The first 8 bytes of the SHA-256 of some texts and words, which docs/format.md calls D. Saved maps depend on it, so
/// it can never change.
pub(crate) fn digest(texts: &[&str], words: impl IntoIterator<Item = u64>) -> u64 {
    let mut hash = Sha256::new();
    for text in texts {
        hash.update((text.len() as u64).to_le_bytes());
        hash.update(text);
    }
    for word in words {
        hash.update(word.to_le_bytes());
    }
    let mut first = [0; 8];
    first.copy_from_slice(&hash.finalize()[..8]);
    u64::from_le_bytes(first)
}

/// The name of an element in every rebuild of a model, written `face-09c1f27a5be4d30`.
///
/// It has 64 bits however long the history is: its kind, and a digest of how the element came to be.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[doc(alias = "MappedName")]
pub struct ElementId(NonZeroU64);

impl ElementId {
    pub(crate) fn new(kind: Kind, digest: u64) -> Self {
        Self(NonZeroU64::new((kind as u64) << DIGEST_BITS | digest >> KIND_BITS).expect("kinds start at 1"))
    }

    /// Solid, face, edge or vertex.
    pub fn kind(self) -> Kind {
        kind_numbered(self.0.get() >> DIGEST_BITS).expect("an id has a kind")
    }

    /// The bits. They are never all zero.
    pub fn to_bits(self) -> u64 {
        self.0.get()
    }

    /// The id with these bits, if they name a kind.
    pub fn from_bits(bits: u64) -> Option<Self> {
        kind_numbered(bits >> DIGEST_BITS).map(|kind| Self::new(kind, bits << KIND_BITS))
    }
}

impl fmt::Display for ElementId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:0HEX_DIGITS$x}", self.kind(), self.0.get() & DIGEST_MASK)
    }
}

impl fmt::Debug for ElementId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for ElementId {
    type Err = NamingError;

    fn from_str(text: &str) -> Result<Self, NamingError> {
        parse_id(text).ok_or_else(|| NamingError::Malformed {
            expected: "an element id",
            cause: "it needs a kind, a dash and 15 hexadecimal digits".into(),
        })
    }
}

fn parse_id(text: &str) -> Option<ElementId> {
    let (name, digits) = text.split_once('-')?;
    // `from_str_radix` would take a sign for one of the digits.
    if digits.len() != HEX_DIGITS || digits.starts_with('+') {
        return None;
    }
    Some(ElementId::new(kind_named(name)?, u64::from_str_radix(digits, 16).ok()? << KIND_BITS))
}

impl From<ElementId> for String {
    fn from(id: ElementId) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for ElementId {
    type Error = NamingError;

    fn try_from(text: String) -> Result<Self, NamingError> {
        text.parse()
    }
}
