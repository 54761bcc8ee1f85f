//! Which row meets each column on the diagonal, and how both are scaled by powers of two.
//!
//! Pivots are sought on the diagonal. So a matrix keeps its own if that is full, or if the pattern
//! is symmetric, which any exchange would spoil. Otherwise the diagonal is made that of largest
//! product, and its dual variables scale each entry there to the largest of its row and column
//! (Olschowka and Neumaier 1996; Duff and Koster 2001).

use std::borrow::Cow;
use std::f64::consts::LOG2_E;

use crate::answer::estimate::{widen, Wide};
use crate::factor::sparse::{Method, Plan};
use crate::matching::{self, is_odd, Costs};
use crate::matrix::{Entries, Matrix, Pattern};
use crate::number::{exponent_of, ldexp, Float};
use crate::run::Run;
use crate::Result;

pub struct Layout<'a> {
    pub pattern: Cow<'a, Pattern>,
    entries: Entries<'a>,
    /// The entries again, unless they are real doubles.
    wide: Vec<Wide>,
    /// Whether the columns were permuted oddly.
    pub odd: bool,
    pub plan: Plan,
    /// With no zero on the diagonal.
    pub is_hermitian: bool,
    /// For a matched layout, the exponent of each row's scale.
    row_scales: Option<Vec<i64>>,
}

/// The entries as floats, whose determinant is the layout's over 2^`shift`.
pub struct Balanced<T> {
    pub values: Vec<T>,
    pub shift: i64,
}

fn pattern_of<'a>(matrix: &Matrix<'a>) -> &'a Pattern {
    matrix.stored.expect("the matrix is sparse")
}

impl<'a> Layout<'a> {
    pub fn usual(matrix: &'a Matrix<'a>, run: &Run) -> Result<Self> {
        let pattern = pattern_of(matrix);
        let is_full = pattern.has_full_diagonal();
        if !is_full && !pattern.is_symmetric() {
            return Self::matched(matrix, run);
        }
        let layout = Self::new(Cow::Borrowed(pattern), matrix.view().entries, run)?;
        Ok(Self { is_hermitian: is_full && layout.has_conjugate_pairs(), ..layout })
    }

    pub fn matched(matrix: &Matrix, run: &Run) -> Result<Self> {
        let pattern = pattern_of(matrix);
        let costs: Vec<f64> = match &matrix.entries {
            Entries::Real(values) => values.iter().map(|x| -x.abs().log2()).collect(),
            entries => widen(entries).iter().map(|x| -x.ln_modulus() * LOG2_E).collect(),
        };
        let costs =
            Costs { layout: matching::Layout::Sparse(pattern), entries: &costs, factor: 1.0 };
        let solution = costs.priced(run)?.expect("a block has a full diagonal").solution;
        let mut cols = vec![0; matrix.cols];
        solution.rows.iter().enumerate().for_each(|(col, &row)| cols[row] = col);
        let row_scales = solution.prices.iter().map(|price| -price.round() as i64).collect();
        let rows_of = |&col: &usize| pattern.column(col).iter().map(|&row| row as usize);
        let permuted = Pattern::from_columns(matrix.rows, cols.iter().map(rows_of));
        let entries = matrix.entries.pick(cols.iter().flat_map(|&col| pattern.span(col)).map(Some));
        let layout = Self::new(Cow::Owned(permuted), entries, run)?;
        Ok(Self { odd: is_odd(&cols), row_scales: Some(row_scales), ..layout })
    }

    fn new(pattern: Cow<'a, Pattern>, entries: Entries<'a>, run: &Run) -> Result<Self> {
        let plan = Plan::new(&pattern, run)?;
        let wide = if matches!(entries, Entries::Real(_)) { Vec::new() } else { widen(&entries) };
        Ok(Self { pattern, entries, wide, odd: false, plan, is_hermitian: false, row_scales: None })
    }

    fn has_conjugate_pairs(&self) -> bool {
        fn all<T: PartialEq>(plan: &Plan, values: &[T], conj: impl Fn(&T) -> T) -> bool {
            plan.mirrored().all(|pair| pair.is_some_and(|(a, b)| values[a] == conj(&values[b])))
        }
        match &self.entries {
            Entries::Real(values) => all(&self.plan, values, Clone::clone),
            Entries::Complex(values) => all(&self.plan, values, |z| z.conj()),
            Entries::Integer(values) => all(&self.plan, values, Clone::clone),
            Entries::Rational(values) => all(&self.plan, values, Clone::clone),
        }
    }

    pub fn is_matched(&self) -> bool {
        self.row_scales.is_some()
    }

    /// Those to try, in order.
    pub fn methods(&self) -> &'static [Method] {
        &[Method::Cholesky, Method::Lu][usize::from(!self.is_hermitian)..]
    }

    /// With the columns as they are here.
    pub fn matrix(&self) -> Matrix<'_> {
        Matrix::sparse(&self.pattern, self.entries.slice(0..self.entries.len()))
    }

    #[inline]
    fn exponent(&self, index: usize) -> i64 {
        match &self.entries {
            Entries::Real(values) => exponent_of(values[index]),
            _ => self.wide[index].exponent(),
        }
    }

    /// Entry (i, j) is to be divided by 2^(rows[i] + cols[j]). For Cholesky that brings the diagonal
    /// near 1, and for LU the largest entry of each column and row.
    fn scales(&self, method: Method) -> [Vec<i64>; 2] {
        let (pattern, order) = (&*self.pattern, self.pattern.cols());
        if method == Method::Cholesky {
            let half = |line| pattern.index(line, line).map_or(0, |at| self.exponent(at) >> 1);
            let halves: Vec<i64> = (0..order).map(half).collect();
            return [halves.clone(), halves];
        }
        let start = |row: usize| self.row_scales.as_ref().map_or(0, |scales| scales[row]);
        let (mut rows, mut cols) = (vec![i64::MIN; order], Vec::with_capacity(order));
        for col in 0..order {
            let cells = pattern.span(col).map(|at| (pattern.row_of(at), self.exponent(at)));
            let shift = cells.clone().map(|(row, power)| power - start(row)).max().unwrap_or(0);
            cells.for_each(|(row, power)| rows[row] = rows[row].max(power - shift));
            cols.push(shift);
        }
        [rows, cols]
    }

    pub fn balanced<T: Float>(&self, method: Method) -> Balanced<T> {
        let (pattern, [rows, cols]) = (&*self.pattern, self.scales(method));
        let mut values = Vec::with_capacity(pattern.cell_count());
        for (col, &scale) in cols.iter().enumerate() {
            let shifts = pattern.column(col).iter().map(|&row| -rows[row as usize] - scale);
            let cells = pattern.span(col).zip(shifts);
            match &self.entries {
                Entries::Real(reals) => values.extend(
                    cells.map(|(at, shift)| T::from_complex(ldexp(reals[at], shift).into())),
                ),
                _ => values.extend(
                    cells.map(|(at, shift)| T::from_twofold(self.wide[at].shifted(shift).value())),
                ),
            }
        }
        Balanced { values, shift: rows.iter().chain(&cols).sum() }
    }
}
