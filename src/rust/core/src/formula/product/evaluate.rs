//! The values of products. Each factor is evaluated as any formula is, to its part of the tolerance,
//! and the powers are multiplied with an exponent that can't overflow.

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Product, Products};
use crate::answer::estimate::{wide, widen_integer};
use crate::answer::{Accuracy, Answer, Estimate, Value};
use crate::formula::evaluate::{clear_denominators, Exact};
use crate::formula::point::Point;
use crate::formula::Formula;
use crate::matrix::NonFinite;
use crate::number::{Scaled, INTEGER_LIMIT};
use crate::run::{Cost, Run};
use crate::{Error, Result};

/// A product of two machine words, among those of long numbers.
const SECONDS_PER_WORD_PRODUCT: f64 = 1e-8;

impl Products<'_> {
    /// Each item's value. The unknowns of `point` start with those of the factors.
    pub fn values(&self, point: &Point, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
        let Accuracy::Within(tol) = accuracy else {
            let factors = self.factor_values(point, accuracy, run)?;
            return self.items.iter().map(|item| exact_answer(item, &factors, run)).collect();
        };
        let weight = |item: &Product| item.powers.iter().map(|it| f64::from(it.1).abs()).sum();
        let part = accuracy.part(0.5 / self.items.iter().map(weight).fold(1.0, f64::max));
        let factors = self.factor_values(point, part, run)?;
        let (integer, mut exact_factors) = (point.is_integer(), None);
        let value = |item| {
            let (answer, may_be_rounded) = rounded_answer(item, &factors, tol);
            if !(integer && may_be_rounded) {
                return Ok(answer);
            }
            let factors = match &exact_factors {
                Some(factors) => factors,
                None => exact_factors.insert(self.factor_values(point, Accuracy::Exact, run)?),
            };
            exact_answer(item, factors, run)
        };
        self.items.iter().map(value).collect()
    }

    /// Whether a factor is zero, to within the rounding of its unknowns, at every one of the `points`
    /// where it has a value.
    pub fn may_vanish<'p>(
        &self,
        points: impl Iterator<Item = Point<'p>>,
        run: &Run,
    ) -> Result<bool> {
        let mut verdicts = vec![None; self.factors.len()];
        for point in points {
            let values = self.factor_values(&point, Accuracy::Within(0.5), run)?;
            for (verdict, value) in verdicts.iter_mut().zip(values) {
                let Ok(rounded) = value.rounded() else { continue };
                let vanishes = rounded.is_zero() || matches!(value, Answer::Doubtful(_));
                *verdict = Some(vanishes && *verdict != Some(false));
            }
            if verdicts.iter().all(|it| *it == Some(false)) {
                break;
            }
        }
        Ok(verdicts.contains(&Some(true)))
    }

    /// The first item's value, given those of the unknowns. `None` where it divides by zero.
    pub(super) fn exact_value(&self, unknowns: &[Exact], run: &Run) -> Result<Option<Exact>> {
        let value = |(factor, places): (&Formula, &Vec<usize>)| {
            let own: Vec<Exact> = places.iter().map(|&place| unknowns[place].clone()).collect();
            factor.exact_sum(&own, run).map(|sum| Answer::Exact(Box::new(sum)))
        };
        let factors =
            self.factors.iter().zip(&self.places).map(value).collect::<Result<Vec<_>>>()?;
        exact_product(&self.items[0], &factors, run)
    }

    fn factor_values(&self, point: &Point, accuracy: Accuracy, run: &Run) -> Result<Vec<Answer>> {
        let value = |(factor, places): (&Formula, &Vec<usize>)| {
            run.check()?;
            point.value(factor, places, accuracy, run)
        };
        self.factors.iter().zip(&self.places).map(value).collect()
    }
}

fn non_finite(item: &Product, factors: &[Answer]) -> Option<Answer> {
    let kinds = item.powers.iter().filter_map(|it| factors[it.0].non_finite());
    kinds.min_by_key(|&kind| kind != NonFinite::Missing).map(Answer::NonFinite)
}

/// Also whether the value is small enough to be an exact integer, and yet may have been rounded.
fn rounded_answer(item: &Product, factors: &[Answer], tol: f64) -> (Answer, bool) {
    if let Some(answer) = non_finite(item, factors) {
        return (answer, false);
    }
    let constant = [item.constant.numer(), item.constant.denom()];
    let mut sides = constant.map(|it| Estimate::exactly(widen_integer(it)));
    for &(place, power) in &item.powers {
        let factor = Value::try_from(factors[place].clone()).expect("finite").estimate();
        let side = &mut sides[usize::from(power < 0)];
        *side =
            *side * raise(factor, power.unsigned_abs(), |a, b| Ok(*a * *b)).expect("it can't fail");
    }
    let [above, below] = sides.map(|side| side.value.to_complex());
    if below.is_zero() {
        return (Answer::NonFinite(NonFinite::Infinite), false);
    }
    let over_below = |x: Scaled<Complex64>| {
        // A complex quotient would round a real one twice.
        let ratio = match below.mantissa() {
            Complex { re, im: 0.0 } => x.mantissa() / re,
            divisor => x.mantissa() / divisor,
        };
        Scaled::new(ratio, x.exponent() - below.exponent())
    };
    let reciprocal =
        Estimate::to_first_order(wide(over_below(Scaled::one())), sides[1].relative_error());
    let (estimate, value) = (sides[0] * reciprocal, over_below(above));
    if !estimate.is_within(tol / 2.0) {
        return (Answer::Doubtful(Box::new(estimate)), false);
    }
    let size = |it: Scaled<Complex64>| it.size().value();
    (Answer::Float(value), size(above) >= INTEGER_LIMIT && size(value) < 4.0 * INTEGER_LIMIT)
}

fn exact_answer(item: &Product, factors: &[Answer], run: &Run) -> Result<Answer> {
    if let Some(answer) = non_finite(item, factors) {
        return Ok(answer);
    }
    let value = exact_product(item, factors, run)?;
    let value =
        value.ok_or_else(|| Error::input("These values make the formula divide by zero."))?;
    Ok(Answer::Exact(Box::new(value)))
}

/// The factors' values are exact. The result is not in lowest terms.
fn exact_product(item: &Product, factors: &[Answer], run: &Run) -> Result<Option<Exact>> {
    let mut sides =
        [item.constant.numer(), item.constant.denom()].map(|it| Complex::from(it.clone()));
    let mut bits = 0.0;
    for &(place, power) in &item.powers {
        let Answer::Exact(value) = &factors[place] else { panic!("an exact value was asked for") };
        let (mut numerators, denominator) = clear_denominators(std::slice::from_ref(value));
        let (numerator, times) = (numerators.remove(0), power.unsigned_abs());
        bits += (numerator.re.bits() + numerator.im.bits() + denominator.bits()) as f64
            * f64::from(times);
        let cost = Cost::new((bits / 64.0).powf(1.5) * SECONDS_PER_WORD_PRODUCT, bits);
        run.admit("The exact value of this formula", cost)?;
        for (side, base) in [(power < 0, numerator), (power > 0, denominator.into())] {
            sides[usize::from(side)] *= raise(base, times, |a, b| run.check().map(|()| a * b))?;
        }
    }
    let [above, below] = sides;
    if below.is_zero() {
        return Ok(None);
    }
    let (numerator, denominator) = match below.im.is_zero() {
        true if below.re < BigInt::zero() => (-above, -below.re),
        true => (above, below.re),
        false => (above * below.conj(), below.norm_sqr()),
    };
    let part = |it| BigRational::new_raw(it, denominator.clone());
    Ok(Some(Complex::new(part(numerator.re), part(numerator.im))))
}

/// By squaring, for a power of at least 1.
fn raise<T: Clone>(base: T, power: u32, times: impl Fn(&T, &T) -> Result<T>) -> Result<T> {
    (0..power.ilog2()).rev().try_fold(base.clone(), |product, bit| {
        let square = times(&product, &product)?;
        if power >> bit & 1 == 1 {
            times(&square, &base)
        } else {
            Ok(square)
        }
    })
}
