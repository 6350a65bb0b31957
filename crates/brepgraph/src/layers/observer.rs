//! How layers follow edits.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::batch::Event;
use crate::{Graph, Item, Remap, Result, Uid, Value};

/// What a callback returns.
pub type CallbackResult = Result<(), Box<dyn std::error::Error + Send + Sync>>;

/// The code of a layer. Each callback runs after a batch has committed.
///
/// A callback can read the graph and change its own layer. If it fails or panics, its changes are undone, the layer
/// does what one without an observer does, and the failure waits in [`Graph::take_layer_failures`].
#[doc(alias = "BRepGraph_Layer")]
pub trait LayerObserver: Send + Sync {
    /// `item` was removed. Its value can still be read, and is dropped afterwards.
    fn removed(&self, _layer: &mut LayerAccess, _item: Item) -> CallbackResult {
        Ok(())
    }

    /// `old` became `new`. By default, its value is copied to each of those that has none.
    fn replaced(&self, layer: &mut LayerAccess, old: Uid, new: &[Uid]) -> CallbackResult {
        layer.copy(old, new);
        Ok(())
    }

    /// The geometry of `node`, or the list of its children, changed.
    fn modified(&self, _layer: &mut LayerAccess, _node: Uid) -> CallbackResult {
        Ok(())
    }

    /// The graph was compacted. This matters only to an observer that keeps transient ids.
    fn compacted(&self, _layer: &mut LayerAccess, _remap: &Remap) -> CallbackResult {
        Ok(())
    }
}

/// A callback that failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LayerFailure {
    /// The layer's name.
    pub layer: String,
    /// The error or the panic's message.
    pub message: String,
}

/// What a callback can reach.
#[derive(Debug)]
pub struct LayerAccess<'a> {
    graph: &'a mut Graph,
    layer: &'a str,
}

impl LayerAccess<'_> {
    /// The graph, as the batch left it.
    pub fn graph(&self) -> &Graph {
        self.graph
    }

    /// The value of `item` in this layer.
    pub fn get(&self, item: impl Into<Item>) -> Option<&Value> {
        self.graph.value(self.layer, item)
    }

    /// Sets the value of `item` in this layer, or for `None` removes it. Only what is in the graph can be given one.
    pub fn set(&mut self, item: impl Into<Item>, value: Option<Value>) -> Result<()> {
        let item = item.into();
        value.as_ref().map_or(Ok(()), |value| self.graph.check_item(item).and_then(|()| value.check()))?;
        self.graph.layers.put(self.layer, item, value);
        Ok(())
    }

    /// Copies the value of `from` to each of `to` that has none.
    pub fn copy(&mut self, from: Uid, to: &[Uid]) {
        // A node that the batch removed again may pass the value on, before its own is dropped.
        for (value, &uid) in self.get(from).cloned().into_iter().cycle().zip(to) {
            if self.get(uid).is_none() {
                self.graph.layers.put(self.layer, uid.into(), Some(value));
            }
        }
    }
}

impl Graph {
    /// Has `observer` look after `layer`, in place of any before it. Observers are cloned with the graph, and not saved.
    pub fn observe_layer(&mut self, layer: &str, observer: impl LayerObserver + 'static) {
        self.layers.observers.insert(layer.into(), Arc::new(observer));
    }

    /// The callbacks that have failed since the last call.
    pub fn take_layer_failures(&mut self) -> Vec<LayerFailure> {
        std::mem::take(&mut self.layers.failures)
    }

    /// Runs a callback if `layer` has an observer, and says whether one ran to a good end.
    fn call(
        &mut self,
        layer: &str,
        callback: impl FnOnce(&dyn LayerObserver, &mut LayerAccess) -> CallbackResult,
    ) -> bool {
        let (Some(observer), mark) = (self.layers.observers.get(layer).cloned(), self.layers.mark()) else {
            return false;
        };
        let message = match catch_unwind(AssertUnwindSafe(|| {
            callback(&*observer, &mut LayerAccess { graph: self, layer })
        })) {
            Ok(Ok(())) => return true,
            Ok(Err(error)) => error.to_string(),
            Err(panic) => panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied())
                .unwrap_or("a panic")
                .into(),
        };
        self.layers.rewind(mark);
        self.layers.failures.push(LayerFailure { layer: layer.into(), message });
        false
    }

    pub(crate) fn tell_layers(&mut self, events: &[Event]) {
        let names = self.layers.data.keys().chain(self.layers.observers.keys()).take(if events.is_empty() {
            0
        } else {
            usize::MAX
        });
        for layer in &names.cloned().collect::<std::collections::BTreeSet<String>>() {
            for event in events {
                match event {
                    Event::Modified(old, new)
                        if !self.call(layer, |observer, access| observer.replaced(access, *old, new)) =>
                    {
                        LayerAccess { graph: self, layer }.copy(*old, new);
                    }
                    Event::Changed(uid) if self.node(*uid).is_ok() => {
                        self.call(layer, |observer, access| observer.modified(access, *uid));
                    }
                    _ => {}
                }
            }
            for &item in events
                .iter()
                .filter_map(|event| if let Event::Removed(item) = event { Some(item) } else { None })
            {
                self.call(layer, |observer, access| observer.removed(access, item));
                self.layers.swap(layer, item, None);
            }
        }
        self.layers.journal.clear();
    }

    pub(crate) fn tell_layers_of_compaction(&mut self, remap: &Remap) {
        for layer in Vec::from_iter(self.layers.observers.keys().cloned()) {
            self.call(&layer, |observer, access| observer.compacted(access, remap));
        }
        self.layers.journal.clear();
    }
}
