//! Adds up the kernel's terms, with the sizes from which their rounding error is estimated.

use pulp::{Simd, WithSimd};

use super::kernel::{Block, Kernel};
use super::lanes::{Lanes, Residues};
use super::partial_sums::{steps_of, PartialSums, Tile};
use super::signs::{MAX_STEPS, TILE};
use super::tables::across_lanes;
use crate::number::{DoubleDouble, Twofold};
use crate::Result;

/// The sensitivity is measured on about this many steps, and on no smaller a fraction than this.
const SAMPLED_STEPS: f64 = 16.0;
const SPARSEST_SAMPLING: f64 = 1024.0;

/// What a range of chunks adds up to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    /// The real and imaginary parts.
    pub sum: [DoubleDouble; 2],
    /// The sum of the terms' sizes.
    pub size: f64,
    /// How far the sum could move, for each unit of error in a factor relative to its norm.
    pub sensitivity: f64,
}

impl Totals {
    /// The doubles that [`Self::write`] gives.
    pub const LENGTH: usize = 6;

    pub fn write(self) -> Vec<f64> {
        let [re, im] = self.sum;
        vec![re.hi, re.lo, im.hi, im.lo, self.size, self.sensitivity]
    }

    pub fn read(part: &[f64]) -> Self {
        Self {
            sum: [0, 1].map(|k| DoubleDouble { hi: part[2 * k], lo: part[2 * k + 1] }),
            size: part[4],
            sensitivity: part[5],
        }
    }

    pub fn merged(blocks: &[Self]) -> Self {
        blocks.iter().fold(Self::default(), |totals, block| Self {
            sum: [0, 1].map(|part| totals.sum[part] + block.sum[part]),
            size: totals.size + block.size,
            sensitivity: totals.sensitivity + block.sensitivity,
        })
    }
}

/// Gives the [`Totals`] of the kernel's terms.
pub struct Totalling<'a, L, const P: usize> {
    pub kernel: Kernel<'a, L, P>,
    /// The columns' norms, or none if the sensitivity is not wanted.
    pub norms: &'a [f64],
}

/// Running totals, lane by lane.
struct Sums<S: Simd> {
    parts: [Twofold<S::f64s>; 2],
    size: S::f64s,
    sensitivity: S::f64s,
}

impl<L: Lanes<P>, const P: usize> WithSimd for Totalling<'_, L, P> {
    type Output = Result<Totals>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<Totals> {
        let norms: Vec<f64> = self
            .norms
            .chunks(if L::PAIRED { 2 } else { 1 })
            .map(|it| it.iter().product())
            .collect();
        let sampling = (self.kernel.signs.steps() / SAMPLED_STEPS).clamp(1.0, SPARSEST_SAMPLING);
        let sampled_below = (u64::MAX as f64 / sampling) as u64;
        let zero = simd.splat_f64s(0.0);
        let mut sums =
            Sums::<S> { parts: [Twofold { hi: zero, lo: zero }; 2], size: zero, sensitivity: zero };
        self.kernel.walk(
            simd,
            #[inline(always)]
            |partials, stop| {
                self.add_terms(simd, partials, stop.vector, &stop.weights, &mut sums);
                for step in 0..steps_of::<S, P>() {
                    // Multiples of the golden ratio spread evenly, and resonate with no digit.
                    let number = stop.step.wrapping_add(step as u64);
                    if norms.is_empty()
                        || number.wrapping_mul(0x9E37_79B9_7F4A_7C15) > sampled_below
                    {
                        continue;
                    }
                    let slope = self.sensitivity(simd, partials, &norms, stop.vector, step);
                    let weight = simd.abs_f64s(stop.weights[step]);
                    sums.sensitivity = simd.mul_add_e_f64s(slope, weight, sums.sensitivity);
                }
            },
        )?;
        Ok(Totals {
            sum: sums.parts.map(|total| across_lanes(&[total.hi, total.lo])),
            size: simd.reduce_sum_f64s(sums.size),
            sensitivity: simd.reduce_sum_f64s(sums.sensitivity) * sampling,
        })
    }
}

impl<L: Lanes<P>, const P: usize> Totalling<'_, L, P> {
    /// Adds the terms of the current steps in one vector of lanes, given their weights.
    #[inline(always)]
    fn add_terms<S: Simd>(
        &self,
        simd: S,
        partials: &PartialSums<S, L, P>,
        vector: usize,
        weights: &[S::f64s; MAX_STEPS],
        sums: &mut Sums<S>,
    ) {
        let (lanes, zero) = (self.kernel.lanes, simd.splat_f64s(0.0));
        let mut sum = [zero; P];
        for tile in 0..partials.tile_weights.len() / TILE {
            let terms = self.terms(simd, &partials.tile(vector, tile), partials.count);
            for (terms, &weight) in terms[..steps_of::<S, P>()].iter().zip(weights) {
                let (mut step_sum, mut size) = (terms[0], lanes.size(simd, terms[0]));
                for &term in &terms[1..] {
                    step_sum = lanes.plus(simd, step_sum, term);
                    size = simd.add_f64s(size, lanes.size(simd, term));
                }
                sum = lanes.plus(simd, sum, lanes.weigh(simd, step_sum, weight));
                if lanes.group().is_none() {
                    sums.size = simd.mul_add_e_f64s(size, simd.abs_f64s(weight), sums.size);
                }
            }
        }
        for (plane, &hi) in sum.iter().enumerate() {
            let total = &mut sums.parts[plane % L::PARTS];
            *total = total.plus(simd, Twofold { hi, lo: zero }).normalised(simd);
        }
    }

    /// The products of all `count` factors and the tile's weights.
    #[inline(always)]
    fn terms<S: Simd>(&self, simd: S, tile: &Tile<S, P>, count: usize) -> Block<S, P> {
        let (lanes, steps) = (self.kernel.lanes, steps_of::<S, P>());
        // The first group is the short one. If it is below the prime, it needs no reduction.
        let mut done = lanes.group().map_or(count, |group| (count - 1) % group + 1);
        let reduced = lanes.group().is_some_and(|group| Residues::is_reduced(done, group))
            && tile.weights.iter().all(|weight| weight.abs() <= 1.0);
        let mut terms = self.kernel.products(simd, tile, 0..done);
        for terms in &mut terms[..if L::PAIRED { 0 } else { steps }] {
            for (term, &weight) in terms.iter_mut().zip(tile.weights) {
                let weight = simd.splat_f64s(weight);
                *term = match reduced {
                    true => lanes.times(simd, *term, [weight; P]),
                    false => lanes.weigh(simd, *term, weight),
                };
            }
        }
        while let Some(group) = lanes.group().filter(|_| done < count) {
            let more = self.kernel.products(simd, tile, done..done + group);
            for step in 0..steps {
                for entry in 0..TILE {
                    terms[step][entry] =
                        lanes.weigh(simd, more[step][entry], terms[step][entry][0]);
                }
            }
            done += group;
        }
        terms
    }

    /// Sums, over one step's terms in one vector and their factors, the factor's norm times the product of the
    /// others' moduli. The terms' sizes alone would miss the error in a factor that has cancelled
    /// to nearly 0.
    #[inline(always)]
    fn sensitivity<S: Simd>(
        &self,
        simd: S,
        partials: &PartialSums<S, L, P>,
        norms: &[f64],
        vector: usize,
        step: usize,
    ) -> S::f64s {
        // Covers terms in which several factors have cancelled.
        let blur = simd.splat_f64s(f64::EPSILON * 16.0);
        let zero = simd.splat_f64s(0.0);
        let mut total = zero;

        for tile in 0..partials.tile_weights.len() / TILE {
            let tile = partials.tile(vector, tile);
            let (mut products, mut slopes) = ([simd.splat_f64s(1.0); TILE], [zero; TILE]);
            for (index, (factor, &norm)) in
                Kernel::<L, P>::factors(&tile, 0..partials.count).zip(norms).enumerate()
            {
                for entry in 0..TILE {
                    let value = self.kernel.factor(simd, factor, &tile, (step, entry), index == 0);
                    let mut modulus = self.kernel.lanes.modulus(simd, value);
                    if L::PAIRED && index == 0 {
                        let weight = tile.weights[entry].abs().max(1.0);
                        modulus = simd.mul_f64s(modulus, simd.splat_f64s(1.0 / weight));
                    }
                    modulus = simd.add_f64s(modulus, blur);
                    let moved = simd.mul_f64s(products[entry], simd.splat_f64s(norm));
                    slopes[entry] = simd.mul_add_e_f64s(slopes[entry], modulus, moved);
                    products[entry] = simd.mul_f64s(products[entry], modulus);
                }
            }
            for (&slope, weight) in slopes.iter().zip(tile.weights) {
                total =
                    simd.mul_add_e_f64s(simd.abs_f64s(slope), simd.splat_f64s(weight.abs()), total);
            }
        }
        total
    }
}
