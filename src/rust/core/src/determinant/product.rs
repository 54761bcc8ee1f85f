//! Products of answers.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

use crate::answer::{Accuracy, Answer};
use crate::number::{DoubleDouble, Float, Scaled};
use crate::run::Run;
use crate::Result;

pub fn integer(value: i32) -> Answer {
    Answer::exact(BigInt::from(value), BigInt::one())
}

pub fn is_surely_zero(answer: &Answer) -> bool {
    match answer {
        Answer::Float(value) => value.is_zero(),
        Answer::Exact(value) => value.is_zero(),
        Answer::Doubtful(..) | Answer::NonFinite(_) => false,
    }
}

/// Drops the digits of an exact answer that were not asked for.
pub fn kept_to(accuracy: Accuracy, answer: Answer) -> Answer {
    match accuracy {
        Accuracy::Exact => answer,
        Accuracy::Within(_) => answer.rounded().map_or(answer, Answer::Float),
    }
}

pub fn negated(answer: Answer) -> Answer {
    match answer {
        Answer::Float(value) => Answer::Float(-value),
        Answer::Doubtful(value, error) => Answer::Doubtful(-value, error),
        Answer::Exact(value) => Answer::Exact(Box::new(-*value)),
        non_finite @ Answer::NonFinite(_) => non_finite,
    }
}

/// If `accuracy` is exact, so must the factors be.
pub fn product(factors: Vec<Answer>, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    if let Some(kind) = factors.iter().filter_map(Answer::non_finite).max() {
        return Ok(Answer::NonFinite(kind));
    }
    match accuracy {
        Accuracy::Exact => exact_product(factors, run),
        Accuracy::Within(_) => Ok(rounded_product(&factors)),
    }
}

/// In double-double, so that many factors add no error, and integers stay exact below 2^53.
fn rounded_product(factors: &[Answer]) -> Answer {
    let (mut product, mut doubt) = (Scaled::<Complex<DoubleDouble>>::one(), None);
    for (factor, value) in factors.iter().filter_map(|it| Some((it, it.rounded().ok()?))) {
        product = product * Scaled::new(Float::from_complex(value.mantissa()), value.exponent());
        if let Answer::Doubtful(_, error) = *factor {
            doubt = Some(doubt.map_or(error, |doubt| doubt + error + doubt * error));
        }
    }
    let value = product.to_complex();
    doubt.map_or(Answer::Float(value), |error| Answer::Doubtful(value, error))
}

/// In pairs, so that the long multiplications are between numbers of like size.
fn exact_product(factors: Vec<Answer>, run: &Run) -> Result<Answer> {
    let fraction = |factor| match factor {
        Answer::Exact(value) => {
            let Complex { re, im } = *value;
            // `Answer::exact` gives both parts one denominator.
            let ((re, denominator), (im, _)) = (re.into_raw(), im.into_raw());
            (Complex::new(re, im), denominator)
        }
        _ => panic!("an exact factor was asked for"),
    };
    let mut queue: VecDeque<_> = factors.into_iter().map(fraction).collect();
    loop {
        let first = queue.pop_front().unwrap_or_else(|| (Complex::one(), BigInt::one()));
        let Some(second) = queue.pop_front() else {
            return Ok(Answer::exact(first.0, first.1));
        };
        run.check()?;
        queue.push_back((first.0 * second.0, first.1 * second.1));
    }
}
