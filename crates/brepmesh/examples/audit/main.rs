//! Meshes BRep files at the default deflection, and prints a line for each on how well that went.
//!
//! It fails if a face has no mesh, or a mesh leaks, is 1% off in volume or strays beyond the deflection.

mod checks;

use std::process::ExitCode;

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let (mut options, mut all_sound) = (brepmesh::MeshOptions::default(), true);
    options.reuse = brepmesh::Reuse::Nothing;
    for path in std::env::args_os().skip(1) {
        let Some(shape) = breptools::read_file(&path, &Default::default())?.shape else { continue };
        let started = std::time::Instant::now();
        let named = |error| format!("{}: {error}", path.display());
        let (meshed, report) = brepmesh::mesh(&shape, &options).map_err(named)?;
        let (taken, audit) = (started.elapsed(), checks::Audit::of(&meshed, report.deflection));
        let is_sound = audit.is_sound() && report.failures.is_empty();
        let name = std::path::Path::new(&path).file_name().unwrap_or_default().display();
        let (verdict, checks::Audit { solids, leaks, volume_error, deviation }) =
            (if is_sound { "ok" } else { "FAILED" }, audit);
        println!(
            "{verdict} {name}: {} triangles in {taken:.0?}; {solids} solids, {leaks} leaks, volume off by {:.2}%, deviation {deviation:.2}",
            report.triangles,
            100.0 * volume_error
        );
        report.failures.iter().for_each(|failure| println!("  {failure}"));
        all_sound &= is_sound;
    }
    Ok(if all_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
