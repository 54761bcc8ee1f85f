//! What a Pfaffian takes besides its eliminations, in seconds on one core. They are not fitted,
//! but follow the exact determinant's, whose passes are much the same.

/// To set up a pass, or to find a prime.
pub const PER_PASS: f64 = 3e-6;

/// To reduce an integer modulo a prime, and more for each of its 64-bit words.
pub const PER_RESIDUE: f64 = 8e-9;
pub const PER_WORD: f64 = 3e-9;
