//! Each exact algorithm against the definition, and on matrices built with a known determinant.

use fastrand::Rng;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Signed;

use super::*;
use crate::determinant::families::{big, exact_value, product, unimodular, with_diagonal};
use crate::matrix::Matrix;
use crate::testing::{by_definition, run_on, runs_on_every_backend};

fn square(order: usize, entries: &[BigInt]) -> Square<'_> {
    Square::dense(Matrix::new(order, order, entries))
}

/// The determinant, on which every dense algorithm must agree.
fn by_every_way(square: &Square, run: &Run) -> Complex<BigRational> {
    let value = exact_value(bareiss::determinant(square, run).unwrap());
    assert_eq!(exact_value(determinant(square, run).unwrap()), value);
    for transposed in [false, true] {
        let integers = Limbs::new(square, transposed, run).unwrap();
        for way in [by_lifting, by_primes_alone] {
            let denominator = integers.denominator(run).unwrap();
            let answer = Answer::exact(way(&integers, run).unwrap(), denominator);
            assert_eq!(exact_value(answer), value);
        }
    }
    value
}

fn integer(value: BigInt) -> Complex<BigRational> {
    BigRational::from(value).into()
}

#[test]
fn every_way_agrees_with_the_definition() {
    let (mut rng, run) = (Rng::with_seed(1), Run::default());
    for _ in 0..400 {
        let (order, bits) = (rng.usize(1..=5), *rng.choice(&[1, 2, 23, 24, 25, 62, 200]).unwrap());
        let entries: Vec<BigInt> = (0..order * order).map(|_| big(&mut rng, bits)).collect();
        let expected = integer(by_definition(order, order, &entries, true));
        assert_eq!(by_every_way(&square(order, &entries), &run), expected);
    }
}

#[test]
fn fractions_doubles_and_gaussian_integers_agree_with_the_definition() {
    let (mut rng, run) = (Rng::with_seed(2), Run::default());
    let exact = crate::number::exact_double;
    for trial in 0..100 {
        let order = rng.usize(1..=4);
        let mut draw = || match trial % 2 {
            0 => f64::from(rng.i32(-1..=1)),
            _ => (rng.f64() - 0.5) * 2f64.powi(rng.i32(-80..80)),
        };
        let values: Vec<_> = (0..order * order).map(|_| Complex64::new(draw(), draw())).collect();
        let exactly: Vec<_> =
            values.iter().map(|z| Complex::new(exact(z.re), exact(z.im))).collect();
        let value = by_every_way(&Square::dense(Matrix::new(order, order, values)), &run);
        assert_eq!(value, by_definition(order, order, &exactly, true));

        let draw = |_| BigRational::new(big(&mut rng, 20), rng.i32(1..50).into());
        let fractions: Vec<_> = (0..order * order).map(draw).collect();
        let value = by_every_way(&Square::dense(Matrix::new(order, order, &fractions[..])), &run);
        assert_eq!(value, by_definition(order, order, &fractions, true).into());
    }
}

#[test]
fn machine_integers_are_right_up_to_their_limit() {
    let (mut rng, run) = (Rng::with_seed(3), Run::default());
    let mut taken = 0;
    for _ in 0..2000 {
        let order = rng.usize(2..=12);
        let (bits, twos) = (rng.usize(100..135) / order, rng.usize(0..3));
        let entries: Vec<_> =
            (0..order * order).map(|_| big(&mut rng, bits - twos) << twos).collect();
        if let Some(value) = bareiss::in_machine_integers(&square(order, &entries)) {
            let expected = bareiss::determinant(&square(order, &entries), &run).unwrap();
            assert_eq!(integer(value.into()), exact_value(expected));
            taken += 1;
        }
    }
    assert!((200..1800).contains(&taken), "{taken}");
}

#[test]
fn known_determinants_come_back_on_every_kernel_and_thread_count() {
    let mut rng = Rng::with_seed(4);
    for run in runs_on_every_backend().chain([run_on(3)]) {
        for (order, bits) in [(33, 70), (70, 3), (130, 1)] {
            let diagonal: Vec<BigInt> = (0..order).map(|_| big(&mut rng, bits) * 2 + 1).collect();
            let entries = with_diagonal(&mut rng, &diagonal);
            let integers = Limbs::new(&square(order, &entries), false, &run).unwrap();
            for way in [by_lifting, by_primes_alone] {
                assert_eq!(way(&integers, &run).unwrap().re, diagonal.iter().product());
            }
        }
    }
}

#[test]
fn lifting_finds_most_of_a_random_determinant() {
    let (mut rng, run) = (Rng::with_seed(5), Run::default());
    let entries: Vec<BigInt> = (0..1600).map(|_| big(&mut rng, 30)).collect();
    let integers = Limbs::new(&square(40, &entries), false, &run).unwrap();
    let value = by_primes_alone(&integers, &run).unwrap().re;
    let (_, lu) = first_regular(&integers, &run).unwrap().unwrap();
    let solver = Solver::new(&integers, &lu, &run).unwrap();
    let divisor = solver.divisor(value.bits() as f64, &run).unwrap();
    assert!((&value % &divisor).is_zero() && (value / divisor).bits() < 16);
}

#[test]
fn every_rank_is_proved_singular() {
    let (mut rng, run) = (Rng::with_seed(6), Run::default());
    for (rank, bits) in [(0, 1), (1, 5), (12, 40), (29, 5), (29, 40)] {
        let [left, right] = [(); 2].map(|()| {
            (0..900).map(|at| big(&mut rng, bits) * u8::from(at / 30 < rank)).collect::<Vec<_>>()
        });
        let right: Vec<_> = (0..900).map(|at| right[at % 30 * 30 + at / 30].clone()).collect();
        let entries = product(30, &left, &right);
        let integers = Limbs::new(&square(30, &entries), false, &run).unwrap();
        assert!(first_regular(&integers, &run).unwrap().is_none());
    }
}

/// The matrix is singular modulo high powers of the first primes, and only those.
#[test]
fn unlucky_primes_mislead_nothing() {
    let (mut rng, run) = (Rng::with_seed(7), Run::default());
    let mut diagonal = vec![BigInt::one(); 12];
    let plain = with_diagonal(&mut rng, &diagonal);
    let plain = Limbs::new(&square(12, &plain), false, &run).unwrap();
    for (at, nth) in [(3, 0), (11, 1), (7, 2), (0, 4)] {
        diagonal[at] = BigInt::from(plain.primes().nth(nth).unwrap()).pow(9);
    }
    let entries = with_diagonal(&mut rng, &diagonal);
    let square = square(12, &entries);
    assert_eq!(by_every_way(&square, &run), integer(diagonal.iter().product()));
    assert!(!proves_nonzero(&square, &run).unwrap());
    assert_is_adjugate(&square, &run);
}

#[test]
fn the_floating_bound_holds_and_is_sharp() {
    let (mut rng, run) = (Rng::with_seed(8), Run::default());
    let bits_of = |order, entries: &[BigInt]| {
        let integers = Limbs::new(&square(order, entries), false, &run).unwrap();
        (bound::from_gram(&integers, &run).unwrap().unwrap(), integers)
    };
    for (order, bits) in [(2, 1000), (20, 3), (40, 90), (270, 2)] {
        let entries: Vec<BigInt> = (0..order * order).map(|_| big(&mut rng, bits)).collect();
        let (bound, integers) = bits_of(order, &entries);
        let known = Known { bits: integers.size().bits, divisor: BigInt::one(), residue: None };
        let value = modular::determinant(&integers, known, &run).unwrap().re.abs();
        let truth = crate::number::round_ratio(&value.into()).ln_modulus() / 2f64.ln();
        assert!(truth <= bound && bound < truth + 1.0, "{truth} {bound}");
    }
    let (bound, integers) = bits_of(100, &unimodular(&mut rng, 100));
    assert!(0.0 <= bound && bound < integers.size().bits / 2.0);
}

fn assert_is_adjugate(square: &Square, run: &Run) {
    let (order, found) =
        (square.shape.order, adjugate(square, crate::answer::Accuracy::Exact, run).unwrap());
    for (index, answer) in found.into_iter().enumerate() {
        let without = |line: usize| (0..order).filter(|&other| other != line).collect::<Vec<_>>();
        let (row, col) = (index / order, index % order);
        let rest = Square::dense(square.storage.submatrix(&without(row), &without(col)));
        let minor = exact_value(bareiss::determinant(&rest, run).unwrap());
        assert_eq!(exact_value(answer), if (row + col) % 2 == 1 { -minor } else { minor });
    }
}

/// Entries of -1, 0 and 1, and half of them 0, give every rank.
#[test]
fn adjugates_are_the_cofactors_at_every_rank() {
    let (mut rng, run) = (Rng::with_seed(9), Run::default());
    for trial in 0..300 {
        let order = rng.usize(2..=5);
        let mut draw = || f64::from(rng.i32(-1..=1) * rng.i32(0..=1)) / f64::from(rng.i32(1..=2));
        let matrix = match trial % 3 {
            0 => Matrix::new(
                order,
                order,
                Vec::from_iter((0..order * order).map(|_| Complex64::new(draw(), draw()))),
            ),
            _ => Matrix::new(order, order, Vec::from_iter((0..order * order).map(|_| draw()))),
        };
        assert_is_adjugate(&Square::dense(matrix), &run);
    }
}
