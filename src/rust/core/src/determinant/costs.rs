//! Timing coefficients, in seconds on one core.
//!
//! Those for sparse matrices were read from profiles of paths, wheels and grids.

/// Euclid's algorithm for one pivot, modulo a prime of 23 bits.
pub const SECONDS_PER_MODULAR_INVERSE: f64 = 6e-8;

/// Reducing one word of a big integer.
pub const SECONDS_PER_LARGE_WORD: f64 = 1e-8;

/// The search for an order in which to expand a sparse matrix by minors.
pub const SECONDS_TO_PLAN_A_COLUMN: f64 = 4e-6;
