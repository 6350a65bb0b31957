//! Units of length.

use std::fmt;
use std::str::FromStr;

/// Two lengths of a unit are the same within this share. Files round 0.0254 and its kin to about 15 digits.
const SAME_LENGTH: f64 = 1e-9;

/// A unit of length. It prints as its symbol, and is parsed from its symbol or its name in any case.
///
/// ```
/// use gp::Unit;
///
/// let unit: Unit = "inch".parse()?;
/// assert_eq!((unit.symbol(), unit.metres()), ("in", 0.0254));
/// assert_eq!(Unit::from_metres(1e-3), Some(Unit::Millimetre));
/// # Ok::<(), gp::ParseUnitError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "UnitsMethods_LengthUnit")]
pub enum Unit {
    /// `nm`.
    Nanometre,
    /// `um`.
    Micrometre,
    /// `mm`. It is the default, because BRep files state no unit and OCCT works in millimetres.
    #[default]
    Millimetre,
    /// `cm`.
    Centimetre,
    /// `dm`.
    Decimetre,
    /// `m`.
    Metre,
    /// `km`.
    Kilometre,
    /// `mil`, a thousandth of an inch.
    Mil,
    /// `in`.
    Inch,
    /// `ft`.
    Foot,
    /// `yd`.
    Yard,
    /// `mi`.
    Mile,
}

struct Definition {
    unit: Unit,
    symbol: &'static str,
    name: &'static str,
    metres: f64,
}

/// In the order of the variants.
const DEFINITIONS: [Definition; 12] = [
    Definition { unit: Unit::Nanometre, symbol: "nm", name: "nanometre", metres: 1e-9 },
    Definition { unit: Unit::Micrometre, symbol: "um", name: "micrometre", metres: 1e-6 },
    Definition { unit: Unit::Millimetre, symbol: "mm", name: "millimetre", metres: 1e-3 },
    Definition { unit: Unit::Centimetre, symbol: "cm", name: "centimetre", metres: 1e-2 },
    Definition { unit: Unit::Decimetre, symbol: "dm", name: "decimetre", metres: 0.1 },
    Definition { unit: Unit::Metre, symbol: "m", name: "metre", metres: 1.0 },
    Definition { unit: Unit::Kilometre, symbol: "km", name: "kilometre", metres: 1e3 },
    Definition { unit: Unit::Mil, symbol: "mil", name: "mil", metres: 2.54e-5 },
    Definition { unit: Unit::Inch, symbol: "in", name: "inch", metres: 0.0254 },
    Definition { unit: Unit::Foot, symbol: "ft", name: "foot", metres: 0.3048 },
    Definition { unit: Unit::Yard, symbol: "yd", name: "yard", metres: 0.9144 },
    Definition { unit: Unit::Mile, symbol: "mi", name: "mile", metres: 1609.344 },
];

impl Unit {
    /// Its symbol in ASCII, such as `mm`.
    pub fn symbol(self) -> &'static str {
        DEFINITIONS[self as usize].symbol
    }

    /// Its name as STEP spells it, such as `millimetre`.
    pub fn name(self) -> &'static str {
        DEFINITIONS[self as usize].name
    }

    /// Its length in metres.
    pub fn metres(self) -> f64 {
        DEFINITIONS[self as usize].metres
    }

    /// The prefix of the metre that it is, as STEP and IFC spell it. That of the metre itself is empty.
    #[doc(hidden)]
    pub fn si_prefix(self) -> Option<&'static str> {
        match self {
            Self::Nanometre => Some("NANO"),
            Self::Micrometre => Some("MICRO"),
            Self::Millimetre => Some("MILLI"),
            Self::Centimetre => Some("CENTI"),
            Self::Decimetre => Some("DECI"),
            Self::Metre => Some(""),
            Self::Kilometre => Some("KILO"),
            Self::Mil | Self::Inch | Self::Foot | Self::Yard | Self::Mile => None,
        }
    }

    /// The unit that is `metres` long, if there is one.
    pub fn from_metres(metres: f64) -> Option<Self> {
        let found = DEFINITIONS.iter().find(|known| (metres / known.metres - 1.0).abs() < SAME_LENGTH);
        found.map(|known| known.unit)
    }
}

/// Some text is no known unit of length.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a known unit of length")]
pub struct ParseUnitError(String);

impl FromStr for Unit {
    type Err = ParseUnitError;

    fn from_str(text: &str) -> Result<Self, ParseUnitError> {
        // The micro sign and the Greek letter look the same.
        let word = text.to_lowercase().replace(['\u{b5}', '\u{3bc}'], "u").replace("meter", "metre");
        let found = DEFINITIONS.iter().find(|known| word == known.symbol || word == known.name);
        found.map(|known| known.unit).ok_or_else(|| ParseUnitError(text.into()))
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

#[test]
fn each_unit_is_found_by_its_symbol_its_name_and_its_length() {
    for Definition { unit, .. } in DEFINITIONS {
        assert_eq!(unit.symbol().parse(), Ok(unit));
        assert_eq!(unit.name().to_uppercase().parse(), Ok(unit));
        assert_eq!(Unit::from_metres(unit.metres()), Some(unit));
    }
    assert_eq!("\u{b5}m".parse(), Ok(Unit::Micrometre));
    assert_eq!(Unit::from_metres(5280.0 * 12.0 * 1000.0 * Unit::Mil.metres()), Some(Unit::Mile));
    assert!("furlong".parse::<Unit>().is_err() && Unit::from_metres(2.0).is_none());
}
