//! A square of integers of any size, cut into limbs that vector code can reduce and multiply.
//!
//! Each column is first multiplied by the least number that makes it integral. It is then a sum of
//! planes, where plane k counts 2^(k limb_bits). All the limbs of an entry have its sign.

use nalgebra::DMatrix;
use num_bigint::{BigInt, Sign};
use num_traits::One;

use super::size::{line, Size};
use crate::determinant::WHAT;
use crate::factor::shape::{Shape, Square};
use crate::matrix::{Cleared, Entries, Matrix};
use crate::number::{ldexp, primes_below, FloatModulus, Image};
use crate::run::Run;
use crate::Result;

/// Smaller primes would add too few bits to pay for an LU.
const LEAST_PRIME: u64 = 1000;

/// Covers the rounding in the logarithm of a norm.
const SLACK_BITS: f64 = 1e-6;

pub struct Limbs {
    size: Size,
    pub limb_bits: u32,
    /// The planes of each column, lowest first. A complex plane has its real parts, then the others.
    columns: Vec<Vec<f32>>,
    /// What each column was multiplied by.
    pub multipliers: Vec<BigInt>,
    /// Each column's Euclidean norm is at most 2 to this power, which is not negative.
    pub norm_bits: Vec<f64>,
}

impl Limbs {
    /// Only a dense square can be `transposed`.
    pub fn new(square: &Square, transposed: bool, run: &Run) -> Result<Self> {
        let (shape, complex) = (square.shape, square.storage.is_complex());
        let size = Size::new(shape, complex, 0.0);
        let (mut columns, mut multipliers) = (Vec::new(), Vec::new());
        let (mut held, mut admitted) = (0, 0);
        for col in 0..shape.order {
            shape.check_at(col, run)?;
            let (planes, multiplier) = cut(&line(square, col, transposed), size.limb_bits(), run)?;
            held += size_of_val(&planes[..]);
            if held > admitted {
                // As if the columns to come were like those so far, beside one LU.
                admitted = held * shape.order.min(8 * (col + 1)) / (col + 1);
                run.admit_bytes(WHAT, (admitted + 8 * shape.cells()) as f64)?;
            }
            columns.push(planes);
            multipliers.push(multiplier);
        }
        Self::measured(size, columns, multipliers, run)
    }

    fn measured(
        size: Size,
        columns: Vec<Vec<f32>>,
        multipliers: Vec<BigInt>,
        run: &Run,
    ) -> Result<Self> {
        let limb_bits = size.limb_bits();
        let mut integers = Self { size, limb_bits, columns, multipliers, norm_bits: Vec::new() };
        let mut values = vec![0.0; integers.plane_length()];
        for col in 0..size.shape.order {
            size.shape.check_at(col, run)?;
            let shift = integers.approximate(col, 0, &mut values);
            let squares: f64 = values.iter().map(|x| x * x).sum();
            integers.norm_bits.push(squares.max(1.0).log2() / 2.0 + shift as f64 + SLACK_BITS);
        }
        let bits = |column: &Vec<f32>| (column.len() / values.len()) as f64 * f64::from(limb_bits);
        let bits = integers.columns.iter().map(bits);
        integers.size.entry_bits = bits.clone().sum::<f64>() / size.shape.order as f64;
        integers.size.most_entry_bits = bits.fold(0.0, f64::max);
        integers.size.bits = integers.norm_bits.iter().sum();
        Ok(integers)
    }

    /// For a dense complex matrix, the real one of twice the order that acts as it does. That has
    /// the square of the determinant's modulus as the size of its own.
    pub fn real_form(&self, run: &Run) -> Result<Self> {
        let order = self.order();
        let size = Size { shape: Shape::dense(2 * order), complex: false, ..self.size };
        run.admit_bytes(WHAT, size.bytes())?;
        let times_i = |column: &[f32]| -> Vec<f32> {
            let halves = column.chunks_exact(2 * order).map(|plane| plane.split_at(order));
            halves.flat_map(|(re, im)| im.iter().map(|x| -x).chain(re.iter().copied())).collect()
        };
        let columns = self.columns.iter().flat_map(|column| [column.clone(), times_i(column)]);
        Self::measured(size, columns.collect(), Vec::new(), run)
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn order(&self) -> usize {
        self.size.shape.order
    }

    pub fn is_complex(&self) -> bool {
        self.size.complex
    }

    fn plane_length(&self) -> usize {
        self.size.parts() * self.size.shape.order
    }

    #[inline(always)]
    pub fn planes(&self, col: usize) -> std::slice::ChunksExact<'_, f32> {
        self.columns[col].chunks_exact(self.plane_length())
    }

    #[inline(always)]
    pub fn plane(&self, col: usize, index: usize) -> Option<&[f32]> {
        let length = self.plane_length();
        self.columns[col].get(index * length..(index + 1) * length)
    }

    /// The determinant of the square is that of these integers, over this.
    pub fn denominator(&self, run: &Run) -> Result<BigInt> {
        let mut factors = self.multipliers.iter().filter(|factor| !factor.is_one());
        factors.try_fold(BigInt::one(), |product, factor| run.check().map(|()| product * factor))
    }

    /// The primes to work modulo, largest first. For complex entries, -1 is a square modulo each.
    pub fn primes(&self) -> impl Iterator<Item = u64> {
        let complex = self.is_complex();
        let primes = primes_below(self.size.prime_limit()).take_while(|&prime| prime > LEAST_PRIME);
        primes.filter(move |prime| !complex || prime % 4 == 1)
    }

    /// Fills `out` with a column's entries from row `first`, over 2 to the power returned. Each is
    /// within two roundings of its value, unless it underflows. The largest is at least 1.
    pub fn approximate(&self, col: usize, first: usize, out: &mut [f64]) -> i64 {
        let shrink = ldexp(1.0, -i64::from(self.limb_bits));
        out.fill(0.0);
        for plane in self.planes(col) {
            out.iter_mut()
                .zip(&plane[first..])
                .for_each(|(x, &limb)| *x = *x * shrink + f64::from(limb));
        }
        (self.planes(col).len() as i64 - 1) * i64::from(self.limb_bits)
    }

    pub fn reduced(&self, image: Image, run: &Run) -> Result<DMatrix<f64>> {
        let modulus = FloatModulus::new(image.modulus);
        let root = modulus.reduce(image.root as f64);
        let (shape, radix) = (self.size.shape, ldexp(1.0, self.limb_bits.into()));
        let (mut entries, height) = (Vec::with_capacity(shape.cells()), shape.order);
        let mut sums = vec![0.0; self.plane_length()];
        run.backend().vectorised(
            #[inline(always)]
            || {
                for col in 0..shape.order {
                    shape.check_at(col, run)?;
                    sums.fill(0.0);
                    for plane in self.planes(col).rev() {
                        for (sum, &limb) in sums.iter_mut().zip(plane) {
                            *sum = modulus.reduce(*sum * radix + f64::from(limb));
                        }
                    }
                    let (re, im) = sums.split_at_mut(height);
                    for (re, im) in re.iter_mut().zip(im) {
                        *re = modulus.reduce(*re + root * *im);
                    }
                    entries.extend_from_slice(re);
                }
                Ok(())
            },
        )?;
        Ok(DMatrix::from_vec(height, shape.order, entries))
    }
}

/// The planes of one column, of which the last is not all zero unless it is the first, and the
/// column's multiplier.
fn cut(column: &Matrix, limb_bits: u32, run: &Run) -> Result<(Vec<f32>, BigInt)> {
    if let Entries::Real(values) = &column.entries {
        let limit = ldexp(1.0, limb_bits.into());
        if values.iter().all(|&x| x.abs() < limit && f64::from(x as i32) == x) {
            return Ok((values.iter().map(|&x| x as f32).collect(), BigInt::one()));
        }
    }
    let Cleared { entries, denominator } = column.clear_denominators(run)?;
    let parts = 1 + usize::from(entries.is_complex());
    let values: Vec<&BigInt> =
        (0..parts).flat_map(|part| entries.parts().skip(part).step_by(parts)).collect();
    let bits = entries.most_bits().max(1);
    let limbs = bits.div_ceil(limb_bits.into()) as usize * values.len();
    run.admit_bytes(WHAT, (limbs * size_of::<f32>()) as f64)?;
    let mut planes = vec![0.0; limbs];
    for (row, value) in values.iter().enumerate() {
        let sign = if value.sign() == Sign::Minus { -1.0 } else { 1.0 };
        let (mut digits, mut pending, mut held) = (value.iter_u32_digits(), 0u64, 0);
        for limb in planes[row..].iter_mut().step_by(values.len()) {
            if held < limb_bits {
                pending |= u64::from(digits.next().unwrap_or(0)) << held;
                held += u32::BITS;
            }
            *limb = sign * (pending & ((1 << limb_bits) - 1)) as f32;
            (pending, held) = (pending >> limb_bits, held - limb_bits);
        }
    }
    Ok((planes, denominator))
}
