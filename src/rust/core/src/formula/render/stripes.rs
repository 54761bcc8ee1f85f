//! Writes terms on several threads, and in order.
//!
//! The terms are cut into stripes whose text fits in the cache. A thread takes the next stripe that
//! is free, passes over the terms before it, spells it, and sends it on when its turn comes.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::formula::output::{Output, BUFFER_BYTES};
use crate::formula::{Formula, Term};
use crate::run::{Cost, Run};
use crate::Result;

/// Only one thread at a time can send, which is about a quarter of the work.
const MOST_THREADS: usize = 4;
/// A thread that waits for its turn looks this often for an interrupt.
const PATIENCE: Duration = Duration::from_millis(20);

/// What one term costs, and the length of its text.
#[derive(Clone, Copy)]
pub struct Work {
    pub each: Cost,
    pub bytes_each: f64,
}

/// `new_writer` makes a function that appends a term, given its index. That may remember the term
/// before: it is always shown that one first.
pub fn write_stripes<W: FnMut(Term, u64, &mut Vec<u8>) -> Result<()>>(
    formula: &Formula,
    work: Work,
    output: &mut Output,
    run: &Run,
    new_writer: impl Fn() -> Result<W> + Sync,
) -> Result<()> {
    let stream = formula.open("Writing", work.each, formula.rough_count(None), run)?;
    let count = formula.rough_count(None) as u64;
    let length = ((BUFFER_BYTES as f64 / work.bytes_each) as u64).max(1);
    let (taken, turns) = (AtomicU64::new(0), Turns::new(output));
    let threads = count.div_ceil(length).clamp(1, MOST_THREADS as u64) as usize;
    run.for_each(stream.seconds, 0..threads.min(run.threads()), |_, run| {
        let mut member = Member { turns: &turns, finished: false };
        let (mut write, mut bytes, stripe) = (new_writer()?, Vec::new(), Cell::new((0, 0)));
        let ranges = std::iter::from_fn(|| {
            let start = taken.fetch_add(length, Relaxed);
            let end = count.min(start + length);
            stripe.set((start, end));
            (start < count && !turns.is_abandoned()).then(|| start.saturating_sub(1)..end)
        });
        stream.visit(ranges, run, |term, index| {
            write(term, index, &mut bytes)?;
            let (start, end) = stripe.get();
            if index + 1 == end {
                turns.send(start / length, &bytes, run)?;
            }
            if index + 1 == end || index < start {
                bytes.clear();
            }
            Ok(())
        })?;
        member.finished = true;
        Ok(())
    })
}

/// Whose turn it is to send.
struct Turns<'o, 'a> {
    /// The stripe that is due, or `None` once a thread has failed.
    state: Mutex<(Option<u64>, &'o mut Output<'a>)>,
    changed: Condvar,
}

impl<'o, 'a> Turns<'o, 'a> {
    fn new(output: &'o mut Output<'a>) -> Self {
        Self { state: Mutex::new((Some(0), output)), changed: Condvar::new() }
    }

    fn is_abandoned(&self) -> bool {
        self.state.try_lock().is_ok_and(|state| state.0.is_none())
    }

    /// After another thread's failure it sends nothing, and leaves that thread to report it.
    fn send(&self, stripe: u64, bytes: &[u8], run: &Run) -> Result<()> {
        loop {
            run.check()?;
            let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            let waited = self.changed.wait_timeout_while(state, PATIENCE, |state| {
                state.0.is_some_and(|due| due != stripe)
            });
            let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
            match state.0 {
                None => return Ok(()),
                Some(due) if due != stripe => continue,
                Some(_) => state.1.pass_on(bytes)?,
            }
            state.0 = Some(stripe + 1);
            drop(state);
            self.changed.notify_all();
            return Ok(());
        }
    }
}

/// A thread that fails or panics must not leave the others waiting for its stripe.
struct Member<'t, 'o, 'a> {
    turns: &'t Turns<'o, 'a>,
    finished: bool,
}

impl Drop for Member<'_, '_, '_> {
    fn drop(&mut self) {
        if !self.finished {
            self.turns.state.lock().unwrap_or_else(PoisonError::into_inner).0 = None;
            self.turns.changed.notify_all();
        }
    }
}
