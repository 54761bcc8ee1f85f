//! Polynomials in many unknowns, with integer coefficients. Nothing here knows how they are shown.

mod algebra;
mod arithmetic;
mod coefficients;
mod determinant;
mod division;
mod factoring;
mod fraction;
mod packing;
mod power;
#[cfg(test)]
mod testing;

pub use algebra::Algebra;
pub use arithmetic::{Polynomial, Polynomials, Sum, SECONDS_PER_PRODUCT};
pub use coefficients::Int;
pub use determinant::{admit_terms, describe_count, unpacked_bytes, PolynomialMatrix};
pub use fraction::{Factor, Fraction, FractionMatrix};
pub use packing::{Packing, Power};
