//! Parts that were turned, scaled or stretched. Both revisions are built alike, so a face's number is the truth.

use brepgraph::Graph;
use bspl::{BSplineSurface, Knots};
use elementmap::{Diff, diff};
use gp::{Axis, Direction, Interval, Point, Transform, Vector};
use testkit::Random;
use topods::Shape;

use crate::revisions::{counts, plate};

const SIZE: [f64; 3] = [100.0, 60.0, 8.0];
const HOLES: [[f64; 3]; 5] =
    [[10.0, 10.0, 3.0], [35.0, 12.0, 2.0], [60.0, 45.0, 4.0], [88.0, 30.0, 2.5], [15.0, 48.0, 3.5]];

fn turned_and_scaled(graph: &Graph, random: &mut Random, factor: f64) -> Graph {
    let direction = Direction::new(Vector([(); 3].map(|()| random.fraction() - 0.5))).unwrap();
    let motion = Transform::rotation(Axis::new(Point([9.0; 3]), direction), 0.5 + 2.5 * random.fraction())
        * Transform::scaling(Point::ORIGIN, factor).unwrap();
    Graph::from_shape(&brepprim::transformed(&graph.to_shape().unwrap(), &motion).unwrap())
}

/// The holes keep their places in proportion, and their radii.
fn stretched(holes: &[[f64; 3]], factors: [f64; 3]) -> Graph {
    let holes = Vec::from_iter(holes.iter().map(|&[x, y, radius]| [x * factors[0], y * factors[1], radius]));
    plate([0, 1, 2].map(|axis| SIZE[axis] * factors[axis]), &holes)
}

#[track_caller]
fn assert_none_wrong(found: &Diff) {
    assert!(found.matches.iter().all(|pair| pair.old == pair.new), "{found:?}");
}

#[test]
fn a_part_that_was_turned_and_scaled_is_followed() {
    let mut random = Random::new(1);
    for old in [plate(SIZE, &HOLES), Graph::from_shape(&testkit::occt_shape("flange.brep"))] {
        for factor in [0.001, 0.5, 1.01, 1.3, 25.4] {
            let found = diff(&old, &turned_and_scaled(&old, &mut random, factor));
            assert_none_wrong(&found);
            assert_eq!(counts(&found), [0, found.matches.len(), 0, 0, 0], "{factor}");
        }
    }
}

#[test]
fn a_part_that_was_turned_scaled_and_stretched_is_followed() {
    let (old, mut random) = (plate(SIZE, &HOLES), Random::new(2));
    for _ in 0..40 {
        let factors = [(); 3].map(|()| 1.0 + 0.4 * random.fraction());
        let scale = random.pick(&[0.5, 0.8, 1.0, 2.0, 25.4]);
        let found = diff(&old, &turned_and_scaled(&stretched(&HOLES, factors), &mut random, scale));
        assert_none_wrong(&found);
        assert_eq!(counts(&found), [0, 11, 0, 0, 0], "{factors:?} {scale}");
    }
}

/// The faces of a block with a slanted top, as planes or as B-splines.
fn wedge(factors: [f64; 3], is_free_form: bool) -> Graph {
    let corner = |index: usize| {
        let [x, y, z] = [0, 1, 2].map(|axis| (index >> axis & 1) as f64);
        Point([9.0 * x * factors[0], 5.0 * y * factors[1], z * (2.0 + x + 0.5 * y) * factors[2]])
    };
    let sides = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let faces = sides.map(|side| {
        let [a, b, c, d] = side.map(corner);
        if !is_free_form {
            return brepprim::planar_face(&brepprim::polygon([a, b, c, d]).unwrap(), &[]).unwrap();
        }
        let (knots, range) = (|| Knots::new(1, false, [0.0, 1.0], [2, 2]).unwrap(), Interval::new(0.0, 1.0));
        let surface = BSplineSurface::new(knots(), knots(), [a, d, b, c], None).unwrap();
        brepprim::surface_face(surface, range, range).unwrap()
    });
    Graph::from_shape(&Shape::compound(faces))
}

#[test]
fn a_part_that_became_all_splines_is_followed() {
    let old = wedge([1.0; 3], false);
    assert!(diff(&old, &wedge([1.0; 3], true)).is_same());
    let found = diff(&old, &wedge([1.1, 1.25, 1.2], true));
    assert_none_wrong(&found);
    assert_eq!(counts(&found), [0, 6, 0, 0, 0]);
}

#[test]
fn a_symmetric_part_that_nothing_orients_is_ambiguous() {
    // The two halves of this pair are alike in their parameters too.
    let half = plate(SIZE, &HOLES).to_shape().unwrap();
    let half_turn =
        Transform::rotation(Axis::new(Point([-5.0, 0.0, 0.0]), Direction::Z), std::f64::consts::PI);
    let other_half = brepprim::transformed(&half, &half_turn).unwrap();
    let old = Graph::from_shape(&Shape::compound([half, other_half]));
    let mut random = Random::new(3);
    for _ in 0..8 {
        let found = diff(&old, &turned_and_scaled(&old, &mut random, 1.5));
        assert_none_wrong(&found);
        assert!(!found.ambiguous.is_empty() && found.removed.is_empty() && found.added.is_empty());
    }
}

#[test]
fn a_removed_hole_is_not_one_of_nearly_its_size_that_is_added_far_away() {
    let mut random = Random::new(4);
    let old = plate(SIZE, &HOLES);
    for case in 0..240 {
        let mut holes = HOLES;
        let replaced = case % HOLES.len();
        let is_free = |x: f64, y: f64| HOLES.iter().all(|hole| (hole[0] - x).hypot(hole[1] - y) > 18.0);
        let [x, y] = loop {
            let [x, y] = [6.0 + 88.0 * random.fraction(), 6.0 + 48.0 * random.fraction()];
            if is_free(x, y) {
                break [x, y];
            }
        };
        holes[replaced] = [x, y, HOLES[replaced][2] * random.pick(&[0.9, 0.98, 1.02, 1.1])];
        let factors = if case % 4 == 0 { [1.0; 3] } else { [(); 3].map(|()| 1.0 + 0.5 * random.fraction()) };
        let mut new = stretched(&holes, factors);
        if case % 3 == 0 {
            let scale = random.pick(&[1.0, 2.0]);
            new = turned_and_scaled(&new, &mut random, scale);
        }

        let found = diff(&old, &new);
        assert_none_wrong(&found);
        // The four sides come before the holes.
        assert!(found.matches.iter().all(|pair| pair.old.index != 4 + replaced), "case {case}: {found:?}");
        assert_eq!(found.matches.len(), 10, "case {case}: {found:?}");
    }
}

#[test]
fn a_hole_that_is_widened_and_nudged_is_still_modified() {
    let mut holes = HOLES;
    holes[1] = [37.0, 13.0, 2.4];
    let found = diff(&plate(SIZE, &HOLES), &stretched(&holes, [1.3, 1.1, 1.0]));
    assert_none_wrong(&found);
    assert_eq!(counts(&found), [0, 11, 0, 0, 0]);
}

#[test]
fn an_edit_does_not_turn_a_symmetric_part_round() {
    // The last hole goes to where half a turn would take it, so that this turn fits one more face than the true one.
    let symmetric = [[10.0, 10.0, 3.0], [90.0, 50.0, 3.0], [30.0, 45.0, 2.0], [70.0, 15.0, 2.0]];
    let drilled = |more: &[[f64; 3]]| plate(SIZE, &[&symmetric, more].concat());
    let (old, new) = (drilled(&[[40.0, 20.0, 4.0]]), drilled(&[[50.0, 52.0, 1.0], [60.0, 40.0, 4.0]]));
    let mut random = Random::new(5);
    for factor in [1.0, 2.0] {
        let found = diff(&old, &turned_and_scaled(&new, &mut random, factor));
        // The sides and the first four holes have their numbers in both.
        let firm = Vec::from_iter(found.matches.iter().filter(|pair| pair.old.index < 8));
        assert!(firm.len() == 8 && firm.iter().all(|pair| pair.old == pair.new), "{found:?}");
    }
}
