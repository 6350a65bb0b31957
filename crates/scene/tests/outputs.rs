//! Each output, read back by what its specification says.

use std::collections::HashMap;

use brepgraph::{Color, Graph, Kind, Name, Use};
use gp::{Axis, Frame3, Point, Transform, Vector};
use scene::{Panel, Picture, Scene};
use serde_json::{Value, json};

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

fn floats(bytes: &[u8]) -> Vec<[f64; 3]> {
    let all = Vec::from_iter(bytes.as_chunks().0.iter().map(|&it| f64::from(f32::from_le_bytes(it))));
    all.as_chunks().0.into()
}

/// The volume, once it is known that each side has a partner.
fn enclosed(triangles: &[[[f64; 3]; 3]]) -> f64 {
    let mut sides = HashMap::new();
    for corners in triangles.iter().map(|it| it.map(|point| point.map(f64::to_bits))) {
        (0..3).for_each(|at| *sides.entry([corners[at], corners[(at + 1) % 3]]).or_insert(0) += 1);
    }
    assert!(sides.iter().all(|(&[a, b], &count)| count == 1 && sides.contains_key(&[b, a])));
    triangles.iter().map(|it| it.map(Vector)).map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() / 6.0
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
    let points = Vec::from_iter(
        lines("v ").iter().map(|line| Vec::from_iter(line.split(' ').map(|it| it.parse::<f64>().unwrap()))),
    );
    let corner = |word: &str| {
        points[word.split('/').next().unwrap().parse::<usize>().unwrap() - 1][..3].try_into().unwrap()
    };
    let triangles = Vec::from_iter(
        lines("f ").iter().map(|line| Vec::from_iter(line.split(' ').map(corner)).try_into().unwrap()),
    );
    assert_eq!((enclosed(&triangles), &points[0][3..]), (12.0, &[1.0, 0.0, 0.0][..]));
}

#[test]
fn gltf_shares_meshes_and_is_in_metres_with_y_up() {
    let glb = written(|scene, out| scene.write_glb(1e-3, out));
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let root: Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
    let (nodes, mut corners) = (root["nodes"].as_array().unwrap(), Vec::new());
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

    let mut pending = vec![vec![&nodes[0]]];
    while let Some(path) = pending.pop() {
        let children = path[0]["children"].as_array().into_iter().flatten();
        pending.extend(children.map(|at| [&[&nodes[at.as_u64().unwrap() as usize]], &path[..]].concat()));
        let place = |point: Vector<3>, node: &&Value| {
            let part = |key: &str, usual: Value| testkit::numbers(node.get(key).unwrap_or(&usual));
            let (scale, turn, shift) = (
                part("scale", json!([1, 1, 1])),
                part("rotation", json!([0, 0, 0, 1])),
                part("translation", json!([0, 0, 0])),
            );
            let (scaled, axis) = (point * scale[0], Vector([turn[0], turn[1], turn[2]]));
            scaled
                + axis.cross(axis.cross(scaled) + scaled * turn[3]) * 2.0
                + Vector([shift[0], shift[1], shift[2]])
        };
        if let Some(mesh) = path[0]["mesh"].as_u64() {
            let accessor = &root["accessors"]
                [root["meshes"][mesh as usize]["primitives"][0]["attributes"]["POSITION"].as_u64().unwrap()
                    as usize];
            let [start, size] = ["byteOffset", "byteLength"].map(|key| {
                root["bufferViews"][accessor["bufferView"].as_u64().unwrap() as usize][key].as_u64().unwrap()
                    as usize
            });
            corners.extend(
                floats(&glb[28 + length + start..][..size])
                    .into_iter()
                    .map(|it| Point(path.iter().fold(Vector(it), place).0)),
            );
        }
    }
    let bounds = gp::BoundingBox::from_iter(corners);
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
