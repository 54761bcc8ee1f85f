//! Determinants and permanents of several matrices of residues at once, one in each vector lane.
//!
//! The matrices are one matrix of polynomials at different points, so they nearly always take the
//! same pivots. Where one does not, only its own lane is swapped.

use std::array::from_fn;
use std::slice::{from_mut, from_ref};

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::costs::{PIVOT, VECTOR_PRODUCT, VECTOR_UPDATE};
use crate::matrix::Pattern;
use crate::number::FloatModulus;
use crate::run::Run;
use crate::Result;

/// The columns that are eliminated together.
pub const PANEL: usize = 4;
/// Independent products, to hide the latency of each.
const CHAINS: usize = 4;
const UPDATES_PER_CHECK: usize = 1 << 18;
const SIGNS_PER_CHECK: u64 = 1 << 14;
/// Adding and subtracting this rounds a double below 2^51 to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Where a matrix's cells are stored: column by column, and only near the diagonal if it is a band.
#[derive(Clone, Copy)]
pub struct Layout {
    order: usize,
    /// The diagonals that may hold entries, on each side of the main one.
    below: usize,
    above: usize,
    /// From a cell to the next in its row, and the place of the first.
    stride: usize,
    offset: usize,
}

impl Layout {
    pub fn dense(order: usize) -> Self {
        Self { order, below: order, above: order, stride: order, offset: 0 }
    }

    /// For a determinant. As in LAPACK, a band has room for what its swaps fill in.
    pub fn of(pattern: &Pattern) -> Self {
        let (order, mut below, mut above) = (pattern.cols(), 0, 0);
        for (row, col) in pattern.cells() {
            below = below.max(row.saturating_sub(col));
            above = above.max(col.saturating_sub(row));
        }
        let offset = below + above + PANEL;
        match offset + below + PANEL {
            stride if stride < order => Self { order, below, above, stride, offset },
            _ => Self { below, above, ..Self::dense(order) },
        }
    }

    pub fn cells(self) -> usize {
        self.place(self.order - 1, self.order - 1) + 1
    }

    #[inline(always)]
    pub fn place(self, row: usize, col: usize) -> usize {
        self.offset + col * self.stride + row
    }

    /// The time for one vector of determinants (`signed`) or permanents.
    pub fn seconds(self, signed: bool) -> f64 {
        let order = self.order as f64;
        if !signed {
            return (order - 1.0).exp2() * (order + 8.0) * VECTOR_PRODUCT;
        }
        let (below, above) = ((self.below + PANEL) as f64, self.above as f64);
        let updates = (order * below * (below + above)).min(order.powi(3) / 3.0);
        updates * VECTOR_UPDATE + 1.5 * self.cells() as f64 * VECTOR_PRODUCT + order * PIVOT
    }
}

/// [`FloatModulus`] on vectors.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd> {
    pub simd: S,
    pub prime: u64,
    negated: S::f64s,
    reciprocal: S::f64s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn new(simd: S, field: FloatModulus) -> Self {
        let prime = field.prime();
        let (negated, reciprocal) = (-(prime as f64), 1.0 / prime as f64);
        Self {
            simd,
            prime,
            negated: simd.splat_f64s(negated),
            reciprocal: simd.splat_f64s(reciprocal),
        }
    }

    #[inline(always)]
    pub fn reduce(self, x: S::f64s) -> S::f64s {
        let (simd, rounder) = (self.simd, self.simd.splat_f64s(ROUNDER));
        let quotient = simd.sub_f64s(simd.mul_add_e_f64s(x, self.reciprocal, rounder), rounder);
        simd.mul_add_e_f64s(quotient, self.negated, x)
    }

    #[inline(always)]
    pub fn product(self, a: S::f64s, b: S::f64s) -> S::f64s {
        self.reduce(self.simd.mul_f64s(a, b))
    }

    #[inline(always)]
    pub fn powers<const N: usize>(
        self,
        mut bases: [S::f64s; N],
        mut exponent: u64,
    ) -> [S::f64s; N] {
        let mut powers = [self.simd.splat_f64s(1.0); N];
        while exponent > 0 {
            for (power, base) in powers.iter_mut().zip(&mut bases) {
                if exponent & 1 == 1 {
                    *power = self.product(*power, *base);
                }
                *base = self.product(*base, *base);
            }
            exponent >>= 1;
        }
        powers
    }

    /// By LU, a panel at a time. The entries need not be reduced: the prime must let the order's
    /// worth of products be added to them.
    #[inline(always)]
    pub fn determinant(self, layout: Layout, cells: &mut [S::f64s], run: &Run) -> Result<S::f64s> {
        let (simd, Layout { order, below, above, .. }) = (self.simd, layout);
        let (mut determinant, mut unchecked) = (simd.splat_f64s(1.0), 0);
        for first in (0..order).step_by(PANEL) {
            let end = order.min(first + PANEL);
            let (rows, cols) = (order.min(end + below), order.min(end + below + above));
            let panel = Panel { layout, first, end, rows, cols };
            determinant = self.factor_panel(panel, cells, determinant);
            if lanes::<S>(&determinant).iter().all(|&x| x == 0.0) {
                break;
            }
            if end < order {
                self.update_rest(panel, cells);
            }
            unchecked += PANEL * (rows - first) * (cols - first);
            if unchecked >= UPDATES_PER_CHECK {
                unchecked = 0;
                run.check()?;
            }
        }
        Ok(determinant)
    }

    /// Leaves minus the multipliers in the panel, and multiplies `determinant` by its pivots.
    ///
    /// An inverse is a long chain of products. So the panel is eliminated without division, by
    /// scaling its later columns, and its pivots are inverted together afterwards.
    #[inline(always)]
    fn factor_panel(
        self,
        panel: Panel,
        cells: &mut [S::f64s],
        mut determinant: S::f64s,
    ) -> S::f64s {
        let (simd, Panel { layout, first, end, rows, .. }) = (self.simd, panel);
        let mut pivots = [simd.splat_f64s(1.0); PANEL];
        for col in first..end {
            for x in &mut cells[layout.place(first, col)..][..rows - first] {
                *x = self.reduce(*x);
            }
        }
        for col in first..end {
            if lanes::<S>(&cells[layout.place(col, col)]).contains(&0.0) {
                let flat = cast_slice_mut(from_mut(&mut determinant));
                panel.find_pivots(col, cast_slice_mut(cells), flat);
            }
            let pivot = cells[layout.place(col, col)];
            for later in col + 1..end {
                let (before, target) = cells.split_at_mut(layout.place(col, later));
                let source = &before[layout.place(col, col)..][..rows - col];
                let factor = simd.neg_f64s(target[0]);
                for (x, &own) in target.iter_mut().zip(source) {
                    *x = self.reduce(simd.mul_add_e_f64s(own, factor, simd.mul_f64s(*x, pivot)));
                }
            }
            pivots[col - first] = pivot;
            determinant = self.product(determinant, pivot);
        }
        let inverses = self.powers(pivots, self.prime - 2);
        let mut scale = simd.splat_f64s(1.0);
        for (col, inverse) in (first..end).zip(inverses) {
            determinant = self.product(determinant, scale);
            scale = self.product(scale, inverse);
            for x in &mut cells[layout.place(col, col)..][1..rows - col] {
                *x = self.product(*x, simd.neg_f64s(inverse));
            }
        }
        determinant
    }

    /// Applies a full panel to the columns after it.
    #[inline(always)]
    fn update_rest(self, panel: Panel, cells: &mut [S::f64s]) {
        let (simd, Panel { layout, first, end, rows, cols }) = (self.simd, panel);
        let (start, height) = (layout.place(first, end), rows - first);
        let (before, rest) = cells.split_at_mut(start);
        let mut lower = [&before[..height]; PANEL];
        for (at, lower) in lower.iter_mut().enumerate() {
            *lower = &before[layout.place(first, first + at)..][..height];
        }
        let below = lower.map(|column| &column[PANEL..]);
        // The panel's own rows come first, in a loop of their own, where their latencies overlap.
        for col in end..cols {
            let stored = &mut rest[layout.place(first, col) - start..][..PANEL];
            let mut top: [S::f64s; PANEL] = from_fn(|at| stored[at]);
            for row in 0..PANEL {
                for at in 0..row {
                    top[row] = simd.mul_add_e_f64s(lower[at][row], top[at], top[row]);
                }
                top[row] = self.reduce(top[row]);
            }
            stored.copy_from_slice(&top);
        }
        for col in end..cols {
            let (top, column) =
                rest[layout.place(first, col) - start..][..height].split_at_mut(PANEL);
            add_columns(simd, column, below, from_fn(|at| top[at]));
        }
    }

    /// By Glynn's formula, with the signs in Gray's order. `cells` are dense, and need not be reduced.
    #[inline(always)]
    pub fn permanent(self, order: usize, cells: &mut [S::f64s], run: &Run) -> Result<S::f64s> {
        let (simd, one) = (self.simd, self.simd.splat_f64s(1.0));
        let mut sums = vec![one; order.next_multiple_of(CHAINS)];
        sums[..order].fill(simd.splat_f64s(0.0));
        for column in cells.chunks_exact_mut(order) {
            for (sum, x) in sums.iter_mut().zip(column) {
                *x = self.reduce(*x);
                *sum = simd.add_f64s(*sum, *x);
            }
        }
        let mut total = simd.splat_f64s(0.0);
        for count in 1..=1_u64 << (order - 1) {
            let mut chains = [one; CHAINS];
            for sums in sums.chunks_exact(CHAINS) {
                for (chain, &sum) in chains.iter_mut().zip(sums) {
                    *chain = self.product(*chain, sum);
                }
            }
            let term = self
                .product(self.product(chains[0], chains[1]), self.product(chains[2], chains[3]));
            total =
                simd.mul_add_e_f64s(term, simd.splat_f64s([-1.0, 1.0][count as usize % 2]), total);
            let col = count.trailing_zeros() as usize;
            let step = simd.splat_f64s([-2.0, 2.0][(count >> col >> 1) as usize % 2]);
            for (sum, &x) in sums.iter_mut().zip(&cells[col * order..][..order]) {
                *sum = simd.mul_add_e_f64s(x, step, *sum);
            }
            if count % SIGNS_PER_CHECK == 0 {
                total = self.reduce(total);
                run.check()?;
            }
        }
        let half = self.reduce(simd.splat_f64s(self.prime.div_ceil(2) as f64));
        Ok(self.product(self.reduce(total), self.powers([half], order as u64 - 1)[0]))
    }
}

/// Adds each column times its factor to `target`, in one pass.
#[inline(always)]
pub fn add_columns<S: Simd>(
    simd: S,
    target: &mut [S::f64s],
    [a, b, c, d]: [&[S::f64s]; PANEL],
    factors: [S::f64s; PANEL],
) {
    for ((((x, &a), &b), &c), &d) in target.iter_mut().zip(a).zip(b).zip(c).zip(d) {
        let half = simd.mul_add_e_f64s(b, factors[1], simd.mul_add_e_f64s(a, factors[0], *x));
        *x = simd.mul_add_e_f64s(d, factors[3], simd.mul_add_e_f64s(c, factors[2], half));
    }
}

#[inline(always)]
pub fn lanes<S: Simd>(vector: &S::f64s) -> &[f64] {
    cast_slice(from_ref(vector))
}

/// The columns from `first` to `end`, and the ends of the rows and columns that they reach.
#[derive(Clone, Copy)]
struct Panel {
    layout: Layout,
    first: usize,
    end: usize,
    rows: usize,
    cols: usize,
}

impl Panel {
    /// Swaps two rows in each lane whose pivot is zero. A lane with no pivot stays zero from here on.
    fn find_pivots(self, col: usize, cells: &mut [f64], determinants: &mut [f64]) {
        let width = determinants.len();
        for (lane, determinant) in determinants.iter_mut().enumerate() {
            let place = |row, col| self.layout.place(row, col) * width + lane;
            let found = (col..self.rows).find(|&row| cells[place(row, col)] != 0.0);
            if let Some(row) = found.filter(|&row| row != col) {
                (self.first..self.cols).for_each(|it| cells.swap(place(col, it), place(row, it)));
                *determinant = -*determinant;
            }
        }
    }
}
