//! Getting at the bytes that a parser wants.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::{Error, ErrorKind, Limits, Result};

const GZIP: [u8; 2] = [0x1f, 0x8b];

/// Reads a whole file of at most `limits.bytes`.
pub fn read_file(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let read = || {
        let file = File::open(path).map_err(Error::reading)?;
        let size = file.metadata().map_err(Error::reading)?.len();
        limits.check_bytes(size)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size as usize).map_err(|error| Error::reading(error.into()))?;
        read_onto(file, bytes, limits)
    };
    read().map_err(|error| error.in_file(path))
}

/// Reads a stream of at most `limits.bytes` to its end.
pub fn read_bounded(stream: impl Read, limits: &Limits) -> Result<Vec<u8>> {
    read_onto(stream, Vec::new(), limits)
}

fn read_onto(stream: impl Read, mut bytes: Vec<u8>, limits: &Limits) -> Result<Vec<u8>> {
    stream.take(limits.bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(Error::reading)?;
    limits.check_bytes(bytes.len() as u64)?;
    Ok(bytes)
}

/// Whether `bytes` start as gzip does.
pub fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&GZIP)
}

/// Decompresses `bytes` if they are gzip, and otherwise gives them back.
pub fn gunzip<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Cow<'a, [u8]>> {
    if !is_gzip(bytes) {
        return Ok(bytes.into());
    }
    let (stored, mut plain) = (bytes.len() as u64, Vec::new());
    let read = MultiGzDecoder::new(bytes)
        .take(limits.expanded_size(stored).saturating_add(1))
        .read_to_end(&mut plain);
    read.map_err(|error| {
        let cause =
            format_args!("the gzip data is damaged or cut off after {} unpacked bytes: {error}", plain.len());
        Error::new(ErrorKind::CorruptedData, cause)
    })?;
    limits.check_expansion(stored, plain.len() as u64)?;
    Ok(plain.into())
}

/// Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Anything else comes back as it is.
///
/// Without a mark, wide text is recognised by its first two characters, which must be ASCII. What is not
/// Unicode becomes U+FFFD.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, [u8]> {
    let wide = |unit: fn([u8; 2]) -> u16| -> String {
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let widest = |unit: fn([u8; 4]) -> u32| -> String {
        let units = bytes.as_chunks().0.iter().map(|&four| unit(four));
        units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let text = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => return rest.into(),
        [0xff, 0xfe, 0, 0, ..] => widest(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => widest(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => wide(u16::from_be_bytes),
        _ => return bytes.into(),
    };
    text.trim_start_matches('\u{feff}').as_bytes().to_vec().into()
}

/// The first 64 KiB or so of `stream` after [`gunzip`] and [`decode_text`], for recognising a format.
pub fn peek(stream: impl Read) -> Result<Vec<u8>> {
    const HEAD: u64 = 64 << 10;
    let mut head = Vec::with_capacity(HEAD as usize);
    stream.take(HEAD).read_to_end(&mut head).map_err(Error::reading)?;
    if head.starts_with(&GZIP) {
        let mut plain = Vec::new();
        // The head of a longer stream ends early, so a failure only counts when nothing came out.
        if let Err(error) = MultiGzDecoder::new(&*head).take(HEAD).read_to_end(&mut plain)
            && plain.is_empty()
        {
            return Err(Error::new(
                ErrorKind::CorruptedData,
                format_args!("the gzip data is damaged: {error}"),
            ));
        }
        head = plain;
    }
    Ok(decode_text(&head).into_owned())
}
