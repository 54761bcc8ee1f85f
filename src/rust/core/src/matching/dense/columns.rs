//! The columns of a dense problem, each in one piece.

use std::cell::OnceCell;

use crate::matching::effort::Effort;
use crate::matching::weight::Price;
use crate::matching::Layout;
use crate::Result;

/// The costs are `factor` times the entries.
pub struct Columns<'a> {
    pub rows: usize,
    pub cols: usize,
    pub factor: f64,
    entries: &'a [f64],
    /// For entries that lie row by row, the columns that have been asked for. With many spare rows
    /// most never are, and the copy would take longer than the solution.
    gathered: Vec<OnceCell<Vec<f64>>>,
}

/// What one pass over the costs finds.
pub struct Survey {
    /// The least cost in each row or, if the entries lie row by row, in each column.
    pub minima: Vec<f64>,
    /// In the second case, the first row that has it.
    pub places: Vec<f64>,
    /// The largest size of a finite entry.
    pub largest: f64,
}

impl<'a> Columns<'a> {
    pub fn new(layout: Layout, entries: &'a [f64], factor: f64) -> Self {
        let (rows, cols) = (layout.rows(), layout.cols());
        let lazy = if matches!(layout, Layout::ByRow { .. }) { cols } else { 0 };
        Self { rows, cols, factor, entries, gathered: vec![OnceCell::new(); lazy] }
    }

    #[inline(always)]
    pub fn get(&self, col: usize) -> &[f64] {
        match self.gathered.get(col) {
            None => &self.entries[col * self.rows..][..self.rows],
            Some(column) => column
                .get_or_init(|| self.entries.chunks_exact(self.cols).map(|row| row[col]).collect()),
        }
    }

    #[inline(always)]
    pub fn survey(&self, effort: &mut Effort) -> Result<Survey> {
        let by_row = !self.gathered.is_empty();
        let length = if by_row { self.cols } else { self.rows };
        let mut minima = vec![f64::INFINITY; length];
        let mut places = vec![0.0; if by_row { length } else { 0 }];
        // Sizes are ordered as their bits are, and a maximum of integers is vectorised.
        let mut largest = 0;
        for (number, line) in self.entries.chunks_exact(length).enumerate() {
            effort.spend(length)?;
            for ((place, least), entry) in places.iter_mut().zip(&minima).zip(line) {
                *place = (if entry * self.factor < *least { number as f64 } else { 0.0 })
                    .greater(*place);
            }
            for (least, entry) in minima.iter_mut().zip(line) {
                let (cost, size) = (entry * self.factor, entry.abs());
                *least = if cost < *least { cost } else { *least };
                largest = largest.max(if size < f64::INFINITY { size.to_bits() as i64 } else { 0 });
            }
        }
        Ok(Survey { minima, places, largest: f64::from_bits(largest as u64) })
    }
}
