//! Making a graph the next revision of another.
//!
//! The caller says which faces, edges and vertices correspond, and `pairs` works out the nodes and references above
//! them. Each of those takes the serial number of its earlier self, and so its UID. Everything else is numbered on from
//! where the earlier graph stopped. No row moves, which is why transient ids stay valid.

mod pairs;
mod top_down;
mod voting;

use std::collections::{BTreeMap, HashMap};

use ahash::AHashMap;

use self::pairs::Pairs;
use crate::{Attribute, Graph, GraphError, Item, NodeId, Operation, Relation, Result, Uid, Units};

/// A node of an earlier revision, and the node that it is in a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counterpart {
    /// The node in the earlier graph.
    pub old: NodeId,
    /// The node in the later graph.
    pub new: NodeId,
    /// Whether its geometry differs.
    pub modified: bool,
}

impl Graph {
    /// Makes this graph the next revision of `earlier`, and returns what each of its nodes' UIDs has become.
    ///
    /// Each counterpart takes the earlier UID, and so do the wires, shells, solids, compounds, products and references
    /// that follow from them. Everything else gets a UID that `earlier` never used. Values in the layers are carried
    /// over, and replace this graph's own, apart from its [`Units`]. Where a part has become a bare shape, the shape
    /// gets the part's values. The history becomes that of `earlier`, with one more operation, `revise`.
    /// Of several counterparts for one node, the first counts. Transient ids stay valid.
    pub fn revise(&mut self, earlier: &Self, counterparts: &[Counterpart]) -> Result<HashMap<Uid, Uid>> {
        if self.in_batch() || earlier.in_batch() {
            return Err(GraphError::Impossible("a graph cannot be revised while a batch is open"));
        }
        let mut pairs = Pairs::new(earlier, self);
        let mut modified = Vec::new();
        for counterpart in counterparts {
            earlier.source(counterpart.old)?;
            let new_row = self.row_of_kind(counterpart.new, counterpart.old.kind())?;
            let is_first = pairs.add(counterpart.old.row(), new_row);
            if is_first && counterpart.modified {
                let source = earlier.uid(counterpart.old)?;
                modified.push(Relation { source, results: vec![source] });
            }
        }
        let old_by_new_reference = pairs.complete();
        let heirs = pairs.heirs();
        let Pairs { old_by_new, paired_old, .. } = pairs;
        let renamed = self.renumber(earlier, &old_by_new, &old_by_new_reference)?;
        if let Some(origin) = &mut self.origin {
            std::sync::Arc::make_mut(origin).carried.is_renumbered = true;
        }
        self.carry_layers(earlier, &renamed, &heirs);

        let deleted = earlier
            .uid_table()
            .filter(|(node, _)| !paired_old.contains(&node.row()))
            .map(|(_, uid)| uid)
            .collect();
        self.history = earlier.history.clone();
        self.history.push(Operation { name: "revise".into(), modified, generated: Vec::new(), deleted });

        let mut renamed_nodes = HashMap::new();
        for (from, to) in renamed {
            if let (Item::Node(from), Item::Node(to)) = (from, to) {
                renamed_nodes.insert(from, to);
            }
        }
        Ok(renamed_nodes)
    }

    /// Gives every node and reference its new serial number, and returns what the UIDs of the live ones have become.
    fn renumber(
        &mut self,
        earlier: &Self,
        old_by_new_node: &BTreeMap<u32, u32>,
        old_by_new_reference: &AHashMap<u32, u32>,
    ) -> Result<AHashMap<Item, Item>> {
        let mut renamed = AHashMap::new();
        let mut next_node_serial = earlier.node_serials.next;
        // Row 0 holds the roots, and has no UID.
        for row in 1..self.nodes.len() {
            let node = self.nodes.edit(row);
            let before = node.uid();
            if let Some(&old) = old_by_new_node.get(&row) {
                node.serial = earlier.nodes[old].serial;
            } else {
                node.serial = next_node_serial;
                next_node_serial += 1;
            }
            if node.alive {
                renamed.insert(Item::from(before), Item::from(node.uid()));
            }
        }
        let mut next_reference_serial = earlier.ref_serials.next;
        for row in 0..self.refs.len() {
            let reference = self.refs.edit(row);
            let before = reference.uid();
            if let Some(&old) = old_by_new_reference.get(&row) {
                reference.serial = earlier.refs[old].serial;
            } else {
                reference.serial = next_reference_serial;
                next_reference_serial += 1;
            }
            if reference.alive {
                renamed.insert(Item::from(before), Item::from(reference.uid()));
            }
        }
        self.index_serials(next_node_serial, next_reference_serial)
            .map_err(|serial| GraphError::Inconsistent(format!("{serial} is used twice")))?;
        Ok(renamed)
    }

    /// Moves this graph's values to their new UIDs, and lays those of `earlier` over them.
    fn carry_layers(&mut self, earlier: &Self, renamed: &AHashMap<Item, Item>, heirs: &AHashMap<Item, Item>) {
        for values in self.layers.data.values_mut() {
            *values =
                std::mem::take(values).into_iter().map(|(item, value)| (renamed[&item], value)).collect();
        }
        for (layer, values) in &earlier.layers.data {
            // An heir's own value comes last, and so it wins.
            let inherited = values.iter().filter_map(|(item, value)| Some((*heirs.get(item)?, value)));
            let all = inherited.chain(values.iter().map(|(&item, value)| (item, value)));
            for (item, value) in all {
                let stays = layer == Units::LAYER && self.value(layer, item).is_some();
                if !stays && self.check_item(item).is_ok() {
                    self.layers.data.entry(layer.clone()).or_default().insert(item, value.clone());
                }
            }
        }
    }
}
