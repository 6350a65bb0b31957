use gp::Point;
use ode::{Archive, Codec, Deduplication, Encoding, Meshes};
use proptest::prelude::*;
use testkit::{Random, assert_same, fixture, occt_shape};
use topods::{Face, Handle, Shape};

use crate::support::*;

#[test]
fn golden_archives_hold_what_occt_wrote() {
    assert_same(&read(fixture("golden/flange.ode")).unwrap(), &occt_shape("flange.brep"));
    for name in ["zoo.ode", "zoo.ode/", "zoo.ode/manifest.json", "zoo-json.ode", "zoo-compressed.odez"] {
        assert_same(&read(fixture("golden").join(name)).unwrap(), &occt_shape("zoo.brep"));
    }
}

proptest! {
    #![proptest_config(testkit::seeded(40))]

    #[test]
    fn any_shape_comes_back_bit_for_bit(seed: u64, size in 1..30_usize, merge: bool) {
        let shape = Random::new(seed).shape(size);
        for mut options in every_form() {
            options.deduplication = if merge { Deduplication::Exact } else { Deduplication::Off };
            let back = Files::of(&shape, &options).read().unwrap();
            assert_same(&back, &shape);
            // So either encoding converts to the other with no bit changed.
            prop_assert!(Files::of(&back, &plain()).bytes == Files::of(&shape, &plain()).bytes);
        }
    }
}

#[test]
fn a_model_of_many_chunks_has_the_same_bytes_on_any_number_of_threads() {
    let shape = Random::new(7).shape(1500);
    for options in [plain(), options(Encoding::Capnp, true)] {
        let [one, several] = [1, 4].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let encoded = ode::encode(Some(&shape), &options).unwrap();
                assert!(encoded.manifest().files[0].chunks.len() > 2);
                let zip = encoded.to_zip().unwrap();
                assert_same(
                    &Archive::from_zip(zip.clone(), &Default::default()).unwrap().shape().unwrap().unwrap(),
                    &shape,
                );
                zip
            })
        });
        assert!(one == several);
    }
}

#[test]
fn a_mesh_with_more_nodes_than_16_bits_count_survives() {
    let mesh =
        poly::Triangulation::new(vec![Point([1.0, 2.0, 3.0]); 70_000], &[[0, 65_536, 69_999]], 0.1).unwrap();
    let face = Shape::new(Face { triangulation: Some(Handle::new(mesh)), ..Face::default() }, []).unwrap();
    every_form().iter().for_each(|options| assert_same(&Files::of(&face, options).read().unwrap(), &face));
}

#[test]
fn a_null_shape_is_a_manifest_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("null.ode");
    ode::write(None, &path, &plain()).unwrap();
    assert_eq!(
        (names(&path), ode::read(&path, &Default::default())),
        (vec!["manifest.json".into()], Ok(None))
    );
}

#[test]
fn files_without_objects_are_left_out() {
    let mut options = plain();
    options.meshes = Meshes::Skip;
    let files = Files::of(&occt_shape("small.brep"), &options);
    assert!(files.bytes.keys().eq([
        "curves2d.capnp",
        "curves3d.capnp",
        "manifest.json",
        "surfaces.capnp",
        "topology.capnp"
    ]));
}

#[test]
fn a_zip_made_by_hand_opens_with_its_top_folder() {
    let (shape, junk) =
        (occt_shape("zoo.brep"), [("__MACOSX/zoo.ode/._manifest.json".to_owned(), &b"x"[..])]);
    let files = Files::of(&shape, &plain());
    for top in ["", "zoo.ode/", "Modelle\\zoo.ode\\", "./"] {
        let zip = zipped(
            files.bytes.iter().map(|(name, bytes)| (format!("{top}{name}"), &bytes[..])).chain(junk.clone()),
        );
        assert_same(&Archive::from_zip(zip, &Default::default()).unwrap().shape().unwrap().unwrap(), &shape);
    }
}

#[test]
fn our_own_most_repetitive_archive_is_not_taken_for_a_bomb() {
    let empty = Shape::compound([]);
    let shape = Shape::compound(vec![empty; 1_000_000]);
    let encoded = ode::encode(Some(&shape), &options(Encoding::Capnp, true)).unwrap();
    let entry = &encoded.manifest().files[0];
    assert!(entry.codec == Codec::Columns && entry.size < 1_000_000);
    assert_same(
        &Archive::from_storage(encoded, &Default::default()).unwrap().shape().unwrap().unwrap(),
        &shape,
    );
}
