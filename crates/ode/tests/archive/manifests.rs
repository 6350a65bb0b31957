use ode::{Encoding, ErrorKind};
use serde_json::{Value, json};
use testkit::{assert_same, flanges, occt_shape};

use crate::support::*;

#[test]
fn our_manifests_fit_the_published_schema() {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.enable_format_assertions();
    let schema = compiler
        .compile(concat!(env!("CARGO_MANIFEST_DIR"), "/../../schema/manifest.schema.json"), &mut schemas)
        .unwrap();
    for options in every_form() {
        for shape in [occt_shape("zoo.brep"), flanges(40)] {
            let mut manifest = Files::of(&shape, &options).json("manifest.json");
            schemas.validate(&manifest, schema).unwrap();
            manifest["files"][0]["name"] = "../topology.capnp".into();
            assert!(schemas.validate(&manifest, schema).is_err());
        }
    }
}

#[test]
fn users_text_in_the_metadata_stays_text() {
    let mut options = plain();
    let metadata = options.metadata.get_or_insert_default();
    metadata.application = Some("Träger \"7\"\n\\ 零件".into());
    metadata.other.insert("a\"b".into(), json!({"nested": [1, {"x": null}], "empty": []}));
    let archive = Files::of(&occt_shape("box.brep"), &options).open().unwrap();
    assert_eq!(
        (&archive.manifest().metadata, &*archive.manifest().created),
        (options.metadata.as_ref().unwrap(), "1970-01-01T00:00:00Z")
    );
    options.metadata.get_or_insert_default().other.insert("units".into(), "twice".into());
    assert_fails(ode::encode(None, &options), ErrorKind::InvalidManifest, "built-in key");
}

#[test]
fn json_saved_again_by_an_editor_reads_the_same() {
    let shape = occt_shape("zoo.brep");
    let files = Files::of(&shape, &json());
    for name in files.bytes.keys() {
        let (text, sorted) = (String::from_utf8_lossy(&files.bytes[name]), format!("{:#}", files.json(name)));
        let wide = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
        for bytes in [
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
            sorted.replace("  ", "\t").replace(".0,", ",").into(),
            wide,
        ] {
            let archive = files.with(name, bytes).open().unwrap();
            assert_same(&archive.shape().unwrap().unwrap(), &shape);
            assert_eq!(archive.warnings().len(), usize::from(name != "manifest.json"));
        }
    }
}

#[test]
fn a_newer_minor_version_with_unknown_keys_opens() {
    let shape = occt_shape("zoo.brep");
    let files = Files::of(&shape, &json())
        .with_json("surfaces.json", |file| file["surfaces"][0]["plane"]["note"] = 1.into());
    let files = files.with_manifest(|manifest| {
        (manifest["version"], manifest["later"], manifest["files"][0]["later"]) =
            ("1.7".into(), json!([1]), true.into());
    });
    assert_same(&files.read().unwrap(), &shape);
}

#[test]
fn wrong_manifests_are_refused() {
    use ErrorKind::*;
    let files = Files::of(&occt_shape("zoo.brep"), &options(Encoding::Capnp, false));
    let cases: [(&str, Value, ErrorKind, &str); 16] = [
        ("/format", "PWA".into(), InvalidArchive, "not ODE's manifest"),
        ("/version", "2.0".into(), UnsupportedVersion, "format 2.0"),
        ("", json!({"format": "ODE", "version": "3.1"}), UnsupportedVersion, "format 3.1"),
        ("/version", 1.into(), InvalidManifest, "\"version\" must be a string"),
        ("/files/1/name", "../surfaces.capnp".into(), InvalidManifest, "out of the archive"),
        ("/files/1/name", "/etc/passwd".into(), InvalidManifest, "out of the archive"),
        ("/files/1/name", "a\\b".into(), InvalidManifest, "files[1]"),
        ("/files/1/name", "Topology.capnp".into(), InvalidManifest, "listed twice"),
        ("/files/1/type", "holograms".into(), UnsupportedVersion, "\"holograms\" is required"),
        ("/files/1/codec", "brotli".into(), UnsupportedVersion, "brotli"),
        ("/files/1/sha256", "00".into(), InvalidManifest, "64 hexadecimal"),
        ("/files/1/objectCount", 999_999_999_999_u64.into(), LimitExceeded, "objects="),
        ("/files/1/objectCount", 99_999_999.into(), CorruptedData, "the manifest says 99999999"),
        ("/files/1/size", u64::MAX.into(), LimitExceeded, "bytes="),
        ("/files/0/chunks/0/size", 1.into(), InvalidManifest, "do not add up"),
        ("/files/0/objectCount", "many".into(), InvalidManifest, "line 1 column"),
    ];
    for (pointer, value, kind, words) in cases {
        let error = assert_fails(
            files.with_manifest(|manifest| *manifest.pointer_mut(pointer).unwrap() = value).read(),
            kind,
            words,
        );
        assert!(error.file().is_some());
    }
    let headless = files.with_manifest(|manifest| drop(manifest["files"].as_array_mut().unwrap().remove(0)));
    assert_fails(headless.read(), InvalidManifest, "no topology");
    assert_fails(
        files.with("manifest.json", &files.bytes["manifest.json"][..200]).read(),
        InvalidManifest,
        "cut off",
    );
    for name in ["manifest.json", "surfaces.capnp"] {
        assert!(
            files
                .with(name, "version https://git-lfs.github.com/spec/v1\n")
                .read()
                .unwrap_err()
                .cause()
                .contains("Git LFS")
        );
    }
}
