//! What the costs of an assignment can be.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::number::{ldexp, split_double};

/// An ordered group, such as the fractions under plus or the positive ones under times.
pub trait Weight: Clone + PartialOrd {
    /// How far a double that stands for such a weight may be off, beyond its own rounding.
    const ERROR_OF_STAND_IN: f64 = 0.0;

    fn zero() -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;

    /// The time of a step with this weight, in steps with a double.
    #[inline]
    fn slowness(&self) -> usize {
        1
    }

    /// No weight is a NaN.
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }
}

/// A weight of fixed size that can be halved, as an auction needs.
pub trait Price: Weight + Copy {
    /// Beyond every cost and price, and safe to add them to.
    const HUGE: Self;

    /// self 2^bits
    fn shifted(self, bits: i32) -> Self;

    /// What a few operations on numbers of this size may lose.
    fn rounding(self) -> Self;

    /// The least step that tells apart numbers of this size.
    fn least_step(self) -> Self;

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if other < self {
            other
        } else {
            self
        }
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if other > self {
            other
        } else {
            self
        }
    }

    #[inline(always)]
    fn size(self) -> Self {
        self.greater(Self::zero().minus(&self))
    }
}

impl Weight for f64 {
    #[inline(always)]
    fn zero() -> f64 {
        0.0
    }

    #[inline(always)]
    fn plus(&self, other: &f64) -> f64 {
        self + other
    }

    #[inline(always)]
    fn minus(&self, other: &f64) -> f64 {
        self - other
    }
}

impl Price for f64 {
    const HUGE: f64 = f64::INFINITY;

    #[inline]
    fn shifted(self, bits: i32) -> f64 {
        ldexp(self, bits.into())
    }

    #[inline(always)]
    fn rounding(self) -> f64 {
        self.abs() * (4.0 * f64::EPSILON)
    }

    #[inline(always)]
    fn least_step(self) -> f64 {
        // The second term is 16 of the least doubles.
        self.rounding() + f64::from_bits(16)
    }
}

/// What costs up to this size are multiplied by, so that the lengths of paths stay finite.
pub fn room_for_paths(largest: f64) -> f64 {
    if largest > 1e290 {
        ldexp(1.0, -40)
    } else {
        1.0
    }
}

impl Weight for BigInt {
    fn zero() -> Self {
        Self::ZERO
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn slowness(&self) -> usize {
        16 + self.bits() as usize / 256
    }
}

/// A signed integer of 256 bits, which holds a huge cost beside the last digits of a small one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Int256 {
    high: i128,
    low: u128,
}

impl Int256 {
    /// The most bits of a cost. The rest are for the lengths of paths and the steps of an auction.
    pub const COST_BITS: i64 = 200;

    /// x / 2^unit, which must be an integer of at most [`Self::COST_BITS`].
    #[inline]
    pub fn from_double(x: f64, unit: i64) -> Self {
        let (mantissa, exponent) = split_double(x);
        let extended = Self { high: i128::from(mantissa >> 63), low: mantissa as u128 };
        extended.shifted((exponent - unit).clamp(0, Self::COST_BITS) as i32)
    }
}

impl Weight for Int256 {
    #[inline(always)]
    fn zero() -> Self {
        Self { high: 0, low: 0 }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { high: self.high + other.high + i128::from(carry), low }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        Self { high: self.high - other.high - i128::from(borrow), low }
    }
}

impl Price for Int256 {
    const HUGE: Self = Self { high: 1 << 124, low: 0 };

    #[inline]
    fn shifted(self, bits: i32) -> Self {
        let Self { high, low } = self;
        match bits {
            0 => self,
            1..128 => Self { high: high << bits | (low >> (128 - bits)) as i128, low: low << bits },
            128.. => Self { high: (low << (bits - 128)) as i128, low: 0 },
            _ => Self { high: high >> -bits, low: low >> -bits | (high << (128 + bits)) as u128 },
        }
    }

    #[inline(always)]
    fn rounding(self) -> Self {
        Self::zero()
    }

    #[inline(always)]
    fn least_step(self) -> Self {
        Self { high: 0, low: 1 }
    }
}

/// An entry of a heap from which the least weight comes first, and among equals the least `tag`.
pub(super) struct Least<W, T> {
    pub weight: W,
    pub tag: T,
}

impl<W: Weight, T: Ord> Ord for Least<W, T> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.weight.order(&self.weight).then_with(|| other.tag.cmp(&self.tag))
    }
}

impl<W: Weight, T: Ord> PartialOrd for Least<W, T> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W: Weight, T: Ord> PartialEq for Least<W, T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<W: Weight, T: Ord> Eq for Least<W, T> {}

/// A best assignment, with the dual variables that prove it so.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution<W> {
    /// The row for each column.
    pub rows: Vec<usize>,
    /// Each row's price (its dual variable). A column's own row is its least in cost minus price.
    /// If there are spare rows, their prices are zero, and no other is higher.
    pub prices: Vec<W>,
    /// By how much a column's own row may miss being its least, apart from rounding.
    pub slack: W,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::exact_double;

    #[test]
    fn wide_integers_act_as_big_ones_do() {
        let mut rng = fastrand::Rng::with_seed(1);
        let big = |x: Int256| (BigInt::from(x.high) << 128) + x.low;
        for _ in 0..500 {
            let [x, y] =
                [(); 2].map(|()| ldexp(rng.i64(-1 << 53..1 << 53) as f64, rng.i64(0..145)));
            let (a, b) = (Int256::from_double(x, 0), Int256::from_double(y, 0));
            assert_eq!(big(a), exact_double(x).to_integer());
            assert_eq!((big(a.plus(&b)), big(a.minus(&b))), (big(a) + big(b), big(a) - big(b)));
            assert_eq!((a < b, big(a.shifted(-7))), (x < y, big(a) >> 7));
        }
    }
}
