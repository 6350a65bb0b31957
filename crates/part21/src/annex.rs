//! An annex: bytes in a comment at the end of a file, which hold only while the file is as it was written.
//!
//! ```text
//! /* TITLE
//! CONTENT
//! */
//! /* seal 0badf00d */
//! ENDSEC;
//! END-ISO-10303-21;
//! ```
//!
//! The content is cut into lines, and a byte that could mislead a parser is written as `%` and two hexadecimal digits.
//! The seal is the CRC-32 of all that comes before it, less any carriage returns, which git and editors add.

use std::io::Write;

use memchr::memmem;

pub(crate) const FILE_END: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

const SEAL_OPENING: &str = "/* seal ";

/// The bytes of content in one line.
const LINE_LENGTH: usize = 240;

/// What a file has for an annex.
#[derive(Debug, PartialEq, Eq)]
pub enum Annex {
    /// It has none of that title.
    Absent,
    /// It has one, but was changed after that was written.
    Outdated,
    /// The content.
    Sealed(Vec<u8>),
}

/// Parsers that know no comments still look for strings, entity numbers and the ends of statements.
fn needs_escape(byte: u8) -> bool {
    !byte.is_ascii_graphic() || matches!(byte, b'%' | b'*' | b'/' | b'\\' | b'\'' | b'#' | b';')
}

pub(crate) fn write_comment(text: &mut Vec<u8>, title: &str, content: &[u8]) {
    const TAKES_ALL: &str = "a vector takes any bytes";
    writeln!(text, "/* {title}").expect(TAKES_ALL);
    for line in content.chunks(LINE_LENGTH) {
        let mut rest = line;
        // Few lines have such a byte, and a search that cannot stop early is done many bytes at a time.
        let has_any = line.iter().fold(false, |found, &byte| found | needs_escape(byte));
        while has_any && let Some(place) = rest.iter().position(|&byte| needs_escape(byte)) {
            text.extend_from_slice(&rest[..place]);
            write!(text, "%{:02X}", rest[place]).expect(TAKES_ALL);
            rest = &rest[place + 1..];
        }
        text.extend_from_slice(rest);
        text.push(b'\n');
    }
    text.extend_from_slice(b"*/\n");
}

pub(crate) fn seal(checksum: u32) -> String {
    format!("{SEAL_OPENING}{checksum:08x} */\n")
}

/// The annex of the file `text` that has `title`.
pub fn find(text: &[u8], title: &str) -> Annex {
    let opening = format!("\n/* {title}");
    let is_whole_line = |&start: &usize| matches!(text.get(start + opening.len()), Some(b'\r' | b'\n'));
    let Some(start) = memmem::find_iter(text, &opening).find(is_whole_line) else { return Annex::Absent };
    sealed_content(text, start + opening.len()).map_or(Annex::Outdated, Annex::Sealed)
}

fn sealed_content(text: &[u8], start: usize) -> Option<Vec<u8>> {
    let end = start + memmem::find(&text[start..], b"*/")?;
    let (sealed, rest) = text.split_at(end + memmem::find(&text[end..], SEAL_OPENING.as_bytes())?);
    let mut checksum = crc32fast::Hasher::new();
    let mut piece_start = 0;
    for piece_end in memchr::memchr_iter(b'\r', sealed).chain([sealed.len()]) {
        checksum.update(&sealed[piece_start..piece_end]);
        piece_start = piece_end + 1;
    }
    let expected = seal(checksum.finalize()) + FILE_END;
    let is_printed = |byte: &u8| !byte.is_ascii_whitespace();
    if !rest.iter().copied().filter(is_printed).eq(expected.bytes().filter(is_printed)) {
        return None;
    }
    decode(&text[start..end])
}

fn decode(mut lines: &[u8]) -> Option<Vec<u8>> {
    let mut content = Vec::with_capacity(lines.len());
    while let Some(place) = memchr::memchr3(b'%', b'\r', b'\n', lines) {
        content.extend_from_slice(&lines[..place]);
        let is_escape = lines[place] == b'%';
        lines = &lines[place + 1..];
        if is_escape {
            let (digits, rest) = lines.split_at_checked(2)?;
            content.push(u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?);
            lines = rest;
        }
    }
    content.extend_from_slice(lines);
    Some(content)
}
