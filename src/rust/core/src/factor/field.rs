//! The kinds of number that elimination can work in.

use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::Neg;

use nalgebra::ComplexField;
use num_complex::{Complex, Complex64};
use num_traits::Num;

use super::product::{subtract_product, Scratch, Update};
use crate::number::{exponent_of, DoubleDouble, Float, FloatModulus, UNIT_ROUNDOFF};
use crate::run::Run;
use crate::Result;

/// A smaller pivot, in a matrix scaled to entries near 1, has no reciprocal that is safe to use.
const LEAST_PIVOT: f64 = 1e-300;

/// What an entry is stored as.
pub trait Entry: Num + Neg<Output = Self> + Copy + Debug + Send + Sync + 'static {
    /// The time of a product and a sum, as a multiple of that for real doubles.
    const COST: f64;

    fn subtract_product(update: Update<Self>, _: &mut Scratch, run: &Run) -> Result<()> {
        let Update { left, target, stride, rows, inner } = update;
        run.backend().vectorised(
            #[inline(always)]
            || {
                for target in target.chunks_exact_mut(stride) {
                    for (left, row) in left.chunks_exact(stride).zip(inner.clone()) {
                        let factor = target[row];
                        subtract_multiple(&mut target[rows.clone()], &left[rows.clone()], factor);
                    }
                }
            },
        );
        run.check()
    }
}

#[inline(always)]
pub fn subtract_multiple<T: Entry>(target: &mut [T], source: &[T], factor: T) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target = *target - source * factor;
    }
}

impl Entry for f64 {
    const COST: f64 = 1.0;

    fn subtract_product(update: Update<Self>, scratch: &mut Scratch, run: &Run) -> Result<()> {
        subtract_product(update, scratch, run)
    }
}

impl Entry for Complex64 {
    const COST: f64 = 4.0;

    fn subtract_product(update: Update<Self>, scratch: &mut Scratch, run: &Run) -> Result<()> {
        subtract_product(update, scratch, run)
    }
}

impl Entry for DoubleDouble {
    const COST: f64 = 20.0;
}

impl Entry for Complex<DoubleDouble> {
    const COST: f64 = 100.0;
}

/// Floating-point entries.
pub trait Precision: Entry + Float {
    /// The relative error of one operation.
    const ROUNDOFF: f64 = UNIT_ROUNDOFF;
}

impl Precision for f64 {}

impl Precision for Complex64 {}

impl Precision for DoubleDouble {
    const ROUNDOFF: f64 = 8.0 * UNIT_ROUNDOFF * UNIT_ROUNDOFF;
}

impl Precision for Complex<DoubleDouble> {
    const ROUNDOFF: f64 = DoubleDouble::ROUNDOFF;
}

/// Real or complex doubles.
pub trait Double: Precision + ComplexField<RealField = f64> {
    type Twofold: Precision;
}

impl Double for f64 {
    type Twofold = DoubleDouble;
}

impl Double for Complex64 {
    type Twofold = Complex<DoubleDouble>;
}

/// Arithmetic in which every entry but zero has an inverse.
pub trait Field: Copy + Send + Sync {
    type Entry: Entry;

    /// Makes a sum of products fit to be a factor.
    #[inline(always)]
    fn reduce(self, x: Self::Entry) -> Self::Entry {
        x
    }

    /// The place of the best pivot among reduced entries, if any will do.
    fn pivot(self, candidates: &[Self::Entry]) -> Option<usize>;

    fn inverse(self, pivot: Self::Entry) -> Self::Entry;
}

#[derive(Clone, Copy)]
pub struct Floats<T>(PhantomData<T>);

impl<T> Floats<T> {
    pub const FIELD: Self = Self(PhantomData);
}

impl<T: Precision> Field for Floats<T> {
    type Entry = T;

    #[inline(always)]
    fn pivot(self, candidates: &[T]) -> Option<usize> {
        // Sizes are ordered as their bits are, and a maximum of integers is vectorised.
        let bits = |x: &T| x.size().to_bits() as i64;
        let largest = candidates.iter().fold(0, |largest, x| largest.max(bits(x)));
        if !(LEAST_PIVOT..1.0 / LEAST_PIVOT).contains(&f64::from_bits(largest as u64)) {
            return None;
        }
        candidates.iter().position(|x| bits(x) == largest)
    }

    #[inline(always)]
    fn inverse(self, pivot: T) -> T {
        // Complex division squares the divisor.
        let shift = -exponent_of(pivot.max_part());
        (T::one() / pivot.shifted(shift)).shifted(shift)
    }
}

/// The prime must be below [`FloatModulus::limit_for`] the height of the matrix: an entry is reduced
/// only once, after all its updates.
impl Field for FloatModulus {
    type Entry = f64;

    #[inline(always)]
    fn reduce(self, x: f64) -> f64 {
        self.reduce(x)
    }

    #[inline(always)]
    fn pivot(self, candidates: &[f64]) -> Option<usize> {
        candidates.iter().position(|&x| x != 0.0)
    }

    fn inverse(self, pivot: f64) -> f64 {
        FloatModulus::inverse(self, pivot)
    }
}
