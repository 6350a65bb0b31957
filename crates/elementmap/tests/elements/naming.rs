use brepgraph::{Graph, Kind, NodeId};
use elementmap::{Descriptor, ElementId, NamingError, Origin, Resolution, Step};
use gp::{Axis, Direction, Frame3, Point, Transform, Vector};
use testkit::assert_near;
use topods::Shape;

use crate::support::{Model, cuboid, eventful, strip};

/// The same shape with the children of each shell and wire in the opposite order.
fn backwards(shape: &Shape, done: &mut toptools::ShapeDataMap<Shape>) -> Shape {
    let bare = shape.used_at(Default::default(), Default::default());
    if done.get(&bare).is_none() {
        let children = bare.stored_children().iter().rev().map(|child| backwards(child, done)).collect();
        done.insert(bare.clone(), Shape::from_parts(bare.data().clone(), children, bare.flags()).unwrap());
    }
    done.get(&bare).unwrap().used_at(shape.location().clone(), shape.orientation())
}

#[test]
fn ids_depend_on_no_dimension_order_or_frame() {
    let turn = Transform::rotation(
        Axis::new(Point([1.0; 3]), Direction::new(Vector([1.0, 2.0, 3.0])).unwrap()),
        2.0,
    );
    let frame = Frame3::WORLD.transformed(&turn).unwrap();
    let (mut first, size) = (Model::default(), [7.0, 0.5, 2.0]);
    first.add("pad", &cuboid([1.0; 3]));
    let variants = [
        (backwards(&cuboid(size), &mut Default::default()), Frame3::WORLD),
        (cuboid(size).moved(&turn.into()), Frame3::WORLD),
        (brepprim::cuboid(&frame, size).unwrap(), frame),
    ];
    for (shape, frame) in variants {
        let mut second = Model::default();
        second.add("unrelated", &strip([0.0, 1.0]));
        second.graph.add_shape(&cuboid([9.0; 3]));
        let pad = second.graph.add_shape(&shape).node;
        second.map.update(&second.graph, Step::new("pad").in_frame(frame), pad).unwrap();
        assert_eq!(first.all_ids().len(), 27);
        for id in first.all_ids() {
            let centre =
                |model: &Model| model.map.entry(id).unwrap().descriptor(&model.graph).unwrap().centre;
            let scaled = [0, 1, 2].map(|axis| centre(&first)[axis] * size[axis] + 1.0);
            assert_near(&frame.coordinates(centre(&second)).map(|it| it + 1.0), &scaled, 1e-9, id);
        }
    }
}

#[test]
fn every_element_of_every_primitive_has_an_id_of_its_own() {
    let frame = &Frame3::WORLD;
    let curved =
        [brepprim::cylinder(frame, 1.0, 2.0), brepprim::sphere(frame, 1.0), brepprim::torus(frame, 3.0, 1.0)];
    let others = [testkit::flanges(2), testkit::occt_shape("zoo.brep"), Shape::compound([])];
    for shape in curved.map(Result::unwrap).into_iter().chain(others) {
        let mut model = Model::default();
        model.add("part", &shape);
        for node in [Kind::Solid, Kind::Face, Kind::Edge, Kind::Vertex]
            .into_iter()
            .flat_map(|kind| model.graph.nodes(kind))
        {
            assert_eq!(model.map.resolve(&model.graph, model.id(node)), Resolution::Found(node));
            let selection = model.map.select(&model.graph, node).unwrap().to_string().parse().unwrap();
            assert_eq!(model.map.find(&model.graph, &selection), Resolution::Found(node));
        }
    }
}

#[test]
fn ids_follow_a_modification_a_split_a_merge_and_a_deletion() {
    let mut model = Model::default();
    let sheet = model.add("sheet", &strip([0.0, 9.0]));
    let original = model.id(sheet);
    let longer = model.turn_into("stretch", &[sheet], &[[0.0, 10.0]])[0];
    assert_eq!(model.id(longer), original);

    let pieces = model.turn_into("split", &[longer], &[[6.0, 10.0], [0.0, 4.0]]);
    let ids = [pieces[0], pieces[1]].map(|piece| model.id(piece));
    assert!(matches!(model.map.resolve(&model.graph, original), Resolution::Split(all) if all.len() == 2));
    for entry in ids.map(|id| model.map.entry(id).unwrap()) {
        assert_eq!(
            (entry.origin(), entry.operation(), entry.lineage()[0].id()),
            (Origin::Piece, "split", original)
        );
    }

    let whole = model.turn_into("merge", &pieces, &[[0.0, 10.0]])[0];
    assert_eq!(model.map.ids(model.graph.uid(whole).unwrap()).count(), 2);
    for id in [original, ids[0], ids[1]] {
        assert_eq!(model.map.resolve(&model.graph, id), Resolution::Found(whole));
    }

    model.graph.remove(whole).unwrap();
    assert_eq!(model.map.resolve(&model.graph, original), Resolution::Deleted("remove".into()));
    model.add("later", &strip([0.0, 1.0]));
    assert_eq!(model.map.resolve(&model.graph, original), Resolution::Deleted("later".into()));
    assert_eq!(model.map.resolve(&model.graph, ElementId::from_bits(5 << 60).unwrap()), Resolution::Unknown);
}

#[test]
fn a_piece_is_not_taken_for_another_when_their_number_changes() {
    let build = |strips: &[[f64; 2]]| {
        let mut model = Model::default();
        let sheet = model.add("sheet", &strip([0.0, 9.0]));
        let pieces = model.turn_into("split", &[sheet], strips);
        (model, pieces)
    };
    let (two, pieces) = build(&[[0.0, 4.0], [6.0, 9.0]]);
    let right = two.map.select(&two.graph, pieces[1]).unwrap();
    let (moved, pieces) = build(&[[2.0, 9.0], [0.0, 1.0]]);
    assert_eq!(moved.map.find(&moved.graph, &right), Resolution::Found(pieces[0]));
    let (three, pieces) = build(&[[0.0, 1.0], [2.0, 5.0], [7.0, 9.0]]);
    assert_eq!(three.map.resolve(&three.graph, right.id()), Resolution::Unknown);
    assert_eq!(three.map.find(&three.graph, &right), Resolution::Ambiguous(pieces));
}

#[test]
fn a_mirrored_face_is_named_from_its_original() {
    let model = eventful(1.0);
    let copies = Vec::from_iter(model.map.entries().filter(|entry| entry.operation() == "mirror"));
    assert_eq!(copies.len(), 27);
    for copy in copies {
        let [x, y, z] = copy.sources().next().unwrap().descriptor(&model.graph).unwrap().centre.0;
        assert!(copy.descriptor(&model.graph).unwrap().centre.distance(Point([-x, y, z])) < 1e-9);
    }
}

#[test]
fn ids_outlast_a_cleared_history_and_a_compaction() {
    let mut model = Model::default();
    let mut face = model.add("sheet", &strip([0.0, 1.0]));
    let id = model.id(face);
    for step in 0..50 {
        face = model.turn_into(&format!("step {step}"), &[face], &[[0.0, f64::from(step + 2)]])[0];
        if step % 3 == 0 {
            model.graph.clear_history();
            face = model.graph.compact().unwrap().node(face).unwrap();
        }
    }
    assert_eq!(
        (model.map.resolve(&model.graph, id), model.centre(face)[0].round()),
        (Resolution::Found(face), 26.0)
    );
}

#[test]
fn descriptors_have_their_closed_forms() {
    let graph = Graph::from_shape(&brepprim::cylinder(&Frame3::WORLD, 2.0, 3.0).unwrap());
    let faces: Vec<NodeId> = graph.nodes(Kind::Face).collect();
    let (all, pi) = (Descriptor::of_all(&graph, &faces).unwrap(), std::f64::consts::PI);
    let side = all.iter().position(|it| it.curvature != 0.0).unwrap();
    let Descriptor { measure, centre, size, curvature, direction, .. } = all[side];
    let found = [measure, centre[2], size, curvature.abs(), direction.unwrap()[2].abs()];
    assert_near(&found, &[12.0 * pi, 1.5, 57.0_f64.sqrt(), 0.25, 1.0], 1e-7, "the side");
    let usage = graph.usages(faces[side], None).unwrap().next().unwrap();
    assert!(all[side].used_as(&graph.placed(&usage).unwrap()).curvature > 0.0);
    let hashes = [0, 1, 2].map(|at| elementmap::adjacency_hash(&graph, faces[(side + at) % 3]).unwrap());
    assert!(hashes[0] != hashes[1] && hashes[1] == hashes[2]);
}

#[test]
fn a_refused_update_changes_nothing() {
    let Model { mut graph, mut map } = eventful(1.0);
    let (before, pad) = (map.clone(), graph.add_shape(&cuboid([1.0; 3])).node);
    let [faces, wires] = [Kind::Face, Kind::Wire].map(|kind| graph.descendants(pad, kind).unwrap());
    assert_eq!(map.update(&graph, "pad", pad), Err(NamingError::StepId("pad".into())));
    assert_eq!(map.update(&graph, "", pad), Err(NamingError::StepId(String::new())));
    let twice = Step::new("a").label(faces[0], "x").label(faces[1], "x");
    assert_eq!(map.update(&graph, twice, pad), Err(NamingError::RepeatedLabel("x".into())));
    assert!(matches!(
        map.update(&graph, Step::new("a").label(wires[0], "x"), pad),
        Err(NamingError::Unnamed(_))
    ));
    assert!(matches!(map.select(&graph, faces[0]), Err(NamingError::Unnamed(_))));
    graph.remove(pad).unwrap();
    assert!(matches!(map.update(&graph, "a", pad), Err(NamingError::Graph(_))));
    assert_eq!(map, before);
    assert!(
        ["", "face-12", "wire-000000000000000", "face-+00000000000000"]
            .iter()
            .all(|it| it.parse::<ElementId>().is_err())
    );
}

#[test]
fn slanted_faces_do_not_trade_ids_when_they_tip_over() {
    for with_history in [false, true] {
        let house = |apex: f64| {
            let corners = [[0.0, 0.0], [8.0, 0.0], [8.0, 5.0], [4.0, apex], [0.0, 5.0]]
                .map(|[x, y]| Point([x, y, 0.0]));
            let (mut model, up) = (Model::default(), Vector([0.0, 0.0, 2.0]));
            let profile = brepprim::planar_face(&brepprim::polygon(corners).unwrap(), &[]).unwrap();
            let solid = if with_history {
                let face = model.add("sketch", &profile);
                model.graph.make_prism(face, up).unwrap()
            } else {
                model.graph.add_shape(&brepprim::prism(&profile, up).unwrap()).node
            };
            model.map.update(&model.graph, "pad", solid).unwrap();
            model
        };
        let (peaked, dented) = (house(6.0), house(4.0));
        for face in peaked.graph.nodes(Kind::Face) {
            let Resolution::Found(found) = dented.map.resolve(&dented.graph, peaked.id(face)) else {
                panic!("a face is lost")
            };
            assert!(Point(peaked.centre(face)).distance(Point(dented.centre(found))) < 1.01);
        }
    }
}

#[test]
fn pieces_that_differ_only_in_their_context_have_ids_of_their_own() {
    let mut model = Model::default();
    let on_x = |graph: &mut Graph, x: f64, y: f64| graph.make_vertex(Point([x, y, 0.0])).unwrap();
    let [a, b, d, e, top] = [[0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [4.0, 0.0], [2.0, 3.0]]
        .map(|[x, y]| on_x(&mut model.graph, x, y));
    let sides = [[a, e], [e, top], [top, a]].map(|[from, to]| model.graph.make_segment(from, to).unwrap());
    let wire = model.graph.make_wire(&sides).unwrap();
    let face = model.graph.make_face(wire, &[]).unwrap();
    let all = model.graph.make(topods::ShapeData::Compound, [face, b, d]).unwrap();
    model.map.update(&model.graph, "sheet", all).unwrap();
    model.graph.begin(Some("split"));
    let stops = [a, b, on_x(&mut model.graph, 2.0, 0.0), d, e];
    let pieces =
        Vec::from_iter(stops.windows(2).map(|ends| model.graph.make_segment(ends[0], ends[1]).unwrap()));
    pieces.iter().for_each(|&piece| drop(model.graph.add_child(wire, piece)));
    model
        .graph
        .record_modified(sides[0], &pieces)
        .and(model.graph.remove(sides[0]))
        .and(model.graph.commit())
        .unwrap();
    model.map.update(&model.graph, "split", all).unwrap();
    assert_eq!(std::collections::BTreeSet::from_iter(pieces.iter().map(|&piece| model.id(piece))).len(), 4);
    assert_eq!(model.map.to_string().parse(), Ok(model.map));
}
