//! What can be asked of a matrix of symbols, with every answer simplified.

use super::arrange::{arrange, Flips};
use super::identities::Identities;
use super::reader::read;
use super::{ParsedMatrix, Products};
use crate::determinant::{Arrangement, Line};
use crate::formula::evaluate::asymmetry;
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
        self.finish(vec![value], &identities, Flips::Anywhere)
    }

    pub fn inverse(&self, run: &Run) -> Result<Products<'static>> {
        let (matrix, identities) = self.read_checked(run)?;
        let algebra = identities.algebra;
        let determinant = matrix.determinant(algebra)?;
        if identities.shorten(determinant.clone())?.is_zero() {
            return Err(Error::input("`x` is singular, so it has no inverse.")
                .hint("Its determinant is 0 for all values of the symbols.")
                .hint("`adjugate(x, symbolic = TRUE)` exists all the same."));
        }
        // Every entry will spell out the determinant, or most of it.
        let cells = (self.subject.rows as f64).powi(2);
        run.admit_bytes("This inverse", cells * algebra.bytes(&determinant))?;
        let adjugate = self.transposed(matrix.cofactors(algebra)?);
        let entry = |it| run.check().and_then(|()| algebra.over(it, &determinant));
        self.finish(
            adjugate.iter().map(entry).collect::<Result<_>>()?,
            &identities,
            Flips::Numerators,
        )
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
        self.finish(entries, &identities, Flips::Numerators)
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
            let term = algebra.times(&entry_at(pattern, &matrix.entries, row, col), &minor)?;
            contributions.push(term.negated_if((row + col) % 2 == 1));
            minors.push(minor);
        }
        let all = [minors, contributions, vec![total]].concat();
        Ok((line, self.finish(all, &identities, Flips::Numerators)?))
    }

    /// The entries themselves.
    pub fn entries(&self, run: &Run) -> Result<Products<'static>> {
        let (FractionMatrix { pattern, entries }, identities) = read(self, run)?;
        let cells =
            (0..pattern.cols()).flat_map(|col| (0..pattern.rows()).map(move |row| (row, col)));
        let entries = cells.map(|(row, col)| entry_at(&pattern, &entries, row, col)).collect();
        self.finish(entries, &identities, Flips::Numerators)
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
