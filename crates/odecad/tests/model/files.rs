//! Opening and saving.

use odecad::de::{Geometry, Registry};
use odecad::{Content, ErrorKind, Model, ReadOptions, Unit};
use testkit::{assert_same, occt_shape};

use crate::{assert_fails, fixture};

#[test]
fn every_exact_format_gives_the_shape_back_from_a_path_and_from_memory() {
    let (folder, model) = (tempfile::tempdir().unwrap(), fixture("occt/flange.brep"));
    for format in ["ode", "odez", "brep", "bbrep"] {
        let path = folder.path().join("part").with_extension(format);
        assert_eq!(model.save(&path).unwrap().warnings, [""; 0]);
        let (bytes, _) = model.to_bytes(format).unwrap();
        for again in [odecad::open(&path).unwrap(), Model::from_bytes(bytes).unwrap()] {
            assert_same(again.shape().unwrap(), &occt_shape("flange.brep"));
        }
    }
}

#[test]
fn an_edited_model_keeps_all_that_it_read() {
    let mut model = fixture("frozen/1.0/assembly.ode");
    model.set_name("Face1", "inlet").unwrap();
    let (bytes, warnings) = model.to_bytes("odez").unwrap();
    let again = Model::from_bytes(bytes).unwrap();
    let kinds = |model: &Model| -> std::collections::BTreeSet<String> {
        model.manifest().unwrap().files.iter().map(|entry| entry.kind.clone()).collect()
    };
    assert_eq!((kinds(&again), warnings), (kinds(&model), vec![]));
    assert_eq!(again.unit(), Some(Unit::Centimetre));
    assert_eq!(again.element("Face1").unwrap().ids(), model.element("Face1").unwrap().ids());
    assert!(model.to_bytes("brep").unwrap().1.join("\n").contains("element ids"));
}

#[test]
fn a_model_without_geometry_is_neither_measured_nor_saved() {
    let mut options = ReadOptions::default();
    options.content = Content::TopologyOnly;
    let model = Model::open_with(testkit::fixture("golden/flange.ode"), &options).unwrap();
    assert_fails(model.element("Face1").unwrap().area(), ErrorKind::InvalidShape, "without its geometry");
    assert_fails(model.mesh(), ErrorKind::InvalidShape, "without its geometry");
    assert_fails(model.check(), ErrorKind::InvalidShape, "without its geometry");
    assert_fails(model.diff(&model), ErrorKind::InvalidShape, "without its geometry");
    assert!(model.to_bytes("odez").is_err());
}

#[test]
fn errors_name_the_file() {
    assert_fails(odecad::open("absent.brep"), ErrorKind::FileNotFound, "absent.brep: ");
    assert_fails(fixture("occt/box.brep").save("part.xyz"), ErrorKind::UnknownFormat, "part.xyz: ");
    assert_fails(Model::from_bytes(*b"hello"), ErrorKind::UnknownFormat, "\"hello\"");
}

#[test]
fn each_provider_does_what_it_says_it_can() {
    let mut model = fixture("occt/box.brep");
    model.store_meshes(&Default::default(), &Default::default()).unwrap();
    model.set_name("Face1", "inlet").unwrap();
    for provider in Registry::default().providers() {
        let (format, capabilities) = (provider.format(), provider.capabilities());
        let written = model.to_bytes(format);
        assert_eq!(written.is_ok(), capabilities.can_write, "{format}");
        let Ok((bytes, _)) = written else { continue };
        let read = Model::from_bytes(bytes);
        assert_eq!(read.is_ok(), capabilities.can_read, "{format}");
        let Ok(again) = read else { continue };
        let face = again.element("Face1").unwrap();
        let has_mesh = face.shape().as_face().unwrap().triangulation.is_some();
        assert_eq!(has_mesh, capabilities.geometry == Geometry::ExactAndMeshes, "{format}");
        assert_eq!(again.manifest().is_some(), capabilities.is_archive, "{format}");
        assert!(capabilities.holds_labels || face.name().is_none(), "{format}");
    }
}
