//! Timing coefficients. Seconds are on one core of the reference machine: each is the time of a
//! problem of uniform costs over its size, at order 2000 if it is dense, and with 50,000 rows of 10
//! pairs each if it is sparse.

pub const DENSE_SECONDS_PER_CELL: f64 = 8e-9;
pub const SPARSE_SECONDS_PER_CELL: f64 = 1e-7;
/// For each unit of a weight's slowness.
pub const EXACT_SECONDS_PER_CELL: f64 = 2e-7;
/// For each column of each ranked assignment.
pub const RANKING_SECONDS_PER_COLUMN: f64 = 6e-7;
/// Elimination modulo 2.
pub const PARITY_SECONDS_PER_WORD: f64 = 3e-10;

/// Memory, counted from the types that hold it.
pub const BYTES_PER_PAIR: f64 = 24.0;
pub const BYTES_PER_EXACT_PAIR: f64 = 64.0;
pub const BYTES_PER_SPARSE_ROW: f64 = 100.0;
pub const RANKING_BYTES_PER_COLUMN: f64 = 128.0;
pub const RANKING_BYTES_PER_SPARE_ROW: f64 = 16.0;

// Work is counted in cells read (see `Effort`). These give other steps in that unit, from profiles.

/// Reading a shortlist and closing a row, in cells of a dense column.
pub const CELLS_PER_SHORTLIST: usize = 256;
/// Taking a row from a heap, in cells of a sparse column.
pub const CELLS_PER_HEAP_STEP: usize = 16;
/// A bid, besides the cells of its sparse column.
pub const CELLS_PER_BID: usize = 4;
