//! The map as a Cap'n Proto message.

use brepgraph::Uid;
use capnp::primitive_list;
use indexmap::IndexSet;
use ode::extension::{Built, Extra, Fault, Message, numbers, text};

use super::{ElementFile, SavedStep, corrupt};
use crate::Origin;
use crate::generated::elements_capnp::{self as schema, element_file, form};
use crate::id::kind_numbered;
use crate::record::{Fate, Links, Order, Record};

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

/// What entries can have in common.
#[derive(PartialEq, Eq, Hash)]
struct Form<'a> {
    kind: u8,
    origin: Origin,
    role: u16,
    label: &'a str,
    order: Order,
    /// Whether it was split or else deleted, and after how many steps.
    end: Option<(bool, u32)>,
    links: [Vec<i32>; 3],
}

impl<'a> Form<'a> {
    /// Links from `recent` on are counted back from `at`, so that a feature that is repeated has the same ones.
    fn of(record: &'a Record, at: u32, step: u32, recent: u32) -> Self {
        let link = |&to: &u32| if to >= recent { to.wrapping_sub(at) as i32 } else { to as i32 };
        let end = match record.fate {
            Fate::Node(_) => None,
            Fate::Split(by) => Some((true, by - step)),
            Fate::Deleted(by) => Some((false, by - step)),
        };
        let Record { origin, role, order, .. } = *record;
        let links = [&record.sources[..], &record.context, record.ruler.as_slice()]
            .map(|links| links.iter().map(link).collect());
        Self { kind: record.kind as u8, origin, role, label: &record.label, order, end, links }
    }

    fn write(&self, mut out: form::Builder) {
        out.set_kind(self.kind);
        out.set_origin(ORIGINS[self.origin as usize].1);
        out.set_role(self.role);
        out.set_axis(self.order.axis);
        out.set_rank(self.order.rank);
        out.set_siblings(self.order.siblings);
        if let Some((is_split, lasted)) = self.end {
            out.set_fate(if is_split { schema::Fate::Split } else { schema::Fate::Deleted });
            out.set_lasted(lasted);
        }
        let [sources, context, ruler] = &self.links;
        if !ruler.is_empty() {
            fill(out.reborrow().init_ruler(1), ruler);
        }
        if !sources.is_empty() {
            fill(out.reborrow().init_sources(sources.len() as u32), sources);
        }
        if !context.is_empty() {
            fill(out.reborrow().init_context(context.len() as u32), context);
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
    (0..).zip(values).for_each(|(at, &value)| list.set(at, value));
}

/// `node` gives the serial number of the next entry that has one.
fn record(
    form: form::Reader,
    (at, step): (u32, u32),
    node: impl FnOnce() -> Option<u64>,
    message: &Message,
) -> Result<Record, Fault> {
    let bad = |cause: &str| corrupt(cause).at(format_args!("entry {at}"));
    let kind =
        kind_numbered(form.get_kind().into()).ok_or_else(|| bad("its kind is not one that has ids"))?;
    let links = |list| -> Result<Links, Fault> {
        let links: &[i32] = numbers(list)?;
        message.pay_for(links.len())?;
        Ok(links
            .iter()
            .map(|&link| if link < 0 { at.wrapping_add_signed(link) } else { link as u32 })
            .collect())
    };
    let ended = step.saturating_add(form.get_lasted());
    let fate = match form.get_fate()? {
        schema::Fate::Split => Fate::Split(ended),
        schema::Fate::Deleted => Fate::Deleted(ended),
        schema::Fate::Node => {
            let uid = node()
                .filter(|serial| serial >> 56 == 0)
                .and_then(|it| Uid::from_bits((kind as u64) << 56 | it));
            Fate::Node(uid.ok_or_else(|| bad("its node is missing or has no serial number"))?)
        }
    };
    let label = text(form.get_label())?;
    message.pay_for(2 + label.len() / 64)?;
    Ok(Record {
        kind,
        origin: ORIGINS[form.get_origin()? as usize].0,
        label,
        role: form.get_role(),
        sources: links(form.get_sources())?,
        context: links(form.get_context())?,
        ruler: links(form.get_ruler())?.first().copied(),
        order: Order { axis: form.get_axis(), rank: form.get_rank(), siblings: form.get_siblings() },
        fate,
    })
}

/// Keeps a small number small whatever its sign, which the packing needs.
fn zigzag(difference: i64) -> u64 {
    (difference << 1 ^ difference >> 63) as u64
}

impl Extra for ElementFile {
    const KIND: &str = super::FILE_TYPE;

    fn count(&self) -> usize {
        self.steps.iter().map(|step| step.entries.len()).sum()
    }

    fn write(&self, message: &mut Built) {
        let mut file = message.init_root::<element_file::Builder>();
        file.set_operations(self.operations);
        file.set_check(u64::from_str_radix(&self.check, 16).unwrap_or(0));
        let (mut forms, mut entries, mut nodes) = (IndexSet::new(), Vec::new(), Vec::new());
        let (mut steps, mut firsts, mut serial) =
            (file.reborrow().init_steps(self.steps.len() as u32), Vec::new(), 0);
        for (number, step) in (0..).zip(&self.steps) {
            let mut out = steps.reborrow().get(number);
            out.set_id(&step.id);
            out.set_entries(step.entries.len() as u32);
            let first = entries.len() as u32;
            firsts.push(first);
            // The first step is the base, which all features refer to.
            let recent = firsts.get(firsts.len().saturating_sub(16).max(1)).copied().unwrap_or(first);
            for (at, record) in (first..).zip(&step.entries) {
                entries.push(forms.insert_full(Form::of(record, at, number, recent)).0 as u32);
                if let Fate::Node(uid) = record.fate {
                    nodes.push(zigzag(
                        uid.serial() as i64 - std::mem::replace(&mut serial, uid.serial() as i64),
                    ));
                }
            }
        }
        let mut pool = file.reborrow().init_forms(forms.len() as u32);
        (0..).zip(&forms).for_each(|(at, form)| form.write(pool.reborrow().get(at)));
        fill(file.reborrow().init_entries(entries.len() as u32), &entries);
        fill(file.init_nodes(nodes.len() as u32), &nodes);
    }

    fn read(message: &Message) -> Result<Self, Fault> {
        // A form is read once for each entry that has it, so each reading gets a reader of its own.
        let reader = message.reader()?;
        let file: element_file::Reader = reader.get_root()?;
        let (mut entries, differences): (&[u32], &[u64]) =
            (numbers(file.get_entries())?, numbers(file.get_nodes())?);
        let mut serials = differences.iter().scan(0_u64, |serial, &it| {
            *serial = serial.wrapping_add(it >> 1 ^ (it & 1).wrapping_neg());
            Some(*serial)
        });
        let (mut steps, mut at) = (Vec::new(), 0);
        for (number, step) in (0..).zip(message.records::<schema::step::Owned>(file.get_steps())?) {
            let own = entries.split_off(..step.get_entries() as usize);
            let mut records = Vec::new();
            for &form in own.ok_or_else(|| corrupt("the steps have more entries than the file"))? {
                let again = message.reader()?;
                let form = again.get_root::<element_file::Reader>()?.get_forms()?.try_get(form);
                let form = form
                    .ok_or_else(|| corrupt("its form is not in the pool").at(format_args!("entry {at}")))?;
                records.push(record(form, (at, number), || serials.next(), message)?);
                at += 1;
            }
            steps.push(SavedStep { id: text(step.get_id())?, entries: records });
        }
        Ok(Self { operations: file.get_operations(), check: format!("{:016x}", file.get_check()), steps })
    }
}
