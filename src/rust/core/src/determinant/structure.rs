//! Finds the blocks and bands that a matrix's zeros make, in about the time it takes to read it.
//!
//! Some order of the rows and columns makes the matrix block triangular, with blocks that cannot
//! be split further. The determinant is the product of theirs, times the signs of the two orders.

use super::WHAT;
use crate::factor::shape::{Band, Shape, Square, BAND_FROM_ORDER, DENSE_ADVANTAGE};
use crate::matching::{irreducible_blocks, is_odd, Block};
use crate::matrix::{Entries, Matrix, Pattern};
use crate::minors::swept_order;
use crate::run::Run;
use crate::Result;

/// A block with a greater fraction of its cells filled is no band in any order.
const REORDERED_BELOW_DENSITY: f64 = 0.15;

/// A diagonal block, with its rows and columns in the order that suits its shape.
pub struct DiagonalBlock {
    pub shape: Shape,
    lines: Block,
}

pub struct Structure {
    pub blocks: Vec<DiagonalBlock>,
    /// Whether the product of their determinants must be negated.
    pub odd: bool,
}

/// What one pass over a square matrix shows.
pub struct Survey {
    pub is_finite: bool,
    /// Whether it has the n - 1 zeros that any structure needs.
    pub is_sparse: bool,
}

pub fn survey(matrix: &Matrix, run: &Run) -> Survey {
    let (non_finite, nonzero) = match &matrix.entries {
        Entries::Real(values) => run.backend().vectorised(
            #[inline(always)]
            || {
                values.iter().fold((0, 0), |(non_finite, nonzero), &x| {
                    (non_finite + usize::from(!x.is_finite()), nonzero + usize::from(x != 0.0))
                })
            },
        ),
        entries => (matrix.non_finite().is_some().into(), entries.count_nonzero()),
    };
    let zeros = matrix.rows as f64 * matrix.cols as f64 - nonzero as f64;
    Survey { is_finite: non_finite == 0, is_sparse: zeros + 1.0 >= matrix.rows as f64 }
}

impl Structure {
    /// `None` if the zeros alone make the determinant zero.
    pub fn find(matrix: &Matrix, run: &Run) -> Result<Option<Self>> {
        run.admit_bytes(WHAT, matrix.entries.len() as f64 * 12.0 + matrix.rows as f64 * 300.0)?;
        let pattern = matrix.pattern();
        let Some(blocks) = irreducible_blocks(&pattern, run)? else {
            return Ok(None);
        };
        let blocks = blocks.into_iter().map(|block| DiagonalBlock::new(&pattern, block, run));
        let blocks: Vec<DiagonalBlock> = blocks.collect::<Result<_>>()?;
        let odd = |lines: fn(&DiagonalBlock) -> &Vec<usize>| {
            is_odd(&blocks.iter().flat_map(lines).copied().collect::<Vec<_>>())
        };
        let odd = odd(|block| &block.lines.rows) != odd(|block| &block.lines.cols);
        Ok(Some(Self { blocks, odd }))
    }
}

impl DiagonalBlock {
    fn new(pattern: &Pattern, lines: Block, run: &Run) -> Result<Self> {
        let order = lines.cols.len();
        let dense = Shape::dense(order);
        if order < BAND_FROM_ORDER {
            return Ok(Self { shape: dense, lines });
        }
        run.check()?;
        let within = |&col: &usize| {
            let rows = pattern.column(col).iter();
            rows.filter_map(|&row| lines.rows.binary_search(&(row as usize)).ok())
        };
        let part = (order < pattern.cols())
            .then(|| Pattern::from_columns(order, lines.cols.iter().map(within)));
        let own = part.as_ref().unwrap_or(pattern);
        let natural = Block { rows: (0..order).collect(), cols: (0..order).collect() };
        let mut best = (band_of(own, &natural), natural);
        if (own.cell_count() as f64) < REORDERED_BELOW_DENSITY * dense.cells() as f64 {
            let swept = swept(own);
            let shape = band_of(own, &swept);
            if shape.products() < best.0.products() {
                best = (shape, swept);
            }
        }
        let (mut shape, Block { mut rows, mut cols }) = best;
        // Read backwards, a band has its sides exchanged. The narrow one is better below.
        if let Some(band) = shape.band.as_mut().filter(|band| band.below > band.above) {
            *band = Band { below: band.above, above: band.below };
            rows.reverse();
            cols.reverse();
        }
        if shape.products() * DENSE_ADVANTAGE >= dense.products() {
            return Ok(Self { shape: dense, lines });
        }
        let pick =
            |places: Vec<usize>, lines: &[usize]| places.iter().map(|&at| lines[at]).collect();
        Ok(Self {
            shape,
            lines: Block { rows: pick(rows, &lines.rows), cols: pick(cols, &lines.cols) },
        })
    }

    /// The block's entries, copied unless they are the matrix as it stands.
    pub fn gather<'a>(&self, matrix: &'a Matrix, run: &Run) -> Result<Square<'a>> {
        let (shape, Block { rows, cols }) = (self.shape, &self.lines);
        if shape == Shape::dense(matrix.rows) && matrix.stored.is_none() {
            return Ok(Square::dense(matrix.view()));
        }
        let what = if matrix.stored.is_some() { "Eliminating this sparse matrix" } else { WHAT };
        let bytes_each = matrix.doubles().map_or(64, |_| 16 << usize::from(matrix.is_complex()));
        run.admit_bytes(what, shape.cells() as f64 * bytes_each as f64)?;
        let mut stopped = Ok(());
        let (mut column, mut col) = (Vec::new(), 0);
        // An iterator of known length, so that the copy is allocated once.
        let indices = (0..shape.cells()).map(|_| {
            if column.is_empty() {
                column.resize(shape.height(), None);
                stopped = stopped.clone().and_then(|()| shape.check_at(col, run));
                for row in shape.rows(col).filter(|_| stopped.is_ok()) {
                    let from_end = (col + 1) * shape.height() - 1 - shape.place(row, col);
                    column[from_end] = matrix.index(rows[row], cols[col]);
                }
                col += 1;
            }
            column.pop().flatten()
        });
        let storage = Matrix::new(shape.height(), shape.order, matrix.entries.pick(indices));
        stopped.map(|()| Square { shape, storage })
    }
}

fn places(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &line)| places[line] = place);
    places
}

/// The narrowest band that holds the pattern, with its lines in this order.
fn band_of(pattern: &Pattern, lines: &Block) -> Shape {
    let (row_places, mut band) = (places(&lines.rows), Band { below: 0, above: 0 });
    for (col, &line) in lines.cols.iter().enumerate() {
        for row in pattern.column(line).iter().map(|&row| row_places[row as usize]) {
            band.below = band.below.max(row.saturating_sub(col));
            band.above = band.above.max(col.saturating_sub(row));
        }
    }
    Shape { order: pattern.cols(), band: Some(band) }
}

/// The columns in Cuthill and McKee's order, and the rows by the middle of their cells in that.
fn swept(pattern: &Pattern) -> Block {
    let by_row = pattern.transposed().0;
    let cols = swept_order(pattern, &by_row);
    let col_places = places(&cols);
    let mut rows: Vec<usize> = (0..pattern.rows()).collect();
    rows.sort_by_cached_key(|&row| {
        let cells = by_row.column(row).iter().map(|&col| col_places[col as usize]);
        cells.clone().min().zip(cells.max()).map(|(first, last)| first + last)
    });
    Block { rows, cols }
}
