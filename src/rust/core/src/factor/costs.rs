//! What factorisations take, in seconds on one core of the reference machine (see `run::Cost`).
//!
//! Each figure was fitted to the times of random dense matrices, of orders 10 to 2000.

use crate::number::Float;
use crate::run::Run;

/// A product and a sum of real doubles in the blocked kernel, if a vector held only one.
const PER_PRODUCT: f64 = 3e-10;

/// To scale and copy an entry, and to take its part in the check.
pub const PER_CELL: f64 = 2e-9;

/// To copy an entry alone.
pub const PER_COPY: f64 = 1e-9;

/// To choose and invert a pivot.
pub const PER_PIVOT: f64 = 1e-7;

/// The time that the dense kernel takes for `products` of entries of type `T`.
pub fn product_seconds<T: Float>(products: f64, run: &Run) -> f64 {
    products * T::COST * PER_PRODUCT / run.backend().lanes() as f64
}
