//! What it costs to compare a large model with a copy in which one part has changed, beside reading the two.
//!
//! `ODE_MODEL` is the path of a model with several solids. The one with the median number of faces is made 1% larger.

use std::path::Path;
use std::time::Instant;

use odecad::gp::Transform;
use odecad::{Change, Kind, Model, brepprim};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 5;

fn with_one_part_changed(model: &Model) -> Outcome<Model> {
    let mut solids = model.elements(Kind::Solid);
    solids.sort_by_cached_key(|solid| solid.elements(Kind::Face).len());
    let solid =
        solids.get(solids.len() / 2).and_then(|solid| solid.node()).ok_or("the model has no solid")?;
    let mut graph = model.graph().clone();
    let shape = graph.shape(solid)?;
    let larger = brepprim::transformed(&shape, &Transform::scaling(graph.bounding_box(solid)?.min, 1.01)?)?;
    let larger = graph.add_shape(&larger).node;
    graph.replace(solid, larger)?;
    // As a bare shape it has no history, which would tell what has changed.
    Ok(graph.to_shape().ok_or("the model is empty")?.into())
}

/// The seconds to read both files, and to read and compare them.
fn time(old: &Path, new: &Path) -> Outcome<(f64, f64)> {
    let start = Instant::now();
    let (old, new) = (odecad::open(old)?, odecad::open(new)?);
    let reading = start.elapsed().as_secs_f64();
    let diff = old.diff(&new)?;
    let both = start.elapsed().as_secs_f64();
    let changes = Vec::from_iter(diff.parts.iter().flat_map(|part| &part.changes));
    if changes != [&Change::Changed] {
        return Err(format!("expected one changed part, but found {changes:?}").into());
    }
    Ok((reading, both))
}

fn main() -> Outcome<()> {
    let Some(path) = std::env::var_os("ODE_MODEL") else {
        println!("set ODE_MODEL to the path of a model with several solids");
        return Ok(());
    };
    let old = Model::from(odecad::open(path)?.shape().cloned().ok_or("the model is empty")?);
    let new = with_one_part_changed(&old)?;
    let folder = tempfile::tempdir()?;
    println!("| format | reading both, ms | reading and comparing, ms |\n|---|--:|--:|");
    for extension in ["odez", "brep", "step"] {
        let paths = ["old", "new"].map(|name| folder.path().join(name).with_extension(extension));
        old.save(&paths[0])?;
        new.save(&paths[1])?;
        let (mut reading, mut both) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..ROUNDS {
            let seconds = time(&paths[0], &paths[1])?;
            (reading, both) = (reading.min(seconds.0), both.min(seconds.1));
        }
        println!("| `.{extension}` | {:.0} | {:.0} ({:.1}×) |", 1e3 * reading, 1e3 * both, both / reading);
    }
    Ok(())
}
