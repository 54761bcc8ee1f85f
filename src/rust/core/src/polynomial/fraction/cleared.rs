//! A matrix of fractions as one of polynomials, with a scale for each row and column.
//!
//! A line's scale clears its denominators, and also takes out what its entries have in common. So
//! the standard deviations of a covariance matrix never enter an expansion.

use super::blocks::Submatrix;
use super::Fraction;
use crate::matrix::Pattern;
use crate::minors::Semiring;
use crate::polynomial::{Algebra, Polynomial, PolynomialMatrix};
use crate::Result;

pub struct Cleared {
    entire: Submatrix,
    entries: Vec<Polynomial>,
    /// For the rows, then the columns. Empty for the longer side of an oblong matrix, because a
    /// term of its permanent misses some of those lines.
    scales: [Vec<Fraction>; 2],
    /// The product of all the scales.
    scale: Fraction,
}

impl Cleared {
    pub fn new(pattern: &Pattern, mut entries: Vec<Fraction>, algebra: Algebra) -> Result<Self> {
        let (counts, mut scale) = ([pattern.rows(), pattern.cols()], Fraction::one());
        let mut scales = [Vec::new(), Vec::new()];
        for side in (0..2).filter(|&side| counts[side] <= counts[1 - side]) {
            let mut lines = vec![Vec::new(); counts[side]];
            for (index, (row, col)) in pattern.cells().enumerate() {
                lines[[row, col][side]].push(index);
            }
            for line in lines {
                let common = algebra.common_part(line.iter().map(|&index| &entries[index]))?;
                if !algebra.equal(&common, &Fraction::one())? {
                    for index in line {
                        algebra.run.check()?;
                        entries[index] = algebra.over(&entries[index], &common)?;
                    }
                    scale = algebra.times(&scale, &common)?;
                }
                scales[side].push(common);
            }
        }
        let mut bytes = 0;
        let expand = |entry: &Fraction| {
            let polynomial = algebra.expand(entry)?;
            bytes += algebra.ring().heap_bytes(&polynomial);
            algebra
                .run
                .admit_bytes("Clearing these denominators", bytes as f64)
                .map(|()| polynomial)
        };
        let entries = entries.iter().map(expand).collect::<Result<_>>()?;
        Ok(Self { entire: Submatrix::entire(pattern), entries, scales, scale })
    }

    /// The determinant if `signed`, and else the permanent.
    pub fn value(&self, signed: bool, algebra: Algebra) -> Result<Fraction> {
        algebra.times(&self.scale, &self.expand(&self.entire, signed, algebra)?)
    }

    pub fn minor(&self, row: usize, col: usize, algebra: Algebra) -> Result<Fraction> {
        let Some((blocks, odd)) = self.entire.without(row, col).blocks(algebra.run)? else {
            return Ok(Fraction::zero());
        };
        let left_out = algebra.times(&self.scales[0][row], &self.scales[1][col])?;
        let mut minor = algebra.over(&self.scale, &left_out)?.negated_if(odd);
        for block in &blocks {
            minor = algebra.times(&minor, &self.expand(block, true, algebra)?)?;
        }
        Ok(minor)
    }

    fn expand(&self, part: &Submatrix, signed: bool, algebra: Algebra) -> Result<Fraction> {
        let (mut entries, Algebra { packing, run }) = (part.pick(&self.entries), algebra);
        let matrix = PolynomialMatrix { pattern: &part.pattern, entries: &entries, packing };
        algebra.factored(match (part.pattern.rows(), part.pattern.cols(), signed) {
            (1, 1, _) => entries.pop().unwrap_or_default(),
            (.., true) => matrix.determinant(run)?,
            (.., false) => matrix.permanent(run)?,
        })
    }
}
