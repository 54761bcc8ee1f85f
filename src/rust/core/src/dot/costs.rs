//! Timing coefficients, in seconds on one core of the reference machine. Each is the time of a run
//! of about a second on uniform entries, over the operations that it made.

/// One step of the definition's walk, however many lanes it has.
pub const SECONDS_PER_STEP: f64 = 4e-9;
/// One term of a sum over sets of rows.
pub const SECONDS_PER_TERM: f64 = 3e-9;
/// One product of signed logarithms.
pub const SECONDS_PER_LOGARITHM: f64 = 8e-9;

/// An operator on a vector of doubles: `+ - *`, and the others.
pub const SECONDS_PER_ARITHMETIC_VECTOR: f64 = 0.7e-9;
pub const SECONDS_PER_OTHER_VECTOR: f64 = 1.2e-9;
pub const SECONDS_PER_DOUBLE_GCD: f64 = 1e-8;
pub const SECONDS_PER_COMPLEX: f64 = 3e-9;

/// An operator on exact numbers: a fixed part, and one for each word or pair of words.
pub const SECONDS_PER_EXACT: f64 = 1e-7;
pub const SECONDS_PER_WORD: f64 = 2e-9;
/// The same with a gcd: a fixed part, one for each bit, and one for each bit and word.
pub const SECONDS_PER_GCD: [f64; 3] = [5e-7, 3e-8, 1e-9];
/// A step of a sparse search in doubles, the unit of a weight's slowness.
pub const SECONDS_PER_SEARCH_STEP: f64 = 6e-9;

/// One item of a batch, however small, and each of its entries.
pub const SECONDS_PER_ITEM: f64 = 5e-7;
pub const SECONDS_PER_ENTRY: f64 = 8e-9;
/// One of the n^3 steps of an elimination, or of the n 2^n of a permanent.
pub const SECONDS_PER_ELIMINATION_STEP: f64 = 3e-11;
