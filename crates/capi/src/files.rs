//! Reading and writing every format.

use std::ffi::c_void;
use std::path::Path;

use de::{
    Content, Deduplication, Document, Encoding, Limits, Meshes, ReadOptions, Registry, Source, Target,
    WriteOptions, Written,
};

use crate::failure::Result;
use crate::ffi::{Buffer, Bytes, Char, New, Options, Out, Owned, Ref, Text, Value, free};
use crate::graph::{OdeGraph, Read};
use crate::progress::watched;
use crate::status::warn;
use crate::values::OdeBool;

pub(crate) struct OdeBytes(Vec<u8>);

handles!(OdeBytes freed by ode_bytes_free);

choices! {
    /// How much of an archive is loaded.
    OdeContent of Content {
        ODE_CONTENT_FULL = 0 => Content::Full,
        ODE_CONTENT_WITHOUT_MESHES = 1 => Content::WithoutMeshes,
        ODE_CONTENT_TOPOLOGY_ONLY = 2 => Content::TopologyOnly,
    }
    /// Which equal geometry an archive stores once.
    OdeDeduplication of Deduplication {
        ODE_DEDUPLICATE_EXACT = 0 => Deduplication::Exact,
        ODE_DEDUPLICATE_TOLERANT = 1 => Deduplication::Tolerant,
        ODE_DEDUPLICATE_OFF = 2 => Deduplication::Off,
    }
}

options! {
    /// How to read. A limit of 0 is the default one, which is far above real models.
    struct OdeReadOptions, ode_read_options_init {
        /// How much to load.
        content: OdeContent,
        /// The most bytes of one model, stored or unpacked.
        max_bytes: u64,
        /// How many times its stored size an input may unpack to.
        max_expansion: u64,
        /// The most objects of one kind.
        max_objects: u64,
        /// The greatest depth of shapes within shapes.
        max_nesting: u64,
        /// The most sub-shapes, with each use of a shared one counted.
        max_uses: u64,
    }
    /// How to write. Each format uses what applies to it.
    struct OdeWriteOptions, ode_write_options_init {
        /// Whether an output that exists is replaced.
        replace: OdeBool,
        /// Whether to return before the data is on the disk.
        skip_sync: OdeBool,
        /// Whether triangulations and polygons are left out.
        skip_meshes: OdeBool,
        /// Whether an archive's files are JSON.
        json: OdeBool,
        /// Whether an archive's files are compressed.
        compress: OdeBool,
        /// Which equal geometry an archive stores once.
        deduplication: OdeDeduplication,
        /// The version of a BRep file, or 0 for the newest.
        brep_version: u32,
    }
}

impl OdeReadOptions {
    pub(crate) fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        let Limits { bytes, expansion, objects, nesting, uses, .. } = &mut limits;
        let wanted = [self.max_bytes, self.max_expansion, self.max_objects, self.max_nesting, self.max_uses];
        for (limit, value) in [bytes, expansion, objects, nesting, uses].into_iter().zip(wanted) {
            if value > 0 {
                *limit = value;
            }
        }
        limits
    }
}

pub(crate) fn read(source: &Source, given: OdeReadOptions) -> Result<(Document, Vec<String>)> {
    let mut options = ReadOptions::default();
    options.content = given.content.to_rust()?;
    options.limits = given.limits();
    let loaded = watched(|monitor| {
        options.monitor = monitor;
        Registry::default().read(source, &options)
    })?;
    warn(&loaded.warnings);
    Ok((loaded.document, loaded.warnings))
}

fn in_memory(bytes: &[u8]) -> Source {
    Source::memory("memory", bytes)
}

impl OdeWriteOptions {
    fn to_rust(self) -> Result<WriteOptions> {
        let mut options = WriteOptions::default();
        (options.mode.replace, options.mode.sync) = (self.replace.to_rust()?, !self.skip_sync.to_rust()?);
        options.meshes = if self.skip_meshes.to_rust()? { Meshes::Skip } else { Meshes::Keep };
        options.encoding = if self.json.to_rust()? { Encoding::Json } else { Encoding::Capnp };
        (options.compress, options.deduplication) = (self.compress.to_rust()?, self.deduplication.to_rust()?);
        options.brep_version = Some(self.brep_version).filter(|&version| version > 0);
        Ok(options)
    }

    /// Has `write` write with these options. The warnings are the `earlier` ones and its own.
    fn apply(
        self,
        earlier: &[String],
        write: impl FnOnce(&WriteOptions) -> de::Result<Written> + Send,
    ) -> Result<()> {
        let mut options = self.to_rust()?;
        let written = watched(|monitor| {
            options.monitor = monitor;
            write(&options)
        })?;
        warn(earlier.iter().chain(&written.warnings));
        Ok(())
    }

    pub(crate) fn to_file(self, document: &Document, earlier: &[String], path: &str) -> Result<()> {
        self.apply(earlier, |options| Registry::default().write_file(document, path, options))
    }

    fn to_memory(self, document: &Document, earlier: &[String], format: &str) -> Result<OdeBytes> {
        let mut bytes = Vec::new();
        self.apply(earlier, |options| {
            Registry::default().named(format)?.write(document, Target::Stream(&mut bytes), options)
        })?;
        Ok(OdeBytes(bytes))
    }
}

functions! {
    /// The names of the formats, one to a line. Each is the usual extension of its files.
    fn ode_formats(text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, String::from_iter(Registry::default().providers().map(|provider| format!("{}\n", provider.format()))))
    }
    /// Reads a file or an archive. Its format is told by its content.
    fn ode_graph_read(path: Text, options: Options<OdeReadOptions>, graph: New<OdeGraph>) {
        graph.give(read(&Path::new(path).into(), options)?.0.into())
    }
    /// Reads the content of a file. An archive is given as .odez.
    fn ode_graph_read_memory(data[size]: Bytes, options: Options<OdeReadOptions>, graph: New<OdeGraph>) {
        graph.give(read(&in_memory(data), options)?.0.into())
    }
    /// Writes a file or an archive, whole or not at all. Its format is told by its extension.
    fn ode_graph_write(graph: Read, path: Text, options: Options<OdeWriteOptions>) {
        options.to_file(graph.document()?, &[], path)
    }
    /// The content of a file in one of the formats. An archive comes as .odez.
    fn ode_graph_write_memory(graph: Read, format: Text, options: Options<OdeWriteOptions>, bytes: New<OdeBytes>) {
        bytes.give(options.to_memory(graph.document()?, &[], format)?)
    }
    /// Converts a file to bytes in one of the formats. That is quicker than going through a graph.
    fn ode_convert_to_memory(path: Text, reading: Options<OdeReadOptions>, format: Text, writing: Options<OdeWriteOptions>, bytes: New<OdeBytes>) {
        let (document, warnings) = read(&Path::new(path).into(), reading)?;
        bytes.give(writing.to_memory(&document, &warnings, format)?)
    }
    /// Converts bytes to a file. That is quicker than going through a graph.
    fn ode_convert_from_memory(data[size]: Bytes, reading: Options<OdeReadOptions>, path: Text, writing: Options<OdeWriteOptions>) {
        let (document, warnings) = read(&in_memory(data), reading)?;
        writing.to_file(&document, &warnings, path)
    }
    /// Where some bytes are, and how many.
    ///
    /// Ownership: `data` points into `bytes`, and is valid until that is freed.
    fn ode_bytes_view(bytes: Ref<OdeBytes>, data: Out<*const c_void>, size: Out<usize>) {
        data.set(bytes.0.as_ptr().cast::<c_void>()).and(size.set(bytes.0.len()))
    }
    /// Frees bytes.
    fn ode_bytes_free(bytes: Owned<OdeBytes>) {
        free(bytes)
    }
}
