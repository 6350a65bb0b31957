//! The net effect of the operations since the last update, on the nodes that have ids.

use std::collections::{BTreeMap, BTreeSet};

use brepgraph::{Graph, Operation, Uid};

use crate::ElementMap;
use crate::id::{KINDS, digest};

/// The named nodes that one node comes from.
#[derive(Clone, Default)]
pub(super) struct Flow {
    pub(super) continued: BTreeSet<Uid>,
    pub(super) generated: BTreeSet<Uid>,
}

pub(super) struct Flows {
    /// Only nodes that are still there.
    pub(super) results: BTreeMap<Uid, Flow>,
    /// The named nodes that are not.
    pub(super) gone: BTreeSet<Uid>,
}

/// The number of `operations`, and a digest of the last.
pub(crate) fn position(operations: &[Operation]) -> (u64, u64) {
    let check = operations.last().map_or(0, |last| {
        let sources = last.modified.iter().chain(&last.generated).map(|it| &it.source);
        digest(sources.take(8).chain(last.deleted.iter().take(8)).map(|uid| uid.to_bits()), &[&last.name])
    });
    (operations.len() as u64, check)
}

impl Flows {
    pub(super) fn since_update(map: &ElementMap, graph: &Graph) -> Self {
        let operations = graph.history().operations();
        // After the history was cleared, all of it is new.
        let known = operations.get(..map.followed.0 as usize).filter(|known| position(known) == map.followed);
        let (mut results, mut gone) = (BTreeMap::<Uid, Flow>::new(), BTreeSet::new());
        for operation in &operations[known.map_or(0, <[_]>::len)..] {
            let relations = operation.modified.iter().map(|it| (it, true));
            for (relation, is_modified) in relations.chain(operation.generated.iter().map(|it| (it, false))) {
                let source = relation.source;
                let mut flow = results.get(&source).cloned().unwrap_or_default();
                flow.continued.extend(map.by_node.contains_key(&source).then_some(source));
                let named = relation.results.iter().filter(|&&it| it != source && KINDS.contains(&it.kind()));
                for &result in named.filter(|_| flow.continued.len() + flow.generated.len() > 0) {
                    let next = results.entry(result).or_default();
                    let is_same = is_modified && result.kind() == source.kind();
                    if is_same { &mut next.continued } else { &mut next.generated }.extend(&flow.continued);
                    next.generated.extend(&flow.generated);
                }
            }
            let touched = operation.modified.iter().map(|it| &it.source).chain(&operation.deleted);
            gone.extend(touched.filter(|&&uid| map.by_node.contains_key(&uid) && graph.node(uid).is_err()));
        }
        results.retain(|&uid, _| graph.node(uid).is_ok());
        Self { results, gone }
    }
}
