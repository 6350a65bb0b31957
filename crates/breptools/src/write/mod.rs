//! Writing. The two forms hold the same records, so one writer serves both through [`output::Output`].

mod geometry;
mod losses;
mod mesh;
mod output;
pub(crate) mod tables;
mod topology;

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use fileio::{Error, Limits, Monitor, Result, Stage, Transaction, WriteMode};
use odehash::Content;
use rayon::prelude::*;
use topods::Shape;
use toptools::{HandleSet, Meshes, ShapeSet};

use self::output::{Binary, Output, Text};
use crate::Format;

/// How to write a BRep file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The form and version. Default: the newest text.
    pub format: Format,
    /// Whether to write triangulations and polygons.
    pub meshes: Meshes,
    /// Whether to replace and to sync a file.
    pub mode: WriteMode,
    /// BRep repeats geometry that handles share in memory, so a small shape can make a vast file. `bytes` caps it.
    /// A shape is also refused if a reader with these limits would find it nested too deeply, or its locations too long.
    pub limits: Limits,
    /// Progress and cancellation.
    pub monitor: Monitor,
}

impl WriteOptions {
    /// The defaults, in `format`.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            meshes: Meshes::Keep,
            mode: WriteMode::default(),
            limits: Limits::default(),
            monitor: Monitor::default(),
        }
    }
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self::new(Format::TEXT)
    }
}

/// Writes `shape` to the file at `path`, whole or not at all. Returns what the format could not hold, in words.
#[doc(alias = "BRepTools::Write", alias = "BinTools::Write")]
pub fn write_file(
    shape: Option<&Shape>,
    path: impl AsRef<Path>,
    options: &WriteOptions,
) -> Result<Vec<String>> {
    Transaction::begin(path.as_ref(), options.mode)?.commit_file(|out| write(shape, out, options))
}

/// Writes `shape` to `out`. Returns what the format could not hold, in words.
pub fn write(shape: Option<&Shape>, mut out: impl Write, options: &WriteOptions) -> Result<Vec<String>> {
    let set = ShapeSet::new(shape, options.meshes);
    set.check_readable(&options.limits)?;
    match options.format.is_binary() {
        true => write_set::<Binary>(shape, &set, &mut out, options),
        false => write_set::<Text>(shape, &set, &mut out, options),
    }?;
    Ok(losses::list(&set, options))
}

/// About how many bytes of binary data one task encodes.
const TASK: usize = 32 << 10;
/// How many tasks are encoded before their output is written, which bounds the memory.
const BATCH: usize = 64;

/// A section: its title, its records in runs that are worth a task each, and how to write one record.
struct Section<'a, O> {
    name: &'static str,
    runs: Vec<Range<usize>>,
    size: u64,
    record: Box<WriteRecord<'a, O>>,
}

type WriteRecord<'a, O> = dyn Fn(&mut O, usize) + Sync + 'a;

impl<'a, O: Output> Section<'a, O> {
    fn new(
        name: &'static str,
        sizes: impl Iterator<Item = usize>,
        record: impl Fn(&mut O, usize) + Sync + 'a,
    ) -> Self {
        let (mut runs, mut size, mut filled) = (Vec::<Range<usize>>::new(), 0, 0);
        runs.push(0..0);
        for (index, bytes) in sizes.enumerate() {
            if filled >= TASK {
                runs.push(index..index);
                filled = 0;
            }
            runs.last_mut().expect("there is a first run").end += 1;
            (filled, size) = (filled + bytes, size + bytes as u64);
        }
        Self { name, runs, size, record: Box::new(record) }
    }

    fn of<T: Content + Send + Sync>(
        name: &'static str,
        set: &'a HandleSet<T>,
        record: impl Fn(&mut O, &T) + Sync + 'a,
    ) -> Self {
        let sizes = set.handles().iter().map(|handle| odehash::size(&***handle));
        Self::new(name, sizes, move |out, index| record(out, set.handles()[index]))
    }

    fn encode(&self, run: &Range<usize>) -> O {
        let mut out = O::default();
        if run.start == 0 {
            out.raw(format!("{} {}\n", self.name, self.runs.last().map_or(0, |last| last.end)).as_bytes());
        }
        run.clone().for_each(|index| (self.record)(&mut out, index));
        out
    }
}

fn write_set<O: Output>(
    root: Option<&Shape>,
    set: &ShapeSet,
    out: &mut dyn Write,
    options: &WriteOptions,
) -> Result<()> {
    let format = options.format;
    let shapes = topology::Shapes { set, format, meshes: options.meshes };
    let sections: [Section<O>; 8] = [
        Section::new("Locations", set.locations.iter().map(|_| 96), |out, index| {
            topology::location(out, &set.locations, index)
        }),
        Section::of("Curve2ds", &set.curves2d, geometry::curve),
        Section::of("Curves", &set.curves, geometry::curve),
        Section::of("Polygon3D", &set.polygons3d, mesh::polygon),
        Section::of(
            "PolygonOnTriangulations",
            &set.polygons_on_triangulations,
            mesh::polygon_on_triangulation,
        ),
        Section::of("Surfaces", &set.surfaces, geometry::surface),
        Section::of("Triangulations", &set.triangulations, move |out, mesh| {
            mesh::triangulation(out, mesh, format)
        }),
        Section::new("\nTShapes", set.shapes().iter().map(|_| 64), |out, index| shapes.write(out, index)),
    ];
    options.limits.check_bytes(sections.iter().map(|section| section.size).sum())?;
    let tasks: Vec<_> =
        sections.iter().flat_map(|section| section.runs.iter().map(move |run| (section, run))).collect();
    let stage: Stage = options.monitor.stage("writing", tasks.len() as u64);

    // The title is what lets OCCT's Draw shell restore the file.
    let title = if format.is_binary() { "" } else { "DBRep_DrawableShape\n" };
    let mut put = |bytes: &[u8]| out.write_all(bytes).map_err(Error::writing);
    put(format!("{title}\n{}\n", format.header()).as_bytes())?;
    for batch in tasks.chunks(BATCH) {
        let parts: Vec<O> = batch.par_iter().map(|(section, run)| section.encode(run)).collect();
        parts.iter().try_for_each(|part| put(part.bytes()))?;
        stage.advance(batch.len() as u64)?;
    }
    let mut end = O::default();
    shapes.write_root(&mut end, root);
    put(end.bytes())
}
