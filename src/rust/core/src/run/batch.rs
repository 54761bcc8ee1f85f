//! Many items at once, with threads across them.

use super::{Cost, Run};
use crate::Result;

/// The cost of a batch is predicted from this many of its items.
const SAMPLES: usize = 16;

/// The work that a thread takes at once.
const SECONDS_PER_GROUP: f64 = 1e-4;

/// Quicker work gains too little from threads of its own.
const LARGE_FROM_SECONDS: f64 = 0.005;

/// Consecutive items that one thread takes together.
pub struct Group<W> {
    pub work: W,
    pub count: usize,
    pub seconds: f64,
}

impl<W> Group<W> {
    /// Each group with its own part of `results`.
    pub fn with_slots<'a, T>(
        groups: &'a [Self],
        mut results: &'a mut [T],
    ) -> impl Iterator<Item = (&'a Self, &'a mut [T])> {
        groups.iter().map(move |group| {
            let (slots, rest) = std::mem::take(&mut results).split_at_mut(group.count);
            results = rest;
            (group, slots)
        })
    }
}

impl Run {
    /// `solve(i)` for each of `count` items. `predict(i)` is its time, and the memory that its
    /// result keeps. `what` starts a refusal: "This batch of determinants".
    pub fn batch<T: Default + Send>(
        &self,
        what: &str,
        count: usize,
        predict: &dyn Fn(usize) -> Result<Cost>,
        solve: &(dyn Fn(usize, &Run) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        if count <= 1 {
            return (0..count).map(|index| solve(index, self)).collect();
        }
        let samples = SAMPLES.min(count);
        let (mut total, weight) = (Cost::default(), count as f64 / samples as f64);
        for sample in 0..samples {
            let Cost { seconds, bytes } = predict(sample * count / samples)?;
            total = Cost::new(total.seconds + weight * seconds, total.bytes + weight * bytes);
        }
        self.admit(what, total)?;
        let mean = total.seconds / count as f64;
        let length = ((SECONDS_PER_GROUP / mean) as usize).clamp(1, count);
        let group = |first: usize| {
            let count = length.min(count - first);
            Group { work: first, count, seconds: mean * count as f64 }
        };
        let groups: Vec<_> = (0..count).step_by(length).map(group).collect();
        let mut results: Vec<T> = std::iter::repeat_with(T::default).take(count).collect();
        self.in_groups(what, &groups, &mut results, &|&first, slots, run| {
            for (slot, index) in slots.iter_mut().zip(first..) {
                *slot = solve(index, run)?;
            }
            Ok(())
        })?;
        Ok(results)
    }

    /// Has `solve` fill each group's part of `results`, as one job.
    pub fn in_groups<W: Sync, T: Send>(
        &self,
        what: &str,
        groups: &[Group<W>],
        results: &mut [T],
        solve: &Solver<W, T>,
    ) -> Result<()> {
        let total: f64 = groups.iter().map(|group| group.seconds).sum();
        let job = self.job(what, Cost::seconds(total))?;
        // An item that would keep one thread busy long after the others gets them all to itself.
        let large_from = LARGE_FROM_SECONDS.max(total / (4 * self.threads()) as f64);
        let (large, little): (Vec<_>, Vec<_>) = Group::with_slots(groups, results)
            .partition(|(group, _)| group.count == 1 && group.seconds > large_from);
        let solve = |(group, slots): (&Group<W>, &mut [T]), run: &Run| {
            solve(&group.work, slots, run)?;
            job.advance(group.seconds / total)
        };
        self.for_each(total, little, solve)?;
        large.into_iter().try_for_each(|item| solve(item, self))
    }
}

type Solver<'a, W, T> = dyn Fn(&W, &mut [T], &Run) -> Result<()> + Sync + 'a;
