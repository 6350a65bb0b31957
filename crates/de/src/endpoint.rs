//! Where a model comes from and where it goes.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fileio::{Error, Limits, Result, Transaction, WriteMode};

/// What to read.
#[derive(Clone, Debug)]
pub struct Source {
    name: PathBuf,
    bytes: Option<Arc<[u8]>>,
    home: Option<PathBuf>,
}

impl Source {
    /// Bytes in memory, with a `name` for messages.
    pub fn memory(name: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self { name: name.into(), bytes: Some(bytes.into()), home: None }
    }

    /// The same, taken to be at `home` when the files that it refers to are looked for. That is for a revision of a file
    /// that is kept elsewhere.
    #[doc(hidden)]
    pub fn at_home(self, home: impl Into<PathBuf>) -> Self {
        Self { home: Some(home.into()), ..self }
    }

    /// The path beside which the files are that it refers to.
    pub(crate) fn home(&self) -> Option<&Path> {
        self.home.as_deref().or(self.path())
    }

    /// The path, or the name that was given.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The path, unless the source is in memory.
    pub fn path(&self) -> Option<&Path> {
        self.bytes.is_none().then_some(&self.name)
    }

    /// All the bytes of a source that is not a folder.
    pub fn bytes(&self, limits: &Limits) -> Result<Cow<'_, [u8]>> {
        match &self.bytes {
            Some(bytes) => Ok(Cow::Borrowed(bytes)),
            None => fileio::read_file(&self.name, limits).map(Cow::Owned),
        }
    }

    /// The first bytes, unwrapped from gzip and UTF-16; none for a folder.
    pub(crate) fn head(&self) -> Result<Vec<u8>> {
        match &self.bytes {
            Some(bytes) => fileio::peek(&**bytes),
            None if self.name.is_dir() => Ok(Vec::new()),
            None => fileio::peek(std::fs::File::open(&self.name).map_err(Error::reading)?),
        }
    }
}

impl From<&Path> for Source {
    fn from(path: &Path) -> Self {
        Self { name: path.into(), bytes: None, home: None }
    }
}

/// Where to write.
#[non_exhaustive]
pub enum Target<'a> {
    /// A file or a folder, written whole or not at all.
    Path(&'a Path),
    /// A stream.
    Stream(&'a mut dyn Write),
}

impl Target<'_> {
    /// Has `write` write one file, and returns its result and the number of bytes.
    pub fn write_file<T>(
        self,
        mode: WriteMode,
        write: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<(T, u64)> {
        let counted = |out: &mut dyn Write| {
            let mut out = Counting { out, bytes: 0 };
            let result = write(&mut out)?;
            out.flush().map(|()| (result, out.bytes)).map_err(Error::writing)
        };
        match self {
            Self::Path(path) => Transaction::begin(path, mode)?.commit_file(counted),
            Self::Stream(out) => counted(out),
        }
    }
}

impl fmt::Debug for Target<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => f.debug_tuple("Path").field(path).finish(),
            Self::Stream(_) => f.debug_tuple("Stream").finish_non_exhaustive(),
        }
    }
}

struct Counting<'a> {
    out: &'a mut dyn Write,
    bytes: u64,
}

impl Write for Counting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&written| self.bytes += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
