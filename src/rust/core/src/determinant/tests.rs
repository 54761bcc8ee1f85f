//! The promise, on hard matrices: a value is within its tolerance, or says how far off it may be.

use fastrand::Rng;
use nalgebra::DMatrix;
use num_complex::Complex64;
use num_traits::Zero;

use super::families::{exact_value, shuffled, uniform, unimodular, Family};
use super::*;
use crate::factor::budget::Effort;
use crate::matrix::Entries;
use crate::matrix::Pattern;
use crate::number::{exact_double, Scaled};
use crate::testing::{by_definition, run_on, runs_on_every_backend};

const TOL: f64 = 1.0 / (1 << 26) as f64;

fn matrix<T: Clone>(values: &DMatrix<T>) -> Matrix<'static>
where
    Vec<T>: Into<Entries<'static>>,
{
    Matrix::new(values.nrows(), values.ncols(), values.as_slice().to_vec())
}

/// A real matrix of the family, or in odd trials one whose rows are turned in the complex plane.
fn draw(family: Family, rng: &mut Rng, order: usize, trial: usize) -> Matrix<'static> {
    let real = family.draw(rng, order);
    if trial % 2 == 0 {
        return matrix(&real);
    }
    matrix(&real.map_with_location(|row, _, x| Complex64::from_polar(x, row as f64)))
}

/// Through one dense exact elimination, with no search for structure.
fn truth(matrix: &Matrix, run: &Run) -> Scaled<Complex64> {
    exact::determinant(&Square::dense(matrix.view()), run).unwrap().rounded().unwrap()
}

/// |value - truth| / |unit|
fn distance(value: Scaled<Complex64>, truth: Scaled<Complex64>, unit: Scaled<Complex64>) -> f64 {
    match value - truth {
        gap if gap.is_zero() => 0.0,
        gap => (gap.ln_modulus() - unit.ln_modulus()).exp(),
    }
}

#[test]
fn no_family_is_outside_the_tolerance_unannounced() {
    let (mut rng, run) = (Rng::with_seed(1), Run::default());
    for family in Family::ALL {
        for (trial, order) in
            [2, 2, 3, 3, 4, 4, 7, 7, 12, 12, 25, 18, 40, 33].into_iter().enumerate()
        {
            let matrix = draw(family, &mut rng, order, trial);
            let truth = truth(&matrix, &run);
            for tol in [1e-3, TOL, 1e-14] {
                let answer = determinant(&matrix, Accuracy::Within(tol), &run).unwrap();
                let error = distance(answer.rounded().unwrap(), truth, truth);
                match answer {
                    Answer::Doubtful(said) => {
                        assert!(order > 30 && error <= said.relative_error(), "{family:?}")
                    }
                    _ => assert!(error <= tol, "{family:?} {order} {error} {tol}"),
                }
            }
        }
    }
}

/// What a large matrix relies on: the estimates from norms and from residuals, with no way on.
#[test]
fn estimates_in_doubles_cover_the_error() {
    let (mut rng, run) = (Rng::with_seed(2), Run::default());
    for family in Family::ALL {
        for trial in 0..16 {
            let order = if trial == 0 { 70 } else { rng.usize(5..24) };
            let matrix = draw(family, &mut rng, order, trial);
            let truth = truth(&matrix, &run);
            for tol in [1.0, 0.0] {
                let (square, effort) = (
                    Square::dense(matrix.view()),
                    Effort { tol, twofold: false, log: false, order: 0 },
                );
                let estimate = floating::determinant(&square, Some(effort), &run).unwrap();
                let (value, error) = (estimate.value.to_complex(), estimate.relative_error());
                let actual = distance(value, truth, truth);
                assert!(actual <= error, "{family:?} {order} {tol}: {actual} > {error}");
            }
        }
    }
}

#[test]
fn a_proved_sign_is_the_exact_one() {
    let (mut rng, run) = (Rng::with_seed(9), Run::default());
    for family in Family::ALL {
        for _ in 0..60 {
            let order = rng.usize(2..12);
            let matrix = matrix(&family.draw(&mut rng, order));
            match sign::proved_sign(&matrix) {
                Some(sign) => assert!(sign * truth(&matrix, &run).mantissa().re > 0.0),
                None => assert!(!matches!(family, Family::Random)),
            }
        }
    }
}

#[test]
fn minors_are_within_the_tolerance_of_the_largest() {
    let (mut rng, run) = (Rng::with_seed(3), Run::default());
    for family in Family::ALL {
        for (trial, order) in [3, 4, 5, 5, 6, 6, 9, 7, 12].into_iter().enumerate() {
            let matrix = draw(family, &mut rng, order, trial);
            let [rounded, exact] = [Accuracy::DEFAULT, Accuracy::Exact].map(|accuracy| {
                let answers = minors(&matrix, Arrangement::Minors, accuracy, &run).unwrap();
                answers.iter().map(|answer| answer.rounded().unwrap()).collect::<Vec<_>>()
            });
            let corner = cofactors::minor(&matrix, (1, 0), Accuracy::Exact, &run).unwrap();
            assert_eq!(corner.rounded(), Ok(exact[1]));
            let largest =
                *exact.iter().max_by(|a, b| a.ln_modulus().total_cmp(&b.ln_modulus())).unwrap();
            for (&value, &truth) in rounded.iter().zip(&exact) {
                assert!(distance(value, truth, largest) <= TOL, "{family:?} {order}");
            }
        }
    }
}

#[test]
fn small_integer_answers_are_exact_however_large_the_entries() {
    let (mut rng, run) = (Rng::with_seed(4), Run::default());
    let value = |entries: &DMatrix<f64>, tol| {
        let answer = determinant(&matrix(entries), Accuracy::Within(tol), &run).unwrap();
        assert!(!matches!(answer, Answer::Doubtful(..)));
        answer.rounded().unwrap().value().re
    };
    for order in [2, 3, 4, 5, 13, 40, 90] {
        let entries =
            unimodular(&mut rng, order).into_iter().map(|x| i32::try_from(x).unwrap().into());
        let mut entries = DMatrix::<f64>::from_iterator(order, order, entries);
        entries.set_column(0, &(entries.column(0) + entries.column(1) * 1e7));
        entries.set_row(0, &(entries.row(0) + entries.row(1) * 1e5));
        for tol in [0.0, TOL, f64::INFINITY] {
            assert_eq!(value(&entries, tol), 1.0);
        }
        entries.set_row(1, &(entries.row(0) * 3.0));
        assert_eq!(value(&entries, f64::INFINITY), 0.0);
    }
}

#[test]
fn every_method_agrees_with_the_definition() {
    let (mut rng, run) = (Rng::with_seed(5), Run::default());
    for order in (0..=5).cycle().take(120) {
        let entries = uniform(&mut rng, order).map(|x| if x.abs() < 0.3 { 0.0 } else { x });
        let exactly: Vec<_> = entries.iter().map(|&x| exact_double(x)).collect();
        let expected = by_definition(order, order, &exactly, true);
        let rounded = crate::number::round_ratio(&expected).value();
        for method in [Method::Auto, Method::Lu, Method::Minors] {
            let solve = |accuracy| {
                as_requested(&matrix(&entries), Request { accuracy, method, log: false }, &run)
                    .unwrap()
            };
            assert!(
                (solve(Accuracy::DEFAULT).rounded().unwrap().value().re - rounded).abs() < 1e-13
            );
            if method != Method::Lu {
                assert_eq!(exact_value(solve(Accuracy::Exact)).re, expected);
            }
        }
    }
}

#[test]
fn blocks_and_bands_give_what_the_dense_matrix_does() {
    let (mut rng, run) = (Rng::with_seed(6), Run::default());
    let mut sparse_blocks = 0;
    for (order, width, block) in
        [(12, 12, 3), (60, 1, 60), (150, 2, 70), (120, 7, 120), (260, 9, 260)]
    {
        let (rows, cols) = (shuffled(&mut rng, order), shuffled(&mut rng, order));
        let is_kept =
            |row: usize, col: usize| row.abs_diff(col) <= width && row / block <= col / block;
        let pattern = Pattern::from_fn(order, order, |row, col| is_kept(rows[row], cols[col]));
        let values: Vec<f64> = pattern.cells().map(|_| f64::from(rng.i32(0..8)) - 3.5).collect();
        let sparse = Matrix::sparse(&pattern, values);
        let structure = Structure::find(&sparse, &survey(&sparse, &run), &run).unwrap().unwrap();
        assert_eq!(structure.blocks.len(), order.div_ceil(block));
        sparse_blocks += structure.blocks.iter().filter(|it| is_sparse(&structure, it)).count();
        let dense = sparse.dense(&run).unwrap();
        let truth = truth(&dense, &run);
        for form in [&sparse, &dense] {
            let solve = |accuracy| determinant(form, accuracy, &run).unwrap().rounded().unwrap();
            assert_eq!(solve(Accuracy::Exact), truth);
            assert!(distance(solve(Accuracy::DEFAULT), truth, truth) <= TOL);
        }
    }
    assert!(sparse_blocks >= 4, "{sparse_blocks}");
}

#[test]
fn kernels_agree_with_nalgebra_and_threads_change_no_bit() {
    let mut rng = Rng::with_seed(7);
    let real = uniform(&mut rng, 531) / 8.0;
    let complex = uniform(&mut rng, 277).map(|re| Complex64::new(re, rng.f64()) / 8.0);
    for (matrix, expected) in
        [(matrix(&real), real.determinant().into()), (matrix(&complex), complex.determinant())]
    {
        let solve = |run: Run| determinant(&matrix, Accuracy::DEFAULT, &run).unwrap();
        for run in runs_on_every_backend() {
            let Answer::Float(value) = solve(run) else { panic!("a random matrix was doubted") };
            assert!(distance(value, expected.into(), value) < 1e-9);
        }
        assert!([2, 3].into_iter().all(|threads| solve(run_on(threads)) == solve(run_on(1))));
    }
}
