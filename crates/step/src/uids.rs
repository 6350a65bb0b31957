//! UIDs in a STEP file.
//!
//! The form is modelled on the CAx-IF's practice for persistent IDs. Each UID is an entity that points to its element,
//! so no name is taken up and a reader that does not look for it never meets it. The practice's own entity holds a UUID
//! and exists only from the fourth edition of AP242 on. These two are in AP214 as well:
//!
//! ```text
//! #90=ID_ATTRIBUTE('ODE product:3',#12);         the PRODUCT_DEFINITION_SHAPE of a product or an occurrence
//! #91=REPRESENTATION('ODE face:17',(#40),#80);   a face or an edge
//! #92=REPRESENTATION('ODE next 59',(#70),#80);   the first serial number that the model has never used
//! ```
//!
//! A node may be written several times, and only one copy gets its UID: the first that is not mirrored or scaled.

use ahash::AHashMap;
use brepgraph::{Graph, Uid};
use indexmap::IndexMap;
use indexmap::map::Entry;
use part21::write::{Id, Writer};

use crate::file::{File, Instance};
use crate::schema::Kind;
use crate::structure::owner_of;

const PREFIX: &str = "ODE ";
const NEXT: &str = "next ";

struct Tag {
    target: Id,
    /// The index of its part; `None` for a product or an occurrence.
    part: Option<usize>,
    is_plain: bool,
}

/// The UIDs of a file that is being written.
#[derive(Default)]
pub(crate) struct Tags {
    tags: IndexMap<Uid, Tag, ahash::RandomState>,
    /// The context of each part that has been written.
    contexts: Vec<Id>,
    /// The origin of the last of those.
    origin: Option<Id>,
    /// Whether the part that is being written is neither mirrored nor scaled.
    is_plain: bool,
    has_shapes: bool,
}

impl Tags {
    pub(crate) fn begin_part(&mut self, is_plain: bool) {
        self.is_plain = is_plain;
    }

    pub(crate) fn end_part(&mut self, origin: Id, context: Id) {
        self.contexts.push(context);
        self.origin = Some(origin);
    }

    /// Notes a face or an edge of the part that is being written.
    pub(crate) fn add_item(&mut self, uid: Uid, item: Id) {
        self.note_shape();
        self.add(uid, item, Some(self.contexts.len()));
    }

    /// Notes the `PRODUCT_DEFINITION_SHAPE` of that part, or of an occurrence in it.
    pub(crate) fn add_product(&mut self, uid: Uid, shape: Id) {
        self.add(uid, shape, None);
    }

    fn add(&mut self, uid: Uid, target: Id, part: Option<usize>) {
        let tag = Tag { target, part, is_plain: self.is_plain };
        match self.tags.entry(uid) {
            Entry::Occupied(known) if known.get().is_plain || !tag.is_plain => {}
            entry => {
                entry.insert_entry(tag);
            }
        }
    }

    pub(crate) fn note_shape(&mut self) {
        self.has_shapes = true;
    }

    pub(crate) fn has_no_shapes(&self) -> bool {
        !self.has_shapes
    }

    pub(crate) fn finish(&self, out: &mut Writer, graph: &Graph) {
        let Some((origin, &last_context)) = self.origin.zip(self.contexts.last()) else { return };
        for (uid, tag) in &self.tags {
            let text = format!("{PREFIX}{uid}");
            match tag.part {
                Some(part) => out.add("REPRESENTATION", (text, [tag.target], self.contexts[part])),
                None => out.add("ID_ATTRIBUTE", (text, tag.target)),
            };
        }
        out.add("REPRESENTATION", (format!("{PREFIX}{NEXT}{}", graph.next_serial()), [origin], last_context));
    }
}

/// The UIDs of a file that is being read.
#[derive(Default)]
pub(crate) struct Claims {
    /// By the number of a definition, an occurrence, a face or an edge.
    pub(crate) by_id: AHashMap<u64, Uid>,
    pub(crate) next_serial: u64,
    /// The entities that look like ODE's, and cannot be read.
    pub(crate) faulty: Vec<String>,
}

impl Claims {
    pub(crate) fn read(file: &File) -> Self {
        let mut claims = Self::default();
        for instance in file.all_of(&[Kind::Representation, Kind::IdAttribute]) {
            let Ok(text) = instance.attributes().text() else { continue };
            let Some(text) = text.strip_prefix(PREFIX) else { continue };
            if let Some(serial) = text.strip_prefix(NEXT).and_then(|digits| digits.parse().ok()) {
                claims.next_serial = serial;
            } else if let Some((uid, target)) = text.parse().ok().zip(target_of(instance)) {
                claims.by_id.entry(target.id()).or_insert(uid);
            } else {
                claims.faulty.push(instance.to_string());
            }
        }
        claims
    }
}

fn target_of(tag: Instance<'_>) -> Option<Instance<'_>> {
    let mut attributes = tag.attributes().after(1).ok()?;
    if tag.kind() == Kind::IdAttribute {
        owner_of(attributes.instance().ok()?).ok()
    } else {
        attributes.instances().ok()?.first().copied()
    }
}
