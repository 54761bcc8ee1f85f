//! Timing coefficients, from the time of gcds of dense polynomials of degree 5,000.

/// A product and a sum modulo a prime of 62 bits.
pub const SECONDS_PER_MODULAR_STEP: f64 = 1e-8;
