//! Timing coefficients, in seconds for real doubles on one core.
//!
//! They were fitted to profiles of Cholesky on paths, trees, bands, and grids in two and three
//! dimensions. LU takes twice as long.

/// A front's bookkeeping.
const PER_FRONT: f64 = 6e-8;

/// Clearing a cell of a front, and passing it on to the parent.
const PER_CELL: f64 = 1e-9;

/// Dividing an entry of L by its pivot, and following it for the error bound.
const PER_ENTRY: f64 = 1.5e-9;

/// A product, in fronts of middling size.
const PER_PRODUCT: f64 = 6e-11;

/// Merging goes on until the next step would gain nothing, which is past the best size. Counting
/// only this fraction of the gain makes up for that.
const GAIN_COUNTED: f64 = 0.5;

/// The products in eliminating `pivots` nodes from a symmetric front.
#[inline]
pub fn products(pivots: f64, border: f64) -> f64 {
    pivots * (border * (border + pivots) / 2.0 + pivots * pivots * (1.0 / 6.0))
}

#[inline]
fn elimination(pivots: f64, border: f64) -> f64 {
    PER_ENTRY * pivots * (border + pivots / 2.0) + PER_PRODUCT * products(pivots, border)
}

#[inline]
fn overhead(border: f64) -> f64 {
    PER_FRONT + PER_CELL * border * border / 2.0
}

#[inline]
pub fn front_seconds(pivots: u32, border: u32) -> f64 {
    overhead(border.into()) + elimination(pivots.into(), border.into())
}

/// For the pivots and border of a front, and those of its parent.
#[inline]
pub fn is_worth_merging((pivots, border): (u32, u32), parent: (u32, u32)) -> bool {
    let (pivots, border, wider) = (pivots.into(), border.into(), (parent.0 + parent.1).into());
    elimination(pivots, wider) - elimination(pivots, border) <= GAIN_COUNTED * overhead(border)
}
