//! The expansion's timing coefficients, in seconds on one core of the reference machine. Each was
//! fitted to the times of dense matrices of order 20, or of long bands where it says so.

/// The bookkeeping for one term, with subsets of one word and of several.
pub const TERM: f64 = 8e-9;
pub const WIDE_TERM: f64 = 50e-9;
/// Making the moves of one step of a band.
pub const STEP: f64 = 1e-6;

/// One product and sum in doubles, and in double-double with its error: real, then complex.
pub const ROUNDED: [f64; 2] = [6e-9, 12e-9];
pub const TRACKED: [f64; 2] = [12e-9, 28e-9];
/// The same in machine integers; and in big ones, with more for each product of two words.
pub const MACHINE_INTEGER: f64 = 2e-9;
pub const BIG_INTEGER: f64 = 50e-9;
pub const WORD_PRODUCT: f64 = 0.8e-9;

/// For one sample of a band's subsets: each cell that a search visits, each step, and each word
/// that a step copies.
pub const SAMPLED_CELL: f64 = 2e-9;
pub const SAMPLED_STEP: f64 = 1e-7;
pub const SAMPLED_COPY: f64 = 2e-10;
