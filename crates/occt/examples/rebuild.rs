//! Rounds an edge that was picked in one build, in a second build with other dimensions and an earlier feature.

use brepgraph::{Graph, Kind, NodeId};
use elementmap::{Descriptor, ElementMap, Resolution};
use gp::{Frame3, Point, Transform, Vector};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A plate with a hole for each id and place.
fn build(thickness: f64, holes: &[(&str, f64)]) -> Result<(Graph, ElementMap, NodeId)> {
    let (mut graph, mut map) = (Graph::new(), ElementMap::new());
    let mut part = graph.add_shape(&brepprim::cuboid(&Frame3::WORLD, [40.0, 20.0, thickness])?).node;
    map.update(&graph, "plate", part)?;
    for &(id, x) in holes {
        let frame = Frame3::WORLD.transformed(&Transform::translation(Vector([x, 10.0, -1.0])))?;
        let drill = graph.add_shape(&brepprim::cylinder(&frame, 3.0, thickness + 2.0)?).node;
        map.update(&graph, &*format!("{id}/drill"), drill)?;
        part = occt::cut(&mut graph, &[part], &[drill])?;
        map.update(&graph, id, part)?;
    }
    Ok((graph, map, part))
}

fn main() -> Result<()> {
    let (graph, map, _) = build(5.0, &[("bore", 10.0)])?;
    let is_rim = |&edge: &NodeId| {
        Descriptor::of(&graph, edge).is_ok_and(|it| it.centre.distance(Point([10.0, 10.0, 5.0])) < 1e-6)
    };
    let rim = map.select(&graph, graph.nodes(Kind::Edge).find(is_rim).ok_or("there is no rim")?)?;
    println!("picked {}", rim.id());

    let (mut graph, mut map, part) = build(8.0, &[("vent", 10.0), ("bore", 30.0)])?;
    let Resolution::Found(edge) = map.find(&graph, &rim) else { return Err("the rim is lost".into()) };
    println!("found it around {:.1?}", Descriptor::of(&graph, edge)?.centre.0);

    let part = occt::fillet(&mut graph, part, &[edge], 1.0)?;
    map.update(&graph, "rounding", part)?;
    println!("after the fillet: {:?}", map.find(&graph, &rim));
    Ok(())
}
