//! Every way to the minors against one exact permanent each.

use fastrand::Rng;

use super::ways::{all_cells, Arithmetic, Cells, Diagonal, Problem, Way};
use super::*;
use crate::answer::estimate::{modulus, ratio, widen};
use crate::answer::{Accuracy, Value};
use crate::matrix::Matrix;
use crate::permanent::component::Component;
use crate::permanent::families::{assert_agrees, draw, literally, FAMILIES};
use crate::permanent::glynn::Precision;
use crate::run::Run;
use crate::testing::{run_on, runs_on_every_backend};

const ARITHMETICS: [Arithmetic; 3] = [
    Arithmetic::Exact,
    Arithmetic::Floating(Precision::Double),
    Arithmetic::Floating(Precision::Twofold),
];

fn one_by_one(matrix: &Matrix) -> Vec<Value> {
    let without = |count: usize, line: usize| Vec::from_iter((0..count).filter(|&it| it != line));
    let minor = |(row, col)| {
        literally(&matrix.submatrix(&without(matrix.rows, row), &without(matrix.cols, col)))
    };
    all_cells(matrix.rows, matrix.cols).map(minor).collect()
}

/// Sets each way that `takes` against the `truth` for all cells, and counts them.
fn compare(
    matrix: &Matrix,
    cells: Cells,
    truth: &[Value],
    takes: impl Fn(&Way, Arithmetic) -> bool,
    run: &Run,
) -> usize {
    let component = &Component::entire(matrix, run).unwrap();
    let diagonal = Diagonal::of(component, run).unwrap().filter(|_| cells == Cells::All);
    let mut problem = Problem::new(component, cells);
    let mut ways = problem.ways(diagonal.as_ref(), true, run).unwrap();
    problem.make_integers(&mut ways, run).unwrap();
    let wanted: Vec<_> = match cells {
        Cells::All => all_cells(matrix.rows, matrix.cols).collect(),
        Cells::Own => component.pattern.cells().collect(),
    };
    let mut taken = 0;
    for (number, way) in ways.iter().enumerate() {
        for arithmetic in ARITHMETICS.into_iter().filter(|&it| takes(way, it)) {
            let is_plain = matches!(way, Way::Sweeps(_)) && arithmetic == ARITHMETICS[1];
            if is_plain && !component.is_positive() {
                continue;
            }
            let minors = problem.solve(way, arithmetic, run).unwrap();
            assert_eq!(minors.len(), wanted.len());
            for (minor, (row, col)) in minors.into_iter().zip(&wanted) {
                let context = format!("way {number}, {arithmetic:?}, [{row}, {col}] of {matrix:?}");
                assert_agrees(
                    minor,
                    &truth[col * matrix.rows + row],
                    &context[..context.len().min(300)],
                );
            }
            taken += 1;
        }
    }
    taken
}

#[test]
fn every_way_meets_the_definition_on_every_backend() {
    let mut rng = Rng::with_seed(1);
    for family in FAMILIES {
        for (trial, (rows, cols)) in
            [(1, 1), (3, 1), (4, 4), (6, 3), (5, 4)].into_iter().enumerate()
        {
            let matrix = draw(family, &mut rng, rows, cols, trial == 2 + family.len() % 2);
            let truth = one_by_one(&matrix);
            assert!(compare(&matrix, Cells::Own, &truth, |_, _| true, &Run::default()) >= 9);
            for run in runs_on_every_backend() {
                let scalar = run.backend().lanes() == 1;
                let takes = |way: &Way, _| scalar || matches!(way, Way::Glynn(..));
                assert!(compare(&matrix, Cells::All, &truth, takes, &run) >= 3);
            }
        }
    }
}

#[test]
fn the_kernel_meets_the_sweeps_where_the_walk_is_long() {
    let (mut rng, run) = (Rng::with_seed(2), Run::default());
    let cases = [("plain", 14, 14, false), ("integer", 14, 11, false), ("repeated", 17, 17, true)];
    for (family, rows, cols, complex) in cases {
        let matrix = draw(family, &mut rng, rows, cols, complex);
        let component = &Component::entire(&matrix, &run).unwrap();
        let problem = Problem::new(component, Cells::All);
        let ways = problem.ways(None, false, &run).unwrap();
        let seconds = |way: &&Way| problem.cost(way, ARITHMETICS[2], &run).seconds;
        let sweeps = ways.iter().filter(|way| matches!(way, Way::Sweeps(_)));
        let sweeps = sweeps.min_by(|a, b| seconds(a).total_cmp(&seconds(b))).unwrap();
        let truth = problem.solve(sweeps, ARITHMETICS[2], &run).unwrap();
        let takes = |way: &Way, it| matches!(way, Way::Glynn(..)) && it == ARITHMETICS[1];
        for run in runs_on_every_backend() {
            assert!(compare(&matrix, Cells::All, &truth, takes, &run) >= 1);
        }
    }
}

#[test]
fn chains_of_blocks_meet_the_definition() {
    let (mut rng, mut taken) = (Rng::with_seed(6), 0);
    for trial in 0..45 {
        let order = rng.usize(2..=6);
        let full = draw(FAMILIES[trial % FAMILIES.len()], &mut rng, order, order, trial % 4 == 0);
        let block_of: Vec<usize> = (0..order).map(|_| rng.usize(..4)).collect();
        let density = 1.5 * rng.f64();
        let kept = all_cells(order, order).map(|(row, col)| {
            let (a, b) = (block_of[row], block_of[col]);
            (a == b || (a < b && rng.f64() < density)).then_some(col * order + row)
        });
        let matrix = Matrix::new(order, order, full.entries.pick(kept));
        let takes = |way: &Way, _| matches!(way, Way::Chains(..));
        taken += compare(&matrix, Cells::All, &one_by_one(&matrix), takes, &Run::default());
    }
    assert!(taken >= 3 * 35, "{taken}");
}

#[test]
fn minors_are_within_the_tolerance_of_the_largest_on_any_pattern() {
    let (mut rng, run) = (Rng::with_seed(3), Run::default());
    for trial in 0..90 {
        let cols = rng.usize(1..=5);
        let rows = cols + usize::from(trial % 4 == 0);
        let full = draw(FAMILIES[trial % FAMILIES.len()], &mut rng, rows, cols, trial % 5 == 0);
        let (parts, density) = (rng.usize(1..=3), 0.3 + rng.f64());
        let kept = all_cells(rows, cols).map(|(row, col)| {
            (row % parts == col % parts && rng.f64() < density).then_some(col * rows + row)
        });
        let matrix = Matrix::new(rows, cols, full.entries.pick(kept));
        let truth = one_by_one(&matrix);
        let exact = permanent_minors(&matrix, Accuracy::Exact, &run).unwrap();
        let near = permanent_minors(&matrix, Accuracy::DEFAULT, &run).unwrap();
        for ((exact, near), truth) in exact.into_iter().zip(near).zip(&truth) {
            assert_agrees(exact.try_into().unwrap(), truth, &format!("trial {trial}"));
            assert!(near.doubt().is_none());
            // So small a matrix gets the precision to settle each minor by itself.
            let (near, truth) = (Value::try_from(near).unwrap().estimate(), truth.estimate().value);
            let miss = modulus(near.value - truth);
            assert!(
                miss.mantissa() == 0.0 || ratio(miss, modulus(truth)) < 1.5e-8,
                "trial {trial}"
            );
        }
    }
}

#[test]
fn probabilities_are_weights_times_minors_over_the_permanent() {
    let (mut rng, run) = (Rng::with_seed(4), Run::default());
    for trial in 0..40 {
        let (cols, spread) = (rng.usize(1..=5), [1.0, 30.0, 600.0][trial % 3]);
        let rows = cols + trial % 2;
        let weight = |(row, col)| match row == col || rng.f64() < 0.7 {
            true => (spread * (rng.f64() - 0.5)).exp(),
            false => 0.0,
        };
        let matrix = Matrix::new(rows, cols, all_cells(rows, cols).map(weight).collect::<Vec<_>>());
        let total = modulus(literally(&matrix).estimate().value);
        let found = pair_probabilities(&matrix, 1e-10, &run).unwrap();
        for ((found, minor), weight) in
            found.iter().zip(one_by_one(&matrix)).zip(widen(&matrix.entries))
        {
            let expected = ratio(modulus(minor.estimate().value * weight), total);
            assert!((found - expected).abs() <= 1e-10 && (expected > 0.0 || *found < 1e-300));
        }
    }
}

#[test]
fn threads_change_no_bit() {
    let matrix = draw("plain", &mut Rng::with_seed(5), 19, 19, false);
    let on = |threads| permanent_minors(&matrix, Accuracy::DEFAULT, &run_on(threads)).unwrap();
    assert_eq!(on(1), on(3));
}
