//! A polynomial as a product of square-free factors that have no common divisor.

use num_bigint::BigInt;
use num_traits::One;

use crate::polynomial::{Algebra, Polynomial, Power};
use crate::Result;

/// Polynomials with their multiplicities.
type Factors = Vec<(Polynomial, u32)>;

impl Algebra<'_> {
    /// The integer content, and primitive factors whose first coefficients are positive.
    ///
    /// Every divisor of a factor holds all of that factor's unknowns. Linear divisors are split off:
    /// always in one unknown, and in several unless the degree is very high.
    pub fn split(self, f: Polynomial) -> Result<(BigInt, Factors)> {
        let (content, mut f) = self.primitive(f)?;
        let common = self.common_monomial(&[&f]);
        if !common.is_empty() {
            f = self.quotient(&f, &self.monomial(&common, BigInt::one()))?;
        }
        let alone =
            |it: &Power| (self.monomial(&[Power { power: 1, ..*it }], BigInt::one()), it.power);
        let mut factors: Factors = common.iter().map(alone).collect();
        // Each with its multiplicity, and whether it is known to be square-free.
        let mut pending = vec![(f, 1, false)];
        while let Some((f, times, square_free)) = pending.pop() {
            self.run.check()?;
            let mut degrees = f.degrees(self.packing);
            degrees.sort_by_key(|it| it.power);
            let Some(&lowest) = degrees.first() else { continue };
            // One content is enough before the square-free step, and proves a linear one irreducible.
            let tried = if square_free && lowest.power > 1 { degrees.len() } else { 1 };
            if let Some(content) = self.first_content(&f, &degrees[..tried])? {
                pending.push((self.quotient(&f, &content)?, times, square_free));
                pending.push((content, times, square_free));
            } else if lowest.power == 1 {
                factors.push((f, times));
            } else if square_free {
                factors.extend(self.split_linear(f, &degrees)?.into_iter().map(|it| (it, times)));
            } else {
                let parts = self.square_free_parts(f, lowest.unknown)?;
                pending.extend(parts.into_iter().map(|(part, own)| (part, own * times, true)));
            }
        }
        Ok((content, factors))
    }

    fn first_content(self, f: &Polynomial, unknowns: &[Power]) -> Result<Option<Polynomial>> {
        for it in unknowns {
            let content = self.content(&[f], it.unknown)?;
            if !content.is_constant() {
                return Ok(Some(content));
            }
        }
        Ok(None)
    }

    /// Yun's algorithm (1976). `f` has no content in `unknown`.
    fn square_free_parts(self, f: Polynomial, unknown: u32) -> Result<Factors> {
        let (mut other, mut rest, mut parts) = (self.derivative(&f, unknown), f, Factors::new());
        let mut times = 0;
        while !other.is_zero() {
            let common = self.gcd(&rest, &other)?;
            if !common.is_constant() {
                (rest, other) = (self.quotient(&rest, &common)?, self.quotient(&other, &common)?);
                parts.extend((times > 0).then_some((common, times)));
            } else if times == 0 {
                return Ok(vec![(rest, 1)]);
            }
            other = self.subtract(&other, &self.derivative(&rest, unknown))?;
            times += 1;
        }
        parts.push((rest, times));
        Ok(parts)
    }
}
