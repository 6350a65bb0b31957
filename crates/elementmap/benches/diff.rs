//! Comparing two plates of 10,006 faces, beside loading and measuring them.

use std::time::Instant;

use brepgraph::Graph;
use gp::{Frame3, Interval, Point, Transform, Vector};
use topods::Shape;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A plate with 100 by 100 holes.
fn plate(pitch: f64, radius: f64, thickness: f64) -> Result<Shape> {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let outline =
        brepprim::polygon(corners.map(|[x, y]| Point([101.0 * pitch * x, 101.0 * pitch * y, 0.0])))?;
    let hole = |at: u32| -> Result<Shape> {
        let place = Vector([at % 100 + 1, at / 100 + 1, 0].map(f64::from)) * pitch;
        let circle = geom::Circle::new(Frame3::WORLD.transformed(&Transform::translation(place))?, radius)?;
        Ok(brepprim::wire([brepprim::edge(circle, Interval::new(0.0, std::f64::consts::TAU))?])?)
    };
    let face = brepprim::planar_face(&outline, &(0..10_000).map(hole).collect::<Result<Vec<_>>>()?)?;
    Ok(brepprim::prism(&face, Vector([0.0, 0.0, thickness]))?)
}

fn main() -> Result<()> {
    let (folder, options) = (tempfile::tempdir()?, ode::ReadOptions::default());
    let models = [
        ("old", plate(10.0, 2.0, 5.0)?),
        ("same", plate(10.0, 2.0, 5.0)?),
        ("resized", plate(11.0, 2.5, 6.0)?),
    ];
    for (name, shape) in &models {
        // The order of the faces, and so their UIDs, must not help.
        let faces = Vec::from_iter(shape.explore(topods::ShapeKind::Face));
        let shell = Shape::new(
            topods::ShapeData::Shell,
            if *name == "old" { faces } else { faces.into_iter().rev().collect() },
        )?;
        ode::write(Some(&shell), folder.path().join(format!("{name}.ode")), &Default::default())?;
    }
    for new in ["same", "resized"] {
        let paths = ["old", new].map(|name| folder.path().join(format!("{name}.ode")));
        let started = Instant::now();
        for path in &paths {
            brepalgo::measure(&ode::read(path, &options)?.ok_or("no shape")?, brepalgo::ACCURACY)?;
        }
        let (baseline, started) = (started.elapsed(), Instant::now());
        let diff = elementmap::diff(&Graph::read(&paths[0], &options)?, &Graph::read(&paths[1], &options)?);
        let (taken, right) = (
            started.elapsed(),
            diff.matches.iter().filter(|it| it.old.index + it.new.index == 10_005).count(),
        );
        println!(
            "{new}: {right} of {} matches right; {taken:.2?} with loading, {:.1} times the {baseline:.2?} to load and measure",
            diff.matches.len(),
            taken.div_duration_f64(baseline)
        );
    }
    Ok(())
}
