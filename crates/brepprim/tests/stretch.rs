//! Uneven scales. A volume changes by the determinant, whatever the shape.

use gp::{Frame3, Transform};

#[test]
fn a_stretched_solid_is_valid_and_has_the_scaled_volume() {
    let solids = [
        brepprim::cuboid(&Frame3::WORLD, [1.0, 2.0, 3.0]).unwrap(),
        brepprim::cone(&Frame3::WORLD, 3.0, 0.0, 4.0).unwrap(),
        brepprim::sphere(&Frame3::WORLD, 20.0).unwrap(),
        brepprim::torus(&Frame3::WORLD, 5.0, 1.0).unwrap(),
        testkit::occt_shape("flange.brep"),
    ];
    let volume = |shape: &_| brepalgo::measure(shape, 1e-8).unwrap().volume.mass;
    let sheared_mirror = [[-2.0, 0.3, 0.0, 1.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 0.5, 0.0]];
    for rows in [[[3.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]], sheared_mirror] {
        let by = Transform::from_rows(rows).unwrap();
        for (index, solid) in solids.iter().enumerate() {
            let image = brepprim::stretched(solid, &by).unwrap();
            assert_eq!(brepalgo::check(&image), [], "solid {index}");
            let ratio = volume(&image) / volume(solid) / by.determinant().abs();
            assert!((ratio - 1.0).abs() < 1e-6, "solid {index}: {ratio}");
        }
    }
}
