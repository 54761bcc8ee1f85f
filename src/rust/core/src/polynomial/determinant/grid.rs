//! Interpolation modulo a prime, on the points of a box whose coordinates have a bounded sum.
//!
//! Such a set holds every point below any of its own, so Newton's form needs no other point. It
//! takes divided differences along each axis in turn, and then Horner's rule along each.

use super::costs::{INTERPOLATING_A_PAIR, INTERPOLATING_A_POINT};
use crate::number::FloatModulus;
use crate::run::Run;
use crate::Result;

/// A grid with a higher total degree is counted as its whole box.
const MAX_COUNTED_DEGREE: u64 = 1 << 16;
/// Residues stay exact in doubles through this many rounds of differences.
const UNREDUCED_ROUNDS: usize = 24;
const UPDATES_PER_CHECK: usize = 1 << 18;

/// The exponents that a polynomial may have, which also number the points that fix it.
#[derive(Clone, Debug)]
pub struct Grid {
    pub degrees: Vec<u64>,
    pub total: u64,
}

/// The value that an axis takes at this coordinate. It keeps clear of 0 and of the small numbers at
/// which pivots tend to vanish.
#[inline(always)]
pub fn node(axis: usize, coordinate: u64) -> u64 {
    10_007 + 613 * (axis * axis) as u64 + coordinate
}

impl Grid {
    /// The number of points, or a little more.
    pub fn count(&self) -> f64 {
        if self.total > MAX_COUNTED_DEGREE {
            return self.degrees.iter().map(|&degree| degree as f64 + 1.0).product();
        }
        // For each sum, the points that have no greater.
        let mut within = vec![1.0; self.total as usize + 1];
        for &degree in &self.degrees {
            let (before, mut window) = (within.clone(), 0.0);
            for (sum, count) in within.iter_mut().enumerate() {
                window +=
                    before[sum] - sum.checked_sub(degree as usize + 1).map_or(0.0, |it| before[it]);
                *count = window;
            }
        }
        within[self.total as usize]
    }

    /// That of a typical minor of half the order.
    pub fn halved(&self) -> Self {
        Self {
            degrees: self.degrees.iter().map(|it| it.div_ceil(2)).collect(),
            total: self.total.div_ceil(2),
        }
    }

    /// The time to interpolate modulo one prime.
    pub fn seconds(&self) -> f64 {
        let along = |&degree: &u64| INTERPOLATING_A_POINT + degree as f64 * INTERPOLATING_A_PAIR;
        self.count() * self.degrees.iter().map(along).sum::<f64>()
    }

    /// What [`Points`] take, for each one.
    pub fn bytes_per_point(&self) -> f64 {
        8.0 * self.degrees.len() as f64
    }

    /// There must be fewer than 2^32.
    pub fn points(&self, run: &Run) -> Result<Points> {
        let axes = self.degrees.len();
        let (mut point, mut sum, mut count) = (vec![0_u32; axes], 0, 0);
        let mut coordinates = Vec::with_capacity(axes * self.count() as usize);
        let mut has_room = Vec::new();
        'points: loop {
            coordinates.extend(&point);
            has_room.push(sum < self.total);
            count += 1;
            if count % UPDATES_PER_CHECK == 0 {
                run.check()?;
            }
            for (own, &degree) in point.iter_mut().zip(&self.degrees).rev() {
                if u64::from(*own) < degree && sum < self.total {
                    (*own, sum) = (*own + 1, sum + 1);
                    continue 'points;
                }
                sum -= u64::from(std::mem::take(own));
            }
            break;
        }
        // A step along an axis keeps the lexical order, so the points that can take one pair off
        // with those that have taken one.
        let steps = |axis: usize| {
            run.check()?;
            let own = |index: usize| u64::from(coordinates[index * axes + axis]);
            let mut arrivals = (0..count).filter(|&index| own(index) > 0);
            let step = |index| match has_room[index] && own(index) < self.degrees[axis] {
                true => arrivals.next().map_or(0, |it| it as u32),
                false => 0,
            };
            Ok((0..count).map(step).collect())
        };
        let next = (0..axes).map(steps).collect::<Result<_>>()?;
        let longest = self.degrees.iter().max().map_or(1, |&degree| degree as usize + 1);
        Ok(Points { count, longest, coordinates, next })
    }
}

/// A grid's points, in lexical order.
pub struct Points {
    pub count: usize,
    longest: usize,
    coordinates: Vec<u32>,
    /// For each axis and point, the point that is one step further, or 0.
    next: Vec<Vec<u32>>,
}

impl Points {
    #[inline(always)]
    pub fn get(&self, index: usize) -> &[u32] {
        &self.coordinates[index * self.next.len()..][..self.next.len()]
    }

    /// Replaces a polynomial's value at each point by its coefficient with those exponents.
    pub fn interpolate(&self, values: &mut [f64], field: FloatModulus, run: &Run) -> Result<()> {
        let factorial = (1..self.longest).fold(1.0, |product, k| field.product(product, k as f64));
        let mut reciprocals = vec![field.inverse(factorial); self.longest];
        for k in (1..self.longest).rev() {
            reciprocals[k - 1] = field.product(reciprocals[k], k as f64);
        }
        let (mut line, mut places, mut unchecked) = (Vec::new(), Vec::new(), 0);
        let stages = [true, false]
            .into_iter()
            .flat_map(|it| (0..self.next.len()).map(move |axis| (it, axis)));
        for (differencing, axis) in stages {
            let next = &self.next[axis];
            for start in (0..self.count).filter(|&it| next[it] != 0 && self.get(it)[axis] == 0) {
                places.clear();
                places.extend(std::iter::successors(Some(start), |&it| {
                    Some(next[it] as usize).filter(|&it| it != 0)
                }));
                line.clear();
                line.extend(places.iter().map(|&place| values[place]));
                for round in 0..line.len() {
                    unchecked += line.len();
                    if unchecked >= UPDATES_PER_CHECK {
                        unchecked = 0;
                        run.check()?;
                    }
                    let last = line.len() - 1 - round;
                    if differencing {
                        values[places[round]] =
                            field.product(field.reduce(line[0]), reciprocals[round]);
                        difference(
                            &mut line[..=last],
                            round % UNREDUCED_ROUNDS == UNREDUCED_ROUNDS - 1,
                            field,
                            run,
                        );
                    } else {
                        multiply_out(
                            &mut line[last..],
                            field.reduce(node(axis, last as u64) as f64),
                            field,
                            run,
                        );
                    }
                }
                if !differencing {
                    places.iter().zip(&line).for_each(|(&place, &x)| values[place] = x);
                }
            }
        }
        Ok(())
    }
}

/// Each value but the last becomes the step to the next. The nodes are evenly spaced, so the
/// division can wait.
#[inline]
fn difference(line: &mut [f64], reduce: bool, field: FloatModulus, run: &Run) {
    with_next(
        line,
        run,
        #[inline(always)]
        |own, next| if reduce { field.reduce(next - own) } else { next - own },
    );
}

/// One step of Horner's rule: from c and the coefficients of q, those of c + (x - node) q.
#[inline]
fn multiply_out(line: &mut [f64], node: f64, field: FloatModulus, run: &Run) {
    with_next(
        line,
        run,
        #[inline(always)]
        |own, next| field.reduce(own - node * next),
    );
}

#[inline(always)]
fn with_next(line: &mut [f64], run: &Run, update: impl Fn(f64, f64) -> f64) {
    run.backend().vectorised(
        #[inline(always)]
        || {
            for at in 1..line.len() {
                line[at - 1] = update(line[at - 1], line[at]);
            }
        },
    );
}
