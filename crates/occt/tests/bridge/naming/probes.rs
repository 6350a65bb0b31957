//! What the models are written with.

use brepgraph::Kind;
use gp::{Axis, Direction, Frame3, Point, Vector};

use super::{Probe, Workshop};

pub(super) fn face(point: [f64; 3]) -> Probe {
    (Kind::Face, vec![point])
}

pub(super) fn edge(point: [f64; 3]) -> Probe {
    (Kind::Edge, vec![point])
}

pub(super) fn vertex(point: [f64; 3]) -> Probe {
    (Kind::Vertex, vec![point])
}

pub(super) fn gone_if(gone: bool, probe: Probe) -> Probe {
    if gone { (probe.0, Vec::new()) } else { probe }
}

pub(super) fn axis(origin: [f64; 3], direction: [f64; 3]) -> Axis<3> {
    Axis::new(Point(origin), Direction::new(Vector(direction)).unwrap())
}

/// A plate whose length and height follow `t`, which are returned. It is 20 wide.
pub(super) fn plate(shop: &mut Workshop, t: f64) -> (f64, f64) {
    let (length, height) = (40.0 + 25.0 * t, 10.0 - 4.0 * t);
    shop.base([length, 20.0, height]);
    (length, height)
}

/// The wall and the upper rim of a hole.
pub(super) fn hole([x, y]: [f64; 2], radius: f64, top: f64) -> [Probe; 2] {
    [face([x, y + radius, 1.0]), edge([x, y + radius, top])]
}

pub(super) fn rectangle(x: f64, y: f64) -> [(&'static str, [f64; 2]); 4] {
    [("", [0.0, 0.0]), ("", [x, 0.0]), ("", [x, y]), ("", [0.0, y])]
}

pub(super) fn along_y(foot: [f64; 3]) -> Frame3 {
    Frame3::around(axis(foot, [0.0, 1.0, 0.0])).unwrap()
}

macro_rules! cases {
    ($($name:ident($shop:ident, $t:ident, $changed:pat) $body:block)+) => {
        $(fn $name($shop: &mut Workshop, $t: f64, $changed: bool) -> Vec<Probe> $body)+
        pub(super) const ALL: &[(&str, Case)] = &[$((stringify!($name), $name)),+];
    };
}

pub(super) use cases;
