//! A product against the determinant or permanent of its matrix, whose entries are evaluated as they
//! were written.
//!
//! The point must obey the identities. A sine and its cosine are moved to a rational point of the
//! unit circle, so both sides stay exact. A square root may have no rational value. Then the roots
//! are taken to two precisions, and the sides agree if their difference shrinks with the precision.

use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::parsed::{as_power_of_root, radicand, sine_and_cosine};
use super::{ParsedMatrix, Products};
use crate::answer::Answer;
use crate::formula::confirm::{of_matrix, Confirmation};
use crate::formula::damaged;
use crate::formula::evaluate::{difference, exact_values, Exact};
use crate::formula::symbolic::Expression;
use crate::matrix::Matrix;
use crate::run::Run;
use crate::{Error, Result};

/// The bits of the roots, at the first try. The second has twice as many.
const ROOT_BITS: u64 = 256;

impl ParsedMatrix {
    /// For one product. `point` is a column of this matrix's unknowns. `None` if it makes either side
    /// divide by zero.
    pub fn confirm(
        &self,
        product: &Products,
        point: &Matrix,
        run: &Run,
    ) -> Result<Option<Confirmation>> {
        if (point.rows, point.cols) != (self.unknowns.len(), 1) || point.non_finite().is_some() {
            return Err(Error::input("`x` must give every unknown one finite value."));
        }
        if product.unknowns.iter().any(|unknown| self.place(unknown).is_none()) {
            return Err(damaged("its entries do not match its unknowns"));
        }
        let given = exact_values(&point.entries);
        let at = |bits| Point { parsed: self, given: &given, bits, run }.compare(product);
        let Some((coarse, coarse_gap)) = at(ROOT_BITS)? else { return Ok(None) };
        if coarse.agrees || !self.has_roots() {
            return Ok(Some(coarse));
        }
        let shrunk = coarse_gap - ROOT_BITS as f64 / 4.0 * std::f64::consts::LN_2;
        Ok(at(2 * ROOT_BITS)?.map(|(fine, gap)| Confirmation { agrees: gap < shrunk, ..fine }))
    }

    /// If not, both sides of a confirmation are exact.
    pub fn has_roots(&self) -> bool {
        self.unknowns.iter().any(|unknown| radicand(unknown).is_some())
    }
}

struct Point<'a> {
    parsed: &'a ParsedMatrix,
    given: &'a [Exact],
    bits: u64,
    run: &'a Run,
}

/// Why an expression has no value.
enum Failure {
    Pole,
    Stopped(Error),
}

impl Point<'_> {
    /// Also the logarithm of the two sides' difference.
    fn compare(&self, product: &Products) -> Result<Option<(Confirmation, f64)>> {
        let subject = self.parsed.subject;
        self.run.admit_bytes(
            "The values of these entries",
            (subject.rows * subject.cols) as f64 * 256.0,
        )?;
        let entries = self.parsed.cells.iter().map(|cell| &cell.expression);
        let mut values = match entries
            .chain(&product.unknowns)
            .map(|it| self.value(it))
            .collect::<std::result::Result<Vec<_>, _>>()
        {
            Ok(values) => values,
            Err(Failure::Pole) => return Ok(None),
            Err(Failure::Stopped(error)) => return Err(error),
        };
        let unknowns = values.split_off(self.parsed.cells.len());
        let Some(by_formula) = product.exact_value(&unknowns, self.run)? else { return Ok(None) };
        let mut matrix = vec![Exact::zero(); subject.rows * subject.cols];
        for (cell, value) in self.parsed.cells.iter().zip(values) {
            matrix[cell.col * subject.rows + cell.row] = value;
        }
        let by_matrix = of_matrix(subject, &matrix, self.run)?;
        let Answer::Exact(other) = &by_matrix else { panic!("an exact value was asked for") };
        let gap = difference(&by_formula, other);
        let agrees = gap.is_zero();
        let size = Answer::Exact(Box::new(gap)).rounded().expect("finite").ln_modulus();
        let by_formula = Answer::Exact(Box::new(by_formula));
        Ok(Some((Confirmation { by_formula, by_matrix, agrees, matrix }, size)))
    }

    fn value(&self, expression: &Expression) -> std::result::Result<Exact, Failure> {
        self.run.check().map_err(Failure::Stopped)?;
        let turned = |value: Exact, turn: bool| match turn {
            true if value.is_zero() => Err(Failure::Pole),
            true => Ok(value.inv()),
            false => Ok(value),
        };
        match expression {
            Expression::Number(value, _) => Ok(value.clone().into()),
            Expression::Negative(part) => Ok(-self.value(part)?),
            Expression::Sum(parts) => parts.iter().map(|part| self.value(part)).sum(),
            Expression::Product(factors) => {
                factors.iter().map(|it| turned(self.value(&it.0)?, it.1)).product()
            }
            Expression::Power(base, exponent) => match exponent.integer() {
                Some(power) => {
                    let base = turned(self.value(base)?, power < 0)?;
                    Ok(match base.im.is_zero() {
                        true => base.re.pow(power.abs()).into(),
                        false => base.powu(power.unsigned_abs()),
                    })
                }
                None => match as_power_of_root(expression) {
                    Some(power) => self.value(&power),
                    None => self.unknown(expression),
                },
            },
            Expression::Symbol(..) | Expression::Call(..) => self.unknown(expression),
        }
    }

    fn unknown(&self, unknown: &Expression) -> std::result::Result<Exact, Failure> {
        let given = |it: &Expression| {
            self.given[self.parsed.place(it).expect("the survey met it") as usize].clone()
        };
        if let Some(radicand) = radicand(unknown) {
            return Ok(self.root(&self.value(radicand)?));
        }
        let Some(pair) = sine_and_cosine(unknown) else { return Ok(given(unknown)) };
        // Through the tangent of half the angle, measured from the nearer end of the diameter.
        let ([sine, cosine], one) = (pair.each_ref().map(given), Exact::one());
        let side = if cosine.re.is_negative() { -&one } else { one.clone() };
        let tangent = sine / (&one + cosine * &side);
        let (square, is_sine) = (&tangent * &tangent, *unknown == pair[0]);
        let above = if is_sine { &tangent + &tangent } else { (&one - &square) * side };
        let below = one + square;
        (!below.is_zero()).then(|| above / below).ok_or(Failure::Pole)
    }

    /// The principal root. It is exact if that is rational.
    fn root(&self, z: &Exact) -> Exact {
        let real_root = |x: BigRational| {
            let scaled: BigInt = (x.numer().abs() * x.denom()) << (2 * self.bits);
            BigRational::new(scaled.sqrt(), x.denom() << self.bits)
        };
        let (modulus, two) = (real_root(z.norm_sqr()), BigInt::from(2));
        let (re, im) = (real_root((&modulus + &z.re) / &two), real_root((&modulus - &z.re) / &two));
        Complex::new(re, if z.im.is_negative() { -im } else { im })
    }
}
