//! Glynn's sum as a job that can be saved and sent. docs/long-jobs.md gives its encoding.

use num_traits::ToPrimitive;

use super::kernel::Kernel;
use super::lanes::{DoubleDoubles, Doubles, Lanes, Residues};
use super::limbs::{ExactSum, Groups};
use super::signs::Signs;
use super::totals::{Totalling, Totals};
use crate::permanent::WHAT;
use crate::run::{Cost, Executor, Portable, Run};
use crate::{Error, Result};

const ENCODING: f64 = 1.0;

/// A block builds its own table, so it must be long enough to pay for that.
const LEAST_TERMS_PER_BLOCK: f64 = 524_288.0;
const MOST_BLOCKS: usize = 16_384;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    Real,
    Complex,
    RealTwofold,
    ComplexTwofold,
    Residues,
    Limbs,
}

const ALL_NUMBERS: [Numbers; 6] = [
    Numbers::Real,
    Numbers::Complex,
    Numbers::RealTwofold,
    Numbers::ComplexTwofold,
    Numbers::Residues,
    Numbers::Limbs,
];

/// One matrix to sum over, laid out as [`Kernel`] says.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pass {
    pub rows: Vec<f64>,
    pub norms: Vec<f64>,
    /// For residues: their prime, and how many column sums multiply exactly.
    pub prime: u64,
    pub group: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sum {
    pub signs: Signs,
    pub numbers: Numbers,
    pub passes: Vec<Pass>,
}

impl Sum {
    /// Each block's result, pass by pass.
    pub fn parts(&self, cost: Cost, executor: &Executor, run: &Run) -> Result<Vec<Vec<f64>>> {
        if !self.signs.fits_kernel() {
            executor.admit(WHAT, cost, run)?;
            return Err(Error::too_large(format!("{WHAT} has more terms than can be counted.")));
        }
        executor.run(WHAT, self, cost, run)
    }

    /// The same, for any numbers but limbs.
    pub fn block_totals(&self, cost: Cost, executor: &Executor, run: &Run) -> Result<Vec<Totals>> {
        Ok(self.parts(cost, executor, run)?.iter().map(|part| Totals::read(part)).collect())
    }

    /// A function of the shape alone, so that every machine cuts a job alike. Larger jobs get both
    /// more and longer blocks: four times as many for 32 times the work.
    fn blocks_per_pass(&self) -> usize {
        let shortest = self.signs.terms() / LEAST_TERMS_PER_BLOCK;
        let doublings =
            (shortest * self.passes.len() as f64).to_u64().unwrap_or(u64::MAX).max(1).ilog2();
        let wanted = (8 << (2 * doublings.saturating_sub(2) / 5))
            .min(MOST_BLOCKS)
            .div_ceil(self.passes.len());
        (wanted as u64).min(shortest as u64).clamp(1, self.signs.chunks()) as usize
    }

    fn pass(&self, block: usize) -> &Pass {
        &self.passes[block / self.blocks_per_pass()]
    }

    fn kernel<'a, L, const P: usize>(
        &'a self,
        lanes: L,
        block: usize,
        run: &'a Run,
    ) -> Kernel<'a, L, P> {
        let count = self.blocks_per_pass();
        let chunks = self.signs.block(block % count, count);
        let (signs, rows) = (&self.signs, &self.pass(block).rows);
        Kernel { lanes, signs, rows, chunks, one: std::hint::black_box(1.0), run }
    }

    fn totals<L: Lanes<P>, const P: usize>(
        &self,
        lanes: L,
        block: usize,
        run: &Run,
    ) -> Result<Vec<f64>> {
        let (kernel, norms) = (self.kernel::<L, P>(lanes, block, run), &self.pass(block).norms);
        run.backend().dispatch(Totalling { kernel, norms }).map(Totals::write)
    }

    /// For limbs, if the entries are small enough.
    fn groups(&self) -> Option<Groups> {
        Groups::new(
            &self.signs,
            &self.passes.first().filter(|_| self.numbers == Numbers::Limbs)?.rows,
        )
    }

    fn decode(encoded: &[f64]) -> Option<Self> {
        let mut words = encoded.iter().copied();
        let mut list = || {
            let count = words.next()? as usize;
            Some(words.by_ref().take(count).collect::<Vec<f64>>())
                .filter(|list| list.len() == count)
        };
        let [ENCODING, numbers, passes] = list()?[..] else { return None };
        let signs = Signs::new(list()?.into_iter().map(|copies| copies as usize).collect());
        let mut pass = || {
            let [prime, group] = list()?[..] else { return None };
            Some(Pass { prime: prime as u64, group: group as usize, rows: list()?, norms: list()? })
        };
        let passes = (0..passes as usize).map(|_| pass()).collect::<Option<_>>()?;
        signs.fits_kernel().then_some(Self {
            signs,
            numbers: *ALL_NUMBERS.get(numbers as usize)?,
            passes,
        })
    }
}

impl Portable for Sum {
    fn part_length(&self) -> usize {
        self.groups().map_or(Totals::LENGTH, |groups| groups.sum_length())
    }

    fn encode(&self) -> Vec<f64> {
        let mut encoded = Vec::new();
        let mut list = |values: &[f64]| {
            encoded.push(values.len() as f64);
            encoded.extend_from_slice(values);
        };
        list(&[ENCODING, self.numbers as usize as f64, self.passes.len() as f64]);
        list(&self.signs.copies().iter().map(|&copies| copies as f64).collect::<Vec<_>>());
        for pass in &self.passes {
            list(&[pass.prime as f64, pass.group as f64]);
            list(&pass.rows);
            list(&pass.norms);
        }
        encoded
    }

    fn blocks(&self) -> usize {
        self.passes.len() * self.blocks_per_pass()
    }

    fn block(&self, index: usize, run: &Run) -> Result<Vec<f64>> {
        match self.numbers {
            Numbers::Real => self.totals::<_, 1>(Doubles, index, run),
            Numbers::Complex => self.totals::<_, 2>(Doubles, index, run),
            Numbers::RealTwofold => self.totals::<_, 2>(DoubleDoubles, index, run),
            Numbers::ComplexTwofold => self.totals::<_, 4>(DoubleDoubles, index, run),
            Numbers::Residues => {
                let Pass { prime, group, .. } = *self.pass(index);
                self.totals(Residues::new(prime, group.max(1)), index, run)
            }
            Numbers::Limbs => {
                let groups = self.groups().ok_or_else(unreadable)?;
                run.backend()
                    .dispatch(ExactSum { kernel: self.kernel(Doubles, index, run), groups })
            }
        }
    }
}

fn unreadable() -> Error {
    Error::input("This worker cannot read the job that it was sent.")
        .hint("Install the same version of gendet on every worker.")
}

/// A worker's side of a distributed job: the results of some blocks, one after another.
pub fn run_blocks(encoded: &[f64], blocks: &[usize], run: &Run) -> Result<Vec<f64>> {
    let sum = Sum::decode(encoded).ok_or_else(unreadable)?;
    Ok(run.map(f64::INFINITY, blocks.len(), |index, run| sum.block(blocks[index], run))?.concat())
}
