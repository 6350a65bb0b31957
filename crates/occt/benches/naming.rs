//! What naming adds to a rebuild of 100 operations, and to its archive.

use std::time::{Duration, Instant};

use brepgraph::{Graph, Kind, NodeId};
use elementmap::{Descriptor, ElementMap};
use gp::{Frame3, Transform, Vector};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Default)]
struct Build {
    graph: Graph,
    map: ElementMap,
    naming: Duration,
}

impl Build {
    fn named(&mut self, step: &str, node: NodeId) -> Result<NodeId> {
        let started = Instant::now();
        self.map.update(&self.graph, step, node)?;
        self.naming += started.elapsed();
        Ok(node)
    }

    /// A plate with 20 holes, 20 bosses with a chamfer each, 20 pockets, and 20 grooves that split its top.
    fn run(&mut self) -> Result<()> {
        let plate = self.graph.add_shape(&brepprim::cuboid(&Frame3::WORLD, [420.0, 80.0, 10.0])?).node;
        let mut part = self.named("plate", plate)?;
        for (row, feature) in (0..20).flat_map(|row| (0..4).map(move |feature| (row, feature))) {
            let (x, size) = (20.0 * f64::from(row), 2.0 + 0.07 * f64::from(row));
            let at = |place| Frame3::WORLD.transformed(&Transform::translation(Vector(place)));
            let shape = match feature {
                0 => brepprim::cylinder(&at([x + 8.0, 15.0, -1.0])?, size, 12.0),
                1 => brepprim::cylinder(&at([x + 8.0, 40.0, 10.0])?, size, 5.0),
                2 => brepprim::cuboid(&at([x + 4.0, 55.0, 6.0])?, [2.0 * size, 12.0, 5.0]),
                _ => brepprim::cuboid(&at([x + 15.0, -1.0, 8.0])?, [size, 82.0, 3.0]),
            };
            let (tool, step) = (self.graph.add_shape(&shape?).node, format!("feature {row}.{feature}"));
            self.named(&format!("{step} tool"), tool)?;
            let is_rim =
                |&edge: &NodeId| Descriptor::of(&self.graph, edge).is_ok_and(|it| it.centre[2] > 14.0);
            let rim = Vec::from_iter(self.graph.descendants(tool, Kind::Edge)?.into_iter().filter(is_rim));
            part = if feature == 1 { occt::fuse } else { occt::cut }(&mut self.graph, &[part], &[tool])?;
            self.named(&step, part)?;
            if feature == 1 {
                part = occt::chamfer(&mut self.graph, part, &rim, 0.5)?;
                self.named(&format!("{step} chamfer"), part)?;
            }
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let (mut build, started) = (Build::default(), Instant::now());
    build.run()?;
    let (rebuild, Build { graph, map, naming }) = (started.elapsed() - build.naming, build);
    let mut encoded = graph.encode(&Default::default())?;
    let without = encoded.size();
    encoded.insert(map.encode(&ode::Encoding::Capnp, false)?)?;
    let (operations, added) = (graph.history().operations().len(), encoded.size() - without);
    println!(
        "{operations} operations, {} faces, {} entries",
        graph.nodes(Kind::Face).count(),
        map.entries().len()
    );
    println!(
        "rebuild {rebuild:.2?}, naming {naming:.0?} more, {:.1}%",
        100.0 * naming.div_duration_f64(rebuild)
    );
    println!("archive {without} bytes, the map {added} more, {:.1}%", 100.0 * added as f64 / without as f64);
    Ok(())
}
