//! The map as a Cap'n Proto message, after the schema `elements.capnp`.
//!
//! Two things keep it small. An entry is saved as the index of a *form* in a pool: its record without the node, and
//! with links to recent entries counted backwards. So a feature that is repeated has the same forms each time. The
//! nodes are saved apart, as differences between successive serial numbers, which are mostly small.

use brepgraph::{Kind, Uid};
use capnp::primitive_list;
use capnp::private::layout::{PointerBuilder, StructSize};
use capnp::traits::FromPointerBuilder;
use indexmap::IndexSet;
use ode::extension::{Built, Extra, Fault, Message, numbers, text};

use super::{ElementFile, SavedStep, corrupt};
use crate::Origin;
use crate::generated::elements_capnp::{self as schema, element_file, form};
use crate::id::kind_numbered;
use crate::record::{EntryIndex, Fate, Links, Order, Record, StepIndex};

/// Links into this many of the latest steps are counted backwards. It was tuned. A reader takes links of either sort,
/// so it affects only the size of the file.
const RECENT_STEPS: usize = 16;

/// A UID has its serial number in this many low bits, and its kind above them.
const SERIAL_BITS: u32 = 56;

/// A small file can name a large form many times, so each reading is charged to the message's budget: this much for
/// the record, one for each link, and one for each so many bytes of its label.
const RECORD_COST: usize = 2;
const LABEL_BYTES_PER_COST: usize = 64;

/// In the order of both enums.
const ORIGINS: [(Origin, schema::Origin); 7] = [
    (Origin::Label, schema::Origin::Label),
    (Origin::Role, schema::Origin::Role),
    (Origin::Generated, schema::Origin::Generated),
    (Origin::Copy, schema::Origin::Copy),
    (Origin::Piece, schema::Origin::Piece),
    (Origin::Parents, schema::Origin::Parents),
    (Origin::Boundary, schema::Origin::Boundary),
];

/// Where an entry stands in its map.
#[derive(Clone, Copy)]
struct Position {
    index: EntryIndex,
    step: StepIndex,
}

/// A fate with no node, and with its step counted from the entry's own.
#[derive(PartialEq, Eq, Hash)]
enum RelativeFate {
    Node,
    SplitAfter(u32),
    DeletedAfter(u32),
}

/// What entries can have in common.
#[derive(PartialEq, Eq, Hash)]
struct Form<'a> {
    kind: u8,
    origin: Origin,
    role: u16,
    label: &'a str,
    order: Order,
    fate: RelativeFate,
    sources: Vec<i32>,
    context: Vec<i32>,
    reference_face: Option<i32>,
}

impl<'a> Form<'a> {
    /// Links from `first_recent` on become negative: they are counted back from the entry.
    fn of(record: &'a Record, position: Position, first_recent: EntryIndex) -> Self {
        let link = |target: EntryIndex| {
            if target >= first_recent { target.wrapping_sub(position.index) as i32 } else { target as i32 }
        };
        Self {
            kind: record.kind as u8,
            origin: record.origin,
            role: record.role,
            label: &record.label,
            order: record.order,
            fate: match record.fate {
                Fate::Node(_) => RelativeFate::Node,
                Fate::Split(step) => RelativeFate::SplitAfter(step - position.step),
                Fate::Deleted(step) => RelativeFate::DeletedAfter(step - position.step),
            },
            sources: record.sources.iter().copied().map(link).collect(),
            context: record.context.iter().copied().map(link).collect(),
            reference_face: record.reference_face.map(link),
        }
    }

    /// The order in which the lists are made decides the bytes of the file.
    fn write(&self, mut out: form::Builder) {
        out.set_kind(self.kind);
        let (_, origin) = ORIGINS[self.origin as usize];
        out.set_origin(origin);
        out.set_role(self.role);
        out.set_axis(self.order.axis);
        out.set_rank(self.order.rank);
        out.set_siblings(self.order.siblings);
        match self.fate {
            RelativeFate::Node => {}
            RelativeFate::SplitAfter(steps) => {
                out.set_fate(schema::Fate::Split);
                out.set_lasted(steps);
            }
            RelativeFate::DeletedAfter(steps) => {
                out.set_fate(schema::Fate::Deleted);
                out.set_lasted(steps);
            }
        }
        if let Some(face) = self.reference_face {
            fill(out.reborrow().init_ruler(1), &[face]);
        }
        if !self.sources.is_empty() {
            fill(out.reborrow().init_sources(self.sources.len() as u32), &self.sources);
        }
        if !self.context.is_empty() {
            fill(out.reborrow().init_context(self.context.len() as u32), &self.context);
        }
        if !self.label.is_empty() {
            out.set_label(self.label);
        }
    }
}

fn fill<T: capnp::private::layout::PrimitiveElement + Copy>(
    mut list: primitive_list::Builder<T>,
    values: &[T],
) {
    for (index, &value) in (0..).zip(values) {
        list.set(index, value);
    }
}

/// Keeps a small number small whatever its sign, which the packing needs: 0, -1, 1, -2 become 0, 1, 2, 3.
fn zigzag(difference: i64) -> u64 {
    ((difference << 1) ^ (difference >> 63)) as u64
}

fn unzigzag(code: u64) -> i64 {
    ((code >> 1) ^ (code & 1).wrapping_neg()) as i64
}

/// The nodes of the entries that have one, in their order.
struct NodeReader<'a> {
    differences: std::slice::Iter<'a, u64>,
    serial: u64,
}

impl NodeReader<'_> {
    fn next_uid(&mut self, kind: Kind) -> Option<Uid> {
        self.serial = self.serial.wrapping_add_signed(unzigzag(*self.differences.next()?));
        if self.serial >> SERIAL_BITS != 0 {
            return None;
        }
        Uid::from_bits((kind as u64) << SERIAL_BITS | self.serial)
    }
}

fn read_record(
    message: &Message,
    form_index: u32,
    position: Position,
    nodes: &mut NodeReader,
) -> Result<Record, Fault> {
    let bad = |cause: &str| corrupt(cause).at(format_args!("entry {}", position.index));
    // A form is read once for each entry that has it, so each reading gets a reader of its own.
    let reader = message.reader()?;
    let forms = reader.get_root::<element_file::Reader>()?.get_forms()?;
    let form = forms.try_get(form_index).ok_or_else(|| bad("its form is not in the pool"))?;

    let kind =
        kind_numbered(form.get_kind().into()).ok_or_else(|| bad("its kind is not one that has ids"))?;
    let links = |list| -> Result<Links, Fault> {
        let links: &[i32] = numbers(list)?;
        message.pay_for(links.len())?;
        let target = |&link: &i32| {
            if link < 0 { position.index.wrapping_add_signed(link) } else { link as EntryIndex }
        };
        Ok(links.iter().map(target).collect())
    };
    let last_step = position.step.saturating_add(form.get_lasted());
    let fate = match form.get_fate()? {
        schema::Fate::Split => Fate::Split(last_step),
        schema::Fate::Deleted => Fate::Deleted(last_step),
        schema::Fate::Node => Fate::Node(
            nodes.next_uid(kind).ok_or_else(|| bad("its node is missing or has no serial number"))?,
        ),
    };
    let label = text(form.get_label())?;
    message.pay_for(RECORD_COST + label.len() / LABEL_BYTES_PER_COST)?;
    let (origin, _) = ORIGINS[form.get_origin()? as usize];
    Ok(Record {
        kind,
        origin,
        label,
        role: form.get_role(),
        sources: links(form.get_sources())?,
        context: links(form.get_context())?,
        reference_face: links(form.get_ruler())?.first().copied(),
        order: Order { axis: form.get_axis(), rank: form.get_rank(), siblings: form.get_siblings() },
        fate,

        key: 0,
    })
}

fn write_keys(steps: &[SavedStep], file: element_file::Builder) {
    let siblings = steps.iter().flat_map(|step| &step.entries).filter(|record| record.has_siblings());
    let keys: Vec<u32> = siblings.map(|record| record.key).collect();
    if keys.iter().any(|&key| key != 0) {
        fill(file.init_keys(keys.len() as u32), &keys);
    }
}

fn read_keys(file: element_file::Reader, steps: &mut [SavedStep]) -> Result<(), Fault> {
    let keys: &[u32] = numbers(file.get_keys())?;
    if keys.is_empty() {
        return Ok(());
    }
    let records = steps.iter_mut().flat_map(|step| &mut step.entries);
    let siblings: Vec<&mut Record> = records.filter(|record| record.has_siblings()).collect();
    if siblings.len() != keys.len() {
        return Err(corrupt("there must be one key for each entry that has siblings").into());
    }
    for (record, &key) in siblings.into_iter().zip(keys) {
        record.key = key;
    }
    Ok(())
}

/// The root as release 1.0 laid it out, so that a map of that release is saved with the same bytes and digest. It has no
/// room for `naming` and `keys`, which must not be set.
struct FirstLayout<'a>(element_file::Builder<'a>);

impl FirstLayout<'_> {
    const SIZE: StructSize = StructSize { data: 2, pointers: 4 };
}

impl<'a> FromPointerBuilder<'a> for FirstLayout<'a> {
    fn init_pointer(builder: PointerBuilder<'a>, _length: u32) -> Self {
        Self(builder.init_struct(Self::SIZE).into())
    }

    fn get_from_pointer(
        builder: PointerBuilder<'a>,
        default: Option<&'a [capnp::Word]>,
    ) -> capnp::Result<Self> {
        Ok(Self(builder.get_struct(Self::SIZE, default)?.into()))
    }
}

impl Extra for ElementFile {
    const KIND: &str = super::FILE_TYPE;

    fn count(&self) -> usize {
        self.steps.iter().map(|step| step.entries.len()).sum()
    }

    fn write(&self, message: &mut Built) {
        let is_first_version = self.naming == 0;
        let mut file = if is_first_version {
            message.init_root::<FirstLayout>().0
        } else {
            message.init_root::<element_file::Builder>()
        };
        file.set_operations(self.operations);
        file.set_check(u64::from_str_radix(&self.check, 16).unwrap_or(0));
        let mut steps = file.reborrow().init_steps(self.steps.len() as u32);
        let mut forms = IndexSet::new();
        let mut form_indices = Vec::new();
        let mut serial_differences = Vec::new();
        let mut last_serial = 0;
        let mut step_starts = Vec::new();
        for (step, saved) in (0..).zip(&self.steps) {
            let mut out = steps.reborrow().get(step);
            out.set_id(&saved.id);
            out.set_entries(saved.entries.len() as u32);

            let start = form_indices.len() as EntryIndex;
            step_starts.push(start);
            // The first step is the base, which all features refer to, so to later steps it is never recent.
            let first_recent_step = step_starts.len().saturating_sub(RECENT_STEPS).max(1);
            let first_recent = step_starts.get(first_recent_step).copied().unwrap_or(start);
            for (index, record) in (start..).zip(&saved.entries) {
                let (form_index, _) =
                    forms.insert_full(Form::of(record, Position { index, step }, first_recent));
                form_indices.push(form_index as u32);
                if let Fate::Node(uid) = record.fate {
                    let serial = uid.serial() as i64;
                    serial_differences.push(zigzag(serial - last_serial));
                    last_serial = serial;
                }
            }
        }
        let mut pool = file.reborrow().init_forms(forms.len() as u32);
        for (index, form) in (0..).zip(&forms) {
            form.write(pool.reborrow().get(index));
        }
        fill(file.reborrow().init_entries(form_indices.len() as u32), &form_indices);
        fill(file.reborrow().init_nodes(serial_differences.len() as u32), &serial_differences);
        if !is_first_version {
            file.set_naming(self.naming);
            write_keys(&self.steps, file);
        }
    }

    fn read(message: &Message) -> Result<Self, Fault> {
        let reader = message.reader()?;
        let file: element_file::Reader = reader.get_root()?;
        let mut form_indices: &[u32] = numbers(file.get_entries())?;
        let serial_differences: &[u64] = numbers(file.get_nodes())?;
        let mut nodes = NodeReader { differences: serial_differences.iter(), serial: 0 };
        let mut steps = Vec::new();
        let mut index = 0;
        for (step, saved) in (0..).zip(message.records::<schema::step::Owned>(file.get_steps())?) {
            let own_forms = form_indices
                .split_off(..saved.get_entries() as usize)
                .ok_or_else(|| corrupt("the steps have more entries than the file"))?;
            let mut entries = Vec::new();
            for &form_index in own_forms {
                entries.push(read_record(message, form_index, Position { index, step }, &mut nodes)?);
                index += 1;
            }
            steps.push(SavedStep { id: text(saved.get_id())?, entries });
        }
        read_keys(file, &mut steps)?;
        let check = format!("{:016x}", file.get_check());
        Ok(Self { operations: file.get_operations(), check, naming: file.get_naming(), steps })
    }
}
