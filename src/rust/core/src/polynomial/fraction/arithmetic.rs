//! A rational function as a constant times powers of factors.
//!
//! A sum multiplies out only what its terms do not share, and then splits that. So a fraction is
//! always in lowest terms, and factors that pass through a computation are never expanded.

use std::collections::BTreeMap;
use std::ops::Neg;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};

use crate::minors::Semiring;
use crate::polynomial::algebra::integer_gcd;
use crate::polynomial::{Algebra, Polynomial, Power};
use crate::{Error, Result};

/// As [`Algebra::split`] leaves it.
#[derive(Debug, PartialEq, Eq)]
pub struct Factor {
    pub degrees: Vec<Power>,
    pub polynomial: Polynomial,
}

impl Factor {
    /// The unknown, if that is all that the factor is.
    pub fn as_unknown(&self) -> Option<u32> {
        (self.polynomial.len() == 1).then(|| self.degrees[0].unknown)
    }

    pub fn degree(&self, unknown: u32) -> u32 {
        self.degrees.iter().find(|it| it.unknown == unknown).map_or(0, |it| it.power)
    }

    /// Factors that differ in their unknowns have no common divisor.
    pub fn has_unknowns_of(&self, other: &Self) -> bool {
        self.degrees.iter().map(|it| it.unknown).eq(other.degrees.iter().map(|it| it.unknown))
    }

    fn is_known_irreducible(&self) -> bool {
        self.degrees.iter().any(|it| it.power == 1)
    }
}

#[derive(Clone, Debug)]
pub struct Fraction {
    pub constant: BigRational,
    /// No two have a common divisor, and no power is 0. Zero has none.
    pub factors: Vec<(Arc<Factor>, i64)>,
}

impl From<BigRational> for Fraction {
    fn from(constant: BigRational) -> Self {
        Self { constant, factors: Vec::new() }
    }
}

impl Neg for Fraction {
    type Output = Self;

    fn neg(self) -> Self {
        Self { constant: -self.constant, ..self }
    }
}

impl Fraction {
    pub fn zero() -> Self {
        BigRational::zero().into()
    }

    pub fn one() -> Self {
        BigRational::one().into()
    }

    pub fn is_zero(&self) -> bool {
        self.constant.is_zero()
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate {
            -self
        } else {
            self
        }
    }

    /// Zero has no negative power.
    pub fn pow(&self, power: i64) -> Self {
        let factors = self.factors.iter().filter(|_| power != 0);
        Self {
            constant: Pow::pow(&self.constant, power),
            factors: factors.map(|(factor, own)| (factor.clone(), own * power)).collect(),
        }
    }

    /// The terms of its longest factor.
    pub(super) fn longest_factor(&self) -> usize {
        self.factors.iter().map(|it| it.0.polynomial.len()).max().unwrap_or(0)
    }
}

impl Algebra<'_> {
    pub fn unknown(self, unknown: u32) -> Fraction {
        let alone = self.factor(self.monomial(&[Power { unknown, power: 1 }], BigInt::one()));
        Fraction { constant: BigRational::one(), factors: vec![(alone, 1)] }
    }

    fn factor(self, polynomial: Polynomial) -> Arc<Factor> {
        Arc::new(Factor { degrees: polynomial.degrees(self.packing), polynomial })
    }

    pub fn factored(self, f: Polynomial) -> Result<Fraction> {
        let (content, factors) = self.split(f)?;
        let factors = factors.into_iter().map(|(f, power)| (self.factor(f), power.into()));
        Ok(Fraction { constant: content.into(), factors: factors.collect() })
    }

    /// Its memory, as if it shared no factor.
    pub fn bytes(self, fraction: &Fraction) -> f64 {
        let factors =
            fraction.factors.iter().map(|it| 100 + self.ring().heap_bytes(&it.0.polynomial));
        let bits = fraction.constant.numer().bits() + fraction.constant.denom().bits();
        (150 + factors.sum::<usize>()) as f64 + bits as f64 / 8.0
    }

    pub fn times(self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        if a.is_zero() || b.is_zero() {
            return Ok(Fraction::zero());
        }
        let factors = self.combine(a, b, |a, b| a + b)?;
        Ok(Fraction { constant: ratio_product(&a.constant, &b.constant), factors })
    }

    /// `b` is not zero.
    pub fn over(self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        if a.is_zero() {
            return Ok(Fraction::zero());
        }
        let factors = self.combine(a, b, |a, b| a - b)?;
        Ok(Fraction { constant: ratio_product(&a.constant, &b.constant.recip()), factors })
    }

    pub fn equal(self, a: &Fraction, b: &Fraction) -> Result<bool> {
        Ok(a.constant == b.constant && self.combine(a, b, |a, b| a - b)?.is_empty())
    }

    pub fn sum(self, terms: &[Fraction]) -> Result<Fraction> {
        let terms: Vec<&Fraction> = terms.iter().filter(|term| !term.is_zero()).collect();
        if let [only] = terms[..] {
            return Ok(only.clone());
        }
        let (common, one) =
            (self.common_part(terms.iter().copied())?, self.monomial(&[], 1.into()));
        let mut sum = self.ring().sum(self.run);
        for term in terms {
            sum.add_product(&self.expand(&self.over(term, &common)?)?, &one, false)?;
        }
        self.times(&common, &self.factored(sum.finish()?)?)
    }

    /// The gcd of the numerators over the least common multiple of the denominators. None is zero.
    pub(super) fn common_part<'f>(
        self,
        mut fractions: impl Iterator<Item = &'f Fraction>,
    ) -> Result<Fraction> {
        let mut common = fractions.next().cloned().unwrap_or_else(Fraction::one);
        common.constant = common.constant.abs();
        for next in fractions {
            self.run.check()?;
            let factors = self.combine(&common, next, i64::min)?;
            let ((above, below), own) = (common.constant.into_raw(), &next.constant);
            let below = own.denom() / integer_gcd(&below, own.denom()) * below;
            let constant = BigRational::new_raw(integer_gcd(&above, own.numer()), below);
            common = Fraction { constant, factors };
        }
        Ok(common)
    }

    /// Multiplies out a fraction that has no denominator.
    pub fn expand(self, fraction: &Fraction) -> Result<Polynomial> {
        self.check_room(fraction)?;
        let single = |(factor, power): &(Arc<Factor>, i64)| {
            factor.as_unknown().map(|unknown| Power { unknown, power: *power as u32 })
        };
        let singles: Vec<Power> = fraction.factors.iter().filter_map(single).collect();
        let mut product = self.monomial(&singles, fraction.constant.numer().clone());
        for (factor, power) in fraction.factors.iter().filter(|it| it.0.as_unknown().is_none()) {
            self.run.check()?;
            let (f, power) = (&factor.polynomial, *power as u32);
            product = match power {
                1 => self.multiply(&product, f)?,
                _ => {
                    self.multiply(&product, &self.ring().power(f, power, self.packing, self.run)?)?
                }
            };
        }
        Ok(product)
    }

    fn check_room(self, fraction: &Fraction) -> Result<()> {
        let mut degrees = BTreeMap::<u32, f64>::new();
        for (factor, power) in &fraction.factors {
            for it in &factor.degrees {
                *degrees.entry(it.unknown).or_default() += f64::from(it.power) * *power as f64;
            }
        }
        let full = vec![u64::MAX; self.packing.words()];
        let fits = |(unknown, degree)| degree <= f64::from(self.packing.power(&full, unknown));
        let error = || Error::too_large("The powers in this formula are too high to simplify.");
        degrees.into_iter().all(fits).then_some(()).ok_or_else(error)
    }

    /// `f` with each square of `unknown` replaced by `square`, which does not hold it. The result
    /// is a fraction times a polynomial that is not yet split.
    pub fn replace_squares(
        self,
        f: &Polynomial,
        unknown: u32,
        square: &Fraction,
    ) -> Result<(Fraction, Polynomial)> {
        let mut terms = Vec::new();
        for (power, coefficient) in self.coefficients(f, unknown) {
            let odd = self.unknown(unknown).pow((power % 2).into());
            terms.push((coefficient, self.times(&odd, &square.pow((power / 2).into()))?));
        }
        terms.retain(|term| !term.1.is_zero());
        let common = self.common_part(terms.iter().map(|term| &term.1))?;
        let mut sum = self.ring().sum(self.run);
        for (coefficient, replaced) in &terms {
            sum.add_product(coefficient, &self.expand(&self.over(replaced, &common)?)?, false)?;
        }
        Ok((common, sum.finish()?))
    }

    /// Writes both in factors that have no common divisor, and joins each factor's two powers.
    fn combine(
        self,
        a: &Fraction,
        b: &Fraction,
        join: fn(i64, i64) -> i64,
    ) -> Result<Vec<(Arc<Factor>, i64)>> {
        let mut all: Vec<_> = a.factors.iter().map(|(f, power)| (f.clone(), [*power, 0])).collect();
        for (factor, power) in &b.factors {
            // Much the commonest case, and it needs no gcd with any other.
            if let Some(same) = all.iter_mut().find(|it| it.0 == *factor) {
                same.1[1] = *power;
                continue;
            }
            let mut rest = Some(factor.clone());
            for at in 0..all.len() {
                let (Some(other), (own, [own_power, 0])) = (&rest, &all[at]) else { continue };
                let Some(common) = self.common_factor(own, other)? else { continue };
                let (own_rest, own_power) = (self.cofactor(own, &common)?, *own_power);
                rest = self.cofactor(other, &common)?;
                all[at] = (common, [own_power, *power]);
                all.extend(own_rest.map(|it| (it, [own_power, 0])));
            }
            all.extend(rest.map(|it| (it, [0, *power])));
        }
        Ok(all.into_iter().map(|(f, [a, b])| (f, join(a, b))).filter(|it| it.1 != 0).collect())
    }

    fn common_factor(self, a: &Factor, b: &Factor) -> Result<Option<Arc<Factor>>> {
        let both_irreducible = a.is_known_irreducible() && b.is_known_irreducible();
        if !a.has_unknowns_of(b) || (both_irreducible && a != b) {
            return Ok(None);
        }
        let gcd = self.gcd(&a.polynomial, &b.polynomial)?;
        Ok((!gcd.is_constant()).then(|| self.factor(gcd)))
    }

    fn cofactor(self, f: &Factor, divisor: &Factor) -> Result<Option<Arc<Factor>>> {
        let quotient = self.quotient(&f.polynomial, &divisor.polynomial)?;
        Ok((!quotient.is_constant()).then(|| self.factor(quotient)))
    }
}

/// As `a * b`, whose three gcds are slow when one number is much the longer.
fn ratio_product(a: &BigRational, b: &BigRational) -> BigRational {
    if a.is_integer() && b.is_integer() {
        return (a.numer() * b.numer()).into();
    }
    let [left, right] = [(a, b), (b, a)].map(|(x, y)| integer_gcd(x.numer(), y.denom()));
    let above = a.numer() / &left * (b.numer() / &right);
    BigRational::new_raw(above, a.denom() / right * (b.denom() / left))
}
