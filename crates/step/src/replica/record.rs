//! Making the replica of a model, from what the writer noted.

use ahash::AHashMap;
use brepgraph::{Graph, Identities};
use gp::{Interval, Transform};
use indexmap::{IndexMap, IndexSet};
use part21::write::Id;
use topods::{EdgeRepresentation, PayloadId, Shape, ShapeData};
use toptools::{LocationSet, ShapeSet};

use super::{
    BEZIER_CURVE, DEGENERATE, FaceRecord, LabelRecord, LocationRecord, NATURAL_RESTRICTION,
    NOT_SAME_PARAMETER, NOT_SAME_RANGE, Path, Pcurve, Placement, Replica, ShapeRecord, Use,
};
use crate::conversion::{ParameterMap, SurfaceChanges};
use crate::labels::LAYERS;

/// How a face was written.
pub(crate) struct FaceTrace {
    pub(crate) changes: SurfaceChanges,
    /// From the parameters of the file to the face's.
    pub(crate) map: ParameterMap,
    /// Those of the surface's domain, if that bounds the face.
    pub(crate) natural_ranges: Option<[Interval; 2]>,
    /// One for each use of an edge, in the order of the wires.
    pub(crate) pcurves: Vec<Option<Pcurve>>,
}

/// Where the geometry of a vertex, an edge or a face is in the file.
struct Trace {
    entity: Id,
    /// Its number among the placements.
    placement: u32,
    face: Option<Box<FaceTrace>>,
}

#[derive(Default)]
pub(crate) struct Recorder {
    traces: AHashMap<PayloadId, Trace>,
    /// The bits of each [`Placement`]: its rows, and its unit.
    placements: IndexSet<([[u64; 4]; 3], u64), ahash::RandomState>,
}

impl Recorder {
    /// Notes that `entity` is the point or the curve of `shape`, moved by `transform`, in a `unit` of so many
    /// millimetres.
    pub(crate) fn item(&mut self, shape: &Shape, entity: Id, transform: &Transform, unit: f64) {
        self.add(shape, entity, transform, unit, None);
    }

    /// The same for the surface of `face`.
    pub(crate) fn face(
        &mut self,
        face: &Shape,
        entity: Id,
        transform: &Transform,
        unit: f64,
        trace: FaceTrace,
    ) {
        self.add(face, entity, transform, unit, Some(Box::new(trace)));
    }

    /// The first copy of an element is kept, until one comes that was not moved and so has the model's own numbers.
    fn add(
        &mut self,
        shape: &Shape,
        entity: Id,
        transform: &Transform,
        unit: f64,
        face: Option<Box<FaceTrace>>,
    ) {
        let is_in_place = *transform == Transform::IDENTITY && unit == 1.0;
        if self.traces.get(&shape.payload_id()).is_some_and(|known| known.placement == 0 || !is_in_place) {
            return;
        }
        let mut placement = 0;
        if !is_in_place {
            let bits = (transform.rows().map(|row| row.map(f64::to_bits)), unit.to_bits());
            placement = self.placements.insert_full(bits).0 as u32 + 1;
        }
        self.traces.insert(shape.payload_id(), Trace { entity, placement, face });
    }

    /// The content of the annex; `None` if the file lacks the exact geometry of a face or an edge.
    pub(crate) fn finish(mut self, graph: &Graph) -> Option<Vec<u8>> {
        let root = graph.to_shape();
        let set = ShapeSet::of_topology(root.as_ref());
        let mut locations = LocationSet::default();
        let mut shapes = Vec::with_capacity(set.shapes().len());
        for (index, shape) in set.shapes().iter().enumerate() {
            let mut record = self.record(shape, &mut locations)?;
            let children = shape.stored_children().iter().zip(set.children(index));
            record.children = children.map(|(child, index)| use_of(child, index, &mut locations)).collect();
            shapes.push(record);
        }
        let root_use = root.as_ref().map(|root| use_of(root, shapes.len() - 1, &mut locations));
        let location_record = |location: &toploc::Location| match location.as_datum() {
            Some(datum) => Some(LocationRecord::Datum(*datum.transform().rows())),
            None => locations.factors_of(location).map(LocationRecord::Product),
        };
        let placement = |(rows, unit): &([[u64; 4]; 3], u64)| Placement {
            rows: rows.map(|row| row.map(f64::from_bits)),
            unit: f64::from_bits(*unit),
        };
        let replica = Replica {
            locations: locations.iter().map(location_record).collect::<Option<_>>()?,
            placements: self.placements.iter().map(placement).collect(),
            shapes,
            root: root_use,
            identities: Identities::of(graph, &set),
            labels: labels(graph),
        };
        serde_json::to_vec(&replica).ok()
    }

    /// The record of `shape`, without its children.
    fn record(&mut self, shape: &Shape, locations: &mut LocationSet) -> Option<ShapeRecord> {
        let trace = self.traces.get_mut(&shape.payload_id());
        let mut record = ShapeRecord {
            kind: shape.kind() as u8,
            flags: shape.flags().bits(),
            children: Vec::new(),
            geometry: trace.as_ref().map(|trace| trace.entity.0),
            point: None,
            placement: trace.as_ref().map_or(0, |trace| trace.placement),
            location: 0,
            tolerance: shape.data().tolerance().unwrap_or_else(super::usual_tolerance),
            range: None,
            marks: 0,
            face: None,
        };
        let mark = |bit: u8, is_set: bool| if is_set { bit } else { 0 };
        match shape.data() {
            ShapeData::Vertex(vertex) if trace.is_none() => record.point = Some(vertex.point.0),
            ShapeData::Edge(edge) => {
                record.marks = mark(DEGENERATE, edge.degenerate)
                    | mark(NOT_SAME_PARAMETER, !edge.same_parameter)
                    | mark(NOT_SAME_RANGE, !edge.same_range);
                if !edge.degenerate {
                    trace?;
                    // The curve was written from the first of these.
                    let (location, range, is_bezier) = source_of_curve(edge)?;
                    (record.location, record.range) = (locations.insert(location), Some(range.ends()));
                    record.marks |= mark(BEZIER_CURVE, is_bezier);
                }
            }
            ShapeData::Face(face) => {
                record.location = locations.insert(&face.location);
                record.marks = mark(NATURAL_RESTRICTION, face.natural_restriction);
                record.face = Some(face_record(*trace?.face.take()?)).filter(|own| !super::is_default(own));
            }
            _ => {}
        }
        Some(record)
    }
}

/// The location and the range of the curve that [`brepalgo::EdgeCurve`] takes, and whether that is a Bézier curve.
fn source_of_curve(edge: &topods::Edge) -> Option<(&toploc::Location, Interval, bool)> {
    let in_space = edge.representations.iter().find_map(|own| match own {
        EdgeRepresentation::Curve { curve, location, range } => {
            Some((location, *range, matches!(curve.untrimmed(), geom::Curve::Bezier(_))))
        }
        _ => None,
    });
    in_space.or_else(|| {
        edge.representations.iter().find_map(|own| match own {
            EdgeRepresentation::CurveOnSurface { location, range, .. } => Some((location, *range, false)),
            EdgeRepresentation::Seam(seam) => Some((&seam.location, seam.range, false)),
            _ => None,
        })
    })
}

fn face_record(FaceTrace { changes, map, natural_ranges, mut pcurves }: FaceTrace) -> FaceRecord {
    if pcurves.iter().all(Option::is_none) {
        pcurves.clear();
    }
    let has_spline = pcurves.iter().flatten().any(|pcurve| matches!(pcurve.path, Path::Spline(_)));
    let trim = natural_ranges.map(|ranges| ranges.map(Interval::ends));
    FaceRecord { changes, map: if has_spline { map } else { ParameterMap::default() }, trim, pcurves }
}

fn use_of(shape: &Shape, index: usize, locations: &mut LocationSet) -> Use {
    (index as u32, locations.insert(shape.location()), shape.orientation() as u8)
}

/// The values of the layers that STEP holds.
fn labels(graph: &Graph) -> Vec<LabelRecord> {
    let mut records: IndexMap<(&str, String), LabelRecord> = IndexMap::new();
    for layer in LAYERS {
        for (item, value) in graph.values(layer) {
            let new = || LabelRecord { layer: layer.into(), value: value.clone(), items: Vec::new() };
            records.entry((layer, format!("{value:?}"))).or_insert_with(new).items.push(item);
        }
    }
    records.into_values().collect()
}
