//! Pairing by UID and by element id.

use std::collections::BTreeMap;

use ahash::{AHashMap, AHashSet};
use brepgraph::{Graph, Kind, NodeId, Uid};

use super::pairing::Pairing;
use super::side::Side;
use super::{Evidence, Revision};
use crate::{Descriptor, Resolution};

/// For nodes of one revision, the nodes that they are in the other. No nodes means that it is known to be gone.
type Images = BTreeMap<NodeId, Vec<NodeId>>;

/// What the elements of `earlier` are in `later`, if that descends from it.
///
/// Graphs that were made apart count their UIDs alike. So the history of `later` must continue that of `earlier`, and
/// must explain every element that is gone or differs.
fn descent(earlier: &Graph, elements: &Side, later: &Graph) -> Option<Images> {
    let operations = later
        .history()
        .operations()
        .strip_prefix(earlier.history().operations())
        .filter(|all| !all.is_empty())?;
    let nodes = elements.items.iter().map(|item| item.node).collect::<AHashSet<_>>();
    let mut sources: AHashMap<Uid, Vec<NodeId>> =
        nodes.iter().filter_map(|&node| Some((earlier.uid(node).ok()?, vec![node]))).collect();
    let mut touched = AHashSet::<Uid>::new();
    for operation in operations {
        let moved = Vec::from_iter(
            operation.modified.iter().filter_map(|it| Some((sources.remove(&it.source)?, &it.results))),
        );
        for (from, results) in moved {
            for &result in results {
                let all = sources.entry(result).or_default();
                all.extend(&from);
                all.sort_unstable();
                all.dedup();
            }
        }
        operation.deleted.iter().for_each(|uid| drop(sources.remove(uid)));
        touched.extend(operation.modified.iter().flat_map(|it| &it.results));
    }
    let mut images = Images::from_iter(nodes.into_iter().map(|node| (node, Vec::new())));
    for (uid, from) in sources {
        let node = later.node(uid).ok()?;
        let below = [Kind::Wire, Kind::CoEdge, Kind::Edge, Kind::Vertex]
            .into_iter()
            .flat_map(|kind| later.descendants(node, kind))
            .flatten();
        let is_explained = touched.contains(&uid)
            || Descriptor::of(earlier, from[0]).ok()?.coincides(&Descriptor::of(later, node).ok()?)
            || below.filter_map(|it| later.uid(it).ok()).any(|it| touched.contains(&it));
        is_explained.then_some(())?;
        from.into_iter().for_each(|source| images.entry(source).or_default().push(node));
    }
    images.values_mut().for_each(|all| all.sort_unstable());
    Some(images)
}

fn by_id(old: Revision, elements: &Side, new: Revision) -> Option<Images> {
    let (before, after) = old.map.zip(new.map)?;
    let nodes = elements.items.iter().map(|item| item.node).collect::<AHashSet<_>>();
    let images = nodes.into_iter().filter_map(|node| {
        // Rivals are compared with each other, which for thousands of them is left to geometry.
        let crowded = before.stems(old.graph.uid(node).ok()?).iter().any(|&stem| {
            let family = &before.by_family[&before.row(stem).family];
            family.len() > 64 || before.follow(old.graph, family).nodes().len() > 64
        });
        match after.find(new.graph, &(!crowded).then(|| before.select(old.graph, node))?.ok()?) {
            Resolution::Found(image) => Some((node, vec![image])),
            Resolution::Split(pieces) => Some((node, pieces)),
            Resolution::Deleted(_) => Some((node, Vec::new())),
            Resolution::Ambiguous(_) | Resolution::Unknown => None,
        }
    });
    Some(images.collect())
}

pub(super) fn pair(pairing: &mut Pairing, old: Revision, new: Revision) {
    let [before, after] = pairing.sides;
    let found = descent(old.graph, before, new.graph)
        .map(|images| (images, 0, Evidence::Uid))
        .or_else(|| Some((descent(new.graph, after, old.graph)?, 1, Evidence::Uid)))
        .or_else(|| Some((by_id(old, before, new)?, 0, Evidence::ElementId)));
    let Some((images, from, evidence)) = found else { return };
    let (sources, targets) = (pairing.sides[from].placements(), pairing.sides[1 - from].placements());
    for (node, images) in &images {
        if images.is_empty() {
            sources[node].iter().for_each(|&at| pairing.close(from, at));
        }
        // Which placement of a part became which is left to geometry.
        for image in images.iter().filter_map(|image| targets.get(image)) {
            if let ([source], [image]) = (&sources[node][..], &image[..]) {
                pairing.join(if from == 0 { [*source, *image] } else { [*image, *source] }, evidence);
            }
        }
    }
}
