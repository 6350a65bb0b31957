use std::sync::Arc;

use brepgraph::{FILE_TYPES, Graph, Kind, Name, Value};
use ode::{Archive, Blob, Encoded, EncodedFile, Encoding, ErrorKind, Storage, WriteOptions};
use testkit::assert_same;

use crate::support::{assembly, cuboid, every_form, first, reloaded};

/// A graph with something for each of the three files, and a value of each kind in a layer that has no code.
fn rich() -> Graph {
    let (mut graph, [top, ..]) = assembly();
    let values = [
        Value::Bool(true),
        Value::Integer(i64::MIN),
        Value::Real(0.1),
        Value::Text("\0".into()),
        Value::Bytes(vec![0, 255]),
        Value::List(vec![]),
    ];
    graph.set_value("acme.all", graph.uid(top).unwrap(), Some(Value::List(values.into()))).unwrap();
    let (face, edge) = (first(&graph, Kind::Face), first(&graph, Kind::Edge));
    graph
        .operation("open", |graph| graph.record_generated(face, &[edge]).and_then(|()| graph.remove(face)))
        .unwrap();
    graph
}

fn open(encoded: Encoded) -> Archive {
    Archive::from_storage(encoded, &Default::default()).unwrap()
}

#[test]
fn everything_is_kept_in_every_form_and_a_shape_reader_still_reads() {
    let graph = rich();
    let layers = |graph: &Graph| {
        Vec::from_iter(
            graph
                .layer_names()
                .flat_map(|layer| graph.values(layer).map(move |it| format!("{layer} {it:?}"))),
        )
    };
    for options in every_form() {
        let again = reloaded(&graph, &options);
        assert_eq!((layers(&again), again.history()), (layers(&graph), graph.history()));
        for (node, uid) in graph.uid_table() {
            assert_eq!(again.fingerprint(again.node(uid).unwrap()), graph.fingerprint(node));
        }
        assert_same(
            &open(graph.encode(&options).unwrap()).verify().unwrap().unwrap(),
            &graph.to_shape().unwrap(),
        );
        assert_eq!(reloaded(&Graph::new(), &options).to_shape(), None);
    }
}

#[test]
fn an_archive_without_a_graph_always_gets_the_same_uids() {
    let table = |name| {
        let graph = Graph::read(testkit::fixture(name), &Default::default()).unwrap();
        Vec::from_iter(graph.uid_table().map(|(node, uid)| (uid, graph.fingerprint(node).unwrap())))
    };
    assert_eq!(table("golden/zoo.ode"), table("golden/zoo-json.ode"));
    assert_eq!(table("golden/zoo.ode"), table("golden/zoo-compressed.odez"));
}

#[test]
fn a_graph_file_is_refused_beside_another_topology() {
    let mut other = cuboid().encode(&Default::default()).unwrap();
    other.insert(open(rich().encode(&Default::default()).unwrap()).file("graph").unwrap().unwrap()).unwrap();
    let error = Graph::from_archive(&open(other)).unwrap_err().to_string();
    assert!(error.contains("graph.capnp") && error.contains("another topology"), "{error}");
}

/// An archive with one file swapped, and the manifest made to agree.
struct Swapped {
    base: Encoded,
    manifest: serde_json::Value,
    changed: EncodedFile,
}

impl Storage for Swapped {
    fn open(&self, name: &str) -> ode::Result<Option<Arc<dyn Blob>>> {
        let bytes = match name {
            "manifest.json" => self.manifest.to_string().into_bytes(),
            _ if name == self.changed.entry().name => self.changed.to_bytes(),
            _ => return self.base.open(name),
        };
        let mut holder = self.base.clone();
        holder
            .insert(EncodedFile::new("held", "held", Encoding::Json, 0, bytes))
            .and_then(|()| holder.open("held"))
    }
}

fn read_with(base: &Encoded, kind: &str, bytes: Vec<u8>) -> ode::Result<Graph> {
    let mut manifest = serde_json::to_value(base.manifest()).unwrap();
    let entry = manifest["files"].as_array_mut().unwrap().iter_mut().find(|it| it["type"] == kind).unwrap();
    let changed = EncodedFile::new(kind, entry["name"].as_str().unwrap(), Encoding::Json, 0, bytes);
    (entry["size"], entry["sha256"]) = (changed.entry().size.into(), changed.entry().sha256.clone().into());
    let mut options = ode::ReadOptions::default();
    options.content = ode::Content::TopologyOnly;
    Graph::from_archive(&Archive::from_storage(Swapped { base: base.clone(), manifest, changed }, &options)?)
}

#[test]
fn damage_at_any_byte_gives_a_sound_graph_or_an_error_that_names_the_file() {
    for options in &every_form()[..3] {
        // The shape stays in the quick encoding, since it is read again for each case.
        let (mut base, source) =
            (rich().encode(&Default::default()).unwrap(), open(rich().encode(options).unwrap()));
        for file in FILE_TYPES.map(|kind| source.file(kind).unwrap().unwrap()) {
            let (kind, mut refused) = (&file.entry().kind, 0);
            base.insert(file.clone()).unwrap();
            for bytes in testkit::mutations(&file.to_bytes()) {
                match read_with(&base, kind, bytes) {
                    Ok(graph) => graph.validate().unwrap(),
                    Err(error) => refused += usize::from(error.file().is_some() || panic!("{error}")),
                }
            }
            assert!(refused as u64 >= file.entry().size - 1, "{kind}");
        }
    }
}

#[test]
fn counts_and_nesting_in_the_new_files_are_not_trusted() {
    let mut options = WriteOptions::default();
    options.encoding = Encoding::Json;
    let base = rich().encode(&options).unwrap();
    let text = |kind| String::from_utf8(open(base.clone()).file(kind).unwrap().unwrap().to_bytes()).unwrap();
    let mut graph: serde_json::Value = serde_json::from_str(&text("graph")).unwrap();
    graph["nodes"][0]["count"] = u32::MAX.into();
    let error = read_with(&base, "graph", graph.to_string().into()).unwrap_err();
    assert!(error.to_string().contains("serial numbers where the topology needs"), "{error}");

    let deep = format!("{}{}", r#"{"list":["#.repeat(100_000), "]}".repeat(100_000));
    let nested = text("layers").replacen(r#""list":["#, &format!(r#""list":[{deep},"#), 1);
    assert_eq!(read_with(&base, "layers", nested.into()).unwrap_err().kind(), ErrorKind::Json);

    // One word that declares 2²⁹ − 1 operations of no size.
    let words: [u64; 4] = [3 << 32, 1 << 48, 7 << 32 | 1, ((1 << 29) - 1) << 2];
    let mut bomb = rich().encode(&Default::default()).unwrap();
    bomb.insert(EncodedFile::new(
        "history",
        "history.capnp",
        Encoding::Capnp,
        0,
        words.map(u64::to_le_bytes).concat(),
    ))
    .unwrap();
    assert_eq!(Graph::from_archive(&open(bomb)).unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
fn very_repetitive_data_is_still_within_the_limits() {
    let (mut graph, [top, ..]) = assembly();
    let (uid, long) = (graph.uid(top).unwrap(), Value::List(vec![Value::Bool(false); 600_000]));
    graph.set_value("acme.mask", uid, Some(long.clone())).unwrap();
    assert!(
        every_form().iter().all(|options| reloaded(&graph, options).value("acme.mask", uid) == Some(&long))
    );
}

#[test]
fn a_graph_keeps_the_units_of_its_archive_unless_it_is_given_others() {
    let mut options = WriteOptions::default();
    options.metadata.get_or_insert_default().units = "in".into();
    let mut graph = reloaded(&cuboid(), &options);
    graph.compact().unwrap();
    let units = |options: &WriteOptions| graph.encode(options).unwrap().manifest().metadata.units.clone();
    options.metadata = Some(Default::default());
    assert_eq!([units(&Default::default()), units(&options)], ["in", "mm"]);
}

#[test]
fn a_graph_updates_its_archive_again_and_again_until_its_shape_changes() {
    let folder = tempfile::tempdir().unwrap();
    let [path, other] = ["a.ode", "b.ode"].map(|name| folder.path().join(name));
    assembly().0.write(&path, &Default::default()).and(cuboid().write(&other, &Default::default())).unwrap();
    let save = |graph: &Graph, path| {
        let mut update = ode::Update::begin(path, &Default::default())?;
        graph.update(&mut update).and_then(|()| update.commit())
    };
    let mut graph = Graph::read(&path, &Default::default()).unwrap();
    let face = first(&graph, Kind::Face);
    for name in ["one", "two"].map(|it| Name(it.into())) {
        graph.set(graph.uid(face).unwrap(), &name).unwrap();
        save(&graph, &path).unwrap();
        assert_eq!(
            Graph::read(&path, &Default::default()).unwrap().get(graph.uid(face).unwrap()),
            Some(name)
        );
    }
    assert_eq!(save(&graph, &other).unwrap_err().kind(), ErrorKind::WriteFailed);
    graph.remove(face).unwrap();
    assert_eq!(save(&graph, &path).unwrap_err().kind(), ErrorKind::WriteFailed);
}

#[test]
fn a_graph_without_geometry_is_not_written() {
    let mut options = ode::ReadOptions::default();
    options.content = ode::Content::TopologyOnly;
    let graph = Graph::read(testkit::fixture("golden/flange.ode"), &options).unwrap();
    assert!(graph.encode(&Default::default()).unwrap_err().cause().contains("without its geometry"));
}
