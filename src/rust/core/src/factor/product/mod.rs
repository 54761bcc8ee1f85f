//! The matrix product (GEMM) that does nearly all the work of a large factorisation.
//!
//! It follows Goto and van de Geijn (2008): a block of the left factor is packed to fit the cache,
//! and each tile of the result is summed in registers. Every entry gets the same operations in the
//! same order wherever its tile starts, so sharing the columns among threads changes no bit.
//!
//! There is one kernel for doubles, which residues use too, and one for double-doubles. A complex
//! product is the real product of twice the size in which each a + bi of the left factor stands for
//! the block [a, -b; b, a] (Van Zee 2020).

mod doubles;
mod twofold;

use std::ops::Range;

use bytemuck::Pod;

use super::costs::product_seconds;
use crate::number::Float;
use crate::run::Run;
use crate::Result;

const CACHE_LINE: usize = 64;

/// The most columns that a thread takes at once.
const STRIP: usize = 256;

/// A block of fewer products than this is not followed by a check for an interrupt.
const PRODUCTS_PER_CHECK: usize = 1 << 21;

/// Part of a matrix: entry (i, j) is `entries[j * stride + i]`.
#[derive(Clone, Copy)]
pub struct Strided<'a, T> {
    pub entries: &'a [T],
    pub stride: usize,
}

#[derive(Clone, Copy)]
pub enum Right<'a, T> {
    /// The target's own columns, from this row down.
    Own(usize),
    Apart(Strided<'a, T>),
}

/// `target[rows, ] -= left right`, where `left` has `depth` columns.
pub struct Update<'a, T> {
    pub left: Strided<'a, T>,
    pub right: Right<'a, T>,
    /// Entire columns, `stride` long.
    pub target: &'a mut [T],
    pub stride: usize,
    pub rows: Range<usize>,
    pub depth: usize,
    /// The row of a diagonal in the first column. Entries above it are then left with any value.
    pub diagonal: Option<usize>,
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

/// `range` in pieces of at most `length`.
#[inline(always)]
pub fn pieces(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let end = range.end;
    range.step_by(length).map(move |start| start..end.min(start + length))
}

impl<'a, T: Float> Update<'a, T> {
    /// On this thread.
    pub fn subtract(self, scratch: &mut Scratch, run: &Run) -> Result<()> {
        match T::IS_DOUBLE {
            true => doubles::subtract(self.real(), scratch, run),
            false => twofold::subtract(self.real(), scratch, run),
        }
    }

    /// On as many threads as it deserves.
    pub fn subtract_in_strips(self, scratch: &mut Scratch, run: &Run) -> Result<()> {
        let cols = self.target.len() / self.stride;
        let products = cols as f64 * self.rows.len() as f64 * self.depth as f64;
        let seconds = product_seconds::<T>(products, run);
        let threads = run.threads_for(seconds);
        if threads == 1 && cols <= STRIP {
            return self.subtract(scratch, run);
        }
        // Under a diagonal the strips differ in height, so each thread needs several.
        let least = if self.diagonal.is_some() { 3 * threads } else { threads };
        let strips = cols.div_ceil(STRIP).max(least).next_multiple_of(threads);
        let width = cols.div_ceil(strips).next_multiple_of(8);
        let Self { left, right, target, stride, rows, depth, diagonal } = self;
        let strip = |(target, first): (&'a mut [T], usize)| {
            let right = match right {
                Right::Apart(right) => Right::Apart(right.from(0, first)),
                own => own,
            };
            let diagonal = diagonal.map(|row| row + first);
            Update { left, right, target, stride, rows: rows.clone(), depth, diagonal }
        };
        let mut strips = target.chunks_mut(width * stride).zip((0..cols).step_by(width));
        match threads {
            1 => strips.try_for_each(|it| strip(it).subtract(scratch, run)),
            _ => run.for_each(seconds, strips, |it, run| {
                strip(it).subtract(&mut Scratch::default(), run)
            }),
        }
    }

    fn real<R: Pod>(self) -> Real<'a, R> {
        let parts = size_of::<T>() / size_of::<R>();
        let split = |it: Strided<'a, T>| Strided {
            entries: bytemuck::cast_slice(it.entries),
            stride: it.stride * parts,
        };
        // The rows above the first column's diagonal need no packing.
        let top = self.diagonal.unwrap_or(0).clamp(self.rows.start, self.rows.end);
        let update = Update {
            left: split(self.left.from(top - self.rows.start, 0)),
            right: match self.right {
                Right::Own(row) => Right::Own(row * parts),
                Right::Apart(right) => Right::Apart(split(right)),
            },
            target: bytemuck::cast_slice_mut(self.target),
            stride: self.stride * parts,
            rows: top * parts..self.rows.end * parts,
            depth: self.depth * parts,
            diagonal: self.diagonal,
        };
        Real { update, complex: parts == 2 }
    }
}

impl<T> Strided<'_, T> {
    /// The part whose first entry is this one.
    #[inline(always)]
    pub fn from(self, row: usize, col: usize) -> Self {
        Self { entries: self.entries.get(col * self.stride + row..).unwrap_or(&[]), ..self }
    }
}

impl<T: Float> Strided<'_, T> {
    /// How many of these first rows are left once those at the bottom that are zero are dropped.
    #[inline]
    pub fn reach(self, rows: usize, cols: usize) -> usize {
        let mut reach = 0;
        for col in 0..cols {
            if reach == rows {
                break;
            }
            let below = &self.entries[col * self.stride..][reach..rows];
            reach += below.iter().rposition(|x| !x.is_zero()).map_or(0, |last| last + 1);
        }
        reach
    }
}

/// An update in real numbers. If it is `complex`, each column of its left factor stands for two.
struct Real<'a, R> {
    update: Update<'a, R>,
    complex: bool,
}

impl<R> Real<'_, R> {
    /// The first row that this column needs.
    #[inline(always)]
    fn top(&self, col: usize) -> usize {
        self.update.diagonal.map_or(0, |row| (row + col) << usize::from(self.complex))
    }

    #[inline(always)]
    fn cols(&self) -> usize {
        self.update.target.len() / self.update.stride
    }

    /// These steps of `WIDTH` columns of the right factor. Past the last, the first stands in.
    #[inline(always)]
    fn right<const WIDTH: usize>(
        &self,
        first: usize,
        cols: usize,
        steps: &Range<usize>,
    ) -> [&[R]; WIDTH] {
        let (entries, stride, top) = match &self.update.right {
            Right::Own(top) => (&*self.update.target, self.update.stride, *top),
            Right::Apart(right) => (right.entries, right.stride, 0),
        };
        let column = |col: usize| &entries[col * stride + top + steps.start..][..steps.len()];
        let mut columns = [column(first); WIDTH];
        for (col, out) in (first..).zip(&mut columns) {
            *out = column(if col < cols { col } else { first });
        }
        columns
    }

    #[inline(always)]
    fn check(&self, rows: usize, steps: usize, run: &Run) -> Result<()> {
        match rows * steps * self.cols() < PRODUCTS_PER_CHECK / size_of::<R>() * 8 {
            true => Ok(()),
            false => run.check(),
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::{Complex, Complex64};

    use super::*;
    use crate::number::DoubleDouble;
    use crate::testing::{run_on, runs_on_every_backend};

    fn meets_the_definition<T: Float>((rows, depth, cols): (usize, usize, usize), run: &Run) {
        let mut rng = fastrand::Rng::with_seed(1);
        let third = T::one() / T::from_complex(3.0.into());
        let mut draw = |count: usize| -> Vec<T> {
            let entry = |_| T::from_complex(Complex64::new(rng.f64(), rng.f64() - 0.5)) * third;
            (0..count).map(entry).collect()
        };
        let (tall, stride) = (rows + 3, depth + rows + 1);
        let (left, before) = (draw(tall * depth), draw(stride * cols));
        for (right, diagonal) in [
            (Right::Own(0), None),
            (Right::Apart(Strided { entries: &before, stride }), Some(depth)),
        ] {
            let (mut after, inner) = (before.clone(), depth..depth + rows);
            let factor = Strided { entries: &left, stride: tall };
            Update {
                left: factor,
                right,
                target: &mut after,
                stride,
                rows: inner.clone(),
                depth,
                diagonal,
            }
            .subtract_in_strips(&mut Scratch::default(), run)
            .unwrap();
            for (at, (&before_it, &got)) in before.iter().zip(&after).enumerate() {
                let (row, col) = (at % stride, at / stride);
                if !inner.contains(&row) {
                    assert_eq!(got, before_it);
                } else if diagonal.is_none_or(|top| row >= top + col) {
                    let term = |k: usize| left[k * tall + row - depth] * before[col * stride + k];
                    let expected = (0..depth).fold(before_it, |sum, k| sum - term(k));
                    assert!((got - expected).size() <= T::ROUNDOFF * (4 + depth * depth) as f64);
                }
            }
        }
    }

    #[test]
    fn every_kernel_meets_the_definition() {
        for run in runs_on_every_backend().chain([run_on(3)]) {
            for shape in [(1, 1, 1), (13, 5, 9), (200, 3, 5), (5, 260, 3), (30, 2, 270)] {
                meets_the_definition::<f64>(shape, &run);
                meets_the_definition::<Complex64>(shape, &run);
                meets_the_definition::<DoubleDouble>(shape, &run);
                meets_the_definition::<Complex<DoubleDouble>>(shape, &run);
            }
        }
        meets_the_definition::<DoubleDouble>((60, 60, 60), &run_on(3));
    }
}
