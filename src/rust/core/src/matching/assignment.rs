//! Best assignments in doubles, by shortest augmenting paths (Jonker and Volgenant 1987, and for
//! the bottleneck Derigs and Zimmermann 1978). O(rows cols^2) at worst, and O(rows) memory.
//!
//! Columns join the matching one at a time, each along a shortest path to a free row. Every row has
//! a price, such that each matched column holds the row of least cost minus price; that makes the
//! matching a best one for its columns. Prices move only as far as the best total does, so a huge
//! cost that is never needed blurs nothing. A bottleneck keeps no prices: its search just raises
//! the level of cost that it accepts, when it must. Most columns are read only as far as their
//! [`super::shortlist`].

use pulp::{Simd, WithSimd};

use super::search::Search;
use super::Matching;
use crate::run::{Cost, Job, Run};
use crate::Result;

/// Searches on random costs read each cell a few dozen times.
const SECONDS_PER_CELL: f64 = 8e-9;
/// Huge costs are scaled by this, so that the lengths of paths stay finite.
const ROOM_FOR_PATHS: f64 = 1.0 / (1_u64 << 40) as f64;

/// What is made least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    Sum,
    Largest,
}

/// A square or tall matrix of costs: `factor` times `entries`, column by column. A cost of NaN or
/// infinity forbids its cell.
#[derive(Clone, Copy)]
pub struct Costs<'a> {
    pub rows: usize,
    pub entries: &'a [f64],
    /// Plus or minus a power of two.
    pub factor: f64,
}

impl Costs<'_> {
    /// The row for each column in a best assignment, unless each one has a forbidden cell. For a
    /// sum, no cost may be minus infinity.
    pub fn best_rows(self, objective: Objective, run: &Run) -> Result<Option<Vec<usize>>> {
        let job = run
            .job("This assignment", Cost::seconds(self.entries.len() as f64 * SECONDS_PER_CELL))?;
        run.backend().dispatch(Solver { costs: self, objective, job: &job, run })
    }

    pub(super) fn cols(&self) -> usize {
        self.entries.len() / self.rows
    }

    #[inline(always)]
    pub(super) fn column(&self, col: usize) -> &[f64] {
        &self.entries[col * self.rows..][..self.rows]
    }

    /// Each row's least cost, which every assignment pays if the matrix is square, and whether any
    /// finite entry is near the largest double.
    #[inline(always)]
    fn survey(&self, run: &Run) -> Result<(Vec<f64>, bool)> {
        let (mut minima, mut huge) = (vec![f64::INFINITY; self.rows], 0_u64);
        for col in 0..self.cols() {
            run.check()?;
            for (least, entry) in minima.iter_mut().zip(self.column(col)) {
                let cost = entry * self.factor;
                *least = if cost < *least { cost } else { *least };
                huge |= u64::from((entry.abs() > 1e290) & (entry.abs() < f64::INFINITY));
            }
        }
        Ok((minima, huge != 0))
    }
}

struct Solver<'a> {
    costs: Costs<'a>,
    objective: Objective,
    job: &'a Job<'a>,
    run: &'a Run,
}

impl WithSimd for Solver<'_> {
    type Output = Result<Option<Vec<usize>>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { mut costs, objective, job, run } = self;
        let (rows, cols) = (costs.rows, costs.cols());
        let (mut minima, huge) = costs.survey(run)?;
        if huge && objective == Objective::Sum {
            costs.factor *= ROOM_FOR_PATHS;
            minima.iter_mut().for_each(|least| *least *= ROOM_FOR_PATHS);
        }
        let mut search = Search::new(simd, costs);
        if rows == cols {
            search.level = minima.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            if search.level == f64::INFINITY {
                return Ok(None);
            }
            if objective == Objective::Sum {
                search.prices()[..rows].copy_from_slice(&minima);
            }
        }
        let mut matching = Matching::empty(rows, cols);
        for start in 0..cols {
            let Some(end) = search.find_free_row(start, &matching, objective, run)? else {
                return Ok(None);
            };
            matching.shift_along(end, |row| search.source(row));
            search.reopen(objective);
            job.advance(1.0 / cols as f64)?;
        }
        Ok(matching.row_of_col.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::{best_rows_exactly, Group};
    use crate::matrix::Pattern;
    use crate::testing::runs_on_every_backend;

    /// Sizes that pass a group, with many or few ties and some cells forbidden.
    fn problems() -> impl Iterator<Item = (usize, Vec<f64>)> {
        let mut rng = fastrand::Rng::with_seed(1);
        (0..60).map(move |_| {
            let cols = [1, 3, 9, 40, 270][rng.usize(..5)];
            let rows = cols + [0, 0, 1, 30][rng.usize(..4)];
            let (range, allowed) = ([2, 1000][rng.usize(..2)], [0.1, 0.6, 1.0][rng.usize(..3)]);
            let draw = |_| match rng.f64() < allowed {
                true => f64::from(rng.i32(-range..range)),
                false => [f64::NAN, f64::INFINITY][rng.usize(..2)],
            };
            (rows, (0..rows * cols).map(draw).collect())
        })
    }

    fn chosen(rows: usize, entries: &[f64], choice: Vec<usize>) -> Vec<f64> {
        assert_eq!(choice.iter().collect::<std::collections::BTreeSet<_>>().len(), choice.len());
        choice.iter().enumerate().map(|(col, row)| entries[col * rows + row]).collect()
    }

    #[test]
    fn sums_match_the_plain_algorithm_on_every_backend() {
        for (rows, entries) in problems() {
            let total = |choice| chosen(rows, &entries, choice).iter().sum::<f64>();
            let integer: Vec<_> =
                entries.iter().map(|&x| x.is_finite().then_some(x as i64)).collect();
            let group = Group { zero: 0, plus: |a, b| a + b, minus: |a, b| a - b, seconds: 0.0 };
            let expected = best_rows_exactly(rows, &integer, &group, &Run::default()).unwrap();
            for run in runs_on_every_backend() {
                let costs = Costs { rows, entries: &entries, factor: 1.0 };
                let found = costs.best_rows(Objective::Sum, &run).unwrap();
                assert_eq!(found.map(total), expected.clone().map(total));
            }
        }
    }

    #[test]
    fn shortlists_change_no_total() {
        let mut rng = fastrand::Rng::with_seed(2);
        for round in 0..12 {
            let (rows, cols) = (300 + round / 6 * 7, 300);
            let points: Vec<i32> = (0..rows + cols).map(|_| rng.i32(0..1000)).collect();
            let cost = |at: usize| match (round % 6, at % rows, at / rows) {
                (0, ..) => Some(rng.i32(0..100_000)),
                (1, ..) => Some(rng.i32(0..300)),
                (2, ..) => Some(rng.i32(0..1000)).filter(|_| rng.f64() < 0.03),
                (3, i, j) => Some((points[i] - points[rows + j]).abs() + rng.i32(0..50)),
                (4, i, j) => Some(points[i] * points[rows + j]),
                (_, i, _) => Some(rng.i32(0..1000) + if i % 32 < 9 { 0 } else { 5000 }),
            };
            let integer: Vec<_> = (0..rows * cols).map(cost).collect();
            let entries: Vec<_> = integer.iter().map(|x| x.map_or(f64::NAN, f64::from)).collect();
            let total = |choice| chosen(rows, &entries, choice).iter().sum::<f64>();
            let group = Group { zero: 0, plus: |a, b| a + b, minus: |a, b| a - b, seconds: 0.0 };
            let expected = best_rows_exactly(rows, &integer, &group, &Run::default()).unwrap();
            let costs = Costs { rows, entries: &entries, factor: 1.0 };
            let scalar = runs_on_every_backend().next().unwrap();
            let found = costs.best_rows(Objective::Sum, &scalar).unwrap();
            assert_eq!(found.clone().map(total), expected.map(total));
            for run in runs_on_every_backend() {
                assert_eq!(costs.best_rows(Objective::Sum, &run).unwrap(), found);
            }
        }
    }

    #[test]
    fn no_matching_stays_below_the_bottleneck() {
        for (rows, entries) in problems() {
            let cols = entries.len() / rows;
            for run in runs_on_every_backend() {
                let costs = Costs { rows, entries: &entries, factor: 1.0 };
                let level = costs.best_rows(Objective::Largest, &run).unwrap().map(|choice| {
                    let costs = chosen(rows, &entries, choice);
                    assert!(costs.iter().all(|cost| cost.is_finite()));
                    costs.into_iter().fold(f64::MIN, f64::max)
                });
                let level = level.unwrap_or(f64::INFINITY);
                let below = Pattern::from_fn(rows, cols, |i, j| entries[j * rows + i] < level);
                assert!(Matching::largest(&below, &run).unwrap().size() < cols);
            }
        }
    }

    #[test]
    fn huge_costs_neither_overflow_nor_blur_small_ones() {
        let solve = |entries: &[f64]| {
            Costs { rows: 3, entries, factor: 1.0 }.best_rows(Objective::Sum, &Run::default())
        };
        let big = f64::MAX;
        assert_eq!(solve(&[1.0, big, big, 0.0, 2.0, 1.0, big, 1.0, 2.0]), Ok(Some(vec![0, 2, 1])));
        assert_eq!(
            solve(&[-big, big, big, -big, big, 0.0, big, 0.0, big]),
            Ok(Some(vec![0, 2, 1]))
        );
    }
}
