//! The permanent's timing coefficients, in seconds on one core of the reference machine.
//!
//! Each was fitted to the times of its algorithm on dense random matrices: of orders 20 to 30 for
//! what is paid by the term, and 4 to 12 for what is paid once. A "factor" is one column's sum in
//! one vector of terms.

/// A factor of Glynn's formula in doubles and in double-doubles: real, then complex.
pub const DOUBLE_FACTOR: [f64; 2] = [0.26e-9, 0.65e-9];
pub const TWOFOLD_FACTOR: [f64; 2] = [1.4e-9, 5e-9];
/// Balancing a small matrix, and building its tables.
pub const GLYNN_SETUP: f64 = 5e-6;

/// Without vectors, a fused multiply-add is a call into the C library, and slows its kernel so much.
pub const SCALAR_TWOFOLD_SLOWDOWN: f64 = 3.0;
pub const SCALAR_EXACT_SLOWDOWN: f64 = 5.0 / 0.7;

/// One product of two limbs, in one vector of terms; and laying out the entries.
pub const LIMB_PRODUCT: f64 = 1e-9;
pub const LIMB_SETUP: f64 = 1e-5;

/// A factor that is multiplied exactly, and one reduction modulo a prime.
pub const RESIDUE_FACTOR: f64 = 0.25e-9;
pub const REDUCTION: f64 = 0.7e-9;
/// For each prime: finding it; reducing an entry, and each of its bits; each bit of the result.
pub const PRIME: f64 = 2e-5;
pub const RESIDUE: f64 = 2e-8;
pub const RESIDUE_BIT: f64 = 5e-11;
pub const REMAINDER_BIT: f64 = 1e-10;

/// A matrix of order n in a batch takes the first, and n 2^n times the second: up to order 8 in
/// shared vectors, and above that by itself.
pub const SMALL_ITEM: [f64; 2] = [3e-8, 1e-10];
pub const UNPLANNED_ITEM: [f64; 2] = [1e-5, 2e-11];

/// The bookkeeping for one term of an expansion over multisets.
pub const MULTISET_TERM: f64 = 4e-9;

/// A factor of the gradient's kernel in doubles and in double-doubles, real then complex; and
/// modulo a prime.
pub const DOUBLE_GRADIENT: [f64; 2] = [1.3e-9, 3e-9];
pub const TWOFOLD_GRADIENT: [f64; 2] = [4e-9, 14e-9];
pub const RESIDUE_GRADIENT: f64 = 2.5e-9;
/// Merging and unscaling one of its results.
pub const DERIVATIVE: f64 = 1e-7;
/// One product and sum of estimates, in a chain of blocks.
pub const CHAIN_PRODUCT: f64 = 6e-8;
