//! The syntax of a .usda file.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

/// Deeper prims are indented no further, so that the size of a file does not grow with the square of its depth.
const MOST_INDENTS: usize = 16;

/// The text of a layer, as it is written.
pub(super) struct Layer<W> {
    out: W,
    depth: usize,
}

impl<W: Write> Layer<W> {
    pub(super) fn new(out: W) -> Self {
        Self { out, depth: 0 }
    }

    fn indent(&mut self) -> io::Result<()> {
        write!(self.out, "{:1$}", "", 4 * self.depth.min(MOST_INDENTS))
    }

    pub(super) fn line(&mut self, text: fmt::Arguments) -> io::Result<()> {
        self.indent()?;
        writeln!(self.out, "{text}")
    }

    /// Starts a prim. `kind` is its specifier and its type.
    pub(super) fn open(&mut self, kind: &str, name: &str, metadata: &[String]) -> io::Result<()> {
        if metadata.is_empty() {
            self.line(format_args!("{kind} \"{name}\""))?;
        } else {
            self.line(format_args!("{kind} \"{name}\" ("))?;
            metadata.iter().try_for_each(|entry| self.line(format_args!("    {entry}")))?;
            self.line(format_args!(")"))?;
        }
        self.line(format_args!("{{"))?;
        self.depth += 1;
        Ok(())
    }

    pub(super) fn close(&mut self) -> io::Result<()> {
        self.depth -= 1;
        self.line(format_args!("}}"))
    }

    /// An attribute that is an array, with its `metadata` after it.
    pub(super) fn array(
        &mut self,
        declaration: &str,
        values: impl IntoIterator<Item: Display>,
        metadata: &str,
    ) -> io::Result<()> {
        self.indent()?;
        write!(self.out, "{declaration} = [")?;
        for (index, value) in values.into_iter().enumerate() {
            write!(self.out, "{}{value}", if index == 0 { "" } else { "," })?;
        }
        writeln!(self.out, "]{metadata}")
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Values in parentheses. It prints numbers as `Debug` does, which gives a tiny one an exponent and not its many zeros.
#[derive(Clone, Copy)]
pub(super) struct Tuple<T, const N: usize>(pub(super) [T; N]);

impl<T: fmt::Debug, const N: usize> Display for Tuple<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, value) in self.0.iter().enumerate() {
            write!(f, "{}{value:?}", if index == 0 { '(' } else { ',' })?;
        }
        f.write_char(')')
    }
}

impl<T: fmt::Debug, const N: usize> fmt::Debug for Tuple<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// A string in quotes.
pub(super) struct Quoted<'a>(pub(super) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                // In octal, since an escape in hexadecimal would take the digits after it too.
                _ if character.is_ascii_control() => write!(f, "\\{:03o}", u32::from(character))?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}

/// The names of the children of one prim.
#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
    /// For each stem, the last number that was put after it.
    numbers: HashMap<String, usize>,
}

impl Names {
    pub(super) fn reserve<const N: usize>(&mut self, names: [&str; N]) {
        self.taken.extend(names.map(String::from));
    }

    /// A new identifier that is like `name`, or like `fallback` if nothing is left of that.
    ///
    /// It has only ASCII, since many programs have a USD from before it allowed more.
    pub(super) fn unique(&mut self, name: &str, fallback: &str) -> String {
        let words = name.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
        let mut stem = Vec::from_iter(words.filter(|word| !word.is_empty())).join("_");
        if stem.is_empty() {
            stem = fallback.to_owned();
        } else if stem.starts_with(|character: char| character.is_ascii_digit()) {
            stem.insert(0, '_');
        }
        let mut candidate = stem.clone();
        let number = self.numbers.entry(stem.clone()).or_insert(1);
        while !self.taken.insert(candidate.clone()) {
            *number += 1;
            candidate = format!("{stem}_{number}");
        }
        candidate
    }
}
