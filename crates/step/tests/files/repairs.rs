//! Shapes that need a repair, which must be reported and give a valid result.

use std::f64::consts::PI;

use brepgraph::Kind;
use shapefix::Repair;
use step::Imported;

use crate::support::{Sheet, assert_close, assert_warns, measures};

#[track_caller]
fn assert_repaired(imported: &Imported, repair: Repair) {
    assert!(imported.repairs.count(repair) > 0, "{}", imported.repairs);
}

/// A cylinder of radius 2 and height 3 that has no seam, as most programs write it.
#[derive(Clone, Copy, Default)]
struct Cylinder {
    is_top_turned: bool,
    is_top_loop_reversed: bool,
    is_inside_out: bool,
    lacks_top: bool,
}

impl Cylinder {
    fn read(self) -> Imported {
        let mut sheet = Sheet::new();
        let outward = !self.is_inside_out;
        let (lower, upper, frame) = (sheet.rim(2.0, 0.0), sheet.rim(2.0, 3.0), sheet.frame([0.0; 3]));
        let surface = sheet.add(format!("CYLINDRICAL_SURFACE('',{frame},2.)"));
        let rims = [sheet.bound(&[(&lower, outward)]), sheet.bound(&[(&upper, !outward)])];
        let (bound, plane) = (sheet.bound(&[(&lower, !outward)]), sheet.plane(0.0));
        let mut faces = vec![sheet.face(&rims, &surface, outward), sheet.face(&[bound], &plane, !outward)];
        if !self.lacks_top {
            let sense = outward != self.is_top_turned;
            let (bound, plane) =
                (sheet.bound(&[(&upper, sense != self.is_top_loop_reversed)]), sheet.plane(3.0));
            faces.push(sheet.face(&[bound], &plane, sense));
        }
        let solid = sheet.solid(&faces);
        sheet.read_part(&[&solid])
    }
}

#[test]
fn a_cylinder_gets_its_seam_and_its_orientations() {
    let sound = Cylinder::default();
    for (cylinder, repair) in [
        (sound, Repair::Seam),
        (sound, Repair::Pcurve),
        (Cylinder { is_top_turned: true, ..sound }, Repair::FaceOrientation),
        (Cylinder { is_top_loop_reversed: true, ..sound }, Repair::LoopOrientation),
        (Cylinder { is_inside_out: true, ..sound }, Repair::SolidOrientation),
    ] {
        let imported = cylinder.read();
        assert_repaired(&imported, repair);
        assert_close(measures(&imported).volume.mass, 12.0 * PI);
    }
    let needless =
        [Repair::FaceOrientation, Repair::LoopOrientation, Repair::SolidOrientation, Repair::Tolerance];
    assert_eq!(needless.map(|repair| sound.read().repairs.count(repair)), [0; 4]);
}

#[test]
fn a_solid_that_is_open_stays_a_shell_with_a_warning() {
    let imported = Cylinder { lacks_top: true, ..Cylinder::default() }.read();
    assert_warns(&imported, "is not closed");
    assert_eq!(imported.graph.nodes(Kind::Solid).count(), 0);
    assert_close(measures(&imported).area.mass, 16.0 * PI);
}

#[test]
fn the_sense_of_a_rim_tells_which_cap_of_a_sphere_is_meant() {
    for (sense, height) in [(true, 2.0), (false, 8.0)] {
        let mut sheet = Sheet::new();
        let (rim, frame) = (sheet.rim(4.0, 3.0), sheet.frame([0.0; 3]));
        let (bound, sphere) =
            (sheet.bound(&[(&rim, sense)]), sheet.add(format!("SPHERICAL_SURFACE('',{frame},5.)")));
        let face = sheet.face(&[bound], &sphere, true);
        let model = sheet.surface_model(&[face]);
        let imported = sheet.read_part(&[&model]);
        assert_repaired(&imported, Repair::DegenerateEdge);
        assert_close(measures(&imported).area.mass, 2.0 * PI * 5.0 * height);
    }
}

/// A flat face with straight edges between these ends, each of which has vertices of its own.
fn face_of_loose_edges(ends: &[[[f64; 2]; 2]]) -> Imported {
    let mut sheet = Sheet::new();
    let edge = |&[[x0, y0], [x1, y1]]: &[[f64; 2]; 2]| {
        let (start, end) = (sheet.vertex([x0, y0, 0.0]), sheet.vertex([x1, y1, 0.0]));
        let line = sheet.line([x0, y0, 0.0], [x1 - x0, y1 - y0, 0.0]);
        sheet.add(format!("EDGE_CURVE('',{start},{end},{line},.T.)"))
    };
    let edges = Vec::from_iter(ends.iter().map(edge));
    let bound = sheet.bound(&Vec::from_iter(edges.iter().map(|edge| (&**edge, true))));
    let plane = sheet.plane(0.0);
    let face = sheet.face(&[bound], &plane, true);
    let model = sheet.surface_model(&[face]);
    sheet.read_part(&[&model])
}

#[test]
fn the_edges_of_a_loop_are_ordered_and_joined() {
    let [a, b, c, d] = [[0.0, 0.0], [2.0, 0.0], [2.0, 3.0], [0.0, 3.0]];
    for (ends, repair) in [
        (&[[a, b], [b, c], [c, d], [d, a]][..], Repair::MergedVertices),
        (&[[a, b], [c, d], [b, c], [d, a]], Repair::WireOrder),
        (&[[a, b], [b, c], [c, d]], Repair::MissingEdge),
    ] {
        let imported = face_of_loose_edges(ends);
        assert_repaired(&imported, repair);
        assert_close(measures(&imported).area.mass, 6.0);
        assert_eq!(imported.warnings.len(), usize::from(repair == Repair::MissingEdge));
    }
}

#[test]
fn a_tolerance_is_as_large_as_its_gap_and_little_more() {
    const GAP: f64 = 1e-3;
    let mut sheet = Sheet::new();
    let rim = sheet.rim(2.0, GAP);
    let (bound, plane) = (sheet.bound(&[(&rim, true)]), sheet.plane(0.0));
    let face = sheet.face(&[bound], &plane, true);
    let model = sheet.surface_model(&[face]);
    let imported = sheet.read_part(&[&model]);
    assert_close(measures(&imported).area.mass, 4.0 * PI);
    let edge = imported.graph.nodes(Kind::Edge).next().unwrap();
    let topods::ShapeData::Edge(edge) = imported.graph.data(edge).unwrap() else { panic!("it is an edge") };
    assert!((GAP..1.2 * GAP).contains(&edge.tolerance), "{}", edge.tolerance);
}

#[test]
fn a_face_with_two_outlines_is_split() {
    let mut sheet = Sheet::new();
    let bounds = [(3.0, true), (2.0, false), (1.0, true)].map(|(radius, sense)| {
        let rim = sheet.rim(radius, 0.0);
        sheet.bound(&[(&rim, sense)])
    });
    let plane = sheet.plane(0.0);
    let face = sheet.face(&bounds, &plane, true);
    let model = sheet.surface_model(&[face]);
    let imported = sheet.read_part(&[&model]);
    assert_repaired(&imported, Repair::SplitFace);
    assert_close(measures(&imported).area.mass, 6.0 * PI);
}

#[test]
fn a_sliver_on_a_sphere_is_removed_and_does_not_become_the_sphere() {
    let mut sheet = Sheet::new();
    let (start, end) = (sheet.vertex([5.0, 0.0, 0.0]), sheet.vertex([0.0, 5.0, 0.0]));
    let [out, back] = [(); 2].map(|()| {
        let circle = sheet.circle(5.0, 0.0);
        sheet.add(format!("EDGE_CURVE('',{start},{end},{circle},.T.)"))
    });
    let (bound, frame) = (sheet.bound(&[(&out, true), (&back, false)]), sheet.frame([0.0; 3]));
    let sphere = sheet.add(format!("SPHERICAL_SURFACE('',{frame},5.)"));
    let face = sheet.face(&[bound], &sphere, true);
    let (model, solid) = (sheet.surface_model(&[face]), sheet.tetrahedron(1.0));
    let imported = sheet.read_part(&[&model, &solid]);
    assert_warns(&imported, "a face with no area");
    assert_eq!(imported.graph.nodes(Kind::Face).count(), 4);
}
