use indexmap::IndexSet;
use toploc::Location;

/// Numbers locations from 1, with 0 for the identity. Each datum comes before the products that use it.
#[derive(Clone, Debug, Default)]
#[doc(alias = "TopTools_LocationSet")]
pub struct LocationSet(IndexSet<Location, ahash::RandomState>);

impl LocationSet {
    /// Adds `location` and its datums, and returns its number.
    #[inline]
    pub fn insert(&mut self, location: &Location) -> u32 {
        self.number_of(location).unwrap_or_else(|| {
            self.0.extend(location.factors().iter().rev().map(|factor| Location::from(factor.datum.clone())));
            self.0.insert_full(location.clone()).0 as u32 + 1
        })
    }

    /// The number of `location`.
    #[inline]
    pub fn number_of(&self, location: &Location) -> Option<u32> {
        if location.is_identity() {
            Some(0)
        } else {
            self.0.get_index_of(location).map(|index| index as u32 + 1)
        }
    }

    /// The location with `number`.
    #[inline]
    pub fn get(&self, number: u32) -> Option<&Location> {
        static IDENTITY: Location = Location::IDENTITY;
        number.checked_sub(1).map_or(Some(&IDENTITY), |index| self.0.get_index(index as usize))
    }

    /// The number and the power of each factor of `location`, from left to right. Its datums must be in the set.
    pub fn factors_of(&self, location: &Location) -> Option<Vec<(u32, i32)>> {
        let factors = location.factors().iter();
        factors.map(|factor| Some((self.number_of(&factor.datum.clone().into())?, factor.power))).collect()
    }

    /// The locations from number 1 on.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Location> {
        self.0.iter()
    }
}
