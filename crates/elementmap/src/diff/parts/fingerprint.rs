//! A quick fingerprint of exact geometry and topology.
//!
//! `Graph::fingerprint` is the same in every process, and pays for that with SHA-256. Here both sides are in one process,
//! so a hash with a random key will do: it runs at the speed of memory, and no file can be made to collide in it.

use std::hash::{BuildHasher, Hash, Hasher};

use ahash::{AHashMap, AHasher, RandomState};
use gp::{Interval, Transform};
use odehash::{Comparison, Content};
use toploc::Location;
use topods::{EdgeRepresentation, PayloadId, Shape, ShapeData};

/// The number of uses is far above that of the payloads where much is shared, so no more room than this is reserved.
const MOST_RESERVED: usize = 1 << 16;

/// The key. Fingerprints can be compared only if they come from the same one.
#[derive(Default)]
pub(super) struct Fingerprinter(RandomState);

impl Fingerprinter {
    /// That of `shapes`, with their locations and orientations.
    pub(super) fn of_shapes(&self, shapes: &[Shape]) -> u64 {
        // Most payloads are used twice or more, and growing the table would take as long as filling it.
        let room =
            shapes.iter().map(|shape| shape.use_count() as usize / 2).sum::<usize>().min(MOST_RESERVED);
        let mut walk = Walk { hasher: self.0.build_hasher(), numbers: AHashMap::with_capacity(room) };
        walk.uses(shapes);
        walk.hasher.finish()
    }

    pub(super) fn of_value(&self, value: impl Hash) -> u64 {
        self.0.hash_one(value)
    }
}

/// The bits of `transform`, with -0 as 0.
pub(super) fn bits(transform: &Transform) -> [[u64; 4]; 3] {
    transform.rows().map(|row| row.map(|entry| (entry + 0.0).to_bits()))
}

struct Walk {
    hasher: AHasher,
    /// For each payload, how many came before it.
    numbers: AHashMap<PayloadId, usize>,
}

impl Walk {
    /// The shapes hold no compounds, so the recursion is no deeper than there are kinds of shape.
    fn uses(&mut self, shapes: &[Shape]) {
        self.hasher.write_usize(shapes.len());
        for shape in shapes {
            self.hasher.write_u8(shape.orientation() as u8);
            self.location(shape.location());
            let count = self.numbers.len();
            let number = *self.numbers.entry(shape.payload_id()).or_insert(count);
            self.hasher.write_usize(number);
            if number == count {
                self.data(shape.data());
                self.uses(shape.stored_children());
            }
        }
    }

    fn location(&mut self, location: &Location) {
        self.hasher.write_usize(location.factors().len());
        for factor in location.factors() {
            self.hasher.write_i32(factor.power);
            self.content(factor.datum.transform());
        }
    }

    fn content(&mut self, value: &impl Content) {
        Comparison::Exact.hash(value, &mut self.hasher);
    }

    fn range(&mut self, range: &Interval) {
        range.ends().map(f64::to_bits).hash(&mut self.hasher);
    }

    /// Tolerances, flags and the meshes of exact geometry do not count, as they do not in a comparison.
    fn data(&mut self, data: &ShapeData) {
        self.hasher.write_u8(data.kind() as u8);
        match data {
            ShapeData::Vertex(vertex) => vertex.point.0.map(f64::to_bits).hash(&mut self.hasher),
            ShapeData::Edge(edge) => self.curves(&edge.representations),
            ShapeData::Face(face) => {
                self.location(&face.location);
                match &face.surface {
                    Some(surface) => self.content(&**surface),
                    None => self.content(&face.triangulation.as_deref()),
                }
            }
            _ => {}
        }
    }

    /// The surface under a curve is left to its face.
    fn curves(&mut self, representations: &[EdgeRepresentation]) {
        let has_curve = representations.iter().any(|own| matches!(own, EdgeRepresentation::Curve { .. }));
        for representation in representations {
            match representation {
                EdgeRepresentation::Curve { curve, location, range } => {
                    self.content(&**curve);
                    self.location(location);
                    self.range(range);
                }
                EdgeRepresentation::CurveOnSurface { curve, range, .. } => {
                    self.content(&**curve);
                    self.range(range);
                }
                EdgeRepresentation::Seam(seam) => {
                    self.content(&(&*seam.curves[0], &*seam.curves[1]));
                    self.range(&seam.range);
                }
                EdgeRepresentation::Polygon { polygon, location } if !has_curve => {
                    self.content(&**polygon);
                    self.location(location);
                }
                _ => {}
            }
        }
    }
}
