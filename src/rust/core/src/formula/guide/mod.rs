//! Detguides: a determinant's terms as bare permutations, as SymbolicDeterminants keeps them.
//!
//! This file makes guides, and formulas from guides. [`read`] and [`write`] store them.

mod read;
mod write;

use std::collections::hash_map::Entry;
use std::ops::ControlFlow;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

pub use read::{read_detguide, read_part};
pub use write::{predict_bytes, write_guides, write_max_created};

use super::permutations::{walk, Selection};
use super::{describe_count, Formula, Power, Subject, Table, Term, Unknowns};
use crate::matching::is_odd;
use crate::run::{Cost, Job, Run};
use crate::Result;

const TERMS_PER_CHECK: usize = 4096;

/// The plus or the minus terms of an order, or those of them that one column leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Half {
    pub order: usize,
    pub odd: bool,
    /// Counted from 0.
    pub lead: Option<usize>,
}

impl Half {
    pub fn count(self) -> f64 {
        (3..=self.order - usize::from(self.lead.is_some())).take(200).map(|n| n as f64).product()
    }

    /// A half that has a lead leaves out its first row, as a minidetguide does.
    pub fn rows(self) -> usize {
        self.order - usize::from(self.lead.is_some())
    }

    /// Gives `consume` each term's columns, counted from 0, as this fraction of a job.
    fn for_each(
        self,
        job: &Job,
        fraction: f64,
        consume: &mut dyn FnMut(&[u16]) -> Result<()>,
    ) -> Result<()> {
        let selection = Selection { odd: Some(self.odd), swaps: None, lead: self.lead };
        let mut outcome = Ok(());
        let step = fraction * TERMS_PER_CHECK as f64 / self.count();
        let _ = walk(self.order, selection, &mut 0, |permutation| {
            let Some(permutation) = permutation else { return ControlFlow::Continue(()) };
            outcome = consume(&permutation.columns[self.order - self.rows()..]);
            if outcome.is_ok() && permutation.number as usize % TERMS_PER_CHECK == 0 {
                outcome = job.advance(step);
            }
            if outcome.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        outcome
    }

    /// Whether `columns`, counted from 1, are this half's terms in some order.
    fn is_listed_in(self, columns: &[i32], run: &Run) -> Result<bool> {
        let mut seen = FxHashSet::default();
        let mut permutation = Vec::with_capacity(self.order);
        for (index, term) in columns.chunks(self.rows()).enumerate() {
            if index % TERMS_PER_CHECK == 0 {
                run.check()?;
            }
            permutation.clear();
            permutation.extend(self.lead.into_iter().chain(term.iter().map(|&it| it as usize - 1)));
            // No guide that fits in a file has more than 64 columns.
            let used = permutation.iter().fold(0_u64, |used, column| used | 1 << (column % 64));
            if used.count_ones() as usize != self.order
                || is_odd(&permutation) != self.odd
                || !seen.insert(term)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Each half's columns, term by term, counted from 1. The caller will spend `each` on every term.
pub fn list_halves(halves: &[Half], each: Cost, run: &Run) -> Result<Vec<Vec<i32>>> {
    let terms: f64 = halves.iter().map(|half| half.count()).sum();
    let rows = halves.first().map_or(0, |half| half.rows()) as f64;
    let cost = Cost::new(terms * (4e-9 * rows + each.seconds), terms * (8.0 * rows + each.bytes));
    let job = run.job(&format!("A guide of {}", describe_count(terms)), cost)?;
    let list = |half: &Half| {
        let mut columns = Vec::with_capacity(half.count() as usize * half.rows());
        half.for_each(&job, half.count() / terms, &mut |term| {
            columns.extend(term.iter().map(|&column| i32::from(column) + 1));
            Ok(())
        })?;
        Ok(columns)
    };
    halves.iter().map(list).collect()
}

/// The formula of whatever terms a guide holds, right or wrong, with like terms collected. Each
/// half has `subject.rows` columns for each term, counted from 1. If `sorted`, a half's terms are
/// numbered in the order of their squares.
pub fn collect(
    subject: Subject,
    symbol: String,
    halves: [&[i32]; 2],
    sorted: bool,
    run: &Run,
) -> Result<Formula<'static>> {
    let order = subject.rows;
    let count = (halves[0].len() + halves[1].len()) / order;
    let each = Table::cost_per_term(order as f64);
    let cost = Cost::new(count as f64 * 4e-7, count as f64 * (120.0 + 2.0 * each.bytes));
    let job = run.job(&format!("Collecting {}", describe_count(count as f64)), cost)?;
    let tick = |index: usize| match index % TERMS_PER_CHECK {
        0 => job.advance(TERMS_PER_CHECK as f64 / 3.0 / count as f64),
        _ => Ok(()),
    };

    let (mut factors, mut products) = (Vec::new(), Vec::with_capacity(count));
    for (half, columns) in halves.iter().enumerate() {
        for term in columns.chunks(order) {
            tick(products.len())?;
            let start = factors.len();
            let squares = push_factors(subject, term, &mut factors);
            products.push((half, if sorted { squares } else { 0 }, start..factors.len()));
        }
    }
    products.sort_by_key(|product| (product.0, product.1));

    let mut firsts =
        FxHashMap::<&[Power], usize>::with_capacity_and_hasher(count, Default::default());
    let mut totals = vec![0_i64; count];
    for (index, (half, _, span)) in products.iter().enumerate() {
        tick(index)?;
        totals[*firsts.entry(&factors[span.clone()]).or_insert(index)] += 1 - 2 * *half as i64;
    }

    let (mut table, mut coefficients, mut places) =
        (Table::default(), Vec::new(), FxHashMap::default());
    for (index, (product, total)) in products.into_iter().zip(totals).enumerate() {
        tick(index)?;
        if total == 0 {
            continue;
        }
        if let Entry::Vacant(place) = places.entry(total) {
            place.insert(coefficients.len());
            coefficients.push(BigInt::from(total).into());
        }
        let (line, factors) = (index as u64 + 1, &factors[product.2]);
        table.push(Term { line, coefficient: places[&total], factors })?;
    }
    Formula::listed(subject, Unknowns::Cells(symbol), coefficients, table)
}

/// Appends one term's factors, and returns how many are squares.
fn push_factors(subject: Subject, columns: &[i32], factors: &mut Vec<Power>) -> usize {
    let start = factors.len();
    for (row, col) in (0..).zip(columns.iter().map(|&column| column as u32 - 1)) {
        let (row, col) = if subject.symmetric && col < row { (col, row) } else { (row, col) };
        let unknown = row * subject.rows as u32 + col;
        let place = start + factors[start..].iter().filter(|it| it.unknown < unknown).count();
        match factors.get_mut(place) {
            Some(same) if same.unknown == unknown => same.power += 1,
            _ => factors.insert(place, Power { unknown, power: 1 }),
        }
    }
    columns.len() - (factors.len() - start)
}
