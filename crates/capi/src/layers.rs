//! Names, colours and the values of other layers.

use std::ffi::c_void;

use brepgraph::{Attribute, Color, Graph, Item, Name, Value};

use crate::curve::mismatch;
use crate::failure::{Result, found, invalid};
use crate::ffi::{self, Argument, Array, Buffer, Bytes, CType, Char, Maybe, MaybeText, Out, Text};
use crate::graph::{Read, Write};
use crate::ids::OdeItem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Bool,
    Integer,
    Real,
    Text,
    Bytes,
    List,
}

choices! {
    /// What a layer holds for an item.
    OdeValueKind of Sort {
        ODE_VALUE_BOOL = 1 => Sort::Bool,
        ODE_VALUE_INTEGER = 2 => Sort::Integer,
        ODE_VALUE_REAL = 3 => Sort::Real,
        ODE_VALUE_TEXT = 4 => Sort::Text,
        ODE_VALUE_BYTES = 5 => Sort::Bytes,
        ODE_VALUE_LIST = 6 => Sort::List,
    }
}

structs! {
    /// Red, green and blue in sRGB, and opacity, each from 0 to 1.
    struct OdeColor { red: f64, green: f64, blue: f64, opacity: f64 }
    /// A value. Only the fields of its kind count.
    struct OdeValue {
        kind: OdeValueKind,
        /// For a boolean too.
        integer: i64,
        real: f64,
        /// UTF-8 with no zero at its end, or bytes. To set a list, it points to OdeValues; when one is read, it is
        /// null.
        data: *const c_void,
        /// In bytes, or for a list in values.
        size: usize,
    }
}

impl ffi::Value for OdeColor {
    type Rust = Color;

    fn to_rust(self) -> Result<Color> {
        let parts = [self.red, self.green, self.blue, self.opacity];
        parts
            .iter()
            .all(|part| (0.0..=1.0).contains(part))
            .then_some(Color(parts))
            .ok_or_else(|| invalid("a part is not from 0 to 1"))
    }
}

impl OdeValue {
    fn view(value: &Value) -> Result<Self> {
        let plain =
            |kind: Sort| Self { kind: kind.into(), integer: 0, real: 0.0, data: std::ptr::null(), size: 0 };
        let of_bytes =
            |kind, bytes: &[u8]| Self { data: bytes.as_ptr().cast(), size: bytes.len(), ..plain(kind) };
        Ok(match value {
            &Value::Bool(flag) => Self { integer: flag.into(), ..plain(Sort::Bool) },
            &Value::Integer(integer) => Self { integer, ..plain(Sort::Integer) },
            &Value::Real(real) => Self { real, ..plain(Sort::Real) },
            Value::Text(text) => of_bytes(Sort::Text, text.as_bytes()),
            Value::Bytes(bytes) => of_bytes(Sort::Bytes, bytes),
            Value::List(values) => Self { size: values.len(), ..plain(Sort::List) },
            other => return Err(mismatch(other)),
        })
    }

    /// # Safety
    ///
    /// `data` must be valid as the header says, at every level.
    unsafe fn copy(&self, name: &'static str, depth: u32) -> Result<Value> {
        // SAFETY: that is this function's own contract.
        unsafe {
            let bytes = || Bytes::from(self.data).check(name, self.size);
            Ok(match self.kind.check(name, 0)? {
                Sort::Bool => Value::Bool(self.integer != 0),
                Sort::Integer => Value::Integer(self.integer),
                Sort::Real => Value::Real(self.real),
                Sort::Text => Value::Text(
                    str::from_utf8(bytes()?).map_err(|_| invalid("it is not UTF-8").about(name))?.into(),
                ),
                Sort::Bytes => Value::Bytes(bytes()?.into()),
                Sort::List if depth == 0 => return Err(invalid("it is nested more than 16 deep").about(name)),
                Sort::List => {
                    let values = std::slice::from_raw_parts(
                        ffi::usable_array(self.data.cast::<Self>(), name, self.size)?,
                        self.size,
                    );
                    Value::List(values.iter().map(|item| item.copy(name, depth - 1)).collect::<Result<_>>()?)
                }
            })
        }
    }
}

/// A value to be stored, or null to remove one.
#[repr(transparent)]
pub(crate) struct NewValue(*const OdeValue);

impl CType for NewValue {
    #[cfg(test)]
    fn declare(name: &str) -> String {
        <*const OdeValue>::declare(name)
    }

    #[cfg(test)]
    const REMARK: ffi::Remark = ffi::Remark::MayBeNull;
}

impl Argument for NewValue {
    type Checked<'a> = Option<Value>;

    unsafe fn check<'a>(self, name: &'static str, _: usize) -> Result<Self::Checked<'a>> {
        // SAFETY: the pointers are valid by the contract.
        (!self.0.is_null()).then(|| unsafe { (*ffi::usable(self.0, name)?).copy(name, 16) }).transpose()
    }
}

fn put<A: Attribute>(graph: &mut Graph, item: Item, attribute: Option<A>) -> Result<()> {
    Ok(graph.set_value(A::LAYER, item, attribute.map(|attribute| attribute.to_value()))?)
}

functions! {
    /// The name of a node or a reference.
    fn ode_name(graph: Read, item: OdeItem, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, found(graph.get::<Name>(item), "name")?.0)
    }
    /// Sets a name, or removes it.
    fn ode_set_name(graph: Write, item: OdeItem, name: MaybeText) {
        put(&mut graph, item, name.map(|text| Name(text.into())))
    }
    /// The colour of a node or a reference.
    fn ode_color(graph: Read, item: OdeItem, color: Out<OdeColor>) {
        let Color([red, green, blue, opacity]) = found(graph.get(item), "colour")?;
        color.set(OdeColor { red, green, blue, opacity })
    }
    /// Sets a colour, or removes it.
    fn ode_set_color(graph: Write, item: OdeItem, color: Maybe<OdeColor>) {
        put(&mut graph, item, color)
    }
    /// The value of an item in a layer. The path leads into lists, by an index for each level, and may be empty.
    ///
    /// Ownership: the value's data points into the graph, and is valid until that is changed or freed.
    fn ode_value(graph: Read, layer: Text, item: OdeItem, path[depth]: Array<usize>, value: Out<OdeValue>) {
        let inner = graph.value(layer, item).and_then(|top| path.into_iter().try_fold(top, |value, at| value.as_list()?.get(at)));
        value.set(OdeValue::view(found(inner, "such value")?)?)
    }
    /// Sets the value of an item in a layer, or removes it. Start the name of a layer with one of your own and a dot.
    fn ode_set_value(graph: Write, layer: Text, item: OdeItem, value: NewValue) {
        Ok(graph.set_value(layer, item, value)?)
    }
    /// The items that have a value in a layer.
    fn ode_layer_items(graph: Read, layer: Text, items[capacity]: Buffer<OdeItem>, count: Out<usize>) {
        items.fill(count, graph.values(layer).map(|entry| entry.0))
    }
    /// How many layers hold anything.
    fn ode_layer_count(graph: Read, count: Out<usize>) {
        count.set(graph.layer_names().count())
    }
    /// The name of one of those.
    fn ode_layer_name(graph: Read, index: usize, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, found(graph.layer_names().nth(index), "such layer")?)
    }
}
