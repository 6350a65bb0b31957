//! Reading what OCCT wrote, and writing what it would have.

use breptools::{Format, WriteOptions};
use geom::{Curve, CurveKind, Surface};
use gp::{Handedness, Point};
use proptest::prelude::*;
use testkit::{Random, Strictness, assert_same, difference, occt_bytes, occt_shape};
use topods::{Face, Shape, Vertex};
use toptools::{Meshes, ShapeSet};

fn formats() -> impl Iterator<Item = (Format, String)> {
    [(Format::TEXT, "brep"), (Format::BINARY, "bbrep")].into_iter().flat_map(|(newest, extension)| {
        (1..=newest.version()).map(move |version| {
            let suffix = if version == newest.version() { String::new() } else { format!("-v{version}") };
            (newest.with_version(version).unwrap(), format!("zoo{suffix}.{extension}"))
        })
    })
}

fn write(shape: Option<&Shape>, format: Format) -> (Vec<u8>, Vec<String>) {
    let mut bytes = Vec::new();
    let losses = breptools::write(shape, &mut bytes, &WriteOptions::new(format)).unwrap();
    (bytes, losses)
}

fn read(bytes: &[u8]) -> Option<Shape> {
    breptools::read(bytes, &Default::default()).unwrap().shape
}

#[test]
fn every_version_holds_the_same_model() {
    let (with_normals, without) = (occt_shape("zoo.bbrep"), occt_shape("zoo-v1.bbrep"));
    for (format, name) in formats() {
        let file = breptools::read(&occt_bytes(&name), &Default::default()).unwrap();
        let expected = if name.contains("-v") { &without } else { &with_normals };
        assert_eq!((file.format, file.warnings.len()), (format, 0));
        assert_eq!(difference(&file.shape.unwrap(), expected, Strictness::Within(1e-13)), None, "{name}");
    }
}

#[test]
fn records_have_the_numbers_that_the_generator_gave_occt() {
    let zoo = occt_shape("zoo.bbrep");
    let set = ShapeSet::new(Some(&zoo), Meshes::Keep);
    let (curves, surfaces) = (set.curves.handles(), set.surfaces.handles());
    let kinds = |kinds: Vec<CurveKind>| std::collections::BTreeSet::from_iter(kinds).len();
    assert_eq!(kinds(curves.iter().map(|it| it.kind()).collect()), 9);
    assert_eq!(kinds(set.curves2d.handles().iter().map(|it| it.kind()).collect()), 9);
    assert_eq!(std::collections::BTreeSet::from_iter(surfaces.iter().map(|it| it.kind())).len(), 11);

    let Curve::Hyperbola(hyperbola) = &**curves[4] else { panic!() };
    assert_eq!(
        (hyperbola.frame().origin(), hyperbola.major_radius(), hyperbola.minor_radius()),
        (Point([4.0, -1.0, 0.5]), 1.0, 3.0)
    );
    let Curve::BSpline(spline) = &**curves[9] else { panic!() };
    assert_eq!((spline.basis().multiplicities(), spline.weights().unwrap()[2]), (&[1, 2, 1, 1, 1][..], 1.5));
    let Surface::Cone(cone) = &**surfaces[4] else { panic!() };
    assert_eq!((cone.radius(), cone.half_angle(), cone.frame().handedness()), (1.5, 0.4, Handedness::Left));
    let Surface::Bezier(patch) = &**surfaces[10] else { panic!() };
    assert_eq!((patch.poles().len(), patch.poles()[1][2], patch.poles()[3][2]), (12, 1.0, 0.5));
}

/// This also checks the end points of 2D curves in version 2, which we compute.
#[test]
fn our_text_has_the_words_of_occts() {
    let words = |bytes: &[u8]| {
        Vec::from_iter(
            String::from_utf8_lossy(bytes).replace("CN", " CN").split_whitespace().map(String::from),
        )
    };
    for (format, name) in formats().filter(|(format, _)| !format.is_binary()) {
        let (ours, theirs) = (words(&write(Some(&occt_shape(&name)), format).0), words(&occt_bytes(&name)));
        assert_eq!(ours.len(), theirs.len(), "{name}");
        for (ours, theirs) in ours.iter().zip(&theirs) {
            let near = ours.parse::<f64>().ok().zip(theirs.parse::<f64>().ok()).is_some_and(|(a, b)| {
                // A face without a surface has a filler for its tolerance, and normals are single precision.
                (a - b).abs() <= 1e-13 * b.abs().max(1.0) || a as f32 == b as f32 && ours.len() < 12
            });
            assert!(ours == theirs || near, "{name}: {ours} is not {theirs}");
        }
    }
}

#[test]
fn our_binary_differs_from_occts_only_in_computed_directions() {
    for (format, name) in formats().filter(|(format, _)| format.is_binary()) {
        let (ours, theirs) = (write(Some(&occt_shape(&name)), format).0, occt_bytes(&name));
        assert_eq!(ours.len(), theirs.len());
        let real = |bytes: &[u8], at: usize| f64::from_le_bytes(bytes[at..at + 8].try_into().unwrap());
        for at in (0..ours.len()).filter(|&at| ours[at] != theirs[at]) {
            assert!(
                (at - 7..=at).any(|start| (real(&ours, start) - real(&theirs, start)).abs() < 1e-14),
                "{name} at {at}"
            );
        }
    }
    assert_eq!(write(None, Format::BINARY).0, occt_bytes("null.bbrep"));
}

#[test]
fn null_shapes_survive() {
    assert!(read(&occt_bytes("null.brep")).is_none() && read(&occt_bytes("null.bbrep")).is_none());
    assert!(formats().all(|(format, _)| read(&write(None, format).0).is_none()));
}

#[test]
fn numbers_are_as_short_as_can_be() {
    let vertex = Shape::new(Vertex::new(Point([0.1 + 0.2, -0.0, 12.0])), []).unwrap();
    let text = String::from_utf8(write(Some(&vertex), Format::TEXT).0).unwrap();
    assert!(text.contains("\n1e-7\n0.30000000000000004 -0 12\n"), "{text}");
}

#[test]
fn what_a_version_cannot_hold_is_reported() {
    for (format, name) in formats() {
        let losses = write(Some(&occt_shape("zoo.bbrep")), format).1;
        assert_eq!(
            losses.iter().filter(|loss| loss.contains("normals of 1 triangulation")).count(),
            usize::from(name.contains("-v"))
        );
    }
    assert!(
        write(Some(&Random::new(1).shape(9)), Format::BINARY).1.concat().contains("polygons on surfaces")
    );
    let bare = Shape::new(Face { tolerance: 0.1, ..Face::default() }, []).unwrap();
    assert_eq!([Format::TEXT, Format::BINARY].map(|format| write(Some(&bare), format).1.len()), [1, 0]);
}

#[test]
fn skipping_meshes_keeps_only_that_of_a_face_without_a_surface() {
    let (mut options, mut bytes) = (WriteOptions::default(), Vec::new());
    options.meshes = Meshes::Skip;
    breptools::write(Some(&occt_shape("zoo.brep")), &mut bytes, &options).unwrap();
    let back = read(&bytes);
    let set = ShapeSet::new(back.as_ref(), Meshes::Keep);
    assert_eq!(
        [
            set.triangulations.handles().len(),
            set.polygons3d.handles().len(),
            set.polygons_on_triangulations.handles().len()
        ],
        [1, 0, 0]
    );
}

proptest! {
    #![proptest_config(testkit::seeded(60))]

    #[test]
    fn any_shape_comes_back_bit_for_bit(seed: u64) {
        let shape = Random::for_brep(seed).shape(4);
        for format in [Format::TEXT, Format::BINARY] {
            let (bytes, losses) = write(Some(&shape), format);
            // Random matrices shear. That is kept, with a warning about OCCT.
            prop_assert!(losses.iter().all(|loss| loss.contains("shear")));
            prop_assert!(format.is_binary() || bytes.split(u8::is_ascii_whitespace).all(|word| word.len() <= 30));
            assert_same(&read(&bytes).unwrap(), &shape);
        }
        // The older versions drop normals, and agree with each other in the rest.
        let older = Vec::from_iter(formats().filter(|(_, name)| name.contains("-v")).map(|(format, _)| read(&write(Some(&shape), format).0).unwrap()));
        older.iter().for_each(|back| assert_same(back, &older[0]));
    }
}
