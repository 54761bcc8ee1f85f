//! Exact division: long division from the leading term, which stops as soon as a remainder is sure.
//!
//! What is left of the dividend is an array if the monomials are dense. Otherwise it is never
//! formed: a heap yields its terms in order (Monagan and Pearce 2011), in memory that follows the
//! divisor's length. Either way the time follows the divisor's length times the quotient's.

use std::borrow::Cow;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::mem::take;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::{Int, Packing, Polynomial, Power};
use crate::run::Run;
use crate::Result;

/// The limits and the clock are looked at after this many products of machine words.
const WORK_PER_CHECK: usize = 1 << 16;
/// An array is used if it has at most this many places for each term of the dividend.
const PLACES_PER_TERM: usize = 8;

impl Polynomial {
    /// The quotient, or `None` if there is none with integer coefficients. `divisor` is not zero.
    pub fn divide(&self, divisor: &Self, packing: &Packing, run: &Run) -> Result<Option<Self>> {
        if self.is_zero() {
            return Ok(Some(Self::default()));
        }
        let Some(mut division) = Division::new(self, divisor, packing, run) else {
            return Ok(None);
        };
        let exact = match packing.words() {
            1 => match division.array_shift() {
                Some(shift) => division.in_array(shift),
                None => division.with_heap(|a, b| [a[0] + b[0]]),
            },
            2 => division.with_heap(|a, b| [a[0] + b[0], a[1] + b[1]]),
            _ => division.with_heap(|a, b| a.iter().zip(b).map(|(a, b)| a + b).collect::<Vec<_>>()),
        }?;
        Ok(exact.then(|| Self::from_sorted(division.monomials, division.coefficients)))
    }

    /// The highest power of each unknown that it holds, in the order of the unknowns.
    pub fn degrees(&self, packing: &Packing) -> Vec<Power> {
        let mut degrees = Vec::new();
        packing.unpack(&Fields::new(packing).common_multiple(self), &mut degrees);
        degrees
    }
}

/// Compares all the exponents in a word at once.
struct Fields<'a> {
    packing: &'a Packing,
    lowest_bits: Vec<u64>,
}

impl<'a> Fields<'a> {
    fn new(packing: &'a Packing) -> Self {
        let each = (0..packing.unknowns() as u32).map(|unknown| Power { unknown, power: 1 });
        Self { packing, lowest_bits: packing.pack(&each.collect::<Vec<_>>()) }
    }

    /// One monomial divides another if no field borrows from the one above it in their difference.
    #[inline]
    fn divides(&self, low: &[u64], high: &[u64]) -> bool {
        let mut words = low.iter().zip(high).zip(&self.lowest_bits);
        words.all(|((low, high), bits)| low <= high && (low ^ high ^ (high - low)) & bits == 0)
    }

    fn quotient(&self, high: &[u64], low: &[u64]) -> Option<Vec<u64>> {
        self.divides(low, high).then(|| high.iter().zip(low).map(|(a, b)| a - b).collect())
    }

    /// The least common multiple of the monomials.
    fn common_multiple(&self, polynomial: &Polynomial) -> Vec<u64> {
        let (mut multiple, mut factors) = (vec![0; self.packing.words()], Vec::new());
        for (monomial, _) in polynomial.terms() {
            if !self.divides(monomial, &multiple) {
                self.packing.unpack(monomial, &mut factors);
                for it in &mut factors {
                    it.power = it.power.saturating_sub(self.packing.power(&multiple, it.unknown));
                }
                multiple.iter_mut().zip(self.packing.pack(&factors)).for_each(|(a, b)| *a += b);
            }
        }
        multiple
    }
}

/// A coefficient of what is left of the dividend: the sum of its two parts.
#[derive(Clone, Default)]
struct Remainder {
    small: i128,
    big: BigInt,
}

impl Remainder {
    fn new(value: &Int) -> Self {
        match value {
            Int::Small(value) => Self { small: (*value).into(), ..Self::default() },
            Int::Big(value) => Self { small: 0, big: (**value).clone() },
        }
    }

    #[inline]
    fn subtract_product(&mut self, a: &Int, b: &Int) {
        match (a, b) {
            (Int::Small(a), Int::Small(b)) => {
                let product = i128::from(*a) * i128::from(*b);
                match self.small.checked_sub(product) {
                    Some(difference) => self.small = difference,
                    None => self.big -= product,
                }
            }
            (Int::Small(a), Int::Big(b)) | (Int::Big(b), Int::Small(a)) => self.big -= &**b * a,
            (Int::Big(a), Int::Big(b)) => self.big -= &**a * &**b,
        }
    }

    /// `None` unless the division is exact.
    fn divide(self, by: &Int) -> Option<Int> {
        if let (true, Ok(small), Int::Small(by)) = (self.big.is_zero(), self.small.try_into(), by) {
            if let Some(quotient) = i64::checked_div(small, *by) {
                return (quotient * by == small).then_some(Int::Small(quotient));
            }
        }
        let (quotient, rest) = (self.big + self.small).div_rem(&by.big());
        rest.is_zero().then(|| quotient.into())
    }
}

struct Division<'a> {
    dividend: &'a Polynomial,
    divisor: Vec<(&'a [u64], Cow<'a, Int>)>,
    fields: Fields<'a>,
    /// Each monomial of an exact quotient divides this, so no product overflows its fields.
    ceiling: Vec<u64>,
    /// The last monomial of an exact quotient.
    floor: Vec<u64>,
    /// The quotient so far.
    monomials: Vec<u64>,
    coefficients: Vec<Int>,
    bytes: usize,
    divisor_words: usize,
    unchecked: usize,
    run: &'a Run,
}

impl<'a> Division<'a> {
    /// `None` if the monomials alone rule a quotient out.
    fn new(
        dividend: &'a Polynomial,
        divisor: &'a Polynomial,
        packing: &'a Packing,
        run: &'a Run,
    ) -> Option<Self> {
        let fields = Fields::new(packing);
        let [high, low] = [dividend, divisor].map(|it| fields.common_multiple(it));
        let divisor: Vec<_> = divisor.terms().collect();
        Some(Self {
            ceiling: fields.quotient(&high, &low)?,
            floor: fields.quotient(dividend.terms().last()?.0, divisor.last()?.0)?,
            divisor_words: divisor.iter().map(|term| 1 + term.1.heap_bytes() / 8).sum(),
            dividend,
            divisor,
            fields,
            monomials: Vec::new(),
            coefficients: Vec::new(),
            bytes: 0,
            unchecked: 0,
            run,
        })
    }

    /// Divides the leading term of what is left, which may be zero. False if that can't be done.
    fn step(&mut self, monomial: &[u64], left: Remainder) -> Result<bool> {
        let (lead, by) = &self.divisor[0];
        let coefficient = match left.divide(by) {
            None => return Ok(false),
            Some(Int::Small(0)) => return Ok(true),
            Some(_) if !self.fields.divides(lead, monomial) => return Ok(false),
            Some(coefficient) => coefficient,
        };
        let start = self.monomials.len();
        self.monomials.extend(monomial.iter().zip(*lead).map(|(a, b)| a - b));
        self.bytes += size_of_val(monomial) + size_of::<Int>() + coefficient.heap_bytes();
        self.unchecked += self.divisor_words * (1 + coefficient.heap_bytes() / 8);
        self.coefficients.push(coefficient);
        if self.unchecked >= WORK_PER_CHECK {
            self.unchecked = 0;
            self.run.check()?;
            self.run.admit_bytes("This quotient of polynomials", 2.0 * self.bytes as f64)?;
        }
        let monomial = &self.monomials[start..];
        Ok(monomial >= &self.floor[..] && self.fields.divides(monomial, &self.ceiling))
    }

    /// What turns a monomial of one word into its place in an array, if that would be full enough.
    fn array_shift(&self) -> Option<u32> {
        let used = self.dividend.terms().fold(0, |bits, term| bits | term.0[0]);
        let shift = self.divisor.iter().fold(used, |bits, term| bits | term.0[0]).trailing_zeros();
        let highest = self.dividend.terms().next()?.0[0].checked_shr(shift)?;
        (highest < (PLACES_PER_TERM * self.dividend.len()) as u64).then_some(shift)
    }

    fn in_array(&mut self, shift: u32) -> Result<bool> {
        let place = |monomial: &[u64]| (monomial[0] >> shift) as usize;
        let places = self.dividend.terms().next().map_or(0, |term| place(term.0) + 1);
        self.run.admit_bytes("This division", (places * size_of::<Remainder>()) as f64)?;
        let mut left = vec![Remainder::default(); places];
        self.dividend.terms().for_each(|term| left[place(term.0)] = Remainder::new(&term.1));
        for at in (0..places).rev() {
            let known = self.coefficients.len();
            if !self.step(&[(at as u64) << shift], take(&mut left[at]))? {
                return Ok(false);
            }
            if let Some(found) = self.coefficients.get(known) {
                let offset = place(&self.monomials[known..]);
                for (monomial, coefficient) in &self.divisor[1..] {
                    left[offset + place(monomial)].subtract_product(found, coefficient);
                }
            }
        }
        Ok(true)
    }

    /// The heap holds, for each later term of the divisor, its next product with the quotient.
    fn with_heap<M: Ord + AsRef<[u64]>>(
        &mut self,
        times: impl Fn(&[u64], &[u64]) -> M,
    ) -> Result<bool> {
        let (words, one) = (self.floor.len(), vec![0; self.floor.len()]);
        let mut heap = BinaryHeap::<(M, usize)>::new();
        let mut next = vec![0; self.divisor.len()];
        let mut waiting: Vec<usize> = (1..self.divisor.len()).collect();
        let mut terms = self.dividend.terms().peekable();
        for turn in 1.. {
            if turn % 1024 == 0 {
                self.run.check()?;
            }
            let top = heap.peek().map(|top| top.0.as_ref());
            let (monomial, mut left) = match (terms.next_if(|it| Some(it.0) >= top), top) {
                (Some(term), _) => (times(term.0, &one), Remainder::new(&term.1)),
                (None, Some(top)) => (times(top, &one), Remainder::default()),
                (None, None) => break,
            };
            let known = self.coefficients.len();
            while let Some(mut top) = heap.peek_mut().filter(|top| top.0 == monomial) {
                let (own, coefficient) = &self.divisor[top.1];
                let at = &mut next[top.1];
                left.subtract_product(&self.coefficients[*at], coefficient);
                *at += 1;
                if *at < known {
                    top.0 = times(own, &self.monomials[*at * words..]);
                } else {
                    waiting.push(PeekMut::pop(top).1);
                }
            }
            if !self.step(monomial.as_ref(), left)? {
                return Ok(false);
            }
            if self.coefficients.len() > known {
                let found = &self.monomials[known * words..];
                heap.extend(waiting.drain(..).map(|at| (times(self.divisor[at].0, found), at)));
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polynomial::testing::random_polynomial;
    use crate::polynomial::Polynomials;

    #[test]
    fn products_divide_and_their_neighbours_do_not() {
        let (mut rng, run) = (fastrand::Rng::with_seed(13), Run::default());
        for round in 0..600 {
            let (unknowns, degree) = [(1, 7), (2, 3), (5, 3), (30, 3), (60, 3)][round % 5];
            let packing = Packing::new(&vec![2 * degree; unknowns]);
            let ring = Polynomials { words: packing.words(), signed: true };
            let bits = [2, 31, 63, 150][round % 4];
            let [a, b] = [(); 2].map(|()| random_polynomial(&mut rng, &packing, 9, degree, bits));
            let product = ring.product(&a, &b, &run).unwrap();
            assert_eq!(product.divide(&b, &packing, &run), Ok(Some(a.clone())));
            if b.len() > 1 {
                let stray = random_polynomial(&mut rng, &packing, 1, degree, bits);
                let mut sum = ring.sum(&run);
                sum.add_product(&a, &b, false).unwrap();
                sum.add_product(&stray, &stray, false).unwrap();
                assert_eq!(sum.finish().unwrap().divide(&b, &packing, &run), Ok(None));
            }
        }
    }
}
