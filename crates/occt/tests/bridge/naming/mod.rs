//! References that are made in one build and looked for in another, beside where geometry says that they are.

mod cases;
mod first_release;
mod hard_cases;
mod probes;
mod workshop;

use std::collections::BTreeSet;

use brepgraph::{Kind, NodeId};
use elementmap::{Origin, Resolution};

use self::workshop::Workshop;

/// An element, by points that lie on it. It has several where it is split, and none where it is gone.
type Probe = (Kind, Vec<[f64; 3]>);

/// Builds a model for a parameter from 0 to 1, before or after a change.
type Case = fn(&mut Workshop, f64, bool) -> Vec<Probe>;

const PARAMETERS: [f64; 3] = [0.0, 0.45, 1.0];

fn built(case: Case, parameter: f64, changed: bool) -> (Workshop, Vec<BTreeSet<NodeId>>) {
    let mut workshop = Workshop::default();
    let truth = case(&mut workshop, parameter, changed)
        .iter()
        .map(|(kind, points)| workshop.at(*kind, points))
        .collect();
    (workshop, truth)
}

/// What the bare id of a probe may lead to.
#[derive(Clone, Copy, PartialEq)]
enum ById {
    OnlyTheTruth,
    /// The id of an element that is no piece also stands for what of it was hidden before, such as a new overhang.
    AlsoNewPieces,
}

/// Looks for each probe of each build before the change in each build after it, and returns how many survive.
fn assert_all_found(cases: &[(&str, Case)], allowed: ById) -> usize {
    let (mut surviving, mut lost, mut wrong) = (0, Vec::new(), Vec::new());
    for (name, case) in cases {
        let rebuilds = PARAMETERS.map(|parameter| built(*case, parameter, true));
        for (from, (before, picked)) in
            PARAMETERS.map(|parameter| built(*case, parameter, false)).iter().enumerate()
        {
            for (at, nodes) in picked.iter().enumerate() {
                let selection =
                    before.map.select_all(&before.graph, &Vec::from_iter(nodes.iter().copied())).unwrap();
                for (to, (after, truth)) in rebuilds.iter().enumerate() {
                    let (truth, found) = (&truth[at], after.map.find(&after.graph, &selection));
                    let by_id = after.map.resolve(&after.graph, selection.id());
                    let report = format!(
                        "{name}, {from} to {to}, probe {at}: {found:?} and by id {by_id:?}, for {truth:?}"
                    );
                    let is_right = BTreeSet::from_iter(found.nodes().iter().copied()) == *truth;
                    let is_piece = before.map.entry(selection.id()).unwrap().origin() == Origin::Piece;
                    let has_new_pieces = allowed == ById::AlsoNewPieces
                        && !is_piece
                        && truth.iter().all(|node| by_id.nodes().contains(node));
                    let is_id_right = has_new_pieces || by_id.nodes().iter().all(|node| truth.contains(node));
                    surviving += usize::from(!truth.is_empty());
                    match found {
                        _ if !is_id_right => wrong.push(report),
                        Resolution::Found(_) | Resolution::Split(_) if is_right => {}
                        Resolution::Found(_) | Resolution::Split(_) => wrong.push(report),
                        _ if truth.is_empty() => {}
                        _ => lost.push(report),
                    }
                }
            }
        }
    }
    lost.iter().for_each(|report| println!("lost: {report}"));
    wrong.iter().for_each(|report| println!("wrong: {report}"));
    assert_eq!((lost.len(), wrong.len()), (0, 0), "lost and wrong references");
    surviving
}

#[test]
fn references_survive_changes_and_are_never_wrong() {
    assert_eq!(
        (cases::ALL.len(), assert_all_found(cases::ALL, ById::OnlyTheTruth)),
        (35, 1413),
        "cases and surviving references"
    );
}

#[test]
fn references_follow_features_that_turn_meet_and_cross_seams() {
    assert_ne!(assert_all_found(hard_cases::ALL, ById::AlsoNewPieces), 0);
}

#[test]
fn a_dimension_changes_no_id() {
    for name in ["five_booleans", "slot_splits_top", "radius_under_fillet", "mirrored"] {
        let case = cases::ALL.iter().find(|it| it.0 == name).unwrap().1;
        let ids = PARAMETERS
            .map(|it| BTreeSet::from_iter(built(case, it, true).0.map.entries().map(|entry| entry.id())));
        assert!(ids[0] == ids[1] && ids[1] == ids[2], "{name}: {:?}", ids[0].symmetric_difference(&ids[2]));
    }
}

#[test]
fn a_deletion_names_its_operation_and_a_failure_changes_nothing() {
    let mut shop = Workshop::default();
    shop.base([10.0; 3]);
    let [top, side] =
        [[5.0, 5.0, 10.0], [0.0, 5.0, 5.0]].map(|point| *shop.at(Kind::Face, &[point]).first().unwrap());
    let (part, [lid, wall]) =
        (shop.part(), [top, side].map(|face| shop.map.select(&shop.graph, face).unwrap()));
    assert!(occt::hollow(&mut shop.graph, part, &[top], 9.0).is_err());
    shop.named("failed", part);
    assert_eq!(shop.map.find(&shop.graph, &lid), Resolution::Found(top));
    shop.step("shell", |graph| occt::hollow(graph, part, &[top], 1.0));
    assert_eq!(shop.map.find(&shop.graph, &lid), Resolution::Deleted("shell".into()));
    shop.boxed("miss", occt::common, [50.0; 3], [51.0; 3]);
    assert_eq!(shop.map.find(&shop.graph, &wall), Resolution::Deleted("miss".into()));
    assert_eq!(Workshop::default().map.find(&shop.graph, &wall), Resolution::Unknown);
}

/// Selects the element at `point` of the first build, and looks for it in the second.
fn carried([before, after]: &[Workshop; 2], kind: Kind, point: [f64; 3]) -> Resolution {
    let nodes = Vec::from_iter(before.at(kind, &[point]));
    after.map.find(&after.graph, &before.map.select_all(&before.graph, &nodes).unwrap())
}

#[test]
fn the_caps_of_a_revolution_follow_its_sketch_as_that_turns() {
    use std::f64::consts::{FRAC_PI_2, PI};
    let about = probes::axis([0.0; 3], [0.0, 0.0, 1.0]);
    let at = |angle: f64, radius: f64, z: f64| [radius * angle.cos(), radius * angle.sin(), z];
    for (sweep, turn) in [(FRAC_PI_2, FRAC_PI_2), (FRAC_PI_2, 0.5), (PI, PI)] {
        let builds = [0.0, turn].map(|start| {
            let mut shop = Workshop::default();
            let corners = [(10.0, 0.0), (20.0, 0.0), (20.0, 8.0), (10.0, 8.0)]
                .map(|(radius, z)| gp::Point(at(start, radius, z)));
            let outline = brepprim::polygon(corners).unwrap();
            let profile = shop.graph.add_shape(&brepprim::planar_face(&outline, &[]).unwrap()).node;
            let lines = outline.children().map(|line| shop.graph.node_of(&line).unwrap());
            let labels = lines.zip(["bottom", "outside", "top", "inside"]);
            let step =
                labels.fold(elementmap::Step::new("sketch"), |step, (line, label)| step.label(line, label));
            shop.named(step, profile);
            shop.step("ring", |graph| Ok(graph.make_revolution(profile, about, sweep)?));
            shop.graph.remove(profile).unwrap();
            shop
        });
        for angle in [0.0, sweep] {
            for (kind, radius) in [(Kind::Face, 15.0), (Kind::Edge, 20.0)] {
                let expected = Vec::from_iter(builds[1].at(kind, &[at(angle + turn, radius, 4.0)]));
                assert_eq!(carried(&builds, kind, at(angle, radius, 4.0)), Resolution::Found(expected[0]));
            }
        }
    }
}

#[test]
fn the_wall_of_a_shell_is_not_the_rim_that_replaces_it() {
    let builds = [&[[5.0, 5.0, 20.0]][..], &[[5.0, 5.0, 20.0], [60.0, 5.0, 5.0]]].map(|openings| {
        let mut shop = Workshop::default();
        shop.base([60.0, 40.0, 20.0]);
        let (part, openings) = (shop.part(), Vec::from_iter(shop.at(Kind::Face, openings)));
        shop.step("shell", |graph| occt::hollow(graph, part, &openings, 2.0));
        shop
    });
    assert_eq!(carried(&builds, Kind::Face, [58.0, 20.0, 10.0]), Resolution::Unknown);

    let [before, after] = &builds;
    let sides = Vec::from_iter(before.at(Kind::Face, &[[0.0, 5.0, 5.0], [60.0, 5.0, 5.0]]));
    let selection = before.map.select_all(&before.graph, &sides).unwrap();
    assert_eq!(after.map.deleted_by(&after.graph, &selection).as_deref(), Some("shell"));
}
