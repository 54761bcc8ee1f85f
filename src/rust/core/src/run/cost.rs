//! Predicted costs, and the refusal of work that is past the limits.

use std::ops::Add;
use std::sync::OnceLock;

use super::Run;
use crate::{Error, Result};

/// Smaller allocations are not worth a trial.
const TRIAL_ALLOCATION_FROM: f64 = 32e6;

/// What a piece of work is predicted to need.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cost {
    /// Seconds on one core of the reference machine (an AMD EPYC, Zen 4, with AVX-512).
    pub seconds: f64,
    /// Peak memory.
    pub bytes: f64,
}

impl Cost {
    pub fn new(seconds: f64, bytes: f64) -> Self {
        Self { seconds, bytes }
    }

    pub fn seconds(seconds: f64) -> Self {
        Self { seconds, bytes: 0.0 }
    }
}

/// One piece of work after another.
impl Add for Cost {
    type Output = Self;

    fn add(self, next: Self) -> Self {
        Self { seconds: self.seconds + next.seconds, bytes: self.bytes.max(next.bytes) }
    }
}

impl Run {
    /// The limit on memory, and on the size of a file.
    pub fn max_bytes(&self) -> f64 {
        self.shared.settings.max_gb * 1e9
    }

    /// Refuses work that is past a limit. `what` starts a sentence: "This permanent".
    pub fn admit(&self, what: &str, cost: Cost) -> Result<()> {
        self.admit_seconds(what, cost.seconds, self.useful_threads(cost.seconds))?;
        self.admit_bytes(what, cost.bytes)
    }

    pub(super) fn admit_seconds(&self, what: &str, seconds: f64, cores: usize) -> Result<()> {
        let max_hours = self.shared.settings.max_hours;
        let wall = seconds / cores as f64;
        if wall <= max_hours * 3600.0 {
            return Ok(());
        }
        let cores = if cores == 1 { "1 core".into() } else { format!("{cores} cores") };
        Err(Error::too_large(format!("{what} would take {} on {cores}.", describe_seconds(wall)))
            .hint(format!("The limit is {max_hours} h. `options(gendet.max_hours = )` lifts it.")))
    }

    /// Refuses memory that is past the limit, or that the system would not give: a failed
    /// allocation would abort the host.
    pub fn admit_bytes(&self, what: &str, bytes: f64) -> Result<()> {
        let refusal =
            || Error::too_large(format!("{what} would need {} of memory.", describe_bytes(bytes)));
        if bytes > self.max_bytes() || bytes.is_nan() {
            let max_gb = self.shared.settings.max_gb;
            return Err(refusal()
                .hint(format!("The limit is {max_gb} GB. `options(gendet.max_gb = )` lifts it.")));
        }
        if bytes >= TRIAL_ALLOCATION_FROM && !can_allocate(bytes) {
            return Err(refusal().hint("The system does not have that much to give."));
        }
        Ok(())
    }

    /// Threads beyond the machine's cores gain nothing.
    pub(super) fn useful_threads(&self, seconds: f64) -> usize {
        static CORES: OnceLock<usize> = OnceLock::new();
        match self.threads_for(seconds) {
            1 => 1,
            threads => threads.min(
                *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from)),
            ),
        }
    }
}

fn can_allocate(bytes: f64) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes as usize).is_ok();
    // Or the optimiser would remove the allocation, and assume that it succeeded.
    std::hint::black_box(&mut trial);
    granted
}

/// "about 3.2 hours"
pub fn describe_seconds(seconds: f64) -> String {
    let units = [
        ("seconds", 1.0),
        ("minutes", 60.0),
        ("hours", 3600.0),
        ("days", 86_400.0),
        ("years", 31_557_600.0),
    ];
    describe(seconds, &units, 2.0)
}

/// "about 12 GB"
pub fn describe_bytes(bytes: f64) -> String {
    describe(bytes, &[("bytes", 1.0), ("kB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12)], 1.0)
}

/// Writes `amount` in the largest unit of which it makes at least `least`.
fn describe(amount: f64, units: &[(&str, f64)], least: f64) -> String {
    let (name, size) = units.iter().rfind(|unit| amount >= least * unit.1).unwrap_or(&units[0]);
    match amount / size {
        count if !count.is_finite() => format!("more than 1e290 {}", units[units.len() - 1].0),
        count if !(0.1..1e6).contains(&count) => format!("about {count:.0e} {name}"),
        count if count < 10.0 => format!("about {count:.1} {name}"),
        count => format!("about {count:.0} {name}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn amounts_read_naturally() {
        assert_eq!(describe_seconds(90.0), "about 90 seconds");
        assert_eq!(describe_seconds(9000.0), "about 2.5 hours");
        assert_eq!(describe_seconds(1e20), "about 3e12 years");
        assert_eq!(describe_bytes(12.3e9), "about 12 GB");
    }

    #[test]
    fn refusals_name_the_option() {
        let run = Run::default();
        assert!(run.admit("This", Cost::new(3600.0, 1e6)).is_ok());
        for (cost, option) in [
            (Cost::seconds(1e6), "max_hours"),
            (Cost::new(0.0, 5e9), "max_gb"),
            (Cost::seconds(f64::NAN), "max_hours"),
        ] {
            let error = run.admit("This", cost).unwrap_err();
            assert_eq!(error.kind, ErrorKind::TooLarge);
            assert!(error.message.contains(option));
        }
    }
}
