//! The partial sums that add up to each factor of a term.
//!
//! A column's signed sum is w + l + t: the walk's part, the lanes' and the tiles'. On its own, it
//! is the vector w + l, plus the scalar t. Two columns can also be taken as one factor:
//!
//! (w + l + t)(w' + l' + t') = (w + l)(w' + l') + (w t' + w' t) + (l t' + l' t + t t')
//!
//! No partial sum here depends on all three parts, so each serves many terms, and the pair costs two
//! additions and no multiplication. That saves a quarter of the real operations, and a third of
//! the complex ones. The partial sums round, so only doubles are paired.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::lanes::{Lanes, Number};
use super::signs::{Signs, LANE_ENTRIES, TILE};
use super::tables::{add_planes, splat, Aligned, Table};

/// One plane of the scalars of two tiles: a multiple of any back end's vectors.
pub type Band = [f64; 2 * TILE];

/// The steps of the walk that are taken at once. Their running products fill half of the registers.
pub const fn steps_of<S: Simd, const P: usize>() -> usize {
    match S::REGISTER_COUNT / (2 * TILE * P) {
        0 => 1,
        fits => fits,
    }
}

pub struct PartialSums<S: Simd, L, const P: usize> {
    lanes: L,
    /// The factors in a term.
    pub count: usize,
    /// The columns, with one of ones to make up the last pair.
    cols: usize,
    /// l, by vector and column; and t, by band and column.
    lane_sums: Aligned<Number<S, P>>,
    tile_sums: Aligned<[Band; P]>,
    pub lane_weights: Aligned<S::f64s>,
    pub tile_weights: Vec<f64>,
    /// By factor and step.
    vectors: Aligned<Number<S, P>>,
    /// Only for pairs: by band, factor and step; and by vector, tile, factor and entry. The
    /// first factor's corners are multiplied by the tile's weights.
    scalars: Aligned<[Band; P]>,
    corners: Aligned<Number<S, P>>,
}

/// The partial sums of one tile and one vector of lanes, factor by factor.
pub struct Tile<'a, S: Simd, const P: usize> {
    pub vectors: &'a [Number<S, P>],
    pub scalars: &'a [[Band; P]],
    pub corners: &'a [Number<S, P>],
    /// Whether the tile's scalars are the second half of each band.
    pub second: bool,
    pub weights: &'a [f64],
}

impl<S: Simd, L: Lanes<P>, const P: usize> PartialSums<S, L, P> {
    const STEPS: usize = steps_of::<S, P>();

    /// `rows` has `width` doubles for each digit.
    #[inline(always)]
    pub fn new(simd: S, lanes: L, signs: &Signs, rows: &[f64], width: usize) -> Self {
        let count = if L::PAIRED { signs.order().div_ceil(2) } else { signs.order() };
        let cols = if L::PAIRED { 2 * count } else { count };
        let by_lane = Table::<P>::new(signs, signs.lanes(), rows, width, L::PARTS);
        let by_tile = Table::<P>::new(signs, signs.tiles(), rows, width, L::PARTS);
        let lane_entries = by_lane.weights.len().next_multiple_of(LANE_ENTRIES);
        let vectors = lane_entries / S::F64_LANES;
        let tiles = by_tile.weights.len().div_ceil(TILE);
        let if_paired = |length| if L::PAIRED { length } else { 0 };
        let mut partials = Self {
            lanes,
            count,
            cols,
            lane_sums: Aligned::zeros(vectors * cols),
            tile_sums: Aligned::zeros(tiles.div_ceil(2) * cols),
            lane_weights: Aligned::zeros(vectors),
            tile_weights: vec![0.0; tiles * TILE],
            vectors: Aligned::zeros(count * Self::STEPS),
            scalars: Aligned::zeros(if_paired(tiles.div_ceil(2) * count * Self::STEPS)),
            corners: Aligned::zeros(if_paired(vectors * tiles * count * TILE)),
        };
        by_lane.interleave(S::F64_LANES, cols, partials.lane_sums.doubles());
        by_tile.interleave(2 * TILE, cols, partials.tile_sums.doubles());
        partials.lane_weights.doubles()[..by_lane.weights.len()].copy_from_slice(&by_lane.weights);
        partials.tile_weights[..by_tile.weights.len()].copy_from_slice(&by_tile.weights);
        if L::PAIRED {
            partials.fill_corners(simd, tiles);
        }
        partials
    }

    #[inline(always)]
    fn fill_corners(&mut self, simd: S, tiles: usize) {
        let lanes = self.lanes;
        for (index, corners) in self.corners.chunks_exact_mut(self.count * TILE).enumerate() {
            let (vector, tile) = (index / tiles, index % tiles);
            let l = self.lane_sums[vector * self.cols..].chunks_exact(2);
            let t = self.tile_sums[tile / 2 * self.cols..].chunks_exact(2);
            for ((corners, l), t) in corners.chunks_exact_mut(TILE).zip(l).zip(t) {
                for (entry, corner) in corners.iter_mut().enumerate() {
                    let place = tile % 2 * TILE + entry;
                    let t = [broadcast(simd, &t[0], place), broadcast(simd, &t[1], place)];
                    let first = lanes.times(simd, lanes.plus(simd, l[0], t[0]), t[1]);
                    *corner = lanes.times_plus(simd, l[1], t[0], first);
                }
            }
            for (corner, &weight) in
                corners.iter_mut().zip(&self.tile_weights[tile * TILE..][..TILE])
            {
                *corner = lanes.weigh(simd, *corner, simd.splat_f64s(weight));
            }
        }
    }

    /// Makes the scalars of some steps. `walk` holds their sums, by column and step.
    #[inline(always)]
    pub fn make_scalars(&mut self, simd: S, walk: &[[f64; P]]) {
        let (lanes, steps) = (self.lanes, Self::STEPS);
        let outputs = self.scalars.chunks_exact_mut(self.count * steps);
        for (scalars, t) in outputs.zip(self.tile_sums.chunks_exact(self.cols)) {
            let inputs = t.chunks_exact(2).zip(walk.chunks_exact(2 * steps));
            for (scalars, (t, w)) in scalars.chunks_exact_mut(steps).zip(inputs) {
                for part in 0..2 * TILE / S::F64_LANES {
                    let t = [load(simd, &t[0], part), load(simd, &t[1], part)];
                    for (step, bands) in scalars.iter_mut().enumerate() {
                        let first = lanes.times(simd, splat(simd, w[step]), t[1]);
                        let sum = lanes.times_plus(simd, splat(simd, w[steps + step]), t[0], first);
                        for (band, plane) in bands.iter_mut().zip(sum) {
                            cast_slice_mut(band)[part] = plane;
                        }
                    }
                }
            }
        }
    }

    /// Makes the vectors of the same steps, for one vector of lanes.
    #[inline(always)]
    pub fn make_vectors(&mut self, simd: S, walk: &[[f64; P]], vector: usize) {
        let (steps, span) = (Self::STEPS, if L::PAIRED { 2 } else { 1 });
        let l = self.lane_sums[vector * self.cols..].chunks_exact(span);
        let inputs = l.zip(walk.chunks_exact(span * steps));
        for (vectors, (l, w)) in self.vectors.chunks_exact_mut(steps).zip(inputs) {
            let l = [l[0], l[span - 1]];
            for (step, vector) in vectors.iter_mut().enumerate() {
                let first = add_planes(simd, splat(simd, w[step]), l[0]);
                let last = add_planes(simd, splat(simd, w[(span - 1) * steps + step]), l[1]);
                *vector = if L::PAIRED { self.lanes.times(simd, first, last) } else { first };
            }
        }
    }

    #[inline(always)]
    pub fn tile(&self, vector: usize, tile: usize) -> Tile<'_, S, P> {
        let (stepped, cornered) = (self.count * Self::STEPS, self.count * TILE);
        let (scalars, corners) = if L::PAIRED {
            let start = (vector * self.tile_weights.len() / TILE + tile) * cornered;
            (&self.scalars[tile / 2 * stepped..][..stepped], &self.corners[start..][..cornered])
        } else {
            (&self.tile_sums[tile / 2 * self.count..][..self.count], &[][..])
        };
        Tile {
            vectors: &self.vectors[..stepped],
            scalars,
            corners,
            second: tile % 2 == 1,
            weights: &self.tile_weights[tile * TILE..][..TILE],
        }
    }
}

#[inline(always)]
pub fn broadcast<S: Simd, const P: usize>(
    simd: S,
    bands: &[Band; P],
    place: usize,
) -> Number<S, P> {
    let mut number = [simd.splat_f64s(0.0); P];
    for plane in 0..P {
        number[plane] = simd.splat_f64s(bands[plane][place]);
    }
    number
}

#[inline(always)]
fn load<S: Simd, const P: usize>(simd: S, bands: &[Band; P], part: usize) -> Number<S, P> {
    let mut number = [simd.splat_f64s(0.0); P];
    for plane in 0..P {
        number[plane] = cast_slice(&bands[plane])[part];
    }
    number
}
