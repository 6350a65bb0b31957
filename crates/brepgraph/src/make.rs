//! Making nodes. Each new node is a root until something uses it.

use brepprim::{BuildError, Swept};
use geom::Curve;
use gp::{Axis, Interval, Point3, Transform, Vector3};
use toploc::Location;
use topods::{Orientation, Shape, ShapeData, ShapeKind};

use crate::graph::TOP;
use crate::{Graph, GraphError, Kind, NodeId, Result, Use};

impl Graph {
    /// A node with exactly this geometry and these children. Only their kinds are checked.
    pub fn make(
        &mut self,
        data: impl Into<ShapeData>,
        children: impl IntoIterator<Item = impl Into<Use>>,
    ) -> Result<NodeId> {
        let source = Shape::new(data, [])?;
        self.make_node(source.kind().into(), source, children)
    }

    fn make_node(
        &mut self,
        kind: Kind,
        source: Shape,
        children: impl IntoIterator<Item = impl Into<Use>>,
    ) -> Result<NodeId> {
        self.step("make", |graph| {
            let row = graph.add_node(kind, Some(source));
            graph.register_representations(row, &mut Default::default());
            graph.nodes.edit(row).intact = false;
            for Use { node, location, orientation } in children.into_iter().map(Into::into) {
                let child = graph.row(node)?;
                graph.check_link(row, child)?;
                graph.link(row, child, location, orientation);
            }
            graph.link(TOP, row, Location::IDENTITY, Orientation::Forward);
            Ok(graph.id(row))
        })
    }

    fn shapes(&self, nodes: &[NodeId], kind: Kind) -> Result<Vec<Shape>> {
        nodes.iter().map(|&node| self.row_of_kind(node, kind).map(|row| self.built(row).clone())).collect()
    }

    /// A vertex at `point`.
    pub fn make_vertex(&mut self, point: Point3) -> Result<NodeId> {
        Ok(self.add_shape(&brepprim::vertex(point)?).node)
    }

    /// The edge along `curve` over `range`, from one vertex to another.
    pub fn make_edge(
        &mut self,
        curve: impl Into<Curve>,
        range: Interval,
        start: NodeId,
        end: NodeId,
    ) -> Result<NodeId> {
        let ends = self.shapes(&[start, end], Kind::Vertex)?;
        Ok(self.add_shape(&brepprim::edge_between(curve, range, &ends[0], &ends[1])?).node)
    }

    /// The straight edge from one vertex to another.
    pub fn make_segment(&mut self, start: NodeId, end: NodeId) -> Result<NodeId> {
        let ends = self.shapes(&[start, end], Kind::Vertex)?;
        Ok(self.add_shape(&brepprim::segment(&ends[0], &ends[1])?).node)
    }

    /// The edge along a circle from one vertex through a point to another.
    pub fn make_arc(&mut self, start: NodeId, through: Point3, end: NodeId) -> Result<NodeId> {
        let ends = self.shapes(&[start, end], Kind::Vertex)?;
        Ok(self.add_shape(&brepprim::arc(&ends[0], through, &ends[1])?).node)
    }

    /// The wire along `edges`, each of which shares a vertex with the one before it. They are reversed as needed.
    pub fn make_wire(&mut self, edges: &[NodeId]) -> Result<NodeId> {
        let wire = brepprim::wire(self.shapes(edges, Kind::Edge)?)?;
        if wire.stored_children().iter().any(|edge| self.row_with(edge).is_none()) {
            return Err(GraphError::Impossible("two edges of the wire touch without sharing a vertex"));
        }
        Ok(self.add_shape(&wire).node)
    }

    /// The flat face inside the wire `outline` and outside the wires `holes`. For other faces, use
    /// [`make`](Self::make).
    pub fn make_face(&mut self, outline: NodeId, holes: &[NodeId]) -> Result<NodeId> {
        let face = brepprim::planar_face(
            &self.shapes(&[outline], Kind::Wire)?[0],
            &self.shapes(holes, Kind::Wire)?,
        )?;
        Ok(self.add_shape(&face).node)
    }

    /// The shell of `faces`, which are reversed as needed to agree with the first.
    pub fn make_shell(&mut self, faces: &[NodeId]) -> Result<NodeId> {
        Ok(self.add_shape(&brepprim::shell(self.shapes(faces, Kind::Face)?)?).node)
    }

    /// The solid inside the closed shell `outer` and outside the closed shells `voids`.
    pub fn make_solid(&mut self, outer: NodeId, voids: &[NodeId]) -> Result<NodeId> {
        let solid =
            brepprim::solid(&self.shapes(&[outer], Kind::Shell)?[0], &self.shapes(voids, Kind::Shell)?)?;
        Ok(self.add_shape(&solid).node)
    }

    /// The solid that `face` sweeps along `vector`, as [`brepprim::prism`] makes it. The face stays.
    ///
    /// In the history, each edge generates its wall, and the face becomes the first cap and generates the last.
    pub fn make_prism(&mut self, face: NodeId, vector: Vector3) -> Result<NodeId> {
        self.add_swept("prism", face, |profile| brepprim::traced_prism(profile, vector))
    }

    /// The solid that `face` sweeps about `axis`, with the history of [`make_prism`](Self::make_prism).
    pub fn make_revolution(&mut self, face: NodeId, axis: Axis<3>, angle: f64) -> Result<NodeId> {
        self.add_swept("revolution", face, |profile| brepprim::traced_revolution(profile, axis, angle))
    }

    fn add_swept(
        &mut self,
        name: &str,
        face: NodeId,
        sweep: impl FnOnce(&Shape) -> Result<Swept, BuildError>,
    ) -> Result<NodeId> {
        let profile = self.built(self.row_of_kind(face, Kind::Face)?).clone();
        let Swept { solid, walls } = sweep(&profile)?;
        let edges = Vec::from_iter(profile.explore(ShapeKind::Edge).filter_map(|edge| self.node_of(&edge)));
        self.operation(name, |graph| {
            let root = graph.add_shape(&solid).node;
            for (at, made) in graph.descendants(root, Kind::Face)?.into_iter().enumerate() {
                match walls.get(at) {
                    Some(&edge) => graph.record_generated(edges[edge], &[made]),
                    None if at == walls.len() => graph.record_modified(face, &[face, made]),
                    None => graph.record_generated(face, &[made]),
                }?;
            }
            Ok(root)
        })
    }

    /// A copy of `node` whose geometry is moved, turned, mirrored or scaled `by`, as [`brepprim::transformed`] makes
    /// it.
    ///
    /// The history has each solid, face, edge and vertex of the copy as generated from its original. The copy is a
    /// shape with no names or colours, so a product gives a compound. To place a product again, make an occurrence.
    pub fn make_copy(&mut self, node: NodeId, by: &Transform) -> Result<NodeId> {
        let original = self.shape(node)?;
        let copy = brepprim::transformed(&original, by)?;
        self.operation("copy", |graph| {
            let root = graph.add_shape(&copy).node;
            let (mut pending, mut seen) = (vec![(&original, &copy)], ahash::AHashSet::new());
            while let Some((from, to)) = pending.pop() {
                if seen.insert(to.payload_id()) {
                    pending.extend(from.stored_children().iter().zip(to.stored_children()));
                    let has_history = |node: &NodeId| {
                        matches!(node.kind(), Kind::Solid | Kind::Face | Kind::Edge | Kind::Vertex)
                    };
                    if let Some((from, to)) = graph.node_of(from).filter(has_history).zip(graph.node_of(to)) {
                        graph.record_generated(from, &[to])?;
                    }
                }
            }
            Ok(root)
        })
    }

    /// A product: a part made of shapes, an assembly of other products, or for no children an empty one.
    pub fn make_product(&mut self, children: impl IntoIterator<Item = impl Into<Use>>) -> Result<NodeId> {
        self.make_node(Kind::Product, Shape::compound([]), children)
    }

    /// Places `product` in `assembly`, and returns the occurrence.
    pub fn make_occurrence(
        &mut self,
        assembly: NodeId,
        product: NodeId,
        location: Location,
    ) -> Result<NodeId> {
        self.row_of_kind(assembly, Kind::Product).and(self.row_of_kind(product, Kind::Product))?;
        let reference = self.add_child(assembly, Use { location, ..product.into() })?;
        Ok(self.id(self.refs[reference.row()].twin))
    }
}
