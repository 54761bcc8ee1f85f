//! The exact determinant of a sparse block, from one elimination modulo each of enough primes.
//!
//! Where Hadamard's bound asks for many, three shortcuts are tried in turn: a bound from floating
//! point, a null vector, and for a thin pattern the expansion by minors.

use num_traits::One;

use super::floating::{self, Check, Precision};
use super::layout::Layout;
use super::residues::Residues;
use super::singular;
use crate::answer::Value;
use crate::determinant::costs::{
    SECONDS_PER_LARGE_WORD, SECONDS_PER_MODULAR_INVERSE, SECONDS_TO_PLAN_A_COLUMN,
};
use crate::determinant::expansion::ByMinors;
use crate::determinant::WHAT;
use crate::factor::budget::affordable;
use crate::factor::sparse::{Elimination, Method, FILL_IN};
use crate::number::{primes_below, FloatModulus, Image, Modulus, Multimodular};
use crate::run::{Cost, Run};
use crate::Result;

/// So few primes are done sooner than a shortcut could be tried.
const FEW_PRIMES: f64 = 4.0;

/// A pass in double-double takes about as long as this many primes.
const PRIMES_PER_TWOFOLD: f64 = 40.0;

/// A pattern with a larger front has too many subsets for expansion by minors.
const EXPANDED_THROUGH_FRONT: usize = 16;

/// Smaller primes would add too few bits to pay for an elimination.
const LEAST_PRIME: u64 = 1000;

/// A layout with its entries as integers.
struct Modular<'a> {
    layout: &'a Layout<'a>,
    residues: Residues,
}

impl<'a> Modular<'a> {
    fn new(layout: &'a Layout<'a>, run: &Run) -> Result<Self> {
        Ok(Self { layout, residues: Residues::new(&layout.matrix(), run)? })
    }

    /// Largest first. For complex entries, -1 is a square modulo each.
    fn primes(&self) -> impl Iterator<Item = u64> + '_ {
        let primes = primes_below(self.layout.plan.prime_limit());
        let primes = primes.take_while(|&prime| prime > LEAST_PRIME);
        primes.filter(|prime| !self.residues.is_complex || prime % 4 == 1)
    }

    fn primes_for(&self, bits: f64) -> f64 {
        (bits / (self.layout.plan.prime_limit() as f64).log2()).ceil()
    }

    /// The images of a Hermitian matrix are not symmetric, nor are columns with multipliers.
    fn methods(&self) -> &'static [Method] {
        match !self.residues.is_complex && self.residues.denominator.is_one() {
            true => self.layout.methods(),
            false => &[Method::Lu],
        }
    }

    fn cost_per_image(&self) -> Cost {
        let size = &self.layout.plan.size;
        let Cost { seconds, bytes } = size.cost::<f64>(self.methods()[0], false);
        let others = size.order as f64 * SECONDS_PER_MODULAR_INVERSE
            + self.residues.large_words() * SECONDS_PER_LARGE_WORD;
        Cost::new(seconds + others, bytes + 16.0 * self.layout.pattern.cell_count() as f64)
    }

    fn residue(&self, image: Image, run: &Run) -> Result<u64> {
        let (field, values) = (FloatModulus::new(image.modulus), &self.residues.reduced(image));
        for &method in self.methods() {
            let plan = &self.layout.plan;
            let factors =
                Elimination { field, plan, values, method, keep: false, patient: true }.run(run)?;
            if factors.stop.is_none() {
                let sign = if factors.odd == self.layout.odd { 1.0 } else { -1.0 };
                let product = factors.pivots.iter().fold(sign, |all, &it| field.product(all, it));
                return Ok(field.unsigned(product));
            }
        }
        Ok(0)
    }

    fn proves_nonzero(&self, run: &Run) -> Result<bool> {
        let prime = self.primes().next().expect("every plan has a prime");
        for image in Image::all(Modulus::new(prime), self.residues.is_complex) {
            if self.residue(image, run)? != 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The bits of the comparison bound, if that holds anything.
    fn floating_bits(&self, precision: Precision, run: &Run) -> Result<Option<f64>> {
        let pass =
            affordable(floating::pass(self.layout, precision, Check::Nothing, run))?.flatten();
        let most = pass.and_then(|pass| pass.estimate.upper_bound());
        let cleared = self.residues.denominator.bits() as f64;
        Ok(most.map(|most| (most.exponent() as f64 + 1.0 + cleared).max(0.0)))
    }

    /// By minors, if that is predicted to take less than so many seconds.
    fn expanded(&self, bits: f64, seconds: f64, run: &Run) -> Result<Option<Value>> {
        let size = &self.layout.plan.size;
        if size.widest > EXPANDED_THROUGH_FRONT
            || seconds < size.order as f64 * SECONDS_TO_PLAN_A_COLUMN
        {
            return Ok(None);
        }
        let expansion = ByMinors::new(&self.layout.matrix(), run)?;
        if expansion.exact_seconds(bits, self.residues.most_bits()) >= seconds {
            return Ok(None);
        }
        let answer = expansion.exact(run)?;
        Ok(if self.layout.odd { -answer } else { answer }.try_into().ok())
    }
}

/// Whether one residue proves that the determinant is not zero, as it nearly always will if so.
pub fn proves_nonzero(layout: &Layout, run: &Run) -> Result<bool> {
    Modular::new(layout, run)?.proves_nonzero(run)
}

pub fn determinant(layout: &Layout, run: &Run) -> Result<Value> {
    let modular = Modular::new(layout, run)?;
    let (residues, each) = (&modular.residues, modular.cost_per_image());
    run.admit(FILL_IN, each)?;
    let mut bits = residues.hadamard_bits(&layout.pattern);
    let primes = modular.primes_for(bits);
    if primes > FEW_PRIMES {
        let mut sharper = modular.floating_bits(Precision::Double, run)?;
        if sharper.is_none()
            && !modular.proves_nonzero(run)?
            && singular::is_proved(layout, residues, run)?
        {
            return Ok(Value::integer(0));
        }
        if sharper.is_none() && primes > 4.0 * PRIMES_PER_TWOFOLD {
            sharper = modular.floating_bits(Precision::Twofold, run)?;
        }
        bits = sharper.map_or(bits, |sharper| sharper.min(bits));
    }
    let seconds = modular.primes_for(bits) * residues.parts() as f64 * each.seconds;
    if let Some(value) = modular.expanded(bits, seconds, run)? {
        return Ok(value);
    }
    run.admit(WHAT, Cost::seconds(seconds))?;
    let method = Multimodular::for_bits(modular.primes(), bits, residues.is_complex, run)?;
    let images = method.map(WHAT, each, run, &|image, run| modular.residue(image, run))?;
    Ok(Value::Exact(method.combine(|index| images[index], run)?, residues.denominator.clone()))
}
