use brepgraph::{Graph, Kind, NodeId};
use elementmap::{Descriptor, ElementId, ElementMap};
use gp::{Frame3, Point};
use topods::Shape;

#[derive(Default)]
pub(crate) struct Model {
    pub(crate) graph: Graph,
    pub(crate) map: ElementMap,
}

pub(crate) fn cuboid(size: [f64; 3]) -> Shape {
    brepprim::cuboid(&Frame3::WORLD, size).unwrap()
}

/// The strip of the XY plane between two values of x.
pub(crate) fn strip([from, to]: [f64; 2]) -> Shape {
    let corners = [[from, 0.0], [to, 0.0], [to, 1.0], [from, 1.0]].map(|[x, y]| Point([x, y, 0.0]));
    brepprim::planar_face(&brepprim::polygon(corners).unwrap(), &[]).unwrap()
}

impl Model {
    pub(crate) fn add(&mut self, step: &str, shape: &Shape) -> NodeId {
        let node = self.graph.add_shape(shape).node;
        self.map.update(&self.graph, step, node).unwrap();
        node
    }

    /// Records that each of `sources` became each of the strips, which are returned.
    pub(crate) fn turn_into(&mut self, step: &str, sources: &[NodeId], strips: &[[f64; 2]]) -> Vec<NodeId> {
        let (whole, faces) = self
            .graph
            .operation(step, |graph| {
                let whole = graph.add_shape(&Shape::compound(strips.iter().map(|&it| strip(it)))).node;
                let faces = graph.descendants(whole, Kind::Face)?;
                for &source in sources {
                    graph.record_modified(source, &faces).and_then(|()| graph.remove(source))?;
                }
                Ok::<_, brepgraph::GraphError>((whole, faces))
            })
            .unwrap();
        self.map.update(&self.graph, step, whole).unwrap();
        faces
    }

    pub(crate) fn id(&self, node: NodeId) -> ElementId {
        self.map.ids(self.graph.uid(node).unwrap()).next().unwrap()
    }

    pub(crate) fn centre(&self, node: NodeId) -> [f64; 3] {
        Descriptor::of(&self.graph, node).unwrap().centre.0
    }

    pub(crate) fn all_ids(&self) -> Vec<ElementId> {
        self.map.entries().map(|entry| entry.id()).collect()
    }
}

/// A model with every fate and most origins.
pub(crate) fn eventful(scale: f64) -> Model {
    let mut model = Model::default();
    let pad = model.add("pad", &cuboid([scale, 2.0, 3.0]));
    let mirror = gp::Transform::mirror(gp::Axis::new(Point::ORIGIN, Frame3::WORLD.x_direction()));
    let copy = model.graph.make_copy(pad, &mirror).unwrap();
    model.map.update(&model.graph, "mirror", copy).unwrap();
    let sheet = model.graph.add_shape(&strip([0.0, 9.0 * scale])).node;
    model
        .map
        .update(&model.graph, elementmap::Step::new("sheet").label(sheet, "Blech \"1\"\n"), sheet)
        .unwrap();
    let pieces = model.turn_into(
        "split",
        &[sheet],
        &[[0.0, scale], [2.0 * scale, 3.0 * scale], [8.0 * scale, 9.0 * scale]],
    );
    model.turn_into("merge", &pieces[..2], &[[0.0, 3.0 * scale]]);
    model
}
