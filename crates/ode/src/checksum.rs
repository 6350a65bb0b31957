//! SHA-256 as the manifest writes it, and CRC-32 as zip files do.

use std::io;

use sha2::{Digest, Sha256};

use crate::Blob;

struct Hashing(Sha256);

impl io::Write for Hashing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn hexadecimal(sha: Sha256) -> String {
    let digits = sha.finalize().into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])).collect()
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    hexadecimal(Sha256::new_with_prefix(bytes))
}

pub(crate) fn sha256_of(blob: &dyn Blob) -> io::Result<String> {
    let mut hashing = Hashing(Sha256::new());
    blob.copy_to(&mut hashing).map(|()| hexadecimal(hashing.0))
}

pub(crate) fn crc32_of(blob: &dyn Blob) -> io::Result<u32> {
    let mut summing = flate2::CrcWriter::new(io::sink());
    blob.copy_to(&mut summing)?;
    Ok(summing.crc().sum())
}
