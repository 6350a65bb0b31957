//! Matching by UID and by element id.
//!
//! If one graph is the other after some more operations, its history says what each element became. That needs
//! proof, because graphs that were made apart count their UIDs alike: the later history must continue the earlier
//! one, and must explain every element that is gone or differs. One unexplained element voids all the evidence.
//!
//! Otherwise, if both revisions have element maps, each old element is selected and then found in the new map.
//!
//! Both ways speak of definitions. Which placement of a repeated part became which is left to geometry.

use std::collections::{BTreeMap, BTreeSet};

use ahash::{AHashMap, AHashSet};
use brepgraph::{Graph, Kind, NodeId, Operation, Uid};

use super::both::{Both, Pair, Side};
use super::element_set::ElementSet;
use super::matching::Matching;
use super::progress::Progress;
use super::{Evidence, Revision};
use crate::{Descriptor, ElementMap, Resolution, Result};

/// The members of a larger family are left to geometry. Selecting one looks at all the others, so a whole family takes
/// quadratic time. The limit itself is a choice.
const MAX_FAMILY: usize = 64;

/// For nodes of one revision, the nodes that they are in the other. An empty list means that it is known to be gone.
type Images = BTreeMap<NodeId, Vec<NodeId>>;

impl Both<Revision<'_>> {
    /// Whether UIDs or element ids may say anything of them.
    pub(super) fn have_lineage(self) -> bool {
        let descends = |side: Side| later_operations(self[side].graph, self[side.opposite()].graph).is_some();
        Side::BOTH.into_iter().any(descends) || (self.old.map.is_some() && self.new.map.is_some())
    }
}

/// What was done to `earlier` to make `later`, if the history of that continues the other's.
fn later_operations<'a>(earlier: &Graph, later: &'a Graph) -> Option<&'a [Operation]> {
    let operations = later.history().operations().strip_prefix(earlier.history().operations())?;
    Some(operations).filter(|operations| !operations.is_empty())
}

pub(super) fn match_by_lineage(
    matching: &mut Matching,
    revisions: Both<Revision>,
    progress: &Progress,
) -> Result<()> {
    for earlier in Side::BOTH {
        let later = revisions[earlier.opposite()].graph;
        if let Some(images) =
            images_by_history(revisions[earlier].graph, matching.sets[earlier], later, progress)?
        {
            link_images(matching, earlier, &images, Evidence::Uid);
            return Ok(());
        }
    }
    if let Some(images) = images_by_id(revisions, matching.sets.old, progress)? {
        link_images(matching, Side::Old, &images, Evidence::ElementId);
    }
    Ok(())
}

/// The keys of `images` are nodes of `side`.
fn link_images(matching: &mut Matching, side: Side, images: &Images, evidence: Evidence) {
    let placements = matching.sets.map(ElementSet::placements);
    for (node, images) in images {
        let sources = &placements[side][node];
        if images.is_empty() {
            for &source in sources {
                matching.mark_gone(side, source);
            }
        }
        for targets in images.iter().filter_map(|image| placements[side.opposite()].get(image)) {
            if let (&[source], &[target]) = (&sources[..], &targets[..]) {
                matching.link(Pair::seen_from(side, source, target), evidence);
            }
        }
    }
}

fn definitions(set: &ElementSet) -> BTreeSet<NodeId> {
    set.elements.iter().map(|element| element.node).collect()
}

/// What `set`, which is of `earlier`, is in `later`. It is `None` unless `later` descends from `earlier`.
fn images_by_history(
    earlier: &Graph,
    set: &ElementSet,
    later: &Graph,
    progress: &Progress,
) -> Result<Option<Images>> {
    let Some(operations) = later_operations(earlier, later) else { return Ok(None) };
    let nodes = definitions(set);
    let relations = operations.iter().flat_map(|operation| &operation.modified);
    let modified: AHashSet<Uid> = relations.flat_map(|relation| &relation.results).copied().collect();

    let mut images: Images = nodes.iter().map(|&node| (node, Vec::new())).collect();
    for (uid, sources) in replay(earlier, &nodes, operations) {
        progress.check()?;
        let Ok(image) = later.node(uid) else { return Ok(None) };
        if !modified.contains(&uid) {
            let (Ok(before), Ok(after)) = (Descriptor::of(earlier, sources[0]), Descriptor::of(later, image))
            else {
                return Ok(None);
            };
            if !before.coincides(&after) && !has_modified_border(later, image, &modified) {
                return Ok(None);
            }
        }
        for source in sources {
            images.entry(source).or_default().push(image);
        }
    }
    for list in images.values_mut() {
        list.sort_unstable();
    }
    Ok(Some(images))
}

/// Follows `nodes` through `operations`. It returns each UID that they end as, with those of them that it comes from.
fn replay(graph: &Graph, nodes: &BTreeSet<NodeId>, operations: &[Operation]) -> AHashMap<Uid, Vec<NodeId>> {
    let mut sources_by_uid = AHashMap::new();
    for &node in nodes {
        if let Ok(uid) = graph.uid(node) {
            sources_by_uid.insert(uid, vec![node]);
        }
    }
    for operation in operations {
        // The relations of one operation hold at once, so all sources are taken out before any result is put in.
        let mut taken = Vec::new();
        for relation in &operation.modified {
            if let Some(sources) = sources_by_uid.remove(&relation.source) {
                taken.push((relation, sources));
            }
        }
        for (relation, sources) in taken {
            for &result in &relation.results {
                let merged = sources_by_uid.entry(result).or_default();
                merged.extend(&sources);
                merged.sort_unstable();
                merged.dedup();
            }
        }
        for uid in &operation.deleted {
            sources_by_uid.remove(uid);
        }
    }
    sources_by_uid
}

/// Whether anything below `node` is in `modified`. That changes its shape without an entry of its own in the history.
fn has_modified_border(graph: &Graph, node: NodeId, modified: &AHashSet<Uid>) -> bool {
    let kinds = [Kind::Wire, Kind::CoEdge, Kind::Edge, Kind::Vertex];
    let mut borders = kinds.into_iter().flat_map(|kind| graph.descendants(node, kind).unwrap_or_default());
    borders.any(|border| graph.uid(border).is_ok_and(|uid| modified.contains(&uid)))
}

/// What the old elements are in the new revision, where their selections are certain. It is `None` without two maps.
fn images_by_id(
    revisions: Both<Revision>,
    old_set: &ElementSet,
    progress: &Progress,
) -> Result<Option<Images>> {
    let Both { old, new } = revisions;
    let (Some(old_map), Some(new_map)) = (old.map, new.map) else { return Ok(None) };
    let mut images = Images::new();
    for node in definitions(old_set) {
        progress.check()?;
        let Ok(uid) = old.graph.uid(node) else { continue };
        if has_large_family(old_map, old.graph, uid) {
            continue;
        }
        let Ok(selection) = old_map.select(old.graph, node) else { continue };
        let found = match new_map.find(new.graph, &selection) {
            Resolution::Found(image) => vec![image],
            Resolution::Split(pieces) => pieces,
            Resolution::Deleted(_) => Vec::new(),
            Resolution::Ambiguous(_) | Resolution::Unknown => continue,
        };
        images.insert(node, found);
    }
    Ok(Some(images))
}

fn has_large_family(map: &ElementMap, graph: &Graph, uid: Uid) -> bool {
    map.originals(uid).into_iter().any(|original| {
        let family = &map.by_family[&map.row(original).first.family];
        family.len() > MAX_FAMILY || map.resolve_entries(graph, family).nodes().len() > MAX_FAMILY
    })
}
