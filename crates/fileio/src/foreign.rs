/// Says what a file is, going by its first bytes, if it is something that people mistake for a model.
pub fn describe_foreign(head: &[u8]) -> Option<&'static str> {
    let text = head.trim_ascii_start();
    let starts = |prefix: &str| {
        text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
    };
    let holds = |word: &str| head[..head.len().min(4096)].windows(word.len()).any(|at| at == word.as_bytes());
    Some(if starts("version https://git-lfs") {
        "a Git LFS pointer, not the file itself; run `git lfs pull`"
    } else if starts("ISO-10303-21") {
        "a STEP file"
    } else if head
        .get(72..80)
        .is_some_and(|tag| tag[0] == b'S' && tag[1..].iter().all(|c| b" 01".contains(c)))
    {
        "an IGES file"
    } else if starts("<!doctype html") || starts("<html") {
        "a web page, perhaps from a download that failed"
    } else if starts("solid") && holds("facet") {
        "an STL mesh"
    } else if starts("PK\x03\x04") && holds("Document.xml") {
        "a FreeCAD document; unzip it to get the .brp files inside"
    } else if is_ocaf_document(head) {
        "an OCAF document, not a single shape"
    } else if head.starts_with(&[0x28, 0xb5, 0x2f, 0xfd]) || head.starts_with(b"\xfd7zXZ") || starts("BZh") {
        "compressed with zstd, xz or bzip2; unpack it first"
    } else {
        return None;
    })
}

/// Whether these are the first bytes of a document of OCCT's application framework. It has BRep tables inside.
pub fn is_ocaf_document(head: &[u8]) -> bool {
    const NAMESPACE: &[u8] = b"http://www.opencascade.org/OCAF/XML";
    let text = head[..head.len().min(4096)].trim_ascii_start();
    let is_xml = text.starts_with(b"<") && text.windows(NAMESPACE.len()).any(|part| part == NAMESPACE);
    is_xml || [b"BINFILE", b"FSDFILE", b"CMPFILE"].iter().any(|magic| text.starts_with(*magic))
}
