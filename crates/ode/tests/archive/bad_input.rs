use ode::{Archive, Encoding, ErrorKind};
use rayon::prelude::*;
use serde_json::{Value, json};
use testkit::{mutations, occt_shape};
use topods::Shape;

use crate::support::*;

#[test]
fn no_changed_or_missing_byte_causes_a_panic_even_under_a_repaired_checksum() {
    let shape = occt_shape("small.brep");
    for options in [plain(), json(), options(Encoding::Capnp, true)] {
        let files = Files::of(&shape, &options);
        for (name, whole) in &files.bytes {
            // The manifest is the same in each form, and text is much longer than binary.
            let stride = if options.encoding == Encoding::Json || name == "manifest.json" { 5 } else { 1 };
            mutations(whole).step_by(stride).par_bridge().for_each(|bytes| {
                let changed = if name == "manifest.json" {
                    files.with(name, bytes)
                } else {
                    files.resealed(name, bytes)
                };
                let part = changed
                    .open()
                    .and_then(|archive| archive.child(0).and(archive.triangulation_view(0).map(drop)));
                for error in [changed.open().and_then(|archive| archive.verify()).err(), part.err()]
                    .into_iter()
                    .flatten()
                {
                    assert!(error.file().is_some() || error.kind() == ErrorKind::InvalidReference, "{error}");
                }
            });
        }
    }
}

#[test]
fn every_changed_byte_of_a_binary_file_fails_its_checksum() {
    let files = Files::of(&occt_shape("small.brep"), &plain());
    for (name, whole) in files.bytes.iter().filter(|(name, _)| name.ends_with(".capnp")) {
        for bytes in mutations(whole).step_by(3) {
            assert_fails(files.with(name, bytes).read(), ErrorKind::CorruptedData, name);
        }
    }
}

#[test]
fn no_changed_or_missing_byte_of_a_zip_causes_a_panic_or_another_shape() {
    let shape = occt_shape("box.brep");
    let zip = ode::encode(Some(&shape), &plain()).unwrap().to_zip().unwrap();
    for bytes in mutations(&zip) {
        // A change in the manifest's key "files" is refused, so a shape that comes back must be the box.
        if let Ok(back) = Archive::from_zip(bytes, &Default::default()).and_then(|archive| archive.shape()) {
            testkit::assert_same(&back.unwrap(), &shape);
        }
    }
}

#[test]
fn every_byte_of_a_zip_is_covered_by_a_check() {
    let shape = testkit::nested_compounds(2, 1);
    let shape = breptools::read(shape.as_bytes(), &Default::default()).unwrap().shape;
    for options in every_form() {
        let mut encoded = ode::encode(shape.as_ref(), &options).unwrap();
        encoded
            .insert(ode::EncodedFile::new("acme.note", "note.txt", ode::Encoding::Json, 1, "1".into()))
            .unwrap();
        let zip = encoded.to_zip().unwrap();
        let verify = |bytes: Vec<u8>| Archive::from_zip(bytes, &Default::default())?.verify();
        assert!(verify(zip.clone()).is_ok());
        for bytes in mutations(&zip).chain([[&zip[..], b"x"].concat()]) {
            let place = bytes.iter().zip(&zip).position(|(changed, original)| changed != original);
            assert!(verify(bytes).is_err(), "byte {place:?} of {}", zip.len());
        }
    }
}

#[test]
fn a_flipped_unit_in_a_zip_is_refused_on_opening() {
    let files = Files::of(&occt_shape("box.brep"), &plain());
    let mut zip = ode::encode(Some(&occt_shape("box.brep")), &plain()).unwrap().to_zip().unwrap();
    let unit = zip.windows(4).position(|bytes| bytes == b"\"mm\"").unwrap();
    zip[unit + 1] = b'k';
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("box.odez");
    std::fs::write(&path, zip).unwrap();
    assert_fails(
        Archive::open(&path, &Default::default()),
        ErrorKind::CorruptedData,
        "manifest.json: the file fails",
    );
    ode::write(None, &path, &plain()).unwrap();

    // A deflated manifest that is whole, but is not the one whose CRC the zip file has.
    let mut zip = zipped(files.bytes.iter().map(|(name, bytes)| (name.clone(), &bytes[..])));
    let crc = crc32fast::hash(&files.bytes["manifest.json"]).to_le_bytes();
    while let Some(place) = zip.windows(4).position(|bytes| bytes == crc) {
        zip[place] ^= 1;
    }
    assert_fails(Archive::from_zip(zip, &Default::default()), ErrorKind::CorruptedData, "CRC-32");
}

#[test]
fn references_out_of_range_to_the_wrong_kind_or_in_a_cycle_are_refused() {
    use ErrorKind::*;
    let files = Files::of(&occt_shape("small.brep"), &json());
    let shapes = files.json("topology.json")["shapes"].as_array().unwrap().clone();
    let first = |kind: &str| shapes.iter().position(|shape| shape["kind"].get(kind).is_some()).unwrap();
    let (face, edge, last) = (format!("/shapes/{}", first("face")), first("edge"), shapes.len() - 1);
    let polygon = json!({"polygonOnSurface": {"polygon": "polygons#0", "surface": "surfaces#0"}});
    let cases: [(String, Value, ErrorKind, &str); 11] = [
        (
            format!("{face}/kind/face/surface"),
            "surfaces#99".into(),
            InvalidReference,
            "surfaces#99 is used, but that file has only 2",
        ),
        (
            format!("{face}/kind/face/surface"),
            "curves3d#0".into(),
            InvalidReference,
            "curves3d#0 is not a surface",
        ),
        (format!("{face}/kind/face/surface"), "surface 1".into(), Json, "not a reference"),
        (
            format!("/shapes/{edge}/kind/edge/representations/0"),
            polygon,
            InvalidReference,
            "not a polygon on a surface",
        ),
        (format!("{face}/children/0/shape"), first("face").into(), InvalidReference, "cycle"),
        (format!("{face}/children/0/shape"), last.into(), InvalidReference, "cycle"),
        (format!("{face}/children/0/shape"), edge.into(), InvalidShape, "face cannot hold one of kind edge"),
        ("/root/shape".into(), 9999.into(), InvalidReference, "topology#9999"),
        ("/locations/2/product/0/location".into(), 3.into(), InvalidReference, "locations#3 is not a datum"),
        ("/locations/2/product/0/location".into(), 9.into(), InvalidReference, "locations#9"),
        ("/locations/2/product/0/power".into(), i32::MIN.into(), LimitExceeded, "power="),
    ];
    for (pointer, value, kind, words) in cases {
        let changed = files.with_json("topology.json", |file| *file.pointer_mut(&pointer).unwrap() = value);
        assert_eq!(assert_fails(changed.read(), kind, words).file(), Some("topology.json".as_ref()));
    }
}

#[test]
fn inconsistent_geometry_is_refused_by_name() {
    let files = Files::of(&occt_shape("zoo.brep"), &json());
    let knots = files
        .with_json("curves3d.json", |file| file["curves"][7]["bspline"]["knots"]["values"][1] = 9.into());
    assert_fails(knots.read(), ErrorKind::InvalidShape, "curves3d.json: curves3d#7: a knot is 1.5");
    let mesh = files
        .with_json("triangulation.json", |file| file["triangulations"][1]["triangles"][0][2] = 500.into());
    assert_fails(mesh.read(), ErrorKind::InvalidShape, "triangulation#1: a triangle uses node 500");
    let nest = format!("{{\"curves\":[{}", "{\"trimmed\":{\"range\":[0,1],\"basis\":".repeat(100_000));
    assert_fails(files.resealed("curves3d.json", nest.into()).read(), ErrorKind::Json, "recursion limit");
}

#[test]
fn deep_and_exponential_nests_are_refused() {
    for (depth, uses, limit) in [(100_000, 1, "nesting=1000"), (60, 2, "uses=1000000000")] {
        let nest = (0..depth).fold(Shape::compound([]), |inner, _| Shape::compound(vec![inner; uses]));
        let mut unlimited = plain();
        unlimited.limits = ode::Limits::NONE;
        assert_fails(Files::of(&nest, &unlimited).read(), ErrorKind::LimitExceeded, limit);
        assert_fails(ode::encode(Some(&nest), &plain()), ErrorKind::LimitExceeded, limit);
    }
}

/// The archive of a box, with these words as the segment of its curves.
fn with_message(objects: u64, segment: &[u64]) -> Files {
    let words = [&[(segment.len() as u64) << 32], segment].concat();
    let files = Files::of(&occt_shape("box.brep"), &plain())
        .resealed("curves3d.capnp", bytemuck::cast_slice(&words).to_vec());
    files.with_manifest(|manifest| {
        (manifest["files"][2]["codec"], manifest["files"][2]["objectCount"]) =
            ("plain".into(), objects.into())
    })
}

fn to_struct(offset: i32, data: u64, pointers: u64) -> u64 {
    u64::from((offset << 2) as u32) | data << 32 | pointers << 48
}

fn to_list(offset: i32, size: u64, length: u64) -> u64 {
    u64::from((offset << 2) as u32) | 1 | size << 32 | length << 35
}

#[test]
fn unknown_fields_are_skipped_and_unknown_records_refused() {
    let original = Files::of(&occt_shape("box.brep"), &plain());
    let mut packed = &original.bytes["curves3d.capnp"][..];
    let message = capnp::serialize_packed::read_message(&mut packed, Default::default()).unwrap();
    let words: Vec<u64> = bytemuck::pod_collect_to_vec(
        capnp::message::ReaderSegments::get_segment(&message.into_segments(), 0).unwrap(),
    );
    // The root has two pointers, and the first leads to the tag of a list of lines, which use no pointer.
    let target = |at: usize| at + 1 + (words[at] as u32 >> 2) as usize;
    let (root, tag) = (target(0), target(target(0)));
    let (count, data, pointers) =
        (u64::from(words[tag] as u32 >> 2), words[tag] >> 32 & 0xffff, words[tag] >> 48);
    let widened = |kind: u64| {
        let (mut all, end) = (words.clone(), words.len() as i32);
        all[0] = to_struct(end - 1, 1, 3);
        let pools = to_struct(target(root + 1) as i32 - end - 3, 0, 3);
        all.extend([
            7,
            to_list(2, 7, count * (data + pointers + 2)),
            pools,
            0,
            to_struct(count as i32, data + 1, pointers + 1),
        ]);
        for line in words[tag + 1..].chunks((data + pointers) as usize).take(count as usize) {
            all.extend(
                [&[line[0] | kind << 32], &line[1..data as usize], &[u64::MAX], &line[data as usize..], &[0]]
                    .concat(),
            );
        }
        with_message(count, &all).read()
    };
    testkit::assert_same(&widened(0).unwrap(), &original.read().unwrap());
    assert_fails(widened(77), ErrorKind::CorruptedData, "needs a newer reader");
}

#[test]
fn pointer_tricks_are_refused() {
    // A hundred million curves that take no space.
    let empty = [to_struct(0, 0, 1), to_list(0, 7, 0), to_struct(100_000_000, 0, 0)];
    assert_fails(
        with_message(100_000_000, &empty).read(),
        ErrorKind::LimitExceeded,
        "more data than it holds",
    );

    // A thousand Bézier curves whose poles are all the same list.
    let mut shared = vec![to_struct(0, 0, 1), to_list(0, 7, 2000), to_struct(1000, 1, 1)];
    shared.extend((0..1000).flat_map(|at| [5 << 32, to_list(2 * (999 - at), 5, 78)]).chain([0; 78]));
    assert_fails(with_message(1000, &shared).read(), ErrorKind::LimitExceeded, "more data than it holds");

    // A trimmed curve that is its own basis.
    let cycle = [to_struct(0, 0, 1), to_list(0, 7, 2), to_struct(1, 1, 1), 7 << 32, to_struct(-2, 1, 1)];
    assert!(with_message(1, &cycle).read().unwrap_err().to_string().contains("curves3d#0"));
}

#[test]
fn small_files_that_expand_without_bound_are_refused() {
    let shape = occt_shape("box.brep");
    let zeros = zstd::bulk::compress(&vec![0; 1 << 24], 1).unwrap().repeat(1000);
    // One column of 2⁴⁰ equal integers.
    let constant = zstd::bulk::compress(&[10, 1, 0x80, 0x80, 0x80, 0x80, 0x80, 0x20, 0, 0, 0], 1).unwrap();
    let bombs = [
        (plain(), "surfaces.capnp", [0, 255].repeat(100_000)),
        (options(Encoding::Capnp, true), "surfaces.capnp", [&[0], &zeros[..]].concat()),
        (options(Encoding::Capnp, true), "surfaces.capnp", [&[0], &constant[..]].concat()),
        (options(Encoding::Json, true), "surfaces.json.zst", zeros),
    ];
    for (options, name, bytes) in bombs {
        assert_fails(
            Files::of(&shape, &options).resealed(name, bytes).read(),
            ErrorKind::LimitExceeded,
            name,
        );
    }
    let zip = zipped([("manifest.json".into(), &vec![b' '; 70 << 20][..])]);
    assert_fails(Archive::from_zip(zip, &Default::default()), ErrorKind::LimitExceeded, "expansion=200");
}

#[test]
fn zip_entries_that_lead_out_and_other_zips_are_refused() {
    let files = Files::of(&occt_shape("box.brep"), &plain());
    let open = |names: &[&str]| {
        Archive::from_zip(
            zipped(names.iter().map(|&name| (name.into(), &files.bytes["manifest.json"][..]))),
            &Default::default(),
        )
    };
    for name in ["../manifest.json", "/manifest.json", "a/../../b", "C:\\manifest.json"] {
        assert_fails(open(&["manifest.json", name]), ErrorKind::InvalidArchive, "leads out");
    }
    assert_fails(
        open(&["a/manifest.json", "b/manifest.json"]),
        ErrorKind::InvalidArchive,
        "several archives",
    );
    assert_fails(open(&["Document.xml"]), ErrorKind::InvalidArchive, "FreeCAD");

    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.add_symlink("manifest.json", "elsewhere", zip::write::SimpleFileOptions::default()).unwrap();
    assert_fails(
        Archive::from_zip(zip.finish().unwrap().into_inner(), &Default::default()),
        ErrorKind::InvalidArchive,
        "symbolic link",
    );
}

#[test]
fn what_is_not_an_archive_is_named_as_such() {
    let folder = tempfile::tempdir().unwrap();
    assert_fails(read(folder.path()), ErrorKind::InvalidArchive, "the folder is empty");
    assert_fails(read(folder.path().join("absent.ode")), ErrorKind::FileNotFound, "absent.ode");
    assert_fails(read(testkit::fixture("occt")), ErrorKind::InvalidArchive, "no manifest.json");
    assert_fails(read(testkit::fixture("occt/box.brep")), ErrorKind::InvalidArchive, "not a zip file");
}

#[test]
#[cfg(unix)]
fn links_and_pipes_inside_an_archive_are_refused() {
    let (folder, path) = saved(&occt_shape("box.brep"), "box.ode", &plain());
    let (inside, outside) = (path.join("surfaces.capnp"), folder.path().join("outside"));
    std::fs::rename(&inside, &outside).unwrap();
    std::os::unix::fs::symlink(&outside, &inside).unwrap();
    assert_fails(read(&path), ErrorKind::InvalidArchive, "surfaces.capnp: it is a symbolic link");
    std::fs::remove_file(&inside).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(&inside).status().unwrap().success());
    assert_fails(read(&path), ErrorKind::InvalidArchive, "not a plain file");
}

#[test]
fn a_file_that_shrinks_under_the_reader_is_an_error() {
    let (_folder, path) = saved(&testkit::Random::new(1).shape(4000), "large.ode", &plain());
    // A smaller file is read whole when it is opened, and then nothing can happen to it.
    assert!(std::fs::metadata(path.join("surfaces.capnp")).unwrap().len() > 256 << 10);
    let archive = Archive::open(&path, &Default::default()).unwrap();
    archive.object("surfaces#0".parse().unwrap()).unwrap();
    std::fs::write(path.join("surfaces.capnp"), "gone").unwrap();
    assert_fails(archive.shape(), ErrorKind::ReadFailed, "surfaces.capnp");
}

#[test]
fn what_could_not_be_read_again_is_not_written() {
    let shift = |x| toploc::Location::from(gp::Transform::translation(gp::Vector([x, 0.0, 0.0])));
    let placed = |location| occt_shape("box.brep").used_at(location, topods::Orientation::Forward);
    let dragged = placed((0..1001).fold(toploc::Location::IDENTITY, |so_far, _| &shift(0.1) * &so_far));
    for (shape, kind, cause) in [
        (placed(shift(f64::NAN)), ErrorKind::InvalidShape, "finite"),
        (placed(shift(1.0).powered(2_000_000)), ErrorKind::LimitExceeded, "power=1000000"),
        (dragged.clone(), ErrorKind::LimitExceeded, "nesting=1000"),
    ] {
        assert_fails(ode::encode(Some(&shape), &plain()), kind, cause);
        assert_fails(breptools::write(Some(&shape), Vec::new(), &Default::default()), kind, cause);
    }
    let (mut writing, mut reading) = (plain(), ode::ReadOptions::default());
    (writing.limits.nesting, reading.limits.nesting) = (1001, 1001);
    let archive = Archive::from_storage(ode::encode(Some(&dragged), &writing).unwrap(), &reading).unwrap();
    testkit::assert_same(&archive.shape().unwrap().unwrap(), &dragged);
}
