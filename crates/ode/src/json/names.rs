//! Enums of the data model as JSON strings, for `#[serde(with)]`. The names are those in the schemas.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serializer};
use topods::{Continuity, Flag, Orientation};

pub(crate) trait Named: Copy + PartialEq + 'static {
    const VALUES: &[Self];
    const NAMES: &[&str];

    fn json_name(self) -> &'static str {
        Self::NAMES[Self::VALUES.iter().position(|&value| value == self).expect("every value is listed")]
    }

    fn from_json_name<E: Error>(name: &str) -> Result<Self, E> {
        let at = Self::NAMES.iter().position(|&known| known == name);
        at.map(|at| Self::VALUES[at]).ok_or_else(|| E::unknown_variant(name, Self::NAMES))
    }
}

impl Named for Orientation {
    const VALUES: &[Self] = &Self::ALL;
    const NAMES: &[&str] = &["forward", "reversed", "internal", "external"];
}

impl Named for Continuity {
    const VALUES: &[Self] = &Self::ALL;
    const NAMES: &[&str] = &["c0", "g1", "c1", "g2", "c2", "c3", "cn"];
}

impl Named for Flag {
    const VALUES: &[Self] = &Self::ALL;
    const NAMES: &[&str] =
        &["free", "modified", "checked", "orientable", "closed", "infinite", "convex", "locked"];
}

pub(crate) fn serialize<S: Serializer>(value: &impl Named, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(value.json_name())
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>, T: Named>(deserializer: D) -> Result<T, D::Error> {
    T::from_json_name(&String::deserialize(deserializer)?)
}

/// A set of flags as the list of their names.
pub(crate) mod flags {
    use super::*;
    use topods::Flags;

    pub(crate) fn serialize<S: Serializer>(flags: &Flags, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(flags.iter().map(Flag::json_name))
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Flags, D::Error> {
        Vec::<String>::deserialize(deserializer)?.iter().map(|name| Flag::from_json_name(name)).collect()
    }
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
