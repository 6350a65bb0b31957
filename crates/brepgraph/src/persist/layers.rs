//! `layers`: the values on nodes and references.

use ode::extension::{Built, Extra, Fault, Message, text};
use ode::{Error, ErrorKind};
use serde::{Deserialize, Serialize};

use super::corrupt;
use crate::generated::layers_capnp::{layer_file, value};
use crate::{Graph, Item, Value};

#[derive(Serialize, Deserialize)]
pub(super) struct LayerFile {
    layers: Vec<Layer>,
}

#[derive(Serialize, Deserialize)]
struct Layer {
    name: String,
    entries: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    uid: Item,
    value: Value,
}

impl LayerFile {
    pub(super) fn of(graph: &Graph) -> Self {
        let layer = |name: &str| Layer {
            name: name.into(),
            entries: graph.values(name).map(|(uid, value)| Entry { uid, value: value.clone() }).collect(),
        };
        Self { layers: graph.layer_names().map(layer).collect() }
    }

    pub(super) fn restore(self, graph: &mut Graph) -> ode::Result<()> {
        for Layer { name, entries } in self.layers.into_iter().filter(|layer| !layer.entries.is_empty()) {
            let place = |error: Error| {
                error.at(format_args!("layer {:?}", name.chars().take(60).collect::<String>()))
            };
            let mut values = graph.layers.data.remove(&name).unwrap_or_default();
            for Entry { uid, value } in entries {
                graph
                    .check_item(uid)
                    .map_err(|error| place(Error::new(ErrorKind::InvalidReference, error)))?;
                value.check().map_err(|error| place(corrupt(error).at(uid)))?;
                if values.insert(uid, value).is_some() {
                    return Err(place(corrupt("it has two values").at(uid)));
                }
            }
            graph.layers.data.insert(name, values);
        }
        Ok(())
    }
}

fn write_value(mut out: value::Builder, value: &Value) {
    match value {
        Value::Bool(flag) => out.set_bool(*flag),
        Value::Integer(integer) => out.set_integer(*integer),
        Value::Real(real) => out.set_real(*real),
        Value::Text(text) => out.set_text(text),
        Value::Bytes(bytes) => out.set_bytes(bytes),
        Value::List(values) => {
            let mut list = out.init_list(values.len() as u32);
            (0..).zip(values).for_each(|(at, value)| write_value(list.reborrow().get(at), value));
        }
    }
}

fn read_value(record: value::Reader, message: &Message) -> Result<Value, Fault> {
    Ok(match record.which()? {
        value::Bool(flag) => Value::Bool(flag),
        value::Integer(integer) => Value::Integer(integer),
        value::Real(real) => Value::Real(real),
        value::Text(reader) => Value::Text(text(reader)?),
        value::Bytes(bytes) => Value::Bytes(bytes?.into()),
        value::List(list) => {
            Value::List(message.records(list)?.map(|it| read_value(it, message)).collect::<Result<_, _>>()?)
        }
    })
}

impl Extra for LayerFile {
    const KIND: &str = super::FILE_TYPES[1];

    fn count(&self) -> usize {
        self.layers.len()
    }

    fn write(&self, message: &mut Built) {
        let mut layers = message.init_root::<layer_file::Builder>().init_layers(self.layers.len() as u32);
        for (at, layer) in (0..).zip(&self.layers) {
            let mut out = layers.reborrow().get(at);
            out.set_name(&layer.name);
            let mut entries = out.init_entries(layer.entries.len() as u32);
            for (at, entry) in (0..).zip(&layer.entries) {
                let mut out = entries.reborrow().get(at);
                out.set_uid(entry.uid.to_bits());
                write_value(out.init_value(), &entry.value);
            }
        }
    }

    fn read(message: &Message) -> Result<Self, Fault> {
        let reader = message.reader()?;
        let layers = message.records(reader.get_root::<layer_file::Reader>()?.get_layers())?.map(|layer| {
            let entries = message.records(layer.get_entries())?.map(|entry| {
                let uid = Item::from_bits(entry.get_uid())
                    .ok_or_else(|| corrupt(format_args!("{:#x} is not a UID", entry.get_uid())))?;
                Ok(Entry { uid, value: read_value(entry.get_value()?, message)? })
            });
            Ok(Layer { name: text(layer.get_name())?, entries: entries.collect::<Result<_, Fault>>()? })
        });
        Ok(Self { layers: layers.collect::<Result<_, Fault>>()? })
    }
}
