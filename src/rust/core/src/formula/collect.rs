//! A formula as a polynomial in one of its unknowns: the coefficient of each power.

use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::render::{self, Style};
use super::symbolic::Expression;
use super::{Formula, Power, Table, Term, Unknowns};
use crate::run::{Cost, Run};
use crate::{Error, Result};

const WHAT: &str = "Listing these coefficients";
/// What each power takes, here and in R, even if its coefficient is zero.
const BYTES_PER_POWER: f64 = 300.0;

/// The terms that share a power, without it.
#[derive(Default)]
struct Part {
    table: Table<'static>,
    coefficients: Vec<BigRational>,
    /// From the whole formula's places of the coefficients to these.
    places: FxHashMap<usize, usize>,
}

impl Formula<'_> {
    /// By rising power, if the terms hold at most one unknown. Zero has one coefficient.
    pub fn numeric_coefficients(&self, run: &Run) -> Result<Vec<BigRational>> {
        let (mut found, mut only) = (vec![BigRational::zero()], None);
        // The first term of any generated formula above order 1 settles the matter.
        let limit = self.table.is_none().then_some(1);
        self.stream("Reading", Cost::default(), limit, run, |term| {
            for factor in term.factors {
                let first = *only.get_or_insert(factor.unknown);
                if first != factor.unknown {
                    return Err(self.refuse_several([first, factor.unknown])?);
                }
            }
            let power = term.factors.iter().map(|factor| factor.power as usize).sum();
            let sum = slot(&mut found, power, run)?;
            let coefficient = &self.coefficients[term.coefficient];
            *sum = if sum.is_zero() { coefficient.clone() } else { &*sum + coefficient };
            Ok(())
        })?;
        Ok(found)
    }

    /// By rising power of `unknown`, as R code in the other unknowns.
    pub fn coefficients_of(&self, unknown: &str, run: &Run) -> Result<Vec<String>> {
        let (unknown, mut parts) = (self.find_unknown(unknown)?, vec![Part::default()]);
        let (each, mut others) = (Table::cost_per_term(self.rough_width()), Vec::<Power>::new());
        self.stream("Collecting", each, None, run, |term| {
            let own = term.factors.iter().find(|factor| factor.unknown == unknown);
            let part = slot(&mut parts, own.map_or(0, |own| own.power as usize), run)?;
            let coefficient = *part.places.entry(term.coefficient).or_insert_with(|| {
                part.coefficients.push(self.coefficients[term.coefficient].clone());
                part.coefficients.len() - 1
            });
            others.clear();
            others.extend(term.factors.iter().filter(|factor| factor.unknown != unknown));
            part.table.push(Term { line: 1, coefficient, factors: &others })
        })?;
        let spell = |Part { table, coefficients, .. }| {
            if table.is_empty() {
                return Ok("0".into());
            }
            let (subject, unknowns) = (self.subject, self.unknowns.clone());
            render::code(
                &Formula { subject, unknowns, coefficients, table: Some(table) },
                true,
                run,
            )
        };
        parts.into_iter().map(spell).collect()
    }

    /// `text` is R code, or a name that code would put in backticks.
    fn find_unknown(&self, text: &str) -> Result<u32> {
        let name = Expression::Symbol(text.into(), Vec::new());
        let place = |wanted: &Expression| match (&self.unknowns, wanted) {
            (Unknowns::Named(names), _) => {
                let code = Style::CODE.expression(wanted);
                names.iter().position(|name| *name == code)
            }
            (Unknowns::Cells(own), Expression::Symbol(name, indices)) if own == name => {
                let [row, col] = indices[..] else { return None };
                let (order, mirrored) = (self.subject.rows, self.subject.symmetric && row > col);
                let (row, col) = if mirrored { (col, row) } else { (row, col) };
                let line = |index: u32| (index as usize).checked_sub(1).filter(|&it| it < order);
                Some(line(row)? * order + line(col)?)
            }
            (Unknowns::Cells(_), _) => None,
        };
        if let Some(index) = Expression::parse(text).iter().chain([&name]).find_map(place) {
            return Ok(index as u32);
        }
        let shown = (0..self.unknown_count().min(6) as u32).map(|index| self.quoted(index));
        let shown = shown.collect::<Result<Vec<_>>>()?.join(", ");
        let hint = match self.unknown_count() {
            0 => "It has none.".into(),
            1..=6 => format!("It has {shown}."),
            _ => format!("It has {shown}, and more."),
        };
        Err(Error::input(format!("`unknown` is {text:?}, which the formula does not have."))
            .hint(hint))
    }

    fn quoted(&self, unknown: u32) -> Result<String> {
        Ok(format!("{:?}", Style::CODE.expression(&self.unknown(unknown as usize)?)))
    }

    fn refuse_several(&self, unknowns: [u32; 2]) -> Result<Error> {
        let (first, second) = (self.quoted(unknowns[0])?, self.quoted(unknowns[1])?);
        Ok(Error::input(format!("The formula has several unknowns, such as {first} and {second}."))
            .hint(format!("Say whose powers to collect, as in `unknown = {first}`.")))
    }
}

/// The item for a power, in a list that grows to hold it.
fn slot<'l, T: Default>(list: &'l mut Vec<T>, power: usize, run: &Run) -> Result<&'l mut T> {
    if power >= list.len() {
        run.admit_bytes(WHAT, power as f64 * BYTES_PER_POWER)?;
        list.resize_with(power + 1, T::default);
    }
    Ok(&mut list[power])
}
