//! Polynomials in many unknowns, with integer coefficients. Nothing here knows how they are shown.

mod arithmetic;
mod coefficients;
mod determinant;
mod division;
mod packing;
#[cfg(test)]
mod testing;

pub use arithmetic::{Polynomial, Polynomials, Sum, SECONDS_PER_PRODUCT};
pub use coefficients::Int;
pub use determinant::PolynomialMatrix;
pub use packing::{Packing, Power};
