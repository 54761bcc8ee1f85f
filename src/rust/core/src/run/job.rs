//! A job: admitted work that reports its progress.

use std::sync::Mutex;
use std::time::Instant;

use super::{Cost, Run};
use crate::Result;

/// Shorter jobs are over before a progress bar could show, and skip its bookkeeping.
const METERED_FROM_SECONDS: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The fraction of the current job that is done, from 0 to 1.
    pub fraction: f64,
    pub seconds_left: f64,
}

struct Reading {
    started: Instant,
    predicted_seconds: f64,
    fraction: f64,
}

/// The progress of the outermost job.
#[derive(Default)]
pub(super) struct Meter(Mutex<Option<Reading>>);

impl Meter {
    fn with<T>(&self, action: impl FnOnce(&mut Option<Reading>) -> T) -> T {
        action(&mut self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner()))
    }

    pub(super) fn progress(&self) -> Option<Progress> {
        self.with(|reading| {
            let reading = reading.as_ref()?;
            let (fraction, elapsed) =
                (reading.fraction.min(1.0), reading.started.elapsed().as_secs_f64());
            let seconds_left = if fraction > 0.0 {
                elapsed * (1.0 - fraction) / fraction
            } else {
                (reading.predicted_seconds - elapsed).max(0.0)
            };
            Some(Progress { fraction, seconds_left })
        })
    }
}

/// Work that is within the limits. A job started inside another leaves the progress to that one.
pub struct Job<'a> {
    run: &'a Run,
    cost: Cost,
    metered: bool,
}

impl Run {
    /// Admits or refuses work. `what` starts the refusal: "This permanent".
    pub fn job(&self, what: &str, cost: Cost) -> Result<Job<'_>> {
        self.admit(what, cost)?;
        Ok(Job::start(self, cost, self.useful_threads(cost.seconds)))
    }
}

impl<'a> Job<'a> {
    pub(super) fn start(run: &'a Run, cost: Cost, cores: usize) -> Self {
        let claim = |reading: &mut Option<Reading>| {
            let free = reading.is_none();
            let predicted_seconds = cost.seconds / cores as f64;
            reading.get_or_insert_with(|| Reading {
                started: Instant::now(),
                predicted_seconds,
                fraction: 0.0,
            });
            free
        };
        let metered = cost.seconds >= METERED_FROM_SECONDS && run.shared.meter.with(claim);
        Self { run, cost, metered }
    }

    /// Records that a further `fraction` of the job is done, and checks for an interrupt.
    pub fn advance(&self, fraction: f64) -> Result<()> {
        if self.metered {
            self.run
                .shared
                .meter
                .with(|reading| reading.iter_mut().for_each(|it| it.fraction += fraction));
        }
        self.run.check()
    }

    /// Runs the whole job as `count` blocks of about equal cost, on threads if that pays, and
    /// returns their results in order. A long block must itself call [`Run::check`].
    pub fn blocks<T: Send>(
        &self,
        count: usize,
        block: impl Fn(usize, &Run) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.run.map(self.cost.seconds, count, |index, run| {
            let part = block(index, run)?;
            if self.metered {
                self.advance(1.0 / count as f64)?;
            }
            Ok(part)
        })
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        if self.metered {
            self.run.shared.meter.with(|reading| *reading = None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_outermost_job_reports_progress() {
        let run = Run::default();
        let fraction = || run.shared.meter.progress().map(|progress| progress.fraction);
        let outer = run.job("Outer", Cost::seconds(1.0)).unwrap();
        outer.advance(0.25).unwrap();
        run.job("Inner", Cost::seconds(1.0)).unwrap().advance(0.5).unwrap();
        assert_eq!(fraction(), Some(0.25));
        drop(outer);
        assert_eq!(fraction(), None);
    }
}
