//! R as the core's host: interrupts and the progress bar.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::Arc;
use std::time::Instant;

use gendet_core::run::{Host, Progress};
use gendet_core::Result;

use crate::callback::{call_package, check_interrupt};

#[derive(Clone)]
pub struct RHost {
    started: Instant,
    reported: Arc<AtomicBool>,
}

impl Default for RHost {
    fn default() -> Self {
        Self { started: Instant::now(), reported: Arc::default() }
    }
}

impl RHost {
    /// Takes down the progress bar. Unless the work is `finished`, it stays where it stopped.
    pub fn close(&self, finished: bool) {
        if self.reported.load(Relaxed) {
            // A jump from here is held like any other.
            drop(call_package("end_progress", &[finished.into()]));
        }
    }
}

impl Host for RHost {
    fn poll(&self, progress: Option<Progress>) -> Result<()> {
        check_interrupt()?;
        if let Some(Progress { fraction, seconds_left }) = progress {
            self.reported.store(true, Relaxed);
            let seconds_spent = self.started.elapsed().as_secs_f64();
            call_package(
                "show_progress",
                &[fraction, seconds_spent, seconds_left].map(Into::into),
            )?;
        }
        Ok(())
    }
}
