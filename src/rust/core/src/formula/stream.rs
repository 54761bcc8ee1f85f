//! A formula's terms in order, whether they are generated or held: all of them, or some ranges.

use std::cell::Cell;
use std::ops::{ControlFlow, Range};

use num_traits::ToPrimitive;

use super::{describe_count, generated, Formula, Table, Term, Visitor};
use crate::run::{Cost, Job, Run};
use crate::{Error, Result};

const VISITS_PER_CHECK: u64 = 1024;
/// To pass over more generated terms than this, it pays to count them form by form.
const COUNTED_SKIP: u64 = 100_000;
/// The largest order whose lines R's integers can number.
const MAX_NUMBERED_ORDER: usize = 12;

/// Admitted work on some of a formula's terms.
pub struct Stream<'a> {
    formula: &'a Formula<'a>,
    job: Job<'a>,
    count: f64,
    pub seconds: f64,
}

impl Formula<'_> {
    /// Admits or refuses work on `count` terms. `each` is what the consumer spends on a term, and
    /// keeps of it. `action` starts the refusal: "Writing".
    pub fn open<'a>(
        &'a self,
        action: &str,
        each: Cost,
        count: f64,
        run: &'a Run,
    ) -> Result<Stream<'a>> {
        let own_seconds = match self.table {
            None => generated::seconds_per_term(self.subject),
            Some(_) => 2e-9 * self.rough_width(),
        };
        // No memory for each of too many terms to count is still none.
        let bytes = if each.bytes > 0.0 { count * each.bytes } else { 0.0 };
        let cost = Cost::new(count * (own_seconds + each.seconds), bytes);
        let job = run.job(&format!("{action} {}", describe_count(count)), cost)?;
        Ok(Stream { formula: self, job, count, seconds: cost.seconds })
    }

    /// Gives `consume` each term in turn, up to `limit` of them, unless [`Self::open`] refuses.
    pub fn stream(
        &self,
        action: &str,
        each: Cost,
        limit: Option<u64>,
        run: &Run,
        mut consume: impl FnMut(Term) -> Result<()>,
    ) -> Result<()> {
        let first = std::iter::once(0..limit.unwrap_or(u64::MAX));
        let stream = self.open(action, each, self.rough_count(limit), run)?;
        stream.visit(first, run, |term, _| consume(term))
    }

    /// The first terms, held in a table.
    pub fn head(&self, limit: u64, run: &Run) -> Result<Formula<'static>> {
        self.hold(0..limit, self.rough_count(Some(limit)), run)
    }

    /// The last terms, held in a table.
    pub fn tail(&self, limit: u64, run: &Run) -> Result<Formula<'static>> {
        if limit == 0 {
            return self.head(0, run);
        }
        let numbered = self.table.is_some() || self.subject.rows <= MAX_NUMBERED_ORDER;
        let count = self.count().to_u64().filter(|_| numbered).ok_or_else(|| {
            Error::too_large(
                "The last terms stand past line 2^31 - 1, the last that a formula can hold.",
            )
            .hint(format!("`tail()` works up to order {MAX_NUMBERED_ORDER}, and `head()` at any."))
        })?;
        self.hold(count.saturating_sub(limit)..count, limit.min(count) as f64, run)
    }

    fn hold(&self, range: Range<u64>, count: f64, run: &Run) -> Result<Formula<'static>> {
        let mut table = Table::default();
        let stream = self.open("Holding", Table::cost_per_term(self.rough_width()), count, run)?;
        stream.visit(std::iter::once(range), run, |term, _| table.push(term))?;
        let Self { subject, unknowns, coefficients, .. } = self;
        let (unknowns, coefficients) = (unknowns.clone(), coefficients.clone());
        Ok(Formula { subject: *subject, unknowns, coefficients, table: Some(table) })
    }
}

impl Stream<'_> {
    /// Gives `consume` the terms whose indices are in `ranges`, each once and with its index. The
    /// ranges must rise. Each is asked for only when the one before it is done.
    pub fn visit(
        &self,
        mut ranges: impl Iterator<Item = Range<u64>>,
        run: &Run,
        mut consume: impl FnMut(Term, u64) -> Result<()>,
    ) -> Result<()> {
        let Some(mut range) = ranges.find(|range| !range.is_empty()) else { return Ok(()) };
        let Formula { subject, table, .. } = self.formula;
        let counted = table.is_none() && range.start > COUNTED_SKIP;
        let forms = if counted { generated::forms(*subject, run)? } else { Vec::new() };
        let (skip, mut visits, mut unreported) = (Cell::new(range.start), 0, 0.0);
        let mut step = |term: Option<Term>| {
            visits += 1;
            if visits % VISITS_PER_CHECK == 0 {
                self.job.advance(std::mem::take(&mut unreported) / self.count)?;
            }
            let Some(term) = term else { return Ok(true) };
            consume(term, range.start)?;
            (range.start, unreported) = (range.start + 1, unreported + 1.0);
            if range.is_empty() {
                let Some(next) = ranges.next() else { return Ok(false) };
                skip.set(next.start.saturating_sub(range.end));
                range = next.start.max(range.end)..next.end;
            }
            Ok(true)
        };
        let mut outcome = Ok(());
        let visit: &mut Visitor = &mut |term| match step(term) {
            Ok(true) => ControlFlow::Continue(()),
            ending => {
                outcome = ending.map(drop);
                ControlFlow::Break(())
            }
        };
        let _ = match table {
            None => generated::visit(*subject, &skip, &forms, visit),
            Some(table) => table.visit(&skip, visit),
        };
        outcome
    }
}
