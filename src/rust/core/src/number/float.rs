//! Real and complex floating-point numbers, behind one trait.

use std::fmt::Debug;
use std::ops::Neg;

use bytemuck::Pod;
use num_complex::{Complex, Complex64};
use num_traits::Num;

use super::DoubleDouble;

pub const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// 2^53: every integer up to here is a double.
pub const INTEGER_LIMIT: f64 = 9_007_199_254_740_992.0;

/// A missing value is a NaN with this payload, as in R.
pub const NA: f64 = f64::from_bits(0x7FF0_0000_0000_07A2);

pub fn is_na(x: f64) -> bool {
    x.is_nan() && x.to_bits() as u32 == NA.to_bits() as u32
}

/// Whether `x` is finite and has no fractional part.
#[inline]
pub fn is_integer(x: f64) -> bool {
    // The cast is quicker than `fract()`, which may be a call.
    (x as i64) as f64 == x || (INTEGER_LIMIT..f64::INFINITY).contains(&x.abs())
}

/// The e for which 2^e <= |x| < 2^(e + 1). `x` must be finite and not zero.
#[inline]
pub fn exponent_of(x: f64) -> i64 {
    let bits = x.abs().to_bits();
    match bits >> 52 {
        0 => -1011 - i64::from(bits.leading_zeros()),
        biased => biased as i64 - 1023,
    }
}

/// 2^exponent, for an exponent from -1022 to 1023.
#[inline(always)]
pub fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// x 2^exponent, for any exponent. Exact unless the result leaves the normal range.
#[inline]
pub fn ldexp(x: f64, exponent: i64) -> f64 {
    if (-1022..=1023).contains(&exponent) {
        return x * power_of_two(exponent);
    }
    let exponent = exponent.clamp(-3000, 3000);
    let third = exponent / 3;
    x * power_of_two(third) * power_of_two(third) * power_of_two(exponent - 2 * third)
}

/// A real or complex floating-point number of any precision.
pub trait Float: Num + Neg<Output = Self> + Pod + Debug + Send + Sync {
    /// The same kind of number, real or complex, in double-double.
    type Twofold: Float;
    /// Whether it is made of plain doubles.
    const IS_DOUBLE: bool;
    /// The relative error of one operation.
    const ROUNDOFF: f64;
    /// The time of a product and a sum, as a multiple of that for real doubles.
    const COST: f64;

    /// Drops the imaginary part, if `Self` is real.
    fn from_complex(z: Complex64) -> Self;
    /// Rounds to doubles.
    fn to_complex(self) -> Complex64;
    /// Drops what `Self` can't hold.
    fn from_twofold(z: Complex<DoubleDouble>) -> Self;
    fn to_twofold(self) -> Complex<DoubleDouble>;
    fn conj(self) -> Self;
    /// |re| + |im|: a cheap bound on the modulus.
    fn size(self) -> f64;
    /// The larger of |re| and |im|, which cannot overflow.
    fn max_part(self) -> f64;
    /// self 2^exponent
    fn shifted(self, exponent: i64) -> Self;
}

impl Float for f64 {
    type Twofold = DoubleDouble;
    const IS_DOUBLE: bool = true;
    const ROUNDOFF: f64 = UNIT_ROUNDOFF;
    const COST: f64 = 1.0;

    #[inline]
    fn from_twofold(z: Complex<DoubleDouble>) -> Self {
        z.re.hi
    }
    #[inline]
    fn to_twofold(self) -> Complex<DoubleDouble> {
        DoubleDouble::from(self).into()
    }
    #[inline]
    fn conj(self) -> Self {
        self
    }
    #[inline]
    fn from_complex(z: Complex64) -> Self {
        z.re
    }
    #[inline]
    fn to_complex(self) -> Complex64 {
        self.into()
    }
    #[inline]
    fn size(self) -> f64 {
        self.abs()
    }
    #[inline]
    fn max_part(self) -> f64 {
        self.abs()
    }
    #[inline]
    fn shifted(self, exponent: i64) -> Self {
        ldexp(self, exponent)
    }
}

impl Float for DoubleDouble {
    type Twofold = Self;
    const IS_DOUBLE: bool = false;
    const ROUNDOFF: f64 = 8.0 * UNIT_ROUNDOFF * UNIT_ROUNDOFF;
    const COST: f64 = 10.0;

    #[inline]
    fn from_twofold(z: Complex<Self>) -> Self {
        z.re
    }
    #[inline]
    fn to_twofold(self) -> Complex<Self> {
        self.into()
    }
    #[inline]
    fn conj(self) -> Self {
        self
    }
    #[inline]
    fn from_complex(z: Complex64) -> Self {
        z.re.into()
    }
    #[inline]
    fn to_complex(self) -> Complex64 {
        self.hi.into()
    }
    #[inline]
    fn size(self) -> f64 {
        self.hi.abs()
    }
    #[inline]
    fn max_part(self) -> f64 {
        self.hi.abs()
    }
    #[inline]
    fn shifted(self, exponent: i64) -> Self {
        Self { hi: ldexp(self.hi, exponent), lo: ldexp(self.lo, exponent) }
    }
}

/// The parts must be real.
impl<T: Float> Float for Complex<T> {
    type Twofold = Complex<T::Twofold>;
    const IS_DOUBLE: bool = T::IS_DOUBLE;
    const ROUNDOFF: f64 = T::ROUNDOFF;
    const COST: f64 = 4.0 * T::COST;

    #[inline]
    fn from_twofold(z: Complex<DoubleDouble>) -> Self {
        Self::new(T::from_twofold(z.re.into()), T::from_twofold(z.im.into()))
    }
    #[inline]
    fn to_twofold(self) -> Complex<DoubleDouble> {
        Complex::new(self.re.to_twofold().re, self.im.to_twofold().re)
    }
    #[inline]
    fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }
    #[inline]
    fn from_complex(z: Complex64) -> Self {
        Self::new(T::from_complex(z.re.into()), T::from_complex(z.im.into()))
    }
    #[inline]
    fn to_complex(self) -> Complex64 {
        Complex64::new(self.re.to_complex().re, self.im.to_complex().re)
    }
    #[inline]
    fn size(self) -> f64 {
        self.re.size() + self.im.size()
    }
    #[inline]
    fn max_part(self) -> f64 {
        self.re.size().max(self.im.size())
    }
    #[inline]
    fn shifted(self, exponent: i64) -> Self {
        Self::new(self.re.shifted(exponent), self.im.shifted(exponent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_cover_the_whole_range() {
        for exponent in -1074..=1023 {
            let power = ldexp(1.0, exponent);
            assert_eq!((exponent_of(power), ldexp(power, -exponent)), (exponent, 1.0));
        }
        assert_eq!(ldexp(5e-324, 2097), ldexp(1.0, 1023));
        assert_eq!((ldexp(1.0, 1 << 40), ldexp(1.0, -1 << 40)), (f64::INFINITY, 0.0));
    }

    #[test]
    fn missing_is_not_any_nan() {
        assert!(is_na(NA) && !is_na(f64::NAN) && !is_na(1.0));
    }
}
