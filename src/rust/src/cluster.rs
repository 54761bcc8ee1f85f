//! The workers of a `future` plan, as the core's cluster. R/distribute.R does the work.

use std::path::PathBuf;

use extendr_api::prelude::Robj;
use gendet_core::run::{Cluster, Host, Progress, Run};
use gendet_core::{Error, Result};

use crate::callback::call_function;
use crate::options::settings;
use crate::values::{field, write_indices, write_vector};

pub struct RCluster(pub Robj);

impl Cluster for RCluster {
    fn cores(&self) -> usize {
        field(&self.0, "cores").as_real().map_or(1, |cores| cores as usize)
    }

    fn start(&self, job: &[f64], blocks: &[usize], seconds_each: f64) -> Result<()> {
        let (job, blocks) =
            (write_vector(job.iter().copied())?, write_indices(blocks.iter().copied())?);
        call_function(&field(&self.0, "start"), &[job, blocks, seconds_each.into()]).map(drop)
    }

    fn collect(&self) -> Result<(Vec<usize>, Vec<f64>)> {
        let finished = call_function(&field(&self.0, "collect"), &[])?;
        Ok((
            from_r_indices(&field(&finished, "blocks")),
            field(&finished, "results").as_real_vector().unwrap_or_default(),
        ))
    }
}

/// A worker's run, which stops when `outer` does or when the caller makes the file at `path`.
pub fn until_file(path: PathBuf, outer: &Run) -> Result<Run> {
    struct Watch(PathBuf, Run);
    impl Host for Watch {
        fn poll(&self, _: Option<Progress>) -> Result<()> {
            if self.0.exists() {
                return Err(Error::interrupted());
            }
            self.1.check()
        }
    }
    Ok(Run::new(settings()?, Watch(path, outer.clone())))
}

pub fn from_r_indices(indices: &Robj) -> Vec<usize> {
    indices.as_integer_slice().unwrap_or_default().iter().map(|&index| index as usize - 1).collect()
}
