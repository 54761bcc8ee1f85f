//! The one vector kernel of Glynn's formula.
//!
//! The terms are indexed by a step of the walk, an entry of a tile, and a vector lane. For each
//! factor the kernel adds up its `partial_sums`, and multiplies it into the running products of a few
//! steps and one tile, which stay in registers.

use std::ops::Range;
use std::slice::ChunksExact;

use bytemuck::cast_slice;
use pulp::{Simd, WithSimd};

use super::lanes::{Lanes, Number, Residues};
use super::partial_sums::{broadcast, column_sum, steps_of, Band, PartialSums, Tile};
use super::signs::{Odometer, Signs, MAX_STEPS, TILE};
use crate::number::{DoubleDouble, Twofold};
use crate::run::Run;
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
    pub fn merged(blocks: &[Self]) -> Self {
        blocks.iter().fold(Self::default(), |totals, block| Self {
            sum: [0, 1].map(|part| totals.sum[part] + block.sum[part]),
            size: totals.size + block.size,
            sensitivity: totals.sensitivity + block.sensitivity,
        })
    }
}

pub struct Kernel<'a, L, const P: usize> {
    pub lanes: L,
    pub signs: &'a Signs,
    /// For each digit: the entries' coarse parts, column by column, and then any fine parts.
    /// Every signed sum of either must be exact.
    pub rows: &'a [f64],
    /// The columns' norms, or none if the sensitivity is not wanted.
    pub norms: &'a [f64],
    pub chunks: Range<u64>,
    /// 1, but unknown to the compiler.
    pub one: f64,
    pub run: &'a Run,
}

/// One number for each step and each entry of a tile.
type Block<S, const P: usize> = [[Number<S, P>; TILE]; MAX_STEPS];

/// One factor's vectors, scalars and corners.
type FactorShares<'a, S, const P: usize> =
    ((&'a [Number<S, P>], &'a [[Band; P]]), &'a [Number<S, P>]);

/// Running totals, lane by lane.
struct Sums<S: Simd> {
    parts: [Twofold<S::f64s>; 2],
    size: S::f64s,
    sensitivity: S::f64s,
}

impl<L: Lanes<P>, const P: usize> WithSimd for Kernel<'_, L, P> {
    type Output = Result<Totals>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<Totals> {
        let (order, width) = (self.signs.order(), self.rows.len() / self.signs.copies().len());
        let mut partials =
            PartialSums::<S, L, P>::new(simd, self.lanes, self.signs, self.rows, width);
        let (middle, middle_weights) = self.signs.tabulate(self.signs.middle(), self.rows, width);
        let mut outer = Odometer::at(self.chunks.start, self.signs, self.rows, width);
        let norms: Vec<f64> = self
            .norms
            .chunks(if L::PAIRED { 2 } else { 1 })
            .map(|it| it.iter().product())
            .collect();
        let (steps, at_once) = (middle_weights.len(), steps_of::<S, P>());
        let sampling = (self.signs.chunks() as f64 * steps as f64 / SAMPLED_STEPS)
            .clamp(1.0, SPARSEST_SAMPLING);
        let sampled_below = (u64::MAX as f64 / sampling) as u64;

        // The column past the last stays 1.
        let mut walk =
            vec![std::array::from_fn(|plane| f64::from(plane == 0)); (order + 1) * at_once];
        let zero = simd.splat_f64s(0.0);
        let mut sums =
            Sums::<S> { parts: [Twofold { hi: zero, lo: zero }; 2], size: zero, sensitivity: zero };
        for chunk in self.chunks.clone() {
            self.run.check()?;
            for first in (0..steps).step_by(at_once) {
                let mut step_weights = [0.0; MAX_STEPS];
                for step in 0..at_once.min(steps - first) {
                    let middle = &middle[(first + step) * width..][..width];
                    for col in 0..order {
                        walk[col * at_once + step] =
                            column_sum(middle, &outer.sums[..width], order, L::PARTS, col);
                    }
                    step_weights[step] = middle_weights[first + step] * outer.weight;
                }
                let mut sampled = [false; MAX_STEPS];
                for (step, sampled) in (first as u64..).zip(&mut sampled) {
                    // Multiples of the golden ratio spread evenly, and resonate with no digit.
                    let number = chunk.wrapping_mul(steps as u64).wrapping_add(step);
                    *sampled = !norms.is_empty()
                        && number.wrapping_mul(0x9E37_79B9_7F4A_7C15) <= sampled_below;
                }
                partials.make_scalars(simd, &walk);
                for vector in 0..partials.lane_weights.len() {
                    partials.make_vectors(simd, &walk, vector);
                    let mut weights = [partials.lane_weights[vector]; MAX_STEPS];
                    for (weight, step_weight) in weights.iter_mut().zip(step_weights) {
                        *weight = simd.mul_f64s(*weight, simd.splat_f64s(step_weight));
                    }
                    self.add_terms(simd, &partials, vector, &weights, &mut sums);
                    for step in (0..at_once).filter(|&step| sampled[step]) {
                        let slope = self.sensitivity(simd, &partials, &norms, vector, step);
                        sums.sensitivity = simd.mul_add_e_f64s(
                            slope,
                            simd.abs_f64s(weights[step]),
                            sums.sensitivity,
                        );
                    }
                }
            }
            outer.advance();
        }
        let across_lanes = |total: Twofold<S::f64s>| {
            cast_slice::<_, f64>(&[total.hi, total.lo])
                .iter()
                .fold(0.0.into(), |sum: DoubleDouble, &lane| sum + lane.into())
        };
        Ok(Totals {
            sum: sums.parts.map(across_lanes),
            size: simd.reduce_sum_f64s(sums.size),
            sensitivity: simd.reduce_sum_f64s(sums.sensitivity) * sampling,
        })
    }
}

impl<L: Lanes<P>, const P: usize> Kernel<'_, L, P> {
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
        let (lanes, zero) = (self.lanes, simd.splat_f64s(0.0));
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
        let (lanes, steps) = (self.lanes, steps_of::<S, P>());
        // The first group is the short one. If it is below the prime, it needs no reduction.
        let mut done = lanes.group().map_or(count, |group| (count - 1) % group + 1);
        let reduced = lanes.group().is_some_and(|group| Residues::is_reduced(done, group))
            && tile.weights.iter().all(|weight| weight.abs() <= 1.0);
        let mut terms = self.products(simd, tile, 0..done);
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
            let more = self.products(simd, tile, done..done + group);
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

    #[inline(always)]
    fn products<S: Simd>(&self, simd: S, tile: &Tile<S, P>, factors: Range<usize>) -> Block<S, P> {
        let steps = steps_of::<S, P>();
        let mut products = [[[simd.splat_f64s(0.0); P]; TILE]; MAX_STEPS];
        let mut factors = Self::factors(tile, factors);
        let first = factors.next().expect("a term has a factor");
        for entry in 0..TILE {
            for (step, products) in products[..steps].iter_mut().enumerate() {
                products[entry] = self.factor(simd, first, tile, (step, entry), true);
            }
        }
        for partials in factors {
            for entry in 0..TILE {
                for (step, products) in products[..steps].iter_mut().enumerate() {
                    let factor = self.factor(simd, partials, tile, (step, entry), false);
                    products[entry] = self.lanes.times(simd, products[entry], factor);
                }
            }
        }
        products
    }

    /// Each factor's partial sums. An iterator needs no bounds checks.
    #[inline(always)]
    fn factors<'t, S: Simd>(
        tile: &Tile<'t, S, P>,
        range: Range<usize>,
    ) -> impl Iterator<Item = FactorShares<'t, S, P>> {
        #[inline(always)]
        fn cut<'t, T>(all: &'t [T], each: usize, range: &Range<usize>) -> ChunksExact<'t, T> {
            all[range.start * each..range.end * each].chunks_exact(each)
        }
        let steps = steps_of::<S, P>();
        let vectors = cut(tile.vectors, steps, &range);
        match L::PAIRED {
            true => {
                vectors.zip(cut(tile.scalars, steps, &range)).zip(cut(tile.corners, TILE, &range))
            }
            // There are no corners, and none is read.
            false => vectors.clone().zip(cut(tile.scalars, 1, &range)).zip(vectors),
        }
    }

    /// The first pair of columns carries the tile's weight, which costs nothing there.
    #[inline(always)]
    fn factor<S: Simd>(
        &self,
        simd: S,
        ((vectors, scalars), corners): FactorShares<S, P>,
        tile: &Tile<S, P>,
        (step, entry): (usize, usize),
        first: bool,
    ) -> Number<S, P> {
        let place = usize::from(tile.second) * TILE + entry;
        if !L::PAIRED {
            return self.lanes.factor(simd, vectors[step], broadcast(simd, &scalars[0], place));
        }
        let mut factor =
            self.lanes.plus(simd, vectors[step], broadcast(simd, &scalars[step], place));
        // AMD's cores add in some units and multiply in others. Real pairs need twice as many
        // additions as products, so a quarter of them go to the multipliers, as 1 x + y.
        let diverted =
            cfg!(target_arch = "x86_64") && S::F64_LANES > 1 && P == 1 && (step + entry) % 2 == 0;
        if !first && !diverted {
            return self.lanes.plus(simd, factor, corners[entry]);
        }
        let weight = simd.splat_f64s(if first { tile.weights[entry] } else { self.one });
        for (plane, &corner) in factor.iter_mut().zip(&corners[entry]) {
            *plane = simd.mul_add_e_f64s(*plane, weight, corner);
        }
        factor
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
                Self::factors(&tile, 0..partials.count).zip(norms).enumerate()
            {
                for entry in 0..TILE {
                    let value = self.factor(simd, factor, &tile, (step, entry), index == 0);
                    let mut modulus = self.lanes.modulus(simd, value);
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
