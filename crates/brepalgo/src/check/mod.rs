//! Validity: whether a shape's topology and geometry agree.

mod curve_on_face;
mod curves_agree;
mod face_orientation;
mod shell_closed;
mod shell_orientation;
mod solid_orientation;
mod vertex_on_curve;
mod wire_closed;
mod wire_connected;

use std::fmt;

use ahash::AHashSet;
use rayon::prelude::*;
use topods::{Orientation, Shape, ShapeKind};
use toptools::{Element, Elements};

/// A rule that a valid shape keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rule {
    /// A vertex is within its tolerance, or its edge's, of each of the edge's curves.
    VertexOnCurve,
    /// Each edge of a face has a curve on the face's surface.
    CurveOnFace,
    /// That curve is within the edge's tolerance of the edge's curve in space, parameter for parameter.
    CurvesAgree,
    /// The edges of a wire hang together by shared vertices.
    WireConnected,
    /// In a wire of a face, as many edges leave each vertex as arrive.
    WireClosed,
    /// A face's outline runs anticlockwise in its surface's parameters, and its holes clockwise.
    FaceOrientation,
    /// In a shell of a solid, no edge lacks a face on its other side.
    ShellClosed,
    /// Two faces that meet at an edge run along it in opposite directions.
    ShellOrientation,
    /// A solid's faces point out of it.
    SolidOrientation,
}

impl Rule {
    /// A name for programs, such as `vertex-on-curve`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// The name, what is wrong, and what is measured.
    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::VertexOnCurve => ("vertex-on-curve", "is off the curve of", "distance"),
            Self::CurveOnFace => ("curve-on-face", "has no curve on", "curves"),
            Self::CurvesAgree => ("curves-agree", "strays from its 2D curve on", "distance"),
            Self::WireConnected => ("wire-connected", "is not connected", "pieces"),
            Self::WireClosed => ("wire-closed", "does not close at", "edges that do not go on"),
            Self::FaceOrientation => {
                ("face-orientation", "does not have one outline around its holes", "outlines")
            }
            Self::ShellClosed => ("shell-closed", "is a free edge of", "faces"),
            Self::ShellOrientation => {
                ("shell-orientation", "runs the same way in both its faces in", "uses in one direction")
            }
            Self::SolidOrientation => ("solid-orientation", "is inside out", "volume"),
        }
    }
}

/// One place where a rule is broken.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "BRepCheck_Status")]
pub struct Finding {
    /// The rule.
    pub rule: Rule,
    /// What breaks it.
    pub element: Element,
    /// The other element involved, such as the face that an edge strays from.
    pub other: Option<Element>,
    /// What was measured: a distance, a count or a volume.
    pub value: f64,
    /// The bound that it passes.
    pub limit: f64,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, fault, quantity) = self.rule.words();
        let number = |value: f64| {
            if value.fract() == 0.0 && value.abs() < 1e6 { value.to_string() } else { format!("{value:.3e}") }
        };
        write!(f, "{} {fault}", self.element)?;
        self.other.map_or(Ok(()), |other| write!(f, " {other}"))?;
        write!(f, ": {quantity} {}, limit {}", number(self.value), number(self.limit))
    }
}

/// A finding before its shapes have names.
struct Fault {
    shape: Shape,
    other: Option<Shape>,
    value: f64,
    limit: f64,
}

/// Whether a distance is beyond a tolerance by more than the rounding of coordinates of this magnitude, and of
/// tolerances that were printed as text.
fn exceeds(distance: f64, tolerance: f64, magnitude: f64) -> bool {
    distance > tolerance * (1.0 + 1e-6) + 1e-13 * magnitude || distance.is_nan()
}

/// The tolerance of a vertex or an edge. As in OCCT, one below the usual counts as the usual.
fn tolerance(shape: &Shape) -> f64 {
    shape.data().tolerance().unwrap_or(0.0).max(gp::precision::LINEAR)
}

type Check = fn(&Shape) -> Vec<Fault>;

/// Each rule, and the kind of shape that it starts from.
const RULES: [(Rule, ShapeKind, Check); 9] = [
    (Rule::VertexOnCurve, ShapeKind::Edge, vertex_on_curve::check),
    (Rule::CurveOnFace, ShapeKind::Face, curve_on_face::check),
    (Rule::CurvesAgree, ShapeKind::Face, curves_agree::check),
    (Rule::WireConnected, ShapeKind::Wire, wire_connected::check),
    (Rule::WireClosed, ShapeKind::Face, wire_closed::check),
    (Rule::FaceOrientation, ShapeKind::Face, face_orientation::check),
    (Rule::ShellClosed, ShapeKind::Solid, shell_closed::check),
    (Rule::ShellOrientation, ShapeKind::Shell, shell_orientation::check),
    (Rule::SolidOrientation, ShapeKind::Solid, solid_orientation::check),
];

/// Everything that is wrong with `shape`, by rule and then by element. A valid shape gives nothing.
///
/// A shared payload is checked once, and named by its first use. Distances are in its own coordinates.
/// Self-intersection is not looked for.
#[doc(alias = "BRepCheck_Analyzer")]
pub fn check(shape: &Shape) -> Vec<Finding> {
    let (mut seen, mut pending, mut firsts) = (AHashSet::new(), vec![shape.clone()], Vec::new());
    while let Some(shape) = pending.pop() {
        if shape.kind() != ShapeKind::Vertex && seen.insert(shape.payload_id()) {
            pending.extend(shape.children().rev());
            firsts.push(shape);
        }
    }
    let faults = firsts.par_iter().flat_map_iter(|first| {
        let own = first.used_at(Default::default(), Orientation::Forward);
        let rules = RULES.iter().filter(|(_, kind, _)| *kind == first.kind());
        rules.flat_map(move |&(rule, _, check)| {
            check(&own).into_iter().map(move |fault| (rule, fault, first.location()))
        })
    });
    let (faults, elements) = (faults.collect::<Vec<_>>(), Elements::new(shape));
    let name = |(rule, Fault { shape, other, value, limit }, location)| {
        let name = |shape: Shape| elements.name(&shape.moved(location));
        Some(Finding { rule, element: name(shape)?, other: other.and_then(name), value, limit })
    };
    let mut findings: Vec<Finding> = faults.into_iter().filter_map(name).collect();
    findings.sort_by(|a, b| {
        (a.rule, a.element, a.other).cmp(&(b.rule, b.element, b.other)).then(b.value.total_cmp(&a.value))
    });
    findings.dedup_by_key(|finding| (finding.rule, finding.element, finding.other));
    findings
}
