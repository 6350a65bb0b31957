//! Comparing pairs of generated parts with no help from history. The truth is a name on each face of each tool.

use brepgraph::{Graph, Kind, Name, NodeId};
use gp::{Axis, Direction, Frame3, Point, Transform, Vector};
use testkit::Random;
use topods::ShapeKind;

use crate::support::{add, block, find};

#[derive(Clone, Copy)]
struct Feature {
    id: usize,
    kind: usize,
    /// Its place in a grid of 4 by 3 on the plate.
    cell: usize,
    size: f64,
    nudge: f64,
}

#[derive(Clone)]
struct Part {
    size: [f64; 3],
    /// Whether the features keep their places when the plate grows.
    fixed: Option<[f64; 3]>,
    features: Vec<Feature>,
    rounded: bool,
}

fn name_faces(graph: &mut Graph, node: NodeId, prefix: &str) {
    for (at, face) in graph.descendants(node, Kind::Face).unwrap().into_iter().enumerate() {
        graph.set(graph.uid(face).unwrap(), &Name(format!("{prefix}/{at}"))).unwrap();
    }
}

impl Part {
    /// The shape alone, and the name of each face.
    fn build(&self) -> (Graph, Vec<String>) {
        let (mut graph, [x, y, z]) = (Graph::new(), self.size);
        let mut part = block(&mut graph, self.size, [0.0; 3]);
        name_faces(&mut graph, part, "plate");
        if self.rounded {
            let edges = [[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]]
                .map(|[x, y]| find(&graph, Kind::Edge, [x, y, z / 2.0]));
            let uids = edges.map(|edge| graph.uid(edge).unwrap());
            part = occt::fillet(&mut graph, part, &edges, 3.0).unwrap();
            for uid in Vec::from_iter(graph.nodes(Kind::Face).map(|face| graph.uid(face).unwrap())) {
                if let Some(corner) = uids.iter().position(|edge| graph.history().origins(uid).contains(edge))
                {
                    graph.set(uid, &Name(format!("corner/{corner}"))).unwrap();
                }
            }
        }
        for &Feature { id, kind, cell, size, nudge } in &self.features {
            let [length, width, _] = self.fixed.unwrap_or(self.size);
            let Point([x, y]) = Point([
                ((cell % 4) as f64 + 0.5) * length / 4.0 + nudge,
                ((cell / 4) as f64 + 0.5) * width / 3.0,
            ]);
            let tool = match kind {
                0 => add(&mut graph, brepprim::cylinder(&Frame3::WORLD, size, z + 2.0), [x, y, -1.0]),
                1 => add(&mut graph, brepprim::cylinder(&Frame3::WORLD, size, z), [x, y, z - size]),
                2 => block(&mut graph, [2.0 * size, 1.5 * size, z], [x - size, y - size, z - size]),
                3 => add(&mut graph, brepprim::cylinder(&Frame3::WORLD, size, 2.0 * size), [x, y, z - 1.0]),
                _ => block(&mut graph, [1.5 * size, 2.0 * size, 1.0 + size], [x - size, y - size, z - 1.0]),
            };
            name_faces(&mut graph, tool, &format!("feature {id}"));
            part = if kind < 3 { occt::cut } else { occt::fuse }(&mut graph, &[part], &[tool]).unwrap();
        }
        let shape = graph.to_shape().unwrap();
        let name = |face| graph.get::<Name>(graph.uid(graph.node_of(face).unwrap()).unwrap()).unwrap().0;
        (Graph::from_shape(&shape), toptools::sub_shapes(&shape, ShapeKind::Face).iter().map(name).collect())
    }
}

/// Each bit of `changes` is one kind of change.
fn pair(random: &mut Random, changes: usize, symmetric: bool) -> [Part; 2] {
    let mut cells = Vec::from_iter(0..12);
    let mut feature = |random: &mut Random, id| {
        let (cell, size) = (cells.swap_remove(random.below(cells.len())), 2.0 + 3.0 * random.fraction());
        Feature { id, kind: random.below(5), cell, size, nudge: 0.0 }
    };
    let mut features = Vec::from_iter((0..6).map(|id| feature(random, id)));
    let mut extra = feature(random, 6);
    if symmetric {
        features = Vec::from_iter([0, 3, 8, 11, 5, 6].into_iter().enumerate().map(|(id, cell)| Feature {
            id,
            cell,
            ..features[0]
        }));
        extra.cell = 1;
    }
    let size = if symmetric { [90.0, 90.0, 10.0] } else { [100.0 + 40.0 * random.fraction(), 70.0, 12.0] };
    let old = Part { size, fixed: random.flag().then_some(size), features, rounded: random.flag() };
    let mut new = old.clone();
    if changes & 1 != 0 {
        new.size = size.map(|it| it * (1.0 + 0.4 * random.fraction()));
    }
    if changes & 2 != 0 {
        for feature in &mut new.features[..3] {
            (feature.size, feature.nudge) =
                (feature.size * (0.75 + 0.5 * random.fraction()), 4.0 * random.fraction() - 2.0);
        }
    }
    new.features.extend((changes & 4 != 0).then_some(extra));
    if changes & 8 != 0 {
        new.features.remove(random.below(6));
    }
    if changes & 16 != 0 {
        new.features.reverse();
    }
    [old, new]
}

#[test]
fn surviving_faces_are_found_without_history() {
    let (mut random, mut surviving, mut right, mut wrong) = (Random::new(8), 0, 0, 0);
    for number in 0..64 {
        let [(old, before), (new, after)] =
            pair(&mut random, number % 32, number >= 32).map(|part| part.build());
        let (diff, expected) =
            (elementmap::diff(&old, &new), before.iter().filter(|name| after.contains(name)).count());
        let good = diff.matches.iter().filter(|it| before[it.old.index] == after[it.new.index]).count();
        if good != expected || good != diff.matches.len() {
            println!("pair {number}: {good} of {expected} found, {} wrong", diff.matches.len() - good);
        }
        assert_eq!(diff.is_same(), number % 16 == 0, "pair {number}");
        (surviving, right, wrong) = (surviving + expected, right + good, wrong + diff.matches.len() - good);
    }
    println!("64 pairs: {right} of {surviving} surviving faces found, {wrong} wrong");
    // The cases are fixed, and docs/performance.md reports these counts.
    assert_eq!((right, surviving, wrong), (1486, 1486, 0), "found, surviving and wrong faces");
}

#[test]
fn surviving_faces_are_found_in_a_part_that_was_also_turned_and_scaled() {
    let (mut random, mut surviving, mut right, mut wrong) = (Random::new(9), 0, 0, 0);
    for number in 0..64 {
        let [(old, before), (new, after)] =
            pair(&mut random, number % 32, number >= 32).map(|part| part.build());
        let direction = Direction::new(Vector([(); 3].map(|()| random.fraction() - 0.5))).unwrap();
        let motion = Transform::rotation(Axis::new(Point([9.0; 3]), direction), 3.0 * random.fraction())
            * Transform::scaling(Point::ORIGIN, random.pick(&[0.5, 0.8, 1.0, 1.3, 25.4])).unwrap();
        let new = Graph::from_shape(&brepprim::transformed(&new.to_shape().unwrap(), &motion).unwrap());

        let diff = elementmap::diff(&old, &new);
        let good = diff.matches.iter().filter(|pair| before[pair.old.index] == after[pair.new.index]).count();
        surviving += before.iter().filter(|name| after.contains(name)).count();
        right += good;
        wrong += diff.matches.len() - good;
    }
    println!("64 pairs, turned and scaled: {right} of {surviving} surviving faces found, {wrong} wrong");
    assert_eq!((right, wrong), (surviving, 0), "found and wrong faces");
}
