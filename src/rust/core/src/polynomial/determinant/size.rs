//! How many terms a result will have, so that one that is too large is refused early.

use std::borrow::Cow;

use num_traits::One;
use rustc_hash::FxHashSet;

use super::costs::COUNTING_A_CHOICE;
use super::matrix::PolynomialMatrix;
use crate::matching::Matching;
use crate::matrix::Pattern;
use crate::minors::{Arithmetic, Plan, Semiring};
use crate::number::Scaled;
use crate::polynomial::{Polynomial, Polynomials};
use crate::run::Run;
use crate::Result;

/// What may be spent on finding out that a formula is too large.
const SECONDS_FOR_COUNTING: f64 = 0.2;
/// A product's growth is trusted once it has this many terms.
const EXTRAPOLATED_FROM_TERMS: usize = 200_000;

/// What a term of `width` factors takes once it is unpacked, with room to grow and the host's copy.
pub fn unpacked_bytes(width: f64) -> f64 {
    3.0 * (12.0 + 8.0 * width)
}

/// "40,320 terms"
pub fn describe_count(count: f64) -> Cow<'static, str> {
    match count {
        1.0 => "1 term".into(),
        ..1e15 => {
            let mut digits = format!("{count:.0}");
            (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
            format!("{digits} terms").into()
        }
        f64::INFINITY => "more than 1e308 terms".into(),
        _ => format!("about {count:.1e} terms").into(),
    }
}

/// Refuses a result whose terms could not be held. `qualifier` stands before their number.
pub fn admit_terms(qualifier: &str, terms: f64, width: f64, run: &Run) -> Result<()> {
    let count = describe_count(terms.floor());
    let count = match qualifier.is_empty() || terms.is_infinite() {
        true => count,
        false => format!("{qualifier}{}", count.trim_start_matches("about ")).into(),
    };
    let what = format!("This formula has {count}, and");
    run.admit_bytes(&what, terms * unpacked_bytes(width))
}

/// Starts the refusal of a result whose size is only an estimate.
pub fn describe_estimate(terms: f64) -> String {
    match terms.is_finite() {
        true => format!("This formula is on course for {terms:.0e} terms or more, and"),
        false => "This formula is on course for more than 1e308 terms, and".into(),
    }
}

/// A size that is taken to grow as a power of the number of steps. That is right for polynomials in
/// a few unknowns, and too little for those in many.
#[derive(Clone, Copy)]
pub struct Growth {
    size: f64,
    step: f64,
    exponent: f64,
}

impl Growth {
    /// For a size that was `before` at the last step, and is `size` at this one. Steps count from 1.
    pub fn new(before: f64, size: f64, step: usize) -> Self {
        let step = step as f64;
        let exponent = (size / before).ln() / (step / (step - 1.0)).ln();
        Self { size, step, exponent: if exponent > 0.0 { exponent } else { 0.0 } }
    }

    pub fn after(self, steps: usize) -> f64 {
        self.size * (1.0 + steps as f64 / self.step).powf(self.exponent)
    }
}

/// The product, unless its growth shows that it would be too large.
pub fn product(mut factors: Vec<Polynomial>, ring: &Polynomials, run: &Run) -> Result<Polynomial> {
    factors.sort_by_key(Polynomial::len);
    let monomials = factors.partition_point(|factor| factor.len() <= 1);
    let mut product = ring.unit();
    for (index, factor) in factors.iter().enumerate() {
        run.check()?;
        let before = product.len();
        product = ring.product(&product, factor, run)?;
        if before > 1 && product.len() >= EXTRAPOLATED_FROM_TERMS {
            let growth = Growth::new(before as f64, product.len() as f64, index + 1 - monomials);
            let terms = growth.after(factors.len() - index - 1);
            run.admit_bytes(&describe_estimate(terms), terms * ring.bytes_per_term() as f64)?;
        }
    }
    Ok(product)
}

/// A lower bound. Where a cell has an unknown to itself, nothing that it is part of can cancel,
/// so each choice among such cells leaves a term. Equal cells across the diagonal may share
/// one: then turning a choice's long cycles round gives the same term. A line's cells may also share
/// one, if each is a single term with its own power of it, as in Vandermonde's matrix.
pub fn least_terms(matrix: PolynomialMatrix, run: &Run) -> Result<f64> {
    let PolynomialMatrix { pattern, entries, packing } = matrix;
    let cells: Vec<_> = pattern.cells().collect();
    let (mut homes, mut factors) = (vec![Vec::new(); packing.unknowns()], Vec::new());
    for (index, entry) in entries.iter().enumerate() {
        for (monomial, _) in entry.terms() {
            packing.unpack(monomial, &mut factors);
            for factor in &factors {
                let home = &mut homes[factor.unknown as usize];
                home.extend((home.last() != Some(&index)).then_some(index));
            }
        }
    }
    let (mut free, mut mirrored) = (vec![false; cells.len()], false);
    for home in &homes {
        match home[..] {
            [only] => free[only] = true,
            [a, b] if cells[a] == (cells[b].1, cells[b].0) && entries[a] == entries[b] => {
                (free[a], free[b], mirrored) = (true, true, true);
            }
            _ => {}
        }
    }
    let choices = least_choices(&pattern.filter(|_, _, index| free[index]), run)?;
    let choices = if mirrored { choices / 2f64.powi(pattern.rows() as i32 / 3) } else { choices };
    let mut graded = vec![false; cells.len()];
    for (unknown, home) in (0..).zip(&homes).filter(|it| it.1.len() > 1) {
        let (row, col) = cells[home[0]];
        let line: Vec<usize> = if home.iter().all(|&index| cells[index].0 == row) {
            (0..pattern.cols()).filter_map(|col| pattern.index(row, col)).collect()
        } else if home.iter().all(|&index| cells[index].1 == col) {
            pattern.span(col).collect()
        } else {
            continue;
        };
        let mut powers = FxHashSet::default();
        let has_own_power = |&index: &usize| {
            entries[index].terms().take(1).for_each(|term| packing.unpack(term.0, &mut factors));
            let power = factors.iter().find(|it| it.unknown == unknown).map_or(0, |it| it.power);
            entries[index].len() == 1 && powers.insert(power)
        };
        if line.iter().all(has_own_power) {
            line.into_iter().for_each(|index| graded[index] = true);
        }
    }
    match graded.contains(&true) {
        true => Ok(least_choices(&pattern.filter(|_, _, index| graded[index]), run)?.max(choices)),
        false => Ok(choices),
    }
}

/// The ways to choose a cell in each line if they are quick to count, else M. Hall's bound: d! if
/// there is any way and each line has d cells.
fn least_choices(pattern: &Pattern, run: &Run) -> Result<f64> {
    if pattern.rows() != pattern.cols() || Matching::largest(pattern, run)?.size() < pattern.rows()
    {
        return Ok(0.0);
    }
    let plan = Plan::new(pattern, run)?;
    if plan.cost(COUNTING_A_CHOICE, 16.0).seconds > SECONDS_FOR_COUNTING {
        let fewest = (0..pattern.cols()).map(|col| pattern.column(col).len()).min();
        return Ok((1..=fewest.unwrap_or(0)).map(|d| d as f64).product());
    }
    let ones = vec![Scaled::<f64>::one(); pattern.cell_count()];
    Ok(plan
        .expand(&Arithmetic::PERMANENT, &ones, COUNTING_A_CHOICE, run)?
        .map_or(0.0, Scaled::value))
}
