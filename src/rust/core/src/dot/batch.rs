//! `f.g x` for many matrices, with results of one type.

use super::costs::{SECONDS_PER_ELIMINATION_STEP, SECONDS_PER_ENTRY, SECONDS_PER_ITEM};
use super::table::{way, Way};
use super::values::has_infinity;
use super::{definition, gendet, truth_maps, Kind, Op, Outcome, Values};
use crate::matrix::{Entries, Matrix};
use crate::number::{exact_double, is_integer};
use crate::run::{Cost, Run};
use crate::Result;

/// The memory of one result.
const BYTES_PER_OUTCOME: f64 = 160.0;

/// The results for `count` matrices `item(index)`, and the type that holds them all. One exact
/// matrix makes them all exact, unless another is complex or infinite.
pub fn gendets<'a>(
    count: usize,
    item: &(dyn Fn(usize) -> Matrix<'a> + Sync),
    logical: bool,
    [f, g]: [Op; 2],
    run: &Run,
) -> Result<(Vec<Outcome>, Kind)> {
    let can_be_exact = |x: Matrix| !x.is_complex() && !x.doubles().is_some_and(has_infinity);
    let items = || (0..count).map(item);
    let exact = items().any(|x| x.doubles().is_none()) && items().all(can_be_exact);
    let solve = |index, run: &Run| {
        let x = item(index);
        let x = if exact { made_exact(x, run)? } else { x };
        gendet(&x, Kind::of(&x, logical), f, g, run).map(Some)
    };
    let predict =
        |index| Ok(Cost::new(predicted_seconds(&item(index), f, g, run), BYTES_PER_OUTCOME));
    let outcomes: Vec<_> =
        run.batch("This batch", count, &predict, &solve)?.into_iter().flatten().collect();
    let kinds = outcomes.iter().map(|outcome| outcome.kind);
    let kind = kinds.map(|kind| if kind.is_exact() && !exact { Kind::Real } else { kind }).max();
    Ok((outcomes, kind.map_or_else(|| f.gives(Kind::Real), Ok)?))
}

/// The values of `outcomes` as one vector of this type.
pub fn joined(outcomes: Vec<Outcome>, kind: Kind, run: &Run) -> Result<Values<'static>> {
    let mut all = Values::Real(Vec::new().into()).convert(kind, run)?;
    for outcome in outcomes {
        let mut value = outcome.into_plain();
        if matches!(value, Values::Exact(_)) && kind == Kind::Complex {
            value = value.convert(Kind::Real, run)?;
        }
        match (&mut all, value.convert(kind, run)?) {
            (Values::Real(all), Values::Real(one)) => all.to_mut().extend_from_slice(&one),
            (Values::Complex(all), Values::Complex(one)) => all.to_mut().extend_from_slice(&one),
            (Values::Exact(all), Values::Exact(one)) => all.to_mut().extend(one.into_owned()),
            _ => unreachable!("the type holds every result"),
        }
    }
    Ok(all)
}

fn made_exact<'a>(x: Matrix<'a>, run: &Run) -> Result<Matrix<'a>> {
    let Entries::Real(doubles) = &x.entries else {
        return Ok(x);
    };
    run.admit_bytes("The exact form of this matrix", 128.0 * doubles.len() as f64)?;
    let missing = (0..doubles.len()).filter(|&index| doubles[index].is_nan()).collect();
    let fractions = doubles.iter().map(|&x| exact_double(if x.is_nan() { 0.0 } else { x }));
    let entries = match doubles.iter().all(|&x| x.is_nan() || is_integer(x)) {
        true => fractions.map(|x| x.to_integer()).collect::<Vec<_>>().into(),
        false => fractions.collect::<Vec<_>>().into(),
    };
    Ok(Matrix { entries, missing, ..x })
}

/// Roughly, and never far too much: each item is admitted in its turn as well.
fn predicted_seconds(x: &Matrix, f: Op, g: Op, run: &Run) -> f64 {
    let (rows, cols) = (x.rows, x.cols.min(x.rows));
    let (n, m) = (rows as f64, cols as f64);
    // Zeros, missing entries and truths can each open a far quicker way.
    let is_full = x.entries.count_nonzero() == x.rows * x.cols && x.non_finite().is_none();
    let is_plain = |x: &[f64]| x.iter().any(|&entry| entry != x[0]);
    let seconds = match way(f, g) {
        _ if cols < 2 || !is_full || !x.doubles().is_none_or(is_plain) => 0.0,
        Way::Determinant => n * m * m * SECONDS_PER_ELIMINATION_STEP,
        Way::Permanent if !has_repeats(x) => n * m.exp2() * SECONDS_PER_ELIMINATION_STEP,
        Way::TruthMaps => truth_maps::least_seconds(rows, cols),
        Way::Definition if !(f.gives_truth() && g.on_truths().gives_truth()) => {
            definition::least_seconds(rows, cols, f, g, run)
        }
        _ => 0.0,
    };
    SECONDS_PER_ITEM + x.entries.len() as f64 * SECONDS_PER_ENTRY + seconds
}

/// Whether rows or columns may repeat, which makes a permanent cheap.
fn has_repeats(x: &Matrix) -> bool {
    let Some(doubles) = x.doubles() else {
        return true;
    };
    let width = doubles.len() / x.entries.len();
    let repeats = |step: usize, count: usize| {
        let mut line: Vec<u64> =
            doubles.iter().step_by(step).take(count).map(|x| x.to_bits()).collect();
        line.sort_unstable();
        line.windows(2).any(|pair| pair[0] == pair[1])
    };
    repeats(width, x.rows) || repeats(width * x.rows, x.cols)
}
