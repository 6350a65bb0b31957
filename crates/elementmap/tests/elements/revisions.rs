use std::sync::{Arc, Mutex};

use brepgraph::{Graph, Kind, Name, Use};
use elementmap::{Descriptor, Diff, DiffOptions, Evidence, NamingError, Status, diff, diff_with};
use gp::{Axis, Direction, Frame3, Interval, Point, Transform, Vector};
use topods::Shape;

use crate::support::{cuboid, strip};

/// A plate with round holes, each given as x, y and radius.
pub(crate) fn plate([x, y, z]: [f64; 3], holes: &[[f64; 3]]) -> Graph {
    let outline =
        brepprim::polygon([[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]].map(|[x, y]| Point([x, y, 0.0]))).unwrap();
    let holes = Vec::from_iter(holes.iter().map(|&[x, y, radius]| {
        let frame = Frame3::WORLD.transformed(&Transform::translation(Vector([x, y, 0.0]))).unwrap();
        let rim = brepprim::edge(
            geom::Circle::new(frame, radius).unwrap(),
            Interval::new(0.0, std::f64::consts::TAU),
        );
        brepprim::wire([rim.unwrap()]).unwrap()
    }));
    Graph::from_shape(
        &brepprim::prism(&brepprim::planar_face(&outline, &holes).unwrap(), Vector([0.0, 0.0, z])).unwrap(),
    )
}

pub(crate) fn counts(diff: &Diff) -> [usize; 5] {
    let with = |status| diff.matches.iter().filter(|it| it.status == status).count();
    [
        with(Status::Unchanged),
        with(Status::Modified),
        diff.removed.len(),
        diff.added.len(),
        diff.ambiguous.len(),
    ]
}

#[test]
fn holes_are_told_apart_when_the_plate_grows() {
    let old = plate([40.0, 20.0, 3.0], &[[5.0, 5.0, 2.0], [35.0, 5.0, 2.0], [20.0, 15.0, 1.0]]);
    let new = plate([60.0, 20.0, 4.0], &[[55.0, 5.0, 2.0], [45.0, 14.0, 4.0], [5.0, 5.0, 2.5]]);
    let found = diff(&old, &new);
    assert_eq!(counts(&found), [0, 8, 1, 1, 0]);
    let x = |graph: &Graph, element| {
        let elements = toptools::Elements::new(&graph.to_shape().unwrap());
        Descriptor::of(graph, graph.node_of(elements.get(element).unwrap()).unwrap()).unwrap().centre[0]
            .round()
    };
    let pairs = Vec::from_iter(found.matches.iter().map(|it| [x(&old, it.old), x(&new, it.new)]));
    assert!(pairs.contains(&[5.0, 5.0]) && pairs.contains(&[35.0, 55.0]), "{pairs:?}");
}

#[test]
fn what_cannot_be_told_is_ambiguous() {
    let (old, new) = (
        plate([40.0, 20.0, 3.0], &[[20.0, 10.0, 2.0]]),
        plate([40.0, 20.0, 3.0], &[[15.0, 10.0, 2.0], [25.0, 10.0, 2.0]]),
    );
    assert_eq!(counts(&diff(&old, &new)), [4, 2, 0, 0, 1]);
}

#[test]
fn a_turned_pattern_changes_the_faces_that_it_is_in() {
    let ring = |start: f64| {
        let hole = |at| (f64::from(at) * std::f64::consts::FRAC_PI_3 + start).sin_cos();
        plate(
            [40.0, 40.0, 3.0],
            &Vec::from_iter((0..6).map(hole).map(|(y, x)| [20.0 + 12.0 * x, 20.0 + 12.0 * y, 2.0])),
        )
    };
    assert_eq!(counts(&diff(&ring(0.0), &ring(0.2))), [4, 8, 0, 0, 0]);
}

#[test]
fn a_placement_is_the_same_as_moved_geometry() {
    let turn = Transform::rotation(
        Axis::new(Point([9.0; 3]), Direction::new(Vector([1.0, 2.0, 3.0])).unwrap()),
        1.0,
    );
    let mirror = Transform::mirror(Axis::new(Point::ORIGIN, Frame3::WORLD.x_direction()));
    let flange = testkit::occt_shape("flange.brep");
    for by in [turn, mirror * Transform::scaling(Point::ORIGIN, 2.0).unwrap()] {
        let [placed, baked] = [flange.moved(&by.into()), brepprim::transformed(&flange, &by).unwrap()]
            .map(|it| Graph::from_shape(&it));
        assert!(diff(&placed, &baked).is_same());
    }
}

#[test]
fn wires_points_and_nothing_are_compared_too() {
    let wire = |x| Graph::from_shape(&strip([0.0, x]).children().next().unwrap());
    let point = |x| Graph::from_shape(&brepprim::vertex(Point([x, 0.0, 0.0])).unwrap());
    assert_eq!(counts(&diff(&wire(2.0), &wire(3.0))), [1, 3, 0, 0, 0]);
    assert_eq!(counts(&diff(&point(1.0), &wire(2.0))), [0, 0, 1, 4, 0]);
    assert!(diff(&Graph::new(), &Graph::new()).is_same() && !diff(&point(1.0), &point(2.0)).is_same());
}

#[test]
fn uids_count_only_where_history_explains_the_difference() {
    let old = Graph::from_shape(&strip([0.0, 1.0]));
    let (mut edited, far) = (old.clone(), strip([50.0, 90.0]));
    let (face, other) = (old.roots().next().unwrap().child, edited.add_shape(&far).node);
    edited.replace(face, other).unwrap();
    let evidence = |a: &Graph, b: &Graph| diff(a, b).matches.first().map(|it| it.evidence);
    assert_eq!([evidence(&old, &edited), evidence(&edited, &old)], [Some(Evidence::Uid); 2]);
    assert_ne!(evidence(&old, &Graph::from_shape(&far)), Some(Evidence::Uid));
}

#[test]
fn identity_is_carried_to_parts_and_occurrences() {
    let assembly = |height, first: &[Shape]| {
        let mut graph = Graph::new();
        first.iter().for_each(|shape| drop(graph.add_shape(shape)));
        let solid = graph.add_shape(&cuboid([2.0, 3.0, height]));
        let (part, top) = (graph.make_product([solid]).unwrap(), graph.make_product([] as [Use; 0]).unwrap());
        let second = [0.0, 10.0]
            .map(|x| graph.make_occurrence(top, part, Transform::translation(Vector([x, 0.0, 0.0])).into()))
            [1]
        .clone();
        (graph, [part, top, second.unwrap()])
    };
    let ((mut old, before), (mut new, after)) = (assembly(1.0, &[]), assembly(2.0, &[strip([70.0, 80.0])]));
    old.set(old.uid(before[2]).unwrap(), &Name("right".into())).unwrap();
    diff(&old, &new).carry_over(&old, &mut new).unwrap();
    new.validate().unwrap();
    assert_eq!(after.map(|node| new.uid(node)), before.map(|node| old.uid(node)));
    assert_eq!(new.get(new.uid(after[2]).unwrap()), Some(Name("right".into())));
    for (node, uid) in
        old.uid_table().filter(|it| matches!(it.0.kind(), Kind::Face | Kind::Edge | Kind::Vertex))
    {
        let [x, y, z] = Descriptor::of(&old, node).unwrap().centre.0;
        assert!(
            Descriptor::of(&new, new.node(uid).unwrap()).unwrap().centre.distance(Point([x, y, 2.0 * z]))
                < 1e-9
        );
    }
    let last = old.uid_table().map(|it| it.1.serial()).max().unwrap();
    assert!(new.uid_table().all(|(_, uid)| old.node(uid).is_ok() || uid.serial() > last));
    assert!(old.uid_table().all(|(_, uid)| new.node(uid).is_ok()));
}

#[test]
fn sub_assemblies_of_the_same_parts_are_told_apart_by_their_places() {
    let assembly = |places: &[f64]| {
        let mut graph = Graph::new();
        let solid = graph.add_shape(&cuboid([1.0, 2.0, 3.0]));
        let (pin, top) = (graph.make_product([solid]).unwrap(), graph.make_product([] as [Use; 0]).unwrap());
        let mut nodes = std::collections::HashMap::from([("top".to_string(), top)]);
        for &x in places {
            let own = graph.make_product([] as [Use; 0]).unwrap();
            let inner = graph.make_occurrence(own, pin, Default::default()).unwrap();
            let outer = graph.make_occurrence(top, own, Transform::translation(Vector([x, 0.0, 0.0])).into());
            let all = [("own", own), ("inner", inner), ("outer", outer.unwrap())];
            nodes.extend(all.map(|(role, node)| (format!("{role} at {x}"), node)));
        }
        (graph, nodes)
    };
    let (old, before) = assembly(&[0.0, 10.0, 20.0]);
    for places in [&[0.0, 10.0, 20.0][..], &[20.0, 0.0, 10.0], &[20.0, 10.0], &[30.0, 0.0, 10.0, 20.0]] {
        let (mut new, after) = assembly(places);
        diff(&old, &new).carry_over(&old, &mut new).unwrap();
        new.validate().unwrap();
        for (name, node) in after {
            assert_eq!(
                old.node(new.uid(node).unwrap()).ok(),
                before.get(&name).copied(),
                "{name} of {places:?}"
            );
        }
    }
}

#[test]
fn a_part_that_was_turned_and_drilled_is_followed() {
    let holes = [[5.0, 5.0, 2.0], [15.0, 5.0, 2.0], [25.0, 5.0, 2.0], [30.0, 15.0, 1.0]];
    let (old, drilled) =
        (plate([40.0, 20.0, 3.0], &holes[..3]), plate([40.0, 20.0, 3.0], &holes).to_shape().unwrap());
    for angle in [0.0, 0.4, std::f64::consts::FRAC_PI_2] {
        let by = Transform::translation(Vector([10.0, 0.0, 7.0]))
            * Transform::rotation(Axis::new(Point::ORIGIN, Frame3::WORLD.axis()), angle);
        let found = diff(&old, &Graph::from_shape(&brepprim::transformed(&drilled, &by).unwrap()));
        // The new hole's face comes before the two caps.
        assert_eq!(Vec::from_iter(found.matches.iter().map(|it| it.new.index)), [0, 1, 2, 3, 4, 5, 6, 8, 9]);
        assert_eq!(counts(&found), [0, 9, 0, 1, 0]);
    }
}

#[test]
fn the_order_of_equal_parts_is_no_difference() {
    let placed = |x| cuboid([1.0, 2.0, 3.0]).moved(&Transform::translation(Vector([x, 0.0, 0.0])).into());
    let [a, b] =
        [[0.0, 9.0], [9.0, 0.0]].map(|places| Graph::from_shape(&Shape::compound(places.map(placed))));
    assert!(diff(&a, &b).is_same());
}

pub(crate) fn within(tolerance: f64) -> DiffOptions {
    let mut options = DiffOptions::default();
    options.tolerance = tolerance;
    options
}

#[test]
fn the_tolerance_decides_what_is_unchanged() {
    let drilled = |x| plate([40.0, 20.0, 3.0], &[[x, 10.0, 2.0]]);
    let (old, nudged, barely) = (drilled(20.0), drilled(20.001), drilled(20.000_001));
    assert_eq!(diff_with(&old, &nudged, &DiffOptions::default()), Ok(diff(&old, &nudged)));
    assert_eq!(counts(&diff(&old, &nudged)), [4, 3, 0, 0, 0]);
    assert!(diff_with(&old, &nudged, &within(1e-3)).unwrap().is_same());
    assert!(diff(&old, &barely).is_same());
    assert!(!diff_with(&old, &barely, &within(1e-8)).unwrap().is_same());
    assert!(diff_with(&old, &old, &within(f64::MIN_POSITIVE)).unwrap().is_same());
    assert!(diff_with(&old, &old, &within(f64::MAX)).unwrap().is_same());
}

#[test]
fn a_looser_tolerance_lets_a_plane_tilt() {
    let part = cuboid([1.0, 2.0, 3.0]);
    let turn = Transform::rotation(Axis::new(Point::ORIGIN, Frame3::WORLD.axis()), 1e-4);
    let (old, new) = (Graph::from_shape(&part), Graph::from_shape(&part.moved(&turn.into())));
    assert_eq!(counts(&diff(&old, &new)), [0, 6, 0, 0, 0]);
    assert!(diff_with(&old, &new, &within(1e-3)).unwrap().is_same());
}

#[test]
fn a_tolerance_must_be_finite_and_positive() {
    let empty = Graph::new();
    for tolerance in [0.0, -1e-6, f64::INFINITY, f64::NAN] {
        let refusal = diff_with(&empty, &empty, &within(tolerance));
        assert!(matches!(refusal, Err(NamingError::Tolerance(_))), "{tolerance}");
    }
}

/// Compares two plates of 106 faces, and cancels when `limit` units are done. It also returns the reports.
fn watched(limit: u64) -> (elementmap::Result<Diff>, Vec<fileio::Progress>) {
    let holes = Vec::from_iter((1..=100).map(|index| [5.0 * f64::from(index), 5.0, 1.0]));
    let (old, new) = (plate([510.0, 10.0, 3.0], &holes), plate([510.0, 10.0, 4.0], &holes));
    let mut options = DiffOptions::default();
    let reports = Arc::new(Mutex::new(Vec::new()));
    let (monitor, log) = (options.monitor.clone(), reports.clone());
    options.monitor = options.monitor.observed(move |progress| {
        log.lock().unwrap().push(progress);
        if progress.done >= limit {
            monitor.cancel();
        }
    });
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let result = pool.install(|| diff_with(&old, &new, &options));
    (result, reports.lock().unwrap().clone())
}

#[test]
fn progress_reaches_its_total() {
    let (result, reports) = watched(u64::MAX);
    assert_eq!(counts(&result.unwrap()), [1, 105, 0, 0, 0]);
    let last = reports.last().unwrap();
    assert!(reports.len() > 200 && last.done == last.total);
    assert!(reports.iter().all(|report| report.stage == "comparing" && report.total == last.total));
}

#[test]
fn cancelling_stops_a_comparison_soon() {
    // Before the first face is measured, among the faces, and after the last.
    for limit in [0, 50, 212] {
        let (result, reports) = watched(limit);
        assert_eq!(result, Err(NamingError::Cancelled));
        assert!(reports.iter().all(|report| report.done <= limit + 8), "{limit}");
    }
}
