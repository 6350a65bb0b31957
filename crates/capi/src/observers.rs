//! Layers whose code is in C.

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr::NonNull;

use brepgraph::{CallbackResult, Item, LayerAccess, LayerObserver, Remap, Uid, Value};

use crate::failure::{Code, Failure, invalid};
use crate::ffi::{Mut, Options, Text};
use crate::graph::{OdeGraph, Write};
use crate::ids::{OdeItem, OdeUid};
use crate::layers::NewValue;
use crate::status::OdeStatus;

/// What a callback wants changed. It is done when the callback returns, so the graph that it reads stands still.
#[derive(Default)]
pub(crate) struct OdeLayerEdits(RefCell<Vec<(Item, Option<Value>)>>);

spelt!(OdeLayerEdits, "OdeLayerEdits");

callbacks! {
    OnItem(graph: *const OdeGraph, edits: *mut OdeLayerEdits, item: OdeItem) -> OdeStatus;
    OnReplaced(graph: *const OdeGraph, edits: *mut OdeLayerEdits, before: OdeUid, after: *const OdeUid, count: usize) -> OdeStatus;
    OnCompacted(graph: *const OdeGraph, edits: *mut OdeLayerEdits) -> OdeStatus;
    OnRelease() -> ();
}

spelt!((), "void");

options! {
    /// The code of a layer. Each callback may be null, and runs after a batch has committed, on that thread.
    ///
    /// It may query the graph that it is given, and no other handle of that graph. It must not throw or jump out. If it
    /// returns anything but ODE_OK, its edits are dropped, and the layer does what one without callbacks does.
    struct OdeLayerCallbacks, ode_layer_callbacks_init {
        /// Passed to each callback. Clones of the graph share it.
        user_data: *mut c_void,
        /// An item was removed. Its value can still be read, and is dropped afterwards.
        removed: OnItem,
        /// A node became others. With no callback, its value is copied to each of them that has none.
        replaced: OnReplaced,
        /// The geometry of a node, or the list of its children, changed.
        modified: OnItem,
        /// The graph was compacted.
        compacted: OnCompacted,
        /// No graph has these callbacks any longer.
        release: OnRelease,
    }
}

struct Observer(OdeLayerCallbacks);

// SAFETY: the header says that callbacks run on whichever thread edits or frees a graph that has them.
unsafe impl Send for Observer {}
// SAFETY: as above.
unsafe impl Sync for Observer {}

impl Drop for Observer {
    fn drop(&mut self) {
        // SAFETY: the caller vouched for the function and its data.
        self.0.release.0.into_iter().for_each(|release| unsafe { release(self.0.user_data) });
    }
}

fn call(
    layer: &mut LayerAccess,
    callback: impl FnOnce(*const OdeGraph, *mut OdeLayerEdits) -> OdeStatus,
) -> CallbackResult {
    let (graph, mut edits) = (OdeGraph::Lent(NonNull::from(layer.graph())), OdeLayerEdits::default());
    match callback(&graph, &mut edits) {
        OdeStatus(0) => {
            Ok(edits.0.into_inner().into_iter().try_for_each(|(item, value)| layer.set(item, value))?)
        }
        OdeStatus(other) => Err(format!("the callback returned {other}").into()),
    }
}

impl Observer {
    fn tell(&self, callback: OnItem, layer: &mut LayerAccess, item: Item) -> CallbackResult {
        let Some(callback) = callback.0 else { return Ok(()) };
        // SAFETY: the caller vouched for the function and its data, and the handles outlive the call.
        call(layer, |graph, edits| unsafe { callback(self.0.user_data, graph, edits, item.into()) })
    }
}

impl LayerObserver for Observer {
    fn removed(&self, layer: &mut LayerAccess, item: Item) -> CallbackResult {
        self.tell(self.0.removed, layer, item)
    }

    fn modified(&self, layer: &mut LayerAccess, node: Uid) -> CallbackResult {
        self.tell(self.0.modified, layer, node.into())
    }

    fn replaced(&self, layer: &mut LayerAccess, old: Uid, new: &[Uid]) -> CallbackResult {
        let Some(callback) = self.0.replaced.0 else {
            layer.copy(old, new);
            return Ok(());
        };
        let new = Vec::from_iter(new.iter().copied().map(OdeUid::from));
        // SAFETY: as in `tell`.
        call(layer, |graph, edits| unsafe {
            callback(self.0.user_data, graph, edits, old.into(), new.as_ptr(), new.len())
        })
    }

    fn compacted(&self, layer: &mut LayerAccess, _: &Remap) -> CallbackResult {
        let Some(callback) = self.0.compacted.0 else { return Ok(()) };
        // SAFETY: the caller vouched for the function and its data, and the handles outlive the call.
        call(layer, |graph, edits| unsafe { callback(self.0.user_data, graph, edits) })
    }
}

functions! {
    /// Has callbacks look after a layer, in place of any before them. They are cloned with the graph, and not saved.
    ///
    /// Ownership: the struct is copied. On success, its user data is the library's until `release` is called.
    fn ode_observe_layer(graph: Write, layer: Text, callbacks: Options<OdeLayerCallbacks>) {
        graph.observe_layer(layer, Observer(callbacks));
        Ok(())
    }
    /// From a callback: sets the value of an item in its own layer when it returns, or removes the value.
    fn ode_layer_edits_set(edits: Mut<OdeLayerEdits>, item: OdeItem, value: NewValue) {
        edits.0.try_borrow_mut().map(|mut all| all.push((item, value))).map_err(invalid)
    }
    /// Fails if any callback has failed since the last call of this function, and says which in the last error.
    fn ode_take_layer_failures(graph: Write) {
        let all = Vec::from_iter(graph.take_layer_failures().iter().map(|failure| format!("{}: {}", failure.layer, failure.message)));
        if all.is_empty() { Ok(()) } else { Err(Failure::new(Code::CallbackFailed, all.join("; "))) }
    }
}
