//! ODE archives.

use brepgraph::{Carried, Graph};
use elementmap::ElementMap;
use fileio::{Error, ErrorKind, Result};
use ode::{Archive, FileEntry};

use crate::{
    Capabilities, Document, Geometry, Loaded, Model, Provider, ReadOptions, Source, Target, WriteOptions,
    Written,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ArchiveProvider {
    Folder,
    Zip,
}

fn open(source: &Source, options: &ReadOptions) -> Result<Archive> {
    let mut own = ode::ReadOptions::default();
    (own.content, own.limits, own.monitor) = (options.content, options.limits, options.monitor.clone());
    match source.path().filter(|path| path.is_dir() || !is_gzip(path)) {
        Some(path) => Archive::open(path, &own),
        None => Archive::from_zip(
            fileio::gunzip(&source.bytes(&options.limits)?, &options.limits)?.into_owned(),
            &own,
        ),
    }
}

fn is_gzip(path: &std::path::Path) -> bool {
    let mut start = [0; 2];
    std::fs::File::open(path).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut start)).is_ok()
        && start == [0x1f, 0x8b]
}

fn is_of_graph(entry: &FileEntry) -> bool {
    brepgraph::FILE_TYPES.contains(&&*entry.kind) || entry.kind == elementmap::FILE_TYPE
}

fn is_attachment(entry: &FileEntry) -> bool {
    !entry.is_core() && !is_of_graph(entry)
}

impl Provider for ArchiveProvider {
    fn format(&self) -> &str {
        self.extensions()[0]
    }

    fn vendor(&self) -> &str {
        "ODE"
    }

    fn extensions(&self) -> &[&str] {
        if *self == Self::Zip { &["odez"] } else { &["ode"] }
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            geometry: Geometry::ExactAndMeshes,
            holds_labels: true,
            is_archive: true,
            ..Capabilities::default()
        }
    }

    fn detect(&self, source: &Source, head: &[u8]) -> bool {
        let is_manifest = |path: &std::path::Path| {
            path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("manifest.json"))
        };
        match self {
            Self::Folder => source.path().is_some_and(|path| path.is_dir() || is_manifest(path)),
            Self::Zip => {
                head.starts_with(b"PK\x03\x04")
                    && !crate::step::is_zipped(source, head)
                    && !crate::freecad::is_document(source, head)
            }
        }
    }

    fn read(&self, source: &Source, options: &ReadOptions) -> Result<Loaded> {
        let archive = open(source, options)?;
        let manifest = archive.manifest().clone();
        let model = match manifest.files.iter().any(is_of_graph) {
            true => Model::Graph(Box::new(Graph::from_archive(&archive)?)),
            false => Model::Shape(archive.shape()?),
        };
        let mut document = Document { elements: ElementMap::from_archive(&archive)?, ..Document::default() };
        match model.as_graph().and_then(Graph::carried) {
            Some(carried) => document.adopt(carried),
            None => document.adopt(&Carried::read(&archive)),
        }
        document.model = model;
        if document.has_geometry() {
            document.whole_model()?;
        }
        if options.verify {
            archive.verify_container()?;
        }
        let on_disk = source.path().filter(|_| *self == Self::Zip).and_then(|path| path.metadata().ok());
        let size = on_disk.map_or_else(|| archive.size(), |file| file.len());
        let loaded = Loaded::new(document, format!("ODE {}", manifest.version), size);
        Ok(Loaded { manifest: Some(manifest), warnings: archive.warnings(), ..loaded })
    }

    fn write(&self, document: &Document, target: Target, options: &WriteOptions) -> Result<Written> {
        let (model, mut own) = (document.whole_model()?, ode::WriteOptions::default());
        (own.encoding, own.deduplication, own.compress) =
            (options.encoding.clone(), options.deduplication, options.compress);
        (own.meshes, own.limits, own.monitor) = (options.meshes, options.limits, options.monitor.clone());
        own.metadata = Some(document.metadata.clone());
        let mut encoded = match model {
            Model::Shape(shape) => ode::encode(shape.as_ref(), &own),
            Model::Graph(graph) => graph.encode_alone(&own),
        }?;
        if let Some(elements) = &document.elements {
            encoded.insert(elements.encode(&own.encoding, own.compress)?)?;
        }
        for file in &document.attachments {
            if !is_attachment(file.entry()) {
                let cause = format_args!("an attachment cannot have ODE's own type {:?}", file.entry().kind);
                return Err(Error::new(ErrorKind::WriteFailed, cause));
            }
            encoded.insert(file.clone())?;
        }
        if document.elements.is_none()
            && let Some(loss) = model.as_graph().and_then(Graph::carried).and_then(Carried::stale_element_map)
        {
            encoded.note_loss(loss);
        }
        for heritage in &document.heritage {
            heritage.pass_to(&mut encoded, if let Target::Path(path) = target { Some(path) } else { None });
        }
        let size = match (self, target) {
            (Self::Folder, Target::Path(path)) => {
                encoded.save_folder(path, options.mode, &options.monitor).map(|()| encoded.size())
            }
            (Self::Zip, Target::Path(path)) => encoded.save_zip(path, options.mode, &options.monitor),
            (_, stream) => {
                let zip = encoded.to_zip()?;
                stream
                    .write_file(options.mode, |out| out.write_all(&zip).map_err(Error::writing))
                    .map(|((), size)| size)
            }
        }?;
        let manifest = encoded.manifest().clone();
        Ok(Written { size, warnings: manifest.losses().to_vec(), manifest: Some(manifest) })
    }
}
