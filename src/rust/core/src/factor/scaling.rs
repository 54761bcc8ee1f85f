//! A copy of a matrix, with its rows and columns scaled by powers of two to a largest entry near 1.
//!
//! The scaling is worked out on exponents, so it cannot overflow. It is exact, but for entries
//! that fall below 2^-1022 of their row's largest, which is far below any rounding error.

use nalgebra::DMatrix;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;

use crate::factor::costs::PER_COPY;
use crate::factor::shape::{Shape, Square};
use crate::factor::WHAT;
use crate::matrix::Entries;
use crate::number::{power_of_two, twofold_ratio, DoubleDouble, Float, Scaled};
use crate::run::Run;
use crate::Result;

/// The exponent of zero.
const ABSENT: i64 = i64::MIN / 4;

/// Scales that span fewer powers of two than this hide nothing that matters.
const GRADED_FROM: i64 = 8;

const CENTRING_SWEEPS: usize = 8;

/// The work that a thread takes at once.
const CELLS_PER_STRIP: usize = 1 << 17;

/// Entries as floating-point numbers.
enum Values<'a> {
    Real(&'a [f64]),
    Complex(&'a [Complex64]),
    /// Exact entries, rounded.
    Twofold(Vec<Scaled<DoubleDouble>>),
}

/// Evaluates `$body` with the entries, and a function that splits one into a float and a power of 2.
macro_rules! with_values {
    ($source:expr, |$values:ident, $split:ident| $body:expr) => {
        match &$source.values {
            Values::Real($values) => {
                let $split = |x: f64| (x, 0);
                $body
            }
            Values::Complex($values) => {
                let $split = |z: Complex64| (z, 0);
                $body
            }
            Values::Twofold($values) => {
                let $split = |x: Scaled<DoubleDouble>| (x.mantissa(), x.exponent());
                $body
            }
        }
    };
}

/// The exponent of a double's larger part.
#[inline(always)]
fn power<V: Float>(value: V) -> i64 {
    // Without a branch, the loops are vectorised. Scaling up makes a subnormal number normal.
    let (size, biased) = (value.max_part(), |x: f64| (x.to_bits() >> 52) as i64 - 1023);
    let small = if size == 0.0 { ABSENT } else { biased(size.min(1.0) * power_of_two(64)) - 64 };
    if size < 1.0 {
        small
    } else {
        biased(size)
    }
}

/// Entry (i, j) is divided by 2^(rows[i] + cols[j]).
#[derive(Clone)]
pub struct Scaling {
    pub rows: Vec<i64>,
    pub cols: Vec<i64>,
    /// Whether each of those powers is a normal double.
    is_tame: bool,
}

impl Scaling {
    /// The determinant is divided by 2 to this power.
    pub fn total(&self) -> i64 {
        self.rows.iter().chain(&self.cols).sum()
    }

    pub fn is_graded(&self) -> bool {
        [&self.rows, &self.cols]
            .iter()
            .any(|shifts| shifts.iter().any(|shift| (shift - shifts[0]).abs() >= GRADED_FROM))
    }

    /// The same scale for a row and its column. That leaves no entry larger, if each has the size
    /// of its mirror image.
    #[must_use]
    pub fn symmetrised(self) -> Self {
        let means = self.rows.iter().zip(&self.cols).map(|(row, col)| (row + col + 1) >> 1);
        let rows: Vec<i64> = means.collect();
        Self { cols: rows.clone(), rows, ..self }
    }
}

/// A matrix, ready to be copied in any precision.
pub struct Source<'a> {
    pub shape: Shape,
    values: Values<'a>,
}

impl<'a> Source<'a> {
    pub fn new(square: &'a Square, run: &Run) -> Result<Self> {
        let rounded = |exact: &mut dyn ExactSizeIterator<Item = BigRational>| {
            run.admit_bytes(WHAT, (exact.len() * size_of::<Scaled<DoubleDouble>>()) as f64)?;
            let rounded = exact.map(|x| run.check().map(|()| twofold_ratio(x.numer(), x.denom())));
            rounded.collect::<Result<_>>().map(Values::Twofold)
        };
        let values = match &square.storage.entries {
            Entries::Real(values) => Values::Real(values),
            Entries::Complex(values) => Values::Complex(values),
            Entries::Integer(values) => rounded(&mut values.iter().cloned().map(Into::into))?,
            Entries::Rational(values) => rounded(&mut values.iter().cloned())?,
        };
        Ok(Self { shape: square.shape, values })
    }

    /// Scales the columns, and then the rows.
    pub fn scaling(&self, run: &Run) -> Result<Scaling> {
        self.scaling_from(&vec![0; self.shape.order], run)
    }

    /// The same, after the exponents in each row and column were brought to a mean near zero
    /// (Curtis and Reid 1972). That undoes a grading of rows and columns which zeros would hide.
    pub fn centred_scaling(&self, run: &Run) -> Result<Scaling> {
        let mut rows = vec![0; self.shape.order];
        let mean = |(sum, count): (i64, i64)| sum / count.max(1);
        for _ in 0..CENTRING_SWEEPS {
            let mut sums = vec![(0, 0); rows.len()];
            self.for_each_column(run, |powers| {
                let cells = powers.iter().enumerate().filter(|cell| *cell.1 != ABSENT);
                let add = |(sum, count), power| (sum + power, count + 1);
                let shift =
                    mean(cells.clone().map(|(row, power)| power - rows[row]).fold((0, 0), add));
                cells.for_each(|(row, power)| sums[row] = add(sums[row], power - shift));
            })?;
            rows = sums.into_iter().map(mean).collect();
        }
        self.scaling_from(&rows, run)
    }

    fn scaling_from(&self, start: &[i64], run: &Run) -> Result<Scaling> {
        let present = |power: i64| if power < ABSENT / 2 { 0 } else { power };
        let (mut rows, mut cols) = (vec![ABSENT; start.len()], Vec::with_capacity(start.len()));
        self.for_each_column(
            run,
            #[inline(always)]
            |powers| {
                let cells = powers.iter().zip(start);
                let shift = present(cells.fold(ABSENT, |most, (power, row)| most.max(power - row)));
                for (row, power) in rows.iter_mut().zip(powers) {
                    *row = (*row).max(power - shift);
                }
                cols.push(shift);
            },
        )?;
        rows.iter_mut().for_each(|row| *row = present(*row));
        let is_tame = rows.iter().chain(&cols).all(|shift| shift.abs() < 500);
        Ok(Scaling { rows, cols, is_tame })
    }

    /// Visits the exponents of each column.
    #[inline(always)]
    fn for_each_column(&self, run: &Run, mut visit: impl FnMut(&[i64])) -> Result<()> {
        let mut powers = vec![0; self.shape.order];
        run.backend().vectorised(
            #[inline(always)]
            || {
                for col in 0..self.shape.order {
                    self.shape.check_at(col, run)?;
                    let span = self.shape.span(col);
                    let powers = &mut powers[..span.len()];
                    with_values!(self, |values, split| {
                        for (out, &value) in powers.iter_mut().zip(&values[span]) {
                            let (float, exponent) = split(value);
                            *out = power(float) + exponent;
                        }
                    });
                    visit(powers);
                }
                Ok(())
            },
        )
    }

    /// Fills `out` with a column's balanced entries.
    pub fn column<T: Float>(&self, scaling: &Scaling, col: usize, out: &mut [T], run: &Run) {
        let (span, shift) = (self.shape.span(col), scaling.cols[col]);
        let rows = &scaling.rows;
        if let (Values::Real(values), true) = (&self.values, scaling.is_tame) {
            return run.backend().vectorised(
                #[inline(always)]
                || {
                    for ((out, x), row) in out.iter_mut().zip(&values[span]).zip(rows) {
                        *out = T::from_complex((x * power_of_two(-row - shift)).into());
                    }
                },
            );
        }
        with_values!(self, |values, split| {
            for ((out, &value), row) in out.iter_mut().zip(&values[span]).zip(rows) {
                let (float, exponent) = split(value);
                *out = T::from_twofold(float.shifted(exponent - row - shift).to_twofold());
            }
        });
    }

    /// Whether no entry underflowed to zero in a `balanced` copy.
    pub fn keeps_all<T: Float>(&self, balanced: &[T]) -> bool {
        let count = with_values!(self, |values, split| {
            values.iter().filter(|&&x| !split(x).0.is_zero()).count()
        });
        count == balanced.iter().filter(|x| !x.is_zero()).count()
    }

    /// With the columns in the order `cols`, if that is given.
    pub fn balanced<T: Float>(
        &self,
        scaling: &Scaling,
        cols: Option<&[usize]>,
        run: &Run,
    ) -> Result<DMatrix<T>> {
        let (shape, height) = (self.shape, self.shape.order);
        run.admit_bytes(WHAT, shape.cells() as f64 * size_of::<T>() as f64)?;
        // Zeros come from the system untouched, so the threads share the first touch too.
        let mut entries = vec![T::zero(); shape.cells()];
        let width = CELLS_PER_STRIP.div_ceil(height);
        let strips = entries.chunks_mut(width * height).zip((0..shape.order).step_by(width));
        run.for_each(shape.cells() as f64 * PER_COPY, strips, |(strip, first), run| {
            for (col, column) in (first..).zip(strip.chunks_exact_mut(height)) {
                let col = cols.map_or(col, |cols| cols[col]);
                self.column(scaling, col, column, run);
            }
            Ok(())
        })?;
        Ok(DMatrix::from_vec(height, shape.order, entries))
    }
}
