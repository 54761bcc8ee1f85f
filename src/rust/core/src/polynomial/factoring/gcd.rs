//! The greatest common divisor of polynomials in many unknowns.
//!
//! Nearly every pair that is met has none, or has one that lacks an unknown, or one divides the
//! other. Bounds on the divisor's degrees tell those cases apart, and only the rest is interpolated.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_traits::One;

use super::images::Degrees;
use crate::polynomial::algebra::integer_gcd;
use crate::polynomial::{Algebra, Polynomial};
use crate::Result;

impl Algebra<'_> {
    /// For polynomials that are not zero. It is primitive, with a positive first coefficient.
    pub fn gcd(self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        if a.len() == 1 || b.len() == 1 {
            let monomial = self.common_monomial(&if a.len() == 1 { [a, b] } else { [b, a] });
            return Ok(self.monomial(&monomial, BigInt::one()));
        }
        let degrees = self.gcd_degrees([a, b])?;
        if degrees.iter().all(|it| it.bound == 0) {
            return Ok(self.monomial(&[], BigInt::one()));
        }
        if let Some(absent) = degrees.iter().find(|it| it.bound == 0) {
            return self.content(&[a, b], absent.unknown);
        }
        let main = self.main_unknown(a, &degrees);
        let (a_content, a) = self.primitive_in(a, main.unknown)?;
        let (b_content, b) = self.primitive_in(b, main.unknown)?;
        let part = if main.bound == main.each[1] && self.divide(&a, &b)?.is_some() {
            b
        } else if main.bound == main.each[0] && self.divide(&b, &a)?.is_some() {
            a
        } else {
            let [a_lead, b_lead] = [&a, &b].map(|f| self.leading_coefficient(f, main.unknown));
            let scale = self.gcd_with_integers(a_lead, b_lead)?;
            self.interpolate_gcd([&a, &b, &scale], main.unknown, &degrees, &|multiple| {
                let candidate = self.primitive_in(multiple, main.unknown)?.1;
                let divides = |f| self.divide(f, &candidate).map(|it| it.is_some());
                Ok((divides(&b)? && divides(&a)?).then_some(candidate))
            })?
        };
        self.multiply(&self.gcd(&a_content, &b_content)?, &part)
    }

    /// The gcd of all their coefficients as polynomials in `unknown`.
    pub(super) fn content(self, polynomials: &[&Polynomial], unknown: u32) -> Result<Polynomial> {
        let coefficients = |f: &&Polynomial| self.coefficients(f, unknown).into_values();
        let mut parts: Vec<Polynomial> = polynomials.iter().flat_map(coefficients).collect();
        parts.sort_by_key(|part| Reverse(part.len()));
        let mut common = self.primitive(parts.pop().unwrap_or_default())?.1;
        while let (false, Some(part)) = (common.is_constant(), parts.pop()) {
            if common.len() == 1 || self.divide(&part, &common)?.is_none() {
                common = self.gcd(&part, &common)?;
            }
        }
        Ok(common)
    }

    /// The content in `unknown`, and the primitive part. The integer content is dropped.
    fn primitive_in(self, f: &Polynomial, unknown: u32) -> Result<(Polynomial, Polynomial)> {
        let content = self.content(&[f], unknown)?;
        let part = if content.is_constant() { f.clone() } else { self.quotient(f, &content)? };
        Ok((content, self.primitive(part)?.1))
    }

    fn leading_coefficient(self, f: &Polynomial, unknown: u32) -> Polynomial {
        self.coefficients(f, unknown).pop_last().map(|it| it.1).unwrap_or_default()
    }

    fn gcd_with_integers(self, a: Polynomial, b: Polynomial) -> Result<Polynomial> {
        let ((a_content, a), (b_content, b)) = (self.primitive(a)?, self.primitive(b)?);
        let integer = integer_gcd(&a_content, &b_content);
        self.multiply(&self.gcd(&a, &b)?, &self.monomial(&[], integer))
    }

    /// Best is one in which trial division may do. Else a short leading coefficient, by which the
    /// interpolated polynomial is multiplied, and then a high degree, which needs no interpolation.
    fn main_unknown(self, f: &Polynomial, degrees: &[Degrees]) -> Degrees {
        let rank = |it: &&Degrees| {
            let leading =
                f.terms().filter(|term| self.packing.power(term.0, it.unknown) == it.each[0]);
            (!it.each.contains(&it.bound), leading.count(), Reverse(it.bound))
        };
        *degrees.iter().min_by_key(rank).expect("a polynomial of two terms has an unknown")
    }
}
