//! The ways to name an element.

use std::fmt;
use std::str::FromStr;

use brepgraph::{Item, RefUid, Uid};
use elementmap::ElementId;
use fileio::{Error, ErrorKind, Result, quote};

/// A name that leads to an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// A number as in FreeCAD, such as `Face7`. It means one placement.
    Number(toptools::Element),
    /// A UID, such as `face:17` or `use-face:17`. It means all placements.
    Uid(Item),
    /// An element id. It means all placements of whatever that element has become.
    Id(ElementId),
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = text.parse().map(Self::Number).ok();
        let parsed =
            parsed.or_else(|| text.parse().map(Self::Uid).ok()).or_else(|| text.parse().map(Self::Id).ok());
        parsed.ok_or_else(|| {
            let expected =
                "an element such as Face7, numbered from 1, a UID such as face:17, or an element id";
            Error::new(
                ErrorKind::InvalidArgument,
                format_args!("expected {expected}, but found {}", quote(text)),
            )
        })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Uid(item) => item.fmt(f),
            Self::Id(id) => id.fmt(f),
        }
    }
}

/// A [`Key`], one of the things that it can hold, or the text of one. A [`Model`](crate::Model) also takes text that is
/// a path, such as `Bracket/Face7`.
pub trait ToKey {
    /// The key. It fails only for text that is none.
    fn to_key(&self) -> Result<Key>;

    /// The text, if it is that. Only a model can tell what a path means.
    #[doc(hidden)]
    fn as_text(&self) -> Option<&str> {
        None
    }
}

impl ToKey for str {
    fn to_key(&self) -> Result<Key> {
        self.parse()
    }

    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}

impl ToKey for String {
    fn to_key(&self) -> Result<Key> {
        self.parse()
    }

    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}

impl<T: ToKey + ?Sized> ToKey for &T {
    fn to_key(&self) -> Result<Key> {
        (**self).to_key()
    }

    fn as_text(&self) -> Option<&str> {
        (**self).as_text()
    }
}

impl ToKey for Key {
    fn to_key(&self) -> Result<Key> {
        Ok(*self)
    }
}

impl ToKey for toptools::Element {
    fn to_key(&self) -> Result<Key> {
        Ok(Key::Number(*self))
    }
}

impl ToKey for Item {
    fn to_key(&self) -> Result<Key> {
        Ok(Key::Uid(*self))
    }
}

impl ToKey for Uid {
    fn to_key(&self) -> Result<Key> {
        Item::from(*self).to_key()
    }
}

impl ToKey for RefUid {
    fn to_key(&self) -> Result<Key> {
        Item::from(*self).to_key()
    }
}

impl ToKey for ElementId {
    fn to_key(&self) -> Result<Key> {
        Ok(Key::Id(*self))
    }
}
