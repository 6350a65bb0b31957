//! How topology names geometry.

use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;

use fileio::{Error, ErrorKind, quote};
use geom::{Curve, Surface};
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Triangulation};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use topods::Handle;

/// A file of an archive that holds geometry or meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Table {
    /// Surfaces.
    Surfaces,
    /// Curves in space.
    Curves3d,
    /// Curves on surfaces.
    Curves2d,
    /// Triangulations.
    Triangulation,
    /// Polygons of all three kinds.
    Polygons,
}

impl Table {
    pub(crate) const ALL: [Self; 5] =
        [Self::Surfaces, Self::Curves3d, Self::Curves2d, Self::Triangulation, Self::Polygons];

    /// The name in references, which is also the file's `type` in the manifest.
    pub fn name(self) -> &'static str {
        ["surfaces", "curves3d", "curves2d", "triangulation", "polygons"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|table| table.name() == name)
    }

    pub(crate) fn is_mesh(self) -> bool {
        matches!(self, Self::Triangulation | Self::Polygons)
    }
}

/// A reference to an object in an archive, written `surfaces#3` or `surfaces#3.1`.
///
/// References with the same sub-index resolve to one shared handle. Without one, each resolves to a handle of
/// its own. Either way, the handles of one object share its value in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reference {
    /// The file.
    pub table: Table,
    /// The object's position in the file, from 0.
    pub index: u32,
    /// Which of the object's shared handles is meant.
    pub sub_index: Option<NonZeroU32>,
}

impl Reference {
    /// A reference as the binary encoding holds it, where a sub-index of 0 is none.
    pub fn new(table: Table, index: u32, sub_index: u32) -> Self {
        Self { table, index, sub_index: NonZeroU32::new(sub_index) }
    }

    pub(crate) fn sub(self) -> u32 {
        self.sub_index.map_or(0, NonZeroU32::get)
    }

    #[inline]
    pub(crate) fn handle<T>(self, stored: &Handle<T>) -> Handle<T> {
        self.sub_index.map_or_else(|| stored.distinct(), |number| stored.numbered(number))
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.table.name(), self.index)?;
        self.sub_index.map_or(Ok(()), |sub| write!(f, ".{sub}"))
    }
}

impl FromStr for Reference {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = |digits: &str| digits.parse().ok().filter(|_| !digits.starts_with('+'));
        let parse = || {
            let (table, numbers) = text.split_once('#')?;
            let (index, sub_index) = match numbers.split_once('.') {
                Some((index, sub)) => (index, Some(NonZeroU32::new(number(sub)?)?)),
                None => (numbers, None),
            };
            Some(Self { table: Table::named(table)?, index: number(index)?, sub_index })
        };
        parse().ok_or_else(|| {
            let cause = format_args!("{} is not a reference such as surfaces#3 or surfaces#3.1", quote(text));
            Error::new(ErrorKind::InvalidReference, cause)
        })
    }
}

impl Serialize for Reference {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Reference {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

/// A type that [`Object`] can hold.
pub(crate) trait Stored: Sized {
    const TABLE: Table;
    const NAME: &str;
    fn handle(object: &Object) -> Option<&Handle<Self>>;
    fn into_object(self) -> Object;
}

macro_rules! objects {
    ($($variant:ident($type:ty) in $table:ident, $name:literal;)+) => {
        /// What a [`Reference`] resolves to. `==` compares the identities of the handles.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Object {
            $(#[doc = concat!("A ", $name, ".")] $variant(Handle<$type>)),+
        }

        impl Object {
            pub(crate) fn resolved(&self, reference: Reference) -> Self {
                match self {
                    $(Self::$variant(stored) => Self::$variant(reference.handle(stored))),+
                }
            }
        }

        $(impl Stored for $type {
            const TABLE: Table = Table::$table;
            const NAME: &str = $name;

            #[inline]
            fn handle(object: &Object) -> Option<&Handle<Self>> {
                if let Object::$variant(handle) = object { Some(handle) } else { None }
            }

            #[inline]
            fn into_object(self) -> Object {
                Object::$variant(Handle::new(self))
            }
        })+
    };
}

objects! {
    Surface(Surface) in Surfaces, "surface";
    Curve(Curve) in Curves3d, "curve in space";
    Curve2d(geom2d::Curve) in Curves2d, "curve on a surface";
    Triangulation(Triangulation) in Triangulation, "triangulation";
    Polygon3(Polygon3) in Polygons, "polygon in space";
    Polygon2(Polygon2) in Polygons, "polygon on a surface";
    PolygonOnTriangulation(PolygonOnTriangulation) in Polygons, "polygon on a triangulation";
}
