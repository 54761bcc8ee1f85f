//! `mdet()`, the matrices of minors, `laplace()`, and the volumes of simplices.

use extendr_api::prelude::{extendr, extendr_module, list, Robj};
use gendet_core::answer::{Accuracy, Answer};
use gendet_core::determinant::{self, Arrangement, Laplace, Line, Method, Request};
use gendet_core::matrix::{Matrix, NonFinite};
use gendet_core::run::Run;
use gendet_core::{Error, Result};

use crate::answers::{Form, Wording};
use crate::batches::{check_each, check_square, solve_each};
use crate::boundary::{enter, Warning};
use crate::input::{Batch, Numbers};
use crate::values::{write_vector, NA_INTEGER};

const USE_EXACT: Wording = Wording::SINGULAR.offering("Use `exact = TRUE` for the true value.");
const USE_TEXT: Wording =
    Wording::SINGULAR.offering("For exact steps, give `x` as text or as `gmp::as.bigq(x)`.");

#[extendr]
fn mdet(x: Robj, exact: Robj, log: Robj, tol: Robj, method: &str) -> Robj {
    enter(|call| {
        let batch = Batch::read(&x, "x", &call.run)?;
        let form = Form::read(&batch, &exact, &log, &tol)?;
        let method = match method {
            "lu" => Method::Lu,
            "minors" => Method::Minors,
            _ => Method::Auto,
        };
        if method == Method::Lu && form.exact {
            return Err(Error::input(
                "`method = \"lu\"` works in doubles, so it can't give an exact result.",
            )
            .hint("Use `exact = FALSE`, or another `method`."));
        }
        check_each(&batch, "x", check_square)?;
        let (accuracy, log) = (form.accuracy(), form.judges_log());
        let answers = determinants(&batch, "x", (accuracy, method), &call.run, |matrix, run| {
            determinant::as_requested(matrix, Request { accuracy, method, log }, run)
        })?;
        let subject = |index| format!("The determinant of {}", batch.label("x", index));
        form.write_with(&answers, &subject, Wording::SINGULAR, call)
    })
}

/// The entries of `minors()`, `cofactors()` or `adjugate()`, as `name` says.
#[extendr]
fn minors(x: Robj, exact: Robj, name: &str) -> Robj {
    enter(|call| {
        let batch = Batch::One(Numbers::read(&x, "x", &call.run)?);
        check_each(&batch, "x", check_square)?;
        let (form, matrix) = (plain_form(&batch, &exact)?, batch.item(0));
        let arrangement = match name {
            "minors" => Arrangement::Minors,
            "cofactors" => Arrangement::Cofactors,
            _ => Arrangement::Adjugate,
        };
        let answers = determinant::minors(&matrix, arrangement, form.accuracy(), &call.run)?;
        let subject = |index: usize| {
            let (row, col) = (index % matrix.rows + 1, index / matrix.rows + 1);
            format!("Entry [{row}, {col}] of the {name} of `x`")
        };
        form.write_with(&answers, &subject, USE_EXACT, call)
    })
}

/// `row` and `col` count from 1, and are 0 if not given. With `shown`, every entry comes back too.
#[extendr]
fn laplace(x: Robj, row: i32, col: i32, shown: bool) -> Robj {
    enter(|call| {
        let batch = Batch::One(Numbers::read(&x, "x", &call.run)?);
        check_each(&batch, "x", check_square)?;
        let (form, matrix) = (plain_form(&batch, &().into())?, batch.item(0));
        let line = match (row as usize, col as usize) {
            (0, 0) => Line::sparsest(&matrix, &call.run)?,
            (0, col) => Line::Col(col - 1),
            (row, _) => Line::Row(row - 1),
        };
        let steps = Laplace::along(&matrix, line, form.accuracy(), &call.run)?;
        let order = if shown { matrix.rows } else { 0 };
        let cells = (0..order * order).map(|index| (index % order, index / order));
        let cells = cells.map(|cell| determinant::entry(&matrix, cell, form.accuracy(), &call.run));
        let write = |answers: &[Answer], subject: &str| {
            form.write_with(answers, &|_| format!("{subject} of `x`"), USE_TEXT, call)
        };
        let (along, index) = match line {
            Line::Row(row) => ("row", row),
            Line::Col(col) => ("col", col),
        };
        Ok(list!(
            along = along,
            index = index as i32 + 1,
            value = write(&[steps.total], "The determinant")?,
            entry = write(&steps.entries, "An entry")?,
            minor = write(&steps.minors, "A minor")?,
            contribution = write(&steps.contributions, "A term")?,
            cells = write(&cells.collect::<Result<Vec<_>>>()?, "An entry")?
        )
        .into())
    })
}

#[extendr]
fn simplex_volume(points: Robj, signed: bool, exact: Robj) -> Robj {
    enter(|call| {
        let batch = Batch::read(&points, "points", &call.run)?;
        check_each(&batch, "points", check_simplex)?;
        let form = Form { integer: false, ..plain_form(&batch, &exact)? };
        let work = (form.accuracy(), Method::Auto);
        let answers = determinants(&batch, "points", work, &call.run, |points, run| {
            determinant::simplex_volume(points, signed, form.accuracy(), run)
        })?;
        let subject = |index| format!("The volume of {}", batch.label("points", index));
        form.write_with(&answers, &subject, USE_EXACT, call)
    })
}

#[extendr]
fn orientation(points: Robj) -> Robj {
    enter(|call| {
        let batch = Batch::read(&points, "points", &call.run)?;
        check_each(&batch, "points", check_simplex)?;
        let work = (Accuracy::DEFAULT, Method::Auto);
        let answers = determinants(&batch, "points", work, &call.run, determinant::orientation)?;
        if let Some(index) =
            answers.iter().position(|it| it.non_finite() == Some(NonFinite::Infinite))
        {
            let label = batch.label("points", index);
            let message =
                format!("The orientation of {label} is undefined, because an entry is infinite.");
            call.warn(Warning::Range, message);
        }
        let sign =
            |answer: &Answer| answer.rounded().map_or(NA_INTEGER, |sign| sign.value().re as i32);
        write_vector(answers.iter().map(sign))
    })
}

/// The form of a function that has `exact`, but neither `log` nor `tol`.
fn plain_form(batch: &Batch, exact: &Robj) -> Result<Form> {
    Form::read(batch, exact, &false.into(), &f64::EPSILON.sqrt().into())
}

/// `work` says what each item's cost is like.
fn determinants(
    batch: &Batch,
    arg: &str,
    work: (Accuracy, Method),
    run: &Run,
    solve: impl Fn(&Matrix, &Run) -> Result<Answer> + Sync,
) -> Result<Vec<Answer>> {
    let predict = |matrix: &Matrix| determinant::predicted_cost(matrix, work.0, work.1, run);
    solve_each(
        (batch, arg),
        "This batch of determinants",
        predict,
        |_, it, run| solve(it, run),
        run,
    )
}

fn check_simplex(points: &Matrix, label: &dyn Fn() -> String) -> Result<()> {
    let Matrix { rows, cols, .. } = *points;
    if points.is_complex() {
        return Err(Error::input(format!("{} must be real, not complex.", label()))
            .hint("For points `z` in the complex plane, use `cbind(Re(z), Im(z))`."));
    }
    if rows == cols + 1 {
        return Ok(());
    }
    let error = Error::shape(format!(
        "{} must have one more row than it has columns, but is {rows} x {cols}.",
        label()
    ));
    Err(error.hint(match cols == rows + 1 {
        true => "Each row is a point. If yours are columns, use `t()`.",
        false => "A simplex in n dimensions has n + 1 points, one in each row.",
    }))
}

extendr_module! {
    mod determinant;
    fn mdet;
    fn minors;
    fn laplace;
    fn simplex_volume;
    fn orientation;
}
