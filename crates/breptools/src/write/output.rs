use gp::Interval;
use topods::{Continuity, Orientation, ShapeKind};

use crate::format::{KIND_NAMES, ORIENTATION_SIGNS, STORED_FLAGS};

/// The values that the records of geometry and meshes are made of.
pub(super) trait Numbers {
    const BINARY: bool;

    fn raw(&mut self, bytes: &[u8]);
    fn real(&mut self, value: f64);
    fn single(&mut self, value: f32);
    fn integer(&mut self, value: i32);
    fn tag(&mut self, tag: u8);
    fn degree(&mut self, degree: usize);
    /// Ends a line of text.
    fn line(&mut self);
    /// A count, or a number in a table.
    #[inline]
    fn index(&mut self, value: usize) {
        self.integer(value as i32);
    }

    #[inline]
    fn flag(&mut self, value: bool) {
        self.tag(value.into());
    }

    #[inline]
    fn reals(&mut self, values: &[f64]) {
        values.iter().for_each(|&value| self.real(value));
    }

    #[inline]
    fn range(&mut self, range: Interval) {
        self.reals(&range.ends());
    }
}

/// The further values that BRep files are made of.
pub(super) trait Output: Numbers + Default + Send {
    fn bytes(&self) -> &[u8];
    fn continuity(&mut self, continuity: Continuity);
    fn kind(&mut self, kind: ShapeKind);
    fn flags(&mut self, bits: u8);
    fn shape_use(&mut self, orientation: Orientation, number: usize);
}

/// Each value is followed by a space, which the end of a line replaces.
#[derive(Default)]
pub(super) struct Text(Vec<u8>);

impl Text {
    #[inline]
    fn word(&mut self, word: &[u8]) {
        self.0.extend_from_slice(word);
        self.0.push(b' ');
    }

    /// The shortest decimal that reads back to `value`. It has at most 24 characters, and OCCT reads 31.
    #[inline]
    fn float(&mut self, value: impl zmij::Float) {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(value);
        self.word(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
    }
}

impl Numbers for Text {
    const BINARY: bool = false;

    fn raw(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    #[inline]
    fn real(&mut self, value: f64) {
        self.float(value);
    }

    /// A reader rounds the digits twice, to a double and then to a single. Where that would go wrong, the
    /// double's digits are written.
    fn single(&mut self, value: f32) {
        let survives = fast_float2::parse(zmij::Buffer::new().format_finite(value))
            .is_ok_and(|read: f64| read as f32 == value);
        if survives { self.float(value) } else { self.float(f64::from(value)) }
    }

    #[inline]
    fn integer(&mut self, value: i32) {
        self.word(itoa::Buffer::new().format(value).as_bytes());
    }

    #[inline]
    fn tag(&mut self, tag: u8) {
        self.integer(tag.into());
    }

    fn degree(&mut self, degree: usize) {
        self.index(degree);
    }

    #[inline]
    fn line(&mut self) {
        self.0.pop_if(|last| *last == b' ');
        self.0.push(b'\n');
    }
}

impl Output for Text {
    fn bytes(&self) -> &[u8] {
        &self.0
    }

    fn continuity(&mut self, continuity: Continuity) {
        self.word(continuity.name().as_bytes());
    }

    fn kind(&mut self, kind: ShapeKind) {
        self.word(KIND_NAMES[kind as usize]);
        self.line();
    }

    fn flags(&mut self, bits: u8) {
        self.line();
        self.word(&std::array::from_fn::<_, STORED_FLAGS, _>(|at| b'0' + (bits >> at & 1)));
        self.line();
    }

    #[inline]
    fn shape_use(&mut self, orientation: Orientation, number: usize) {
        self.0.push(ORIENTATION_SIGNS[orientation as usize]);
        self.index(number);
    }
}

#[derive(Default)]
pub(super) struct Binary(Vec<u8>);

impl Numbers for Binary {
    const BINARY: bool = true;

    #[inline]
    fn raw(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    #[inline]
    fn real(&mut self, value: f64) {
        self.raw(&value.to_le_bytes());
    }

    fn single(&mut self, value: f32) {
        self.raw(&value.to_le_bytes());
    }

    #[inline]
    fn integer(&mut self, value: i32) {
        self.raw(&value.to_le_bytes());
    }

    #[inline]
    fn tag(&mut self, tag: u8) {
        self.0.push(tag);
    }

    fn degree(&mut self, degree: usize) {
        self.raw(&(degree as u16).to_le_bytes());
    }

    fn line(&mut self) {}
}

impl Output for Binary {
    fn bytes(&self) -> &[u8] {
        &self.0
    }

    fn continuity(&mut self, continuity: Continuity) {
        self.tag(continuity as u8);
    }

    fn kind(&mut self, kind: ShapeKind) {
        self.tag(kind as u8);
    }

    fn flags(&mut self, bits: u8) {
        self.raw(&std::array::from_fn::<_, STORED_FLAGS, _>(|at| bits >> at & 1));
    }

    fn shape_use(&mut self, orientation: Orientation, number: usize) {
        self.tag(orientation as u8);
        self.index(number);
    }
}
