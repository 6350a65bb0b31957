//! Models with twins, seams and changes of topology. `t` is the parameter, and `changed` says whether the change has
//! been made.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};

use brepgraph::Kind;
use gp::{Frame3, Point, Transform, Vector};
use occt::{cut, fillet, fuse};

use super::probes::{along_y, axis, cases, edge, face, gone_if, plate, vertex};
use super::workshop::PathCorner;
use super::{Case, Probe, Workshop};

/// A turn about z. Between them, the builds differ by many angles from 90° up.
fn turn(t: f64, changed: bool) -> Transform {
    let angle = 0.3 + 2.0 * t + if changed { FRAC_PI_2 + FRAC_PI_2 * t } else { 0.0 };
    Transform::rotation(axis([0.0; 3], [0.0, 0.0, 1.0]), angle)
}

fn turned(by: &Transform, probes: Vec<Probe>) -> Vec<Probe> {
    let moved = |points: Vec<[f64; 3]>| points.into_iter().map(|point| by.apply(Point(point)).0).collect();
    probes.into_iter().map(|(kind, points)| (kind, moved(points))).collect()
}

fn frame_at(origin: [f64; 3]) -> Frame3 {
    Frame3::WORLD.transformed(&Transform::translation(Vector(origin))).unwrap()
}

/// Points from the angle `from` to `to`, so close together that each piece that a seam makes has one.
fn along([from, to]: [f64; 2], point: impl Fn(f64) -> [f64; 3]) -> Vec<[f64; 3]> {
    const COUNT: u8 = 60;
    (0..COUNT).map(|step| point(from + (to - from) * (f64::from(step) + 0.37) / f64::from(COUNT))).collect()
}

fn arc(angles: [f64; 2], point: impl Fn(f64) -> [f64; 3]) -> Probe {
    (Kind::Edge, along(angles, point))
}

/// The rim of a hole of radius 2 along y at the height `z`, in a shaft of radius 10. `side` is the sign of its y.
fn cross_hole_rim(side: f64, z: f64) -> Probe {
    arc([0.0, TAU], |angle| {
        let x = 2.0 * angle.cos();
        [x, side * (100.0 - x * x).sqrt(), z + 2.0 * angle.sin()]
    })
}

fn square(half: f64) -> [(&'static str, [f64; 2]); 4] {
    [("front", [-half, -half]), ("right", [half, -half]), ("back", [half, half]), ("left", [-half, half])]
}

/// A square pipe that goes up by 10, bends towards +x with a radius of 8, and goes on straight. It returns the point at
/// an offset from the path, this far beyond the bend.
fn bent_pipe(shop: &mut Workshop, bend: f64, has_tail: bool) -> impl Fn(f64, [f64; 2]) -> [f64; 3] + use<> {
    let at = |angle: f64, beyond: f64, [x, y]: [f64; 2]| {
        let (sine, cosine) = angle.sin_cos();
        [8.0 - (8.0 - x) * cosine + beyond * sine, y, 10.0 + (8.0 - x) * sine + beyond * cosine]
    };
    let corners = [
        PathCorner { label: "riser", via: None, end: [0.0, 0.0, 10.0] },
        PathCorner { label: "bend", via: Some(at(bend / 2.0, 0.0, [0.0; 2])), end: at(bend, 0.0, [0.0; 2]) },
        PathCorner { label: "run", via: None, end: at(bend, 6.0, [0.0; 2]) },
        PathCorner { label: "tail", via: None, end: at(bend, 11.0, [0.0; 2]) },
    ];
    let path = shop.path([0.0; 3], &corners[..3 + usize::from(has_tail)]);
    let profile = shop.sketch("profile", &square(1.0), 0.0);
    shop.step("pipe", |graph| occt::pipe(graph, profile, path));
    move |beyond, offset| at(bend, beyond, offset)
}

/// A loft of squares from a half width of 5 to one of 3 at a height of 10. The middle one is on the way.
fn tapered(shop: &mut Workshop, has_middle: bool, blending: occt::Blending) -> Vec<Probe> {
    let mut sections = vec![shop.sketch("foot", &square(5.0), 0.0)];
    if has_middle {
        sections.push(shop.sketch("waist", &square(4.0), 5.0));
    }
    sections.push(shop.sketch("head", &square(3.0), 10.0));
    shop.step("loft", |graph| occt::loft(graph, &sections, blending));
    let side = (Kind::Face, vec![[4.5, 0.0, 2.5], [3.5, 0.0, 7.5]]);
    let corner = (Kind::Edge, vec![[4.5, 4.5, 2.5], [3.5, 3.5, 7.5]]);
    vec![
        side,
        corner,
        face([0.0, 0.0, 10.0]),
        edge([5.0, 0.0, 0.0]),
        edge([0.0, -3.0, 10.0]),
        vertex([3.0, 3.0, 10.0]),
    ]
}

cases! {
    flat_turns_round_a_shaft(shop, t, changed) {
        let by = turn(t, changed);
        shop.primitive(brepprim::cylinder(&Frame3::WORLD, 10.0, 30.0));
        let frame = frame_at([8.0, -15.0, 10.0]).transformed(&by).unwrap();
        shop.framed("flat", cut, frame, |frame| brepprim::cuboid(frame, [9.0, 30.0, 30.0]));
        turned(&by, vec![edge([8.0, 6.0, 20.0]), edge([8.0, -6.0, 20.0]), vertex([8.0, 6.0, 30.0]), vertex([8.0, -6.0, 10.0])])
    }
    rounded_ends_change_places(shop, t, changed) {
        let by = Transform::rotation(axis([0.0; 3], [0.0, 0.0, 1.0]), 0.5 + t + if changed { PI } else { 0.0 });
        shop.primitive(brepprim::torus(&Frame3::WORLD, 20.0, 4.0));
        let frame = frame_at([0.0, -40.0, -10.0]).transformed(&by).unwrap();
        shop.framed("half", cut, frame, |frame| brepprim::cuboid(frame, [40.0, 80.0, 20.0]));
        shop.blend("round", fillet, &[20.0, -20.0].map(|y| by.apply(Point([0.0, y, 4.0])).0), 0.5);
        turned(&by, vec![face([0.0, 20.0, 0.0]), face([0.0, -20.0, 0.0])])
    }
    loft_gains_a_waist(shop, t, changed) {
        let mut sections = vec![shop.sketch("foot", &square(5.0), 0.0)];
        if changed { sections.push(shop.sketch("waist", &square(2.0 + t), 5.0)) }
        sections.push(shop.sketch("head", &square(3.0), 10.0));
        shop.step("loft", |graph| occt::loft(graph, &sections, occt::Blending::Smooth));
        let half = if changed { 2.0 + t } else { 4.0 };
        vec![face([half, 0.0, 5.0]), face([0.0, -half, 5.0]), edge([half, half, 5.0])]
    }
    revolution_goes_further(shop, t, _) {
        let (angle, about) = (1.5 + 3.5 * t, axis([-9.0, 0.0, 0.0], [0.0, 1.0, 0.0]));
        let profile = shop.sketch("sketch", &square(2.0), 0.0);
        shop.step("turn", |graph| Ok(graph.make_revolution(profile, about, angle)?));
        turned(&Transform::rotation(about, angle), vec![face([0.0; 3]), edge([2.0, 0.0, 0.0]), vertex([2.0, 2.0, 0.0])])
    }
    pad_is_reversed(shop, t, changed) {
        let height = if changed { -4.0 - 6.0 * t } else { 10.0 };
        let profile = shop.sketch("sketch", &square(2.0), 0.0);
        shop.step("pad", |graph| Ok(graph.make_prism(profile, Vector([0.0, 0.0, height]))?));
        shop.graph.remove(profile).unwrap();
        vec![face([0.0; 3]), face([0.0, 0.0, height]), edge([2.0, 0.0, 0.0]), edge([2.0, 0.0, height])]
    }
    ring_is_halved_elsewhere(shop, t, changed) {
        let by = turn(t, changed);
        shop.primitive(brepprim::torus(&Frame3::WORLD, 10.0, 2.0));
        let frame = frame_at([-20.0, 0.0, -5.0]).transformed(&by).unwrap();
        shop.framed("half", cut, frame, |frame| brepprim::cuboid(frame, [40.0, 20.0, 10.0]));
        let rim = |x: f64| arc([0.0, TAU], |angle| [x + 2.0 * angle.cos(), 0.0, 2.0 * angle.sin()]);
        turned(&by, vec![face([10.0, 0.0, 0.0]), face([-10.0, 0.0, 0.0]), rim(10.0), rim(-10.0)])
    }
    handle_turns_on_a_plate(shop, t, changed) {
        let by = turn(t, changed);
        shop.primitive(brepprim::cuboid(&frame_at([-20.0, -20.0, -15.0]), [40.0, 40.0, 15.0]));
        shop.framed("handle", fuse, along_y([0.0; 3]).transformed(&by).unwrap(), |frame| brepprim::torus(frame, 8.0, 2.0));
        let foot = |x: f64| arc([0.0, TAU], |angle| [x + 2.0 * angle.cos(), 2.0 * angle.sin(), 0.0]);
        turned(&by, vec![foot(8.0), foot(-8.0)])
    }
    cross_hole_turns(shop, t, changed) {
        let by = turn(t, changed);
        shop.primitive(brepprim::cylinder(&Frame3::WORLD, 10.0, 30.0));
        shop.framed("hole", cut, along_y([0.0, -15.0, 12.0]).transformed(&by).unwrap(), |frame| brepprim::cylinder(frame, 2.0, 30.0));
        turned(&by, vec![cross_hole_rim(1.0, 12.0), cross_hole_rim(-1.0, 12.0)])
    }
    cross_hole_moves_across_the_seam(shop, t, changed) {
        let angle = FRAC_PI_2 + if changed { 0.1 * t } else { -0.5 + 0.5 * t };
        let by = Transform::rotation(axis([0.0; 3], [0.0, 0.0, 1.0]), angle);
        shop.primitive(brepprim::cylinder(&Frame3::WORLD, 10.0, 30.0));
        shop.framed("hole", cut, along_y([0.0, -15.0, 12.0]).transformed(&by).unwrap(), |frame| brepprim::cylinder(frame, 2.0, 30.0));
        turned(&by, vec![cross_hole_rim(1.0, 12.0), cross_hole_rim(-1.0, 12.0), face([0.0, 10.0, 3.0])])
    }
    keyway_moves_across_the_seam(shop, t, changed) {
        let by = Transform::rotation(axis([0.0; 3], [0.0, 0.0, 1.0]), -0.6 + 0.6 * t + if changed { 0.6 } else { 0.0 });
        shop.primitive(brepprim::cylinder(&Frame3::WORLD, 10.0, 30.0));
        let frame = frame_at([7.0, -2.0, 20.0]).transformed(&by).unwrap();
        shop.framed("keyway", cut, frame, |frame| brepprim::cuboid(frame, [9.0, 4.0, 20.0]));
        let (reach, half) = (96f64.sqrt(), 0.2f64.asin());
        let on_wall = |z: f64| move |angle: f64| [10.0 * angle.cos(), 10.0 * angle.sin(), z];
        let rims = [arc([half, TAU - half], on_wall(30.0)), arc([-half, half], on_wall(20.0))];
        turned(&by, [&rims[..], &[edge([reach, 2.0, 25.0]), edge([reach, -2.0, 25.0]), face([-10.0, 0.0, 5.0])]].concat())
    }
    path_gains_a_segment(shop, t, changed) {
        let at = bent_pipe(shop, 1.0 + 0.5 * t, changed);
        vec![edge([1.0, 1.0, 5.0]), face([1.0, 0.0, 5.0]), edge([1.0, 0.0, 10.0]), edge(at(3.0, [1.0, 1.0])), face(at(3.0, [-1.0, 0.0])), edge(at(0.0, [1.0, 0.0]))]
    }
    pipe_bends_further(shop, t, _) {
        let at = bent_pipe(shop, 0.5 + 2.4 * t, false);
        let along_run = [edge(at(3.0, [1.0, 1.0])), face(at(3.0, [-1.0, 0.0])), edge(at(0.0, [1.0, 0.0])), face(at(6.0, [0.0; 2])), vertex(at(6.0, [1.0, -1.0]))];
        [&along_run[..], &[edge([1.0, 1.0, 5.0]), face([1.0, 0.0, 5.0]), edge([-1.0, 0.0, 10.0]), face([0.0; 3])]].concat()
    }
    pad_comes_to_overhang_a_second_side(shop, t, changed) {
        let (_, h) = plate(shop, t);
        shop.boxed("pad", fuse, [10.0, -4.0, h - 2.0], [20.0, if changed { 25.0 } else { 12.0 }, h + 3.0]);
        vec![edge([15.0, 0.0, h - 2.0]), face([15.0, -2.0, h - 2.0]), edge([10.0, -2.0, h - 2.0]), edge([15.0, -4.0, h - 2.0])]
    }
    slot_and_hole_change_order(shop, t, changed) {
        let (l, h) = plate(shop, t);
        for is_slot in [changed, !changed] {
            if is_slot { shop.slot("slot", 10.0, 14.0) } else { shop.drill("hole", [25.0, 0.5], 3.0) }
        }
        vec![edge([1.0, 0.0, h]), edge([18.0, 0.0, h]), edge([l - 1.0, 0.0, h]), face([18.0, 0.0, 1.0]), face([l - 1.0, 0.0, 1.0]), face([18.0, 9.0, h])]
    }
    loft_gains_a_section(shop, t, changed) {
        tapered(shop, changed, if t < 0.5 { occt::Blending::Ruled } else { occt::Blending::Smooth })
    }
    loft_loses_a_section(shop, t, changed) {
        tapered(shop, !changed, if t < 0.5 { occt::Blending::Ruled } else { occt::Blending::Smooth })
    }
    holes_begin_to_intersect(shop, t, changed) {
        let ((_, h), apart) = (plate(shop, t), if changed { 4.0 + t } else { 9.0 });
        shop.drill("a", [15.0, 10.0], 3.0);
        shop.drill("b", [15.0 + apart, 10.0], 3.0);
        let gap = (apart / 6.0).min(1.0).acos();
        let rim = |x: f64, from: f64| along([from + gap, from + TAU - gap], move |angle| [x + 3.0 * angle.cos(), 10.0 + 3.0 * angle.sin(), h]);
        let wall = |points: Vec<[f64; 3]>| (Kind::Face, points.into_iter().map(|[x, y, _]| [x, y, 1.0]).collect());
        let [a, b] = [rim(15.0, 0.0), rim(15.0 + apart, PI)];
        vec![wall(a.clone()), wall(b.clone()), (Kind::Edge, a), (Kind::Edge, b), face([1.0, 1.0, h])]
    }
    groove_grows_past_the_edge(shop, t, changed) {
        let ((l, h), end) = (plate(shop, t), if changed { 30.0 } else { 14.0 });
        shop.framed("groove", cut, along_y([20.0, -1.0, h]), |frame| brepprim::cylinder(frame, 3.0, end));
        let top = (Kind::Face, vec![[1.0, 5.0, h], [l - 1.0, 5.0, h]]);
        let bed = (Kind::Face, along([0.0, PI], |angle| [20.0 + 3.0 * angle.cos(), 5.0, h - 3.0 * angle.sin()]));
        vec![top, bed, edge([17.0, 5.0, h]), edge([23.0, 5.0, h]), edge([1.0, 0.0, h]), gone_if(changed, face([20.0, 13.0, h - 1.0]))]
    }
    fillet_and_notch_change_order(shop, t, changed) {
        let (l, h) = plate(shop, t);
        if changed { shop.slot("notch", 10.0, 14.0) }
        shop.blend("fillet", fillet, &[[1.0, 0.0, h], [l - 1.0, 0.0, h]], 2.0);
        if !changed { shop.slot("notch", 10.0, 14.0) }
        let inset = 2.0 * (1.0 - FRAC_1_SQRT_2);
        let at = |x: f64| [face([x, inset, h - inset]), edge([x, 2.0, h]), edge([x, 0.0, h - 2.0])];
        [&at(1.0)[..], &at(l - 1.0), &[edge([10.0, inset, h - inset]), edge([14.0, inset, h - inset]), vertex([14.0, 2.0, h])]].concat()
    }
    through_cut_becomes_partial(shop, t, changed) {
        let (l, h) = plate(shop, t);
        shop.boxed("slot", cut, [10.0, -1.0, 2.0], [14.0, if changed { 12.0 } else { 30.0 }, 30.0]);
        let own = [face([10.0, 5.0, 3.0]), edge([10.0, 5.0, h]), edge([14.0, 5.0, 2.0]), edge([1.0, 0.0, h]), gone_if(changed, edge([12.0, 20.0, 2.0]))];
        [&own[..], &[face([1.0, 5.0, h]), face([l - 1.0, 5.0, h]), edge([1.0, 20.0, h]), edge([l - 1.0, 20.0, h])]].concat()
    }
}
