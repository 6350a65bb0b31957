//! A value for each of the two revisions, so that a rule which holds both ways is written once.

use std::ops::{Index, IndexMut};

/// One of the two revisions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Old,
    New,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Old, Self::New];

    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Old => Self::New,
            Self::New => Self::Old,
        }
    }
}

/// It is ordered by `old`, and then by `new`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Both<T> {
    pub(super) old: T,
    pub(super) new: T,
}

/// An old and a new element, by their indices in their sets.
pub(super) type Pair = Both<usize>;

impl<T> Both<T> {
    pub(super) fn from_fn(value_of: impl Fn(Side) -> T) -> Self {
        Self { old: value_of(Side::Old), new: value_of(Side::New) }
    }

    /// `own` on `side`, and `other` on the opposite one.
    pub(super) fn seen_from(side: Side, own: T, other: T) -> Self {
        match side {
            Side::Old => Self { old: own, new: other },
            Side::New => Self { old: other, new: own },
        }
    }

    pub(super) fn as_ref(&self) -> Both<&T> {
        Both { old: &self.old, new: &self.new }
    }

    pub(super) fn map<U>(self, convert: impl Fn(T) -> U) -> Both<U> {
        Both { old: convert(self.old), new: convert(self.new) }
    }
}

impl<T> Index<Side> for Both<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Old => &self.old,
            Side::New => &self.new,
        }
    }
}

impl<T> IndexMut<Side> for Both<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Old => &mut self.old,
            Side::New => &mut self.new,
        }
    }
}
