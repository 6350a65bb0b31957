use std::hash::Hasher;

use crate::{Content, Sink};

/// When two values count as equal. Equal values always have the same [`hash`](Self::hash).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Comparison {
    /// Every bit agrees, so even 0 and -0 differ.
    Exact,
    /// The structure agrees, and no two real numbers differ by more than this.
    Within(f64),
}

impl Comparison {
    /// Within 1e-12.
    pub const TOLERANT: Self = Self::Within(1e-12);

    /// Whether `a` and `b` are equal.
    pub fn equal<T: Content + ?Sized>(self, a: &T, b: &T) -> bool {
        self.equal_using(&mut Default::default(), a, b)
    }

    pub(crate) fn equal_using<T: Content + ?Sized>(
        self,
        [left, right]: &mut [Fields; 2],
        a: &T,
        b: &T,
    ) -> bool {
        left.set(a);
        right.set(b);
        left.structure == right.structure
            && left.reals.len() == right.reals.len()
            && match self {
                Self::Exact => {
                    bytemuck::cast_slice::<_, u64>(&left.reals) == bytemuck::cast_slice(&right.reals)
                }
                Self::Within(slack) => {
                    left.reals.iter().zip(&right.reals).all(|(a, b)| (a - b).abs() <= slack)
                }
            }
    }

    /// Feeds `value` to `state`.
    ///
    /// A tolerant hash covers the structure alone, because any rounding of the reals would part some pair
    /// that is within the tolerance. [`deduplicate`](crate::deduplicate) narrows its search another way.
    pub fn hash<T: Content + ?Sized>(self, value: &T, state: &mut impl Hasher) {
        value.describe(&mut Hashing { state, exact: self == Self::Exact });
    }
}

struct Hashing<'a, H> {
    state: &'a mut H,
    exact: bool,
}

impl<H: Hasher> Sink for Hashing<'_, H> {
    #[inline]
    fn word(&mut self, word: u64) {
        self.state.write_u64(word);
    }

    #[inline]
    fn reals(&mut self, reals: &[f64]) {
        if self.exact {
            self.state.write(bytemuck::cast_slice(reals));
        }
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.state.write(bytes);
    }
}

/// A value's fields, laid out flat.
#[derive(Default)]
pub(crate) struct Fields {
    structure: Vec<u8>,
    pub(crate) reals: Vec<f64>,
}

impl Fields {
    pub(crate) fn set(&mut self, value: &(impl Content + ?Sized)) {
        self.structure.clear();
        self.reals.clear();
        value.describe(self);
    }
}

impl Sink for Fields {
    fn word(&mut self, word: u64) {
        self.structure.extend(word.to_le_bytes());
    }

    fn reals(&mut self, reals: &[f64]) {
        self.reals.extend_from_slice(reals);
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.structure.extend_from_slice(bytes);
    }
}
