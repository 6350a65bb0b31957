use brepgraph::{Color, DrawingLayers, Graph, Hidden, Kind, Material, Name, NodeId, Uid, Units};
use occt::Format;

use crate::support::{block, find, reloaded, shift, uid_at};

const NAME: &str = "Bügel 支架 'A' \\ #1;";
const ORANGE: Color = Color([1.0, 0.5, 0.25, 1.0]);

fn written(graph: &Graph, unit: &str, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    occt::write(graph, unit, format, &mut bytes).map(|_| bytes).unwrap()
}

fn assembly() -> Graph {
    let mut graph = Graph::new();
    let solid = block(&mut graph, [1.0, 2.0, 3.0], [0.0; 3]);
    let lid = uid_at(&graph, Kind::Face, [0.5, 1.0, 3.0]);
    let (part, top) = (graph.make_product([solid]).unwrap(), graph.make_product([] as [NodeId; 0]).unwrap());
    let [left, _] = [10.0, 20.0].map(|x| graph.make_occurrence(top, part, shift([x, 0.0, 0.0])).unwrap());
    for (node, name) in [(part, NAME), (top, "pair"), (left, "left"), (graph.node(lid).unwrap(), "lid")] {
        graph.set(graph.uid(node).unwrap(), &Name(name.into())).unwrap();
    }
    graph.set(graph.uid(part).unwrap(), &ORANGE).unwrap();
    graph.set(lid, &Color([0.0, 0.0, 1.0, 1.0])).unwrap();
    graph
}

#[test]
fn step_keeps_the_tree_the_names_and_the_colours() {
    let bytes = written(&assembly(), "mm", Format::Step);
    assert!(bytes.is_ascii() && String::from_utf8_lossy(&bytes).contains(r"B\X2\00FC\X0\gel"));
    let imported = occt::read(&bytes, None, Format::Step).unwrap();
    assert_eq!(imported.warnings, [""; 0]);
    let graph = reloaded(&imported.graph, 12.0);
    let names = |kind| {
        Vec::from_iter(
            graph.nodes(kind).filter_map(|node| graph.get(graph.uid(node).unwrap())).map(|Name(name)| name),
        )
    };
    assert_eq!(
        (names(Kind::Product), names(Kind::Face)),
        (vec![NAME.into(), "pair".into()], vec!["lid".into()])
    );
    assert_eq!((&*names(Kind::Occurrence)[0], graph.nodes(Kind::Solid).count()), ("left", 1));
    let color =
        |at| graph.inherited(&graph.usages(find(&graph, Kind::Face, at), None).unwrap().next().unwrap());
    assert_eq!(
        [color([20.5, 1.0, 3.0]), color([10.5, 1.0, 0.0])],
        [Some(Color([0.0, 0.0, 1.0, 1.0])), Some(ORANGE)]
    );
}

#[test]
fn inches_are_read_as_millimetres_and_written_as_inches_again() {
    for format in [Format::Step, Format::Iges] {
        let mut bytes = written(&assembly(), "in", format);
        for _ in 0..2 {
            assert!(String::from_utf8_lossy(&bytes).contains("INCH"), "{format:?}");
            let graph = reloaded(&occt::read(&bytes, None, format).unwrap().graph, 12.0 * 25.4_f64.powi(3));
            find(&graph, Kind::Solid, [20.5, 1.0, 1.5].map(|inches| inches * 25.4));
            let root = graph.uid(graph.roots().next().unwrap().child).unwrap();
            assert_eq!(graph.get(root), Some(Units { symbol: "in".into(), metres: 0.0254 }));
            bytes = written(&graph, "mm", format);
        }
    }
}

#[test]
fn a_mirrored_instance_is_written_where_it_stands() {
    let mut graph = assembly();
    let (mirror, root) =
        (gp::Transform::scaling(gp::Point::ORIGIN, -1.0).unwrap(), graph.roots().next().unwrap().id);
    graph.set_placement(root, mirror.into(), topods::Orientation::Forward).unwrap();
    let again = occt::read(&written(&graph, "mm", Format::Step), None, Format::Step).unwrap().graph;
    find(&reloaded(&again, 12.0), Kind::Solid, [-20.5, -1.0, -1.5]);
}

#[test]
fn broken_files_are_refused_with_the_place() {
    for format in [Format::Step, Format::Iges] {
        let bytes = written(&assembly(), "mm", format);
        let error = occt::read(&bytes[..bytes.len() / 2], None, format).unwrap_err().to_string();
        assert!(error.contains("cut off") && error.contains("line "), "{error}");
    }
    let error = occt::read(b"ISO-10303-21;\nHEADER;\n((\nEND-ISO-10303-21;", None, Format::Step)
        .unwrap_err()
        .to_string();
    assert!(error.contains("cannot parse") && error.contains("Line "), "{error}");
    assert!(
        occt::write(&Graph::new(), "mm", Format::Step, Vec::new()).unwrap_err().to_string().contains("empty")
    );
}

#[test]
fn what_the_formats_cannot_hold_is_named() {
    use topods::{Face, Handle, Orientation, Shape};
    let cuboid = brepprim::cuboid(&gp::Frame3::WORLD, [1.0; 3]).unwrap();
    let triangulation = Some(Handle::new(testkit::Random::new(1).triangulation(4)));
    let only_mesh = Face { triangulation, ..Face::default() };
    let endless = Face {
        surface: Some(Handle::new(geom::Surface::from(geom::Plane::new(gp::Frame3::WORLD)))),
        ..Face::default()
    };
    let write = |extra: Shape, format| {
        occt::write(&Graph::from_shape(&Shape::compound([cuboid.clone(), extra])), "mm", format, Vec::new())
    };
    for format in [Format::Step, Format::Iges] {
        for (face, cause) in [(&only_mesh, "Face7 has no surface"), (&endless, "Face7 is unbounded")] {
            let error = write(Shape::new(face.clone(), []).unwrap(), format).unwrap_err();
            assert!(error.cause().starts_with(cause), "{error}");
        }
        let rim = brepprim::polygon([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(gp::Point)).unwrap();
        let ball = brepprim::sphere(&gp::Frame3::WORLD, 1.0).unwrap();
        let round = ball.explore(topods::ShapeKind::Face).next().unwrap().data().clone();
        let error = write(Shape::new(round, [rim]).unwrap(), format).unwrap_err();
        assert!(error.cause().starts_with("Face7 has an edge with no curve"), "{error}");

        let face = cuboid.explore(topods::ShapeKind::Face).next().unwrap();
        let aside = brepprim::deep_copy(&face).oriented(Orientation::Internal);
        assert!(write(aside, format).unwrap()[0].contains("internal"));
    }
}

#[test]
fn iges_says_when_there_is_nothing_to_write() {
    let graph = Graph::from_shape(&topods::Shape::compound([topods::Shape::compound([])]));
    let error = occt::write(&graph, "mm", Format::Iges, Vec::new()).unwrap_err();
    assert!(error.cause().contains("nothing to write"), "{error}");
}

fn read_fixture(path: &std::path::Path) -> Graph {
    occt::read(&std::fs::read(path).unwrap(), Some(path), Format::Step).unwrap().graph
}

fn product_named(graph: &Graph, name: &str) -> Uid {
    let mut products = graph.nodes(Kind::Product).map(|node| graph.uid(node).unwrap());
    products.find(|&uid| graph.get(uid) == Some(Name(name.into()))).unwrap()
}

#[test]
fn a_file_with_a_tessellation_is_read() {
    reloaded(&read_fixture(&testkit::fixture("step/box-meshed.step")), 6.0);
}

#[test]
fn a_relative_path_leads_to_the_parts_beside_its_file() {
    let graph = read_fixture("../../fixtures/step/split/top.step".as_ref());
    reloaded(&graph, 2.0 * 4.0 / 3.0 * std::f64::consts::PI);
}

#[test]
fn a_colour_of_curves_paints_edges_and_no_faces() {
    let graph = read_fixture(&testkit::fixture("step/assembly.step"));
    let pin = graph.node(product_named(&graph, "Bolt M8")).unwrap();
    for (kind, expected) in [(Kind::Face, None), (Kind::Edge, Some(Color([0.0, 0.0, 0.0, 1.0])))] {
        for node in graph.descendants(pin, kind).unwrap() {
            assert_eq!(graph.inherited(&graph.usages(node, None).unwrap().next().unwrap()), expected);
        }
    }
}

#[test]
fn layers_materials_and_hidden_marks_cross_both_ways() {
    let read = read_fixture(&testkit::fixture("step/assembly.step"));
    let again = occt::read(&written(&read, "mm", Format::Step), None, Format::Step).unwrap().graph;
    for graph in [read, again] {
        let block = product_named(&graph, "Gehäuse");
        assert_eq!(graph.get(block), Some(DrawingLayers(["Machined".into()].into())));
        let material: Material = graph.get(block).unwrap();
        assert_eq!((&*material.name, material.density.map(f64::round)), ("S235", Some(7850.0)));
        assert_eq!(
            [block, product_named(&graph, "envelope")].map(|part| graph.get(part)),
            [None, Some(Hidden)]
        );
    }
}

#[test]
fn iges_warns_if_the_shape_comes_back_changed_and_not_otherwise() {
    let cuboid = brepprim::cuboid(&gp::Frame3::WORLD, [1.0; 3]).unwrap();
    let warnings = |shape| occt::write(&Graph::from_shape(&shape), "mm", Format::Iges, Vec::new()).unwrap();
    assert_eq!(warnings(cuboid.clone()), [""; 0]);
    let corner = cuboid.explore(topods::ShapeKind::Vertex).next().unwrap();
    let spokes = [[5.0, 0.0, 0.0], [0.0, 5.0, 0.0], [0.0, 0.0, 5.0]]
        .map(|end| brepprim::segment(&corner, &brepprim::vertex(gp::Point(end)).unwrap()).unwrap());
    let branching = warnings(topods::Shape::new(topods::ShapeData::Wire, spokes).unwrap());
    assert!(branching.iter().any(|warning| warning.contains("loose edges")), "{branching:?}");
    let inside_out = warnings(cuboid.reversed());
    assert!(
        inside_out.iter().any(|warning| warning.contains("IGES has changed the shape")),
        "{inside_out:?}"
    );
}
