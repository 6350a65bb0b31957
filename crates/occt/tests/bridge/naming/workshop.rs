//! Building a model step by step, and finding its elements by points that lie on them.

use std::collections::BTreeSet;

use brepalgo::{Boundary, Containment, EdgeCurve, FaceSurface};
use brepgraph::{Graph, Kind, NodeId};
use elementmap::{ElementMap, Step};
use gp::{Frame3, Point, Point3, Transform, Vector};
use topods::Shape;

use crate::support::{add, block};

type Boolean = fn(&mut Graph, &[NodeId], &[NodeId]) -> occt::Result<NodeId>;
pub(super) type Blend = fn(&mut Graph, NodeId, &[NodeId], f64) -> occt::Result<NodeId>;

#[derive(Default)]
pub(super) struct Workshop {
    pub(super) graph: Graph,
    pub(super) map: ElementMap,
    part: Option<NodeId>,
}

pub(super) struct PathCorner {
    pub(super) label: &'static str,
    pub(super) via: Option<[f64; 3]>,
    pub(super) end: [f64; 3],
}

fn touches(shape: &Shape, point: Point3) -> bool {
    let nearest = if let Some(face) = FaceSurface::new(shape) {
        let uv = face.project(point);
        (Boundary::new(shape).unwrap().classify(uv, 1e-7) != Containment::Outside).then(|| face.point(uv))
    } else if let Some(edge) = EdgeCurve::new(shape) {
        let local = edge.transform().inverse().apply(point);
        edge.curve().map(|curve| edge.point(curve.project_within(local, edge.range()).parameter))
    } else {
        brepalgo::vertex_point(shape)
    };
    nearest.is_some_and(|nearest| nearest.distance(point) < 1e-5)
}

impl Workshop {
    /// The elements that `points` lie on. Each point must lie on exactly one.
    pub(super) fn at(&self, kind: Kind, points: &[[f64; 3]]) -> BTreeSet<NodeId> {
        let one = |&point: &[f64; 3]| {
            let all = self
                .graph
                .explore(None, kind)
                .unwrap()
                .filter(|it| touches(&self.graph.placed(it).unwrap(), Point(point)));
            let all = BTreeSet::from_iter(all.map(|usage| usage.node));
            assert_eq!(all.len(), 1, "the {kind} at {point:?}");
            all
        };
        points.iter().flat_map(one).collect()
    }

    pub(super) fn part(&self) -> NodeId {
        self.part.unwrap()
    }

    pub(super) fn named<'a>(&mut self, step: impl Into<Step<'a>>, node: NodeId) -> NodeId {
        self.map.update(&self.graph, step, node).unwrap();
        node
    }

    /// A step whose result is the part.
    pub(super) fn step(&mut self, id: &str, make: impl FnOnce(&mut Graph) -> occt::Result<NodeId>) {
        let result = make(&mut self.graph).unwrap();
        self.part = Some(self.named(id, result));
    }

    pub(super) fn base(&mut self, size: [f64; 3]) {
        self.step("base", |graph| Ok(block(graph, size, [0.0; 3])));
    }

    pub(super) fn combine(&mut self, id: &str, boolean: Boolean, tools: &[NodeId]) {
        let part = self.part();
        self.step(id, |graph| boolean(graph, &[part], tools));
    }

    pub(super) fn tool(
        &mut self,
        id: &str,
        shape: Result<Shape, brepprim::BuildError>,
        at: [f64; 3],
    ) -> NodeId {
        let node = add(&mut self.graph, shape, at);
        self.named(&*format!("{id}/tool"), node)
    }

    /// A feature whose tool is made in `frame`, which its step is told.
    pub(super) fn framed(
        &mut self,
        id: &str,
        boolean: Boolean,
        frame: Frame3,
        make: impl FnOnce(&Frame3) -> Result<Shape, brepprim::BuildError>,
    ) {
        let tool = self.graph.add_shape(&make(&frame).unwrap()).node;
        self.named(Step::new(&format!("{id}/tool")).in_frame(frame), tool);
        self.combine(id, boolean, &[tool]);
    }

    pub(super) fn primitive(&mut self, shape: Result<Shape, brepprim::BuildError>) {
        self.step("base", |graph| Ok(graph.add_shape(&shape.unwrap()).node));
    }

    /// A wire through `corners`. Each has the label of the edge that ends there, and the middle of that if it is an arc.
    pub(super) fn path(&mut self, start: [f64; 3], corners: &[PathCorner]) -> NodeId {
        let mut from = brepprim::vertex(Point(start)).unwrap();
        let mut edges = Vec::new();
        for corner in corners {
            let to = brepprim::vertex(Point(corner.end)).unwrap();
            edges.push(match corner.via {
                Some(middle) => brepprim::arc(&from, Point(middle), &to).unwrap(),
                None => brepprim::segment(&from, &to).unwrap(),
            });
            from = to;
        }
        let wire = brepprim::wire(edges).unwrap();
        let node = self.graph.add_shape(&wire).node;
        let mut step = Step::new("path");
        for (edge, corner) in wire.children().zip(corners) {
            step = step.label(self.graph.node_of(&edge).unwrap(), corner.label);
        }
        self.named(step, node)
    }

    pub(super) fn boxed(&mut self, id: &str, boolean: Boolean, from: [f64; 3], to: [f64; 3]) {
        let tool = self.tool(id, brepprim::cuboid(&Frame3::WORLD, (Point(to) - Point(from)).0), from);
        self.combine(id, boolean, &[tool]);
    }

    pub(super) fn round(&mut self, id: &str, boolean: Boolean, foot: [f64; 3], radius: f64, height: f64) {
        let tool = self.tool(id, brepprim::cylinder(&Frame3::WORLD, radius, height), foot);
        self.combine(id, boolean, &[tool]);
    }

    pub(super) fn drill(&mut self, id: &str, [x, y]: [f64; 2], radius: f64) {
        self.round(id, occt::cut, [x, y, -1.0], radius, 99.0);
    }

    /// A slot right across the part in y, down to a height of 2.
    pub(super) fn slot(&mut self, id: &str, from: f64, to: f64) {
        self.boxed(id, occt::cut, [from, -1.0, 2.0], [to, 99.0, 99.0]);
    }

    pub(super) fn blend(&mut self, id: &str, blend: Blend, edges: &[[f64; 3]], size: f64) {
        let (part, edges) = (self.part(), Vec::from_iter(self.at(Kind::Edge, edges)));
        self.step(id, |graph| blend(graph, part, &edges, size));
    }

    pub(super) fn unify(&mut self) {
        let part = self.part();
        self.step("refine", |graph| occt::unify(graph, part));
    }

    pub(super) fn copy(&mut self, id: &str, node: NodeId, by: Transform) -> NodeId {
        let copy = self.graph.make_copy(node, &by).unwrap();
        self.named(id, copy)
    }

    /// A flat face in the XY plane. Each corner has the label of the side that starts there, which may be empty.
    pub(super) fn sketch(&mut self, id: &str, corners: &[(&str, [f64; 2])], z: f64) -> NodeId {
        let outline = brepprim::polygon(corners.iter().map(|&(_, [x, y])| Point([x, y, z]))).unwrap();
        let face = add(&mut self.graph, brepprim::planar_face(&outline, &[]), [0.0; 3]);
        let sides = corners.iter().zip(outline.children()).filter(|it| !it.0.0.is_empty());
        let step = sides.fold(Step::new(id), |step, (corner, side)| {
            step.label(self.graph.node_of(&side).unwrap(), corner.0)
        });
        self.named(step, face)
    }

    pub(super) fn pad(&mut self, corners: &[(&str, [f64; 2])], height: f64) {
        let profile = self.sketch("sketch", corners, 0.0);
        self.step("pad", |graph| occt::extrude(graph, profile, Vector([0.0, 0.0, height])));
    }
}
