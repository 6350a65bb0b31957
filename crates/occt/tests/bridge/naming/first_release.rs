//! Ids, selections and archives that the first release made, in today's rebuilds of the same models.
//!
//! `cargo xtask first-naming` has that release write `fixtures/first-naming`.

use std::collections::BTreeSet;

use brepgraph::{Graph, NodeId};
use elementmap::{Descriptor, ElementMap, Resolution, Selection};

use super::{Case, PARAMETERS, built, cases};

const ARCHIVED: [&str; 3] = ["five_booleans", "slot_splits_top", "mirrored"];

fn case(name: &str) -> Case {
    cases::ALL.iter().find(|case| case.0 == name).unwrap().1
}

fn archived(name: &str) -> (Graph, ElementMap) {
    let path = testkit::fixture(&format!("first-naming/{name}.odez"));
    let archive = ode::Archive::open(path, &Default::default()).unwrap();
    (Graph::from_archive(&archive).unwrap(), ElementMap::from_archive(&archive).unwrap().unwrap())
}

fn certain(found: &Resolution) -> BTreeSet<NodeId> {
    match found {
        Resolution::Found(_) | Resolution::Split(_) => found.nodes().iter().copied().collect(),
        _ => BTreeSet::new(),
    }
}

#[test]
fn its_selections_and_ids_resolve_as_they_did() {
    let text = std::fs::read_to_string(testkit::fixture("first-naming/selections.txt")).unwrap();
    let lines = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.splitn(4, ' '))));
    let of_each_case = Vec::from_iter(lines.chunk_by(|one, other| one[0] == other[0]));
    assert_eq!(of_each_case.len(), cases::ALL.len());
    for lines in of_each_case {
        let rebuilds = PARAMETERS.map(|parameter| built(case(lines[0][0]), parameter, true));
        for line in lines {
            let &[name, probe, counts, saved] = &line[..] else { panic!("{line:?}") };
            let selection: Selection = saved.parse().unwrap();
            assert_eq!(selection.to_string(), saved, "{name}, probe {probe}");
            for ((after, truths), count) in rebuilds.iter().zip(counts.split(',')) {
                let truth = &truths[probe.parse::<usize>().unwrap()];
                assert_eq!(
                    certain(&after.map.find(&after.graph, &selection)),
                    *truth,
                    "{name}, probe {probe}"
                );
                let by_id = certain(&after.map.resolve(&after.graph, selection.id()));
                assert_eq!(by_id.len().to_string(), count, "{name}, the id of probe {probe}");
                assert!(by_id.is_subset(truth), "{name}, the id of probe {probe}");
            }
        }
    }
}

/// Whether the two are the same elements of two builds with the same dimensions.
fn are_alike(old: (&Graph, &Resolution), new: (&Graph, &Resolution)) -> bool {
    let describe = |(graph, found): (&Graph, &Resolution)| {
        Descriptor::of_all(graph, &Vec::from_iter(certain(found))).unwrap()
    };
    let (before, after) = (describe(old), describe(new));
    let coincide = |old: &Descriptor, new: &Descriptor| {
        old.kind == new.kind && old.centre.distance(new.centre) < 1e-6 && (old.size - new.size).abs() < 1e-6
    };
    before.len() == after.len() && before.iter().all(|old| after.iter().any(|new| coincide(old, new)))
}

#[test]
fn each_id_and_each_selection_from_its_archives_resolves_in_a_rebuild() {
    for name in ARCHIVED {
        let (graph, map) = archived(name);
        let (rebuilt, _) = built(case(name), PARAMETERS[1], true);
        assert!(map.entries().len() > 50, "{name}");
        for entry in map.entries() {
            let before = map.resolve(&graph, entry.id());
            let after = rebuilt.map.resolve(&rebuilt.graph, entry.id());
            assert!(are_alike((&graph, &before), (&rebuilt.graph, &after)), "{name}, {}", entry.id());
            if let Resolution::Found(node) = before {
                let found = rebuilt.map.find(&rebuilt.graph, &map.select(&graph, node).unwrap());
                assert!(are_alike((&graph, &before), (&rebuilt.graph, &found)), "{name}, {}", entry.id());
            }
        }
    }
}

#[test]
fn its_maps_keep_their_ids_through_more_steps_and_saving() {
    let (mut graph, mut map) = archived("slot_splits_top");
    let ids = Vec::from_iter(map.entries().map(|entry| entry.id()));
    let part = graph.nodes(brepgraph::Kind::Solid).last().unwrap();
    let knife = crate::support::block(&mut graph, [200.0, 2.0, 200.0], [-1.0, 9.0, -1.0]);
    map.update(&graph, "knife", knife).unwrap();
    let halves = occt::cut(&mut graph, &[part], &[knife]).unwrap();
    map.update(&graph, "halves", halves).unwrap();

    let saved: ElementMap = map.to_string().parse().unwrap();
    assert_eq!(Vec::from_iter(saved.entries().map(|entry| entry.id()).take(ids.len())), ids);
    let fates = Vec::from_iter(ids.iter().map(|&id| saved.resolve(&graph, id)));
    assert!(fates.iter().any(|fate| matches!(fate, Resolution::Split(_))));
    assert!(!fates.contains(&Resolution::Unknown));
}
