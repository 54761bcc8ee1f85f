//! Rational roots (Loos 1983): those modulo a small prime are found by trying every residue, and
//! lifted by Newton's method until a rational root could be read off. No integer is factorised.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use super::costs::SECONDS_PER_MODULAR_STEP;
use crate::number::{primes_below, Modulus};
use crate::run::{Cost, Run};
use crate::Result;

pub const WHAT: &str = "Finding rational roots";
const FIRST_PRIME_LIMIT: u64 = 24;

/// Fractions among which are all the roots, and seldom anything else. The coefficients come by
/// rising power. The polynomial is square-free, and neither end of it is zero.
pub fn likely_roots(f: &[BigInt], run: &Run) -> Result<Vec<BigRational>> {
    let (prime, simple) = simple_roots(f, run)?;
    let (lead, mut modulus) = (&f[f.len() - 1], BigInt::from(prime.get()));
    // A root times the leading coefficient is an integer. The spare bits tell it from a chance one.
    let bits = lead.bits() + root_bits(f);
    let steps = (simple.len() * f.len()) as f64 * (bits as f64 / 64.0 + 4.0).powi(2);
    run.admit(WHAT, Cost::seconds(steps * SECONDS_PER_MODULAR_STEP))?;
    let mut lifts: Vec<[BigInt; 2]> = simple.into_iter().map(|it| it.map(Into::into)).collect();
    while !lifts.is_empty() && modulus.bits() < bits + 10 {
        modulus = &modulus * &modulus;
        let reduced: Vec<BigInt> = f.iter().map(|it| it % &modulus).collect();
        for [root, inverse_slope] in &mut lifts {
            let (mut value, mut slope) = (BigInt::zero(), BigInt::zero());
            for coefficient in reduced.iter().rev() {
                run.check()?;
                slope = (slope * &*root + &value) % &modulus;
                value = (value * &*root + coefficient) % &modulus;
            }
            *inverse_slope = (2 - slope * &*inverse_slope) * &*inverse_slope % &modulus;
            *root = (&*root - value * &*inverse_slope) % &modulus;
        }
    }
    let half = &modulus / 2;
    let scaled =
        lifts.iter().map(|[root, _]| Integer::mod_floor(&(root * lead + &half), &modulus) - &half);
    let small = scaled.filter(|it: &BigInt| it.bits() <= bits && !it.is_zero());
    let roots = small.map(|it| BigRational::new(it, lead.clone()));
    Ok(roots.filter(|root| f[0].is_multiple_of(root.numer())).collect())
}

/// No root has more bits before its point than this, by Fujiwara's bound.
fn root_bits(f: &[BigInt]) -> u64 {
    let lead = f[f.len() - 1].bits();
    let each = (1..).zip(f.iter().rev().skip(1));
    1 + each.map(|(gap, it)| (it.bits() + 1).saturating_sub(lead).div_ceil(gap)).max().unwrap_or(0)
}

/// A prime that keeps the degree and at which no root is repeated, and each root there with the
/// inverse of the derivative.
fn simple_roots(f: &[BigInt], run: &Run) -> Result<(Modulus, Vec<[u64; 2]>)> {
    let mut limit = FIRST_PRIME_LIMIT;
    'primes: loop {
        let prime = Modulus::new(primes_below(limit).next().expect("2 is below it"));
        run.admit(WHAT, Cost::seconds(limit as f64 * f.len() as f64 * SECONDS_PER_MODULAR_STEP))?;
        limit += limit / 3;
        let falling: Vec<u64> = f.iter().rev().map(|it| prime.reduce_big(it)).collect();
        if falling[0] == 0 {
            continue;
        }
        let mut roots = Vec::new();
        for x in 0..prime.get() {
            if f.len() > 1000 || x % 64 == 0 {
                run.check()?;
            }
            let horner = |value, coefficient| prime.add(prime.mul(value, x), coefficient);
            if falling.iter().copied().fold(0, horner) != 0 {
                continue;
            }
            let step = |(value, slope), &it| (horner(value, it), horner(slope, value));
            match falling.iter().fold((0, 0), step).1 {
                0 => continue 'primes,
                slope => roots.push([x, prime.inverse(slope)]),
            }
        }
        return Ok((prime, roots));
    }
}
