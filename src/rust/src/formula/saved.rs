//! A `gendet_formula`, to and from the core's. It is plain R data that may have been saved or edited,
//! so nothing in it is trusted. docs/stored-formats.md gives its layout.

use std::borrow::Cow;

use extendr_api::prelude::{list, Rinternals, Robj};
use gendet_core::formula::symbolic::SymbolMatrix;
use gendet_core::formula::{damaged, Formula, Subject, Table, Unknowns};
use gendet_core::number::parse_number;
use gendet_core::run::Run;
use gendet_core::Result;
use num_rational::BigRational;

use crate::strings::{read_string, write_strings};
use crate::values::{field, write_vector, Borrowed};

pub fn unreadable(name: &str) -> gendet_core::Error {
    damaged(&format!("its `{name}` can't be read"))
}

pub fn integers<'r>(list: &Borrowed<'r>, name: &str) -> Result<Cow<'r, [i32]>> {
    list.field(name).slice().map(Cow::Borrowed).ok_or_else(|| unreadable(name))
}

pub fn strings<'r>(list: &Borrowed<'r>, name: &str) -> Result<Vec<Cow<'r, str>>> {
    list.field(name).strings().ok_or_else(|| unreadable(name))
}

pub fn read_subject(formula: &Robj) -> Result<Subject> {
    let [rows @ 0..=i32::MAX, cols @ 0..=i32::MAX] = integers(&formula.into(), "dim")?[..] else {
        return Err(unreadable("dim"));
    };
    let signed = match read_string(&field(formula, "kind")).as_deref() {
        Some("determinant") => true,
        Some("permanent") => false,
        _ => return Err(unreadable("kind")),
    };
    let symmetric = field(formula, "symmetric").as_bool().ok_or_else(|| unreadable("symmetric"))?;
    Ok(Subject { rows: rows as usize, cols: cols as usize, signed, symmetric })
}

pub fn read_symbol(formula: &Robj) -> Result<String> {
    read_string(&field(formula, "symbol")).ok_or_else(|| unreadable("symbol"))
}

/// A fraction was saved in lowest terms. To reduce a long one again would take most of the time.
pub fn read_coefficient(text: &str) -> Option<BigRational> {
    let part =
        |text| parse_number(text).ok().filter(BigRational::is_integer).map(|it| it.into_raw().0);
    let parts = text.split_once('/').and_then(|(above, below)| part(above).zip(part(below)));
    match parts.filter(|(above, below)| above.bits() > 64 && *below > 1.into()) {
        Some((above, below)) => Some(BigRational::new_raw(above, below)),
        None => parse_number(text).ok(),
    }
}

pub fn read_formula(formula: &Robj) -> Result<Formula<'_>> {
    let (subject, saved) = (read_subject(formula)?, Borrowed::from(formula));
    if saved.field("terms").is_null() {
        return Formula::generated(subject, read_symbol(formula)?);
    }
    let unknowns = match field(formula, "symbol").is_null() {
        true => Unknowns::Named(strings(&saved, "unknowns")?.into_iter().map(Into::into).collect()),
        false => Unknowns::Cells(read_symbol(formula)?),
    };
    read_listed(subject, unknowns, &saved)
}

/// From the `coefficients` and `terms` of `saved`.
pub fn read_listed<'r>(
    subject: Subject,
    unknowns: Unknowns,
    saved: &Borrowed<'r>,
) -> Result<Formula<'r>> {
    let (coefficients, terms) = (strings(saved, "coefficients")?, saved.field("terms"));
    let coefficients: Option<_> = coefficients.iter().map(|text| read_coefficient(text)).collect();
    let table = Table {
        line: integers(&terms, "line")?,
        coefficient: integers(&terms, "coefficient")?,
        size: integers(&terms, "size")?,
        unknown: integers(&terms, "unknown")?,
        power: integers(&terms, "power")?,
    };
    Formula::listed(
        subject,
        unknowns,
        coefficients.ok_or_else(|| unreadable("coefficients"))?,
        table,
    )
}

/// The matrix of symbols that `formula` came from, if it came from one.
pub fn read_symbols(saved: &Robj, formula: &Formula, run: &Run) -> Result<Option<SymbolMatrix>> {
    match formula.unknowns {
        Unknowns::Cells(_) => Ok(None),
        Unknowns::Named(_) => {
            SymbolMatrix::of(formula, &strings(&saved.into(), "entries")?, run).map(Some)
        }
    }
}

/// The fields that R adds to a formula for it to hold these terms.
pub fn write_terms(formula: Formula, run: &Run) -> Result<Robj> {
    let unknowns = match formula.unknowns {
        Unknowns::Cells(_) => ().into(),
        Unknowns::Named(names) => write_strings(names.into_iter(), run)?,
    };
    let coefficients = write_strings(formula.coefficients.iter().map(ToString::to_string), run)?;
    let Table { line, coefficient, size, unknown, power } = formula.table.unwrap_or_default();
    let column = |values: Cow<[i32]>| write_vector(values.iter().copied());
    let terms = list!(
        line = column(line)?,
        coefficient = column(coefficient)?,
        size = column(size)?,
        unknown = column(unknown)?,
        power = column(power)?
    );
    Ok(list!(unknowns = unknowns, coefficients = coefficients, terms = terms).into())
}
