//! Estimates how many subsets an expansion reaches, from a sample of them.
//!
//! A successor with k predecessors counts 1/k towards each, so the sum of those shares is the number
//! of successors. A sampled subset carries a matching of its rows into the columns so far, and one
//! alternating search from that matching finds a successor's predecessors. Successors are drawn in
//! proportion to their shares, which keeps the sample uniform.

use crate::matrix::Pattern;
use crate::run::Run;
use crate::Result;

/// A search gives up after this many rows. It then finds too few predecessors, which errs high.
pub const SEARCH_ROWS: usize = 200;

const FREE: u32 = u32::MAX;

/// A subset, as a matching between rows and steps.
#[derive(Clone)]
struct Sample {
    step_of: Vec<u32>,
    row_of: Vec<u32>,
    passed: usize,
}

/// The steps in which each row has a cell, in rising order, and room for a search.
struct Search {
    steps: Pattern,
    /// The number of the last search that reached each row.
    reached: Vec<usize>,
    number: usize,
    queue: Vec<u32>,
}

impl Search {
    /// The subsets that lead to `sample` with `row` taken at step `now`, whose cells are `cells`.
    fn predecessors(&mut self, sample: &Sample, row: u32, now: usize, cells: &[u32]) -> usize {
        let used = cells.iter().filter(|&&other| sample.step_of[other as usize] != FREE).count();
        if row == FREE {
            return used + 1;
        }
        self.number += 1;
        self.queue.clear();
        self.queue.push(row);
        let (mut found, mut head) = (0, 0);
        while head < self.queue.len().min(SEARCH_ROWS) && (found < used || sample.passed > 0) {
            let steps = self.steps.column(self.queue[head] as usize);
            head += 1;
            for &step in steps.iter().take_while(|&&step| (step as usize) < now) {
                let other = sample.row_of[step as usize];
                if other == FREE {
                    // All the rows fit in the earlier steps: any could have been taken, or none.
                    return used + 2;
                }
                if std::mem::replace(&mut self.reached[other as usize], self.number) != self.number
                {
                    found += usize::from(cells.binary_search(&other).is_ok());
                    self.queue.push(other);
                }
            }
        }
        found + 1
    }
}

/// The estimated number of subsets before each step of `order` and after the last, from a sample
/// of `count`. The list stops short if every sampled subset comes to a dead end.
pub fn sampled_widths(
    pattern: &Pattern,
    order: &[usize],
    count: usize,
    run: &Run,
) -> Result<Vec<f64>> {
    let (rows, cols) = (pattern.rows(), pattern.cols());
    let column = |&col: &usize| pattern.column(col).iter().map(|&row| row as usize);
    let ordered = Pattern::from_columns(rows, order.iter().map(column));
    let steps = ordered.transposed().0;
    let mut search = Search { steps, reached: vec![0; rows], number: 0, queue: Vec::new() };
    let mut rng = fastrand::Rng::with_seed(1);
    let mut samples = vec![Sample { step_of: vec![FREE; rows], row_of: Vec::new(), passed: 0 }];
    let mut widths = vec![1.0];
    for now in 0..cols {
        run.check()?;
        let cells = ordered.column(now);
        // Each successor, with the running total of the shares.
        let (mut successors, mut total) = (Vec::new(), 0.0);
        for sample in &samples {
            let unused = cells.iter().filter(|&&row| sample.step_of[row as usize] == FREE);
            let closes = |row: u32| search.steps.column(row as usize).last() == Some(&(now as u32));
            let forced: Vec<u32> = unused.clone().copied().filter(|&row| closes(row)).collect();
            let pass = (sample.passed < cols - rows).then_some(&FREE);
            for &row in unused.chain(pass).filter(|row| forced.iter().all(|it| it == *row)) {
                total += 1.0 / search.predecessors(sample, row, now, cells) as f64;
                successors.push((total, sample, row));
            }
        }
        if successors.is_empty() {
            break;
        }
        widths.push(widths[now] * total / samples.len() as f64);
        let draw = |index: usize| {
            let mark = (index as f64 + rng.f64()) / count as f64 * total;
            let place = successors.partition_point(|it| it.0 < mark).min(successors.len() - 1);
            let (_, parent, row) = successors[place];
            let mut sample = parent.clone();
            sample.row_of.push(row);
            match row {
                FREE => sample.passed += 1,
                row => sample.step_of[row as usize] = now as u32,
            }
            sample
        };
        samples = (0..count).map(draw).collect();
    }
    Ok(widths)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::minors::Plan;
    use crate::testing::random_pattern;

    #[test]
    fn the_estimate_is_near_the_count() {
        let (mut rng, run) = (fastrand::Rng::with_seed(3), Run::default());
        for (rows, cols, density) in [(14, 14, 0.9), (40, 40, 0.08), (30, 33, 0.08), (9, 20, 0.3)] {
            let scattered = random_pattern(&mut rng, rows, cols, density);
            let present = |row, col| row == col || scattered.index(row, col).is_some();
            let plan = Plan::new(&Pattern::from_fn(rows, cols, present), &run).unwrap();
            let (mut subsets, mut counted) = (vec![0_u64], 1.0);
            for step in plan.steps(&plan.closing_ranks().unwrap()) {
                subsets = step.links(&subsets, None, None).iter().map(|it| it.successor).collect();
                subsets.dedup();
                counted += subsets.len() as f64;
            }
            let ratio =
                sampled_widths(&plan.pattern, &plan.order, 200, &run).unwrap().iter().sum::<f64>()
                    / counted;
            assert!((0.6..1.6).contains(&ratio), "{rows} x {cols}: {ratio}");
        }
    }
}
