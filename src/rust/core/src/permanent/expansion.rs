//! The two orders in which a permanent can be expanded by minors.

use num_bigint::BigInt;

use super::component::Component;
use super::repeated::Multisets;
use crate::minors::{Expansion, Numeric, Plan, Price};
use crate::run::{Cost, Run};
use crate::Result;

/// With more cells than this in every line, there are too many subsets in any order.
const HOPELESS_CELLS: usize = 45;
/// A quicker expansion is not worth a better prediction.
const SHARPENED_FROM_SECONDS: f64 = 0.02;

pub enum Order<'a> {
    /// For few reachable subsets: bands, grids and other sparse patterns.
    Subsets(Plan),
    /// For repeated lines, or one short side.
    Multisets(&'a Component, Multisets),
}

impl Order<'_> {
    pub fn cost(&self, price: Price) -> Cost {
        match self {
            Self::Subsets(plan) => plan.cost(price.seconds, price.bytes),
            Self::Multisets(_, multisets) => multisets.cost(price.seconds, price.bytes),
        }
    }
}

impl Expansion for Order<'_> {
    type Sums<V> = V;

    fn map<A, B>(sum: A, mut change: impl FnMut(A) -> B) -> B {
        change(sum)
    }

    fn sum<S: Numeric>(
        &self,
        semiring: &S,
        entries: &[S::Value],
        count: impl Fn(BigInt) -> S::Value,
        price: Price,
        run: &Run,
    ) -> Result<Option<S::Value>> {
        match self {
            Self::Subsets(plan) => plan.sum(semiring, entries, count, price, run),
            Self::Multisets(component, multisets) => {
                multisets.expand(component, semiring, entries, count, self.cost(price), run)
            }
        }
    }
}

/// Whether an expansion over subsets is worth planning.
pub fn may_be_narrow(component: &Component) -> bool {
    let pattern = &component.pattern;
    let mut row_cells = vec![0; pattern.rows()];
    let sparse_col = component.is_square()
        && (0..pattern.cols()).any(|col| pattern.column(col).len() <= HOPELESS_CELLS);
    !component.is_dense()
        && (sparse_col || {
            pattern.cells().for_each(|(row, _)| row_cells[row] += 1);
            row_cells.iter().any(|&cells| cells <= HOPELESS_CELLS)
        })
}

/// A plan's first prediction is only a `bound`, so a little of the time at stake goes to sharpen it.
pub fn sharpening_seconds(bound: f64, seconds_to_beat: f64) -> f64 {
    match bound > SHARPENED_FROM_SECONDS {
        true => (bound.min(seconds_to_beat) / 30.0).min(0.1),
        false => 0.0,
    }
}

pub fn plan_subsets(component: &Component, seconds_to_beat: f64, run: &Run) -> Result<Plan> {
    let mut plan = Plan::new(&component.pattern, run)?;
    plan.sharpen(sharpening_seconds(plan.cost(0.0, 0.0).seconds, seconds_to_beat), run)?;
    Ok(plan)
}
