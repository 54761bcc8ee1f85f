//! Glynn's formula (2010), in O(n 2^n), or O(n (m1 + 1)(m2 + 1)...) with repeated rows.
//!
//! The permanent is the mean, over sign vectors d with d1 = 1, of the product of the signs and of
//! the column sums of the rows so signed. Any term of the expansion that takes a row twice has
//! another row not at all, and cancels over that row's sign.
//!
//! Start at [`kernel`], which explains the loop that the other files feed and add up.

mod balanced;
mod floating;
mod gradient;
mod kernel;
mod lanes;
mod limbs;
mod long_integers;
mod marginals;
mod measure;
mod minors;
mod modular;
mod partial_sums;
mod signs;
mod sinkhorn;
mod small;
mod sum;
mod tables;
mod totals;

pub use floating::{floating, floating_cost, floating_is_begun, Precision};
pub use long_integers::LongIntegers;
pub use measure::Measuring;
pub use minors::AllMinors;
pub use modular::{modular, modular_cost, modular_is_begun};
pub use small::Small;
pub use sum::run_blocks;

use super::component::{Component, Kind, Side};
use signs::Signs;

/// A component as the square matrix that the formula sums over. Its rows are the distinct lines of one
/// side; rows of ones make up the shorter side, and multiply the permanent by `padding`!.
pub struct SignedRows<'a> {
    component: &'a Component,
    side: Side,
    /// The line that each digit stands for, or `None` for the row of ones.
    lines: Vec<Option<usize>>,
    signs: Signs,
    padding: usize,
}

impl<'a> SignedRows<'a> {
    /// `side` must be no longer than the other.
    pub fn new(component: &'a Component, side: Side, kinds: &[Kind]) -> Self {
        let padding = component.count(Side::Long) - component.count(Side::Short);
        let ones = (padding > 0).then_some((None, padding));
        let mut rows: Vec<_> =
            kinds.iter().map(|kind| (Some(kind.line), kind.copies)).chain(ones).collect();
        rows.sort_by_key(|row| row.1);
        let (lines, copies) = rows.into_iter().unzip();
        Self { component, side, lines, signs: Signs::new(copies), padding }
    }

    pub fn fits_kernel(&self) -> bool {
        self.signs.fits_kernel()
    }

    /// The doubles in one number.
    fn parts(&self) -> usize {
        1 + usize::from(self.component.is_complex())
    }

    /// The distinct rows one after another, from the component's entries.
    fn rows<T: Clone>(&self, entries: &[T], zero: T, one: T) -> Vec<T> {
        let entry = |line: Option<usize>, col| match line {
            None => one.clone(),
            Some(line) => self
                .component
                .cell(self.side, line, col)
                .map_or(&zero, |index| &entries[index])
                .clone(),
        };
        self.lines
            .iter()
            .flat_map(|&line| (0..self.signs.order()).map(move |col| (line, col)))
            .map(|(line, col)| entry(line, col))
            .collect()
    }

    /// The factors that the kernel multiplies, over the doubles in a vector.
    fn vector_factors(&self, lanes: usize) -> f64 {
        self.signs.padded_terms() * (self.signs.order() + 2) as f64 / lanes as f64
    }
}
