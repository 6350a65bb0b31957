//! STEP, which ODE reads and writes itself.

use std::io::{Read, Seek, SeekFrom};

use brepgraph::Kind;
use fileio::{ErrorKind, Foreign, Limits, Result};
use rayon::prelude::*;

use crate::exchange::ExchangeProvider;
use crate::{
    Capabilities, Document, Loaded, Provider, ReadOptions, Reader, Source, Target, WriteOptions, Written,
};

pub(crate) struct StepProvider;

const BRIDGE: ExchangeProvider = ExchangeProvider::Step;

/// Whether a zip file is STEP, by its own name or by that of its first file.
pub(crate) fn is_zipped(source: &Source, head: &[u8]) -> bool {
    let is_named_so =
        source.name().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("stpz"));
    step::is_zipped_step(head) || is_named_so && head.starts_with(b"PK")
}

/// The content of a large file. Most of the time goes to filling fresh pages, which threads can share.
///
/// It is `None` for any other source and on any error, so that the usual way reads it or tells why not.
fn read_in_parallel(source: &Source, limits: &Limits) -> Option<Vec<u8>> {
    /// Some milliseconds of work.
    const PIECE_SIZE: usize = 8 << 20;
    let path = source.path()?;
    let size = path.metadata().ok()?.len();
    limits.check_bytes(size).ok()?;
    let size = usize::try_from(size).ok().filter(|&size| size > PIECE_SIZE)?;
    // This fails where the memory cannot be had, while `vec!` would end the process.
    Vec::<u8>::new().try_reserve_exact(size).ok()?;
    let mut bytes = vec![0; size];
    let read_piece = |(index, piece): (usize, &mut [u8])| {
        let mut file = std::fs::File::open(path)?;
        file.seek(SeekFrom::Start((index * PIECE_SIZE) as u64))?;
        file.read_exact(piece)
    };
    bytes.par_chunks_mut(PIECE_SIZE).enumerate().try_for_each(read_piece).ok()?;
    Some(bytes)
}

fn face_count(loaded: &Loaded) -> usize {
    loaded.document.model.as_graph().map_or(0, |graph| graph.nodes(Kind::Face).count())
}

/// What OCCT reads of a file with which ODE had `trouble`, and whose content is `bytes`.
fn second_opinion(source: &Source, bytes: &[u8], options: &ReadOptions, trouble: &str) -> Option<Loaded> {
    if options.reader != Reader::Auto || !BRIDGE.capabilities().can_read {
        return None;
    }
    // OCCT follows references to other files wherever they lead.
    if !options.allow_outside && step::may_refer_to_files(bytes, &options.limits) {
        return None;
    }
    let mut loaded = BRIDGE.read(source, options).ok()?;
    let warning = format!(
        "it was read by OCCT, without layers, materials and visibility, because ODE's own reader had trouble: {trouble}"
    );
    loaded.warnings.insert(0, warning);
    Some(loaded)
}

impl Provider for StepProvider {
    fn format(&self) -> &str {
        BRIDGE.format()
    }

    fn vendor(&self) -> &str {
        "ODE"
    }

    fn extensions(&self) -> &[&str] {
        BRIDGE.extensions()
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities { holds_labels: true, has_step_schemas: true, ..Capabilities::default() }
    }

    fn detect(&self, source: &Source, head: &[u8]) -> bool {
        Foreign::detect(head) == Some(Foreign::Step) || is_zipped(source, head)
    }

    fn read(&self, source: &Source, options: &ReadOptions) -> Result<Loaded> {
        if options.reader == Reader::Occt {
            return BRIDGE.read(source, options);
        }
        let mut own = step::ReadOptions::default();
        (own.encoding, own.allow_outside) = (options.text_encoding, options.allow_outside);
        (own.limits, own.monitor) = (options.limits, options.monitor.clone());
        let bytes = read_in_parallel(source, &options.limits)
            .map_or_else(|| source.bytes(&options.limits), |bytes| Ok(bytes.into()))?;
        let imported = match step::read(&bytes, source.home(), &own) {
            Ok(imported) => imported,
            // OCCT obeys no limits, and does not survive an assembly that holds itself.
            Err(error) if error.kind() != ErrorKind::CorruptedData => return Err(error),
            Err(error) => {
                let other = second_opinion(source, &bytes, options, &error.to_string());
                return other.filter(|other| face_count(other) > 0).ok_or(error);
            }
        };
        let loaded = Loaded {
            warnings: imported.warnings,
            repairs: imported.repairs,
            ..Loaded::new(imported.graph.into(), "STEP", bytes.len() as u64)
        };
        if imported.unbuilt > 0 {
            let trouble = format!("{} of its faces or shapes could not be built", imported.unbuilt);
            let other = second_opinion(source, &bytes, options, &trouble);
            return Ok(other.filter(|other| face_count(other) > face_count(&loaded)).unwrap_or(loaded));
        }
        Ok(loaded)
    }

    fn write(&self, document: &Document, target: Target, options: &WriteOptions) -> Result<Written> {
        let graph = document.whole_model()?.to_graph();
        let mut warnings = Vec::new();
        let mut own = step::WriteOptions::default();
        (own.schema, own.unit) = (options.step_schema, document.unit_or_default(&mut warnings));
        (own.limits, own.monitor) = (options.limits, options.monitor.clone());
        let (exported, size) = target.write_file(options.mode, |out| step::write(&graph, out, &own))?;
        warnings.extend(exported.warnings);
        warnings.extend(document.left_out_of("STEP"));
        Ok(Written { warnings, ..Written::new(size) })
    }
}
