//! Hashes and equality of geometry by content, for any format that wants to store equal things once.
//!
//! A type says what it consists of once, in [`Content`]. Its hash, its equality, its [`digest`] and its
//! [`size`] all follow from that, so they cannot disagree.
//!
//! ```
//! use geom::{Sphere, Surface};
//! use gp::Frame3;
//! use odehash::{Comparison, deduplicate};
//!
//! let [a, b, c] = [1.0, 1.0 + 1e-13, 1.0].map(|radius| Surface::from(Sphere::new(Frame3::WORLD, radius).unwrap()));
//! assert_eq!(deduplicate(&[&a, &b, &c], Comparison::Exact), [0, 1, 0]);
//! assert_eq!(deduplicate(&[&a, &b, &c], Comparison::TOLERANT), [0, 0, 0]);
//! ```

mod comparison;
mod content;
mod deduplicate;
mod geometry;

pub use comparison::Comparison;
#[doc(hidden)]
pub use content::size;
pub use content::{Content, Sink, digest};
pub use deduplicate::deduplicate;
