//! The assembly tree of `ode info`.

use odecad::PartLine;
use serde::Serialize;

use crate::console::plain;

/// Deeper lines are indented no further, so that the text stays in proportion to the file.
const DEEPEST_INDENT: usize = 40;

/// One line of the tree, in depth-first order. A product's content is given at its first line only.
#[derive(Serialize)]
pub(crate) struct Line {
    depth: usize,
    uid: String,
    name: Option<String>,
    /// How often its parent uses it.
    count: usize,
}

impl From<PartLine> for Line {
    fn from(line: PartLine) -> Self {
        Self { depth: line.depth, uid: line.uid.to_string(), name: line.name, count: line.count }
    }
}

impl Line {
    pub(crate) fn text(&self) -> String {
        let indent = "  ".repeat(self.depth.min(DEEPEST_INDENT));
        let label = match &self.name {
            Some(name) => format!("{} ({})", plain(name), self.uid),
            None => self.uid.clone(),
        };
        let times = if self.count > 1 { format!(" x{}", self.count) } else { String::new() };
        format!("{indent}{label}{times}\n")
    }
}
