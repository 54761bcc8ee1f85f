//! Polynomials with integer coefficients, and the pair of operations that expands a matrix of them.
//!
//! Terms are kept in falling order. A polynomial times one term is still in order, so a sum of
//! products is a merge of sorted runs. Runs of like length merge first, which costs n log k for k
//! runs of n terms in all, and holds little more than the result.

use std::borrow::Cow;
use std::mem::take;

use num_bigint::BigInt;

use super::coefficients::{Coefficient, Coefficients, Int};
use super::packing::Packing;
use crate::minors::{Semiring, Term};
use crate::run::{Cost, Run};
use crate::Result;

pub const WHAT: &str = "This expansion";
/// Copying a term and merging it, if its coefficient is small.
pub const SECONDS_PER_PRODUCT: f64 = 1e-8;
/// The limits and the clock are looked at after this much memory has been written.
const BYTES_PER_CHECK: usize = 1 << 20;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial {
    /// The packed monomials, end to end.
    monomials: Vec<u64>,
    /// None is zero.
    coefficients: Coefficients,
}

impl Polynomial {
    pub fn term(monomial: Vec<u64>, coefficient: BigInt) -> Self {
        match Int::from(coefficient) {
            Int::Small(0) => Self::default(),
            coefficient => Self {
                monomials: monomial,
                coefficients: Coefficients::Any(vec![coefficient]).compact(),
            },
        }
    }

    /// From packed monomials in falling order, end to end, and coefficients that are not zero.
    pub fn from_sorted(monomials: Vec<u64>, coefficients: Vec<Int>) -> Self {
        Self { monomials, coefficients: Coefficients::Any(coefficients).compact() }
    }

    /// The same, from machine integers.
    pub fn from_small(monomials: Vec<u64>, coefficients: Vec<i64>) -> Self {
        Self { monomials, coefficients: Coefficients::Small(coefficients) }
    }

    #[allow(clippy::len_without_is_empty, reason = "an empty polynomial is zero")]
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.len() == 0
    }

    /// The bits in the coefficient of the middle term, which stands for them all in predictions.
    pub fn rough_bits(&self) -> f64 {
        match (!self.is_zero()).then(|| self.coefficients.get(self.len() / 2)).as_deref() {
            None => 0.0,
            Some(Int::Small(value)) => f64::from(u64::BITS - value.unsigned_abs().leading_zeros()),
            Some(Int::Big(value)) => value.bits() as f64,
        }
    }

    /// The same polynomial in another packing of the same unknowns, which must hold it.
    pub fn repacked(&self, from: &Packing, to: &Packing) -> Self {
        let (mut monomials, mut factors) = (vec![0; self.len() * to.words()], Vec::new());
        for (monomial, term) in monomials.chunks_exact_mut(to.words()).zip(self.terms()) {
            from.unpack(term.0, &mut factors);
            factors.iter().for_each(|&factor| to.multiply(monomial, factor));
        }
        Self { monomials, coefficients: self.coefficients.clone() }
    }

    pub fn terms(&self) -> impl Iterator<Item = (&[u64], Cow<'_, Int>)> {
        let words = self.monomials.len().checked_div(self.len()).unwrap_or(1);
        self.monomials
            .chunks_exact(words)
            .enumerate()
            .map(|(at, it)| (it, self.coefficients.get(at)))
    }
}

/// Polynomials whose monomials take `words` words.
pub struct Polynomials {
    pub words: usize,
    pub signed: bool,
}

impl Semiring for Polynomials {
    type Value = Polynomial;

    fn unit(&self) -> Polynomial {
        self.constant(1.into())
    }

    fn reduce(&self, terms: &[Term<'_, Polynomial>], run: &Run) -> Result<Option<Polynomial>> {
        let mut sum = self.sum(run);
        for term in terms {
            sum.add_product(term.entry, term.minor, self.signed && term.odd)?;
        }
        Ok(Some(sum.finish()?).filter(|sum| !sum.is_zero()))
    }

    fn heap_bytes(&self, value: &Polynomial) -> usize {
        32 + value.len() * self.bytes_per_term() + value.coefficients.heap_bytes()
    }
}

impl Polynomials {
    pub fn bytes_per_term(&self) -> usize {
        8 * self.words + size_of::<Int>()
    }

    pub fn constant(&self, value: BigInt) -> Polynomial {
        Polynomial::term(vec![0; self.words], value)
    }

    pub fn sum<'r>(&self, run: &'r Run) -> Sum<'r> {
        let (words, bytes_per_term) = (self.words, self.bytes_per_term());
        Sum { runs: Vec::new(), words, bytes_per_term, widest_coefficient: 0, unchecked: 0, run }
    }

    pub fn product(&self, a: &Polynomial, b: &Polynomial, run: &Run) -> Result<Polynomial> {
        run.admit(WHAT, Cost::seconds(a.len() as f64 * b.len() as f64 * SECONDS_PER_PRODUCT))?;
        let mut sum = self.sum(run);
        sum.add_product(a, b, false)?;
        sum.finish()
    }
}

/// A sum in progress: sorted runs, each at most half as long as the one before.
pub struct Sum<'r> {
    runs: Vec<Polynomial>,
    words: usize,
    bytes_per_term: usize,
    /// The most heap memory that the coefficients of any run take on average.
    widest_coefficient: usize,
    unchecked: usize,
    run: &'r Run,
}

impl Sum<'_> {
    pub fn add_product(&mut self, a: &Polynomial, b: &Polynomial, negate: bool) -> Result<()> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let long_bytes = long.coefficients.heap_bytes() / long.len().max(1);
        for (monomial, coefficient) in short.terms() {
            let coefficient = coefficient.times(&Int::Small(if negate { -1 } else { 1 }));
            let width = long_bytes + coefficient.heap_bytes();
            self.widest_coefficient = self.widest_coefficient.max(width);
            self.make_room(long.len())?;
            let product = self.shifted(long, monomial, &coefficient)?;
            self.runs.push(product);
            while matches!(&self.runs[..], [.., older, newer] if older.len() < 2 * newer.len()) {
                self.merge_last()?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Polynomial> {
        while self.runs.len() > 1 {
            self.merge_last()?;
        }
        let mut sum = self.runs.pop().unwrap_or_default();
        sum.monomials.shrink_to_fit();
        Ok(Polynomial { coefficients: sum.coefficients.compact(), ..sum })
    }

    fn terms_per_check(&self) -> usize {
        // Long coefficients take time that grows faster than their size.
        let slowness = 1 + self.widest_coefficient / 256;
        (BYTES_PER_CHECK / slowness / (self.bytes_per_term + self.widest_coefficient)).max(1)
    }

    fn make_room(&mut self, terms: usize) -> Result<()> {
        let bytes_each = self.bytes_per_term + self.widest_coefficient;
        self.unchecked += terms * bytes_each;
        if self.unchecked < BYTES_PER_CHECK {
            return Ok(());
        }
        self.unchecked = 0;
        self.run.check()?;
        let held: usize = self.runs.iter().map(Polynomial::len).sum();
        self.run.admit_bytes(WHAT, (held + terms) as f64 * bytes_each as f64)
    }

    fn shifted(&self, long: &Polynomial, monomial: &[u64], by: &Int) -> Result<Polynomial> {
        let monomials = match *monomial {
            [word] => long.monomials.iter().map(|own| own + word).collect(),
            _ => {
                let mut monomials = long.monomials.clone();
                for own in monomials.chunks_exact_mut(self.words) {
                    own.iter_mut().zip(monomial).for_each(|(own, word)| *own += word);
                }
                monomials
            }
        };
        if let Some(coefficients) = long.coefficients.small_multiple(by) {
            return Ok(Polynomial { monomials, coefficients });
        }
        let (mut products, stride) = (Vec::with_capacity(long.len()), self.terms_per_check());
        for start in (0..long.len()).step_by(stride) {
            if start > 0 {
                self.run.check()?;
            }
            let part = start..long.len().min(start + stride);
            products.extend(part.map(|at| long.coefficients.get(at).times(by)));
        }
        Ok(Polynomial { monomials, coefficients: Coefficients::Any(products) })
    }

    fn merge_last(&mut self) -> Result<()> {
        let terms = self.runs.iter().rev().take(2).map(Polynomial::len).sum();
        self.make_room(terms)?;
        let [mut a, mut b] = [(); 2].map(|()| self.runs.pop().unwrap_or_default());
        let monomials = [&a.monomials[..], &b.monomials];
        if let (Coefficients::Small(x), Coefficients::Small(y)) =
            (&mut a.coefficients, &mut b.coefficients)
        {
            // A constant width lets the compiler unroll the comparison and the copy.
            let merged = match self.words {
                1 => self.merge(monomials, [x, y], 1),
                2 => self.merge(monomials, [x, y], 2),
                words => self.merge(monomials, [x, y], words),
            }?;
            if let Some((monomials, sums)) = merged {
                self.runs.push(Polynomial { monomials, coefficients: Coefficients::Small(sums) });
                return Ok(());
            }
        }
        let (mut x, mut y) = (a.coefficients.widened(), b.coefficients.widened());
        let merged = self.merge(monomials, [&mut x, &mut y], self.words)?;
        let (monomials, sums) = merged.expect("big integers do not overflow");
        self.runs.push(Polynomial { monomials, coefficients: Coefficients::Any(sums) });
        Ok(())
    }

    /// `None` on overflow. Which run goes next is unpredictable, so nothing branches on it.
    #[inline(always)]
    fn merge<C: Coefficient>(
        &self,
        [left, right]: [&[u64]; 2],
        [a, b]: [&mut [C]; 2],
        words: usize,
    ) -> Result<Option<(Vec<u64>, Vec<C>)>> {
        let mut monomials = vec![0; left.len() + right.len()];
        let mut sums = vec![C::default(); a.len() + b.len()];
        let (mut i, mut j, mut count, stride) = (0, 0, 0, self.terms_per_check());
        while i < a.len() && j < b.len() {
            if i + j > 0 {
                self.run.check()?;
            }
            let (a_end, b_end) = (a.len().min(i + stride), b.len().min(j + stride));
            while i < a_end && j < b_end {
                let (x, y) = (&left[i * words..][..words], &right[j * words..][..words]);
                let taken = largest(x, y);
                let Some(sum) = C::merge(&mut a[i], &mut b[j], taken) else { return Ok(None) };
                let mask = u64::from(taken.0).wrapping_neg();
                for (word, own) in monomials[count * words..][..words].iter_mut().enumerate() {
                    *own = (x[word] & mask) | (y[word] & !mask);
                }
                let kept = sum != C::default();
                sums[count] = sum;
                (i, j) = (i + usize::from(taken.0), j + usize::from(taken.1));
                count += usize::from(kept);
            }
        }
        monomials.truncate(count * words);
        sums.truncate(count);
        for (rest, coefficients) in
            [(&left[i * words..], &mut a[i..]), (&right[j * words..], &mut b[j..])]
        {
            monomials.extend_from_slice(rest);
            sums.extend(coefficients.iter_mut().map(take));
        }
        Ok(Some((monomials, sums)))
    }
}

/// For each monomial, whether it is at least as large as the other.
#[inline(always)]
fn largest(x: &[u64], y: &[u64]) -> (bool, bool) {
    let join = |high: u64, low: u64| u128::from(high) << 64 | u128::from(low);
    match (x, y) {
        ([x], [y]) => (x >= y, y >= x),
        (&[a, b], &[c, d]) => (join(a, b) >= join(c, d), join(c, d) >= join(a, b)),
        _ => {
            let order = x.cmp(y);
            (order.is_ge(), order.is_le())
        }
    }
}
