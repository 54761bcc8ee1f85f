//! Double-double arithmetic for expansions, which carries a sample of its own rounding error.
//!
//! A bound on the error would grow with the permanent of the moduli, which for a long band of mixed
//! signs is exponentially larger than the permanent. So each sum instead adds an error of its
//! worst size, in a pseudo-random direction of the complex plane, and later steps treat those
//! errors just as they treat the real ones.

use std::marker::PhantomData;

use num_complex::Complex64;
use num_traits::Zero;

use super::{Numeric, Semiring, Term};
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

    /// `None` if it is surely zero.
    #[inline]
    fn normalised(value: T, noise: Complex64, exponent: i64) -> Option<Self> {
        let larger = value.max_part().max(noise.max_part());
        (larger > 0.0).then(|| {
            let shift = exponent_of(larger);
            Self {
                value: value.shifted(-shift),
                noise: noise.shifted(-shift),
                exponent: exponent + shift,
            }
        })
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
        Ok(Tracked::normalised(value, noise + direction(seed) * (size * ROUNDING), top))
    }
}

impl<T: Float> Numeric for Tracking<T> {
    /// Either factor may be a sum of its own, so the noise of both is carried on.
    #[inline]
    fn add_product(
        &self,
        sum: &mut Option<Tracked<T>>,
        a: Option<&Tracked<T>>,
        b: Option<&Tracked<T>>,
    ) {
        let (Some(a), Some(b)) = (a, b) else { return };
        let exponent = a.exponent + b.exponent;
        let old = sum.unwrap_or(Tracked { value: T::zero(), noise: Complex64::zero(), exponent });
        let top = old.exponent.max(exponent);
        let (kept, product) =
            (old.value.shifted(old.exponent - top), (a.value * b.value).shifted(exponent - top));
        let carried = a.value.to_complex() * b.noise + (b.value.to_complex() + b.noise) * a.noise;
        let seed =
            (a.noise.re.to_bits() ^ b.noise.im.to_bits()).wrapping_add(old.noise.re.to_bits());
        let noise = old.noise.shifted(old.exponent - top)
            + carried.shifted(exponent - top)
            + direction(seed) * ((kept.size() + product.size()) * ROUNDING);
        *sum = Tracked::normalised(kept + product, noise, top);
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
