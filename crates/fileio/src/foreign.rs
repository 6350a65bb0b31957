//! Recognising files that are no BRep file and no archive.

use std::fmt;

/// How far into a file a telling word is looked for.
const HEAD_LENGTH: usize = 4096;

/// The columns of an IGES record that hold the letter of its section, and its number there.
const IGES_TAG: std::ops::Range<usize> = 72..80;

const ZSTD_MAGIC: &[u8] = b"\x28\xb5\x2f\xfd";
const XZ_MAGIC: &[u8] = b"\xfd7zXZ";

/// A kind of file that people give to a reader of BRep files or archives. It prints as the end of "it is …".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    /// What Git LFS leaves in place of a file.
    LfsPointer,
    /// STEP.
    Step,
    /// IGES.
    Iges,
    /// HTML.
    WebPage,
    /// Text STL.
    Stl,
    /// A `.FCStd` file.
    FreeCadDocument,
    /// A document of OCCT's application framework. It has BRep tables inside.
    OcafDocument,
    /// Compressed in another way than gzip.
    Compressed,
}

impl Foreign {
    /// What a file is, going by its first bytes.
    pub fn detect(head: &[u8]) -> Option<Self> {
        let head = &head[..head.len().min(HEAD_LENGTH)];
        let text = head.trim_ascii_start();
        let starts = |prefix: &str| {
            text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
        };
        let holds = |word: &str| head.windows(word.len()).any(|part| part == word.as_bytes());
        let is_first_iges_tag =
            |tag: &[u8]| tag[0] == b'S' && tag[1..].iter().all(|byte| b" 01".contains(byte));
        let has_ocaf_magic =
            [b"BINFILE", b"FSDFILE", b"CMPFILE"].iter().any(|magic| text.starts_with(*magic));
        Some(if starts("version https://git-lfs") {
            Self::LfsPointer
        } else if starts("ISO-10303-21") || starts("/*") && holds("ISO-10303-21") {
            Self::Step
        } else if head.get(IGES_TAG).is_some_and(is_first_iges_tag) {
            Self::Iges
        } else if starts("<!doctype html") || starts("<html") {
            Self::WebPage
        } else if starts("solid") && holds("facet") {
            Self::Stl
        } else if starts("PK\x03\x04") && holds("Document.xml") {
            Self::FreeCadDocument
        } else if has_ocaf_magic || starts("<") && holds("http://www.opencascade.org/OCAF/XML") {
            Self::OcafDocument
        } else if head.starts_with(ZSTD_MAGIC) || head.starts_with(XZ_MAGIC) || starts("BZh") {
            Self::Compressed
        } else {
            return None;
        })
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LfsPointer => "a Git LFS pointer, not the file itself; run `git lfs pull`",
            Self::Step => "a STEP file",
            Self::Iges => "an IGES file",
            Self::WebPage => "a web page, perhaps from a download that failed",
            Self::Stl => "an STL mesh",
            Self::FreeCadDocument => "a FreeCAD document",
            Self::OcafDocument => "an OCAF document, not a single shape",
            Self::Compressed => "compressed with zstd, xz or bzip2; unpack it first",
        })
    }
}
