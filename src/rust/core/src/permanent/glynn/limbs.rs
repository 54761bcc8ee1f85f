//! Glynn's sum in exact integers, for real entries of up to about 20 bits.
//!
//! The floating kernel makes no rounding error while its numbers are integers below 2^53. So a
//! term's factors are cut into groups whose products stay that small, and only those few products
//! need long multiplication, on limbs of 50 bits that are held in doubles. Half of the groups
//! multiply into one long number and half into another. The limbs of their product go straight into
//! the totals, with no carries (Emmart, Zheng and Weems 2018).
//!
//! Each term is made once, where [`super::modular`] makes it again for every prime.

use std::ops::Range;

use bytemuck::cast_slice;
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use pulp::{Simd, WithSimd};

use super::kernel::{Block, Kernel, Stop};
use super::lanes::Doubles;
use super::partial_sums::{steps_of, Tile};
use super::signs::{Signs, MAX_STEPS, TILE};
use super::tables::Aligned;
use crate::Result;

const LIMB_BITS: usize = 50;
const BASE: f64 = (1u64 << LIMB_BITS) as f64;

/// A limb is at most `BASE` in size, and stays so when it is multiplied by at most this.
const GROUP_LIMIT: f64 = BASE / 2.0;

/// Adding these rounds to an integer, and to a multiple of `BASE`. The bits of the sum are then
/// those of the constant, plus the integer or the multiple.
const LOW: f64 = (3u64 << 51) as f64;
const HIGH: f64 = LOW * BASE;

/// A total of 64 bits has room for this many products of limbs, at 1.5 `BASE` each.
const PRODUCTS_PER_FLUSH: usize = 4096;

/// The kernel's factors, which are pairs of columns, in runs whose products are exact. The first
/// run also takes a tile's weight. The last takes the other weights, and may have no factor.
pub struct Groups(Vec<Range<usize>>);

impl Groups {
    /// `None` if one factor is already too large. `rows` holds integers.
    pub fn new(signs: &Signs, rows: &[f64]) -> Option<Self> {
        let norms = signs.one_norms(rows);
        let [tile_weight, other_weights] = signs.heaviest();
        let (mut groups, mut start, mut bound) = (Vec::new(), 0, tile_weight);
        for (factor, pair) in norms.chunks(2).enumerate() {
            let size: f64 = pair.iter().map(|norm| norm.max(1.0)).product();
            if bound * size > GROUP_LIMIT && factor > 0 {
                groups.push(start..factor);
                (start, bound) = (factor, 1.0);
            }
            bound *= size;
            if bound > GROUP_LIMIT {
                return None;
            }
        }
        let end = norms.len().div_ceil(2);
        groups.push(start..end);
        if groups.len() == 1 || bound * other_weights > GROUP_LIMIT {
            groups.push(end..end);
        }
        Some(Self(groups))
    }

    /// The products of two limbs in one term.
    pub fn products(&self) -> usize {
        self.0.len() * (self.0.len() - 1) / 2
    }

    /// The limbs of a block's sum, which has two more for the count of its terms.
    pub fn sum_length(&self) -> usize {
        self.0.len() + 2
    }
}

/// The integer that has these limbs, lowest first.
pub fn from_limbs(limbs: impl DoubleEndedIterator<Item = i128>) -> BigInt {
    limbs.rev().fold(BigInt::zero(), |high, limb| (high << LIMB_BITS) + limb)
}

/// The one way to write `x` in `count` limbs of which only the last may be negative.
fn to_limbs(x: &BigInt, count: usize) -> Vec<f64> {
    let mask = BigInt::from((1u64 << LIMB_BITS) - 1);
    let limb = |place: usize| {
        let rest = x >> (place * LIMB_BITS);
        if place + 1 < count { rest & &mask } else { rest }.to_f64().unwrap_or(f64::NAN)
    };
    (0..count).map(limb).collect()
}

/// Gives the limbs of the sum of the kernel's terms.
pub struct ExactSum<'a> {
    pub kernel: Kernel<'a, Doubles, 1>,
    pub groups: Groups,
}

impl WithSimd for ExactSum<'_> {
    type Output = Result<Vec<f64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (count, half) = (self.groups.0.len(), self.groups.0.len() / 2);
        let mut limbs = Aligned::<Block<S, 1>>::zeros(count);
        let limbs = &mut *limbs;
        let mut totals = Totals::new(simd, count);
        self.kernel.walk(
            simd,
            #[inline(always)]
            |partials, stop| {
                for tile in 0..partials.tile_weights.len() / TILE {
                    let tile = partials.tile(stop.vector, tile);
                    for index in 0..count {
                        let group = self.group(simd, &tile, stop, index);
                        let first = if index < half { 0 } else { half };
                        multiply(simd, &mut limbs[first..=index], &group);
                    }
                    totals.add_products(simd, &limbs[..half], &limbs[half..]);
                }
            },
        )?;
        totals.flush(simd);
        Ok(to_limbs(&from_limbs(totals.flushed.into_iter()), self.groups.sum_length()))
    }
}

impl ExactSum<'_> {
    /// The product of one group, for each term of a tile.
    #[inline(always)]
    fn group<S: Simd>(
        &self,
        simd: S,
        tile: &Tile<S, 1>,
        stop: &Stop<S>,
        index: usize,
    ) -> Block<S, 1> {
        let factors = self.groups.0[index].clone();
        let mut products = match factors.is_empty() {
            true => [[[simd.splat_f64s(1.0)]; TILE]; MAX_STEPS],
            false => self.kernel.products(simd, tile, factors),
        };
        if index + 1 == self.groups.0.len() {
            for (products, weight) in products[..steps_of::<S, 1>()].iter_mut().zip(stop.weights) {
                for [product] in products {
                    *product = simd.mul_f64s(*product, weight);
                }
            }
        }
        products
    }
}

/// Multiplies the numbers in all but the last of `limbs` by `group`, which fills the last too.
/// With no limb they count as 1.
#[inline(always)]
fn multiply<S: Simd>(simd: S, limbs: &mut [Block<S, 1>], group: &Block<S, 1>) {
    let steps = steps_of::<S, 1>();
    let (high, shift) = (simd.splat_f64s(HIGH), simd.splat_f64s(1.0 / BASE));
    let Some((top, lower)) = limbs.split_last_mut() else { return };
    if lower.is_empty() {
        return top[..steps].copy_from_slice(&group[..steps]);
    }
    for step in 0..steps {
        let mut carries = [simd.splat_f64s(0.0); TILE];
        for limb in lower.iter_mut() {
            for entry in 0..TILE {
                let ([a], [b]) = (limb[step][entry], group[step][entry]);
                let carry = simd.sub_f64s(simd.mul_add_f64s(a, b, high), high);
                let low = simd.mul_add_f64s(a, b, simd.neg_f64s(carry));
                limb[step][entry] = [simd.mul_add_e_f64s(carries[entry], shift, low)];
                carries[entry] = carry;
            }
        }
        for entry in 0..TILE {
            top[step][entry] = [simd.mul_f64s(carries[entry], shift)];
        }
    }
}

/// For each limb of the sum: a signed integer in each lane, and what has been moved out of those.
struct Totals<S: Simd> {
    lanes: Vec<S::u64s>,
    flushed: Vec<i128>,
    /// The most products that any one total has taken since.
    taken: usize,
}

impl<S: Simd> Totals<S> {
    const TERMS: usize = steps_of::<S, 1>() * TILE;

    #[inline(always)]
    fn new(simd: S, count: usize) -> Self {
        Self { lanes: vec![simd.splat_u64s(0); count], flushed: vec![0; count], taken: 0 }
    }

    /// Adds the product of the two long numbers of each term.
    #[inline(always)]
    fn add_products(&mut self, simd: S, shorter: &[Block<S, 1>], longer: &[Block<S, 1>]) {
        if self.taken + shorter.len() * Self::TERMS > PRODUCTS_PER_FLUSH {
            self.flush(simd);
        }
        self.taken += shorter.len() * Self::TERMS;
        let (high, both) = (simd.splat_f64s(HIGH), simd.splat_f64s(HIGH + LOW));
        let [low_start, high_start] =
            [LOW, HIGH].map(|it| it.to_bits().wrapping_mul(Self::TERMS as u64).wrapping_neg());
        for (i, a) in shorter.iter().enumerate() {
            for (j, b) in longer.iter().enumerate() {
                let mut sums = [simd.splat_u64s(low_start), simd.splat_u64s(high_start)];
                for step in 0..steps_of::<S, 1>() {
                    for entry in 0..TILE {
                        let ([a], [b]) = (a[step][entry], b[step][entry]);
                        let upper = simd.mul_add_f64s(a, b, high);
                        let lower = simd.mul_add_f64s(a, b, simd.sub_f64s(both, upper));
                        sums[0] = simd.add_u64s(sums[0], simd.transmute_u64s_f64s(lower));
                        sums[1] = simd.add_u64s(sums[1], simd.transmute_u64s_f64s(upper));
                    }
                }
                for (total, sum) in self.lanes[i + j..][..2].iter_mut().zip(sums) {
                    *total = simd.add_u64s(*total, sum);
                }
            }
        }
    }

    #[inline(always)]
    fn flush(&mut self, simd: S) {
        for (flushed, lanes) in self.flushed.iter_mut().zip(&mut self.lanes) {
            *flushed +=
                cast_slice::<_, i64>(&[*lanes]).iter().map(|&x| i128::from(x)).sum::<i128>();
            *lanes = simd.splat_u64s(0);
        }
        self.taken = 0;
    }
}
