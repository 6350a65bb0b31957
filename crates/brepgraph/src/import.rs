//! Making nodes for all the shapes of a [`ShapeSet`] at once.
//!
//! A set lists children before their parents, so one pass can plan the row of every node, and a second make the nodes
//! and their references. The nodes that a graph starts with are left out of its indices until those are needed.

use std::ops::Range;

use toptools::ShapeSet;

use crate::shapes::bare;
use crate::store::KnownHandles;
use crate::{Graph, Kind};

/// `count` and an eighth more, and a few for a small graph. The spare room keeps the first edits from moving a table.
fn with_spare_room(count: usize) -> usize {
    count + count / 8 + 16
}

/// Where the shapes of a set go.
struct Plan {
    /// For each shape, the row and the kind of its node.
    rows: Vec<u32>,
    kinds: Vec<Kind>,
    /// The rows of the nodes that are to be made, among them coedges and occurrences.
    new_rows: Range<u32>,
    new_reference_count: usize,
    /// Whether the graph has no nodes yet, so that every shape is new.
    all_new: bool,
}

impl Plan {
    /// The indices of the shapes that get new nodes.
    fn new_shapes(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&index| self.rows[index] >= self.new_rows.start)
    }
}

impl Graph {
    /// Makes nodes for the first `count` shapes of `set` that are not in the graph yet, and returns the rows of all.
    /// `is_product` says which compounds, by their indices in the set, become products.
    pub(crate) fn import(
        &mut self,
        set: &ShapeSet,
        count: usize,
        is_product: impl Fn(usize) -> bool,
    ) -> Vec<u32> {
        let plan = self.plan_import(set, count, is_product);
        self.make_planned_nodes(set, &plan);
        if plan.all_new && !self.in_batch() && self.store.get().is_none() {
            self.first_rows = plan.new_rows.end;
        } else {
            let mut known = KnownHandles::default();
            for index in plan.new_shapes() {
                self.payloads.get_mut().insert(set.shapes()[index].payload_id(), plan.rows[index]);
                self.register_representations(plan.rows[index], &mut known);
            }
        }
        plan.rows
    }

    fn plan_import(&self, set: &ShapeSet, count: usize, is_product: impl Fn(usize) -> bool) -> Plan {
        let shapes = &set.shapes()[..count.min(set.shapes().len())];
        let mut plan = Plan {
            rows: Vec::with_capacity(shapes.len()),
            kinds: Vec::with_capacity(shapes.len()),
            new_rows: self.nodes.len()..self.nodes.len(),
            new_reference_count: 0,
            // Even an empty graph has the row that holds the roots.
            all_new: self.nodes.len() == 1,
        };
        for (index, &shape) in shapes.iter().enumerate() {
            if !plan.all_new
                && let Some(row) = self.row_with(shape)
            {
                plan.rows.push(row);
                plan.kinds.push(self.nodes[row].kind);
                continue;
            }
            let child_kinds = set.children(index).map(|child| plan.kinds[child]);
            let mut kind = Kind::from(shape.kind());
            // Only a product can hold a product.
            if kind == Kind::Compound
                && (is_product(index) || child_kinds.clone().any(|child| child == Kind::Product))
            {
                kind = Kind::Product;
            }
            plan.new_reference_count += child_kinds.len();
            // Its coedges or occurrences take the rows after its own.
            let twin_count = child_kinds.filter(|&child| kind.twin(child).is_some()).count() as u32;
            plan.rows.push(plan.new_rows.end);
            plan.kinds.push(kind);
            plan.new_rows.end += 1 + twin_count;
        }
        plan
    }

    fn make_planned_nodes(&mut self, set: &ShapeSet, plan: &Plan) {
        self.nodes.reserve(with_spare_room(plan.new_rows.len()));
        self.refs.reserve(with_spare_room(plan.new_reference_count));
        for index in plan.new_shapes() {
            let shape = set.shapes()[index];
            self.add_node(plan.kinds[index], Some(bare(shape)));
            for (child, child_index) in shape.stored_children().iter().zip(set.children(index)) {
                self.link(
                    plan.rows[index],
                    plan.rows[child_index],
                    child.location().clone(),
                    child.orientation(),
                );
            }
        }
    }
}
