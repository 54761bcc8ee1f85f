//! A sharp bound on the determinant's error, by selected inversion (Takahashi, Fagan and Chin 1973).
//!
//! If L D U = A + E, the relative error is the sum of Z[j, i] E[i, j] to first order, where Z is the
//! inverse. E is zero outside the fronts, and a front's part of Z follows from its parent's, by
//! Z L = inverse(D U) and U Z = inverse(L D). The bound takes every term at its largest, with E as
//! in `comparison`. No scaling of rows or columns changes it.

use std::ops::Range;

use super::comparison::roundoff;
use super::factors::{reserve, take_last, Factors, Shape};
use super::plan::Plan;
use super::size::{Method, FILL_IN};
use crate::factor::{pieces, subtract_multiple, Field, Floats, Right, Scratch, Strided, Update};
use crate::number::Float;
use crate::run::{Cost, Run};
use crate::Result;

/// The columns whose share of the work goes to one product.
const PANEL: usize = 32;

/// A smaller front takes no matrix products.
const BLOCKED_FROM_SIZE: usize = 12;

/// It all takes as long as this many eliminations.
const ELIMINATIONS: f64 = 3.0;

const FRONTS_PER_CHECK: usize = 256;

/// Z with L, or their counterparts in the transposed matrix. Cholesky needs only the first.
struct Side<T> {
    inverse: Vec<T>,
    /// A column for each pivot, of which only the part below the diagonal counts.
    lower: Vec<T>,
}

struct Inversion<T> {
    sides: Vec<Side<T>>,
    /// For each row and column of the front, its weight in the count of roundings.
    weights: Vec<[f64; 2]>,
    /// The blocks of Z that wait for their fronts, and their weights.
    stack: Vec<T>,
    waiting_weights: Vec<[f64; 2]>,
    /// Where pivoting took each row and column.
    moved: Vec<[usize; 2]>,
    places: Vec<usize>,
    moduli: Vec<f64>,
    scratch: Scratch,
}

impl<T: Float> Factors<T> {
    /// For a finished elimination that kept its triangles. It may be NaN.
    pub fn selected_bound(&self, plan: &Plan, run: &Run) -> Result<f64> {
        let (kept, sides) = (&self.kept, self.method.triangles());
        let seconds = ELIMINATIONS * plan.size.cost::<T>(self.method, true).seconds;
        let job = run.job(FILL_IN, Cost::seconds(seconds))?;
        let (mut triangles, mut origins) = (&kept.triangles[..], &kept.origins[..]);
        let (mut shifts, mut weights, mut pivots) =
            (&kept.shifts[..], &kept.weights[..], &self.pivots[..]);
        let (mut inversion, mut sum, mut unreported) = (Inversion::new(sides), 0.0, 0);
        for (index, &shape) in kept.shapes.iter().enumerate().rev() {
            let Shape { size, leading, done } = shape;
            let pivots = take_last(&mut pivots, done);
            inversion.load_factors(take_last(&mut triangles, sides * done * size), pivots);
            let shifts = take_last(&mut shifts, shape.delayed());
            inversion.pop(shape, shifts, take_last(&mut weights, done), run)?;
            inversion.invert(size, pivots, run)?;
            sum += inversion.weigh(size, pivots, run)?;
            let origins =
                take_last(&mut origins, 2 * leading * usize::from(self.method == Method::Lu));
            inversion.undo_pivoting(size, origins);
            let (all_delayed, mut start) = (leading - plan.tree.fronts[index].pivots as usize, 0);
            for child in plan.children.of(index).iter().map(|&child| child as usize) {
                let delayed = start..start + kept.shapes[child].delayed();
                start = delayed.end;
                plan.rows_in_parent(child, delayed, all_delayed, &mut inversion.places);
                inversion.push(size, run)?;
            }
            unreported += done * size;
            if index % FRONTS_PER_CHECK == 0 || size > FRONTS_PER_CHECK {
                let cells = sides * std::mem::take(&mut unreported);
                job.advance(cells as f64 / kept.triangles.len() as f64)?;
            }
        }
        Ok(sum * roundoff::<T>())
    }
}

/// Makes `values` at least so long.
#[inline]
fn grow<T: Float>(values: &mut Vec<T>, length: usize, run: &Run) -> Result<()> {
    if values.len() < length {
        reserve(values, length - values.len(), run)?;
        values.resize(length, T::zero());
    }
    Ok(())
}

impl<T: Float> Inversion<T> {
    fn new(sides: usize) -> Self {
        let sides = (0..sides).map(|_| Side { inverse: Vec::new(), lower: Vec::new() }).collect();
        let (weights, stack, waiting_weights, moved, places, moduli, scratch) = Default::default();
        Self { sides, weights, stack, waiting_weights, moved, places, moduli, scratch }
    }

    fn load_factors(&mut self, triangles: &[T], pivots: &[T]) {
        let cells = triangles.len() / self.sides.len();
        self.sides[0].lower.clear();
        self.sides[0].lower.extend_from_slice(&triangles[..cells]);
        if let ([_, transposed], 1..) = (&mut self.sides[..], cells) {
            transposed.lower.clear();
            for (row, &pivot) in triangles[cells..].chunks(cells / pivots.len()).zip(pivots) {
                let inverse = Floats::FIELD.inverse(pivot);
                transposed.lower.extend(row.iter().map(|&x| x * inverse));
            }
        }
    }

    /// Takes the inverse of the front's complement from the stack, as it was before the `shifts`.
    fn pop(&mut self, shape: Shape, shifts: &[i64], own: &[[f64; 2]], run: &Run) -> Result<()> {
        let (Shape { size, done, .. }, order) = (shape, shape.size - shape.done);
        self.weights.clear();
        self.weights.extend_from_slice(own);
        self.weights.extend(self.waiting_weights.drain(self.waiting_weights.len() - order..));
        self.sides.iter_mut().try_for_each(|side| grow(&mut side.inverse, size * size, run))?;
        let start = self.stack.len() - order * order;
        for col in 0..order {
            let column = &mut self.stack[start + col * order..][..order];
            if let Some(&shift) = shifts.get(col) {
                column.iter_mut().for_each(|x| *x = x.shifted(shift));
            }
            self.sides[0].inverse[(done + col) * size + done..][..order].copy_from_slice(column);
            if let [_, transposed] = &mut self.sides[..] {
                for (row, &x) in (done..).zip(&*column) {
                    transposed.inverse[row * size + done + col] = x;
                }
            }
        }
        self.stack.truncate(start);
        Ok(())
    }

    /// Extends Z from the complement to the entire front, a panel of columns at a time.
    fn invert(&mut self, size: usize, pivots: &[T], run: &Run) -> Result<()> {
        if size < BLOCKED_FROM_SIZE {
            for side in &mut self.sides {
                side.inverse[..pivots.len() * size].fill(T::zero());
            }
            self.substitute(0..pivots.len(), size, size, pivots, run);
            return Ok(());
        }
        for start in (0..pivots.len()).step_by(PANEL).rev() {
            let panel = start..pivots.len().min(start + PANEL);
            for side in &mut self.sides {
                side.inverse[start * size..panel.end * size].fill(T::zero());
                side.subtract_later(&panel, panel.end..size, size, &mut self.scratch, run)?;
                run.backend().vectorised(
                    #[inline(always)]
                    || {
                        for col in panel.clone().rev() {
                            side.subtract_columns(col, panel.end..size, panel.end, size);
                        }
                    },
                );
            }
            mirror(&mut self.sides, panel.end..size, panel.clone(), size);
            for side in &mut self.sides {
                side.subtract_later(&panel, panel.clone(), size, &mut self.scratch, run)?;
            }
            self.substitute(panel.clone(), panel.end, size, pivots, run);
        }
        Ok(())
    }

    /// The plain recurrence for `cols`, over the rows and columns before `end`.
    fn substitute(&mut self, cols: Range<usize>, end: usize, size: usize, pivots: &[T], run: &Run) {
        let sides = &mut self.sides[..];
        run.backend().vectorised(
            #[inline(always)]
            || {
                for col in cols.rev() {
                    for side in sides.iter_mut() {
                        side.subtract_columns(col, col + 1..end, end, size);
                    }
                    mirror(sides, col + 1..end, col..col + 1, size);
                    let Side { inverse, lower } = &sides[0];
                    let mut diagonal =
                        Floats::FIELD.inverse(pivots[col]) + inverse[col * size + col];
                    for at in col + 1..end {
                        diagonal = diagonal - inverse[at * size + col] * lower[col * size + at];
                    }
                    sides.iter_mut().for_each(|side| side.inverse[col * size + col] = diagonal);
                }
            },
        );
    }

    /// The sum of |d| |U[k, j]| |Z[j, i]| |L[i, k]| over the front's pivots k, with the weights.
    fn weigh(&mut self, size: usize, pivots: &[T], run: &Run) -> Result<f64> {
        let (first, last) = (&self.sides[0], &self.sides[self.sides.len() - 1]);
        let weighted = |side: &Side<T>, which: usize, row: usize, col: usize| {
            let modulus = if row == col { 1.0 } else { side.lower[col * size + row].size() };
            modulus * self.weights[row][which]
        };
        grow(&mut self.moduli, size * (size + 2 * PANEL), run)?;
        let (moduli, rest) = self.moduli.split_at_mut(size * size);
        moduli.iter_mut().zip(&first.inverse).for_each(|(out, x)| *out = x.size());
        let mut sum = 0.0;
        for panel in pieces(0..pivots.len(), PANEL) {
            let (lower, target) = rest[..2 * panel.len() * size].split_at_mut(panel.len() * size);
            target.fill(0.0);
            let (top, depth) = (panel.start, size - panel.start);
            for (at, col) in panel.clone().enumerate() {
                let (lower, target) = (&mut lower[at * size..], &mut target[at * size..][..size]);
                lower[top..col].fill(0.0);
                for row in col..size {
                    lower[row] = weighted(first, 0, row, col);
                    if size < BLOCKED_FROM_SIZE {
                        subtract_multiple(target, &moduli[row * size..], lower[row]);
                    }
                }
            }
            if size >= BLOCKED_FROM_SIZE {
                let left = Strided { entries: &*moduli, stride: size }.from(top, top);
                let right = Right::Apart(Strided { entries: &*lower, stride: size }.from(top, 0));
                Update {
                    left,
                    right,
                    target,
                    stride: size,
                    rows: top..size,
                    depth,
                    diagonal: None,
                }
                .subtract_in_strips(&mut self.scratch, run)?;
            }
            for (at, col) in panel.enumerate() {
                let terms =
                    (col..size).map(|row| weighted(last, 1, row, col) * target[at * size + row]);
                sum -= pivots[col].size() * terms.sum::<f64>();
            }
        }
        Ok(sum)
    }

    fn undo_pivoting(&mut self, size: usize, origins: &[u32]) {
        self.moved.clear();
        self.moved.extend((0..size).map(|place| [place; 2]));
        let (rows, cols) = origins.split_at(origins.len() / 2);
        for (place, (&row, &col)) in rows.iter().zip(cols).enumerate() {
            self.moved[row as usize][0] = place;
            self.moved[col as usize][1] = place;
        }
    }

    /// Stacks the block of Z for the child whose complement was added in `places`.
    fn push(&mut self, size: usize, run: &Run) -> Result<()> {
        reserve(&mut self.stack, self.places.len().pow(2), run)?;
        let moved = self.places.iter().map(|&place| self.moved[place]);
        // A column of Z belongs to a row of A.
        for [row, col] in moved.clone() {
            let column = &self.sides[0].inverse[row * size..][..size];
            self.stack.extend(moved.clone().map(|[_, col]| column[col]));
            self.waiting_weights.push([self.weights[row][0], self.weights[col][1]]);
        }
        Ok(())
    }
}

impl<T: Float> Side<T> {
    /// Z[rows, panel] -= Z[rows, later] L[later, panel]
    fn subtract_later(
        &mut self,
        panel: &Range<usize>,
        rows: Range<usize>,
        size: usize,
        scratch: &mut Scratch,
        run: &Run,
    ) -> Result<()> {
        if panel.end == size {
            return Ok(());
        }
        let (before, later) = self.inverse.split_at_mut(panel.end * size);
        let left = Strided { entries: &*later, stride: size }.from(rows.start, 0);
        let lower = Strided { entries: &self.lower[..], stride: size };
        let right = Right::Apart(lower.from(panel.end, panel.start));
        let (target, depth) = (&mut before[panel.start * size..], size - panel.end);
        Update { left, right, target, stride: size, rows, depth, diagonal: None }
            .subtract_in_strips(scratch, run)
    }

    /// The same for one column, and for the later ones before `end`.
    #[inline(always)]
    fn subtract_columns(&mut self, col: usize, rows: Range<usize>, end: usize, size: usize) {
        let (column, later) = self.inverse[col * size..].split_at_mut(size);
        for (at, &factor) in self.lower[col * size..][col + 1..end].iter().enumerate() {
            subtract_multiple(&mut column[rows.clone()], &later[at * size + rows.start..], factor);
        }
    }
}

/// Copies a block below the diagonal of each side to its place above that of the other.
#[inline(always)]
fn mirror<T: Float>(sides: &mut [Side<T>], rows: Range<usize>, cols: Range<usize>, size: usize) {
    for row in rows {
        for (below, above) in cols.clone().map(|col| (col * size + row, row * size + col)) {
            match sides {
                [only] => only.inverse[above] = only.inverse[below].conj(),
                [first, second] => {
                    first.inverse[above] = second.inverse[below];
                    second.inverse[above] = first.inverse[below];
                }
                _ => unreachable!("there are two triangles"),
            }
        }
    }
}
