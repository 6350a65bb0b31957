//! `cargo xtask freeze`: the archives that every later release must open. Each version of the format gets them once.

use std::fs;
use std::time::UNIX_EPOCH;

use anyhow::{Context, Result, ensure};
use brepgraph::{Color, Graph, Kind, Material, Name, NodeId, Tags, Units, Use, Value};
use elementmap::{ElementMap, Step};
use gp::{Axis, Frame3, Point, Transform, Vector};
use ode::{EncodedFile, Encoding, WriteOptions};
use topods::{Face, Handle, Shape};

const FORMS: [(&str, Encoding, bool); 4] = [
    (".ode", Encoding::Capnp, false),
    ("-json.ode", Encoding::Json, false),
    ("-columns.odez", Encoding::Capnp, true),
    ("-zstd.odez", Encoding::Json, true),
];

/// A flat mesh of `side` by `side` nodes.
fn sheet(side: u32) -> Result<Shape> {
    let nodes = Vec::from_iter((0..side * side).map(|at| Point([at % side, at / side, 0].map(f64::from))));
    let last = side * side - 1;
    let mesh = poly::Triangulation::new(nodes, &[[0, side - 1, last], [0, last, last - side + 1]], 0.0)?;
    Ok(Shape::new(Face { triangulation: Some(Handle::new(mesh)), ..Face::default() }, [])?)
}

fn strip(from: f64, to: f64) -> Result<Shape> {
    let corners = [[from, 0.0], [to, 0.0], [to, 1.0], [from, 1.0]].map(|[x, y]| Point([x, y, 0.0]));
    Ok(brepprim::planar_face(&brepprim::polygon(corners)?, &[])?)
}

/// Element ids of every origin and fate.
fn add_named(graph: &mut Graph, map: &mut ElementMap) -> Result<NodeId> {
    let pad = graph.add_shape(&brepprim::cuboid(&Frame3::WORLD, [1.0, 2.0, 3.0])?).node;
    map.update(graph, "pad", pad)?;
    let copy =
        graph.make_copy(pad, &Transform::mirror(Axis::new(Point::ORIGIN, Frame3::WORLD.x_direction())))?;
    map.update(graph, "mirror", copy)?;
    let whole = graph.add_shape(&strip(0.0, 9.0)?).node;
    map.update(graph, Step::new("sheet").label(whole, "Blech"), whole)?;
    let lid = graph.descendants(pad, Kind::Face)?[0];
    let result = graph.operation("split", |graph| {
        let filler = brepprim::planar_face(&graph.shape(graph.descendants(lid, Kind::Wire)?[0])?, &[])?;
        let result = graph
            .add_shape(&Shape::compound([strip(0.0, 3.0)?, strip(5.0, 9.0)?, strip(20.0, 21.0)?, filler]))
            .node;
        let faces = graph.descendants(result, Kind::Face)?;
        graph
            .record_modified(whole, &faces[..2])
            .and(graph.record_modified(lid, &faces[2..3]))
            .and(graph.remove(whole))?;
        anyhow::Ok(result)
    })?;
    map.update(graph, "split", result)?;
    let corners = [[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]].map(|[x, y]| Point([x, y, 9.0]));
    let profile = graph.add_shape(&brepprim::planar_face(&brepprim::polygon(corners)?, &[])?).node;
    map.update(graph, "slanted", profile)?;
    let ball = graph.add_shape(&brepprim::sphere(&Frame3::WORLD, 1.0)?).node;
    map.update(graph, "ball", ball)?;
    Ok(pad)
}

/// An assembly with every built-in layer, every kind of value and several roots.
fn assembly() -> Result<(Graph, ElementMap)> {
    let (mut graph, mut map) = (Graph::new(), ElementMap::new());
    let pad = add_named(&mut graph, &mut map)?;
    let (part, top) = (graph.make_product([pad])?, graph.make_product([] as [Use; 0])?);
    graph.make_occurrence(top, part, Default::default())?;
    let right = graph.make_occurrence(top, part, Transform::translation(Vector([9.0, 0.0, 0.0])).into())?;
    let (used, part) = (graph.ref_uid(graph.reference_of(right)?.id)?, graph.uid(part)?);
    graph.set(used, &Name("rechts \"蓋\"\n".into()))?;
    graph.set(part, &Color([1.0, 0.5, 0.0, 0.25]))?;
    graph.set(part, &Material::new("steel", Some(7850.0)))?;
    graph.set(part, &Tags(["inlet".into()].into()))?;
    graph.set(part, &Units { symbol: "in".into(), metres: 0.0254 })?;
    let values = vec![
        Value::Bool(true),
        Value::Integer(i64::MIN),
        Value::Bytes(vec![0, 255]),
        Value::List(Vec::new()),
    ];
    graph.set_value("acme.all", part, Some(Value::List(values)))?;
    Ok((graph, map))
}

fn main() -> Result<()> {
    let version = ode::encode(None, &Default::default())?.manifest().version.clone();
    let folder = testkit::fixture("frozen").join(&version);
    ensure!(!folder.exists(), "format {version} is frozen already, and its archives are never made again");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("zoo.bbrep"), testkit::occt_bytes("zoo.bbrep"))?;
    let (graph, map) = assembly()?;
    let records = Shape::compound([testkit::Random::new(1).shape(150), sheet(30)?]);
    let mut shapes =
        vec![("zoo", Some(testkit::occt_shape("zoo.bbrep")), 0..4), ("records", Some(records), 0..4)];
    // Enough for several chunks, and for indices of 32 bits.
    shapes.extend([
        ("large", Some(Shape::compound([sheet(260)?, sheet(257)?, testkit::flanges(150)])), 2..3),
        ("null", None, 0..1),
    ]);
    for (at, (suffix, encoding, compress)) in FORMS.into_iter().enumerate() {
        let mut options = WriteOptions::default();
        (options.encoding, options.compress, options.created) = (encoding, compress, Some(UNIX_EPOCH));
        for (name, shape, _) in shapes.iter().filter(|it| it.2.contains(&at)) {
            ode::write(shape.as_ref(), folder.join(format!("{name}{suffix}")), &options)?;
        }
        let metadata = options.metadata.get_or_insert_default();
        (metadata.units, metadata.application) = ("cm".into(), Some("xtask".into()));
        metadata.other.insert("acme.order".into(), 7.into());
        let mut encoded = graph.encode(&options)?;
        encoded.insert(map.encode(&options.encoding, compress)?)?;
        encoded.insert(EncodedFile::new(
            "acme.notes",
            "notes.txt",
            Encoding::Other("text".into()),
            1,
            b"keep me\n".into(),
        ))?;
        encoded.save(folder.join(format!("assembly{suffix}")), options.mode, &options.monitor)?;
    }
    // What a reader must find, from the models as they were before they were written.
    let digest = |graph: &Graph| {
        let digests =
            graph.roots().map(|root| graph.fingerprint(root.child)).collect::<Result<Vec<_>, _>>()?;
        anyhow::Ok(String::from_iter(digests.concat().iter().map(|byte| format!("{byte:02x}"))))
    };
    let named =
        [Kind::Solid, Kind::Face, Kind::Edge, Kind::Vertex].into_iter().flat_map(|kind| graph.nodes(kind));
    let uids = Vec::from_iter(named.flat_map(|node| graph.uid(node)));
    let ids = serde_json::Map::from_iter(
        uids.iter().map(|&uid| (uid.to_string(), map.ids(uid).map(String::from).collect())),
    );
    let mut facts = serde_json::json!({"fingerprints": {"assembly": digest(&graph)?}, "ids": ids});
    for (name, shape, _) in &shapes {
        facts["fingerprints"][name] =
            digest(&shape.as_ref().map(Graph::from_shape).unwrap_or_default())?.into();
    }
    fs::write(folder.join("facts.json"), format!("{facts:#}\n")).context("cannot write the facts")
}
