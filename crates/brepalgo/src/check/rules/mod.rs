//! One file for each rule, and the order in which they run.

mod curve_on_face;
mod curves_agree;
mod degenerate_flag;
mod edge_has_curve;
mod edge_range;
mod face_has_surface;
mod face_orientation;
mod hole_nesting;
mod not_empty;
mod one_outer_shell;
mod polygon_on_curve;
mod same_parameter;
mod same_range;
mod shell_closed;
mod shell_connected;
mod shell_manifold;
mod shell_orientation;
mod solid_content;
mod solid_orientation;
mod used_once;
mod vertex_on_curve;
mod vertex_on_surface;
mod void_nesting;
mod wire_closed;
mod wire_closed_2d;
mod wire_connected;
mod wire_simple;
mod wires_apart;

use topods::{Shape, ShapeKind};

use super::{Fault, Rule};

/// Rules that do not depend on each other, each with the function that finds its faults.
type Stage = &'static [(Rule, fn(&Shape) -> Vec<Fault>)];

const EDGE: &[Stage] = &[&[
    (Rule::EdgeHasCurve, edge_has_curve::check),
    (Rule::DegenerateFlag, degenerate_flag::check),
    (Rule::SameParameter, same_parameter::check_edge),
    (Rule::EdgeRange, edge_range::check_edge),
    (Rule::VertexOnCurve, vertex_on_curve::check),
    (Rule::PolygonOnCurve, polygon_on_curve::check),
]];

const WIRE: &[Stage] = &[&[(Rule::NotEmpty, not_empty::check), (Rule::WireConnected, wire_connected::check)]];

const FACE: &[Stage] = &[
    &[
        (Rule::FaceHasSurface, face_has_surface::check),
        (Rule::CurveOnFace, curve_on_face::check),
        (Rule::SameParameter, same_parameter::check_face),
        (Rule::SameRange, same_range::check),
        (Rule::EdgeRange, edge_range::check_face),
        (Rule::CurvesAgree, curves_agree::check),
        (Rule::VertexOnSurface, vertex_on_surface::check),
        (Rule::UsedOnce, used_once::check_face),
        (Rule::WireClosed, wire_closed::check),
    ],
    &[
        (Rule::WireClosed2d, wire_closed_2d::check),
        (Rule::WireSimple, wire_simple::check),
        (Rule::WiresApart, wires_apart::check),
    ],
    &[(Rule::FaceOrientation, face_orientation::check)],
    &[(Rule::HoleNesting, hole_nesting::check)],
];

const SHELL: &[Stage] = &[&[
    (Rule::NotEmpty, not_empty::check),
    (Rule::UsedOnce, used_once::check_shell),
    (Rule::ShellConnected, shell_connected::check_shell),
    (Rule::ShellOrientation, shell_orientation::check_shell),
]];

const SOLID: &[Stage] = &[
    &[
        (Rule::NotEmpty, not_empty::check),
        (Rule::UsedOnce, used_once::check_solid),
        (Rule::SolidContent, solid_content::check),
        (Rule::ShellClosed, shell_closed::check),
        (Rule::ShellConnected, shell_connected::check_solid),
        (Rule::ShellManifold, shell_manifold::check),
        (Rule::ShellOrientation, shell_orientation::check_solid),
    ],
    &[(Rule::SolidOrientation, solid_orientation::check), (Rule::OneOuterShell, one_outer_shell::check)],
    &[(Rule::VoidNesting, void_nesting::check)],
];

/// The stages for one kind of shape, in order.
pub(super) fn stages(kind: ShapeKind) -> &'static [Stage] {
    match kind {
        ShapeKind::Edge => EDGE,
        ShapeKind::Wire => WIRE,
        ShapeKind::Face => FACE,
        ShapeKind::Shell => SHELL,
        ShapeKind::Solid => SOLID,
        ShapeKind::Vertex | ShapeKind::CompSolid | ShapeKind::Compound => &[],
    }
}
