//! Timing coefficients, in seconds on one core with AVX2. They only choose a method, admit work and
//! start the progress bar: no result depends on them.
//!
//! Each was fitted by running its method alone on the matrices of bench/rows/polynomial.R, and is
//! good to a factor of about two.

use crate::polynomial::SECONDS_PER_PRODUCT;

/// An entry times a minor, at the least.
pub const MINOR: f64 = 2e-7;
/// Work that takes less than this for each cell is not worth planning an alternative to.
pub const PLANNING_A_CELL: f64 = 1.5e-6;
/// One choice of cells, counted by an expansion in doubles.
pub const COUNTING_A_CHOICE: f64 = 5e-9;
/// An update of one entry in an elimination on polynomials, at the least.
pub const POLYNOMIAL_UPDATE: f64 = 3e-7;
/// A product of two terms whose coefficients have to be allocated, and each product of their words.
const BIG_PRODUCT: f64 = 1e-7;
const WORD_PRODUCT: f64 = 1.5e-9;

/// One vector multiply-and-add of residues, in an elimination and in the reduction to Hessenberg form.
pub const VECTOR_UPDATE: f64 = 2.5e-10;
pub const HESSENBERG_UPDATE: f64 = 4e-10;
/// One vector product of residues that is also reduced.
pub const VECTOR_PRODUCT: f64 = 1e-9;
/// A column's share of the inverses of a panel's pivots.
pub const PIVOT: f64 = 6e-8;
/// One residue's update in a plain loop.
pub const PLAIN_UPDATE: f64 = 5e-10;
/// Interpolation: a point's share along one axis, and what each other point of its line adds.
pub const INTERPOLATING_A_POINT: f64 = 2e-8;
pub const INTERPOLATING_A_PAIR: f64 = 2.5e-10;
/// Finding a prime, reducing a word of a coefficient, and one residue's part in the remaindering.
pub const PRIME: f64 = 4e-6;
pub const REDUCING_A_WORD: f64 = 3e-9;
pub const COMBINING_A_RESIDUE: f64 = 1.5e-7;

/// The product of two terms, whose coefficients have these many bits, and its place in a sum.
pub fn term_product(bits: f64, other_bits: f64) -> f64 {
    if bits + other_bits < 63.0 {
        return SECONDS_PER_PRODUCT;
    }
    BIG_PRODUCT + WORD_PRODUCT * (1.0 + bits / 64.0) * (1.0 + other_bits / 64.0)
}
