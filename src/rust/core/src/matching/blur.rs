//! Huge costs that can't be avoided. They raise the prices to their own size, and then rounding
//! blurs the choice among the ordinary costs.
//!
//! Where that may have happened, the problem is solved again. One huge penalty, whether it stands for
//! "forbidden" or is added to some costs, is replaced by the least that has the same effect. Anything
//! else goes to exact arithmetic. The first choice stays unless the second is better.

use num_traits::Signed;

use super::exact::exact_sum;
use super::rounded::{Costs, Priced};
use super::weight::Price;
use crate::number::{exponent_of, is_integer, ldexp, INTEGER_LIMIT};
use crate::run::Run;
use crate::Result;

/// A cost this much smaller than the prices keeps under half of its digits.
const BLURRED: f64 = 1.0 / (1 << 26) as f64;
/// Costs this far apart in size, with none between, are of different kinds. Ordinary costs, such as
/// distances, thin out towards zero without a gap.
const GAP: f64 = (1 << 12) as f64;

/// The row for each column in an assignment of least sum, unless each one has a forbidden cell. No
/// cost may be minus infinity.
pub fn least_sum(costs: Costs, run: &Run) -> Result<Option<Vec<usize>>> {
    let Some(first) = costs.priced(run)? else {
        return Ok(None);
    };
    if !is_blurred(&first, run)? {
        return Ok(Some(first.solution.rows));
    }
    let second = match tamed(costs, run)? {
        Some(entries) => least_sum(Costs { entries: &entries, ..costs }, run)?,
        None => first.least_sums(1, run)?.pop(),
    };
    let first = first.solution.rows;
    let is_better = |second: &Vec<usize>| {
        let old = costs.layout.indices(&first).map(|index| costs.at(index));
        let new = costs.layout.indices(second).map(|index| -costs.at(index));
        exact_sum(old.chain(new)).0.is_positive()
    };
    Ok(Some(second.filter(is_better).unwrap_or(first)))
}

fn is_blurred(priced: &Priced, run: &Run) -> Result<bool> {
    let (costs, size) = (priced.costs, priced.size());
    // Sums of integers differ by 1 at least, and the best of those is promised.
    let error = 4.0 * costs.layout.cols() as f64 * priced.solution.slack;
    let is_held = |cost: f64| is_integer(cost) && cost.abs() <= INTEGER_LIMIT;
    if (error >= 1.0 || size >= INTEGER_LIMIT / 4.0) && priced.chosen().all(is_held) {
        return Ok(true);
    }
    let small = size * BLURRED;
    if priced.chosen().any(|cost| cost != 0.0 && cost.abs() < small) {
        let mut sizes: Vec<f64> = priced.chosen().map(f64::abs).filter(|&x| x > 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let is_widely_spread = sizes[sizes.len() / 2] < small || sizes[0] < small * BLURRED;
        sizes.push(size);
        let is_gap = |pair: &[f64]| pair[0] < small && pair[0] * GAP < pair[1];
        if is_widely_spread || sizes.windows(2).any(is_gap) {
            return Ok(true);
        }
    }
    // A zero, or huge costs that cancel, may have been chosen in place of small negative ones.
    if size == 0.0 || priced.chosen().all(|x| x > 0.0) || priced.chosen().all(|x| x < 0.0) {
        return Ok(false);
    }
    let (mut has_small, mut has_middling) = (false, false);
    for entries in costs.entries.chunks(1 << 20) {
        for gain in entries.iter().map(|entry| -entry * costs.factor) {
            has_small |= (gain > 0.0) & (gain < small);
            has_middling |= (gain >= small) & (gain < small * GAP);
        }
        run.check()?;
    }
    Ok(has_small && !has_middling)
}

/// The entries with a smaller penalty in the huge ones, if it would still outweigh any change in
/// the rest. The order of the assignments is then the same.
fn tamed(costs: Costs, run: &Run) -> Result<Option<Vec<f64>>> {
    let sizes = || costs.entries.iter().map(|entry| entry.abs());
    let largest_below = |limit: f64| {
        run.check().map(|()| sizes().filter(|&size| size < limit).fold(0.0, f64::greater))
    };
    let largest = largest_below(f64::INFINITY)?;
    let penalty = sizes().filter(|&size| size > largest / 2.0).fold(largest, f64::lesser);
    let rest = largest_below(penalty)?.greater(largest - penalty);
    let enough = 2.0 * costs.layout.cols() as f64 * rest;
    if 4.0 * enough >= penalty {
        return Ok(None);
    }
    let tame = if enough > 0.0 { ldexp(2.0, exponent_of(enough)) } else { 1.0 };
    if tame >= penalty {
        return Ok(None);
    }
    run.admit_bytes("A copy of this matrix", size_of_val(costs.entries) as f64)?;
    let replace = |&entry: &f64| match entry.abs() {
        size if size >= penalty => (size - penalty + tame).copysign(entry),
        _ => entry,
    };
    Ok(Some(costs.entries.iter().map(replace).collect()))
}
