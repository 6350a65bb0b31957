//! `history`: the operations.

use capnp::{primitive_list, struct_list};
use ode::extension::{Built, Extra, Fault, Message, numbers, text};
use ode::{Error, ErrorKind};
use serde::{Deserialize, Serialize};

use super::corrupt;

use crate::generated::history_capnp::{history_file, relation};
use crate::{Graph, Operation, Relation, Uid};

#[derive(Serialize, Deserialize)]
pub(super) struct HistoryFile {
    operations: Vec<Operation>,
}

impl HistoryFile {
    pub(super) fn of(graph: &Graph) -> Self {
        Self { operations: graph.history().operations().into() }
    }

    pub(super) fn restore(self, graph: &mut Graph) -> ode::Result<()> {
        for (at, operation) in self.operations.into_iter().enumerate() {
            let related = operation
                .modified
                .iter()
                .chain(&operation.generated)
                .flat_map(|it| it.results.iter().chain([&it.source]));
            if let Some(uid) =
                related.chain(&operation.deleted).find(|uid| uid.serial() >= graph.node_serials.next)
            {
                return Err(Error::new(
                    ErrorKind::InvalidReference,
                    format_args!("{uid} has not been given out"),
                )
                .at(format_args!("operation {at}")));
            }
            graph.history.push(operation);
        }
        Ok(())
    }
}

fn write_uids(uids: &[Uid], mut list: primitive_list::Builder<u64>) {
    (0..).zip(uids).for_each(|(at, uid)| list.set(at, uid.to_bits()));
}

fn write_relations(relations: &[Relation], mut list: struct_list::Builder<relation::Owned>) {
    for (at, relation) in (0..).zip(relations) {
        let mut out = list.reborrow().get(at);
        out.set_source(relation.source.to_bits());
        write_uids(&relation.results, out.init_results(relation.results.len() as u32));
    }
}

fn uid(bits: u64) -> Result<Uid, Fault> {
    Ok(Uid::from_bits(bits).ok_or_else(|| corrupt(format_args!("{bits:#x} is not the UID of a node")))?)
}

fn uids(list: capnp::Result<primitive_list::Reader<u64>>, message: &Message) -> Result<Vec<Uid>, Fault> {
    let bits: &[u64] = numbers(list)?;
    // Each goes into the history's indices.
    message.pay_for(bits.len())?;
    bits.iter().copied().map(uid).collect()
}

impl Extra for HistoryFile {
    const KIND: &str = super::FILE_TYPES[2];

    fn count(&self) -> usize {
        self.operations.len()
    }

    fn write(&self, message: &mut Built) {
        let mut list =
            message.init_root::<history_file::Builder>().init_operations(self.operations.len() as u32);
        for (at, operation) in (0..).zip(&self.operations) {
            let mut out = list.reborrow().get(at);
            out.set_name(&operation.name);
            write_relations(
                &operation.modified,
                out.reborrow().init_modified(operation.modified.len() as u32),
            );
            write_relations(
                &operation.generated,
                out.reborrow().init_generated(operation.generated.len() as u32),
            );
            write_uids(&operation.deleted, out.init_deleted(operation.deleted.len() as u32));
        }
    }

    fn read(message: &Message) -> Result<Self, Fault> {
        let reader = message.reader()?;
        let relations = |list| {
            let all = message.records::<relation::Owned>(list)?;
            all.map(|it| {
                Ok(Relation { source: uid(it.get_source())?, results: uids(it.get_results(), message)? })
            })
            .collect::<Result<_, Fault>>()
        };
        let operations =
            message.records(reader.get_root::<history_file::Reader>()?.get_operations())?.map(|it| {
                let (modified, generated) = (relations(it.get_modified())?, relations(it.get_generated())?);
                Ok(Operation {
                    name: text(it.get_name())?,
                    modified,
                    generated,
                    deleted: uids(it.get_deleted(), message)?,
                })
            });
        Ok(Self { operations: operations.collect::<Result<_, Fault>>()? })
    }
}
