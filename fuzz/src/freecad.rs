//! The target for FreeCAD's documents.
//!
//! A changed byte of a zip file only breaks a checksum. So an input is also taken as the files of a document laid end
//! to end, each after a mark and a line with its name, and is zipped before it is read.

use std::io::{Cursor, Read, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;

const MARK: &[u8] = b"\n--file--";

fn laid_out(document: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(document)).unwrap();
    let mut bytes = Vec::new();
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).unwrap();
        bytes.extend([MARK, entry.name_raw(), b"\n"].concat());
        entry.read_to_end(&mut bytes).unwrap();
    }
    bytes
}

fn zipped(mut rest: &[u8]) -> Option<Vec<u8>> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    while let Some(file) = rest.strip_prefix(MARK) {
        let end = file.windows(MARK.len()).position(|window| window == MARK).unwrap_or(file.len());
        let (name, content) = file[..end].split_at(file[..end].iter().position(|&byte| byte == b'\n')?);
        let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        writer.start_file(str::from_utf8(name).ok()?, options).ok()?;
        writer.write_all(&content[1..]).ok()?;
        rest = &file[end..];
    }
    Some(writer.finish().ok()?.into_inner())
}

/// Seeds the corpus with the FreeCAD fixtures, in both forms.
pub fn seed() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/freecad");
    let documents = folder.read_dir().unwrap().map(|entry| std::fs::read(entry.unwrap().path()).unwrap());
    crate::seed("fcstd", documents.flat_map(|document| [laid_out(&document), document]));
}

/// Whatever is read must be a sound graph, whose shapes can be stored.
pub fn read(bytes: &[u8]) {
    let document = if bytes.starts_with(MARK) { zipped(bytes) } else { Some(bytes.into()) };
    if let Some(Ok(imported)) = document.map(|document| fcstd::read(&document, None, &Default::default())) {
        imported.graph.validate().unwrap();
        crate::store(imported.graph.to_shape().as_ref());
    }
}
