//! The product's kernel for doubles.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::{pieces, Real, Scratch, Strided};
use crate::run::Run;
use crate::Result;

/// The size of a packed block.
const BLOCK_ROWS: usize = 192;
const BLOCK_DEPTH: usize = 256;

pub(super) fn subtract(product: Real<f64>, scratch: &mut Scratch, run: &Run) -> Result<()> {
    run.backend().dispatch(Kernel { product, scratch, run })
}

struct Kernel<'a> {
    product: Real<'a, f64>,
    scratch: &'a mut Scratch,
    run: &'a Run,
}

impl WithSimd for Kernel<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        // A tile leaves a register to spare, or the compiler keeps one of its sums in memory.
        if S::REGISTER_COUNT >= 32 {
            self.by_tiles::<S, 3, 8>(simd)
        } else {
            self.by_tiles::<S, 2, 6>(simd)
        }
    }
}

impl Kernel<'_> {
    /// A tile is so many vectors high, and columns wide.
    #[inline(always)]
    fn by_tiles<S: Simd, const HEIGHT: usize, const WIDTH: usize>(self, simd: S) -> Result<()> {
        let Self { mut product, scratch, run } = self;
        let (lanes, tile_rows) = (S::F64_LANES, HEIGHT * S::F64_LANES);
        let (rows, cols) = (product.update.rows.clone(), product.cols());
        for steps in pieces(0..product.update.depth, BLOCK_DEPTH) {
            for block in pieces(rows.clone(), BLOCK_ROWS) {
                let packed = scratch.aligned(block.len().next_multiple_of(lanes) * steps.len());
                let packed = S::as_mut_simd_f64s(packed).0;
                let strip = HEIGHT * steps.len();
                for (tile, out) in pieces(block.clone(), tile_rows).zip(packed.chunks_mut(strip)) {
                    let tile = tile.start - rows.start..tile.end - rows.start;
                    let (left, complex) = (product.update.left, product.complex);
                    pack::<S, HEIGHT>(simd, left, tile, steps.clone(), complex, out);
                }
                for first in (0..cols).step_by(WIDTH) {
                    let top = product.top(first);
                    for (rows, left) in pieces(block.clone(), tile_rows).zip(packed.chunks(strip)) {
                        if rows.end <= top {
                            continue;
                        }
                        let vectors = rows.len().div_ceil(lanes);
                        let tile = Tile { left, rows, cols: first..cols, steps: steps.clone() };
                        match (vectors, cols - first) {
                            (1, _) => tile.subtract::<S, 1, WIDTH>(simd, &mut product),
                            (2, ..=2) => tile.subtract::<S, 2, 2>(simd, &mut product),
                            (2, ..=4) => tile.subtract::<S, 2, 4>(simd, &mut product),
                            (2, _) if HEIGHT > 2 => {
                                tile.subtract::<S, 2, WIDTH>(simd, &mut product)
                            }
                            _ => tile.subtract::<S, HEIGHT, WIDTH>(simd, &mut product),
                        }
                    }
                }
                product.check(block.len(), steps.len(), run)?;
            }
        }
        Ok(())
    }
}

/// Copies `rows` of these columns to `out`, each padded to whole vectors.
#[inline(always)]
fn pack<S: Simd, const HEIGHT: usize>(
    simd: S,
    left: Strided<f64>,
    rows: Range<usize>,
    columns: Range<usize>,
    complex: bool,
    out: &mut [S::f64s],
) {
    let vectors = rows.len().div_ceil(S::F64_LANES);
    for (col, out) in columns.zip(out.chunks_exact_mut(vectors)) {
        let column = &left.entries[(col >> usize::from(complex)) * left.stride..];
        if complex && col % 2 == 1 {
            out[vectors - 1] = simd.splat_f64s(0.0);
            for (out, row) in bytemuck::cast_slice_mut::<_, f64>(out).iter_mut().zip(rows.clone()) {
                *out = if row % 2 == 0 { -column[row + 1] } else { column[row - 1] };
            }
            continue;
        }
        let (full, rest) = S::as_simd_f64s(&column[rows.clone()]);
        // A loop of fixed length, or it would become a call to `memcpy`.
        for vector in 0..HEIGHT {
            if vector < full.len() {
                out[vector] = full[vector];
            }
        }
        if !rest.is_empty() {
            out[full.len()] = simd.partial_load_f64s(rest);
        }
    }
}

/// A few rows, and the first few of `cols`, with their part of the left factor packed.
struct Tile<'a, V> {
    left: &'a [V],
    rows: Range<usize>,
    cols: Range<usize>,
    steps: Range<usize>,
}

impl<V: Copy> Tile<'_, V> {
    #[inline(always)]
    fn subtract<S: Simd<f64s = V>, const VECTORS: usize, const WIDTH: usize>(
        self,
        simd: S,
        product: &mut Real<f64>,
    ) {
        let Self { left, rows, cols, steps } = self;
        let (depth, right) = (steps.len(), product.right::<WIDTH>(cols.start, cols.end, &steps));
        let mut sums = [[simd.splat_f64s(0.0); VECTORS]; WIDTH];
        for (step, left) in (0..depth).zip(left.chunks_exact(VECTORS)) {
            for col in 0..WIDTH {
                let factor = simd.splat_f64s(right[col][step]);
                for vector in 0..VECTORS {
                    sums[col][vector] =
                        simd.mul_add_e_f64s(left[vector], factor, sums[col][vector]);
                }
            }
        }
        let stride = product.update.stride;
        let target = &mut product.update.target[cols.start * stride..];
        for (col, sums) in sums.into_iter().enumerate() {
            let Some(column) = target.get_mut(col * stride + rows.start..col * stride + rows.end)
            else {
                break;
            };
            let (full, rest) = S::as_mut_simd_f64s(column);
            for (vector, &sum) in sums.iter().enumerate() {
                match full.get_mut(vector) {
                    Some(entries) => *entries = simd.sub_f64s(*entries, sum),
                    None => {
                        let entries = simd.sub_f64s(simd.partial_load_f64s(rest), sum);
                        simd.partial_store_f64s(rest, entries);
                    }
                }
            }
        }
    }
}
