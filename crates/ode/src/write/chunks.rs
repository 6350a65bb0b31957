//! Cutting a file into chunks, and encoding them in parallel.

use std::ops::Range;

use fileio::{Error, ErrorKind, Limits, Result, Stage};

use super::records::Records;
use super::{EncodedFile, WriteOptions};
use crate::extension::Extra;
use crate::json::{self, Document, ToJson};
use crate::manifest::{LOCATIONS, TOPOLOGY};
use crate::threads::Threads;
use crate::wire::topology::{shape_words, write_locations, write_shapes};
use crate::wire::{self, Budget, Built, ToWire, columns, packing};
use crate::{Chunk, Codec, Encoding, FileEntry, Table};

/// About how many bytes of numbers a chunk holds. Smaller chunks make partial reads cheaper, and pools and
/// compression less effective.
const CHUNK: usize = 96 << 10;
const COMPRESSED_CHUNK: usize = 1 << 20;
/// Triangulations stay unpacked, so that they can be used in place, unless all of them together are smaller than
/// this. Then a copy costs nothing, and their pointers and zeros are much of a small archive.
const SMALL_MESHES: usize = 16 << 10;
/// A list in a Cap'n Proto message has fewer than 2²⁹ words.
const LARGEST_OBJECT: usize = 1 << 31;
const ZSTD_LEVEL: i32 = 9;

/// The bytes of a chunk, and what a reader's budget is charged for it.
struct Part {
    bytes: Vec<u8>,
    expanded: u64,
}

/// The objects of one chunk, and the sum of their sizes.
struct Plan {
    section: Option<&'static str>,
    objects: Range<usize>,
    size: usize,
}

type Encode<'a> = dyn Fn(&Plan) -> Part + Send + Sync + 'a;

/// The encoding of one file.
pub(super) struct Job<'a> {
    entry: FileEntry,
    plans: Vec<Plan>,
    encode: Box<Encode<'a>>,
}

fn plan(
    section: Option<&'static str>,
    sizes: impl Iterator<Item = usize>,
    options: &WriteOptions,
) -> Vec<Plan> {
    let (full, mut plans) = (if options.compress { COMPRESSED_CHUNK } else { CHUNK }, Vec::<Plan>::new());
    for (index, size) in sizes.enumerate() {
        match plans.last_mut().filter(|last| last.size < full) {
            Some(last) => (last.objects.end, last.size) = (index + 1, last.size + size),
            None => plans.push(Plan { section, objects: index..index + 1, size }),
        }
    }
    plans
}

fn message_part(codec: &Codec, words: usize, fill: impl Fn(&mut Built)) -> Part {
    wire::build(words, fill, |segment| {
        let table = (segment.len() as u64) << 32;
        match codec {
            Codec::Columns => {
                let (bytes, expanded) = columns::shrink(segment);
                Part { bytes, expanded }
            }
            Codec::Packed => {
                let mut bytes = Vec::with_capacity(8 * segment.len() + 8192);
                packing::pack(&[table], &mut bytes);
                packing::pack(segment, &mut bytes);
                bytes.shrink_to_fit();
                Part { bytes, expanded: 0 }
            }
            _ => Part { bytes: [&table.to_le_bytes(), bytemuck::cast_slice(segment)].concat(), expanded: 0 },
        }
    })
}

impl<'a> Job<'a> {
    fn capnp(
        kind: &str,
        codec: Codec,
        plans: Vec<Plan>,
        encode: impl Fn(&Codec, &Plan) -> Part + Send + Sync + 'a,
    ) -> Self {
        let entry = FileEntry::new(kind, format!("{kind}.capnp"), Encoding::Capnp, codec.clone());
        Self { entry, plans, encode: Box::new(move |plan| encode(&codec, plan)) }
    }

    fn json(
        kind: &str,
        count: usize,
        compress: bool,
        print: impl Fn() -> Vec<u8> + Send + Sync + 'a,
    ) -> Self {
        let (suffix, codec) = if compress { (".zst", Codec::Zstd) } else { ("", Codec::Plain) };
        let encode = move |_: &Plan| match print() {
            text if compress => {
                let bytes =
                    zstd::bulk::compress(&text, ZSTD_LEVEL).expect("compressing in memory does not fail");
                Part { bytes, expanded: text.len() as u64 }
            }
            bytes => Part { bytes, expanded: 0 },
        };
        let entry = FileEntry::new(kind, format!("{kind}.json{suffix}"), Encoding::Json, codec);
        Self {
            entry,
            plans: vec![Plan { section: None, objects: 0..count, size: 0 }],
            encode: Box::new(encode),
        }
    }

    pub(super) fn objects<T: ToWire + ToJson + Sync>(
        table: Table,
        objects: &'a [T],
        handles: usize,
        options: &WriteOptions,
    ) -> Result<Option<Self>> {
        let mut job = if options.encoding == Encoding::Json {
            Self::json(table.name(), objects.len(), options.compress, || T::document(objects).print())
        } else {
            let plans = plan(None, objects.iter().map(T::size), options);
            if let Some(plan) = plans.iter().find(|plan| plan.size > LARGEST_OBJECT) {
                let error =
                    Error::new(ErrorKind::LimitExceeded, "a single object of over 2 GiB cannot be stored");
                return Err(error.at(format_args!("{}#{}", table.name(), plan.objects.end - 1)));
            }
            let in_place = table == Table::Triangulation
                && plans.first().is_some_and(|first| first.size >= SMALL_MESHES);
            let codec = match (options.compress, in_place) {
                (true, _) => Codec::Columns,
                (false, true) => Codec::Plain,
                (false, false) => Codec::Packed,
            };
            Self::capnp(table.name(), codec, plans, |codec, plan| {
                let words = 32 + plan.size / 7 + 10 * plan.objects.len();
                message_part(codec, words, |message| T::chunk(&objects[plan.objects.clone()], message))
            })
        };
        job.entry.handle_count = Some(handles as u64);
        Ok((!objects.is_empty()).then_some(job))
    }

    pub(super) fn topology(records: &'a Records<'a>, options: &WriteOptions) -> Self {
        let set = records.set;
        let (shapes, locations) = (set.shapes().len(), set.locations.iter().len());
        if options.encoding == Encoding::Json {
            return Self::json(TOPOLOGY, shapes, options.compress, move || {
                let (locations, shapes) = (records.locations(0..locations), records.shapes(0..shapes).shapes);
                Document::Topology(json::Topology { locations, shapes, root: records.root() }).print()
            });
        }
        let mut plans = plan(
            Some(LOCATIONS),
            set.locations.iter().map(|location| 112 + 8 * location.factors().len()),
            options,
        );
        plans.extend(plan(None, (0..shapes).map(|index| 48 + 12 * set.references(index).len()), options));
        Self::capnp(
            TOPOLOGY,
            if options.compress { Codec::Columns } else { Codec::Packed },
            plans,
            |codec, plan| {
                if plan.section.is_some() {
                    let locations = records.locations(plan.objects.clone());
                    return message_part(codec, 32 + plan.size / 8, |message| {
                        write_locations(&locations, message)
                    });
                }
                let run = records.shapes(plan.objects.clone());
                message_part(codec, shape_words(&run), |message| {
                    write_shapes(&run, plan.objects.start as u32, message)
                })
            },
        )
    }

    pub(super) fn extra<T: Extra>(content: &'a T, encoding: &Encoding, compress: bool) -> Self {
        if *encoding == Encoding::Json {
            return Self::json(T::KIND, content.count(), compress, || content.print());
        }
        let plans = vec![Plan { section: None, objects: 0..content.count(), size: 0 }];
        Self::capnp(T::KIND, if compress { Codec::Columns } else { Codec::Packed }, plans, |codec, _| {
            let part = message_part(codec, 1024, |message| content.write(message));
            // A reader may charge for an object for each word.
            Part { expanded: part.expanded * (1 + Budget::PER_RECORD / 8), ..part }
        })
    }

    pub(super) fn chunk_count(&self) -> usize {
        self.plans.len()
    }

    /// How much work the job is, in bytes of packed output.
    pub(super) fn work(&self) -> u64 {
        let slow = self.entry.codec == Codec::Columns || self.entry.encoding == Encoding::Json;
        self.plans.iter().map(|plan| plan.size.max(plan.objects.len() * 32) as u64).sum::<u64>()
            * if slow { 16 } else { 1 }
    }

    fn is_one_large_object(&self, parts: &[Part]) -> bool {
        self.entry.is_core()
            && self.entry.encoding == Encoding::Capnp
            && parts.iter().any(|part| part.bytes.len() > 2 * CHUNK)
    }

    pub(super) fn run(mut self, threads: Threads, stage: &Stage) -> Result<EncodedFile> {
        let encode = |plan| Ok((self.encode)(plan)).and_then(|part| stage.advance(1).map(|()| part));
        let mut parts: Vec<Part> = threads.map(&self.plans, encode)?;
        pad(&mut parts);
        let main = self.plans.iter().filter(|plan| plan.section.is_none());
        (self.entry.object_count, self.entry.required) =
            (main.map(|plan| plan.objects.len() as u64).sum(), self.entry.is_core());
        // A reader checks a listed chunk by its CRC, and so need not wait for the SHA-256 of one large object.
        if parts.len() > 1 || self.is_one_large_object(&parts) {
            let chunk = |(plan, part): (&Plan, &Part)| Chunk {
                section: plan.section.map(String::from),
                objects: plan.objects.len() as u32,
                size: part.bytes.len() as u64,
                crc32: crc32fast::hash(&part.bytes),
                unknown: serde_json::Map::new(),
            };
            self.entry.chunks = self.plans.iter().zip(&parts).map(chunk).collect();
        }
        Ok(EncodedFile::from_parts(self.entry, parts.into_iter().map(|part| part.bytes).collect()))
    }
}

/// A large and very repetitive file can compress so well that a reader would take it for a bomb. A frame that
/// Zstandard skips brings it back within the default limit.
fn pad(parts: &mut [Part]) {
    const SKIPPABLE_FRAME: u32 = 0x184d_2a50;
    let (stored, expanded) =
        parts.iter().fold((0, 0), |(a, b), part| (a + part.bytes.len() as u64, b + part.expanded));
    let limits = Limits::default();
    if let Some(last) =
        parts.last_mut().filter(|_| expanded > limits.expanded_size(stored) && expanded <= limits.bytes)
    {
        let length = expanded.div_ceil(limits.expansion) - stored;
        last.bytes.extend([SKIPPABLE_FRAME, length as u32].into_iter().flat_map(u32::to_le_bytes));
        last.bytes.resize(last.bytes.len() + length as usize, 0);
    }
}
