//! Locations form a free group over their datums, and their matrices follow it.

use gp::{Axis, Direction3, Point, Transform, Vector};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use toploc::{Datum, Factor, Location};

fn datums() -> [Datum; 3] {
    let turn = Transform::rotation(Axis::new(Point([1.0, 0.0, 2.0]), Direction3::Y), 0.4);
    let step = Transform::translation(Vector([1.0, 2.0, 3.0]));
    [turn, step, step].map(Datum::new)
}

fn word() -> impl Strategy<Value = Vec<(usize, i32)>> {
    prop::collection::vec((0..3_usize, -2..=2), 0..6)
}

fn location(datums: &[Datum], word: &[(usize, i32)]) -> Location {
    word.iter().map(|&(at, power)| Factor { datum: datums[at].clone(), power }).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn group_laws_hold_exactly(a in word(), b in word(), c in word(), m in -3..=3, n in -3..=3) {
        let datums = datums();
        let [a, b, c] = [a, b, c].map(|word| location(&datums, &word));
        prop_assert_eq!(&(&a * &b) * &c, &a * &(&b * &c));
        prop_assert!((&a * &a.inverse()).is_identity());
        prop_assert_eq!((&a * &b).inverse(), &b.inverse() * &a.inverse());
        prop_assert_eq!(&a.powered(m) * &a.powered(n), a.powered(m + n));
    }

    #[test]
    fn chains_are_reduced(a in word(), b in word()) {
        let datums = datums();
        let product = &location(&datums, &a) * &location(&datums, &b);
        prop_assert!(product.factors().iter().all(|factor| factor.power != 0));
        prop_assert!(product.factors().windows(2).all(|pair| pair[0].datum != pair[1].datum));
    }

    #[test]
    fn the_right_factor_acts_first(a in word(), b in word()) {
        let (datums, point) = (datums(), Point([3.0, -1.0, 0.5]));
        let (a, b) = (location(&datums, &a), location(&datums, &b));
        let stepwise = a.transform().apply(b.transform().apply(point));
        prop_assert!((&a * &b).transform().apply(point).distance(stepwise) < 1e-12);
    }
}

#[test]
fn only_rigid_locations_pass_the_check() {
    let scaled = |factor| Location::from(Transform::scaling(Point::ORIGIN, factor).unwrap());
    let mirror = Location::from(Transform::mirror(Axis::new(Point::ORIGIN, Direction3::X)));
    assert!(location(&datums(), &[(0, 1000), (1, -7)]).check_rigid().is_ok());
    assert!(scaled(1.0 + 5e-15).check_rigid().is_ok());
    assert!(scaled(1.0 + 2e-14).check_rigid().is_err());
    assert_eq!(mirror.check_rigid().unwrap_err().scale, -1.0);
    assert!(mirror.powered(2).check_rigid().is_ok());
}
