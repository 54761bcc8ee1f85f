//! Splits a matrix into irreducible components, whose permanents multiply to its own.

use std::hash::Hasher;

use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHasher};

use crate::matching::{irreducible_blocks, Block};
use crate::matrix::{Entries, Matrix, Pattern};
use crate::run::Run;
use crate::Result;

/// The pattern, the entries, and the copies that planning makes of them.
const BYTES_PER_CELL: f64 = 48.0;

/// In a square component, the columns count as the short side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Short,
    Long,
}

/// A square or tall matrix, without its zeros.
pub struct Component {
    pub pattern: Pattern,
    pub entries: Entries<'static>,
}

/// A line, and how many lines of its side are equal to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub line: usize,
    pub copies: usize,
}

/// `None` if every term of the permanent is zero. Entries that are in no other term are left out.
pub fn split(matrix: &Matrix, run: &Run) -> Result<Option<Vec<Component>>> {
    let entire = Component::entire(matrix, run)?;
    let pattern = &entire.pattern;
    if pattern.cols() > 0 && entire.is_dense() {
        return Ok(Some(vec![entire]));
    }
    let Some(blocks) = irreducible_blocks(pattern, run)? else {
        return Ok(None);
    };
    if blocks.len() == 1 && blocks[0].rows.len() == pattern.rows() {
        return Ok(Some(vec![entire]));
    }
    entire.restricted(&blocks, run).map(Some)
}

impl Component {
    /// All of a matrix, transposed if it is wide.
    pub fn entire(matrix: &Matrix, run: &Run) -> Result<Self> {
        run.admit_bytes(
            "Planning this permanent",
            matrix.entries.count_nonzero() as f64 * BYTES_PER_CELL,
        )?;
        let pattern = matrix.pattern();
        run.check()?;
        if matrix.rows >= matrix.cols {
            return Ok(Self { entries: matrix.entries_in(&pattern), pattern });
        }
        let (pattern, _) = pattern.transposed();
        let entries = matrix.entries.pick(pattern.cells().map(|(col, row)| matrix.index(row, col)));
        Ok(Self { pattern, entries })
    }

    /// The cells within each of some blocks, which share no line.
    pub fn restricted(&self, blocks: &[Block], run: &Run) -> Result<Vec<Self>> {
        let pattern = &self.pattern;
        let mut homes = vec![(usize::MAX, 0); pattern.rows()];
        for (number, block) in blocks.iter().enumerate() {
            block.rows.iter().enumerate().for_each(|(place, &row)| homes[row] = (number, place));
        }
        let home = |index: usize| homes[pattern.row_of(index)];
        let components = blocks.iter().enumerate().map(|(number, block)| {
            run.check()?;
            let cells =
                |&col: &usize| pattern.span(col).filter(move |&index| home(index).0 == number);
            let columns = block.cols.iter().map(|col| cells(col).map(|index| home(index).1));
            let entries = self.entries.pick(block.cols.iter().flat_map(cells).map(Some));
            Ok(Self { pattern: Pattern::from_columns(block.rows.len(), columns), entries })
        });
        components.collect()
    }

    pub fn matrix(&self) -> Matrix<'_> {
        Matrix::sparse(&self.pattern, self.entries.slice(0..self.entries.len()))
    }

    pub fn count(&self, side: Side) -> usize {
        match side {
            Side::Short => self.pattern.cols(),
            Side::Long => self.pattern.rows(),
        }
    }

    /// The index of the entry where a line of `side` meets a line of the other, unless it is zero.
    #[inline]
    pub fn cell(&self, side: Side, line: usize, other: usize) -> Option<usize> {
        let (row, col) = if side == Side::Short { (other, line) } else { (line, other) };
        if self.is_dense() {
            return Some(col * self.pattern.rows() + row);
        }
        self.pattern.index(row, col)
    }

    pub fn is_single(&self) -> bool {
        self.pattern.rows() == 1
    }

    pub fn is_square(&self) -> bool {
        self.pattern.rows() == self.pattern.cols()
    }

    pub fn is_dense(&self) -> bool {
        self.pattern.cell_count() == self.pattern.rows() * self.pattern.cols()
    }

    pub fn is_complex(&self) -> bool {
        matches!(self.entries, Entries::Complex(_))
    }

    pub fn is_integer(&self) -> bool {
        self.matrix().is_integer()
    }

    pub fn is_positive(&self) -> bool {
        match &self.entries {
            Entries::Real(values) => values.iter().all(|&x| x > 0.0),
            Entries::Complex(_) => false,
            Entries::Integer(values) => values.iter().all(Signed::is_positive),
            Entries::Rational(values) => values.iter().all(Signed::is_positive),
        }
    }

    /// The distinct lines of one side, in order of first appearance.
    pub fn kinds(&self, side: Side) -> Vec<Kind> {
        let models = self.models(side);
        let mut copies = vec![0; models.len()];
        models.iter().for_each(|&model| copies[model] += 1);
        copies
            .into_iter()
            .enumerate()
            .filter(|kind| kind.1 > 0)
            .map(|(line, copies)| Kind { line, copies })
            .collect()
    }

    /// For each line of one side, the first line that is equal to it.
    pub fn models(&self, side: Side) -> Vec<usize> {
        let cells = || {
            self.pattern.cells().enumerate().map(|(index, (row, col))| {
                if side == Side::Short {
                    (col, row, index)
                } else {
                    (row, col, index)
                }
            })
        };
        let mut summaries = vec![(FxHasher::default(), 0); self.count(side)];
        for (line, other, index) in cells() {
            let (hasher, length) = &mut summaries[line];
            hasher.write_usize(other);
            self.entries.spell(index, |bytes| hasher.write(bytes));
            *length += 1;
        }
        let mut firsts = FxHashMap::default();
        let first_alike = |(line, (hasher, length)): (usize, &(FxHasher, usize))| {
            *firsts.entry((hasher.finish(), *length)).or_insert(line)
        };
        let mut models: Vec<usize> = summaries.iter().enumerate().map(first_alike).collect();
        // Equal hashes prove nothing.
        let entry = |index: usize| self.entries.slice(index..index + 1);
        if firsts.len() < models.len() {
            for (line, other, index) in cells() {
                if models[line] != line
                    && self.cell(side, models[line], other).map(entry) != Some(entry(index))
                {
                    models[line] = line;
                }
            }
        }
        models
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_lines_are_found_on_both_sides() {
        let matrix = Matrix::new(3, 3, vec![1.0, 2.0, 1.0, 0.0, 3.0, 0.0, 1.0, 2.0, 1.0]);
        let component = Component::entire(&matrix, &Run::default()).unwrap();
        for side in [Side::Short, Side::Long] {
            assert_eq!(
                component.kinds(side),
                [Kind { line: 0, copies: 2 }, Kind { line: 1, copies: 1 }]
            );
        }
    }

    #[test]
    fn a_triangle_falls_into_its_diagonal() {
        let matrix = Matrix::new(2, 2, vec![2.0, 0.0, 5.0, 3.0]);
        let components = split(&matrix, &Run::default()).unwrap().unwrap();
        let entries: Vec<_> = components.into_iter().map(|component| component.entries).collect();
        assert_eq!(entries, [vec![2.0].into(), vec![3.0].into()]);
    }
}
