use std::hash::{Hash, Hasher};

use indexmap::{Equivalent, IndexMap};
use topods::Shape;

/// A shape, or a reference to one, that compares by `is_equal` if `ORIENTED` and otherwise by `is_same`.
#[derive(Clone, Debug)]
struct Key<S, const ORIENTED: bool>(S);

fn matches<const ORIENTED: bool>(a: &Shape, b: &Shape) -> bool {
    if ORIENTED { a.is_equal(b) } else { a.is_same(b) }
}

impl<S: Hash, const ORIENTED: bool> Hash for Key<S, ORIENTED> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<const ORIENTED: bool> PartialEq for Key<Shape, ORIENTED> {
    fn eq(&self, other: &Self) -> bool {
        matches::<ORIENTED>(&self.0, &other.0)
    }
}

impl<const ORIENTED: bool> Eq for Key<Shape, ORIENTED> {}

impl<const ORIENTED: bool> Equivalent<Key<Shape, ORIENTED>> for Key<&Shape, ORIENTED> {
    fn equivalent(&self, key: &Key<Shape, ORIENTED>) -> bool {
        matches::<ORIENTED>(self.0, &key.0)
    }
}

/// A value for each shape, in insertion order. Use it as [`ShapeDataMap`] or [`OrientedShapeDataMap`].
#[derive(Clone, Debug)]
pub struct DataMap<V, const ORIENTED: bool>(IndexMap<Key<Shape, ORIENTED>, V, ahash::RandomState>);

/// A value for each shape, whatever its orientation.
#[doc(alias = "TopTools_DataMapOfShapeShape", alias = "TopTools_IndexedDataMapOfShapeShape")]
pub type ShapeDataMap<V> = DataMap<V, false>;

/// A value for each shape and orientation.
#[doc(alias = "TopTools_DataMapOfOrientedShapeShape")]
pub type OrientedShapeDataMap<V> = DataMap<V, true>;

impl<V, const ORIENTED: bool> DataMap<V, ORIENTED> {
    /// An empty map.
    pub fn new() -> Self {
        Self(IndexMap::default())
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Sets the value of `shape` and returns the one it replaces. A known shape keeps its index.
    #[doc(alias = "Bind")]
    pub fn insert(&mut self, shape: Shape, value: V) -> Option<V> {
        self.0.insert(Key(shape), value)
    }

    /// The value of `shape`, which starts as the default.
    pub fn or_default(&mut self, shape: Shape) -> &mut V
    where
        V: Default,
    {
        self.0.entry(Key(shape)).or_default()
    }

    /// The value of `shape`.
    pub fn get(&self, shape: &Shape) -> Option<&V> {
        self.0.get(&Key(shape))
    }

    /// The value of `shape`, for changing.
    pub fn get_mut(&mut self, shape: &Shape) -> Option<&mut V> {
        self.0.get_mut(&Key(shape))
    }

    /// The index of `shape`.
    #[doc(alias = "FindIndex")]
    pub fn index_of(&self, shape: &Shape) -> Option<usize> {
        self.0.get_index_of(&Key(shape))
    }

    /// The entry at `index`, with the shape as it was first inserted.
    pub fn get_index(&self, index: usize) -> Option<(&Shape, &V)> {
        self.0.get_index(index).map(|(key, value)| (&key.0, value))
    }

    /// Removes `shape` in constant time. The last entry takes its index.
    pub fn swap_remove(&mut self, shape: &Shape) -> Option<V> {
        self.0.swap_remove(&Key(shape))
    }

    /// The entries in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Shape, &V)> + DoubleEndedIterator + Clone {
        self.0.iter().map(|(key, value)| (&key.0, value))
    }
}

impl<V, const ORIENTED: bool> Default for DataMap<V, ORIENTED> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V, const ORIENTED: bool> FromIterator<(Shape, V)> for DataMap<V, ORIENTED> {
    fn from_iter<I: IntoIterator<Item = (Shape, V)>>(entries: I) -> Self {
        Self(entries.into_iter().map(|(shape, value)| (Key(shape), value)).collect())
    }
}

/// A set of shapes, in insertion order. Use it as [`ShapeMap`] or [`OrientedShapeMap`].
#[derive(Clone, Debug, Default)]
pub struct Map<const ORIENTED: bool>(DataMap<(), ORIENTED>);

/// An indexed set of shapes that ignores their orientation.
#[doc(alias = "TopTools_MapOfShape", alias = "TopTools_IndexedMapOfShape")]
pub type ShapeMap = Map<false>;

/// An indexed set of shapes that tells orientations apart.
#[doc(alias = "TopTools_MapOfOrientedShape", alias = "TopTools_IndexedMapOfOrientedShape")]
pub type OrientedShapeMap = Map<true>;

impl<const ORIENTED: bool> Map<ORIENTED> {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of shapes.
    #[doc(alias = "Extent")]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no shape.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds `shape`, and returns its index and whether it is new.
    #[doc(alias = "Add")]
    pub fn insert(&mut self, shape: Shape) -> (usize, bool) {
        let (index, known) = self.0.0.insert_full(Key(shape), ());
        (index, known.is_none())
    }

    /// Whether `shape` is in the set.
    pub fn contains(&self, shape: &Shape) -> bool {
        self.index_of(shape).is_some()
    }

    /// The index of `shape`.
    #[doc(alias = "FindIndex")]
    pub fn index_of(&self, shape: &Shape) -> Option<usize> {
        self.0.index_of(shape)
    }

    /// The shape at `index`, as it was first inserted.
    #[doc(alias = "FindKey")]
    pub fn get(&self, index: usize) -> Option<&Shape> {
        self.0.get_index(index).map(|(shape, ())| shape)
    }

    /// Removes `shape` in constant time, and says whether it was there. The last shape takes its index.
    pub fn swap_remove(&mut self, shape: &Shape) -> bool {
        self.0.swap_remove(shape).is_some()
    }

    /// The shapes in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Shape> + DoubleEndedIterator + Clone {
        self.0.iter().map(|(shape, ())| shape)
    }
}

impl<const ORIENTED: bool> FromIterator<Shape> for Map<ORIENTED> {
    fn from_iter<I: IntoIterator<Item = Shape>>(shapes: I) -> Self {
        Self(shapes.into_iter().map(|shape| (shape, ())).collect())
    }
}
