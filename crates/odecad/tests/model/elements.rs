//! Finding elements, and what they tell.

use odecad::{Color, ErrorKind, Kind, Model};
use testkit::{assert_near, numbers, occt_facts};

use crate::{assert_fails, fixture};

#[test]
fn counts_and_measures_are_those_of_occt() {
    let (model, facts) = (fixture("occt/flange.brep"), occt_facts("flange"));
    for kind in [Kind::Solid, Kind::Face, Kind::Wire, Kind::Edge, Kind::Vertex] {
        assert_eq!(model.elements(kind).len(), facts["counts"][kind.name()], "{kind}");
    }
    let area: f64 = model.elements(Kind::Face).iter().map(|face| face.area().unwrap()).sum();
    let length: f64 = model.elements(Kind::Edge).iter().map(|edge| edge.length().unwrap()).sum();
    assert_near(&[area], &numbers(&facts["area"]), 1e-7, "area");
    assert_near(&[length], &numbers(&facts["length"]), 1e-6, "length");
    assert_near(&[model.volume().unwrap()], &numbers(&facts["volume"]), 1e-7, "volume");
}

#[test]
fn a_box_has_the_neighbours_of_a_box() {
    let model = fixture("occt/box.brep");
    for (kind, count) in [(Kind::Face, 4), (Kind::Edge, 4), (Kind::Vertex, 3), (Kind::Solid, 0)] {
        assert!(model.elements(kind).iter().all(|element| element.neighbours().len() == count), "{kind}");
    }
    assert!(model.elements(Kind::Edge).iter().all(|edge| edge.ancestors(Kind::Face).len() == 2));
    let face = model.element("Face1").unwrap();
    assert_eq!(face.elements(Kind::Vertex).len(), 4);
    assert_eq!(face.ancestors(Kind::Solid), model.elements(Kind::Solid));
}

#[test]
fn the_number_the_uid_and_the_element_id_lead_to_the_same_face() {
    let model = fixture("frozen/1.0/assembly.ode");
    let face = model.element("Face1").unwrap();
    assert_eq!(model.element(face.uid().unwrap().to_string()).unwrap(), face);
    assert_eq!(model.element(face.ids()[0].to_string()).unwrap(), face);
}

#[test]
fn a_wrong_key_is_explained() {
    let model = fixture("occt/box.brep");
    assert_fails(
        model.element("Face7"),
        ErrorKind::NoSuchElement,
        "box.brep: there is no Face7: the model has 6",
    );
    assert_fails(model.item("face:999"), ErrorKind::NoSuchElement, "face:999");
    assert_fails(model.element("face:999"), ErrorKind::NoSuchElement, "face:999");
    assert_fails(model.element("face-0123456789abcde"), ErrorKind::NoSuchElement, "no element ids");
    assert_fails(model.element("Face0"), ErrorKind::InvalidArgument, "numbered from 1");
    assert_fails(Model::default().element("Face1"), ErrorKind::NoSuchElement, "has 0");
}

#[test]
fn the_placements_of_a_part_share_its_values() {
    let mut model = fixture("frozen/1.0/assembly.ode");
    let [top] = &model.assembly()[..] else { panic!("one assembly") };
    let [first, second] = &top.components()[..] else { panic!("two components") };
    assert_ne!(first.placement(), second.placement());
    assert_eq!(first.part().unwrap().uid(), second.part().unwrap().uid());
    assert_eq!(
        Vec::from_iter(model.parts_list().iter().map(|line| (line.depth, line.count))),
        [(0, 1), (1, 2)]
    );

    let faces = first.elements(Kind::Face);
    let placements = model.placements(faces[0].uid().unwrap()).unwrap();
    assert_eq!(placements, [faces[0].clone(), second.elements(Kind::Face)[0].clone()]);
    assert_eq!(placements[1].color(), Some(Color([1.0, 0.5, 0.0, 0.25])), "it is that of the part");

    assert_eq!(placements[1].ancestors(Kind::Occurrence), std::slice::from_ref(second));
    assert_eq!(placements[1].ancestors(Kind::Product), [second.part().unwrap(), top.clone()]);
    assert_eq!(top.elements(Kind::Occurrence), top.components());

    let keys = [placements[0].key(), placements[1].key()];
    model.set_name(keys[0], "seat").unwrap();
    assert_eq!(model.element(keys[1]).unwrap().name().as_deref(), Some("seat"));
}

#[test]
fn names_are_carried_to_the_next_revision() {
    let block = |height| {
        Model::from(odecad::brepprim::cuboid(&odecad::gp::Frame3::WORLD, [1.0, 2.0, height]).unwrap())
    };
    let (mut old, mut new) = (block(3.0), block(4.0));
    old.set_name("Face1", "datum").unwrap();
    let diff = old.diff(&new).unwrap();
    assert!(!diff.is_same() && diff.matches.len() == 6);
    assert_fails(
        fixture("occt/flange.brep").carry_over(&old, &diff),
        ErrorKind::InvalidArgument,
        "other models",
    );
    assert_eq!(new.carry_over(&old, &diff).unwrap(), [""; 0]);
    let face = new.element("Face1").unwrap();
    assert_eq!((face.name().as_deref(), face.uid()), (Some("datum"), old.element("Face1").unwrap().uid()));
}

#[test]
fn the_name_of_a_use_is_read_back() {
    let mut model = fixture("occt/box.brep");
    let shell = model.element("Shell1").unwrap().node().unwrap();
    let used = model.graph().children(shell).unwrap().next().unwrap();
    let key = model.graph().ref_uid(used.id).unwrap();
    model.set_name(key, "side").unwrap();
    assert_eq!(model.element(key).unwrap().name().as_deref(), Some("side"));
}

#[test]
fn an_occurrence_becomes_a_model_where_it_stands_and_with_its_values() {
    let assembly = fixture("step/assembly.step");
    let turned = assembly.named("turned").remove(0);
    let block = turned.to_model().unwrap();
    let bounds = block.bounding_box().unwrap();
    assert_near(&[bounds.min.0, bounds.max.0].concat(), &[8.0, 0.0, 0.0, 10.0, 1.0, 3.0], 1e-6, "box");
    let colors = |faces: Vec<odecad::Element>| Vec::from_iter(faces.iter().map(odecad::Element::color));
    assert_eq!(colors(block.elements(Kind::Face)), colors(turned.elements(Kind::Face)));
    assert_eq!(block.named("Gehäuse").len(), 1);
    assert_eq!((assembly.named("Gehäuse").len(), assembly.named("nothing").len()), (2, 0));
}
