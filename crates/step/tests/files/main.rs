//! The reader, on files that OCCT wrote and on small ones whose measures have closed forms; and the writer.

mod assemblies;
mod bad_input;
mod repairs;
mod shapes;
mod support;
mod text;
mod writer;
