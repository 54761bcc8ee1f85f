//! Either kind of expansion by minors, in each arithmetic that a permanent needs.

use std::marker::PhantomData;

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_traits::{One, ToPrimitive, Zero};

use super::component::Component;
use super::integers::IntegerEntries;
use super::repeated::Multisets;
use super::tracked::{Tracked, Tracking, Twofold};
use crate::answer::estimate::{widen_ratio, Estimate, Wide};
use crate::minors::{Arithmetic, Plan, Semiring};
use crate::number::{DoubleDouble, Float, Scaled};
use crate::run::{Cost, Run};
use crate::Result;

pub enum Expansion {
    /// For few reachable subsets: bands, grids and other sparse patterns.
    Subsets(Plan),
    /// For repeated lines, or one short side.
    Multisets(Multisets),
}

/// What one product and sum costs, and the memory of one value.
#[derive(Clone, Copy)]
pub struct Price {
    seconds: f64,
    bytes: f64,
}

impl Price {
    pub fn plain(component: &Component) -> Self {
        Self { seconds: if component.is_complex() { 12e-9 } else { 6e-9 }, bytes: 24.0 }
    }

    pub fn tracked(component: &Component) -> Self {
        match component.is_complex() {
            false => Self { seconds: 12e-9, bytes: 40.0 },
            true => Self { seconds: 28e-9, bytes: 56.0 },
        }
    }

    /// The average minor has half the bits of the result.
    pub fn exact(integers: &IntegerEntries) -> Self {
        if integers.fits_i128() {
            return Self { seconds: 2e-9, bytes: 24.0 };
        }
        let parts = if integers.im.is_some() { 2.0 } else { 1.0 };
        let (minor_words, entry_words) =
            (integers.loose_bits / 128.0, (integers.entry_bits / 64.0).ceil());
        Self {
            seconds: parts * parts * (50e-9 + 0.8e-9 * minor_words * (1.0 + entry_words)),
            bytes: parts * (64.0 + 12.0 * minor_words),
        }
    }
}

impl Expansion {
    pub fn cost(&self, price: Price) -> Cost {
        match self {
            Self::Subsets(plan) => plan.cost(price.seconds, price.bytes),
            Self::Multisets(multisets) => multisets.cost(price.seconds, price.bytes),
        }
    }

    /// One pass in doubles, with no estimate of its error.
    pub fn plain(
        &self,
        component: &Component,
        entries: &[Wide],
        run: &Run,
    ) -> Result<Scaled<Complex64>> {
        match component.is_complex() {
            false => self.plain_in::<f64>(component, entries, run),
            true => self.plain_in::<Complex64>(component, entries, run),
        }
    }

    fn plain_in<T: Float>(
        &self,
        component: &Component,
        entries: &[Wide],
        run: &Run,
    ) -> Result<Scaled<Complex64>> {
        let narrow =
            |x: Wide| Scaled::new(T::from_complex(x.mantissa().to_complex()), x.exponent());
        let entries: Vec<_> = entries.iter().copied().map(narrow).collect();
        let count = |count| narrow(widen_ratio(&count, &BigInt::one()));
        let sum = self.expand(
            component,
            &Arithmetic::PERMANENT,
            &entries,
            count,
            Price::plain(component),
            run,
        )?;
        Ok(sum.map_or_else(Scaled::zero, Scaled::to_complex))
    }

    pub fn tracked(&self, component: &Component, entries: &[Wide], run: &Run) -> Result<Estimate> {
        match component.is_complex() {
            false => self.tracked_in::<DoubleDouble>(component, entries, run),
            true => self.tracked_in::<Complex<DoubleDouble>>(component, entries, run),
        }
    }

    fn tracked_in<T: Twofold>(
        &self,
        component: &Component,
        entries: &[Wide],
        run: &Run,
    ) -> Result<Estimate> {
        let entries: Vec<_> = entries
            .iter()
            .enumerate()
            .map(|(index, &entry)| Tracked::<T>::new(entry, index))
            .collect();
        let count = |count| Tracked::new(widen_ratio(&count, &BigInt::one()), entries.len());
        let sum = self.expand(
            component,
            &Tracking(PhantomData),
            &entries,
            count,
            Price::tracked(component),
            run,
        )?;
        Ok(sum.map_or(Estimate { value: Wide::zero(), error: Scaled::zero() }, Tracked::estimate))
    }

    pub fn exact(
        &self,
        component: &Component,
        integers: &IntegerEntries,
        run: &Run,
    ) -> Result<Complex<BigInt>> {
        let price = Price::exact(integers);
        let sum = if let Some(im) = &integers.im {
            let entries: Vec<_> = integers
                .re
                .iter()
                .zip(im)
                .map(|(re, im)| Complex::new(re.clone(), im.clone()))
                .collect();
            self.expand(component, &Arithmetic::PERMANENT, &entries, Complex::from, price, run)?
        } else if integers.fits_i128() {
            let narrow = |x: &BigInt| x.to_i128().expect("within the bound");
            let entries: Vec<i128> = integers.re.iter().map(narrow).collect();
            let sum = self.expand(
                component,
                &Arithmetic::PERMANENT,
                &entries,
                |count| narrow(&count),
                price,
                run,
            )?;
            sum.map(|sum| BigInt::from(sum).into())
        } else {
            self.expand(component, &Arithmetic::PERMANENT, &integers.re, |count| count, price, run)?
                .map(Complex::from)
        };
        Ok(sum.unwrap_or_default())
    }

    fn expand<P: Semiring>(
        &self,
        component: &Component,
        pair: &P,
        entries: &[P::Value],
        count: impl Fn(BigInt) -> P::Value,
        price: Price,
        run: &Run,
    ) -> Result<Option<P::Value>> {
        match self {
            Self::Subsets(plan) => plan.expand(pair, entries, price.seconds, run),
            Self::Multisets(multisets) => {
                multisets.expand(component, pair, entries, count, self.cost(price), run)
            }
        }
    }
}
