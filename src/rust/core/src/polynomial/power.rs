//! Powers of a polynomial, refused at once if they are sure to be too large.

use std::collections::BTreeSet;

use super::{Packing, Polynomial, Polynomials, SECONDS_PER_PRODUCT};
use crate::minors::Semiring;
use crate::run::{Cost, Run};
use crate::Result;

impl Polynomials {
    /// The packing must hold the result.
    pub fn power(
        &self,
        base: &Polynomial,
        power: u32,
        packing: &Packing,
        run: &Run,
    ) -> Result<Polynomial> {
        let job =
            run.job("Expanding a power in an entry", self.power_cost(base, power, packing))?;
        // For sparse polynomials this beats repeated squaring.
        (0..power).try_fold(self.unit(), |product, _| {
            job.advance(1.0 / f64::from(power))?;
            self.product(&product, base, run)
        })
    }

    /// A power of terms that span d dimensions has about C(power + d, d) terms, or more. Steps
    /// between terms are independent if they start in different unknowns.
    fn power_cost(&self, base: &Polynomial, power: u32, packing: &Packing) -> Cost {
        let steps = base.terms().zip(base.terms().skip(1));
        let starts: BTreeSet<_> = steps.map(|(a, b)| packing.first_difference(a.0, b.0)).collect();
        let (power, terms, dimensions) = (f64::from(power), base.len(), starts.len());
        let count: f64 = (1..=dimensions).map(|d| (power + d as f64) / d as f64).product();
        let coefficient_bytes = power * (terms.max(1) as f64).log2() / 16.0;
        let products = count * terms as f64 * power / (dimensions + 1) as f64;
        Cost::new(
            products * SECONDS_PER_PRODUCT * (1.0 + coefficient_bytes.sqrt()),
            count * (self.bytes_per_term() as f64 + coefficient_bytes),
        )
    }
}
