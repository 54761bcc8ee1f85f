//! Timing coefficients, from the time of Cauchy matrices of orders 10 to 30.

/// One entry's update in an elimination, for short factors.
pub const SECONDS_PER_UPDATE: f64 = 2e-5;
