//! Files as people have them, and files that are wrong.

use std::io::Write;

use breptools::ReadOptions;
use fileio::{Error, ErrorKind};
use gp::{Point, Vector};
use testkit::{assert_same, brep_text, mutations, nested_compounds, occt_bytes, occt_shape};
use topods::{EdgeRepresentation, Shape};

fn read(bytes: impl AsRef<[u8]>) -> Result<Shape, Error> {
    breptools::read(bytes.as_ref(), &Default::default()).map(|file| file.shape.unwrap())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut out = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    out.write_all(bytes).and_then(|()| out.finish()).unwrap()
}

fn vertex(coordinates: &str) -> String {
    brep_text(&[("TShapes", 1, &format!("Ve\n1e-7\n{coordinates}\n0 0\n\n0101101\n*"))])
}

fn edge(curve: &str, representation: &str) -> String {
    brep_text(&[
        ("Curves", 1, curve),
        ("TShapes", 1, &format!("Ed\n1e-7 1 1 0\n{representation}\n0\n\n0101000\n*")),
    ])
}

fn curve(record: &str) -> String {
    edge(record, "1 1 0 0 1")
}

#[test]
fn ordinary_variations_give_the_same_shape() {
    let text = String::from_utf8(occt_bytes("zoo.brep")).unwrap();
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(unit));
    let untitled = &text[text.find("CASCADE").unwrap()..];
    let variations: [Vec<u8>; 15] = [
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\n\n \n").into(),
        text.replace(' ', "\t").into(),
        untitled.into(),
        format!("\u{feff}{untitled}").into(),
        format!("Bauteil für Open CASCADE\n\n{text}").into(),
        format!("{text}\n0\n\u{1a}\0 anything").into(),
        format!("{}garbage", text.trim_end()).into(),
        wide(&format!("\u{feff}{untitled}"), u16::to_le_bytes),
        wide(&format!("\u{feff}{text}"), u16::to_be_bytes),
        wide(&text, u16::to_le_bytes),
        format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        gzip(text.as_bytes()),
        gzip(&wide(&text.replace('\n', "\r\n"), u16::to_le_bytes)),
    ];
    variations.iter().for_each(|bytes| assert_same(&read(bytes).unwrap(), &occt_shape("zoo.brep")));

    let binary = occt_bytes("zoo.bbrep");
    for bytes in [gzip(&binary), [b"a title\n", &binary[..], b"\x01 more"].concat()] {
        assert_same(&read(bytes).unwrap(), &occt_shape("zoo.bbrep"));
    }
}

#[test]
fn numbers_may_be_spelled_as_other_writers_do() {
    let point = |coordinates: &str| read(vertex(coordinates)).unwrap().as_vertex().unwrap().point;
    assert_eq!(point("1E-007 +1. .5"), Point([1e-7, 1.0, 0.5]));
    assert_eq!(
        point(&format!("0.10000000000000001 {:.17} -1.79769313486232e+308", 2e100)),
        Point([0.1, 2e100, f64::MIN])
    );
}

#[test]
fn a_direction_that_is_not_quite_a_unit_becomes_what_occt_makes_of_it() {
    for digits in 100..200 {
        let given = Vector([0.577 + f64::from(digits) * 1e-6, 0.57735, -0.5774]);
        let shape = read(curve(&format!("1 0 0 0 {} {} {}", given[0], given[1], given[2]))).unwrap();
        let EdgeRepresentation::Curve { curve, .. } = &shape.as_edge().unwrap().representations[0] else {
            panic!()
        };
        let [_, direction] = curve.derivatives(0.0);
        assert!((direction.length() - 1.0).abs() < 1e-13);
        assert_eq!(direction / direction.length(), given / given.length());
    }
}

#[test]
fn an_empty_file_and_an_empty_reference_are_warnings() {
    let empty = breptools::read(b"", &Default::default()).unwrap();
    assert!(empty.shape.is_none() && empty.warnings[0].contains("null shape"));
    let file = breptools::read(edge("1 0 0 0 1 0 0", "1 0 0 0 1").as_bytes(), &Default::default()).unwrap();
    assert!(
        file.shape.unwrap().as_edge().unwrap().representations.is_empty()
            && file.warnings[0].contains("refer to nothing")
    );
}

#[test]
fn wrong_input_gets_its_cause_and_its_place() {
    use ErrorKind::*;
    const MOVE: &str = "1 1 0 0 1 0 1 0 0 0 0 1 0\n";
    let line = "1 0 0 0 1 0 0";
    let shapes = |count, records: &str| brep_text(&[("TShapes", count, records)]);
    let locations = |count, records: &str| brep_text(&[("Locations", count, records)]);
    let mesh = |triangle: &str| {
        let triangulation = format!("3 1 0 0 0.1\n0 0 0 1 0 0 0 1 0\n{triangle}");
        brep_text(&[("Triangulations", 1, &triangulation), ("TShapes", 1, "Fa\n2 1\n\n0101000\n*")])
    };
    let cases = [
        (vertex("0,5 1 2"), CorruptedData, "line 12", "decimal commas"),
        (vertex("0 nan 2"), CorruptedData, "line 12", "not a finite number"),
        (vertex("0 1 1.#INF"), CorruptedData, "line 12", "\"1.#INF\", which is not a finite number"),
        (vertex("0 1 1e999"), CorruptedData, "line 12", "expected a finite number"),
        (vertex("0 1 2").replace("\n+1 0\n", ""), CorruptedData, "line 16", "cut off"),
        (vertex("0 1 2").replace("V3", "V4"), UnsupportedVersion, "line 1", "text BRep V4 is unknown"),
        (vertex("0 1 2").replace("Ve", "Xy"), CorruptedData, "line 10", "a kind of shape"),
        (
            vertex("0 1 2").replace("Polygon3D", "Polygons"),
            CorruptedData,
            "line 5",
            "the section \"Polygon3D\"",
        ),
        (
            "version https://git-lfs.github.com/spec/v1\noid sha256:0\n".into(),
            UnknownFormat,
            "line 1",
            "Git LFS pointer",
        ),
        ("ISO-10303-21;\nHEADER;\n".into(), UnknownFormat, "line 1", "STEP"),
        (
            "CASCADE Topology V1, (c) Matra-Datavision\nLocations 0\nCurve2ds 0\nCurves 999999999\n1 0 0 0"
                .into(),
            CorruptedData,
            "line 4",
            "999999999 Curves records do not fit",
        ),
        (curve("12 0 0 0"), CorruptedData, "line 5", "unknown type of curve: 12"),
        (curve("1 0 0 0 0 0 0"), InvalidShape, "line 5", "zero length"),
        (curve("7 0 0 1 999999999 2"), CorruptedData, "line 5", "999999999 poles do not fit"),
        (curve("7 0 0 1 2 2 0 0 0 1 1 1 1 2 0 2"), InvalidShape, "line 5", "greater than the knot before"),
        (
            curve("7 0 0 1 2 3 0 0 0 1 1 1 0 2 1 1 2 2"),
            InvalidShape,
            "line 5",
            "2 poles, but the rest of the data calls for 3",
        ),
        (curve(&("8 0 1\n".repeat(100_000) + line)), InvalidShape, "line 37", "nested more than 32 deep"),
        (edge(line, "1 2 0 0 1"), InvalidReference, "line 13", "curve 2 is used, but the file has only 1"),
        (edge(line, "1 1 7 0 1"), InvalidReference, "line 13", "location 7"),
        (mesh("1 2 4"), InvalidShape, "line 14", "only 3 nodes"),
        (mesh("0 1 2"), InvalidShape, "line 14", "line 11, Triangulations record 1 of 1: node 0 is used"),
        (
            vertex("0 1 2").replace("\n+1 0\n", "\n*"),
            CorruptedData,
            "the root",
            "null, though the file has 1 shapes",
        ),
        (format!("BINFILE\n{}", vertex("0 1 2")), UnknownFormat, "line 1", "OCAF document"),
        (
            format!("<document xmlns=\"http://www.opencascade.org/OCAF/XML\">\n{}", vertex("0 1 2")),
            UnknownFormat,
            "line 1",
            "OCAF document",
        ),
        (shapes(1, "Co\n\n1100000\n+1 0 *"), InvalidReference, "line 13", "cycle"),
        (shapes(1, "Co\n\n1100000\n+2 0 *"), InvalidReference, "line 13", "only 1"),
        (
            shapes(2, "Sh\n\n1100000\n*\nWi\n\n1100000\n+2 0 *"),
            InvalidShape,
            "line 17",
            "wire cannot hold one of kind shell",
        ),
        (nested_compounds(100_000, 1), LimitExceeded, "record 1001 of 100000", "nesting=1000"),
        (nested_compounds(60, 2), LimitExceeded, "record 30 of 60", "uses=1000000000"),
        (locations(1, "1 0 0 0 0 0 0 0 0 0 0 0 0"), InvalidShape, "line 3", "singular"),
        (locations(1, "2 1 1 0"), InvalidReference, "line 3", "location 1"),
        (locations(2, &format!("{MOVE}2 1 2000000000 0")), LimitExceeded, "line 4", "power=1000000"),
        (
            locations(3, &format!("{MOVE}2 1 999999 0\n2 2 999999 0")),
            LimitExceeded,
            "line 5",
            "power=1000000",
        ),
        (locations(4, &format!("{MOVE}{MOVE}2 1 1 2 1 0\n2 3 999999 0")), LimitExceeded, "line 6", "factors"),
        (
            locations(9003, &format!("{MOVE}{MOVE}2 1 1 2 1 0\n{}", "2 3 500 0\n".repeat(9000))),
            LimitExceeded,
            "Locations",
            "expansion=200",
        ),
    ];
    for (text, kind, place, cause) in cases {
        let error = breptools::read(text.as_bytes(), &Default::default()).unwrap_err();
        assert!(
            error.kind() == kind && error.place().unwrap().contains(place) && error.cause().contains(cause),
            "{cause}: {error}"
        );
    }
}

#[test]
fn binary_errors_give_the_offset_and_files_their_name() {
    let (binary, folder) = (occt_bytes("small.bbrep"), tempfile::tempdir().unwrap());
    let path = folder.path().join("pièce.brep");
    std::fs::write(&path, &binary[..100]).unwrap();
    let error = breptools::read_file(&path, &Default::default()).unwrap_err();
    assert_eq!(error.file(), Some(&*path));
    assert!(error.place().unwrap().starts_with("offset 97") && error.cause().contains("cut off"), "{error}");
    let as_text = Vec::from_iter(
        binary
            .iter()
            .flat_map(|byte| if *byte == b'\n' { b"\r\n" } else { std::slice::from_ref(byte) })
            .copied(),
    );
    assert!(read(as_text).unwrap_err().cause().contains("as if it were text"));
}

#[test]
fn a_gzip_bomb_and_damaged_gzip_are_refused() {
    assert!(read(gzip(&[b' '; 1 << 20]).repeat(200)).unwrap_err().cause().contains("expansion=200"));
    assert!(read(&gzip(&occt_bytes("zoo.brep"))[..500]).unwrap_err().cause().contains("cut off"));
}

#[test]
fn raised_limits_let_a_deep_nest_through() {
    let mut options = ReadOptions::default();
    options.limits = "nesting=100000".parse().unwrap();
    let nest = breptools::read(nested_compounds(100_000, 1).as_bytes(), &options).unwrap().shape.unwrap();
    let (mut bytes, mut writing) = (Vec::new(), breptools::WriteOptions::default());
    writing.limits = options.limits;
    breptools::write(Some(&nest), &mut bytes, &writing).unwrap();
    assert_same(&breptools::read(&bytes, &options).unwrap().shape.unwrap(), &nest);
}

#[test]
fn no_changed_or_missing_byte_causes_a_panic() {
    for name in ["small.brep", "small.bbrep"] {
        let whole = occt_bytes(name);
        for bytes in mutations(&whole) {
            match breptools::read(&bytes, &Default::default()) {
                Ok(_) => assert!(
                    bytes.is_empty() || bytes.len() >= whole.trim_ascii_end().len(),
                    "{name} cut at {}",
                    bytes.len()
                ),
                Err(error) => assert!(error.place().is_some(), "{error}"),
            }
        }
    }
}

#[test]
fn reading_reports_progress_and_can_be_cancelled() {
    let mut options = ReadOptions::default();
    let (sender, received) = std::sync::mpsc::channel();
    options.monitor = options.monitor.observed(move |progress| sender.send(progress).unwrap());
    breptools::read(&occt_bytes("zoo.brep"), &options).unwrap();
    assert!(received.try_iter().last().is_some_and(|last| last.done == last.total));
    options.monitor.cancel();
    assert_eq!(breptools::read(&occt_bytes("zoo.brep"), &options).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn freecads_binary_shapes_are_read() {
    use topods::{Orientation, ShapeKind};
    let count = |shape: &Shape, kind| toptools::sub_shapes(shape, kind).len();
    for (name, vertices) in [("box", 8), ("42-shapes", 8 + 7), ("257-shapes", 8 + 222)] {
        let file = breptools::read(&occt_bytes(&format!("freecad-{name}.bin")), &Default::default()).unwrap();
        let shape = file.shape.unwrap();
        assert_eq!(
            (
                count(&shape, ShapeKind::Solid),
                count(&shape, ShapeKind::Vertex),
                shape.orientation(),
                file.warnings
            ),
            (1, vertices, Orientation::Forward, Vec::new()),
            "{name}"
        );
    }
    let moved = occt_shape("freecad-moved-reversed.bin");
    assert_eq!(moved.orientation(), Orientation::Reversed);
    assert_eq!(moved.location().transform().apply(Point::ORIGIN), Point([5.0, 0.0, 0.0]));
    assert!(breptools::read(&occt_bytes("freecad-null.bin"), &Default::default()).unwrap().shape.is_none());
}

#[test]
fn a_root_that_could_be_either_writers_is_told_by_its_length_or_gets_a_warning() {
    let freecad = occt_bytes("freecad-257-shapes.bin");
    let root = |bytes: &[u8]| {
        let file = breptools::read(&[&freecad[..freecad.len() - 12], bytes].concat(), &Default::default())?;
        Ok::<_, Error>((file.shape.unwrap().orientation(), file.warnings.len()))
    };
    let occt_reversed = [1, 1, 0, 0, 0, 0, 0, 0, 0];
    assert_eq!(root(&occt_reversed), Ok((topods::Orientation::Reversed, 0)));
    assert_eq!(root(&[&occt_reversed[..], b"\r\n\n"].concat()), Ok((topods::Orientation::Reversed, 0)));
    assert_eq!(root(&[&occt_reversed[..], &[0; 7]].concat()), Ok((topods::Orientation::Reversed, 1)));
    for null in [&b"*"[..], &[0xff; 12]] {
        assert!(root(null).unwrap_err().cause().contains("null, though the file has 257 shapes"));
    }
    assert!(root(&[9; 12]).unwrap_err().cause().contains("neither as OCCT"));
}

#[test]
fn a_damaged_mesh_is_dropped_with_a_warning_and_the_geometry_is_kept() {
    let whole = occt_shape("check/good/meshed.brep");
    let text = String::from_utf8(occt_bytes("check/good/meshed.brep")).unwrap();
    let line_after =
        |title: &str, skipped: usize| text[text.find(title).unwrap()..].lines().nth(skipped).unwrap();
    let (mesh, polygon) = (line_after("\nTriangulations", 3), line_after("PolygonOnTriangulations", 1));
    let with_word = |line: &str, index: usize, word: &str| {
        let mut words = Vec::from_iter(line.split_whitespace());
        words[index] = word;
        text.replacen(&format!("\n{line}\n"), &format!("\n{}\n", words.join(" ")), 1)
    };
    // The mesh's line has 12 coordinates, 8 parameters and 6 corners.
    let cases = [
        (with_word(mesh, 20, "0"), "1 face(s) and 4 edge(s)", "numbered from 1"),
        (with_word(mesh, 21, "-7"), "1 face(s) and 4 edge(s)", "node -7"),
        (with_word(mesh, 25, "5"), "1 face(s) and 4 edge(s)", "only 4 nodes"),
        (with_word(mesh, 1, "nan"), "1 face(s) and 4 edge(s)", "node"),
        (with_word(mesh, 13, "1.#INF"), "1 face(s) and 4 edge(s)", "UV"),
        (with_word(polygon, 1, "0"), "0 face(s) and 1 edge(s)", "numbered from 1"),
        (text.replace("\n2  1\n", "\n2  9\n"), "1 face(s) and 0 edge(s)", "triangulation 9"),
    ];
    for (damaged, counts, cause) in cases {
        let file = breptools::read(damaged.as_bytes(), &Default::default()).unwrap();
        assert!(
            matches!(&file.warnings[..], [only] if only.contains(counts) && only.contains(cause)),
            "{cause}: {:?}",
            file.warnings
        );
        assert_eq!(exact_geometry(&file.shape.unwrap()), exact_geometry(&whole));
    }

    let mut binary = Vec::new();
    breptools::write(Some(&whole), &mut binary, &breptools::WriteOptions::new(breptools::Format::BINARY))
        .unwrap();
    // A node follows the title, two counts, two flags and the deflection.
    let node = binary.windows(18).position(|bytes| bytes == b"Triangulations 1\n\x04").unwrap() + 17 + 18;
    binary[node..][..8].copy_from_slice(&f64::NAN.to_le_bytes());
    let file = breptools::read(&binary, &Default::default()).unwrap();
    assert!(file.warnings[0].contains("1 face(s) and 4 edge(s)"));
    assert_eq!(exact_geometry(&file.shape.unwrap()), exact_geometry(&whole));
}

fn exact_geometry(shape: &Shape) -> Vec<u8> {
    let (mut bytes, mut options) = (Vec::new(), breptools::WriteOptions::default());
    options.meshes = toptools::Meshes::Skip;
    breptools::write(Some(shape), &mut bytes, &options).unwrap();
    bytes
}

#[test]
fn a_sheared_location_is_kept_with_a_warning_both_ways() {
    let located = |matrix: &str| {
        let text = brep_text(&[("Locations", 1, matrix), ("TShapes", 1, "Co\n\n1100000\n*")])
            .replace("+1 0", "+1 1");
        breptools::read(text.as_bytes(), &Default::default()).unwrap()
    };
    assert_eq!(located("1 1.41421 -1.41421 0 0 1.41421 1.41421 0 0 0 0 -2 0").warnings, [""; 0]);
    let sheared = located("1 2 0.5 0 1 0 1 0 2 0 0 1 3");
    assert!(sheared.warnings[0].contains("location 1 has a shear"));
    let shape = sheared.shape.unwrap();
    assert_eq!(shape.location().transform().apply(Point([1.0; 3])), Point([3.5, 3.0, 4.0]));
    assert_eq!(
        breptools::write(Some(&shape), &mut Vec::new(), &Default::default()).unwrap(),
        sheared.warnings
    );
}
