//! Names such as `Face7`.

use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use topods::{Shape, ShapeKind};

use crate::{ShapeMap, sub_shapes};

const NAMES: [&str; 8] = ["Compound", "CompSolid", "Solid", "Shell", "Face", "Wire", "Edge", "Vertex"];

/// A sub-shape by its place among the [`sub_shapes`] of its kind. It prints as FreeCAD's names do: index 6 of the
/// faces is `Face7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Element {
    /// The kind.
    pub kind: ShapeKind,
    /// The place, from 0.
    pub index: usize,
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", NAMES[self.kind as usize], self.index as u128 + 1)
    }
}

/// Some text is not the name of an [`Element`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseElementError(String);

impl fmt::Display for ParseElementError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} is not an element such as Face7 or Edge12; they are numbered from 1", self.0)
    }
}

impl std::error::Error for ParseElementError {}

/// The kind may be in any case.
impl FromStr for Element {
    type Err = ParseElementError;

    fn from_str(text: &str) -> Result<Self, ParseElementError> {
        let parse = || {
            let (name, number) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
            let kind = ShapeKind::ALL[NAMES.iter().position(|known| known.eq_ignore_ascii_case(name))?];
            Some(Self { kind, index: number.parse::<usize>().ok()?.checked_sub(1)? })
        };
        parse().ok_or_else(|| ParseElementError(text.into()))
    }
}

/// The elements of one shape. Each kind is numbered when it is first asked for.
#[derive(Debug)]
pub struct Elements {
    root: Shape,
    kinds: [OnceLock<ShapeMap>; 8],
}

impl Elements {
    /// The elements of `root`.
    pub fn new(root: &Shape) -> Self {
        Self { root: root.clone(), kinds: Default::default() }
    }

    /// All of one kind.
    pub fn of_kind(&self, kind: ShapeKind) -> &ShapeMap {
        self.kinds[kind as usize].get_or_init(|| sub_shapes(&self.root, kind))
    }

    /// The sub-shape called `element`.
    pub fn get(&self, element: Element) -> Option<&Shape> {
        self.of_kind(element.kind).get(element.index)
    }

    /// The name of a sub-shape, placed as in the root.
    pub fn name(&self, shape: &Shape) -> Option<Element> {
        self.of_kind(shape.kind()).index_of(shape).map(|index| Element { kind: shape.kind(), index })
    }
}
