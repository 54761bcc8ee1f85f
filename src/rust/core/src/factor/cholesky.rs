//! Cholesky's factorisation of a dense definite matrix, in n^3 / 6 products and half the memory.
//!
//! The lower triangle is kept in panels of columns. One task copies a panel, checks its symmetry,
//! applies each earlier panel as that is finished, and eliminates it. So threads start once, and
//! overlap one panel's elimination with the updates of the next.

use std::ops::Range;
use std::sync::OnceLock;

use nalgebra::DMatrix;

use super::costs::{product_seconds, PER_COPY};
use super::estimate::{from_norms, norm};
use super::ldl::{upper_rows, Trapezoid};
use super::lu::{Lu, Pivot};
use super::probes::{self, negated_sum, subtract_outer, Row};
use super::shape::Shape;
use super::{pieces, Field, Floats, Right, Scratch, Strided, Update, WHAT};
use crate::number::{exponent_of, power_of_two, Float};
use crate::run::{Cost, Job, Run};
use crate::Result;

/// A multiple of the width of every tile in the product.
const PANEL: usize = 144;

/// The rows above the diagonal that are read side by side.
const MIRRORED_AT_ONCE: usize = 16;

/// A scaled matrix that is further than this from symmetric was not made so by rounding.
const MOST_ASYMMETRY: f64 = 1e-9;

/// A dense matrix of doubles that may be symmetric or Hermitian, and positive or negative definite.
///
/// One that comes from `solve()` or a triple product is symmetric only to within rounding. Its
/// symmetric part is factorised, and the rest counts as an error.
pub struct Candidate<'a, V> {
    values: &'a [V],
    /// Powers of two for each row and column, which bring the diagonal near 1.
    scales: Vec<f64>,
    /// -1 if the diagonal is negative.
    sign: f64,
}

impl<'a, V: Float> Candidate<'a, V> {
    /// `None` if the diagonal, or the first row and column, already rule it out.
    pub fn new(values: &'a [V], order: usize) -> Option<Self> {
        let diagonal = values.iter().step_by(order + 1).map(|x| x.to_complex().re);
        let sign = values.first()?.to_complex().re.signum();
        let scale =
            |x: f64| (sign * x > 0.0).then(|| power_of_two(-(exponent_of(x) + 1).div_euclid(2)));
        let this = Self { values, scales: diagonal.map(scale).collect::<Option<_>>()?, sign };
        let gap = |row| (this.entry::<V>(row, 0) - this.entry::<V>(0, row).conj()).size();
        (0..order).all(|row| gap(row) <= MOST_ASYMMETRY).then_some(this)
    }

    #[inline(always)]
    fn scaled<T: Float>(&self, value: V, row_scale: f64, col_scale: f64) -> T {
        T::from_complex(value.to_complex() * (self.sign * col_scale) * row_scale)
    }

    /// Of the scaled matrix.
    #[inline(always)]
    pub fn entry<T: Float>(&self, row: usize, col: usize) -> T {
        self.scaled(self.values[col * self.scales.len() + row], self.scales[row], self.scales[col])
    }

    /// The determinant is the scaled matrix's times 2 to this power, and negated if so.
    pub fn unscaling(&self) -> (i64, bool) {
        let shift: i64 = self.scales.iter().map(|&scale| -2 * exponent_of(scale)).sum();
        (shift, self.sign < 0.0 && self.scales.len() % 2 == 1)
    }

    /// These columns of the symmetric part, from the diagonal down.
    fn panel<T: Float>(&self, cols: Range<usize>, run: &Run) -> Panel<T> {
        let (order, first) = (self.scales.len(), cols.start);
        let (height, half) = (order - first, T::from_complex(0.5.into()));
        let mut entries: Vec<T> = Vec::with_capacity(height * cols.len());
        let mut squares = 0.0;
        run.backend().vectorised(
            #[inline(always)]
            || {
                for col in cols.clone() {
                    let cells =
                        self.values[col * order..][first..order].iter().zip(&self.scales[first..]);
                    let col_scale = self.scales[col];
                    entries.extend(cells.map(|(&x, &scale)| self.scaled::<T>(x, scale, col_scale)));
                }
                for rows in pieces(first..order, MIRRORED_AT_ONCE) {
                    for (col, column) in cols.clone().zip(entries.chunks_exact_mut(height)) {
                        for row in rows.start.max(col)..rows.end {
                            let (below, above) =
                                (&mut column[row - first], self.entry::<T>(col, row).conj());
                            if *below != above {
                                let gap = (above - *below) * half;
                                *below = *below + gap;
                                squares += 2.0 * gap.size().powi(2);
                            }
                        }
                    }
                }
            },
        );
        Panel { norm: norm(&entries, run), entries, height, asymmetry: squares.sqrt() }
    }
}

struct Panel<T> {
    entries: Vec<T>,
    height: usize,
    /// The Frobenius norms of the entries before elimination, and of what symmetry took from them.
    norm: f64,
    asymmetry: f64,
}

/// Takes a finished panel, or `None` if that failed, as it has when its task ends in any other way.
struct Slot<'a, T>(&'a OnceLock<Option<Panel<T>>>);

impl<T> Drop for Slot<'_, T> {
    fn drop(&mut self) {
        self.0.get_or_init(|| None);
    }
}

/// L D L^H of a scaled [`Candidate`].
pub struct Cholesky<T> {
    order: usize,
    panels: Vec<Panel<T>>,
}

impl<T: Float> Cholesky<T> {
    /// `None` if the matrix turns out not to be symmetric, or not definite.
    pub fn new<V: Float>(matrix: &Candidate<V>, run: &Run) -> Result<Option<Self>> {
        let order = matrix.scales.len();
        let cells = order as f64 * (order + PANEL) as f64 / 2.0;
        let seconds =
            product_seconds::<T>(cells * order as f64 / 3.0, run) + 2.0 * cells * PER_COPY;
        let job = run.job(WHAT, Cost::new(seconds, cells * size_of::<T>() as f64))?;
        let slots: Vec<_> = (0..order).step_by(PANEL).map(|_| OnceLock::new()).collect();
        run.for_each(seconds, pieces(0..order, PANEL).enumerate(), |(index, cols), run| {
            let slot = Slot(&slots[index]);
            if slots.iter().any(|slot| matches!(slot.get(), Some(None))) {
                return Ok(());
            }
            let mut panel = matrix.panel(cols, run);
            if panel.asymmetry <= MOST_ASYMMETRY
                && panel.finish(&slots[..index], order, &job, run)?
            {
                slot.0.get_or_init(|| Some(panel));
            }
            Ok(())
        })?;
        let panels: Option<_> = slots.into_iter().map(|slot| slot.into_inner().flatten()).collect();
        Ok(panels.map(|panels| Self { order, panels }))
    }

    /// Each column from its diagonal down: a pivot, and then L.
    #[inline(always)]
    fn column(&self, col: usize) -> &[T] {
        let (Panel { entries, height, .. }, within) = (&self.panels[col / PANEL], col % PANEL);
        &entries[within * height..][within..*height]
    }

    pub fn pivots(&self) -> impl Iterator<Item = T> + '_ {
        (0..self.order).map(|col| self.column(col)[0])
    }

    /// The error in the product of the pivots, as a fraction of it, by [`from_norms`].
    pub fn error(&self, is_complex: bool, run: &Run) -> Result<f64> {
        let total = |part: fn(&Panel<T>) -> f64| self.panels.iter().map(part).fold(0.0, f64::hypot);
        let solved = self.solved_probes(run)?;
        let skew = total(|it| it.asymmetry) * from_norms(1.0 / T::ROUNDOFF, &solved, run);
        // The trace of a symmetric matrix times a real skew one is zero.
        let skew = if is_complex { skew } else { skew * skew };
        Ok(from_norms(2f64.sqrt() * total(|it| it.norm), &solved, run) + skew)
    }

    fn solved_probes(&self, run: &Run) -> Result<Vec<T>> {
        let mut solved = probes::draw(self.order, self.pivots(), 0);
        let (rows, shape): (&mut [Row<T>], _) =
            (bytemuck::cast_slice_mut(&mut solved), Shape::dense(self.order));
        run.backend().vectorised(
            #[inline(always)]
            || {
                for col in 0..self.order {
                    shape.check_at(col, run)?;
                    let known = rows[col];
                    subtract_outer(&mut rows[col + 1..], &self.column(col)[1..], known);
                }
                for col in (0..self.order).rev() {
                    shape.check_at(col, run)?;
                    let column = self.column(col);
                    let sum = negated_sum(&rows[col + 1..], column[1..].iter().map(|x| x.conj()));
                    let inverse = Floats::FIELD.inverse(column[0]);
                    rows[col].iter_mut().zip(sum).for_each(|(x, sum)| *x = *x * inverse + sum);
                }
                Ok(())
            },
        )?;
        Ok(solved)
    }

    /// The same factors as an LU with no swaps, whose error can be measured.
    pub fn to_lu(&self, run: &Run) -> Result<Lu<Floats<T>>> {
        let (order, field, shape) = (self.order, Floats::FIELD, Shape::dense(self.order));
        run.admit_bytes(WHAT, 1.5 * shape.cells() as f64 * size_of::<T>() as f64)?;
        let mut entries = vec![T::zero(); shape.cells()];
        for (cols, panel) in pieces(0..order, PANEL).zip(&self.panels) {
            run.check()?;
            let corner = &mut entries[cols.start * (order + 1)..];
            upper_rows(field, panel.strided(), cols.len(), 0, corner, order, run);
            cols.for_each(|col| {
                entries[col * order..][col..order].copy_from_slice(self.column(col))
            });
        }
        let pivots =
            self.pivots().enumerate().map(|(row, x)| Pivot { row, inverse: field.inverse(x) });
        Ok(Lu {
            field,
            shape,
            entries: DMatrix::from_vec(order, order, entries),
            pivots: pivots.collect(),
        })
    }
}

impl<T: Float> Panel<T> {
    fn strided(&self) -> Strided<'_, T> {
        Strided { entries: &self.entries, stride: self.height }
    }

    /// Applies the `earlier` panels, and eliminates this one. `false` if any of them fails.
    fn finish(
        &mut self,
        earlier: &[OnceLock<Option<Self>>],
        order: usize,
        job: &Job,
        run: &Run,
    ) -> Result<bool> {
        let (field, height, width) = (Floats::FIELD, self.height, self.entries.len() / self.height);
        let mut scratch = Scratch::default();
        let mut upper = vec![T::zero(); if earlier.is_empty() { 0 } else { PANEL * width }];
        for slot in earlier {
            while slot.get().is_none() {
                run.check()?;
                std::thread::yield_now();
            }
            let Some(Some(done)) = slot.get() else {
                return Ok(false);
            };
            let top = done.height - height;
            upper_rows(field, done.strided(), PANEL, top, &mut upper, PANEL, run);
            Update {
                left: done.strided().from(top, 0),
                right: Right::Apart(Strided { entries: &upper, stride: PANEL }),
                target: &mut self.entries,
                stride: height,
                rows: 0..height,
                depth: PANEL,
                diagonal: Some(0),
            }
            .subtract(&mut scratch, run)?;
            job.advance(6.0 * (height * width * PANEL) as f64 / (order as f64).powi(3))?;
        }
        Trapezoid { field, entries: &mut self.entries, height }.eliminate(width, &mut scratch, run)
    }
}
