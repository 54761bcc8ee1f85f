//! An entry as a polynomial in numbered unknowns. What is not polynomial becomes an unknown itself.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::Expression;
use crate::formula::render::Style;
use crate::formula::Power;
use crate::minors::Semiring;
use crate::number::{common_multiple, parse_number};
use crate::polynomial::{Packing, Polynomial, Polynomials};
use crate::run::Run;
use crate::Result;

/// Names, numbered as they first appear.
#[derive(Default)]
pub struct Register {
    pub names: Vec<String>,
    places: FxHashMap<String, u32>,
}

impl Register {
    pub fn place(&mut self, name: &str) -> u32 {
        self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.into(), self.names.len() as u32);
            self.names.push(name.into());
            self.names.len() as u32 - 1
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    /// The commonest constant, which needs no allocation.
    Integer(i64),
    Constant(BigRational),
    Unknown(u32),
    Sum(Vec<Entry>),
    Product(Vec<Entry>),
    Power(Box<Entry>, u32),
}

/// A polynomial over a positive denominator.
#[derive(Clone)]
pub struct RationalPolynomial {
    pub numerator: Polynomial,
    pub denominator: BigInt,
}

impl Entry {
    /// A quick way for the usual numbers, `-12`, `0.25` and `(1/3)`. `None` for all other text.
    pub fn number(text: &str) -> Option<Self> {
        if let Ok(integer) = text.parse() {
            return Some(Self::Integer(integer));
        }
        let bare = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(text);
        let plain =
            bare.len() < 100 && bare.bytes().all(|it| it.is_ascii_digit() || b"-./".contains(&it));
        plain.then(|| parse_number(bare).ok().map(Self::Constant))?
    }

    pub fn new(expression: &Expression, unknowns: &mut Register) -> Self {
        match expression {
            Expression::Number(value, _) => match value.numer().to_i64() {
                Some(integer) if value.is_integer() => Self::Integer(integer),
                _ => Self::Constant(value.clone()),
            },
            Expression::Symbol(..) | Expression::Call(..) => Self::unknown(expression, unknowns),
            Expression::Negative(part) => {
                Self::Product(vec![Self::Integer(-1), Self::new(part, unknowns)])
            }
            Expression::Sum(parts) => {
                Self::Sum(parts.iter().map(|part| Self::new(part, unknowns)).collect())
            }
            Expression::Product(factors) => {
                let factor = |(part, divides): &(_, bool)| Self::factor(part, *divides, unknowns);
                Self::Product(factors.iter().map(factor).collect())
            }
            Expression::Power(base, exponent) => match exponent.integer() {
                None => Self::unknown(expression, unknowns),
                Some(power) => {
                    let base = Self::factor(base, power < 0, unknowns);
                    Self::Power(Box::new(base), power.unsigned_abs())
                }
            },
        }
    }

    fn unknown(expression: &Expression, unknowns: &mut Register) -> Self {
        Self::Unknown(unknowns.place(&Style::CODE.expression(expression)))
    }

    fn factor(expression: &Expression, divides: bool, unknowns: &mut Register) -> Self {
        if !divides {
            return Self::new(expression, unknowns);
        }
        match expression.constant() {
            Some(value) => Self::Constant(value.recip()),
            None => Self::unknown(&expression.reciprocal(), unknowns),
        }
    }

    /// No unknown has a higher power than this, in the entry or on the way to it.
    pub fn degrees(&self) -> BTreeMap<u32, u64> {
        let combine = |parts: &[Self], join: fn(u64, u64) -> u64| {
            let mut degrees = BTreeMap::new();
            for (unknown, degree) in parts.iter().flat_map(Self::degrees) {
                degrees
                    .entry(unknown)
                    .and_modify(|old| *old = join(*old, degree))
                    .or_insert(degree);
            }
            degrees
        };
        match self {
            Self::Integer(_) | Self::Constant(_) | Self::Power(_, 0) => BTreeMap::new(),
            Self::Unknown(unknown) => [(*unknown, 1)].into(),
            Self::Sum(parts) => combine(parts, u64::max),
            Self::Product(parts) => combine(parts, u64::saturating_add),
            Self::Power(base, power) => {
                let mut degrees = base.degrees();
                degrees.values_mut().for_each(|degree| *degree *= u64::from(*power));
                degrees
            }
        }
    }

    /// The value as written, with no use of the expansion. `None` if an unknown in it has none.
    pub fn value(
        &self,
        unknown: &dyn Fn(u32) -> Option<Complex<BigRational>>,
    ) -> Option<Complex<BigRational>> {
        match self {
            Self::Integer(value) => Some(BigRational::from(BigInt::from(*value)).into()),
            Self::Constant(value) => Some(value.clone().into()),
            Self::Unknown(index) => unknown(*index),
            Self::Sum(parts) => parts.iter().map(|part| part.value(unknown)).sum(),
            Self::Product(parts) => {
                parts.iter().try_fold(Complex::<BigRational>::one(), |product, part| {
                    let factor = part.value(unknown)?;
                    Some(match factor.im.is_zero() && product.im.is_zero() {
                        _ if product.is_one() => factor,
                        true => (product.re * factor.re).into(),
                        false => product * factor,
                    })
                })
            }
            Self::Power(_, 0) => Some(Complex::one()),
            // A real power needs no gcd.
            Self::Power(base, power) => base.value(unknown).map(|base| match base.im.is_zero() {
                true => base.re.pow(*power as i32).into(),
                false => base.powu(*power),
            }),
        }
    }

    /// About the most bits that [`Self::value`] can take, given those of the unknowns.
    pub fn bits(&self, unknown: &dyn Fn(u32) -> f64) -> f64 {
        match self {
            Self::Integer(value) => f64::from(value.unsigned_abs().max(1).ilog2() + 1),
            Self::Constant(value) => (value.numer().bits() + value.denom().bits()) as f64,
            Self::Unknown(index) => unknown(*index),
            Self::Sum(parts) | Self::Product(parts) => {
                parts.iter().map(|part| part.bits(unknown)).sum()
            }
            Self::Power(base, power) => base.bits(unknown) * f64::from(*power),
        }
    }

    /// The usual entry is one term or a sum of different ones, with small integer coefficients.
    /// That needs only sorting. `None` for any other.
    fn as_written(&self, packing: &Packing) -> Option<Polynomial> {
        let term = |part: &Self| {
            let mut monomial = vec![0; packing.words()];
            let coefficient = part.multiply_into(&mut monomial, 1, packing)?;
            (coefficient != 0).then_some((monomial, coefficient))
        };
        let Self::Sum(parts) = self else {
            return term(self).map(|(monomial, it)| Polynomial::from_small(monomial, vec![it]));
        };
        let mut terms: Vec<_> = parts.iter().map(term).collect::<Option<_>>()?;
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        terms.windows(2).all(|pair| pair[0].0 != pair[1].0).then(|| {
            let monomials = terms.iter().flat_map(|term| term.0.iter().copied()).collect();
            Polynomial::from_small(monomials, terms.iter().map(|term| term.1).collect())
        })
    }

    /// If this is one term, multiplies `monomial` by its power, and gives that power's coefficient.
    fn multiply_into(&self, monomial: &mut [u64], power: u32, packing: &Packing) -> Option<i64> {
        match self {
            Self::Integer(value) => value.checked_pow(power),
            Self::Unknown(unknown) => {
                packing.multiply(monomial, Power { unknown: *unknown, power });
                Some(1)
            }
            Self::Product(parts) => parts.iter().try_fold(1_i64, |product, part| {
                product.checked_mul(part.multiply_into(monomial, power, packing)?)
            }),
            Self::Power(base, own) => {
                base.multiply_into(monomial, power.checked_mul(*own)?, packing)
            }
            Self::Constant(_) | Self::Sum(_) => None,
        }
    }

    pub fn expand(
        &self,
        packing: &Packing,
        ring: &Polynomials,
        run: &Run,
    ) -> Result<RationalPolynomial> {
        let integer = |numerator| RationalPolynomial { numerator, denominator: BigInt::one() };
        if let Some(polynomial) = self.as_written(packing) {
            return Ok(integer(polynomial));
        }
        run.check()?;
        let expand_all = |parts: &[Self]| -> Result<Vec<RationalPolynomial>> {
            parts.iter().map(|part| part.expand(packing, ring, run)).collect()
        };
        match self {
            Self::Integer(value) => Ok(integer(ring.constant((*value).into()))),
            Self::Constant(value) => Ok(RationalPolynomial {
                numerator: ring.constant(value.numer().clone()),
                denominator: value.denom().clone(),
            }),
            Self::Unknown(unknown) => {
                let monomial = packing.pack(&[Power { unknown: *unknown, power: 1 }]);
                Ok(integer(Polynomial::term(monomial, BigInt::one())))
            }
            Self::Sum(parts) => {
                let parts = expand_all(parts)?;
                let denominator =
                    parts.iter().map(|part| &part.denominator).fold(BigInt::one(), common_multiple);
                let mut sum = ring.sum(run);
                for part in &parts {
                    let scale = ring.constant(&denominator / &part.denominator);
                    sum.add_product(&part.numerator, &scale, false)?;
                }
                Ok(RationalPolynomial { numerator: sum.finish()?, denominator })
            }
            Self::Product(parts) => expand_all(parts)?
                .iter()
                .try_fold(integer(ring.unit()), |a, b| a.times(b, ring, run)),
            Self::Power(_, 0) => Ok(integer(ring.unit())),
            Self::Power(entry, power) => {
                let base = entry.expand(packing, ring, run)?;
                let numerator = ring.power(&base.numerator, *power, packing, run)?;
                Ok(RationalPolynomial { numerator, denominator: base.denominator.pow(*power) })
            }
        }
    }
}

impl RationalPolynomial {
    fn times(&self, other: &Self, ring: &Polynomials, run: &Run) -> Result<Self> {
        let numerator = ring.product(&self.numerator, &other.numerator, run)?;
        Ok(Self { numerator, denominator: &self.denominator * &other.denominator })
    }
}
