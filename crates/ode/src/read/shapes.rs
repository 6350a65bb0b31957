//! The topology file: from records to shapes.
//!
//! Children come before their parents. Chunks are built in parallel; a shape whose child lies in a chunk that is
//! not done yet waits, and a last pass builds those in order.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use fileio::{Error, ErrorKind, Result, Stage};

use smallvec::SmallVec;
use toploc::Location;
use topods::{Flags, Shape, ShapeData};

use super::Archive;
use super::file::{Extent, StoredFile, locate};
use super::link::Linker;
use super::locations::{self, StoredLocation};
use super::objects::PerChunk;
use crate::json::Document;
use crate::manifest::{LOCATIONS, TOPOLOGY};
use crate::records::{ShapeRecord, ShapeRun, UseRecord};
use crate::threads::Threads;
use crate::wire::topology::{read_locations, read_shapes};

pub(super) struct Topology {
    pub(super) file: StoredFile,
    extents: Vec<Extent>,
    location_extents: Vec<Extent>,
    locations: PerChunk<Vec<StoredLocation>>,
    /// The records that a partial load has needed. A full load lets go of each chunk's as it goes.
    runs: PerChunk<ShapeRun>,
    /// A JSON file has its locations and shapes in one piece.
    json: PerChunk<(Vec<StoredLocation>, ShapeRun)>,
    /// The shapes built so far, by chunk.
    built: Box<[OnceLock<Slots>]>,
    root: OnceLock<Shape>,
}

type Slots = Box<[OnceLock<Shape>]>;

/// A shape that lacks only its children.
struct Waiting {
    index: u32,
    data: ShapeData,
    flags: Flags,
    children: SmallVec<[UseRecord; 2]>,
}

fn invalid_reference(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::InvalidReference, cause)
}

impl Topology {
    pub(super) fn new(file: StoredFile) -> Self {
        let (extents, location_extents) = (file.extents(None), file.extents(Some(LOCATIONS)));
        Self {
            file,
            locations: PerChunk::new(location_extents.len()),
            runs: PerChunk::new(extents.len()),
            json: PerChunk::new(1),
            built: extents.iter().map(|_| OnceLock::new()).collect(),
            root: OnceLock::new(),
            extents,
            location_extents,
        }
    }

    pub(super) fn chunk_count(&self) -> usize {
        self.extents.len()
    }

    fn json(&self) -> Result<&(Vec<StoredLocation>, ShapeRun)> {
        self.json.get(0, || {
            let Document::Topology(file) = self.file.document(None)? else {
                unreachable!("the topology was asked for")
            };
            let locations = locations::prepare(file.locations, 1, self.file.limits())?;
            Ok((locations, ShapeRun { shapes: file.shapes, root: Some(file.root) }))
        })
    }

    /// Gives `each` the records of a chunk, and returns the root if the chunk has one.
    fn stream(
        &self,
        at: usize,
        each: impl FnMut(u32, ShapeRecord) -> Result<()>,
    ) -> Result<Option<UseRecord>> {
        let indices = &self.extents[at].objects;
        self.file.decode(&self.extents[at], |message| {
            Ok(read_shapes(&message, indices.start, indices.len(), each)?)
        })
    }

    fn decode(&self, at: usize) -> Result<ShapeRun> {
        let mut shapes = Vec::new();
        let keep = |_, record| {
            shapes.push(record);
            Ok(())
        };
        self.stream(at, keep).map(|root| ShapeRun { shapes, root })
    }

    fn run(&self, at: usize) -> Result<&ShapeRun> {
        if self.file.is_json() { Ok(&self.json()?.1) } else { self.runs.get(at, || self.decode(at)) }
    }

    fn location_chunk(&self, at: usize) -> Result<&Vec<StoredLocation>> {
        self.locations.get(at, || {
            self.file.decode(&self.location_extents[at], |message| {
                let first = self.location_extents[at].objects.start + 1;
                let records = read_locations(&message, first, self.location_extents[at].objects.len())?;
                locations::prepare(records, first, self.file.limits())
            })
        })
    }

    #[inline]
    pub(super) fn location(&self, number: u32) -> Result<Location> {
        if number == 0 {
            return Ok(Location::IDENTITY);
        }
        locations::resolve(number, self.file.limits(), |number| {
            let Some(index) = number.checked_sub(1) else { return Ok(None) };
            if self.file.is_json() {
                return Ok(self.json()?.0.get(index as usize));
            }
            let Some(at) = locate(&self.location_extents, index) else { return Ok(None) };
            Ok(self.location_chunk(at)?.get((index - self.location_extents[at].objects.start) as usize))
        })
    }

    /// The chunk of shape `index`, and its place there.
    #[inline]
    fn place(&self, index: u32) -> Result<(usize, usize)> {
        let at = locate(&self.extents, index)
            .ok_or_else(|| invalid_reference(format_args!("there is no {TOPOLOGY}#{index}")))?;
        Ok((at, (index - self.extents[at].objects.start) as usize))
    }

    #[inline]
    fn slot(&self, index: u32) -> Option<&OnceLock<Shape>> {
        let (at, offset) = self.place(index).ok()?;
        self.built[at].get()?.get(offset)
    }

    fn used(&self, record: &UseRecord) -> Result<Shape> {
        let shape = self.slot(record.shape).and_then(OnceLock::get);
        let shape = shape
            .ok_or_else(|| invalid_reference(format_args!("there is no {TOPOLOGY}#{}", record.shape)))?;
        Ok(shape.used_at(self.location(record.location)?, record.orientation))
    }

    #[inline]
    fn finish(
        &self,
        slot: &OnceLock<Shape>,
        data: ShapeData,
        flags: Flags,
        children: Vec<Shape>,
    ) -> Result<()> {
        let shape = Shape::from_parts(data, children.into(), flags)
            .map_err(|error| Error::new(ErrorKind::InvalidShape, error))?;
        self.file.limits().check_shape(shape.depth(), shape.use_count())?;
        // If another thread was quicker, its shape is the one that everything refers to.
        let _ = slot.set(shape);
        Ok(())
    }

    fn in_shape(&self, error: Error, index: u32) -> Error {
        if error.file().is_some() {
            error
        } else {
            self.file.named(error.at(format_args!("{TOPOLOGY}#{index}")))
        }
    }

    /// Builds the `wanted` shapes of a chunk whose records are in memory, and returns those that must wait.
    fn build(&self, archive: &Archive, at: usize, wanted: impl Fn(usize) -> bool) -> Result<Vec<Waiting>> {
        let mut builder = ChunkBuilder::new(self, archive, at);
        for (offset, record) in self.run(at)?.shapes.iter().enumerate().filter(|&(offset, _)| wanted(offset))
        {
            builder.add(self.extents[at].objects.start + offset as u32, record)?;
        }
        Ok(builder.waiting)
    }

    fn build_waiting(&self, chunks: Vec<Vec<Waiting>>) -> Result<()> {
        for waiting in chunks {
            for Waiting { index, data, flags, children } in waiting {
                let slot = self.slot(index).expect("the slots were made with the chunk");
                let mut shapes = Vec::with_capacity(children.len());
                let found =
                    children.iter().try_for_each(|child| self.used(child).map(|shape| shapes.push(shape)));
                found
                    .and_then(|()| self.finish(slot, data, flags, shapes))
                    .map_err(|error| self.in_shape(error, index))?;
            }
        }
        Ok(())
    }

    pub(super) fn load_all(&self, archive: &Archive, threads: Threads, stage: &Stage) -> Result<Shape> {
        if let Some(root) = self.root.get() {
            return Ok(root.clone());
        }
        let load = || {
            (0..self.location_extents.len()).try_for_each(|at| self.location_chunk(at).map(drop))?;
            let chunks = threads.map(0..self.extents.len(), |at| {
                let built = if self.file.is_json() {
                    (self.build(archive, at, |_| true)?, self.run(at)?.root)
                } else {
                    let mut builder = ChunkBuilder::new(self, archive, at);
                    let root = self.stream(at, |index, record| builder.add(index, &record))?;
                    (builder.waiting, root)
                };
                stage.advance(1).map(|()| built)
            })?;
            let root = chunks.last().and_then(|(_, root)| *root).ok_or_else(no_root)?;
            self.build_waiting(chunks.into_iter().map(|(waiting, _)| waiting).collect())?;
            self.used(&root).map_err(|error| error.at("the root"))
        };
        let root = load().map_err(|error| self.file.named(error))?;
        Ok(self.root.get_or_init(|| root).clone())
    }

    fn root_record(&self) -> Result<UseRecord> {
        let last = self.extents.len().checked_sub(1).map(|last| self.run(last)).transpose()?;
        last.and_then(|run| run.root).ok_or_else(no_root)
    }

    fn root_children(&self) -> Result<(UseRecord, &[UseRecord])> {
        let root = self.root_record()?;
        let (at, offset) = self.place(root.shape)?;
        Ok((root, &self.run(at)?.shapes[offset].children))
    }

    pub(super) fn child_count(&self) -> Result<usize> {
        self.root_children().map(|(_, children)| children.len()).map_err(|error| self.file.named(error))
    }

    pub(super) fn load_child(&self, archive: &Archive, index: usize) -> Result<Option<Shape>> {
        let load = || {
            let (root, children) = self.root_children()?;
            let Some(child) = children.get(index) else { return Ok(None) };
            let wanted = self.reachable(child.shape, archive)?;
            let threads = self.threads_for(archive, wanted.len());
            let chunks = threads.map(&wanted, |(at, marks)| self.build(archive, *at, |offset| marks[offset]));
            self.build_waiting(chunks?)?;
            let shape = self.used(child)?;
            let location = &self.location(root.location)? * shape.location();
            Ok(Some(shape.used_at(location, root.orientation.compose(shape.orientation()))))
        };
        load().map_err(|error| self.file.named(error))
    }

    fn threads_for(&self, archive: &Archive, chunks: usize) -> Threads {
        Threads::for_bytes(archive.work() / self.extents.len() as u64 * chunks.saturating_sub(1) as u64)
    }

    /// Marks the shapes below `top`, chunk by chunk from the last to the first.
    fn reachable(&self, top: u32, archive: &Archive) -> Result<Vec<(usize, Vec<bool>)>> {
        let mut pending: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let (at, offset) = self.place(top)?;
        pending.insert(at, vec![offset]);
        let mut chunks = Vec::new();
        while let Some((at, offsets)) = pending.pop_last() {
            archive.options.monitor.check()?;
            let (run, first) = (self.run(at)?, self.extents[at].objects.start);
            let (mut marks, mut reached) = (vec![false; run.shapes.len()], Vec::new());
            offsets.into_iter().for_each(|offset| marks[offset] = true);
            for (offset, record) in run.shapes.iter().enumerate().rev() {
                let index = first + offset as u32;
                for child in record.children.iter().take(if marks[offset] { usize::MAX } else { 0 }) {
                    match child.shape {
                        later if later >= index => return Err(self.in_shape(cycle(child), index)),
                        near if near >= first => marks[(near - first) as usize] = true,
                        far => {
                            let (at, offset) = self.place(far)?;
                            reached.extend((!pending.contains_key(&at)).then_some(at));
                            pending.entry(at).or_default().push(offset);
                        }
                    }
                }
            }
            // A shell reaches all the chunks of its faces at once, so they can be decoded side by side.
            self.threads_for(archive, reached.len()).map(reached, |at| self.run(at))?;
            chunks.push((at, marks));
        }
        chunks.reverse();
        Ok(chunks)
    }
}

/// Makes shapes from the records of one chunk, in order.
struct ChunkBuilder<'a> {
    topology: &'a Topology,
    linker: Linker<'a>,
    at: usize,
    waiting: Vec<Waiting>,
}

impl<'a> ChunkBuilder<'a> {
    fn new(topology: &'a Topology, archive: &'a Archive, at: usize) -> Self {
        Self { topology, linker: Linker::new(archive, topology), at, waiting: Vec::new() }
    }

    #[inline]
    fn add(&mut self, index: u32, record: &ShapeRecord) -> Result<()> {
        let Self { topology, at, .. } = *self;
        // By the first record, the chunk has been seen to hold as many as the manifest says.
        let indices = &topology.extents[at].objects;
        let slots = topology.built[at].get_or_init(|| indices.clone().map(|_| OnceLock::new()).collect());
        let slot = &slots[(index - indices.start) as usize];
        let mut build = || {
            if let Some(child) = record.children.iter().find(|child| child.shape >= index) {
                return Err(cycle(child));
            }
            let (data, mut children) =
                (self.linker.data(&record.data)?, Vec::with_capacity(record.children.len()));
            for child in &record.children {
                let near = child.shape.checked_sub(indices.start);
                let held =
                    near.map_or_else(|| topology.slot(child.shape), |offset| slots.get(offset as usize));
                let Some(shape) = held.and_then(OnceLock::get) else {
                    self.waiting.push(Waiting {
                        index,
                        data,
                        flags: record.flags,
                        children: record.children.clone(),
                    });
                    return Ok(());
                };
                children.push(shape.used_at(topology.location(child.location)?, child.orientation));
            }
            topology.finish(slot, data, record.flags, children)
        };
        if slot.get().is_some() { Ok(()) } else { build().map_err(|error| topology.in_shape(error, index)) }
    }
}

fn no_root() -> Error {
    Error::new(ErrorKind::CorruptedData, "the last chunk has no root")
}

#[cold]
fn cycle(child: &UseRecord) -> Error {
    invalid_reference(format_args!(
        "its child {TOPOLOGY}#{} does not come before it, so shapes could form a cycle",
        child.shape
    ))
}
