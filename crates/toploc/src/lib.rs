//! Locations: where a shape stands, as a chain of shared transforms.
//!
//! A [`Datum`] is a transform with an identity, and a [`Location`] is a product of powers of datums. Two
//! locations are equal when their chains are, not when their matrices are. That is exact and cheap, and it
//! lets a move be undone without rounding.
//!
//! ```
//! use gp::{Transform, Vector};
//! use toploc::Location;
//!
//! let step = Transform::translation(Vector([10.0, 0.0, 0.0]));
//! let (a, b) = (Location::from(step), Location::from(step));
//! assert_ne!(a, b);
//! assert!((&a * &a.inverse()).is_identity());
//! assert_eq!(&a * &a, a.powered(2));
//! ```

mod datum;
mod location;

pub use datum::Datum;
pub use location::{Factor, Location, NotRigid};
