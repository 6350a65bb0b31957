//! The units of a file, and lengths in them.

use brepgraph::Units;
use gp::Unit;
use part21::write::{Derived, Id, Typed, Unset, Word, Writer};

use crate::units::MILLIMETRES_PER_METRE;

/// The unit in which a part is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct FileUnit {
    metres: f64,
    /// Its length in the unit of the model's coordinates.
    pub(super) in_model: f64,
}

impl FileUnit {
    pub(super) fn of_model(unit: Unit) -> Self {
        Self { metres: unit.metres(), in_model: 1.0 }
    }

    /// The unit that is `shown`, if that is one, and otherwise the model's.
    pub(super) fn new(model: Unit, shown: Option<&Units>) -> Self {
        let Some(metres) =
            shown.map(|shown| shown.metres).filter(|metres| metres.is_normal() && *metres > 0.0)
        else {
            return Self::of_model(model);
        };
        let metres = Unit::from_metres(metres).map_or(metres, Unit::metres);
        // For a model in millimetres, this is the very factor that the reader has.
        Self { metres, in_model: metres * MILLIMETRES_PER_METRE / (model.metres() * MILLIMETRES_PER_METRE) }
    }

    /// A length of the model in this unit. Of the numbers that read back as the same bits, it is the shortest.
    #[inline]
    pub(super) fn length(self, in_model: f64) -> f64 {
        if self.in_model == 1.0 {
            return in_model;
        }
        let quotient = in_model / self.in_model;
        let near = [quotient, quotient.next_up(), quotient.next_down()];
        let exact = near.into_iter().filter(|candidate| candidate * self.in_model == in_model);
        exact.min_by_key(|&candidate| zmij::Buffer::new().format(candidate).len()).unwrap_or(quotient)
    }

    pub(super) fn write(self, out: &mut Writer) -> Id {
        let known = Unit::from_metres(self.metres);
        if let Some(prefix) = known.and_then(Unit::si_prefix) {
            let si_unit = (Some(Word(prefix)).filter(|_| !prefix.is_empty()), Word("METRE"));
            return out.add_complex(&[
                ("LENGTH_UNIT", &()),
                ("NAMED_UNIT", &(Derived,)),
                ("SI_UNIT", &si_unit),
            ]);
        }
        let millimetre = Self::of_model(Unit::Millimetre).write(out);
        let size = Typed("LENGTH_MEASURE", self.metres * MILLIMETRES_PER_METRE);
        let measure = out.add("LENGTH_MEASURE_WITH_UNIT", (size, millimetre));
        let exponents = out.add("DIMENSIONAL_EXPONENTS", [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
        let name = known.map_or("UNIT", Unit::name).to_uppercase();
        out.add_complex(&[
            ("CONVERSION_BASED_UNIT", &(name, measure)),
            ("LENGTH_UNIT", &()),
            ("NAMED_UNIT", &(exponents,)),
        ])
    }
}

/// The radian and the steradian.
pub(super) fn angles(out: &mut Writer) -> [Id; 2] {
    let named = ("NAMED_UNIT", &(Derived,) as &dyn part21::write::Value);
    [
        out.add_complex(&[named, ("PLANE_ANGLE_UNIT", &()), ("SI_UNIT", &(Unset, Word("RADIAN")))]),
        out.add_complex(&[named, ("SI_UNIT", &(Unset, Word("STERADIAN"))), ("SOLID_ANGLE_UNIT", &())]),
    ]
}

/// The gram per cubic centimetre. OCCT takes any density to be in that unit.
pub(super) fn density(out: &mut Writer) -> Id {
    let gram = out.add_complex(&[
        ("MASS_UNIT", &()),
        ("NAMED_UNIT", &(Derived,)),
        ("SI_UNIT", &(Unset, Word("GRAM"))),
    ]);
    let centimetre = FileUnit::of_model(Unit::Centimetre).write(out);
    let factors = [(gram, 1.0), (centimetre, -3.0)].map(|factor| out.add("DERIVED_UNIT_ELEMENT", factor));
    out.add("DERIVED_UNIT", (factors,))
}
