//! Version stamps, and values that are kept while a stamp stays the same.

use std::any::{Any, TypeId};
use std::sync::{Arc, Mutex, PoisonError};

use ahash::AHashMap;
use brepalgo::Measures;
use fileio::Monitor;
use gp::BoundingBox;
use topods::Shape;

use crate::{Graph, NodeId, Result};

/// When a node last changed. A later change has a greater number. Stamps mean something within one process only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "BRepGraph_VersionStamp")]
pub struct Stamp {
    /// Its own exact geometry, or the list of its children.
    pub own: u64,
    /// That, its mesh, or anything below it.
    pub subtree: u64,
}

type Entry = (u64, Arc<dyn Any + Send + Sync>);

#[derive(Debug, Default)]
pub(crate) struct Cache(Mutex<AHashMap<(u32, TypeId), Entry>>);

impl Graph {
    /// When `node` last changed.
    pub fn stamp(&self, node: NodeId) -> Result<Stamp> {
        let node = &self.nodes[self.row(node)?];
        let used = self.refs.get(node.twin).map_or(0, |own| self.nodes[own.child].subtree_stamp);
        Ok(Stamp { own: node.own_stamp, subtree: node.subtree_stamp.max(used) })
    }

    /// What `compute` makes of the shape of `node`. It runs again only after something in that shape has changed.
    ///
    /// There is one value for each node and type, so give each kind of value a type of its own.
    pub fn cached<T: Clone + Send + Sync + 'static>(
        &self,
        node: NodeId,
        compute: impl FnOnce(&Shape) -> T,
    ) -> Result<T> {
        self.try_cached(node, |shape| Ok(compute(shape)))
    }

    /// Like [`cached`](Self::cached). A failure of `compute` is not kept.
    fn try_cached<T: Clone + Send + Sync + 'static>(
        &self,
        node: NodeId,
        compute: impl FnOnce(&Shape) -> Result<T>,
    ) -> Result<T> {
        let stamp = self.stamp(node)?.subtree;
        let key = (node.row(), TypeId::of::<T>());
        let entries = || self.cache.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries().get(&key).filter(|(when, _)| *when == stamp).map(|(_, value)| value.clone());
        if let Some(value) = known.as_ref().and_then(|value| value.downcast_ref::<T>()) {
            return Ok(value.clone());
        }
        let value = compute(&self.shape(node)?)?;
        // An open batch may change the node again under the same stamp.
        if !self.in_batch() || stamp != self.batches.stamp {
            entries().insert(key, (stamp, Arc::new(value.clone())));
        }
        Ok(value)
    }

    /// The tight box around `node`, in its own coordinates. It is [`cached`](Self::cached).
    pub fn bounding_box(&self, node: NodeId) -> Result<BoundingBox<3>> {
        Ok(self.cached(node, |shape| Own(brepalgo::bounding_box(shape)))?.0?)
    }

    /// The area and volume of `node`, in its own coordinates and to the usual accuracy. They are
    /// [`cached`](Self::cached).
    pub fn measures(&self, node: NodeId) -> Result<Measures> {
        self.measures_monitored(node, &Monitor::default())
    }

    /// The same, with progress and cancellation.
    pub fn measures_monitored(&self, node: NodeId, monitor: &Monitor) -> Result<Measures> {
        let measure =
            |shape: &Shape| Ok(Own(brepalgo::measure_monitored(shape, brepalgo::ACCURACY, monitor)?));
        Ok(self.try_cached(node, measure)?.0)
    }
}

/// Keeps this crate's values apart from a caller's of the same type.
#[derive(Clone)]
pub(crate) struct Own<T>(pub(crate) T);
