//! All the minors by Glynn's formula: in doubles or double-doubles with their errors, or exactly.
//!
//! Each function gives the permanent's derivatives in the distinct lines of the signed side, in the
//! order of those lines. A line that stands m times has m times its minors there.

use num_bigint::BigInt;
use num_complex::Complex;

use super::balanced::{Balanced, Split, FINE_BITS};
use super::floating::Precision;
use super::gradient::{Derivatives, Gradient};
use super::lanes::{DoubleDoubles, Doubles, Lanes, Reduced, Residues};
use super::modular::{centred, residue};
use super::signs::Signs;
use super::SignedRows;
use crate::answer::estimate::{Estimate, Wide};
use crate::number::{ldexp, primes_below, Float, Integers, Multimodular, UNIT_ROUNDOFF};
use crate::permanent::{costs, WHAT_MINORS};
use crate::run::{Cost, Job, Run};
use crate::Result;

/// The settings of the lanes, and of those with the tiles, whose marginal sums fit the first cache.
const TABLES: (f64, f64) = (16.0, 256.0);

/// Residues of this size can be added up over a chunk of so many terms, with no reduction.
const PRIME_BITS: u32 = 38;
const MOST_CHUNK_TERMS: f64 = (1 << (f64::MANTISSA_DIGITS - PRIME_BITS)) as f64;

const LEAST_TERMS_PER_BLOCK: f64 = 65_536.0;
const MOST_BLOCKS: u64 = 256;

pub struct AllMinors<'a> {
    /// Its digits are grouped for the gradient's kernel.
    square: SignedRows<'a>,
}

impl<'a> AllMinors<'a> {
    /// `None` if the kernel cannot hold this sum.
    pub fn new(mut square: SignedRows<'a>) -> Option<Self> {
        square.signs = Signs::with_tables(square.signs.copies().to_vec(), Some(TABLES));
        let fits = square.fits_kernel() && square.signs.chunk_terms() <= MOST_CHUNK_TERMS;
        fits.then_some(Self { square })
    }

    pub fn floating_cost(&self, precision: Precision, run: &Run) -> Cost {
        let kind = self.square.parts() - 1;
        Cost::seconds(match precision {
            Precision::Double => self.seconds(costs::DOUBLE_GRADIENT[kind], 1.0, run),
            Precision::Twofold => {
                self.seconds(costs::TWOFOLD_GRADIENT[kind], costs::SCALAR_TWOFOLD_SLOWDOWN, run)
            }
        })
    }

    /// For derivatives below 2^bits.
    pub fn modular_cost(&self, bits: f64, run: &Run) -> Cost {
        let images = ((bits + 1.0) / f64::from(PRIME_BITS)).ceil() * self.square.parts() as f64;
        let each = self.seconds(costs::RESIDUE_GRADIENT, costs::SCALAR_EXACT_SLOWDOWN, run)
            + costs::PRIME
            + self.cells() * costs::REMAINDER_BIT * bits;
        Cost::new(images * each, images * self.cells() * 8.0)
    }

    fn seconds(&self, per_factor: f64, scalar_slowdown: f64, run: &Run) -> f64 {
        let lanes = run.backend().lanes();
        let slowdown = if lanes == 1 { scalar_slowdown } else { 1.0 };
        costs::GLYNN_SETUP
            + self.cells() * costs::DERIVATIVE
            + self.square.vector_factors(lanes) * per_factor * slowdown
    }

    fn cells(&self) -> f64 {
        (self.square.lines.len() * self.square.signs.order()) as f64
    }

    pub fn floating(
        &self,
        entries: &[Wide],
        precision: Precision,
        run: &Run,
    ) -> Result<Vec<Estimate>> {
        let (square, signs) = (&self.square, &self.square.signs);
        let job = run.job(WHAT_MINORS, self.floating_cost(precision, run))?;
        let balanced = Balanced::new(square, entries);
        let Split { rows, remainders } = balanced.split();
        let pass = Pass { signs, rows: &rows, job: &job, fraction: 1.0, run };
        let seconds = self.floating_cost(precision, run).seconds;
        let Derivatives { sums, sizes } = match (precision, square.parts()) {
            (Precision::Double, 1) => pass.sum::<_, 1, 2>(Doubles, seconds),
            (Precision::Double, _) => pass.sum::<_, 2, 4>(Doubles, seconds),
            (Precision::Twofold, 1) => pass.sum::<_, 2, 2>(DoubleDoubles, seconds),
            (Precision::Twofold, _) => pass.sum::<_, 4, 4>(DoubleDoubles, seconds),
        }?;

        // A rounding for each factor and each product, and those of the marginal sums.
        let (n, parts, terms) = (signs.order() as f64, square.parts() as f64, signs.chunk_terms());
        let per_size = match precision {
            Precision::Double => (n * (1.0 + parts) + 8.0 + terms.sqrt() / 4.0) * UNIT_ROUNDOFF,
            Precision::Twofold => {
                (n * (n / 4.0 + 4.0) * parts + terms / 4.0) * UNIT_ROUNDOFF.powi(2)
            }
        };
        let lost = if remainders { error_of_remainders(&balanced) } else { 0.0 };
        let estimate = |(digit, col): (usize, usize)| {
            let error = (per_size * sizes[col] + lost) * signs.copies()[digit] as f64;
            let shift = balanced.row_shifts[digit] + balanced.col_shifts[col];
            balanced.unscaled(sums[digit * signs.order() + col], error, shift)
        };
        Ok(self.wanted().map(estimate).collect())
    }

    /// For derivatives below 2^bits.
    pub fn modular(
        &self,
        entries: &Integers,
        bits: f64,
        run: &Run,
    ) -> Result<Vec<Complex<BigInt>>> {
        let (square, signs, cost) =
            (&self.square, &self.square.signs, self.modular_cost(bits, run));
        let job = run.job(WHAT_MINORS, cost)?;
        let primes = primes_below(1 << PRIME_BITS).filter(|prime| prime % 4 == 1);
        let method = Multimodular::for_bits(primes, bits, entries.is_complex(), run)?;
        let fraction = 1.0 / method.images().len() as f64;
        let mut residues = Vec::new();
        for &image in method.images() {
            let rows = centred(image.modulus, &square.rows(&entries.residues(image), 0, 1));
            let lanes = Reduced(Residues::new(image.modulus.get(), 1));
            let pass = Pass { signs, rows: &rows, job: &job, fraction, run };
            let sums = pass.sum::<_, 1, 1>(lanes, cost.seconds * fraction)?.sums;
            let residue = residue(square, image.modulus);
            let each =
                self.wanted().map(|(digit, col)| residue(sums[digit * signs.order() + col][0]));
            residues.push(each.collect::<Vec<_>>());
        }
        let combine = |place: usize| {
            run.check()?;
            method.combine(|image| residues[image][place], run)
        };
        (0..residues[0].len()).map(combine).collect()
    }

    /// The digit and the column of each result.
    fn wanted(&self) -> impl Iterator<Item = (usize, usize)> {
        let (lines, order) = (&self.square.lines, self.square.signs.order());
        let mut digits: Vec<usize> = (0..lines.len()).filter(|&it| lines[it].is_some()).collect();
        digits.sort_by_key(|&digit| lines[digit]);
        digits.into_iter().flat_map(move |digit| (0..order).map(move |col| (digit, col)))
    }
}

/// The most that the bits below the entries' fine parts could move one of the kernel's sums.
///
/// Each of n^2 entries moves a minor by its remainder times a smaller minor. Those are bounded by
/// the columns' 1-norms, and by their 2-norms as Carlen, Lieb and Loss (2006) showed.
fn error_of_remainders(balanced: &Balanced) -> f64 {
    let (copies, order) = (balanced.square.signs.copies(), balanced.square.signs.order());
    let (n, mut by_sums, mut by_squares) = (order as f64, 1.0, 16.0);
    for col in 0..order {
        let column = balanced.rows[col..].iter().step_by(order).zip(copies);
        let (sum, squares) = column.fold((0.0, 0.0), |(sum, squares), (entry, &copies)| {
            let size = entry.value().size();
            (sum + size * copies as f64, squares + size * size * copies as f64)
        });
        by_sums *= f64::max(sum, 1.0);
        by_squares *= (col + 1) as f64 * f64::max(squares / n, 1.0 / (n * n)).sqrt();
    }
    ldexp(n * n * f64::min(by_sums, by_squares), order as i64 - FINE_BITS)
}

/// One pass over the terms, which is this fraction of a job.
struct Pass<'a> {
    signs: &'a Signs,
    rows: &'a [f64],
    job: &'a Job<'a>,
    fraction: f64,
    run: &'a Run,
}

impl Pass<'_> {
    /// The blocks depend on the shape alone, so that no bit depends on the threads.
    fn sum<L: Lanes<P> + Sync, const P: usize, const F: usize>(
        &self,
        lanes: L,
        seconds: f64,
    ) -> Result<Derivatives> {
        let Self { signs, rows, job, fraction, run } = *self;
        let shortest = (signs.terms() / LEAST_TERMS_PER_BLOCK) as u64;
        let count = shortest.min(MOST_BLOCKS).clamp(1, signs.chunks()) as usize;
        let blocks = run.map(seconds, count, |block, run| {
            let chunks = signs.block(block, count);
            let sums =
                run.backend().dispatch(Gradient::<L, P, F> { lanes, signs, rows, chunks, run })?;
            job.advance(fraction / count as f64).map(|()| sums)
        })?;
        let merged = blocks.into_iter().reduce(|mut all, block| {
            let parts = all.sums.as_flattened_mut().iter_mut().zip(block.sums.as_flattened());
            parts.for_each(|(sum, &more)| *sum = *sum + more);
            all.sizes.iter_mut().zip(block.sizes).for_each(|(size, more)| *size += more);
            all
        });
        Ok(merged.expect("a pass has a block"))
    }
}
