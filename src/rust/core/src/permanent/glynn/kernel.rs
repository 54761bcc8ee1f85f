//! The vector kernel of Glynn's formula. It is this loop, for a matrix `a` of order n:
//!
//! ```text
//! total = 0
//! for each d in {+1, -1}^n with d[0] = +1:            2^(n - 1) sign vectors
//!     term = d[0] d[1] ... d[n - 1]                   the term's weight
//!     for each column j:
//!         term *= d[0] a[0][j] + ... + d[n - 1] a[n - 1][j]       one factor
//!     total += term
//! permanent = total / 2^(n - 1)
//! ```
//!
//! That takes n^2 operations a term. The tricks below, in turn, bring it to about 1.5 n operations
//! for a whole vector of terms.
//!
//! 1. **Tables.** Cut the rows into groups. A column's signed sum is then the sum of one part from
//!    each group, and a small group has so few settings of its signs that all its parts can be
//!    tabulated once. This does the work of the usual Gray code, but no term waits for the last.
//!
//! 2. **Three groups, one for each level of the machine.** The first rows' settings lie across the
//!    *lanes* of a vector. The next rows' are taken four at a time, a *tile*, so that four products
//!    are under way while each waits for the multiplier. All other rows make the *walk*, whose
//!    settings are its *steps*. With w, l and t for their parts:
//!
//!    ```text
//!    for each step:
//!        for each vector of lanes:
//!            v[j] = w[j] + l[j], for each column j       shared by all the tiles
//!            for each tile:
//!                for each column j:
//!                    product[0..4] *= v[j] + t[0..4][j]  one addition and one multiplication
//!                total += weights * product[0..4]
//!    ```
//!
//! 3. **Several steps at once**, as many as leave their products in half of the registers. Each t
//!    that is loaded then serves them all. Those products are a [`Block`].
//!
//! 4. **Two columns as one factor.** Multiplied out, (w + l + t)(w' + l' + t') is a sum of three
//!    numbers that each depend on only two of the groups, and so can be shared in their turn. Two
//!    columns then cost two additions and one multiplication: see [`super::partial_sums`].
//!
//! 5. **Repeated rows.** If a row stands m times, only the number of its copies that are negated
//!    matters. Its sign becomes a digit with m + 1 values, and the weight takes a binomial
//!    coefficient: see [`super::signs`].
//!
//! 6. **Chunks.** The walk's first digits are tabulated too, and make a *chunk* of steps. An odometer
//!    counts through the others. Its sums are exact, so it can start at any chunk and give the same
//!    bits: threads, workers and checkpoints each take a range of chunks.
//!
//! 7. **Any arithmetic.** The loop is written against [`Lanes`], and so runs on real or complex
//!    doubles, on double-doubles, and modulo a prime.
//!
//! This file walks and multiplies. [`super::totals`] adds up the terms with what is needed to
//! estimate their error, and [`super::limbs`] adds them up as exact integers.

use std::ops::Range;
use std::slice::ChunksExact;

use pulp::Simd;

use super::lanes::{Lanes, Number};
use super::partial_sums::{broadcast, steps_of, Band, PartialSums, Tile};
use super::signs::{Odometer, Signs, MAX_STEPS, TILE};
use super::tables::column_sum;
use crate::run::Run;
use crate::Result;

pub struct Kernel<'a, L, const P: usize> {
    pub lanes: L,
    pub signs: &'a Signs,
    /// For each digit: the entries' coarse parts, column by column, and then any fine parts.
    /// Every signed sum of either must be exact.
    pub rows: &'a [f64],
    pub chunks: Range<u64>,
    /// 1, but unknown to the compiler.
    pub one: f64,
    pub run: &'a Run,
}

/// One number for each step and each entry of a tile.
pub type Block<S, const P: usize> = [[Number<S, P>; TILE]; MAX_STEPS];

/// One factor's vectors, scalars and corners.
pub type FactorParts<'a, S, const P: usize> =
    ((&'a [Number<S, P>], &'a [[Band; P]]), &'a [Number<S, P>]);

/// Where the walk stands: at a few steps, and one vector of lanes.
pub struct Stop<S: Simd> {
    /// The number of the first of those steps, in the entire walk.
    pub step: u64,
    pub vector: usize,
    /// Each step's weight times the lanes'. It is 0 past the end of a chunk.
    pub weights: [S::f64s; MAX_STEPS],
}

impl<L: Lanes<P>, const P: usize> Kernel<'_, L, P> {
    /// Calls `visit`, which must be `#[inline(always)]`, with the partial sums at every stop.
    #[inline(always)]
    pub fn walk<S: Simd>(
        &self,
        simd: S,
        mut visit: impl FnMut(&PartialSums<S, L, P>, &Stop<S>),
    ) -> Result<()> {
        let (order, width) = (self.signs.order(), self.rows.len() / self.signs.copies().len());
        let mut partials =
            PartialSums::<S, L, P>::new(simd, self.lanes, self.signs, self.rows, width);
        let (middle, middle_weights) = self.signs.tabulate(self.signs.middle(), self.rows, width);
        let mut outer = Odometer::at(self.chunks.start, self.signs, self.rows, width);
        let (steps, at_once) = (middle_weights.len(), steps_of::<S, P>());
        // The column past the last stays 1.
        let mut walk =
            vec![std::array::from_fn(|plane| f64::from(plane == 0)); (order + 1) * at_once];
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
                let step = chunk.wrapping_mul(steps as u64).wrapping_add(first as u64);
                partials.make_scalars(simd, &walk);
                for vector in 0..partials.lane_weights.len() {
                    partials.make_vectors(simd, &walk, vector);
                    let mut weights = [partials.lane_weights[vector]; MAX_STEPS];
                    for (weight, step_weight) in weights.iter_mut().zip(step_weights) {
                        *weight = simd.mul_f64s(*weight, simd.splat_f64s(step_weight));
                    }
                    visit(&partials, &Stop { step, vector, weights });
                }
            }
            outer.advance();
        }
        Ok(())
    }

    /// The products of some factors. If those start with the first pair of columns, they also
    /// carry the tile's weights.
    #[inline(always)]
    pub fn products<S: Simd>(
        &self,
        simd: S,
        tile: &Tile<S, P>,
        factors: Range<usize>,
    ) -> Block<S, P> {
        let steps = steps_of::<S, P>();
        let mut products = [[[simd.splat_f64s(0.0); P]; TILE]; MAX_STEPS];
        let weighted = factors.start == 0;
        let mut factors = Self::factors(tile, factors);
        let first = factors.next().expect("a term has a factor");
        for entry in 0..TILE {
            for (step, products) in products[..steps].iter_mut().enumerate() {
                products[entry] = self.factor(simd, first, tile, (step, entry), weighted);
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
    pub fn factors<'t, S: Simd>(
        tile: &Tile<'t, S, P>,
        range: Range<usize>,
    ) -> impl Iterator<Item = FactorParts<'t, S, P>> {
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
    pub fn factor<S: Simd>(
        &self,
        simd: S,
        ((vectors, scalars), corners): FactorParts<S, P>,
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
}
