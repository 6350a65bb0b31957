use geom::{Sphere, Surface};
use gp::Frame3;
use ode::{Deduplication, ErrorKind, Object, Reference, Table};
use testkit::{Strictness, assert_same, difference, occt_bytes, occt_shape};
use topods::{Face, Handle, Shape};

use crate::support::*;

fn faces(surfaces: impl IntoIterator<Item = Handle<Surface>>) -> Shape {
    Shape::compound(surfaces.into_iter().map(|surface| Shape::new(Face::new(surface), []).unwrap()))
}

fn sphere(radius: f64) -> Handle<Surface> {
    Handle::new(Sphere::new(Frame3::WORLD, radius).unwrap())
}

#[test]
fn references_parse_and_print() {
    for (text, reference) in [
        ("surfaces#3", Reference::new(Table::Surfaces, 3, 0)),
        ("curves2d#0.12", Reference::new(Table::Curves2d, 0, 12)),
    ] {
        assert_eq!((text.parse(), reference.to_string()), (Ok(reference), text.into()));
    }
    for wrong in [
        "surfaces",
        "surfaces#",
        "faces#1",
        "surfaces#-1",
        "surfaces#+1",
        "surfaces#1.",
        "surfaces#1.0",
        "surfaces#4294967296",
    ] {
        assert_fails(wrong.parse::<Reference>(), ErrorKind::InvalidReference, wrong);
    }
}

#[test]
fn a_sub_index_means_one_handle_and_none_means_a_new_one() {
    let archive = Files::of(&faces([sphere(1.0)]), &plain()).open().unwrap();
    let fetch = |text: &str| match archive.object(text.parse().unwrap()).unwrap() {
        Object::Surface(handle) => handle,
        other => panic!("{other:?}"),
    };
    assert_eq!(fetch("surfaces#0.1"), fetch("surfaces#0.1"));
    assert_ne!(fetch("surfaces#0.1"), fetch("surfaces#0.2"));
    assert_ne!(fetch("surfaces#0"), fetch("surfaces#0"));
    assert!(fetch("surfaces#0").shares_value(&fetch("surfaces#0.1")));
}

#[test]
fn equal_surfaces_are_stored_once_and_stay_distinct_handles() {
    let (a, b) = (sphere(1.0), sphere(1.0));
    let shape = faces([a.clone(), b.clone(), sphere(1.0), a, b, sphere(1.0)]);
    let files = Files::of(&shape, &json());
    let topology = files.json("topology.json");
    let references =
        Vec::from_iter((0..6).map(|at| topology["shapes"][at]["kind"]["face"]["surface"].as_str().unwrap()));
    assert_eq!(
        references,
        ["surfaces#0.1", "surfaces#0.2", "surfaces#0", "surfaces#0.1", "surfaces#0.2", "surfaces#0"]
    );

    let archive = files.open().unwrap();
    let (entry, back) = (archive.manifest().file("surfaces").unwrap(), archive.shape().unwrap().unwrap());
    assert_eq!((entry.handle_count, entry.object_count), (Some(4), 1));
    assert_same(&back, &shape);
    let handles =
        Vec::from_iter(back.children().map(|face| face.as_face().unwrap().surface.clone().unwrap()));
    assert!(handles.iter().all(|handle| handle.shares_value(&handles[0])));
}

#[test]
fn each_mode_merges_what_it_says() {
    let shape = faces([1.0, 1.0, 1.0 + 5e-13, 1.0 + 2e-12].map(sphere));
    for (mode, objects, slack) in
        [(Deduplication::Off, 4, 0.0), (Deduplication::Exact, 3, 0.0), (Deduplication::Tolerant, 2, 1e-12)]
    {
        let mut options = plain();
        options.deduplication = mode;
        let archive = Files::of(&shape, &options).open().unwrap();
        assert_eq!(archive.manifest().file("surfaces").unwrap().object_count, objects);
        assert_eq!(difference(&archive.shape().unwrap().unwrap(), &shape, Strictness::Within(slack)), None);
    }
}

/// Each number of each record of geometry is changed in turn. Had the changed model been merged with the original
/// anywhere, one of the two would not come back.
#[test]
fn geometry_that_differs_in_any_one_field_is_never_merged() {
    let (original, text) = (occt_shape("zoo.brep"), String::from_utf8(occt_bytes("zoo.brep")).unwrap());
    let words: Vec<&str> = text.split_inclusive(char::is_whitespace).collect();
    let section = |name: &str| words.iter().position(|word| word.trim() == name).unwrap();
    let mut tried = 0;
    for at in section("Curve2ds")..section("TShapes") {
        let Ok(number) = words[at].trim().parse::<f64>() else { continue };
        let changed =
            [-number, number + 1.0, number - 0.01].into_iter().filter(|&new| new != number).find_map(|new| {
                let text =
                    [&words[..at].concat(), &format!("{new} ")[..], &words[at + 1..].concat()].concat();
                let shape = breptools::read(text.as_bytes(), &Default::default()).ok()?.shape?;
                difference(&shape, &original, Strictness::Within(1e-9)).map(|_| shape)
            });
        let Some(changed) = changed else { continue };
        let (both, mut options) = (Shape::compound([original.clone(), changed]), plain());
        for (mode, strictness) in
            [(Deduplication::Exact, Strictness::Exact), (Deduplication::Tolerant, Strictness::Within(1e-12))]
        {
            options.deduplication = mode;
            assert_eq!(
                difference(&Files::of(&both, &options).read().unwrap(), &both, strictness),
                None,
                "word {at}"
            );
        }
        tried += 1;
    }
    assert!(tried > 1400, "{tried}");
}
