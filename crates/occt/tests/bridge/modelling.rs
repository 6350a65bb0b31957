use std::f64::consts::PI;

use brepgraph::{Color, Graph, Kind, Name, NodeId, Uid};
use gp::{Axis, Direction, Frame3, Point, Vector};
use occt::{Blending, ModellingError};
use topods::Shape;

use crate::support::{add, block, find, reloaded, shift, square, uid_at};

const ORIGIN: [f64; 3] = [0.0; 3];

fn cube() -> (Graph, NodeId) {
    let mut graph = Graph::new();
    let cube = block(&mut graph, [4.0; 3], ORIGIN);
    (graph, cube)
}

#[track_caller]
fn assert_origin(graph: &Graph, kind: Kind, centre: [f64; 3], origin: Uid) {
    let origins = graph.history().origins(uid_at(graph, kind, centre));
    assert!(origins.contains(&origin), "{origin} is not among {origins:?}");
}

#[test]
fn cut_keeps_what_it_does_not_touch_and_data_follows_the_rest() {
    let (mut graph, cube) = cube();
    let [top, side] = [[2.0, 2.0, 4.0], [0.0, 2.0, 2.0]].map(|at| uid_at(&graph, Kind::Face, at));
    let untouched = |graph: &Graph| graph.data(graph.node(side).unwrap()).unwrap().clone();
    let before = untouched(&graph);
    graph.set(top, &Name("lid".into())).unwrap();
    let drills =
        [1.0, 3.0].map(|x| add(&mut graph, brepprim::cylinder(&Frame3::WORLD, 0.5, 6.0), [x, 2.0, -1.0]));
    let bore = uid_at(&graph, Kind::Face, [1.0, 2.0, 2.0]);
    graph.set(bore, &Color([1.0; 4])).unwrap();
    assert_eq!(occt::cut(&mut graph, &[cube], &drills).unwrap().kind(), Kind::Solid);

    assert_eq!(untouched(&graph), before);

    let graph = reloaded(&graph, 64.0 - 2.0 * PI);
    let lid = uid_at(&graph, Kind::Face, [2.0, 2.0, 4.0]);
    assert_eq!((graph.history().images(top), graph.get(lid)), (vec![lid], Some(Name("lid".into()))));
    assert_eq!(graph.get(uid_at(&graph, Kind::Face, [1.0, 2.0, 2.0])), Some(Color([1.0; 4])));
    assert_eq!((uid_at(&graph, Kind::Face, [0.0, 2.0, 2.0]), graph.roots().len()), (side, 1));
    assert_origin(&graph, Kind::Edge, [1.0, 2.0, 4.0], top);
}

#[test]
fn fuse_then_unify_merges_coplanar_faces() {
    let (mut graph, cube) = cube();
    let other = block(&mut graph, [4.0; 3], [4.0, 0.0, 0.0]);
    let [left, right, inner] =
        [[2.0, 2.0, 4.0], [6.0, 2.0, 4.0], [4.0, 2.0, 2.0]].map(|at| uid_at(&graph, Kind::Face, at));
    let fused = occt::fuse(&mut graph, &[cube], &[other]).unwrap();
    assert_eq!(reloaded(&graph, 128.0).history().deleted_by(inner).unwrap().name, "fuse");
    occt::unify(&mut graph, fused).unwrap();
    let graph = reloaded(&graph, 128.0);
    let top = uid_at(&graph, Kind::Face, [4.0, 2.0, 4.0]);
    assert_eq!(
        ([left, right].map(|uid| graph.history().images(uid)), graph.nodes(Kind::Face).count()),
        ([vec![top], vec![top]], 6)
    );
}

#[test]
fn common_works_where_the_operands_stand() {
    let mut graph = Graph::new();
    let [a, b] = [[10.0; 3], [13.0, 12.0, 11.0]].map(|at| block(&mut graph, [4.0; 3], at));
    let top = uid_at(&graph, Kind::Face, [12.0, 12.0, 14.0]);
    occt::common(&mut graph, &[a], &[b]).unwrap();
    assert_origin(&reloaded(&graph, 6.0), Kind::Face, [13.5, 13.0, 14.0], top);
}

#[test]
fn section_leaves_its_operands_and_split_divides_a_face() {
    let (mut graph, cube) = cube();
    let (knife, side) =
        (square(&mut graph, 6.0, [-1.0, -1.0, 1.0]), uid_at(&graph, Kind::Face, [0.0, 2.0, 2.0]));
    let outline = occt::section(&mut graph, &[cube], &[knife]).unwrap();
    assert!((brepalgo::length(&graph.shape(outline).unwrap(), 1e-10).unwrap().mass - 16.0).abs() < 1e-9);
    assert_origin(&reloaded(&graph, 64.0), Kind::Edge, [0.0, 2.0, 1.0], side);
    graph.remove(outline).unwrap();

    let halves = occt::split(&mut graph, &[cube], &[knife]).unwrap();
    assert_eq!(graph.descendants(halves, Kind::Solid).unwrap().len(), 2);
    let graph = reloaded(&graph, 64.0);
    assert_eq!(graph.history().images(side).len(), 2);
    [0.5, 2.5].into_iter().for_each(|z| assert_origin(&graph, Kind::Face, [0.0, 2.0, z], side));
}

#[test]
fn blends_come_from_their_edges() {
    type Blend = fn(&mut Graph, NodeId, &[NodeId], f64) -> occt::Result<NodeId>;
    for (blend, removed) in [(occt::fillet as Blend, 4.0 - PI), (occt::chamfer, 2.0)] {
        let (mut graph, cube) = cube();
        let [edge, beside] = [[0.0, 0.0, 2.0], [2.0, 0.0, 4.0]].map(|at| uid_at(&graph, Kind::Edge, at));
        let (far, picked) = (uid_at(&graph, Kind::Face, [4.0, 2.0, 2.0]), graph.node(edge).unwrap());
        blend(&mut graph, cube, &[picked], 1.0).unwrap();
        let graph = reloaded(&graph, 64.0 - removed);
        assert_origin(&graph, Kind::Face, [0.5, 0.5, 2.0], edge);
        assert_origin(&graph, Kind::Edge, [2.5, 0.0, 4.0], beside);
        assert_eq!(uid_at(&graph, Kind::Face, [4.0, 2.0, 2.0]), far);
    }
}

#[test]
fn offset_and_hollow_follow_their_faces() {
    let (mut graph, cube) = cube();
    let [top, bottom] = [4.0, 0.0].map(|z| uid_at(&graph, Kind::Face, [2.0, 2.0, z]));
    let mut grown = graph.clone();
    assert_eq!(occt::offset(&mut grown, cube, 1.0).unwrap().kind(), Kind::Solid);
    let grown = reloaded(&grown, 64.0 + 96.0 + 12.0 * PI + 4.0 / 3.0 * PI);
    assert_eq!(grown.history().images(top), [uid_at(&grown, Kind::Face, [2.0, 2.0, 5.0])]);

    let opening = graph.node(top).unwrap();
    occt::hollow(&mut graph, cube, &[opening], 0.5).unwrap();
    let graph = reloaded(&graph, 64.0 - 9.0 * 3.5);
    assert_origin(&graph, Kind::Face, [2.0, 2.0, 0.5], bottom);
    assert_origin(&graph, Kind::Face, [2.0, 2.0, 4.0], top);
}

#[test]
fn sweeps_come_from_their_profiles() {
    let mut start = Graph::new();
    let profile = square(&mut start, 2.0, [1.0, 0.0, 0.0]);
    let (face, edge) = (start.uid(profile).unwrap(), uid_at(&start, Kind::Edge, [2.0, 0.0, 0.0]));
    let check = |sweep: &dyn Fn(&mut Graph) -> occt::Result<NodeId>, volume, side, end| {
        let mut graph = start.clone();
        sweep(&mut graph).unwrap();
        let graph = reloaded(&graph, volume);
        assert_origin(&graph, Kind::Face, side, edge);
        assert_origin(&graph, Kind::Face, end, face);
        assert_eq!(graph.roots().len(), 1);
    };
    check(
        &|graph| occt::extrude(graph, profile, Vector([0.0, 0.0, 3.0])),
        12.0,
        [2.0, 0.0, 1.5],
        [2.0, 1.0, 3.0],
    );
    let axis = Axis { origin: Point::ORIGIN, direction: Direction::new(Vector([0.0, -1.0, 0.0])).unwrap() };
    check(&|graph| occt::revolve(graph, profile, axis, PI), 8.0 * PI, [0.0, 0.0, 1.5], [-2.0, 1.0, 0.0]);
    let pipe = |graph: &mut Graph| {
        let [a, b] = [0.0, 5.0].map(|z| graph.make_vertex(Point([1.0, 0.0, z])).unwrap());
        let path = graph.make_segment(a, b).unwrap();
        occt::pipe(graph, profile, path)
    };
    check(&pipe, 20.0, [2.0, 0.0, 2.5], [2.0, 1.0, 5.0]);
    for blending in [Blending::Smooth, Blending::Ruled] {
        let loft = |graph: &mut Graph| {
            let top = square(graph, 1.0, [1.0, 0.0, 3.0]);
            occt::loft(graph, &[profile, top], blending)
        };
        check(&loft, 7.0, [2.0, 0.0, 1.5], [2.0, 1.0, 0.0]);
    }
}

#[test]
fn a_part_changes_in_all_its_places() {
    let (mut graph, cube) = cube();
    let (part, top) = (graph.make_product([cube]).unwrap(), graph.make_product([] as [NodeId; 0]).unwrap());
    let occurrences = [10.0, 20.0].map(|x| graph.make_occurrence(top, part, shift([x, 0.0, 0.0])).unwrap());
    let knife = block(&mut graph, [6.0, 6.0, 1.0], [-1.0, -1.0, 1.0]);
    let pieces = occt::cut(&mut graph, &[cube], &[knife]).unwrap();
    assert_eq!(graph.ancestors(pieces, Kind::Occurrence).unwrap(), occurrences);
    find(&reloaded(&graph, 96.0), Kind::Solid, [22.0, 2.0, 3.0]);
}

#[test]
fn operands_that_miss_each_other_keep_their_uids() {
    let (mut graph, cube) = cube();
    let far = block(&mut graph, [1.0; 3], [9.0; 3]);
    let (mut fused, mut common) = (graph.clone(), graph.clone());
    assert_eq!(occt::cut(&mut graph, &[cube], &[far]), Ok(cube));
    reloaded(&graph, 64.0);
    let both = occt::fuse(&mut fused, &[cube], &[far]).unwrap();
    assert_eq!(fused.descendants(both, Kind::Solid).unwrap(), [cube, far]);
    find(&reloaded(&fused, 65.0), Kind::Solid, [9.5; 3]);
    let nothing = occt::common(&mut common, &[cube], &[far]).unwrap();
    assert_eq!(Vec::from_iter(common.uid_table().map(|it| it.0)), [nothing]);
}

#[test]
fn a_model_with_curved_faces_stays_valid_through_several_operations() {
    let shape = testkit::occt_shape("flange.brep");
    let (mut graph, volume) =
        (Graph::from_shape(&shape), brepalgo::measure(&shape, 1e-10).unwrap().volume.mass);
    let root = graph.roots().next().unwrap().child;
    let knife = square(&mut graph, 400.0, [-200.0, -200.0, 4.0]);
    let halves = occt::split(&mut graph, &[root], &[knife]).unwrap();
    reloaded(&graph, volume);
    let pieces = graph.descendants(halves, Kind::Solid).unwrap();
    let whole = occt::fuse(&mut graph, &pieces[..1], &pieces[1..]).unwrap();
    pieces[1..].iter().for_each(|&piece| graph.remove(piece).unwrap());
    occt::unify(&mut graph, whole).unwrap();
    reloaded(&graph, volume);
}

#[test]
fn failures_are_errors_and_change_nothing() {
    let (mut graph, cube) = cube();
    let (edge, face) = (find(&graph, Kind::Edge, [0.0, 0.0, 2.0]), find(&graph, Kind::Face, [2.0, 2.0, 4.0]));
    let (empty, gone) = (graph.add_shape(&Shape::compound([])).node, block(&mut graph, [1.0; 3], ORIGIN));
    let other = block(&mut graph, [1.0; 3], ORIGIN);
    graph.remove(gone).unwrap();
    let state =
        |graph: &Graph| (Vec::from_iter(graph.uid_table()), graph.shape(cube), graph.history().clone());
    let before = state(&graph);
    let results = [
        (occt::fillet(&mut graph, cube, &[edge], 5.0), "fillet failed: "),
        (occt::hollow(&mut graph, cube, &[face], 3.0), "hollow failed: "),
        (occt::offset(&mut graph, cube, -3.0), "offset failed: "),
        (occt::extrude(&mut graph, cube, Vector([1.0; 3])), "extrude failed: OCCT raised Standard_"),
        (occt::fillet(&mut graph, cube, &[edge], f64::NAN), "cannot fillet: the size must be above"),
        (occt::fillet(&mut graph, other, &[edge], 0.1), "is not in the shape"),
        (occt::fillet(&mut graph, cube, &[face], 0.1), "expected a node of kind edge"),
        (occt::cut(&mut graph, &[cube], &[empty]), "is empty"),
        (occt::cut(&mut graph, &[], &[cube]), "there is no object"),
        (occt::fuse(&mut graph, &[cube], &[]), "there is no tool"),
        (occt::fuse(&mut graph, &[cube], &[gone]), "stale"),
    ];
    for (result, words) in results {
        assert!(
            result.as_ref().is_err_and(|error: &ModellingError| error.to_string().contains(words)),
            "{words}: {result:?}"
        );
    }
    assert!(state(&graph) == before);
}
