use fastrand::Rng;
use num_bigint::BigInt;

use super::images::large_primes;
use crate::polynomial::testing::random_polynomial;
use crate::polynomial::{Algebra, Packing, Polynomial, Power};
use crate::run::{Run, Settings};
use crate::ErrorKind;

fn product<'p>(algebra: Algebra, parts: impl IntoIterator<Item = &'p Polynomial>) -> Polynomial {
    let one = algebra.monomial(&[], 1.into());
    parts.into_iter().fold(one, |product, part| algebra.multiply(&product, part).unwrap())
}

/// slope x^power - root, for the first unknown.
fn binomial(algebra: Algebra, slope: BigInt, power: u32, root: BigInt) -> Polynomial {
    let first = algebra.monomial(&[Power { unknown: 0, power }], slope);
    algebra.subtract(&first, &algebra.monomial(&[], root)).unwrap()
}

#[test]
fn a_planted_divisor_is_the_gcd() {
    let (mut rng, run) = (Rng::with_seed(1), Run::default());
    for round in 0..120 {
        let (unknowns, degree) = [(1, 6), (2, 3), (3, 2), (6, 1), (25, 1)][round % 5];
        let packing = Packing::new(&vec![3 * degree; unknowns]);
        let algebra = Algebra { packing: &packing, run: &run };
        let bits = [2, 20, 150][round % 3];
        let [g, a, b] = [(); 3].map(|()| random_polynomial(&mut rng, &packing, 5, degree, bits));
        // a and ab - 1 have no common divisor.
        let b = algebra.subtract(&product(algebra, [&a, &b]), &product(algebra, [])).unwrap();
        if !b.is_zero() {
            let found = algebra.gcd(&product(algebra, [&g, &a]), &product(algebra, [&g, &b]));
            assert_eq!(found, algebra.primitive(g).map(|it| it.1), "round {round}");
        }
    }
}

#[test]
fn unlucky_primes_only_cost_time() {
    let (packing, run) = (Packing::new(&[4]), Run::default());
    let algebra = Algebra { packing: &packing, run: &run };
    let primes: Vec<BigInt> = large_primes().take(3).map(|it| it.get().into()).collect();
    let linear = |slope: &BigInt, root: BigInt| binomial(algebra, slope.clone(), 1, root);
    let one = BigInt::from(1);
    for unlucky in [primes[0].clone(), primes[1].clone(), primes.iter().product()] {
        let (a, b) = (linear(&one, 5.into()), linear(&one, &unlucky + 5));
        assert!(algebra.gcd(&a, &b).unwrap().is_constant());
        for g in [linear(&unlucky, 1.into()), linear(&one, &unlucky * &unlucky)] {
            let found = algebra.gcd(&product(algebra, [&g, &a]), &product(algebra, [&g, &b]));
            assert_eq!(found, Ok(g));
        }
    }
}

#[test]
fn planted_factors_come_back_with_their_powers() {
    let (mut rng, run) = (Rng::with_seed(2), Run::default());
    for round in 0..60 {
        let packing = Packing::new(&vec![12; 1 + round % 4]);
        let algebra = Algebra { packing: &packing, run: &run };
        let parts = [(); 3]
            .map(|()| random_polynomial(&mut rng, &packing, 3, 2, 4 + 30 * (round as u32 % 2)));
        let f = product(algebra, [0, 1, 1, 2, 2, 2].map(|at| &parts[at]));
        let (content, factors) = algebra.split(f.clone()).unwrap();
        let repeated =
            factors.iter().flat_map(|(f, times)| std::iter::repeat_n(f, *times as usize));
        assert_eq!(product(algebra, repeated.chain([&algebra.monomial(&[], content)])), f);
        for (at, (factor, _)) in factors.iter().enumerate() {
            for it in factor.degrees(&packing) {
                let slope = algebra.derivative(factor, it.unknown);
                assert!(algebra.gcd(factor, &slope).unwrap().is_constant(), "round {round}");
            }
            assert!(factors[..at]
                .iter()
                .all(|it| algebra.gcd(&it.0, factor).unwrap().is_constant()));
        }
    }
}

#[test]
fn every_rational_root_is_found() {
    let (mut rng, packing, run) = (Rng::with_seed(3), Packing::new(&[40]), Run::default());
    let algebra = Algebra { packing: &packing, run: &run };
    for round in 0..30 {
        // Modulo any prime, one of these three has a root.
        let mut planted: Vec<_> =
            [2, 3, 6].map(|it| binomial(algebra, 1.into(), 2, it.into())).into();
        planted = vec![product(algebra, &planted)];
        for _ in 0..=round % 12 {
            let root =
                BigInt::from(rng.i32(1..40) * (1 - 2 * rng.i32(0..2))).pow([1, 25][round % 2]);
            let linear = binomial(algebra, rng.i32(1..7).into(), 1, root);
            let linear = algebra.primitive(linear).unwrap().1;
            planted.extend((!planted.contains(&linear)).then_some(linear));
        }
        let factors = algebra.split(product(algebra, &planted)).unwrap().1;
        assert_eq!(factors.len(), planted.len());
        assert!(planted.into_iter().all(|it| factors.contains(&(it, 1))));
    }
}

#[test]
fn every_linear_factor_is_found() {
    let (mut rng, run) = (Rng::with_seed(5), Run::default());
    for round in 0..24 {
        let unknowns = 2 + round % 3;
        let packing = Packing::new(&vec![8; unknowns as usize]);
        let algebra = Algebra { packing: &packing, run: &run };
        // All hold every unknown, so that no content tells them apart.
        let mut full = |power, constant: i32| {
            let start = algebra.monomial(&[], constant.into());
            let sum = (0..unknowns).fold(start, |sum, unknown| {
                let slope = rng.i32(1..9) * (1 - 2 * rng.i32(0..2));
                let term = algebra.monomial(&[Power { unknown, power }], slope.into());
                algebra.subtract(&sum, &term).unwrap()
            });
            algebra.primitive(sum).unwrap().1
        };
        let planted = [full(1, 0), full(1, 11), full(1, -13), full(2, 1)];
        let factors = algebra.split(product(algebra, &planted)).unwrap().1;
        assert!(planted.into_iter().all(|it| factors.contains(&(it, 1))), "round {round}");
    }
}

#[test]
fn a_huge_gcd_is_refused() {
    let packing = Packing::new(&[1 << 30]);
    let run = Run::new(Settings { max_gb: 0.1, ..Settings::default() }, ());
    let algebra = Algebra { packing: &packing, run: &run };
    let [a, b] = [1 << 29, 3 << 27].map(|power| binomial(algebra, 1.into(), power, 1.into()));
    assert_eq!(algebra.gcd(&a, &b).unwrap_err().kind, ErrorKind::TooLarge);
}
