//! Letters as pen strokes, so that a picture needs no font file and looks the same everywhere.
//!
//! A glyph is drawn on a grid whose rows are: 0 for descenders, 2 for the baseline, 7 for the top of small letters and
//! 9 for that of capitals. Commas separate its strokes, and each point is a column and a row. A point with `~` is the
//! control point of a quadratic curve. Between two of those, the stroke passes through their middle.

/// In units of the grid: a column, and a row from the bottom.
pub(super) type GridPoint = [f32; 2];

pub(super) const BASELINE: f32 = 2.0;
pub(super) const CAPITAL_HEIGHT: f32 = 7.0;
/// Between the strokes of two glyphs.
const GAP: f32 = 1.8;
const SPACE_WIDTH: f32 = 1.6;
/// A curve is drawn as this many segments. More make no difference at the size of a caption.
const CURVE_SEGMENTS: u8 = 6;

/// A line of text, which starts at column 0.
pub(super) struct Lettering {
    pub(super) segments: Vec<[GridPoint; 2]>,
    pub(super) width: f32,
}

impl Lettering {
    pub(super) fn new(text: &str) -> Self {
        let mut segments = Vec::new();
        let mut left = 0.0;
        for character in text.chars() {
            let mut width: f32 = if character == ' ' { SPACE_WIDTH } else { 0.0 };
            for stroke in strokes(character).split_terminator(',') {
                let points = flattened(stroke);
                width = points.iter().map(|point| point[0]).fold(width, f32::max);
                for pair in points.windows(2) {
                    segments.push([pair[0], pair[1]].map(|[column, row]| [left + column, row]));
                }
            }
            left += width + GAP;
        }
        Self { segments, width: (left - GAP).max(0.0) }
    }
}

#[derive(Clone, Copy)]
struct Node {
    point: GridPoint,
    is_control: bool,
}

fn node(word: &str) -> Node {
    let digits = word.trim_start_matches('~').as_bytes();
    Node { point: [0, 1].map(|axis| f32::from(digits[axis] - b'0')), is_control: word.starts_with('~') }
}

fn between(from: GridPoint, to: GridPoint, share: f32) -> GridPoint {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

fn flattened(stroke: &str) -> Vec<GridPoint> {
    let nodes = Vec::from_iter(stroke.split_whitespace().map(node));
    let mut points = vec![nodes[0].point];
    for (index, node) in nodes.iter().enumerate().skip(1) {
        if !node.is_control {
            points.push(node.point);
            continue;
        }
        let (start, next) = (points[points.len() - 1], nodes[index + 1]);
        let end = if next.is_control { between(node.point, next.point, 0.5) } else { next.point };
        for step in 1..=CURVE_SEGMENTS {
            let share = f32::from(step) / f32::from(CURVE_SEGMENTS);
            points.push(between(between(start, node.point, share), between(node.point, end, share), share));
        }
    }
    points
}

/// There are glyphs for ASCII and the ellipsis. Any other character is an empty box.
fn strokes(character: char) -> &'static str {
    match character {
        ' ' => "",
        'a' => "17 27 ~47 45 42, 45 25 ~05 ~02 22 ~32 43",
        'b' => "09 02 22 ~42 ~47 27 07",
        'c' => "47 27 ~07 ~02 22 42",
        'd' => "49 42 22 ~02 ~07 27 47",
        'e' => "05 45 ~47 27 ~07 ~02 22 42",
        'f' => "39 ~19 17 12, 07 37",
        'g' => "42 22 ~02 ~07 27 47 42 ~40 20 10",
        'h' => "09 02, 07 27 ~47 45 42",
        'i' => "07 02, 09 09",
        'j' => "27 22 ~20 00, 29 29",
        'k' => "09 02, 37 04, 15 42",
        'l' => "09 03 ~02 12",
        'm' => "02 07 47 ~67 65 62, 37 32",
        'n' => "02 07 27 ~47 45 42",
        'o' => "22 ~02 ~07 27 ~47 ~42 22",
        'p' => "00 07 27 ~47 ~42 22 02",
        'q' => "40 47 27 ~07 ~02 22 42",
        'r' => "07 02, 05 ~17 37",
        's' => "47 27 ~07 ~05 ~44 ~42 22 02",
        't' => "19 14 ~12 32, 07 37",
        'u' => "07 04 ~02 22 42 47",
        'v' => "07 22 47",
        'w' => "07 12 36 52 67",
        'x' => "07 42, 02 47",
        'y' => "07 22, 47 22 ~10 00",
        'z' => "07 47 02 42",
        'A' => "02 39 62, 14 54",
        'B' => "06 26 ~46 ~49 29 09 02 32 ~52 ~56 26",
        'C' => "58 ~49 39 ~09 ~02 32 ~42 53",
        'D' => "02 09 29 ~59 ~52 22 02",
        'E' => "49 09 02 42, 06 36",
        'F' => "49 09 02, 06 36",
        'G' => "58 ~49 39 ~09 ~02 32 52 55 35",
        'H' => "09 02, 59 52, 06 56",
        'I' => "09 29, 19 12, 02 22",
        'J' => "39 34 ~32 12 02",
        'K' => "09 02, 59 05, 26 52",
        'L' => "09 02 42",
        'M' => "02 09 34 69 62",
        'N' => "02 09 52 59",
        'O' => "32 ~02 ~09 39 ~69 ~62 32",
        'P' => "02 09 39 ~59 ~55 35 05",
        'Q' => "32 ~02 ~09 39 ~69 ~62 32, 44 61",
        'R' => "02 09 39 ~59 ~55 35 05, 35 52",
        'S' => "49 29 ~09 ~06 ~55 ~52 22 02",
        'T' => "09 69, 39 32",
        'U' => "09 05 ~02 ~52 55 59",
        'V' => "09 32 69",
        'W' => "09 22 48 62 89",
        'X' => "09 52, 02 59",
        'Y' => "09 35 69, 35 32",
        'Z' => "09 59 02 52",
        '0' => "22 ~02 ~09 29 ~49 ~42 22",
        '1' => "08 29 22, 02 42",
        '2' => "08 ~19 29 ~49 ~46 02 42",
        '3' => "09 29 ~49 ~46 16 ~46 ~42 22 02",
        '4' => "32 39 04 44",
        '5' => "49 09 06 26 ~46 ~42 22 02",
        '6' => "39 ~09 05 ~02 22 ~42 ~46 26 ~16 05",
        '7' => "09 49 12",
        '8' => "26 ~06 ~09 29 ~49 ~46 26 ~06 ~02 22 ~42 ~46 26",
        '9' => "12 ~42 46 ~49 29 ~09 ~05 25 ~35 46",
        '!' => "09 04, 02 02",
        '"' => "09 07, 29 27",
        '#' => "12 29, 32 49, 04 54, 07 57",
        '$' => "48 28 ~08 ~06 ~45 ~43 23 03, 29 21",
        '%' => "02 59, 09 19 17 07 09, 44 54 52 42 44",
        '&' => "52 ~06 ~09 29 ~49 ~47 ~05 ~02 22 ~42 55",
        '\'' => "09 07",
        '(' => "29 ~07 ~03 21",
        ')' => "09 ~27 ~23 01",
        '*' => "29 25, 08 46, 06 48",
        '+' => "05 45, 27 23",
        ',' => "12 00",
        '-' => "05 35",
        '.' => "02 02",
        '/' => "01 39",
        ':' => "02 02, 06 06",
        ';' => "12 00, 16 16",
        '<' => "47 05 43",
        '=' => "04 44, 06 46",
        '>' => "07 45 03",
        '?' => "08 ~19 29 ~49 ~47 25 24, 22 22",
        '@' => "44 47 ~27 ~24 44 ~64 ~69 39 ~09 ~02 32 52",
        '[' => "29 09 01 21",
        '\\' => "09 31",
        ']' => "09 29 21 01",
        '^' => "06 29 46",
        '_' => "01 41",
        '`' => "09 18",
        '{' => "39 ~19 ~15 05 ~15 ~11 31",
        '|' => "09 00",
        '}' => "09 ~29 ~25 35 ~25 ~21 01",
        '~' => "05 ~17 ~34 46",
        '…' => "02 02, 22 22, 42 42",
        _ => "02 08 48 42 02",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_ascii_character_has_a_glyph_of_its_own() {
        let mut seen = vec![Lettering::new("é").segments];
        for character in '!'..='~' {
            let segments = Lettering::new(&character.to_string()).segments;
            assert!(!segments.is_empty() && !seen.contains(&segments), "{character}");
            seen.push(segments);
        }
    }
}
