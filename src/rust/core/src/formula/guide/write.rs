//! Writes guides as R code, which `source()` reads as it does what `dump()` wrote.

use std::fs;
use std::path::{Path, PathBuf};

use super::Half;
use crate::formula::output::{admit_files, write_failure, write_file, Output};
use crate::run::{Cost, Job, Run};
use crate::Result;

const SECONDS_PER_BYTE: f64 = 1e-9;

/// What follows the columns of a detguide's term. Order 2 has no names.
fn term_ending(order: usize) -> String {
    let names = if order > 2 { ", dimnames = list(NULL, c(\"mi\", \"mj\"))" } else { "" };
    format!("), dim = c({order}L, 2L){names})")
}

/// The size of the file for a plus half: a part of a minidetguide if it has a lead, and otherwise
/// a whole detguide.
pub fn predict_bytes(half: Half) -> f64 {
    let list = 3.0 * half.order as f64 + half.order.saturating_sub(9) as f64;
    match half.lead {
        Some(_) => 40.0 + half.count() * (list + half.rows() as f64 - 3.0),
        None => {
            25.0 + 2.0 * half.count() * (2.0 * list + 12.0 + term_ending(half.order).len() as f64)
        }
    }
}

/// Writes each file whole or not at all, and none if together they are too large.
pub fn write_guides(files: &[(Half, PathBuf)], run: &Run) -> Result<()> {
    let bytes: f64 = files.iter().map(|file| predict_bytes(file.0)).sum();
    admit_files("These guides", bytes, run)?;
    let job = run.job("Writing these guides", Cost::seconds(bytes * SECONDS_PER_BYTE))?;
    for (half, path) in files {
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).map_err(|cause| write_failure(path, cause))?;
        }
        let write = if half.lead.is_some() { write_part } else { write_detguide };
        write_file(path, &mut |output| write(*half, &job, predict_bytes(*half) / bytes, output))?;
    }
    Ok(())
}

fn write_detguide(plus: Half, job: &Job, fraction: f64, output: &mut Output) -> Result<()> {
    let rows: Vec<String> = (1..=plus.order).map(|row| row.to_string()).collect();
    let (opening, ending) = (format!("structure(c({}", rows.join(", ")), term_ending(plus.order));
    output.text("out2 <-\nlist(");
    for (odd, closing) in [(false, "), "), (true, "))\n")] {
        let mut separator = "list(\n";
        Half { odd, ..plus }.for_each(job, fraction / 2.0, &mut |columns| {
            output.text(std::mem::replace(&mut separator, ",\n"));
            output.text(&opening);
            for &column in columns {
                output.text(", ");
                output.number(u64::from(column) + 1);
            }
            output.text(&ending);
            output.spill()
        })?;
        output.text(closing);
    }
    Ok(())
}

fn write_part(part: Half, job: &Job, fraction: f64, output: &mut Output) -> Result<()> {
    let mut separator = "xx <-\nstructure(c(\n";
    part.for_each(job, fraction, &mut |columns| {
        for &column in columns {
            output.text(std::mem::replace(&mut separator, ", "));
            output.number(u64::from(column) + 1);
            output.text("L");
        }
        separator = ",\n";
        output.spill()
    })?;
    output.text(&format!("\n), dim = c({}L, {}L))\n", part.rows(), part.count()));
    Ok(())
}

pub fn write_max_created(order: usize, path: &Path) -> Result<()> {
    let text = format!("max.created <-\n{order}L\n");
    if fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes()) {
        return Ok(());
    }
    write_file(path, &mut |output| {
        output.text(&text);
        Ok(())
    })
}
