//! Dixon's p-adic lifting (1982), which solves A x = b modulo p^k in k n^2 products.
//!
//! Each step finds the next digit of x from the inverse modulo p, takes A times it from the
//! residual, and divides that by p. So b = A x + p^k residual holds exactly throughout. The
//! denominator of x divides the determinant, and is usually nearly all of it (Abbott, Bronstein
//! and Mulders 1999). The random b decides only how much, never whether the result is right.

use nalgebra::DMatrix;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::limbs::Limbs;
use super::modular::Factors;
use super::reconstruct::denominator;
use crate::determinant::WHAT;
use crate::factor::{pieces, product_seconds};
use crate::number::{ldexp, FloatModulus};
use crate::run::{Cost, Job, Run};
use crate::Result;

/// The columns of the inverse that are solved for at once.
const STRIP: usize = 96;

/// The entries of b, and the weights that mix those of x, are below 2^RANDOM_BITS in size.
const RANDOM_BITS: u32 = 6;

/// Solves with the leading columns of a dense real matrix: those that had pivots modulo a prime.
pub struct Solver<'a> {
    integers: &'a Limbs,
    field: FloatModulus,
    rank: usize,
    /// A left inverse of those columns modulo the prime, `rank` by n.
    inverse: Vec<f32>,
}

/// The state of one solution.
struct Lift {
    /// In planes, as a column of the matrix is, but with limbs of any sign and of greater size.
    residual: Vec<f64>,
    digits: Vec<f64>,
    remainders: Vec<f64>,
}

impl<'a> Solver<'a> {
    pub fn new(integers: &'a Limbs, lu: &Factors, run: &Run) -> Result<Self> {
        let (order, rank) = (integers.order(), lu.pivots.len());
        let seconds = product_seconds::<f64>((order * rank * rank) as f64, run);
        let job = run.job(WHAT, Cost::new(seconds, (4 * order * rank) as f64))?;
        let mut inverse = vec![0.0; order * rank];
        let strips = inverse.chunks_mut(STRIP * rank.max(1)).zip(pieces(0..order, STRIP));
        run.for_each(seconds, strips, |(out, cols), run| {
            let unit = |row, col| f64::from(row == cols.start + col);
            let mut sides = DMatrix::from_fn(order, cols.len(), unit);
            lu.forward(&mut sides, run)?;
            lu.backward(&mut sides, run)?;
            for (out, side) in out.chunks_exact_mut(rank).zip(sides.as_slice().chunks_exact(order))
            {
                out.iter_mut().zip(side).for_each(|(out, &x)| *out = x as f32);
            }
            job.advance(cols.len() as f64 / order as f64)
        })?;
        Ok(Self { integers, field: lu.field, rank, inverse })
    }

    /// Whether the first column that had no pivot is a combination of those before it.
    ///
    /// If it is one modulo p^k, then p^k divides every largest minor of all those columns. Past
    /// Hadamard's bound, the minors can only be zero.
    pub fn proves_dependence(&self, run: &Run) -> Result<bool> {
        let (steps, job) = self.start(self.integers.norm_bits[..=self.rank].iter().sum(), run)?;
        let mut lift =
            self.lift(self.integers.planes(self.rank).flatten().map(|&limb| limb.into()));
        for _ in 0..steps {
            if !self.step(&mut lift, run) {
                return Ok(false);
            }
            if lift.residual.iter().all(Zero::is_zero) {
                break;
            }
            job.advance(1.0 / steps as f64)?;
        }
        Ok(true)
    }

    /// A divisor of the determinant, which is not zero and is at most 2^bits in size.
    ///
    /// It is the denominator of a weighted sum of x. By Cramer's rule that sum is an integer
    /// over the determinant, and Hadamard's bound holds that number too.
    pub fn divisor(&self, bits: f64, run: &Run) -> Result<BigInt> {
        let mut rng = fastrand::Rng::with_seed(self.field.prime());
        let mut draw = |_| f64::from(rng.i32(1 - (1 << RANDOM_BITS)..1 << RANDOM_BITS));
        let weights: Vec<f64> = (0..self.rank).map(&mut draw).collect();
        let mut lift = self.lift((0..self.rank).map(draw));
        let random_bits = 2.0 * f64::from(RANDOM_BITS) + 1.5 * (self.rank as f64).log2();
        let numerator_bits = (self.integers.size().bits + random_bits).ceil() + 1.0;
        let (steps, job) = self.start(numerator_bits + bits + 1.0, run)?;
        let (mut sum, mut power) = (BigInt::zero(), BigInt::one());
        for _ in 0..steps {
            assert!(self.step(&mut lift, run), "a regular system has a solution");
            let digit: f64 = weights.iter().zip(&lift.digits).map(|(weight, x)| weight * x).sum();
            sum += &power * digit as i64;
            power *= self.field.prime();
            job.advance(1.0 / steps as f64)?;
        }
        denominator(sum, power, numerator_bits as u64, run)
    }

    /// Enough steps for p^steps to pass 2^bits.
    fn start<'r>(&self, bits: f64, run: &'r Run) -> Result<(usize, Job<'r>)> {
        let steps = (bits / ((self.field.prime() as f64).log2() - 1e-6)) as usize + 1;
        Ok((steps, run.job(WHAT, Cost::seconds(self.integers.size().lifting_seconds(bits)))?))
    }

    fn lift(&self, side: impl Iterator<Item = f64>) -> Lift {
        let order = self.integers.order();
        let planes = (0..self.rank).map(|col| self.integers.planes(col).len()).fold(1, usize::max);
        let mut residual: Vec<f64> = side.collect();
        residual.resize(residual.len().max(planes * order), 0.0);
        Lift { residual, digits: vec![0.0; self.rank], remainders: vec![0.0; order] }
    }

    /// Finds the next digits, and returns whether they fit every row. Limbs are no larger than
    /// residues, so every sum is exact.
    fn step(&self, Lift { residual, digits, remainders }: &mut Lift, run: &Run) -> bool {
        let Self { integers, field, rank, ref inverse } = *self;
        let (order, prime) = (integers.order(), field.prime() as f64);
        let radix = ldexp(1.0, integers.limb_bits.into());
        run.backend().vectorised(
            #[inline(always)]
            || {
                remainders.fill(0.0);
                for plane in residual.chunks_exact(order).rev() {
                    for (remainder, limb) in remainders.iter_mut().zip(plane) {
                        *remainder = field.reduce(*remainder * radix + limb);
                    }
                }
                digits.fill(0.0);
                subtract_columns(
                    digits,
                    inverse.chunks_exact(rank.max(1)).zip(remainders.iter().copied()),
                );
                for digit in digits.iter_mut() {
                    *digit = field.reduce(-*digit);
                }
                remainders.fill(0.0);
                for (index, plane) in residual.chunks_exact_mut(order).enumerate().rev() {
                    let column = |col: usize| Some((integers.plane(col, index)?, digits[col]));
                    subtract_columns(plane, (0..rank).filter_map(column));
                    // Long division, from the highest plane down.
                    for (remainder, limb) in remainders.iter_mut().zip(plane) {
                        let dividend = *remainder * radix + *limb;
                        *remainder = field.reduce(dividend);
                        *limb = (dividend - *remainder) / prime;
                    }
                }
                remainders.iter().all(Zero::is_zero)
            },
        )
    }
}

/// Takes each column times its factor from `target`. Going four at a time saves stores.
#[inline(always)]
fn subtract_columns<'a>(target: &mut [f64], mut terms: impl Iterator<Item = (&'a [f32], f64)>) {
    let length = target.len();
    while let Some((a, w)) = terms.next() {
        let mut next = || terms.next().unwrap_or((a, 0.0));
        let ((b, x), (c, y), (d, z)) = (next(), next(), next());
        let (a, b, c, d) = (&a[..length], &b[..length], &c[..length], &d[..length]);
        for row in 0..length {
            target[row] -= (f64::from(a[row]) * w + f64::from(b[row]) * x)
                + (f64::from(c[row]) * y + f64::from(d[row]) * z);
        }
    }
}
