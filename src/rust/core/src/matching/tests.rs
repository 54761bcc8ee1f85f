//! Each solver against enumeration or the plain algorithm, and against its own certificate.

use fastrand::Rng;
use num_bigint::BigInt;

use super::auction::Auction;
use super::effort::Effort;
use super::sparse::Graph;
use super::weight::Int256;
use super::*;
use crate::matrix::Pattern;
use crate::number::exact_double;
use crate::run::Run;
use crate::testing::{choices, runs_on_every_backend};

/// A dense problem, column by column.
struct Case {
    rows: usize,
    cols: usize,
    entries: Vec<f64>,
}

impl Case {
    fn new(rows: usize, cols: usize, mut cost: impl FnMut(usize, usize) -> f64) -> Self {
        Self {
            rows,
            cols,
            entries: (0..rows * cols).map(|at| cost(at % rows, at / rows)).collect(),
        }
    }

    fn dense(&self) -> Costs<'_> {
        let layout = Layout::ByColumn { rows: self.rows, cols: self.cols };
        Costs { layout, entries: &self.entries, factor: 1.0 }
    }

    fn allowed(&self) -> (Pattern, Vec<f64>) {
        let (layout, run) = (self.dense().layout, Run::default());
        let pattern = layout.cells_where(&run, |_, _, at| self.entries[at].is_finite()).unwrap();
        let costs = layout.values_in(&pattern, &run, |at| self.entries[at]).unwrap();
        (pattern, costs)
    }

    /// Gives `check` the same costs by column, by row and negated, and sparse.
    fn in_each_layout(&self, mut check: impl FnMut(Costs)) {
        let Self { rows, cols, .. } = *self;
        check(self.dense());
        if rows > cols {
            let gains = Self::new(cols, rows, |col, row| -self.entries[col * rows + row]).entries;
            check(Costs { layout: Layout::ByRow { rows, cols }, entries: &gains, factor: -1.0 });
        }
        let (pattern, entries) = self.allowed();
        check(Costs { layout: Layout::Sparse(&pattern), entries: &entries, factor: 1.0 });
    }

    fn chosen(&self, rows: &[usize]) -> Vec<f64> {
        assert_eq!(rows.iter().collect::<std::collections::BTreeSet<_>>().len(), self.cols);
        self.dense().layout.indices(rows).map(|at| self.entries[at]).collect()
    }

    /// In units of the least double.
    fn total(&self, rows: &[usize]) -> BigInt {
        let (multiple, unit) = exact_sum(self.chosen(rows).into_iter());
        multiple << (unit + 1074)
    }

    fn every_total(&self) -> Vec<BigInt> {
        let is_allowed = |rows: &Vec<usize>| self.chosen(rows).iter().all(|x| x.is_finite());
        let all = choices(self.rows, self.cols).into_iter().filter(is_allowed);
        let mut totals: Vec<_> = all.map(|rows| self.total(&rows)).collect();
        totals.sort();
        totals
    }
}

/// The dual variables are feasible, and as large as the total, both within `tolerance` a column.
fn assert_certified(Priced { costs, solution }: &Priced, tolerance: f64) {
    let Solution { rows, prices, .. } = solution;
    let (layout, mut is_spare) = (costs.layout, vec![true; prices.len()]);
    assert!(
        rows.len() == layout.cols() && rows.iter().all(|&row| std::mem::take(&mut is_spare[row]))
    );
    let own: Vec<f64> =
        layout.indices(rows).zip(rows).map(|(at, &row)| costs.at(at) - prices[row]).collect();
    assert!(own.iter().all(|own| own.is_finite()));
    let check = |row: usize, col: usize, at| {
        let reduced = costs.at(at) - prices[row] - own[col];
        assert!(reduced.is_nan() || reduced >= -tolerance, "[{row}, {col}] is better by {reduced}");
    };
    layout.for_each(&Run::default(), check).unwrap();
    if layout.rows() > layout.cols() {
        assert!(prices
            .iter()
            .zip(is_spare)
            .all(|(&price, spare)| price == 0.0 || (price < 0.0 && !spare)));
    }
}

/// Sizes that pass a group of vectors, with many or few ties and some cells forbidden.
fn integer_cases() -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(1);
    (0..50).map(move |round| {
        let cols = if round < 4 { 140 } else { [1, 3, 9, 40][rng.usize(..4)] };
        let rows = cols + [0, 0, 1, 30][rng.usize(..4)];
        let (range, allowed) = ([2, 1000][rng.usize(..2)], [0.1, 0.6, 1.0][rng.usize(..3)]);
        Case::new(rows, cols, |_, _| match rng.f64() < allowed {
            true => f64::from(rng.i32(-range..range)),
            false => [crate::number::NA, f64::INFINITY][rng.usize(..2)],
        })
    })
}

fn plain_total(case: &Case) -> Option<BigInt> {
    let costs: Vec<_> =
        case.entries.iter().map(|&x| x.is_finite().then(|| Int256::from_double(x, 0))).collect();
    let solution = least_sum_exactly(case.dense().layout, &costs, &Run::default()).unwrap();
    solution.map(|solution| case.total(&solution.rows))
}

#[test]
fn sums_match_the_plain_algorithm_in_every_layout_and_backend() {
    for case in integer_cases() {
        let expected = plain_total(&case);
        for run in runs_on_every_backend() {
            case.in_each_layout(|costs| {
                let found = costs.priced(&run).unwrap();
                found.iter().for_each(|priced| assert_certified(priced, 1e-9));
                assert_eq!(found.map(|priced| case.total(&priced.solution.rows)), expected);
            });
        }
    }
}

#[test]
fn shortlists_are_right_and_choose_alike_on_every_backend_and_by_row() {
    let mut rng = Rng::with_seed(2);
    for round in 0..12 {
        let (rows, cols) = (260 + round / 6 * 7, 260);
        let points: Vec<i32> = (0..rows + cols).map(|_| rng.i32(0..1000)).collect();
        let case = Case::new(rows, cols, |i, j| match round % 6 {
            0 => rng.i32(0..100_000).into(),
            1 => rng.i32(0..300).into(),
            2 if rng.f64() < 0.05 => rng.i32(0..1000).into(),
            2 => f64::NAN,
            3 => ((points[i] - points[rows + j]).abs() + rng.i32(0..50)).into(),
            4 => (points[i] * points[rows + j] / 50_000).into(),
            _ => (rng.i32(0..1000) + if i % 32 < 9 { 0 } else { 5000 }).into(),
        });
        let first = case.dense().priced(&runs_on_every_backend().next().unwrap()).unwrap().unwrap();
        assert_certified(&first, 0.0);
        for run in runs_on_every_backend().skip(1) {
            assert_eq!(case.dense().priced(&run).unwrap().unwrap().solution, first.solution);
        }
        case.in_each_layout(|costs| {
            if let Layout::ByRow { .. } = costs.layout {
                assert_eq!(
                    costs.priced(&Run::default()).unwrap().unwrap().solution,
                    first.solution
                );
            }
        });
    }
}

#[test]
fn no_matching_stays_below_the_bottleneck() {
    for case in integer_cases() {
        for run in runs_on_every_backend() {
            case.in_each_layout(|costs| {
                let level = costs.least_largest(&run).unwrap().map_or(f64::INFINITY, |rows| {
                    let costs = case.chosen(&rows);
                    assert!(costs.iter().all(|cost| cost.is_finite()));
                    costs.into_iter().fold(f64::MIN, f64::max)
                });
                let below =
                    case.dense().layout.cells_where(&run, |_, _, at| case.entries[at] < level);
                assert!(Matching::largest(&below.unwrap(), &run).unwrap().size() < case.cols);
            });
        }
    }
}

/// Small problems do not reach an auction by themselves.
#[test]
fn auctions_end_on_the_best_from_any_first_step() {
    let mut cases = 0;
    for (number, case) in integer_cases().enumerate().skip(3) {
        let Some(expected) = plain_total(&case) else { continue };
        cases += 1;
        let (fall, (pattern, entries)) = ([0.0, 1e-9, 30.0][number % 3], case.allowed());
        let auction = || Auction::new(vec![0.0; case.rows], case.cols, fall, 1000.0);
        let check = |solution: Solution<f64>| {
            assert_eq!(case.total(&solution.rows), expected);
            assert_certified(&Priced { costs: case.dense(), solution }, 1e-9);
        };
        let run = Run::default();
        let (graph, mut effort) = (Graph { pattern: &pattern, costs: &entries }, Effort::new(&run));
        check(auction().resume(&mut &graph, &mut effort, u64::MAX).unwrap().unwrap());
        let columns = dense::Columns::new(case.dense().layout, &case.entries, 1.0);
        let mut market = dense::DenseMarket::new(&columns);
        check(auction().resume(&mut market, &mut effort, u64::MAX).unwrap().unwrap());

        let wide = |x: f64| Int256::from_double(x, -8);
        let costs: Vec<_> = entries.iter().map(|&x| wide(x)).collect();
        let mut auction =
            Auction::new(vec![wide(0.0); case.rows], case.cols, wide(30.0), wide(1000.0));
        let found =
            auction.resume(&mut &Graph { pattern: &pattern, costs: &costs }, &mut effort, u64::MAX);
        let Solution { rows, prices, slack } = found.unwrap().unwrap();
        assert_eq!((case.total(&rows), slack), (expected.clone(), wide(0.0)));
        let reduced = |row: usize, col| costs[pattern.index(row, col).unwrap()].minus(&prices[row]);
        assert!(pattern.cells().all(|(row, col)| reduced(row, col) >= reduced(rows[col], col)));
    }
    assert!(cases > 25);
}

#[test]
fn hard_dense_problems_have_certificates() {
    let case = Case::new(930, 920, |i, j| ((i + 1) * (j + 1)) as f64);
    let priced = case.dense().priced(&Run::default()).unwrap().unwrap();
    assert!(priced.solution.slack > 0.0, "no auction ran");
    assert_certified(&priced, 1e-8);
    assert!(priced.solution.rows.iter().copied().eq((0..920).rev()));
}

#[test]
fn large_sparse_problems_have_certificates() {
    let (mut rng, cols, mut auctions) = (Rng::with_seed(3), 5000, 0);
    for (spare, ties, reach) in [(0, false, cols), (5, false, cols), (0, true, cols), (0, false, 6)]
    {
        let rows = cols + spare;
        let column = |col: usize| {
            let others = (0..6).map(|_| (col + rng.usize(..reach)) % rows);
            others.chain([col]).collect::<std::collections::BTreeSet<_>>()
        };
        let pattern = Pattern::from_columns(rows, (0..cols).map(column));
        let cost = |_| if ties { rng.u8(..10).into() } else { rng.f64() - 0.5 };
        let entries: Vec<f64> = (0..pattern.cell_count()).map(cost).collect();
        let costs = Costs { layout: Layout::Sparse(&pattern), entries: &entries, factor: 1.0 };
        let priced = costs.priced(&Run::default()).unwrap().unwrap();
        assert_certified(&priced, 1e-12);
        auctions += usize::from(priced.solution.slack > 0.0);
    }
    assert!(auctions >= 3);
}

/// Small problems whose costs are ordinary, tied, or far apart in size.
fn small_cases(rounds: usize) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(4);
    (0..rounds).map(move |round| {
        let cols = rng.usize(1..=4);
        Case::new(cols + rng.usize(..2), cols, |_, _| {
            let small = f64::from(rng.i8(-9..30));
            match (round % 6, rng.u8(..10)) {
                (_, 0) => f64::NAN,
                (0, _) => small % 3.0,
                (1, 1..=6) => 1e18,
                (2, 1..=6) => f64::MAX,
                (3, 1..=6) => [1e18, 3e18, -1e18, f64::MAX][rng.usize(..4)],
                (4, 1..=6) => 2f64.powi(52) + small,
                (5, _) => small * 10f64.powi(40 * rng.i32(-5..=5)),
                _ => small,
            }
        })
    })
}

#[test]
fn huge_costs_blur_no_others() {
    for (round, case) in small_cases(1500).enumerate() {
        let best = case.every_total().into_iter().next();
        case.in_each_layout(|costs| {
            let found = least_sum(costs, &Run::default()).unwrap();
            assert_eq!(found.is_some(), best.is_some());
            let Some((rows, best)) = found.zip(best.clone()) else { return };
            // Only the rounding of the least of the chosen costs is forgiven.
            let sizes = case.chosen(&rows).into_iter().map(f64::abs).filter(|&x| x > 0.0);
            let least = sizes.reduce(f64::min).filter(|_| matches!(round % 6, 3 | 5));
            let forgiven =
                exact_double(least.unwrap_or(0.0) * 1e-12) * (BigInt::from(1) << 1074u32);
            assert!(case.total(&rows) - best <= forgiven.to_integer(), "{:?}", case.entries);
        });
    }
}

#[test]
fn ranking_agrees_with_enumeration() {
    let mut rng = Rng::with_seed(5);
    let larger = (0..4).map(|round| {
        Case::new(7 + round % 2 * 30, 5 - round % 2 * 3, |_, _| {
            rng.u32(..[5, 1000][round / 2]).into()
        })
    });
    for (round, case) in small_cases(300).chain(larger).enumerate() {
        let totals = case.every_total();
        let count = [2, 3, 7, 200][round / 6 % 4];
        case.in_each_layout(|costs| {
            let priced = costs.priced(&Run::default()).unwrap();
            let ranked =
                priced.map_or(Vec::new(), |it| it.least_sums(count, &Run::default()).unwrap());
            let found: Vec<_> = ranked.iter().map(|rows| case.total(rows)).collect();
            assert_eq!(found, totals[..count.min(totals.len())], "{:?}", case.entries);
            assert_eq!(ranked.iter().collect::<std::collections::BTreeSet<_>>().len(), found.len());
        });
    }
}
