//! The order of an expansion, and its predicted size.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::sample::{sampled_widths, SEARCH_ROWS};
use super::{costs, order};
use crate::matching::Block;
use crate::matrix::Pattern;
use crate::run::{Cost, Run};
use crate::Result;

/// The sizes of a sample that is worth taking.
const SAMPLES: RangeInclusive<usize> = 8..=400;

/// A smaller expansion takes less time than a longer search for its order.
const RESTART_FROM_TERMS: f64 = 1e7;

/// How large an expansion is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    /// Products of an entry and a minor.
    pub terms: f64,
    /// The most minors held after any step.
    pub widest: f64,
}

/// An expansion of one pattern. Here its columns are the steps, and are no fewer than its rows.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) pattern: Pattern,
    /// If `pattern` is the caller's transposed, the caller's index of each cell.
    pub(super) origins: Option<Vec<usize>>,
    pub(super) order: Vec<usize>,
    /// The most rows that are ever open.
    pub(super) slots: usize,
    /// The predicted number of minors before each step, and after the last.
    pub(super) widths: Vec<f64>,
}

impl Plan {
    /// Plans the sum over the ways to give each line of the shorter side its own line of the
    /// longer, within the cells of `pattern`. The predicted size is an upper bound.
    pub fn new(pattern: &Pattern, run: &Run) -> Result<Self> {
        let (rows, cols) = (pattern.rows(), pattern.cols());
        let dense = pattern.cell_count() == rows * cols;
        let (transposed, origins) = pattern.transposed();
        let mut best: Option<(f64, bool, Schedule)> = None;
        let sides = [(false, pattern, &transposed), (true, &transposed, pattern)];
        let searches = [order::candidates, order::restarts].into_iter().enumerate();
        for ((round, search), (flipped, steps, by_row)) in
            searches.flat_map(|search| sides.map(|side| (search, side)))
        {
            let settled = best
                .as_ref()
                .is_some_and(|best| dense || (round > 0 && best.0 < RESTART_FROM_TERMS));
            if steps.cols() < steps.rows() || settled {
                continue;
            }
            run.check()?;
            let orders =
                if dense { vec![(0..steps.cols()).collect()] } else { search(steps, by_row, run)? };
            for schedule in orders.into_iter().map(|order| Schedule::new(steps, by_row, order)) {
                run.check()?;
                let terms = count_terms(steps, &schedule.order, &schedule.widths);
                if best.as_ref().is_none_or(|best| terms < best.0) {
                    best = Some((terms, flipped, schedule));
                }
            }
        }
        let (_, flipped, Schedule { order, slots, widths }) =
            best.expect("one side is no shorter than the other");
        let (pattern, origins) =
            if flipped { (transposed, Some(origins)) } else { (pattern.clone(), None) };
        Ok(Self { pattern, origins, order, slots, widths })
    }

    /// The same order of steps, for this plan's own pattern with one more row filled in.
    pub(super) fn with_full_row(&self, full: usize) -> Self {
        let column = |col| {
            let rows = self.pattern.column(col).iter().map(|&row| row as usize);
            let above = rows.clone().filter(move |&row| row < full);
            above.chain([full]).chain(rows.filter(move |&row| row > full))
        };
        let pattern =
            Pattern::from_columns(self.pattern.rows(), (0..self.pattern.cols()).map(column));
        let Schedule { order, slots, widths } =
            Schedule::new(&pattern, &pattern.transposed().0, self.order.clone());
        Self { pattern, origins: None, order, slots, widths }
    }

    pub fn size(&self) -> Size {
        Size {
            terms: count_terms(&self.pattern, &self.order, &self.widths),
            widest: self.widths.iter().fold(0.0, |a, &b| b.max(a)),
        }
    }

    /// The cost, given that of one product and sum, and the memory of one value.
    pub fn cost(&self, seconds_per_term: f64, bytes_per_value: f64) -> Cost {
        let Size { terms, widest } = self.size();
        let bookkeeping = if self.words() == 1 { costs::TERM } else { costs::WIDE_TERM };
        let bytes = 4.0 * widest * (self.bytes_per_subset() + bytes_per_value);
        Cost::new(terms * (bookkeeping + seconds_per_term), bytes)
    }

    /// Replaces the bound on the size by an estimate, if about `seconds` are enough to make one.
    pub fn sharpen(&mut self, seconds: f64, run: &Run) -> Result<()> {
        let [rows, cols, cells] =
            [self.pattern.rows(), self.pattern.cols(), self.pattern.cell_count()].map(|x| x as f64);
        let searched = cells * (rows.min(SEARCH_ROWS as f64) / rows) / 8.0;
        let seconds_each = costs::SAMPLED_CELL * cells * searched
            + cols * (costs::SAMPLED_STEP + costs::SAMPLED_COPY * cols);
        let count = ((seconds / seconds_each) as usize).min(*SAMPLES.end());
        if SAMPLES.contains(&count) {
            let sampled = sampled_widths(&self.pattern, &self.order, count, run)?;
            let last = sampled.len() - 1;
            // Any steps that the sample missed fall as far short of their bounds as its last did.
            let fraction = sampled[last] / self.widths[last].max(1.0);
            for (step, width) in self.widths.iter_mut().enumerate() {
                *width = width.min(sampled.get(step).map_or(*width * fraction, |&it| it)).max(1.0);
            }
        }
        Ok(())
    }

    /// The predicted number of minors after this many steps.
    pub fn width(&self, steps: usize) -> f64 {
        self.widths[steps]
    }

    /// For a square pattern: the lines of a minor that may be held after this many steps, drawn
    /// evenly, and the number of those that it was drawn from.
    pub fn random_minor(&self, steps: usize, rng: &mut Rng) -> (Block, f64) {
        let (mut cols, later) = (self.order[..steps].to_vec(), &self.order[steps..]);
        let [seen, needed] = [&cols[..], later].map(|cols| {
            let mut met = vec![false; self.pattern.rows()];
            cols.iter()
                .flat_map(|&col| self.pattern.column(col))
                .for_each(|&row| met[row as usize] = true);
            met
        });
        let (mut open, mut rows): (Vec<_>, Vec<_>) =
            (0..seen.len()).filter(|&row| seen[row]).partition(|&row| needed[row]);
        let (chosen, choices) = (steps - rows.len(), open.len());
        rng.shuffle(&mut open);
        rows.extend(&open[..chosen]);
        rows.sort_unstable();
        cols.sort_unstable();
        let (rows, cols) = if self.origins.is_some() { (cols, rows) } else { (rows, cols) };
        (Block { rows, cols }, count_subsets(choices, chosen, chosen))
    }

    pub(super) fn words(&self) -> usize {
        self.slots.div_ceil(64).max(1)
    }

    pub(super) fn bytes_per_subset(&self) -> f64 {
        match self.words() {
            1 => 8.0,
            words => 40.0 + 8.0 * words as f64,
        }
    }
}

/// What follows from one order of the steps.
struct Schedule {
    order: Vec<usize>,
    slots: usize,
    widths: Vec<f64>,
}

impl Schedule {
    fn new(pattern: &Pattern, by_row: &Pattern, order: Vec<usize>) -> Self {
        let spare = pattern.cols() - pattern.rows();
        let mut seen = vec![0; pattern.rows()];
        let (mut open, mut closed, mut slots) = (0, 0, 0);
        let mut widths = vec![1.0];
        for (step, &col) in order.iter().enumerate() {
            let rows = pattern.column(col).iter().map(|&row| row as usize);
            open += rows.clone().filter(|&row| seen[row] == 0).count();
            slots = slots.max(open);
            rows.clone().for_each(|row| seen[row] += 1);
            let closing = rows.clone().filter(|&row| seen[row] == by_row.column(row).len()).count();
            (open, closed) = (open - closing, closed + closing);
            // Each step so far used a row or was one of the spare ones, and each closed row was used.
            let subsets = (step + 1)
                .checked_sub(closed)
                .map_or(0.0, |most| count_subsets(open, most.saturating_sub(spare), most));
            widths.push(subsets.min(widths[step] * (rows.len() + spare.min(1)) as f64));
        }
        Self { order, slots, widths }
    }
}

fn count_terms(pattern: &Pattern, order: &[usize], widths: &[f64]) -> f64 {
    order
        .iter()
        .zip(widths)
        .map(|(&col, width)| width * (pattern.column(col).len() + 1) as f64)
        .sum()
}

/// The subsets of `items` that have from `least` to `most` members, capped far above any limit.
fn count_subsets(items: usize, least: usize, most: usize) -> f64 {
    const CAP: f64 = 1e280;
    if least > items {
        return 0.0;
    }
    // By symmetry, count from whichever end is nearer.
    let most = most.min(items);
    let (least, most) =
        if least + most > items { (items - most, items - least) } else { (least, most) };
    let (mut binomial, mut total) = (1.0, 0.0);
    for size in 0..=most {
        if binomial > CAP {
            return CAP;
        }
        total += if size >= least { binomial } else { 0.0 };
        binomial *= (items - size) as f64 / (size + 1) as f64;
    }
    total
}
