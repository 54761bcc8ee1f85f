//! Determinants and permanents as R values, with their warnings.

use extendr_api::prelude::{list, Rinternals, Robj};
use gendet_core::answer::{Accuracy, Answer, Estimate};
use gendet_core::matrix::{Entries, Matrix, NonFinite};
use gendet_core::number::{is_integer, Scaled, NA};
use gendet_core::{Error, Result};
use num_complex::Complex64;
use num_traits::Zero;

use crate::boundary::{Call, Warning};
use crate::exact::write_exact;
use crate::input::Batch;
use crate::values::write_vector;

/// What a function's warnings say that those of others do not.
#[derive(Clone, Copy)]
pub struct Wording {
    /// Why no digit can be trusted.
    pub cause: &'static str,
    /// Why there is no value.
    pub undefined: &'static str,
    /// The ways on from each class of warning.
    pub accuracy: &'static str,
    pub range: &'static str,
    /// Whether the function has a `tol` that could accept a value with few digits.
    pub has_tol: bool,
}

impl Wording {
    /// For a function that has `exact`, `log` and `tol`.
    pub const USUAL: Self = Self {
        cause: "its terms cancel almost entirely",
        undefined: "an entry is infinite",
        accuracy: "Use `exact = TRUE` for the true value.",
        range: "Use `log = TRUE` or `exact = TRUE`.",
        has_tol: true,
    };

    pub const SINGULAR: Self = Self { cause: "the matrix is numerically singular", ..Self::USUAL };

    /// For a function that has neither `log` nor `tol`.
    pub const fn offering(self, way_on: &'static str) -> Self {
        Self { accuracy: way_on, range: way_on, has_tol: false, ..self }
    }
}

/// The form that a result takes: the user's `exact`, `log` and `tol`, and the input's widest type.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub exact: bool,
    pub log: bool,
    pub tol: f64,
    pub complex: bool,
    /// Whether an exact result is a `bigz`.
    pub integer: bool,
}

impl Form {
    /// Checks the three arguments, which is quicker here than in R.
    pub fn read(batch: &Batch, exact: &Robj, log: &Robj, tol: &Robj) -> Result<Self> {
        let exact = match exact.is_null() {
            true => batch.any(|matrix| matrix.doubles().is_none()),
            false => exact
                .as_bool()
                .ok_or_else(|| Error::input("`exact` must be `TRUE`, `FALSE` or `NULL`."))?,
        };
        let log = log.as_bool().ok_or_else(|| Error::input("`log` must be `TRUE` or `FALSE`."))?;
        let tol =
            tol.as_real().or_else(|| tol.as_integer().map(f64::from)).filter(|&tol| tol >= 0.0);
        let tol =
            tol.ok_or_else(|| Error::input("`tol` must be one number that is not negative."))?;
        let integer = exact && !batch.any(has_fractions);
        Ok(Self { exact, log, tol, complex: batch.any(|matrix| matrix.is_complex()), integer })
    }

    /// Whether a warning would judge the logarithm, and not the value.
    pub fn judges_log(&self) -> bool {
        self.log && !self.complex
    }

    pub fn accuracy(&self) -> Accuracy {
        if self.exact {
            Accuracy::Exact
        } else {
            Accuracy::Within(self.tol)
        }
    }

    /// The answers as one vector, or a list of two. `subject(i)` names one in a warning, as in
    /// "The determinant of `x`".
    pub fn write(
        &self,
        answers: &[Answer],
        subject: &dyn Fn(usize) -> String,
        call: &Call,
    ) -> Result<Robj> {
        self.write_with(answers, subject, Wording::USUAL, call)
    }

    /// The same, with other words in the warnings.
    pub fn write_with(
        &self,
        answers: &[Answer],
        subject: &dyn Fn(usize) -> String,
        wording: Wording,
        call: &Call,
    ) -> Result<Robj> {
        warn_of_doubts(answers, *self, subject, wording, call);
        let mut out_of_range = Vec::new();
        let values = if self.log {
            self.write_logarithms(answers)?
        } else if self.exact {
            self.write_exact(answers)?
        } else {
            self.write_doubles(answers, &mut out_of_range)?
        };
        warn_of_range(answers, &out_of_range, subject, wording, call);
        Ok(values)
    }

    fn write_exact(&self, answers: &[Answer]) -> Result<Robj> {
        let values = answers.iter().map(|answer| match answer {
            Answer::Exact(value) => Some(value),
            Answer::NonFinite(_) => None,
            _ => panic!("an exact answer was asked for"),
        });
        let re = write_exact(values.clone().map(|value| value.map(|z| &z.re)), self.integer)?;
        if !self.complex {
            return Ok(re);
        }
        let im = write_exact(values.map(|value| value.map(|z| &z.im)), self.integer)?;
        Ok(list!(re = re, im = im).into())
    }

    fn write_logarithms(&self, answers: &[Answer]) -> Result<Robj> {
        let split = |answer: &Answer| match answer.rounded() {
            Err(kind) => (self.stand_in(kind).re, self.stand_in(kind)),
            Ok(value) if value.is_zero() => (f64::NEG_INFINITY, Complex64::zero()),
            Ok(value) => (value.ln_modulus(), value.mantissa() / value.mantissa().norm()),
        };
        let (moduli, signs): (Vec<f64>, Vec<Complex64>) = answers.iter().map(split).unzip();
        Ok(list!(modulus = write_vector(moduli)?, sign = self.vector(signs.into_iter())?).into())
    }

    /// Adds the index of each answer that doubles can't hold to `out_of_range`.
    fn write_doubles(&self, answers: &[Answer], out_of_range: &mut Vec<usize>) -> Result<Robj> {
        let plain = |(index, answer): (usize, &Answer)| {
            let in_range = |value: Scaled<Complex64>| {
                if !(-1022..=1023).contains(&value.exponent())
                    && answer.doubt().is_none_or(has_digits)
                {
                    out_of_range.push(index);
                }
                value.value()
            };
            answer.rounded().map_or_else(|kind| self.stand_in(kind), in_range)
        };
        self.vector(answers.iter().enumerate().map(plain))
    }

    fn stand_in(&self, kind: NonFinite) -> Complex64 {
        let part = if kind == NonFinite::Missing || self.exact { NA } else { f64::NAN };
        Complex64::new(part, part)
    }

    /// Written in place, since copies of a large batch would take as long as its arithmetic.
    fn vector(&self, values: impl ExactSizeIterator<Item = Complex64>) -> Result<Robj> {
        // A negative zero would print as one.
        let plain = |x: f64| if x == 0.0 { 0.0 } else { x };
        match self.complex {
            true => write_vector(values.map(|z| Complex64::new(plain(z.re), plain(z.im)))),
            false => write_vector(values.map(|z| plain(z.re))),
        }
    }
}

fn has_fractions(matrix: &Matrix) -> bool {
    match matrix.doubles() {
        Some(doubles) => doubles.iter().any(|x| x.is_finite() && !is_integer(*x)),
        None => matches!(matrix.entries, Entries::Rational(_)),
    }
}

fn warn_of_range(
    answers: &[Answer],
    out_of_range: &[usize],
    subject: &dyn Fn(usize) -> String,
    wording: Wording,
    call: &Call,
) {
    let mut lines = Vec::new();
    let mut infinite =
        (0..answers.len()).filter(|&it| answers[it].non_finite() == Some(NonFinite::Infinite));
    if let Some(index) = infinite.next() {
        lines.push(format!("{} is undefined, because {}.", subject(index), wording.undefined));
        lines.extend(more(infinite.count(), "had no value either"));
    }
    if let Some(&index) = out_of_range.first() {
        let size = answers[index].rounded().map_or(0.0, Scaled::ln_modulus);
        let power = (size / std::f64::consts::LN_10).round();
        lines.push(format!(
            "{} is about 1e{power} in size, which is outside the range of doubles.",
            subject(index)
        ));
        lines.extend(more(out_of_range.len() - 1, "left that range too"));
        lines.push(wording.range.into());
    }
    if !lines.is_empty() {
        call.warn(Warning::Range, lines.join("\n"));
    }
}

fn more(count: usize, fate: &str) -> Option<String> {
    (count > 0).then(|| format!("{count} more of the results {fate}."))
}

fn has_digits(estimate: &Estimate) -> bool {
    estimate.relative_error() <= 0.1
}

fn warn_of_doubts(
    answers: &[Answer],
    form: Form,
    subject: &dyn Fn(usize) -> String,
    wording: Wording,
    call: &Call,
) {
    let doubts = answers.iter().enumerate().filter_map(|(index, it)| Some((index, it.doubt()?)));
    let doubts = doubts.filter(|(_, it)| !(form.judges_log() && it.log_is_within(form.tol)));
    let worst = doubts.clone().max_by(|a, b| a.1.relative_error().total_cmp(&b.1.relative_error()));
    let Some((index, estimate)) = worst else {
        return;
    };
    let (subject, error, cause) = (subject(index), estimate.relative_error(), wording.cause);
    let digits = (-error.log10()).floor();
    let mut lines = vec![match form.judges_log() {
        true if error.is_finite() => {
            format!("{subject} has a logarithm that may be off by {:.0e}.", estimate.log_error())
        }
        true => format!("{subject} has no logarithm or sign that can be trusted: {cause}."),
        false if !has_digits(estimate) => {
            format!("{subject} has no digit that can be trusted: {cause}.")
        }
        false if digits < 2.0 => format!("{subject} is right to only about 1 digit."),
        false => format!("{subject} is right to only about {digits} digits."),
    }];
    if error.is_infinite() {
        lines.push(estimate.upper_bound().map_or("It may be zero.".into(), |most| {
            let power = (most.ln_modulus() / std::f64::consts::LN_10).ceil();
            format!("It may be zero, and is at most 1e{} in size.", power as i64)
        }));
    }
    let others = doubts.count() - 1;
    lines.extend((others > 0).then(|| format!("{others} more in this batch may also miss `tol`.")));
    lines.push(wording.accuracy.into());
    if wording.has_tol && (has_digits(estimate) || (form.judges_log() && error.is_finite())) {
        lines.push("A larger `tol` accepts this one.".into());
    }
    call.warn(Warning::Accuracy, lines.join("\n"));
}
