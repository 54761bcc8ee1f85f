//! `pfaffian()`.

use extendr_api::prelude::{extendr, extendr_module, Robj};
use gendet_core::matrix::Matrix;
use gendet_core::pfaffian::{self as skew, predicted_cost};
use gendet_core::run::Run;

use crate::answers::{Form, Wording};
use crate::batches::{check_each, check_square, solve_each};
use crate::boundary::enter;
use crate::input::Batch;

#[extendr]
fn pfaffian(x: Robj, exact: Robj, log: Robj, tol: Robj) -> Robj {
    enter(|call| {
        let batch = Batch::read(&x, "x", &call.run)?;
        let form = Form::read(&batch, &exact, &log, &tol)?;
        check_each(&batch, "x", check_square)?;
        let predict = |matrix: &Matrix| Ok(predicted_cost(matrix, form.accuracy(), &call.run));
        let solve = |index, matrix: &Matrix, run: &Run| {
            let label = || batch.label("x", index);
            skew::pfaffian(matrix, &label, form.accuracy(), form.judges_log(), run)
        };
        let answers =
            solve_each((&batch, "x"), "This batch of Pfaffians", predict, solve, &call.run)?;
        let subject = |index| format!("The Pfaffian of {}", batch.label("x", index));
        form.write_with(&answers, &subject, Wording::SINGULAR, call)
    })
}

extendr_module! {
    mod pfaffian;
    fn pfaffian;
}
