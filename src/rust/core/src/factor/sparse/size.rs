//! What elimination on a tree of fronts will cost, if no pivot is delayed, and how threads share it.

use std::ops::Range;

use super::costs;
use super::graph::NONE;
use super::tree::Front;
use crate::number::Float;
use crate::run::Cost;

/// Starts a refusal.
pub const FILL_IN: &str = "Because of fill-in, eliminating this sparse matrix";

/// Less work than this stays on one thread.
const SHARED_FROM_SECONDS: f64 = 2e-3;

/// A task is at most this fraction of all the work, and at least this fraction of that. It does not
/// depend on the threads, and so neither does any sum.
const TASK_FRACTION: f64 = 1.0 / 16.0;

/// Tasks that hold less than this fraction of the work in all, as on a band, are not worth having.
const LEAST_IN_TASKS: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// L D L^H with no pivoting, on the lower triangle alone.
    Cholesky,
    /// With threshold pivoting.
    Lu,
}

impl Method {
    pub fn triangles(self) -> usize {
        match self {
            Self::Cholesky => 1,
            Self::Lu => 2,
        }
    }
}

/// The counts are for one triangle, unless they are of cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub order: usize,
    /// The order of the largest front.
    pub widest: usize,
    pub most_pivots: usize,
    /// In L, with the zeros that fronts hold.
    pub entries: f64,
    pub products: f64,
    pub(super) seconds: f64,
    border_rows: f64,
    /// The most cells that Schur complements take while they wait for their parents.
    waiting_cells: f64,
    /// The same for any one task, with its largest front.
    pub(super) task_cells: f64,
}

impl Size {
    pub(super) fn with_tasks(fronts: &[Front]) -> (Self, Vec<Range<usize>>) {
        let mut size = Self::default();
        // For each front, the seconds before it, the start of its subtree, and its children's cells.
        let mut elapsed = Vec::with_capacity(fronts.len() + 1);
        let mut below: Vec<(usize, f64)> = (0..fronts.len()).map(|at| (at, 0.0)).collect();
        for (at, front) in fronts.iter().enumerate() {
            let (pivots, border) = (f64::from(front.pivots), f64::from(front.border));
            elapsed.push(size.seconds);
            size.order += front.pivots as usize;
            size.widest = size.widest.max(front.size());
            size.most_pivots = size.most_pivots.max(front.pivots as usize);
            size.entries += pivots * (pivots + border);
            size.products += costs::products(pivots, border);
            size.seconds += costs::front_seconds(front.pivots, front.border);
            size.border_rows += border;
            if front.parent != NONE {
                let (own_start, (start, cells)) = (below[at].0, below[front.parent as usize]);
                below[front.parent as usize] = (start.min(own_start), cells + border * border);
            }
        }
        elapsed.push(size.seconds);
        // The most cells that wait during a range of fronts, and how many are left after it.
        let waiting = |range: Range<usize>| {
            range.fold((0.0, 0.0), |(most, now): (f64, f64), at| {
                let now = now - below[at].1 + f64::from(fronts[at].border).powi(2);
                (most.max(now), now)
            })
        };
        size.waiting_cells = waiting(0..fronts.len()).0;
        let tasks = tasks(&elapsed, |root| below[root].0);
        for task in &tasks {
            let widest = fronts[task.clone()].iter().map(|front| front.size()).max().unwrap_or(0);
            let (most, left) = waiting(task.clone());
            size.task_cells = size.task_cells.max(most + (widest as f64).powi(2));
            size.waiting_cells += left;
        }
        (size, tasks)
    }

    /// One elimination. If it is to `keep` its factors, there is room for selected inversion too.
    pub fn cost<T: Float>(&self, method: Method, keep: bool) -> Cost {
        let (triangles, widest) = (method.triangles() as f64, self.widest as f64);
        let front = widest * widest;
        let cells = match keep {
            false => front + triangles * self.waiting_cells / 2.0,
            true => triangles * (self.entries + 2.0 * front) + front + self.waiting_cells,
        };
        let bytes = (cells + self.order as f64) * size_of::<T>() as f64 + 4.0 * self.border_rows;
        Cost::new(triangles * T::COST * self.seconds, bytes)
    }

    pub(super) fn least_bytes(&self) -> f64 {
        self.cost::<f64>(Method::Cholesky, false).bytes
    }
}

/// From the seconds before each front and after the last, and the start of each front's subtree.
fn tasks(elapsed: &[f64], subtree_start: impl Fn(usize) -> usize) -> Vec<Range<usize>> {
    let seconds = |range: &Range<usize>| elapsed[range.end] - elapsed[range.start];
    let (mut tasks, mut end) = (Vec::<Range<usize>>::new(), elapsed.len() - 1);
    let (total, most) = (elapsed[end], elapsed[end] * TASK_FRACTION);
    while end > 0 && total >= SHARED_FROM_SECONDS {
        let subtree = subtree_start(end - 1)..end;
        if seconds(&subtree) > most {
            end -= 1;
            continue;
        }
        end = subtree.start;
        match tasks.last_mut() {
            Some(next) if next.start == subtree.end && seconds(&(end..next.end)) <= most => {
                next.start = end;
            }
            _ => tasks.push(subtree),
        }
    }
    tasks.retain(|task| seconds(task) >= most * TASK_FRACTION);
    tasks.reverse();
    if tasks.iter().map(seconds).sum::<f64>() < LEAST_IN_TASKS * total {
        tasks.clear();
    }
    tasks
}
