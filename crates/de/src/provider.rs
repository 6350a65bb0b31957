use fileio::{Error, ErrorKind, Limits, Monitor, Result, WriteMode};
use ode::{Content, Deduplication, Encoding, Meshes};

use crate::{Capabilities, Document, Loaded, Source, Target, Written};

/// A format. One that is only written or only read leaves the other methods as they are.
#[doc(alias = "DE_Provider")]
pub trait Provider: Send + Sync {
    /// A short name in lower case, such as `brep`.
    fn format(&self) -> &str;

    /// Who implements it.
    fn vendor(&self) -> &str;

    /// The extensions of its files, in lower case and without a dot. The first is the usual one.
    fn extensions(&self) -> &[&str];

    /// What it can do, and what its files hold.
    fn capabilities(&self) -> Capabilities {
        Capabilities::default()
    }

    /// Whether `source` is in this format. `head` holds its first bytes, unwrapped from gzip and UTF-16.
    fn detect(&self, _source: &Source, _head: &[u8]) -> bool {
        false
    }

    /// Reads a model.
    fn read(&self, _source: &Source, _options: &ReadOptions) -> Result<Loaded> {
        Err(Error::new(
            ErrorKind::Unsupported,
            format_args!("the format {} can only be written", self.format()),
        ))
    }

    /// Writes a model.
    fn write(&self, _document: &Document, _target: Target, _options: &WriteOptions) -> Result<Written> {
        Err(Error::new(ErrorKind::Unsupported, format_args!("the format {} can only be read", self.format())))
    }
}

/// How to read, in any format.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How much the caller needs. A format that cannot skip anything loads it all.
    pub content: Content,
    /// Whether to check also the bytes that the model does not depend on, such as a zip file's own records.
    pub verify: bool,
    /// For STEP: whose reader to use.
    pub reader: Reader,
    /// For STEP: the encoding of names. By default it is UTF-8 where that fits, and is guessed elsewhere.
    pub text_encoding: Option<crate::TextEncoding>,
    /// For STEP and FreeCAD: whether parts may be in files outside the folder of the top file.
    pub allow_outside: bool,
    /// How much to accept.
    pub limits: Limits,
    /// Progress and cancellation.
    pub monitor: Monitor,
}

/// Which reader reads STEP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reader {
    /// ODE's own. In a build with the feature `occt`, OCCT's is tried too if that finds the file damaged or cannot
    /// build a face.
    #[default]
    Auto,
    /// ODE's own, and no other.
    Ode,
    /// OCCT's, which needs the feature `occt`.
    Occt,
}

/// How to write, in any format. Each format uses the fields that apply to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// For ODE: Cap'n Proto or JSON.
    pub encoding: Encoding,
    /// For ODE: which equal objects are stored once.
    pub deduplication: Deduplication,
    /// For ODE: whether to compress.
    pub compress: bool,
    /// For BRep: the version. Default: the newest.
    pub brep_version: Option<u32>,
    /// For STEP: AP214 or AP242.
    pub step_schema: crate::StepSchema,
    /// Whether to write triangulations and polygons.
    pub meshes: Meshes,
    /// For glTF, STL, OBJ, IFC and USD: how to mesh. By default stored meshes are used, and what has none
    /// is meshed. IFC and USD mesh all anew.
    pub meshing: Option<brepmesh::MeshOptions>,
    /// Whether to replace an output, and whether to sync.
    pub mode: WriteMode,
    /// How large an output may get, and how deeply nested.
    pub limits: Limits,
    /// Progress and cancellation.
    pub monitor: Monitor,
}
