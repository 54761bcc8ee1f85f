//! A component as integers, with proved bounds on its permanent.

use num_bigint::BigInt;

use super::component::Component;
use crate::matrix::Cleared;
use crate::minors::Price;
use crate::number::Integers;
use crate::run::Run;
use crate::Result;

pub struct IntegerEntries {
    pub entries: Integers,
    /// The component's permanent is that of these entries, over this.
    pub denominator: BigInt,
    /// The permanent's modulus is below 2^bits.
    pub bits: f64,
    /// So is that of every minor and every partial sum below 2^loose_bits.
    pub loose_bits: f64,
    pub entry_bits: f64,
}

impl IntegerEntries {
    pub fn new(component: &Component, run: &Run) -> Result<Self> {
        let cleared = component.matrix().clear_denominators(run)?;
        let [by_sums, mut by_squares] = cleared.norm_bits(&component.pattern, run)?;
        // Carlen, Lieb and Loss (2006): at most n! / n^(n/2) times the product of the Euclidean norms.
        // Columns of ones make a tall component square.
        let (rows, cols) = (component.pattern.rows(), component.pattern.cols());
        by_squares += (rows - cols + 1..=rows)
            .map(|k| (k as f64).log2() - (rows as f64).log2() / 2.0)
            .sum::<f64>();
        let Cleared { entries, denominator } = cleared;
        let (bits, entry_bits) = (by_sums.min(by_squares), entries.most_bits() as f64);
        Ok(Self { entries, denominator, bits, loose_bits: by_sums, entry_bits })
    }

    pub fn price(&self) -> Price {
        Price::exact(self.entries.is_complex(), self.loose_bits, self.entry_bits)
    }
}
