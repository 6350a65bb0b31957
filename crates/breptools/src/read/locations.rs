use fileio::{Error, ErrorKind, Limits, Result};
use gp::Transform;
use toploc::{Factor, Location};
use toptools::LocationSet;

use super::input::{Input, invalid, unknown};

/// The section "Locations" as it is read.
pub(super) struct Table<'a> {
    set: LocationSet,
    limits: &'a Limits,
    file_size: u64,
    /// The factors made so far. A short record can name a long product, so they count as unpacked bytes.
    factors: u64,
}

impl<'a> Table<'a> {
    pub(super) fn new(limits: &'a Limits, file_size: usize) -> Self {
        Self { set: LocationSet::default(), limits, file_size: file_size as u64, factors: 0 }
    }

    pub(super) fn read(&mut self, input: &mut impl Input) -> Result<()> {
        let location = match input.tag()? {
            1 => Transform::from_rows([input.reals()?, input.reals()?, input.reals()?])
                .map_err(invalid)?
                .into(),
            2 => self.product(input)?,
            tag => return Err(unknown("location", tag)),
        };
        // As in OCCT, the identity or a repeat takes no number of its own.
        self.set.insert(&location);
        Ok(())
    }

    /// The file lists the factors from right to left.
    fn product(&mut self, input: &mut impl Input) -> Result<Location> {
        let (mut parts, mut length) = (Vec::new(), 0);
        while let number @ 1.. = input.index()? {
            let (base, power) = (find(&self.set, number)?, input.integer()?);
            self.limits.check_power(power)?;
            let made = match base.factors().len() as u64 {
                1 => 1,
                several => several * u64::from(power.unsigned_abs()),
            };
            (length, self.factors) = (length + made, self.factors + made);
            self.limits.check_factors(length)?;
            // A factor is held twice while its product is made, and the set looks each one up.
            self.limits.check_expansion(self.file_size, self.factors * 4 * size_of::<Factor>() as u64)?;
            parts.push(base.powered(power));
        }
        let product: Location = parts.iter().rev().flat_map(Location::factors).cloned().collect();
        product.factors().iter().try_for_each(|factor| self.limits.check_power(factor.power))?;
        Ok(product)
    }

    pub(super) fn finish(self) -> LocationSet {
        self.set
    }
}

#[inline]
pub(super) fn find(set: &LocationSet, number: usize) -> Result<&Location> {
    set.get(number as u32).ok_or_else(|| {
        let cause =
            format_args!("location {number} is used, but only {} are defined by then", set.iter().len());
        Error::new(ErrorKind::InvalidReference, cause)
    })
}
