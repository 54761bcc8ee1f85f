//! The marginal sums of [`super::gradient`], and how they become its totals.

use pulp::Simd;

use super::lanes::{Lanes, Number};
use super::signs::{Odometer, Signs, TILE};
use super::tables::Aligned;
use crate::number::Twofold;

/// One chunk's sums for each setting of each group, column by column.
pub struct Marginals<S: Simd, const P: usize> {
    pub by_lane: Aligned<Number<S, P>>,
    pub by_tile: Aligned<[Number<S, P>; TILE]>,
    pub by_step: Aligned<Number<S, P>>,
    /// For each digit but the outer ones, and each setting of its group: d[i], summed over the copies
    /// of its row. The lanes' are vectors.
    multiples: Vec<Aligned<S::f64s>>,
    /// By digit, column and part: a high and a low vector.
    pub totals: Aligned<[[S::f64s; 2]; 2]>,
}

impl<S: Simd, const P: usize> Marginals<S, P> {
    pub fn new(signs: &Signs, [vectors, tiles, steps]: [usize; 3]) -> Self {
        let order = signs.order();
        let mut multiples = Vec::new();
        for (group, repeats) in
            [(signs.lanes(), 1), (signs.tiles(), S::F64_LANES), (signs.middle(), S::F64_LANES)]
        {
            for digit in group.clone() {
                let each = signs.multiples(group.clone(), digit);
                let doubles = each.flat_map(|multiple| std::iter::repeat_n(multiple, repeats));
                multiples.push(Aligned::padded(&doubles.collect::<Vec<_>>()));
            }
        }
        Self {
            by_lane: Aligned::zeros(vectors * order),
            by_tile: Aligned::zeros(tiles * order),
            by_step: Aligned::zeros(steps * order),
            multiples,
            totals: Aligned::zeros(signs.copies().len() * order),
        }
    }

    #[inline(always)]
    pub fn empty_into_totals<L: Lanes<P>>(
        &mut self,
        simd: S,
        lanes: L,
        signs: &Signs,
        outer: &Odometer,
    ) {
        let (order, zero) = (signs.order(), simd.splat_f64s(0.0));
        let (by_lane, by_tile, by_step) = (&*self.by_lane, &*self.by_tile, &*self.by_step);
        for col in 0..order {
            let mut entire = [zero; P];
            for marginals in by_step.chunks_exact(order) {
                entire = lanes.plus(simd, entire, marginals[col]);
            }
            for digit in 0..signs.copies().len() {
                let mut sum = [zero; P];
                let Some(multiples) = self.multiples.get(digit) else {
                    sum = lanes.weigh(simd, entire, simd.splat_f64s(outer.multiple(digit)));
                    add_exactly::<S, L, P>(simd, &mut self.totals[digit * order + col], sum);
                    continue;
                };
                for (setting, &multiple) in multiples.iter().enumerate() {
                    let marginal = if digit < signs.tiles().start {
                        by_lane[setting * order + col]
                    } else if digit < signs.middle().start {
                        by_tile[setting / TILE * order + col][setting % TILE]
                    } else {
                        by_step[setting * order + col]
                    };
                    sum = lanes.plus(simd, sum, lanes.weigh(simd, marginal, multiple));
                }
                add_exactly::<S, L, P>(simd, &mut self.totals[digit * order + col], sum);
            }
        }
        for doubles in [self.by_lane.doubles(), self.by_tile.doubles(), self.by_step.doubles()] {
            doubles.fill(0.0);
        }
    }
}

#[inline(always)]
fn add_exactly<S: Simd, L: Lanes<P>, const P: usize>(
    simd: S,
    parts: &mut [[S::f64s; 2]; 2],
    number: Number<S, P>,
) {
    for (plane, &more) in number.iter().enumerate() {
        let [hi, lo] = parts[plane % L::PARTS];
        let sum = Twofold::sum(simd, hi, more);
        let Twofold { hi, lo } = Twofold::sum(simd, sum.hi, simd.add_f64s(sum.lo, lo));
        parts[plane % L::PARTS] = [hi, lo];
    }
}
