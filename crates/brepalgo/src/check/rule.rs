//! The rules by name, and the words of their findings.

use std::fmt;

use toptools::Element;

/// A rule that a valid shape keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rule {
    /// A vertex is within its tolerance, or its edge's, of its place on the edge's curve.
    #[doc(alias = "BRepCheck_InvalidPointOnCurve")]
    VertexOnCurve,
    /// Each edge of a face has a curve on the face's surface.
    #[doc(alias = "BRepCheck_NoCurveOnSurface")]
    CurveOnFace,
    /// That curve is within the edge's tolerance of the edge's curve in space, parameter for parameter.
    #[doc(alias = "BRepCheck_InvalidCurveOnSurface")]
    CurvesAgree,
    /// The edges of a wire hang together by shared vertices.
    #[doc(alias = "BRepCheck_NotConnected")]
    WireConnected,
    /// In a wire of a face, as many edges leave each vertex as arrive.
    #[doc(alias = "BRepCheck_NotClosed")]
    WireClosed,
    /// A face's outline runs anticlockwise in its surface's parameters, and its holes clockwise.
    #[doc(alias = "BRepCheck_BadOrientationOfSubshape")]
    FaceOrientation,
    /// In a shell of a solid, no edge lacks a face on its other side.
    #[doc(alias = "BRepCheck_FreeEdge")]
    ShellClosed,
    /// Two faces that meet at an edge run along it in opposite directions.
    ShellOrientation,
    /// A solid's faces point out of it.
    SolidOrientation,
    /// A vertex that records its parameters on a face's surface is within tolerance of that place.
    #[doc(alias = "BRepCheck_InvalidPointOnSurface")]
    VertexOnSurface,
    /// An edge that is not degenerate has a curve in space.
    #[doc(alias = "BRepCheck_No3DCurve")]
    EdgeHasCurve,
    /// An edge that is flagged as degenerate has no curve in space.
    #[doc(alias = "BRepCheck_InvalidDegeneratedFlag")]
    DegenerateFlag,
    /// An edge's range is not empty, stays within its curve, and goes round a closed curve at most once.
    #[doc(alias = "BRepCheck_InvalidRange")]
    EdgeRange,
    /// An edge of a face is flagged as having one parameter and one range for all its curves.
    #[doc(alias = "BRepCheck_InvalidSameParameterFlag")]
    SameParameter,
    /// An edge's curve on a face has the range of its curve in space.
    #[doc(alias = "BRepCheck_InvalidSameRangeFlag")]
    SameRange,
    /// An edge's polygon on a stored mesh follows the edge's curve.
    #[doc(alias = "BRepCheck_InvalidPolygonOnTriangulation")]
    PolygonOnCurve,
    /// A wire has an edge, a shell a face, and a solid with shells one that bounds it.
    #[doc(alias = "BRepCheck_EmptyWire", alias = "BRepCheck_EmptyShell")]
    NotEmpty,
    /// A wire of a face uses an edge at most once each way, a face a wire once, and a shell or a solid a face once.
    #[doc(
        alias = "BRepCheck_RedundantEdge",
        alias = "BRepCheck_RedundantWire",
        alias = "BRepCheck_RedundantFace"
    )]
    UsedOnce,
    /// A face has a surface, and is not only a mesh.
    #[doc(alias = "BRepCheck_NoSurface")]
    FaceHasSurface,
    /// Edges that follow each other in a wire also meet in the parameters of the face's surface.
    #[doc(alias = "Closed2d")]
    WireClosed2d,
    /// A wire of a face does not cross or touch itself, except at its vertices.
    #[doc(alias = "BRepCheck_SelfIntersectingWire")]
    WireSimple,
    /// The wires of a face do not cross or touch each other, except at vertices that they share.
    #[doc(alias = "BRepCheck_IntersectingWires")]
    WiresApart,
    /// Each hole of a face is inside its outline, and outside its other holes.
    #[doc(alias = "BRepCheck_InvalidImbricationOfWires")]
    HoleNesting,
    /// The faces of a shell hang together by shared edges.
    ShellConnected,
    /// A shell of a solid is not several shells that meet only where more than two faces share an edge.
    #[doc(alias = "BRepCheck_InvalidMultiConnexity")]
    ShellManifold,
    /// The edges and vertices that a solid holds directly are internal.
    SolidContent,
    /// A solid has one outer shell.
    #[doc(alias = "BRepCheck_EnclosedRegion")]
    OneOuterShell,
    /// Each void of a solid is inside its outer shell, and outside its other voids.
    #[doc(alias = "BRepCheck_InvalidImbricationOfShells")]
    VoidNesting,
}

struct Words {
    name: &'static str,
    /// What stands between the element and the other one.
    fault: &'static str,
    /// What the value and the limit measure.
    quantity: &'static str,
}

impl Rule {
    /// A name for programs, such as `vertex-on-curve`.
    pub fn name(self) -> &'static str {
        self.words().name
    }

    fn words(self) -> Words {
        let words = |name, fault, quantity| Words { name, fault, quantity };
        match self {
            Self::VertexOnCurve => words("vertex-on-curve", "is off the curve of", "distance"),
            Self::CurveOnFace => words("curve-on-face", "has no curve on", "curves"),
            Self::CurvesAgree => words("curves-agree", "strays from its 2D curve on", "distance"),
            Self::WireConnected => words("wire-connected", "is not connected", "pieces"),
            Self::WireClosed => words("wire-closed", "does not close at", "edges that do not go on"),
            Self::FaceOrientation => {
                words("face-orientation", "does not have one outline around its holes", "outlines")
            }
            Self::ShellClosed => words("shell-closed", "is a free edge of", "faces"),
            Self::ShellOrientation => {
                words("shell-orientation", "runs the same way in both its faces in", "uses in one direction")
            }
            Self::SolidOrientation => words("solid-orientation", "is inside out", "volume"),
            Self::VertexOnSurface => words("vertex-on-surface", "is off its place on", "distance"),
            Self::EdgeHasCurve => words("edge-has-curve", "has no curve in space", "curves"),
            Self::DegenerateFlag => words("degenerate-flag", "is flagged as degenerate", "curves in space"),
            Self::EdgeRange => {
                words("edge-range", "has a range that is empty or beyond its curve", "parameter")
            }
            Self::SameParameter => {
                words("same-parameter", "lacks the same-parameter or the same-range flag", "flags")
            }
            Self::SameRange => words("same-range", "has another range in space than on", "difference"),
            Self::PolygonOnCurve => {
                words("polygon-on-curve", "strays from its polygon on a stored mesh", "distance")
            }
            Self::NotEmpty => words("not-empty", "has nothing that bounds it", "parts"),
            Self::UsedOnce => words("used-once", "is repeated in", "uses"),
            Self::FaceHasSurface => words("face-has-surface", "has no surface", "surfaces"),
            Self::WireClosed2d => words("wire-closed-2d", "has a gap in its face's parameters after", "gap"),
            Self::WireSimple => words("wire-simple", "crosses or touches", "distance from a common vertex"),
            Self::WiresApart => words("wires-apart", "crosses or touches", "distance from a common vertex"),
            Self::HoleNesting => words("hole-nesting", "is a hole on the wrong side of", "wires around it"),
            Self::ShellConnected => words("shell-connected", "is not connected", "pieces"),
            Self::ShellManifold => {
                words("shell-manifold", "hangs together only by edges of more than two faces", "pieces")
            }
            Self::SolidContent => {
                words("solid-content", "is not internal, though it lies loose in", "such uses")
            }
            Self::OneOuterShell => words("one-outer-shell", "has several outer shells", "shells"),
            Self::VoidNesting => words("void-nesting", "is a void on the wrong side of", "shells around it"),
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
        let Words { fault, quantity, .. } = self.rule.words();
        write!(f, "{} {fault}", self.element)?;
        match (self.rule, self.other) {
            (_, None) => {}
            (Rule::EdgeRange, Some(face)) => write!(f, " on {face}")?,
            (Rule::WireSimple, Some(edge)) if edge == self.element => write!(f, " itself")?,
            (_, Some(other)) => write!(f, " {other}")?,
        }
        if matches!(self.rule, Rule::WireSimple | Rule::WiresApart) && self.limit == 0.0 {
            return write!(f, ", with which it shares no vertex");
        }
        write!(f, ": {quantity} {}, limit {}", number(self.value), number(self.limit))
    }
}

/// A count as it is, and anything else with four digits.
fn number(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e6 { value.to_string() } else { format!("{value:.3e}") }
}
