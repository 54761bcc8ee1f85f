//! The vector kernel for all the minors at once: the gradient of Glynn's sum.
//!
//! The minor of entry (i, j) is the permanent's derivative in that entry. So in the loop that
//! [`super::kernel`] starts from, it is the sum of
//!
//! ```text
//! d[i] * weight * (the product of all the factors but the jth)
//! ```
//!
//! Two tricks bring that from n^2 operations a term to a multiple of n.
//!
//! 1. The product that leaves out a factor is the product of those before it times that of those
//!    after it. One sweep up the columns and one back down give all n.
//! 2. d[i] depends only on the setting of row i's own group: lanes, tiles or walk. So each term is
//!    added to just three *marginal* sums, one for each of its settings, and only those few sums are
//!    multiplied by signs, once a chunk.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::lanes::{Lanes, Number};
use super::marginals::Marginals;
use super::signs::{Odometer, Signs, TILE};
use super::tables::{across_lanes, add_planes, column_sum, splat, Aligned, Table};
use crate::number::DoubleDouble;
use crate::run::Run;
use crate::Result;

/// What a range of chunks adds up to.
pub struct Derivatives {
    /// By distinct row and column: the real and imaginary parts.
    pub sums: Vec<[DoubleDouble; 2]>,
    /// By column: the sum of the sizes of the products that leave it out.
    pub sizes: Vec<f64>,
}

/// Numbers have `P` planes, and the partial sums `F`. If those are more, they keep coarse and fine
/// parts apart, so that a factor is rounded only once, however far it has cancelled.
pub struct Gradient<'a, L, const P: usize, const F: usize> {
    pub lanes: L,
    pub signs: &'a Signs,
    /// As [`super::kernel::Kernel`] takes them.
    pub rows: &'a [f64],
    pub chunks: Range<u64>,
    pub run: &'a Run,
}

/// For each column, what the sweeps over one tile read and write.
struct Columns<S: Simd, const P: usize, const F: usize> {
    /// The walk's and the lanes' part of the factor.
    shared: Aligned<Number<S, F>>,
    /// By entry: the product before this factor, and the factor.
    saved: Aligned<[[Number<S, P>; 2]; TILE]>,
    /// The sum over the tiles, at one step and vector.
    sums: Aligned<Number<S, P>>,
    sizes: Aligned<S::f64s>,
}

impl<L: Lanes<P>, const P: usize, const F: usize> WithSimd for Gradient<'_, L, P, F> {
    type Output = Result<Derivatives>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { lanes, signs, rows, .. } = self;
        let (order, digits) = (signs.order(), signs.copies().len());
        let (width, zero) = (rows.len() / digits, [simd.splat_f64s(0.0); P]);
        let by_lane = Table::<F>::new(signs, signs.lanes(), rows, width, L::PARTS);
        let by_tile = Table::<F>::new(signs, signs.tiles(), rows, width, L::PARTS);
        let (middle, middle_weights) = signs.tabulate(signs.middle(), rows, width);
        let vectors = by_lane.weights.len().div_ceil(S::F64_LANES);
        let (tiles, steps) = (by_tile.weights.len().div_ceil(TILE), middle_weights.len());
        let mut lane_sums = Aligned::<Number<S, F>>::zeros(vectors * order);
        let mut tile_sums = Aligned::<[[f64; TILE]; F]>::zeros(tiles * order);
        by_lane.interleave(S::F64_LANES, order, lane_sums.doubles());
        by_tile.interleave(TILE, order, tile_sums.doubles());
        let lane_weights = Aligned::<S::f64s>::padded(&by_lane.weights);
        let tile_weights = Aligned::<[f64; TILE]>::padded(&by_tile.weights);

        let mut columns = Columns::<S, P, F> {
            shared: Aligned::zeros(order),
            saved: Aligned::zeros(order),
            sums: Aligned::zeros(order),
            sizes: Aligned::zeros(order),
        };
        let mut marginals = Marginals::<S, P>::new(signs, [vectors, tiles, steps]);
        let mut outer = Odometer::at(self.chunks.start, signs, rows, width);
        let mut walk = vec![[0.0; F]; order];
        for _ in self.chunks.clone() {
            self.run.check()?;
            for (step, middle) in middle.chunks_exact(width).enumerate() {
                for (col, sum) in walk.iter_mut().enumerate() {
                    *sum = column_sum(middle, &outer.sums[..width], order, L::PARTS, col);
                }
                let step_weight = simd.splat_f64s(middle_weights[step] * outer.weight);
                for (vector, lane_sums) in lane_sums.chunks_exact(order).enumerate() {
                    for ((shared, &w), &l) in columns.shared.iter_mut().zip(&walk).zip(lane_sums) {
                        *shared = add_planes(simd, splat(simd, w), l);
                    }
                    let weight = simd.mul_f64s(lane_weights[vector], step_weight);
                    let by_tile = marginals.by_tile.chunks_exact_mut(order);
                    for ((marginals, sums), weights) in
                        by_tile.zip(tile_sums.chunks_exact(order)).zip(tile_weights.iter())
                    {
                        self.add_tile(simd, &mut columns, sums, (weights, weight), marginals);
                    }
                    let by_lane = &mut marginals.by_lane[vector * order..][..order];
                    let by_step = &mut marginals.by_step[step * order..][..order];
                    for ((sum, of_lane), of_step) in
                        columns.sums.iter_mut().zip(by_lane).zip(by_step)
                    {
                        let sum = std::mem::replace(sum, zero);
                        *of_lane = lanes.plus(simd, *of_lane, sum);
                        *of_step = lanes.plus(simd, *of_step, sum);
                    }
                }
            }
            marginals.empty_into_totals(simd, lanes, signs, &outer);
            outer.advance();
        }
        Ok(Derivatives {
            sums: marginals.totals.iter().map(|parts| parts.map(|it| across_lanes(&it))).collect(),
            sizes: columns.sizes.iter().map(|&size| across_lanes(&[size]).hi).collect(),
        })
    }
}

impl<L: Lanes<P>, const P: usize, const F: usize> Gradient<'_, L, P, F> {
    /// Sweeps up and down the columns, for the terms of one tile.
    #[inline(always)]
    fn add_tile<S: Simd>(
        &self,
        simd: S,
        columns: &mut Columns<S, P, F>,
        tile_sums: &[[[f64; TILE]; F]],
        (tile_weights, weight): (&[f64; TILE], S::f64s),
        marginals: &mut [[Number<S, P>; TILE]],
    ) {
        let lanes = self.lanes;
        let mut one = [simd.splat_f64s(0.0); P];
        one[0] = simd.splat_f64s(1.0);
        let mut before = [lanes.weigh(simd, one, weight); TILE];
        for (product, &weight) in before.iter_mut().zip(tile_weights) {
            *product = lanes.weigh(simd, *product, simd.splat_f64s(weight));
        }
        for ((saved, &shared), sums) in
            columns.saved.iter_mut().zip(&*columns.shared).zip(tile_sums)
        {
            for entry in 0..TILE {
                let factor = self.factor(simd, shared, sums, entry);
                saved[entry] = [before[entry], factor];
                before[entry] = lanes.times(simd, before[entry], factor);
            }
        }

        let mut after = [one; TILE];
        let totals = columns.sums.iter_mut().zip(columns.sizes.iter_mut());
        for ((saved, marginals), (sum, size)) in
            columns.saved.iter().zip(marginals).zip(totals).rev()
        {
            let mut products = after;
            for entry in 0..TILE {
                let [before, factor] = saved[entry];
                products[entry] = lanes.times(simd, before, after[entry]);
                after[entry] = lanes.times(simd, after[entry], factor);
                marginals[entry] = lanes.plus(simd, marginals[entry], products[entry]);
            }
            let (mut new_sum, mut new_size) = (*sum, *size);
            for product in products {
                new_sum = lanes.plus(simd, new_sum, product);
                new_size = simd.add_f64s(new_size, lanes.size(simd, product));
            }
            (*sum, *size) = (new_sum, new_size);
        }
    }

    #[inline(always)]
    fn factor<S: Simd>(
        &self,
        simd: S,
        shared: Number<S, F>,
        tile_sums: &[[f64; TILE]; F],
        entry: usize,
    ) -> Number<S, P> {
        let (mut first, mut second) = ([shared[0]; P], [shared[0]; P]);
        for plane in 0..P {
            (first[plane], second[plane]) =
                (shared[plane], simd.splat_f64s(tile_sums[plane][entry]));
            if F > P {
                let fine = simd.splat_f64s(tile_sums[F - P + plane][entry]);
                first[plane] = simd.add_f64s(first[plane], second[plane]);
                second[plane] = simd.add_f64s(shared[F - P + plane], fine);
            }
        }
        self.lanes.factor(simd, first, second)
    }
}
