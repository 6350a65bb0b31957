use std::io::{Result, Write};

use serde_json::ser::Formatter;

/// Indents the outer containers and keeps the inner ones on one line.
pub(super) struct Layout {
    indented: usize,
    depth: usize,
    has_items: bool,
}

impl Layout {
    pub(super) fn new(indented: usize) -> Self {
        Self { indented, depth: 0, has_items: false }
    }

    fn new_line<W: Write + ?Sized>(out: &mut W, depth: usize) -> Result<()> {
        write!(out, "\n{:1$}", "", 2 * depth)
    }

    fn open<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> Result<()> {
        (self.depth, self.has_items) = (self.depth + 1, false);
        out.write_all(bracket)
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> Result<()> {
        self.depth -= 1;
        if std::mem::replace(&mut self.has_items, true) && self.depth < self.indented {
            Self::new_line(out, self.depth)?;
        }
        out.write_all(bracket)
    }

    fn item<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> Result<()> {
        self.has_items = true;
        if !first {
            out.write_all(b",")?;
        }
        if self.depth <= self.indented { Self::new_line(out, self.depth) } else { Ok(()) }
    }
}

impl Formatter for Layout {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> Result<()> {
        self.item(out, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> Result<()> {
        self.item(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        out.write_all(if self.depth <= self.indented { b": " } else { b":" })
    }
}
