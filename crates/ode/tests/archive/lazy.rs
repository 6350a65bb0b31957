use ode::{
    Archive, Codec, Content, Deduplication, Encoding, ErrorKind, Meshes, Object, ReadOptions, Reference,
    Table,
};
use testkit::{Random, assert_same, flanges, occt_shape};
use topods::{Face, Handle, Shape};
use toptools::Counts;

use crate::support::*;

fn large(compress: bool) -> (Shape, Files, u64) {
    let (shape, mut options) =
        (flanges(if compress { 400 } else { 150 }), options(Encoding::Capnp, compress));
    options.deduplication = Deduplication::Off;
    let files = Files::of(&shape, &options);
    let total = files.bytes.values().map(|bytes| bytes.len() as u64).sum();
    (shape, files, total)
}

fn open(files: &Files, content: Content) -> Archive {
    let mut options = ReadOptions::default();
    options.content = content;
    Archive::from_storage(files.clone(), &options).unwrap()
}

#[test]
fn a_caller_pays_for_the_chunks_it_touches() {
    for (compress, share) in [(false, 4), (true, 1)] {
        let (shape, files, total) = large(compress);
        let archive = files.open().unwrap();
        assert_eq!(files.take_bytes_read(), files.bytes["manifest.json"].len() as u64);

        archive.object("curves2d#0".parse().unwrap()).unwrap();
        let chunks = &archive.manifest().file("curves2d").unwrap().chunks;
        assert_eq!((files.take_bytes_read(), chunks.len() > 1), (chunks[0].size, true));

        assert_same(&archive.child(70).unwrap(), &shape.children().nth(70).unwrap());
        assert!(files.take_bytes_read() < total / share);
    }
}

#[test]
fn parts_share_what_they_shared_and_are_placed_as_in_the_whole() {
    let shape = Random::new(3).shape(400);
    for options in [plain(), json()] {
        let archive = Files::of(&shape, &options).open().unwrap();
        let count = archive.child_count().unwrap();
        let parts = Vec::from_iter((0..count).rev().map(|index| archive.child(index).unwrap()));
        assert!(archive.shape().unwrap().unwrap().children().rev().eq(parts.iter().cloned()));
        assert_same(&Shape::compound(parts), &Shape::compound(shape.children().rev()));
        assert_fails(archive.child(count), ErrorKind::InvalidReference, "no child");
    }
}

#[test]
fn a_damaged_chunk_fails_only_those_who_touch_it() {
    let (_, mut files, _) = large(false);
    *files.bytes.get_mut("curves3d.capnp").unwrap().last_mut().unwrap() ^= 1;
    let archive = files.open().unwrap();
    assert!(archive.child(0).is_ok());
    assert_fails(archive.child(149), ErrorKind::CorruptedData, "curves3d.capnp: chunk at offset");
    assert_fails(archive.shape(), ErrorKind::CorruptedData, "SHA-256");
}

#[test]
fn a_part_of_many_chunks_loads_whole() {
    let part = flanges(150);
    let archive = Files::of(&Shape::compound([part.clone(), flanges(1)]), &plain()).open().unwrap();
    assert!(archive.manifest().file("topology").unwrap().chunks.len() > 4);
    assert_same(&archive.child(0).unwrap(), &part);
}

#[test]
fn one_large_object_is_checked_alone_and_in_the_whole() {
    let triangulation = Some(Handle::new(Random::new(1).triangulation(20_000)));
    let shape = Shape::new(Face { triangulation, ..Face::default() }, []).unwrap();
    let mut files = Files::of(&shape, &plain());
    assert_eq!(files.open().unwrap().manifest().file("triangulation").unwrap().chunks.len(), 1);
    assert_same(&files.open().unwrap().shape().unwrap().unwrap(), &shape);

    files.bytes.get_mut("triangulation.capnp").unwrap()[100_000] ^= 1;
    assert_fails(files.open().unwrap().triangulation_view(0), ErrorKind::CorruptedData, "CRC-32");
    assert_fails(files.open().unwrap().shape(), ErrorKind::CorruptedData, "SHA-256");
}

#[test]
fn files_that_are_not_needed_may_even_be_missing() {
    let shape = occt_shape("small.brep");
    let mut files = Files::of(&shape, &plain());
    files.bytes.retain(|name, _| !["triangulation.capnp", "polygons.capnp"].contains(&&**name));
    let mut options = plain();
    options.meshes = Meshes::Skip;
    assert_same(
        &open(&files, Content::WithoutMeshes).shape().unwrap().unwrap(),
        &Files::of(&shape, &options).read().unwrap(),
    );

    files.bytes.retain(|name, _| ["manifest.json", "topology.capnp"].contains(&&**name));
    assert_eq!(
        Counts::of(&open(&files, Content::TopologyOnly).shape().unwrap().unwrap()),
        Counts::of(&shape)
    );
    assert_fails(files.read(), ErrorKind::MissingFile, "surfaces.capnp");
}

#[test]
#[expect(unsafe_code)]
fn triangulations_are_viewed_where_they_lie() {
    let meshes = Vec::from_iter((0..20).map(|seed| Random::new(seed).triangulation(500)));
    let face = |mesh: &poly::Triangulation| {
        Shape::new(Face { triangulation: Some(Handle::new(mesh.clone())), ..Face::default() }, []).unwrap()
    };
    let shape = Shape::compound(meshes.iter().map(face));
    let ((_guard, path), zip) = (
        saved(&shape, "meshes.ode", &plain()),
        ode::encode(Some(&shape), &plain()).unwrap().to_zip().unwrap(),
    );
    let zip_bytes = zip.as_ptr_range();
    let in_zip = Archive::from_zip(zip, &Default::default()).unwrap();
    assert_eq!(in_zip.manifest().file("triangulation").unwrap().codec, Codec::Plain);
    assert!(zip_bytes.contains(&in_zip.triangulation_view(19).unwrap().nodes.as_ptr().cast()));

    // SAFETY: nothing else knows of the temporary folder.
    let mapped = unsafe { Archive::open_mapped(&path, &Default::default()) }.unwrap();
    for archive in every_form()
        .map(|options| Files::of(&shape, &options).open().unwrap())
        .into_iter()
        .chain([in_zip, mapped])
    {
        (0..)
            .zip(&meshes)
            .for_each(|(index, mesh)| assert_eq!(archive.triangulation_view(index).unwrap(), mesh.view()));
        assert!(
            matches!(archive.object(Reference::new(Table::Triangulation, 3, 0)), Ok(Object::Triangulation(mesh)) if *mesh == meshes[3])
        );
        assert_fails(archive.triangulation_view(20), ErrorKind::InvalidReference, "only 20 objects");
    }
}

#[test]
fn a_full_read_reports_progress_and_can_be_cancelled() {
    let (files, mut options) = (Files::of(&occt_shape("zoo.brep"), &plain()), ReadOptions::default());
    let (sender, received) = std::sync::mpsc::channel();
    options.monitor =
        options.monitor.observed(move |progress| sender.send((progress.done, progress.total)).unwrap());
    Archive::from_storage(files.clone(), &options).unwrap().shape().unwrap();
    assert!(received.try_iter().eq((1..=6).map(|done| (done, 6))));
    options.monitor.cancel();
    assert_fails(Archive::from_storage(files, &options).unwrap().shape(), ErrorKind::Cancelled, "cancelled");
}
