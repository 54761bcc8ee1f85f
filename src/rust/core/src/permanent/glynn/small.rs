//! Glynn's formula on small matrices of doubles, one matrix to a vector lane.
//!
//! No term exceeds the product of the columns' 1-norms, so a multiple of that product bounds the
//! error before anything is computed. A lane's result does not depend on its neighbours. A matrix
//! that has none shares its terms among the lanes, and adds them up in the same order.

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use super::lanes::{Doubles, Lanes, Number};
use crate::answer::{Goal, Verdict};
use crate::matrix::Matrix;
use crate::number::{is_integer, Float, UNIT_ROUNDOFF};
use crate::permanent::costs;
use crate::run::Backend;

/// Beyond this order the bound is too often too large to be of use.
const MAX_ORDER: usize = 8;
/// Smaller matrices are bordered with the identity: three rows are tabulated, and one is fixed.
const MIN_ORDER: usize = 4;
const MAX_LANES: usize = 8;

/// With column norms in this range, nothing overflows, and underflow loses less than rounding does.
const SAFE_NORMS: std::ops::Range<f64> = 1e-30..1e30;

/// The shape of a small, square, dense matrix of doubles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Small {
    order: usize,
    complex: bool,
}

impl Small {
    /// Enough matrices to pay for a call, and few enough to share out among threads.
    pub const GROUP: usize = 256;

    pub fn of(matrix: &Matrix) -> Option<Self> {
        let small = matrix.rows == matrix.cols
            && matrix.rows <= MAX_ORDER
            && matrix.stored.is_none()
            && matrix.doubles().is_some();
        small.then(|| Self { order: matrix.rows, complex: matrix.is_complex() })
    }

    pub fn doubles(self) -> usize {
        (self.order * self.order) << usize::from(self.complex)
    }

    pub fn seconds(self) -> f64 {
        costs::SMALL_ITEM[0] + costs::SMALL_ITEM[1] * (self.order << self.order) as f64
    }

    /// Each permanent, if the bound shows it to be within `tol`, or exact if the entries are integers.
    pub fn permanents(
        self,
        matrices: &[&[f64]],
        tol: f64,
        backend: Backend,
    ) -> Vec<Option<Complex64>> {
        match self.complex {
            false => backend.dispatch(Kernel::<1> { order: self.order, matrices, tol }),
            true => backend.dispatch(Kernel::<2> { order: self.order, matrices, tol }),
        }
    }
}

struct Kernel<'a, const P: usize> {
    order: usize,
    matrices: &'a [&'a [f64]],
    tol: f64,
}

impl<const P: usize> WithSimd for Kernel<'_, P>
where
    Doubles: Lanes<P>,
{
    type Output = Vec<Option<Complex64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let given = self.order;
        let n = given.max(MIN_ORDER);
        let zero = [simd.splat_f64s(0.0); P];
        let mut entries = vec![zero; n * n];
        (given..n).for_each(|k| entries[k * n + k][0] = simd.splat_f64s(1.0));
        let mut walk = vec![zero; n << (n - MIN_ORDER)];
        let mut results = Vec::with_capacity(self.matrices.len());
        let mut upcoming = self.matrices.chunks(S::F64_LANES).skip(1);
        for group in self.matrices.chunks(S::F64_LANES) {
            gather(simd, group, given, &mut entries, n);
            prefetch(upcoming.next().unwrap_or_default());
            let sums = glynn(simd, &entries, n, &mut walk, group.len() == 1);
            let [bound, least, most] = column_norms(simd, &entries, n).map(lanes_of::<S>);
            let sums = sums.map(lanes_of::<S>);
            for (lane, matrix) in group.iter().enumerate() {
                let value =
                    Complex64::new(sums[0][lane], if P == 2 { sums[P - 1][lane] } else { 0.0 });
                let safe = SAFE_NORMS.contains(&least[lane]) && SAFE_NORMS.contains(&most[lane]);
                let error =
                    (n * (n + 3) + (1 << (n - MIN_ORDER)) + 4) as f64 * UNIT_ROUNDOFF * bound[lane];
                results.push(if safe {
                    vouch(value / f64::from(1 << (n - 1)), error, matrix, self.tol)
                } else {
                    None
                });
            }
        }
        results
    }
}

/// Puts each matrix of the group in one lane of `entries`, whose columns have `n` rows.
#[inline(always)]
fn gather<S: Simd, const P: usize>(
    simd: S,
    group: &[&[f64]],
    given: usize,
    entries: &mut [Number<S, P>],
    n: usize,
) {
    for col in 0..given {
        let mut columns = [&[][..]; MAX_LANES];
        for (lane, column) in columns[..S::F64_LANES].iter_mut().enumerate() {
            *column = &group[lane.min(group.len() - 1)][col * given * P..][..given * P];
        }
        for (place, cell) in entries[col * n..][..given].as_flattened_mut().iter_mut().enumerate() {
            let mut lanes = [0.0; MAX_LANES];
            for lane in 0..S::F64_LANES {
                lanes[lane] = columns[lane][place];
            }
            // The addition makes the compiler build the vector in a register, not store by store.
            let vector = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes[..S::F64_LANES]));
            *cell = simd.add_f64s(vector, simd.splat_f64s(0.0));
        }
    }
}

/// A large batch is not in the cache, and reading it would take as long as the arithmetic.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
fn prefetch(matrices: &[&[f64]]) {
    #[cfg(target_arch = "x86_64")]
    for line in matrices.iter().flat_map(|matrix| matrix.chunks(8)) {
        use std::arch::x86_64::{_mm_prefetch, _MM_HINT_T1};
        // SAFETY: every x86-64 processor has this instruction, and it is only a hint.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(line.as_ptr().cast()) }
    }
}

/// The value, if its error allows.
#[inline(always)]
fn vouch(value: Complex64, error: f64, matrix: &[f64], tol: f64) -> Option<Complex64> {
    let integer = matrix.iter().all(|&x| is_integer(x));
    // Small integers are cheap to find exactly, however large their permanent.
    match (Goal { tol: if integer { 0.0 } else { tol }, integer }).judge(value.max_part(), error) {
        Verdict::Near => Some(value),
        Verdict::Integer => Some(Complex64::new(value.re.round(), value.im.round())),
        Verdict::Short => None,
    }
}

/// Glynn's sum for the columns in `entries`. Rows 1, 2 and the last are tabulated. If `alone`,
/// all the lanes hold one matrix.
#[inline(always)]
fn glynn<S: Simd, const P: usize>(
    simd: S,
    entries: &[Number<S, P>],
    n: usize,
    walk: &mut [Number<S, P>],
    alone: bool,
) -> Number<S, P>
where
    Doubles: Lanes<P>,
{
    let zero = [simd.splat_f64s(0.0); P];
    let mut table = [[zero; 3]; MAX_ORDER];
    for (col, column) in entries.chunks_exact(n).enumerate() {
        walk[col] = column[0];
        table[col] = [
            Doubles.plus(simd, column[1], column[2]),
            minus(simd, column[1], column[2]),
            column[n - 1],
        ];
    }
    for row in MIN_ORDER - 1..n - 1 {
        let (known, fresh) = walk.split_at_mut(n << (row + 1 - MIN_ORDER));
        for (known, fresh) in known.chunks_exact_mut(n).zip(fresh.chunks_exact_mut(n)) {
            for col in 0..n {
                let entry = entries[col * n + row];
                (known[col], fresh[col]) =
                    (Doubles.plus(simd, known[col], entry), minus(simd, known[col], entry));
            }
        }
    }
    let mut total = zero;
    let together = if alone { S::F64_LANES.min(walk.len() / n) } else { 1 };
    for (number, steps) in walk.chunks_exact_mut(together * n).enumerate() {
        let (sums, later) = steps.split_at_mut(n);
        for (lane, later) in (1..).zip(later.chunks_exact(n)) {
            for (sum, later) in sums.as_flattened_mut().iter_mut().zip(later.as_flattened()) {
                bytemuck::cast_slice_mut(std::slice::from_mut(sum))[lane] =
                    lanes_of::<S>(*later)[0];
            }
        }
        let mut products = eight_factors(simd, sums[0], table[0]);
        for (&sum, &table) in sums[1..].iter().zip(&table[1..]) {
            for (product, factor) in products.iter_mut().zip(eight_factors(simd, sum, table)) {
                *product = Doubles.times(simd, *product, factor);
            }
        }
        let mut halves = [zero; 2];
        for (half, products) in halves.iter_mut().zip(products.chunks_exact(4)) {
            let even = Doubles.plus(simd, products[0], products[1]);
            *half = minus(simd, even, Doubles.plus(simd, products[2], products[3]));
        }
        let term = minus(simd, halves[0], halves[1]);
        for lane in 0..together {
            let mut term = term;
            if alone {
                for plane in &mut term {
                    *plane = simd.splat_f64s(lanes_of::<S>(*plane)[lane]);
                }
            }
            total = if (number * together + lane).count_ones() % 2 == 0 {
                Doubles.plus(simd, total, term)
            } else {
                minus(simd, total, term)
            };
        }
    }
    total
}

/// A column's sum under the signs ++, --, +- and -+ of rows 1 and 2, with the last row added, and
/// then with it subtracted.
#[inline(always)]
fn eight_factors<S: Simd, const P: usize>(
    simd: S,
    walk: Number<S, P>,
    [sum, difference, last]: [Number<S, P>; 3],
) -> [Number<S, P>; 8]
where
    Doubles: Lanes<P>,
{
    let mut factors = [walk; 8];
    let walks = [Doubles.plus(simd, walk, last), minus(simd, walk, last)];
    for (factors, walk) in factors.chunks_exact_mut(4).zip(walks) {
        (factors[0], factors[1]) = (Doubles.plus(simd, walk, sum), minus(simd, walk, sum));
        factors[2] = Doubles.plus(simd, walk, difference);
        factors[3] = minus(simd, walk, difference);
    }
    factors
}

#[inline(always)]
fn minus<S: Simd, const P: usize>(simd: S, mut a: Number<S, P>, b: Number<S, P>) -> Number<S, P> {
    for plane in 0..P {
        a[plane] = simd.sub_f64s(a[plane], b[plane]);
    }
    a
}

/// The product, the least and the greatest of the columns' 1-norms.
#[inline(always)]
fn column_norms<S: Simd, const P: usize>(
    simd: S,
    entries: &[Number<S, P>],
    n: usize,
) -> [S::f64s; 3]
where
    Doubles: Lanes<P>,
{
    let [mut product, mut least, mut most] = [simd.splat_f64s(1.0); 3];
    for column in entries.chunks_exact(n) {
        let mut norm = simd.splat_f64s(0.0);
        for &entry in column {
            norm = simd.add_f64s(norm, Doubles.size(simd, entry));
        }
        (product, least, most) =
            (simd.mul_f64s(product, norm), simd.min_f64s(least, norm), simd.max_f64s(most, norm));
    }
    [product, least, most]
}

#[inline(always)]
fn lanes_of<S: Simd>(vector: S::f64s) -> [f64; MAX_LANES] {
    let mut lanes = [0.0; MAX_LANES];
    lanes[..S::F64_LANES].copy_from_slice(bytemuck::cast_slice(&[vector]));
    lanes
}
