//! Units. Each representation has its own, in its context, and the reader turns them into millimetres and radians.

use std::f64::consts::PI;

use gp::Unit;
use part21::{Result, ValueKind};

use crate::file::{File, Instance, unexpected};
use crate::schema::Kind;

/// The most units that one may be defined by. A density in pounds per cubic foot goes through about eight.
const MOST_UNITS: usize = 24;

const DEGREE: f64 = PI / 180.0;

/// A unit is the degree if it is within this share of it. Files round it to as few as six digits.
const DEGREE_SLACK: f64 = 1e-5;

pub(crate) const MILLIMETRES_PER_METRE: f64 = 1e3;

/// The units of one context.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Units {
    /// The unit of length in millimetres.
    pub(crate) length: f64,
    /// The unit of angle in radians.
    pub(crate) angle: f64,
    /// The precision that the file claims, in millimetres.
    pub(crate) precision: f64,
    /// Whether the file states its unit of length.
    pub(crate) is_stated: bool,
    /// Whether it states a unit of angle that cannot be read.
    pub(crate) has_faulty_angle: bool,
}

impl Default for Units {
    fn default() -> Self {
        Self {
            length: 1.0,
            angle: 1.0,
            precision: gp::precision::LINEAR,
            is_stated: false,
            has_faulty_angle: false,
        }
    }
}

impl Units {
    pub(crate) fn of_context(file: &File, context: Instance) -> Result<Self> {
        let mut units = Self::default();
        let Ok(mut assigned) = context.attributes_of("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2) else {
            return Ok(units);
        };
        if assigned.peek() != ValueKind::List {
            return Ok(units);
        }
        let assigned = assigned.instances()?;
        file.charge(context, assigned.len())?;
        for unit in assigned {
            match dimension(unit) {
                Some(Dimension::Length) => {
                    let metres = size(unit)?;
                    units.length =
                        Unit::from_metres(metres).map_or(metres, Unit::metres) * MILLIMETRES_PER_METRE;
                    units.is_stated = true;
                }
                Some(Dimension::Angle) => match size(unit) {
                    Ok(radians) if (radians / DEGREE - 1.0).abs() < DEGREE_SLACK => units.angle = DEGREE,
                    Ok(radians) => units.angle = radians,
                    Err(_) => units.has_faulty_angle = true,
                },
                _ => {}
            }
        }
        let uncertainties =
            context.part("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT").and_then(|mut part| part.instances().ok());
        file.charge(context, uncertainties.as_ref().map_or(0, Vec::len))?;
        let mut measures =
            uncertainties.into_iter().flatten().filter_map(|measure| Measure::read(measure, 0).ok());
        if let Some(measure) = measures.find(|measure| dimension(measure.unit) == Some(Dimension::Length)) {
            units.precision = measure.value
                * size(measure.unit).map_or(units.length, |metres| metres * MILLIMETRES_PER_METRE);
        }
        Ok(units)
    }

    /// The unit of length, for the graph; `None` for the millimetre.
    pub(crate) fn label(&self) -> Option<brepgraph::Units> {
        let metres = self.length / MILLIMETRES_PER_METRE;
        match Unit::from_metres(metres) {
            Some(Unit::Millimetre) => None,
            Some(unit) => Some(brepgraph::Units { symbol: unit.symbol().into(), metres: unit.metres() }),
            None => Some(brepgraph::Units { symbol: format!("{} mm", self.length), metres }),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dimension {
    Length,
    Angle,
    Mass,
}

pub(crate) fn dimension(unit: Instance) -> Option<Dimension> {
    let parts = [
        ("LENGTH_UNIT", Dimension::Length),
        ("PLANE_ANGLE_UNIT", Dimension::Angle),
        ("MASS_UNIT", Dimension::Mass),
    ];
    parts.into_iter().find(|(part, _)| unit.part(part).is_some()).map(|(_, dimension)| dimension)
}

/// A number with its unit.
pub(crate) struct Measure<'a> {
    /// The name of its type, such as `VOLUME_MEASURE`, or nothing.
    pub(crate) kind: String,
    pub(crate) value: f64,
    pub(crate) unit: Instance<'a>,
}

impl<'a> Measure<'a> {
    /// A simple instance has so many `inherited` attributes before the number.
    pub(crate) fn read(measure: Instance<'a>, inherited: usize) -> Result<Self> {
        let mut attributes = measure.attributes_of("MEASURE_WITH_UNIT", inherited)?;
        let kind = attributes.clone().typed().map(|(kind, _)| kind).unwrap_or_default();
        Ok(Self { kind, value: attributes.real()?, unit: attributes.instance()? })
    }
}

/// The size of a unit in metres, radians, kilograms or a product of their powers.
pub(crate) fn size(unit: Instance) -> Result<f64> {
    let mut allowance = MOST_UNITS;
    size_within(unit, &mut allowance)
}

/// The units that a derived unit is made of, with their exponents.
pub(crate) fn factors(unit: Instance<'_>) -> Result<Vec<(Instance<'_>, f64)>> {
    /// There are only seven base units.
    const MOST_FACTORS: usize = 7;
    let mut factors = Vec::new();
    unit.attributes_of("DERIVED_UNIT", 0)?.for_each(|element| {
        if factors.len() == MOST_FACTORS {
            return Err(unit.fault("it has more factors than there are base units"));
        }
        let mut attributes = element.instance()?.attributes();
        factors.push((attributes.instance()?, attributes.real()?));
        Ok(())
    })?;
    Ok(factors)
}

/// `allowance` is how many more units may be looked at.
fn size_within(unit: Instance, allowance: &mut usize) -> Result<f64> {
    *allowance = allowance
        .checked_sub(1)
        .ok_or_else(|| unit.fault("the unit is defined by itself, or by too many others"))?;
    let size = if let Some(mut converted) = unit.part("CONVERSION_BASED_UNIT") {
        converted.skip()?;
        let measure = Measure::read(converted.instance()?, 0)?;
        measure.value * size_within(measure.unit, allowance)?
    } else if unit.kind() == Kind::SiUnit || unit.part("SI_UNIT").is_some() {
        let mut attributes = unit.attributes_of("SI_UNIT", 1)?;
        let prefix = attributes.optional(|prefix| prefix.word())?.unwrap_or_default();
        let exponent = prefix_exponent(&prefix)
            .ok_or_else(|| unit.fault(format_args!("{prefix} is no prefix of SI")))?;
        10_f64.powi(if attributes.word()? == "GRAM" { exponent - 3 } else { exponent })
    } else if unit.kind() == Kind::DerivedUnit {
        let powers = factors(unit)?
            .into_iter()
            .map(|(base, exponent)| Ok(size_within(base, allowance)?.powf(exponent)));
        powers.product::<Result<f64>>()?
    } else {
        return Err(unexpected(unit, "a unit"));
    };
    if size.is_normal() && size > 0.0 {
        Ok(size)
    } else {
        Err(unit.fault(format_args!("the unit's size is {size}")))
    }
}

fn prefix_exponent(prefix: &str) -> Option<i32> {
    Some(match prefix {
        "EXA" => 18,
        "PETA" => 15,
        "TERA" => 12,
        "GIGA" => 9,
        "MEGA" => 6,
        "KILO" => 3,
        "HECTO" => 2,
        "DECA" => 1,
        "" => 0,
        "DECI" => -1,
        "CENTI" => -2,
        "MILLI" => -3,
        "MICRO" => -6,
        "NANO" => -9,
        "PICO" => -12,
        "FEMTO" => -15,
        "ATTO" => -18,
        _ => return None,
    })
}
