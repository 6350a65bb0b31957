//! What the fuzz targets share. Each seeds its own corpus, from the fixtures, when it starts.

pub mod freecad;
pub mod step_files;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use brepgraph::Graph;
use breptools::{Format, WriteOptions};
use elementmap::ElementMap;
use ode::{Archive, Blob, Encoding, Storage};
use serde_json::Value;
use sha2::{Digest, Sha256};
use topods::Shape;

const MANIFEST: &str = "manifest.json";

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/occt").join(name)).unwrap()
}

fn seed(target: &str, inputs: impl Iterator<Item = Vec<u8>>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    std::fs::create_dir_all(&folder).unwrap();
    inputs
        .enumerate()
        .for_each(|(at, input)| std::fs::write(folder.join(format!("seed-{at}")), input).unwrap());
}

/// Seeds the corpus of `target` with the fixtures that have `extension`.
pub fn seed_brep(target: &str, extension: &str) {
    seed(
        target,
        ["null", "small", "zoo", "zoo-v1", "zoo-v2"]
            .iter()
            .map(|name| fixture(&format!("{name}.{extension}"))),
    );
}

/// Whatever is read must be written, and read again.
pub fn brep(bytes: &[u8], format: Format) {
    if let Ok(file) = breptools::read(bytes, &Default::default()) {
        let mut written = Vec::new();
        breptools::write(
            file.shape.as_ref(),
            &mut written,
            &WriteOptions::new(format.with_version(2).unwrap()),
        )
        .unwrap();
        breptools::read(&written, &Default::default()).unwrap();
        store(file.shape.as_ref());
    }
}

fn store(shape: Option<&Shape>) {
    Archive::from_storage(ode::encode(shape, &Default::default()).unwrap(), &Default::default())
        .unwrap()
        .shape()
        .unwrap();
}

struct InMemory(Vec<u8>);

impl Blob for InMemory {
    fn size(&self) -> u64 {
        self.0.len() as u64
    }

    fn read_at(&self, buffer: &mut [u8], offset: u64) -> std::io::Result<()> {
        std::io::Read::read_exact(&mut &self.0[offset as usize..], buffer)
    }
}

struct Files(BTreeMap<String, Arc<dyn Blob>>);

impl Storage for Files {
    fn open(&self, name: &str) -> ode::Result<Option<Arc<dyn Blob>>> {
        Ok(self.0.get(name).cloned())
    }
}

/// A valid archive. The first byte of an input picks one of its chunks, or the manifest, and the rest replaces it.
pub struct Victim {
    manifest: Value,
    /// The index of each chunk's file in the manifest, and the chunk's bytes.
    chunks: Vec<(usize, Vec<u8>)>,
}

impl Victim {
    /// Makes the archive, and seeds the corpus of `target` with its chunks.
    pub fn new(target: &str, encoding: Encoding, compress: bool) -> Self {
        let whole = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/frozen/1.0/assembly.ode");
        let whole = Archive::open(whole, &Default::default()).unwrap();
        let (mut graph, map) =
            (Graph::from_archive(&whole).unwrap(), ElementMap::from_archive(&whole).unwrap().unwrap());
        graph.add_shape(&breptools::read(&fixture("zoo.brep"), &Default::default()).unwrap().shape.unwrap());
        let mut options = ode::WriteOptions::default();
        (options.encoding, options.compress) = (encoding, compress);
        let mut encoded = graph.encode(&options).unwrap();
        encoded.insert(map.encode(&options.encoding, compress).unwrap()).unwrap();
        let archive = Archive::from_storage(encoded, &Default::default()).unwrap();
        let mut chunks = Vec::new();
        for (file, entry) in archive.manifest().files.iter().enumerate() {
            let mut bytes = archive.file(&entry.kind).unwrap().unwrap().to_bytes();
            chunks.extend(
                entry.chunks.iter().map(|chunk| (file, bytes.drain(..chunk.size as usize).collect())),
            );
            chunks.extend(entry.chunks.is_empty().then_some((file, bytes)));
        }
        let manifest = serde_json::to_value(archive.manifest()).unwrap();
        let parts = chunks.iter().map(|(_, bytes)| bytes.clone()).chain([manifest.to_string().into()]);
        seed(target, (0..).zip(parts).map(|(at, bytes)| [vec![at], bytes].concat()));
        Self { manifest, chunks }
    }

    /// Reads the archive with `input` put in and every checksum repaired.
    pub fn read(&self, input: &[u8]) {
        let Some((&choice, replacement)) = input.split_first() else { return };
        let (choice, mut manifest) = (usize::from(choice) % (self.chunks.len() + 1), self.manifest.clone());
        let mut files = BTreeMap::<_, Arc<dyn Blob>>::new();
        for (file, entry) in manifest["files"].as_array_mut().unwrap().iter_mut().enumerate() {
            let own = self.chunks.iter().enumerate().filter(|(_, chunk)| chunk.0 == file);
            let parts: Vec<&[u8]> =
                own.map(|(at, chunk)| if at == choice { replacement } else { &chunk.1 }).collect();
            for (chunk, part) in
                entry.get_mut("chunks").and_then(Value::as_array_mut).into_iter().flatten().zip(&parts)
            {
                (chunk["size"], chunk["crc32"]) = (part.len().into(), crc32fast::hash(part).into());
            }
            let bytes = parts.concat();
            entry["size"] = bytes.len().into();
            entry["sha256"] =
                Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect::<String>().into();
            files.insert(entry["name"].as_str().unwrap().into(), Arc::new(InMemory(bytes)));
        }
        let manifest =
            if choice == self.chunks.len() { replacement.into() } else { manifest.to_string().into() };
        files.insert(MANIFEST.into(), Arc::new(InMemory(manifest)));
        if let Ok(archive) = Archive::from_storage(Files(files), &Default::default()) {
            let _ = (archive.child(3), archive.triangulation_view(0));
            archive.verify().into_iter().for_each(|shape| store(shape.as_ref()));
            if let (Ok(graph), Ok(Some(map))) =
                (Graph::from_archive(&archive), ElementMap::from_archive(&archive))
            {
                graph.validate().unwrap();
                map.entries().for_each(|entry| drop((map.resolve(&graph, entry.id()), entry.lineage())));
                map.encode(&Encoding::Capnp, false).unwrap();
            }
        }
    }
}
