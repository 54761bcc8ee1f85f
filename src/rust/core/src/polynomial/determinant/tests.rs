//! Each method against expansion by minors, which divides nothing and takes no prime.

use fastrand::Rng;
use num_bigint::BigInt;

use super::grid::node;
use super::*;
use crate::matrix::Pattern;
use crate::number::{primes_below, FloatModulus};
use crate::polynomial::testing::random_polynomial;
use crate::polynomial::{Packing, Polynomials, Power};
use crate::run::Settings;
use crate::testing::{run_on, runs_on_every_backend};
use crate::ErrorKind;

struct Example {
    pattern: Pattern,
    entries: Vec<Polynomial>,
    packing: Packing,
}

/// Makes entries in a few unknowns.
struct Algebra {
    packing: Packing,
    ring: Polynomials,
}

impl Algebra {
    fn new(unknowns: usize) -> Self {
        let packing = Packing::new(&vec![4000; unknowns]);
        Self { ring: Polynomials { words: packing.words(), signed: true }, packing }
    }

    /// From each term's coefficient, and its powers of the first unknowns.
    fn sum<C: Into<BigInt> + Clone>(&self, terms: &[(C, &[usize])]) -> Polynomial {
        let term = |(coefficient, powers): &(C, &[usize])| {
            let powers =
                (0..).zip(*powers).map(|(unknown, &it)| Power { unknown, power: it as u32 });
            let monomial = self.packing.pack(&powers.collect::<Vec<_>>());
            [Polynomial::term(monomial, coefficient.clone().into()), self.ring.unit()]
        };
        self.dot(terms.iter().map(term))
    }

    fn unknown(&self, unknown: usize) -> Polynomial {
        Polynomial::term(
            self.packing.pack(&[Power { unknown: unknown as u32, power: 1 }]),
            1.into(),
        )
    }

    fn dot(&self, pairs: impl IntoIterator<Item = [Polynomial; 2]>) -> Polynomial {
        let run = Run::default();
        let mut sum = self.ring.sum(&run);
        pairs.into_iter().for_each(|[a, b]| sum.add_product(&a, &b, false).unwrap());
        sum.finish().unwrap()
    }

    fn matrix(&self, order: usize, mut entry: impl FnMut(usize, usize) -> Polynomial) -> Example {
        let mut entries: Vec<_> =
            (0..order * order).map(|at| entry(at % order, at / order)).collect();
        let pattern =
            Pattern::from_fn(order, order, |row, col| !entries[col * order + row].is_zero());
        entries.retain(|entry| !entry.is_zero());
        Example { pattern, entries, packing: Packing::new(&vec![4000; self.packing.unknowns()]) }
    }
}

impl Example {
    fn view(&self) -> PolynomialMatrix<'_> {
        PolynomialMatrix { pattern: &self.pattern, entries: &self.entries, packing: &self.packing }
    }

    fn by_minors(&self, signed: bool) -> Polynomial {
        Expansion::plan(self.view(), signed, &run_on(1)).unwrap().compute(&run_on(1)).unwrap()
    }

    /// Returns how many of the modular methods applied.
    fn check_each_method(&self) -> usize {
        let (matrix, expected, run) = (self.view(), self.by_minors(true), run_on(3));
        assert_eq!(matrix.determinant(&run).unwrap(), expected);
        if Matching::largest(&self.pattern, &run).unwrap().size() < matrix.order() {
            return 0;
        }
        assert!(markov::determinant(matrix, &run).unwrap().is_none_or(|it| it == expected));
        match eliminate(matrix, f64::INFINITY, &run).unwrap() {
            Outcome::Regular(found) => assert_eq!(found, expected),
            Outcome::Singular => assert!(expected.is_zero()),
            Outcome::Abandoned => panic!("it had no rival"),
        }
        assert!(
            expected.is_zero()
                || !dependence::is_proved_singular(matrix, f64::INFINITY, &run).unwrap()
        );
        let plan = Interpolation::plan(matrix, true, &run).unwrap().map(Modular::Interpolation);
        let methods: Vec<_> =
            Pencil::find(matrix).map(Modular::Pencil).into_iter().chain(plan).collect();
        for run in runs_on_every_backend() {
            methods.iter().for_each(|method| assert_eq!(method.compute(&run).unwrap(), expected));
        }
        methods.len()
    }
}

#[test]
fn the_methods_agree_on_random_matrices() {
    let (mut rng, mut applied) = (Rng::with_seed(1), 0);
    for round in 0..48 {
        let (unknowns, degree, most) = [(1, 3, 7), (2, 2, 5), (3, 1, 4)][round % 3];
        let (algebra, density, bits) =
            (Algebra::new(unknowns), 0.4 + rng.f64(), [1, 4, 4, 70][round % 4]);
        let example = algebra.matrix(rng.usize(1..=most), |_, _| match rng.f64() < density {
            true => random_polynomial(&mut rng, &algebra.packing, 3, degree, bits),
            false => Polynomial::default(),
        });
        applied += example.check_each_method();
    }
    assert!(applied > 40);
}

#[test]
fn permanents_interpolate() {
    let mut rng = Rng::with_seed(2);
    for round in 0..14 {
        let algebra = Algebra::new(1 + round % 2);
        let example = algebra
            .matrix(1 + round / 2, |_, _| random_polynomial(&mut rng, &algebra.packing, 2, 1, 9));
        let expected = example.by_minors(false);
        assert_eq!(example.view().permanent(&run_on(2)).unwrap(), expected);
        for run in runs_on_every_backend() {
            let plan = Interpolation::plan(example.view(), false, &run).unwrap().unwrap();
            assert_eq!(plan.compute(&run).unwrap(), expected);
        }
    }
}

#[test]
fn pencils_may_be_derogatory_or_singular() {
    let (mut rng, algebra, mut applied) = (Rng::with_seed(3), Algebra::new(2), 0);
    for round in 0..72 {
        let (order, kinds) = (rng.usize(2..=7), rng.usize(1..=4));
        // Repeated rows give low rank, and with it repeated eigenvalues.
        let pool: Vec<i64> = (0..2 * kinds * order).map(|_| rng.i64(-1..=2)).collect();
        let monomials: [&[usize]; 2] =
            [[&[0][..], &[1]], [&[1], &[0]], [&[0, 2], &[1, 1]]][round % 3];
        let example = algebra.matrix(order, |row, col| {
            let at = row % kinds * order + col;
            let (diagonal, other) = (i64::from(row == col), pool[kinds * order + at]);
            let b = [diagonal, diagonal * (row % 3) as i64, other, other + diagonal][round % 4];
            algebra.sum(&[(pool[at], monomials[0]), (b, monomials[1])])
        });
        applied += example.check_each_method();
    }
    assert!(applied > 120);
}

#[test]
fn unlucky_primes_and_points_change_nothing() {
    let (mut rng, algebra) = (Rng::with_seed(4), Algebra::new(1));
    for order in 2..=6 {
        let first_prime =
            |products| primes_below(FloatModulus::limit_for(products)).next().unwrap() as i64;
        let primes = first_prime(order + 2) * first_prime(order + 16);
        let multiples = algebra.matrix(order, |row, col| {
            let slope = if row == col { [primes, 1][row % 2] } else { 0 };
            algebra.sum(&[(rng.i64(1..9) * [primes, 1][rng.usize(..2)], &[0]), (slope, &[1])])
        });
        assert_eq!(multiples.check_each_method(), 2);
        // Each entry vanishes at one of the first points, so neighbouring lanes take different pivots.
        let roots = algebra.matrix(order, |_, _| {
            algebra.sum(&[(-(node(0, rng.u64(..3)) as i64), &[0]), (1, &[1])])
        });
        assert_eq!(roots.check_each_method(), 2);
    }
}

#[test]
fn coefficients_may_be_huge_or_reach_the_bound() {
    let (mut rng, algebra) = (Rng::with_seed(5), Algebra::new(1));
    let huge = algebra.matrix(3, |_, _| random_polynomial(&mut rng, &algebra.packing, 2, 1, 1500));
    assert_eq!(huge.check_each_method(), 2);
    for bits in 0..30 {
        let hadamard = algebra.matrix(4, |row, col| {
            let sign = if (row & col).count_ones() % 2 == 0 { 1 } else { -1 };
            algebra.sum(&[(BigInt::from(sign) << (3 * bits), &[1])])
        });
        assert_eq!(hadamard.check_each_method(), 2);
    }
}

#[test]
fn bands_are_eliminated_within_their_storage() {
    let (mut rng, algebra) = (Rng::with_seed(6), Algebra::new(1));
    for (order, below, above) in [(15, 1, 1), (18, 2, 1), (17, 1, 3)] {
        let example = algebra.matrix(order, |row, col| {
            let inside = row <= col + below && col <= row + above && (row != col || row % 3 > 0);
            algebra.sum(&[(i64::from(inside) * rng.i64(1..4), &[rng.usize(..3)])])
        });
        assert_eq!(example.check_each_method(), 1);
    }
}

#[test]
fn gradings_shrink_the_grid() {
    let (mut rng, algebra, run) = (Rng::with_seed(7), Algebra::new(7), run_on(1));
    let points = |example: &Example| {
        assert!(example.check_each_method() > 0);
        Interpolation::plan(example.view(), true, &run).unwrap().unwrap().grid.count()
    };
    let homogeneous = algebra.matrix(4, |_, _| {
        algebra.sum(&[&[1][..], &[0, 1], &[0, 0, 1]].map(|powers| (rng.i64(1..9), powers)))
    });
    assert_eq!(points(&homogeneous), 15.0);
    let covariances = algebra.matrix(6, |row, col| {
        let deviations = algebra.dot([[algebra.unknown(1 + row), algebra.unknown(1 + col)]]);
        algebra.dot([[deviations, algebra.sum(&[(1, &[row.abs_diff(col)])])]])
    });
    assert_eq!(points(&covariances), 10.0);
    for _ in 0..20 {
        let [a, b] = [(); 2].map(|()| [(); 3].map(|()| rng.usize(..4)));
        points(&algebra.matrix(3, |_, _| {
            let [s, t] = [(); 2].map(|()| rng.usize(..3));
            let powers = [0, 1, 2].map(|at| s * a[at] + t * b[at]);
            algebra.sum(&[(rng.i64(1..9), &powers), (1, &a)])
        }));
    }
}

#[test]
fn minors_that_vanish_are_not_refused() {
    let (order, run) = (32, run_on(1));
    let algebra = Algebra::new(2 * order);
    let sums = algebra.matrix(order, |row, col| {
        algebra.dot([row, order + col].map(|it| [algebra.unknown(it), algebra.ring.unit()]))
    });
    let last_rows_equal =
        algebra.matrix(order, |row, col| algebra.unknown(row.min(order - 2) + col));
    for example in [sums, last_rows_equal] {
        assert!(example.view().determinant(&run).unwrap().is_zero());
    }
}

#[test]
fn minors_that_swell_are_refused() {
    let run = Run::new(Settings { max_hours: 1e-5, ..Settings::default() }, ());
    let algebra = Algebra::new(60);
    let hankel = algebra.matrix(30, |row, col| algebra.unknown(row + col));
    let error = hankel.view().determinant(&run).unwrap_err();
    assert!(error.kind == ErrorKind::TooLarge && error.message.contains("terms"), "{error}");
}

#[test]
fn the_lower_bound_holds_and_is_met_by_vandermonde() {
    let (mut rng, algebra, run) = (Rng::with_seed(8), Algebra::new(5), run_on(1));
    let power = |unknown: usize, power: usize| {
        algebra.sum(&[(1, &[vec![0; unknown], vec![power]].concat()[..])])
    };
    for example in [algebra.matrix(5, power), algebra.matrix(5, |row, col| power(col, row))] {
        assert_eq!(size::least_terms(example.view(), &run).unwrap(), 120.0);
    }
    let mut bounded = 0;
    for _ in 0..200 {
        let example = algebra.matrix(3, |row, col| {
            power(if rng.usize(..9) == 0 { rng.usize(..5) } else { row }, col + rng.usize(..9) / 8)
        });
        let least = size::least_terms(example.view(), &run).unwrap();
        assert!(least <= example.by_minors(true).len() as f64);
        bounded += usize::from(least > 1.0);
    }
    assert!(bounded > 20);
}

#[test]
fn a_sample_of_minors_foresees_too_many_terms_but_not_those_that_cancel() {
    let run = Run::new(Settings { max_gb: 0.01, ..Settings::default() }, ());
    let algebra = Algebra::new(16);
    let excess = |example: Example| {
        Expansion::plan(example.view(), true, &run).unwrap().foresee_excess(&run).unwrap()
    };
    let toeplitz = algebra.matrix(16, |row, col| algebra.unknown(row.abs_diff(col)));
    assert!(excess(toeplitz).is_some_and(|it| it.terms > 1e4));
    let brownian = algebra.matrix(16, |row, col| algebra.unknown(row.min(col)));
    assert!(excess(brownian).is_none());
}

#[test]
fn markov_matrices_are_told_from_those_that_differ_in_one_cell() {
    let (mut rng, algebra, run) = (Rng::with_seed(9), Algebra::new(2), run_on(1));
    for round in 0..30 {
        let (order, changed) = (3 + round % 4, round % 3 == 0);
        let mut draw =
            || algebra.sum(&[(rng.i64(1..3), &[1 + rng.usize(..2)]), (rng.i64(0..2), &[0, 1])]);
        let (mut above, mut ratio) = (vec![Polynomial::default(); order], draw());
        let example = algebra.matrix(order, |row, col| {
            if row == 0 {
                ratio = draw();
            }
            above[row] = match row < col {
                _ if changed && (row, col) == (order - 2, order - 1) => algebra.ring.unit(),
                true => algebra.dot([[above[row].clone(), ratio.clone()]]),
                false => draw(),
            };
            above[row].clone()
        });
        let found = markov::determinant(example.view(), &run).unwrap();
        assert_eq!(found, (!changed).then(|| example.by_minors(true)));
    }
}
