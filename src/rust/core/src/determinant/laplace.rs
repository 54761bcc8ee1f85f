//! The steps of an expansion along one line.

use super::cofactors::{minor, minors, Arrangement};
use super::{determinant, WHAT};
use crate::answer::estimate::wide;
use crate::answer::{Accuracy, Answer, Estimate, Product, Value};
use crate::matrix::Matrix;
use crate::run::Run;
use crate::Result;

/// Through this order each minor is found by itself, and so has a tolerance of its own.
const ONE_BY_ONE_THROUGH_ORDER: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Row(usize),
    Col(usize),
}

impl Line {
    /// The line with most zeros. Among equals it is the first, and rows come before columns.
    pub fn sparsest(matrix: &Matrix, run: &Run) -> Result<Self> {
        run.admit_bytes(WHAT, matrix.entries.len() as f64 * 12.0)?;
        let missing = matrix.missing.iter().map(|index| (index % matrix.rows, index / matrix.rows));
        Ok(Self::with_fewest(matrix.rows, matrix.pattern().cells().chain(missing)))
    }

    /// The same, given the cells of a square matrix that are not zero.
    pub fn with_fewest(order: usize, cells: impl Iterator<Item = (usize, usize)>) -> Self {
        let (mut in_row, mut in_col) = (vec![0; order], vec![0; order]);
        for (row, col) in cells {
            in_row[row] += 1;
            in_col[col] += 1;
        }
        let rows = in_row.into_iter().enumerate().map(|(row, count)| (Self::Row(row), count));
        let cols = in_col.into_iter().enumerate().map(|(col, count)| (Self::Col(col), count));
        rows.chain(cols).min_by_key(|line| line.1).map_or(Self::Row(0), |line| line.0)
    }

    /// The row and column of the line's cell at `place`.
    pub fn cell(self, place: usize) -> (usize, usize) {
        match self {
            Self::Row(row) => (row, place),
            Self::Col(col) => (place, col),
        }
    }
}

/// One entry, as an answer: the determinant of that cell alone.
pub fn entry(
    matrix: &Matrix,
    (row, col): (usize, usize),
    accuracy: Accuracy,
    run: &Run,
) -> Result<Answer> {
    determinant(&matrix.cell(row, col), accuracy, run)
}

/// Each vector has an element for each cell of the line.
pub struct Laplace {
    pub entries: Vec<Answer>,
    pub minors: Vec<Answer>,
    pub contributions: Vec<Answer>,
    /// Found on its own, since a sum of rounded contributions may cancel.
    pub total: Answer,
}

impl Laplace {
    pub fn along(matrix: &Matrix, line: Line, accuracy: Accuracy, run: &Run) -> Result<Self> {
        let minors = line_of_minors(matrix, line, accuracy, run)?;
        let total = determinant(matrix, accuracy, run)?;
        let mut steps = Self { entries: vec![], minors, contributions: vec![], total };
        for (place, minor) in steps.minors.iter().enumerate() {
            let (row, col) = line.cell(place);
            let entry = entry(matrix, (row, col), accuracy, run)?;
            let term = product([&entry, minor], accuracy, run)?;
            steps.contributions.push(if (row + col) % 2 == 1 { -term } else { term });
            steps.entries.push(entry);
        }
        Ok(steps)
    }
}

fn product(factors: [&Answer; 2], accuracy: Accuracy, run: &Run) -> Result<Answer> {
    if let Some(kind) = factors.iter().filter_map(|factor| factor.non_finite()).max() {
        return Ok(Answer::NonFinite(kind));
    }
    let mut product = Product::new(accuracy);
    factors.into_iter().cloned().flat_map(Value::try_from).for_each(|factor| product.push(factor));
    product.finish(run)
}

fn line_of_minors(
    matrix: &Matrix,
    line: Line,
    accuracy: Accuracy,
    run: &Run,
) -> Result<Vec<Answer>> {
    let cells = (0..matrix.rows).map(|place| line.cell(place));
    if matrix.rows <= ONE_BY_ONE_THROUGH_ORDER && matrix.non_finite().is_none() {
        return cells
            .map(|cell| run.check().and_then(|()| minor(matrix, cell, accuracy, run)))
            .collect();
    }
    let all = minors(matrix, Arrangement::Minors, accuracy, run)?;
    // A doubt is attached to the largest minor, but holds for every one.
    let mut doubt = all.iter().find_map(Answer::doubt).map(Estimate::fraction);
    let pick = |(row, col)| match &all[col * matrix.rows + row] {
        &Answer::Float(value) => doubt.take().map_or(Answer::Float(value), |fraction| {
            Answer::Doubtful(Box::new(Estimate::to_first_order(wide(value), fraction)))
        }),
        other => other.clone(),
    };
    Ok(cells.map(pick).collect())
}
