//! Every kind of curve and surface against values that OCCT computed, and against itself.

use std::f64::consts::FRAC_PI_2;

use curves::{Curve, Space};
use geom::{Cone, OffsetSurface, Parameter, Sphere, Surface};
use gp::{
    Axis, Direction, Direction3, Frame2, Frame3, Handedness, Interval, Point, Point3, Transform, Vector,
};
use serde_json::Value;
use testkit::{Random, assert_near, numbers, occt_bytes, occt_shape};
use topods::{EdgeRepresentation, ShapeData};

/// What the suite asks of a curve or a surface.
trait Geometry {
    fn domain(&self) -> Vec<Interval>;
    fn periodic(&self) -> Vec<bool>;
    fn derivatives(&self, at: &[f64]) -> Vec<Vec<f64>>;
    fn curvatures(&self, at: &[f64]) -> Vec<f64>;
    fn normal(&self, at: &[f64]) -> Vec<f64>;
    fn distance(&self, to: &[f64]) -> f64;
}

impl<const D: usize, S: Space<D>> Geometry for Curve<D, S> {
    fn domain(&self) -> Vec<Interval> {
        vec![self.domain()]
    }
    fn periodic(&self) -> Vec<bool> {
        vec![self.period().is_some() && self.basis().is_none()]
    }
    fn derivatives(&self, at: &[f64]) -> Vec<Vec<f64>> {
        self.derivatives::<3>(at[0]).map(|it| it.0.into()).into()
    }
    fn curvatures(&self, at: &[f64]) -> Vec<f64> {
        self.curvature(at[0]).into_iter().collect()
    }
    fn normal(&self, _: &[f64]) -> Vec<f64> {
        Vec::new()
    }
    fn distance(&self, to: &[f64]) -> f64 {
        self.project(Point(std::array::from_fn(|axis| to[axis]))).distance
    }
}

impl Geometry for Surface {
    fn domain(&self) -> Vec<Interval> {
        self.domain().into()
    }
    fn periodic(&self) -> Vec<bool> {
        Parameter::BOTH.map(|which| self.period(which).is_some() && !matches!(self, Self::Trimmed(_))).into()
    }
    fn derivatives(&self, at: &[f64]) -> Vec<Vec<f64>> {
        self.derivatives::<6>(Point([at[0], at[1]])).map(|it| it.0.into()).into()
    }
    fn curvatures(&self, at: &[f64]) -> Vec<f64> {
        self.curvature(Point([at[0], at[1]])).into_iter().flat_map(|it| [it.mean(), it.gaussian()]).collect()
    }
    fn normal(&self, at: &[f64]) -> Vec<f64> {
        self.normal(Point([at[0], at[1]])).into_iter().flat_map(|it| it.0).collect()
    }
    fn distance(&self, to: &[f64]) -> f64 {
        self.project(Point([to[0], to[1], to[2]])).distance
    }
}

fn zoo() -> (Vec<geom::Curve>, Vec<geom2d::Curve>, Vec<Surface>) {
    let (zoo, mut all) = (occt_shape("zoo.bbrep"), (Vec::new(), Vec::new(), Vec::new()));
    for shape in zoo.stored_children()[..3].iter().flat_map(|group| group.stored_children()) {
        match (shape.data(), shape.as_edge().map(|edge| &edge.representations[0])) {
            (_, Some(EdgeRepresentation::Curve { curve, .. })) => all.0.push((**curve).clone()),
            (_, Some(EdgeRepresentation::CurveOnSurface { curve, .. })) => all.1.push((**curve).clone()),
            (ShapeData::Face(face), _) => all.2.extend(face.surface.as_deref().cloned()),
            _ => unreachable!(),
        }
    }
    all
}

#[test]
fn every_kind_agrees_with_occt() {
    let ((curves, curves2d, surfaces), recorded) = (zoo(), occt_bytes("evaluations.jsonl"));
    let records: Vec<Value> =
        serde_json::Deserializer::from_slice(&recorded).into_iter().map(Result::unwrap).collect();
    assert_eq!(records.len(), curves.len() + curves2d.len() + surfaces.len());
    for record in records {
        let (group, index) = (record["group"].as_u64().unwrap(), record["index"].as_u64().unwrap() as usize);
        let geometry: &dyn Geometry = match group {
            0 => &curves[index],
            1 => &curves2d[index],
            _ => &surfaces[index],
        };
        let name = format!("group {group}, index {index}");
        assert_eq!(
            Vec::from_iter(geometry.domain().iter().flat_map(|it| it.ends())),
            numbers(&record["domain"]),
            "{name}"
        );
        assert_eq!(Value::from(geometry.periodic()), record["periodic"], "{name}");
        for sample in record["samples"].as_array().unwrap() {
            let at = numbers(&sample["at"]);
            for (order, found) in geometry.derivatives(&at).iter().enumerate() {
                let accuracy = if order == 0 { 1e-12 } else { 1e-9 };
                assert_near(
                    found,
                    &numbers(&sample["derivatives"][order]),
                    accuracy,
                    format_args!("{name} at {at:?}, entry {order}"),
                );
            }
            assert_near(
                &geometry.normal(&at),
                &numbers(&sample["normal"]),
                1e-9,
                format_args!("{name}: normal"),
            );
            assert_near(
                &geometry.curvatures(&at),
                &numbers(&sample["curvatures"]),
                1e-7,
                format_args!("{name}: curvature"),
            );
        }
        for nearest in record["nearest"].as_array().into_iter().flatten() {
            let (found, theirs) =
                (geometry.distance(&numbers(&nearest["to"])), nearest["distance"].as_f64().unwrap());
            assert!(found <= theirs + 1e-9, "{name}: {found} is further than {theirs}");
        }
    }
}

fn within(range: Interval) -> Interval {
    Interval::new(range.clamp(-3.0), range.clamp(if range.is_bounded() { 7.0 } else { 3.0 }))
}

#[test]
fn no_sample_is_nearer_than_a_projection() {
    let ((curves, _, surfaces), mut random) = (zoo(), Random::new(1));
    for _ in 0..25 {
        let point: Point3 = Point([(); 3].map(|()| random.fraction() * 12.0 - 4.0));
        for curve in &curves {
            let (found, own) = (curve.project(point), within(curve.domain()).at(random.fraction()));
            assert!(
                within(curve.domain())
                    .divide(300)
                    .all(|at| curve.point(at).distance(point) >= found.distance - 1e-12),
                "{curve:?}"
            );
            assert!(
                found.point == curve.point(found.parameter)
                    && curve.project(curve.point(own)).distance < 1e-10,
                "{curve:?}"
            );
        }
        for (index, surface) in surfaces.iter().enumerate() {
            let (found, [u, v]) = (surface.project(point), surface.domain().map(within));
            let mut grid = u.divide(30).flat_map(|u| v.divide(30).map(move |v| surface.point(Point([u, v]))));
            assert!(
                grid.all(|sample| sample.distance(point) >= found.distance - 1e-12),
                "surface {index} from {point:?}"
            );
            let own = surface.point(Point([u, v].map(|range| range.at(random.fraction()))));
            assert!(surface.project(own).distance < 1e-9, "surface {index} from its own {own:?}");
        }
    }
}

#[test]
fn a_transformed_curve_or_surface_is_the_image_point_for_point() {
    let (curves, curves2d, surfaces) = zoo();
    let axis = Axis::new(Point([1.0, 2.0, 0.0]), Direction::new(Vector([1.0, 1.0, 2.0])).unwrap());
    for by in [
        Transform::rotation(axis, 1.0),
        Transform::mirror(axis),
        Transform::scaling(axis.origin, -2.5).unwrap(),
    ] {
        for curve in &curves {
            let (image, at) = (curve.transformed(&by).unwrap(), 0.3 * curve.parameter_scale(by.stretch()));
            assert_near(&image.point(at).0, &by.apply(curve.point(0.3)).0, 1e-14, format_args!("{curve:?}"));
            assert_eq!(image.domain(), curve.domain().scaled(at / 0.3));
        }
        for surface in &surfaces {
            let [u, v] = surface.parameter_scale(by.stretch());
            let found = surface.transformed(&by).unwrap().point(Point([0.3 * u, 0.6 * v]));
            assert_near(
                &found.0,
                &by.apply(surface.point(Point([0.3, 0.6]))).0,
                1e-14,
                format_args!("{surface:?}"),
            );
        }
    }
    let swap = geom2d::Similarity {
        frame: Frame2::new(Point([1.0, 0.0]), Direction::Y, Handedness::Left).unwrap(),
        scale: 2.0,
    };
    for curve in &curves2d {
        let ([x, y], found) =
            (curve.point(0.3).0, curve.transformed(&swap).unwrap().point(0.3 * curve.parameter_scale(2.0)));
        assert_near(&found.0, &[1.0 + 2.0 * y, 2.0 * x], 1e-14, format_args!("{curve:?}"));
    }
}

#[test]
fn poles_have_the_normal_of_their_neighbourhood() {
    let sphere = Surface::from(Sphere::new(Frame3::WORLD, 2.0).unwrap());
    let thicker = Surface::from(OffsetSurface::new(sphere.clone(), 0.5).unwrap());
    for sign in [1.0, -1.0] {
        let pole = Point([0.7, sign * FRAC_PI_2]);
        assert_near(&sphere.normal(pole).unwrap().0, &[0.0, 0.0, sign], 1e-12, "sphere");
        assert_near(&thicker.point(pole).0, &[0.0, 0.0, 2.5 * sign], 1e-12, "offset sphere");
        assert!((sphere.curvature(pole).unwrap().gaussian() - 0.25).abs() < 1e-6);

        let (cone, angle) =
            (Surface::from(Cone::new(Frame3::WORLD, 1.0, sign * 0.5).unwrap()), sign * 0.5_f64);
        let apex = Point([0.0, -1.0 / angle.sin()]);
        assert_near(&cone.normal(apex).unwrap().0, &[angle.cos(), 0.0, -angle.sin()], 1e-12, "cone");
    }
}

#[test]
fn a_curve_that_starts_at_rest_has_a_tangent() {
    let poles = [[0.0; 3], [0.0; 3], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0], [1.0, 1.0, 0.0]].map(Point);
    let curve = geom::Curve::from(bspl::Spline::new(bspl::Bernstein::new(4).unwrap(), poles, None).unwrap());
    assert_eq!(
        (curve.tangent(0.0), curve.tangent(1.0), curve.curvature(0.0)),
        (Some(Direction3::Y), Some(Direction3::X), None)
    );
    let circle = geom::Curve::from(geom::Circle::new(Frame3::WORLD, 2.0).unwrap());
    assert_eq!((circle.normal(0.0), circle.curvature(0.0)), (Some(-Direction3::X), Some(0.5)));
}
