//! Formats of a user's own.

use de::{
    Document, ErrorKind, Loaded, Provider, ReadOptions, Registry, Result, Source, Target, WriteOptions,
    Written,
};
use topods::Shape;

/// A compound of empty compounds, stored as a tally.
struct Tally;

impl Provider for Tally {
    fn format(&self) -> &str {
        "tally"
    }

    fn vendor(&self) -> &str {
        "test"
    }

    fn extensions(&self) -> &[&str] {
        &["tally", "brp"]
    }

    fn detect(&self, _: &Source, head: &[u8]) -> bool {
        head.starts_with(b"|")
    }

    fn read(&self, source: &Source, options: &ReadOptions) -> Result<Loaded> {
        let count = source.bytes(&options.limits)?.len();
        Ok(Loaded::new(Shape::compound(vec![Shape::compound([]); count]).into(), "tally", count as u64))
    }

    fn write(&self, document: &Document, target: Target, options: &WriteOptions) -> Result<Written> {
        let marks = "|".repeat(document.model.to_shape().iter().flat_map(Shape::children).count());
        let ((), size) = target
            .write_file(options.mode, |out| out.write_all(marks.as_bytes()).map_err(de::Error::writing))?;
        Ok(Written::new(size))
    }
}

#[test]
fn a_registered_format_is_detected_and_goes_first() {
    let (mut registry, folder) = (Registry::default(), tempfile::tempdir().unwrap());
    let source = Source::memory("three", &b"|||"[..]);
    assert_eq!(registry.read(&source, &Default::default()).unwrap_err().kind(), ErrorKind::UnknownFormat);
    registry.register(Tally);
    let (document, path) =
        (registry.read(&source, &Default::default()).unwrap().document, folder.path().join("three.BRP"));
    assert_eq!(registry.write_file(&document, &path, &Default::default()).unwrap().size, 3);
    assert_eq!(std::fs::read(path).unwrap(), b"|||");
}

#[test]
fn an_archive_keeps_metadata_and_unknown_files_and_brep_says_that_it_cannot() {
    let (registry, folder) = (Registry::default(), tempfile::tempdir().unwrap());
    let mut document = Document::from(testkit::occt_shape("box.brep"));
    document.metadata.units = "in".into();
    document.attachments.push(ode::EncodedFile::new(
        "acme.note",
        "note.json",
        ode::Encoding::Json,
        1,
        "7".into(),
    ));
    for name in ["a.ode", "b.odez"] {
        let path = folder.path().join(name);
        assert!(registry.write_file(&document, &path, &Default::default()).unwrap().warnings.is_empty());
        document = registry.read(&Source::from(&*path), &Default::default()).unwrap().document;
    }
    assert_eq!((&*document.metadata.units, document.attachments[0].to_bytes()), ("in", b"7".into()));
    let warnings =
        registry.write_file(&document, folder.path().join("c.brep"), &Default::default()).unwrap().warnings;
    assert!(warnings[0].contains("\"in\"") && warnings[1].contains("note.json"));
}

#[test]
fn a_model_that_was_read_without_its_geometry_is_not_saved() {
    let (registry, mut options) = (Registry::default(), ReadOptions::default());
    options.content = de::Content::TopologyOnly;
    let loaded = registry.read(&Source::from(&*testkit::fixture("golden/flange.ode")), &options).unwrap();
    let error = registry.write_file(
        &loaded.document,
        tempfile::tempdir().unwrap().path().join("a.ode"),
        &Default::default(),
    );
    assert!(error.unwrap_err().cause().contains("without its geometry"));
}
