//! A component as integers, with proved bounds on its permanent.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::component::Component;
use crate::answer::estimate::{modulus, widen_ratio};
use crate::matrix::Cleared;
use crate::number::Scaled;
use crate::run::Run;
use crate::Result;

/// Covers the rounding in the bounds.
const SLACK_BITS: f64 = 0.01;

pub struct IntegerEntries {
    pub re: Vec<BigInt>,
    pub im: Option<Vec<BigInt>>,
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
        let Cleared { re, im, denominator } = component.matrix().clear_denominators(run)?;
        let one = BigInt::one();
        let size = |x: &BigInt| modulus(widen_ratio(x, &one));
        let log2 = |x: Scaled<f64>| {
            if x.is_zero() {
                0.0
            } else {
                x.ln_modulus() / std::f64::consts::LN_2
            }
        };
        let (mut by_sums, mut by_squares) = (SLACK_BITS, SLACK_BITS);
        for col in 0..component.pattern.cols() {
            run.check()?;
            let span = component.pattern.span(col);
            let parts =
                re[span.clone()].iter().chain(im.iter().flat_map(|im| &im[span.clone()])).map(size);
            let (sum, squares) = parts
                .fold((Scaled::zero(), Scaled::zero()), |(sum, squares), x| {
                    (sum + x, squares + x * x)
                });
            by_sums += log2(sum);
            by_squares += log2(squares) / 2.0;
        }
        // Carlen, Lieb and Loss (2006): at most n! / n^(n/2) times the product of the Euclidean norms.
        // Columns of ones make a tall component square.
        let (rows, cols) = (component.pattern.rows(), component.pattern.cols());
        by_squares += (rows - cols + 1..=rows)
            .map(|k| (k as f64).log2() - (rows as f64).log2() / 2.0)
            .sum::<f64>();
        let entry_bits =
            re.iter().chain(im.iter().flatten()).map(BigInt::bits).max().unwrap_or(0) as f64;
        Ok(Self {
            re,
            im,
            denominator,
            bits: by_sums.min(by_squares),
            loose_bits: by_sums,
            entry_bits,
        })
    }

    pub fn fits_i128(&self) -> bool {
        self.im.is_none() && self.loose_bits < 126.0
    }
}
