//! STEP and IGES.

mod export;
mod import;
mod losses;

use std::io::Write;
use std::path::Path;

use brepgraph::Graph;
use fileio::{Error, ErrorKind, Result};
use gp::Unit;
use topods::Shape;

use crate::error::tidy;
use crate::ffi;

/// The units that both formats have.
const UNITS: [Unit; 7] = [
    Unit::Millimetre,
    Unit::Centimetre,
    Unit::Metre,
    Unit::Kilometre,
    Unit::Micrometre,
    Unit::Inch,
    Unit::Foot,
];

/// An exchange format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// ISO 10303-21. It is written as AP214.
    Step,
    /// IGES 5.3.
    Iges,
}

/// The result of [`read`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Imported {
    /// Products, with names and colours. Lengths are in millimetres; if the file had another unit, each root has it
    /// as its [`Units`](brepgraph::Units).
    pub graph: Graph,
    /// What OCCT could not translate.
    pub warnings: Vec<String>,
}

/// OCCT reads as far as it can, and would give part of a model for part of a file.
fn check_complete(text: &[u8], format: Format) -> Result<()> {
    let mut lines = text.split(|&byte| byte == b'\n' || byte == b'\r');
    let (complete, end) = match format {
        Format::Step => (
            text.windows(16).rev().any(|it| it.eq_ignore_ascii_case(b"END-ISO-10303-21")),
            "END-ISO-10303-21",
        ),
        Format::Iges => (
            lines.any(|line| line.chunks(80).any(|card| card[0] == b'S' && card.get(72) == Some(&b'T'))),
            "terminate section",
        ),
    };
    let line = || format!("line {}", text.split(|&byte| byte == b'\n').count());
    complete.then_some(()).ok_or_else(|| {
        Error::new(ErrorKind::CorruptedData, format_args!("the file is cut off: it has no {end}")).at(line())
    })
}

/// Reads the file whose content is `bytes`. If it lies at `path`, files that it refers to are read too.
///
/// This runs OCCT's parser, which has none of ODE's guarantees about bad input.
pub fn read(bytes: &[u8], path: Option<&Path>, format: Format) -> Result<Imported> {
    let text = fileio::decode_text(bytes);
    check_complete(&text, format)?;
    let mut copy = None;
    let path = match path.filter(|_| *text == *bytes) {
        // OCCT looks for the parts of a relative path in the wrong folder.
        Some(path) => std::path::absolute(path).map_err(Error::reading)?,
        None => {
            let path = copy.insert(tempfile::tempdir().map_err(Error::writing)?).path().join("model");
            std::fs::write(&path, &text).map(|()| path).map_err(Error::writing)?
        }
    };
    let scene = ffi::read_scene(path.as_os_str().as_encoded_bytes(), format == Format::Iges);
    let scene = scene.map_err(|error| Error::new(ErrorKind::CorruptedData, tidy(error.what())))?;
    Ok(Imported {
        graph: import::graph(&scene)?,
        warnings: scene.warnings.iter().map(|it| tidy(it)).collect(),
    })
}

/// Writes `graph`, whose lengths are in `unit`, such as `mm`, and returns what the format could not hold.
///
/// The file is in the [`Units`](brepgraph::Units) of the first root, if that has any.
pub fn write(graph: &Graph, unit: &str, format: Format, mut out: impl Write) -> Result<Vec<String>> {
    let failed = |cause: String| Error::new(ErrorKind::WriteFailed, cause);
    let Some(own_unit) = unit.parse().ok().filter(|own| UNITS.contains(own)) else {
        return Err(failed(format!("the unit {unit:?} is not one of {:?}", UNITS.map(Unit::symbol))));
    };
    let scene = export::scene(graph, own_unit, format)?;
    let folder = tempfile::tempdir().map_err(Error::writing)?;
    let path = folder.path().join("model");
    ffi::write_scene(&scene, path.as_os_str().as_encoded_bytes(), format == Format::Iges)
        .map_err(|error| failed(tidy(error.what())))?;
    let bytes = std::fs::read(path).map_err(Error::writing)?;
    let mut warnings = scene.warnings;
    if format == Format::Iges {
        warnings.extend(changes_in_iges(graph, own_unit, &bytes));
    }
    out.write_all(&if format == Format::Step { escaped(&bytes) } else { bytes }).map_err(Error::writing)?;
    Ok(warnings)
}

/// OCCT's writer of IGES gives no sign of what it drops or distorts, so the file is read back.
fn changes_in_iges(graph: &Graph, unit: Unit, file: &[u8]) -> Option<String> {
    let read_back = match read(file, None, Format::Iges) {
        Ok(imported) => imported.graph.to_shape().unwrap_or_else(|| Shape::compound([])),
        Err(error) => return Some(format!("OCCT cannot read back the IGES that it has written: {error}")),
    };
    losses::changes(&graph.to_shape()?, &read_back, unit.metres() / Unit::Millimetre.metres())
}

/// OCCT writes names as UTF-8, and may break a line inside a character. STEP's own escapes are read everywhere.
fn escaped(mut text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    while let Some(start) = text.iter().position(|byte| !byte.is_ascii()) {
        let length = text[start..].iter().take_while(|&&byte| !byte.is_ascii() || byte == b'\n').count();
        let run = Vec::from_iter(text[start..][..length].iter().copied().filter(|byte| !byte.is_ascii()));
        out.extend(&text[..start]);
        for code in String::from_utf8_lossy(&run).chars().map(u32::from) {
            out.extend(
                if code > 0xffff {
                    format!("\\X4\\{code:08X}\\X0\\")
                } else {
                    format!("\\X2\\{code:04X}\\X0\\")
                }
                .bytes(),
            );
        }
        text = &text[start + length..];
    }
    [&out, text].concat()
}
