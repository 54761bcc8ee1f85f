//! A determinant or permanent from its values: on a [`Grid`], modulo enough primes.
//!
//! Nothing is left to chance. The unknowns are those of the [`Lattice`], each degree is bounded by
//! the best assignment of the entries' degrees, and the coefficients by Hadamard's inequality.
//! A point or a prime at which the matrix is singular gives the value 0, like any other.

use std::slice::from_mut;

use bytemuck::cast_slice_mut;
use pulp::{Simd, WithSimd};
use rustc_hash::FxHashMap;

use super::costs::{VECTOR_PRODUCT, VECTOR_UPDATE};
use super::grid::{node, Grid, Points};
use super::lanes::{lanes, Lanes, Layout};
use super::lattice::Lattice;
use super::matrix::PolynomialMatrix;
use super::residues::{combine, Coefficients, Primes};
use crate::matching::{self, Costs};
use crate::matrix::Pattern;
use crate::number::FloatModulus;
use crate::polynomial::Polynomial;
use crate::run::{Cost, Run};
use crate::Result;

pub const WHAT: &str = "This interpolation";
/// An entry is reduced after this many of its terms.
const UNREDUCED_TERMS: usize = 16;
/// Glynn's signs must fit in a word.
const MAX_PERMANENT_ORDER: usize = 60;
/// Threads take about this much work at a time.
const SECONDS_PER_BLOCK: f64 = 2e-3;

pub struct Interpolation<'a> {
    matrix: PolynomialMatrix<'a>,
    signed: bool,
    lattice: Lattice,
    /// The least that each coordinate of a term can be. The grid counts from here.
    lowest: Vec<i64>,
    pub grid: Grid,
    pub primes: Primes,
    layout: Layout,
}

impl<'a> Interpolation<'a> {
    /// `None` if there would be too many unknowns, points or primes.
    pub fn plan(matrix: PolynomialMatrix<'a>, signed: bool, run: &Run) -> Result<Option<Self>> {
        let order = matrix.order();
        let lattice = (signed || order <= MAX_PERMANENT_ORDER).then(|| Lattice::find(matrix));
        let Some(lattice) = lattice.flatten() else { return Ok(None) };
        let Some(primes) = Primes::new(matrix, signed, order + UNREDUCED_TERMS) else {
            return Ok(None);
        };
        let rank = lattice.rank();
        let most = |weight: &dyn Fn(&[i64]) -> i64| {
            let mut terms = lattice.coordinates.chunks_exact(rank).map(weight);
            let each = |entry: &Polynomial| terms.by_ref().take(entry.len()).max().unwrap_or(0);
            heaviest(matrix.pattern, &matrix.entries.iter().map(each).collect::<Vec<_>>(), run)
        };
        let (mut lowest, mut degrees) = (Vec::new(), Vec::new());
        for axis in 0..rank {
            lowest.push(-most(&|term| -term[axis])?);
            degrees.push((most(&|term| term[axis])? - lowest[axis]) as u64);
        }
        let total = match rank {
            0 | 1 => degrees.iter().sum(),
            _ => (most(&|term| term.iter().sum())? - lowest.iter().sum::<i64>()) as u64,
        };
        let distinct =
            degrees.iter().enumerate().all(|(axis, &it)| node(axis, it) < primes.limit / 2);
        let layout = if signed { Layout::of(matrix.pattern) } else { Layout::dense(order) };
        let grid = Grid { degrees, total };
        let feasible = distinct && grid.count() < f64::from(u32::MAX);
        Ok(feasible.then_some(Self { matrix, signed, lattice, lowest, grid, primes, layout }))
    }

    fn seconds_per_vector(&self) -> f64 {
        let (terms, rank) = (self.matrix.term_count() as f64, self.lattice.rank() as f64);
        let monomials = terms.min(self.grid.count());
        self.layout.seconds(self.signed)
            + 3.0 * terms * VECTOR_UPDATE
            + rank * (2.0 * monomials + 100.0) * VECTOR_PRODUCT
    }

    pub fn cost(&self, run: &Run) -> Cost {
        let (points, lanes) = (self.grid.count(), run.backend().lanes() as f64);
        let each = (points / lanes).ceil() * self.seconds_per_vector() + self.grid.seconds();
        let shared = self.primes.overhead(self.matrix, points, self.lattice.rank());
        let seconds = shared.seconds + self.primes.count() * each;
        let working = 8.0 * lanes * (self.layout.cells() + self.matrix.term_count()) as f64;
        let own = points * self.grid.bytes_per_point() + working * run.threads_for(seconds) as f64;
        Cost::new(seconds, shared.bytes + own)
    }

    pub fn compute(&self, run: &Run) -> Result<Polynomial> {
        let job = run.job(WHAT, self.cost(run))?;
        let (method, points) = (self.primes.find(run)?, self.grid.points(run)?);
        let (terms, seconds) = (Terms::new(self), self.cost(run).seconds);
        let all = self.matrix.entries.iter().flat_map(|entry| entry.terms()).map(|term| term.1);
        let coefficients = Coefficients::new(self.matrix.term_count(), all.enumerate());
        let mut values = vec![vec![0.0; points.count]; method.images().len()];
        // A block reduces the coefficients anew, which takes about as long as one vector of points.
        let vectors = ((SECONDS_PER_BLOCK / self.seconds_per_vector()) as usize).max(1);
        let length = vectors * run.backend().lanes();
        let interpolating = self.grid.seconds() * values.len() as f64;
        let per_value = (1.0 - interpolating / seconds) / (points.count * values.len()) as f64;
        let blocks = values.iter_mut().zip(method.images()).flat_map(|(values, image)| {
            values
                .chunks_mut(length)
                .enumerate()
                .map(|(block, values)| (image.modulus, block * length, values))
        });
        run.for_each(seconds, blocks, |(modulus, start, values), run| {
            let (coefficients, count) = (&coefficients.modulo(modulus, run), values.len());
            let (field, terms, points) = (FloatModulus::new(modulus), &terms, &points);
            run.backend().dispatch(Block {
                plan: self,
                terms,
                coefficients,
                field,
                points,
                start,
                values,
                run,
            })?;
            job.advance(count as f64 * per_value)
        })?;
        run.for_each(
            interpolating,
            values.iter_mut().zip(method.images()),
            |(values, image), run| {
                points.interpolate(values, FloatModulus::new(image.modulus), run)?;
                job.advance(self.grid.seconds() / seconds)
            },
        )?;
        let (places, integers): (Vec<_>, Vec<_>) =
            combine(&method, &values, run)?.into_iter().unzip();
        let (mut monomials, mut coordinates) = (Vec::new(), Vec::new());
        for (index, place) in places.into_iter().enumerate() {
            if index % 4096 == 0 {
                run.check()?;
            }
            coordinates.clear();
            coordinates.extend(
                points.get(place).iter().zip(&self.lowest).map(|(&it, low)| low + i64::from(it)),
            );
            self.lattice.append_monomial(&coordinates, self.matrix.packing, &mut monomials);
        }
        Ok(Polynomial::from_sorted(monomials, integers))
    }
}

/// The greatest total weight of cells in different rows and columns, of which there must be a choice.
fn heaviest(pattern: &Pattern, weights: &[i64], run: &Run) -> Result<i64> {
    if weights.iter().all(|&weight| weight == weights[0]) {
        return Ok(weights[0] * pattern.cols() as i64);
    }
    let entries: Vec<f64> = weights.iter().map(|&weight| weight as f64).collect();
    let layout = matching::Layout::Sparse(pattern);
    let rows = matching::least_sum(Costs { layout, entries: &entries, factor: -1.0 }, run)?;
    Ok(layout.indices(&rows.expect("the pattern has a matching")).map(|index| weights[index]).sum())
}

/// How to evaluate the entries, so that each power and each monomial is computed once at a point.
struct Terms {
    /// For each axis, the exponents that occur, in rising order.
    exponents: Vec<Vec<i64>>,
    /// For each monomial and axis, a place among all the axes' exponents. The first monomial is the
    /// one that brings the result's lowest powers to 0.
    monomials: Vec<u32>,
    monomial_count: usize,
    /// The monomial of each term of each entry.
    of_term: Vec<u32>,
    /// For each entry, where it is stored, and how many terms it has.
    cells: Vec<(usize, usize)>,
}

impl Terms {
    fn new(plan: &Interpolation) -> Self {
        let (rank, shift) =
            (plan.lattice.rank(), plan.lowest.iter().map(|it| -it).collect::<Vec<_>>());
        let (mut distinct, mut places) = (vec![&shift[..]], FxHashMap::default());
        let place = |term: usize| {
            let coordinates = &plan.lattice.coordinates[term * rank..][..rank];
            *places.entry(coordinates).or_insert_with(|| {
                distinct.push(coordinates);
                distinct.len() as u32 - 1
            })
        };
        let of_term = (0..plan.matrix.term_count()).map(place).collect();
        let (mut exponents, mut monomials) =
            (Vec::<Vec<i64>>::new(), vec![0; distinct.len() * rank]);
        for axis in 0..rank {
            let mut own: Vec<i64> = distinct.iter().map(|it| it[axis]).collect();
            own.sort_unstable();
            own.dedup();
            let earlier: usize = exponents.iter().map(Vec::len).sum();
            for (index, monomial) in distinct.iter().enumerate() {
                monomials[index * rank + axis] =
                    (earlier + own.partition_point(|&it| it < monomial[axis])) as u32;
            }
            exponents.push(own);
        }
        let cells = plan
            .matrix
            .cells()
            .map(|((row, col), entry)| (plan.layout.place(row, col), entry.len()));
        Self {
            exponents,
            monomials,
            monomial_count: distinct.len(),
            of_term,
            cells: cells.collect(),
        }
    }
}

/// The values at some points in a row, from `start` on, modulo one prime.
struct Block<'a> {
    plan: &'a Interpolation<'a>,
    terms: &'a Terms,
    coefficients: &'a [f64],
    field: FloatModulus,
    points: &'a Points,
    start: usize,
    values: &'a mut [f64],
    run: &'a Run,
}

impl WithSimd for Block<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        let Self { plan, terms, coefficients, field, points, start, values, run } = self;
        let (field, rank) = (Lanes::new(simd, field), terms.exponents.len());
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let (mut cells, mut powers) = (vec![zero; plan.layout.cells()], Vec::new());
        let mut monomials = vec![one; terms.monomial_count];
        for (vector, values) in values.chunks_mut(S::F64_LANES).enumerate() {
            powers.clear();
            for (axis, exponents) in terms.exponents.iter().enumerate() {
                let mut nodes = one;
                let own = cast_slice_mut::<_, f64>(from_mut(&mut nodes));
                for (lane, x) in own.iter_mut().enumerate() {
                    let point =
                        points.get(start + vector * S::F64_LANES + lane.min(values.len() - 1));
                    *x = node(axis, point[axis].into()) as f64;
                }
                let (nodes, mut power, mut reached) = (field.reduce(nodes), one, 0);
                for &exponent in exponents {
                    // Fermat's theorem makes a negative step a positive one.
                    power = field.product(
                        power,
                        match exponent - reached {
                            1 => nodes,
                            step => field
                                .powers([nodes], step.rem_euclid(field.prime as i64 - 1) as u64)[0],
                        },
                    );
                    powers.push(power);
                    reached = exponent;
                }
            }
            for (monomial, places) in
                monomials.iter_mut().zip(terms.monomials.chunks_exact(rank.max(1)))
            {
                *monomial = powers[places[0] as usize];
                for &place in &places[1..] {
                    *monomial = field.product(*monomial, powers[place as usize]);
                }
            }
            if terms.cells.len() < cells.len() {
                cells.fill(zero);
            }
            let mut all = terms.of_term.iter().zip(coefficients);
            for &(place, count) in &terms.cells {
                let mut sum = zero;
                for (done, (&monomial, &coefficient)) in (1..=count).zip(&mut all) {
                    sum = simd.mul_add_e_f64s(
                        monomials[monomial as usize],
                        simd.splat_f64s(coefficient),
                        sum,
                    );
                    if done % UNREDUCED_TERMS == 0 {
                        sum = field.reduce(sum);
                    }
                }
                cells[place] = sum;
            }
            let value = match plan.signed {
                true => field.determinant(plan.layout, &mut cells, run)?,
                false => field.permanent(plan.matrix.order(), &mut cells, run)?,
            };
            let value = field.product(value, monomials[0]);
            values.copy_from_slice(&lanes::<S>(&value)[..values.len()]);
        }
        Ok(())
    }
}
