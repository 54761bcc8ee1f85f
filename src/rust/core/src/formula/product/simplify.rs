//! What can be asked of a matrix of symbols, with every answer simplified.

use super::arrange::{arrange, Flips};
use super::identities::Identities;
use super::reader::read;
use super::{ParsedMatrix, Products};
use crate::determinant::{Arrangement, Line};
use crate::formula::evaluate::asymmetry;
use crate::formula::symbolic::Expression;
use crate::matrix::Pattern;
use crate::polynomial::{Fraction, FractionMatrix};
use crate::run::Run;
use crate::{Error, Result};

/// Matrices come back column by column. All but a permanent and the entries need a square matrix.
impl ParsedMatrix {
    /// The determinant or the permanent, as the subject says.
    pub fn simplified(&self, run: &Run) -> Result<Products<'static>> {
        let (matrix, identities) = self.read_checked(run)?;
        let value = match self.subject.signed {
            true => matrix.determinant(identities.algebra)?,
            false => matrix.permanent(identities.algebra)?,
        };
        self.finish(vec![value], &identities, Flips::Each)
    }

    /// Also the determinant, if an identity that is not used here could still make it zero.
    pub fn inverse(&self, run: &Run) -> Result<(Products<'static>, Option<Products<'static>>)> {
        let (matrix, identities) = self.read_checked(run)?;
        let algebra = identities.algebra;
        let determinant = matrix.determinant(algebra)?;
        if identities.shorten(determinant.clone())?.is_zero() {
            return Err(Error::input("`x` is singular, so it has no inverse.")
                .hint("Its determinant is 0 for all values of the symbols.")
                .hint("`adjugate(x, symbolic = TRUE)` exists all the same."));
        }
        let entries = matrix.inverse(&determinant, algebra)?;
        let has_calls = self.unknowns.iter().any(|it| !matches!(it, Expression::Symbol(..)));
        let unproved = has_calls.then(|| self.finish(vec![determinant], &identities, Flips::Each));
        Ok((self.finish_square(entries, &identities)?, unproved.transpose()?))
    }

    pub fn minors(&self, arrangement: Arrangement, run: &Run) -> Result<Products<'static>> {
        let ((matrix, identities), order) = (self.read_checked(run)?, self.subject.rows);
        let cofactors = matrix.cofactors(identities.algebra)?;
        let unsigned =
            |(at, it): (usize, Fraction)| it.negated_if((at % order + at / order) % 2 == 1);
        let entries = match arrangement {
            Arrangement::Minors => cofactors.into_iter().enumerate().map(unsigned).collect(),
            Arrangement::Cofactors => cofactors,
            Arrangement::Adjugate => self.transposed(cofactors),
        };
        self.finish_square(entries, &identities)
    }

    /// The line's minors, then their contributions, then the determinant. Without a `line`, it takes
    /// the sparsest.
    pub fn laplace(&self, line: Option<Line>, run: &Run) -> Result<(Line, Products<'static>)> {
        let (matrix, identities) = self.read_checked(run)?;
        let (algebra, pattern) = (identities.algebra, &matrix.pattern);
        let line = line.unwrap_or_else(|| Line::with_fewest(pattern.rows(), pattern.cells()));
        let total = matrix.determinant(algebra)?;
        let (mut minors, mut contributions, mut bytes) = (Vec::new(), Vec::new(), 0.0);
        for (row, col) in (0..pattern.rows()).map(|place| line.cell(place)) {
            let minor = matrix.minor(row, col, algebra)?;
            bytes += algebra.bytes(&minor);
            run.admit_bytes("These minors", bytes)?;
            contributions
                .push(algebra.times(&entry_at(pattern, &matrix.entries, row, col), &minor)?);
            minors.push(minor);
        }
        let all = [minors, contributions, vec![total]].concat();
        let mut products = self.finish(all, &identities, Flips::Each)?;
        // A cell's sign stays in front, where a student would look for it.
        for place in 0..pattern.rows() {
            let ((row, col), term) =
                (line.cell(place), &mut products.items[pattern.rows() + place]);
            if (row + col) % 2 == 1 {
                term.constant = -&term.constant;
            }
        }
        Ok((line, products))
    }

    /// The entries themselves.
    pub fn entries(&self, run: &Run) -> Result<Products<'static>> {
        let (FractionMatrix { pattern, entries }, identities) = read(self, run)?;
        let cells =
            (0..pattern.cols()).flat_map(|col| (0..pattern.rows()).map(move |row| (row, col)));
        let entries = cells.map(|(row, col)| entry_at(&pattern, &entries, row, col)).collect();
        self.finish(entries, &identities, Flips::Each)
    }

    fn read_checked<'a>(&'a self, run: &'a Run) -> Result<(FractionMatrix, Identities<'a>)> {
        let (matrix, identities) = read(self, run)?;
        if self.subject.symmetric {
            if let Some((row, col)) = matrix.asymmetry(identities.algebra)? {
                return Err(asymmetry("`x`", row, col));
            }
        }
        Ok((matrix, identities))
    }

    fn transposed(&self, mut square: Vec<Fraction>) -> Vec<Fraction> {
        let order = self.subject.rows;
        for col in 0..order {
            (0..col).for_each(|row| square.swap(col * order + row, row * order + col));
        }
        square
    }

    fn finish_square(
        &self,
        all: Vec<Fraction>,
        identities: &Identities,
    ) -> Result<Products<'static>> {
        self.finish(all, identities, Flips::Square(self.subject.rows))
    }

    fn finish(
        &self,
        results: Vec<Fraction>,
        identities: &Identities,
        flips: Flips,
    ) -> Result<Products<'static>> {
        let results = results.into_iter().map(|it| identities.shorten(it));
        arrange(&results.collect::<Result<Vec<_>>>()?, self, flips, identities.algebra.run)
    }
}

fn entry_at(pattern: &Pattern, entries: &[Fraction], row: usize, col: usize) -> Fraction {
    pattern.index(row, col).map_or_else(Fraction::zero, |index| entries[index].clone())
}
