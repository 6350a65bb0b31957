//! The codec "columns": a message is taken apart into columns of like numbers, each column is recoded so that its
//! numbers become small or repeat, and Zstandard does the rest. docs/compression.md specifies it.
//!
//! It knows no schema, so it serves any message, and fields that are added later.

mod integers;
mod reals;
mod streams;
mod tree;

use std::io::{Read, Write};

use fileio::{Error, ErrorKind, Result};

use self::streams::{BitReader, BitWriter, Bytes, put_varint};
use super::Budget;

/// The columns leave Zstandard little but entropy coding. Level 15 saves 2% to 3% on the benchmark's models, and
/// doubles the time to write them.
const ZSTD_LEVEL: i32 = 2;
/// Streams that shrink this many times over are long repeats, as of a part that was copied. For those the higher level
/// is quick, and saves a tenth.
const REPETITIVE_RATIO: usize = 32;
const ZSTD_LEVEL_FOR_REPEATS: i32 = 15;
/// A stream at least this long gets a Zstandard block, and so code tables, of its own.
const OWN_BLOCK: usize = 400;

/// How a column of 64-bit words is coded. Narrower columns are always integers.
const INTEGERS: u8 = 0;
const HALVES: u8 = 1;
const REALS: u8 = 2;

fn damaged(cause: &str) -> Error {
    Error::new(ErrorKind::CorruptedData, format_args!("the compressed data is damaged: {cause}"))
}

/// Compresses the only segment of a message. Also returns what reading it will take from a [`Budget`].
pub(crate) fn shrink(segment: &[u64]) -> (Vec<u8>, u64) {
    let (columns, records) = tree::split(segment);
    let (mut head, mut streams, mut bits, mut history) =
        (Vec::new(), Vec::new(), BitWriter::default(), reals::Encoder::default());
    put_varint(&mut head, columns.len() as u64);
    for column in &columns {
        put_varint(&mut head, column.values.len() as u64);
        // An integer pair has a small upper half. A real has its exponent there.
        let reals = column.values.iter().filter(|&&word| word >> 52 != 0).count();
        if !column.is_wide {
            head.push(INTEGERS);
            integers::encode(
                column.values.iter().map(|&value| value as u32).collect(),
                &mut head,
                &mut streams,
            );
        } else if reals > 0 {
            head.push(REALS);
            history.encode(&column.values, &mut head, &mut streams, &mut bits);
        } else {
            head.push(HALVES);
            for shift in [0, 32] {
                integers::encode(
                    column.values.iter().map(|word| (word >> shift) as u32).collect(),
                    &mut head,
                    &mut streams,
                );
            }
        }
    }
    let mut lengths = Vec::new();
    put_varint(&mut lengths, head.len() as u64);
    streams.splice(0..0, [lengths, head]);

    let bits = bits.finish();
    let mut bytes = Vec::new();
    put_varint(&mut bytes, bits.len() as u64);
    bytes.extend(bits);
    let plain: usize = streams.iter().map(Vec::len).sum();
    let values: usize = columns.iter().map(|column| column.values.len()).sum();
    let expanded = (plain + 8 * values + 8 * segment.len()) as u64
        + (2 * columns.len() as u64 + records) * Budget::PER_RECORD;
    let at_level = |level| compress(&streams, plain, level).expect("compressing in memory does not fail");
    let mut frame = at_level(ZSTD_LEVEL);
    if frame.len() * REPETITIVE_RATIO < plain {
        frame = at_level(ZSTD_LEVEL_FOR_REPEATS);
    }
    bytes.extend(frame);
    (bytes, expanded)
}

fn compress(streams: &[Vec<u8>], total: usize, level: i32) -> std::io::Result<Vec<u8>> {
    let mut zstd = zstd::Encoder::new(Vec::new(), level)?;
    zstd.set_pledged_src_size(Some(total as u64))?;
    for stream in streams {
        if stream.len() >= OWN_BLOCK {
            zstd.flush()?;
        }
        zstd.write_all(stream)?;
        if stream.len() >= OWN_BLOCK {
            zstd.flush()?;
        }
    }
    zstd.finish()
}

pub(crate) fn unzstd(bytes: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let mut plain = Vec::new();
    let read = zstd::Decoder::with_buffer(bytes)
        .and_then(|zstd| zstd.take(budget.left().saturating_add(1)).read_to_end(&mut plain));
    read.map_err(|error| damaged(&error.to_string()))?;
    budget.spend(plain.len() as u64).map(|()| plain)
}

/// Decompresses a chunk to a segment table and its one segment.
pub(crate) fn expand(chunk: &[u8], budget: &Budget) -> Result<Vec<u64>> {
    let mut chunk = Bytes(chunk);
    let mut bits = BitReader::new(chunk.counted()?.0);
    let plain = unzstd(chunk.0, budget)?;
    let mut streams = Bytes(&plain);
    let mut head = streams.counted()?;
    let (mut columns, mut history) = (Vec::new(), Vec::new());
    for _ in 0..head.varint()? {
        let count = head.varint()?;
        budget.spend(count.saturating_mul(8).saturating_add(2 * Budget::PER_RECORD))?;
        let mut integers = |head: &mut Bytes| integers::decode(count as usize, head, &mut streams);
        columns.push(match head.byte()? {
            INTEGERS => integers(&mut head)?.into_iter().map(u64::from).collect(),
            HALVES => {
                let (low, high) = (integers(&mut head)?, integers(&mut head)?);
                low.into_iter().zip(high).map(|(low, high)| u64::from(low) | u64::from(high) << 32).collect()
            }
            REALS => reals::decode(count as usize, &mut head, &mut streams, &mut bits, &mut history)?,
            _ => return Err(damaged("a column is of an unknown kind")),
        });
    }
    bits.finish()?;
    tree::join(&columns, budget)
}
