//! ODE's side of the benchmark. It prints one JSON object whose values are sums over the models.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use breptools::Format;
use ode::{Archive, Deduplication, ReadOptions, WriteOptions};

use topods::Shape;

use super::Figures;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    task: String,
    scratch: PathBuf,
    runs: usize,
    models: Vec<PathBuf>,
}

fn remove(path: &Path) -> std::io::Result<()> {
    match path.metadata() {
        Ok(found) if found.is_dir() => std::fs::remove_dir_all(path),
        Ok(_) => std::fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// The least seconds that `work` took. Freeing its result and removing its last output are not timed.
fn fastest<T, E>(runs: usize, output: Option<&Path>, work: impl Fn() -> Result<T, E>) -> Result<f64>
where
    anyhow::Error: From<E>,
{
    (0..runs).try_fold(f64::INFINITY, |least, _| {
        output.map_or(Ok(()), remove).context("cannot remove the last output")?;
        let started = Instant::now();
        let _result = work()?;
        Ok(least.min(started.elapsed().as_secs_f64()))
    })
}

fn times(Arguments { scratch, runs, models, .. }: &Arguments) -> Result<Figures> {
    let (mut figures, runs, reading) = (Figures::new(), *runs, ReadOptions::default());
    let mut add = |key: &str, value: f64| *figures.entry(key.into()).or_default() += value;
    for (number, model) in models.iter().enumerate() {
        let shape = breptools::read_file(model, &Default::default())?.shape;
        let (shape, named) = (shape.as_ref(), |suffix: &str| scratch.join(format!("{number}.{suffix}")));
        for (form, format) in [("text", Format::TEXT), ("binary", Format::BINARY)] {
            let (path, mut options) = (named(form), breptools::WriteOptions::new(format));
            options.mode.sync = false;
            add(
                &format!("{form} write"),
                fastest(runs, Some(&path), || breptools::write_file(shape, &path, &options))?,
            );
            remove(&path)?;
            let theirs = named(&format!("occt-{form}"));
            add(
                &format!("{form} read"),
                fastest(runs, None, || breptools::read_file(&theirs, &Default::default()))?,
            );
        }
        for (variant, sync, compress) in [
            ("ode", false, false),
            ("zip.odez", false, false),
            ("synced", true, false),
            ("compressed", false, true),
        ] {
            let (path, mut options) = (named(variant), WriteOptions::default());
            (options.mode.sync, options.compress) = (sync, compress);
            add(
                &format!("{variant} write"),
                fastest(runs, Some(&path), || ode::write(shape, &path, &options))?,
            );
            add(&format!("{variant} read"), fastest(runs, None, || ode::read(&path, &reading))?);
            add(&format!("{variant} bytes"), Archive::open(&path, &reading)?.size() as f64);
        }
        let mut options = WriteOptions::default();
        options.deduplication = Deduplication::Off;
        add("plain bytes", ode::encode(shape, &options)?.size() as f64);

        let archive = Archive::open(named("ode"), &reading)?;
        for (handles, objects) in
            archive.manifest().files.iter().filter_map(|it| Some((it.handle_count?, it.object_count)))
        {
            add("handles", handles as f64);
            add("objects", objects as f64);
        }
        if let (1, parts @ 2..) = (models.len(), archive.child_count()?) {
            let part = |index| fastest(runs, None, || Archive::open(named("ode"), &reading)?.child(index));
            let mut seconds = (0..parts.min(100)).map(part).collect::<Result<Vec<f64>>>()?;
            seconds.sort_by(f64::total_cmp);
            add("median part", seconds[seconds.len() / 2]);
            add("slowest part", seconds[seconds.len() - 1]);
        }
    }
    Ok(figures)
}

type Work<'a> = (&'a str, &'a dyn Fn(&Shape));

/// Sums the seconds that each piece of `work` takes on each model. A model that has no answer is timed all the same.
fn on_shapes(arguments: &Arguments, work: &[Work]) -> Result<Figures> {
    let mut figures = Figures::new();
    for model in &arguments.models {
        let Some(shape) = breptools::read_file(model, &Default::default())?.shape else { continue };
        for (name, work) in work {
            *figures.entry((*name).into()).or_default() += fastest(arguments.runs, None, || {
                work(&shape);
                anyhow::Ok(())
            })?;
        }
    }
    Ok(figures)
}

fn measuring(arguments: &Arguments) -> Result<Figures> {
    let mass = |shape: &Shape| drop(black_box(brepalgo::measure(shape, 1e-9)));
    on_shapes(arguments, &[("mass", &mass), ("box", &|shape| drop(black_box(brepalgo::bounding_box(shape))))])
}

/// OCCT's side has left the deflection of each model in the scratch folder.
fn meshing(Arguments { scratch, runs, models, .. }: &Arguments) -> Result<Figures> {
    let deflections: Vec<f64> = serde_json::from_slice(&std::fs::read(scratch.join("deflections.json"))?)?;
    let (mut figures, mut options) = (Figures::new(), brepmesh::MeshOptions::default());
    for (model, deflection) in models.iter().zip(deflections) {
        let Some(shape) = breptools::read_file(model, &Default::default())?.shape else { continue };
        for (key, angle) in [("mesh", 0.5), ("fine mesh", 0.25)] {
            (options.deflection, options.angle, options.reuse) =
                (Some(deflection), angle, brepmesh::Reuse::Nothing);
            *figures.entry(key.into()).or_default() +=
                fastest(*runs, None, || brepmesh::mesh(&shape, &options))?;
            *figures.entry(format!("{key} triangles")).or_default() +=
                brepmesh::mesh(&shape, &options)?.1.triangles as f64;
        }
    }
    Ok(figures)
}

/// The peak is the growth of the process's resident memory, with the pages of the file.
fn step(Arguments { runs, models, .. }: &Arguments) -> Result<Figures> {
    let before = status_bytes("VmHWM")?;
    let seconds =
        models.iter().map(|model| fastest(*runs, None, || odecad::open(model))).sum::<Result<f64>>()?;
    Ok([("read".into(), seconds), ("peak".into(), status_bytes("VmHWM")? - before)].into())
}

fn step_to_gltf(Arguments { scratch, runs, models, .. }: &Arguments) -> Result<Figures> {
    let (output, mut options) = (scratch.join("ours.glb"), odecad::WriteOptions::default());
    options.mode.sync = false;
    let (mut seconds, mut bytes) = (0.0, 0.0);
    for model in models {
        // A model that has no faces gives no file, and is timed all the same.
        let convert = || odecad::open(model).map(|read| read.save_with(&output, &options));
        seconds += fastest(*runs, Some(&output), convert)?;
        bytes += output.metadata().map_or(0.0, |found| found.len() as f64);
    }
    Ok([("gltf".into(), seconds), ("gltf bytes".into(), bytes)].into())
}

/// Each side starts from a bare shape, so ODE's time has the making of the graph in it.
fn step_writing(Arguments { scratch, runs, models, .. }: &Arguments) -> Result<Figures> {
    let (output, mut options) = (scratch.join("ours.step"), odecad::WriteOptions::default());
    options.mode.sync = false;
    let registry = odecad::de::Registry::default();
    let (mut seconds, mut bytes) = (0.0, 0.0);
    for model in models {
        let document = registry.read(&model.as_path().into(), &Default::default())?.document;
        seconds += fastest(*runs, Some(&output), || registry.write_file(&document, &output, &options))?;
        bytes += output.metadata()?.len() as f64;
    }
    Ok([("write".into(), seconds), ("bytes".into(), bytes)].into())
}

fn status_bytes(field: &str) -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix(field))
        .context("the system does not report memory")?;
    Ok(line.trim_matches(|c: char| !c.is_ascii_digit()).parse::<f64>()? * 1024.0)
}

/// The growth of the process's resident memory, without the pages of its code.
fn memory(Arguments { scratch, models, .. }: &Arguments) -> Result<Figures> {
    let before = status_bytes("RssAnon")?;
    let read = |number| ode::read(scratch.join(format!("{number}.ode")), &ReadOptions::default());
    let _held = (0..models.len()).map(read).collect::<ode::Result<Vec<_>>>()?;
    let peak = status_bytes("VmHWM")? - status_bytes("RssFile")?;
    release_free_pages();
    let loaded = status_bytes("RssAnon")?;
    Ok([("loaded".into(), loaded - before), ("peak".into(), peak.max(loaded) - before)].into())
}

#[expect(unsafe_code, reason = "a call into the C library")]
fn release_free_pages() {
    unsafe extern "C" {
        // It only hands memory that is already free back to the system.
        safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
    }
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    malloc_trim(0);
}

/// Gives a thread a core of its own. Some virtual machines keep a short burst of work on one core otherwise.
fn pin(thread: usize) {
    #[cfg(target_os = "linux")]
    {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
        let allowed = sched_getaffinity(None).unwrap_or_default();
        let mut own = CpuSet::new();
        (0..CpuSet::MAX_CPU)
            .filter(|&core| allowed.is_set(core))
            .nth(thread)
            .into_iter()
            .for_each(|core| own.set(core));
        sched_setaffinity(None, &own).expect("there is a core for each thread");
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    rayon::ThreadPoolBuilder::new().use_current_thread().start_handler(pin).build_global()?;
    // A new thread inherits its parent's cores, so the others must have taken theirs first.
    rayon::broadcast(|_| ());
    pin(0);
    let figures = match &*arguments.task {
        "memory" => memory(arguments),
        "measuring" => measuring(arguments),
        "meshing" => meshing(arguments),
        "step" => step(arguments),
        "step-to-gltf" => step_to_gltf(arguments),
        "step-writing" => step_writing(arguments),
        _ => times(arguments),
    }?;
    println!("{}", serde_json::to_string(&figures)?);
    Ok(())
}
