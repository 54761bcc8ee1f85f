//! Bertsekas's auction with epsilon-scaling (1988), for the problems on which augmenting paths grow
//! long because many columns want the same rows.
//!
//! A column without a row takes its best one, and lowers that row's price until its second best is
//! better by a `step` (the epsilon). A phase ends when every column has a row, which is then within
//! a step of its best, and the next phase takes a smaller step. Once a phase leaves the total as it
//! was, [`Auction::tighten`] looks for prices that prove the assignment best (the price refinement
//! of Goldberg and Kennedy 1995). If none are found, the step falls to the rounding of the costs.
//!
//! Spare rows are held by one more bidder, to whom all rows cost the same (the "similar persons" of
//! Bertsekas and Castanon 1989). They share one price, the `ceiling`, and no row has a higher one.

use std::collections::{BinaryHeap, VecDeque};

use super::costs::CELLS_PER_HEAP_STEP;
use super::effort::Effort;
use super::market::{Market, Offer, Prices};
use super::weight::{Least, Price, Solution};
use crate::Result;

const FREE: u32 = u32::MAX;
const SPARE: u32 = u32::MAX - 1;

/// The first step is this many bits below the scale of the costs, and the longest so many above it.
const FIRST_STEP_BITS: i32 = 2;
const LONGEST_STEP_BITS: i32 = 6;
/// A first phase usually ends within this many bids for each column.
const OPENING_BIDS_PER_COLUMN: usize = 8;
/// A search for prices that can succeed usually takes 2 or 3 scans for each column.
const SCANS_PER_COLUMN: usize = 8;
const LOOKAHEAD: usize = 32;

pub struct Auction<P> {
    prices: Vec<P>,
    ceiling: P,
    /// For each row a column, [`FREE`] or [`SPARE`].
    holders: Vec<u32>,
    /// For each column, the cost of the row that it last took.
    costs: Vec<P>,
    bidders: VecDeque<u32>,
    /// The rows that are not spare, by the negatives of prices that they once had.
    dearest: BinaryHeap<Least<P, u32>>,
    /// How many more rows must be spare.
    spares_wanted: usize,
    step: P,
    /// No bid lowers a price by more, so that a huge cost that is not needed blurs nothing.
    longest_step: P,
    largest_cost: P,
    /// The bids of the first phase, and the costs that the last phase ended on.
    opening_bids: usize,
    last_costs: Option<Vec<P>>,
}

impl<P: Price> Auction<P> {
    /// Starts from the `prices` that augmenting paths reached, of which the most had fallen by
    /// `fall`. That is the best hint of the scale of the costs that matter.
    pub fn new(prices: Vec<P>, cols: usize, fall: P, largest_cost: P) -> Self {
        let scale = if fall > P::zero() { fall } else { largest_cost.shifted(-8) };
        let step = scale.shifted(-FIRST_STEP_BITS).greater(scale.least_step());
        let mut auction = Self {
            ceiling: if prices.len() > cols { P::zero() } else { P::HUGE },
            holders: vec![FREE; prices.len()],
            costs: vec![P::zero(); cols],
            bidders: VecDeque::with_capacity(cols),
            dearest: BinaryHeap::new(),
            spares_wanted: prices.len() - cols,
            prices,
            step,
            longest_step: step.shifted(LONGEST_STEP_BITS),
            largest_cost,
            opening_bids: 0,
            last_costs: None,
        };
        auction.open_phase();
        auction
    }

    /// Goes on until the solution is found, or the effort reaches `until`.
    #[inline(always)]
    pub fn resume<M: Market<P>>(
        &mut self,
        market: &mut M,
        effort: &mut Effort,
        until: u64,
    ) -> Result<Option<Solution<P>>> {
        let mut bids = 0;
        loop {
            while let Some(col) = self.bidders.pop_front() {
                bids += 1;
                if bids % LOOKAHEAD == 0 {
                    market.expect(self.bidders.iter().take(LOOKAHEAD).map(|&col| col as usize));
                }
                let cells = self.bid(col, market);
                effort.spend(cells)?;
                if self.last_costs.is_none() {
                    self.hasten_first_phase();
                }
                if effort.cells > until {
                    return Ok(None);
                }
            }
            if self.spares_wanted > 0 {
                self.take_spares(effort)?;
                continue;
            }
            let size = self.size();
            let is_last = self.step <= size.least_step();
            // Exact costs are multiples of more than cols steps, so the last phase ends on the best.
            let is_proved = is_last && size.rounding() == P::zero();
            let budget = if is_proved { usize::MAX } else { SCANS_PER_COLUMN };
            if (is_last || self.has_same_total(size))
                && self.tighten(market, size, budget, effort)?
            {
                return Ok(Some(self.solution(size.rounding())));
            }
            if is_last {
                return Ok(Some(self.solution(self.step)));
            }
            self.last_costs = Some(self.costs.clone());
            self.step = self.step.shifted(-M::BITS_PER_PHASE).greater(size.least_step());
            self.open_phase();
        }
    }

    /// Whether a phase has ended, which proves that there is an assignment.
    pub fn has_assigned_all(&self) -> bool {
        self.last_costs.is_some()
    }

    #[inline(always)]
    fn prices(&self) -> Prices<'_, P> {
        Prices { listed: &self.prices, ceiling: self.ceiling }
    }

    fn has_spares(&self) -> bool {
        self.prices.len() > self.costs.len()
    }

    fn open_phase(&mut self) {
        self.bidders.extend(0..self.costs.len() as u32);
        self.dearest.clear();
        for row in 0..self.holders.len() {
            if self.holders[row] != SPARE {
                self.holders[row] = FREE;
                self.list(row);
            }
        }
    }

    #[inline]
    fn list(&mut self, row: usize) {
        if self.has_spares() {
            self.dearest
                .push(Least { weight: P::zero().minus(&self.prices[row]), tag: row as u32 });
        }
    }

    #[inline(always)]
    fn bid(&mut self, col: u32, market: &mut impl Market<P>) -> usize {
        let (Offer { row, cost, second }, cells) = market.offer(col as usize, self.prices());
        let price = self.prices().of(row);
        let lead = second.minus(&cost.minus(&price)).lesser(self.longest_step);
        let least = price.size().plus(&cost.size()).rounding();
        self.prices[row] = price.minus(&lead.plus(&self.step).greater(least));
        self.costs[col as usize] = cost;
        match std::mem::replace(&mut self.holders[row], col) {
            FREE => {}
            SPARE => {
                self.spares_wanted += 1;
                self.list(row);
            }
            outbid => self.bidders.push_back(outbid),
        }
        cells
    }

    /// A first phase that drags on has too small a step, perhaps because a huge cost is needed.
    #[inline(always)]
    fn hasten_first_phase(&mut self) {
        self.opening_bids += 1;
        let round = OPENING_BIDS_PER_COLUMN * self.costs.len();
        if self.opening_bids % round == 0 && self.step < self.largest_cost {
            for _ in 0..1 << (self.opening_bids / round).min(12) {
                self.step = self.step.shifted(1).lesser(self.largest_cost);
            }
            self.longest_step = self.step.shifted(LONGEST_STEP_BITS);
        }
    }

    /// The bid for spare rows: it takes the dearest, and the next dearest sets the ceiling.
    fn take_spares(&mut self, effort: &mut Effort) -> Result<()> {
        while let Some(Least { weight, tag }) = self.dearest.pop() {
            effort.spend(CELLS_PER_HEAP_STEP)?;
            let row = tag as usize;
            if P::zero().minus(&weight) > self.prices[row] {
                self.list(row);
            } else if self.spares_wanted == 0 {
                self.ceiling = self.prices[row];
                self.list(row);
                break;
            } else {
                self.spares_wanted -= 1;
                self.prices[row] = P::HUGE;
                match std::mem::replace(&mut self.holders[row], SPARE) {
                    FREE => {}
                    outbid => self.bidders.push_back(outbid),
                }
            }
        }
        Ok(())
    }

    /// The size of the numbers that decide the bids.
    fn size(&self) -> P {
        let prices = (0..self.prices.len()).map(|row| self.prices().of(row));
        prices.chain(self.costs.iter().copied()).fold(P::zero(), |most, x| most.greater(x.size()))
    }

    fn has_same_total(&self, size: P) -> bool {
        let Some(last) = &self.last_costs else {
            return false;
        };
        let changes = last.iter().zip(&self.costs).filter(|(old, new)| old != new);
        let (change, noise) =
            changes.fold((P::zero(), P::zero()), |(change, noise), (old, new)| {
                (change.plus(&new.minus(old)), noise.plus(&size.rounding()))
            });
        change.size() <= noise
    }

    fn rows(&self) -> Vec<usize> {
        let mut rows = vec![0; self.costs.len()];
        for (row, &holder) in self.holders.iter().enumerate().filter(|held| *held.1 != SPARE) {
            rows[holder as usize] = row;
        }
        rows
    }

    /// Lowers prices until no column prefers another row, by the method of Bellman and Ford. That
    /// never ends if there is a better assignment, so after `scans` a column it undoes its work.
    #[inline(always)]
    fn tighten(
        &mut self,
        market: &mut impl Market<P>,
        size: P,
        scans: usize,
        effort: &mut Effort,
    ) -> Result<bool> {
        let (rows, before) = (self.rows(), (self.prices.clone(), self.ceiling));
        let (mut queued, mut found) = (vec![true; rows.len()], Vec::new());
        // After a pass in order, the row whose price has fallen most comes first. Reversed bits
        // scatter the ties, which along a chain would each redo the work of the last.
        let (mut first_pass, mut fallen) = (0..rows.len(), BinaryHeap::new());
        let mut scans_left = scans.saturating_mul(rows.len());
        loop {
            let next = || fallen.pop().map(|it: Least<P, u32>| it.tag.reverse_bits() as usize);
            let Some(col) = first_pass.next().or_else(next) else {
                let above = (0..rows.len()).filter(|&col| self.prices[rows[col]] > self.ceiling);
                for col in above.collect::<Vec<_>>() {
                    (self.prices[rows[col]], queued[col]) = (self.ceiling, true);
                    let weight = self.ceiling.minus(&before.0[rows[col]]);
                    fallen.push(Least { weight, tag: (col as u32).reverse_bits() });
                }
                scans_left = scans_left.saturating_sub(rows.len() / CELLS_PER_HEAP_STEP);
                if fallen.is_empty() {
                    break;
                }
                continue;
            };
            if !std::mem::take(&mut queued[col]) {
                continue;
            }
            if scans_left == 0 {
                (self.prices, self.ceiling) = before;
                market.forget();
                return Ok(false);
            }
            scans_left -= 1;
            let own = self.costs[col].minus(&self.prices().of(rows[col]));
            let level = own.minus(&size.rounding());
            let cells = market.below(col, self.prices(), level, &mut found);
            effort.spend(cells + found.len() * CELLS_PER_HEAP_STEP)?;
            for (row, cost) in found.drain(..) {
                let price = cost.minus(&own);
                if self.holders[row] == SPARE {
                    self.ceiling = self.ceiling.lesser(price);
                    continue;
                }
                self.prices[row] = price;
                let holder = self.holders[row];
                if !first_pass.contains(&(holder as usize)) {
                    queued[holder as usize] = true;
                    fallen.push(Least {
                        weight: price.minus(&before.0[row]),
                        tag: holder.reverse_bits(),
                    });
                }
            }
        }
        Ok(true)
    }

    fn solution(&self, slack: P) -> Solution<P> {
        let origin = if self.has_spares() { self.ceiling } else { P::zero() };
        let prices = (0..self.prices.len()).map(|row| self.prices().of(row).minus(&origin));
        Solution { rows: self.rows(), prices: prices.collect(), slack }
    }
}
