//! The locations of the topology file.

use std::sync::OnceLock;

use fileio::{Error, ErrorKind, Limits, Result};
use gp::Transform;
use toploc::{Datum, Factor, Location};

use crate::manifest::LOCATIONS;
use crate::records::{FactorRecord, LocationRecord};

/// A product's datums may lie in other chunks, so it is multiplied out when it is first used.
pub(super) enum StoredLocation {
    Datum(Location),
    Product(Vec<FactorRecord>, OnceLock<Location>),
}

fn named(error: Error, number: u32) -> Error {
    error.at(format_args!("{LOCATIONS}#{number}"))
}

/// Checks records, of which the first has the number `first`.
pub(super) fn prepare(
    records: Vec<LocationRecord>,
    first: u32,
    limits: &Limits,
) -> Result<Vec<StoredLocation>> {
    let prepare = |record| match record {
        LocationRecord::Datum(rows) => match Transform::from_rows(rows) {
            Ok(transform) => Ok(StoredLocation::Datum(transform.into())),
            Err(error) => Err(Error::new(ErrorKind::InvalidShape, error)),
        },
        LocationRecord::Product(factors) => limits
            .check_factors(factors.len() as u64)
            .map(|()| StoredLocation::Product(factors, OnceLock::new())),
    };
    records
        .into_iter()
        .zip(first..)
        .map(|(record, number)| prepare(record).map_err(|error| named(error, number)))
        .collect()
}

/// Location `number`, given a way to `find` the stored ones.
pub(super) fn resolve<'a>(
    number: u32,
    limits: &Limits,
    find: impl Fn(u32) -> Result<Option<&'a StoredLocation>>,
) -> Result<Location> {
    let invalid = |cause: String| Error::new(ErrorKind::InvalidReference, cause);
    let (factors, known) = match find(number)? {
        None => return Err(invalid(format!("{LOCATIONS}#{number} is used, but there is no such location"))),
        Some(StoredLocation::Datum(location)) => return Ok(location.clone()),
        Some(StoredLocation::Product(factors, known)) => (factors, known),
    };
    if let Some(location) = known.get() {
        return Ok(location.clone());
    }
    let factor = |&FactorRecord { location, power }| {
        let datum: Option<&Datum> = match find(location)? {
            Some(StoredLocation::Datum(location)) => location.as_datum(),
            _ => None,
        };
        let datum =
            datum.ok_or_else(|| invalid(format!("its factor {LOCATIONS}#{location} is not a datum")))?;
        Ok(Factor { datum: datum.clone(), power })
    };
    let product = factors.iter().map(factor).collect::<Result<Location>>().and_then(|product| {
        product.factors().iter().try_for_each(|factor| limits.check_power(factor.power)).map(|()| product)
    });
    product.map(|product| known.get_or_init(|| product).clone()).map_err(|error| named(error, number))
}
