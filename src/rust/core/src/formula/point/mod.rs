//! The values of a formula's unknowns, such as `1/(x + y)` and `sin(t)`, from those of its symbols.
//!
//! A [`Program`] breaks the unknowns into steps. Arithmetic is done here. Functions are the host's,
//! which supplies their values in doubles. A [`Point`] runs the steps first in doubles, with a
//! running bound on the error ([`ball`]), and again exactly ([`sharpened`]) if that is not enough.
//! Then only the errors of the [`functions`] are left. Moving each by its bound shows their effect.

mod ball;
mod functions;
mod program;
mod sharpened;

use std::cell::OnceCell;

use num_complex::Complex64;
use num_rational::BigRational;

pub use program::Program;

use super::evaluate::{difference, exact_values, Exact};
use super::symbolic::Entry;
use super::{damaged, Formula};
use crate::answer::estimate::wide;
use crate::answer::{Accuracy, Answer, Estimate};
use crate::matrix::{Entries, Matrix, NonFinite};
use crate::number::{Scaled, NA};
use crate::run::Run;
use crate::{Error, Result};
use ball::Ball;
use program::{Action, Step};
use sharpened::{small_integer, Sharpened, Sharpener};

pub struct Point<'a> {
    program: &'a Program,
    /// Columns of the values of the program's symbols, and of its calls.
    symbols: Matrix<'a>,
    calls: Matrix<'a>,
    balls: OnceCell<Vec<Ball>>,
    exact: OnceCell<Vec<Sharpened>>,
}

impl<'a> Point<'a> {
    pub fn new(program: &'a Program, symbols: Matrix<'a>, calls: Matrix<'a>) -> Self {
        Self { program, symbols, calls, balls: OnceCell::new(), exact: OnceCell::new() }
    }

    /// Whether the unknowns are symbols, and their values integers.
    pub fn is_integer(&self) -> bool {
        self.program.is_plain() && self.symbols.is_integer()
    }

    /// Whether no unknown needs the host's functions: it calls none, and its exponents are integers.
    pub fn is_rational(&self, run: &Run) -> Result<bool> {
        for step in &self.program.steps {
            let rational = match step.action {
                Action::Call("^", _) => {
                    let exponent =
                        self.sharpener(run).entry(&step.arguments[1], self.exact(run)?)?;
                    exponent.value.is_none_or(|it| small_integer(&it).is_some())
                }
                Action::Call(..) => false,
                Action::Symbol(_) | Action::Reciprocal => true,
            };
            if !rational {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The value of a formula whose unknowns have these places among the program's. It can be exact
    /// only if [`Self::is_rational`].
    pub fn value(
        &self,
        formula: &Formula,
        places: &[usize],
        accuracy: Accuracy,
        run: &Run,
    ) -> Result<Answer> {
        let outputs: Option<Vec<&Entry>> =
            places.iter().map(|&place| self.program.outputs.get(place)).collect();
        let outputs = outputs.ok_or_else(|| damaged("its entries do not match its unknowns"))?;
        let rows: Option<Vec<usize>> =
            outputs.iter().map(|it| self.program.symbol_row(it)).collect();
        if let Some(rows) = rows {
            if rows.iter().any(|row| self.symbols.missing.contains(row)) {
                return Ok(Answer::NonFinite(NonFinite::Missing));
            }
            let own = self.symbols.entries.pick(rows.iter().map(|&row| Some(row)));
            return formula.value(&Matrix::new(rows.len(), 1, own), "The point", accuracy, run);
        }
        let balls: Vec<Ball> = outputs.iter().map(|it| Ball::of(it, self.balls())).collect();
        let rounded = self.column(&balls);
        if balls.iter().any(|ball| ball.irregular) {
            return match accuracy {
                Accuracy::Exact => Ok(Answer::NonFinite(NonFinite::Missing)),
                Accuracy::Within(_) => formula.value(&rounded, "The point", accuracy, run),
            };
        }
        if let Accuracy::Within(tol) = accuracy {
            let inherited = balls.iter().map(Ball::relative_error).fold(0.0, f64::max);
            if let Some(answer) =
                formula.rounded_sum(&rounded.entries, Some(inherited), tol, run)?
            {
                return Ok(answer);
            }
        }
        let in_doubles = || {
            let found = formula.value(&rounded, "The point", accuracy, run)?.rounded();
            Ok(found.map_or(Answer::NonFinite(NonFinite::Infinite), doubtful))
        };
        let unknowns = self.sharpen(outputs, run)?;
        let values: Option<Vec<_>> = unknowns.iter().map(|it| it.value.clone()).collect();
        let Some(values) = values else {
            return self.refuse_exact_pole(run).and_then(|()| in_doubles());
        };
        let sum = formula.exact_sum(&values, run)?;
        let (Accuracy::Within(tol), false) = (accuracy, unknowns.iter().all(|it| it.is_exact))
        else {
            return Ok(Answer::Exact(Box::new(sum)));
        };
        let answer = match unknowns.iter().map(|it| it.moved.clone()).collect::<Option<Vec<_>>>() {
            None => doubtful(round(sum)),
            Some(moved) => {
                let error = round(difference(&formula.exact_sum(&moved, run)?, &sum)).size();
                Estimate { value: wide(round(sum)), error }.answer(tol)
            }
        };
        // A stand-in for an overflow serves only where its size does not matter.
        match answer.doubt().is_some() && unknowns.iter().any(|it| it.overflowed) {
            true => in_doubles(),
            false => Ok(answer),
        }
    }

    /// A column of all the unknowns. Where doubles would round a fraction, a power or an exact symbol,
    /// they are exact if they can be.
    pub fn unknown_values(&self, run: &Run) -> Result<Matrix<'static>> {
        let (outputs, steps) = (&self.program.outputs, &self.program.steps);
        let balls: Vec<Ball> = outputs.iter().map(|it| Ball::of(it, self.balls())).collect();
        let divides =
            steps.iter().any(|it| matches!(it.action, Action::Reciprocal | Action::Call("^", _)));
        let would_round = divides || self.is_exact();
        if would_round && !self.is_complex() && !balls.iter().any(|ball| ball.irregular) {
            let unknowns = self.sharpen(outputs, run)?.into_iter();
            let values = unknowns.map(|it| Some(it.value.filter(|_| !it.overflowed)?.re));
            match values.collect::<Option<Vec<BigRational>>>() {
                Some(values) if self.is_integer() => {
                    let integers: Vec<_> = values.iter().map(BigRational::to_integer).collect();
                    return Ok(Matrix::new(outputs.len(), 1, integers));
                }
                Some(values) => return Ok(Matrix::new(outputs.len(), 1, values)),
                None => self.refuse_exact_pole(run)?,
            }
        }
        Ok(self.column(&balls))
    }

    fn sharpen<'e>(
        &self,
        entries: impl IntoIterator<Item = &'e Entry>,
        run: &Run,
    ) -> Result<Vec<Sharpened>> {
        let steps = self.exact(run)?;
        entries.into_iter().map(|it| self.sharpener(run).entry(it, steps)).collect()
    }

    fn sharpener<'r>(&self, run: &'r Run) -> Sharpener<'r> {
        Sharpener { is_owed: self.is_exact(), run }
    }

    fn is_exact(&self) -> bool {
        self.symbols.doubles().is_none()
    }

    /// Exact numbers have no infinity.
    fn refuse_exact_pole(&self, run: &Run) -> Result<()> {
        match self.is_exact() && self.is_rational(run)? {
            true => Err(Error::input("These values make an entry divide by zero.")),
            false => Ok(()),
        }
    }

    fn is_complex(&self) -> bool {
        self.symbols.is_complex() || self.calls.is_complex()
    }

    fn column(&self, balls: &[Ball]) -> Matrix<'static> {
        let mids = balls.iter().map(|ball| ball.mid);
        match self.is_complex() {
            true => Matrix::new(balls.len(), 1, mids.collect::<Vec<_>>()),
            false => Matrix::new(balls.len(), 1, mids.map(|z| z.re).collect::<Vec<_>>()),
        }
    }

    fn balls(&self) -> &[Ball] {
        self.balls.get_or_init(|| {
            let mut balls = vec![Ball::default(); self.program.steps.len()];
            for &index in &self.program.order {
                let Step { action, arguments } = &self.program.steps[index];
                let arguments: Vec<Ball> =
                    arguments.iter().map(|it| Ball::of(it, &balls)).collect();
                balls[index] = match *action {
                    Action::Symbol(row) => given(&self.symbols, row),
                    Action::Reciprocal => arguments[0].reciprocal(),
                    Action::Call(name, row) => {
                        functions::ball(name, &arguments, given(&self.calls, row).mid)
                    }
                };
            }
            balls
        })
    }

    fn exact(&self, run: &Run) -> Result<&[Sharpened]> {
        if let Some(steps) = self.exact.get() {
            return Ok(steps);
        }
        let (mut steps, mut rng) =
            (vec![Sharpened::default(); self.balls().len()], fastrand::Rng::with_seed(1));
        let (sharpener, mut overflowed) = (self.sharpener(run), false);
        for &index in &self.program.order {
            let (Step { action, arguments }, ball) =
                (&self.program.steps[index], self.balls()[index]);
            let arguments: Vec<Sharpened> =
                arguments.iter().map(|it| sharpener.entry(it, &steps)).collect::<Result<_>>()?;
            steps[index] = match (sharpener.power(*action, &arguments)?, *action) {
                _ if ball.irregular => Sharpened::default(),
                (Some(power), _) => power,
                (_, Action::Symbol(row)) => Sharpened::exactly(
                    exact_values(&self.symbols.entries.slice(row..row + 1)).remove(0),
                ),
                (_, Action::Call(name, _)) if ball.mid.is_finite() => {
                    // A random size and sign, so that the moves of two functions do not cancel.
                    let factor = (1.0 + rng.f64()) * if rng.bool() { 1.0 } else { -1.0 };
                    sharpened::call(name, &arguments, ball, factor)
                }
                // Nothing is known of the ratio of two overflows.
                (_, Action::Call(name, _)) if !overflowed && functions::is_overflow(name, ball) => {
                    overflowed = true;
                    sharpened::overflow(ball.mid.re < 0.0)
                }
                _ => Sharpened::default(),
            };
        }
        Ok(self.exact.get_or_init(|| steps))
    }
}

fn given(column: &Matrix, row: usize) -> Ball {
    match &column.entries {
        _ if column.missing.contains(&row) => Ball::given(NA.into()),
        Entries::Real(values) => Ball::given(values[row].into()),
        Entries::Complex(values) => Ball::given(values[row]),
        Entries::Integer(values) => Ball::rounded(&values[row].clone().into()),
        Entries::Rational(values) => Ball::rounded(&values[row]),
    }
}

fn round(value: Exact) -> Scaled<Complex64> {
    Answer::Exact(Box::new(value)).rounded().expect("finite")
}

fn doubtful(value: Scaled<Complex64>) -> Answer {
    Answer::Doubtful(Box::new(Estimate::unbounded(wide(value))))
}
