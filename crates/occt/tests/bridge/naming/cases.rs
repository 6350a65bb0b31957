//! The models. `t` is the parameter, and `changed` says whether the change has been made.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use brepgraph::Kind;
use gp::{Frame3, Point, Transform, Vector};
use occt::{chamfer, common, cut, fillet, fuse};

use super::probes::{along_y, axis, cases, edge, face, gone_if, hole, plate, rectangle, vertex};
use super::{Case, Probe, Workshop};

cases! {
    resized_box(shop, t, _) {
        let (l, h) = plate(shop, t);
        vec![face([1.0, 1.0, h]), face([l, 1.0, 1.0]), edge([l, 20.0, 1.0]), vertex([l, 0.0, h])]
    }
    top_through_a_hole(shop, t, changed) {
        let (l, h) = plate(shop, t);
        if changed { shop.drill("hole", [l / 2.0, 10.0], 2.0 + 3.0 * t) }
        vec![face([1.0, 1.0, h]), face([1.0, 1.0, 0.0]), edge([1.0, 0.0, h])]
    }
    moved_hole(shop, t, _) {
        let ((_, h), at) = (plate(shop, t), [8.0 + 40.0 * t, 12.0 - 4.0 * t]);
        shop.drill("hole", at, 3.0 + t);
        [hole(at, 3.0 + t, h), hole(at, 3.0 + t, 0.0)].concat()
    }
    holes_trade_places(shop, t, changed) {
        let ((_, h), [a, b]) = (plate(shop, t), if changed { [30.0, 10.0] } else { [10.0, 30.0] });
        shop.drill("a", [a, 10.0], 3.0);
        shop.drill("b", [b, 10.0], 3.0);
        [hole([a, 10.0], 3.0, h), hole([b, 10.0], 3.0, h)].concat()
    }
    slot_splits_top(shop, t, changed) {
        let (l, h) = plate(shop, t);
        if changed { shop.slot("slot", 10.0 + 30.0 * t, 14.0 + 35.0 * t) }
        let ends = |y| vec![[1.0, y, h], [l - 1.0, y, h]];
        vec![(Kind::Face, ends(5.0)), (Kind::Edge, ends(0.0)), face([1.0, 0.0, 1.0])]
    }
    moved_slot(shop, t, _) {
        let ((l, h), x) = (plate(shop, t), 5.0 + 50.0 * t);
        shop.slot("slot", x, x + 4.0);
        vec![face([1.0, 5.0, h]), face([l - 1.0, 5.0, h]), edge([1.0, 0.0, h]), edge([l - 1.0, 20.0, h]), edge([x, 5.0, h]), vertex([x + 4.0, 0.0, h])]
    }
    slot_passes_a_hole(shop, t, changed) {
        let ((l, h), x) = (plate(shop, t), if changed { 30.0 } else { 6.0 });
        shop.drill("hole", [20.0, 10.0], 3.0);
        shop.slot("slot", x, x + 4.0);
        vec![face([1.0, 5.0, h]), face([l - 1.0, 5.0, h]), edge([20.0, 13.0, h])]
    }
    slot_deleted(shop, t, changed) {
        let (l, h) = plate(shop, t);
        if !changed { shop.slot("slot", 10.0, 14.0) }
        vec![face([1.0, 5.0, h]), edge([l - 1.0, 0.0, h]), gone_if(changed, face([12.0, 5.0, 2.0]))]
    }
    slot_moves_off_the_end(shop, t, changed) {
        let (l, h) = plate(shop, t);
        shop.slot("slot", if changed { -1.0 } else { 5.0 }, 14.0);
        vec![gone_if(changed, face([1.0, 5.0, h])), gone_if(changed, edge([1.0, 0.0, h])), face([l - 1.0, 5.0, h]), edge([l - 1.0, 0.0, h])]
    }
    second_slot_inserted_earlier(shop, t, changed) {
        let (l, h) = plate(shop, t);
        if changed { shop.slot("first", 25.0, 28.0) }
        shop.slot("slot", 10.0, 14.0);
        vec![face([1.0, 5.0, h]), edge([10.0, 5.0, h]), edge([14.0, 5.0, h]), edge([l, 5.0, h])]
    }
    round_groove(shop, t, _) {
        let ((l, h), x, radius) = (plate(shop, t), 8.0 + 45.0 * t, 2.0 + t);
        let tool = shop.tool("groove", brepprim::cylinder(&along_y([x, -1.0, h + 0.5]), radius, 30.0), [0.0; 3]);
        shop.combine("groove", cut, &[tool]);
        let half = (radius * radius - 0.25).sqrt();
        vec![face([1.0, 5.0, h]), face([l - 1.0, 5.0, h]), edge([x - half, 5.0, h]), edge([x + half, 5.0, h])]
    }
    cut_in_two(shop, t, _) {
        let ((l, h), x) = (plate(shop, t), 5.0 + 50.0 * t);
        shop.boxed("saw", cut, [x, -1.0, -1.0], [x + 1.0, 30.0, 30.0]);
        vec![face([1.0, 5.0, h]), face([l - 1.0, 5.0, 0.0]), face([1.0, 0.0, 1.0]), face([x, 5.0, 1.0])]
    }
    coplanar_faces_merged(shop, t, changed) {
        let (l, h) = plate(shop, t);
        shop.boxed("wing", fuse, [l, 0.0, 0.0], [l + 9.0, 20.0, h]);
        if changed { shop.unify() }
        vec![face([1.0, 5.0, h]), face([l + 1.0, 5.0, h]), edge([1.0, 0.0, h]), edge([l + 1.0, 0.0, h]), gone_if(changed, edge([l, 5.0, h]))]
    }
    merged_faces_part_again(shop, t, changed) {
        let (l, h) = plate(shop, t);
        let top = if changed { h + 3.0 } else { h };
        shop.boxed("wing", fuse, [l, 0.0, 0.0], [l + 9.0, 20.0, top]);
        shop.unify();
        vec![(Kind::Face, vec![[1.0, 5.0, h], [l + 1.0, 5.0, top]]), face([1.0, 5.0, 0.0]), face([l + 9.0, 5.0, 1.0])]
    }
    five_booleans(shop, t, _) {
        let (l, h) = plate(shop, t);
        shop.round("boss", fuse, [8.0, 10.0, 1.0], 4.0 + t, h + 4.0);
        shop.drill("bore", [8.0, 10.0], 1.0 + t);
        shop.slot("slot", 16.0 + 9.0 * t, 19.0 + 9.0 * t);
        shop.boxed("pocket", cut, [l - 12.0, 6.0, 3.0], [l - 6.0, 14.0, 20.0]);
        shop.boxed("trim", common, [-1.0, 1.0 + t, -1.0], [l - 2.0, 30.0, 30.0]);
        let own = [face([1.0, 5.0, h]), face([l - 3.0, 5.0, h]), face([l - 9.0, 9.0, 3.0]), edge([8.0, 14.0 + t, h]), edge([l - 2.0, 9.0, h])];
        [&own[..], &hole([8.0, 10.0], 1.0 + t, h + 5.0)].concat()
    }
    six_then_seven(shop, t, changed) {
        let (count, reach) = (6 + u8::from(changed), 12.0 + 4.0 * t);
        shop.step("disc", |graph| Ok(graph.add_shape(&brepprim::cylinder(&Frame3::WORLD, 25.0, 4.0 + t).unwrap()).node));
        let seed = shop.tool("seed", brepprim::cuboid(&Frame3::WORLD, [4.0, 2.0, 9.0]), [reach, -1.0, -1.0]);
        let turn = |at: u8| Transform::rotation(axis([0.0; 3], [0.0, 0.0, 1.0]), TAU * f64::from(at) / f64::from(count));
        let place = Transform::translation(Vector([reach, -1.0, -1.0]));
        let tools = Vec::from_iter((0..count).map(|at| shop.copy(&format!("pattern/{at}"), seed, turn(at) * place)));
        shop.graph.remove(seed).unwrap();
        shop.combine("pattern", cut, &tools);
        let probes = |at| [face(turn(at).apply(Point([reach, 0.0, 1.0])).0), edge(turn(at).apply(Point([reach + 1.0, 1.0, 4.0 + t])).0)];
        (0..6).flat_map(probes).collect()
    }
    row_with_a_new_pitch(shop, t, _) {
        let (_, h) = plate(shop, t);
        let places = [0.0, 1.0, 2.0, 3.0].map(|at| [5.0 + at * (6.0 + 10.0 * t), 10.0]);
        let drills = places.map(|[x, y]| brepprim::cylinder(&Frame3::WORLD.transformed(&Transform::translation(Vector([x, y, -1.0]))).unwrap(), 2.0, 20.0).unwrap());
        let tools = shop.tool("row", Ok(topods::Shape::compound(drills)), [0.0; 3]);
        shop.combine("row", cut, &[tools]);
        places.into_iter().flat_map(|at| hole(at, 2.0, h)).collect()
    }
    mirrored(shop, t, _) {
        let (l, h) = plate(shop, t);
        shop.drill("hole", [10.0 + 9.0 * t, 10.0], 3.0);
        let image = shop.copy("mirror", shop.part(), Transform::mirror(axis([0.0; 3], [1.0, 0.0, 0.0])));
        shop.combine("join", fuse, &[image]);
        let side = |sign: f64| [&hole([sign * (10.0 + 9.0 * t), 10.0], 3.0, h)[..], &[face([sign * l, 5.0, 1.0]), face([sign, 1.0, h])]].concat();
        [side(1.0), side(-1.0)].concat()
    }
    hole_before_a_chamfer(shop, t, changed) {
        let (l, h) = plate(shop, t);
        if changed { shop.drill("hole", [10.0, 10.0], 3.0) }
        shop.blend("chamfer", chamfer, &[[l, 5.0, h]], 1.0 + t);
        let half = (1.0 + t) / 2.0;
        vec![face([l - half, 5.0, h - half]), edge([l - 1.0 - t, 5.0, h]), edge([l, 5.0, h - 1.0 - t]), edge([1.0, 0.0, h]), face([1.0, 1.0, h])]
    }
    radius_under_fillet(shop, t, _) {
        let ((_, h), radius) = (plate(shop, t), 2.0 + 3.0 * t);
        shop.boxed("slot", cut, [10.0, 10.0 - radius, 2.0], [25.0, 10.0 + radius, 20.0]);
        shop.round("slot start", cut, [10.0, 10.0, 2.0], radius, 20.0);
        shop.round("slot end", cut, [25.0, 10.0, 2.0], radius, 20.0);
        shop.blend("fillet", fillet, &[[15.0, 10.0 + radius, h]], 1.0);
        let inset = 1.0 - FRAC_1_SQRT_2;
        let side = |sign: f64| [face([15.0, 10.0 + sign * (radius + inset), h - inset]), face([15.0, 10.0 + sign * radius, 3.0]), edge([15.0, 10.0 + sign * (radius + 1.0), h])];
        [&side(1.0)[..], &side(-1.0), &[face([10.0 - radius - inset, 10.0, h - inset])]].concat()
    }
    four_fillets(shop, t, _) {
        let ((l, _), radius) = (plate(shop, t), 1.0 + 4.0 * t);
        shop.blend("fillet", fillet, &[[0.0, 0.0, 1.0], [l, 0.0, 1.0], [l, 20.0, 1.0], [0.0, 20.0, 1.0]], radius);
        let inset = radius * (1.0 - FRAC_1_SQRT_2);
        vec![face([inset, inset, 1.0]), face([l - inset, 20.0 - inset, 1.0]), edge([inset, 20.0 - inset, 0.0]), edge([radius, 0.0, 1.0]), edge([9.0, 0.0, 0.0])]
    }
    fillet_inserted(shop, t, changed) {
        let (l, h) = plate(shop, t);
        if changed { shop.blend("fillet", fillet, &[[0.0, 0.0, 1.0]], 3.0) }
        vec![gone_if(changed, edge([0.0, 0.0, 1.0])), gone_if(changed, vertex([0.0, 0.0, h])), edge([9.0, 0.0, h]), edge([l, 0.0, 1.0]), face([0.0, 9.0, 1.0])]
    }
    features_reordered_under_a_chamfer(shop, t, changed) {
        let (_, h) = plate(shop, t);
        for boss in [changed, !changed] {
            if boss { shop.boxed("boss", fuse, [20.0, 5.0, 1.0], [30.0, 15.0, h + 5.0]) } else { shop.slot("slot", 8.0, 12.0) }
        }
        shop.blend("chamfer", chamfer, &[[8.0, 5.0, h]], 1.0);
        vec![face([7.5, 5.0, h - 0.5]), edge([20.0, 9.0, h]), face([15.0, 5.0, h]), face([1.0, 5.0, h])]
    }
    zigzag(shop, t, changed) {
        let (l, h) = (30.0 + 20.0 * t, 5.0 + t);
        let teeth = [("", [l + 3.0, 5.0]), ("", [l, 10.0]), ("", [l + 3.0, 15.0])];
        shop.pad(&[&rectangle(l, 20.0)[..2], &teeth[..if changed { 3 } else { 0 }], &rectangle(l, 20.0)[2..]].concat(), h);
        vec![face([1.0, 1.0, h]), face([1.0, 1.0, 0.0]), face([1.0, 0.0, 1.0]), face([1.0, 20.0, 1.0]), edge([0.0, 5.0, h]), edge([0.0, 0.0, 1.0]), gone_if(changed, face([l, 5.0, 1.0]))]
    }
    square_zigzag_with_labels(shop, t, changed) {
        let l = 30.0 + 20.0 * t;
        let teeth = [("a", [l, 0.0]), ("b", [l, 5.0]), ("c", [l - 4.0, 5.0]), ("d", [l - 4.0, 12.0]), ("e", [l, 12.0])];
        let side = if changed { &teeth[..] } else { &[("right", [l, 0.0])] };
        shop.pad(&[&[("front", [0.0, 0.0])], side, &[("back", [l, 20.0]), ("left", [0.0, 20.0])]].concat(), 5.0);
        vec![face([1.0, 1.0, 5.0]), face([1.0, 0.0, 1.0]), face([1.0, 20.0, 1.0]), edge([1.0, 20.0, 5.0]), gone_if(changed, face([l, 2.0, 1.0]))]
    }
    pad_turned_over(shop, t, changed) {
        let h = if changed { -5.0 - t } else { 5.0 + t };
        shop.pad(&rectangle(30.0, 20.0 + t), h);
        vec![face([1.0, 1.0, h]), face([1.0, 1.0, 0.0]), face([30.0, 1.0, h / 2.0]), edge([1.0, 0.0, h])]
    }
    overlapping_pad_lengthened(shop, t, changed) {
        let end = 50.0 + 9.0 * t + if changed { 20.0 } else { 0.0 };
        shop.base([30.0, 20.0, 8.0]);
        shop.boxed("second", fuse, [20.0 + 5.0 * t, 5.0, 0.0], [end, 15.0, 8.0]);
        vec![face([1.0, 1.0, 8.0]), face([28.0, 9.0, 8.0]), face([40.0, 9.0, 8.0]), face([end, 9.0, 1.0]), edge([40.0, 5.0, 8.0]), face([30.0, 1.0, 1.0]), face([30.0, 19.0, 1.0])]
    }
    refined_pad_lengthened_right_through(shop, t, changed) {
        let start = if changed { -10.0 } else { 20.0 };
        shop.base([30.0, 20.0, 8.0 + t]);
        shop.boxed("second", fuse, [start, 5.0, 0.0], [50.0, 15.0, 8.0 + t]);
        shop.unify();
        vec![face([1.0, 1.0, 8.0 + t]), face([50.0, 9.0, 1.0]), face([30.0, 1.0, 1.0]), (Kind::Face, vec![[0.0, 1.0, 1.0], [0.0, 19.0, 1.0]])]
    }
    earlier_feature_deleted(shop, t, changed) {
        let (_, h) = plate(shop, t);
        if !changed { shop.drill("first", [10.0, 10.0], 3.0) }
        shop.drill("second", [25.0, 10.0], 3.0);
        [hole([10.0, 10.0], 3.0, h).map(|it| gone_if(changed, it)), hole([25.0, 10.0], 3.0, h)].concat()
    }
    hollowed_away(shop, t, changed) {
        let (l, h) = plate(shop, t);
        let (part, top) = (shop.part(), Vec::from_iter(shop.at(Kind::Face, &[[1.0, 1.0, h]])));
        if changed { shop.step("shell", |graph| occt::hollow(graph, part, &top, 1.0)) }
        vec![gone_if(changed, face([5.0, 5.0, h])), face([5.0, 5.0, 0.0]), face([l, 5.0, 2.0]), edge([l, 0.0, 2.0])]
    }
    thicker_walls(shop, t, _) {
        let ((l, h), wall) = (plate(shop, t), 1.0 + t);
        let (part, top) = (shop.part(), Vec::from_iter(shop.at(Kind::Face, &[[1.0, 1.0, h]])));
        shop.step("shell", |graph| occt::hollow(graph, part, &top, wall));
        vec![face([5.0, 5.0, wall]), face([l - wall, 5.0, 4.0]), face([0.5, 5.0, h]), edge([wall, 5.0, h]), edge([wall, wall, 4.0])]
    }
    blind_hole_goes_through(shop, t, changed) {
        let (_, h) = plate(shop, t);
        shop.round("hole", cut, [10.0, 10.0, if changed { -1.0 } else { 2.0 }], 3.0 + t, 20.0);
        vec![face([10.0, 13.0 + t, 3.0]), edge([10.0, 13.0 + t, h]), gone_if(changed, face([10.0, 10.0, 2.0])), gone_if(changed, edge([10.0, 13.0 + t, 2.0]))]
    }
    revolved_further(shop, t, _) {
        let (angle, about) = (0.8 + 4.6 * t, axis([-5.0, 0.0, 0.0], [0.0, 1.0, 0.0]));
        let profile = shop.sketch("sketch", &rectangle(4.0 + t, 6.0), 0.0);
        shop.step("turn", |graph| occt::revolve(graph, profile, about, angle));
        let at = |share: f64, point| Transform::rotation(about, share * angle).apply(Point(point)).0;
        vec![face([1.0, 1.0, 0.0]), face(at(1.0, [1.0, 1.0, 0.0])), face(at(0.5, [0.0, 1.0, 0.0])), edge(at(1.0, [1.0, 6.0, 0.0]))]
    }
    lofted(shop, t, _) {
        let (top, h) = (4.0 + 12.0 * t, 5.0 + 9.0 * t);
        let sections = [shop.sketch("foot", &rectangle(10.0, 10.0), 0.0), shop.sketch("head", &rectangle(top, top), h)];
        shop.step("loft", |graph| occt::loft(graph, &sections, occt::Blending::Ruled));
        vec![face([1.0, 1.0, h]), face([1.0, 1.0, 0.0]), face([(10.0 + top) / 2.0, 1.0, h / 2.0]), edge([0.0, 0.0, 1.0])]
    }
    offset_further(shop, t, _) {
        let ((l, h), by) = (plate(shop, t), 1.0 + t);
        let part = shop.part();
        shop.step("offset", |graph| occt::offset(graph, part, by));
        vec![face([1.0, 1.0, h + by]), face([l + by * FRAC_1_SQRT_2, 5.0, h + by * FRAC_1_SQRT_2]), edge([l, 5.0, h + by])]
    }
}
