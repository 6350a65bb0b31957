use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use fileio::faults::{self, Plan};
use fileio::{Transaction, WriteMode};
use ode::{Archive, EncodedFile, Encoding, ErrorKind, Update};
use testkit::{Strictness, assert_same, difference, occt_shape};
use topods::Shape;

use crate::support::*;

fn is(found: &Shape, expected: &Shape) -> bool {
    difference(found, expected, Strictness::Exact).is_none()
}

/// Makes each step of `write` fail in turn, once or from then on, and has `check` look at what is left.
fn at_every_step(
    name: &str,
    prepare: impl Fn(&Path),
    write: impl Fn(&Path) -> ode::Result<()>,
    check: impl Fn(&Path, bool),
) {
    for (lasting, basic) in [(false, false), (true, false), (false, true), (true, true)] {
        for after in 0.. {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join(name);
            prepare(&path);
            let (result, injected) =
                faults::with(folder.path(), Plan { after, lasting, basic }, || write(&path));
            if let Err(error) = &result {
                assert!(error.kind() == ErrorKind::WriteFailed && error.file() == Some(&path), "{error}");
            }
            // Without an exchange of names, a crash can leave the old folder aside until the next writer comes.
            if !(basic && lasting) {
                check(&path, result.is_ok());
            }
            drop(Transaction::begin(&path, WriteMode::REPLACE).unwrap());
            check(&path, result.is_ok());
            assert!(names(folder.path()).iter().all(|left| left == name));
            if !injected {
                assert!(result.is_ok() && after > 4);
                break;
            }
        }
    }
}

fn synced() -> ode::WriteOptions {
    let mut options = plain();
    options.mode = WriteMode::REPLACE;
    options
}

#[test]
fn a_failure_at_any_step_leaves_the_old_archive_or_the_new() {
    let (old, new) = (occt_shape("box.brep"), occt_shape("small.brep"));
    for name in ["model.ode", "model.odez"] {
        let write = |path: &Path| ode::write(Some(&new), path, &synced()).map(drop);
        at_every_step(
            name,
            |_| {},
            write,
            |path, done| assert!(!done && !path.exists() || is(&read(path).unwrap(), &new)),
        );

        let prepare = |path: &Path| {
            ode::write(Some(&old), path, &json()).unwrap();
            if path.is_dir() {
                fs::create_dir(path.join("notes"))
                    .and_then(|()| fs::write(path.join("notes/mine.txt"), "mine"))
                    .unwrap();
            }
        };
        let check = |path: &Path, done: bool| {
            let found = read(path).unwrap();
            assert!(is(&found, &new) || !done && is(&found, &old));
            assert!(path.is_file() || fs::read(path.join("notes/mine.txt")).unwrap() == b"mine");
        };
        at_every_step(name, prepare, write, check);

        let update = |path: &Path| {
            let mut update = Update::begin(path, &Default::default())?;
            update
                .insert(EncodedFile::new("acme.note", "note.json", Encoding::Json, 1, "1".into()))
                .and_then(|()| update.commit())
        };
        at_every_step(name, prepare, update, |path, done| {
            assert_same(&read(path).unwrap(), &old);
            assert!(
                !done
                    || Archive::open(path, &Default::default()).unwrap().file("acme.note").unwrap().is_some()
            );
        });
    }
}

#[test]
fn the_same_holds_for_brep_files() {
    let (old, new, mut options) =
        (occt_shape("box.brep"), occt_shape("zoo.brep"), breptools::WriteOptions::default());
    options.mode = WriteMode::REPLACE;
    let write = |shape: &Shape, path: &Path| breptools::write_file(Some(shape), path, &options).map(drop);
    at_every_step(
        "model.brep",
        |path| write(&old, path).unwrap(),
        |path| write(&new, path),
        |path, done| {
            let found = breptools::read_file(path, &Default::default()).unwrap().shape.unwrap();
            assert!(is(&found, &new) || !done && is(&found, &old));
        },
    );
}

#[test]
fn a_cancel_at_any_report_changes_nothing() {
    let (old, new) = (occt_shape("box.brep"), occt_shape("zoo.brep"));
    let (folder, path) = saved(&old, "model.ode", &plain());
    for stop in 0.. {
        let (mut options, reports) = (plain(), std::sync::atomic::AtomicUsize::new(0));
        let monitor = options.monitor.clone();
        options.monitor = options.monitor.observed(move |_| {
            if reports.fetch_add(1, Ordering::Relaxed) == stop {
                monitor.cancel();
            }
        });
        match ode::write(Some(&new), &path, &options) {
            Ok(_) => return assert!(stop > 10 && is(&read(&path).unwrap(), &new)),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled),
        }
        assert!(is(&read(&path).unwrap(), &old) && names(folder.path()) == ["model.ode"]);
    }
}

#[test]
fn writers_never_mix_and_a_reader_gets_one_version_or_a_clear_error() {
    let shapes = [occt_shape("flange.brep"), occt_shape("zoo.brep")];
    let ((folder, path), writing) = (saved(&shapes[0], "model.ode", &plain()), AtomicBool::new(true));
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| {
            while writing.load(Ordering::Relaxed) {
                match read(&path) {
                    Ok(found) => assert!(shapes.iter().any(|shape| is(&found, shape))),
                    Err(error) => assert!(error.cause().contains("was replaced"), "{error}"),
                }
            }
        });
        let writers = shapes.each_ref().map(|shape| {
            scope.spawn(|| (0..150).try_for_each(|_| ode::write(Some(shape), &path, &plain()).map(drop)))
        });
        let results = writers.map(|writer| writer.join());
        writing.store(false, Ordering::Relaxed);
        reader.join().unwrap();
        results.into_iter().for_each(|result| result.unwrap().unwrap());
    });
    assert!(read(&path).is_ok() && names(folder.path()) == ["model.ode"]);
}

#[test]
fn concurrent_updates_all_land() {
    let (_folder, path) = saved(&occt_shape("box.brep"), "model.ode", &plain());
    let add = |key: usize| {
        let mut update = Update::begin(&path, &Default::default()).unwrap();
        update.metadata_mut().other.insert(key.to_string(), true.into());
        update.commit().unwrap();
    };
    std::thread::scope(|scope| (0..8).for_each(|key| drop(scope.spawn(move || add(key)))));
    assert_eq!(Archive::open(&path, &Default::default()).unwrap().manifest().metadata.other.len(), 8);
}

#[test]
fn nothing_is_replaced_unasked_and_nothing_foreign_at_all() {
    let (shape, more) = (occt_shape("box.brep"), occt_shape("small.brep"));
    let (folder, path) = saved(&shape, "model.ode", &plain());
    assert_fails(ode::write(None, &path, &Default::default()), ErrorKind::AlreadyExists, "model.ode");

    fs::write(path.join("polygons.capnp"), "mine").unwrap();
    assert_fails(
        ode::write(Some(&more), &path, &plain()),
        ErrorKind::WriteFailed,
        "\"polygons.capnp\" in it is someone else's",
    );
    ode::write(Some(&shape), &path, &json()).unwrap();
    assert_eq!(
        names(&path),
        [
            "curves2d.json",
            "curves3d.json",
            "manifest.json",
            "polygons.capnp",
            "surfaces.json",
            "topology.json"
        ]
    );

    let photos = folder.path().join("photos.odez");
    fs::create_dir(&photos)
        .and_then(|()| fs::write(photos.join("manifest.json"), "{\"files\":[{\"name\":\"a.jpg\"}]}"))
        .unwrap();
    assert_fails(ode::write(None, &photos, &plain()), ErrorKind::WriteFailed, "never replaced by a file");
    let encoded = ode::encode(None, &plain()).unwrap();
    assert_fails(
        encoded.save_folder(&photos, WriteMode::REPLACE, &Default::default()),
        ErrorKind::WriteFailed,
        "without an ODE manifest",
    );
    assert_eq!(names(&photos), ["manifest.json"]);
}

#[test]
fn a_users_own_entry_in_a_zip_is_kept() {
    let (files, folder) = (Files::of(&occt_shape("box.brep"), &json()), tempfile::tempdir().unwrap());
    let (path, files) = (folder.path().join("box.odez"), files.with("mine.txt", "mine"));
    fs::write(&path, zipped(files.bytes.iter().map(|(name, bytes)| (format!("box.ode/{name}"), &bytes[..]))))
        .unwrap();
    ode::write(None, &path, &plain()).unwrap();
    let mut zip = zip::ZipArchive::new(fs::File::open(&path).unwrap()).unwrap();
    assert_eq!(
        (zip.len(), std::io::read_to_string(zip.by_name("mine.txt").unwrap()).unwrap()),
        (2, "mine".into())
    );
}

#[test]
#[cfg(unix)]
fn a_link_to_an_archive_is_written_through_and_permissions_are_kept() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, path) = saved(&occt_shape("box.brep"), "model.ode", &plain());
    let link = folder.path().join("link.ode");
    std::os::unix::fs::symlink(&path, &link).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o700)).unwrap();
    ode::write(Some(&occt_shape("zoo.brep")), &link, &plain()).unwrap();
    assert!(link.is_symlink() && is(&read(&path).unwrap(), &occt_shape("zoo.brep")));
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o700);
}
