//! Timing coefficients, in seconds on one core.
//!
//! Those for sparse matrices were read from profiles of paths, wheels and grids. The others were
//! fitted to dense random matrices, on the reference machine (see `run::Cost`).

/// Euclid's algorithm for one pivot, modulo a prime of 23 bits.
pub const SECONDS_PER_MODULAR_INVERSE: f64 = 6e-8;

/// Reducing one word of a big integer.
pub const SECONDS_PER_LARGE_WORD: f64 = 1e-8;

/// The search for an order in which to expand a sparse matrix by minors.
pub const SECONDS_TO_PLAN_A_COLUMN: f64 = 4e-6;

/// For each column of an exact expansion by minors, besides its arithmetic.
pub const SECONDS_PER_EXPANDED_COLUMN: f64 = 2e-6;

/// One item of a batch: with no work, by a closed form, and to set up an elimination or an expansion.
pub const SECONDS_PER_TRIVIAL_ITEM: f64 = 5e-8;
pub const SECONDS_PER_CLOSED_FORM: f64 = 4e-8;
pub const SECONDS_TO_START_ELIMINATION: f64 = 1e-6;
pub const SECONDS_TO_START_EXPANSION: f64 = 3e-6;

/// For each entry of a sparse item, which is not analysed beforehand.
pub const SECONDS_PER_SPARSE_ENTRY: f64 = 2e-7;

/// Bareiss's elimination: times n^3, and times n^5 and the square of an entry's words.
pub const SECONDS_PER_BAREISS_STEP: f64 = 6e-8;
pub const SECONDS_PER_BAREISS_WORD: f64 = 1e-10;

/// Finding a prime, and reducing a column of limbs: its set-up, and each vector.
pub const SECONDS_PER_PRIME: f64 = 4e-6;
pub const SECONDS_PER_LIMB_COLUMN: f64 = 6e-9;
pub const SECONDS_PER_LIMB_VECTOR: f64 = 1e-9;

/// One step of lifting: for each entry, with the matrix in the cache and out of it.
pub const SECONDS_PER_LIFTED_ENTRY: [f64; 2] = [7e-11, 1.6e-10];
pub const ENTRIES_IN_CACHE: f64 = 4e6;

/// The same for each row, each bit of a row's largest entry, and each bit of the solution.
pub const SECONDS_PER_LIFTED_ROW: f64 = 8e-9;
pub const SECONDS_PER_LIFTED_ROW_BIT: f64 = 1.5e-10;
pub const SECONDS_PER_LIFTED_BIT: f64 = 5e-11;

/// Rebuilding a minor from its residues, as a polynomial in its bits, by rising power.
pub const SECONDS_TO_REBUILD: [f64; 3] = [5e-7, 6e-9, 1e-12];
