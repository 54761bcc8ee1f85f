//! The few cheapest cells of a column, which are often all that a search needs of it.
//!
//! Prices only fall, so a cell's cost less its row's price only rises. A bound on the cells that a
//! list leaves out therefore holds for ever, and they can wait until a search has gone that far.

/// Rows are dealt into this many piles. About two thirds as many cells are cheaper than the middle
/// one of the piles' cheapest.
const PILES: usize = 32;
const LONGEST: usize = 2 * PILES;
/// A shorter column is as quick to read whole.
const LEAST_ROWS: usize = 8 * PILES;

#[derive(Clone)]
pub struct Shortlist {
    /// Rows, and their costs.
    pub cells: Vec<(usize, f64)>,
    /// No other cell's cost less its price is below this.
    pub bound: f64,
    full_scans: usize,
}

impl Shortlist {
    pub const NONE: Self = Self { cells: Vec::new(), bound: f64::NEG_INFINITY, full_scans: 0 };

    /// Counts a scan of the whole column, and says if it is time for a new list. The waits double,
    /// so lists cost little where they don't help.
    pub fn is_due_after_scan(&mut self, rows: usize) -> bool {
        self.full_scans += 1;
        rows >= LEAST_ROWS && self.full_scans > 1 && self.full_scans.is_power_of_two()
    }

    #[inline(always)]
    pub fn renew(&mut self, entries: &[f64], factor: f64, prices: &[f64]) {
        let piles = || entries.chunks_exact(PILES).zip(prices.chunks_exact(PILES));
        let mut minima = [f64::INFINITY; PILES];
        for (entries, prices) in piles() {
            for pile in 0..PILES {
                let reduced = entries[pile] * factor - prices[pile];
                minima[pile] = if reduced < minima[pile] { reduced } else { minima[pile] };
            }
        }
        let bound = *minima.select_nth_unstable_by(PILES / 2, f64::total_cmp).1;
        let is_listed = |(entry, price): (&f64, &f64)| entry * factor - price < bound;
        self.cells.clear();
        self.bound = bound;
        for (round, (entries, prices)) in
            entries.chunks(PILES).zip(prices.chunks(PILES)).enumerate()
        {
            let cells = entries.iter().zip(prices).enumerate();
            let mut listed =
                cells.fold(0_u64, |bits, (pile, cell)| bits | u64::from(is_listed(cell)) << pile);
            while listed != 0 {
                let pile = listed.trailing_zeros() as usize;
                self.cells.push((round * PILES + pile, entries[pile] * factor));
                listed &= listed - 1;
            }
            if self.cells.len() > LONGEST {
                (self.cells, self.bound) = (Vec::new(), f64::NEG_INFINITY);
                return;
            }
        }
    }
}
