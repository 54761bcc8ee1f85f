//! How much time a better plan or a better answer is worth.

/// Below this, Glynn's formula takes less time than looking for a better way.
pub const PLANNING_SECONDS: f64 = 30e-6;
/// Work beyond this is kept only to quote in the refusal.
pub const HOPELESS_SECONDS: f64 = 1e9;

const BUDGET_SECONDS: f64 = 10.0;
const BUDGET_RATIO: f64 = 12.0;

/// The longest further attempt that entries other than integers get, after `spent` seconds.
pub fn budget(spent: f64) -> f64 {
    BUDGET_SECONDS.max(BUDGET_RATIO * spent)
}
