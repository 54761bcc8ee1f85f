//! `permanent()`, its minors and probabilities, and a worker's side of a distributed one.

use std::path::PathBuf;

use extendr_api::prelude::{extendr, extendr_module, Rinternals, Robj};
use gendet_core::permanent::{fingerprint, permanents, Method};
use gendet_core::run::{Checkpoint, Cluster, Executor};
use gendet_core::Error;

use crate::answers::{Form, Wording};
use crate::boundary::enter;
use crate::cluster::{from_r_indices, until_file, RCluster};
use crate::input::{Batch, Numbers};
use crate::strings::read_paths;
use crate::values::write_vector;

/// `cluster` is `NULL` or what `future_cluster()` made, and `checkpoint` is `NULL` or a path.
#[extendr]
fn permanent(
    x: Robj,
    exact: Robj,
    log: Robj,
    tol: Robj,
    method: &str,
    cluster: Robj,
    checkpoint: Robj,
) -> Robj {
    enter(|call| {
        let batch = Batch::read(&x, "x", &call.run)?;
        let method = match method {
            "glynn" => Method::Glynn,
            "minors" => Method::Minors,
            _ => Method::Auto,
        };
        let form = Form::read(&batch, &exact, &log, &tol)?;
        if method == Method::Glynn && form.exact {
            return Err(Error::input(
                "`method = \"glynn\"` works in doubles, so it can't give an exact result.",
            )
            .hint("Use `exact = FALSE`, or another `method`."));
        }
        let stacks = batch.stacks();
        let open = |folder: PathBuf| {
            Checkpoint::open(&folder, &fingerprint(&stacks, form.accuracy(), method))
        };
        let checkpoint = read_paths(&checkpoint).pop().map(open).transpose()?;
        let cluster = (!cluster.is_null()).then_some(RCluster(cluster));
        let executor = Executor {
            cluster: cluster.as_ref().map(|it| it as &dyn Cluster),
            checkpoint: checkpoint.as_ref(),
        };
        let answers = permanents(&stacks, form.accuracy(), method, &executor, &call.run)?;
        form.write(&answers, &|index| format!("The permanent of {}", batch.label("x", index)), call)
    })
}

#[extendr]
fn permanent_minors(x: Robj, exact: Robj) -> Robj {
    enter(|call| {
        let batch = Batch::One(Numbers::read(&x, "x", &call.run)?);
        let form = Form::read(&batch, &exact, &false.into(), &f64::EPSILON.sqrt().into())?;
        let matrix = batch.item(0);
        let answers =
            gendet_core::permanent::permanent_minors(&matrix, form.accuracy(), &call.run)?;
        let subject = |index: usize| {
            let (row, col) = (index % matrix.rows + 1, index / matrix.rows + 1);
            format!("Entry [{row}, {col}] of the permanent's minors of `x`")
        };
        let wording = Wording::USUAL.offering("Use `exact = TRUE` for the true value.");
        form.write_with(&answers, &subject, wording, call)
    })
}

#[extendr]
fn pair_probabilities(x: Robj) -> Robj {
    enter(|call| {
        let (weights, tol) = (Numbers::read(&x, "x", &call.run)?, f64::EPSILON.sqrt());
        write_vector(gendet_core::permanent::pair_probabilities(&weights.matrix(), tol, &call.run)?)
    })
}

/// Gives up once `stop_file` exists.
#[extendr]
fn run_blocks(job: &[f64], blocks: Robj, stop_file: Robj) -> Robj {
    enter(|call| {
        let run = until_file(read_paths(&stop_file).remove(0), &call.run)?;
        write_vector(gendet_core::permanent::run_blocks(job, &from_r_indices(&blocks), &run)?)
    })
}

extendr_module! {
    mod permanent;
    fn permanent;
    fn permanent_minors;
    fn pair_probabilities;
    fn run_blocks;
}
