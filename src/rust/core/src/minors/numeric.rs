//! An expansion by minors on numbers: rounded, with its error tracked, or exact.

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_traits::{ToPrimitive, Zero};

use super::tracked::{Tracked, Tracking};
use super::{costs, Arithmetic, Numeric, Plan};
use crate::answer::estimate::{widen_integer, Estimate, Wide};
use crate::number::{DoubleDouble, Float, Integers, Scaled};
use crate::run::Run;
use crate::Result;

/// What one product and sum costs, and the memory of one value.
#[derive(Clone, Copy)]
pub struct Price {
    pub seconds: f64,
    pub bytes: f64,
}

impl Price {
    const MACHINE_INTEGERS: Self = Self { seconds: costs::MACHINE_INTEGER, bytes: 24.0 };

    pub fn rounded(complex: bool) -> Self {
        Self { seconds: costs::ROUNDED[usize::from(complex)], bytes: 24.0 }
    }

    pub fn tracked(complex: bool) -> Self {
        match complex {
            false => Self { seconds: costs::TRACKED[0], bytes: 40.0 },
            true => Self { seconds: costs::TRACKED[1], bytes: 56.0 },
        }
    }

    /// For sums below 2^bits. The average minor has half as many.
    pub fn exact(complex: bool, bits: f64, entry_bits: f64) -> Self {
        if fits_machine(complex, bits) {
            return Self::MACHINE_INTEGERS;
        }
        let parts = if complex { 2.0 } else { 1.0 };
        let (minor_words, entry_words) = (bits / 128.0, (entry_bits / 64.0).ceil());
        Self {
            seconds: parts
                * parts
                * (costs::BIG_INTEGER + costs::WORD_PRODUCT * minor_words * (1.0 + entry_words)),
            bytes: parts * (64.0 + 12.0 * minor_words),
        }
    }
}

fn fits_machine(complex: bool, bits: f64) -> bool {
    !complex && bits < 126.0
}

/// An order in which to expand a matrix. Each method gives the determinant if `signed`, and
/// otherwise the permanent, of entries in the order of the matrix's pattern.
pub trait Expansion {
    /// One sum, or one for each minor.
    type Sums<V>;

    fn map<A, B>(sums: Self::Sums<A>, change: impl FnMut(A) -> B) -> Self::Sums<B>;

    /// The sum, or `None` for zero. `count` makes a value of a multiplicity.
    fn sum<S: Numeric>(
        &self,
        semiring: &S,
        entries: &[S::Value],
        count: impl Fn(BigInt) -> S::Value,
        price: Price,
        run: &Run,
    ) -> Result<Self::Sums<Option<S::Value>>>;

    /// One pass in doubles, with no estimate of its error.
    fn rounded(
        &self,
        signed: bool,
        entries: &[Wide],
        complex: bool,
        run: &Run,
    ) -> Result<Self::Sums<Scaled<Complex64>>> {
        let sum = if complex { rounded::<Complex64, _> } else { rounded::<f64, _> };
        sum(self, signed, entries, Price::rounded(complex), run)
    }

    /// One pass in double-double.
    fn tracked(
        &self,
        signed: bool,
        entries: &[Wide],
        complex: bool,
        run: &Run,
    ) -> Result<Self::Sums<Estimate>> {
        let sum =
            if complex { tracked::<Complex<DoubleDouble>, _> } else { tracked::<DoubleDouble, _> };
        sum(self, signed, entries, Price::tracked(complex), run)
    }

    /// Every partial sum must be below 2^bits in size.
    fn exact(
        &self,
        signed: bool,
        entries: &Integers,
        bits: f64,
        run: &Run,
    ) -> Result<Self::Sums<Complex<BigInt>>> {
        let price = Price::exact(entries.is_complex(), bits, entries.mean_bits());
        Ok(match entries {
            Integers::Gaussian(entries) => {
                let sum = self.sum(&Arithmetic::new(signed), entries, Complex::from, price, run)?;
                Self::map(sum, Option::unwrap_or_default)
            }
            Integers::Real(entries) if fits_machine(false, bits) => {
                let narrow = |x: &BigInt| x.to_i128().expect("within the bound");
                let entries: Vec<i128> = entries.iter().map(narrow).collect();
                let sum =
                    self.sum(&Arithmetic::new(signed), &entries, |it| narrow(&it), price, run)?;
                Self::map(sum, |sum| BigInt::from(sum.unwrap_or(0)).into())
            }
            Integers::Real(entries) => {
                let sum = self.sum(&Arithmetic::new(signed), entries, |count| count, price, run)?;
                Self::map(sum, |sum| sum.unwrap_or_default().into())
            }
        })
    }
}

impl Expansion for Plan {
    type Sums<V> = V;

    fn map<A, B>(sum: A, mut change: impl FnMut(A) -> B) -> B {
        change(sum)
    }

    fn sum<S: Numeric>(
        &self,
        semiring: &S,
        entries: &[S::Value],
        _: impl Fn(BigInt) -> S::Value,
        price: Price,
        run: &Run,
    ) -> Result<Option<S::Value>> {
        self.expand(semiring, entries, price.seconds, run)
    }
}

fn rounded<T: Float, E: Expansion + ?Sized>(
    expansion: &E,
    signed: bool,
    entries: &[Wide],
    price: Price,
    run: &Run,
) -> Result<E::Sums<Scaled<Complex64>>> {
    let narrow = |x: Wide| Scaled::new(T::from_twofold(x.mantissa()), x.exponent());
    let entries: Vec<_> = entries.iter().copied().map(narrow).collect();
    let count = |count| narrow(widen_integer(&count));
    let sum = expansion.sum(&Arithmetic::new(signed), &entries, count, price, run)?;
    Ok(E::map(sum, |sum| sum.map_or_else(Scaled::zero, Scaled::to_complex)))
}

fn tracked<T: Float, E: Expansion + ?Sized>(
    expansion: &E,
    signed: bool,
    entries: &[Wide],
    price: Price,
    run: &Run,
) -> Result<E::Sums<Estimate>> {
    let entries: Vec<_> = (0..).zip(entries).map(|(at, &x)| Tracked::<T>::new(x, at)).collect();
    let count = |count| Tracked::new(widen_integer(&count), entries.len());
    let sum = expansion.sum(&Tracking::new(signed), &entries, count, price, run)?;
    Ok(E::map(sum, |sum| sum.map_or(Estimate::exactly(Wide::zero()), Tracked::estimate)))
}
