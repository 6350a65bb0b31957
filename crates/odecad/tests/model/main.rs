//! A model, as a program with this one dependency uses it.

mod elements;
mod features;
mod files;
mod long_calls;
mod meshes;
mod parts;

use odecad::{Error, ErrorKind, Model};

fn fixture(name: &str) -> Model {
    odecad::open(testkit::fixture(name)).unwrap()
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{:?}: {error}", error.kind());
}

#[test]
fn a_model_can_be_shared_between_threads() {
    let model = fixture("occt/box.brep");
    let area = |key| model.element(key).unwrap().area().unwrap();
    let areas = std::thread::scope(|scope| {
        ["Face1", "Face6"].map(|key| scope.spawn(move || area(key))).map(|job| job.join().unwrap())
    });
    testkit::assert_near(&areas, &[6.0, 2.0], 1e-12, "areas");
}
