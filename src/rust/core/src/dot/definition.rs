//! Iverson's definition, for any pair: n!/(n - m)! products, and O(n) partial results.
//!
//! The choices form a tree with a level for each column. The subtrees below some level all have one
//! shape, so a block of them is walked in step, one in each lane of a vector, and threads take
//! whole blocks. Every value still meets the same operands in the same order.

use super::costs::SECONDS_PER_STEP;
use super::operand::{reduce_right, Operand};
use super::operator::Op;
use crate::run::{Cost, Run};
use crate::Result;

/// The tree is cut at the first level that has this many nodes.
const SUBTREES: usize = 1024;
/// The entries that one block may hold, over all its lanes.
const BLOCK_ENTRIES: usize = 1 << 15;
const LEAVES_PER_CHECK: usize = 512;

/// For a square or tall matrix with a column.
pub fn by_definition<T: Operand>(rows: usize, x: &[T], f: Op, g: Op, run: &Run) -> Result<T> {
    let cols = x.len() / rows;
    let (mut depth, mut subtrees) = (0, 1);
    while depth + 1 < cols && subtrees < SUBTREES {
        subtrees *= rows - depth;
        depth += 1;
    }
    let lanes = (BLOCK_ENTRIES / x.len()).clamp(1, T::LANES).min(subtrees);
    let seconds = |op| T::seconds(op, x, run) + SECONDS_PER_STEP / lanes as f64;
    let per_leaf = seconds(f) + (cols - 1) as f64 * seconds(g);
    let bytes = (size_of_val(x) + 9 * rows) as f64;
    let what = format!("Trying every choice for `{}` and `{}`", f.name(), g.name());
    let job = run.job(&what, Cost::new(leaves(rows, cols) * per_leaf, bytes))?;

    let blocks = job.blocks(subtrees.div_ceil(lanes), |block, run| {
        let orders: Vec<_> = (block * lanes..subtrees.min((block + 1) * lanes))
            .map(|subtree| row_order(rows, depth, subtree))
            .collect();
        Walk::new(x, &orders, f, g, run).values_below(depth)
    })?;
    let mut values = blocks.concat();
    for level in (0..depth).rev() {
        let siblings = values.chunks(rows - level);
        values = siblings.map(|values| reduce_right(f, values, run)).collect::<Result<_>>()?;
    }
    Ok(values.swap_remove(0))
}

/// The time on doubles, which are the quickest.
pub fn least_seconds(rows: usize, cols: usize, f: Op, g: Op, run: &Run) -> f64 {
    leaves(rows, cols) * (f64::seconds(f, &[], run) + (cols - 1) as f64 * f64::seconds(g, &[], run))
}

fn leaves(rows: usize, cols: usize) -> f64 {
    (rows - cols + 1..=rows).map(|free| free as f64).product()
}

/// The rows chosen on the way to a node, which is numbered within its level, and then the others.
fn row_order(rows: usize, depth: usize, mut node: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..rows).collect();
    let mut below: usize = (rows - depth + 1..=rows).product();
    for level in 0..depth {
        below /= rows - level;
        order[level..=level + node / below].rotate_right(1);
        node %= below;
    }
    order
}

struct Walk<'a, T> {
    f: Op,
    g: Op,
    run: &'a Run,
    lanes: usize,
    /// Cell by cell, each lane's entry, with the rows in that lane's order.
    table: Vec<T>,
    taken: Vec<bool>,
    /// Where in `table` each column's chosen cell starts.
    path: Vec<usize>,
    leaves: usize,
}

impl<'a, T: Operand> Walk<'a, T> {
    fn new(x: &[T], orders: &[Vec<usize>], f: Op, g: Op, run: &'a Run) -> Self {
        let (lanes, rows) = (orders.len(), orders[0].len());
        let mut table = Vec::with_capacity(x.len() * lanes);
        for column in x.chunks(rows) {
            for place in 0..rows {
                table.extend(orders.iter().map(|order| column[order[place]].clone()));
            }
        }
        let (taken, path) = (vec![false; rows], vec![0; x.len() / rows]);
        Self { f, g, run, lanes, table, taken, path, leaves: 0 }
    }

    /// Each lane's value, once the first `depth` columns have taken the first rows.
    fn values_below(mut self, depth: usize) -> Result<Vec<T>> {
        (0..depth).for_each(|col| self.take(col, col));
        let mut stack = vec![self.table[0].clone(); (self.path.len() + 1) * self.lanes];
        self.descend(depth, &mut stack)?;
        Ok(stack[..self.lanes].to_vec())
    }

    fn take(&mut self, row: usize, col: usize) {
        self.taken[row] = true;
        self.path[col] = (col * self.taken.len() + row) * self.lanes;
    }

    /// Leaves the value of the choices from `col` on at the start of `stack`.
    fn descend(&mut self, col: usize, stack: &mut [T]) -> Result<()> {
        if col == self.path.len() {
            return self.product(&mut stack[..self.lanes]);
        }
        let mut started = false;
        for row in (0..self.taken.len()).rev() {
            if self.taken[row] {
                continue;
            }
            self.take(row, col);
            if std::mem::replace(&mut started, true) {
                let (result, rest) = stack.split_at_mut(self.lanes);
                self.descend(col + 1, rest)?;
                T::apply_each(self.f, &rest[..self.lanes], result, self.run)?;
            } else {
                self.descend(col + 1, stack)?;
            }
            self.taken[row] = false;
        }
        Ok(())
    }

    fn product(&mut self, result: &mut [T]) -> Result<()> {
        self.leaves += 1;
        if self.leaves % LEAVES_PER_CHECK == 0 {
            self.run.check()?;
        }
        let mut entries = self.path.iter().rev().map(|&cell| &self.table[cell..][..self.lanes]);
        result.clone_from_slice(entries.next().expect("there is a column"));
        entries.try_for_each(|entry| T::apply_each(self.g, entry, result, self.run))
    }
}
