//! A proved bound on the determinant, from one LU in doubles.
//!
//! Hadamard's bound is 0.7 n bits too high for a random matrix, and far more for one that is nearly
//! singular, as a unimodular one is. Every 22 bits cost a prime. So let G = A'A, and factorise
//! G + s I in floating point. The factors are exactly those of G + s I + E, and while the norm of E
//! is at most s, each singular value of that is at least G's own (Weyl). The product of the pivots
//! is then at least det(A)^2. The norm of E is bounded as in Higham (2002), sections 3.5 and 9.3.

use nalgebra::DMatrix;

use super::limbs::Limbs;
use crate::determinant::WHAT;
use crate::factor::lu::Lu;
use crate::factor::shape::Shape;
use crate::factor::{pieces, product_seconds, Floats, Right, Scratch, Strided, Update};
use crate::number::{ldexp, UNIT_ROUNDOFF};
use crate::run::{Cost, Run};
use crate::Result;

/// The bound takes about as long as this many LUs.
const LUS: f64 = 3.0;

/// It is tried if it costs at most this fraction of the primes that Hadamard's bound asks for.
const AFFORDABLE_SHARE: f64 = 0.1;

/// The shift s, over the n^2 roundings that E has when the factors are no larger than G.
const SHIFT_MARGIN: f64 = 64.0;

const LEAST_SINGULAR_BITS: f64 = 24.0;

/// The rows of A that are multiplied at once, and the columns of G that a thread takes.
const DEPTH: usize = 256;
const STRIP: usize = 96;

/// The determinant's modulus is at most 2 to this power.
pub fn determinant_bits(integers: &Limbs, run: &Run) -> Result<f64> {
    let size = integers.size();
    let lus = LUS * size.parts().pow(2) as f64;
    if lus > AFFORDABLE_SHARE * size.primes_for(size.bits) {
        return Ok(size.bits);
    }
    let sharper = match size.complex {
        // The bound only saves time, so it gives way where memory is short.
        true if run.admit_bytes(WHAT, 5.0 * size.bytes()).is_err() => None,
        true => from_gram(&integers.real_form(run)?, run)?.map(|bits| bits / 2.0),
        false => from_gram(integers, run)?,
    };
    Ok(sharper.map_or(size.bits, |bits| bits.clamp(0.0, size.bits)))
}

/// The same for every minor of order n - 1.
///
/// Hadamard's bound holds them because no column's norm counts as below 1. The other bound does
/// once its least singular value is left out, and the shift keeps that above 2^-LEAST_SINGULAR_BITS.
pub fn minor_bits(integers: &Limbs, run: &Run) -> Result<f64> {
    Ok(integers.size().bits.min(determinant_bits(integers, run)? + LEAST_SINGULAR_BITS))
}

/// For a dense real matrix. `None` if the factors grew too much for the proof.
pub fn from_gram(integers: &Limbs, run: &Run) -> Result<Option<f64>> {
    let shape = Shape::dense(integers.order());
    let order = shape.order as f64;
    let scales: Vec<i64> = integers.norm_bits.iter().map(|bits| bits.ceil() as i64).collect();
    // Twice the roundings that any entry meets, which also covers underflow and these sums.
    let roundoff = 2.0 * (order + 8.0) * UNIT_ROUNDOFF;
    let mut shift = SHIFT_MARGIN * roundoff * order;
    // Columns that point one way make larger factors. The first try shows how large.
    for _ in 0..2 {
        let mut gram = gram(integers, &scales, run)?;
        (0..shape.order).for_each(|at| gram[(at, at)] += shift);
        let lu = Lu::new(Floats::FIELD, shape, gram, run)?;
        // The columns have norms of at most 1, and the norms of L and U multiply to at most this.
        let factors = (lu.entries.norm_squared() + order) / 2.0;
        let error = roundoff * (order + factors);
        if lu.is_complete() && error <= shift / 2.0 {
            let bits = lu.signed_pivots().map(|pivot| pivot.abs().log2()).sum::<f64>() / 2.0;
            return Ok(Some(bits + scales.iter().sum::<i64>() as f64 + 0.01));
        }
        shift = shift.max(4.0 * error);
    }
    Ok(None)
}

/// A'A, after each column of A is divided by 2 to the power of its scale.
fn gram(integers: &Limbs, scales: &[i64], run: &Run) -> Result<DMatrix<f64>> {
    let order = integers.order();
    // Below each column of G is room for a stretch of that column of A.
    let stride = order + DEPTH.min(order);
    let seconds = product_seconds::<f64>((order as f64).powi(3) / 2.0, run);
    let job = run.job(WHAT, Cost::new(seconds, (8 * stride * stride) as f64))?;
    let (mut sums, mut left) = (vec![0.0; stride * order], vec![0.0; stride * (stride - order)]);
    for rows in pieces(0..order, DEPTH) {
        let inner = order..order + rows.len();
        for (col, column) in sums.chunks_exact_mut(stride).enumerate() {
            let stretch = &mut column[inner.clone()];
            let scale = ldexp(1.0, integers.approximate(col, rows.start, stretch) - scales[col]);
            for (x, left) in stretch.iter_mut().zip(left.chunks_exact_mut(stride)) {
                *x *= scale;
                left[col] = -*x;
            }
        }
        let (left, fraction) = (&left[..stride * rows.len()], rows.len() as f64 / order as f64);
        let strips = sums.chunks_mut(STRIP * stride).zip((0..order).step_by(STRIP));
        run.for_each(seconds * fraction, strips, |(target, first), run| {
            let left = Strided { entries: left, stride }.from(first, 0);
            let (right, depth) = (Right::Own(order), inner.len());
            Update { left, right, target, stride, rows: first..order, depth, diagonal: None }
                .subtract(&mut Scratch::default(), run)
        })?;
        job.advance(fraction)?;
    }
    for col in 1..order {
        sums.copy_within(col * stride..col * stride + order, col * order);
    }
    sums.truncate(order * order);
    let mut gram = DMatrix::from_vec(order, order, sums);
    run.check()?;
    gram.fill_upper_triangle_with_lower_triangle();
    Ok(gram)
}
