use std::ops::Mul;
use std::sync::Arc;

use gp::Transform;
use smallvec::SmallVec;

use crate::Datum;

/// How far a scale may be from 1 for a location to count as rigid.
#[doc(alias = "ScalePrec")]
const SCALE_SLACK: f64 = 1e-14;

/// A datum raised to a power.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "TopLoc_ItemLocation")]
pub struct Factor {
    /// The datum.
    pub datum: Datum,
    /// How often it is applied; negative for its inverse.
    pub power: i32,
}

type Chain = SmallVec<[Factor; 2]>;

/// A product of [`Factor`]s, of which the last acts first. A clone shares the chain.
///
/// No power is 0, and neighbours have different datums. Powers saturate at ±[`i32::MAX`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[doc(alias = "TopLoc_Location")]
pub struct Location(Option<Arc<Chain>>);

/// A location mirrors or scales where only a rigid move is allowed.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("a location must be rigid, but this one scales by {scale} (a negative scale is a mirror)")]
#[non_exhaustive]
pub struct NotRigid {
    /// The scale factor; negative for a mirror.
    pub scale: f64,
}

impl Location {
    /// The empty product.
    pub const IDENTITY: Self = Self(None);

    /// Whether the chain is empty. A datum that happens to move nothing is not the identity.
    #[inline]
    pub fn is_identity(&self) -> bool {
        self.0.is_none()
    }

    /// The factors from left to right.
    #[inline]
    pub fn factors(&self) -> &[Factor] {
        self.0.as_deref().map_or(&[], |chain| chain)
    }

    /// The datum, if the location is exactly one datum to the power 1.
    pub fn as_datum(&self) -> Option<&Datum> {
        match self.factors() {
            [Factor { datum, power: 1 }] => Some(datum),
            _ => None,
        }
    }

    /// The product as one matrix. It is computed on each call.
    #[doc(alias = "Transformation")]
    pub fn transform(&self) -> Transform {
        let powers = self.factors().iter().map(|factor| factor.datum.transform().powered(factor.power));
        powers.reduce(Mul::mul).unwrap_or_default()
    }

    /// The location that undoes this one: the chain reversed, with each power negated.
    #[doc(alias = "Inverted")]
    pub fn inverse(&self) -> Self {
        self.factors()
            .iter()
            .rev()
            .map(|factor| Factor { datum: factor.datum.clone(), power: -factor.power })
            .collect()
    }

    /// This location applied `power` times. A chain of several datums grows in proportion to `power`.
    pub fn powered(&self, power: i32) -> Self {
        if let [only] = self.factors() {
            let power = only.power.saturating_mul(power);
            return std::iter::once(Factor { datum: only.datum.clone(), power }).collect();
        }
        if self.is_identity() || power == 1 {
            return self.clone();
        }
        let base = if power < 0 { self.inverse() } else { self.clone() };
        (0..power.unsigned_abs()).flat_map(|_| base.factors().iter().cloned()).collect()
    }

    /// Fails if the location mirrors, or scales by more than 1e-14.
    pub fn check_rigid(&self) -> Result<(), NotRigid> {
        // Multiplying the scales, and not the matrices, keeps rounding out of long chains.
        let scales = self.factors().iter().map(|factor| match factor.datum.transform().scale() {
            scale if (scale.abs() - 1.0).abs() <= 4.0 * f64::EPSILON => scale.signum().powi(factor.power),
            scale => scale.powi(factor.power),
        });
        let scale: f64 = scales.product();
        if (scale - 1.0).abs() <= SCALE_SLACK { Ok(()) } else { Err(NotRigid { scale }) }
    }
}

/// The product of factors from left to right. Neighbouring powers of one datum add up, and vanish at 0.
impl FromIterator<Factor> for Location {
    fn from_iter<I: IntoIterator<Item = Factor>>(factors: I) -> Self {
        let mut chain = Chain::new();
        for Factor { datum, mut power } in factors {
            if let Some(last) = chain.last().filter(|last| last.datum == datum) {
                power = power.saturating_add(last.power);
                chain.pop();
            }
            if power != 0 {
                chain.push(Factor { datum, power: power.max(-i32::MAX) });
            }
        }
        Self((!chain.is_empty()).then(|| Arc::new(chain)))
    }
}

impl From<Datum> for Location {
    fn from(datum: Datum) -> Self {
        std::iter::once(Factor { datum, power: 1 }).collect()
    }
}

/// A location of one new datum.
impl From<Transform> for Location {
    fn from(transform: Transform) -> Self {
        Datum::new(transform).into()
    }
}

/// `a * b` applies `b` first.
impl Mul for &Location {
    type Output = Location;

    #[inline]
    fn mul(self, first: Self) -> Location {
        match (self.is_identity(), first.is_identity()) {
            (true, _) => first.clone(),
            (_, true) => self.clone(),
            _ => self.factors().iter().chain(first.factors()).cloned().collect(),
        }
    }
}
