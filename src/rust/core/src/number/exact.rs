//! Between doubles and exact numbers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::{DoubleDouble, Scaled};

/// The odd (or zero) integer m and the exponent e for which the finite `x` is m 2^e.
pub fn split_double(x: f64) -> (i64, i64) {
    let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
    if mantissa == 0 {
        return (0, 0);
    }
    let zeros = mantissa.trailing_zeros();
    (i64::from(sign) * (mantissa >> zeros) as i64, i64::from(exponent) + i64::from(zeros))
}

/// The binary value of a finite double.
pub fn exact_double(x: f64) -> BigRational {
    match split_double(x) {
        (mantissa, exponent @ 0..) => BigRational::from_integer(BigInt::from(mantissa) << exponent),
        (mantissa, exponent) => BigRational::new_raw(mantissa.into(), BigInt::one() << -exponent),
    }
}

/// The nearest value with 53 bits, whatever its size. The ratio need not be in lowest terms.
pub fn round_ratio(x: &BigRational) -> Scaled<f64> {
    if x.is_zero() {
        return Scaled::zero();
    }
    let exponent = x.numer().bits() as i64 - x.denom().bits() as i64;
    let near_one =
        BigRational::new_raw(x.numer() << (-exponent).max(0), x.denom() << exponent.max(0));
    Scaled::new(near_one.to_f64().unwrap_or(f64::NAN), exponent)
}

/// A ratio to 105 bits, whatever its size.
pub fn twofold_ratio(numerator: &BigInt, denominator: &BigInt) -> Scaled<DoubleDouble> {
    let shift = 120 + denominator.bits() as i64 - numerator.bits() as i64;
    let quotient = (numerator << shift.max(0)) / (denominator << (-shift).max(0));
    let quotient = quotient.to_i128().expect("at most 121 bits");
    let hi = quotient as f64;
    Scaled::new(DoubleDouble { hi, lo: (quotient - hi as i128) as f64 }, -shift)
}

/// The least common multiple of two positive numbers, of which the first may be far the larger.
pub fn common_multiple(common: BigInt, next: &BigInt) -> BigInt {
    // Reduced first: the gcd of a large and a small number is slow.
    let rest = &common % next;
    let shared = if rest.is_zero() { next.clone() } else { (next % &rest).gcd(&rest) };
    common * (next / shared)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubles_make_the_round_trip() {
        for x in [0.0, 1.0, -0.375, 0.1, 5e-324, f64::MAX, 9_007_199_254_740_991.0] {
            assert_eq!(Some(exact_double(x)), BigRational::from_float(x));
            assert_eq!(round_ratio(&exact_double(x)).value(), x);
        }
    }

    #[test]
    fn rounding_passes_the_range_of_doubles() {
        let huge = BigRational::from_integer(BigInt::from(-3) << 5000);
        assert_eq!(round_ratio(&huge), Scaled::new(-3.0, 5000));
    }
}
