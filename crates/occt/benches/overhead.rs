//! What the bridge adds to OCCT's own time for a Boolean on a part of about 1,000 faces.

use std::time::Instant;

use brepgraph::{Graph, Kind, NodeId};
use gp::{Frame3, Transform, Vector};
use topods::{Orientation, Shape};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn add(graph: &mut Graph, shape: &Shape, at: [f64; 3]) -> NodeId {
    graph.add_shape(&shape.used_at(Transform::translation(Vector(at)).into(), Orientation::Forward)).node
}

fn main() -> Result<()> {
    let mut graph = Graph::new();
    let (plate, mut holes) =
        (add(&mut graph, &brepprim::cuboid(&Frame3::WORLD, [400.0, 250.0, 10.0])?, [0.0; 3]), Vec::new());
    for at in 0..1000 {
        let place = [f64::from(at % 40) * 10.0 + 5.0, f64::from(at / 40) * 10.0 + 5.0, -1.0];
        holes.push(add(&mut graph, &brepprim::cylinder(&Frame3::WORLD, 2.0, 12.0)?, place));
    }
    let part = occt::cut(&mut graph, &[plate], &holes)?;
    println!(
        "OCCT {}, a plate of {} faces, the fastest of 5 runs",
        occt::version(),
        graph.nodes(Kind::Face).count()
    );
    let cuts = [
        ("a dent in one side", [2.0; 3], [-1.0, 9.0, 4.0]),
        ("one more hole", [2.0, 2.0, 12.0], [9.0, 9.0, -1.0]),
        ("a slot across 40 holes", [402.0, 2.0, 6.0], [-1.0, 124.0, 5.0]),
    ];
    for (name, size, at) in cuts {
        let mut runs = Vec::new();
        for _ in 0..5 {
            let mut graph = graph.clone();
            let tool = add(&mut graph, &brepprim::cuboid(&Frame3::WORLD, size)?, at);
            let (started, before) = (Instant::now(), occt::time_in_algorithms());
            occt::cut(&mut graph, &[part], &[tool])?;
            runs.push((started.elapsed(), occt::time_in_algorithms() - before));
        }
        let (total, own) = runs.into_iter().min().unwrap_or_default();
        println!(
            "{name}: OCCT {own:.1?}, the bridge {:.1?} more, {:.1}%",
            total - own,
            100.0 * (total - own).div_duration_f64(own)
        );
    }
    Ok(())
}
