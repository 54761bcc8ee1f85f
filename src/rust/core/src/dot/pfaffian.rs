//! `-.* x` on a square or tall matrix: the sum of its largest minors, with alternating signs.
//!
//! With no row over, or one, that is a determinant. With more it is, up to a known sign, the
//! Pfaffian of A = t(Y) S Y, where S[i, j] is the sign of j - i and Y is x with every second row
//! negated (de Bruijn 1955). An odd number of columns first gains one more, with a 1 in a row of its
//! own. That takes O(n m^2) operations: in double-double where an error estimate allows, and
//! otherwise in integers.

use std::ops::Neg;

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_traits::{Num, NumRef, One, RefNum, Zero};

use crate::answer::{Accuracy, Answer};
use crate::determinant::determinant;
use crate::matrix::{Entries, Matrix};
use crate::number::{DoubleDouble, Float, Integers, Scaled};
use crate::run::{Cost, Job, Run};
use crate::Result;

const WHAT: &str = "This sum of minors";
/// Small enough to settle the last digit of an integer below 2^53. Against `tol`, it leaves ten
/// digits for the estimate itself to be wrong by.
const ACCEPTED_ERROR: f64 = 1e-18;
const DOUBLE_DOUBLE_ROUNDOFF: f64 = 1e-31;
const SECONDS_PER_DOUBLE_DOUBLE: f64 = 8e-9;

/// The entries must be finite.
pub fn alternating_sum(x: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Answer> {
    if x.rows == x.cols {
        return determinant(x, accuracy, run);
    }
    let x = x.dense(run)?;
    if x.rows == x.cols + 1 {
        return determinant(&with_ones(&x, run)?, accuracy, run);
    }
    let rounded = match (&x.entries, accuracy) {
        (Entries::Real(values), Accuracy::Within(_)) => {
            in_floats::<f64, DoubleDouble>(x.rows, values, run)?
        }
        (Entries::Complex(values), Accuracy::Within(_)) => {
            in_floats::<Complex64, Complex<DoubleDouble>>(x.rows, values, run)?
        }
        _ => None,
    };
    match rounded {
        Some(value) if x.is_integer() && value.exponent() < 53 => {
            let Complex { re, im } = value.value();
            Ok(Answer::float(Complex::new(re.round(), im.round())))
        }
        Some(value) => Ok(Answer::Float(value)),
        None => exactly(&x, run),
    }
}

fn with_ones(x: &Matrix, run: &Run) -> Result<Matrix<'static>> {
    fn extend<T: Clone + One>(values: &[T], rows: usize, run: &Run) -> Result<Vec<T>> {
        run.admit_bytes("A copy of this matrix", size_of_val(values) as f64)?;
        Ok([values, &vec![T::one(); rows]].concat())
    }
    let entries: Entries = match &x.entries {
        Entries::Real(values) => extend(values, x.rows, run)?.into(),
        Entries::Complex(values) => extend(values, x.rows, run)?.into(),
        Entries::Integer(values) => extend(values, x.rows, run)?.into(),
        Entries::Rational(values) => extend(values, x.rows, run)?.into(),
    };
    Ok(Matrix::new(x.rows, x.rows, entries))
}

/// A skew-symmetric matrix of even order, as the part of each column above the diagonal, and the
/// sign by which its Pfaffian differs from the answer.
struct Skew<T> {
    columns: Vec<Vec<T>>,
    negated: bool,
}

impl<T: Clone + Num + Neg<Output = T> + Send + Sync> Skew<T> {
    /// The matrix A. `times(row, col, factor)` is that entry of x times `factor`, which takes
    /// `seconds` and counts for `fraction` of the job in all.
    fn of(
        (rows, cols): (usize, usize),
        times: impl Fn(usize, usize, &T) -> T + Sync,
        (job, fraction, seconds): (&Job, f64, f64),
        run: &Run,
    ) -> Result<Self> {
        let alternate = |row: usize, value: T| if row % 2 == 1 { -value } else { value };
        let order = cols.next_multiple_of(2);
        let columns = run.map(seconds, order, |col, run| {
            // S times this column of Y: what is below each row, less what is above it.
            let mut weights = vec![T::one(); rows];
            if col < cols {
                let y = |row| alternate(row, times(row, col, &T::one()));
                let mut balance = (0..rows).fold(T::zero(), |sum, row| sum + y(row));
                for (row, weight) in weights.iter_mut().enumerate() {
                    *weight = balance - y(row);
                    balance = weight.clone() - y(row);
                }
            }
            let weights: Vec<T> = (0..).zip(weights).map(|(row, w)| alternate(row, w)).collect();
            let entry = |other| {
                let terms = (0..).zip(&weights).map(|(row, weight)| times(row, other, weight));
                run.check().map(|()| terms.fold(T::zero(), T::add))
            };
            job.advance(fraction * (2 * col + 1) as f64 / (order * order) as f64)?;
            (0..col).map(entry).collect()
        })?;
        Ok(Self { columns, negated: cols % 4 >= 2 })
    }

    /// Takes out the lines `i < j`, and returns their common entry and their other entries. The
    /// Pfaffian is that entry times the Pfaffian of its Schur complement.
    fn remove(&mut self, i: usize, j: usize) -> (T, Vec<T>, Vec<T>) {
        self.negated ^= (i + j) % 2 == 0;
        let mut take = |line: usize| {
            let mut entries: Vec<T> = self.columns.remove(line).into_iter().map(T::neg).collect();
            entries.extend(self.columns[line..].iter_mut().map(|column| column.remove(line)));
            entries
        };
        let (mut second, first) = (take(j), take(i));
        (-second.remove(i), first, second)
    }

    /// Replaces each entry by `change(entry, row, col)`, which takes `seconds`.
    fn update(
        &mut self,
        seconds: f64,
        change: impl Fn(&T, usize, usize) -> T + Sync,
        run: &Run,
    ) -> Result<()> {
        let seconds = seconds * self.columns.len().pow(2) as f64 / 2.0;
        run.for_each(seconds, self.columns.iter_mut().enumerate(), |(col, column), _| {
            column.iter_mut().enumerate().for_each(|(row, entry)| *entry = change(entry, row, col));
            Ok(())
        })
    }

    fn cells(&self) -> impl Iterator<Item = (usize, usize, &T)> {
        let columns = self.columns.iter().enumerate();
        columns.flat_map(|(col, entries)| (0..).zip(entries).map(move |(row, x)| (row, col, x)))
    }
}

/// By elimination with complete pivoting, unless the error may be too large.
fn in_floats<E: Float, T: Float>(
    rows: usize,
    x: &[E],
    run: &Run,
) -> Result<Option<Scaled<Complex64>>> {
    let cols = x.len() / rows;
    let (n, m) = (rows as f64, cols as f64);
    let per_product = SECONDS_PER_DOUBLE_DOUBLE * (size_of::<E>() as f64 / 8.0).powi(2);
    let (forming, eliminating) =
        (n * m * (m + 8.0) / 2.0 * per_product, m * m * m / 5.0 * per_product);
    let bytes = (m * m / 2.0 + 2.0 * n * run.threads() as f64) * size_of::<T>() as f64;
    let job = run.job(WHAT, Cost::new(forming + eliminating, bytes))?;
    let fraction = forming / (forming + eliminating);

    // With the sizes in each column summing to less than 1, no entry of A is larger.
    let shift = |column: &[E]| {
        let total = column.iter().fold(Scaled::zero(), |sum, &x| sum + Scaled::from(x).size());
        total.exponent() + 1
    };
    let shifts: Vec<i64> = x.chunks(rows).map(shift).collect();
    let times = |row: usize, col: usize, factor: &T| {
        T::from_complex(x[col * rows + row].shifted(-shifts[col]).to_complex()) * *factor
    };
    let mut a = Skew::of((rows, cols), times, (&job, fraction, forming), run)?;

    // Row operations magnify the errors in A about as much as they do these arbitrary numbers.
    let arbitrary = |line: usize| T::from_complex((line as f64 * 2.4 + 1.0).sin().into());
    let mut probes: Vec<T> = (0..a.columns.len()).map(arbitrary).collect();
    let mut pfaffian = Scaled::<T>::one().shifted(shifts.iter().sum());
    let (mut error, mut largest) = (0.0, 1.0_f64);
    while let Some((i, j, _)) = a.cells().max_by(|a, b| a.2.size().total_cmp(&b.2.size())) {
        let (pivot, first, second) = a.remove(i, j);
        let (second_probe, first_probe) = (probes.remove(j), probes.remove(i));
        let growth = first_probe.size().max(second_probe.size()).max(1.0);
        largest = largest.max(pivot.size());
        error += DOUBLE_DOUBLE_ROUNDOFF * (n + m * largest) * growth * growth / pivot.size();
        if error > ACCEPTED_ERROR || error.is_nan() {
            return Ok(None);
        }
        pfaffian = pfaffian * pivot.into();
        let first: Vec<T> = first.into_iter().map(|entry| entry / pivot).collect();
        for (line, probe) in probes.iter_mut().enumerate() {
            *probe = *probe + second[line] / pivot * first_probe - first[line] * second_probe;
        }
        let change = |&x: &T, i: usize, j: usize| x - first[i] * second[j] + first[j] * second[i];
        a.update(2.0 * per_product, change, run)?;
        job.advance((1.0 - fraction) * 6.0 * (first.len() as f64 / m).powi(2) / m)?;
    }
    Ok(Some(if a.negated { -pfaffian } else { pfaffian }.to_complex()))
}

fn exactly(x: &Matrix, run: &Run) -> Result<Answer> {
    let cleared = x.clear_denominators(run)?;
    let bits = cleared.entries.most_bits() as f64;
    let pfaffian = match &cleared.entries {
        Integers::Real(entries) => fraction_free::<BigInt>(x.rows, entries, bits, run)?.into(),
        Integers::Gaussian(entries) => {
            fraction_free::<Complex<BigInt>>(x.rows, entries, 2.0 * bits, run)?
        }
    };
    Ok(Answer::exact(pfaffian, cleared.denominator))
}

/// After each step every entry is a Pfaffian of part of A, so the division is exact (Knuth 1996).
fn fraction_free<T>(rows: usize, x: &[T], bits: f64, run: &Run) -> Result<T>
where
    T: Clone + NumRef + Neg<Output = T> + Send + Sync,
    for<'a> &'a T: RefNum<T>,
{
    let cols = x.len() / rows;
    let (n, m) = (rows as f64, cols as f64);
    let per_product = |words: f64| 5e-8 + 1e-9 * words * words;
    let words_per_step = (2.0 * bits + n.log2() + m.log2() / 2.0) / 64.0;
    let per_entry = |step: usize| 5.0 * per_product(step as f64 * words_per_step);
    let step_seconds = |step: usize| per_entry(step) * (m - 2.0 * step as f64).powi(2) / 2.0;
    let forming = n * m * (m + 8.0) / 2.0 * per_product(bits / 64.0);
    let seconds = forming + (1..=cols / 2).map(step_seconds).sum::<f64>();
    let job = run.job(WHAT, Cost::new(seconds, m * m * (32.0 + m * words_per_step / 2.0)))?;

    let times = |row: usize, col: usize, factor: &T| &x[col * rows + row] * factor;
    let mut a = Skew::of((rows, cols), times, (&job, forming / seconds, forming), run)?;
    let mut previous = T::one();
    for step in 1..=a.columns.len() / 2 {
        let Some((i, j, _)) = a.cells().find(|cell| !cell.2.is_zero()) else {
            return Ok(T::zero());
        };
        let (pivot, first, second) = a.remove(i, j);
        let change = |x: &T, i: usize, j: usize| {
            (x * &pivot - &first[i] * &second[j] + &first[j] * &second[i]) / &previous
        };
        a.update(per_entry(step), change, run)?;
        previous = pivot;
        job.advance(step_seconds(step) / seconds)?;
    }
    Ok(if a.negated { -previous } else { previous })
}
