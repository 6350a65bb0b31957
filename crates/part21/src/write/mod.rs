//! Writing a file, for any schema. It serves ODE's own writers of STEP and IFC.
//!
//! Instances are numbered as they come and sent on in blocks, so an instance refers only to earlier ones and no file is
//! ever held whole. Writing one cannot fail; the first failure is kept until [`Writer::check`] or [`Writer::finish`].

mod value;

use std::fmt;
use std::io::Write;

use fileio::{Error, ErrorKind, Limits, Result};

pub use self::value::{Derived, Id, List, Text, Typed, Unset, Value, Word};
use crate::annex;

/// The text is sent once it is this long. That is few calls of the system, and fits the processor's cache.
const BLOCK_SIZE: usize = 1 << 17;

/// The header must have a time. A true one would make two exports of one model differ.
const NO_TIME: &str = "1970-01-01T00:00:00";

/// A file that is being written.
#[doc(alias = "StepData_StepWriter")]
pub struct Writer<'a> {
    out: &'a mut dyn Write,
    limits: Limits,
    text: Text,
    last_id: u64,
    sent: u64,
    checksum: crc32fast::Hasher,
    failure: Option<Error>,
}

impl<'a> Writer<'a> {
    /// Starts a file with its header. It may grow to the `bytes` of `limits`.
    pub fn new(out: &'a mut dyn Write, schema: &str, description: &str, limits: &Limits) -> Self {
        let mut writer = Self {
            out,
            limits: *limits,
            text: Text::default(),
            last_id: 0,
            sent: 0,
            checksum: crc32fast::Hasher::new(),
            failure: None,
        };
        writer.text.push("ISO-10303-21;\nHEADER;");
        writer.text.end_line();
        writer.statement("FILE_DESCRIPTION", ([description], "2;1"));
        writer.statement("FILE_NAME", ("", NO_TIME, [""], [""], "ODE", "ODE", ""));
        writer.statement("FILE_SCHEMA", ([schema],));
        writer.text.push("ENDSEC;\nDATA;");
        writer.text.end_line();
        writer
    }

    /// Writes an instance, whose `attributes` are a tuple.
    #[inline]
    pub fn add(&mut self, keyword: &str, attributes: impl Value) -> Id {
        let id = self.begin_instance();
        self.statement(keyword, attributes);
        id
    }

    /// Writes an instance of several entities, which must be in alphabetical order.
    pub fn add_complex(&mut self, parts: &[(&str, &dyn Value)]) -> Id {
        let id = self.begin_instance();
        self.text.push("(");
        for (keyword, attributes) in parts {
            self.text.push(keyword);
            attributes.write(&mut self.text);
        }
        self.text.push(");");
        self.text.end_line();
        id
    }

    #[inline]
    fn begin_instance(&mut self) -> Id {
        if self.text.bytes.len() >= BLOCK_SIZE {
            self.send();
        }
        self.last_id += 1;
        let id = Id(self.last_id);
        id.write(&mut self.text);
        self.text.push("=");
        id
    }

    #[inline]
    fn statement(&mut self, keyword: &str, attributes: impl Value) {
        self.text.push(keyword);
        attributes.write(&mut self.text);
        self.text.push(";");
        self.text.end_line();
    }

    fn send(&mut self) {
        self.sent += self.text.bytes.len() as u64;
        self.checksum.update(&self.text.bytes);
        if self.failure.is_none() {
            self.failure = self.try_to_send().err();
        }
        self.text.bytes.clear();
        self.text.line_start = 0;
    }

    fn try_to_send(&mut self) -> Result<()> {
        if self.text.has_bad_number {
            return Err(Error::new(
                ErrorKind::InvalidShape,
                "a number of the model is too large to be written",
            ));
        }
        self.limits.check_bytes(self.sent)?;
        self.out.write_all(&self.text.bytes).map_err(Error::writing)
    }

    /// # Errors
    /// The output refused a write, the file is over the limit, or a number was not finite.
    pub fn check(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Ends the file.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn finish(mut self) -> Result<()> {
        self.text.push(annex::FILE_END);
        self.send();
        self.check()
    }

    /// Ends the file with an [annex](crate::annex).
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn finish_with_annex(mut self, title: &str, content: &[u8]) -> Result<()> {
        annex::write_comment(&mut self.text.bytes, title, content);
        self.send();
        self.text.push(&annex::seal(self.checksum.clone().finalize()));
        self.finish()
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("instances", &self.last_id).finish_non_exhaustive()
    }
}
