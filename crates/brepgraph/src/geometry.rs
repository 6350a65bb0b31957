//! Geometry by id. It is all in the node's own coordinates; [`Graph::placed`] gives a shape in the world.

use brepalgo::{CurveOnFace, EdgeCurve, FaceSurface};
use gp::Point3;
use poly::TriangulationView;
use topods::Shape;

use crate::{Graph, GraphError, Kind, NodeId, Result};

impl Graph {
    fn source_of_kind(&self, node: NodeId, kind: Kind) -> Result<&Shape> {
        self.row_of_kind(node, kind).and_then(|_| self.source(node))
    }

    /// Where a vertex is.
    pub fn point(&self, vertex: NodeId) -> Result<Point3> {
        let point = self.source(vertex)?.as_vertex().map(|data| data.point);
        point.ok_or(GraphError::WrongKind { expected: Kind::Vertex, found: vertex.kind() })
    }

    /// The curve of an edge, if it has one.
    pub fn curve(&self, edge: NodeId) -> Result<Option<EdgeCurve<'_>>> {
        self.source_of_kind(edge, Kind::Edge).map(EdgeCurve::new)
    }

    /// The surface of a face, if it has one.
    pub fn surface(&self, face: NodeId) -> Result<Option<FaceSurface<'_>>> {
        self.source_of_kind(face, Kind::Face).map(FaceSurface::new)
    }

    /// The path of a coedge through the parameters of `face`, which must hold its wire. It may have none there.
    pub fn curve_on_face(&self, coedge: NodeId, face: NodeId) -> Result<Option<CurveOnFace<'_>>> {
        let (own, shape) = (
            &self.refs[self.nodes[self.row_of_kind(coedge, Kind::CoEdge)?].twin],
            self.source_of_kind(face, Kind::Face)?,
        );
        let wire =
            self.parent_refs(own.parent).map(|row| &self.refs[row]).find(|wire| wire.parent == face.row());
        let wire = wire.ok_or(GraphError::Impossible("the coedge is not in a wire of that face"))?;
        let (edge, location) = (self.source(self.id(own.child))?, &wire.location * &own.location);
        Ok(CurveOnFace::of_use(edge, location, wire.orientation.compose(own.orientation), shape))
    }

    /// The arrays of a face's mesh, if it has one. Nothing is copied.
    pub fn triangulation(&self, face: NodeId) -> Result<Option<TriangulationView<'_>>> {
        Ok(self
            .source_of_kind(face, Kind::Face)?
            .as_face()
            .and_then(|data| Some(data.triangulation.as_ref()?.view())))
    }
}
