//! Expansion by minors, over any semiring.
//!
//! The lines of the longer side are taken in turn. After each, one value is kept for every subset
//! of the other side's lines that can have been used so far: that subset's minor. Zeros are
//! skipped, and a line that has no cells left must have been used, and is forgotten. So the cost
//! is n 2^n for a dense matrix, and polynomial for a banded one. Nothing is ever divided.

mod costs;
mod expand;
mod gradient;
mod numeric;
mod order;
mod plan;
mod sample;
mod spoiled;
mod step;
mod subset;
mod tracked;

use std::marker::PhantomData;
use std::ops::{Add, Neg};

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};

pub use gradient::RowByRow;
pub use numeric::{Expansion, Price};
pub use plan::{Plan, Size};
pub use spoiled::minors_despite_non_finite;

use crate::number::{Float, Scaled};
use crate::run::Run;
use crate::Result;

/// An entry, and the minor that goes with it.
pub struct Term<'a, V> {
    pub entry: &'a V,
    pub minor: &'a V,
    /// Whether a determinant would subtract this term.
    pub odd: bool,
}

/// What stands for plus and times. Both must be associative and commutative, and times must
/// distribute over plus.
pub trait Semiring: Sync {
    type Value: Send + Sync;

    /// The identity of times.
    fn unit(&self) -> Self::Value;

    /// The sum of each entry times its minor, for one or more terms. `None` is a zero, which is
    /// not expanded further.
    fn reduce(&self, terms: &[Term<'_, Self::Value>], run: &Run) -> Result<Option<Self::Value>>;

    /// The memory that a value holds beyond its own size.
    fn heap_bytes(&self, _value: &Self::Value) -> usize {
        0
    }
}

/// A semiring of numbers, whose sums can also be built up one product at a time.
pub trait Numeric: Semiring {
    /// Adds a b to `sum`, with no sign. `None` is zero.
    fn add_product(
        &self,
        sum: &mut Option<Self::Value>,
        a: Option<&Self::Value>,
        b: Option<&Self::Value>,
    );
}

/// Numbers that can be added, subtracted and multiplied.
pub trait Ring: Clone + Zero + One + Neg<Output = Self> + Send + Sync {
    fn product(&self, other: &Self) -> Self {
        self.clone() * other.clone()
    }

    /// The memory held beyond the value's own size.
    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Ring for i128 {}

impl<T: Float> Ring for Scaled<T> {}

impl Ring for BigInt {
    fn product(&self, other: &Self) -> Self {
        self * other
    }

    fn heap_bytes(&self) -> usize {
        self.bits() as usize / 8 + 24
    }
}

impl Ring for Complex<BigInt> {
    fn product(&self, other: &Self) -> Self {
        self * other
    }

    fn heap_bytes(&self) -> usize {
        self.re.heap_bytes() + self.im.heap_bytes()
    }
}

/// Ordinary arithmetic, with or without the determinant's signs.
pub struct Arithmetic<T> {
    signed: bool,
    numbers: PhantomData<T>,
}

impl<T> Arithmetic<T> {
    pub const DETERMINANT: Self = Self::new(true);
    pub const PERMANENT: Self = Self::new(false);

    pub const fn new(signed: bool) -> Self {
        Self { signed, numbers: PhantomData }
    }
}

impl<T: Ring> Semiring for Arithmetic<T> {
    type Value = T;

    fn unit(&self) -> T {
        T::one()
    }

    #[inline]
    fn reduce(&self, terms: &[Term<'_, T>], _: &Run) -> Result<Option<T>> {
        let products = terms.iter().map(|term| {
            let product = term.entry.product(term.minor);
            if self.signed && term.odd {
                -product
            } else {
                product
            }
        });
        Ok(products.reduce(Add::add).filter(|sum| !sum.is_zero()))
    }

    fn heap_bytes(&self, value: &T) -> usize {
        value.heap_bytes()
    }
}

impl<T: Ring> Numeric for Arithmetic<T> {
    #[inline]
    fn add_product(&self, sum: &mut Option<T>, a: Option<&T>, b: Option<&T>) {
        if let (Some(a), Some(b)) = (a, b) {
            let product = a.product(b);
            *sum = Some(match sum.take() {
                Some(sum) => sum + product,
                None => product,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::Pattern;
    use crate::testing::{by_definition, random_pattern, run_on};

    fn expand(
        pair: &Arithmetic<i128>,
        pattern: &Pattern,
        entry: impl Fn(usize, usize) -> i128,
    ) -> i128 {
        let entries: Vec<i128> = pattern.cells().map(|(row, col)| entry(row, col)).collect();
        let run = run_on(2);
        Plan::new(pattern, &run).unwrap().expand(pair, &entries, 0.0, &run).unwrap().unwrap_or(0)
    }

    #[test]
    fn agrees_with_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..600 {
            let cols = rng.usize(0..=5);
            let (rows, density) = (cols + rng.usize(0..3), 0.3 + rng.f64());
            let pattern = random_pattern(&mut rng, rows, cols, density);
            let mut dense = vec![0; rows * cols];
            pattern.cells().for_each(|(row, col)| dense[col * rows + row] = rng.i128(-9..10));
            let entry = |row, col| dense[col * rows + row];
            let permanent = by_definition(rows, cols, &dense, false);
            assert_eq!(expand(&Arithmetic::PERMANENT, &pattern, entry), permanent);
            assert_eq!(
                expand(&Arithmetic::PERMANENT, &pattern.transposed().0, |row, col| entry(col, row)),
                permanent
            );
            if rows == cols {
                assert_eq!(
                    expand(&Arithmetic::DETERMINANT, &pattern, entry),
                    by_definition(rows, cols, &dense, true)
                );
            }
        }
    }

    #[test]
    fn subsets_pass_64_lines() {
        let hessenberg = Pattern::from_fn(100, 100, |row, col| row <= col + 1);
        assert_eq!(expand(&Arithmetic::PERMANENT, &hessenberg, |_, _| 1), 1 << 99);
        // With -1 below the diagonal, every term of the determinant is positive.
        assert_eq!(
            expand(&Arithmetic::DETERMINANT, &hessenberg, |row, col| if row > col {
                -1
            } else {
                1
            }),
            1 << 99
        );
    }

    #[test]
    fn a_shuffled_band_stays_narrow() {
        let mut rng = fastrand::Rng::with_seed(2);
        let [rows, cols] = [(); 2].map(|()| {
            let mut order: Vec<usize> = (0..150).collect();
            rng.shuffle(&mut order);
            order
        });
        let band = Pattern::from_fn(150, 150, |row, col| rows[row].abs_diff(cols[col]) <= 1);
        assert!(Plan::new(&band, &Run::default()).unwrap().size().widest <= 3.0);
        let fibonacci = (0..150).fold((1, 1), |(a, b): (i128, i128), _| (b, a + b)).0;
        assert_eq!(expand(&Arithmetic::PERMANENT, &band, |_, _| 1), fibonacci);
    }
}
