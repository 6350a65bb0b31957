//! Makes an assembly of two pins, names a face, saves it all, and finds that face again by its UID.

use brepgraph::{Graph, Kind, Name, Use};
use gp::{Frame3, Transform, Vector};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut graph = Graph::new();
    let solid = graph.add_shape(&brepprim::cylinder(&Frame3::WORLD, 1.0, 5.0)?);
    let (pin, pair) = (graph.make_product([solid])?, graph.make_product([] as [Use; 0])?);
    for x in [0.0, 10.0] {
        graph.make_occurrence(pair, pin, Transform::translation(Vector([x, 0.0, 0.0])).into())?;
    }
    let uid = graph.uid(graph.descendants(pin, Kind::Face)?[0])?;
    graph.set(uid, &Name("end".into()))?;

    let folder = tempfile::tempdir()?;
    graph.write(folder.path().join("pins.ode"), &Default::default())?;
    let graph = Graph::read(folder.path().join("pins.ode"), &Default::default())?;

    let (face, Name(name)) = (graph.node(uid)?, graph.get(uid).ok_or("the name is lost")?);
    println!("{uid} is the {name}, with {} neighbour(s)", graph.neighbours(face)?.len());
    for usage in graph.usages(face, None)? {
        println!("it is used at x = {}", usage.location.transform().rows()[0][3]);
    }
    Ok(())
}
