//! `gendet()`, `inner_product()` and `best_assignment()`, on built-in operators.

use extendr_api::prelude::{extendr, extendr_module, list, Robj};
use gendet_core::dot::{self, Assignment, Kind, Op, Outcome, Value, Values, Verdict};
use gendet_core::run::Cost;
use gendet_core::{Error, Result};

use crate::answers::{Form, Wording};
use crate::boundary::{enter, Call, Warning};
use crate::exact::write_exact;
use crate::input::Numbers;
use crate::values::{write_indices, write_vector, Logical};

/// `logical` says that the entries are truths.
#[extendr]
fn dot_determinant(x: Robj, logical: bool, f: Robj, g: Robj) -> Robj {
    enter(|call| {
        let numbers = Numbers::read(&x, "x", &call.run)?;
        let (x, f, g) = (numbers.matrix(), operator(&f)?, operator(&g)?);
        let outcome = dot::gendet(&x, Kind::of(&x, logical), f, g, &call.run)?;
        if f != Op::Div && g != Op::Div && x.rows.min(x.cols) > 0 && x.non_finite().is_none() {
            warn_if_infinite(&outcome, call);
        }
        let ways_on = match f {
            Op::Add => {
                "`permanent()` has `log`, `exact` and `tol`. `gendet()` is exact on `bigq` input."
            }
            Op::Sub => {
                "`mdet()` has `log`, `exact` and `tol`. `gendet()` is exact on `bigq` input."
            }
            _ => FOR_PRODUCTS,
        };
        write(outcome, ways_on, call)
    })
}

const FOR_PRODUCTS: &str =
    "Use `log(x)` with `g = \"+\"`, or `gmp::as.bigq(x)` for an exact result.";

#[extendr]
fn dot_product(x: Robj, y: Robj, logical: bool, f: Robj, g: Robj) -> Robj {
    enter(|call| {
        let (x, y) = (Numbers::read(&x, "x", &call.run)?, Numbers::read(&y, "y", &call.run)?);
        let (f, g) = (operator(&f)?, operator(&g)?);
        write(dot::inner_product(&x.matrix(), &y.matrix(), logical, f, g, &call.run)?, "", call)
    })
}

/// The chosen cells. If there are none, the rows and columns that show why, without a `value`.
#[extendr]
fn best_assignment(x: Robj, f: Robj, g: Robj) -> Robj {
    enter(|call| {
        let numbers = Numbers::read(&x, "x", &call.run)?;
        let verdict =
            dot::best_assignment(&numbers.matrix(), operator(&f)?, operator(&g)?, &call.run)?;
        Ok(match verdict {
            Verdict::Infeasible(block) => {
                list!(row = write_indices(block.rows)?, col = write_indices(block.cols)?)
            }
            Verdict::Best(Assignment { cells, entries, value }) => {
                let (rows, cols): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
if matches!(&entries.value, Value::Plain(Values::Real(costs)) if !costs.is_empty() && costs.iter().all(|cost| cost.is_finite())) { warn_if_infinite(&value, call); }
                list!(
                    value = write(value, FOR_PRODUCTS, call)?,
                    row = write_indices(rows)?,
                    col = write_indices(cols)?,
                    cost = write(entries, "", call)?
                )
            }
        }
        .into())
    })
}

/// Every entry of a real or exact matrix, as the nearest double.
#[extendr]
fn rounded_entries(x: Robj) -> Robj {
    enter(|call| {
        let numbers = Numbers::read(&x, "x", &call.run)?;
        let matrix = numbers.matrix();
        let dense = matrix.dense(&call.run)?;
        write_vector(Values::of(&dense, &call.run)?.rounded().iter().copied())
    })
}

/// Refuses work that R itself is about to do, if it is past the limits.
#[extendr]
fn admit_work(what: &str, seconds: f64, bytes: f64) -> Robj {
    enter(|call| call.run.serial().admit(what, Cost::new(seconds, bytes)).map(Robj::from))
}

/// For a result of finite entries, which can be infinite only by overflow.
fn warn_if_infinite(outcome: &Outcome, call: &Call) {
    if matches!(&outcome.value, Value::Plain(Values::Real(values)) if values[0].is_infinite()) {
        let message =
            "The result is outside the range of doubles.\nIt is exact on `gmp::as.bigq(x)`.";
        call.warn(Warning::Range, message.into());
    }
}

fn operator(name: &Robj) -> Result<Op> {
    name.as_str().and_then(Op::from_name).ok_or_else(|| Error::input("Unknown operator."))
}

/// These functions lack `log` and `exact`, so a warning offers `ways_on` in their place.
fn write(Outcome { kind, value }: Outcome, ways_on: &'static str, call: &Call) -> Result<Robj> {
    let integer = kind == Kind::Integer;
    Ok(match value {
        Value::Checked(answer) => {
            let (exact, complex) = (kind.is_exact(), kind == Kind::Complex);
            let form = Form { exact, log: false, tol: 0.0, complex, integer };
            let wording = Wording::USUAL.offering(ways_on);
            form.write_with(&[answer], &|_| "The result".into(), wording, call)?
        }
        Value::Plain(Values::Real(values)) if kind == Kind::Logical => {
            write_vector(values.iter().map(|&x| Logical::from((!x.is_nan()).then_some(x != 0.0))))?
        }
        Value::Plain(Values::Real(values)) => write_vector(values.iter().copied())?,
        Value::Plain(Values::Complex(values)) => write_vector(values.iter().copied())?,
        Value::Plain(Values::Exact(values)) => {
            write_exact(values.iter().map(|value| value.as_ref().map(|value| &value.0)), integer)?
        }
    })
}

extendr_module! {
    mod dot;
    fn dot_determinant;
    fn dot_product;
    fn best_assignment;
    fn rounded_entries;
    fn admit_work;
}
