//! The forms of faces and edges, and the arrays for machine learning, beside their closed forms.

use std::f64::consts::{FRAC_PI_2, PI};

use odecad::{Convexity, CurveType, ErrorKind, FeatureOptions, Kind, SurfaceType};
use testkit::assert_near;

use crate::{assert_fails, fixture};

#[test]
fn a_face_and_an_edge_tell_their_form_where_they_stand() {
    let model = fixture("step/assembly.step");
    let pin = model.named("pin").remove(0);
    let faces = pin.elements(Kind::Face);
    let wall = faces.iter().find(|face| face.surface_type() == Some(SurfaceType::Cylinder)).unwrap();
    let dimensions = wall.dimensions();
    assert_eq!((dimensions.radius, dimensions.minor_radius, wall.curve_type()), (Some(1.0), None, None));
    assert_near(&dimensions.origin.unwrap().0[..2], &[20.0, 0.0], 1e-12, "the axis");

    let edges = wall.elements(Kind::Edge);
    let rims = edges.iter().filter(|edge| edge.curve_type() == Some(CurveType::Circle));
    assert_eq!(Vec::from_iter(rims.map(|rim| rim.dimensions().radius)), [Some(1.0); 2]);
}

#[test]
fn the_grid_of_a_ball_is_on_it_and_its_normals_point_outwards() {
    let features = fixture("step/ball.step").features().unwrap();
    assert_eq!(features.faces[0].surface_type, SurfaceType::Sphere);
    assert_near(&[features.faces[0].area], &[16.0 * PI], 1e-7, "the area");
    assert_eq!(features.face_grids.len(), 100);
    for sample in &features.face_grids {
        let [x, y, z, normal @ .., mask] = sample.map(f64::from);
        assert_near(&[x / 2.0, y / 2.0, z / 2.0], &normal, 1e-6, "the normal");
        assert_near(&[x * x + y * y + z * z, mask], &[4.0, 1.0], 1e-5, "the point and the mask");
    }
    assert!(features.links.is_empty(), "a seam links no faces");
}

#[test]
fn the_mask_of_a_disc_is_a_circle() {
    let mut options = FeatureOptions::default();
    options.face_samples = [20, 30];
    let features = fixture("step/cone.step").features_with(&options).unwrap();
    let base = features.faces.iter().position(|face| face.surface_type == SurfaceType::Plane).unwrap();
    for &[x, y, .., mask] in features.face_grids.chunks(600).nth(base).unwrap() {
        assert_eq!(mask == 1.0, x.hypot(y) <= 2.0, "at {x}, {y}");
    }
}

#[test]
fn the_walls_of_a_notch_meet_in_concave_edges() {
    let features = fixture("step/notched-ball.step").features().unwrap();
    let concave = features.edges.iter().filter(|edge| edge.convexity == Convexity::Concave);
    assert_near(&Vec::from_iter(concave.map(|edge| edge.angle)), &[-FRAC_PI_2; 8], 1e-9, "the angles");
}

#[test]
fn a_grid_needs_two_samples() {
    let mut options = FeatureOptions::default();
    options.edge_samples = 1;
    assert_fails(fixture("occt/box.brep").features_with(&options), ErrorKind::InvalidArgument, "samples");
}
