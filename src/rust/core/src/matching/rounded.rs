//! An assignment in doubles, and what its prices say about the exact one.

use super::costs::{BYTES_PER_PAIR, DENSE_SECONDS_PER_CELL, SPARSE_SECONDS_PER_CELL};
use super::dense::{self, Objective};
use super::sparse::{least_largest, Graph};
use super::weight::{room_for_paths, Price, Solution};
use super::Layout;
use crate::run::Run;
use crate::Result;

/// The costs `factor` times `entries`. A cost of NaN or infinity forbids its cell.
#[derive(Clone, Copy)]
pub struct Costs<'a> {
    pub layout: Layout<'a>,
    pub entries: &'a [f64],
    /// Plus or minus a power of two.
    pub factor: f64,
}

/// An assignment whose sum is least, up to the rounding of its prices.
pub struct Priced<'a> {
    /// The costs to which the prices belong. Those near the largest double have been scaled down.
    pub costs: Costs<'a>,
    pub solution: Solution<f64>,
}

impl Layout<'_> {
    /// The usual time of an assignment in doubles.
    pub fn seconds(self) -> f64 {
        let is_sparse = matches!(self, Self::Sparse(_));
        let per_cell = if is_sparse { SPARSE_SECONDS_PER_CELL } else { DENSE_SECONDS_PER_CELL };
        self.cell_count() as f64 * per_cell
    }
}

impl<'a> Costs<'a> {
    /// One pass in doubles, unless each assignment has a forbidden cell. No cost may be minus
    /// infinity.
    pub fn priced(self, run: &Run) -> Result<Option<Priced<'a>>> {
        let found = match self.layout {
            Layout::Sparse(_) => {
                let finite = self.entries.iter().filter(|entry| entry.is_finite());
                let largest = finite.fold(0.0, |most, entry| entry.abs().greater(most));
                let factor = self.factor * room_for_paths(largest);
                let solution =
                    Self { factor, ..self }.on_graph(run, |graph| graph.least_sum(run))?;
                solution.map(|solution| (solution, factor))
            }
            _ => dense::solve(self.layout, self.entries, self.factor, Objective::Sum, run)?,
        };
        Ok(found.map(|(solution, factor)| Priced { costs: Self { factor, ..self }, solution }))
    }

    /// The row for each column in an assignment whose largest cost is least (the bottleneck),
    /// unless each one has a forbidden cell.
    pub fn least_largest(self, run: &Run) -> Result<Option<Vec<usize>>> {
        if let Layout::Sparse(_) = self.layout {
            return self.on_graph(run, |graph| least_largest(graph, run));
        }
        let found = dense::solve(self.layout, self.entries, self.factor, Objective::Largest, run)?;
        Ok(found.map(|(solution, _)| solution.rows))
    }

    #[inline]
    pub(super) fn at(self, index: usize) -> f64 {
        self.entries[index] * self.factor
    }

    fn on_graph<T>(self, run: &Run, solve: impl FnOnce(&Graph<f64>) -> Result<T>) -> Result<T> {
        run.admit_bytes("This assignment", self.entries.len() as f64 * BYTES_PER_PAIR)?;
        let is_allowed = |index: usize| self.at(index) < f64::INFINITY;
        match self.layout {
            Layout::Sparse(pattern) if (0..self.entries.len()).all(is_allowed) => {
                let scaled = || self.entries.iter().map(|entry| entry * self.factor).collect();
                let scaled: Option<Vec<f64>> = (self.factor != 1.0).then(scaled);
                solve(&Graph { pattern, costs: scaled.as_deref().unwrap_or(self.entries) })
            }
            layout => {
                let pattern = layout.cells_where(run, |_, _, index| is_allowed(index))?;
                let costs = layout.values_in(&pattern, run, |index| self.at(index))?;
                solve(&Graph { pattern: &pattern, costs: &costs })
            }
        }
    }
}

impl Priced<'_> {
    /// The cost that each column has chosen.
    pub(super) fn chosen(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        self.costs.layout.indices(&self.solution.rows).map(|index| self.costs.at(index))
    }

    /// The size of the numbers that decided the choice.
    pub(super) fn size(&self) -> f64 {
        let numbers = self.chosen().chain(self.solution.prices.iter().copied());
        numbers.fold(0.0, |most, x| x.abs().greater(most))
    }

    /// The reduced cost of the cell (row, col, index): at least this much is added to the sum by
    /// any assignment that takes it.
    pub(super) fn reduced_costs(&self) -> impl Fn(usize, usize, usize) -> f64 + '_ {
        let Solution { rows, prices, .. } = &self.solution;
        let own: Vec<f64> =
            self.chosen().zip(rows).map(|(cost, &row)| cost - prices[row]).collect();
        move |row, col, index| self.costs.at(index) - prices[row] - own[col]
    }

    /// By how much reduced costs can mislead, over a whole assignment: what they fall below zero,
    /// and their rounding.
    pub(super) fn tolerance(&self, run: &Run) -> Result<f64> {
        let (layout, reduced) = (self.costs.layout, self.reduced_costs());
        let mut least = vec![0.0; layout.cols()];
        layout.for_each(run, |row, col, index| {
            least[col] = least[col].lesser(reduced(row, col, index));
        })?;
        Ok(layout.cols() as f64 * 4.0 * self.size().least_step() - least.iter().sum::<f64>())
    }
}
