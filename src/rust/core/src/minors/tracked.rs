//! Double-double arithmetic for expansions, which carries a sample of its own rounding error.
//!
//! A bound on the error would grow with the permanent of the moduli, which for a long band of mixed
//! signs is exponentially larger than the permanent. So each sum instead adds an error of its
//! worst size, in a pseudo-random direction of the complex plane, and later steps treat those
//! errors just as they treat the real ones.

use std::marker::PhantomData;

use num_complex::Complex64;
use num_traits::Zero;

use super::{Semiring, Term};
use crate::answer::estimate::{Estimate, Wide};
use crate::number::{exponent_of, ldexp, DoubleDouble, Float, Scaled};
use crate::run::Run;
use crate::Result;

const ROUNDING: f64 = DoubleDouble::ROUNDOFF;

/// A sample in the plane falls this many times short of its usual size once in 10^8.
const SAFETY: f64 = 1e4;

/// (value + noise) 2^exponent
#[derive(Clone, Copy)]
pub struct Tracked<T> {
    value: T,
    noise: Complex64,
    exponent: i64,
}

impl<T: Float> Tracked<T> {
    /// An entry, whose own noise only makes it unlike any other with a different `salt`.
    pub fn new(entry: Wide, salt: usize) -> Self {
        Self {
            value: T::from_twofold(entry.mantissa()),
            noise: direction(salt as u64) * ROUNDING,
            exponent: entry.exponent(),
        }
    }

    pub fn estimate(self) -> Estimate {
        Estimate {
            value: Scaled::new(self.value.to_twofold(), self.exponent),
            error: Scaled::new(SAFETY * self.noise.norm(), self.exponent),
        }
    }
}

pub struct Tracking<T> {
    signed: bool,
    numbers: PhantomData<T>,
}

impl<T> Tracking<T> {
    pub fn new(signed: bool) -> Self {
        Self { signed, numbers: PhantomData }
    }
}

impl<T: Float> Semiring for Tracking<T> {
    type Value = Tracked<T>;

    fn unit(&self) -> Tracked<T> {
        Tracked { value: T::one(), noise: Complex64::zero(), exponent: 0 }
    }

    #[inline]
    fn reduce(&self, terms: &[Term<'_, Tracked<T>>], _: &Run) -> Result<Option<Tracked<T>>> {
        let exponent = |term: &Term<Tracked<T>>| term.entry.exponent + term.minor.exponent;
        let top = terms.iter().map(exponent).max().unwrap_or(0);
        let (mut value, mut noise, mut size, mut seed) = (T::zero(), Complex64::zero(), 0.0, 0u64);
        for term in terms {
            let entry = term.entry.value.shifted(exponent(term) - top);
            let entry = if self.signed && term.odd { -entry } else { entry };
            let product = entry * term.minor.value;
            value = value + product;
            noise += entry.to_complex() * term.minor.noise;
            size += product.size();
            seed = seed
                .rotate_left(7)
                .wrapping_add(term.minor.noise.re.to_bits() ^ term.entry.noise.im.to_bits());
        }
        noise += direction(seed) * (size * ROUNDING);
        let larger = value.max_part().max(noise.max_part());
        Ok((larger > 0.0).then(|| {
            let shift = exponent_of(larger);
            Tracked {
                value: value.shifted(-shift),
                noise: noise.shifted(-shift),
                exponent: top + shift,
            }
        }))
    }
}

/// A point whose parts are each from 1/2 to 3/2 in size, with any signs.
#[inline]
fn direction(seed: u64) -> Complex64 {
    let mix = |x: u64| (x ^ x >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let bits = mix(mix(mix(seed.wrapping_add(1))));
    let part = |bits: u64| {
        let uniform = ldexp(f64::from(bits as i32), -31);
        uniform + 0.5f64.copysign(uniform)
    };
    Complex64::new(part(bits >> 32), part(bits >> 8 << 8))
}
