//! Double-double arithmetic (Dekker 1971): about 106 bits in an unevaluated sum of two doubles.
//!
//! The operations are written once, on vectors; [`DoubleDouble`] is the case of one lane. A sum's
//! error is a few units of 2^-106 times the size of its operands, not of its result, which is
//! all that the error estimates here assume.

use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use bytemuck::{Pod, Zeroable};
use num_traits::{Num, One, Zero};
use pulp::{Scalar, Simd};

/// hi + lo, lane by lane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Twofold<V> {
    pub hi: V,
    pub lo: V,
}

pub type DoubleDouble = Twofold<f64>;

// SAFETY: two doubles, with no padding.
unsafe impl Zeroable for DoubleDouble {}
// SAFETY: as above.
unsafe impl Pod for DoubleDouble {}

impl<V: Copy> Twofold<V> {
    /// Knuth's TwoSum: a + b, exactly.
    #[inline(always)]
    pub fn sum<S: Simd<f64s = V>>(simd: S, a: V, b: V) -> Self {
        let hi = simd.add_f64s(a, b);
        let b_part = simd.sub_f64s(hi, a);
        let a_part = simd.sub_f64s(hi, b_part);
        Self { hi, lo: simd.add_f64s(simd.sub_f64s(a, a_part), simd.sub_f64s(b, b_part)) }
    }

    /// TwoProduct: a b, exactly.
    #[inline(always)]
    pub fn product<S: Simd<f64s = V>>(simd: S, a: V, b: V) -> Self {
        let hi = simd.mul_f64s(a, b);
        Self { hi, lo: simd.mul_add_f64s(a, b, simd.neg_f64s(hi)) }
    }

    /// The same number with `lo` below the last bit of `hi`.
    #[inline(always)]
    pub fn normalised<S: Simd<f64s = V>>(self, simd: S) -> Self {
        Self::sum(simd, self.hi, self.lo)
    }

    /// The sum, not yet normalised.
    #[inline(always)]
    pub fn plus<S: Simd<f64s = V>>(self, simd: S, other: Self) -> Self {
        let Self { hi, lo } = Self::sum(simd, self.hi, other.hi);
        Self { hi, lo: simd.add_f64s(lo, simd.add_f64s(self.lo, other.lo)) }
    }

    /// The product, not yet normalised. It leaves out `lo` times `lo`.
    #[inline(always)]
    pub fn times<S: Simd<f64s = V>>(self, simd: S, other: Self) -> Self {
        let Self { hi, lo } = Self::product(simd, self.hi, other.hi);
        Self {
            hi,
            lo: simd.mul_add_e_f64s(self.lo, other.hi, simd.mul_add_e_f64s(self.hi, other.lo, lo)),
        }
    }

    #[inline(always)]
    pub fn negated<S: Simd<f64s = V>>(self, simd: S) -> Self {
        Self { hi: simd.neg_f64s(self.hi), lo: simd.neg_f64s(self.lo) }
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(hi: f64) -> Self {
        Self { hi, lo: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.plus(Scalar::new(), other).normalised(Scalar::new())
    }
}

impl Neg for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.negated(Scalar::new())
    }
}

impl Sub for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.times(Scalar::new(), other).normalised(Scalar::new())
    }
}

impl Div for DoubleDouble {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        let first = self.hi / other.hi;
        let second = (self - other * first.into()).hi / other.hi;
        Self::sum(Scalar::new(), first, second)
    }
}

/// `Num` asks for this, and `Complex` asks for `Num`.
impl Rem for DoubleDouble {
    type Output = Self;
    fn rem(self, other: Self) -> Self {
        self - other * (self / other).hi.trunc().into()
    }
}

impl Zero for DoubleDouble {
    fn zero() -> Self {
        0.0.into()
    }
    fn is_zero(&self) -> bool {
        self.hi == 0.0
    }
}

impl One for DoubleDouble {
    fn one() -> Self {
        1.0.into()
    }
}

impl Num for DoubleDouble {
    type FromStrRadixErr = <f64 as Num>::FromStrRadixErr;
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f64::from_str_radix(text, radix).map(Self::from)
    }
}

#[cfg(test)]
mod tests {
    use num_traits::Signed;

    use super::*;
    use crate::number::exact_double;

    #[test]
    fn operations_keep_a_hundred_bits() {
        let mut rng = fastrand::Rng::with_seed(1);
        let exact = |x: DoubleDouble| exact_double(x.hi) + exact_double(x.lo);
        for _ in 0..200 {
            let mut draw = || DoubleDouble::from(rng.f64() + 0.5) / (rng.f64() + 0.5).into();
            let (a, b) = (draw(), draw());
            let (x, y) = (exact(a), exact(b));
            for (got, expected) in
                [(a + b, &x + &y), (a - b, &x - &y), (a * b, &x * &y), (a / b, &x / &y)]
            {
                assert!((exact(got) - expected).abs() < exact_double(2f64.powi(-99)));
            }
        }
    }
}
