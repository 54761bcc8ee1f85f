//! The minors of a block triangular matrix, from those of its diagonal blocks.
//!
//! A block that loses a column has a row to spare. Unless that is the row struck out, it must take
//! a column of a later block, which then has a row to spare, and so on. So a minor is a sum over
//! such chains of blocks: a minor of each block on the chain, the entries that link them, and the
//! permanents of all the other blocks. The sum is formed as in back substitution, but nothing is
//! divided, since any of those permanents may be zero.

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::One;

use crate::answer::estimate::{modulus, Estimate, Wide};
use crate::matching::Block;
use crate::matrix::Pattern;
use crate::minors::Ring;
use crate::number::{DoubleDouble, Float};
use crate::run::{Job, Run};
use crate::Result;

/// The arithmetic of chains.
pub trait Number: Clone + Send + Sync {
    fn unit() -> Self;
    fn times(&self, other: &Self) -> Self;
    fn plus(self, other: Self) -> Self;
}

impl Number for Complex<BigInt> {
    fn unit() -> Self {
        Self::one()
    }

    fn times(&self, other: &Self) -> Self {
        self.product(other)
    }

    fn plus(self, other: Self) -> Self {
        self + other
    }
}

impl Number for Estimate {
    fn unit() -> Self {
        Self::exactly(Wide::one())
    }

    fn times(&self, other: &Self) -> Self {
        rounded(*self * *other)
    }

    fn plus(self, other: Self) -> Self {
        rounded(Self { value: self.value + other.value, error: self.error + other.error })
    }
}

fn rounded(Estimate { value, error }: Estimate) -> Estimate {
    Estimate { value, error: error + modulus(value) * (8.0 * DoubleDouble::ROUNDOFF).into() }
}

/// `None` is zero.
fn add_product<T: Number>(sum: &mut Option<T>, a: &T, b: &T) {
    let product = a.times(b);
    *sum = Some(match sum.take() {
        Some(sum) => sum.plus(product),
        None => product,
    });
}

/// A square pattern, in which each column's cells lie in the rows of its own block or earlier ones.
pub struct Chains<'a> {
    pattern: &'a Pattern,
    blocks: &'a [Block],
    /// Each row's block, and its place there.
    homes: Vec<(usize, usize)>,
}

/// What the sums for all the columns share.
struct Factors<'a, T> {
    /// Each block's own minors, column by column.
    inner: &'a [Vec<T>],
    /// For each column, its cells in earlier blocks: the row, and the entry times the permanents of
    /// the blocks between.
    links: Vec<Vec<(usize, T)>>,
    /// For each block, the product of the permanents before it, and of those after it.
    before: Vec<T>,
    after: Vec<T>,
}

impl<'a> Chains<'a> {
    pub fn new(pattern: &'a Pattern, blocks: &'a [Block]) -> Self {
        let mut homes = vec![(0, 0); pattern.rows()];
        for (number, block) in blocks.iter().enumerate() {
            block.rows.iter().enumerate().for_each(|(place, &row)| homes[row] = (number, place));
        }
        Self { pattern, blocks, homes }
    }

    pub fn blocks(&self) -> &'a [Block] {
        self.blocks
    }

    /// The most products that [`Self::minors`] forms.
    pub fn products(&self) -> f64 {
        let (mut products, mut earlier) = (0.0, 0.0);
        for (number, block) in self.blocks.iter().enumerate() {
            let rows = block.cols.iter().flat_map(|&col| self.pattern.column(col));
            let links = rows.filter(|&&row| self.homes[row as usize].0 < number).count() as f64;
            let order = block.cols.len() as f64;
            products += 2.0 * order * order;
            if links > 0.0 {
                products += earlier * (links + order * links.min(order) + order);
            }
            earlier += order;
        }
        products
    }

    /// Column by column, from the entries in the pattern's order and each block's own minors.
    pub fn minors<T: Number>(
        &self,
        entries: &[T],
        inner: &[Vec<T>],
        job: &Job,
        run: &Run,
    ) -> Result<Vec<Option<T>>> {
        let factors = self.factors(entries, inner, run)?;
        let mut starts = vec![(0, 0); self.pattern.cols()];
        for (number, block) in self.blocks.iter().enumerate() {
            block.cols.iter().enumerate().for_each(|(place, &col)| starts[col] = (number, place));
        }
        let columns =
            job.blocks(starts.len(), |col, run| self.column(starts[col], &factors, run))?;
        Ok(columns.into_iter().flatten().collect())
    }

    fn factors<'b, T: Number>(
        &self,
        entries: &[T],
        inner: &'b [Vec<T>],
        run: &Run,
    ) -> Result<Factors<'b, T>> {
        let cells = |col| self.pattern.span(col).map(|it| (self.pattern.row_of(it), &entries[it]));
        let (mut links, mut permanents) = (vec![Vec::new(); self.pattern.cols()], Vec::<T>::new());
        for (number, block) in self.blocks.iter().enumerate() {
            // The products of the last 0, 1, 2, ... permanents.
            let mut between = vec![T::unit()];
            for &col in &block.cols {
                run.check()?;
                for (row, entry) in cells(col).filter(|cell| self.homes[cell.0].0 < number) {
                    let skipped = number - self.homes[row].0 - 1;
                    for count in between.len()..=skipped {
                        between.push(between[count - 1].times(&permanents[number - count]));
                    }
                    links[col].push((row, entry.times(&between[skipped])));
                }
            }
            let own = cells(block.cols[0]).filter(|cell| self.homes[cell.0].0 == number);
            let terms = own.map(|(row, entry)| entry.times(&inner[number][self.homes[row].1]));
            permanents.push(terms.reduce(T::plus).expect("a block has a complete matching"));
        }
        let before = running_products(permanents.iter(), run)?;
        let mut after = running_products(permanents.iter().rev(), run)?;
        after.reverse();
        Ok(Factors { inner, links, before, after })
    }

    /// The minors of the column at this `place` in the `first` block of all its chains.
    fn column<T: Number>(
        &self,
        (first, place): (usize, usize),
        Factors { inner, links, before, after }: &Factors<T>,
        run: &Run,
    ) -> Result<Vec<Option<T>>> {
        // For each row, the sum over the chains that leave it to spare, as far as its own block.
        let mut spare: Vec<Option<T>> = vec![None; self.pattern.rows()];
        for (number, block) in self.blocks.iter().enumerate().skip(first) {
            let minors = inner[number].chunks_exact(block.rows.len());
            for (own_place, (&col, minors)) in block.cols.iter().zip(minors).enumerate() {
                let is_start = (number, own_place) == (first, place);
                let mut taken = is_start.then(|| before[first].clone());
                for (row, link) in &links[col] {
                    spare[*row].iter().for_each(|spare| add_product(&mut taken, spare, link));
                }
                let Some(taken) = taken else { continue };
                run.check()?;
                for (&row, minor) in block.rows.iter().zip(minors) {
                    add_product(&mut spare[row], &taken, minor);
                }
            }
        }
        let finish = |(spare, home): (Option<T>, &(usize, usize))| {
            spare.map(|spare| run.check().map(|()| spare.times(&after[home.0]))).transpose()
        };
        spare.into_iter().zip(&self.homes).map(finish).collect()
    }
}

/// For each factor, the product of those before it.
fn running_products<'a, T: Number + 'a>(
    factors: impl Iterator<Item = &'a T>,
    run: &Run,
) -> Result<Vec<T>> {
    let mut product = T::unit();
    let step = |factor| {
        let next = product.times(factor);
        run.check().map(|()| std::mem::replace(&mut product, next))
    };
    factors.map(step).collect()
}
