//! Parts of a pattern, which remember where their cells came from.

use crate::matching::{irreducible_blocks, is_odd, Block};
use crate::matrix::Pattern;
use crate::run::Run;
use crate::Result;

pub struct Submatrix {
    pub pattern: Pattern,
    /// For each of its cells, the index in the entire matrix.
    pub cells: Vec<usize>,
}

impl Submatrix {
    pub fn entire(pattern: &Pattern) -> Self {
        Self { pattern: pattern.clone(), cells: (0..pattern.cell_count()).collect() }
    }

    pub fn without(&self, row: usize, col: usize) -> Self {
        let others = |line, count| (0..count).filter(|&it| it != line).collect::<Vec<_>>();
        self.select(&others(row, self.pattern.rows()), &others(col, self.pattern.cols()))
    }

    /// The diagonal blocks of its block triangular form, and whether reaching that form changes the
    /// determinant's sign. `None` if every term holds a zero. It must be square.
    pub fn blocks(&self, run: &Run) -> Result<Option<(Vec<Self>, bool)>> {
        Ok(irreducible_blocks(&self.pattern, run)?.map(|blocks| {
            let rows: Vec<usize> = blocks.iter().flat_map(|it| &it.rows).copied().collect();
            let cols: Vec<usize> = blocks.iter().flat_map(|it| &it.cols).copied().collect();
            let parts = blocks.iter().map(|it| self.select(&it.rows, &it.cols));
            (parts.collect(), is_odd(&rows) != is_odd(&cols))
        }))
    }

    /// The parts that share no row or column, each with its lines.
    pub fn connected_parts(&self) -> Vec<(Block, Self)> {
        let (pattern, by_rows) = (&self.pattern, self.pattern.transposed().0);
        let (mut row_seen, mut col_seen) =
            (vec![false; pattern.rows()], vec![false; pattern.cols()]);
        let is_new =
            |seen: &mut [bool], line: u32| !std::mem::replace(&mut seen[line as usize], true);
        let mut parts = Vec::new();
        for start in 0..pattern.cols() as u32 {
            let (mut part, mut pending) = (Block::default(), vec![start]);
            while let Some(col) = pending.pop() {
                if is_new(&mut col_seen, col) {
                    part.cols.push(col as usize);
                    for &row in pattern.column(col as usize) {
                        if is_new(&mut row_seen, row) {
                            part.rows.push(row as usize);
                            pending.extend(by_rows.column(row as usize));
                        }
                    }
                }
            }
            if !part.cols.is_empty() {
                part.rows.sort_unstable();
                part.cols.sort_unstable();
                let cells = self.select(&part.rows, &part.cols);
                parts.push((part, cells));
            }
        }
        parts
    }

    pub fn pick<T: Clone>(&self, entries: &[T]) -> Vec<T> {
        self.cells.iter().map(|&cell| entries[cell].clone()).collect()
    }

    /// The rows are ascending.
    fn select(&self, rows: &[usize], cols: &[usize]) -> Self {
        let kept = |col: usize| {
            let place = |at| rows.binary_search(&self.pattern.row_of(at)).ok().map(|row| (row, at));
            self.pattern.span(col).filter_map(place)
        };
        Self {
            pattern: Pattern::from_columns(
                rows.len(),
                cols.iter().map(|&col| kept(col).map(|it| it.0)),
            ),
            cells: cols.iter().flat_map(|&col| kept(col)).map(|it| self.cells[it.1]).collect(),
        }
    }
}
