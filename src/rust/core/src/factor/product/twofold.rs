//! The product's kernel for double-doubles. The high and low parts are packed in separate vectors,
//! and a sum is normalised only now and then.

use pulp::{Simd, WithSimd};

use super::{pieces, Real, Scratch};
use crate::number::{DoubleDouble, Twofold};
use crate::run::Run;
use crate::Result;

/// The size of a packed block.
const BLOCK_ROWS: usize = 96;
const BLOCK_DEPTH: usize = 256;

/// The columns of a tile, which is one vector tall.
const WIDTH: usize = 4;

/// Over more steps, a sum's low part would grow enough to lose bits.
const STEPS_PER_NORMALISATION: usize = 16;

pub(super) fn subtract(
    product: Real<DoubleDouble>,
    scratch: &mut Scratch,
    run: &Run,
) -> Result<()> {
    run.backend().dispatch(Kernel { product, scratch, run })
}

struct Kernel<'a> {
    product: Real<'a, DoubleDouble>,
    scratch: &'a mut Scratch,
    run: &'a Run,
}

impl WithSimd for Kernel<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        let Self { product, scratch, run } = self;
        let (lanes, rows, cols) = (S::F64_LANES, product.update.rows.clone(), product.cols());
        for steps in pieces(0..product.update.depth, BLOCK_DEPTH) {
            for block in pieces(rows.clone(), BLOCK_ROWS) {
                let strip = 2 * lanes * steps.len();
                let packed = scratch.aligned(block.len().div_ceil(lanes) * strip);
                let tiles = pieces(block.clone(), lanes);
                for (tile, out) in tiles.clone().zip(packed.chunks_mut(strip)) {
                    for (step, out) in steps.clone().zip(out.chunks_exact_mut(2 * lanes)) {
                        for lane in 0..lanes {
                            let row = (tile.start + lane).min(tile.end - 1) - rows.start;
                            let DoubleDouble { hi, lo } = left_entry(&product, row, step);
                            (out[lane], out[lanes + lane]) = (hi, lo);
                        }
                    }
                }
                for first in (0..cols).step_by(WIDTH) {
                    let (top, stride) = (product.top(first), product.update.stride);
                    let tiles = tiles.clone().zip(packed.chunks(strip));
                    for (tile, left) in tiles.filter(|(tile, _)| tile.end > top) {
                        let right = product.right(first, cols, &steps);
                        let sums = sum_tile(simd, S::as_simd_f64s(left).0, right);
                        for (col, sum) in (first..cols).zip(&sums) {
                            let hi: &[f64] = bytemuck::cast_slice(std::slice::from_ref(&sum.hi));
                            let lo: &[f64] = bytemuck::cast_slice(std::slice::from_ref(&sum.lo));
                            let column = &mut product.update.target[col * stride..][tile.clone()];
                            for ((x, &hi), &lo) in column.iter_mut().zip(hi).zip(lo) {
                                *x = *x - DoubleDouble { hi, lo };
                            }
                        }
                    }
                }
                product.check(block.len(), steps.len(), run)?;
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn left_entry(product: &Real<DoubleDouble>, row: usize, step: usize) -> DoubleDouble {
    let left = product.update.left;
    let column = &left.entries[(step >> usize::from(product.complex)) * left.stride..];
    match (product.complex && step % 2 == 1, row % 2) {
        (false, _) => column[row],
        (true, 0) => -column[row + 1],
        (true, _) => column[row - 1],
    }
}

#[inline(always)]
fn sum_tile<S: Simd>(
    simd: S,
    left: &[S::f64s],
    right: [&[DoubleDouble]; WIDTH],
) -> [Twofold<S::f64s>; WIDTH] {
    let zero = simd.splat_f64s(0.0);
    let mut sums = [Twofold { hi: zero, lo: zero }; WIDTH];
    for steps in pieces(0..left.len() / 2, STEPS_PER_NORMALISATION) {
        for step in steps {
            let left = Twofold { hi: left[2 * step], lo: left[2 * step + 1] };
            for col in 0..WIDTH {
                let DoubleDouble { hi, lo } = right[col][step];
                let factor = Twofold { hi: simd.splat_f64s(hi), lo: simd.splat_f64s(lo) };
                sums[col] = sums[col].plus(simd, left.times(simd, factor));
            }
        }
        for sum in &mut sums {
            *sum = sum.normalised(simd);
        }
    }
    sums
}
