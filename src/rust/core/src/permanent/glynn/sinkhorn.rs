//! Scales rows by powers of two, so that the moduli are near to doubly stochastic (Sinkhorn 1964).
//!
//! Glynn's terms are then at most about 1, while the permanent of the moduli is at least n! / n^n.
//! Only basic operations are used, so that every machine finds the same scales for a saved job.

use num_traits::Zero;

use crate::number::{exponent_of, ldexp, Scaled};

/// The rounds stop when one shrinks the bound on the terms by less than this factor.
const SETTLED: f64 = 1.01;
const WIDEST_SCALE: f64 = 1e120;

/// For each distinct row of `moduli`, the power of two to multiply it by.
pub fn row_shifts(moduli: &[Scaled<f64>], copies: &[usize], max_rounds: usize) -> Vec<i64> {
    let order = moduli.len() / copies.len();
    let top = |exponents: &mut dyn Iterator<Item = (&Scaled<f64>, i64)>| {
        exponents
            .filter(|(x, _)| !x.is_zero())
            .map(|(x, shift)| x.exponent() + shift)
            .max()
            .unwrap_or(0)
    };
    // First by exponents alone, which brings any range into that of doubles.
    let shifts: Vec<i64> =
        moduli.chunks(order).map(|row| -top(&mut row.iter().zip(std::iter::repeat(0)))).collect();
    let col_tops: Vec<i64> = (0..order)
        .map(|col| top(&mut moduli[col..].iter().step_by(order).zip(shifts.iter().copied())))
        .collect();
    let mut plain = Vec::with_capacity(moduli.len());
    for (row, shift) in moduli.chunks(order).zip(&shifts) {
        plain.extend(
            row.iter().zip(&col_tops).map(|(x, col_top)| x.shifted(shift - col_top).value()),
        );
    }
    let scales: Vec<Scaled<f64>> = sinkhorn(&plain, copies, max_rounds)
        .into_iter()
        .zip(shifts)
        .map(|(scale, shift)| Scaled::new(scale, shift))
        .collect();
    // Rounded around the median, so that rows which are alike are scaled alike.
    let mut sorted = scales.clone();
    sorted.sort_by(|a, b| {
        a.exponent().cmp(&b.exponent()).then(a.mantissa().total_cmp(&b.mantissa()))
    });
    let median = sorted[sorted.len() / 2];
    let nearest = |scale: &Scaled<f64>| {
        scale.exponent() - median.exponent()
            + exponent_of(std::f64::consts::SQRT_2 * scale.mantissa() / median.mantissa())
    };
    scales.iter().map(nearest).collect()
}

/// The rows' scales.
fn sinkhorn(moduli: &[f64], copies: &[usize], max_rounds: usize) -> Vec<f64> {
    let order = moduli.len() / copies.len();
    let (mut row_scales, mut col_scales) = (vec![1.0; copies.len()], vec![0.0; order]);
    for _ in 0..max_rounds {
        col_scales.fill(0.0);
        for ((row, scale), &copies) in moduli.chunks(order).zip(&row_scales).zip(copies) {
            col_scales.iter_mut().zip(row).for_each(|(sum, x)| *sum += x * scale * copies as f64);
        }
        col_scales.iter_mut().for_each(|sum| *sum = 1.0 / *sum);
        let scale_of = |row: &[f64]| {
            1.0 / row.iter().zip(&col_scales).map(|(x, scale)| x * scale).sum::<f64>()
        };
        let next: Vec<f64> = moduli.chunks(order).map(scale_of).collect();
        // Without a perfect matching, the scales run away.
        if !next.iter().all(|scale| (1.0 / WIDEST_SCALE..WIDEST_SCALE).contains(scale)) {
            break;
        }
        let changes = next
            .iter()
            .zip(&row_scales)
            .zip(copies)
            .flat_map(|((new, old), &copies)| std::iter::repeat_n(new / old, copies));
        let gain = changes.fold(1.0, |gain: f64, change| (gain * change).min(ldexp(1.0, 500)));
        row_scales = next;
        if gain < SETTLED {
            break;
        }
    }
    row_scales
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grading_is_undone_whatever_its_range() {
        let (rows, cols) = ([0, 700, -3000, 12], [5000, -40, 0, 9]);
        let graded: Vec<_> =
            rows.iter().flat_map(|row| cols.map(|col| Scaled::new(1.0, row + col))).collect();
        let shifts = row_shifts(&graded, &[1; 4], 100);
        assert!((0..4).all(|row| shifts[row] + rows[row] == shifts[0]));
    }
}
