//! One model in other spellings and containers.

use std::io::{Cursor, Write};

use crate::support::{fixture_text, read};

fn fingerprint(bytes: &[u8]) -> [u8; 32] {
    let imported = read(bytes);
    assert_eq!(imported.warnings, [""; 0]);
    imported.graph.fingerprint(imported.graph.roots().next().unwrap().child).unwrap()
}

#[test]
fn line_ends_encodings_case_and_compression_change_nothing() {
    let text = fixture_text("drilled.step");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("drilled.stp", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(text.as_bytes()).unwrap();
    let marked = format!("\u{feff}{text}");
    let variants: [(&str, Vec<u8>); 8] = [
        ("Windows line ends", text.replace('\n', "\r\n").into()),
        ("old Mac line ends", text.replace('\n', "\r").into()),
        ("one line", text.replace('\n', "").into()),
        ("lower case", text.to_lowercase().into()),
        ("UTF-16", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("a byte-order mark", marked.into()),
        ("gzip", gzip.finish().unwrap()),
        ("zip", zip.finish().unwrap().into_inner()),
    ];
    let expected = fingerprint(text.as_bytes());
    for (name, bytes) in variants {
        assert_eq!(fingerprint(&bytes), expected, "{name}");
    }
}
