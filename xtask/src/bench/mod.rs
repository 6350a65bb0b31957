//! ODE and OCCT side by side. Each measurement runs in a process of its own, one after another.

mod callers;
mod report;
pub(crate) mod worker;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::python;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// BRep files, or STEP files for the suite `step`, or folders of them. Each makes one column; a folder's models are
    /// summed.
    /// After `cargo xtask models FOLDER`, pass FOLDER/*
    #[arg(required = true)]
    models: Vec<PathBuf>,

    /// How often to repeat each timing in a round; the fastest counts
    #[arg(long, default_value_t = 2)]
    runs: usize,

    /// How often the sides take turns, so that a slow spell of the machine does not fall on one alone
    #[arg(long, default_value_t = 3)]
    rounds: usize,

    /// What to measure
    #[arg(long, value_enum, default_value_t = Suite::Files)]
    suite: Suite,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Suite {
    /// Reading, writing, size and memory
    Files,
    /// What C and an OCCT application get, beside BinTools. ODE_OCCT_PREFIX names an OCCT other than the system's
    Callers,
    /// Bounding boxes, areas and volumes
    Measuring,
    /// Triangulating, at a 1,000th of each model's size and half a radian
    Meshing,
    /// Reading STEP files beside OCCT, and making glTF of them beside cascadio
    Step,
    /// Writing BRep files as STEP, beside OCCT
    StepWriting,
}

impl Suite {
    fn tasks(self) -> &'static [&'static str] {
        match self {
            Self::Files => &["times", "memory"],
            Self::Callers => &[],
            Self::Measuring => &["measuring"],
            Self::Meshing => &["meshing"],
            Self::Step => &["step", "step-to-gltf"],
            Self::StepWriting => &["step-writing"],
        }
    }
}

/// Seconds, bytes and counts by name.
type Figures = BTreeMap<String, f64>;

struct Column {
    name: String,
    occt: Figures,
    /// On one thread and on two.
    ode: [Figures; 2],
}

impl Column {
    /// Keeps the lesser of each figure.
    fn improve(&mut self, round: Self) {
        let sides = [&mut self.occt].into_iter().chain(&mut self.ode);
        for (best, figures) in sides.zip([round.occt].into_iter().chain(round.ode)) {
            for (key, value) in figures {
                best.entry(key).and_modify(|least| *least = least.min(value)).or_insert(value);
            }
        }
    }
}

/// `callers` is the program of that suite, which measures both sides.
fn measure(path: &Path, runs: usize, suite: Suite, callers: Option<&Path>) -> Result<Column> {
    let mut models = match path.is_dir() {
        true => path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?,
        false => vec![path.to_owned()],
    };
    models.sort();
    ensure!(!models.is_empty(), "{} holds no models", path.display());
    ensure!(
        !models.iter().any(|model| model.is_dir()),
        "{} holds folders; to measure each of its entries, pass {}",
        path.display(),
        path.join("*").display()
    );
    let scratch = tempfile::tempdir()?;
    let collect = |command: &dyn Fn(&str) -> Result<Command>| -> Result<Figures> {
        let mut figures = Figures::new();
        for task in suite.tasks() {
            let printed = crate::process::output(
                command(task)?.arg(task).arg(scratch.path()).arg(runs.to_string()).args(&models),
            )?;
            figures.append(&mut serde_json::from_slice(&printed)?);
        }
        Ok(figures)
    };
    let ours = |threads: &str| {
        collect(&|_| {
            let mut command = Command::new(std::env::current_exe()?);
            command.arg("bench-worker").env("RAYON_NUM_THREADS", threads);
            Ok(command)
        })
    };
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    eprintln!("measuring {name}");
    if let Some(program) = callers {
        let printed = crate::process::output(
            Command::new(program).arg(scratch.path()).arg(runs.to_string()).args(&models),
        )?;
        let figures: Figures = serde_json::from_slice(&printed)?;
        return Ok(Column { name, occt: figures.clone(), ode: [Figures::new(), figures] });
    }
    let theirs = |task: &str| match task {
        "step-to-gltf" => python::cascadio_script("bench_cascadio.py"),
        _ => python::script("bench.py"),
    };
    Ok(Column { name, occt: collect(&theirs)?, ode: [ours("1")?, ours("2")?] })
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let callers = matches!(arguments.suite, Suite::Callers).then(callers::build).transpose()?;
    let round = || {
        arguments
            .models
            .iter()
            .map(|path| measure(path, arguments.runs.max(1), arguments.suite, callers.as_deref()))
    };
    let mut columns = round().collect::<Result<Vec<_>>>()?;
    for _ in 1..arguments.rounds {
        for (column, again) in columns.iter_mut().zip(round()) {
            column.improve(again?);
        }
    }
    match arguments.suite {
        Suite::Files => report::files(&columns),
        Suite::Callers => report::callers(&columns),
        Suite::Measuring => report::measuring(&columns),
        Suite::Meshing => report::meshing(&columns),
        Suite::Step => report::step(&columns),
        Suite::StepWriting => report::step_writing(&columns),
    }
    Ok(())
}
