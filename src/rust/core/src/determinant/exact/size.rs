//! How large an exact problem is, and what each way through it is predicted to cost.

use crate::determinant::costs;
use crate::factor::lu;
use crate::factor::shape::{Shape, Square};
use crate::matrix::Matrix;
use crate::number::FloatModulus;
use crate::run::Run;
use crate::Result;

const SAMPLED_LINES: usize = 3;

/// Residues of smaller primes fit the 24 bits of an `f32`.
const PRIME_LIMIT: u64 = (1 << 25) - 8;

/// Besides its steps, lifting takes an inverse, a bound and a few primes: this many LUs in all.
const LUS_AROUND_LIFTING: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub shape: Shape,
    pub complex: bool,
    /// The bits of a typical column's largest entry, once it is integral.
    pub entry_bits: f64,
    /// The same for the column with most.
    pub most_entry_bits: f64,
    /// The bits of Hadamard's bound.
    pub bits: f64,
}

/// Column `index` of a square, or that row as a column.
pub fn line<'a>(square: &'a Square, index: usize, transposed: bool) -> Matrix<'a> {
    let (storage, order) = (&square.storage, square.shape.order);
    match transposed {
        true => Matrix::new(
            order,
            1,
            storage.entries.pick((0..order).map(|col| Some(col * order + index))),
        ),
        false => storage.columns(index..index + 1),
    }
}

fn largest_bits(line: &Matrix, run: &Run) -> Result<f64> {
    Ok(line.clear_denominators(run)?.entries.most_bits().max(1) as f64)
}

impl Size {
    /// For columns that are all alike.
    pub fn new(shape: Shape, complex: bool, entry_bits: f64) -> Self {
        let bits = shape.order as f64 * (entry_bits + (shape.order as f64).log2() / 2.0);
        Self { shape, complex, entry_bits, most_entry_bits: entry_bits, bits }
    }

    /// For a dense square with as many rows as `matrix`, and entries like its first column's.
    pub fn like(matrix: &Matrix, run: &Run) -> Result<Self> {
        let entry_bits = largest_bits(&matrix.columns(0..1), run)?;
        Ok(Self::new(Shape::dense(matrix.rows), matrix.is_complex(), entry_bits))
    }

    /// From a few columns, or rows if `transposed`.
    pub fn of_lines(square: &Square, transposed: bool, run: &Run) -> Result<Self> {
        let index = |sample| (2 * sample + 1) * square.shape.order / (2 * SAMPLED_LINES);
        let bits =
            (0..SAMPLED_LINES).map(|at| largest_bits(&line(square, index(at), transposed), run));
        let mean = bits.sum::<Result<f64>>()? / SAMPLED_LINES as f64;
        Ok(Self::new(square.shape, square.storage.is_complex(), mean))
    }

    /// The size, and whether it is that of the transpose. Where each row has its own denominator or
    /// scale, as in a Markov chain, the transpose has far smaller integers.
    pub fn sample(square: &Square, run: &Run) -> Result<(Self, bool)> {
        let by_cols = Self::of_lines(square, false, run)?;
        if by_cols.entry_bits <= by_cols.limb_bits().into() {
            return Ok((by_cols, false));
        }
        let by_rows = Self::of_lines(square, true, run)?;
        Ok(if by_rows.bits < 0.9 * by_cols.bits { (by_rows, true) } else { (by_cols, false) })
    }

    /// The real numbers in one entry, which is also the LUs for one prime.
    pub fn parts(self) -> usize {
        1 + usize::from(self.complex)
    }

    /// Below this, a prime lets a whole column of products be summed exactly.
    pub fn prime_limit(self) -> u64 {
        FloatModulus::limit_for(self.parts() * self.shape.order).min(PRIME_LIMIT)
    }

    /// A limb is no larger than a residue.
    pub fn limb_bits(self) -> u32 {
        self.prime_limit().ilog2() - 1
    }

    fn limbs(self) -> f64 {
        (self.entry_bits / f64::from(self.limb_bits())).ceil()
    }

    /// How many primes make so many bits. Infinite if there are too few.
    pub fn primes_for(self, bits: f64) -> f64 {
        let limit = self.prime_limit() as f64;
        if bits * self.parts() as f64 > limit {
            return f64::INFINITY;
        }
        (bits / limit.log2()).ceil().max(1.0)
    }

    /// The limbs, one LU, and the inverse for lifting.
    pub fn bytes(self) -> f64 {
        self.shape.cells() as f64 * (4.0 * self.limbs() * self.parts() as f64 + 12.0)
    }

    pub fn seconds_per_prime(self, run: &Run) -> f64 {
        let per_limb = costs::SECONDS_PER_LIMB_COLUMN
            + self.shape.order as f64 * costs::SECONDS_PER_LIMB_VECTOR
                / run.backend().lanes() as f64;
        let reduction = self.shape.order as f64 * self.limbs() * per_limb * self.parts() as f64;
        costs::SECONDS_PER_PRIME
            + self.parts() as f64 * (reduction + lu::seconds::<f64>(self.shape, run))
    }

    /// For lifting to so many bits. The products run at the speed of the cache that holds them.
    pub fn lifting_seconds(self, bits: f64) -> f64 {
        let entries = self.shape.cells() as f64 * (1.0 + self.limbs());
        let per_entry =
            costs::SECONDS_PER_LIFTED_ENTRY[usize::from(entries >= costs::ENTRIES_IN_CACHE)];
        let short_loops = self.shape.order as f64
            * (costs::SECONDS_PER_LIFTED_ROW
                + self.most_entry_bits * costs::SECONDS_PER_LIFTED_ROW_BIT);
        bits / (self.prime_limit() as f64).log2()
            * (entries * per_entry + short_loops + bits * costs::SECONDS_PER_LIFTED_BIT)
    }

    fn seconds_by_primes(self, run: &Run) -> f64 {
        self.primes_for(self.bits) * self.seconds_per_prime(run)
    }

    fn seconds_by_lifting(self, run: &Run) -> f64 {
        self.lifting_seconds(2.0 * self.bits) + LUS_AROUND_LIFTING * self.seconds_per_prime(run)
    }

    /// The primes can share the threads, and the steps of lifting cannot.
    pub fn is_worth_lifting(self, run: &Run) -> bool {
        let by_primes = self.seconds_by_primes(run);
        self.seconds_by_lifting(run) < by_primes / run.threads_for(by_primes) as f64
    }

    /// The time of the quicker way modulo primes.
    pub fn least_seconds(self, run: &Run) -> f64 {
        match !self.complex && self.is_worth_lifting(run) {
            true => self.seconds_by_lifting(run),
            false => self.seconds_by_primes(run),
        }
    }
}
