//! The values of an instance, as text.

use std::io::Write;

/// A line is broken at the first comma after this column. The standard sets no limit, but some old parsers have one.
const LINE_WIDTH: usize = 120;

/// The text that is yet to be sent.
#[derive(Debug, Default)]
pub struct Text {
    pub(super) bytes: Vec<u8>,
    /// Where the last line starts among the `bytes`.
    pub(super) line_start: usize,
    /// Whether a number was infinite or not a number, for which the syntax has no form.
    pub(super) has_bad_number: bool,
}

impl Text {
    #[inline]
    pub(super) fn push(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub(super) fn end_line(&mut self) {
        self.bytes.push(b'\n');
        self.line_start = self.bytes.len();
    }

    #[inline]
    fn comma(&mut self) {
        self.bytes.push(b',');
        if self.bytes.len() - self.line_start > LINE_WIDTH {
            self.end_line();
        }
    }

    /// The shortest digits that read back as the same number. A real must have a point, and an upper-case `E`.
    #[inline]
    fn real(&mut self, number: impl zmij::Float, is_finite: bool) {
        if !is_finite {
            self.has_bad_number = true;
            return;
        }
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(number);
        match digits.bytes().position(|byte| byte == b'e') {
            None => self.push(if digits.ends_with(".0") { &digits[..digits.len() - 1] } else { digits }),
            Some(place) => {
                let mantissa = &digits[..place];
                self.push(mantissa);
                self.push(if mantissa.contains('.') { "E" } else { ".E" });
                self.push(&digits[place + 1..]);
            }
        }
    }

    /// A string in printable ASCII alone.
    fn string(&mut self, text: &str) {
        self.push("'");
        let mut rest = text;
        while let Some(character) = rest.chars().next() {
            let mut length = character.len_utf8();
            match character {
                // OCCT's parser takes an apostrophe before one of these for the end of the string, even if it is
                // doubled.
                '\'' if rest[1..].trim_start_matches(' ').starts_with([',', ')']) => self.push(r"\X\27"),
                '\'' => self.push("''"),
                '\\' => self.push(r"\\"),
                ' '..='~' => self.bytes.push(character as u8),
                _ => length = self.escaped_run(rest),
            }
            rest = &rest[length..];
        }
        self.push("'");
    }

    /// Writes the characters at the start of `text` that need the same escape, and gives their length in bytes.
    fn escaped_run(&mut self, text: &str) -> usize {
        let is_wide = |character: char| character.len_utf16() > 1;
        let is_run_wide = text.starts_with(is_wide);
        let ends_run = |character: char| matches!(character, ' '..='~') || is_wide(character) != is_run_wide;
        let run = &text[..text.find(ends_run).unwrap_or(text.len())];
        let (opening, width) = if is_run_wide { (r"\X4\", 8) } else { (r"\X2\", 4) };
        self.push(opening);
        for character in run.chars() {
            write!(self.bytes, "{:0width$X}", u32::from(character)).expect("a vector takes any bytes");
        }
        self.push(r"\X0\");
        run.len()
    }
}

/// What can be an attribute. A tuple or an array is a list, and `None` is `$`.
pub trait Value {
    /// Appends it.
    fn write(&self, text: &mut Text);
}

/// The number of an instance that has been written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u64);

/// An item of an enumeration, without its dots.
#[derive(Clone, Copy, Debug)]
pub struct Word(pub &'static str);

/// A value with the name of its type, such as `LENGTH_MEASURE(1.)`.
#[derive(Clone, Copy, Debug)]
pub struct Typed<V>(pub &'static str, pub V);

/// `$`: an optional attribute that is left out.
#[derive(Clone, Copy, Debug)]
pub struct Unset;

/// `*`: an attribute that follows from the others.
#[derive(Clone, Copy, Debug)]
pub struct Derived;

/// The list of what an iterator gives.
#[derive(Clone, Copy, Debug)]
pub struct List<I>(pub I);

impl Value for Id {
    #[inline]
    fn write(&self, text: &mut Text) {
        text.push("#");
        text.push(itoa::Buffer::new().format(self.0));
    }
}

impl Value for Word {
    fn write(&self, text: &mut Text) {
        text.push(".");
        text.push(self.0);
        text.push(".");
    }
}

impl<V: Value> Value for Typed<V> {
    fn write(&self, text: &mut Text) {
        text.push(self.0);
        (&self.1,).write(text);
    }
}

impl Value for Unset {
    fn write(&self, text: &mut Text) {
        text.push("$");
    }
}

impl Value for Derived {
    fn write(&self, text: &mut Text) {
        text.push("*");
    }
}

impl Value for bool {
    fn write(&self, text: &mut Text) {
        text.push(if *self { ".T." } else { ".F." });
    }
}

impl Value for f64 {
    #[inline]
    fn write(&self, text: &mut Text) {
        text.real(*self, self.is_finite());
    }
}

impl Value for f32 {
    fn write(&self, text: &mut Text) {
        text.real(*self, self.is_finite());
    }
}

macro_rules! integers {
    ($($type:ty),+) => {$(
        impl Value for $type {
            #[inline]
            fn write(&self, text: &mut Text) {
                text.push(itoa::Buffer::new().format(*self));
            }
        }
    )+};
}

integers!(u8, i32, u32, usize);

impl Value for str {
    #[inline]
    fn write(&self, text: &mut Text) {
        if self.is_empty() { text.push("''") } else { text.string(self) }
    }
}

impl Value for String {
    fn write(&self, text: &mut Text) {
        self.as_str().write(text);
    }
}

impl<V: Value + ?Sized> Value for &V {
    #[inline]
    fn write(&self, text: &mut Text) {
        (**self).write(text);
    }
}

impl<V: Value> Value for Option<V> {
    fn write(&self, text: &mut Text) {
        match self {
            Some(value) => value.write(text),
            None => Unset.write(text),
        }
    }
}

impl<I: Iterator<Item: Value> + Clone> Value for List<I> {
    #[inline]
    fn write(&self, text: &mut Text) {
        text.push("(");
        for (index, value) in self.0.clone().enumerate() {
            if index > 0 {
                text.comma();
            }
            value.write(text);
        }
        text.push(")");
    }
}

impl<V: Value> Value for [V] {
    #[inline]
    fn write(&self, text: &mut Text) {
        List(self.iter()).write(text);
    }
}

impl<V: Value, const N: usize> Value for [V; N] {
    #[inline]
    fn write(&self, text: &mut Text) {
        self[..].write(text);
    }
}

impl<V: Value> Value for Vec<V> {
    fn write(&self, text: &mut Text) {
        self[..].write(text);
    }
}

impl Value for () {
    fn write(&self, text: &mut Text) {
        text.push("()");
    }
}

/// Implements `Value` for the tuple of these types, and for each shorter one.
macro_rules! tuples {
    () => {};
    ($first:ident $($other:ident)*) => {
        impl<$first: Value, $($other: Value),*> Value for ($first, $($other,)*) {
            #[inline]
            #[expect(non_snake_case, reason = "each value has the name of its type")]
            fn write(&self, text: &mut Text) {
                let ($first, $($other,)*) = self;
                text.push("(");
                $first.write(text);
                $(
                    text.comma();
                    $other.write(text);
                )*
                text.push(")");
            }
        }

        tuples!($($other)*);
    };
}

tuples!(A B C D E F G H I J K L M N);
