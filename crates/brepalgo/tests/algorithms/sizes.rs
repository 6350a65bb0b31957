use std::f64::consts::PI;

use brepalgo::{ACCURACY, MeasureError, bounding_box, length, measure};
use gp::{Axis, Direction, Frame3, Interval, Point, Transform, Vector};
use testkit::{Random, assert_near, numbers, occt_facts, occt_shape};
use topods::{Face, Handle, Shape, ShapeData, ShapeKind};

#[test]
fn fixtures_have_the_sizes_that_occt_gives() {
    for model in ["box", "flange", "patches"] {
        let (shape, facts) = (occt_shape(&format!("{model}.brep")), occt_facts(model));
        let (measures, bounds) = (measure(&shape, ACCURACY).unwrap(), bounding_box(&shape).unwrap());
        let near = |found: &[f64], key: &str, relative| {
            assert_near(found, &numbers(&facts[key]), relative, format_args!("{model} {key}"))
        };
        // OCCT integrates lengths with a fixed rule, and the flange's port has a tolerance of 1e-6 or so.
        near(&[length(&shape, ACCURACY).unwrap().mass], "length", 1e-4);
        match model {
            // On these, OCCT's own integration is out by 1e-5. The generator sums its derivatives over a fine grid.
            "patches" => near(
                &Vec::from_iter(shape.children().map(|face| measure(&face, ACCURACY).unwrap().area.mass)),
                "faceAreas",
                1e-8,
            ),
            _ => near(&[measures.area.mass], "area", 1e-7),
        }
        near(&[measures.volume.mass], "volume", 1e-7);
        near(&measures.volume.centroid.unwrap_or(Point::ORIGIN).0, "centroid", 1e-6);
        near(measures.volume.inertia.as_flattened(), "inertia", 1e-6);
        near([bounds.min.0, bounds.max.0].as_flattened(), "bbox", 1e-6);
    }
}

#[test]
fn the_error_stays_under_the_accuracy_asked_for() {
    for face in occt_shape("patches.brep").children() {
        let best = measure(&face, 1e-13).unwrap().area.mass;
        for accuracy in [1e-3, 1e-6, 1e-9] {
            assert!((measure(&face, accuracy).unwrap().area.mass / best - 1.0).abs() <= accuracy);
        }
    }
}

#[test]
fn a_box_is_tight_around_each_curved_face() {
    for (index, face) in occt_shape("zoo.bbrep").children().nth(2).unwrap().children().enumerate() {
        let (placed, Ok(bounds)) = (brepalgo::FaceSurface::new(&face).unwrap(), bounding_box(&face)) else {
            continue;
        };
        let [u, v] = placed.surface().domain();
        let sampled: gp::BoundingBox<3> =
            u.divide(300).flat_map(|u| v.divide(300).map(move |v| placed.point(Point([u, v])))).collect();
        assert!(
            [sampled.min, sampled.max].iter().all(|&corner| bounds.enlarged(1e-12).contains(corner)),
            "face {index}"
        );
        assert!(
            [bounds.min, bounds.max].iter().all(|&corner| sampled.enlarged(2e-3).contains(corner)),
            "face {index}"
        );
    }
}

#[test]
fn placements_move_scale_and_mirror_what_is_measured_once() {
    let block = occt_shape("box.brep");
    let far = Transform::translation(Vector([1e9, 0.0, 0.0]))
        * Transform::rotation(Axis::new(Point::ORIGIN, Direction::Z), PI / 2.0);
    let volume = measure(&block.moved(&far.into()), ACCURACY).unwrap().volume;
    assert_near(&volume.centroid.unwrap().0, &[1e9 - 1.0, 0.5, 1.5], 1e-15, "centroid");
    assert_near(
        volume.inertia.as_flattened(),
        &[5.0, 0.0, 0.0, 0.0, 6.5, 0.0, 0.0, 0.0, 2.5],
        1e-13,
        "inertia",
    );

    let both = Shape::compound([
        block.moved(&Transform::scaling(Point::ORIGIN, -2.0).unwrap().into()),
        block.reversed(),
    ]);
    let measures = measure(&both, ACCURACY).unwrap();
    assert_near(
        &[measures.area.mass, measures.volume.mass, length(&both, ACCURACY).unwrap().mass],
        &[110.0, 42.0, 72.0],
        1e-13,
        "sums",
    );

    let many = (0..50).fold(block, |half, _| Shape::compound([half.clone(), half]));
    assert_near(
        &[measure(&many, ACCURACY).unwrap().volume.mass],
        &[6.0 * 2_f64.powi(50)],
        1e-13,
        "2⁵⁰ boxes",
    );
}

#[test]
fn open_empty_and_unbounded_shapes_have_defined_answers() {
    let open = Shape::new(ShapeData::Shell, occt_shape("box.brep").explore(ShapeKind::Face).skip(1)).unwrap();
    let measures = measure(&open, ACCURACY).unwrap();
    assert!((measures.area.mass - 16.0).abs() < 1e-12 && measures.volume == Default::default());
    assert!(
        measure(&Shape::compound([]), ACCURACY) == Ok(Default::default())
            && bounding_box(&Shape::compound([])).unwrap().is_empty()
    );

    let plane = Shape::new(Face::new(Handle::new(geom::Plane::new(Frame3::WORLD))), []).unwrap();
    let line =
        brepprim::edge(geom::Line::new(Point::ORIGIN, Direction::X).unwrap(), Interval::UNBOUNDED).unwrap();
    let errors = [
        measure(&plane, ACCURACY).err(),
        bounding_box(&plane).err(),
        length(&line, ACCURACY).err(),
        bounding_box(&line).err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Some(MeasureError::Unbounded(_)))));
}

#[test]
fn a_mesh_counts_by_its_triangles_and_has_a_volume_if_it_closes() {
    let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(Point);
    let face = |triangles: &[[u32; 3]]| {
        let triangulation = Some(Handle::new(poly::Triangulation::new(corners, triangles, 0.0).unwrap()));
        Shape::new(Face { triangulation, ..Face::default() }, []).unwrap()
    };
    let sides = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
    let (closed, open) =
        (measure(&face(&sides), ACCURACY).unwrap(), measure(&face(&sides[..3]), ACCURACY).unwrap());
    assert_near(
        &[closed.volume.mass, closed.volume.inertia[0][0], open.area.mass, open.volume.mass],
        &[1.0 / 6.0, 1.0 / 80.0, 1.5, 0.0],
        1e-15,
        "mesh",
    );
    assert_eq!(bounding_box(&face(&sides)).unwrap().max, Point([1.0; 3]));
}

#[test]
fn nonsense_gets_an_answer_or_an_error_and_no_panic() {
    let mut answers = 0;
    for seed in 0..60 {
        let shape = Random::new(seed).shape(3);
        assert!(brepalgo::check(&shape).iter().all(|finding| !finding.to_string().is_empty()));
        for part in shape.children() {
            answers +=
                [measure(&part, 1e-3).is_ok(), bounding_box(&part).is_ok(), length(&part, 1e-3).is_ok()]
                    .map(usize::from)
                    .iter()
                    .sum::<usize>();
        }
    }
    assert!(answers > 1000);
}
