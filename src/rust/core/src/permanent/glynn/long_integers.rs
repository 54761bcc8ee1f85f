//! The exact permanent of small real integers, by one pass of [`super::limbs`].

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::limbs::{from_limbs, Groups};
use super::sum::{Numbers, Pass, Sum};
use super::SignedRows;
use crate::number::Integers;
use crate::permanent::costs;
use crate::run::{Cost, Executor, Run};
use crate::Result;

pub struct LongIntegers {
    sum: Sum,
    /// The kernel's sum is this multiple of the permanent.
    multiple: BigInt,
    pub cost: Cost,
}

impl LongIntegers {
    /// `None` if the entries are complex, or too large for the kernel.
    pub fn new(square: &SignedRows, entries: &Integers, run: &Run) -> Option<Self> {
        let (Integers::Real(entries), true) = (entries, square.fits_kernel()) else {
            return None;
        };
        let small = |x: &BigInt| x.to_i32().map(f64::from);
        let rows = square.rows(&entries.iter().map(small).collect::<Option<Vec<_>>>()?, 0.0, 1.0);
        let products = Groups::new(&square.signs, &rows)?.products() as f64;

        let lanes = run.backend().lanes();
        let slowdown = if lanes == 1 { costs::SCALAR_EXACT_SLOWDOWN } else { 1.0 };
        let vectors = square.signs.padded_terms() / lanes as f64;
        let seconds = costs::LIMB_SETUP
            + square.vector_factors(lanes) * costs::DOUBLE_FACTOR[0]
            + vectors * products * costs::LIMB_PRODUCT * slowdown;
        let factorial = (1..=square.padding).fold(BigInt::one(), |product, k| product * k);
        let passes = vec![Pass { rows, ..Pass::default() }];
        Some(Self {
            sum: Sum { signs: square.signs.clone(), numbers: Numbers::Limbs, passes },
            multiple: factorial << (square.signs.order() - 1),
            cost: Cost::seconds(seconds),
        })
    }

    pub fn is_begun(&self, executor: &Executor) -> bool {
        executor.has_begun(&self.sum)
    }

    pub fn permanent(&self, executor: &Executor, run: &Run) -> Result<BigInt> {
        let blocks = self.sum.parts(self.cost, executor, run)?;
        let value = |limbs: &Vec<f64>| from_limbs(limbs.iter().map(|&limb| limb as i128));
        Ok(blocks.iter().map(value).sum::<BigInt>() / &self.multiple)
    }
}
