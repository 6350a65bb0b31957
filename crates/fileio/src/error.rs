use std::path::{Path, PathBuf};
use std::{fmt, io};

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The path does not exist.
    FileNotFound,
    /// The content or the extension belongs to no known format.
    UnknownFormat,
    /// The format is known, but this build cannot read it or cannot write it.
    Unsupported,
    /// The folder or zip file is not an ODE archive.
    InvalidArchive,
    /// The manifest breaks the format's rules.
    InvalidManifest,
    /// The file needs a newer reader, or the version asked for does not exist.
    UnsupportedVersion,
    /// The bytes fail their checksum, are cut off or break the format's syntax.
    CorruptedData,
    /// The manifest lists a file that the archive lacks.
    MissingFile,
    /// The numbers or children make no geometry or shape.
    InvalidShape,
    /// The output exists, and replacing it was not asked for.
    AlreadyExists,
    /// The system refused a write.
    WriteFailed,
    /// The system refused a read.
    ReadFailed,
    /// A Cap'n Proto message is malformed.
    CapnProto,
    /// A JSON file is malformed.
    Json,
    /// A reference leads nowhere, or to the wrong kind of object.
    InvalidReference,
    /// The input goes beyond the [`Limits`](crate::Limits).
    LimitExceeded,
    /// The [`Monitor`](crate::Monitor) was cancelled.
    Cancelled,
    /// A fault in ODE itself.
    Internal,
    /// The model has no element of that number, UID or element id.
    NoSuchElement,
    /// An argument is out of range, or makes no sense for this model.
    InvalidArgument,
}

/// A failure with its cause, and the file and the place where they are known.
///
/// It prints as `file: place: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    file: Option<PathBuf>,
    place: Option<String>,
    cause: String,
}

impl Error {
    /// An error with no file or place yet.
    #[cold]
    pub fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, file: None, place: None, cause: cause.to_string() }))
    }

    /// A failed read. If `error` wraps an [`Error`], that one comes back.
    pub fn reading(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::NotFound => Self::new(ErrorKind::FileNotFound, "there is no such file or folder"),
            _ => Self::new(ErrorKind::ReadFailed, format_args!("cannot read: {error}")),
        })
    }

    /// A failed write. If `error` wraps an [`Error`], that one comes back.
    pub fn writing(error: io::Error) -> Self {
        error
            .downcast()
            .unwrap_or_else(|error| Self::new(ErrorKind::WriteFailed, format_args!("cannot write: {error}")))
    }

    /// Names the file, unless one is named already.
    #[cold]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.0.file.get_or_insert_with(|| file.as_ref().into());
        self
    }

    /// Names the place. One that is named already follows it, as the finer detail.
    #[cold]
    pub fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place =
            Some(self.0.place.take().map_or_else(|| place.to_string(), |finer| format!("{place}, {finer}")));
        self
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The place in the file: a line, a byte offset or an object.
    pub fn place(&self) -> Option<&str> {
        self.0.place.as_deref()
    }

    /// The cause, in words.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The place and the cause, for a message that names the file already.
    #[doc(hidden)]
    pub fn without_file(&self) -> String {
        match self.place() {
            Some(place) => format!("{place}: {}", self.cause()),
            None => self.cause().into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file().map_or(Ok(()), |file| write!(f, "{}: ", file.display()))?;
        self.place().map_or(Ok(()), |place| write!(f, "{place}: "))?;
        f.write_str(self.cause())
    }
}

impl std::error::Error for Error {}

/// A piece of input, made fit for a message: in quotes, cut short, with control characters escaped.
pub fn quote(text: impl AsRef<[u8]>) -> String {
    const SHOWN: usize = 60;
    let text = text.as_ref();
    let start = String::from_utf8_lossy(&text[..text.len().min(SHOWN)]);
    format!("\"{}{}\"", start.escape_debug(), if text.len() > SHOWN { "…" } else { "" })
}

/// The first few of `items`, and how many more there are.
pub fn some_of(items: &[impl ToString]) -> String {
    const SHOWN: usize = 3;
    let first = Vec::from_iter(items.iter().take(SHOWN).map(ToString::to_string)).join(", ");
    match items.len().saturating_sub(SHOWN) {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
