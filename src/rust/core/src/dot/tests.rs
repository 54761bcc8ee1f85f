//! Every pair against the literal definition. The operators themselves meet R's in testthat.

use fastrand::Rng;
use num_bigint::BigInt;
use num_complex::Complex64;

use super::inner::in_blocks;
use super::operand::Operand;
use super::tiles::Blocking;
use super::*;
use crate::number::{exact_double, round_ratio};
use crate::testing::{run_on, runs_on_every_backend};

const INF: f64 = f64::INFINITY;
const POOLS: [&[f64]; 8] = [
    &[-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 6.0],
    &[1.0, 2.0, 3.0, 4.0, 6.0, 0.5],
    &[0.0, 1.0, 1.0],
    &[0.0, 0.0, 1.0, 1.0, 1.0, 2.0, NA],
    &[0.0, 0.0, 0.0, 0.0, 0.0, 1.0, f64::NAN],
    &[1.0, 2.0, 3.0, 5.0, 7.0, 0.0, INF],
    &[-2.0, -1.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, INF, -INF],
    &[-1.0, -2.0, -5.0, 0.0],
];

fn pairs() -> impl Iterator<Item = (Op, Op)> {
    Op::NAMED.into_iter().flat_map(|f| Op::NAMED.map(|g| (f.1, g.1)))
}

fn is_literal(f: Op, g: Op) -> bool {
    matches!(table::way(f, g), Way::Definition | Way::TruthMaps)
}

fn draw(rng: &mut Rng, pool: &[f64], count: usize) -> Vec<f64> {
    (0..count).map(|_| pool[rng.usize(..pool.len())]).collect()
}

fn fold<T: Operand>(op: Op, values: impl DoubleEndedIterator<Item = Result<T>>) -> Result<T> {
    values.rev().reduce(|right, left| T::apply(op, &left?, &right?)).unwrap()
}

fn literally<T: Operand>(rows: usize, x: &[T], f: Op, g: Op, chosen: &[usize]) -> Result<T> {
    if chosen.len() == rows.min(x.len() / rows) {
        return fold(
            g,
            chosen.iter().enumerate().map(|(col, row)| Ok(x[col * rows + row].clone())),
        );
    }
    let free = (0..rows).filter(|row| !chosen.contains(row));
    fold(f, free.map(|row| literally(rows, x, f, g, &[chosen, &[row]].concat())))
}

fn doubles(outcome: Outcome) -> Vec<f64> {
    outcome.into_plain().into_doubles()
}

fn same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

fn exact_matrix(rows: usize, x: &[f64]) -> Matrix<'static> {
    Matrix::new(rows, x.len() / rows, x.iter().map(|&x| exact_double(x)).collect::<Vec<_>>())
}

#[test]
fn every_pair_agrees_with_the_definition_on_doubles() {
    let (mut rng, run) = (Rng::with_seed(1), Run::default());
    for (f, g) in pairs() {
        let rounds = if is_literal(f, g) { 48 } else { 400 };
        for round in 0..rounds {
            let (rows, cols) = (rng.usize(1..=5), rng.usize(1..=4));
            let x = draw(&mut rng, POOLS[round % POOLS.len()], rows * cols);
            let Ok(expected) = literally(rows, &x, f, g, &[]) else { continue };
            let dense = Matrix::new(rows, cols, &x[..]);
            let stored = dense.pattern();
            for matrix in [Matrix::sparse(&stored, dense.entries_in(&stored)), dense] {
                let found = doubles(gendet(&matrix, Kind::Real, f, g, &run).unwrap())[0];
                assert!(same(found, expected), "{f:?} {g:?} {rows} {x:?}: {found}, not {expected}");
            }
        }
    }
}

#[test]
fn every_pair_agrees_with_the_definition_on_exact_numbers() {
    let (mut rng, run) = (Rng::with_seed(2), Run::default());
    for (f, g) in pairs() {
        for round in 0..if is_literal(f, g) { 8 } else { 40 } {
            let (rows, cols) = (rng.usize(2..=5), rng.usize(2..=3));
            let mut x = draw(&mut rng, POOLS[[0, 1, 2, 7][round % 4]], rows * cols);
            if round % 3 == 2 {
                // Too far apart for doubles to add.
                x.iter_mut().for_each(|x| *x *= [1.0, 2f64.powi(70)][rng.usize(..2)]);
            }
            let matrix = exact_matrix(rows, &x);
            let Ok(Values::Exact(entries)) = Values::of(&matrix, &run) else { unreachable!() };
            let Ok(Some(expected)) = literally(rows, &entries, f, g, &[]) else { continue };
            let found = match gendet(&matrix, Kind::Rational, f, g, &run).unwrap().value {
                Value::Plain(Values::Exact(found)) => found[0].clone().unwrap().0,
                Value::Checked(Answer::Exact(found)) => found.re,
                Value::Plain(Values::Real(found)) if g.gives_truth() || f.gives_truth() => {
                    assert_eq!(found[0], round_ratio(&expected.0).value(), "{f:?} {g:?} {x:?}");
                    continue;
                }
                other => panic!("{f:?} {g:?} gave {other:?}"),
            };
            assert_eq!(found, expected.0, "{f:?} {g:?} {rows} {x:?}");
        }
    }
}

#[test]
fn lanes_and_threads_keep_the_order_of_reduction() {
    let mut rng = Rng::with_seed(3);
    for (rows, cols) in [(8, 8), (13, 4), (300, 2), (40_000, 1)] {
        let x: Vec<f64> = (0..rows * cols).map(|_| rng.f64()).collect();
        let expected = literally(rows, &x, Op::Sub, Op::Div, &[]);
        for run in runs_on_every_backend().chain([run_on(3)]) {
            assert_eq!(definition::by_definition(rows, &x, Op::Sub, Op::Div, &run), expected);
        }
    }
}

#[test]
fn sets_of_rows_agree_with_the_definition() {
    let (mut rng, run) = (Rng::with_seed(8), Run::default());
    for (f, g) in pairs().filter(|pair| pair.1.gives_truth()) {
        for pool in POOLS {
            let cols = rng.usize(2..=5);
            let rows = rng.usize(cols..=6);
            let x = draw(&mut rng, pool, rows * cols);
            let found = truth_maps::by_row_sets(rows, &x, f, g, &run).unwrap();
            assert!(same(found, literally(rows, &x, f, g, &[]).unwrap()), "{f:?} {g:?} {x:?}");
        }
    }
}

#[test]
fn sets_of_rows_count_as_the_permanent_does_in_many_chunks() {
    let x = draw(&mut Rng::with_seed(9), POOLS[2], 18 * 18);
    let expected = permanent::permanent(&Matrix::new(18, 18, &x[..]), Accuracy::Exact, &run_on(1));
    let found = truth_maps::by_row_sets(18, &x, Op::Add, Op::And, &run_on(3));
    assert_eq!(found, Ok(expected.unwrap().rounded().unwrap().value().re));
}

#[test]
fn infinite_sums_of_products_agree_with_the_definition() {
    let mut rng = Rng::with_seed(10);
    let pools: [&[f64]; 3] = [&[1.0, 2.0], &[1.0, 1.0, 2.0, 3.0, 4.0, -1.0], POOLS[0]];
    let (mut infinite, mut undefined) = (0, 0);
    for round in 0..3000 {
        let (f, cols) = ([Op::Add, Op::Sub][round % 2], rng.usize(2..=4));
        let rows = rng.usize(cols..=5);
        let mut x = draw(&mut rng, pools[round % 3], rows * cols);
        (0..rng.u8(1..3)).for_each(|_| x[rng.usize(..rows * cols)] = [INF, -INF][rng.usize(..2)]);
        let expected = literally(rows, &x, f, Op::Mul, &[]).unwrap();
        if let Some(found) = infinite::sum_of_products(rows, &x, f) {
            assert!(same(found, expected), "{f:?} {rows} {x:?}");
            *(if found.is_nan() { &mut undefined } else { &mut infinite }) += 1;
        }
    }
    assert!(infinite > 100 && undefined > 500, "{infinite} and {undefined} were settled");
}

#[test]
fn divisors_stay_exact_past_the_integer_doubles() {
    // Each product is near 2^90, and only the 6 is common to both.
    let x =
        [6.0 * 35_184_372_088_891.0, 6.0 * 35_184_372_088_907.0, 999_999_999_989.0, 1e12 + 39.0];
    let found = gendet(&Matrix::new(2, 2, &x[..]), Kind::Real, Op::Gcd, Op::Mul, &Run::default());
    let product = |a: f64, b: f64| (exact_double(a) * exact_double(b)).to_integer();
    let expected = num_integer::gcd(product(x[0], x[3]), product(x[1], x[2]));
    assert_eq!(BigInt::from(doubles(found.unwrap())[0] as u64), expected);
}

#[test]
fn tall_sums_of_minors_are_right_however_they_cancel() {
    let (mut rng, run) = (Rng::with_seed(4), run_on(2));
    for round in 0..60 {
        let cols = rng.usize(1..=12);
        let rows = cols + rng.usize(2..9);
        let mut x: Vec<f64> = (0..rows * cols).map(|_| rng.f64() - 0.5).collect();
        for index in 0..x.len() {
            match round % 4 {
                1 => x[index] *= 1e9_f64.powi((index % rows) as i32 - 9),
                2 if index >= rows => x[index] = x[index % rows] + 1e-15 * x[index],
                3 => x[index] = (x[index] * 40.0).round(),
                _ => {}
            }
        }
        let sum = |x: &Matrix, accuracy| {
            alternating::alternating_sum(x, accuracy, &run).unwrap().rounded().unwrap()
        };
        let expected = sum(&exact_matrix(rows, &x), Accuracy::Exact);
        let found = sum(&Matrix::new(rows, cols, &x[..]), Accuracy::DEFAULT);
        // An integer past 2^53 can lie halfway between two doubles, and then either will do.
        let [near, exact] = [found, expected].map(|it| it.value().re);
        let is_tie = round % 4 == 3 && exact.abs() > 9.1e15 && (near / exact - 1.0).abs() < 3e-16;
        assert!(found == expected || is_tie, "{near} {exact}");
    }
}

#[test]
fn tall_complex_matrices_agree_with_the_definition() {
    let (mut rng, run) = (Rng::with_seed(5), Run::default());
    for cols in 1..=5 {
        let mut part = || f64::from(rng.i8(-4..5));
        let x: Vec<_> = (0..7 * cols).map(|_| Complex64::new(part(), part())).collect();
        for accuracy in [Accuracy::DEFAULT, Accuracy::Exact] {
            let found = alternating::alternating_sum(&Matrix::new(7, cols, &x[..]), accuracy, &run);
            let found = found.unwrap().rounded().unwrap().value();
            assert_eq!(Ok(found), literally(7, &x, Op::Sub, Op::Mul, &[]));
        }
    }
}

#[test]
fn inner_products_agree_with_the_definition_in_small_blocks() {
    let mut rng = Rng::with_seed(6);
    let blocking = Blocking { rows: 18, inner: 3, cols: 7 };
    for (f, g) in pairs() {
        for pool in POOLS {
            let (rows, inner, cols) = (rng.usize(1..24), rng.usize(1..8), rng.usize(1..10));
            let (x, y) = (draw(&mut rng, pool, rows * inner), draw(&mut rng, pool, inner * cols));
            let cell = |at: usize| {
                let term = |k| f64::apply(g, &x[k * rows + at % rows], &y[at / rows * inner + k]);
                fold(f, (0..inner).map(term))
            };
            let Ok(expected) = (0..rows * cols).map(cell).collect::<Result<Vec<_>>>() else {
                continue;
            };
            let (x, y) = (Matrix::new(rows, inner, x), Matrix::new(inner, cols, y));
            for run in runs_on_every_backend() {
                let found = doubles(in_blocks(&x, &y, false, [f, g], blocking, &run).unwrap());
                assert!(found.iter().zip(&expected).all(|(&a, &b)| same(a, b)), "{f:?} {g:?}");
            }
        }
    }
}

#[test]
fn a_missing_entry_hides_no_large_one_from_an_exact_inner_product() {
    let large = (BigInt::from(1) << 60u8) + 1u8;
    let entries = vec![large.clone(), 0.into(), 1.into(), 1.into()];
    let x = Matrix { missing: vec![1], ..Matrix::new(2, 2, entries) };
    let ones = Matrix::new(2, 1, vec![1.0, 1.0]);
    let found = inner_product(&x, &ones, false, Op::Add, Op::Mul, &Run::default()).unwrap();
    let Value::Plain(Values::Exact(cells)) = found.value else { panic!("not exact") };
    let cells: Vec<_> = cells.iter().map(|cell| Some(cell.as_ref()?.0.to_integer())).collect();
    assert_eq!(cells, [Some(large + 1u8), None]);
}

#[test]
fn leaving_the_range_is_told_from_a_true_zero_or_infinity() {
    let is_lost = |x: &[f64], f, g| {
        let order = x.len().isqrt();
        let outcome = gendet(&Matrix::new(order, order, x), Kind::Real, f, g, &Run::default());
        matches!(outcome.unwrap().value, Value::OutOfRange(_))
    };
    assert!(is_lost(&[0.5; 36], Op::Mul, Op::Mul));
    assert!(is_lost(&[0.01; 36], Op::Mul, Op::Add) && is_lost(&[2.0; 36], Op::Mul, Op::Add));
    assert!(is_lost(&[1e-200, 1e-200, 1e200, 1e200], Op::Max, Op::Div));
    assert!(is_lost(&[1e200, 1e200, 1e-200, 1e-200], Op::Add, Op::Div));
    assert!(!is_lost(&[0.5; 16], Op::Mul, Op::Mul));
    assert!(!is_lost(&[1e-200, 1e-200, 1e-200, 0.0], Op::Mul, Op::Mul));
    assert!(!is_lost(&[1.0, 2.0, 3.0, -1.0], Op::Mul, Op::Add));
    assert!(!is_lost(&[1.0, 2.0, 0.0, 3.0], Op::Div, Op::Div));
    assert!(!is_lost(&[2.0; 4], Op::Sub, Op::Div));
}
