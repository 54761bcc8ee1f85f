//! Random polynomials for the tests.

use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigInt;

use super::{Packing, Polynomial, Power};

/// From 1 to `terms` terms. No power passes `degree`, and coefficients have about `bits` bits.
pub fn random_polynomial(
    rng: &mut Rng,
    packing: &Packing,
    terms: usize,
    degree: u32,
    bits: u32,
) -> Polynomial {
    let mut monomials = BTreeSet::new();
    for _ in 0..rng.usize(1..=terms) {
        let power = |unknown| Power { unknown, power: rng.u32(0..=degree) };
        let factors: Vec<Power> = (0..packing.unknowns() as u32).map(power).collect();
        monomials.insert(packing.pack(&factors));
    }
    let coefficient = |_| {
        let size: BigInt = (BigInt::from(rng.u64(..)) << bits >> 64) + 1;
        (if rng.bool() { size } else { -size }).into()
    };
    let coefficients = (0..monomials.len()).map(coefficient).collect();
    Polynomial::from_sorted(monomials.into_iter().rev().flatten().collect(), coefficients)
}
