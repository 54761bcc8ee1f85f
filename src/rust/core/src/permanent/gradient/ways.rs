//! The algorithms that can give one component's minors, each with its cost.

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::Zero;

use crate::answer::estimate::{modulus, wide, widen, widen_ratio, Estimate};
use crate::answer::Value;
use crate::matrix::{Entries, Matrix};
use crate::minors::{Expansion, Numeric, Plan, Price, RowByRow};
use crate::number::UNIT_ROUNDOFF;
use crate::permanent::budget::PLANNING_SECONDS;
use crate::permanent::component::{Component, Side};
use crate::permanent::expansion::{may_be_narrow, plan_subsets, sharpening_seconds};
use crate::permanent::glynn::{AllMinors, Precision, SignedRows};
use crate::permanent::integers::IntegerEntries;
use crate::permanent::repeated::Multisets;
use crate::run::{Cost, Run};
use crate::Result;

/// Whose minors are wanted, and in what order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    /// Column by column.
    All,
    /// Those that are not zero, in the order of the pattern.
    Own,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Floating(Precision),
    Exact,
}

pub enum Way<'a> {
    Glynn(Side, AllMinors<'a>),
    Sweeps(Sweeps<'a>),
}

/// An expansion, run forwards and backwards.
pub enum Sweeps<'a> {
    /// With the number of layers from one that is kept to the next.
    Multisets(&'a Component, Multisets, usize),
    OwnCells(Plan),
    AllCells(Box<RowByRow>),
}

/// One component, and what all the ways to its minors share.
pub struct Problem<'a> {
    pub component: &'a Component,
    pub cells: Cells,
    /// Made when the first exact way is costed.
    pub integers: Option<IntegerEntries>,
}

impl<'a> Problem<'a> {
    /// With `all`, even those that could not be the quickest.
    pub fn ways(&self, all: bool, run: &Run) -> Result<Vec<Way<'a>>> {
        let (component, mut ways) = (self.component, Vec::new());
        for side in [Side::Short, Side::Long] {
            run.check()?;
            let kinds = component.kinds(side);
            if side == Side::Short || component.is_square() {
                let glynn = AllMinors::new(SignedRows::new(component, side, &kinds));
                ways.extend(glynn.map(|glynn| Way::Glynn(side, glynn)));
            }
            let multisets = Multisets::new(component, side, kinds);
            let segment = if all { 2 } else { multisets.layers_per_segment() };
            ways.push(Way::Sweeps(Sweeps::Multisets(component, multisets, segment)));
        }
        let seconds = |way| self.cost(way, Arithmetic::Floating(Precision::Double), run).seconds;
        let to_beat = ways.iter().map(seconds).fold(f64::INFINITY, f64::min);
        if all || (to_beat > PLANNING_SECONDS && may_be_narrow(component)) {
            let plan = plan_subsets(component, to_beat, run)?;
            ways.push(Way::Sweeps(match self.cells {
                Cells::Own => Sweeps::OwnCells(plan),
                Cells::All => {
                    let bound = plan.cost(0.0, 0.0).seconds * component.count(Side::Short) as f64;
                    Sweeps::AllCells(
                        RowByRow::new(plan, sharpening_seconds(bound, to_beat), run)?.into(),
                    )
                }
            }));
        }
        Ok(ways)
    }

    pub fn cost(&self, way: &Way, arithmetic: Arithmetic, run: &Run) -> Cost {
        let complex = self.component.is_complex();
        match (way, arithmetic) {
            (Way::Glynn(_, glynn), Arithmetic::Floating(it)) => glynn.floating_cost(it, run),
            (Way::Glynn(_, glynn), Arithmetic::Exact) => glynn.modular_cost(self.bits(), run),
            (Way::Sweeps(sweeps), Arithmetic::Floating(Precision::Double)) => {
                sweeps.cost(Price::rounded(complex), run)
            }
            (Way::Sweeps(sweeps), Arithmetic::Floating(_)) => {
                sweeps.cost(Price::tracked(complex), run)
            }
            (Way::Sweeps(sweeps), Arithmetic::Exact) => {
                let price = Price::exact(complex, self.loose_bits(), self.integers().entry_bits);
                let Cost { seconds, bytes } = sweeps.cost(price, run);
                let (rows, cols) = (self.component.pattern.rows(), self.component.pattern.cols());
                Cost::new(seconds, bytes + 4.0 * (rows * cols) as f64 * price.bytes)
            }
        }
    }

    /// The minors. An expansion in plain doubles has a sound error only if nothing can cancel.
    pub fn solve(&self, way: &Way, arithmetic: Arithmetic, run: &Run) -> Result<Vec<Value>> {
        let (component, complex) = (self.component, self.component.is_complex());
        let near = |estimates: Vec<Estimate>| estimates.into_iter().map(Value::Near).collect();
        let exact = |all: Vec<_>| all.into_iter().map(|it| Value::Exact(it, 1.into())).collect();
        let derivatives: Vec<Value> = match (way, arithmetic) {
            (Way::Glynn(_, glynn), Arithmetic::Floating(precision)) => {
                near(glynn.floating(&widen(&component.entries), precision, run)?)
            }
            (Way::Glynn(_, glynn), Arithmetic::Exact) => {
                exact(glynn.modular(&self.integers().entries, self.bits(), run)?)
            }
            (Way::Sweeps(sweeps), Arithmetic::Floating(Precision::Double)) => {
                // No term passes through more roundings than this.
                let cells = component.pattern.cell_count() + component.pattern.rows();
                let fraction = UNIT_ROUNDOFF * (4.0 * cells as f64 + sweeps.widest());
                let sums = sweeps.rounded(false, &widen(&component.entries), complex, run)?;
                let estimate = |value| Estimate { value, error: modulus(value) * fraction.into() };
                sums.into_iter().map(|sum| Value::Near(estimate(wide(sum)))).collect()
            }
            (Way::Sweeps(sweeps), Arithmetic::Floating(_)) => {
                near(sweeps.tracked(false, &widen(&component.entries), complex, run)?)
            }
            (Way::Sweeps(sweeps), Arithmetic::Exact) => {
                exact(sweeps.exact(false, &self.integers().entries, self.loose_bits(), run)?)
            }
        };
        let mut minors = match way {
            Way::Glynn(side, _) => self.spread(*side, derivatives),
            Way::Sweeps(Sweeps::Multisets(_, it, _)) => self.spread(it.side, derivatives),
            Way::Sweeps(_) => derivatives,
        };
        if arithmetic == Arithmetic::Exact {
            self.restore_denominators(&mut minors, run)?;
        }
        Ok(minors)
    }

    fn integers(&self) -> &IntegerEntries {
        self.integers.as_ref().expect("made before any exact way")
    }

    /// A minor has less than twice the permanent's bound, and a derivative counts it for each copy.
    fn bits(&self) -> f64 {
        self.integers().bits + 1.0 + (self.component.pattern.rows() as f64).log2()
    }

    /// The backward sweep starts from the ways to tell copies apart, whether or not they are reached.
    fn loose_bits(&self) -> f64 {
        let (rows, cols) = (self.component.pattern.rows(), self.component.pattern.cols());
        let kinds = [Side::Short, Side::Long].map(|side| self.component.kinds(side));
        let copies = kinds.iter().flatten().map(|kind| kind.copies).max().unwrap_or(1);
        self.integers().loose_bits + (rows as f64).log2() + cols as f64 * (copies as f64).log2()
    }

    /// The wanted minors, from the derivatives in each distinct line of `side`.
    fn spread(&self, side: Side, mut derivatives: Vec<Value>) -> Vec<Value> {
        let (component, pattern) = (self.component, &self.component.pattern);
        let (kinds, models) = (component.kinds(side), component.models(side));
        let length = derivatives.len() / kinds.len();
        let mut starts = vec![0; models.len()];
        for (number, (kind, line)) in kinds.iter().zip(derivatives.chunks_mut(length)).enumerate() {
            starts[kind.line] = number * length;
            if kind.copies > 1 {
                let copies = BigInt::from(kind.copies);
                let part = Estimate::exactly(widen_ratio(&1.into(), &copies));
                line.iter_mut().for_each(|value| match value {
                    Value::Exact(numerator, _) => *numerator = &*numerator / &copies,
                    Value::Near(estimate) => *estimate = *estimate * part,
                });
            }
        }
        let minor = |(row, col): (usize, usize)| {
            let (line, other) = if side == Side::Short { (col, row) } else { (row, col) };
            derivatives[starts[models[line]] + other].clone()
        };
        match self.cells {
            Cells::All => all_cells(pattern.rows(), pattern.cols()).map(minor).collect(),
            Cells::Own => pattern.cells().map(minor).collect(),
        }
    }

    /// Each column was multiplied by its own denominator, and a minor lacks one column.
    fn restore_denominators(&self, minors: &mut [Value], run: &Run) -> Result<()> {
        let Component { pattern, entries } = self.component;
        for col in 0..pattern.cols() {
            let column: Entries = entries.slice(pattern.span(col));
            let own = Matrix::new(column.len(), 1, column).clear_denominators(run)?.denominator;
            let others = &self.integers().denominator / own;
            let span = match self.cells {
                Cells::All => col * pattern.rows()..(col + 1) * pattern.rows(),
                Cells::Own => pattern.span(col),
            };
            for minor in &mut minors[span] {
                match minor {
                    Value::Exact(Complex { re, im }, _) if re.is_zero() && im.is_zero() => {}
                    Value::Exact(_, denominator) => denominator.clone_from(&others),
                    Value::Near(_) => {}
                }
            }
        }
        Ok(())
    }
}

/// Every (row, column), column by column.
pub fn all_cells(rows: usize, cols: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..cols).flat_map(move |col| (0..rows).map(move |row| (row, col)))
}

impl Sweeps<'_> {
    fn cost(&self, price: Price, run: &Run) -> Cost {
        match self {
            Self::Multisets(_, multisets, _) => multisets.gradient_cost(price),
            Self::OwnCells(plan) => plan.gradient_cost(price),
            Self::AllCells(rows) => rows.cost(price, run),
        }
    }

    /// The most sums in one layer.
    fn widest(&self) -> f64 {
        match self {
            Self::Multisets(_, multisets, _) => multisets.minors(),
            Self::OwnCells(plan) => plan.size().widest,
            Self::AllCells(rows) => rows.widest(),
        }
    }
}

impl Expansion for Sweeps<'_> {
    type Sums<V> = Vec<V>;

    fn map<A, B>(sums: Vec<A>, change: impl FnMut(A) -> B) -> Vec<B> {
        sums.into_iter().map(change).collect()
    }

    fn sum<S: Numeric>(
        &self,
        semiring: &S,
        entries: &[S::Value],
        count: impl Fn(BigInt) -> S::Value,
        price: Price,
        run: &Run,
    ) -> Result<Vec<Option<S::Value>>> {
        match self {
            Self::Multisets(component, multisets, segment) => {
                multisets.gradient(component, semiring, entries, count, (price, *segment), run)
            }
            Self::OwnCells(plan) => plan.gradient(semiring, entries, price, run),
            Self::AllCells(rows) => rows.minors(semiring, entries, price, run),
        }
    }
}
