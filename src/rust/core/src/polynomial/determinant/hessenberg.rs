//! The characteristic polynomial modulo a prime, by reduction to Hessenberg form, in n^3 products.
//!
//! It finds A L = L H column by column, with L unit lower triangular (Wilkinson's direct reduction).
//! Column k of L is q(A) e, for a start e and a polynomial q of degree k. So step k is
//!
//! ```text
//! w = A l[k];  p = x q[k]
//! for j in 0..=k:  h = w[j];  w -= h l[j];  p -= h q[j]
//! l[k + 1] = w / pivot;  q[k + 1] = p / pivot
//! ```
//!
//! If w vanishes, the columns so far span an invariant subspace, whose characteristic polynomial p
//! is. The next step starts afresh from a unit vector, and carries p as a factor. So derogatory
//! matrices need no special care, and no prime is unlucky.
//!
//! q[j] has entries only up to place j, and l[j] only after it. They share a column, so the two
//! updates are one loop over whole vectors.

use std::array::from_fn;

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

use super::lanes::{add_columns, PANEL};
use crate::number::FloatModulus;
use crate::run::Run;
use crate::Result;

/// det(x I - A) by rising power. `matrix` is reduced, and comes column by column. The prime must let
/// `order` products be summed.
pub fn characteristic(
    matrix: &[f64],
    order: usize,
    field: FloatModulus,
    run: &Run,
) -> Result<Vec<f64>> {
    run.backend().dispatch(Reduction { matrix, order, field, run })
}

struct Reduction<'a> {
    matrix: &'a [f64],
    order: usize,
    field: FloatModulus,
    run: &'a Run,
}

impl WithSimd for Reduction<'_> {
    type Output = Result<Vec<f64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { matrix, order, field, run } = self;
        let (mut a, mut basis) = (Columns::new(simd, order), Columns::new(simd, order));
        for (col, column) in matrix.chunks_exact(order).enumerate() {
            a.column_mut(col)[..order].copy_from_slice(column);
        }
        basis.column_mut(0)[0] = 1.0;
        let (mut next, mut heights) = (vec![simd.splat_f64s(0.0); a.vectors], vec![0.0; order]);
        let mut chain_start = 0;
        for k in 0..order {
            run.check()?;
            cast_slice_mut(&mut next).copy_from_slice(a.column(k));
            let own = basis.column(k);
            for first in (k + 1..order).step_by(PANEL) {
                let factors = from_fn(|at| if first + at < order { -own[first + at] } else { 0.0 });
                a.subtract(first, factors, &mut next);
            }
            reduce(field, cast_slice_mut(&mut next));
            for first in (0..=k).step_by(PANEL) {
                let mut factors = [0.0; PANEL];
                for at in 0..PANEL.min(k + 1 - first) {
                    let mut entry = cast_slice::<_, f64>(&next)[first + at];
                    for (earlier, factor) in factors[..at].iter().enumerate() {
                        entry -= factor * basis.column(first + earlier)[first + at];
                    }
                    factors[at] = field.reduce(entry);
                    heights[first + at] = factors[at];
                }
                basis.subtract(first, factors, &mut next);
            }
            // Up to place k, w has vanished, and p takes its room.
            let (next, leading) = (cast_slice_mut::<_, f64>(&mut next), own[k]);
            next[..=k].iter_mut().zip(&heights).for_each(|(x, height)| *x -= height);
            next[1..=k].iter_mut().zip(own).for_each(|(x, shifted)| *x += shifted);
            reduce(field, next);
            let scale = match (k + 1..order).find(|&row| next[row] != 0.0) {
                Some(row) if row == k + 1 => field.inverse(next[row]),
                Some(row) => {
                    next.swap(k + 1, row);
                    (0..=k).for_each(|col| basis.column_mut(col).swap(k + 1, row));
                    (k + 1..order).for_each(|col| a.column_mut(col).swap(k + 1, row));
                    a.swap_columns(k + 1, row);
                    field.inverse(next[k + 1])
                }
                None => {
                    (chain_start..=k).for_each(|col| basis.column_mut(col)[..=col].fill(0.0));
                    chain_start = k + 1;
                    field.inverse(leading)
                }
            };
            next[k + 1] = leading;
            for (kept, &x) in basis.column_mut(k + 1).iter_mut().zip(&*next) {
                *kept = field.product(x, scale);
            }
        }
        Ok(basis.column(order)[..=order].to_vec())
    }
}

#[inline(always)]
fn reduce(field: FloatModulus, values: &mut [f64]) {
    for x in values {
        *x = field.reduce(*x);
    }
}

/// Aligned columns of more than `order` entries, with enough spare ones to fill any panel.
struct Columns<S: Simd> {
    simd: S,
    vectors: usize,
    data: Vec<S::f64s>,
}

impl<S: Simd> Columns<S> {
    #[inline(always)]
    fn new(simd: S, order: usize) -> Self {
        let vectors = (order + 1).div_ceil(S::F64_LANES);
        Self { simd, vectors, data: vec![simd.splat_f64s(0.0); vectors * (order + PANEL)] }
    }

    #[inline(always)]
    fn column(&self, col: usize) -> &[f64] {
        cast_slice(&self.data[col * self.vectors..][..self.vectors])
    }

    #[inline(always)]
    fn column_mut(&mut self, col: usize) -> &mut [f64] {
        cast_slice_mut(&mut self.data[col * self.vectors..][..self.vectors])
    }

    #[inline(always)]
    fn swap_columns(&mut self, low: usize, high: usize) {
        let (before, after) = self.data.split_at_mut(high * self.vectors);
        before[low * self.vectors..][..self.vectors].swap_with_slice(&mut after[..self.vectors]);
    }

    /// Subtracts from `target` each factor times its column, from column `first` on.
    #[inline(always)]
    fn subtract(&self, first: usize, factors: [f64; PANEL], target: &mut [S::f64s]) {
        if factors == [0.0; PANEL] {
            return;
        }
        let columns = from_fn(|at| &self.data[(first + at) * self.vectors..]);
        let mut negated = [target[0]; PANEL];
        for (negated, factor) in negated.iter_mut().zip(factors) {
            *negated = self.simd.splat_f64s(-factor);
        }
        add_columns(self.simd, target, columns, negated);
    }
}
