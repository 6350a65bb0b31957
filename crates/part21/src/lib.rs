//! The syntax of STEP files (ISO 10303-21), apart from any schema.
//!
//! [`Exchange::parse`] only finds where each entity instance starts and what kind it is, which it does in parallel.
//! An instance is decoded when its [`Attributes`] are read, straight from the text and with no tree in between. So a
//! reader pays nothing for the instances that it does not need.
//!
//! ```
//! use part21::{Exchange, Options};
//!
//! let text = b"ISO-10303-21; HEADER; ENDSEC; DATA;
//!     #1 = VERTEX_POINT('Geh\\X\\E4use', #2);
//!     #2 = CARTESIAN_POINT('', (1., 2., 3.));
//!     ENDSEC; END-ISO-10303-21;";
//! let file = Exchange::parse(text, &Options::default(), |keyword| keyword == "VERTEX_POINT")?;
//! let vertex = file.instances().find(|instance| instance.kind()).expect("there is one");
//!
//! let mut attributes = vertex.attributes();
//! assert_eq!(attributes.text()?, "Gehäuse");
//! let coordinates = attributes.instance()?.attributes().after(1)?.list(|number| number.real())?;
//! assert_eq!(coordinates, [1.0, 2.0, 3.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod annex;
mod attributes;
mod encoding;
mod escapes;
mod exchange;
mod fault;
mod index;
mod instance;
mod lexer;
#[doc(hidden)]
pub mod write;

pub use attributes::{Attributes, ValueKind};
pub use encoding::{Encoding, ParseEncodingError};
pub use exchange::{Exchange, Options};
pub use fault::{Fault, Result};
pub use instance::Instance;
