//! The matrix product that does nearly all the work of a large LU, real, complex or modular.
//!
//! It follows Goto and van de Geijn (2008): a block of the left factor is packed to fit the cache,
//! and each tile of the result is summed in registers. Every entry gets the same operations in the
//! same order wherever its tile starts, so sharing the columns among threads changes no bit.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// The size of a packed block.
const BLOCK_ROWS: usize = 192;
const BLOCK_DEPTH: usize = 256;

/// The vectors in one column of a tile.
const TILE_VECTORS: usize = 3;
const CACHE_LINE: usize = 64;

/// `target[rows, ] -= left[rows, ] target[inner, ]`. Both hold whole columns, `stride` long, and
/// `left` has one for each of `inner`.
pub struct Update<'a, T> {
    pub left: &'a [T],
    pub target: &'a mut [T],
    pub stride: usize,
    pub rows: Range<usize>,
    pub inner: Range<usize>,
}

/// Memory for packed blocks, kept from one product to the next.
#[derive(Default)]
pub struct Scratch(Vec<f64>);

impl Scratch {
    fn aligned(&mut self, length: usize) -> &mut [f64] {
        let slack = CACHE_LINE / size_of::<f64>();
        if self.0.len() < length + slack {
            self.0.resize(length + slack, 0.0);
        }
        let start = self.0.as_ptr().align_offset(CACHE_LINE).min(slack);
        &mut self.0[start..start + length]
    }
}

#[inline(always)]
pub fn subtract_multiple<T: Float>(target: &mut [T], source: &[T], factor: T) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target = *target - source * factor;
    }
}

/// The plain loop, which double-doubles take.
fn by_columns<T: Float>(update: Update<T>, run: &Run) -> Result<()> {
    let Update { left, target, stride, rows, inner } = update;
    run.backend().vectorised(
        #[inline(always)]
        || {
            for target in target.chunks_exact_mut(stride) {
                for (left, row) in left.chunks_exact(stride).zip(inner.clone()) {
                    let factor = target[row];
                    subtract_multiple(&mut target[rows.clone()], &left[rows.clone()], factor);
                }
            }
        },
    );
    run.check()
}

/// A complex product is the real product of twice the size in which
/// each a + bi of `left` stands for the block [a, -b; b, a] (Van Zee 2020).
pub fn subtract_product<T: Float>(
    update: Update<T>,
    scratch: &mut Scratch,
    run: &Run,
) -> Result<()> {
    if !T::IS_DOUBLE {
        return by_columns(update, run);
    }
    let parts = size_of::<T>() / size_of::<f64>();
    let widen = |range: Range<usize>| range.start * parts..range.end * parts;
    let update = Update {
        left: bytemuck::cast_slice(update.left),
        target: bytemuck::cast_slice_mut(update.target),
        stride: update.stride * parts,
        rows: widen(update.rows),
        inner: widen(update.inner),
    };
    Product { update, complex: parts == 2, scratch, run }.dispatch()
}

struct Product<'a> {
    update: Update<'a, f64>,
    complex: bool,
    scratch: &'a mut Scratch,
    run: &'a Run,
}

/// `range` in pieces of at most `length`.
#[inline(always)]
pub fn pieces(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let end = range.end;
    range.step_by(length).map(move |start| start..end.min(start + length))
}

impl WithSimd for Product<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        if S::REGISTER_COUNT >= 32 {
            self.by_tiles::<S, 8>(simd)
        } else {
            self.by_tiles::<S, 4>(simd)
        }
    }
}

impl Product<'_> {
    /// Not generic, so that the kernel is compiled once for each back end.
    fn dispatch(self) -> Result<()> {
        self.run.backend().dispatch(self)
    }

    #[inline(always)]
    fn by_tiles<S: Simd, const WIDTH: usize>(self, simd: S) -> Result<()> {
        let Self { update: Update { left, target, stride, rows, inner }, complex, scratch, run } =
            self;
        let (lanes, tile_rows) = (S::F64_LANES, TILE_VECTORS * S::F64_LANES);
        for depth in pieces(inner.clone(), BLOCK_DEPTH) {
            let columns = depth.start - inner.start..depth.end - inner.start;
            for block in pieces(rows.clone(), BLOCK_ROWS) {
                if depth.len() == BLOCK_DEPTH {
                    run.check()?;
                }
                let packed = scratch.aligned(block.len().next_multiple_of(lanes) * depth.len());
                let packed = S::as_mut_simd_f64s(packed).0;
                let strip = TILE_VECTORS * depth.len();
                for (tile, out) in pieces(block.clone(), tile_rows).zip(packed.chunks_mut(strip)) {
                    pack(simd, left, stride, tile, columns.clone(), complex, out);
                }
                for target in target.chunks_mut(WIDTH * stride) {
                    for (tile, left) in pieces(block.clone(), tile_rows).zip(packed.chunks(strip)) {
                        let (vectors, inner) = (tile.len().div_ceil(lanes), depth.clone());
                        let tile = Tile { left, target, stride, rows: tile, inner };
                        match vectors {
                            1 => tile.subtract::<S, 1, WIDTH>(simd),
                            2 => tile.subtract::<S, 2, WIDTH>(simd),
                            _ => tile.subtract::<S, TILE_VECTORS, WIDTH>(simd),
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// Copies `rows` of these columns to `out`, each padded to whole vectors.
#[inline(always)]
fn pack<S: Simd>(
    simd: S,
    left: &[f64],
    stride: usize,
    rows: Range<usize>,
    columns: Range<usize>,
    complex: bool,
    out: &mut [S::f64s],
) {
    let vectors = rows.len().div_ceil(S::F64_LANES);
    for (col, out) in columns.zip(out.chunks_exact_mut(vectors)) {
        let column = &left[(col >> usize::from(complex)) * stride..];
        if complex && col % 2 == 1 {
            out[vectors - 1] = simd.splat_f64s(0.0);
            for (out, row) in bytemuck::cast_slice_mut::<_, f64>(out).iter_mut().zip(rows.clone()) {
                *out = if row % 2 == 0 { -column[row + 1] } else { column[row - 1] };
            }
            continue;
        }
        let (full, rest) = S::as_simd_f64s(&column[rows.clone()]);
        // A loop of fixed length, or it would become a call to `memcpy`.
        for vector in 0..TILE_VECTORS {
            if vector < full.len() {
                out[vector] = full[vector];
            }
        }
        if !rest.is_empty() {
            out[full.len()] = simd.partial_load_f64s(rest);
        }
    }
}

/// An [`Update`] of a few rows and columns, with `left` packed.
struct Tile<'a, V> {
    left: &'a [V],
    target: &'a mut [f64],
    stride: usize,
    rows: Range<usize>,
    inner: Range<usize>,
}

impl<V: Copy> Tile<'_, V> {
    #[inline(always)]
    fn subtract<S: Simd<f64s = V>, const VECTORS: usize, const WIDTH: usize>(self, simd: S) {
        let Self { left, target, stride, rows, inner } = self;
        let depth = inner.len();
        // Past the last column, the first is summed again and dropped.
        let mut right = [&target[inner.start..][..depth]; WIDTH];
        for (col, right) in right.iter_mut().enumerate() {
            let start = if col * stride < target.len() { col * stride } else { 0 };
            *right = &target[start + inner.start..][..depth];
        }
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
