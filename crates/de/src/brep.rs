//! Open CASCADE's BRep files.

use brepgraph::{Graph, Kind};
use breptools::Format;
use fileio::Result;
use ode::Metadata;

use crate::{
    Capabilities, Document, Geometry, Loaded, Provider, ReadOptions, Source, Target, WriteOptions, Written,
};

pub(crate) struct BrepProvider(pub(crate) Format);

/// What a graph has that its shape does not.
fn beyond_the_shape(graph: &Graph) -> String {
    let mut parts = vec!["UIDs".to_owned()];
    parts.extend(graph.layer_names().map(|layer| format!("the layer {}", fileio::quote(layer))));
    parts.extend(graph.nodes(Kind::Product).next().map(|_| "assemblies (they become compounds)".into()));
    parts.extend(graph.history().operations().first().map(|_| "history".into()));
    parts.join(", ")
}

impl Provider for BrepProvider {
    fn format(&self) -> &str {
        self.extensions()[0]
    }

    fn vendor(&self) -> &str {
        "ODE"
    }

    fn extensions(&self) -> &[&str] {
        if self.0.is_binary() { &["bbrep"] } else { &["brep", "brp", "rle"] }
    }

    fn capabilities(&self) -> Capabilities {
        // The provider's own format is the newest version.
        let brep_versions = Some(1..=self.0.version());
        Capabilities { geometry: Geometry::ExactAndMeshes, brep_versions, ..Capabilities::default() }
    }

    /// An empty file is FreeCAD's null shape, unless its name says that it should have been an archive.
    fn detect(&self, source: &Source, head: &[u8]) -> bool {
        let is_archive =
            |extension: &std::ffi::OsStr| ["ode", "odez"].iter().any(|it| extension.eq_ignore_ascii_case(it));
        // A document that FreeCAD saved without compression shows the header of its first shape.
        breptools::detect(head) == Some(self.0) && !crate::freecad::is_document(source, head)
            || head.is_empty() && !source.name().extension().is_some_and(is_archive)
    }

    fn read(&self, source: &Source, options: &ReadOptions) -> Result<Loaded> {
        let mut own = breptools::ReadOptions::default();
        (own.limits, own.monitor) = (options.limits, options.monitor.clone());
        let bytes = source.bytes(&options.limits)?;
        let file = breptools::read(&bytes, &own)?;
        Ok(Loaded {
            warnings: file.warnings,
            ..Loaded::new(file.shape.into(), file.format.to_string(), bytes.len() as u64)
        })
    }

    fn write(&self, document: &Document, target: Target, options: &WriteOptions) -> Result<Written> {
        let format = options.brep_version.map_or(Ok(self.0), |version| self.0.with_version(version))?;
        let mut own = breptools::WriteOptions::new(format);
        (own.meshes, own.limits, own.monitor) = (options.meshes, options.limits, options.monitor.clone());
        let (mut warnings, size) = target.write_file(options.mode, |out| {
            breptools::write(document.whole_model()?.to_shape().as_ref(), out, &own)
        })?;
        warnings.extend(
            document
                .model
                .as_graph()
                .map(|graph| format!("BRep files cannot hold {}", beyond_the_shape(graph))),
        );
        if document.metadata != Metadata::default() {
            warnings.push(format!(
                "BRep files cannot hold metadata; lengths stay in {:?}",
                document.metadata.units
            ));
        }
        warnings.extend(document.left_out_of("BRep"));
        Ok(Written { warnings, ..Written::new(size) })
    }
}
