use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fileio::faults::{self, FileSystem, Plan};
use fileio::{Transaction, WriteMode};
use ode::{Archive, EncodedFile, Encoding, ErrorKind, Update};
use testkit::{Strictness, assert_same, difference, occt_shape};
use topods::Shape;

use crate::support::*;

fn is(found: &Shape, expected: &Shape) -> bool {
    difference(found, expected, Strictness::Exact).is_none()
}

/// The kinds of file system that a write must be safe on. Off Linux, there is only the real one.
fn file_systems() -> Vec<FileSystem> {
    let local = FileSystem { lease_silence: Some(Duration::from_millis(1)), ..FileSystem::default() };
    #[cfg(target_os = "linux")]
    {
        use rustix::io::Errno;
        let refused = |errno: Errno| Some(errno.raw_os_error());
        let overlay_lower_layer = FileSystem { exchange: refused(Errno::XDEV), ..local };
        let nfs = FileSystem { exchange: refused(Errno::INVAL), lock: refused(Errno::NOLCK), ..local };
        let lustre = FileSystem { lock: refused(Errno::NOSYS), ..local };
        let smb_on_macos = FileSystem {
            exchange: refused(Errno::NOTSUP),
            hard_link: refused(Errno::NOTSUP),
            lock: refused(Errno::OPNOTSUPP),
            full_sync: refused(Errno::NOTSUP),
            ..local
        };
        let windows =
            FileSystem { exchange: refused(Errno::NOSYS), open_files: refused(Errno::ACCESS), ..local };
        vec![local, overlay_lower_layer, nfs, lustre, smb_on_macos, windows]
    }
    #[cfg(not(target_os = "linux"))]
    vec![local]
}

/// A folder in memory if there is such a place, because the tests sync thousands of times.
fn quick_folder() -> tempfile::TempDir {
    let in_memory = if cfg!(target_os = "linux") { tempfile::tempdir_in("/dev/shm").ok() } else { None };
    in_memory.unwrap_or_else(|| tempfile::tempdir().unwrap())
}

/// Makes each step of `write` fail in turn, once or from then on, and has `check` look at what is left. Then the
/// write is repeated with no failure, and must leave what a first attempt leaves.
fn at_every_step(
    name: &str,
    prepare: impl Fn(&Path),
    write: impl Fn(&Path) -> ode::Result<()>,
    check: impl Fn(&Path, bool),
) {
    let content = |path: &Path| if path.is_dir() { names(path).len() } else { 0 };
    for file_system in file_systems() {
        let healthy = Plan { file_system, ..Plan::default() };
        let clean = tempfile::tempdir().unwrap();
        prepare(&clean.path().join(name));
        faults::with(clean.path(), healthy, || write(&clean.path().join(name))).0.unwrap();
        assert_eq!(names(clean.path()), [name]);

        for lasting in [false, true] {
            for after in 0.. {
                let folder = quick_folder();
                let path = folder.path().join(name);
                prepare(&path);
                let plan = Plan { after: Some(after), lasting, file_system };
                let (result, injected) = faults::with(folder.path(), plan, || write(&path));
                if let Err(error) = &result {
                    assert!(error.kind() == ErrorKind::WriteFailed && error.file() == Some(&path), "{error}");
                }
                check(&path, result.is_ok());
                faults::with(folder.path(), healthy, || write(&path)).0.unwrap();
                check(&path, true);
                assert_eq!(names(folder.path()), [name], "{plan:?}");
                assert_eq!(content(&path), content(&clean.path().join(name)), "{plan:?}");
                if !injected {
                    assert!(result.is_ok() && after > 4);
                    break;
                }
            }
        }
    }
}

fn synced() -> ode::WriteOptions {
    let mut options = plain();
    options.mode = WriteMode::REPLACE;
    options
}

/// An archive of a box. A folder also gets a file of the user's.
fn old_archive(path: &Path) {
    ode::write(Some(&occt_shape("box.brep")), path, &json()).unwrap();
    if path.is_dir() {
        fs::create_dir(path.join("notes")).unwrap();
        fs::write(path.join("notes/mine.txt"), "mine").unwrap();
    }
}

#[test]
fn a_failure_at_any_step_leaves_no_archive_or_the_new() {
    let new = occt_shape("small.brep");
    for name in ["model.ode", "model.odez"] {
        let write = |path: &Path| ode::write(Some(&new), path, &synced()).map(drop);
        let check =
            |path: &Path, done: bool| assert!(!done && !path.exists() || is(&read(path).unwrap(), &new));
        at_every_step(name, |_| {}, write, check);
    }
}

#[test]
fn a_failure_at_any_step_leaves_the_old_archive_or_the_new() {
    let (old, new) = (occt_shape("box.brep"), occt_shape("small.brep"));
    let check = |path: &Path, done: bool| {
        let found = read(path).unwrap();
        assert!(is(&found, &new) || !done && is(&found, &old));
        assert!(path.is_file() || fs::read(path.join("notes/mine.txt")).unwrap() == b"mine");
    };
    // With JSON, the new files have the names of the old ones.
    for (name, encoding) in
        [("model.ode", Encoding::Capnp), ("model.ode", Encoding::Json), ("model.odez", Encoding::Capnp)]
    {
        let mut options = synced();
        options.encoding = encoding;
        at_every_step(name, old_archive, |path| ode::write(Some(&new), path, &options).map(drop), check);
    }
}

#[test]
fn a_failure_at_any_step_of_an_update_leaves_the_old_archive_or_the_new() {
    let old = occt_shape("box.brep");
    let update = |path: &Path| {
        let mut update = Update::begin(path, &Default::default())?;
        update.archive().shape()?;
        update.insert(EncodedFile::new("acme.note", "note.json", Encoding::Json, 1, "1".into()))?;
        update.commit()
    };
    let check = |path: &Path, done: bool| {
        assert_same(&read(path).unwrap(), &old);
        let note = Archive::open(path, &Default::default()).unwrap().file("acme.note").unwrap();
        assert!(!done || note.is_some());
    };
    for name in ["model.ode", "model.odez"] {
        at_every_step(name, old_archive, update, check);
    }
}

#[test]
fn a_folder_that_the_first_release_set_aside_is_put_back() {
    let shape = occt_shape("box.brep");
    let (folder, path) = saved(&shape, "model.ode", &plain());
    let aside = format!(".model.ode.{:08x}.ode-old", crc32fast::hash(b"model.ode"));
    fs::rename(&path, folder.path().join(aside)).unwrap();
    drop(Transaction::begin(&path, WriteMode::REPLACE).unwrap());
    assert_same(&read(&path).unwrap(), &shape);
}

#[test]
#[cfg(unix)]
fn a_writer_whose_lease_was_taken_over_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("note.txt");
    let file_system =
        FileSystem { lock: Some(rustix::io::Errno::NOLCK.raw_os_error()), ..Default::default() };
    faults::with(folder.path(), Plan { file_system, ..Plan::default() }, || {
        let stalled = Transaction::begin(&path, WriteMode::REPLACE).unwrap();
        fs::remove_file(folder.path().join(&names(folder.path())[0])).unwrap();
        Transaction::begin(&path, WriteMode::REPLACE).unwrap().commit_bytes(b"second").unwrap();
        assert_fails(stalled.commit_bytes(b"first"), ErrorKind::WriteFailed, "another writer took its turn");
    });
    assert_eq!(fs::read(&path).unwrap(), b"second");
}

/// Runs `test` in a folder of each kind of file system, with leases of the usual length.
fn on_each_file_system(test: impl Fn(&Path)) {
    for file_system in file_systems() {
        // Here open files are those of other writers and readers, which Windows lets be replaced.
        let file_system = FileSystem { lease_silence: None, open_files: None, ..file_system };
        let folder = tempfile::tempdir().unwrap();
        faults::with(folder.path(), Plan { file_system, ..Plan::default() }, || test(folder.path()));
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
    on_each_file_system(|folder| race_two_writers_and_a_reader(folder, &shapes));
}

fn race_two_writers_and_a_reader(folder: &Path, shapes: &[Shape; 2]) {
    let (path, writing) = (folder.join("model.ode"), AtomicBool::new(true));
    ode::write(Some(&shapes[0]), &path, &plain()).unwrap();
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
    assert!(read(&path).is_ok() && names(folder) == ["model.ode"]);
}

#[test]
fn concurrent_updates_all_land() {
    on_each_file_system(race_eight_updates);
}

fn race_eight_updates(folder: &Path) {
    let path = folder.join("model.ode");
    ode::write(Some(&occt_shape("box.brep")), &path, &plain()).unwrap();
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
    on_each_file_system(try_to_replace_foreign_files);
}

fn try_to_replace_foreign_files(folder: &Path) {
    let (shape, more) = (occt_shape("box.brep"), occt_shape("small.brep"));
    let path = folder.join("model.ode");
    ode::write(Some(&shape), &path, &plain()).unwrap();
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

    let photos = folder.join("photos.odez");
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
