//! Each output, read back by what its specification says.

mod support;

use brepgraph::{Color, Graph, Kind, Name, Use};
use gp::{Axis, Frame3, Point, Transform, Vector};
use scene::{Panel, Picture, Scene};

use self::support::{Glb, enclosed, floats, obj_triangles};

const NAME: &str = "蓋 \"a\"\nv 9 9 9\\";

/// A red box of 1 by 2 by 3 with a named, blue top: once in place, and once mirrored in the plane x = 5.
fn assembly() -> Graph {
    let mut graph = Graph::new();
    let solid = graph.add_shape(&brepprim::cuboid(&Frame3::WORLD, [1.0, 2.0, 3.0]).unwrap());
    let (part, top) = (graph.make_product([solid]).unwrap(), graph.make_product([] as [Use; 0]).unwrap());
    for by in
        [Transform::IDENTITY, Transform::mirror(Axis::new(Point([5.0; 3]), Frame3::WORLD.x_direction()))]
    {
        graph.make_occurrence(top, part, by.into()).unwrap();
    }
    let lid = graph.nodes(Kind::Face).find(|&face| graph.bounding_box(face).unwrap().min[2] > 2.0).unwrap();
    let [part, lid] = [part, lid].map(|node| graph.uid(node).unwrap());
    graph.set(part, &Color([1.0, 0.0, 0.0, 1.0])).and(graph.set(part, &Name("block".into()))).unwrap();
    graph.set(lid, &Color([0.0, 0.0, 0.5, 1.0])).and(graph.set(lid, &Name(NAME.into()))).unwrap();
    assert_eq!(graph.mesh(&Default::default()).unwrap().triangles, 12);
    graph
}

fn written(write: impl FnOnce(&Scene, &mut Vec<u8>) -> fileio::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&Scene::new(&assembly()), &mut bytes).map(|()| bytes).unwrap()
}

#[test]
fn stl_is_closed_and_faces_outwards_under_a_mirror() {
    let stl = written(|scene, out| scene.write_stl(out));
    let triangles = Vec::from_iter(
        stl[84..].chunks(50).map(|it| <[[f64; 3]; 3]>::try_from(floats(&it[12..48])).unwrap()),
    );
    assert_eq!((&stl[80..84], enclosed(&triangles)), (&24_u32.to_le_bytes()[..], 12.0));
}

#[test]
fn obj_keeps_a_name_on_its_line() {
    let obj = String::from_utf8(written(|scene, out| scene.write_obj(out))).unwrap();
    let lines = |key: &str| Vec::from_iter(obj.lines().filter_map(|line| line.strip_prefix(key)));
    assert_eq!(lines("o "), ["block", "蓋 \"a\" v 9 9 9\\_"].repeat(2));
    assert_eq!(enclosed(&obj_triangles(&obj)), 12.0);
    assert!(lines("v ")[0].ends_with(" 1.0000 0.0000 0.0000"));
}

#[test]
fn gltf_has_the_names_of_both_the_occurrence_and_its_part() {
    let mut graph = assembly();
    let occurrence = graph.uid(graph.nodes(Kind::Occurrence).next().unwrap()).unwrap();
    graph.set(occurrence, &Name("NAUO1".into())).unwrap();
    let mut bytes = Vec::new();
    Scene::new(&graph).write_glb(1e-3, &mut bytes).unwrap();
    let root = Glb::new(&bytes).root;
    let node = root["nodes"].as_array().unwrap().iter().find(|node| node["name"] == "NAUO1").unwrap();
    assert_eq!(node["extras"]["part"], "block");
    assert_eq!(
        Vec::from_iter(root["meshes"].as_array().unwrap().iter().map(|mesh| &mesh["name"])),
        ["block"; 2]
    );
}

#[test]
fn gltf_shares_meshes_and_is_in_metres_with_y_up() {
    let glb = written(|scene, out| scene.write_glb(1e-3, out));
    let glb = Glb::new(&glb);
    let (root, nodes) = (&glb.root, glb.root["nodes"].as_array().unwrap());
    assert_eq!(
        (nodes.iter().filter(|it| it["name"] == NAME).count(), root["meshes"].as_array().unwrap().len()),
        (2, 2)
    );
    let colors =
        [0, 1].map(|at| testkit::numbers(&root["materials"][at]["pbrMetallicRoughness"]["baseColorFactor"]));
    testkit::assert_near(
        &colors.concat(),
        &[1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.214_041, 1.0],
        1e-5,
        "linear colours",
    );

    let bounds = gp::BoundingBox::from_iter(glb.triangles().into_iter().flatten().map(Point));
    assert!(
        bounds.min.distance(Point([0.0, 0.0, -0.002])) + bounds.max.distance(Point([0.01, 0.003, 0.0]))
            < 1e-9,
        "{bounds:?}"
    );
}

#[test]
fn a_picture_is_fitted_coloured_and_smoothed() {
    let graph = assembly();
    let (scene, mut picture) = (Scene::new(&graph), Picture::default());
    (picture.size, picture.view) = ([200, 100], Vector([0.0, -1.0, 0.0]));
    let pixel =
        |pixels: &[u8], x: usize, y: usize| <[u8; 3]>::try_from(&pixels[3 * (200 * y + x)..][..3]).unwrap();
    // The model is 10 wide and takes 92% of the frame, so the boxes lie from 8 to 26 and from 174 to 192.
    let front = picture.pixels(&[Panel::new(&scene)]).unwrap();
    assert!([4, 30, 170, 196].iter().all(|&x| pixel(&front, x, 50) == [255; 3]));
    assert!([12, 188].iter().all(|&x| matches!(pixel(&front, x, 50), [150..=255, 0..30, 0..30])));
    assert!((22..30).any(|x| (30..250).contains(&pixel(&front, x, 50)[1])));

    let (mut panel, faces) = (Panel::new(&scene), graph.to_shape().unwrap().explore(topods::ShapeKind::Face));
    let back = faces.into_iter().find(|face| brepalgo::bounding_box(face).unwrap().min[1] > 1.0).unwrap();
    panel.highlight(&back, Color([0.0, 1.0, 0.0, 1.0]));
    let through = picture.pixels(&[panel]).unwrap();
    assert!(pixel(&through, 12, 50)[1] > 80 && pixel(&through, 188, 50) == pixel(&front, 188, 50));

    picture.view = Vector([0.0, 0.0, 1.0]);
    assert!(matches!(
        pixel(&picture.pixels(&[Panel::new(&scene)]).unwrap(), 16, 50),
        [0..30, 0..30, 70..=255]
    ));
    picture.size = [0, 100];
    assert!(picture.png(&[Panel::new(&scene)]).is_err());
}

#[test]
fn gltf_refuses_what_it_would_get_wrong() {
    let stretched = Transform::from_rows([[3.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]]);
    for (by, metres, cause) in [
        (stretched.unwrap(), 1.0, "unevenly"),
        (Transform::translation(Vector([f64::NAN; 3])), 1.0, "not finite"),
        (Transform::IDENTITY, 0.0, "unit"),
    ] {
        let mut graph = assembly();
        let root = graph.roots().next().unwrap();
        graph.set_placement(root.id, by.into(), root.orientation).unwrap();
        assert!(Scene::new(&graph).write_glb(metres, &mut Vec::new()).unwrap_err().cause().contains(cause));
    }
}

fn glb_bytes(scene: &Scene) -> Vec<u8> {
    let mut bytes = Vec::new();
    scene.write_glb(1e-3, &mut bytes).unwrap();
    bytes
}

#[test]
fn a_scene_that_meshes_for_itself_is_that_of_the_meshed_graph() {
    let options = brepmesh::MeshOptions::default();
    let monitor = fileio::Monitor::default();
    let flange = testkit::occt_shape("flange.brep");
    let mut named = assembly();
    named.add_shape(&flange);
    for graph in [named, Graph::from_shape(&flange), Graph::new()] {
        let mut meshed = graph.clone();
        let report = meshed.mesh(&options).unwrap();
        let (scene, warnings) = Scene::meshed(&graph, &options, &monitor).unwrap();
        assert_eq!(warnings, report.warnings());
        assert!(glb_bytes(&scene) == glb_bytes(&Scene::new(&meshed)));
    }

    let (of_shape, _) = Scene::meshed_shape(&flange, &options, &monitor).unwrap();
    let (of_graph, _) = Scene::meshed(&Graph::from_shape(&flange), &options, &monitor).unwrap();
    assert!(glb_bytes(&of_shape) == glb_bytes(&of_graph));

    monitor.cancel();
    let error = Scene::meshed(&assembly(), &options, &monitor).unwrap_err();
    assert_eq!(error.kind(), fileio::ErrorKind::Cancelled);
}

#[test]
fn ifc_maps_a_part_once_for_each_mirroring_and_styles_each_colour() {
    let ifc = written(|scene, out| scene.write_ifc(gp::Unit::Inch, b"test", &Default::default(), out));
    let ifc = String::from_utf8(ifc).unwrap();
    let entities =
        ["ELEMENTASSEMBLY", "BUILDINGELEMENTPROXY", "REPRESENTATIONMAP", "STYLEDITEM", "SURFACESTYLE"];
    assert_eq!(entities.map(|entity| ifc.matches(&format!("=IFC{entity}(")).count()), [1, 2, 2, 4, 2]);
    assert!(ifc.contains("IFCLENGTHMEASURE(0.0254)") && ifc.contains("IFCCOLOURRGB($,0.,0.,0.5)"));
    // The mirrored block stands at x = 10, and has its own points from -1 to 0.
    assert!(ifc.contains("IFCCARTESIANPOINT((10.,0.,0.))") && ifc.contains("(-1.,2.,3.)"));
}

#[test]
fn usd_has_one_prototype_legal_names_and_the_original_ones() {
    let usda = String::from_utf8(written(|scene, out| scene.write_usda(gp::Unit::Millimetre, out))).unwrap();
    assert_eq!(
        ["def Mesh", "instanceable = true", "def Material"].map(|words| usda.matches(words).count()),
        [1, 2, 2]
    );
    let expected = [
        "metersPerUnit = 0.001",
        r#"def Xform "block_2""#,
        r#"def GeomSubset "a_v_9_9_9""#,
        r#"displayName = "蓋 \"a\"\012v 9 9 9\\""#,
        "((-1.0,0.0,0.0,0.0),(0.0,1.0,0.0,0.0),(0.0,0.0,1.0,0.0),(10.0,0.0,0.0,1.0))",
    ];
    for words in expected {
        assert!(usda.contains(words), "{words} is not in {usda}");
    }
    // A package holds the same text, not compressed and at a multiple of 64 bytes.
    let usdz = written(|scene, out| scene.write_usdz(gp::Unit::Millimetre, out));
    assert!(usdz[64..].starts_with(usda.as_bytes()));
}
