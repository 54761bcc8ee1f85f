//! Any matrix as integers, for the exact algorithms.

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

use super::{Entries, Matrix, Pattern};
use crate::number::{common_multiple, split_double, twofold_ratio, Integers, Scaled};
use crate::run::Run;
use crate::Result;

/// Covers the rounding in a bound.
const SLACK_BITS: f64 = 0.01;

/// A matrix after each column was multiplied by the least number that makes it integral. A sum of
/// products that take one entry from each column is then `denominator` times too large.
#[derive(Clone, Debug)]
pub struct Cleared {
    /// In the order of the matrix's entries.
    pub entries: Integers,
    pub denominator: BigInt,
}

impl Cleared {
    /// Upper bounds on the base-2 logarithms of the products of the columns' 1-norms and 2-norms.
    /// A zero column counts as 1. The entries must be in the order of `pattern`.
    pub fn norm_bits(&self, pattern: &Pattern, run: &Run) -> Result<[f64; 2]> {
        let log2 = |x: Scaled<f64>| x.ln_modulus().max(0.0) / std::f64::consts::LN_2;
        let (mut parts, one) = (self.entries.parts(), BigInt::one());
        let mut bits = [SLACK_BITS; 2];
        for col in 0..pattern.cols() {
            run.check()?;
            let count = pattern.span(col).len() << usize::from(self.entries.is_complex());
            let sizes = parts.by_ref().take(count).map(|x| twofold_ratio(x, &one).size());
            let (sum, squares) = sizes
                .fold((Scaled::zero(), Scaled::zero()), |(sum, squares), x| {
                    (sum + x, squares + x * x)
                });
            bits = [bits[0] + log2(sum), bits[1] + log2(squares) / 2.0];
        }
        Ok(bits)
    }
}

impl Matrix<'_> {
    /// The entries must be finite.
    pub fn clear_denominators(&self, run: &Run) -> Result<Cleared> {
        let parts = if self.is_complex() { 2 } else { 1 };
        run.admit_bytes(
            "The exact form of this matrix",
            (self.entries.len() * parts) as f64 * 64.0,
        )?;
        let mut integers = Vec::with_capacity(self.entries.len() * parts);
        let (mut denominator, mut twos) = (BigInt::one(), 0);
        for col in 0..self.cols {
            run.check()?;
            let span = self
                .stored
                .map_or(col * self.rows..(col + 1) * self.rows, |stored| stored.span(col));
            match &self.entries {
                Entries::Integer(values) => integers.extend_from_slice(&values[span]),
                Entries::Rational(values) => {
                    let values = &values[span];
                    let common =
                        values.iter().map(|x| x.denom()).fold(BigInt::one(), common_multiple);
                    integers.extend(values.iter().map(|x| x.numer() * (&common / x.denom())));
                    denominator *= common;
                }
                Entries::Real(_) | Entries::Complex(_) => {
                    let doubles =
                        &self.doubles().unwrap_or_default()[span.start * parts..span.end * parts];
                    let split = doubles.iter().map(|&x| split_double(x));
                    let shift = split.clone().fold(0, |shift, (_, exponent)| shift.max(-exponent));
                    integers.extend(
                        split.map(|(mantissa, exponent)| {
                            BigInt::from(mantissa) << (exponent + shift)
                        }),
                    );
                    twos += shift;
                }
            }
        }
        denominator <<= twos;
        if parts == 1 {
            return Ok(Cleared { entries: Integers::Real(integers), denominator });
        }
        let mut integers = integers.into_iter();
        let pairs = std::iter::from_fn(|| Some(Complex::new(integers.next()?, integers.next()?)));
        Ok(Cleared { entries: Integers::Gaussian(pairs.collect()), denominator })
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;
    use num_rational::BigRational;

    use super::*;

    #[test]
    fn columns_become_integers() {
        let integers = |values: &[i64]| values.iter().map(|&x| BigInt::from(x)).collect::<Vec<_>>();
        let run = Run::default();
        let fractions = [(1, 2), (1, 3), (3, 4), (5, 1)]
            .map(|(p, q): (i64, i64)| BigRational::new(p.into(), q.into()));
        let cleared = Matrix::new(2, 2, &fractions[..]).clear_denominators(&run).unwrap();
        assert_eq!(
            (cleared.entries, cleared.denominator),
            (Integers::Real(integers(&[3, 2, 3, 20])), 24.into())
        );
        let cleared =
            Matrix::new(1, 1, vec![Complex64::new(6.0, -0.25)]).clear_denominators(&run).unwrap();
        assert_eq!(
            (cleared.entries, cleared.denominator),
            (Integers::Gaussian(vec![Complex::new(24.into(), (-1).into())]), 4.into())
        );
    }
}
