//! A digest of what a node is, apart from which node it is.

use odehash::{Content, Sink, digest};
use toploc::Location;
use topods::{EdgeRepresentation, Flag, Reference, Shape, ShapeData, VertexRepresentation};
use toptools::{Meshes, ShapeSet};

use crate::cache::Own;
use crate::{Graph, NodeId, Representation, Result};

struct Payload<'a> {
    shape: &'a Shape,
    children: Vec<[u8; 32]>,
}

fn describe_location(location: &Location, sink: &mut impl Sink) {
    sink.word(location.factors().len() as u64);
    for factor in location.factors() {
        sink.word(factor.power as u64);
        factor.datum.transform().describe(sink);
    }
}

fn describe_use(shape: &Shape, payload: &[u8; 32], sink: &mut impl Sink) {
    sink.word(shape.orientation() as u64);
    describe_location(shape.location(), sink);
    sink.bytes(payload);
}

impl Content for Payload<'_> {
    fn describe(&self, sink: &mut impl Sink) {
        let data = self.shape.data().without_mesh();
        let lasting = [Flag::Orientable, Flag::Closed, Flag::Infinite, Flag::Convex]
            .map(|flag| self.shape.flags().contains(flag));
        let mut words: Vec<usize> =
            [data.kind() as usize, self.children.len()].into_iter().chain(lasting.map(usize::from)).collect();
        let mut reals: Vec<f64> = data.tolerance().into_iter().collect();
        match &data {
            ShapeData::Vertex(vertex) => {
                reals.extend(vertex.point.0);
                reals.extend(vertex.representations.iter().flat_map(|it| match *it {
                    VertexRepresentation::OnCurve { parameter, .. }
                    | VertexRepresentation::OnCurveOnSurface { parameter, .. } => [parameter, 0.0],
                    VertexRepresentation::OnSurface { uv, .. } => uv.0,
                }));
            }
            ShapeData::Edge(edge) => {
                words.extend([edge.same_parameter, edge.same_range, edge.degenerate].map(usize::from));
                reals.extend(
                    edge.representations
                        .iter()
                        .filter_map(EdgeRepresentation::range)
                        .flat_map(|range| range.ends()),
                );
                words.extend(edge.representations.iter().filter_map(|it| match it {
                    EdgeRepresentation::Seam(seam) => Some(seam.continuity as usize),
                    EdgeRepresentation::Continuity { continuity, .. } => Some(*continuity as usize),
                    _ => None,
                }));
            }
            ShapeData::Face(face) => words.push(face.natural_restriction.into()),
            _ => {}
        }
        [words.len()].into_iter().chain(words).for_each(|word| sink.word(word as u64));
        reals[..].describe(sink);
        self.shape
            .stored_children()
            .iter()
            .zip(&self.children)
            .for_each(|(child, payload)| describe_use(child, payload, sink));
        data.for_each_reference(|reference| match (reference, Representation::of(reference)) {
            (Reference::Location(location), _) => {
                sink.word(0);
                describe_location(location, sink);
            }
            (_, geometry) => geometry.iter().for_each(|geometry| geometry.describe(sink)),
        });
    }
}

struct Root<'a>(u64, &'a Shape, [u8; 32]);

impl Content for Root<'_> {
    fn describe(&self, sink: &mut impl Sink) {
        sink.word(self.0);
        describe_use(self.1, &self.2, sink);
    }
}

impl Graph {
    /// A SHA-256 of the exact geometry and topology of `node` and everything below it. It is [`cached`](Self::cached).
    ///
    /// It is the same in every process and after any encoding. UIDs, layers, what is shared with what, and the meshes
    /// of faces that have a surface do not count.
    pub fn fingerprint(&self, node: NodeId) -> Result<[u8; 32]> {
        let compute = |root: &Shape| {
            let (set, mut digests) = (ShapeSet::new(Some(root), Meshes::Skip), Vec::new());
            for (index, &shape) in set.shapes().iter().enumerate() {
                digests.push(digest(&Payload {
                    shape,
                    children: set.children(index).map(|child| digests[child]).collect(),
                }));
            }
            Own(digest(&Root(node.kind() as u64, root, digests[digests.len() - 1])))
        };
        self.cached(node, compute).map(|Own(digest)| digest)
    }
}
