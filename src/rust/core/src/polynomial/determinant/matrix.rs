//! A matrix of polynomials, its parts, and the bound on its determinant's coefficients.

use std::f64::consts::LN_2;

use num_traits::Zero;

use crate::matching::Block;
use crate::matrix::Pattern;
use crate::number::Scaled;
use crate::polynomial::{Int, Packing, Polynomial, Polynomials};

#[derive(Clone, Copy)]
pub struct PolynomialMatrix<'a> {
    pub pattern: &'a Pattern,
    /// In the order of the pattern's cells. None is zero.
    pub entries: &'a [Polynomial],
    /// It must hold any product of entries from different rows and columns.
    pub packing: &'a Packing,
}

/// A matrix that owns its entries.
pub struct Submatrix {
    pattern: Pattern,
    entries: Vec<Polynomial>,
}

impl Submatrix {
    pub fn view<'a>(&'a self, packing: &'a Packing) -> PolynomialMatrix<'a> {
        PolynomialMatrix { pattern: &self.pattern, entries: &self.entries, packing }
    }
}

impl<'a> PolynomialMatrix<'a> {
    pub(super) fn order(self) -> usize {
        self.pattern.cols()
    }

    pub(super) fn ring(self, signed: bool) -> Polynomials {
        Polynomials { words: self.packing.words(), signed }
    }

    /// Each entry, after its row and column.
    pub(super) fn cells(self) -> impl Iterator<Item = ((usize, usize), &'a Polynomial)> {
        self.pattern.cells().zip(self.entries)
    }

    pub(super) fn term_count(self) -> usize {
        self.entries.iter().map(Polynomial::len).sum()
    }

    /// The bits in a typical coefficient.
    pub(super) fn entry_bits(self) -> f64 {
        self.entries.iter().map(Polynomial::rough_bits).sum::<f64>()
            / self.entries.len().max(1) as f64
    }

    pub(super) fn submatrix(self, lines: &Block) -> Submatrix {
        let mut entries = Vec::new();
        let column = |&col: &usize| -> Vec<usize> {
            let kept = |index| {
                let row = lines.rows.binary_search(&self.pattern.row_of(index)).ok()?;
                entries.push(self.entries[index].clone());
                Some(row)
            };
            self.pattern.span(col).filter_map(kept).collect()
        };
        let pattern = Pattern::from_columns(lines.rows.len(), lines.cols.iter().map(column));
        Submatrix { pattern, entries }
    }

    pub(super) fn transposed(self) -> Submatrix {
        let (pattern, origins) = self.pattern.transposed();
        Submatrix { pattern, entries: origins.iter().map(|&at| self.entries[at].clone()).collect() }
    }

    /// No coefficient of the determinant (`signed`) or the permanent is above 2^this in size.
    ///
    /// A coefficient is at most the polynomial's largest value where every unknown has modulus 1.
    /// There an entry is at most the sum of its coefficients' sizes, and Hadamard's inequality
    /// applies (Goldstein and Graham 1974). A permanent takes the lines' sums instead.
    pub(super) fn coefficient_bits(self, signed: bool) -> f64 {
        let norm = if signed { 2.0 } else { 1.0 };
        let mut lines = [(); 2].map(|()| vec![Scaled::<f64>::zero(); self.order()]);
        for ((row, col), entry) in self.cells() {
            let size = entry.terms().fold(Scaled::zero(), |sum, term| sum + size_of_int(&term.1));
            let power = if signed { size * size } else { size };
            lines[0][row] = lines[0][row] + power;
            lines[1][col] = lines[1][col] + power;
        }
        let bits =
            |lines: Vec<Scaled<f64>>| lines.iter().map(|it| it.ln_modulus()).sum::<f64>() / LN_2;
        let [by_rows, by_cols] = lines.map(bits);
        // The margin is far more than the sums' rounding.
        by_rows.min(by_cols) / norm * (1.0 + 1e-9) + 0.01
    }
}

/// Rounded up, if it is long.
fn size_of_int(value: &Int) -> Scaled<f64> {
    match value {
        Int::Small(value) => (value.unsigned_abs() as f64).into(),
        Int::Big(value) => {
            let (lower, mut words) =
                (value.iter_u64_digits().len() - 1, value.iter_u64_digits().rev());
            let [top, next] = [(); 2].map(|()| words.next().unwrap_or(0) as f64);
            Scaled::new(top + (next + 1.0) / 2f64.powi(64), 64 * lower as i64)
        }
    }
}
