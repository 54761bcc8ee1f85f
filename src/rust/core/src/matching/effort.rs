//! A count of work. It paces the checks for an interrupt, and it decides when one algorithm gives
//! way to another, which a clock could not do without changing the choice among ties.

use crate::run::Run;
use crate::Result;

const CELLS_PER_CHECK: u64 = 1 << 16;

pub struct Effort<'a> {
    run: &'a Run,
    /// The cells read so far.
    pub cells: u64,
    next_check: u64,
}

impl<'a> Effort<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self { run, cells: 0, next_check: CELLS_PER_CHECK }
    }

    #[inline(always)]
    pub fn spend(&mut self, cells: usize) -> Result<()> {
        self.cells += cells as u64;
        if self.cells < self.next_check {
            return Ok(());
        }
        self.next_check = self.cells + CELLS_PER_CHECK;
        self.run.check()
    }
}
