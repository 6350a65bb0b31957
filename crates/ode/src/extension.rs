//! What ODE's own higher crates need to keep typed files in an archive. It is no part of the promised API.

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use crate::heritage::Heritage;
pub use crate::wire::{Built, Fault, Message, numbers};
pub use crate::write::encode_extra as encode;
use crate::{Archive, Result, json};

/// The type of the element map's file. The graph carries that file, though a higher crate reads it.
pub const ELEMENT_MAP_TYPE: &str = "elements";

/// The content of an optional file of one chunk. Serde gives it its JSON form.
pub trait Extra: Serialize + DeserializeOwned + Sync {
    /// The file's type in the manifest, and the stem of its name.
    const KIND: &str;

    /// The number of objects.
    fn count(&self) -> usize;
    /// Fills an empty message.
    fn write(&self, message: &mut Built);
    /// Decodes a message.
    fn read(message: &Message) -> Result<Self, Fault>;

    /// The JSON form, as the writer lays it out.
    fn print(&self) -> Vec<u8> {
        json::print(self, 4)
    }
}

/// Reads the file of type `T::KIND`, if the archive has one, and gives its content to `accept`.
pub fn decode<T: Extra, U>(archive: &Archive, accept: impl FnOnce(T) -> Result<U>) -> Result<Option<U>> {
    archive.extra(accept)
}

/// A text of a message.
pub fn text(reader: capnp::Result<capnp::text::Reader>) -> Result<String, Fault> {
    Ok(reader?
        .to_string()
        .map_err(|_| crate::Error::new(crate::ErrorKind::CorruptedData, "some text is not UTF-8"))?)
}

/// The error for saving what was read as [`Content::TopologyOnly`](crate::Content::TopologyOnly).
pub fn without_geometry() -> crate::Error {
    let cause = "the model was read without its geometry, so it cannot be saved";
    crate::Error::new(crate::ErrorKind::InvalidShape, cause)
}
