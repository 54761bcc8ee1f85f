//! From a matrix of entries to a matrix of polynomials, and from its determinant to a formula.
//!
//! Each line is first cleared of its denominators, so the work is in integers, and the terms are
//! divided by their product at the end.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashMap;

use super::entry::RationalPolynomial;
use super::{Cell, SymbolMatrix};
use crate::formula::{Formula, Subject, Table, Term, Unknowns};
use crate::matrix::Pattern;
use crate::minors::Semiring;
use crate::number::common_multiple;
use crate::polynomial::{admit_terms, Packing, Polynomial, PolynomialMatrix, Polynomials};
use crate::run::Run;
use crate::{Error, Result};

const CELLS_PER_CHECK: usize = 1024;
/// A gcd takes time with the square of its length, so a denominator is kept in parts of this size.
const BITS_PER_PART: u64 = 512;

impl SymbolMatrix {
    pub fn expand(&self, run: &Run) -> Result<Formula<'static>> {
        let packing = Packing::new(&self.highest_powers()?);
        let ring = Polynomials { words: packing.words(), signed: self.subject.signed };
        let (pattern, entries) = self.expand_entries(&packing, &ring, run)?;
        if self.subject.symmetric {
            check_symmetry(&pattern, &entries, &ring, run)?;
        }
        let (entries, scales) = clear_denominators(&pattern, entries, &ring, run)?;
        let matrix = PolynomialMatrix { pattern: &pattern, entries: &entries, packing: &packing };
        let sum = if self.subject.signed { matrix.determinant(run) } else { matrix.permanent(run) };
        self.tabulate(&sum?, &in_parts(scales), &packing, run)
    }

    /// The entries that are not zero, in the order of their pattern.
    fn expand_entries(
        &self,
        packing: &Packing,
        ring: &Polynomials,
        run: &Run,
    ) -> Result<(Pattern, Vec<RationalPolynomial>)> {
        let Subject { rows, cols, .. } = self.subject;
        let mut by_column = vec![Vec::new(); cols];
        self.cells.iter().for_each(|cell| by_column[cell.col].push(cell));
        let (mut columns, mut entries) =
            (vec![Vec::new(); cols], Vec::with_capacity(self.cells.len()));
        let (mut bytes, mut expanded) = (0, vec![None::<usize>; self.distinct.len()]);
        for (index, cell) in by_column.into_iter().flatten().enumerate() {
            let entry = match expanded[cell.entry] {
                Some(place) => RationalPolynomial::clone(&entries[place]),
                None => self.distinct[cell.entry].expand(packing, ring, run)?,
            };
            bytes += ring.heap_bytes(&entry.numerator);
            if entry.numerator.len() > CELLS_PER_CHECK || index % CELLS_PER_CHECK == 0 {
                run.check()?;
                run.admit_bytes("Expanding these entries", bytes as f64)?;
            }
            if !entry.numerator.is_zero() {
                columns[cell.col].push(cell.row);
                expanded[cell.entry] = Some(entries.len());
                entries.push(entry);
            }
        }
        Ok((Pattern::from_columns(rows, columns), entries))
    }

    /// A term takes at most one entry from each row, and one from each column.
    fn highest_powers(&self) -> Result<Vec<u32>> {
        let degrees: Vec<_> = self.distinct.iter().map(|it| Vec::from_iter(it.degrees())).collect();
        let along = |line: fn(&Cell) -> usize| {
            let mut highest = FxHashMap::<(u32, usize), u64>::default();
            for cell in &self.cells {
                for &(unknown, degree) in &degrees[cell.entry] {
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

    fn tabulate(
        &self,
        sum: &Polynomial,
        denominator: &[BigInt],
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
                coefficients.push(in_lowest_terms(integer.big().into_owned(), denominator, run)?);
            }
            packing.unpack(monomial, &mut factors);
            table.push(Term { line, coefficient, factors: &factors })?;
        }
        let unknowns = Unknowns::Named(self.unknowns().to_vec());
        Ok(Formula { subject: self.subject, unknowns, coefficients, table: Some(table) })
    }
}

/// The entries in integers, and what each line was multiplied by. Every term takes one entry from
/// each line of the shorter side. A square matrix has its rows or its columns scaled, whichever
/// lengthens the coefficients less.
fn clear_denominators(
    pattern: &Pattern,
    entries: Vec<RationalPolynomial>,
    ring: &Polynomials,
    run: &Run,
) -> Result<(Vec<Polynomial>, Vec<BigInt>)> {
    let counts = [pattern.rows(), pattern.cols()];
    let mut sides = Vec::new();
    for side in (0..2).filter(|&side| counts[side] <= counts[1 - side]) {
        let mut scales = vec![BigInt::one(); counts[side]];
        for (cell, entry) in pattern.cells().zip(&entries).filter(|it| !it.1.denominator.is_one()) {
            run.check()?;
            let scale = &mut scales[[cell.0, cell.1][side]];
            *scale = common_multiple(std::mem::take(scale), &entry.denominator);
        }
        sides.push((side, scales));
    }
    let bits = |it: &(usize, Vec<BigInt>)| it.1.iter().map(BigInt::bits).sum::<u64>();
    let (side, scales) =
        sides.into_iter().min_by_key(bits).expect("one side is no longer than the other");
    let terms: usize = entries.iter().map(|entry| entry.numerator.len()).sum();
    let mean_bits =
        scales.iter().map(BigInt::bits).sum::<u64>() as f64 / scales.len().max(1) as f64;
    run.admit_bytes("Clearing these denominators", terms as f64 * mean_bits / 8.0)?;
    let scaled = |((row, col), entry): (_, RationalPolynomial)| match &scales[[row, col][side]] {
        scale if *scale == entry.denominator => Ok(entry.numerator),
        scale => {
            run.check()?;
            ring.product(&entry.numerator, &ring.constant(scale / entry.denominator), run)
        }
    };
    Ok((pattern.cells().zip(entries).map(scaled).collect::<Result<_>>()?, scales))
}

/// Fewer factors with the same product.
fn in_parts(factors: Vec<BigInt>) -> Vec<BigInt> {
    let mut parts: Vec<BigInt> = Vec::new();
    for factor in factors.into_iter().filter(|factor| !factor.is_one()) {
        match parts.last_mut().filter(|last| last.bits() + factor.bits() <= BITS_PER_PART) {
            Some(last) => *last *= factor,
            None => parts.push(factor),
        }
    }
    parts
}

fn in_lowest_terms(mut numerator: BigInt, parts: &[BigInt], run: &Run) -> Result<BigRational> {
    let mut denominator = BigInt::one();
    for part in parts {
        run.check()?;
        let shared = (&numerator % part).gcd(part);
        denominator *= part / &shared;
        numerator /= shared;
    }
    Ok(BigRational::new_raw(numerator, denominator))
}

fn check_symmetry(
    pattern: &Pattern,
    entries: &[RationalPolynomial],
    ring: &Polynomials,
    run: &Run,
) -> Result<()> {
    let over = |a: &RationalPolynomial, b: &RationalPolynomial| {
        ring.product(&a.numerator, &ring.constant(b.denominator.clone()), run)
    };
    for ((row, col), entry) in pattern.cells().zip(entries) {
        run.check()?;
        match pattern.index(col, row).map(|index| &entries[index]) {
            Some(mirror) if over(entry, mirror)? == over(mirror, entry)? => {}
            _ => return Err(crate::formula::evaluate::asymmetry("`x`", row, col)),
        }
    }
    Ok(())
}
