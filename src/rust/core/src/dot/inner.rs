//! The inner product `x f.g y`, in O(rows inner cols) operations.
//!
//! Threads take strips of the result's columns. Within a strip, blocks of `x` stay in the cache
//! while the inner index runs from last to first, so each cell is reduced in the definition's order.
//! The commonest pairs have a kernel of their own in [`super::tiles`].

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use num_traits::ToPrimitive;

use super::operand::Operand;
use super::tiles::{blocks, Blocking, Factors, Semiring};
use super::values::{any, has_infinity, BYTES_PER_EXACT};
use super::{Kind, Op, Outcome, Value, Values};
use crate::matrix::{Entries, Matrix};
use crate::number::{is_na, INTEGER_LIMIT, NA};
use crate::run::{Cost, Run};
use crate::{Error, Result};

const WHAT: &str = "This inner product";
/// What one pass over a column of a block costs, however short it is.
const SECONDS_PER_PASS: f64 = 8e-9;

/// For matrices whose shapes conform. `logical` says that both hold truths.
pub fn inner_product(
    x: &Matrix,
    y: &Matrix,
    logical: bool,
    f: Op,
    g: Op,
    run: &Run,
) -> Result<Outcome> {
    in_blocks(x, y, logical, [f, g], Blocking::DEFAULT, run)
}

pub(super) fn in_blocks(
    x: &Matrix,
    y: &Matrix,
    logical: bool,
    [f, g]: [Op; 2],
    blocking: Blocking,
    run: &Run,
) -> Result<Outcome> {
    let (rows, inner, cols) = (x.rows, x.cols, y.cols);
    let operands = common_kind(x, y, logical)?;
    let products = g.gives(operands)?;
    let kind = if inner > 1 { f.gives(products)? } else { products };
    // The host makes its own copy.
    let bytes_each = match kind {
        Kind::Logical | Kind::Real => 16.0,
        Kind::Complex => 32.0,
        Kind::Integer | Kind::Rational => 2.0 * BYTES_PER_EXACT,
    };
    run.admit_bytes(WHAT, rows as f64 * cols as f64 * bytes_each)?;
    if inner == 0 {
        return Outcome::identity(f, "f", products, rows * cols, "`x` has no columns", run);
    }
    let (x, y) = (x.dense(run)?, y.dense(run)?);
    let product = Product { rows, inner, f, g, blocking, run };
    if let Some([x, y]) = product.small_integers([&x, &y], operands)? {
        return Outcome::new(kind, Value::Plain(product.of_values(x, y)?), run);
    }
    let x = Values::of(&x, run)?.convert(operands, run)?;
    let y = Values::of(&y, run)?.convert(operands, run)?;
    Outcome::new(kind, Value::Plain(product.of_values(x, y)?), run)
}

fn common_kind(x: &Matrix, y: &Matrix, logical: bool) -> Result<Kind> {
    let kind = Kind::of(x, logical).max(Kind::of(y, logical));
    if !kind.is_exact() {
        return Ok(kind);
    }
    let Some((matrix, doubles)) = [x, y].into_iter().find_map(|m| Some((m, m.doubles()?))) else {
        return Ok(kind);
    };
    if matrix.is_complex() || has_infinity(doubles) {
        return Err(Error::input(
            "One of `x` and `y` is exact, and the other has complex or infinite entries.",
        )
        .hint("`gmp::asNumeric()` turns exact numbers into doubles."));
    }
    Ok(if any(doubles, |x| x.fract().abs() > 0.0) { Kind::Rational } else { kind })
}

struct Product<'a> {
    rows: usize,
    inner: usize,
    f: Op,
    g: Op,
    blocking: Blocking,
    run: &'a Run,
}

impl Product<'_> {
    /// Exact operands as doubles, if they are so small that no operation could round.
    fn small_integers(
        &self,
        factors: [&Matrix; 2],
        operands: Kind,
    ) -> Result<Option<[Values<'static>; 2]>> {
        let grows_slowly = !matches!(self.f, Op::Mul | Op::Div | Op::Lcm) && self.g != Op::Div;
        if operands != Kind::Integer || !grows_slowly {
            return Ok(None);
        }
        let mut bound = self.inner as f64;
        let [x, y] = factors.map(|matrix| {
            self.run.admit_bytes(WHAT, 8.0 * matrix.entries.len() as f64)?;
            let mut doubles = match &matrix.entries {
                Entries::Integer(values) => {
                    values.iter().map(|x| x.to_f64().unwrap_or(f64::INFINITY)).collect()
                }
                _ => matrix.doubles().unwrap_or_default().to_vec(),
            };
            matrix.missing.iter().for_each(|&index| doubles[index] = NA);
            // Not `f64::max`: on ARM, a signalling NaN such as `NA` makes it forget the other value.
            let larger = |most: f64, x: &f64| if x.abs() > most { x.abs() } else { most };
            bound *= 1.0 + doubles.iter().fold(0.0, larger);
            Ok(Values::Real(doubles.into()))
        });
        let both = [x?, y?];
        Ok((bound < INTEGER_LIMIT / 2.0).then_some(both))
    }

    fn of_values(&self, x: Values, y: Values) -> Result<Values<'static>> {
        let split = self.rows * self.inner;
        let both = match (&x, &y) {
            (Values::Real(x), Values::Real(y)) if !self.may_need_exact_numbers() => {
                return Ok(Values::Real(self.of_doubles(x, y)?.into()));
            }
            (Values::Complex(x), Values::Complex(y)) if self.has_complex_kernel(x, y) => {
                return Ok(Values::Complex(self.of_complex(x, y)?.into()));
            }
            (Values::Real(x), Values::Real(y)) => Values::Real(self.join(x, y)?.into()),
            (Values::Complex(x), Values::Complex(y)) => Values::Complex(self.join(x, y)?.into()),
            (Values::Exact(x), Values::Exact(y)) => Values::Exact(self.join(x, y)?.into()),
            _ => unreachable!("both were converted to one type"),
        };
        drop((x, y));
        // If `g` only compares the entries, then `f` works on truths, and those are doubles.
        let coded =
            self.g.gives_truth().then(|| both.codes(self.run)).transpose()?.map(Values::Real);
        coded.as_ref().unwrap_or(&both).exactly_if_needed([self.f, self.g], self.run, |both| {
            Ok(match both {
                Values::Real(both) => {
                    Values::Real(self.of_doubles(&both[..split], &both[split..])?.into())
                }
                Values::Complex(both) => {
                    Values::Complex(self.of_any(&both[..split], &both[split..])?.into())
                }
                Values::Exact(both) => {
                    Values::Exact(self.of_any(&both[..split], &both[split..])?.into())
                }
            })
        })
    }

    fn may_need_exact_numbers(&self) -> bool {
        self.f.is_divisibility() || self.g.is_divisibility()
    }

    /// Coding and converting must treat the entries of both matrices alike.
    fn join<T: Clone>(&self, x: &[T], y: &[T]) -> Result<Vec<T>> {
        self.run.admit_bytes(WHAT, 2.0 * (size_of_val(x) + size_of_val(y)) as f64)?;
        Ok([x, y].concat())
    }

    fn of_doubles(&self, x: &[f64], y: &[f64]) -> Result<Vec<f64>> {
        let semiring = Semiring::of(self.f, self.g, x, y).filter(|_| self.inner > 1);
        let mut result = match semiring {
            Some(semiring) => {
                let seconds = Semiring::seconds(self.rows, y.len() / self.inner, self.run);
                self.by_strips(x, y, seconds, |factors, strip, run| {
                    semiring.multiply(factors, strip, self.blocking, run)
                })?
            }
            None => self.of_any(x, y)?,
        };
        if self.g.is_strict() && !self.g.gives_truth() && !self.f.gives_truth() {
            self.spread_missing(x, y, &mut result);
        }
        Ok(result)
    }

    /// The plain formula for a product would lose infinite parts.
    fn has_complex_kernel(&self, x: &[Complex64], y: &[Complex64]) -> bool {
        let is_finite = |values| !any(cast_slice(values), |part| !part.is_finite());
        (self.f, self.g) == (Op::Add, Op::Mul) && self.rows > 0 && is_finite(x) && is_finite(y)
    }

    /// As a real product of twice the height and depth: x y is x Re(y) + ix Im(y).
    fn of_complex(&self, x: &[Complex64], y: &[Complex64]) -> Result<Vec<Complex64>> {
        let Self { rows, inner, run, .. } = *self;
        run.admit_bytes(WHAT, 2.0 * size_of_val(x) as f64)?;
        let mut doubled = Vec::with_capacity(2 * x.len());
        for column in x.chunks(rows) {
            doubled.extend_from_slice(column);
            doubled.extend(column.iter().map(|z| Complex64::new(-z.im, z.re)));
        }
        let blocking = Blocking { inner: self.blocking.inner.next_multiple_of(2), ..self.blocking };
        let seconds = 4.0 * Semiring::seconds(2 * rows, y.len() / inner, run);
        self.by_strips(x, y, seconds, |Factors { y, .. }, strip, run| {
            let (x, y) = (cast_slice(&doubled), cast_slice(y));
            let factors = Factors { rows: 2 * rows, inner: 2 * inner, x, y };
            Semiring::COMPLEX.multiply(factors, cast_slice_mut(strip), blocking, run)
        })
    }

    /// A NaN spoils its whole row or column of the result, and `NA` prevails over other NaNs.
    fn spread_missing(&self, x: &[f64], y: &[f64], result: &mut [f64]) {
        if !any(x, f64::is_nan) && !any(y, f64::is_nan) {
            return;
        }
        let worse = |a: f64, b: f64| match (is_na(a) || is_na(b), a.is_nan() || b.is_nan()) {
            (true, _) => NA,
            (_, true) => f64::NAN,
            _ => a,
        };
        let mut of_rows = vec![0.0; self.rows];
        for column in x.chunks(self.rows.max(1)) {
            of_rows.iter_mut().zip(column).for_each(|(kind, &x)| *kind = worse(*kind, x));
        }
        for (column, y) in result.chunks_mut(self.rows.max(1)).zip(y.chunks(self.inner)) {
            let of_column = y.iter().copied().fold(0.0, worse);
            for (cell, &of_row) in column.iter_mut().zip(&of_rows) {
                *cell = worse(worse(*cell, of_row), of_column);
            }
        }
    }

    fn of_any<T: Operand>(&self, x: &[T], y: &[T]) -> Result<Vec<T>> {
        let Self { f, g, blocking, run, .. } = *self;
        let pass = SECONDS_PER_PASS / self.rows.clamp(1, blocking.rows) as f64;
        let seconds = |op| T::seconds(op, x, run).max(T::seconds(op, y, run)) + pass;
        self.by_strips(x, y, seconds(f) + seconds(g), |factors, strip, run| {
            let Factors { rows, inner, x, y } = factors;
            let mut terms = x[..blocking.rows.min(rows)].to_vec();
            for (lines, indices) in blocks(rows, inner, blocking) {
                let terms = &mut terms[..lines.len()];
                for (column, y) in strip.chunks_mut(rows).zip(y.chunks(inner)) {
                    run.check()?;
                    let cells = &mut column[lines.clone()];
                    for k in indices.clone().rev() {
                        terms.fill(y[k].clone());
                        T::apply_each(g, &x[k * rows..][lines.clone()], terms, run)?;
                        match k + 1 == inner {
                            true => cells.swap_with_slice(terms),
                            false => T::apply_each(f, terms, cells, run)?,
                        }
                    }
                }
            }
            Ok(())
        })
    }

    /// The result, of which `fill` writes each strip, at `seconds` for each term.
    fn by_strips<T: Operand>(
        &self,
        x: &[T],
        y: &[T],
        seconds: f64,
        fill: impl Fn(Factors<T>, &mut [T], &Run) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let Self { rows, inner, run, .. } = *self;
        let cols = y.len() / inner;
        if rows * cols == 0 {
            return Ok(Vec::new());
        }
        let seconds = seconds * rows as f64 * y.len() as f64;
        let job = run.job(WHAT, Cost::seconds(seconds))?;
        let strips = cols.div_ceil(self.blocking.cols).next_multiple_of(run.threads_for(seconds));
        let width = cols.div_ceil(strips);
        let mut result = vec![T::zero(); rows * cols];
        let strips = result.chunks_mut(rows * width).zip(y.chunks(inner * width));
        run.for_each(seconds, strips, |(strip, y), run| {
            fill(Factors { rows, inner, x, y }, strip, run)?;
            job.advance(width as f64 / cols as f64)
        })?;
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::runs_on_every_backend;

    #[test]
    fn the_complex_kernel_rounds_as_the_plain_loop_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let blocking = Blocking { rows: 19, inner: 5, cols: 7 };
        for trial in 0..40 {
            let (rows, inner, cols) = (rng.usize(1..24), rng.usize(1..12), rng.usize(1..16));
            let mut part = || match trial % 2 {
                0 => rng.f64() - 0.5,
                _ => [0.0, -0.0, 1.0, -0.1][rng.usize(..4)],
            };
            let [x, y] = [rows * inner, inner * cols].map(|count| {
                (0..count).map(|_| Complex64::new(part(), part())).collect::<Vec<_>>()
            });
            for run in runs_on_every_backend() {
                let product = Product { rows, inner, f: Op::Add, g: Op::Mul, blocking, run: &run };
                let [fast, plain] =
                    [product.of_complex(&x, &y), product.of_any(&x, &y)].map(Result::unwrap);
                assert_eq!(cast_slice::<_, u64>(&fast), cast_slice::<_, u64>(&plain));
            }
        }
    }
}
