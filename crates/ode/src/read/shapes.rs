//! The topology file: from records to shapes.
//!
//! Children come before their parents. Chunks are built in parallel; a shape whose child lies in a chunk that is
//! not done yet waits, and a last pass builds those in order.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::OnceLock;

use fileio::{Error, ErrorKind, Result, Stage};
use rayon::prelude::*;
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
use crate::records::{ShapeRun, UseRecord};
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

    fn decode(&self, at: usize) -> Result<ShapeRun> {
        self.file.decode(&self.extents[at], |message| {
            let run = read_shapes(&message, self.extents[at].objects.start)?;
            let count = run.shapes.len();
            Ok((run, count))
        })
    }

    fn run(&self, at: usize) -> Result<&ShapeRun> {
        if self.file.is_json() { Ok(&self.json()?.1) } else { self.runs.get(at, || self.decode(at)) }
    }

    fn location_chunk(&self, at: usize) -> Result<&Vec<StoredLocation>> {
        self.locations.get(at, || {
            self.file.decode(&self.location_extents[at], |message| {
                let first = self.location_extents[at].objects.start + 1;
                let locations =
                    locations::prepare(read_locations(&message, first)?, first, self.file.limits())?;
                let count = locations.len();
                Ok((locations, count))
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

    /// Builds the `wanted` shapes of a chunk, and returns those that must wait.
    fn build(
        &self,
        archive: &Archive,
        at: usize,
        run: &ShapeRun,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<Waiting>> {
        let slots = self.built[at].get_or_init(|| run.shapes.iter().map(|_| OnceLock::new()).collect());
        let (first, mut linker, mut waiting) =
            (self.extents[at].objects.start, Linker::new(archive, self), Vec::new());
        for (offset, (record, slot)) in run.shapes.iter().zip(slots).enumerate() {
            let index = first + offset as u32;
            let mut build = || {
                if let Some(child) = record.children.iter().find(|child| child.shape >= index) {
                    return Err(cycle(child));
                }
                let (data, mut children) =
                    (linker.data(&record.data)?, Vec::with_capacity(record.children.len()));
                for child in &record.children {
                    let held = child
                        .shape
                        .checked_sub(first)
                        .map_or_else(|| self.slot(child.shape), |at| slots.get(at as usize));
                    let Some(shape) = held.and_then(OnceLock::get) else {
                        waiting.push(Waiting {
                            index,
                            data,
                            flags: record.flags,
                            children: record.children.clone(),
                        });
                        return Ok(());
                    };
                    children.push(shape.used_at(self.location(child.location)?, child.orientation));
                }
                self.finish(slot, data, record.flags, children)
            };
            if wanted(offset) && slot.get().is_none() {
                build().map_err(|error| self.in_shape(error, index))?;
            }
        }
        Ok(waiting)
    }

    fn build_waiting(&self, chunks: Vec<Result<Vec<Waiting>>>) -> Result<()> {
        for waiting in chunks {
            for Waiting { index, data, flags, children } in waiting? {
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

    pub(super) fn load_all(&self, archive: &Archive, stage: &Stage) -> Result<Shape> {
        if let Some(root) = self.root.get() {
            return Ok(root.clone());
        }
        let load = || {
            let last = self.root_record()?;
            (0..self.location_extents.len()).try_for_each(|at| self.location_chunk(at).map(drop))?;
            let chunks = (0..self.extents.len()).into_par_iter().map(|at| {
                let kept = self.file.is_json() || self.runs.has(at);
                let run = if kept { Cow::Borrowed(self.run(at)?) } else { Cow::Owned(self.decode(at)?) };
                self.build(archive, at, &run, |_| true).and_then(|waiting| stage.advance(1).map(|()| waiting))
            });
            self.build_waiting(chunks.collect())?;
            self.used(&last).map_err(|error| error.at("the root"))
        };
        let root = load().map_err(|error| self.file.named(error))?;
        Ok(self.root.get_or_init(|| root).clone())
    }

    fn root_record(&self) -> Result<UseRecord> {
        let last = self.extents.len().checked_sub(1).map(|last| self.run(last)).transpose()?;
        last.and_then(|run| run.root)
            .ok_or_else(|| Error::new(ErrorKind::CorruptedData, "the last chunk has no root"))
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
            let chunks = wanted
                .par_iter()
                .map(|(at, marks)| self.build(archive, *at, self.run(*at)?, |offset| marks[offset]));
            self.build_waiting(chunks.collect())?;
            let shape = self.used(child)?;
            let location = &self.location(root.location)? * shape.location();
            Ok(Some(shape.used_at(location, root.orientation.compose(shape.orientation()))))
        };
        load().map_err(|error| self.file.named(error))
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
            let mut marks = vec![false; run.shapes.len()];
            offsets.into_iter().for_each(|offset| marks[offset] = true);
            for (offset, record) in run.shapes.iter().enumerate().rev() {
                let index = first + offset as u32;
                for child in record.children.iter().take(if marks[offset] { usize::MAX } else { 0 }) {
                    match child.shape {
                        later if later >= index => return Err(self.in_shape(cycle(child), index)),
                        near if near >= first => marks[(near - first) as usize] = true,
                        far => {
                            self.place(far).map(|(at, offset)| pending.entry(at).or_default().push(offset))?
                        }
                    }
                }
            }
            chunks.push((at, marks));
        }
        chunks.reverse();
        Ok(chunks)
    }
}

#[cold]
fn cycle(child: &UseRecord) -> Error {
    invalid_reference(format_args!(
        "its child {TOPOLOGY}#{} does not come before it, so shapes could form a cycle",
        child.shape
    ))
}
