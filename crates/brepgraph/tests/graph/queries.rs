use brepgraph::{Graph, GraphError, Item, Kind, NodeId, RefUid, RepKind, Uid};
use gp::Frame3;
use testkit::{Random, assert_near, assert_same, occt_shape};
use topods::{Shape, ShapeKind};

use crate::support::{assembly, cuboid, every_form, first, reloaded};

#[test]
fn a_box_has_the_adjacency_of_a_box() {
    let graph = cuboid();
    for (kind, count, neighbours) in [
        (Kind::Vertex, 8, 3),
        (Kind::Edge, 12, 4),
        (Kind::CoEdge, 24, 1),
        (Kind::Face, 6, 4),
        (Kind::Solid, 1, 0),
    ] {
        assert_eq!(
            Vec::from_iter(graph.nodes(kind).map(|node| graph.neighbours(node).unwrap().len())),
            vec![neighbours; count],
            "{kind}"
        );
    }
    assert!(graph.nodes(Kind::Vertex).all(|node| graph.ancestors(node, Kind::Face).unwrap().len() == 3));
    assert!(graph.nodes(Kind::Face).all(|node| graph.descendants(node, Kind::Vertex).unwrap().len() == 4));
    assert!(graph.nodes(Kind::CoEdge).all(|node| graph.seam_pair(node) == Ok(None)));
}

#[test]
fn the_two_sides_of_a_seam_are_a_period_apart() {
    let graph = Graph::from_shape(&brepprim::cylinder(&Frame3::WORLD, 1.0, 2.0).unwrap());
    let sides = Vec::from_iter(graph.nodes(Kind::CoEdge).filter_map(|node| graph.seam_pair(node).unwrap()));
    let [a, b] = sides[..] else { panic!("{sides:?}") };
    let face = graph.ancestors(a, Kind::Face).unwrap()[0];
    let [u, v] = [a, b].map(|side| graph.curve_on_face(side, face).unwrap().unwrap().point(0.5).0[0]);
    assert_near(&[(u - v).abs()], &[std::f64::consts::TAU], 1e-15, "the seam");
}

#[test]
fn exploring_agrees_with_the_shape_and_with_the_way_up() {
    for shape in (0..8).map(|seed| Random::new(seed).shape(3)).chain([occt_shape("zoo.brep")]) {
        let graph = Graph::from_shape(&shape);
        graph.validate().unwrap();
        assert_eq!(graph.to_shape().as_ref(), Some(&shape));
        let down = Vec::from_iter(graph.explore(None, Kind::Edge).unwrap());
        let placed = Vec::from_iter(down.iter().map(|usage| graph.placed(usage).unwrap()));
        assert_eq!(placed, Vec::from_iter(shape.explore(ShapeKind::Edge)));
        let up = Vec::from_iter(graph.nodes(Kind::Edge).flat_map(|edge| graph.usages(edge, None).unwrap()));
        assert!(up.len() == down.len() && up.iter().all(|usage| down.contains(usage)));
    }
}

#[test]
fn instances_are_found_where_they_stand() {
    let (graph, [top, part, ..]) = assembly();
    let places =
        graph.usages(first(&graph, Kind::Face), None).unwrap().map(|it| it.location.transform().rows()[0][3]);
    assert_eq!(Vec::from_iter(places), [10.0, 20.0]);
    assert_near(
        &[top, part].map(|node| graph.measures(node).unwrap().volume.mass),
        &[12.0, 6.0],
        1e-12,
        "volumes",
    );
}

#[test]
fn equal_geometry_is_stored_once_and_knows_its_users() {
    let ball = || brepprim::sphere(&Frame3::WORLD, 1.0).unwrap();
    let mut graph = Graph::from_shape(&Shape::compound([ball(), ball()]));
    graph.add_shape(&ball());
    let surfaces = Vec::from_iter(graph.all_representations().filter(|id| id.kind() == RepKind::Surface));
    assert_eq!(surfaces.len(), 1);
    assert_eq!(graph.users(surfaces[0]).unwrap().filter(|node| node.kind() == Kind::Face).count(), 3);
}

#[test]
fn ids_have_bits_bytes_and_text() {
    let graph = cuboid();
    for (id, uid) in graph.uid_table() {
        assert_eq!((NodeId::from_bits(id.to_bits()), Uid::from_bytes(uid.to_bytes())), (Some(id), Some(uid)));
        assert_eq!((uid.to_string().parse(), RefUid::from_bits(uid.to_bits())), (Ok(uid), None));
    }
    assert!(graph.ref_uid_table().all(|(_, uid)| uid.to_string().parse() == Ok(Item::Use(uid))));
    assert_eq!("face:17".parse::<Uid>().unwrap().to_bits(), 5 << 56 | 17);
    assert_eq!((NodeId::from_bits(0), Uid::from_bits(0)), (None, None));
    assert!(
        ["face:0", "face:", "face:+1", "fac:1", "face:72057594037927936"]
            .iter()
            .all(|text| text.parse::<Uid>().is_err())
    );
    assert_eq!(cuboid().uid(first(&graph, Kind::Face)), Err(GraphError::StaleId));
}

#[test]
fn fingerprints_follow_content_alone() {
    let prints =
        |graph: &Graph| Vec::from_iter(graph.uid_table().map(|(node, _)| graph.fingerprint(node).unwrap()));
    let graph = Graph::from_shape(&occt_shape("zoo.brep"));
    for options in every_form() {
        let again = reloaded(&graph, &options);
        assert_same(&again.to_shape().unwrap(), &graph.to_shape().unwrap());
        assert_eq!(prints(&again), prints(&graph));
    }
    let (a, b) = (cuboid(), cuboid());
    assert_eq!(prints(&a), prints(&b));
    let faces =
        std::collections::BTreeSet::from_iter(a.nodes(Kind::Face).map(|face| a.fingerprint(face).unwrap()));
    assert_eq!(faces.len(), 6);
}

#[test]
fn a_model_large_enough_for_threads_is_indexed_like_its_parts() {
    let [one, many] = [1, 100].map(|count| Graph::from_shape(&testkit::flanges(count)));
    many.validate().unwrap();
    assert!(many.uid_table().count() > 10_000);
    assert_eq!(many.nodes(Kind::CoEdge).count(), 100 * one.nodes(Kind::CoEdge).count());
    assert_eq!(many.all_representations().count(), one.all_representations().count());
}
