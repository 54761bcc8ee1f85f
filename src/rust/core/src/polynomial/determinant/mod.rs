//! The determinant or permanent of a matrix of polynomials.
//!
//! A square matrix is split into its irreducible blocks. Each takes the method that is predicted to
//! be quickest. All are exact, and give the same terms in the same order.
//!
//! | method | suits | costs |
//! | --- | --- | --- |
//! | [`markov`] | AR(1) and its kin | n^2 products of entries |
//! | [`pencil`] | A + x B, by [`hessenberg`] reduction | n^3 for each prime |
//! | [`interpolation`] | few unknowns | n^3 (a permanent: n 2^n) for each point and prime |
//! | [`elimination`] | minors that stay small, or vanish ([`dependence`]) | n^3 products of minors |
//! | [`expansion`] | many unknowns; narrow bands; oblong permanents | up to n 2^n products by an entry |
//!
//! The costs of the two modular methods are known beforehand. Those of the last two follow the sizes of
//! the minors, which are not. So they are tried first, and give up when they fall behind.

mod costs;
mod dependence;
mod elimination;
mod expansion;
mod grid;
mod hessenberg;
mod interpolation;
mod lanes;
mod lattice;
mod markov;
mod matrix;
mod pencil;
mod residues;
mod size;

pub use matrix::PolynomialMatrix;
pub use size::{admit_terms, describe_count, unpacked_bytes};

use super::Polynomial;
use crate::matching::{irreducible_blocks, is_odd, Block, Matching};
use crate::minors::Semiring;
use crate::run::{Cost, Run};
use crate::Result;
use elimination::{eliminate, Outcome};
use expansion::{Excess, Expansion};
use interpolation::Interpolation;
use pencil::Pencil;

/// With no more products of terms than this, an expansion is over before anything else is planned.
const UNPLANNED_PRODUCTS: f64 = 3000.0;
/// An expansion that is predicted to take over this many times as long as a modular method may still
/// win, if its minors are sparse. It gets the reciprocal of this part of the time to show that.
const LONG_ODDS: f64 = 4.0;
/// Elimination multiplies minors together, so its time goes with the square of their terms.
const MAX_ELIMINATED_TERMS: f64 = 1e5;

impl PolynomialMatrix<'_> {
    /// For a square matrix.
    pub fn determinant(self, run: &Run) -> Result<Polynomial> {
        self.sum(true, run)
    }

    /// For any shape.
    pub fn permanent(self, run: &Run) -> Result<Polynomial> {
        self.sum(false, run)
    }

    fn sum(self, signed: bool, run: &Run) -> Result<Polynomial> {
        let (rows, cols) = (self.pattern.rows(), self.pattern.cols());
        if rows != cols {
            return match Matching::largest(self.pattern, run)?.size() < rows.min(cols) {
                true => Ok(Polynomial::default()),
                false => Expansion::plan(self, signed, run)?.compute(run),
            };
        }
        let Some(blocks) = irreducible_blocks(self.pattern, run)? else {
            return Ok(Polynomial::default());
        };
        admit_terms("at least ", size::least_terms(self, run)?, rows as f64, run)?;
        if blocks.len() == 1 {
            return self.irreducible(signed, run);
        }
        self.by_blocks(blocks, signed, run)
    }

    fn by_blocks(self, mut blocks: Vec<Block>, signed: bool, run: &Run) -> Result<Polynomial> {
        // A small block that vanishes spares the large ones.
        blocks.sort_by_key(|block| block.cols.len());
        let odd = |lines: fn(&Block) -> &Vec<usize>| {
            is_odd(&blocks.iter().flat_map(lines).copied().collect::<Vec<_>>())
        };
        let negative = signed && odd(|block| &block.rows) != odd(|block| &block.cols);
        let ring = self.ring(signed);
        let mut factors = vec![ring.constant(if negative { -1 } else { 1 }.into())];
        let mut bytes = 0;
        for block in &blocks {
            run.check()?;
            let factor = self.submatrix(block).view(self.packing).irreducible(signed, run)?;
            if factor.is_zero() {
                return Ok(factor);
            }
            bytes += ring.heap_bytes(&factor);
            run.admit_bytes("The factors of this formula", bytes as f64)?;
            factors.push(factor);
        }
        size::product(factors, &ring, run)
    }

    fn irreducible(self, signed: bool, run: &Run) -> Result<Polynomial> {
        let terms_in =
            |col| self.entries[self.pattern.span(col)].iter().map(Polynomial::len).sum::<usize>();
        let products: f64 = (0..self.order()).map(|col| terms_in(col) as f64).product();
        if self.order() == 1 {
            return Ok(self.entries[0].clone());
        } else if products <= UNPLANNED_PRODUCTS {
            return Expansion::plan(self, signed, run)?.compute(run);
        }
        if let Some(found) = signed.then(|| markov::determinant(self, run)).transpose()?.flatten() {
            return Ok(found);
        }
        let modular = Modular::cheapest(self, signed, run)?;
        let known = modular.as_ref().map_or(f64::INFINITY, |method| method.cost(run).seconds);
        let expansion = match Expansion::is_slower_than(self, known) && modular.is_some() {
            true => None,
            false => Some(Expansion::plan(self, signed, run)?),
        };
        let least = expansion
            .as_ref()
            .map_or(f64::INFINITY, |it| seconds_if_admitted(it.least_cost(), run));
        if signed {
            if dependence::is_proved_singular(self, known.min(least), run)? {
                return Ok(Polynomial::default());
            }
            match eliminate(self, known.min(least), run)? {
                Outcome::Singular => return Ok(Polynomial::default()),
                Outcome::Regular(determinant) => return Ok(determinant),
                Outcome::Abandoned => {}
            }
        }
        let Some(modular) = modular else {
            let expansion = expansion.expect("planned when nothing else is");
            return self.with_many_unknowns(&expansion, signed, run);
        };
        if let Some(expansion) = expansion {
            let (terms, bits) = modular.typical_minor();
            let allowed = match expansion.seconds(terms, bits) / known {
                ..1.0 => known * LONG_ODDS,
                ..LONG_ODDS => known,
                _ => known / LONG_ODDS,
            };
            if let Some(sum) =
                (least < allowed).then(|| expansion.attempt(allowed, run)).transpose()?.flatten()
            {
                return Ok(sum);
            }
        }
        modular.compute(run)
    }

    /// Elimination has so far given way to the expansion. If that turns out not to fit, elimination
    /// gets another try, unless the result is too long for it.
    fn with_many_unknowns(
        self,
        expansion: &Expansion,
        signed: bool,
        run: &Run,
    ) -> Result<Polynomial> {
        let Some(Excess { bytes, terms }) = expansion.foresee_excess(run)? else {
            return expansion.compute(run);
        };
        if signed && terms < MAX_ELIMINATED_TERMS {
            return Ok(match eliminate(self, f64::INFINITY, run)? {
                Outcome::Regular(determinant) => determinant,
                Outcome::Singular => Polynomial::default(),
                Outcome::Abandoned => unreachable!("it had no rival"),
            });
        }
        run.admit_bytes(&size::describe_estimate(terms), bytes)?;
        expansion.compute(run)
    }
}

/// Infinite if the work is past a limit.
fn seconds_if_admitted(cost: Cost, run: &Run) -> f64 {
    run.admit("", cost).map_or(f64::INFINITY, |()| cost.seconds)
}

enum Modular<'a> {
    Pencil(Pencil<'a>),
    Interpolation(Interpolation<'a>),
}

impl<'a> Modular<'a> {
    /// Among those that are within the limits.
    fn cheapest(matrix: PolynomialMatrix<'a>, signed: bool, run: &Run) -> Result<Option<Self>> {
        let seconds = |method: &Self| seconds_if_admitted(method.cost(run), run);
        let pencil = signed.then(|| Pencil::find(matrix)).flatten().map(Self::Pencil);
        let planning = matrix.entries.len() as f64 * costs::PLANNING_A_CELL;
        let unbeaten = pencil.as_ref().is_some_and(|it| seconds(it) < planning);
        let plan = if unbeaten { None } else { Interpolation::plan(matrix, signed, run)? };
        let methods = pencil.into_iter().chain(plan.map(Self::Interpolation));
        Ok(methods
            .filter(|it| seconds(it).is_finite())
            .min_by(|a, b| seconds(a).total_cmp(&seconds(b))))
    }

    fn cost(&self, run: &Run) -> Cost {
        match self {
            Self::Pencil(pencil) => pencil.cost(run),
            Self::Interpolation(plan) => plan.cost(run),
        }
    }

    /// The terms in a dense minor of half the order, and the bits of its coefficients.
    fn typical_minor(&self) -> (f64, f64) {
        match self {
            Self::Pencil(pencil) => (pencil.terms() as f64 / 2.0, pencil.primes.bits / 2.0),
            Self::Interpolation(plan) => (plan.grid.halved().count(), plan.primes.bits / 2.0),
        }
    }

    fn compute(&self, run: &Run) -> Result<Polynomial> {
        match self {
            Self::Pencil(pencil) => pencil.determinant(run),
            Self::Interpolation(plan) => plan.compute(run),
        }
    }
}

#[cfg(test)]
mod tests;
