//! Writes terms on several threads, and in order.
//!
//! The terms are cut into stripes whose text fits in the cache. A thread takes the next stripe that
//! is free, passes over the terms before it, spells it, and sends it on when its turn comes.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::formula::output::{Output, BUFFER_BYTES};
use crate::formula::{Formula, Term};
use crate::run::{Cost, Run};
use crate::Result;

/// Only one thread at a time can send, which is about a quarter of the work.
const MOST_THREADS: usize = 4;
/// Waking from sleep can take as long as a stripe, so a thread waits this long for its turn awake.
const PATIENCE: Duration = Duration::from_micros(500);
const ABANDONED: u64 = u64::MAX;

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
    let (taken, turns) =
        (AtomicU64::new(0), Turns { due: AtomicU64::new(0), output: Mutex::new(output) });
    let threads = count.div_ceil(length).clamp(1, MOST_THREADS as u64) as usize;
    run.for_each(stream.seconds, 0..threads.min(run.threads()), |_, run| {
        let mut member = Member { due: &turns.due, finished: false };
        let (mut write, mut bytes, stripe) = (new_writer()?, Vec::new(), Cell::new((0, 0)));
        let ranges = std::iter::from_fn(|| {
            let start = taken.fetch_add(length, SeqCst);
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
    /// The stripe that is due, or `ABANDONED` once a thread has failed.
    due: AtomicU64,
    output: Mutex<&'o mut Output<'a>>,
}

impl Turns<'_, '_> {
    fn is_abandoned(&self) -> bool {
        self.due.load(SeqCst) == ABANDONED
    }

    /// After another thread's failure it sends nothing, and leaves that thread to report it.
    fn send(&self, stripe: u64, bytes: &[u8], run: &Run) -> Result<()> {
        let started = Instant::now();
        loop {
            run.check()?;
            match self.due.load(SeqCst) {
                ABANDONED => return Ok(()),
                due if due == stripe => break,
                _ if started.elapsed() < PATIENCE => thread::yield_now(),
                _ => thread::sleep(PATIENCE),
            }
        }
        self.output.lock().unwrap_or_else(PoisonError::into_inner).pass_on(bytes)?;
        self.due.fetch_max(stripe + 1, SeqCst);
        Ok(())
    }
}

/// A thread that fails or panics must not leave the others waiting for its stripe.
struct Member<'t> {
    due: &'t AtomicU64,
    finished: bool,
}

impl Drop for Member<'_> {
    fn drop(&mut self) {
        if !self.finished {
            self.due.store(ABANDONED, SeqCst);
        }
    }
}
