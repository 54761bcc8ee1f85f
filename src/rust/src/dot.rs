//! `gendet()` and `inner_product()`, on built-in operators.

use extendr_api::prelude::{extendr, extendr_module, Robj};
use gendet_core::answer::Answer;
use gendet_core::dot::{self, Kind, Op, Outcome, Value, Values};
use gendet_core::run::Cost;
use gendet_core::{Error, Result};

use crate::answers::{Form, Wording};
use crate::boundary::{enter, Call, Warning};
use crate::exact::write_exact;
use crate::input::{Batch, Numbers};
use crate::values::{write_vector, Logical};

/// `logical` says that the entries are truths.
#[extendr]
fn dot_determinant(x: Robj, logical: bool, f: Robj, g: Robj) -> Robj {
    enter(|call| {
        let (batch, ops) = (Batch::read(&x, "x", &call.run)?, [operator(&f)?, operator(&g)?]);
        let (outcomes, kind) =
            dot::gendets(batch.count(), &|index| batch.item(index), logical, ops, &call.run)?;
        let ways_on = match ops {
            [Op::Add, _] => {
                "`permanent()` has `log`, `exact` and `tol`. `gendet()` is exact on `bigq` input."
            }
            [Op::Sub, _] => {
                "`mdet()` has `log`, `exact` and `tol`. `gendet()` is exact on `bigq` input."
            }
            ops => ways_on_for_best(ops[1]),
        };
        if !kind.is_exact() {
            warn_of(outcomes.iter(), &batch, ways_on, call)?;
        }
        write_values(dot::joined(outcomes, kind, &call.run)?, kind)
    })
}

/// From a best sum or product that doubles can't hold.
pub fn ways_on_for_best(g: Op) -> &'static str {
    match g {
        Op::Mul => "Use `log(x)` with `g = \"+\"`, or `gmp::as.bigq(x)` for an exact result.",
        _ => EXACT_WAY_ON,
    }
}

const EXACT_WAY_ON: &str = "It is exact on `gmp::as.bigq(x)`.";

#[extendr]
fn dot_product(x: Robj, y: Robj, logical: bool, f: Robj, g: Robj) -> Robj {
    enter(|call| {
        let (x, y) = (Numbers::read(&x, "x", &call.run)?, Numbers::read(&y, "y", &call.run)?);
        let (f, g) = (operator(&f)?, operator(&g)?);
        write(dot::inner_product(&x.matrix(), &y.matrix(), logical, f, g, &call.run)?)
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

pub fn operator(name: &Robj) -> Result<Op> {
    name.as_str().and_then(Op::from_name).ok_or_else(|| Error::input("Unknown operator."))
}

/// Warns of the results for a batch that are to be doubles. These functions lack `log` and `exact`,
/// so a warning offers `ways_on` in their place.
pub fn warn_of<'a>(
    mut outcomes: impl Iterator<Item = &'a Outcome> + Clone,
    batch: &Batch,
    ways_on: &'static str,
    call: &Call,
) -> Result<()> {
    let subject = |index| match batch {
        Batch::One(_) => "The result".into(),
        _ => format!("The result for {}", batch.label("x", index)),
    };
    let answer = |outcome: &Outcome| match &outcome.value {
        Value::Checked(answer) => Some(answer.clone()),
        _ => None,
    };
    if outcomes.clone().any(|outcome| matches!(outcome.value, Value::Checked(_))) {
        let answers: Vec<Answer> =
            outcomes.clone().map(|it| answer(it).unwrap_or_default()).collect();
        let form = Form { exact: false, log: false, tol: 0.0, complex: false, integer: false };
        let wording = Wording::USUAL.offering(ways_on);
        form.write_with(&answers, &subject, wording, call)?;
    }
    if let Some(index) = outcomes.position(|it| matches!(it.value, Value::OutOfRange(_))) {
        let fault = "is outside the range of doubles, or left it on the way";
        call.warn(Warning::Range, format!("{} {fault}.\n{EXACT_WAY_ON}", subject(index)));
    }
    Ok(())
}

pub fn write(outcome: Outcome) -> Result<Robj> {
    let kind = outcome.kind;
    write_values(outcome.into_plain(), kind)
}

fn write_values(values: Values, kind: Kind) -> Result<Robj> {
    match values {
        Values::Real(values) if kind == Kind::Logical => {
            write_vector(values.iter().map(|&x| Logical::from((!x.is_nan()).then_some(x != 0.0))))
        }
        Values::Real(values) => write_vector(values.iter().copied()),
        Values::Complex(values) => write_vector(values.iter().copied()),
        Values::Exact(values) => write_exact(
            values.iter().map(|value| value.as_ref().map(|value| &value.0)),
            kind == Kind::Integer,
        ),
    }
}

extendr_module! {
    mod dot;
    fn dot_determinant;
    fn dot_product;
    fn rounded_entries;
    fn admit_work;
}
