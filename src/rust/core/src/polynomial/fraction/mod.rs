//! Rational functions that are kept factored, and matrices of them.
//!
//! | step                                       | file            |
//! | ------------------------------------------ | --------------- |
//! | sums and products, in lowest terms         | [`arithmetic`]  |
//! | determinants, permanents and cofactors     | [`matrix`]      |
//! | elimination, for as long as pivots factor  | [`elimination`] |
//! | else clearing denominators, and expanding  | [`cleared`]     |

mod arithmetic;
mod blocks;
mod cleared;
mod costs;
mod elimination;
mod matrix;

pub use arithmetic::{Factor, Fraction};
pub use matrix::FractionMatrix;

#[cfg(test)]
mod tests;
