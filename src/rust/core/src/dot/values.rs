//! The operands of one computation, all of one type.

use std::borrow::Cow;
use std::collections::BTreeMap;

use num_complex::Complex64;

use super::fraction::Fraction;
use super::operand::{truth_as_double, Exact, Operand};
use super::operator::{Kind, Op};
use crate::matrix::{Entries, Matrix};
use crate::number::{exact_double, NA};
use crate::run::Run;
use crate::{Error, ErrorKind, Result};

pub(super) const BYTES_PER_EXACT: f64 = 128.0;

/// Truths are among the reals.
#[derive(Clone, Debug, PartialEq)]
pub enum Values<'a> {
    Real(Cow<'a, [f64]>),
    Complex(Cow<'a, [Complex64]>),
    Exact(Cow<'a, [Exact]>),
}

/// The values that `$body` makes from `$slice`, whatever their type.
macro_rules! map_values {
    ($values:expr, |$slice:ident| $body:expr) => {
        match $values {
            Values::Real($slice) => Values::Real($body.into()),
            Values::Complex($slice) => Values::Complex($body.into()),
            Values::Exact($slice) => Values::Exact($body.into()),
        }
    };
}
pub(super) use map_values;

impl<'a> Values<'a> {
    pub(super) fn one(value: f64) -> Self {
        Self::Real(vec![value].into())
    }

    /// The entries of a dense matrix.
    pub fn of(matrix: &'a Matrix, run: &Run) -> Result<Self> {
        let mut exact = match &matrix.entries {
            Entries::Real(values) => return Ok(Self::Real(values[..].into())),
            Entries::Complex(values) => return Ok(Self::Complex(values[..].into())),
            Entries::Integer(values) => {
                to_exact(values, |x| Some(Fraction::integer(x.clone())), run)?
            }
            Entries::Rational(values) => to_exact(values, |x| Some(Fraction(x.clone())), run)?,
        };
        matrix.missing.iter().for_each(|&index| exact[index] = None);
        Ok(Self::Exact(exact.into()))
    }

    pub(super) fn pick(&self, indices: impl Iterator<Item = usize>) -> Values<'static> {
        map_values!(self, |values| indices.map(|at| values[at].to_owned()).collect::<Vec<_>>())
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Real(values) => values.len(),
            Self::Complex(values) => values.len(),
            Self::Exact(values) => values.len(),
        }
    }

    /// The real or exact values at `count` indices. `None` stands for the one value of `other`,
    /// which has their type, or else for a missing value.
    pub(super) fn pick_or(
        &self,
        count: usize,
        indices: impl Iterator<Item = Option<usize>>,
        other: Option<&Values>,
        run: &Run,
    ) -> Result<Values<'static>> {
        fn pick<T: Clone>(
            (values, other): (&[T], &T),
            count: usize,
            mut indices: impl Iterator<Item = Option<usize>>,
            run: &Run,
        ) -> Result<Cow<'static, [T]>> {
            const CHUNK: usize = 1 << 14;
            run.admit_bytes("A copy of this matrix", count as f64 * size_of::<T>() as f64)?;
            let mut picked = Vec::with_capacity(count);
            for _ in 0..count.div_ceil(CHUNK) {
                let chunk = indices.by_ref().take(CHUNK);
                picked.extend(chunk.map(|index| index.map_or(other, |at| &values[at]).clone()));
                run.check()?;
            }
            Ok(picked.into())
        }
        Ok(match (self, other) {
            (Self::Exact(values), Some(Values::Exact(other))) => {
                Values::Exact(pick((values, &other[0]), count, indices, run)?)
            }
            (Self::Exact(values), _) => Values::Exact(pick((values, &None), count, indices, run)?),
            _ => {
                let other = other.map_or(NA, |other| other.rounded()[0]);
                Values::Real(pick((&self.rounded(), &other), count, indices, run)?)
            }
        })
    }

    /// The same numbers, held as `kind` holds them. Real ones that are infinite can't be exact.
    pub(super) fn convert(self, kind: Kind, run: &Run) -> Result<Self> {
        fn truths<T: Operand>(values: &[T]) -> Cow<'static, [f64]> {
            values.iter().map(|value| truth_as_double(value.truth())).collect()
        }
        Ok(match (self, kind) {
            (Self::Complex(values), Kind::Logical) => Self::Real(truths(&values)),
            (Self::Exact(values), Kind::Logical) => Self::Real(truths(&values)),
            (Self::Exact(values), Kind::Real) => {
                Self::Real(Self::Exact(values).rounded().into_owned().into())
            }
            (Self::Real(values), Kind::Complex) => {
                run.admit_bytes("The complex form of this matrix", 16.0 * values.len() as f64)?;
                let widen = |&x: &f64| Complex64::new(x, if x.is_nan() { x } else { 0.0 });
                Self::Complex(values.iter().map(widen).collect())
            }
            (Self::Real(values), Kind::Integer | Kind::Rational) if !has_infinity(&values) => {
                let exact = |&x: &f64| (!x.is_nan()).then(|| Fraction(exact_double(x)));
                Self::Exact(to_exact(&values, exact, run)?.into())
            }
            (values, _) => values,
        })
    }

    /// The nearest doubles to real or exact values.
    pub fn rounded(&self) -> Cow<'_, [f64]> {
        let round = |x: &Exact| x.as_ref().map_or(NA, |x| x.rounded().value());
        match self {
            Self::Real(values) => values[..].into(),
            Self::Exact(values) => values.iter().map(round).collect(),
            Self::Complex(values) => values.iter().map(|z| z.re).collect(),
        }
    }

    /// The same, owned.
    pub fn into_doubles(self) -> Vec<f64> {
        match self {
            Self::Real(values) => values.into_owned(),
            values => values.rounded().into_owned(),
        }
    }

    /// Doubles that compare with each other, with 0 and with 1 just as the values do. They can
    /// stand in for them wherever nothing is added or multiplied.
    pub(super) fn codes(&self, run: &Run) -> Result<Cow<'_, [f64]>> {
        Ok(match self {
            Self::Real(values) => values[..].into(),
            Self::Complex(values) => {
                // Adding zero clears the sign of a zero.
                let key = |z: &Complex64| [z.re, z.im].map(|part| (part + 0.0).to_bits());
                let keys = values.iter().map(|z| (!z.is_nan()).then(|| key(z)));
                ranks(keys, [0.0, 1.0].map(|x| key(&x.into())), run)?.into()
            }
            Self::Exact(values) => {
                let [zero, one] = [0, 1].map(Fraction::integer);
                ranks(values.iter().map(Option::as_ref), [&zero, &one], run)?.into()
            }
        })
    }

    /// The result of `compute`, which applies `ops` to these values. Where `gcd` or `lcm` finds
    /// that doubles will not do, it runs again on exact numbers.
    pub(super) fn exactly_if_needed(
        &self,
        ops: [Op; 2],
        run: &Run,
        compute: impl Fn(&Values) -> Result<Values<'static>>,
    ) -> Result<Values<'static>> {
        match (compute(self), self) {
            (Err(Error { kind: ErrorKind::Input, .. }), Self::Real(values))
                if ops.iter().any(|op| op.is_divisibility()) && !has_infinity(values) =>
            {
                let exact = Values::Real(values[..].into()).convert(Kind::Rational, run)?;
                compute(&exact)?.convert(Kind::Real, run)
            }
            (result, _) => result,
        }
    }
}

/// Without an early exit, the pass is vectorised.
pub(super) fn any(values: &[f64], test: impl Fn(f64) -> bool) -> bool {
    values.iter().fold(false, |found, &x| found | test(x))
}

pub(super) fn has_infinity(values: &[f64]) -> bool {
    any(values, f64::is_infinite)
}

pub(super) fn to_exact<T, U>(
    values: &[T],
    convert: impl Fn(&T) -> Option<U>,
    run: &Run,
) -> Result<Vec<Option<U>>> {
    run.admit_bytes("The exact form of this matrix", values.len() as f64 * BYTES_PER_EXACT)?;
    let mut exact = Vec::with_capacity(values.len());
    for chunk in values.chunks(1024) {
        run.check()?;
        exact.extend(chunk.iter().map(&convert));
    }
    Ok(exact)
}

/// Each key's place among the distinct keys, on a scale that puts `zero` at 0 and `one` at 1.
fn ranks<K: Ord + Copy>(
    keys: impl ExactSizeIterator<Item = Option<K>> + Clone,
    [zero, one]: [K; 2],
    run: &Run,
) -> Result<Vec<f64>> {
    run.admit_bytes("Sorting these entries", 56.0 * keys.len() as f64)?;
    let mut places = BTreeMap::from([(zero, 0.0), (one, 0.0)]);
    for key in keys.clone().flatten() {
        run.check()?;
        places.insert(key, 0.0);
    }
    places.values_mut().enumerate().for_each(|(index, place)| *place = index as f64);
    let (origin, unit) = (places[&zero], places[&one] - places[&zero]);
    keys.map(|key| run.check().map(|()| key.map_or(NA, |key| (places[&key] - origin) / unit)))
        .collect()
}
