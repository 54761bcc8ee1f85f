//! Jobs whose blocks can be saved on disk and sent to other processes.

use super::{Checkpoint, Cost, Job, Run};
use crate::Result;

/// A job whose blocks are pure functions of its encoding, and give a few doubles each.
pub trait Portable: Sync {
    /// The doubles that each block gives.
    fn part_length(&self) -> usize;
    fn encode(&self) -> Vec<f64>;
    fn blocks(&self) -> usize;
    fn block(&self, index: usize, run: &Run) -> Result<Vec<f64>>;
}

/// Other processes, which the host starts and talks to.
pub trait Cluster {
    fn cores(&self) -> usize;

    /// Begins on these blocks of an encoded job.
    fn start(&self, job: &[f64], blocks: &[usize], seconds_each: f64) -> Result<()>;

    /// Waits a moment, and returns the blocks that have finished since the last call, and their
    /// results one after another.
    fn collect(&self) -> Result<(Vec<usize>, Vec<f64>)>;
}

/// Where portable jobs run and are saved. By default: here, and nowhere.
#[derive(Clone, Copy, Default)]
pub struct Executor<'a> {
    pub cluster: Option<&'a dyn Cluster>,
    pub checkpoint: Option<&'a Checkpoint>,
}

impl Executor<'_> {
    pub fn is_local(&self) -> bool {
        self.cluster.is_none() && self.checkpoint.is_none()
    }

    /// The cores that a portable job of this cost would have.
    pub fn cores(&self, cost: Cost, run: &Run) -> usize {
        self.cluster
            .map_or_else(|| run.useful_threads(cost.seconds), |cluster| cluster.cores().max(1))
    }

    /// As [`Run::admit`], for portable work.
    pub fn admit(&self, what: &str, cost: Cost, run: &Run) -> Result<()> {
        run.admit_seconds(what, cost.seconds, self.cores(cost, run))?;
        run.admit_bytes(what, cost.bytes)
    }

    /// Whether the checkpoint held blocks of any job when it was opened.
    pub fn is_resuming(&self) -> bool {
        self.checkpoint.is_some_and(Checkpoint::has_blocks)
    }

    /// Whether it held blocks of this job.
    pub fn has_begun(&self, work: &impl Portable) -> bool {
        self.checkpoint.is_some_and(|checkpoint| checkpoint.stage(&work.encode()).was_begun())
    }

    /// Every block's result, in order: the same bits wherever and whenever each was computed.
    pub fn run<J: Portable>(
        &self,
        what: &str,
        work: &J,
        cost: Cost,
        run: &Run,
    ) -> Result<Vec<Vec<f64>>> {
        self.run_some(what, work, &Vec::from_iter(0..work.blocks()), cost, run)
    }

    /// The same for the `wanted` blocks alone, which together have this cost.
    pub fn run_some<J: Portable>(
        &self,
        what: &str,
        work: &J,
        wanted: &[usize],
        cost: Cost,
        run: &Run,
    ) -> Result<Vec<Vec<f64>>> {
        let (count, length) = (wanted.len(), work.part_length());
        if self.is_local() {
            return run.job(what, cost)?.blocks(count, |place, run| work.block(wanted[place], run));
        }
        let encoded = work.encode();
        let stage = self.checkpoint.map(|checkpoint| checkpoint.stage(&encoded));
        let load = |index| {
            run.check().map(|()| stage.as_ref().and_then(|stage| stage.load(index, length)))
        };
        let mut parts = vec![None; work.blocks()];
        for &index in wanted {
            parts[index] = load(index)?;
        }
        let pending: Vec<usize> =
            wanted.iter().copied().filter(|&index| parts[index].is_none()).collect();

        let seconds_each = cost.seconds / count as f64;
        let cost = Cost { seconds: seconds_each * pending.len() as f64, ..cost };
        self.admit(what, cost, run)?;
        if let Some(checkpoint) = self.checkpoint.filter(|_| !pending.is_empty()) {
            checkpoint.claim()?;
        }
        let job = Job::start(run, cost, self.cores(cost, run));
        let save =
            |index, part: &[f64]| stage.as_ref().map_or(Ok(()), |stage| stage.save(index, part));
        if let Some(cluster) = self.cluster.filter(|_| count > 1 && !pending.is_empty()) {
            cluster.start(&encoded, &pending, seconds_each)?;
            while pending.iter().any(|&index| parts[index].is_none()) {
                let (blocks, results) = cluster.collect()?;
                for (&index, part) in blocks.iter().zip(results.chunks_exact(length)) {
                    save(index, part)?;
                    parts[index] = Some(part.to_vec());
                }
                job.advance(blocks.len() as f64 / pending.len() as f64)?;
            }
        } else {
            let compute = |place: usize, run: &Run| {
                let part = work.block(pending[place], run)?;
                save(pending[place], &part).map(|()| part)
            };
            for (part, &index) in job.blocks(pending.len(), compute)?.into_iter().zip(&pending) {
                parts[index] = Some(part);
            }
        }
        Ok(wanted.iter().filter_map(|&index| parts[index].take()).collect())
    }
}
