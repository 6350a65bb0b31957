//! What STEP and IGES cannot hold. OCCT's writers leave it out in silence, or crash on it.

use brepalgo::{CurveOnFace, EdgeCurve};
use brepgraph::{Attribute, Color, DrawingLayers, Graph, Hidden, Item, Kind, Material, Name, Units};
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
    let mut written = vec![Name::LAYER, Color::LAYER, Units::LAYER];
    if format == Format::Step {
        written.extend([DrawingLayers::LAYER, Hidden::LAYER, Material::LAYER]);
    }
    let layers = graph.layer_names().filter(|layer| !written.contains(layer));
    let uses = || set.shapes().iter().flat_map(|shape| shape.stored_children());
    let is_aside = |it: &Shape| matches!(it.orientation(), Orientation::Internal | Orientation::External);
    let is_offset = |it: &geom::Curve| it.untrimmed().kind() == CurveKind::Offset;
    let is_part = |item| match item {
        Item::Node(uid) if uid.kind() == Kind::Product => graph
            .node(uid)
            .and_then(|product| graph.children(product))
            .is_ok_and(|mut children| children.all(|used| used.child.kind() != Kind::Product)),
        _ => false,
    };
    let notes = [
        (
            format == Format::Step && !graph.values(Material::LAYER).all(|(item, _)| is_part(item)),
            "a material is written only for a whole part",
        ),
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

/// Lengths, areas and volumes that differ by less than this share are the same. OCCT approximates some curves and surfaces.
const SAME_SIZE: f64 = 1e-3;

/// How accurately they are measured for that.
const ACCURACY: f64 = 1e-5;

/// That of each use of an edge outside any face. Their number would not do, as OCCT splits some.
fn length_of_loose_edges(shape: &Shape) -> Option<f64> {
    let (mut pending, mut length) = (vec![shape.clone()], 0.0);
    while let Some(shape) = pending.pop() {
        match shape.kind() {
            ShapeKind::Edge => length += brepalgo::length(&shape, ACCURACY).ok()?.mass,
            ShapeKind::Compound | ShapeKind::Wire => pending.extend(shape.children()),
            _ => {}
        }
    }
    Some(length)
}

/// A warning if `read_back`, which is what OCCT reads from the file, is not the shape that was `written` to it.
///
/// `scale` is the length of a unit of `written` in those of `read_back`.
pub(super) fn changes(written: &Shape, read_back: &Shape, scale: f64) -> Option<String> {
    let mut changes = Vec::new();
    for kind in [ShapeKind::Solid, ShapeKind::Face] {
        let [before, after] = [written, read_back].map(|shape| shape.explore(kind).count());
        if before != after {
            changes.push(format!("{after} {kind}(s) in place of {before}"));
        }
    }
    let mut sizes = Vec::new();
    if let [Some(before), Some(after)] = [written, read_back].map(length_of_loose_edges) {
        sizes.push(("loose edges of a length", before, after / scale));
    }
    if let [Ok(before), Ok(after)] = [written, read_back].map(|shape| brepalgo::measure(shape, ACCURACY)) {
        sizes.push(("an area", before.area.mass, after.area.mass / scale.powi(2)));
        sizes.push(("a volume", before.volume.mass, after.volume.mass / scale.powi(3)));
    }
    for (what, before, after) in sizes {
        if (before - after).abs() > SAME_SIZE * before.abs().max(after.abs()) {
            changes.push(format!("{what} of {after:.6e} in place of {before:.6e}"));
        }
    }
    (!changes.is_empty())
        .then(|| format!("IGES has changed the shape: it reads back with {}", changes.join(", ")))
}
