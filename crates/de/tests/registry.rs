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
    for format in ["odez", "brep", "stl"] {
        let provider = registry.named(format).unwrap();
        let error = provider.write(&loaded.document, Target::Stream(&mut Vec::new()), &Default::default());
        assert!(error.unwrap_err().cause().contains("without its geometry"));
    }
}

#[test]
fn an_attachment_cannot_take_the_place_of_the_models_own_files() {
    for kind in ["surfaces", "history", "elements"] {
        let mut document = Document::from(testkit::occt_shape("box.brep"));
        document.attachments.push(ode::EncodedFile::new(
            kind,
            "note.json",
            ode::Encoding::Json,
            0,
            "7".into(),
        ));
        let folder = tempfile::tempdir().unwrap();
        let error =
            Registry::default().write_file(&document, folder.path().join("a.ode"), &Default::default());
        assert!(error.unwrap_err().cause().contains("own type"));
    }
}

#[test]
fn an_export_uses_a_coarse_stored_mesh_but_not_one_that_an_edit_outdated() {
    let ring = |low: f64, high: f64| {
        let corners = [[low, low], [high, low], [high, high], [low, high]];
        brepprim::polygon(corners.map(|[x, y]| gp::Point([x, y, 0.0]))).unwrap()
    };
    let mut graph = brepgraph::Graph::from_shape(&brepprim::sphere(&gp::Frame3::WORLD, 5.0).unwrap());
    let mut coarse = brepmesh::MeshOptions::default();
    (coarse.deflection, coarse.angle) = (Some(1.0), 1.0);
    let of_ball = graph.mesh(&coarse).unwrap().triangles as u64;
    let sheet = graph.add_shape(&brepprim::planar_face(&ring(0.0, 9.0), &[ring(1.0, 2.0)]).unwrap()).node;
    assert_eq!(graph.mesh(&coarse).unwrap().triangles, 8);

    graph.remove(graph.descendants(sheet, brepgraph::Kind::Wire).unwrap()[1]).unwrap();
    let (registry, mut bytes) = (Registry::default(), Vec::new());
    let written =
        registry.named("stl").unwrap().write(&graph.into(), Target::Stream(&mut bytes), &Default::default());
    assert_eq!(written.unwrap().size, 84 + 50 * (of_ball + 2));
}

#[test]
fn a_freecad_document_without_compression_is_no_brep_file() {
    let bytes = [b"PK\x03\x04Document.xml\n".to_vec(), testkit::occt_bytes("box.brep")].concat();
    let registry = de::Registry::default();
    assert_eq!(registry.detect(&de::Source::memory("memory", bytes)).unwrap().format(), "fcstd");
}
