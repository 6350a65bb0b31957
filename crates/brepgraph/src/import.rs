//! Making nodes for a shape and all that it holds.
//!
//! One walk makes each node and its references right after those of its children, while its payload is still in the
//! processor's cache. That is the order of a `ShapeSet`, and the UIDs follow from it. The walk does not enter what the
//! graph has already. The nodes that a graph starts with are left out of its indices until those are needed.

use ahash::AHashMap;
use topods::{PayloadId, Shape};

use crate::shapes::bare;
use crate::store::KnownHandles;
use crate::{Graph, Kind};

/// The number of uses in a shape is an upper bound on its rows, but one far too high where much is shared. So no more
/// room than this is reserved beforehand.
const MOST_RESERVED_ROWS: usize = 1 << 20;

/// A payload that has a node.
#[derive(Clone, Copy)]
pub(crate) struct Imported {
    pub(crate) row: u32,
    /// How many payloads the walk had made nodes for before it.
    pub(crate) index: u32,
}

/// A payload on the way down from the top.
struct Step<'a> {
    shape: &'a Shape,
    rest: std::slice::Iter<'a, Shape>,
    /// Where its children start among those that wait for their parents.
    start: usize,
}

impl Graph {
    /// Makes nodes for `roots` and for all in them, as far as the graph lacks them, and returns those of the roots.
    ///
    /// `is_product` sees each new payload once, with its children. A compound that it picks becomes a product.
    pub(crate) fn import(
        &mut self,
        roots: &[Shape],
        mut is_product: impl FnMut(&Shape, &[Imported]) -> bool,
    ) -> Vec<Imported> {
        // Even an empty graph has the row that holds the roots.
        let is_empty = self.nodes.len() == 1;
        let defers_indices = is_empty && !self.in_batch() && self.store.get().is_none();
        if is_empty {
            let uses: usize = roots.iter().map(|root| root.use_count() as usize).sum();
            self.nodes.reserve(uses.min(MOST_RESERVED_ROWS));
            self.refs.reserve(uses.min(MOST_RESERVED_ROWS));
        }
        let mut shared: AHashMap<PayloadId, Imported> = AHashMap::new();
        let mut handles = KnownHandles::default();
        let mut path: Vec<Step> = Vec::new();
        let mut waiting: Vec<Imported> = Vec::new();
        let mut roots = roots.iter();
        let mut index = 0;
        loop {
            if let Some(child) = path.last_mut().map_or(&mut roots, |step| &mut step.rest).next() {
                let mut known =
                    if child.is_sole_owner() { None } else { shared.get(&child.payload_id()).copied() };
                if known.is_none() && !is_empty {
                    known = self.row_with(child).map(|row| Imported { row, index });
                }
                match known {
                    Some(known) => waiting.push(known),
                    None => {
                        path.push(Step {
                            shape: child,
                            rest: child.stored_children().iter(),
                            start: waiting.len(),
                        });
                    }
                }
                continue;
            }
            let Some(Step { shape, start, .. }) = path.pop() else { break };
            // It must be asked before the node takes a share of the payload.
            let is_shared = !shape.is_sole_owner();
            let is_picked = is_product(shape, &waiting[start..]);
            let made = Imported { row: self.add_imported(shape, is_picked, &waiting[start..]), index };
            if !defers_indices {
                self.payloads.get_mut().insert(shape.payload_id(), made.row);
                self.register_representations(made.row, &mut handles);
            }
            if is_shared {
                shared.insert(shape.payload_id(), made);
            }
            waiting.truncate(start);
            waiting.push(made);
            index += 1;
        }
        if defers_indices {
            self.first_rows = self.nodes.len();
            self.nodes.fit();
            self.refs.fit();
        }
        waiting
    }

    /// Returns the row of the node. Its coedges or occurrences take the rows after that.
    fn add_imported(&mut self, shape: &Shape, is_picked: bool, children: &[Imported]) -> u32 {
        let mut kind = Kind::from(shape.kind());
        // Only a product can hold a product.
        let holds_product = || children.iter().any(|child| self.nodes[child.row].kind == Kind::Product);
        if kind == Kind::Compound && (is_picked || holds_product()) {
            kind = Kind::Product;
        }
        let row = self.add_node(kind, Some(bare(shape)));
        for (used, child) in shape.stored_children().iter().zip(children) {
            self.link(row, child.row, used.location().clone(), used.orientation());
        }
        row
    }
}
