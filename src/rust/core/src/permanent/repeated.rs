//! Expansion by minors over multisets, for one side with few distinct lines or few lines at all.
//!
//! With kinds of line that stand m1, m2, ... times, there are (m1 + 1)(m2 + 1)... minors, kept in
//! one array. The other side's lines each choose a kind in turn. Which copy each took is counted at
//! the end, so nothing cancels that does not cancel in the definition.

use arrayvec::ArrayVec;
use num_bigint::BigInt;
use num_traits::One;

use super::component::{Component, Kind, Side};
use super::{costs, WHAT};
use crate::minors::{Semiring, Term};
use crate::run::{Cost, Run};
use crate::Result;

pub const MINORS_PER_CHECK: usize = 256;

pub struct Multisets {
    pub side: Side,
    pub kinds: Vec<Kind>,
    /// The lines of the other side.
    pub steps: usize,
    /// The lines of the short side: the size of a complete choice.
    pub choices: usize,
}

impl Multisets {
    pub fn new(component: &Component, side: Side, kinds: Vec<Kind>) -> Self {
        let steps = component.count(if side == Side::Short { Side::Long } else { Side::Short });
        Self { side, kinds, steps, choices: component.count(Side::Short) }
    }

    pub fn radix(&self, kind: &Kind) -> usize {
        kind.copies.min(self.choices) + 1
    }

    /// If some steps choose nothing, a minor is visited once for each number of them.
    pub fn visits(&self) -> usize {
        self.steps - self.choices + 1
    }

    pub fn minors(&self) -> f64 {
        self.kinds.iter().map(|kind| self.radix(kind) as f64).product()
    }

    /// How far one more of each kind moves in the array, and then its length.
    pub fn strides(&self) -> Vec<usize> {
        let mut strides = vec![1];
        self.kinds
            .iter()
            .for_each(|kind| strides.push(strides[strides.len() - 1] * self.radix(kind)));
        strides
    }

    /// The entries that are not zero, by step and kind.
    pub fn cells<'a, V>(&self, component: &Component, entries: &'a [V]) -> Vec<Vec<Option<&'a V>>> {
        let cell = |kind: &Kind, step| Some(&entries[component.cell(self.side, kind.line, step)?]);
        (0..self.steps)
            .map(|step| self.kinds.iter().map(|kind| cell(kind, step)).collect())
            .collect()
    }

    pub fn cost(&self, seconds_per_term: f64, bytes_per_value: f64) -> Cost {
        let minors = self.minors();
        let terms_each: f64 =
            1.0 + self.kinds.iter().map(|kind| 1.0 - 1.0 / self.radix(kind) as f64).sum::<f64>();
        Cost::new(
            minors * self.visits() as f64 * terms_each * (costs::MULTISET_TERM + seconds_per_term),
            minors * (bytes_per_value + 8.0),
        )
    }

    /// The permanent, or `None` for zero. `count` makes a value of an integer.
    pub fn expand<P: Semiring>(
        &self,
        component: &Component,
        pair: &P,
        entries: &[P::Value],
        count: impl Fn(BigInt) -> P::Value,
        cost: Cost,
        run: &Run,
    ) -> Result<Option<P::Value>> {
        let serial = run.serial();
        let job = serial.job(WHAT, cost)?;
        let (strides, cells) = (self.strides(), self.cells(component, entries));
        let total = strides[self.kinds.len()];
        let unit = pair.unit();
        // Filled on the first visit: doing it here would be a long wait with no check for interrupts.
        let mut minors: Vec<Option<P::Value>> = Vec::with_capacity(total);
        minors.push(Some(pair.unit()));

        // After a visit, each minor sums its multiset's choices with up to that many steps passed over.
        let fraction = MINORS_PER_CHECK as f64 / (total as f64 * self.visits() as f64);
        let mut unchecked = 0;
        for passed in 0..self.visits() {
            let mut used = Counter::new(self.kinds.len());
            for index in 1..total {
                used.advance(self);
                unchecked += 1;
                if unchecked % MINORS_PER_CHECK == 0 {
                    job.advance(fraction)?;
                }
                if passed == 0 {
                    minors.push(None);
                }
                let Some(cells) = cells.get(passed + used.size - 1) else { continue };
                let taken = (0..self.kinds.len()).filter(|&kind| used.counts[kind] > 0);
                let terms = taken.map(|kind| term(cells[kind], &minors[index - strides[kind]]));
                minors[index] =
                    reduce(pair, terms.chain([term(Some(&unit), &minors[index])]), run)?;
            }
        }

        let (mut used, mut sum) = (Counter::new(self.kinds.len()), None);
        for minor in &minors {
            if used.size == self.choices && minor.is_some() {
                run.check()?;
                let ways = count(self.ways(&used.counts));
                sum = reduce(
                    pair,
                    [term(Some(&unit), &sum), term(Some(&ways), minor)].into_iter(),
                    run,
                )?;
            }
            used.advance(self);
        }
        Ok(sum)
    }

    /// The ways to tell apart the copies that were taken.
    pub fn ways(&self, taken: &[usize]) -> BigInt {
        let falling = self
            .kinds
            .iter()
            .zip(taken)
            .flat_map(|(kind, taken)| kind.copies - taken + 1..=kind.copies);
        falling.fold(BigInt::one(), |product, factor| product * factor)
    }
}

/// A multiset, counting through the array's order.
pub struct Counter {
    pub counts: Vec<usize>,
    pub size: usize,
}

impl Counter {
    pub fn new(kinds: usize) -> Self {
        Self { counts: vec![0; kinds], size: 0 }
    }

    #[inline]
    pub fn advance(&mut self, multisets: &Multisets) {
        for (count, kind) in self.counts.iter_mut().zip(&multisets.kinds) {
            if *count + 1 < multisets.radix(kind) {
                (*count, self.size) = (*count + 1, self.size + 1);
                return;
            }
            (*count, self.size) = (0, self.size - *count);
        }
    }
}

/// Each kind at least doubles the array, so no array that fits in memory has more terms than this.
const MAX_TERMS: usize = 40;

fn term<'a, V>(entry: Option<&'a V>, minor: &'a Option<V>) -> Option<Term<'a, V>> {
    Some(Term { entry: entry?, minor: minor.as_ref()?, odd: false })
}

#[inline]
fn reduce<'a, P: Semiring<Value: 'a>>(
    pair: &P,
    terms: impl Iterator<Item = Option<Term<'a, P::Value>>>,
    run: &Run,
) -> Result<Option<P::Value>> {
    let mut list = ArrayVec::<_, MAX_TERMS>::new();
    terms.flatten().for_each(|term| list.push(term));
    if list.is_empty() {
        return Ok(None);
    }
    pair.reduce(&list, run)
}
