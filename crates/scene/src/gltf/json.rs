//! JSON arrays that are kept as text. A tree of values takes many times the memory.

use std::fmt::{self, Write};

use serde_json::Value;

#[derive(Default)]
pub(super) struct JsonArray {
    /// With commas between them, and no brackets.
    items: String,
    count: usize,
}

impl JsonArray {
    /// Returns the item's index.
    pub(super) fn push(&mut self, item: &Value) -> usize {
        if self.count > 0 {
            self.items.push(',');
        }
        write!(self.items, "{item}").expect("a string takes any text");
        self.count += 1;
        self.count - 1
    }
}

impl fmt::Display for JsonArray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.items)
    }
}
