//! The pairs whose `g` is `&` or `|`, as questions about matchings.
//!
//! Under `&` a choice is true just when it is a matching within the true cells, and under `|` it is
//! false just when it is one within the false cells. A choice is missing when it would be such a
//! matching but for some missing cells.

use num_traits::Zero;

use super::alternating::alternating_sum;
use super::operand::{truth_as_double, Operand};
use super::operator::Op;
use super::table::Question;
use super::{Value, Values};
use crate::answer::Accuracy;
use crate::matching::{has_odd_matchings, irreducible_blocks, Layout, Matching};
use crate::matrix::{Entries, Matrix, NonFinite, Pattern};
use crate::permanent::permanent;
use crate::run::Run;
use crate::Result;

/// For a square or tall matrix with two or more columns.
pub fn answer(
    question: Question,
    x: &Matrix,
    f: Op,
    g: Op,
    accuracy: Accuracy,
    run: &Run,
) -> Result<Value> {
    let verdict = |truth| Ok(Value::Plain(Values::one(truth_as_double(truth))));
    let wanted = g == Op::And;
    // The cells that a sparse matrix leaves out are false.
    let x = if wanted { x.view() } else { x.dense(run)? };
    let sure = cells(&x, |truth| truth == Some(wanted), run)?;
    let possible = match x.non_finite() > Some(NonFinite::Infinite) {
        true => Some(cells(&x, |truth| truth != Some(!wanted), run)?),
        false => None,
    };
    if let Some(possible) = possible.as_ref().filter(|_| f.is_strict()) {
        if has_missing_choice(&sure, possible, run)? {
            return verdict(None);
        }
    }
    let holds = |cells: &Pattern| match question {
        Question::All => Ok(cells.cell_count() == x.rows * x.cols),
        _ => Matching::largest(cells, run).map(|matching| matching.size() == x.cols),
    };
    match question {
        Question::Any | Question::All => match possible {
            _ if holds(&sure)? => verdict(Some(wanted)),
            Some(possible) if holds(&possible)? => verdict(None),
            _ => verdict(Some(!wanted)),
        },
        // The choices are even in number, so as many are false as true, modulo 2.
        Question::Parity => verdict(Some(has_odd_matchings(&sure, run)? != (f == Op::Eq))),
        Question::Count => {
            run.admit_bytes("This count", 8.0 * sure.cell_count() as f64)?;
            let ones = Matrix::sparse(&sure, vec![1.0; sure.cell_count()]);
            let sum = if f == Op::Add { permanent } else { alternating_sum };
            sum(&ones, accuracy, run).map(Value::Checked)
        }
    }
}

/// The stored cells whose truth passes `test`.
fn cells(x: &Matrix, test: impl Fn(Option<bool>) -> bool, run: &Run) -> Result<Pattern> {
    let exact = |index, is_zero: bool| x.missing.binary_search(&index).is_err().then_some(!is_zero);
    let truth = |index: usize| match &x.entries {
        Entries::Real(values) => values[index].truth(),
        Entries::Complex(values) => values[index].truth(),
        Entries::Integer(values) => exact(index, values[index].is_zero()),
        Entries::Rational(values) => exact(index, values[index].is_zero()),
    };
    match x.stored {
        Some(stored) => Ok(stored.filter(|_, _, index| test(truth(index)))),
        None => Layout::ByColumn { rows: x.rows, cols: x.cols }
            .cells_where(run, |_, _, index| test(truth(index))),
    }
}

/// Whether some complete matching within `possible` leaves `sure`.
fn has_missing_choice(sure: &Pattern, possible: &Pattern, run: &Run) -> Result<bool> {
    let usable = usable_cells(possible, run)?;
    let unsure = usable.cells().any(|(row, col)| sure.index(row, col).is_none());
    Ok(unsure)
}

/// The cells that lie in some complete matching.
pub fn usable_cells(pattern: &Pattern, run: &Run) -> Result<Pattern> {
    let (mut of_row, mut of_col) = (vec![None; pattern.rows()], vec![None; pattern.cols()]);
    for (number, block) in irreducible_blocks(pattern, run)?.iter().flatten().enumerate() {
        block.rows.iter().for_each(|&row| of_row[row] = Some(number));
        block.cols.iter().for_each(|&col| of_col[col] = Some(number));
    }
    Ok(pattern.filter(|row, col, _| of_row[row].is_some() && of_row[row] == of_col[col]))
}
