//! No way of saving loses anything without a word.

use std::fs;
use std::path::Path;

use brepgraph::Graph;
use de::{Document, Registry, Source, WriteMode};
use ode::Archive;
use serde_json::{Value, json};

fn manifest(archive: &Path) -> Value {
    serde_json::to_value(Archive::open(archive, &Default::default()).unwrap().manifest()).unwrap()
}

fn edit_manifest(archive: &Path, edit: impl FnOnce(&mut Value)) {
    let mut edited = manifest(archive);
    edit(&mut edited);
    fs::write(archive.join("manifest.json"), edited.to_string()).unwrap();
}

/// An archive with a graph, an element map, an extra file, and keys that this version does not know.
fn rich_archive(folder: &Path) -> std::path::PathBuf {
    let path = folder.join("rich.ode");
    fs::create_dir(&path).unwrap();
    for entry in testkit::fixture("frozen/1.0/assembly.ode").read_dir().unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), path.join(entry.file_name())).unwrap();
    }
    edit_manifest(&path, |manifest| {
        manifest["acme"] = json!({"revision": "B"});
        manifest["metadata"]["units"] = json!("in");
        manifest["files"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|entry| entry["acme"] = entry["type"].clone());
    });
    path
}

fn read(path: &Path) -> Document {
    Registry::default().read(&Source::from(path), &Default::default()).unwrap().document
}

fn save(document: &Document, path: &Path) -> Vec<String> {
    let mut options = de::WriteOptions::default();
    options.mode = WriteMode::REPLACE;
    Registry::default().write_file(document, path, &options).unwrap().warnings
}

fn save_graph(graph: &Graph, path: &Path) -> Vec<String> {
    let mut options = ode::WriteOptions::default();
    options.mode = WriteMode::REPLACE;
    graph.write(path, &options).unwrap().losses().to_vec()
}

fn graph(path: &Path) -> Graph {
    Graph::read(path, &Default::default()).unwrap()
}

/// Each way from one archive to another. It returns the warnings.
const WAYS: [fn(&Path, &Path) -> Vec<String>; 4] = [
    |from, to| save_graph(&graph(from), to),
    |from, to| save(&read(from), to),
    |from, to| save(&Document::from(graph(from)), to),
    |from, to| save_graph(&read(from).model.into_graph(), to),
];

/// The manifest without what a new writer changes, and with its files by type.
fn content(archive: &Path) -> Value {
    let mut manifest = manifest(archive);
    manifest["created"].take();
    manifest["files"].as_array_mut().unwrap().sort_by_key(|entry| entry["type"].to_string());
    manifest
}

#[test]
fn every_way_keeps_every_file_and_every_key() {
    let folder = tempfile::tempdir().unwrap();
    let rich = rich_archive(folder.path());
    let expected = content(&rich);
    let document = read(&rich);
    assert!(document.elements.is_some() && !document.attachments.is_empty());
    for way in WAYS {
        for target in [folder.path().join("copy.odez"), rich.clone()] {
            assert_eq!(way(&rich, &target), [""; 0]);
            assert_eq!(content(&target), expected);
        }
    }

    let mut update = ode::Update::begin(&rich, &Default::default()).unwrap();
    graph(&rich).update(&mut update).and_then(|()| update.commit()).unwrap();
    assert_eq!(content(&rich), expected);
}

#[test]
fn what_cannot_be_kept_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let (rich, copy) = (rich_archive(folder.path()), folder.path().join("copy.ode"));
    fs::write(rich.join("mine.txt"), "mine").unwrap();
    fs::write(rich.join(".DS_Store"), "").unwrap();
    for way in WAYS {
        assert_eq!(way(&rich, &copy), ["files that the manifest does not list are not copied: \"mine.txt\""]);
        assert_eq!(way(&rich, &rich), [""; 0]);
    }
    edit_manifest(&copy, |manifest| manifest["version"] = json!("1.7"));
    for way in WAYS {
        assert!(way(&copy, &folder.path().join("older.odez"))[0].contains("format 1.7"));
    }
    for name in ["model.brep", "model.glb"] {
        let warnings = save(&read(&rich), &folder.path().join(name)).join("\n");
        assert!(
            ["element ids", "unknown keys", "the archive's"].iter().all(|word| warnings.contains(word)),
            "{warnings}"
        );
    }
}

#[test]
fn what_a_user_takes_out_of_a_document_stays_out() {
    let folder = tempfile::tempdir().unwrap();
    let (mut document, copy) = (read(&rich_archive(folder.path())), folder.path().join("copy.ode"));
    (document.elements, document.attachments) = (None, Vec::new());
    save(&document, &copy);
    let back = read(&copy);
    assert!(back.elements.is_none() && back.attachments.is_empty());
}

#[test]
fn an_element_map_that_no_longer_fits_is_left_out_with_a_word() {
    let folder = tempfile::tempdir().unwrap();
    let (mut revised, copy) = (graph(&rich_archive(folder.path())), folder.path().join("copy.ode"));
    revised.revise(&revised.clone(), &[]).unwrap();
    assert!(save_graph(&revised, &copy)[0].contains("element map"));
    assert!(read(&copy).elements.is_none());
    assert!(save(&Document::from(revised), &copy)[0].contains("element map"));
}

#[test]
fn a_graph_beside_a_damaged_extra_file_opens_but_is_not_saved_without_it() {
    let folder = tempfile::tempdir().unwrap();
    let rich = rich_archive(folder.path());
    let name = read(&rich).attachments[0].entry().name.clone();
    fs::write(rich.join(&name), "damaged").unwrap();
    let error = graph(&rich).write(folder.path().join("copy.ode"), &Default::default()).unwrap_err();
    assert!(error.to_string().contains(&name), "{error}");
}

#[test]
fn a_new_revision_inherits_the_keys_and_files_of_the_old() {
    let folder = tempfile::tempdir().unwrap();
    let rich = rich_archive(folder.path());
    let mut next = read(&testkit::fixture("golden/flange.ode"));
    next.inherit(&read(&rich));
    assert_eq!(save(&next, &rich), [""; 0]);
    let manifest = manifest(&rich);
    assert_eq!(manifest["acme"], json!({"revision": "B"}));
    assert!(manifest["files"].as_array().unwrap().iter().any(|entry| entry["acme"] == "topology"));
    assert!(!read(&rich).attachments.is_empty());
}

#[test]
fn what_a_killed_writer_left_is_not_taken_for_the_users() {
    let folder = tempfile::tempdir().unwrap();
    let rich = rich_archive(folder.path());
    fs::write(rich.join("interim1-topology.capnp"), "").unwrap();
    fs::write(rich.join(".ode-journal"), "interim1-topology.capnp\n").unwrap();
    assert_eq!(save(&read(&rich), &folder.path().join("copy.ode")), [""; 0]);
}

#[test]
fn the_comment_of_a_zip_file_survives_an_update() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rich.odez");
    save(&read(&rich_archive(folder.path())), &path);
    // A zip file ends with the length of its comment in two bytes, and the comment.
    let mut bytes = fs::read(&path).unwrap();
    bytes.truncate(bytes.len() - 2);
    bytes.extend(b"\x04\0mine");
    fs::write(&path, bytes).unwrap();
    ode::Update::begin(&path, &Default::default()).unwrap().commit().unwrap();
    assert!(fs::read(&path).unwrap().ends_with(b"\x04\0mine"));
}
