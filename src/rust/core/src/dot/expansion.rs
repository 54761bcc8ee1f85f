//! The pairs that need expansion by minors, at a cost of n m 2^m on a dense matrix.

use std::marker::PhantomData;

use super::operand::Operand;
use super::operator::Op;
use crate::matching::Layout;
use crate::minors::{Plan, Semiring, Term};
use crate::run::Run;
use crate::Result;

/// `gcd` or `lcm`, and an operator that distributes over it.
struct Divisors<T> {
    f: Op,
    g: Op,
    entries: PhantomData<T>,
}

impl<T: Operand> Semiring for Divisors<T> {
    /// `None` is the empty product: among fractions, `lcm` has no identity.
    type Value = Option<T>;

    fn unit(&self) -> Option<T> {
        None
    }

    fn reduce(&self, terms: &[Term<'_, Option<T>>], run: &Run) -> Result<Option<Option<T>>> {
        let join = |op, a: &Option<T>, b: &Option<T>| match (a, b) {
            (Some(a), Some(b)) => T::apply(op, a, b).map(Some),
            _ => Ok(a.as_ref().or(b.as_ref()).cloned()),
        };
        run.check()?;
        let mut sum = None;
        for term in terms {
            sum = join(self.f, &join(self.g, term.entry, term.minor)?, &sum)?;
        }
        Ok(Some(sum))
    }
}

/// `f.g x` for such a pair, on a square or tall matrix with nothing missing.
pub fn distributed<T: Operand>(rows: usize, x: &[T], f: Op, g: Op, run: &Run) -> Result<T> {
    // A zero then makes its products zero, and those leave a gcd as it is.
    let skips_zeros = f == Op::Gcd;
    let is_zero = |entry: &T| entry.truth() == Some(false);
    let layout = Layout::ByColumn { rows, cols: x.len() / rows };
    let pattern = layout.cells_where(run, |_, _, at| !(skips_zeros && is_zero(&x[at])))?;
    let seconds = T::seconds(f, x, run) + T::seconds(g, x, run);
    let plan = Plan::new(&pattern, run)?;
    let entries: Vec<_> = pattern.cells().map(|(i, j)| Some(x[j * rows + i].clone())).collect();
    let pair = Divisors { f, g, entries: PhantomData };
    let sum = plan.expand(&pair, &entries, seconds, run)?.flatten().unwrap_or_else(T::zero);
    // A lone product would keep its sign.
    T::apply(f, &sum, &sum)
}

/// A product, and the indices of its cells.
#[derive(Clone)]
struct Choice<T> {
    product: T,
    cells: Vec<usize>,
}

/// Numbers of both signs under times. A negative entry swaps the least and the greatest of the
/// products that it multiplies, so both are kept.
pub struct Extremes<T> {
    pub one: T,
    pub times: fn(&T, &T) -> T,
    /// The time of one product.
    pub seconds: f64,
}

/// The choices with the least and the greatest product.
pub struct Range<T>([Choice<T>; 2]);

impl<T: Clone> Range<T> {
    fn of(product: T, cells: Vec<usize>) -> Self {
        let choice = Choice { product, cells };
        Self([choice.clone(), choice])
    }
}

impl<T: Clone + PartialOrd + Send + Sync> Semiring for Extremes<T> {
    type Value = Range<T>;

    fn unit(&self) -> Range<T> {
        Range::of(self.one.clone(), Vec::new())
    }

    fn reduce(&self, terms: &[Term<'_, Range<T>>], run: &Run) -> Result<Option<Range<T>>> {
        run.check()?;
        let mut candidates = terms.iter().flat_map(|term| {
            let entry = &term.entry.0[0];
            let with = move |minor| (entry, minor);
            term.minor.0.iter().map(with)
        });
        let multiply =
            |(entry, minor): (&Choice<T>, &Choice<T>)| (self.times)(&entry.product, &minor.product);
        let Some(first) = candidates.next() else {
            return Ok(None);
        };
        let mut least = (multiply(first), first);
        let mut greatest = least.clone();
        for factors in candidates {
            let product = multiply(factors);
            if product < least.0 {
                least = (product, factors);
            } else if product > greatest.0 {
                greatest = (product, factors);
            }
        }
        Ok(Some(Range([least, greatest].map(|(product, (entry, minor))| Choice {
            product,
            cells: [&entry.cells[..], &minor.cells].concat(),
        }))))
    }

    fn heap_bytes(&self, range: &Range<T>) -> usize {
        2 * (size_of_val(&range.0[0].cells[..]) + 16)
    }
}

impl<T: Clone + PartialOrd + Send + Sync> Extremes<T> {
    /// The row for each column in a choice whose product is best under `f`, unless each choice has
    /// a cell without an `entry`.
    pub fn best_rows(
        &self,
        layout: Layout,
        entry: impl Fn(usize) -> Option<T>,
        f: Op,
        run: &Run,
    ) -> Result<Option<Vec<usize>>> {
        let pattern = layout.cells_where(run, |_, _, index| entry(index).is_some())?;
        let plan = Plan::new(&pattern, run)?;
        let seconds = 2.0 * self.seconds;
        let bytes = (size_of::<Range<T>>() + 8 * layout.cols() + 32) as f64;
        run.admit("The best product of entries of both signs", plan.cost(seconds, bytes))?;
        let range =
            |(cell, (row, col))| Some(Range::of(entry(layout.index(row, col))?, vec![cell]));
        let entries: Vec<_> = pattern.cells().enumerate().filter_map(range).collect();
        Ok(plan.expand(self, &entries, seconds, run)?.map(|Range([least, greatest])| {
            let mut cells = if f == Op::Min { least.cells } else { greatest.cells };
            cells.sort_unstable();
            cells.into_iter().map(|cell| pattern.row_of(cell)).collect()
        }))
    }
}
