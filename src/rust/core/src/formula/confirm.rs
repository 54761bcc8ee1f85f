//! A formula's own terms against the determinant or permanent of its matrix, both exact.

use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{Pow, Zero};

use super::evaluate::{clear_denominators, exact_values, Exact};
use super::symbolic::SymbolMatrix;
use super::{damaged, Formula, Subject, Unknowns};
use crate::answer::{Accuracy, Answer};
use crate::matrix::{Cleared, Matrix, Pattern};
use crate::minors::{Expansion, Plan};
use crate::number::Integers;
use crate::run::Run;
use crate::{Error, Result};

pub struct Confirmation {
    pub by_formula: Answer,
    pub by_matrix: Answer,
    pub agrees: bool,
    /// The entries, column by column.
    pub matrix: Vec<Exact>,
}

/// `point` is as for [`Formula::value`]. A formula of named unknowns needs its `symbols`.
pub fn confirm(
    formula: &Formula,
    symbols: Option<&SymbolMatrix>,
    point: &Matrix,
    run: &Run,
) -> Result<Confirmation> {
    formula.check_point(point, "`x`", run)?;
    if point.non_finite().is_some() {
        return Err(Error::input("`x` must give every unknown a finite value."));
    }
    let values = exact_values(&formula.unknown_values(point));
    let by_formula = formula.exact_sum(&values, run)?;
    let order = formula.subject.rows;
    let matrix = match (&formula.unknowns, symbols) {
        (Unknowns::Named(_), Some(symbols)) => symbols.at(&values, run)?,
        (Unknowns::Named(_), None) => return Err(damaged("it has lost its entries")),
        _ => (0..values.len()).map(|at| values[at % order * order + at / order].clone()).collect(),
    };
    let by_matrix = of_matrix(formula.subject, &matrix, run)?;
    let same = |a: &BigRational, b: &BigRational| a.numer() * b.denom() == b.numer() * a.denom();
    let agrees = match &by_matrix {
        Answer::Exact(it) => same(&it.re, &by_formula.re) && same(&it.im, &by_formula.im),
        _ => false,
    };
    Ok(Confirmation { by_formula: Answer::Exact(Box::new(by_formula)), by_matrix, agrees, matrix })
}

pub(super) fn of_matrix(subject: Subject, entries: &[Exact], run: &Run) -> Result<Answer> {
    let Subject { rows, cols, signed, .. } = subject;
    if entries.iter().all(|entry| entry.im.is_zero()) {
        let real: Vec<BigRational> = entries.iter().map(|entry| entry.re.clone()).collect();
        return subject.compute(&Matrix::new(rows, cols, real), Accuracy::Exact, run);
    }
    // A `Matrix` holds complex numbers only as doubles, and these may have no such form.
    let (entries, scale) = clear_denominators(entries);
    let pattern = Pattern::from_fn(rows, cols, |row, col| !entries[col * rows + row].is_zero());
    let cells: Vec<Complex<BigInt>> =
        pattern.cells().map(|(row, col)| entries[col * rows + row].clone()).collect();
    let cleared =
        Cleared { entries: Integers::Gaussian(cells), denominator: scale.pow(rows.min(cols)) };
    let [bits, _] = cleared.norm_bits(&pattern, run)?;
    let sum = Plan::new(&pattern, run)?.exact(signed, &cleared.entries, bits, run)?;
    Ok(Answer::exact(sum, cleared.denominator))
}
