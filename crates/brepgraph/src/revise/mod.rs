//! Making a graph the next revision of another.

mod pairs;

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
        for it in counterparts {
            earlier.source(it.old)?;
            if pairs.add(it.old.row(), self.row_of_kind(it.new, it.old.kind())?) && it.modified {
                let source = earlier.uid(it.old)?;
                modified.push(Relation { source, results: vec![source] });
            }
        }
        let references = pairs.complete();
        let heirs = pairs.heirs();
        let Pairs { nodes, taken, .. } = pairs;
        let renamed = self.renumber(earlier, &nodes, &references)?;
        if let Some(origin) = &mut self.origin {
            std::sync::Arc::make_mut(origin).carried.is_renumbered = true;
        }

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
        let deleted =
            earlier.uid_table().filter(|(node, _)| !taken.contains(&node.row())).map(|it| it.1).collect();
        self.history = earlier.history.clone();
        self.history.push(Operation { name: "revise".into(), modified, generated: Vec::new(), deleted });
        let of_nodes = renamed.into_iter().filter_map(|pair| match pair {
            (Item::Node(from), Item::Node(to)) => Some((from, to)),
            _ => None,
        });
        Ok(of_nodes.collect())
    }

    fn renumber(
        &mut self,
        earlier: &Self,
        nodes: &BTreeMap<u32, u32>,
        references: &AHashMap<u32, u32>,
    ) -> Result<AHashMap<Item, Item>> {
        let (mut fresh_nodes, mut fresh_refs) = (earlier.node_serials.next.., earlier.ref_serials.next..);
        let mut renamed = AHashMap::new();
        for row in 1..self.nodes.len() {
            let node = self.nodes.edit(row);
            let before = node.uid();
            node.serial = nodes
                .get(&row)
                .map(|&old| earlier.nodes[old].serial)
                .or_else(|| fresh_nodes.next())
                .unwrap_or(0);
            renamed.extend(node.alive.then(|| (Item::from(before), Item::from(node.uid()))));
        }
        for row in 0..self.refs.len() {
            let used = self.refs.edit(row);
            let before = used.uid();
            used.serial = references
                .get(&row)
                .map(|&old| earlier.refs[old].serial)
                .or_else(|| fresh_refs.next())
                .unwrap_or(0);
            renamed.extend(used.alive.then(|| (Item::from(before), Item::from(used.uid()))));
        }
        self.index_serials(fresh_nodes.start, fresh_refs.start)
            .map_err(|serial| GraphError::Inconsistent(format!("{serial} is used twice")))?;
        Ok(renamed)
    }
}
