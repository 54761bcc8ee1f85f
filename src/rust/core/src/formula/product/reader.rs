//! Entries as factored fractions.

use num_rational::BigRational;
use num_traits::Signed;

use super::identities::Identities;
use super::parsed::{
    as_power_of_root, inner_divisors, radicand, sine_and_cosine, Cell, ParsedMatrix,
};
use crate::formula::render::Style;
use crate::formula::symbolic::{refuse_entry, Expression};
use crate::matrix::Pattern;
use crate::polynomial::{Algebra, Fraction, FractionMatrix};
use crate::run::Run;
use crate::Result;

/// The entries, and the identities between their unknowns.
pub fn read<'a>(
    parsed: &'a ParsedMatrix,
    run: &'a Run,
) -> Result<(FractionMatrix, Identities<'a>)> {
    let algebra = Algebra { packing: &parsed.packing, run };
    let identities = Identities::new(algebra, &parsed.unknowns);
    let mut reader =
        Reader { parsed, algebra, identities, known: vec![None; parsed.unknowns.len()] };
    let (mut columns, mut bytes) = (vec![Vec::new(); parsed.subject.cols], 0.0);
    for cell in &parsed.cells {
        let entry = reader.read(&cell.expression, cell)?;
        let entry = reader.identities.shorten(entry)?;
        bytes += algebra.bytes(&entry);
        run.admit_bytes("Simplifying these entries", bytes)?;
        columns[cell.col].extend((!entry.is_zero()).then_some((cell.row, entry)));
    }
    let rows = columns.iter().map(|column| column.iter().map(|it| it.0));
    let pattern = Pattern::from_columns(parsed.subject.rows, rows);
    let entries = columns.into_iter().flatten().map(|it| it.1).collect();
    Ok((FractionMatrix { pattern, entries }, reader.identities))
}

struct Reader<'a> {
    parsed: &'a ParsedMatrix,
    algebra: Algebra<'a>,
    identities: Identities<'a>,
    /// The unknowns that have been met.
    known: Vec<Option<Fraction>>,
}

impl Reader<'_> {
    /// `expression` is part of `cell`.
    fn read(&mut self, expression: &Expression, cell: &Cell) -> Result<Fraction> {
        let algebra = self.algebra;
        algebra.run.check()?;
        match expression {
            Expression::Number(value, _) => Ok(value.clone().into()),
            Expression::Negative(part) => Ok(-self.read(part, cell)?),
            Expression::Sum(parts) => algebra
                .sum(&parts.iter().map(|it| self.read(it, cell)).collect::<Result<Vec<_>>>()?),
            Expression::Product(factors) => {
                factors.iter().try_fold(Fraction::one(), |product, (part, divides)| match divides {
                    true => algebra.over(&product, &self.divisor(part, cell)?),
                    false => algebra.times(&product, &self.read(part, cell)?),
                })
            }
            Expression::Power(base, exponent) => match exponent.integer() {
                Some(power @ 0..) => Ok(self.read(base, cell)?.pow(power.into())),
                Some(power) => Ok(self.divisor(base, cell)?.pow(power.into())),
                None => match as_power_of_root(expression) {
                    Some(power) => self.read(&power, cell),
                    None => self.unknown(expression, cell),
                },
            },
            Expression::Symbol(..) | Expression::Call(..) => self.unknown(expression, cell),
        }
    }

    fn divisor(&mut self, expression: &Expression, cell: &Cell) -> Result<Fraction> {
        let divisor = self.read(expression, cell)?;
        let divisor = self.identities.shorten(divisor)?;
        if divisor.is_zero() {
            let fault = "divides by zero.\nIts divisor is 0 for all values of the symbols.";
            let text = Style::CODE.expression(&cell.expression);
            return Err(refuse_entry(cell.row, cell.col, &text, fault));
        }
        Ok(divisor)
    }

    fn unknown(&mut self, unknown: &Expression, cell: &Cell) -> Result<Fraction> {
        let parsed = self.parsed;
        let place = |it: &Expression| parsed.place(it).expect("the survey met it");
        let own = place(unknown);
        if let Some(known) = &self.known[own as usize] {
            return Ok(known.clone());
        }
        let mut value = self.algebra.unknown(own);
        if let Some(radicand) = radicand(unknown) {
            let square = self.read(radicand, cell)?;
            let square = self.identities.shorten(square)?;
            match rational_root(&square) {
                Some(root) => value = root.into(),
                None => self.identities.add_root(own, square),
            }
        } else {
            for divisor in inner_divisors(unknown) {
                self.divisor(divisor, cell)?;
            }
        }
        if let Some(pair) = sine_and_cosine(unknown) {
            self.identities.add_angle(pair.each_ref().map(place))?;
        }
        self.known[own as usize] = Some(value.clone());
        Ok(value)
    }
}

/// Left as an unknown, `sqrt(4)` would hide that `sqrt(4) - 2` is zero.
fn rational_root(square: &Fraction) -> Option<BigRational> {
    let value =
        Some(&square.constant).filter(|it| square.factors.is_empty() && !it.is_negative())?;
    let [above, below] =
        [value.numer(), value.denom()].map(|it| Some(it.sqrt()).filter(|root| root * root == *it));
    Some(BigRational::new_raw(above?, below?))
}
