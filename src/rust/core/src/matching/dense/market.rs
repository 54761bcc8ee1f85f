//! A dense problem as an auction sees it.
//!
//! Reading a column deals its rows into piles, and keeps the best of each. Prices only fall, so no
//! other row can become better than the best runner-up was, and until the winners are all worse
//! than that, they are all that need be read.

use super::columns::Columns;
use crate::matching::market::{Found, Market, Offer, Prices};
use crate::matching::weight::Price;

const PILES: usize = 32;

#[derive(Clone)]
struct Winners {
    rows: [u32; PILES],
    costs: [f64; PILES],
    /// No other row's cost minus price is below this.
    bound: f64,
}

pub struct DenseMarket<'a> {
    columns: &'a Columns<'a>,
    winners: Vec<Winners>,
}

impl<'a> DenseMarket<'a> {
    pub fn new(columns: &'a Columns) -> Self {
        let none = Winners { rows: [0; PILES], costs: [f64::NAN; PILES], bound: f64::NEG_INFINITY };
        Self { columns, winners: vec![none; columns.cols] }
    }

    #[inline(always)]
    fn read(&mut self, col: usize, prices: Prices<f64>) {
        let (entries, factor) = (self.columns.get(col), self.columns.factor);
        let mut piles = Piles {
            best: [f64::INFINITY; PILES],
            second: [f64::INFINITY; PILES],
            rounds: [0.0; PILES],
        };
        let (rounds, listed) = (entries.chunks_exact(PILES), prices.listed.chunks_exact(PILES));
        let rest = (rounds.remainder(), listed.remainder());
        for (round, (entries, listed)) in rounds.zip(listed).enumerate() {
            piles.deal(round as f64, entries, factor, Prices { listed, ..prices });
        }
        let (mut last, mut listed) = ([f64::NAN; PILES], [0.0; PILES]);
        last[..rest.0.len()].copy_from_slice(rest.0);
        listed[..rest.1.len()].copy_from_slice(rest.1);
        piles.deal(
            (entries.len() / PILES) as f64,
            &last,
            factor,
            Prices { listed: &listed, ..prices },
        );

        let winners = &mut self.winners[col];
        winners.bound = piles.second.into_iter().fold(f64::INFINITY, f64::lesser);
        for pile in 0..PILES {
            let row = piles.rounds[pile] as usize * PILES + pile;
            (winners.rows[pile], winners.costs[pile]) =
                entries.get(row).map_or((0, f64::NAN), |entry| (row as u32, entry * factor));
        }
    }

    /// The offer, if the winners are enough to tell it.
    #[inline(always)]
    fn offer_from_winners(&self, col: usize, prices: Prices<f64>) -> Option<Offer<f64>> {
        let Winners { rows, costs, bound } = &self.winners[col];
        let (mut best, mut second, mut place) = (f64::INFINITY, f64::INFINITY, 0);
        for pile in 0..PILES {
            let reduced = f64::INFINITY.lesser(costs[pile] - prices.of(rows[pile] as usize));
            second = second.lesser(best.greater(reduced));
            place = if reduced < best { pile } else { place };
            best = best.lesser(reduced);
        }
        let (row, cost) = (rows[place] as usize, costs[place]);
        (best <= *bound).then_some(Offer { row, cost, second: second.lesser(*bound) })
    }
}

/// The two least of cost minus price in each pile, and the round in which the least was dealt.
struct Piles {
    best: [f64; PILES],
    second: [f64; PILES],
    rounds: [f64; PILES],
}

impl Piles {
    #[inline(always)]
    fn deal(&mut self, round: f64, entries: &[f64], factor: f64, prices: Prices<f64>) {
        let (entries, listed) = (&entries[..PILES], &prices.listed[..PILES]);
        for pile in 0..PILES {
            // Each comparison is so ordered that a NaN changes nothing.
            let reduced = entries[pile] * factor - listed[pile].lesser(prices.ceiling);
            let best = self.best[pile];
            self.second[pile] = self.second[pile].lesser(reduced.greater(best));
            self.rounds[pile] = self.rounds[pile].greater(if reduced < best { round } else { 0.0 });
            self.best[pile] = best.lesser(reduced);
        }
    }
}

impl Market<f64> for DenseMarket<'_> {
    const BITS_PER_PHASE: i32 = 2;

    #[inline(always)]
    fn offer(&mut self, col: usize, prices: Prices<f64>) -> (Offer<f64>, usize) {
        if let Some(offer) = self.offer_from_winners(col, prices) {
            return (offer, PILES);
        }
        self.read(col, prices);
        let offer = self.offer_from_winners(col, prices).expect("the best row wins its pile");
        (offer, self.columns.rows)
    }

    #[inline(always)]
    fn below(
        &mut self,
        col: usize,
        prices: Prices<f64>,
        level: f64,
        found: &mut Found<f64>,
    ) -> usize {
        let is_below = |&(row, cost): &(usize, f64)| cost - prices.of(row) < level;
        let is_stale = self.winners[col].bound < level;
        if is_stale {
            self.read(col, prices);
        }
        let Winners { rows, costs, bound } = &self.winners[col];
        if *bound < level {
            let costs = self.columns.get(col).iter().map(|entry| entry * self.columns.factor);
            found.extend(costs.enumerate().filter(is_below));
        } else {
            found.extend(rows.iter().map(|&row| row as usize).zip(*costs).filter(is_below));
        }
        if is_stale {
            self.columns.rows
        } else {
            PILES
        }
    }

    fn forget(&mut self) {
        self.winners.iter_mut().for_each(|winners| winners.bound = f64::NEG_INFINITY);
    }
}
