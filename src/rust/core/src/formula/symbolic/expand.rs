//! The determinant or permanent of a matrix of polynomials, by the one expansion by minors.
//!
//! Each line is first cleared of its denominators, so the expansion is in integers, and the
//! terms are divided by their product at the end. The cost is that of merging the minors' terms.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashMap;

use super::entry::RationalPolynomial;
use super::{Cell, SymbolMatrix};
use crate::formula::{describe_count, Formula, Subject, Table, Term, Unknowns};
use crate::matching::Matching;
use crate::matrix::Pattern;
use crate::minors::{Arithmetic, Plan};
use crate::number::{common_multiple, Scaled};
use crate::polynomial::{Packing, Polynomial, PolynomialMatrix, Polynomials};
use crate::run::Run;
use crate::{Error, Result};

/// What may be spent on finding out that a formula is too large.
const SECONDS_FOR_COUNTING: f64 = 0.2;

/// The entries that are not zero, by column and then row, which is the order of a pattern.
type Entries = BTreeMap<(usize, usize), RationalPolynomial>;

impl SymbolMatrix {
    pub fn expand(&self, run: &Run) -> Result<Formula<'static>> {
        let packing = Packing::new(&self.highest_powers()?);
        let ring = Polynomials { words: packing.words(), signed: self.subject.signed };
        let (mut entries, mut terms) = (Entries::new(), 0);
        for cell in &self.cells {
            let entry = cell.entry.expand(&packing, &ring, run)?;
            terms += entry.numerator.len();
            run.admit_bytes("Expanding these entries", (terms * ring.bytes_per_term()) as f64)?;
            if !entry.numerator.is_zero() {
                entries.insert((cell.col, cell.row), entry);
            }
        }
        if self.subject.symmetric {
            check_symmetry(&entries, &ring, run)?;
        }
        let pattern = self.pattern(|cell| entries.contains_key(&cell));
        let (entries, denominator) = self.clear_denominators(&entries, &ring, run)?;
        let sum = if Matching::largest(&pattern, run)?.size() < pattern.rows().min(pattern.cols()) {
            Polynomial::default()
        } else {
            let least = self.least_terms(&pattern, &entries, &packing, run)?;
            admit_terms("at least ", least, pattern.rows().min(pattern.cols()) as f64, run)?;
            let matrix =
                PolynomialMatrix { pattern: &pattern, entries: &entries, packing: &packing };
            if self.subject.signed {
                matrix.determinant(run)?
            } else {
                matrix.permanent(run)?
            }
        };
        self.tabulate(&sum, &denominator, &packing, run)
    }

    /// The cells, as (column, row), that pass `keep`.
    fn pattern(&self, keep: impl Fn((usize, usize)) -> bool) -> Pattern {
        let mut columns = vec![Vec::new(); self.subject.cols];
        for cell in self.cells.iter().filter(|cell| keep((cell.col, cell.row))) {
            columns[cell.col].push(cell.row);
        }
        Pattern::from_columns(self.subject.rows, columns)
    }

    /// A term takes at most one entry from each row, and one from each column.
    fn highest_powers(&self) -> Result<Vec<u32>> {
        let along = |line: fn(&Cell) -> usize| {
            let mut highest = FxHashMap::<(u32, usize), u64>::default();
            for cell in &self.cells {
                for (unknown, degree) in cell.entry.degrees() {
                    let highest = highest.entry((unknown, line(cell))).or_default();
                    *highest = degree.max(*highest);
                }
            }
            let mut totals = vec![0; self.unknowns().len()];
            highest.iter().for_each(|(key, degree)| totals[key.0 as usize] += degree);
            totals
        };
        let bounds = along(|cell| cell.row).into_iter().zip(along(|cell| cell.col));
        let powers = bounds.map(|(a, b)| i32::try_from(a.min(b)).map(|power| power as u32).ok());
        let powers: Option<_> = powers.collect();
        powers.ok_or_else(|| Error::too_large("This formula's powers could pass 2^31 - 1."))
    }

    /// Every term takes one entry from each line of the shorter side, so those lines are scaled.
    fn clear_denominators(
        &self,
        entries: &Entries,
        ring: &Polynomials,
        run: &Run,
    ) -> Result<(Vec<Polynomial>, BigInt)> {
        let Subject { rows, cols, .. } = self.subject;
        let line = |&(col, row): &(usize, usize)| if rows <= cols { row } else { col };
        let mut scales = vec![BigInt::one(); rows.min(cols)];
        for (cell, entry) in entries {
            scales[line(cell)] = common_multiple(scales[line(cell)].clone(), &entry.denominator);
        }
        let scaled = |(cell, entry): (_, &RationalPolynomial)| {
            let scale = ring.constant(&scales[line(cell)] / &entry.denominator);
            ring.product(&entry.numerator, &scale, run)
        };
        Ok((entries.iter().map(scaled).collect::<Result<_>>()?, scales.iter().product()))
    }

    /// A lower bound. Where a cell has an unknown to itself, nothing that it is part of can cancel,
    /// so each choice among such cells leaves a term. Equal cells across the diagonal may share
    /// one: then turning a choice's long cycles round gives the same term.
    fn least_terms(
        &self,
        pattern: &Pattern,
        entries: &[Polynomial],
        packing: &Packing,
        run: &Run,
    ) -> Result<f64> {
        let cells: Vec<_> = pattern.cells().collect();
        let (mut homes, mut factors) = (vec![Vec::new(); self.unknowns().len()], Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            for (monomial, _) in entry.terms() {
                packing.unpack(monomial, &mut factors);
                for factor in &factors {
                    let home = &mut homes[factor.unknown as usize];
                    home.extend((home.last() != Some(&index)).then_some(index));
                }
            }
        }
        let (mut free, mut mirrored) = (vec![false; cells.len()], false);
        for home in homes {
            match home[..] {
                [only] => free[only] = true,
                [a, b] if cells[a] == (cells[b].1, cells[b].0) && entries[a] == entries[b] => {
                    (free[a], free[b], mirrored) = (true, true, true);
                }
                _ => {}
            }
        }
        let choices = least_choices(&pattern.filter(|_, _, index| free[index]), run)?;
        Ok(if mirrored { choices / 2f64.powi(pattern.rows() as i32 / 3) } else { choices })
    }

    fn tabulate(
        &self,
        sum: &Polynomial,
        denominator: &BigInt,
        packing: &Packing,
        run: &Run,
    ) -> Result<Formula<'static>> {
        let mut factors = Vec::new();
        let sample = sum.terms().step_by(sum.len() / 64 + 1).map(|(monomial, _)| {
            packing.unpack(monomial, &mut factors);
            factors.len()
        });
        admit_terms("", sum.len() as f64, sample.max().unwrap_or(0) as f64, run)?;
        let (mut table, mut coefficients) = (Table::default(), Vec::new());
        let mut places = FxHashMap::default();
        for (line, (monomial, integer)) in (1..).zip(sum.terms()) {
            let coefficient = *places.entry(integer.clone()).or_insert(coefficients.len());
            if coefficient == coefficients.len() || line % 4096 == 0 {
                run.check()?;
            }
            if coefficient == coefficients.len() {
                coefficients.push(match denominator.is_one() {
                    true => integer.big().into_owned().into(),
                    false => BigRational::new(integer.big().into_owned(), denominator.clone()),
                });
            }
            packing.unpack(monomial, &mut factors);
            table.push(Term { line, coefficient, factors: &factors })?;
        }
        let unknowns = Unknowns::Named(self.unknowns().to_vec());
        Ok(Formula { subject: self.subject, unknowns, coefficients, table: Some(table) })
    }
}

fn admit_terms(qualifier: &str, terms: f64, width: f64, run: &Run) -> Result<()> {
    let qualifier = if terms.is_finite() { qualifier } else { "" };
    let what = format!("This formula has {qualifier}{}, and", describe_count(terms.floor()));
    run.admit_bytes(&what, terms * Table::cost_per_term(width).bytes)
}

/// The ways to choose a cell in each line if they are quick to count, else M. Hall's bound: d! if
/// there is any way and each line has d cells.
fn least_choices(pattern: &Pattern, run: &Run) -> Result<f64> {
    if pattern.rows() != pattern.cols() || Matching::largest(pattern, run)?.size() < pattern.rows()
    {
        return Ok(0.0);
    }
    let plan = Plan::new(pattern, run)?;
    if plan.cost(5e-9, 16.0).seconds > SECONDS_FOR_COUNTING {
        let fewest = (0..pattern.cols()).map(|col| pattern.column(col).len()).min();
        return Ok((1..=fewest.unwrap_or(0)).map(|d| d as f64).product());
    }
    let ones = vec![Scaled::<f64>::one(); pattern.cell_count()];
    Ok(plan.expand(&Arithmetic::PERMANENT, &ones, 5e-9, run)?.map_or(0.0, Scaled::value))
}

fn check_symmetry(entries: &Entries, ring: &Polynomials, run: &Run) -> Result<()> {
    let over = |a: &RationalPolynomial, b: &RationalPolynomial| {
        ring.product(&a.numerator, &ring.constant(b.denominator.clone()), run)
    };
    for (&(col, row), entry) in entries {
        match entries.get(&(row, col)) {
            Some(mirror) if over(entry, mirror)? == over(mirror, entry)? => {}
            _ => return Err(crate::formula::evaluate::asymmetry("`x`", row, col)),
        }
    }
    Ok(())
}
