//! What an auction needs to know of the costs, which may be dense or sparse.

use super::weight::Price;

/// The prices as a bidder sees them.
#[derive(Clone, Copy)]
pub struct Prices<'a, P> {
    pub listed: &'a [P],
    pub ceiling: P,
}

impl<P: Price> Prices<'_, P> {
    #[inline(always)]
    pub fn of(self, row: usize) -> P {
        self.listed[row].lesser(self.ceiling)
    }
}

/// A column's best row and its cost, and a lower bound on cost minus price in its other rows.
pub struct Offer<P> {
    pub row: usize,
    pub cost: P,
    pub second: P,
}

/// The costs of a problem that has an assignment. Each call reports the cells that it read.
pub trait Market<P> {
    /// The step falls by this many bits from one phase to the next.
    const BITS_PER_PHASE: i32;

    fn offer(&mut self, col: usize, prices: Prices<P>) -> (Offer<P>, usize);

    /// Adds to `found` the rows whose cost minus price is below `level`, with their costs.
    fn below(&mut self, col: usize, prices: Prices<P>, level: P, found: &mut Found<P>) -> usize;

    /// Says which columns bid next, so that their costs can be fetched from memory together.
    #[inline(always)]
    fn expect(&self, _cols: impl Iterator<Item = usize>) {}

    /// Prices have risen, so what was learnt from them no longer holds.
    fn forget(&mut self) {}
}

pub type Found<P> = Vec<(usize, P)>;
