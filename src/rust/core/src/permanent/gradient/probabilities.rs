//! The chance of each pair, when an assignment's chance is in proportion to its weights' product.
//!
//! The assignments that hold a pair weigh its entry times its minor. Irreducible components are
//! independent, and a pair outside them is in no assignment.

use num_traits::{Signed, Zero};

use super::ladder::{Grade, Ladder};
use super::ways::{Cells, Problem};
use crate::answer::estimate::{ratio, widen, Wide};
use crate::answer::{Estimate, Value};
use crate::matching::{irreducible_blocks, Matching};
use crate::matrix::{Entries, Matrix, NonFinite, Pattern};
use crate::number::Scaled;
use crate::permanent::component::Component;
use crate::permanent::WHAT_PROBABILITIES;
use crate::run::{Cost, Run};
use crate::{Error, ErrorKind, Result};

/// The result, and the host's copy.
const BYTES_PER_CELL: f64 = 16.0;

/// Column by column, each within `tol`. The weights are named `x` in any error.
pub fn pair_probabilities(weights: &Matrix, tol: f64, run: &Run) -> Result<Vec<f64>> {
    check_weights(weights)?;
    let (rows, cols) = (weights.rows, weights.cols);
    run.admit_bytes(WHAT_PROBABILITIES, rows as f64 * cols as f64 * BYTES_PER_CELL)?;
    if rows * cols == 0 {
        return Ok(Vec::new());
    }
    let entire = Component::entire(weights, run)?;
    let Some(blocks) = irreducible_blocks(&entire.pattern, run)? else {
        return Err(infeasible(&entire.pattern, rows < cols, run));
    };
    let components = entire.restricted(&blocks, run)?;
    drop(entire);
    let ladders = plan(&components, run).map_err(|error| match error.kind {
        ErrorKind::TooLarge => {
            error.hint("Setting negligible weights to 0 can make it far quicker.")
        }
        _ => error,
    })?;

    let mut result = vec![0.0; rows * cols];
    for ((block, component), ladder) in blocks.iter().zip(&components).zip(ladders) {
        let chances =
            ladder.map_or(Ok(vec![1.0]), |ladder| of_component(ladder, component, tol, run))?;
        for ((long, short), chance) in component.pattern.cells().zip(chances) {
            let (long, short) = (block.rows[long], block.cols[short]);
            result[if rows >= cols { short * rows + long } else { long * rows + short }] = chance;
        }
        run.check()?;
    }
    Ok(result)
}

/// A ladder for each component of more than one entry, if together they are within the limits.
fn plan<'a>(components: &'a [Component], run: &Run) -> Result<Vec<Option<Ladder<'a>>>> {
    let (mut ladders, mut total) = (Vec::new(), Cost::default());
    for component in components {
        let ladder = || Ladder::new(Problem::new(component, Cells::Own), None, false, run);
        let ladder = (!component.is_single()).then(ladder).transpose()?;
        total = total + ladder.as_ref().map_or(Ok(Cost::default()), |it| it.cost(run))?;
        ladders.push(ladder);
    }
    run.admit(WHAT_PROBABILITIES, total).map(|()| ladders)
}

/// In the order of the component's cells.
fn of_component(ladder: Ladder, component: &Component, tol: f64, run: &Run) -> Result<Vec<f64>> {
    let weights = widen(&component.entries);
    let grade = |minors: &[Estimate]| match chances(&component.pattern, &weights, minors).1 <= tol {
        true => Grade::Good,
        false => Grade::Useless,
    };
    let minors: Vec<Estimate> = ladder.climb(grade, run)?.iter().map(Value::estimate).collect();
    Ok(chances(&component.pattern, &weights, &minors).0)
}

/// The chances, and the most that any may be off. Every column is used, so each one's sum to 1.
fn chances(pattern: &Pattern, weights: &[Wide], minors: &[Estimate]) -> (Vec<f64>, f64) {
    // A minor is positive, so one that rounding made negative is nearer the truth as 0.
    let positive = |x: Wide| Scaled::new(x.mantissa().re.hi.max(0.0), x.exponent());
    let (mut chances, mut worst) = (Vec::with_capacity(minors.len()), 0.0);
    for span in (0..pattern.cols()).map(|col| pattern.span(col)) {
        let terms = span.map(|index| Estimate::exactly(weights[index]) * minors[index]);
        let terms: Vec<_> = terms.map(|term| (positive(term.value), term.error)).collect();
        let (total, error) = terms
            .iter()
            .fold((Scaled::zero(), Scaled::zero()), |sum, term| (sum.0 + term.0, sum.1 + term.1));
        chances.extend(terms.iter().map(|term| ratio(term.0, total)));
        worst = f64::max(
            worst,
            if total.is_zero() { f64::INFINITY } else { 2.0 * ratio(error, total) },
        );
    }
    (chances, worst)
}

fn check_weights(weights: &Matrix) -> Result<()> {
    let first = match &weights.entries {
        Entries::Real(all) => all.iter().position(|x| !(0.0..f64::INFINITY).contains(x)),
        Entries::Integer(all) => all.iter().position(Signed::is_negative),
        Entries::Rational(all) => all.iter().position(Signed::is_negative),
        Entries::Complex(_) => {
            return Err(Error::input("`x` must hold real weights, but it is complex.")
                .hint("`Mod(x)^2` turns amplitudes into weights."));
        }
    };
    let Some(index) = first.into_iter().chain(weights.missing.first().copied()).min() else {
        return Ok(());
    };
    let stored = weights.stored.and_then(|stored| stored.cells().nth(index));
    let (row, col) = stored.unwrap_or((index % weights.rows, index / weights.rows));
    let (fault, hint) = match weights.cell(row, col).non_finite() {
        Some(NonFinite::Missing) => ("missing", "A weight of 0 forbids a pair."),
        Some(NonFinite::NotANumber) => ("`NaN`", "A weight of 0 forbids a pair."),
        Some(NonFinite::Infinite) => {
            ("infinite", "For log-weights or costs, use `exp(x - max(x))` or `exp(min(x) - x)`.")
        }
        None => {
            ("negative", "For log-weights or costs, use `exp(x - max(x))` or `exp(min(x) - x)`.")
        }
    };
    Err(Error::input(format!(
        "Weights must be finite and not negative, but `x[{}, {}]` is {fault}.",
        row + 1,
        col + 1
    ))
    .hint(hint))
}

/// `pattern` is that of the matrix, transposed if that is wide.
fn infeasible(pattern: &Pattern, wide: bool, run: &Run) -> Error {
    let (short, long) = if wide { ("row", "column") } else { ("column", "row") };
    let reason = match (0..pattern.cols()).find(|&line| pattern.column(line).is_empty()) {
        Some(line) => format!("{short} {} of `x` is all zero", line + 1),
        None => match Matching::largest(pattern, run) {
            Ok(matching) => format!(
                "at most {} of the {} {short}s of `x` can each have a {long} of their own",
                matching.size(),
                pattern.cols()
            ),
            Err(error) => return error,
        },
    };
    Error::new(ErrorKind::Infeasible, format!("No assignment has any weight: {reason}.")).hint(
        format!(
            "To let a {short} go unpaired, add a {long} that has a weight for that {short} alone."
        ),
    )
}
