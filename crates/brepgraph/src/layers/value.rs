use serde::{Deserialize, Serialize};

use crate::{GraphError, Result};

/// What a layer holds for one node or reference.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Value {
    /// Yes or no.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// A finite number.
    Real(f64),
    /// Any text.
    Text(String),
    /// Any bytes.
    Bytes(Vec<u8>),
    /// Other values, nested at most 16 deep.
    List(Vec<Value>),
}

impl Value {
    const DEEPEST: usize = 16;
    /// Cap'n Proto's lists have fewer than 2²⁹ elements or words.
    const LONGEST: usize = 1 << 27;

    /// The text, if it is that.
    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The number, if it is a real one.
    pub fn as_real(&self) -> Option<f64> {
        if let Self::Real(real) = self { Some(*real) } else { None }
    }

    /// The values, if it is a list.
    pub fn as_list(&self) -> Option<&[Self]> {
        if let Self::List(values) = self { Some(values) } else { None }
    }

    /// Fails if an archive could not hold the value.
    pub(crate) fn check(&self) -> Result<()> {
        let cause = "a value must be finite, nested at most 16 deep, and shorter than 2²⁷ elements";
        if self.fits(Self::DEEPEST) { Ok(()) } else { Err(GraphError::Impossible(cause)) }
    }

    fn fits(&self, depth: usize) -> bool {
        match self {
            Self::Bool(_) | Self::Integer(_) => true,
            Self::Real(real) => real.is_finite(),
            Self::Text(text) => text.len() < Self::LONGEST,
            Self::Bytes(bytes) => bytes.len() < Self::LONGEST,
            Self::List(values) => {
                depth > 0 && values.len() < Self::LONGEST && values.iter().all(|value| value.fits(depth - 1))
            }
        }
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Integer(value)
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Real(value)
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::Text(value.into())
    }
}
