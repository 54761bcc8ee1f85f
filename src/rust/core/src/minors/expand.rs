//! Carries out a [`Plan`].

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use super::step::Step;
use super::subset::Subset;
use super::{Plan, Semiring, Term};
use crate::matching::is_odd;
use crate::run::Run;
use crate::{Error, Result};

const WHAT: &str = "This expansion by minors";
/// A part's links stay in the cache while they are merged.
const LINKS_PER_PART: usize = 8192;
/// A quicker step is not worth cutting up for threads.
const SHARED_FROM_SECONDS: f64 = 1e-4;

/// The subsets after some step, in rising order, and their minors.
struct Layer<K, V> {
    subsets: Vec<K>,
    minors: Vec<V>,
}

impl<K, V> Layer<K, V> {
    fn with_capacity(count: usize) -> Self {
        Self { subsets: Vec::with_capacity(count), minors: Vec::with_capacity(count) }
    }

    fn join(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mut entire = Self::with_capacity(parts.iter().map(|part| part.subsets.len()).sum());
        for part in parts {
            entire.subsets.extend(part.subsets);
            entire.minors.extend(part.minors);
        }
        entire
    }
}

impl Plan {
    /// The entire sum, or `None` for zero. `entries` are in the order of the pattern's cells.
    ///
    /// `seconds_per_term` predicts one product and sum, for refusal. The memory is checked on the way.
    pub fn expand<P: Semiring>(
        &self,
        pair: &P,
        entries: &[P::Value],
        seconds_per_term: f64,
        run: &Run,
    ) -> Result<Option<P::Value>> {
        match self.words() {
            1 => self.expand_with::<P, u64>(pair, entries, seconds_per_term, run),
            _ => self.expand_with::<P, Vec<u64>>(pair, entries, seconds_per_term, run),
        }
    }

    fn expand_with<P: Semiring, K: Subset>(
        &self,
        pair: &P,
        entries: &[P::Value],
        seconds_per_term: f64,
        run: &Run,
    ) -> Result<Option<P::Value>> {
        let cost = self.cost(seconds_per_term, size_of::<P::Value>() as f64);
        let job = run.job(WHAT, cost)?;
        let Some(ranks) = self.closing_ranks() else {
            return Ok(None);
        };
        let unit = pair.unit();
        // Reordering the rows and the columns may have changed the sign.
        let odd = is_odd(&ranks) != is_odd(&self.order);
        let minors = Vec::from_iter(pair.reduce(&[Term { entry: &unit, minor: &unit, odd }], run)?);
        let mut layer = Layer { subsets: vec![K::empty(self.words()); minors.len()], minors };
        let total_width: f64 = self.widths[1..].iter().sum();
        let mut memory = Memory::new(self.bytes_per_subset() as usize + size_of::<P::Value>());
        let mut last_seconds = 0.0;
        for (step, width) in self.steps(&ranks).zip(&self.widths[1..]) {
            if u32::try_from(layer.subsets.len()).is_err() {
                return Err(Error::too_large(format!("{WHAT} has more than 2^32 minors at once.")));
            }
            // The last step's time stands in for this one's, since values may grow unpredictably.
            let seconds = (cost.seconds * width / total_width).max(last_seconds);
            let started = Instant::now();
            let stride = match seconds < SHARED_FROM_SECONDS {
                true => LINKS_PER_PART,
                false => (layer.subsets.len() * step.moves.len() / 128).clamp(1, LINKS_PER_PART),
            };
            let fences = step.fences(&layer.subsets, stride);
            let stage = Stage { pair, entries, unit: &unit, step, layer, memory: &memory };
            let parts = run.map(seconds, fences.len() + 1, |index, run| {
                stage.part(fences[..index].last(), fences.get(index), run)
            })?;
            drop(stage);
            last_seconds = 2.0 * started.elapsed().as_secs_f64();
            layer = Layer::join(parts);
            memory.end_step();
            job.advance(width / total_width)?;
        }
        Ok(layer.minors.pop())
    }
}

/// What one step works from.
struct Stage<'a, P: Semiring, K> {
    pair: &'a P,
    entries: &'a [P::Value],
    unit: &'a P::Value,
    step: Step<K>,
    layer: Layer<K, P::Value>,
    memory: &'a Memory,
}

impl<P: Semiring, K: Subset> Stage<'_, P, K> {
    /// The next layer from `lower` to below `upper`.
    fn part(&self, lower: Option<&K>, upper: Option<&K>, run: &Run) -> Result<Layer<K, P::Value>> {
        let Self { pair, step, layer, memory, .. } = self;
        let links = step.links(&layer.subsets, lower, upper);
        let count = 1 + links.windows(2).filter(|it| it[0].successor != it[1].successor).count();
        // The parts are copied when they are joined.
        memory.grow(2 * count * memory.bytes_each, run)?;
        let mut part = Layer::with_capacity(count);
        let mut terms = Vec::with_capacity(step.moves.len());
        for group in links.chunk_by(|a, b| a.successor == b.successor) {
            terms.clear();
            terms.extend(group.iter().map(|link| {
                let (by, from) = (&step.moves[link.by as usize], link.from as usize);
                Term {
                    entry: by.entry.map_or(self.unit, |entry| &self.entries[entry]),
                    minor: &layer.minors[from],
                    odd: layer.subsets[from].is_odd_within(&by.later),
                }
            }));
            if let Some(minor) = pair.reduce(&terms, run)? {
                memory.grow(pair.heap_bytes(&minor), run)?;
                part.subsets.push(group[0].successor.clone());
                part.minors.push(minor);
            }
        }
        Ok(part)
    }
}

/// The bytes of the layer that is held, and of the one that is being made.
struct Memory {
    bytes_each: usize,
    held: usize,
    grown: AtomicUsize,
}

impl Memory {
    fn new(bytes_each: usize) -> Self {
        Self { bytes_each, held: 0, grown: AtomicUsize::new(0) }
    }

    /// Each time another megabyte is passed, checks the limit and for an interrupt.
    #[inline]
    fn grow(&self, bytes: usize, run: &Run) -> Result<()> {
        if bytes == 0 {
            return Ok(());
        }
        let before = self.grown.fetch_add(bytes, Relaxed);
        if (before + bytes) >> 20 == before >> 20 {
            return Ok(());
        }
        run.check()?;
        run.admit_bytes(WHAT, (self.held + before + bytes) as f64)
    }

    fn end_step(&mut self) {
        self.held = std::mem::take(self.grown.get_mut());
    }
}
