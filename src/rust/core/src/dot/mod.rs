//! Iverson's dot operator on the built-in operators: the generalized determinant `f.g x`, the
//! inner product `x f.g y`, and the best assignment.
//!
//! [`table`] says which algorithm serves each pair. One that can't match the definition on the
//! entries at hand gives way to [`definition`].

mod alternating;
mod assignment;
mod batch;
mod best_choice;
mod best_product;
mod costs;
mod definition;
mod expansion;
mod fraction;
mod infinite;
mod inner;
mod logic;
mod operand;
mod operator;
mod problem;
mod range;
mod table;
#[cfg(test)]
mod tests;
mod tiles;
mod truth_maps;
mod values;

pub use assignment::{
    best_assignments, top_assignments, Assignment, Goal, Pairs, Shortage, Table, Unmatched,
};
pub use batch::{gendets, joined};
pub use inner::inner_product;
pub use operator::{Kind, Op};
pub use values::Values;

use num_complex::Complex64;

use fraction::Fraction;
use operand::reduce_right;
use table::{Question, Way};
use values::{any, map_values};

use crate::answer::{Accuracy, Answer};
use crate::matrix::{Entries, Matrix, NonFinite, Pattern};
use crate::number::NA;
use crate::run::Run;
use crate::{permanent, Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Plain(Values<'static>),
    /// One number, which may deserve a warning.
    Checked(Answer),
    /// One number, from arithmetic that overflowed or underflowed on the way.
    OutOfRange(Values<'static>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub kind: Kind,
    pub value: Value,
}

impl Outcome {
    fn new(kind: Kind, value: Value, run: &Run) -> Result<Self> {
        let value = match value {
            Value::Plain(values) => Value::Plain(values.convert(kind, run)?),
            checked => checked,
        };
        Ok(Self { kind, value })
    }

    /// The numbers, without what is known of their accuracy.
    pub fn into_plain(self) -> Values<'static> {
        let answer = match self.value {
            Value::Plain(values) | Value::OutOfRange(values) => return values,
            Value::Checked(answer) => answer,
        };
        if self.kind.is_exact() {
            let exact = match answer {
                Answer::Exact(value) => Some(Fraction(value.re)),
                _ => None,
            };
            return Values::Exact(vec![exact].into());
        }
        let stand_in = |kind| if kind == NonFinite::Missing { NA } else { f64::NAN };
        let z = answer
            .rounded()
            .map_or_else(|kind| [stand_in(kind); 2], |z| [z.value().re + 0.0, z.value().im + 0.0]);
        match self.kind {
            Kind::Complex => Values::Complex(vec![Complex64::new(z[0], z[1])].into()),
            _ => Values::one(z[0]),
        }
    }

    /// `count` reductions of nothing by the argument `arg`. `why` starts the error.
    fn identity(op: Op, arg: &str, kind: Kind, count: usize, why: &str, run: &Run) -> Result<Self> {
        let Some(identity) = op.identity() else {
            return Err(Error::input(format!(
                "{why}, so the result is the identity of `{arg}`, but `{}` has none.",
                op.name()
            )));
        };
        Self::new(op.gives(kind)?, Value::Plain(Values::Real(vec![identity; count].into())), run)
    }
}

/// `f.g x`, for entries of type `kind`.
pub fn gendet(x: &Matrix, kind: Kind, f: Op, g: Op, run: &Run) -> Result<Outcome> {
    let cols = x.cols.min(x.rows);
    if cols == 0 {
        return Outcome::identity(g, "g", kind, 1, "`x` is empty", run);
    }
    let leading = x.stored.filter(|_| cols < x.cols).map(|stored| {
        let column = |col| stored.column(col).iter().map(|&row| row as usize);
        Pattern::from_columns(x.rows, (0..cols).map(column))
    });
    let x = match (&leading, x.stored) {
        (Some(stored), _) => Matrix::sparse(stored, x.entries.slice(0..stored.cell_count())),
        (None, Some(_)) => x.view(),
        (None, None) => x.columns(0..cols),
    };
    // With one column `g` is never applied, and with one row nor is `f`.
    let products = if cols > 1 { g.gives(kind)? } else { kind };
    let mut result = if x.rows > 1 { f.gives(products)? } else { kind };
    if kind.is_exact() && cols > 1 && table::way(f, g) == Way::Matchings(Question::Count) {
        // The only sum of truths that can outgrow a double.
        result = Kind::Integer;
    }
    let accuracy = if result.is_exact() { Accuracy::Exact } else { Accuracy::DEFAULT };
    Outcome::new(result, evaluate(&x, f, g, accuracy, run)?, run)
}

/// For a square or tall matrix with a column.
fn evaluate(x: &Matrix, f: Op, g: Op, accuracy: Accuracy, run: &Run) -> Result<Value> {
    let kind = x.non_finite();
    let applies_g = x.cols > 1;
    let g_gives_truths = applies_g && g.gives_truth();
    if kind > Some(NonFinite::Infinite)
        && x.rows > 1
        && f.is_strict()
        && (g.is_strict() || !applies_g)
    {
        let is_na = kind == Some(NonFinite::Missing) || g_gives_truths;
        return Ok(Value::Plain(Values::one(if is_na { NA } else { f64::NAN })));
    }
    if let (Op::Add | Op::Sub, Op::Mul, Some(NonFinite::Infinite)) = (f, g, kind) {
        if let (Entries::Real(entries), true) = (&x.dense(run)?.entries, applies_g) {
            if let Some(sum) = infinite::sum_of_products(x.rows, entries, f) {
                return Ok(Value::Plain(Values::one(sum)));
            }
        }
    }
    let (way, g) = choose(x, f, g, kind);
    match way {
        Way::Determinant => alternating::alternating_sum(x, accuracy, run).map(Value::Checked),
        Way::Permanent => permanent::permanent(x, accuracy, run).map(Value::Checked),
        Way::Matchings(question) => logic::answer(question, x, f, g, accuracy, run),
        Way::BestChoice => {
            let dense = x.dense(run)?;
            best_choice::value(x.rows, Values::of(&dense, run)?, kind.is_none(), f, g, run)
        }
        Way::TruthMaps => {
            let dense = x.dense(run)?;
            let entries = Values::of(&dense, run)?;
            let value = truth_maps::by_row_sets(x.rows, &entries.codes(run)?, f, g, run)?;
            Ok(Value::Plain(Values::one(value)))
        }
        Way::AllEntries | Way::Minors | Way::Definition => {
            let (rows, dense) = (x.rows, x.dense(run)?);
            let entries = Values::of(&dense, run)?;
            let compute = |entries: &Values| {
                Ok(map_values!(entries, |x| vec![match way {
                    Way::AllEntries => reduce_right(f, x, run)?,
                    Way::Minors => expansion::distributed(rows, x, f, g, run)?,
                    _ => definition::by_definition(rows, x, f, g, run)?,
                }]))
            };
            // If `g` only compares the entries, then `f` works on truths, and those are doubles.
            let coded = if g_gives_truths { Some(Values::Real(entries.codes(run)?)) } else { None };
            let entries = coded.as_ref().unwrap_or(&entries);
            let result = entries.exactly_if_needed([f, g], run, compute)?;
            let is_lost = kind.is_none() && range::was_left(rows, entries, f, g, &result, run)?;
            Ok(if is_lost { Value::OutOfRange(result) } else { Value::Plain(result) })
        }
    }
}

/// The way for these entries, and an operator that acts on them as `g` does.
fn choose(x: &Matrix, f: Op, g: Op, kind: Option<NonFinite>) -> (Way, Op) {
    match table::way(f, g) {
        Way::Determinant | Way::Permanent | Way::Minors if kind.is_some() => (Way::Definition, g),
        way @ (Way::Determinant | Way::Permanent) if x.rows > 1 => (way, g),
        _ if x.cols == 1 => (Way::Definition, g),
        Way::Minors | Way::Definition
            if g.on_truths().gives_truth() && kind.is_none() && acts_on_truths(x, f, g) =>
        {
            choose(x, f, g.on_truths(), kind)
        }
        Way::TruthMaps if x.cols < truth_maps::LEAST_COLUMNS => (Way::Definition, g),
        way => (way, g),
    }
}

/// Whether `g`'s logical counterpart would do as well under `f`, on these finite entries.
fn acts_on_truths(x: &Matrix, f: Op, g: Op) -> bool {
    // A connective sees only whether a product is zero, as it is just when a factor is.
    let stays_in_range = |values: &[f64]| {
        let limit = (1000.0 / x.cols as f64).exp2();
        !any(values, |x| (x != 0.0) & ((x.abs() > limit) | (x.abs() * limit < 1.0)))
    };
    match (f, g, &x.entries) {
        // A quotient sees the sign of a zero, and sets of rows count in doubles.
        (Op::Div, ..) => false,
        _ if x.doubles().is_none() && table::way(f, g.on_truths()) == Way::TruthMaps => false,
        (.., entries) if is_zero_or_one(entries) => true,
        (Op::And | Op::Or | Op::Xor, Op::Gcd | Op::Lcm, _) => true,
        (Op::And | Op::Or | Op::Xor, Op::Mul, Entries::Real(values)) => stays_in_range(values),
        (Op::And | Op::Or | Op::Xor, Op::Mul, _) => !x.is_complex(),
        (Op::And | Op::Or | Op::Xor, Op::Min | Op::Max, Entries::Real(values)) => {
            !any(values, |x| x < 0.0)
        }
        _ => false,
    }
}

fn is_zero_or_one(entries: &Entries) -> bool {
    match entries {
        Entries::Real(values) => !any(values, |x| (x != 0.0) & (x != 1.0)),
        Entries::Integer(values) => values.iter().all(|x| matches!(u8::try_from(x), Ok(0 | 1))),
        Entries::Complex(_) | Entries::Rational(_) => false,
    }
}
