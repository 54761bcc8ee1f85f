//! The formula of an order, generated term by term in O(order) memory, and counted without listing.
//!
//! In a symmetric matrix, two permutations give the same term just when they differ in the
//! direction of their cycles. So a term's coefficient is 2 to the number of its cycles longer than
//! two, each swap is a square, and the term stands on the line of the first such permutation.

use std::cell::Cell;
use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::permutations::{walk_skipping, Memo, Permutation, Selection};
use super::{Form, Formula, Power, Subject, Term, Unknowns, Visitor};
use crate::run::{Cost, Run};
use crate::{Error, Result};

/// The walk recurses this deep, and a term of this order already fills a screen.
pub const MAX_ORDER: usize = 1000;

impl Formula<'static> {
    pub fn generated(subject: Subject, symbol: String) -> Result<Self> {
        if subject.rows > MAX_ORDER {
            let message = "A formula of this order would have more than 1e2500 terms.";
            return Err(Error::too_large(message).hint(format!("The limit is order {MAX_ORDER}.")));
        }
        let most_cycles = if subject.symmetric { subject.rows / 3 } else { 0 };
        let signs = |long| [false, true].map(|odd| coefficient(long, odd));
        let coefficients = (0..=most_cycles).flat_map(signs).collect();
        let formula =
            Self { subject, unknowns: Unknowns::Cells(symbol), coefficients, table: None };
        formula.check_subject().map(|()| formula)
    }
}

fn coefficient(long_cycles: usize, odd: bool) -> BigRational {
    BigRational::from_integer(BigInt::from(if odd { -1 } else { 1 }) << long_cycles)
}

pub fn seconds_per_term(subject: Subject) -> f64 {
    if subject.symmetric {
        7e-9 * subject.rows as f64
    } else {
        2e-9 * subject.rows as f64
    }
}

/// Passes over `skip` terms, whenever that is set. Any `forms` let it pass over whole groups at once.
pub fn visit(
    subject: Subject,
    skip: &Cell<u64>,
    forms: &[Form],
    visit: &mut Visitor,
) -> ControlFlow<()> {
    let Subject { rows: order, signed, symmetric, .. } = subject;
    let halves: &[_] = if signed { &[Some(false), Some(true)] } else { &[None] };
    let most_squares = if symmetric { order / 2 } else { 0 };
    let (mut lines, mut factors) = (0, vec![Power::default(); order + 1]);
    let (triangle, mut memo) = (Triangle::new(order), Memo::new(order).filter(|_| symmetric));
    for &odd in halves {
        let sign = usize::from(odd == Some(true));
        for squares in 0..=most_squares {
            let group = group_size(forms, odd == Some(true), squares);
            if let Some((terms, length)) = group.filter(|group| group.0 <= skip.get()) {
                skip.set(skip.get() - terms);
                lines += length;
                continue;
            }
            let selection = Selection { odd, swaps: symmetric.then_some(squares), lead: None };
            walk_skipping(order, selection, &mut lines, skip, memo.as_mut(), |permutation| {
                let Some(permutation) = permutation else { return visit(None) };
                let factors = match &triangle {
                    _ if !symmetric => general_factors(&permutation, &mut factors),
                    Some(triangle) => triangle.factors(&permutation, &mut factors),
                    None => symmetric_factors(&permutation, &mut factors),
                };
                let long_cycles = if symmetric { permutation.long_cycles } else { 0 };
                let (line, coefficient) = (permutation.number, 2 * long_cycles + sign);
                visit(Some(Term { line, coefficient, factors }))
            })?;
        }
    }
    ControlFlow::Continue(())
}

/// The terms of one sign and number of squares, and the lines that they take, if `forms` tell.
fn group_size(forms: &[Form], odd: bool, squares: usize) -> Option<(u64, u64)> {
    let members =
        forms.iter().filter(|it| (it.coefficient.is_negative(), it.squares) == (odd, squares));
    let terms: BigInt = members.clone().map(|it| &it.terms).sum();
    let lines: BigInt = members.map(|it| &it.terms * it.coefficient.numer().abs()).sum();
    terms.to_u64().zip(lines.to_u64()).filter(|_| !forms.is_empty())
}

#[inline]
fn general_factors<'f>(permutation: &Permutation, room: &'f mut [Power]) -> &'f [Power] {
    let order = permutation.columns.len();
    for (row, (factor, &column)) in room.iter_mut().zip(permutation.columns).enumerate() {
        *factor = Power { unknown: (row * order) as u32 + u32::from(column), power: 1 };
    }
    &room[..order]
}

/// Each line meets its two neighbours in its cycle, and keeps those that are not before it. The
/// pattern is too irregular for branches, so both are written and only the kept ones counted.
#[inline]
fn symmetric_factors<'f>(permutation: &Permutation, room: &'f mut [Power]) -> &'f [Power] {
    let (order, mut count) = (permutation.columns.len() as u32, 0);
    for (line, (&after, &before)) in (0..).zip(permutation.columns.iter().zip(permutation.rows)) {
        let (near, far) = (u32::from(after.min(before)), u32::from(after.max(before)));
        let power = 1 + u32::from((near == far) & (near != line));
        room[count] = Power { unknown: line * order + near, power };
        count += usize::from(near >= line);
        room[count] = Power { unknown: line * order + far, power: 1 };
        count += usize::from((far > line) & (far != near));
    }
    &room[..count]
}

/// A quicker [`symmetric_factors`] for orders whose upper triangle fits in a word, a bit a cell.
struct Triangle {
    /// For each row, the bit of each column's cell.
    bits: Vec<[u64; 16]>,
    unknowns: [u32; 64],
}

impl Triangle {
    fn new(order: usize) -> Option<Self> {
        if pairs(order + 1) > 64 {
            return None;
        }
        let (mut bits, mut unknowns) = (vec![[0; 16]; order], [0; 64]);
        let cells = (0..order).flat_map(|row| (row..order).map(move |col| (row, col)));
        for (bit, (row, col)) in cells.enumerate() {
            (bits[row][col], bits[col][row]) = (1 << bit, 1 << bit);
            unknowns[bit] = (row * order + col) as u32;
        }
        Some(Self { bits, unknowns })
    }

    #[inline]
    fn factors<'f>(&self, permutation: &Permutation, room: &'f mut [Power]) -> &'f [Power] {
        let (mut taken, mut once, mut count) = (0, 0, 0);
        for (bits, &column) in self.bits.iter().zip(permutation.columns) {
            let bit = bits[column as usize % 16];
            (taken, once) = (taken | bit, once ^ bit);
        }
        while taken != 0 {
            let bit = taken.trailing_zeros();
            let power = 2 - (once >> bit & 1) as u32;
            room[count] = Power { unknown: self.unknowns[bit as usize], power };
            (taken, count) = (taken & (taken - 1), count + 1);
        }
        &room[..count]
    }
}

/// n! terms, or for a symmetric matrix Cayley's a(n) = n a(n - 1) - C(n - 1, 2) a(n - 3).
pub fn count(subject: Subject) -> BigInt {
    let mut last = [BigInt::zero(), BigInt::zero(), BigInt::one()];
    for n in 1..=subject.rows {
        let merged = if subject.symmetric { pairs(n - 1) } else { 0 };
        last[0] = &last[2] * n - &last[0] * merged;
        last.rotate_left(1);
    }
    std::mem::take(&mut last[2])
}

fn pairs(items: usize) -> usize {
    items * items.saturating_sub(1) / 2
}

pub fn forms(subject: Subject, run: &Run) -> Result<Vec<Form>> {
    if subject.symmetric {
        return symmetric_forms(subject, run);
    }
    let halves: u32 = if subject.signed && subject.rows > 1 { 2 } else { 1 };
    let terms = count(subject) / halves;
    let half =
        |half| Form { squares: 0, coefficient: coefficient(0, half == 1), terms: terms.clone() };
    Ok((0..halves).map(half).collect())
}

/// A term is a choice of swaps, of fixed points, and of long cycles through the other lines.
fn symmetric_forms(subject: Subject, run: &Run) -> Result<Vec<Form>> {
    let (order, size) = (subject.rows, subject.rows as f64);
    let cost = Cost::new(size.powi(3) / 36.0 * (1e-7 + 2e-12 * size * size), size.powi(3) / 2.0);
    let job = run.job("Counting the forms of this formula", cost)?;
    let covers = cycle_covers(order, run)?;
    let (mut forms, mut swaps) = (Vec::new(), BigInt::one());
    for squares in 0..=order / 2 {
        let rest = order - 2 * squares;
        let mut terms = vec![[BigInt::zero(), BigInt::zero()]; rest / 3 + 1];
        let mut choices = swaps.clone();
        for fixed in 0..=rest {
            for (long, ways) in covers[rest - fixed].iter().enumerate() {
                let odd = subject.signed && (order - squares - fixed - long) % 2 == 1;
                terms[long][usize::from(odd)] += &choices * ways;
            }
            choices = choices * (rest - fixed) / (fixed + 1);
            job.advance((rest - fixed) as f64 * 12.0 / (size + 1.0).powi(3))?;
        }
        for (long, halves) in terms.into_iter().enumerate() {
            let form = |(odd, terms)| Form { squares, coefficient: coefficient(long, odd), terms };
            let both = [false, true].into_iter().zip(halves).map(form);
            forms.extend(both.filter(|form| !form.terms.is_zero()));
        }
        swaps = swaps * pairs(rest) / (squares + 1);
    }
    Ok(forms)
}

/// At `[n][c]`, the ways to cover n lines with c long cycles that have no direction. The last line
/// either enters an edge of a cover of the others, or makes a triangle with two of them.
fn cycle_covers(order: usize, run: &Run) -> Result<Vec<Vec<BigInt>>> {
    let mut covers = vec![vec![BigInt::one()]];
    for n in 1..=order {
        run.check()?;
        let ways = |c: usize| {
            let entering = covers[n - 1].get(c).map_or_else(BigInt::zero, |ways| ways * (n - 1));
            match c {
                0 => entering,
                _ => entering + &covers[n - 3][c - 1] * pairs(n - 1),
            }
        };
        covers.push((0..=n / 3).map(ways).collect());
    }
    Ok(covers)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::permutations::walk;

    #[test]
    fn the_triangle_gives_the_plain_factors() {
        for order in 0..=10 {
            let triangle = Triangle::new(order).unwrap();
            let [mut quick, mut plain] = [(); 2].map(|()| vec![Power::default(); order + 1]);
            let selection = Selection { lead: order.checked_sub(2), ..Selection::default() };
            let _ = walk(order, selection, &mut 0, |permutation| {
                if let Some(it) = permutation {
                    assert_eq!(
                        triangle.factors(&it, &mut quick),
                        symmetric_factors(&it, &mut plain)
                    );
                }
                ControlFlow::Continue(())
            });
        }
    }
}
