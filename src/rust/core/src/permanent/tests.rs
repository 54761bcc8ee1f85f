//! Every algorithm against the definition, and against the others.

use fastrand::Rng;
use num_rational::BigRational;
use num_traits::Signed;

use super::families::{assert_agrees, draw, literally, normal, FAMILIES};
use super::ladder::Rung;
use super::*;
use crate::answer::estimate::ratio;
use crate::matrix::Entries;
use crate::number::exact_double;
use crate::testing::{run_on, runs_on_every_backend};

fn every_algorithm(matrix: &Matrix, run: &Run) -> Vec<(String, Value)> {
    let component = Component::entire(matrix, run).unwrap();
    let ladder = Ladder::with_every_rung(&component, run).unwrap();
    ladder
        .rungs()
        .map(|rung| (format!("{rung:?}"), ladder.attempt(rung, &Executor::default(), run).unwrap()))
        .collect()
}

#[test]
fn every_algorithm_meets_the_definition_on_every_backend() {
    let mut rng = Rng::with_seed(1);
    for family in FAMILIES {
        for trial in 0..12 {
            let cols = rng.usize(1..=5);
            let rows = cols + trial % 3;
            let matrix = draw(family, &mut rng, rows, cols, trial % 2 == 0);
            let truth = literally(&matrix);
            for run in runs_on_every_backend() {
                for (name, got) in every_algorithm(&matrix, &run) {
                    assert_agrees(
                        got,
                        &truth,
                        &format!("{name}, {family}, trial {trial}, {}", run.backend().name()),
                    );
                }
            }
        }
    }
}

#[test]
fn the_algorithms_meet_each_other_where_the_walk_is_long() {
    let mut rng = Rng::with_seed(2);
    for family in FAMILIES {
        for (rows, cols, complex) in [(12, 12, false), (12, 12, true), (13, 9, false)] {
            let mut results =
                every_algorithm(&draw(family, &mut rng, rows, cols, complex), &Run::default());
            let exact = results.iter().position(|it| matches!(it.1, Value::Exact(..))).unwrap();
            let truth = results.swap_remove(exact).1;
            for (name, got) in results {
                assert_agrees(got, &truth, &format!("{name}, {family}, {rows} x {cols}"));
            }
        }
    }
}

#[test]
fn vector_backends_meet_the_scalar_one_across_blocks() {
    let mut rng = Rng::with_seed(3);
    for (family, complex) in [("plain", false), ("plain", true), ("integer", false)] {
        let matrix = draw(family, &mut rng, 21, 21, complex);
        let mut values = runs_on_every_backend().map(|run| {
            permanent(&matrix, Accuracy::DEFAULT, &run).unwrap().rounded().unwrap().value()
        });
        let scalar = values.next().unwrap();
        assert!(values.all(|value| (value - scalar).norm() <= 1e-10 * scalar.norm()));
    }
}

#[test]
fn the_planner_keeps_the_promise() {
    let mut rng = Rng::with_seed(4);
    for family in FAMILIES {
        for trial in 0..24 {
            let order = rng.usize(1..=11);
            let matrix =
                draw(family, &mut rng, order, order - usize::from(trial % 5 == 0), trial % 2 == 0);
            let tol = [1e-4, 1.5e-8, 1e-14][trial % 3];
            let truth = by_method(
                &matrix,
                Accuracy::Exact,
                Method::Minors,
                &Executor::default(),
                &Run::default(),
            );
            let truth = truth.unwrap().rounded().unwrap().value();
            for run in runs_on_every_backend() {
                let got = permanent(&matrix, Accuracy::Within(tol), &run).unwrap();
                assert!(!matches!(got, Answer::Doubtful(..)), "{family}, trial {trial}");
                let got = got.rounded().unwrap().value();
                let allowed = if family == "integer" && truth.norm() < 9e15 {
                    0.0
                } else {
                    tol * truth.norm()
                };
                assert!(
                    (got - truth).norm() <= allowed,
                    "{family}, trial {trial}: {got} for {truth}"
                );
            }
        }
    }
}

#[test]
fn threads_change_no_bit() {
    let mut rng = Rng::with_seed(5);
    let matrices: Vec<Matrix> = [22, 3, 3, 12, 0, 21]
        .into_iter()
        .map(|n| draw("plain", &mut rng, n.max(1), n, false))
        .collect();
    let stacks: Vec<_> = matrices.iter().map(|matrix| matrix.view().into()).collect();
    let on = |threads| {
        permanents(&stacks, Accuracy::DEFAULT, Method::Auto, &Executor::default(), &run_on(threads))
    };
    let singly: Vec<Answer> = matrices
        .iter()
        .map(|matrix| permanent(matrix, Accuracy::DEFAULT, &run_on(2)).unwrap())
        .collect();
    for threads in 1..=3 {
        assert_eq!(on(threads).unwrap(), singly);
    }
}

#[test]
fn a_small_matrix_has_the_same_bits_alone_as_among_others() {
    let mut rng = Rng::with_seed(10);
    for (order, complex) in (1..=8).flat_map(|order| [(order, false), (order, true)]) {
        let matrix = draw("plain", &mut rng, order, order, complex);
        let twice = [matrix.view().into(), matrix.view().into()];
        for run in runs_on_every_backend() {
            let both =
                permanents(&twice, Accuracy::DEFAULT, Method::Auto, &Executor::default(), &run);
            assert_eq!(both.unwrap()[1], permanent(&matrix, Accuracy::DEFAULT, &run).unwrap());
        }
    }
}

#[test]
fn a_long_band_of_mixed_signs_needs_no_exact_arithmetic() {
    let (mut rng, n) = (Rng::with_seed(6), 400);
    let entries: Vec<f64> = (0..n * n)
        .map(
            |index: usize| {
                if (index % n).abs_diff(index / n) <= 2 {
                    normal(&mut rng)
                } else {
                    0.0
                }
            },
        )
        .collect();
    let matrix = Matrix::new(n, n, Entries::from(entries));
    let [near, exact] = [Accuracy::DEFAULT, Accuracy::Exact]
        .map(|accuracy| permanent(&matrix, accuracy, &Run::default()).unwrap());
    let (Answer::Float(near), Answer::Exact(exact)) = (near, exact) else {
        panic!("not the forms asked for")
    };
    let miss: BigRational = exact_double(near.value().re) * exact.re.denom() - exact.re.numer();
    assert!(miss.abs().to_integer() << 50 < exact.re.numer().abs());
}

#[test]
fn a_sample_of_blocks_measures_an_error_that_is_smaller_and_still_covers_the_truth() {
    use super::component::Side;
    use super::glynn::{floating, Measuring, Precision, SignedRows};
    use crate::answer::estimate::widen;

    let (mut rng, run) = (Rng::with_seed(7), run_on(2));
    for family in ["plain", "graded", "log-normal"] {
        let matrix = draw(family, &mut rng, 22, 22, false);
        let component = Component::entire(&matrix, &run).unwrap();
        let (square, entries) = (
            SignedRows::new(&component, Side::Short, &component.kinds(Side::Short)),
            widen(&component.entries),
        );
        let compute = |precision, measuring| {
            floating(&square, &entries, precision, measuring, &Executor::default(), &run).unwrap()
        };
        let first = compute(Precision::Double, None);
        let measuring = Measuring { tol: first.fraction() / 2.0, least_draws: 1 };
        let measured = compute(Precision::Double, Some(measuring));
        assert!(ratio(measured.error, first.error) < 0.5, "{family} was not measured");
        let truth = Value::Near(compute(Precision::Twofold, None));
        assert_agrees(Value::Near(measured), &truth, family);
    }
}

#[test]
fn limbs_meet_the_expansion_at_every_size_of_entry_and_weight() {
    let (mut rng, mut taken) = (Rng::with_seed(8), 0);
    for trial in 0..44 {
        let (kinds, copies) = [(9, 1), (4, 3), (2, 20), (11, 1)][trial % 4];
        let (cols, largest) = (kinds * copies, 1i32 << (trial / 2));
        let rows = cols + trial % 3;
        // Entries of one sign and size make the largest limbs.
        let least = if trial % 8 < 4 { -largest } else { largest - largest / 64 - 1 };
        let base: Vec<f64> = (0..rows * kinds).map(|_| rng.i32(least..=largest).into()).collect();
        let matrix = Matrix::new(rows, cols, base.repeat(copies));
        let component = Component::entire(&matrix, &Run::default()).unwrap();
        for run in runs_on_every_backend() {
            let ladder = Ladder::with_every_rung(&component, &run).unwrap();
            let by = |rung| ladder.attempt(rung, &Executor::default(), &run).unwrap();
            if ladder.rungs().any(|rung| rung == Rung::GlynnLimbs) {
                assert_agrees(by(Rung::GlynnLimbs), &by(Rung::Exact(0)), &format!("trial {trial}"));
                taken += usize::from(run.backend().lanes() == 1);
            }
        }
    }
    assert!((28..44).contains(&taken), "{taken} cases were small enough");
}

#[test]
fn a_long_job_on_integers_is_floating_only_if_its_answer_is_large() {
    let (mut rng, run, executor) = (Rng::with_seed(9), Run::default(), Executor::default());
    let first_rung = |entries: Vec<f64>| {
        let order = entries.len().isqrt();
        let component = Component::entire(&Matrix::new(order, order, entries), &run).unwrap();
        let ladder = Ladder::new(&component, Accuracy::DEFAULT, &executor, &run).unwrap();
        let first = ladder.rungs().next();
        first.unwrap()
    };
    let mut draw = |order: usize, pool: [f64; 2]| -> Vec<f64> {
        (0..order * order).map(|_| pool[rng.usize(..2)]).collect()
    };
    for pool in [[0.0, 1.0], [-1.0, 1.0]] {
        assert_eq!(first_rung(draw(33, pool)), Rung::Glynn(glynn::Precision::Double));
    }
    if run.backend().lanes() > 1 {
        assert_eq!(first_rung(draw(24, [-1.0, 1.0])), Rung::GlynnLimbs);
    }
}
