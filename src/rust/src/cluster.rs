//! The workers of a `future` plan, as the core's cluster. R/distribute.R does the work.

use extendr_api::prelude::Robj;
use gendet_core::run::Cluster;
use gendet_core::Result;

use crate::callback::call_function;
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

pub fn from_r_indices(indices: &Robj) -> Vec<usize> {
    indices.as_integer_slice().unwrap_or_default().iter().map(|&index| index as usize - 1).collect()
}
