//! The targets for STEP.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use part21::{Attributes, Exchange, ValueKind};

/// Lists that are nested deeper are passed over, since this walk recurses.
const DEEPEST_LIST: usize = 8;

/// Seeds the corpus of `target` with the STEP fixtures, as they are and as ODE writes them.
pub fn seed(target: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/step");
    let entries = folder.read_dir().unwrap().chain(folder.join("split").read_dir().unwrap());
    let files = entries.filter_map(|entry| std::fs::read(entry.unwrap().path()).ok());
    let with_rewritten = |bytes: Vec<u8>| {
        let rewritten = written(&step::read(&bytes, None, &Default::default()).unwrap().graph).unwrap();
        [bytes, rewritten]
    };
    crate::seed(target, files.filter(|bytes| bytes.starts_with(b"ISO")).flat_map(with_rewritten));
}

fn written(graph: &brepgraph::Graph) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    step::write(graph, &mut bytes, &Default::default()).ok().map(|_| bytes)
}

/// `bytes` with a seal that fits, if they have one. Else no change would get past it to the replica.
fn resealed(bytes: &[u8]) -> Vec<u8> {
    const OPENING: &[u8] = b"/* seal ";
    let Some(place) = bytes.windows(OPENING.len()).position(|window| window == OPENING) else {
        return bytes.into();
    };
    let seal = format!("/* seal {:08x} */\nENDSEC;\nEND-ISO-10303-21;\n", crc32fast::hash(&bytes[..place]));
    [&bytes[..place], seal.as_bytes()].concat()
}

/// Parses `bytes`, and decodes every value of every instance.
pub fn parse(bytes: &[u8]) {
    let Ok(exchange) = Exchange::parse(bytes, &Default::default(), str::len) else { return };
    for instance in exchange.instances() {
        let keyword = instance.keyword();
        let parts = keyword.split(' ').take(DEEPEST_LIST).filter_map(|part| instance.part(part));
        for mut attributes in parts.chain([instance.attributes()]) {
            while attributes.peek() != ValueKind::Nothing {
                if let Err(fault) = decode(&mut attributes, 0) {
                    assert!(exchange.locate(&fault).place().is_some());
                    break;
                }
            }
        }
    }
    drop(exchange.warnings());
}

fn decode(value: &mut Attributes<usize>, depth: usize) -> part21::Result<()> {
    match value.peek() {
        ValueKind::Instance => value.instance().map(drop),
        ValueKind::Number => value.real().map(|number| assert!(number.is_finite())),
        ValueKind::Text => value.text().map(drop),
        ValueKind::Word => value.word().map(drop),
        ValueKind::Typed => value.typed().map(drop),
        ValueKind::List if depth < DEEPEST_LIST => value.for_each(|member| decode(member, depth + 1)),
        _ => value.skip(),
    }
}

/// Whatever is read must be a sound graph, whose shapes can be stored, and be written as STEP or refused.
pub fn read(bytes: &[u8]) {
    if let Ok(imported) = step::read(&resealed(bytes), None, &Default::default()) {
        imported.graph.validate().unwrap();
        crate::store(imported.graph.to_shape().as_ref());
        drop(written(&imported.graph));
    }
}

/// Values that are unlike those of any sound file.
const ODD_NUMBERS: [&str; 8] = ["0.", "-1.", "1.E-9", "1.E-300", "1.E9", "1.E99", "1.E308", "3.14159265359"];

/// Puts another value of the same sort in place of one in the text `data[..size]`, and gives the new size.
///
/// Most changes of bytes only break the syntax, and never reach the geometry. They are made where this gives `None`,
/// which it does for every other `seed`.
pub fn swap_value(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> Option<usize> {
    let choose = |purpose: &str, count: usize| {
        let mut hasher = DefaultHasher::new();
        (seed, purpose).hash(&mut hasher);
        (hasher.finish() as usize).checked_rem(count)
    };
    if seed.is_multiple_of(2) {
        return None;
    }
    let text = &data[..size];
    let values = Vec::from_iter(
        text.split(|byte| b"(),".contains(byte))
            .filter(|value| sort_of(value).is_some() && !value.contains(&b'=')),
    );
    let old = values[choose("place", values.len())?];
    let mut others = Vec::from_iter(values.iter().copied().filter(|other| sort_of(other) == sort_of(old)));
    if sort_of(old) == Some(ValueKind::Number) && choose("odd", 3) == Some(0) {
        others = ODD_NUMBERS.map(str::as_bytes).into();
    }
    let new = others[choose("value", others.len())?];
    let start = old.as_ptr().addr() - text.as_ptr().addr();
    let changed = [&text[..start], new, &text[start + old.len()..]].concat();
    data[..max_size].get_mut(..changed.len())?.copy_from_slice(&changed);
    Some(changed.len())
}

fn sort_of(value: &[u8]) -> Option<ValueKind> {
    match value.trim_ascii_start().first()? {
        b'#' => Some(ValueKind::Instance),
        b'.' => Some(ValueKind::Word),
        b'-' | b'0'..=b'9' => Some(ValueKind::Number),
        _ => None,
    }
}
