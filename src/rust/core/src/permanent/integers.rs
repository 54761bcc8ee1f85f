//! A component as integers, with proved bounds on its permanent.

use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::component::Component;
use crate::answer::estimate::{modulus, widen, Wide};
use crate::answer::Value;
use crate::matrix::Cleared;
use crate::minors::Price;
use crate::number::{Integers, Scaled};
use crate::run::Run;
use crate::Result;

pub struct IntegerEntries {
    pub entries: Integers,
    /// The component's permanent is that of these entries, times `content`, over `denominator`.
    content: BigInt,
    pub denominator: BigInt,
    /// The permanent's modulus is below 2^bits.
    pub bits: f64,
    /// So is that of every minor and every partial sum below 2^loose_bits.
    pub loose_bits: f64,
    pub entry_bits: f64,
}

impl IntegerEntries {
    pub fn new(component: &Component, run: &Run) -> Result<Self> {
        Self::bounded(component, component.matrix().clear_denominators(run)?, BigInt::one(), run)
    }

    /// The same, with each column divided by its content, the greatest common divisor of its
    /// entries. That leaves only 1, -1 and i of a beam splitter's 53-bit entries.
    pub fn primitive(component: &Component, run: &Run) -> Result<Self> {
        let mut cleared = component.matrix().clear_denominators(run)?;
        let mut product = BigInt::one();
        for span in (0..component.pattern.cols()).map(|col| component.pattern.span(col)) {
            run.check()?;
            product *= match &mut cleared.entries {
                Integers::Real(all) => remove_content(all[span].iter_mut().collect()),
                Integers::Gaussian(all) => remove_content(
                    all[span].iter_mut().flat_map(|z| [&mut z.re, &mut z.im]).collect(),
                ),
            };
        }
        Self::bounded(component, cleared, product, run)
    }

    fn bounded(
        component: &Component,
        cleared: Cleared,
        content: BigInt,
        run: &Run,
    ) -> Result<Self> {
        let [by_sums, mut by_squares] = cleared.norm_bits(&component.pattern, run)?;
        // Carlen, Lieb and Loss (2006): at most n! / n^(n/2) times the product of the Euclidean norms.
        // Columns of ones make a tall component square.
        let (rows, cols) = (component.pattern.rows(), component.pattern.cols());
        by_squares += (rows - cols + 1..=rows)
            .map(|k| (k as f64).log2() - (rows as f64).log2() / 2.0)
            .sum::<f64>();
        let Cleared { entries, denominator } = cleared;
        let (bits, entry_bits) = (by_sums.min(by_squares), entries.most_bits() as f64);
        Ok(Self { entries, content, denominator, bits, loose_bits: by_sums, entry_bits })
    }

    /// The component's permanent, from that of these entries.
    pub fn value(&self, permanent: Complex<BigInt>) -> Value {
        Value::Exact(permanent * &self.content, self.denominator.clone())
    }

    pub fn price(&self) -> Price {
        Price::exact(self.entries.is_complex(), self.loose_bits, self.entry_bits)
    }
}

/// Divides the integers by their content, and returns it. Long ones are left, as their gcd is slow.
fn remove_content(integers: Vec<&mut BigInt>) -> BigInt {
    const LONGEST_BITS: u64 = 4096;
    let mut content = BigInt::zero();
    for x in &integers {
        if x.bits() > LONGEST_BITS {
            return BigInt::one();
        }
        content = if content.is_zero() { x.abs() } else { (&**x % &content).gcd(&content) };
        if content.is_one() {
            return content;
        }
    }
    if content.is_zero() {
        return BigInt::one();
    }
    integers.into_iter().for_each(|x| *x /= &content);
    content
}

/// A guess at the base-2 logarithm of the permanent's modulus: the larger of its mean and its
/// standard deviation, if each column's entries were drawn at random from that column.
pub fn typical_bits(component: &Component) -> f64 {
    let (pattern, entries) = (&component.pattern, widen(&component.entries));
    let rows = pattern.rows() as f64;
    let (mut mean, mut variance) = (0.0, 0.0);
    for col in 0..pattern.cols() {
        let (sum, squares) = entries[pattern.span(col)]
            .iter()
            .fold((Wide::zero(), Scaled::zero()), |(sum, squares), &x| {
                (sum + x, squares + modulus(x) * modulus(x))
            });
        let free_rows = (1.0 - col as f64 / rows).ln();
        mean += free_rows + sum.ln_modulus();
        variance += free_rows + squares.ln_modulus();
    }
    f64::max(mean, variance / 2.0) / std::f64::consts::LN_2
}
