//! A largest matching, by Hopcroft and Karp (1973), in O(cells sqrt(n)).
//!
//! Each phase layers the columns by their distance from the unmatched ones, then augments along
//! disjoint paths through the layers. A matching with no augmenting path is a largest one.

use super::effort::Effort;
use crate::matrix::Pattern;
use crate::run::Run;
use crate::Result;

const UNREACHED: u32 = u32::MAX;

/// Rows and columns, each ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Matching {
    pub row_of_col: Vec<Option<usize>>,
    pub col_of_row: Vec<Option<usize>>,
}

impl Matching {
    pub fn empty(rows: usize, cols: usize) -> Self {
        Self { row_of_col: vec![None; cols], col_of_row: vec![None; rows] }
    }

    pub fn largest(pattern: &Pattern, run: &Run) -> Result<Self> {
        let mut matching = Self::empty(pattern.rows(), pattern.cols());
        matching.grow(pattern, run)?;
        Ok(matching)
    }

    pub fn size(&self) -> usize {
        self.row_of_col.iter().flatten().count()
    }

    /// Enlarges a matching within `pattern` to a largest one.
    pub fn grow(&mut self, pattern: &Pattern, run: &Run) -> Result<()> {
        let mut effort = Effort::new(run);
        while let Some(mut depth) = self.layers(pattern, &mut effort)? {
            let mut tried = vec![0; pattern.cols()];
            for col in 0..pattern.cols() {
                if self.row_of_col[col].is_none() {
                    self.augment(pattern, col, &mut depth, &mut tried, &mut effort)?;
                }
            }
        }
        Ok(())
    }

    /// Gives the free row `end` to the column `source(end)`, that column's old row to its own
    /// source, and so on back to a column that had none.
    pub(super) fn shift_along(&mut self, end: usize, source: impl Fn(usize) -> usize) {
        let mut next = Some(end);
        while let Some(row) = next {
            let col = source(row);
            self.col_of_row[row] = Some(col);
            next = self.row_of_col[col].replace(row);
        }
    }

    /// Why a largest matching leaves a column out, if it does: some columns whose cells lie in
    /// fewer rows, and those rows (Hall 1935).
    pub fn shortage(&self, pattern: &Pattern) -> Option<Block> {
        let unmatched = (0..pattern.cols()).filter(|&col| self.row_of_col[col].is_none());
        let col = unmatched.min_by_key(|&col| pattern.column(col).len())?;
        Some(self.reached_from(vec![col], pattern))
    }

    /// The columns that some largest matching leaves out, and the rows in which they have cells.
    /// Every largest matching gives all those rows to those columns (Dulmage and Mendelsohn 1958).
    pub fn crowded(&self, pattern: &Pattern) -> Block {
        let unmatched = (0..pattern.cols()).filter(|&col| self.row_of_col[col].is_none());
        self.reached_from(unmatched.collect(), pattern)
    }

    /// All that alternating paths reach from these unmatched columns.
    fn reached_from(&self, mut cols: Vec<usize>, pattern: &Pattern) -> Block {
        let (mut reached, mut head) = (vec![false; pattern.rows()], 0);
        while let Some(&col) = cols.get(head) {
            head += 1;
            for &row in pattern.column(col) {
                if !std::mem::replace(&mut reached[row as usize], true) {
                    cols.extend(self.col_of_row[row as usize]);
                }
            }
        }
        cols.sort_unstable();
        Block { rows: (0..pattern.rows()).filter(|&row| reached[row]).collect(), cols }
    }

    /// Each column's distance from the unmatched columns, if a free row can be reached.
    fn layers(&self, pattern: &Pattern, effort: &mut Effort) -> Result<Option<Vec<u32>>> {
        let mut depth = vec![UNREACHED; pattern.cols()];
        let mut queue: Vec<usize> =
            (0..pattern.cols()).filter(|&col| self.row_of_col[col].is_none()).collect();
        queue.iter().for_each(|&col| depth[col] = 0);
        let (mut found, mut head) = (false, 0);
        while let Some(&col) = queue.get(head) {
            head += 1;
            effort.spend(pattern.column(col).len())?;
            for &row in pattern.column(col) {
                match self.col_of_row[row as usize] {
                    None => found = true,
                    Some(next) if depth[next] == UNREACHED => {
                        depth[next] = depth[col] + 1;
                        queue.push(next);
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(found.then_some(depth))
    }

    /// Searches depth first from `start`, on a stack of our own since paths can be very long.
    fn augment(
        &mut self,
        pattern: &Pattern,
        start: usize,
        depth: &mut [u32],
        tried: &mut [usize],
        effort: &mut Effort,
    ) -> Result<()> {
        let mut path = vec![start];
        while let Some(&col) = path.last() {
            let Some(&row) = pattern.column(col).get(tried[col]) else {
                effort.spend(tried[col])?;
                depth[col] = UNREACHED;
                path.pop();
                continue;
            };
            tried[col] += 1;
            match self.col_of_row[row as usize] {
                Some(next) if depth[next] == depth[col] + 1 => path.push(next),
                Some(_) => {}
                None => {
                    for &col in &path {
                        let row = pattern.column(col)[tried[col] - 1] as usize;
                        (self.row_of_col[col], self.col_of_row[row]) = (Some(row), Some(col));
                        depth[col] = UNREACHED;
                    }
                    return effort.spend(path.len());
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{choices, random_pattern};

    #[test]
    fn no_choice_of_cells_is_larger() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let cols = rng.usize(1..=5);
            let pattern = random_pattern(&mut rng, 6, cols, 0.25);
            let present = |choice: &Vec<usize>| {
                (0..cols).filter(|&col| pattern.index(choice[col], col).is_some()).count()
            };
            let matching = Matching::largest(&pattern, &Run::default()).unwrap();
            assert_eq!(Some(matching.size()), choices(6, cols).iter().map(present).max());
            for (col, row) in matching.row_of_col.iter().enumerate() {
                assert!(row.is_none_or(|row| pattern.index(row, col).is_some()
                    && matching.col_of_row[row] == Some(col)));
            }
        }
    }
}
