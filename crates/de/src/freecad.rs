//! FreeCAD's documents, which ODE reads and does not write.

use fileio::{Foreign, Result};

use crate::{Capabilities, Geometry, Loaded, Provider, ReadOptions, Source};

pub(crate) struct FreeCadProvider;

/// Whether a zip file is a FreeCAD document, by its first file or by its own name.
pub(crate) fn is_document(source: &Source, head: &[u8]) -> bool {
    let is_named_so =
        source.name().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fcstd"));
    let looks_so =
        Foreign::detect(head) == Some(Foreign::FreeCadDocument) || is_named_so && head.starts_with(b"PK");
    // An archive may carry a file of any name.
    const MANIFEST: &[u8] = b"manifest.json";
    looks_so && !head.windows(MANIFEST.len()).any(|window| window == MANIFEST)
}

impl Provider for FreeCadProvider {
    fn format(&self) -> &str {
        "fcstd"
    }

    fn vendor(&self) -> &str {
        "ODE"
    }

    fn extensions(&self) -> &[&str] {
        &["fcstd"]
    }

    fn capabilities(&self) -> Capabilities {
        let geometry = Geometry::ExactAndMeshes;
        Capabilities { can_write: false, holds_labels: true, geometry, ..Capabilities::default() }
    }

    fn detect(&self, source: &Source, head: &[u8]) -> bool {
        is_document(source, head)
    }

    fn read(&self, source: &Source, options: &ReadOptions) -> Result<Loaded> {
        let mut own = fcstd::ReadOptions::default();
        own.allow_outside = options.allow_outside;
        own.limits = options.limits;
        own.monitor = options.monitor.clone();
        let bytes = source.bytes(&options.limits)?;
        let imported = fcstd::read(&bytes, source.home(), &own)?;
        let format = match imported.version {
            Some(version) => format!("FreeCAD {version} document"),
            None => "FreeCAD document".to_owned(),
        };
        let loaded = Loaded::new(imported.graph.into(), format, bytes.len() as u64);
        Ok(Loaded { warnings: imported.warnings, ..loaded })
    }
}
