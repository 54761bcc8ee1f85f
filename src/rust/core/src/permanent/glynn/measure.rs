//! Measures the rounding error of a long pass in doubles, on a sample of its blocks.
//!
//! The running estimate lets all the roundings conspire, so over billions of terms it overstates
//! the error many thousand times. Summing a block again from rescaled entries changes every
//! rounding, and the difference shows that block's real error. The differences are added by size, so
//! that no luck can make them cancel. A block is drawn with a chance in proportion to its running
//! estimate, and counts for the inverse of that chance (Horvitz and Thompson 1952). So the few
//! blocks that may hold most of the error are always drawn.

use super::totals::Totals;
use crate::number::DoubleDouble;

/// Any number a little below 1 with no pattern in its bits.
pub const RESCALING: f64 = 0.819_172_513_396_164_5;

/// A measured error is raised by this margin, and is believed only so far below the estimate.
const MARGIN: f64 = 4.0;
const MOST_OVERSTATED: f64 = 1e4;

/// A long pass has one block in this many drawn, and a short one no more than one in four.
const BLOCKS_PER_DRAW: usize = 16;
const LEAST_BLOCKS_PER_DRAW: usize = 4;

/// When to measure.
#[derive(Clone, Copy, Debug)]
pub struct Measuring {
    /// The relative error that would be good enough.
    pub tol: f64,
    /// The smallest sample that is trusted.
    pub least_draws: usize,
}

/// A block of the sample, and how many blocks it stands for.
pub struct Draw {
    pub block: usize,
    weight: f64,
}

impl Measuring {
    pub fn within(tol: f64) -> Self {
        Self { tol, least_draws: 8 }
    }

    /// The blocks to sum again, from each one's running estimate and the modulus of their sum.
    /// `None` if there is no need, or no hope.
    pub fn sample(self, estimates: &[f64], modulus: f64) -> Option<Vec<Draw>> {
        let (error, allowed) =
            (estimates.iter().sum::<f64>(), modulus * self.tol / (1.0 + self.tol));
        let worthwhile = error > allowed && error / MOST_OVERSTATED < allowed;
        let count = self.least_draws.max(estimates.len() / BLOCKS_PER_DRAW);
        (worthwhile && estimates.len() >= count * LEAST_BLOCKS_PER_DRAW)
            .then(|| draw(estimates, count))
    }
}

/// Lays the sizes end to end, and takes those under `count` evenly spaced points, each moved within
/// its own stretch so that the sample falls in with no period of the signs.
fn draw(sizes: &[f64], count: usize) -> Vec<Draw> {
    let spacing = sizes.iter().sum::<f64>() / count as f64;
    let golden = (5f64.sqrt() - 1.0) / 2.0;
    let point = |k: usize| spacing * (k as f64 + (golden * (k + 1) as f64).fract());
    let (mut points, mut reached) = ((0..count).map(point).peekable(), 0.0);
    let drawn = sizes.iter().enumerate().filter_map(|(block, &size)| {
        reached += size;
        let hits = std::iter::from_fn(|| points.next_if(|&point| point < reached)).count();
        let weight = if size >= spacing { 1.0 } else { hits as f64 * spacing / size };
        (weight > 0.0).then_some(Draw { block, weight })
    });
    drawn.collect()
}

/// The error of all the `blocks`, whose running estimate is `estimate`. The sample's blocks gave
/// `again` when the entries of a matrix of this `order` were rescaled.
pub fn measured_error(
    blocks: &[Totals],
    estimate: f64,
    sample: &[Draw],
    again: &[Totals],
    order: usize,
) -> f64 {
    let power = (0..order).fold(DoubleDouble::from(1.0), |power, _| power * RESCALING.into());
    let difference = |(draw, again): (&Draw, &Totals)| {
        let parts = blocks[draw.block].sum.iter().zip(again.sum);
        draw.weight * parts.map(|(&first, again)| (first - again / power).hi.abs()).sum::<f64>()
    };
    let measured = MARGIN * sample.iter().zip(again).map(difference).sum::<f64>();
    measured.clamp(estimate / MOST_OVERSTATED, estimate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_is_small_holds_the_heavy_blocks_and_stands_for_all() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut sizes: Vec<f64> = (0..512).map(|_| 1.0 + rng.f64()).collect();
        (sizes[0], sizes[300]) = (500.0, 60.0);
        let total: f64 = sizes.iter().sum();
        let sample = Measuring::within(1e-8).sample(&sizes, total * 1e6).unwrap();
        assert!(sample.len() <= 34);
        assert!([0, 300].iter().all(|&heavy| sample.iter().any(|draw| draw.block == heavy)));
        let estimate: f64 = sample.iter().map(|draw| draw.weight * sizes[draw.block]).sum();
        assert!((estimate / total - 1.0).abs() < 0.1);
        for modulus in [total * 1e9, total * 1e3] {
            assert!(Measuring::within(1e-8).sample(&sizes, modulus).is_none());
        }
    }
}
