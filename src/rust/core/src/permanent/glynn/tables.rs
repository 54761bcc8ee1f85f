//! Tables of signed sums, laid out for vectors.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Range};

use bytemuck::{cast_slice, cast_slice_mut, Pod};
use pulp::Simd;

use super::lanes::Number;
use super::signs::Signs;
use crate::number::DoubleDouble;

#[inline(always)]
pub fn splat<S: Simd, const P: usize>(simd: S, planes: [f64; P]) -> Number<S, P> {
    let mut number = [simd.splat_f64s(0.0); P];
    for plane in 0..P {
        number[plane] = simd.splat_f64s(planes[plane]);
    }
    number
}

/// Coarse and fine parts add exactly, each to its own kind.
#[inline(always)]
pub fn add_planes<S: Simd, const P: usize>(
    simd: S,
    mut a: Number<S, P>,
    b: Number<S, P>,
) -> Number<S, P> {
    for plane in 0..P {
        a[plane] = simd.add_f64s(a[plane], b[plane]);
    }
    a
}

/// The sum of every lane of some vectors.
pub fn across_lanes<V: Pod>(vectors: &[V]) -> DoubleDouble {
    cast_slice::<_, f64>(vectors)
        .iter()
        .fold(0.0.into(), |sum: DoubleDouble, &lane| sum + lane.into())
}

/// One column of a + b, which are laid out as rows are. If the planes have no room for the fine
/// parts, this rounds.
#[inline(always)]
pub fn column_sum<const P: usize>(
    a: &[f64],
    b: &[f64],
    order: usize,
    parts: usize,
    col: usize,
) -> [f64; P] {
    let mut planes = [0.0; P];
    for (plane, sum) in planes.iter_mut().enumerate() {
        let place = (plane / parts * order + col) * parts + plane % parts;
        *sum = a[place] + b[place];
        if a.len() > order * P {
            *sum += a[order * P + place] + b[order * P + place];
        }
    }
    planes
}

/// The column sums and weights for every setting of some digits.
pub struct Table<const P: usize> {
    /// By setting and column.
    sums: Vec<[f64; P]>,
    pub weights: Vec<f64>,
}

impl<const P: usize> Table<P> {
    #[inline(always)]
    pub fn new(
        signs: &Signs,
        digits: Range<usize>,
        rows: &[f64],
        width: usize,
        parts: usize,
    ) -> Self {
        let ((sums, weights), zeros) = (signs.tabulate(digits, rows, width), vec![0.0; width]);
        let order = signs.order();
        let mut table = Self { sums: vec![[0.0; P]; weights.len() * order], weights };
        for (columns, sums) in table.sums.chunks_exact_mut(order).zip(sums.chunks_exact(width)) {
            for (col, planes) in columns.iter_mut().enumerate() {
                *planes = column_sum(sums, &zeros, order, parts, col);
            }
        }
        table
    }

    /// Writes the sums by group of settings, column, plane, and setting within the group.
    pub fn interleave(&self, group: usize, cols: usize, target: &mut [f64]) {
        let order = self.sums.len() / self.weights.len();
        for (setting, sums) in self.sums.chunks_exact(order).enumerate() {
            let cells = target[setting / group * cols * P * group + setting % group..].iter_mut();
            cells.step_by(group).zip(sums.as_flattened()).for_each(|(cell, &sum)| *cell = sum);
        }
    }
}

/// Values made of doubles, starting on a cache line so that no vector straddles two.
pub struct Aligned<T> {
    padded: Vec<f64>,
    range: Range<usize>,
    values: PhantomData<T>,
}

impl<T: Pod> Aligned<T> {
    pub fn zeros(count: usize) -> Self {
        let doubles = count * size_of::<T>() / size_of::<f64>();
        let padded = vec![0.0; doubles + 7];
        let start = padded.as_ptr().align_offset(64).min(7);
        Self { padded, range: start..start + doubles, values: PhantomData }
    }

    /// These doubles, and zeros to make up the last value.
    pub fn padded(doubles: &[f64]) -> Self {
        let mut values = Self::zeros(size_of_val(doubles).div_ceil(size_of::<T>()));
        values.doubles()[..doubles.len()].copy_from_slice(doubles);
        values
    }

    #[inline(always)]
    pub fn doubles(&mut self) -> &mut [f64] {
        &mut self.padded[self.range.clone()]
    }
}

impl<T: Pod> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        cast_slice(&self.padded[self.range.clone()])
    }
}

impl<T: Pod> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        cast_slice_mut(self.doubles())
    }
}
