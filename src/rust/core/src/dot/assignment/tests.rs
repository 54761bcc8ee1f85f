//! Every goal, on every form of small problem, against a list of all its matchings.

use fastrand::Rng;
use num_rational::BigRational;

use super::*;
use crate::dot::operand::Operand;
use crate::number::NA;

const INF: f64 = f64::INFINITY;
const POOLS: [&[f64]; 5] = [
    &[-3.0, -1.0, 0.0, 2.0, 5.0, NA, NA],
    &[0.0, 1.0, 2.0, 3.0, NA],
    &[0.5, 2.0, 3.0, NA, NA, NA, NA],
    &[1.0, 2.0, 7.0, INF, NA],
    &[-1.0, 2.0, 3.0, 4.0, INF, -INF, NA],
];

struct Case {
    dim: [usize; 2],
    x: Vec<f64>,
}

impl Case {
    fn new(rng: &mut Rng, pool: &[f64]) -> Self {
        let dim = [rng.usize(1..=4), rng.usize(1..=4)];
        Self { dim, x: (0..dim[0] * dim[1]).map(|_| pool[rng.usize(..pool.len())]).collect() }
    }

    fn shorter_side(&self) -> usize {
        self.dim[0].min(self.dim[1])
    }

    /// The entries of each matching that has no missing one.
    fn matchings(&self) -> Vec<Vec<f64>> {
        let mut all = vec![(0_u32, Vec::new())];
        for column in self.x.chunks(self.dim[0]) {
            for (taken, entries) in all.clone() {
                let free =
                    (0..column.len()).filter(|&row| taken >> row & 1 == 0 && !column[row].is_nan());
                all.extend(
                    free.map(|row| (taken | 1 << row, [&entries[..], &[column[row]]].concat())),
                );
            }
        }
        all.into_iter().map(|matching| matching.1).collect()
    }

    /// Dense and sparse; in doubles and, where they can be, as fractions that doubles can't add.
    fn in_each_form(&self, mut check: impl FnMut(&Table)) {
        let [rows, cols] = self.dim;
        // Some missing entries are listed, and the order is not that of the matrix.
        let listed: Vec<usize> =
            (0..self.x.len()).rev().filter(|at| at % 3 == 0 || !self.x[*at].is_nan()).collect();
        let pair = |k: usize| (listed[k] % rows, listed[k] / rows);
        let pairs = Pairs::new(self.dim, listed.len(), pair, &Run::default()).unwrap();
        let costs: Vec<f64> = listed.iter().map(|&at| self.x[at]).collect();
        for (x, cols, pairs) in [(&self.x, cols, None), (&costs, 1, Some(&pairs))] {
            let rows = x.len() / cols;
            check(&Table { entries: Matrix::new(rows, cols, &x[..]), pairs });
            if x.iter().all(|x| !x.is_infinite()) {
                let exact = |x: &f64| BigRational::from_float(*x).unwrap_or_default();
                let missing = (0..x.len()).filter(|&index| x[index].is_nan()).collect();
                let entries: Vec<_> = x.iter().map(exact).collect();
                check(&Table {
                    entries: Matrix { missing, ..Matrix::new(rows, cols, entries) },
                    pairs,
                });
            }
        }
    }

    /// The entries and the value of a result, whose parts must fit together.
    fn read(&self, found: Assignment) -> (Vec<f64>, f64) {
        let Assignment { rows, cols, entries, value, unmatched } = found;
        assert!(rows.is_sorted());
        for (count, mut lines) in self
            .dim
            .into_iter()
            .zip([[&rows[..], &unmatched.rows].concat(), [&cols[..], &unmatched.cols].concat()])
        {
            lines.sort_unstable();
            assert!(lines.into_iter().eq(0..count));
        }
        let entries = entries.into_plain().into_doubles();
        assert!(rows
            .iter()
            .zip(&cols)
            .map(|(row, col)| &self.x[col * self.dim[0] + row])
            .eq(&entries));
        (entries, value.into_plain().into_doubles()[0])
    }
}

fn reduce(op: Op, values: &[f64]) -> f64 {
    values.iter().fold(op.identity().unwrap(), |a, b| f64::apply(op, &a, b).unwrap())
}

fn best(f: Op, values: impl Iterator<Item = f64>) -> f64 {
    reduce(f, &values.filter(|value| !value.is_nan()).collect::<Vec<_>>())
}

fn operators(rng: &mut Rng) -> (Op, Op) {
    ([Op::Min, Op::Max][rng.usize(..2)], [Op::Add, Op::Mul, Op::Min, Op::Max][rng.usize(..4)])
}

#[test]
fn assignments_are_best_or_have_a_reason_not_to_be() {
    let (mut rng, run, mut reasons) = (Rng::with_seed(7), Run::default(), 0);
    for round in 0..2500 {
        let (case, (f, g)) = (Case::new(&mut rng, POOLS[round % 5]), operators(&mut rng));
        let complete = case.matchings().into_iter().filter(|it| it.len() == case.shorter_side());
        let (best, worst) = (best(f, complete.map(|it| reduce(g, &it))), f.identity().unwrap());
        let goal = Goal { f, g, unmatched: Unmatched::Never };
        case.in_each_form(|table| match best_assignment(table, &goal, &run).unwrap() {
            Ok(found) => {
                let (entries, value) = case.read(found);
                assert_eq!((entries.len(), reduce(g, &entries)), (case.shorter_side(), best));
                assert!(value == best && best != worst, "{f:?} {g:?} {:?}", case.x);
            }
            Err(block) => {
                reasons += 1;
                assert_eq!(best, worst, "{f:?} {g:?} {:?}", case.x);
                let of_rows = block.rows.len() > block.cols.len();
                for index in (0..case.x.len()).filter(|&index| case.x[index].is_finite()) {
                    let in_rows = block.rows.contains(&(index % case.dim[0]));
                    let in_cols = block.cols.contains(&(index / case.dim[0]));
                    assert!(if of_rows { in_rows <= in_cols } else { in_cols <= in_rows });
                }
            }
        });
    }
    assert!(reasons > 500);
}

#[test]
fn partial_assignments_are_the_best_of_the_largest() {
    let (mut rng, run, mut short) = (Rng::with_seed(8), Run::default(), 0);
    for round in 0..1500 {
        let (case, (f, g)) = (Case::new(&mut rng, POOLS[round % 3]), operators(&mut rng));
        let all = case.matchings();
        let size = all.iter().map(Vec::len).max().unwrap();
        short += usize::from(size < case.shorter_side());
        let best = best(f, all.iter().filter(|it| it.len() == size).map(|it| reduce(g, it)));
        let goal = Goal { f, g, unmatched: Unmatched::AsFewAsCanBe };
        case.in_each_form(|table| {
            let (entries, value) = case.read(best_assignment(table, &goal, &run).unwrap().unwrap());
            assert_eq!((entries.len(), reduce(g, &entries), value), (size, best, best));
        });
    }
    assert!(short > 200);
}

#[test]
fn a_cost_for_the_unmatched_gives_the_best_total() {
    let (mut rng, run) = (Rng::with_seed(9), Run::default());
    for round in 0..1000 {
        let (case, (f, _)) = (Case::new(&mut rng, POOLS[round % 4]), operators(&mut rng));
        let penalty = [-2.0, 0.0, 2.0, 2.5, 100.0][rng.usize(..5)];
        let total =
            |it: &[f64]| reduce(Op::Add, it) + (case.shorter_side() - it.len()) as f64 * penalty;
        let best = best(f, case.matchings().iter().map(|it| total(it)));
        let unmatched = Unmatched::AtCost(Matrix::new(1, 1, vec![penalty]));
        let goal = Goal { f, g: Op::Add, unmatched };
        case.in_each_form(|table| {
            let (entries, value) = case.read(best_assignment(table, &goal, &run).unwrap().unwrap());
            assert_eq!((total(&entries), value), (best, best));
        });
    }
}

#[test]
fn ranked_assignments_are_the_best_in_order() {
    let (mut rng, run) = (Rng::with_seed(10), Run::default());
    for round in 0..400 {
        let pool = [POOLS[0], POOLS[1], &[1.0, 3.0, 2.25e15, NA]][round % 3];
        let (case, (f, _)) = (Case::new(&mut rng, pool), operators(&mut rng));
        let complete = case.matchings().into_iter().filter(|it| it.len() == case.shorter_side());
        let mut totals: Vec<f64> = complete.map(|it| reduce(Op::Add, &it)).collect();
        totals.sort_by(|a, b| if f == Op::Min { a.total_cmp(b) } else { b.total_cmp(a) });
        let count = [1, 2, 5, usize::MAX][round % 4];
        totals.truncate(count);
        case.in_each_form(|table| {
            let ranked = top_assignments(table, count, f, &run).unwrap().unwrap_or_default();
            let cells = ranked.iter().map(|it| (it.rows.clone(), it.cols.clone()));
            assert_eq!(cells.collect::<std::collections::BTreeSet<_>>().len(), totals.len());
            assert_eq!(ranked.into_iter().map(|it| case.read(it).1).collect::<Vec<_>>(), totals);
        });
    }
}
