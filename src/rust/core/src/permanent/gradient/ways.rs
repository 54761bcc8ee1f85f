//! The algorithms that can give one component's minors, each with its cost.

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::Zero;

use super::chains::Chains;
use crate::answer::estimate::{modulus, wide, widen, widen_ratio, Estimate};
use crate::answer::Value;
use crate::matching::{irreducible_blocks, Block};
use crate::matrix::{Entries, Matrix};
use crate::minors::{Expansion, Numeric, Plan, Price, RowByRow};
use crate::number::{Integers, UNIT_ROUNDOFF};
use crate::permanent::budget::{HOPELESS_SECONDS, PLANNING_SECONDS};
use crate::permanent::component::{Component, Side};
use crate::permanent::expansion::{may_be_narrow, plan_subsets, sharpening_seconds};
use crate::permanent::glynn::{AllMinors, Precision, SignedRows};
use crate::permanent::integers::IntegerEntries;
use crate::permanent::repeated::Multisets;
use crate::permanent::{costs, WHAT_MINORS};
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
    /// Each diagonal block by the quickest of its own ways. One of a single entry has none.
    Chains(Chains<'a>, Vec<(Problem<'a>, Vec<Way<'a>>)>),
}

/// The diagonal blocks of a square matrix that is block triangular in some order.
pub struct Diagonal {
    blocks: Vec<Block>,
    components: Vec<Component>,
}

impl Diagonal {
    pub fn of(entire: &Component, run: &Run) -> Result<Option<Self>> {
        if !entire.is_square() || entire.is_dense() {
            return Ok(None);
        }
        let blocks = irreducible_blocks(&entire.pattern, run)?.filter(|blocks| blocks.len() > 1);
        blocks
            .map(|blocks| Ok(Self { components: entire.restricted(&blocks, run)?, blocks }))
            .transpose()
    }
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
    pub fn new(component: &'a Component, cells: Cells) -> Self {
        Self { component, cells, integers: None }
    }

    /// With `all`, even those that could not be the quickest. A `diagonal` serves only for all cells.
    pub fn ways(
        &self,
        diagonal: Option<&'a Diagonal>,
        all: bool,
        run: &Run,
    ) -> Result<Vec<Way<'a>>> {
        let (component, mut ways) = (self.component, Vec::new());
        if let Some(Diagonal { blocks, components }) = diagonal {
            let part = |block: &'a Component| {
                let part = Self::new(block, Cells::All);
                let ways =
                    if block.is_single() { Vec::new() } else { part.ways(None, false, run)? };
                Ok((part, ways))
            };
            let parts = components.iter().map(part).collect::<Result<_>>()?;
            ways.push(Way::Chains(Chains::new(&component.pattern, blocks), parts));
        }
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
        // Sweeps over all the blocks would be no quicker than those over a hopeless one.
        let is_hopeless = diagonal.is_some() && to_beat > HOPELESS_SECONDS;
        if all || (to_beat > PLANNING_SECONDS && !is_hopeless && may_be_narrow(component)) {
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

    /// Readies its `ways` for exact arithmetic.
    pub fn make_integers(&mut self, ways: &mut [Way], run: &Run) -> Result<()> {
        self.integers = Some(IntegerEntries::new(self.component, run)?);
        for way in ways {
            if let Way::Chains(_, parts) = way {
                parts.iter_mut().try_for_each(|(part, ways)| part.make_integers(ways, run))?;
            }
        }
        Ok(())
    }

    /// Plain sweeps are sound only if nothing cancels, and would rarely settle an integer.
    pub fn allows_plain_sweeps(&self) -> bool {
        self.component.is_positive() && !(self.cells == Cells::All && self.component.is_integer())
    }

    pub fn cost(&self, way: &Way, arithmetic: Arithmetic, run: &Run) -> Cost {
        let complex = self.component.is_complex();
        match (way, arithmetic) {
            (Way::Chains(chains, parts), _) => {
                let each = parts.iter().filter_map(|(it, ways)| it.quickest(ways, arithmetic, run));
                each.fold(self.chains_cost(chains, arithmetic), |sum, quickest| sum + quickest.2)
            }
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
                Cost::new(seconds, bytes + self.result_bytes(price))
            }
        }
    }

    fn chains_cost(&self, chains: &Chains, arithmetic: Arithmetic) -> Cost {
        if arithmetic != Arithmetic::Exact {
            return Cost::seconds(chains.products() * costs::CHAIN_PRODUCT);
        }
        let bits = self.integers().loose_bits;
        let price = Price::exact(self.component.is_complex(), bits, bits / 4.0);
        let seconds = chains.products() * price.seconds.max(costs::CHAIN_PRODUCT);
        Cost::new(seconds, self.result_bytes(price))
    }

    fn result_bytes(&self, price: Price) -> f64 {
        let pattern = &self.component.pattern;
        4.0 * (pattern.rows() * pattern.cols()) as f64 * price.bytes
    }

    /// The quickest way that is at least as precise as asked, and if possible fits the memory.
    fn quickest<'b>(
        &self,
        ways: &'b [Way<'a>],
        asked: Arithmetic,
        run: &Run,
    ) -> Option<(&'b Way<'a>, Arithmetic, Cost)> {
        let costed = ways.iter().map(|way| {
            let arithmetic = match (way, asked) {
                (Way::Sweeps(_), Arithmetic::Floating(_)) if !self.allows_plain_sweeps() => {
                    Arithmetic::Floating(Precision::Twofold)
                }
                _ => asked,
            };
            (way, arithmetic, self.cost(way, arithmetic, run))
        });
        let is_large = |cost: Cost| cost.bytes > run.max_bytes();
        costed.min_by(|(.., a), (.., b)| {
            is_large(*a).cmp(&is_large(*b)).then(a.seconds.total_cmp(&b.seconds))
        })
    }

    /// The minors. An expansion in plain doubles has a sound error only if nothing can cancel.
    pub fn solve(&self, way: &Way, arithmetic: Arithmetic, run: &Run) -> Result<Vec<Value>> {
        let (component, complex) = (self.component, self.component.is_complex());
        let near = |estimates: Vec<Estimate>| estimates.into_iter().map(Value::Near).collect();
        let exact = |all: Vec<_>| all.into_iter().map(|it| Value::Exact(it, 1.into())).collect();
        let derivatives: Vec<Value> = match (way, arithmetic) {
            (Way::Chains(chains, parts), _) => self.by_chains(chains, parts, arithmetic, run)?,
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
            Way::Sweeps(_) | Way::Chains(..) => derivatives,
        };
        if arithmetic == Arithmetic::Exact {
            self.restore_denominators(&mut minors, run)?;
        }
        Ok(minors)
    }

    /// If exact, they are the minors of [`Self::integers`].
    fn by_chains(
        &self,
        chains: &Chains,
        parts: &[(Self, Vec<Way<'a>>)],
        arithmetic: Arithmetic,
        run: &Run,
    ) -> Result<Vec<Value>> {
        let of_block =
            |(part, ways): &(Self, Vec<Way<'a>>)| match part.quickest(ways, arithmetic, run) {
                Some((way, arithmetic, _)) => part.solve(way, arithmetic, run),
                None => Ok(vec![Value::integer(1)]),
            };
        let inner = parts.iter().map(of_block).collect::<Result<Vec<_>>>()?;
        let job = run.job(WHAT_MINORS, self.chains_cost(chains, arithmetic))?;
        if arithmetic != Arithmetic::Exact {
            let entries =
                Vec::from_iter(widen(&self.component.entries).into_iter().map(Estimate::exactly));
            let inner =
                Vec::from_iter(inner.iter().map(|it| it.iter().map(Value::estimate).collect()));
            let near = |it: Option<_>| Value::Near(it.unwrap_or(Estimate::exactly(Zero::zero())));
            return Ok(chains.minors(&entries, &inner, &job, run)?.into_iter().map(near).collect());
        }
        let entries = match &self.integers().entries {
            Integers::Real(all) => all.iter().cloned().map(Complex::from).collect(),
            Integers::Gaussian(all) => all.clone(),
        };
        let cleared = inner.into_iter().zip(chains.blocks());
        let cleared = cleared.map(|(minors, block)| self.cleared(minors, block, run));
        let minors = chains.minors(&entries, &cleared.collect::<Result<Vec<_>>>()?, &job, run)?;
        Ok(minors.into_iter().map(|it| Value::Exact(it.unwrap_or_default(), 1.into())).collect())
    }

    /// A block's exact minors, as they are once each entire column has lost its denominator.
    fn cleared(
        &self,
        minors: Vec<Value>,
        block: &Block,
        run: &Run,
    ) -> Result<Vec<Complex<BigInt>>> {
        let each = block.cols.iter().map(|&col| self.denominator(col, run));
        let each = each.collect::<Result<Vec<_>>>()?;
        let all: BigInt = each.iter().product();
        let others: Vec<BigInt> = each.iter().map(|own| &all / own).collect();
        let clear = |(index, minor): (usize, Value)| {
            let Value::Exact(numerator, below) = minor else {
                panic!("exact minors were asked for")
            };
            run.check().map(|()| numerator * (&others[index / others.len()] / below))
        };
        minors.into_iter().enumerate().map(clear).collect()
    }

    /// What a column was multiplied by, to make integers of it.
    fn denominator(&self, col: usize, run: &Run) -> Result<BigInt> {
        let column: Entries = self.component.entries.slice(self.component.pattern.span(col));
        Ok(Matrix::new(column.len(), 1, column).clear_denominators(run)?.denominator)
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
        let pattern = &self.component.pattern;
        for col in 0..pattern.cols() {
            let others = &self.integers().denominator / self.denominator(col, run)?;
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
