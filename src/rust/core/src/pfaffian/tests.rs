//! The Pfaffian against its definition, the determinant, and Kasteleyn's counts.

use fastrand::Rng;
use num_complex::Complex64;
use num_traits::Zero;

use super::*;
use crate::determinant::determinant;
use crate::number::{ldexp, Scaled};
use crate::testing::{choices, run_on, runs_on_every_backend};

fn skew(
    order: usize,
    complex: bool,
    mut upper: impl FnMut(usize, usize) -> Complex64,
) -> Matrix<'static> {
    let mut values = vec![Complex64::zero(); order * order];
    for (row, col) in (0..order).flat_map(|col| (0..col).map(move |row| (row, col))) {
        values[col * order + row] = upper(row, col);
        values[row * order + col] = -values[col * order + row];
    }
    match complex {
        true => Matrix::new(order, order, values),
        false => Matrix::new(order, order, Vec::from_iter(values.iter().map(|z| z.re))),
    }
}

fn solve(matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Answer {
    pfaffian(matrix, &|| "`x`".into(), accuracy, false, run).unwrap()
}

fn miss(value: Scaled<Complex64>, truth: Scaled<Complex64>) -> f64 {
    match value - truth {
        gap if gap.is_zero() => 0.0,
        gap => (gap.ln_modulus() - truth.ln_modulus()).exp(),
    }
}

#[test]
fn small_orders_meet_the_definition() {
    let (mut rng, run) = (Rng::with_seed(1), Run::default());
    for (trial, order) in
        [0, 1, 2, 3, 4, 4, 6, 6, 6].into_iter().cycle().take(54).chain([8, 8]).enumerate()
    {
        let (complex, unit) = (trial % 2 == 0, if trial % 3 == 0 { 0.25 } else { 1.0 });
        let mut part = || f64::from(rng.i32(-3..=3) * i32::from(rng.f64() < 0.7)) * unit;
        let matrix = skew(order, complex, |_, _| Complex64::new(part(), part()));
        let entry = |pair: &[usize]| match (&matrix.entries, pair[1] * order + pair[0]) {
            (crate::matrix::Entries::Complex(values), at) => values[at],
            (_, at) => matrix.doubles().unwrap()[at].into(),
        };
        let is_matching = |it: &Vec<usize>| {
            order % 2 == 0 && it.iter().step_by(2).is_sorted() && it.chunks(2).all(<[_]>::is_sorted)
        };
        let term = |it: Vec<usize>| {
            it.chunks(2).map(entry).product::<Complex64>() * if is_odd(&it) { -1.0 } else { 1.0 }
        };
        let truth: Complex64 =
            choices(order, order).into_iter().filter(is_matching).map(term).sum();
        assert_eq!(solve(&matrix, Accuracy::Exact, &run).rounded().unwrap().value(), truth);
        let rounded = solve(&matrix, Accuracy::DEFAULT, &run).rounded().unwrap();
        assert!(miss(rounded, truth.into()) < 1e-8, "{trial}");
    }
}

#[test]
fn hard_matrices_keep_the_promise_and_square_to_the_determinant() {
    let (mut rng, run, mut doubted) = (Rng::with_seed(2), Run::default(), 0);
    for trial in 0..40 {
        let (order, complex) = (if trial < 35 { 2 * rng.usize(4..9) } else { 32 }, trial % 4 == 3);
        let shifts: Vec<i64> = (0..order).map(|_| rng.i64(-90..90)).collect();
        let (base, depth) =
            (Vec::from_iter((0..2 * order).map(|_| rng.f64())), ldexp(1.0, -rng.i64(0..60)));
        let matrix = skew(order, complex, |row, col| {
            let x = Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5);
            match trial % 5 {
                0 => x,
                1 => x * ldexp(f64::from(col == row + 1 || rng.bool()), shifts[row] + shifts[col]),
                2 => x * depth + (base[row] * base[order + col] - base[col] * base[order + row]),
                3 => x * f64::from(col == row + 1) * if row % 2 == 0 { 1e-3 } else { 1.0 },
                _ => x * f64::from(row % 2 == col % 2),
            }
        });
        let truth = solve(&matrix, Accuracy::Exact, &run).rounded().unwrap();
        let square = determinant(&matrix, Accuracy::Exact, &run).unwrap().rounded().unwrap();
        assert!(miss(truth * truth, square) < 1e-15, "{trial}");
        for tol in [1e-4, 1e-12] {
            let answer = solve(&matrix, Accuracy::Within(tol), &run);
            doubted += usize::from(answer.doubt().is_some());
            let allowed = answer.doubt().map_or(tol, |it| it.relative_error());
            assert!(miss(answer.rounded().unwrap(), truth) <= allowed, "{trial} {tol}");
        }
    }
    assert!(doubted <= 1, "{doubted}");
}

#[test]
fn dominoes_tile_a_chessboard_on_every_backend() {
    // Kasteleyn (1961) orients the edges so that every tiling has one sign.
    let matrix = skew(64, false, |a, b| match b - a {
        1 => f64::from(b % 8 > 0).into(),
        8 => (if a % 2 == 0 { 1.0 } else { -1.0 }).into(),
        _ => Complex64::zero(),
    });
    for run in runs_on_every_backend() {
        for accuracy in [Accuracy::DEFAULT, Accuracy::Exact] {
            assert_eq!(solve(&matrix, accuracy, &run).rounded().unwrap().value().re, 12_988_816.0);
        }
    }
}

#[test]
fn threads_change_no_bit() {
    let mut rng = Rng::with_seed(3);
    let matrix = skew(260, true, |_, _| Complex64::new(rng.f64() - 0.5, rng.f64()));
    let [one, three] = [1, 3].map(|threads| solve(&matrix, Accuracy::DEFAULT, &run_on(threads)));
    assert!(one.doubt().is_none() && one == three);
}
