//! The two orders in which a permanent can be expanded by minors.

use num_bigint::BigInt;

use super::component::Component;
use super::repeated::Multisets;
use crate::minors::{Expansion, Plan, Price, Semiring};
use crate::run::{Cost, Run};
use crate::Result;

pub enum Order<'a> {
    /// For few reachable subsets: bands, grids and other sparse patterns.
    Subsets(Plan),
    /// For repeated lines, or one short side.
    Multisets(&'a Component, Multisets),
}

impl Order<'_> {
    pub fn cost(&self, price: Price) -> Cost {
        match self {
            Self::Subsets(plan) => plan.cost(price.seconds, price.bytes),
            Self::Multisets(_, multisets) => multisets.cost(price.seconds, price.bytes),
        }
    }
}

impl Expansion for Order<'_> {
    fn sum<S: Semiring>(
        &self,
        semiring: &S,
        entries: &[S::Value],
        count: impl Fn(BigInt) -> S::Value,
        price: Price,
        run: &Run,
    ) -> Result<Option<S::Value>> {
        match self {
            Self::Subsets(plan) => plan.sum(semiring, entries, count, price, run),
            Self::Multisets(component, multisets) => {
                multisets.expand(component, semiring, entries, count, self.cost(price), run)
            }
        }
    }
}
