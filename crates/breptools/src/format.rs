use std::fmt;

use fileio::{Error, ErrorKind, Result};

/// A form and version of the BRep format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "TopTools_FormatVersion", alias = "BinTools_FormatVersion")]
pub struct Format {
    binary: bool,
    version: u32,
}

impl Format {
    /// The newest text version, 3. OCCT reads it from 7.6 on.
    pub const TEXT: Self = Self { binary: false, version: 3 };
    /// The newest binary version, 4. OCCT reads it from 7.6 on.
    pub const BINARY: Self = Self { binary: true, version: 4 };

    /// The same form in another `version`: 1 to 3 for text, 1 to 4 for binary.
    pub fn with_version(self, version: u32) -> Result<Self> {
        let (wanted, newest) = (Self { version, ..self }, self.newest().version);
        if (1..=newest).contains(&version) {
            return Ok(wanted);
        }
        Err(Error::new(
            ErrorKind::UnsupportedVersion,
            format_args!("{wanted} is unknown; the versions are 1 to {newest}"),
        ))
    }

    /// Whether this is the binary form.
    pub fn is_binary(self) -> bool {
        self.binary
    }

    /// The version.
    pub fn version(self) -> u32 {
        self.version
    }

    pub(crate) fn newest(self) -> Self {
        if self.binary { Self::BINARY } else { Self::TEXT }
    }

    /// The line by which OCCT recognises the format.
    pub(crate) fn header(self) -> String {
        match (self.binary, self.version) {
            (false, 3) => "CASCADE Topology V3, (c) Open Cascade".into(),
            (false, version) => format!("CASCADE Topology V{version}, (c) Matra-Datavision"),
            (true, 4) => "Open CASCADE Topology V4, (c) Open Cascade".into(),
            (true, version) => format!("Open CASCADE Topology V{version} (c)"),
        }
    }

    pub(crate) fn has_normals(self) -> bool {
        self == self.newest()
    }

    /// Whether a curve on a surface is followed by its two end points, which a reader can work out for itself.
    pub(crate) fn has_uv_ends(self) -> bool {
        matches!((self.binary, self.version), (_, 2) | (true, 3))
    }

    /// Whether OCCT takes the eighth byte after the start of a vertex's record for its type, if it can be one.
    /// Early binary files had the parameter before the type, under the same version numbers.
    pub(crate) fn guesses_vertex_layout(self) -> bool {
        self.binary && self.version != 3
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} BRep V{}", if self.binary { "binary" } else { "text" }, self.version)
    }
}

/// The text form's names of the shape kinds, in the order of `ShapeKind::ALL`.
pub(crate) const KIND_NAMES: [&[u8]; 8] = [b"Co", b"CS", b"So", b"Sh", b"Fa", b"Wi", b"Ed", b"Ve"];

/// The text form's signs of the orientations, in the order of `Orientation::ALL`.
pub(crate) const ORIENTATION_SIGNS: [u8; 4] = *b"+-ie";

/// The files hold every flag but the last, `Locked`.
pub(crate) const STORED_FLAGS: usize = 7;
