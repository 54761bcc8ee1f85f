//! The inner product's kernel for the commonest pairs, shaped like a matrix product's (Goto and van
//! de Geijn 2008): blocks of both factors are packed, and a tile of the result stays in registers.
//!
//! It rounds as the definition does. The processor's minimum and maximum drop NaNs, so the kernel
//! runs only where `g` can make none, and its caller sees to those in the input.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use pulp::{Simd, WithSimd};

use super::operand::Operand;
use super::operator::Op::{self, *};
use super::values::{any, has_infinity};
use crate::number::NA;
use crate::run::Run;
use crate::Result;

/// A tile's height in vectors, and its width. With its operands it fills sixteen registers.
const VECTORS: usize = 2;
const COLUMNS: usize = 6;
const SECONDS_PER_VECTOR: f64 = 2.5e-10;

/// Between false and true, so that `&` is the minimum and `|` the maximum.
const UNKNOWN: f64 = 0.5;

/// The most rows, inner indices and columns that are worked on together.
#[derive(Clone, Copy, Debug)]
pub struct Blocking {
    pub rows: usize,
    pub inner: usize,
    pub cols: usize,
}

impl Blocking {
    pub const DEFAULT: Self = Self { rows: 256, inner: 192, cols: 252 };
}

/// A matrix `x`, and some of the columns of `y`.
#[derive(Clone, Copy)]
pub struct Factors<'a, T> {
    pub rows: usize,
    pub inner: usize,
    pub x: &'a [T],
    pub y: &'a [T],
}

/// The blocks of `x`, with the inner index falling.
pub fn blocks(
    rows: usize,
    inner: usize,
    blocking: Blocking,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let spans = |total: usize, size: usize| {
        (0..total).step_by(size).map(move |start| start..total.min(start + size))
    };
    spans(inner, blocking.inner).rev().flat_map(move |indices| {
        spans(rows, blocking.rows).map(move |lines| (lines, indices.clone()))
    })
}

/// What the kernel's doubles stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Real,
    Logical,
    /// Two inner indices make one term, whose products are added before it joins the sum.
    Complex,
}

#[derive(Clone, Copy)]
pub struct Semiring {
    f: Op,
    g: Op,
    meaning: Meaning,
}

impl Semiring {
    /// `+ *` on the parts of complex numbers. Every block must have an even depth.
    pub const COMPLEX: Self = Self { f: Add, g: Mul, meaning: Meaning::Complex };

    /// `None` if the kernel does not serve this pair on these entries.
    pub fn of(f: Op, g: Op, x: &[f64], y: &[f64]) -> Option<Self> {
        let has = |values: &[f64], value: f64| any(values, |x| x == value);
        let clash = |test: &dyn Fn(&[f64], &[f64]) -> bool| test(x, y) || test(y, x);
        let (f, g, meaning) = match (f, g) {
            (Or, And) => (Max, Min, Meaning::Logical),
            (And, Or) => (Min, Max, Meaning::Logical),
            (Add, Mul) | (Min, Max) | (Max, Min) => (f, g, Meaning::Real),
            (Min | Max, Add) if !clash(&|a, b| has(a, -f64::INFINITY) && has(b, f64::INFINITY)) => {
                (f, g, Meaning::Real)
            }
            (Min | Max, Mul) if !clash(&|a, b| has_infinity(a) && has(b, 0.0)) => {
                (f, g, Meaning::Real)
            }
            _ => return None,
        };
        Some(Self { f, g, meaning })
    }

    /// The time for each term, when the result has this shape.
    pub fn seconds(rows: usize, cols: usize, run: &Run) -> f64 {
        let packing = 1e-9 / rows.max(1) as f64 + 1e-9 / cols.max(1) as f64;
        SECONDS_PER_VECTOR / run.backend().lanes() as f64 + packing
    }

    pub fn multiply(
        self,
        factors: Factors<f64>,
        result: &mut [f64],
        blocking: Blocking,
        run: &Run,
    ) -> Result<()> {
        // Only a negative zero keeps the sign of every zero, which decides a complex argument.
        result.fill(match self.meaning {
            Meaning::Complex => -0.0,
            _ => self.f.identity().expect("a semiring has a zero"),
        });
        run.backend().dispatch(Kernel { semiring: self, factors, result, blocking, run })?;
        if self.meaning == Meaning::Logical {
            result.iter_mut().for_each(|x| *x = if *x == UNKNOWN { NA } else { *x });
        }
        Ok(())
    }

    fn encode(self, packed: &mut [f64]) {
        if self.meaning == Meaning::Logical {
            packed.iter_mut().for_each(|x| *x = x.truth().map_or(UNKNOWN, f64::from));
        }
    }
}

struct Kernel<'a> {
    semiring: Semiring,
    factors: Factors<'a, f64>,
    result: &'a mut [f64],
    blocking: Blocking,
    run: &'a Run,
}

impl WithSimd for Kernel<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        let Self { semiring, factors, result, blocking, run } = self;
        let (rows, height) = (factors.rows, VECTORS * S::F64_LANES);
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for (lines, indices) in blocks(rows, factors.inner, blocking) {
            run.check()?;
            if lines.start == 0 {
                pack_right(factors, indices.clone(), &mut right);
                semiring.encode(right.as_flattened_mut());
            }
            let panels = lines.len().div_ceil(height);
            left.resize(panels * indices.len(), [simd.splat_f64s(0.0); VECTORS]);
            let packed: &mut [f64] = cast_slice_mut(left.as_flattened_mut());
            pack_left(factors, lines.clone(), indices.clone(), height, packed);
            semiring.encode(packed);
            for (top, left) in lines.clone().step_by(height).zip(left.chunks(indices.len())) {
                let lines = top..lines.end.min(top + height);
                let groups = result.chunks_mut(COLUMNS * rows).zip(right.chunks(indices.len()));
                for (columns, right) in groups {
                    let mut tile = [[simd.splat_f64s(0.0); VECTORS]; COLUMNS];
                    for (vectors, column) in tile.iter_mut().zip(columns.chunks(rows)) {
                        copy(&column[lines.clone()], cast_slice_mut(vectors), height);
                    }
                    tile = advance(simd, semiring, tile, left, right);
                    for (vectors, column) in tile.iter_mut().zip(columns.chunks_mut(rows)) {
                        copy(cast_slice_mut(vectors), &mut column[lines.clone()], height);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Copies as much as both have room for. The `usual` length is a constant, and so needs no call.
#[inline(always)]
fn copy(from: &[f64], to: &mut [f64], usual: usize) {
    let length = from.len().min(to.len());
    if length == usual {
        to[..usual].copy_from_slice(&from[..usual]);
    } else {
        to[..length].copy_from_slice(&from[..length]);
    }
}

/// Panels of `height` rows, each with its inner index falling.
#[inline(always)]
fn pack_left(
    factors: Factors<f64>,
    lines: Range<usize>,
    indices: Range<usize>,
    height: usize,
    packed: &mut [f64],
) {
    let depth = indices.len();
    for (step, k) in indices.rev().enumerate() {
        let column = &factors.x[k * factors.rows..][lines.clone()];
        for (panel, entries) in column.chunks(height).enumerate() {
            copy(entries, &mut packed[(panel * depth + step) * height..][..height], height);
        }
    }
}

/// Groups of columns, each with its inner index falling.
fn pack_right(factors: Factors<f64>, indices: Range<usize>, packed: &mut Vec<[f64; COLUMNS]>) {
    let groups = factors.y.chunks(COLUMNS * factors.inner);
    packed.resize(groups.len() * indices.len(), [0.0; COLUMNS]);
    for (group, packed) in groups.zip(packed.chunks_mut(indices.len())) {
        for (place, column) in group.chunks(factors.inner).enumerate() {
            let entries = column[indices.clone()].iter().rev();
            packed.iter_mut().zip(entries).for_each(|(step, &entry)| step[place] = entry);
        }
    }
}

type Tile<V> = [[V; VECTORS]; COLUMNS];

/// Takes a panel and a group into their tile.
#[inline(always)]
fn advance<S: Simd>(
    simd: S,
    semiring: Semiring,
    mut tile: Tile<S::f64s>,
    left: &[[S::f64s; VECTORS]],
    right: &[[f64; COLUMNS]],
) -> Tile<S::f64s> {
    macro_rules! reduce {
        ($f:ident, $g:ident) => {
            for (x, y) in left.iter().zip(right) {
                for col in 0..COLUMNS {
                    let y = simd.splat_f64s(y[col]);
                    for vector in 0..VECTORS {
                        tile[col][vector] = simd.$f(tile[col][vector], simd.$g(x[vector], y));
                    }
                }
            }
        };
    }
    match (semiring.f, semiring.g) {
        _ if semiring.meaning == Meaning::Complex => {
            for (x, y) in left.chunks_exact(2).zip(right.chunks_exact(2)) {
                for col in 0..COLUMNS {
                    let y = [simd.splat_f64s(y[0][col]), simd.splat_f64s(y[1][col])];
                    for vector in 0..VECTORS {
                        let term = simd.add_f64s(
                            simd.mul_f64s(x[0][vector], y[0]),
                            simd.mul_f64s(x[1][vector], y[1]),
                        );
                        tile[col][vector] = simd.add_f64s(tile[col][vector], term);
                    }
                }
            }
        }
        (Add, _) => reduce!(add_f64s, mul_f64s),
        (Min, Add) => reduce!(min_f64s, add_f64s),
        (Min, Mul) => reduce!(min_f64s, mul_f64s),
        (Min, _) => reduce!(min_f64s, max_f64s),
        (_, Add) => reduce!(max_f64s, add_f64s),
        (_, Mul) => reduce!(max_f64s, mul_f64s),
        _ => reduce!(max_f64s, min_f64s),
    }
    tile
}
