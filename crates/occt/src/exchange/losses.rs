//! What STEP and IGES cannot hold. OCCT's writers leave it out in silence, or crash on it.

use brepalgo::{CurveOnFace, EdgeCurve};
use brepgraph::{Attribute, Color, Graph, Name, Units};
use fileio::{Error, ErrorKind, Result};
use geom::CurveKind;
use topods::{Orientation, Shape, ShapeKind};
use toptools::{Element, ShapeSet, sub_shapes};

use super::Format;

fn obstacle(shape: &Shape) -> Option<&'static str> {
    let is_bounded = match shape.kind() {
        ShapeKind::Face if shape.as_face()?.surface.is_none() => return Some("has no surface"),
        ShapeKind::Face
            if shape.explore(ShapeKind::Edge).any(|edge| CurveOnFace::new(&edge, shape).is_none()) =>
        {
            return Some("has an edge with no curve on its surface");
        }
        ShapeKind::Face => brepalgo::uv_bounds(shape)?.iter().all(|range| range.is_bounded()),
        ShapeKind::Edge if brepalgo::is_degenerate(shape) => true,
        ShapeKind::Edge => match EdgeCurve::new(shape) {
            Some(curve) => curve.range().is_bounded(),
            None => return Some("has no curve"),
        },
        _ => true,
    };
    (!is_bounded).then_some("is unbounded")
}

/// Fails for a face or an edge that neither format can describe.
pub(super) fn check(whole: &Shape, set: &ShapeSet) -> Result<()> {
    let Some((shape, cause)) = set.shapes().iter().rev().find_map(|&it| Some((it, obstacle(it)?))) else {
        return Ok(());
    };
    let kind = shape.kind();
    let index = sub_shapes(whole, kind).iter().position(|it| it.is_partner(shape)).unwrap_or_default();
    let cause = format_args!("{} {cause}, so this format cannot hold it", Element { kind, index });
    Err(Error::new(ErrorKind::InvalidShape, cause))
}

/// What is left out, in words.
pub(super) fn list(graph: &Graph, set: &ShapeSet, format: Format) -> Vec<String> {
    let layers =
        graph.layer_names().filter(|layer| ![Name::LAYER, Color::LAYER, Units::LAYER].contains(layer));
    let uses = || set.shapes().iter().flat_map(|shape| shape.stored_children());
    let is_aside = |it: &Shape| matches!(it.orientation(), Orientation::Internal | Orientation::External);
    let is_offset = |it: &geom::Curve| it.untrimmed().kind() == CurveKind::Offset;
    let notes = [
        (!graph.history().operations().is_empty(), "the history is not written"),
        (uses().any(is_aside), "internal and external sub-shapes are left out, or become ordinary ones"),
        (
            format == Format::Step && set.curves.handles().iter().any(|it| is_offset(it)),
            "edges on offset curves may be left out",
        ),
    ];
    layers
        .map(|layer| format!("the layer {} is not written", fileio::quote(layer)))
        .chain(notes.into_iter().filter(|it| it.0).map(|it| it.1.into()))
        .collect()
}
