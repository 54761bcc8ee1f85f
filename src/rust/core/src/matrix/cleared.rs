//! Any matrix as integers, for the exact algorithms.

use num_bigint::BigInt;
use num_traits::One;

use super::{Entries, Matrix};
use crate::number::{common_multiple, split_double};
use crate::run::Run;
use crate::Result;

/// A matrix after each column was multiplied by the least number that makes it integral. A sum of
/// products that take one entry from each column is then `denominator` times too large.
#[derive(Clone, Debug)]
pub struct Cleared {
    /// In the order of the matrix's entries.
    pub re: Vec<BigInt>,
    /// For a complex matrix.
    pub im: Option<Vec<BigInt>>,
    pub denominator: BigInt,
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
            return Ok(Cleared { re: integers, im: None, denominator });
        }
        let mut integers = integers.into_iter();
        let (re, im) = std::iter::from_fn(|| integers.next().zip(integers.next())).unzip();
        Ok(Cleared { re, im: Some(im), denominator })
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
        assert_eq!((cleared.re, cleared.denominator), (integers(&[3, 2, 3, 20]), 24.into()));
        let cleared =
            Matrix::new(1, 1, vec![Complex64::new(6.0, -0.25)]).clear_denominators(&run).unwrap();
        assert_eq!(
            (cleared.re, cleared.im, cleared.denominator),
            (integers(&[24]), Some(integers(&[-1])), 4.into())
        );
    }
}
