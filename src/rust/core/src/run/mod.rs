//! How work runs: limits, threads, vector kernels, progress and cancellation.
//!
//! An algorithm predicts its [`Cost`] and asks for a [`Job`], which is refused if it is past the
//! limits. It then runs as numbered blocks whose results come back in order, so that no result
//! depends on the number of threads.

mod batch;
mod checkpoint;
mod cost;
mod executor;
mod file;
mod job;
mod simd;
mod threads;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

pub use batch::Group;
pub use checkpoint::{Checkpoint, Fingerprint};
pub use cost::{describe_bytes, describe_seconds, Cost};
pub use executor::{Cluster, Executor, Portable};
pub use file::Draft;
pub use job::{Job, Progress};
pub use simd::Backend;

use crate::{Error, Result};

const POLL_INTERVAL: Duration = Duration::from_millis(25);

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub threads: usize,
    pub backend: Backend,
    pub max_hours: f64,
    pub max_gb: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { threads: 1, backend: Backend::best(), max_hours: 24.0, max_gb: 4.0 }
    }
}

/// The program that called us. It is only ever called on the thread that made the [`Run`].
pub trait Host: Send + Sync {
    /// Shows progress, and returns an error if the work should stop.
    fn poll(&self, progress: Option<Progress>) -> Result<()>;
}

/// A host that never interrupts.
impl Host for () {
    fn poll(&self, _: Option<Progress>) -> Result<()> {
        Ok(())
    }
}

struct Shared {
    settings: Settings,
    host: Box<dyn Host>,
    host_thread: ThreadId,
    last_poll: Mutex<Instant>,
    stopped: AtomicBool,
    meter: job::Meter,
}

/// One call's resources. Cheap to clone.
#[derive(Clone)]
pub struct Run {
    shared: Arc<Shared>,
    threads: usize,
}

impl Default for Run {
    fn default() -> Self {
        Self::new(Settings::default(), ())
    }
}

impl Run {
    pub fn new(settings: Settings, host: impl Host + 'static) -> Self {
        let shared = Shared {
            settings,
            host: Box::new(host),
            host_thread: thread::current().id(),
            last_poll: Mutex::new(Instant::now()),
            stopped: AtomicBool::new(false),
            meter: job::Meter::default(),
        };
        Self { shared: Arc::new(shared), threads: settings.threads.max(1) }
    }

    pub fn backend(&self) -> Backend {
        self.shared.settings.backend
    }

    /// The threads that work started from here may use: 1 inside another job's block.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Fails once the host has asked to stop. Any thread may call it, and every long loop must,
    /// at least every 50 ms or so. It takes about as long as reading the clock.
    pub fn check(&self) -> Result<()> {
        let shared = &*self.shared;
        if shared.stopped.load(Relaxed) {
            return Err(Error::interrupted());
        }
        if thread::current().id() != shared.host_thread {
            return Ok(());
        }
        if let Ok(mut last_poll) = shared.last_poll.lock() {
            if last_poll.elapsed() < POLL_INTERVAL {
                return Ok(());
            }
            *last_poll = Instant::now();
        }
        let verdict = shared.host.poll(shared.meter.progress());
        verdict.inspect_err(|_| shared.stopped.store(true, Relaxed))
    }
}
