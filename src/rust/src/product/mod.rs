//! `simplify = TRUE`, `syminv()`, `symbolic = TRUE`, and the methods of their results.

mod saved;

use extendr_api::prelude::{extendr, extendr_module, list, List, Robj};
use gendet_core::answer::Answer;
use gendet_core::determinant::{Arrangement, Line};
use gendet_core::formula::product::ParsedMatrix;
use gendet_core::formula::render::{take_common_denominator, typeset, Figures, Style, Typeset};
use gendet_core::formula::symbolic::Expression;
use gendet_core::number::round_ratio;
use gendet_core::run::Run;
use gendet_core::Result;
use num_complex::Complex64;
use num_traits::Zero;

use crate::answers::Form;
use crate::boundary::enter;
use crate::formula::points::{Points, TOLERANCE};
use crate::formula::saved::read_subject;
use crate::formula::{limit, spelling, write_values, SECONDS_PER_TERM};
use crate::input::Numbers;
use crate::strings::write_strings;
use crate::values::{write_vector, Borrowed};
use saved::{read_products, write_products};

/// `matrix` has the fields of a formula that say what it is of, and its entries.
fn parse(matrix: &Robj, characteristic: bool, run: &Run) -> Result<ParsedMatrix> {
    let entries = Borrowed::from(matrix).field("entries").strings().unwrap_or_default();
    ParsedMatrix::parse(read_subject(matrix)?, &entries, characteristic, run)
}

fn write_code(expressions: &[Expression], run: &Run) -> Result<Robj> {
    write_strings(expressions.iter().map(|it| Style::CODE.expression(it)), run)
}

fn write_typeset(all: Vec<Typeset>, run: &Run) -> Result<Robj> {
    let write = |Typeset { negative, is_sum, line, above, below, cut }| {
        let [line, above, below] =
            [line, above, below].map(|it| write_strings(it.into_iter(), run));
        let (line, above, below) = (line?, above?, below?);
        run.check()?;
        Ok(list!(
            negative = negative,
            is_sum = is_sum,
            line = line,
            above = above,
            below = below,
            cut = cut
        ))
    };
    Ok(List::from_values(all.into_iter().map(write).collect::<Result<Vec<_>>>()?).into())
}

#[extendr]
fn product_simplify(matrix: Robj, characteristic: bool) -> Robj {
    enter(|call| {
        write_products(parse(&matrix, characteristic, &call.run)?.simplified(&call.run)?, &call.run)
    })
}

/// The entries of a matrix of formulas, as products to evaluate.
#[extendr]
fn product_entries(matrix: Robj) -> Robj {
    enter(|call| write_products(parse(&matrix, false, &call.run)?.entries(&call.run)?, &call.run))
}

/// The code of the inverse, the minors, the cofactors or the adjugate. An inverse comes with the
/// determinant, if that is not proved to be other than zero.
#[extendr]
fn product_matrix(matrix: Robj, name: &str) -> Robj {
    enter(|call| {
        let (parsed, run) = (parse(&matrix, false, &call.run)?, &call.run);
        let (products, unproved) = match name {
            "inverse" => parsed.inverse(run)?,
            "minors" => (parsed.minors(Arrangement::Minors, run)?, None),
            "cofactors" => (parsed.minors(Arrangement::Cofactors, run)?, None),
            _ => (parsed.minors(Arrangement::Adjugate, run)?, None),
        };
        let determinant = unproved.map_or(Ok(().into()), |it| write_products(it, run))?;
        let code = write_strings(products.code(true, run)?.into_iter(), run)?;
        let variables = write_strings(parsed.variables.into_iter(), run)?;
        Ok(list!(code = code, variables = variables, determinant = determinant).into())
    })
}

/// Whether it is zero to within rounding at each of the points.
#[extendr]
fn product_may_vanish(product: Robj, points: Robj) -> Robj {
    enter(|call| {
        let (products, points) = (read_products(&product)?, Points::read(&points, &call.run)?);
        Ok(points.each(|points| products.may_vanish(points, &call.run))?.into())
    })
}

/// `row` and `col` count from 1, and are 0 if not given. The code is that of the minors, then the
/// contributions, then the determinant.
#[extendr]
fn product_laplace(matrix: Robj, row: i32, col: i32) -> Robj {
    enter(|call| {
        let line = match (row as usize, col as usize) {
            (0, 0) => None,
            (0, col) => Some(Line::Col(col - 1)),
            (row, _) => Some(Line::Row(row - 1)),
        };
        let (line, products) = parse(&matrix, false, &call.run)?.laplace(line, &call.run)?;
        let (along, index) = match line {
            Line::Row(row) => ("row", row),
            Line::Col(col) => ("col", col),
        };
        let code = write_strings(products.code(true, &call.run)?.into_iter(), &call.run)?;
        Ok(list!(along = along, index = index as i32 + 1, code = code).into())
    })
}

#[extendr]
fn product_code(product: Robj, indices: bool) -> Robj {
    enter(|call| {
        write_strings(read_products(&product)?.code(indices, &call.run)?.into_iter(), &call.run)
    })
}

/// The code of the constant, and then of each factor.
#[extendr]
fn product_factors(product: Robj) -> Robj {
    enter(|call| {
        let code = read_products(&product)?.parts_code(&call.run)?;
        write_strings(code.into_iter(), &call.run)
    })
}

/// With `digits`, each factor starts with 1, so that its coefficients are of ordinary size.
#[extendr]
fn product_typeset(product: Robj, notation: &str, n: f64, digits: Robj) -> Robj {
    enter(|call| {
        let (mut products, spelling) = (read_products(&product)?, spelling(notation, &digits));
        if spelling.figures != Figures::Exact {
            products.make_monic(&call.run)?;
        }
        let expression = products.expression(&products.items[0], limit(n + 1.0), &call.run)?;
        write_typeset(typeset(&[expression], spelling, limit(n), &call.run)?, &call.run)
    })
}

/// Each entry. If a common denominator is to be taken out, and there is one, its reciprocal follows.
#[extendr]
fn entries_typeset(matrix: Robj, notation: &str, n: f64, take_out: bool) -> Robj {
    enter(|call| {
        let mut entries = parse(&matrix, false, &call.run)?.into_expressions();
        let reciprocal = take_out.then(|| take_common_denominator(&mut entries)).flatten();
        entries.extend(reciprocal);
        write_typeset(
            typeset(&entries, spelling(notation, &().into()), limit(n), &call.run)?,
            &call.run,
        )
    })
}

/// As `formula_symbols`, for a function of the products, or else for all the matrix's unknowns.
#[extendr]
fn product_symbols(product: Robj, of_matrix: bool) -> Robj {
    enter(|call| {
        let (parsed, run) = (parse(&product, false, &call.run)?, &call.run);
        let used = read_products(&product)?.unknowns;
        let mut needed = Vec::new();
        used.iter().for_each(|it| it.for_each_symbol(&mut |name, _| needed.push(name.to_owned())));
        let unknowns = if of_matrix { parsed.unknowns.clone() } else { parsed.arguments(&used)? };
        Ok(list!(
            variables = write_strings(parsed.variables.into_iter(), run)?,
            unknowns = write_code(&unknowns, run)?,
            needed = write_strings(needed.into_iter(), run)?
        )
        .into())
    })
}

/// Every item's value, at each point in turn.
#[extendr]
fn product_values(product: Robj, points: Robj) -> Robj {
    enter(|call| {
        let (products, points) = (read_products(&product)?, Points::read(&points, &call.run)?);
        let count = points.count() as f64;
        let bytes = count * (products.items.len() * 3 * size_of::<Answer>()) as f64;
        call.run.admit_bytes("These values", bytes)?;
        let form = points.form(products.keep_integers(), &call.run)?;
        let terms: f64 = products.factors.iter().map(|it| 50.0 + it.rough_count(None)).sum();
        let each = terms * SECONDS_PER_TERM + points.program.seconds();
        let answers = call.run.map(count * each, points.count(), |index, run| {
            points.at(index, |point| products.values(point, form.accuracy(), run))
        })?;
        write_values(&answers.concat(), form, call)
    })
}

/// `NULL` if the values make either side divide by zero.
#[extendr]
fn product_confirm(product: Robj, x: Robj) -> Robj {
    enter(|call| {
        let (products, run) = (read_products(&product)?, &call.run);
        let (parsed, numbers) = (parse(&product, false, run)?, Numbers::read(&x, "x", run)?);
        let point = numbers.matrix();
        let Some(found) = parsed.confirm(&products, &point, run)? else { return Ok(().into()) };
        let sides = [found.by_formula, found.by_matrix];
        let rounded = sides.each_ref().map(|side| side.rounded().expect("finite"));
        let complex = point.is_complex() || rounded.iter().any(|it| !it.mantissa().im.is_zero());
        // A check should not end in a warning that its values left the range of doubles.
        let in_range = rounded.iter().all(|it| (-1022..=1023).contains(&it.exponent()));
        let exact = !in_range || (point.doubles().is_none() && !parsed.has_roots());
        let form = Form { exact, log: false, tol: TOLERANCE, complex, integer: false };
        let round = |part| round_ratio(part).value();
        let matrix = found.matrix.iter().map(|z| Complex64::new(round(&z.re), round(&z.im)));
        Ok(list!(
            by_formula = write_values(&sides[..1], form, call)?,
            by_det = write_values(&sides[1..], form, call)?,
            agrees = found.agrees,
            matrix = write_vector(matrix)?
        )
        .into())
    })
}

extendr_module! {
    mod product;
    fn product_simplify;
    fn product_entries;
    fn product_matrix;
    fn product_may_vanish;
    fn product_laplace;
    fn product_code;
    fn product_factors;
    fn product_typeset;
    fn entries_typeset;
    fn product_symbols;
    fn product_values;
    fn product_confirm;
}
