use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Zero};

use super::cleared::Cleared;
use super::elimination::eliminate;
use super::{Fraction, FractionMatrix};
use crate::matrix::Pattern;
use crate::polynomial::testing::random_polynomial;
use crate::polynomial::{Algebra, Packing};
use crate::run::Run;

const POINT: [i64; 8] = [1009, -2003, 3001, 4001, -5003, 6007, 7001, 8009];

fn at_point(fraction: &Fraction, packing: &Packing) -> BigRational {
    let mut powers = Vec::new();
    fraction.factors.iter().fold(fraction.constant.clone(), |product, (factor, power)| {
        let terms = factor.polynomial.terms().map(|(monomial, coefficient)| {
            packing.unpack(monomial, &mut powers);
            let values =
                powers.iter().map(|it| BigInt::from(POINT[it.unknown as usize]).pow(it.power));
            values.product::<BigInt>() * &*coefficient.big()
        });
        product * Pow::pow(BigRational::from(terms.sum::<BigInt>()), *power)
    })
}

/// Along the first row, as it is defined.
fn by_definition(rows: &[Vec<BigRational>], sign: i32) -> BigRational {
    let Some((first, rest)) = rows.split_first() else { return BigInt::from(1).into() };
    let term = |col: usize| {
        let minor: Vec<_> =
            rest.iter().map(|row| [&row[..col], &row[col + 1..]].concat()).collect();
        &first[col] * by_definition(&minor, sign) * BigInt::from(sign).pow(col)
    };
    (0..first.len()).map(term).sum()
}

fn matrix(rows: &[Vec<Fraction>]) -> FractionMatrix {
    let pattern = Pattern::from_fn(rows.len(), rows[0].len(), |row, col| !rows[row][col].is_zero());
    FractionMatrix {
        entries: pattern.cells().map(|(row, col)| rows[row][col].clone()).collect(),
        pattern,
    }
}

#[test]
fn random_matrices_agree_with_the_definition() {
    let (mut rng, run) = (Rng::with_seed(4), Run::default());
    for round in 0..30 {
        let (order, packing) = (1 + round % 3, Packing::new(&vec![40; 1 + round % 2]));
        let algebra = Algebra { packing: &packing, run: &run };
        let mut entry = |_| {
            let [a, b] = [3, 2].map(|terms| random_polynomial(&mut rng, &packing, terms, 1, 2));
            let [a, b] = [a, b].map(|it| algebra.factored(it).unwrap());
            algebra.over(&if rng.u8(..4) == 0 { Fraction::zero() } else { a }, &b).unwrap()
        };
        let rows: Vec<Vec<_>> = (0..order).map(|_| (0..order).map(&mut entry).collect()).collect();
        let value = |it: &Fraction| at_point(it, &packing);
        let values: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(value).collect()).collect();
        let (x, determinant) = (matrix(&rows), by_definition(&values, -1));
        assert_eq!(value(&x.determinant(algebra).unwrap()), determinant);
        assert_eq!(value(&x.permanent(algebra).unwrap()), by_definition(&values, 1));
        let wide = order.div_ceil(2);
        let oblong = matrix(&rows[..wide]).permanent(algebra).unwrap();
        assert_eq!(value(&oblong), by_definition(&values[..wide], 1));
        for cofactors in [x.cofactors(algebra), x.cofactors_one_by_one(algebra)].map(Result::unwrap)
        {
            for (own, other) in (0..order).flat_map(|a| (0..order).map(move |b| (a, b))) {
                let terms = (0..order)
                    .map(|col| &values[own][col] * value(&cofactors[col * order + other]));
                let expected = if own == other { determinant.clone() } else { BigRational::zero() };
                assert_eq!(terms.sum::<BigRational>(), expected);
            }
        }
        if !determinant.is_zero() {
            let inverse = x.inverse(&x.determinant(algebra).unwrap(), algebra).unwrap();
            for (at, cofactor) in x.cofactors_one_by_one(algebra).unwrap().iter().enumerate() {
                let entry = value(&inverse[at % order * order + at / order]);
                assert_eq!(entry * &determinant, value(cofactor));
            }
        }
    }
}

#[test]
fn elimination_and_expansion_agree_on_a_cauchy_matrix() {
    let (packing, run) = (Packing::new(&[16; 8]), Run::default());
    let algebra = Algebra { packing: &packing, run: &run };
    let entry = |row: u32, col: u32| {
        algebra.sum(&[row, 4 + col].map(|it| algebra.unknown(it))).unwrap().pow(-1)
    };
    let x = matrix(&[0, 1, 2, 3].map(|row| (0..4).map(|col| entry(row, col)).collect()));
    let eliminated =
        eliminate(&x.pattern, &x.entries, false, algebra).unwrap().unwrap().determinant;
    let expanded =
        Cleared::new(&x.pattern, x.entries, algebra).unwrap().value(true, algebra).unwrap();
    assert_eq!(algebra.equal(&eliminated, &expanded), Ok(true));
    assert_eq!(expanded.factors.len(), 16 + 12);
}

#[test]
fn factors_that_overlap_in_part_cancel() {
    let (packing, run) = (Packing::new(&[8]), Run::default());
    let algebra = Algebra { packing: &packing, run: &run };
    let square_plus =
        |it: i32| [algebra.unknown(0).pow(2), BigRational::from(BigInt::from(it)).into()];
    let [a, b, c] = [1, 2, 3].map(|it| algebra.sum(&square_plus(it)).unwrap());
    let unsplit = |x, y| algebra.factored(algebra.expand(&algebra.times(x, y)?)?);
    let ratio = algebra.over(&unsplit(&a, &b).unwrap(), &unsplit(&b, &c).unwrap()).unwrap();
    assert_eq!(ratio.factors, [a.factors[0].clone(), (c.factors[0].0.clone(), -1)]);
}
