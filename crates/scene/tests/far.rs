//! Models in site coordinates.

mod support;

use brepgraph::{Graph, Kind, Name};
use gp::{Point, Point3, Transform, Vector};
use scene::{Panel, Picture, Scene};
use testkit::occt_shape;
use topods::Shape;

use self::support::{Glb, enclosed, obj_triangles};

/// A box of 10 by 20 by 30 with a bore of radius 3.
const VOLUME: f64 = 6000.0 - 270.0 * std::f64::consts::PI;
const UTM: Point3 = Point([5e8, 5.4e9, 1e5]);

fn scene(shape: &Shape) -> Scene {
    let mut graph = Graph::from_shape(shape);
    // A named face is a body of its own, and must still meet the others.
    let face = graph.uid(graph.nodes(Kind::Face).next().unwrap()).unwrap();
    graph.set(face, &Name("side".into())).unwrap();
    let mut options = brepmesh::MeshOptions::default();
    options.deflection = Some(0.002);
    assert_eq!(graph.mesh(&options).unwrap().warnings(), [""; 0]);
    Scene::new(&graph)
}

fn at_origin() -> Shape {
    brepprim::transformed(&occt_shape("far-10km.brep"), &Transform::translation(Vector([-1e7, -1e7, 0.0])))
        .unwrap()
}

/// The block, far off by its geometry or by a location, with the corner of its box.
fn far_blocks() -> [(Shape, Point3); 3] {
    [
        (occt_shape("far-utm.brep"), UTM),
        (occt_shape("far-10km.brep"), Point([1e7, 1e7, 0.0])),
        (at_origin().moved(&Transform::translation(UTM.to_vector()).into()), UTM),
    ]
}

#[track_caller]
fn assert_is_block(triangles: &[[[f64; 3]; 3]], corner: Point3) {
    let lowest = gp::BoundingBox::from_iter(triangles.as_flattened().iter().copied().map(Point)).min;
    let volume = enclosed(triangles);
    assert!(lowest.distance(corner) < 1e-3 && (volume / VOLUME - 1.0).abs() < 2e-4, "{volume} at {lowest:?}");
}

#[test]
fn gltf_and_obj_keep_the_shape_and_the_place() {
    for (block, corner) in far_blocks() {
        let (scene, mut glb, mut obj) = (scene(&block), Vec::new(), Vec::new());
        scene.write_glb(1.0, &mut glb).unwrap();
        scene.write_obj(&mut obj).unwrap();
        assert_eq!(scene.glb_warning(), None);
        let z_up = |[x, y, z]: [f64; 3]| [x, -z, y];
        let glb = Glb::new(&glb);
        assert_is_block(&Vec::from_iter(glb.triangles().iter().map(|corners| corners.map(z_up))), corner);
        assert_is_block(&obj_triangles(&String::from_utf8(obj).unwrap()), corner);
        // Viewers keep translations in single precision, so only the top may have a large one.
        let inner_nodes = &glb.root["nodes"].as_array().unwrap()[1..];
        assert!(
            inner_nodes
                .iter()
                .flat_map(|node| testkit::numbers(&node["translation"]))
                .all(|shift| shift.abs() < 100.0)
        );
    }
}

#[test]
fn a_format_that_cannot_keep_the_shape_says_so() {
    assert_eq!(scene(&at_origin()).stl_warning(), None);
    for (block, _) in far_blocks() {
        assert!(scene(&block).stl_warning().unwrap().contains("too far from the origin"));
    }
    let faces = |shape: Shape| shape.explore(topods::ShapeKind::Face);
    let scattered = Shape::compound(faces(at_origin()).chain(faces(occt_shape("far-utm.brep"))));
    assert!(scene(&scattered).glb_warning().unwrap().contains("too far apart"));
}

#[test]
fn a_picture_is_as_at_the_origin() {
    let mut picture = Picture::default();
    picture.size = [120, 120];
    let pixels = |shape: &Shape| picture.pixels(&[Panel::new(&scene(shape))]).unwrap();
    let expected = pixels(&at_origin());
    for (block, _) in far_blocks() {
        let differing = pixels(&block).iter().zip(&expected).filter(|(a, b)| a.abs_diff(**b) > 8).count();
        assert!(differing < expected.len() / 200, "{differing}");
    }
}
