//! `symdet()`, `symperm()`, and the methods of a formula.

pub mod points;
pub mod saved;

use extendr_api::prelude::{extendr, extendr_module, list, List, Robj};
use gendet_core::answer::Answer;
use gendet_core::formula::render::{self, Figures, Format, Notation, Page, Spelling};
use gendet_core::formula::symbolic::SymbolMatrix;
use gendet_core::formula::{confirm, Formula};
use gendet_core::matrix::{Entries, Matrix};
use gendet_core::number::round_ratio;
use gendet_core::run::{Cost, Run};
use gendet_core::{Error, Result};
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;

use crate::answers::{Form, Wording};
use crate::boundary::{enter, Call, Warning};
use crate::callback::call_function;
use crate::exact::write_entries;
use crate::input::{Batch, Numbers};
use crate::strings::{read_paths, read_string, write_strings};
use crate::values::{write_indices, write_vector, Borrowed};
use points::{Points, TOLERANCE};
use saved::{read_formula, read_subject, read_symbols, write_terms};

const VALUE: &str = "The formula's value";
const WORDING: Wording = Wording::USUAL.offering("Give it `bigz` or `bigq` numbers.");
/// Evaluating one term at one point.
pub const SECONDS_PER_TERM: f64 = 2e-8;
const PARSING_A_BYTE: Cost = Cost { seconds: 2e-7, bytes: 50.0 };

pub fn limit(n: f64) -> Option<u64> {
    n.is_finite().then_some(n as u64)
}

/// `digits` is NULL, or a number that R has checked.
pub fn spelling(name: &str, digits: &Robj) -> Spelling {
    let notation = match name {
        "unicode" => Notation::Unicode,
        "latex" => Notation::Latex,
        _ => Notation::Code,
    };
    let figures = digits.as_integer().map_or(Figures::Exact, |it| Figures::Rounded(it as u32));
    Spelling { figures, ..notation.into() }
}

fn file_format(name: &str) -> Format {
    match name {
        "html" => Format::Html,
        "latex" => Format::Latex,
        "r" => Format::R,
        _ => Format::Text,
    }
}

fn warn_of_range(mut exponents: impl Iterator<Item = i64>, what: &str, hint: &str, call: &Call) {
    if exponents.any(|exponent| !(-1022..=1023).contains(&exponent)) {
        call.warn(Warning::Range, format!("{what} is outside the range of doubles.\n{hint}"));
    }
}

/// Exact numbers as text, or as the nearest doubles.
fn write_numbers(values: &[BigRational], exact: bool, what: &str, call: &Call) -> Result<Robj> {
    if exact {
        return write_strings(values.iter().map(ToString::to_string), &call.run);
    }
    let rounded = values.iter().map(round_ratio);
    let exponents = rounded.clone().filter(|it| !it.is_zero()).map(|it| it.exponent());
    warn_of_range(exponents, what, "Use `exact = TRUE`.", call);
    write_vector(rounded.map(|value| value.value()))
}

/// Values are exact if the point is, and integer if nothing that they come from is a fraction.
fn form_at(formula: &Formula, point: &Matrix) -> Form {
    let integer = matches!(point.entries, Entries::Integer(_))
        && formula.coefficients.iter().all(BigRational::is_integer);
    let (exact, complex) = (point.doubles().is_none(), point.is_complex());
    Form { exact, log: false, tol: TOLERANCE, complex, integer }
}

pub fn write_values(answers: &[Answer], form: Form, call: &Call) -> Result<Robj> {
    let wording = Wording {
        undefined: "it divides by zero, or an unknown in it is infinite",
        cause: "rounding errors may be as large as it is",
        accuracy: "An unknown in it could be computed only in doubles.",
        ..WORDING
    };
    form.write_with(answers, &|_| VALUE.into(), wording, call)
}

fn seconds_per_value(formula: &Formula) -> f64 {
    formula.table.as_ref().map_or(0, |it| it.len()) as f64 * SECONDS_PER_TERM
}

/// For a formula that so far has only its entries.
fn parse_entries(formula: &Robj, run: &Run) -> Result<SymbolMatrix> {
    let entries = Borrowed::from(formula).field("entries").strings().unwrap_or_default();
    SymbolMatrix::parse(read_subject(formula)?, &entries, run)
}

#[extendr]
fn formula_expand(formula: Robj) -> Robj {
    enter(|call| write_terms(parse_entries(&formula, &call.run)?.expand(&call.run)?, &call.run))
}

/// The variables of the entries, which must all parse.
#[extendr]
fn formula_variables(formula: Robj) -> Robj {
    enter(|call| {
        write_strings(parse_entries(&formula, &call.run)?.variables().iter().cloned(), &call.run)
    })
}

#[extendr]
fn formula_count(formula: Robj, exact: bool) -> Robj {
    enter(|call| {
        write_numbers(&[read_formula(&formula)?.count().into()], exact, "The number of terms", call)
    })
}

#[extendr]
fn formula_head(formula: Robj, n: f64) -> Robj {
    enter(|call| write_terms(read_formula(&formula)?.head(n as u64, &call.run)?, &call.run))
}

#[extendr]
fn formula_tail(formula: Robj, n: f64) -> Robj {
    enter(|call| write_terms(read_formula(&formula)?.tail(n as u64, &call.run)?, &call.run))
}

/// By rising power: numbers if `unknown` is NULL, and otherwise code.
#[extendr]
fn formula_coefficients(formula: Robj, unknown: Robj, exact: bool) -> Robj {
    enter(|call| {
        let (formula, run) = (read_formula(&formula)?, &call.run);
        match read_string(&unknown) {
            Some(unknown) => {
                write_strings(formula.coefficients_of(&unknown, run)?.into_iter(), run)
            }
            None => {
                write_numbers(&formula.numeric_coefficients(run)?, exact, "A coefficient", call)
            }
        }
    })
}

#[extendr]
fn formula_forms(formula: Robj, exact: bool) -> Robj {
    enter(|call| {
        let forms = read_formula(&formula)?.forms(&call.run)?;
        let squares: Vec<i32> = forms.iter().map(|form| form.squares as i32).collect();
        let (coefficients, terms): (Vec<_>, Vec<_>) =
            forms.into_iter().map(|form| (form.coefficient, form.terms.into())).unzip();
        let coefficient = write_numbers(&coefficients, exact, "A coefficient", call)?;
        let terms = write_numbers(&terms, exact, "A number of terms", call)?;
        Ok(list!(squares = squares, coefficient = coefficient, terms = terms).into())
    })
}

/// The columns of the data frame. `coefficient` is for R to index with `place`.
#[extendr]
fn formula_columns(formula: Robj, exact: bool) -> Robj {
    enter(|call| {
        let formula = read_formula(&formula)?;
        let listing = render::list(&formula, Notation::Code, false, None, &call.run)?;
        let integers = |values: Vec<usize>| write_vector(values.into_iter().map(|it| it as i32));
        Ok(list!(
            line = write_vector(listing.line.into_iter().map(|line| line as i32))?,
            coefficient = write_numbers(&formula.coefficients, exact, "A coefficient", call)?,
            place = write_indices(listing.coefficient)?,
            squares = integers(listing.squares)?,
            term = write_strings(listing.text.into_iter(), &call.run)?
        )
        .into())
    })
}

/// The first `n` terms, each with its sign and coefficient.
#[extendr]
fn formula_terms(formula: Robj, style: &str, n: f64, digits: Robj) -> Robj {
    enter(|call| {
        let listing = render::list(
            &read_formula(&formula)?,
            spelling(style, &digits),
            true,
            limit(n),
            &call.run,
        )?;
        write_strings(listing.text.into_iter(), &call.run)
    })
}

#[extendr]
fn formula_lines(formula: Robj, style: &str, n: f64, digits: Robj) -> Robj {
    enter(|call| {
        let lines = render::console_lines(
            &read_formula(&formula)?,
            spelling(style, &digits),
            limit(n),
            &call.run,
        )?;
        write_strings(lines.into_iter(), &call.run)
    })
}

#[extendr]
fn formula_code(formula: Robj, indices: bool) -> Robj {
    enter(|call| {
        let code = render::code(&read_formula(&formula)?, indices, &call.run)?;
        write_strings([code].into_iter(), &call.run)
    })
}

/// The sum in short pieces, each parsed by `parser`, because R's parser can't be interrupted.
#[extendr]
fn formula_partial_sums(formula: Robj, indices: bool, parser: Robj) -> Robj {
    enter(|call| {
        let mut sums = Vec::new();
        render::partial_sums(
            &read_formula(&formula)?,
            indices,
            PARSING_A_BYTE,
            &call.run,
            &mut |sum| {
                sums.push(call_function(&parser, &[sum.into()])?);
                Ok(())
            },
        )?;
        Ok(List::from_values(sums).into())
    })
}

#[extendr]
fn formula_write(formula: Robj, path: Robj, format: &str, title: &str, part: Robj) -> Robj {
    enter(|call| {
        let part = read_string(&part);
        let page = Page { format: file_format(format), title, part: part.as_deref() };
        render::write(&read_formula(&formula)?, page, &read_paths(&path)[0], &call.run)
            .map(Into::into)
    })
}

#[extendr]
fn formula_file_bytes(formula: Robj, format: &str) -> Robj {
    enter(|_| Ok(render::predict_bytes(&read_formula(&formula)?, file_format(format))?.into()))
}

/// For a formula of a matrix of symbols: its variables, its unknowns as code that is safe to run,
/// and the cells in which each unknown stands.
#[extendr]
fn formula_symbols(formula: Robj) -> Robj {
    enter(|call| {
        let (saved, formula) = (&formula, read_formula(&formula)?);
        let symbols = read_symbols(saved, &formula, &call.run)?;
        let symbols = symbols.ok_or_else(|| Error::input("The formula has no entries."))?;
        let places = symbols.cells.iter().flat_map(|cell| {
            symbols.unknowns_in(cell).flat_map(|unknown| [cell.row, cell.col, unknown as usize])
        });
        Ok(list!(
            variables = write_strings(symbols.variables().iter().cloned(), &call.run)?,
            unknowns = write_strings(symbols.unknowns().iter().cloned(), &call.run)?,
            places = places.map(|place| place as i32 + 1).collect::<Vec<_>>()
        )
        .into())
    })
}

/// The entries of any matrix, as a vector of base or gmp numbers.
#[extendr]
fn dense_numbers(x: Robj, arg: &str) -> Robj {
    enter(|call| {
        let numbers = Numbers::read(&x, arg, &call.run)?;
        write_entries(&numbers.matrix().dense(&call.run)?)
    })
}

/// For a formula of cells, at each matrix of a batch.
#[extendr]
fn formula_at_matrices(formula: Robj, x: Robj, arg: &str) -> Robj {
    enter(|call| {
        let (formula, batch) = (read_formula(&formula)?, Batch::read(&x, arg, &call.run)?);
        let form = Form::read(&batch, &().into(), &false.into(), &TOLERANCE.into())?;
        let seconds = batch.count() as f64 * seconds_per_value(&formula);
        let answers = call.run.map(seconds, batch.count(), |index, run| {
            formula.value(&batch.item(index), &batch.label(arg, index), form.accuracy(), run)
        })?;
        form.write_with(&answers, &|_| VALUE.into(), WORDING, call)
    })
}

/// For a formula of named unknowns.
#[extendr]
fn formula_at_points(formula: Robj, points: Robj) -> Robj {
    enter(|call| {
        let (formula, points) = (read_formula(&formula)?, Points::read(&points, &call.run)?);
        let form =
            points.form(formula.coefficients.iter().all(BigRational::is_integer), &call.run)?;
        let places = Vec::from_iter(0..formula.unknown_count());
        let each = seconds_per_value(&formula) + points.program.seconds();
        let answers =
            call.run.map(points.count() as f64 * each, points.count(), |index, run| {
                points.at(index, |point| point.value(&formula, &places, form.accuracy(), run))
            })?;
        write_values(&answers, form, call)
    })
}

#[extendr]
fn formula_confirm(formula: Robj, x: Robj) -> Robj {
    enter(|call| {
        let (saved, run) = (&formula, &call.run);
        let (formula, numbers) = (read_formula(saved)?, Numbers::read(&x, "x", run)?);
        let (symbols, point) = (read_symbols(saved, &formula, run)?, numbers.matrix());
        let found = confirm::confirm(&formula, symbols.as_ref(), &point, run)?;
        let form = form_at(&formula, &point);
        // Entries may hold fractions that a wrong formula does not.
        let form = Form { integer: form.integer && (found.agrees || symbols.is_none()), ..form };
        let round = |part| round_ratio(part).value();
        let matrix = found.matrix.iter().map(|z| Complex64::new(round(&z.re), round(&z.im)));
        Ok(list!(
            by_formula = write_values(&[found.by_formula], form, call)?,
            by_det = write_values(&[found.by_matrix], form, call)?,
            agrees = found.agrees,
            matrix = matrix.collect::<Vec<_>>()
        )
        .into())
    })
}

extendr_module! {
    mod formula;
    use points;
    fn formula_expand;
    fn formula_variables;
    fn formula_count;
    fn formula_head;
    fn formula_tail;
    fn formula_coefficients;
    fn formula_forms;
    fn formula_columns;
    fn formula_terms;
    fn formula_lines;
    fn formula_code;
    fn formula_partial_sums;
    fn dense_numbers;
    fn formula_write;
    fn formula_file_bytes;
    fn formula_symbols;
    fn formula_at_matrices;
    fn formula_at_points;
    fn formula_confirm;
}
