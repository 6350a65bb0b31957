//! Units of length.

use gp::Unit;

use crate::failure::{Code, Failure};
use crate::ffi::{Buffer, Char, Out, Text};

functions! {
    /// The length in metres of a unit such as mm or inch. An unknown one gives ODE_UNSUPPORTED.
    fn ode_unit_metres(unit: Text, metres: Out<f64>) {
        let unit: Unit = unit.parse().map_err(|error| Failure::new(Code::Unsupported, error))?;
        metres.set(unit.metres())
    }
    /// The symbol of the unit of this length. If there is none, the status is ODE_UNSUPPORTED.
    fn ode_unit_symbol(metres: f64, text[capacity]: Buffer<Char>, size: Out<usize>) {
        let unknown = || Failure::new(Code::Unsupported, format_args!("no known unit is {metres} m long"));
        text.print(size, Unit::from_metres(metres).ok_or_else(unknown)?)
    }
}
