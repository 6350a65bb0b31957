use std::fs;

use ode::{Archive, EncodedFile, Encoding, ErrorKind, Update};
use testkit::{assert_same, occt_shape};

use crate::support::*;

fn note(text: &str) -> EncodedFile {
    EncodedFile::new("acme.note", "note.txt", Encoding::Other("text".into()), 1, text.into())
}

#[test]
fn a_file_is_added_kept_replaced_and_removed() {
    let shape = occt_shape("zoo.brep");
    for name in ["zoo.ode", "zoo.odez"] {
        let (_folder, path) = saved(&shape, name, &plain());
        let after = |change: &dyn Fn(&mut Update)| {
            let mut update = Update::begin(&path, &Default::default()).unwrap();
            change(&mut update);
            update.commit().unwrap();
            assert_same(&read(&path).unwrap(), &shape);
            let archive = Archive::open(&path, &Default::default()).unwrap();
            (
                archive.file("acme.note").unwrap().map(|file| file.to_bytes()),
                archive.manifest().metadata.units.clone(),
            )
        };
        assert_eq!(after(&|update| update.insert(note("one")).unwrap()), (Some(b"one".into()), "mm".into()));
        assert_eq!(
            after(&|update| update.metadata_mut().units = "in".into()),
            (Some(b"one".into()), "in".into())
        );
        assert_eq!(after(&|update| update.insert(note("two")).unwrap()).0, Some(b"two".into()));
        assert_eq!(after(&|update| update.remove("acme.note")).0, None);
        assert!(!path.join("note.txt").exists());
    }
}

#[test]
#[cfg(unix)]
fn other_files_and_unknown_keys_are_left_as_they_are() {
    use std::os::unix::fs::MetadataExt;
    let (_folder, path) = saved(&occt_shape("zoo.brep"), "zoo.ode", &plain());
    let manifest = || fs::read_to_string(path.join("manifest.json")).unwrap();
    fs::write(
        path.join("manifest.json"),
        manifest()
            .replace("{\"uuid\"", "{\"later\":7,\"uuid\"")
            .replace("\"files\"", "\"newer\":8,\"files\""),
    )
    .unwrap();
    let inode = || path.join("surfaces.capnp").metadata().unwrap().ino();
    let (before, mut update) = (inode(), Update::begin(&path, &Default::default()).unwrap());
    update.insert(note("one")).and_then(|()| update.commit()).unwrap();
    assert_eq!(
        (inode(), manifest().matches("\"later\":7").count(), manifest().contains("\"newer\": 8")),
        (before, 6, true)
    );
}

#[test]
fn a_file_of_the_shape_is_replaced_only_if_the_shape_still_reads() {
    let shape = occt_shape("zoo.brep");
    let (_folder, path) = saved(&shape, "zoo.ode", &plain());
    let swap_in = |from: &topods::Shape| {
        let mut update = Update::begin(&path, &Default::default())?;
        update
            .insert(Files::of(from, &json()).open()?.file("surfaces")?.unwrap())
            .and_then(|()| update.commit())
    };
    assert_fails(swap_in(&occt_shape("box.brep")), ErrorKind::InvalidReference, "surfaces#6");
    swap_in(&shape).unwrap();
    assert!(path.join("surfaces.json").exists() && !path.join("surfaces.capnp").exists());
    assert_same(&read(&path).unwrap(), &shape);
}

#[test]
fn a_file_may_not_take_a_bad_name() {
    let mut encoded = ode::encode(Some(&occt_shape("box.brep")), &plain()).unwrap();
    for name in ["../x", "manifest.json", "topology.capnp", ""] {
        let file = EncodedFile::new("acme.note", name, Encoding::Json, 0, Vec::new());
        assert_fails(encoded.insert(file), ErrorKind::InvalidManifest, "files[4]");
    }
}

#[test]
fn an_edit_fails_its_checksum_until_it_is_accepted() {
    let (_folder, path) = saved(&occt_shape("box.brep"), "box.ode", &json());
    let edit = |from: &str, to: &str| {
        let file = path.join("topology.json");
        fs::write(&file, fs::read_to_string(&file).unwrap().replacen(from, to, 1)).unwrap();
    };
    edit("\"point\":[0.0,0.0,3.0]", "\"point\":[0.0,0.0,3.5]");
    assert_fails(read(&path), ErrorKind::CorruptedData, "ode verify --accept-edits");
    assert_eq!(ode::accept_edits(&path, &Default::default(), |_| Ok(())).unwrap(), ["topology.json"]);
    let vertex = read(&path).unwrap().explore(topods::ShapeKind::Vertex).next().unwrap();
    assert_eq!(vertex.as_vertex().unwrap().point.0, [0.0, 0.0, 3.5]);

    let manifest = fs::read(path.join("manifest.json")).unwrap();
    edit("curves3d#0", "curves3d#77");
    assert_fails(
        ode::accept_edits(&path, &Default::default(), |_| Ok(())),
        ErrorKind::InvalidReference,
        "curves3d#77",
    );
    assert_eq!(fs::read(path.join("manifest.json")).unwrap(), manifest);
}
