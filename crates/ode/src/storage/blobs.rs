//! The kinds of [`Blob`].

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;

use super::Blob;

/// A file of up to this size is read whole when it is opened. Reading a zip file's records and entries one by one takes
/// some thirty calls into the system, which cost more than copying this much.
const SMALL_FILE: u64 = 256 << 10;

/// How files on disk are read.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Access {
    Read,
    /// Only `Archive::open_mapped` may choose this, since its caller vouches for the files.
    Map,
}

impl Access {
    pub(super) fn open(self, file: File) -> io::Result<Arc<dyn Blob>> {
        let size = file.metadata()?.len();
        Ok(match self {
            #[expect(unsafe_code)]
            // SAFETY: the caller of `Archive::open_mapped` promises that nothing changes the file while it is mapped.
            Self::Map if size > 0 => Arc::new(Bytes(unsafe { memmap2::Mmap::map(&file) }?)),
            _ if size <= SMALL_FILE => {
                let mut bytes = vec![0; size as usize];
                OnDisk { file, size }.read_at(&mut bytes, 0)?;
                Arc::new(Bytes(bytes))
            }
            _ => Arc::new(OnDisk { file, size }),
        })
    }
}

struct OnDisk {
    file: File,
    size: u64,
}

impl Blob for OnDisk {
    fn size(&self) -> u64 {
        self.size
    }

    #[cfg(unix)]
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(&self.file, buffer, offset)
    }

    #[cfg(windows)]
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let mut done = 0;
        while done < buffer.len() {
            match std::os::windows::fs::FileExt::seek_read(
                &self.file,
                &mut buffer[done..],
                offset + done as u64,
            )? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                read => done += read,
            }
        }
        Ok(())
    }
}

/// Bytes in memory.
pub(crate) struct Bytes<B>(pub(crate) B);

impl<B: AsRef<[u8]> + Send + Sync> Blob for Bytes<B> {
    fn size(&self) -> u64 {
        self.0.as_ref().len() as u64
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        io::Read::read_exact(&mut self.0.as_ref().get(offset as usize..).unwrap_or_default(), buffer)
    }

    fn as_bytes(&self) -> Option<&[u8]> {
        Some(self.0.as_ref())
    }
}

/// Bytes in memory, in the pieces that threads encoded them in.
pub(crate) struct Parts {
    parts: Vec<Vec<u8>>,
    ends: Vec<u64>,
}

impl Parts {
    pub(crate) fn new(parts: Vec<Vec<u8>>) -> Self {
        let mut end = 0;
        let ends = parts.iter().map(|part| (end += part.len() as u64, end).1).collect();
        Self { parts, ends }
    }
}

impl Blob for Parts {
    fn size(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    fn read_at(&self, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
        let first = self.ends.partition_point(|&end| end <= offset);
        for (part, &end) in self.parts.iter().zip(&self.ends).skip(first) {
            if buffer.is_empty() {
                break;
            }
            buffer.write(&part[part.len() - (end - offset) as usize..]).map(|_| offset = end)?;
        }
        if buffer.is_empty() { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }

    fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        self.parts.iter().try_for_each(|part| out.write_all(part))
    }
}

/// A range of another blob.
pub(super) struct Window {
    pub(super) whole: Arc<dyn Blob>,
    pub(super) start: u64,
    pub(super) size: u64,
    pub(super) stored_size: u64,
}

impl Blob for Window {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        if offset.saturating_add(buffer.len() as u64) > self.size {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.whole.read_at(buffer, self.start + offset)
    }

    fn as_bytes(&self) -> Option<&[u8]> {
        self.whole.as_bytes()?.get(self.start as usize..)?.get(..self.size as usize)
    }

    fn stored_size(&self) -> u64 {
        self.stored_size
    }
}

/// A blob as a stream.
pub(super) struct Stream {
    blob: Arc<dyn Blob>,
    at: u64,
}

impl Stream {
    pub(super) fn new(blob: Arc<dyn Blob>) -> io::BufReader<Self> {
        io::BufReader::new(Self { blob, at: 0 })
    }
}

impl io::Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.blob.size().saturating_sub(self.at).min(buffer.len() as u64) as usize;
        if length > 0 {
            self.blob.read_at(&mut buffer[..length], self.at)?;
        }
        self.at += length as u64;
        Ok(length)
    }
}

impl io::Seek for Stream {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        let at = match to {
            io::SeekFrom::Start(offset) => Some(offset),
            io::SeekFrom::End(offset) => self.blob.size().checked_add_signed(offset),
            io::SeekFrom::Current(offset) => self.at.checked_add_signed(offset),
        };
        self.at = at.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.at)
    }
}
