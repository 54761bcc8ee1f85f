//! The determinant of a pencil, y A + x B, where x and y are any two monomials.
//!
//! That covers A - x I, I - x W, K - x^2 M, and a matrix of constants. If B is invertible, it is
//! det(B) times the characteristic polynomial of -inverse(B) A, which takes n^3 products for each
//! prime, where interpolation takes n^4. Otherwise B + s A stands in for B.

use nalgebra::DMatrix;

use super::costs::{HESSENBERG_UPDATE, PLAIN_UPDATE};
use super::hessenberg::characteristic;
use super::matrix::PolynomialMatrix;
use super::residues::{combine, Coefficients, Primes};
use crate::factor::lu::{self, Lu};
use crate::factor::shape::Shape;
use crate::number::{FloatModulus, Modulus};
use crate::polynomial::Polynomial;
use crate::run::{Cost, Run};
use crate::Result;

pub const WHAT: &str = "This characteristic polynomial";
/// Small shifts are likely to be eigenvalues, so they start here.
const FIRST_SHIFT: usize = 7919;

pub struct Pencil<'a> {
    matrix: PolynomialMatrix<'a>,
    /// The monomial x, and y unless every term has x.
    leading: &'a [u64],
    other: Option<&'a [u64]>,
    /// Whether B is diagonal, which spares the LU.
    diagonal: bool,
    pub primes: Primes,
}

impl<'a> Pencil<'a> {
    /// `None` if the entries have more than two monomials between them.
    pub fn find(matrix: PolynomialMatrix<'a>) -> Option<Self> {
        // Each monomial, and whether it stands only on the diagonal.
        let mut found: Vec<(&[u64], bool)> = Vec::new();
        for ((row, col), entry) in matrix.cells() {
            for (monomial, _) in entry.terms() {
                match found.iter().position(|known| known.0.iter().eq(monomial)) {
                    Some(at) => found[at].1 &= row == col,
                    None if found.len() < 2 => found.push((monomial, row == col)),
                    None => return None,
                }
            }
        }
        found.sort_by_key(|it| !it.1);
        let (&(leading, diagonal), other) = (found.first()?, found.get(1).map(|it| it.0));
        let primes = Primes::new(matrix, true, matrix.order() + 2)?;
        Some(Self { matrix, leading, other, diagonal, primes })
    }

    pub fn terms(&self) -> usize {
        self.other.map_or(1, |_| self.matrix.order() + 1)
    }

    fn cost_per_prime(&self, run: &Run) -> Cost {
        let order = self.matrix.order() as f64;
        let factorising = lu::seconds::<f64>(Shape::dense(self.matrix.order()), run);
        let reducing = order.powi(3) * HESSENBERG_UPDATE / run.backend().lanes() as f64
            + 10.0 * order * order * PLAIN_UPDATE;
        let seconds = match (self.other, self.diagonal) {
            (None, _) => factorising,
            (_, true) => reducing,
            (_, false) => reducing + 4.0 * factorising,
        };
        Cost::new(seconds, 8.0 * 5.0 * order * order)
    }

    pub fn cost(&self, run: &Run) -> Cost {
        let (each, order) = (self.cost_per_prime(run), self.matrix.order() as f64);
        let shared = self.primes.overhead(self.matrix, self.terms() as f64, 2);
        Cost::new(
            shared.seconds + self.primes.count() * each.seconds,
            shared.bytes + each.bytes + 16.0 * order * order,
        )
    }

    pub fn determinant(&self, run: &Run) -> Result<Polynomial> {
        let order = self.matrix.order();
        let part = |wanted: Option<&[u64]>| {
            let terms = self.matrix.cells().filter_map(|((row, col), entry)| {
                let term =
                    entry.terms().find(|term| wanted.is_some_and(|it| it.iter().eq(term.0)))?;
                Some((col * order + row, term.1))
            });
            Coefficients::new(order * order, terms)
        };
        let (a, b, method) = (part(self.other), part(Some(self.leading)), self.primes.find(run)?);
        let residues = method.map(WHAT, self.cost_per_prime(run), run, &|image, run| {
            self.modulo(image.modulus, &a, &b, run)
        })?;
        let mut terms = combine(&method, &residues, run)?;
        let other = self.other.unwrap_or(self.leading);
        if other > self.leading {
            terms.reverse();
        }
        let monomial = |power: usize| {
            let words = self.leading.iter().zip(other);
            words.map(move |(x, y)| x * power as u64 + y * (order - power) as u64)
        };
        let monomials = terms.iter().flat_map(|term| monomial(term.0)).collect();
        Ok(Polynomial::from_sorted(monomials, terms.into_iter().map(|term| term.1).collect()))
    }

    /// By rising power of x.
    fn modulo(
        &self,
        modulus: Modulus,
        a: &Coefficients,
        b: &Coefficients,
        run: &Run,
    ) -> Result<Vec<f64>> {
        let (order, field, b) =
            (self.matrix.order(), FloatModulus::new(modulus), b.modulo(modulus, run));
        if self.other.is_none() {
            return Ok(vec![factorise(b, order, field, run)?.1]);
        }
        let mut a = a.modulo(modulus, run);
        let diagonal = b.iter().copied().step_by(order + 1);
        if self.diagonal && diagonal.clone().all(|x| x != 0.0) {
            let scales: Vec<f64> = diagonal.clone().map(|x| -field.inverse(x)).collect();
            run.backend().vectorised(
                #[inline(always)]
                || {
                    for column in a.chunks_exact_mut(order) {
                        column
                            .iter_mut()
                            .zip(&scales)
                            .for_each(|(x, &by)| *x = field.product(*x, by));
                    }
                },
            );
            let scale = diagonal.fold(1.0, |product, x| field.product(product, x));
            return Ok(unshifted(&characteristic(&a, order, field, run)?, scale, 0.0, field));
        }
        // det(B + s A) has degree n in s, so if it has n + 1 roots, the pencil is singular.
        for shift in std::iter::once(0).chain(FIRST_SHIFT..FIRST_SHIFT + order).map(|it| it as f64)
        {
            run.check()?;
            let shifted = b.iter().zip(&a).map(|(b, a)| field.reduce(b + shift * a)).collect();
            let (lu, scale) = factorise(shifted, order, field, run)?;
            if lu.is_complete() {
                let mut quotient = DMatrix::from_vec(order, order, a);
                lu.solve(&mut quotient, run)?;
                quotient.as_mut_slice().iter_mut().for_each(|x| *x = field.reduce(-*x));
                let monic = characteristic(quotient.as_slice(), order, field, run)?;
                return Ok(unshifted(&monic, scale, shift, field));
            }
        }
        Ok(vec![0.0; order + 1])
    }
}

/// The factors, and the determinant.
fn factorise(
    entries: Vec<f64>,
    order: usize,
    field: FloatModulus,
    run: &Run,
) -> Result<(Lu<FloatModulus>, f64)> {
    let lu = Lu::new(field, Shape::dense(order), DMatrix::from_vec(order, order, entries), run)?;
    let start = f64::from(lu.is_complete());
    let determinant =
        lu.signed_pivots().fold(start, |product, pivot| field.product(product, pivot));
    Ok((lu, determinant))
}

/// A + x B is (1 - s x) A + x (B + s A). So the determinant is `scale` times the sum of
/// c[k] x^k (1 - s x)^(n - k), which Horner's rule gives.
fn unshifted(coefficients: &[f64], scale: f64, shift: f64, field: FloatModulus) -> Vec<f64> {
    let mut sum: Vec<f64> = coefficients.iter().map(|&it| field.product(it, scale)).collect();
    if shift != 0.0 {
        for top in 1..sum.len() {
            (1..=top).rev().for_each(|at| sum[at] = field.reduce(sum[at] - shift * sum[at - 1]));
        }
    }
    sum
}
