//! `permanent()`, and a worker's side of a distributed one.

use std::path::PathBuf;

use extendr_api::prelude::{extendr, extendr_module, Rinternals, Robj};
use gendet_core::permanent::{fingerprint, permanents, Method};
use gendet_core::run::{Checkpoint, Cluster, Executor};
use gendet_core::Error;

use crate::answers::Form;
use crate::boundary::enter;
use crate::cluster::{from_r_indices, until_file, RCluster};
use crate::input::Batch;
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
    fn run_blocks;
}
