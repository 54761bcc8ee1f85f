//! A bound on the determinant's error that needs no factor to be kept.
//!
//! Let L D U = A + E, with unit diagonals in L and U. An entry of E is at most u times that of
//! |L| |D| |U|, times its number of roundings (Higham 2002, section 9.3). By Cauchy and Schwarz, that
//! is at most u r[i] c[j], where r[i]^2 is row i's count of roundings times the sum of its |l^2 d|,
//! and c is the same for U's columns. The inverse of |L| with its other signs negative, which is
//! L's comparison matrix, bounds that of L (the same, section 8.2). So let y and z solve those
//! two triangles for r and c. The sum of u y z / |d| then bounds the trace of inverse(L D U) E,
//! and the norm of its eigenvalues.
//!
//! That is sharp for M-matrices and for dominant diagonals, and may be far too high otherwise.

use super::size::Method;
use crate::number::{ldexp, Float};

/// Besides its sums, an entry is rounded on input, in a reciprocal and in two products. The last is
/// for the product of the pivots.
const OTHER_ROUNDINGS: f64 = 5.0;

/// What the pivots so far have added to a row of L or a column of U.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// To y or z.
    solution: f64,
    squares: f64,
    terms: f64,
}

impl Tally {
    #[inline]
    pub fn add(&mut self, other: Self) {
        self.solution += other.solution;
        self.squares += other.squares;
        self.terms += other.terms;
    }

    /// For a row that is multiplied by 2 to this power.
    pub fn shift(&mut self, exponent: i64) {
        self.solution = ldexp(self.solution, exponent);
        self.squares = ldexp(self.squares, 2 * exponent);
    }

    /// Adds an entry of this `modulus`, in line with a finished `pivot`.
    #[inline(always)]
    fn follow(&mut self, modulus: f64, pivot: &Self) {
        self.solution += modulus * pivot.solution;
        self.squares += modulus * modulus * pivot.squares;
    }

    /// Ends the line at its pivot, after `earlier` others in this front.
    #[inline(always)]
    fn finish(&mut self, pivot: f64, earlier: usize) {
        self.terms += earlier as f64 + OTHER_ROUNDINGS;
        self.solution += (self.terms * (self.squares + pivot)).sqrt();
        self.squares = pivot;
    }

    /// For a finished line. No entry has more roundings than its row's weight times its column's.
    pub fn weight(self) -> f64 {
        self.terms.sqrt()
    }
}

/// The relative error of one operation, as [`Float::size`] or the modulus measures it.
pub fn roundoff<T: Float>() -> f64 {
    T::ROUNDOFF * if is_complex::<T>() { 3.0 } else { 1.0 }
}

#[inline(always)]
fn is_complex<T: Float>() -> bool {
    size_of::<T>() == size_of::<f64>() * if T::IS_DOUBLE { 2 } else { 4 }
}

#[inline(always)]
fn modulus<T: Float>(x: T) -> f64 {
    match is_complex::<T>() {
        true => x.to_complex().norm_sqr().sqrt().max(x.max_part()),
        false => x.size(),
    }
}

/// Takes the tallies of a front's rows, and for LU those of its columns, past its first `done`
/// pivots. Returns what those add to the bound.
pub fn sweep<T: Float>(
    front: &[T],
    done: usize,
    method: Method,
    [rows, cols]: [&mut [Tally]; 2],
) -> f64 {
    let size = rows.len();
    for step in 0..done {
        let column = &front[step * size..][step..size];
        rows[step].finish(modulus(column[0]), step);
        let pivot = rows[step];
        for (row, &x) in rows[step + 1..].iter_mut().zip(&column[1..]) {
            row.follow(modulus(x), &pivot);
        }
    }
    rows[done..].iter_mut().for_each(|row| row.terms += done as f64);
    let mut sum = 0.0;
    if method == Method::Cholesky {
        rows[..done].iter().for_each(|row| sum += row.solution * row.solution / row.squares);
        return sum * roundoff::<T>();
    }
    // The front holds D U, so each finished column is divided by its pivot for those after it.
    for col in 0..size {
        let (column, mut tally) = (&front[col * size..][..size], cols[col]);
        for (pivot, &x) in cols[..col.min(done)].iter().zip(column) {
            tally.follow(modulus(x), pivot);
        }
        if col < done {
            let pivot = modulus(column[col]);
            tally.finish(pivot, col);
            tally.squares = 1.0 / pivot;
            tally.solution *= tally.squares;
            sum += rows[col].solution * tally.solution;
        } else {
            tally.terms += done as f64;
        }
        cols[col] = tally;
    }
    sum * roundoff::<T>()
}
