//! The assembly tree of `ode info`.

use std::collections::{BTreeMap, HashSet};

use brepgraph::{Graph, Kind, Name, NodeId};
use serde::Serialize;

use crate::console::plain;

/// One line of the tree, in depth-first order. A product's content is given at its first line only.
#[derive(Serialize)]
pub(crate) struct Line {
    depth: usize,
    uid: String,
    name: Option<String>,
    /// How often its parent uses it.
    count: usize,
}

pub(crate) fn tree(graph: &Graph) -> Vec<Line> {
    let products = |nodes: &mut dyn Iterator<Item = NodeId>, depth: usize| {
        let mut counts = BTreeMap::new();
        nodes
            .filter(|node| node.kind() == Kind::Product)
            .enumerate()
            .for_each(|(at, node)| counts.entry(node).or_insert((at, 0)).1 += 1);
        let mut found = Vec::from_iter(counts);
        found.sort_by_key(|&(_, (first, _))| std::cmp::Reverse(first));
        found.into_iter().map(move |(node, (_, count))| (node, depth, count))
    };
    let (mut pending, mut seen, mut lines) =
        (Vec::from_iter(products(&mut graph.roots().map(|root| root.child), 0)), HashSet::new(), Vec::new());
    while let Some((node, depth, count)) = pending.pop() {
        lines.extend(graph.uid(node).map(|uid| Line {
            depth,
            uid: uid.to_string(),
            name: graph.get(uid).map(|Name(name)| name),
            count,
        }));
        if seen.insert(node) {
            pending.extend(products(
                &mut graph.children(node).into_iter().flatten().map(|it| it.child),
                depth + 1,
            ));
        }
    }
    lines
}

pub(crate) fn text(lines: &[Line]) -> String {
    let line = |Line { depth, uid, name, count }: &Line| {
        let (label, times) = (
            name.as_ref().map_or_else(|| uid.clone(), |name| format!("{} ({uid})", plain(name))),
            format!(" x{count}"),
        );
        format!("{}{label}{}\n", "  ".repeat(*depth.min(&40)), if *count > 1 { &times } else { "" })
    };
    lines.iter().map(line).collect()
}
