//! The small operations that divisors, factors and fractions are built from.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Int, Packing, Polynomial, Polynomials, Power};
use crate::run::Run;
use crate::Result;

/// Polynomials of one packing, and the limits that work on them keeps to.
#[derive(Clone, Copy)]
pub struct Algebra<'a> {
    pub packing: &'a Packing,
    pub run: &'a Run,
}

impl Polynomial {
    /// Zero is one too.
    pub fn is_constant(&self) -> bool {
        self.terms().take(1).all(|term| term.0.iter().all(|&word| word == 0))
    }

    /// The same monomials, with other coefficients. None may become zero.
    fn map_coefficients(&self, change: impl Fn(&Int) -> Int) -> Self {
        let monomials = self.terms().flat_map(|term| term.0).copied().collect();
        Self::from_sorted(monomials, self.terms().map(|term| change(&term.1)).collect())
    }
}

impl Algebra<'_> {
    pub(super) fn ring(self) -> Polynomials {
        Polynomials { words: self.packing.words(), signed: true }
    }

    pub(super) fn monomial(self, powers: &[Power], coefficient: BigInt) -> Polynomial {
        Polynomial::term(self.packing.pack(powers), coefficient)
    }

    /// The packing must hold the result.
    pub(super) fn multiply(self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.ring().product(a, b, self.run)
    }

    pub(super) fn subtract(self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let (mut sum, one) = (self.ring().sum(self.run), self.monomial(&[], BigInt::one()));
        sum.add_product(a, &one, false)?;
        sum.add_product(b, &one, true)?;
        sum.finish()
    }

    pub(super) fn divide(self, a: &Polynomial, b: &Polynomial) -> Result<Option<Polynomial>> {
        a.divide(b, self.packing, self.run)
    }

    /// For a `b` that is known to divide `a`.
    pub(super) fn quotient(self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        Ok(self.divide(a, b)?.expect("a divisor divides"))
    }

    pub(super) fn derivative(self, f: &Polynomial, unknown: u32) -> Polynomial {
        let step = self.packing.pack(&[Power { unknown, power: 1 }]);
        let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in f.terms() {
            let power = self.packing.power(monomial, unknown);
            if power > 0 {
                monomials.extend(monomial.iter().zip(&step).map(|(own, step)| own - step));
                coefficients.push(coefficient.times(&Int::Small(power.into())));
            }
        }
        Polynomial::from_sorted(monomials, coefficients)
    }

    /// The coefficient of each power of `unknown` that has one.
    pub(super) fn coefficients(self, f: &Polynomial, unknown: u32) -> BTreeMap<u32, Polynomial> {
        let step = self.packing.pack(&[Power { unknown, power: 1 }]);
        let mut parts = BTreeMap::<u32, (Vec<u64>, Vec<Int>)>::new();
        for (monomial, coefficient) in f.terms() {
            let power = self.packing.power(monomial, unknown);
            let (monomials, coefficients) = parts.entry(power).or_default();
            let rest = monomial.iter().zip(&step).map(|(own, step)| own - step * u64::from(power));
            monomials.extend(rest);
            coefficients.push(coefficient.into_owned());
        }
        parts.into_iter().map(|(power, it)| (power, Polynomial::from_sorted(it.0, it.1))).collect()
    }

    /// The largest monomial that divides all of these, none of which is zero.
    pub(super) fn common_monomial(self, polynomials: &[&Polynomial]) -> Vec<Power> {
        let (mut terms, mut common) = (polynomials.iter().flat_map(|f| f.terms()), Vec::new());
        if let Some((first, _)) = terms.next() {
            self.packing.unpack(first, &mut common);
        }
        while let (false, Some((monomial, _))) = (common.is_empty(), terms.next()) {
            common.retain_mut(|it| {
                it.power = it.power.min(self.packing.power(monomial, it.unknown));
                it.power > 0
            });
        }
        common
    }

    /// The integer content and the primitive part, whose first coefficient is positive.
    pub(super) fn primitive(self, f: Polynomial) -> Result<(BigInt, Polynomial)> {
        let mut content = BigInt::zero();
        for (_, coefficient) in f.terms() {
            if content.is_one() {
                break;
            }
            if content.bits() > 64 {
                self.run.check()?;
            }
            content = integer_gcd(&coefficient.big(), &content);
        }
        if f.terms().next().is_some_and(|term| term.1.big().is_negative()) {
            content = -content;
        }
        let part = match content.to_i64() {
            Some(0 | 1) => f,
            Some(-1) => f.map_coefficients(|it| it.times(&Int::Small(-1))),
            _ => self.quotient(&f, &self.monomial(&[], content.clone()))?,
        };
        Ok((content, part))
    }
}

/// `BigInt::gcd` takes a step for each bit of the longer number, so that one is reduced first.
pub(super) fn integer_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (long, short) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
    match short.magnitude().to_u64() {
        Some(0) => long.abs(),
        Some(1) => BigInt::one(),
        Some(word) => (long.magnitude() % word).to_u64().map_or(1, |it| it.gcd(&word)).into(),
        None => (long % short).gcd(short),
    }
}
