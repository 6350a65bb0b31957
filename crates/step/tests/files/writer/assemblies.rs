//! Trees, instances and labels, as the entities alone say them.

use brepgraph::{Color, DrawingLayers, Graph, Hidden, Kind, Material, Name, Use};
use gp::{Axis, Direction, Point, Transform, Vector};
use topods::Shape;

use super::{read_entities, write, write_with};
use crate::support::{assert_close, corners, fixture_text, label, measures, named, read};

/// The layers of each product, occurrence, face and edge that has any, by its UID.
fn labels(graph: &Graph) -> Vec<String> {
    let of_layer = |layer| graph.values(layer).map(move |(item, value)| format!("{item} {layer} {value:?}"));
    graph.layer_names().flat_map(of_layer).collect()
}

#[test]
fn all_that_the_reader_reads_is_written() {
    let original = read(fixture_text("assembly.step"));
    for schema in [step::Schema::Ap214, step::Schema::Ap242] {
        let mut options = step::WriteOptions::default();
        options.schema = schema;
        let (text, warnings) = write_with(&original.graph, &options);
        assert!(warnings.is_empty());
        assert_eq!(text, write_with(&original.graph.clone(), &options).0);
        for again in [read(&text), read_entities(&text)] {
            assert_eq!(again.protocol, Some(if schema == step::Schema::Ap214 { "AP214" } else { "AP242" }));
            assert_eq!(labels(&again.graph), labels(&original.graph));
            assert_eq!(again.graph.nodes(Kind::Solid).count(), 3);
            testkit::assert_near(&corners(&again), &corners(&original), 1e-9, "box");
        }
    }
}

#[test]
fn an_occurrence_keeps_labels_of_its_own() {
    let mut graph = read(fixture_text("assembly.step")).graph;
    let uid = graph.uid(named(&graph, Kind::Occurrence, "turned")).unwrap();
    graph.set(uid, &Hidden).unwrap();
    graph.set(uid, &Color([0.1, 0.2, 0.3, 0.5])).unwrap();
    graph.set(uid, &DrawingLayers(["spares".into()].into())).unwrap();
    graph.set(uid, &Material::new("brass", Some(8470.5))).unwrap();
    assert_eq!(labels(&read_entities(&write(&graph)).graph), labels(&graph));
}

#[test]
fn the_colour_of_an_assembly_goes_to_the_occurrences_that_show_it() {
    let mut graph = read(fixture_text("assembly.step")).graph;
    let top = graph.uid(graph.roots().next().unwrap().child).unwrap();
    graph.set(top, &"cyan".parse::<Color>().unwrap()).unwrap();
    let shown = |graph: &Graph| {
        let faces = graph.explore(None, Kind::Face).unwrap();
        Vec::from_iter(faces.map(|face| graph.inherited::<Color>(&face).unwrap().to_string()))
    };
    assert!(shown(&graph).contains(&"#00ffff".to_owned()));
    assert_eq!(shown(&read_entities(&write(&graph)).graph), shown(&graph));
}

#[test]
fn a_mirrored_or_scaled_instance_becomes_a_part_of_its_own() {
    let mut graph = Graph::new();
    let solid = graph.add_shape(&testkit::occt_shape("box.brep"));
    let (block, top) = (graph.make_product([solid]).unwrap(), graph.make_product([] as [Use; 0]).unwrap());
    let mirror = |x| Transform::mirror(Axis::new(Point([x, 0.0, 0.0]), Direction::X));
    let doubled = Transform::scaling(Point([0.0, 0.0, -10.0]), 2.0).unwrap();
    for placement in [mirror(5.0), Transform::IDENTITY, mirror(-5.0), doubled] {
        graph.make_occurrence(top, block, placement.into()).unwrap();
    }
    let (uid, red) = (graph.uid(block).unwrap(), Color([1.0, 0.0, 0.0, 1.0]));
    graph.set(uid, &red).and(graph.set(uid, &Name("block".into()))).unwrap();

    let again = read_entities(&write(&graph));
    assert_close(measures(&again).volume.mass, 6.0 * (3.0 + 8.0));
    testkit::assert_near(&corners(&again), &[-11.0, 0.0, 0.0, 10.0, 4.0, 16.0], 1e-6, "box");
    let again = again.graph;
    let uses = Vec::from_iter(again.children(again.roots().next().unwrap().child).unwrap());
    for used in &uses {
        assert!(used.location.check_rigid().is_ok() && !used.location.transform().is_mirror());
        assert_eq!(
            (label(&again, used.child), label(&again, used.child)),
            (Some(red), Some(Name("block".into())))
        );
    }
    assert_eq!((uses.len(), again.nodes(Kind::Solid).count()), (4, 3));
    assert_eq!(uses[0].child, uses[2].child);
    assert_eq!(again.uid(uses[1].child).unwrap(), uid);
}

#[test]
fn a_solid_that_a_compound_places_twice_is_written_once() {
    let block = testkit::occt_shape("box.brep");
    let moved = |shape: &Shape, x| shape.moved(&Transform::translation(Vector([x, 0.0, 0.0])).into());
    let pair = Shape::compound([block.clone(), moved(&block, 5.0)]);
    let graph = Graph::from_shape(&Shape::compound([moved(&pair, 10.0), moved(&pair, 20.0)]));
    let text = write(&graph);
    assert_eq!(text.matches("MANIFOLD_SOLID_BREP").count(), 1);
    testkit::assert_near(&corners(&read_entities(&text)), &[10.0, 0.0, 0.0, 26.0, 2.0, 3.0], 1e-6, "box");
    // ODE itself gets its compounds back, and no products.
    assert_eq!(read(&text).graph.nodes(Kind::Compound).count(), 2);
}

#[test]
fn any_name_stays_a_name() {
    let names =
        ["it's", "a','b", "x')", "C:\\X2\\00E4\\X0\\", "两行\n🦀", "*/ #1=A(); /*", "100%41", "ends\\"];
    for name in names.map(|name| Name(name.into())) {
        let mut graph = read(fixture_text("assembly.step")).graph;
        let kinds = [Kind::Product, Kind::Occurrence, Kind::Face, Kind::Edge];
        let uids = kinds.map(|kind| graph.uid(graph.nodes(kind).next().unwrap()).unwrap());
        for uid in uids {
            graph.set(uid, &name).unwrap();
        }
        let text = write(&graph);
        for again in [read(&text), read_entities(&text)] {
            assert!(again.warnings.is_empty());
            assert_eq!(uids.map(|uid| again.graph.get::<Name>(uid).unwrap()), [(); 4].map(|()| name.clone()));
        }
    }
}

#[test]
fn a_wire_stays_a_wire_whatever_the_order_of_its_edges() {
    let corners = [[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [3.0, 4.0, 0.0], [3.0, 4.0, 12.0]].map(Point);
    let vertices = corners.map(|corner| brepprim::vertex(corner).unwrap());
    let side = |from: usize, to: usize| brepprim::segment(&vertices[from], &vertices[to]).unwrap();
    let wire = Shape::new(topods::ShapeData::Wire, [side(2, 3), side(0, 1), side(2, 1).reversed()]).unwrap();
    let mut graph = Graph::from_shape(&Shape::compound([wire]));
    let uid = graph.uid(graph.nodes(Kind::Wire).next().unwrap()).unwrap();
    graph.set(uid, &Name("path".into())).unwrap();

    let again = read_entities(&write(&graph));
    assert_close(crate::support::length(&again), 19.0);
    assert_eq!(again.graph.children(named(&again.graph, Kind::Wire, "path")).unwrap().len(), 3);
    assert!(graph.nodes(Kind::Edge).all(|edge| again.graph.node(graph.uid(edge).unwrap()).is_ok()));
}

#[test]
fn compounds_that_double_at_each_level_stay_small_in_a_product() {
    let shift = Transform::translation(Vector([1.0, 0.0, 0.0])).into();
    let doubled = |inner: Shape, _| Shape::compound([inner.moved(&shift), inner]);
    let mut graph = Graph::new();
    let tree = graph.add_shape(&(0..20).fold(testkit::occt_shape("box.brep"), doubled));
    graph.make_product([tree]).unwrap();
    assert!(write(&graph).matches("NEXT_ASSEMBLY_USAGE_OCCURRENCE").count() <= 2 * 20);
}
