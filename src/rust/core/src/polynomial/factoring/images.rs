//! Images of polynomials modulo a prime, with all unknowns but one set to numbers.

use std::sync::LazyLock;

use fastrand::Rng;

use super::costs::SECONDS_PER_MODULAR_STEP;
use crate::number::{primes_below, Modulus};
use crate::polynomial::{Algebra, Int, Polynomial, Power};
use crate::run::{Cost, Run};
use crate::Result;

pub const WHAT: &str = "Finding a common factor";
/// Far from any power of two or ten, so that round coefficients have no small residues.
const PRIME_LIMIT: u64 = 0x3243_F6A8_885A_308D;
/// The clock is looked at after this many terms.
const TERMS_PER_CHECK: usize = 1 << 12;

static FIRST_PRIME: LazyLock<u64> =
    LazyLock::new(|| primes_below(PRIME_LIMIT).next().expect("there are primes"));

pub fn large_primes() -> impl Iterator<Item = Modulus> {
    [*FIRST_PRIME].into_iter().chain(primes_below(*FIRST_PRIME)).map(Modulus::new)
}

pub fn random_point(unknowns: usize, prime: Modulus, rng: &mut Rng) -> Vec<u64> {
    (0..unknowns).map(|_| rng.u64(2..prime.get())).collect()
}

pub fn residue(coefficient: &Int, prime: Modulus) -> u64 {
    match coefficient {
        Int::Small(value) => value.rem_euclid(prime.get() as i64) as u64,
        Int::Big(value) => prime.reduce_big(value),
    }
}

pub fn monomial_at(powers: &[Power], point: &[u64], prime: Modulus) -> u64 {
    powers.iter().fold(1, |product, it| match (point[it.unknown as usize], it.power) {
        (1, _) => product,
        (value, 1) => prime.mul(product, value),
        (value, power) => prime.mul(product, prime.pow(value, power.into())),
    })
}

/// Euclid's algorithm, on coefficients by rising power. The result is monic, or empty for zero.
pub fn monic_gcd(mut a: Vec<u64>, mut b: Vec<u64>, prime: Modulus, run: &Run) -> Result<Vec<u64>> {
    let trim =
        |f: &mut Vec<u64>| f.truncate(f.iter().rposition(|&it| it != 0).map_or(0, |at| at + 1));
    trim(&mut a);
    trim(&mut b);
    while b.len() > 1 {
        let scale = prime.neg(prime.inverse(b[b.len() - 1]));
        while let Some(shift) = a.len().checked_sub(b.len()) {
            if b.len() > 256 {
                run.check()?;
            }
            let multiple = prime.mul(a[a.len() - 1], scale);
            for (own, &other) in a[shift..].iter_mut().zip(&b) {
                *own = prime.add(*own, prime.mul(multiple, other));
            }
            trim(&mut a);
        }
        (a, b) = (b, a);
    }
    if b.len() == 1 {
        return Ok(vec![1]);
    }
    let scale = a.last().map_or(0, |&lead| prime.inverse(lead));
    Ok(a.into_iter().map(|it| prime.mul(it, scale)).collect())
}

/// An unknown's degree in each of two polynomials, and the most that it can be in their gcd.
#[derive(Clone, Copy, Debug)]
pub struct Degrees {
    pub unknown: u32,
    pub each: [u32; 2],
    pub bound: u32,
}

impl Algebra<'_> {
    /// For each unknown that either holds. An image of the gcd divides the gcd of the images, and
    /// keeps its degree if either polynomial does. So the bounds are proved, and nearly always tight.
    pub(super) fn gcd_degrees(self, pair: [&Polynomial; 2]) -> Result<Vec<Degrees>> {
        let mut each = vec![[0; 2]; self.packing.unknowns()];
        for (side, f) in pair.into_iter().enumerate() {
            for it in f.degrees(self.packing) {
                each[it.unknown as usize][side] = it.power;
            }
        }
        let shared = each.iter().filter(|it| !it.contains(&0));
        let cost = shared.map(|it| it.map(f64::from)).fold(Cost::default(), |cost, [a, b]| {
            Cost::new(cost.seconds + a * b * SECONDS_PER_MODULAR_STEP, cost.bytes + 8.0 * (a + b))
        });
        self.run.admit(WHAT, cost)?;
        let prime = Modulus::new(*FIRST_PRIME);
        let point = random_point(each.len(), prime, &mut Rng::with_seed(1));
        let [a, b] = [0, 1].map(|side| {
            let lengths = each.iter().map(|it| if it.contains(&0) { 0 } else { it[side] + 1 });
            self.images(pair[side], lengths, &point, prime)
        });
        let mut found = Vec::new();
        for ((unknown, each), (a, b)) in (0..).zip(each).zip(a?.into_iter().zip(b?)) {
            let keeps_degree = [&a, &b].iter().any(|it| it.last().is_some_and(|&lead| lead != 0));
            let bound = match keeps_degree {
                true => monic_gcd(a, b, prime, self.run)?.len() as u32 - 1,
                false => u32::MAX,
            };
            if each != [0; 2] {
                found.push(Degrees { unknown, each, bound: bound.min(each[0]).min(each[1]) });
            }
        }
        Ok(found)
    }

    /// For each unknown whose length is not 0, `f` at `point` with that coordinate multiplied by
    /// the unknown. Each term is then evaluated only once.
    fn images(
        self,
        f: &Polynomial,
        lengths: impl Iterator<Item = u32>,
        point: &[u64],
        prime: Modulus,
    ) -> Result<Vec<Vec<u64>>> {
        let mut images: Vec<Vec<u64>> = lengths.map(|length| vec![0; length as usize]).collect();
        let (mut total, mut powers) = (0, Vec::new());
        for (index, (monomial, coefficient)) in f.terms().enumerate() {
            if index % TERMS_PER_CHECK == 0 {
                self.run.check()?;
            }
            self.packing.unpack(monomial, &mut powers);
            let value = prime.mul(residue(&coefficient, prime), monomial_at(&powers, point, prime));
            total = prime.add(total, value);
            for it in &powers {
                if let Some(sum) = images[it.unknown as usize].get_mut(it.power as usize) {
                    *sum = prime.add(*sum, value);
                }
            }
        }
        for image in images.iter_mut().filter(|image| !image.is_empty()) {
            image[0] = image.iter().fold(total, |rest, &it| prime.sub(rest, it));
        }
        Ok(images)
    }
}
