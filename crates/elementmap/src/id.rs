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

pub(crate) fn kind_numbered(number: u64) -> Option<Kind> {
    KINDS.into_iter().find(|&kind| kind as u64 == number)
}

/// The first 8 bytes of the SHA-256 of some words and texts. Saved maps depend on it, so it can never change.
pub(crate) fn digest(words: impl IntoIterator<Item = u64>, texts: &[&str]) -> u64 {
    let mut hash = Sha256::new();
    for text in texts {
        hash.update((text.len() as u64).to_le_bytes());
        hash.update(text);
    }
    words.into_iter().for_each(|word| hash.update(word.to_le_bytes()));
    hash.finalize()[..8].iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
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
        Self(NonZeroU64::new((kind as u64) << 60 | digest >> 4).expect("kinds start at 1"))
    }

    /// Solid, face, edge or vertex.
    pub fn kind(self) -> Kind {
        kind_numbered(self.0.get() >> 60).expect("an id has a kind")
    }

    /// The bits. They are never all zero.
    pub fn to_bits(self) -> u64 {
        self.0.get()
    }

    /// The id with these bits, if they name a kind.
    pub fn from_bits(bits: u64) -> Option<Self> {
        kind_numbered(bits >> 60).map(|kind| Self::new(kind, bits << 4))
    }
}

impl fmt::Display for ElementId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:015x}", self.kind(), self.0.get() << 4 >> 4)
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
        let parse = || {
            let (kind, digits) =
                text.split_once('-').filter(|it| it.1.len() == 15 && !it.1.starts_with('+'))?;
            Some(Self::new(
                KINDS.into_iter().find(|it| it.name() == kind)?,
                u64::from_str_radix(digits, 16).ok()? << 4,
            ))
        };
        let cause = || "it needs a kind, a dash and 15 hexadecimal digits".into();
        parse().ok_or_else(|| NamingError::Malformed { expected: "an element id", cause: cause() })
    }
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
