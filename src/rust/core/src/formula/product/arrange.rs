//! Signs and orders, as a textbook has them.
//!
//! Terms come by falling powers, as in `lambda - 2`. But where every constant term is 1 or -1, and
//! the entries do not put constants last, they come by rising degree, as in `1 - rho`. A minus in
//! front is moved into factors that hold a minus already: into all of an odd number of binomials,
//! as in `(b - a) (c - a) (c - b)`, and else into the first. Where there are several differences of
//! numbered names, each starts with the later one, as in `(t2 - t1) (t3 - t2)`.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::parsed::stem;
use super::{ParsedMatrix, Product, Products};
use crate::formula::render::Style;
use crate::formula::{describe_count, Formula, Power, Table, Term, Unknowns};
use crate::polynomial::{Factor, Fraction, Int};
use crate::run::Run;
use crate::{Error, Result};

/// Which factors may take a minus.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flips {
    /// Any, in each product by itself.
    Each,
    /// For a matrix of this order, whose entries should keep one denominator. Its diagonal decides
    /// the signs of the factors there.
    Square(usize),
}

pub fn arrange(
    fractions: &[Fraction],
    parsed: &ParsedMatrix,
    flips: Flips,
    run: &Run,
) -> Result<Products<'static>> {
    let factors = fractions.iter().flat_map(|it| &it.factors);
    let mut constants = factors.clone().filter_map(|it| constant_term(&it.0)).peekable();
    let rising = !parsed.constants_last
        && constants.peek().is_some()
        && constants.all(|it| matches!(*it, Int::Small(1 | -1)));
    let mut steps = factors.map(|it| &it.0).filter(|it| is_step(it, parsed));
    let has_steps = steps.next().is_some_and(|first| steps.any(|it| it != first));
    let mut pool = Pool {
        parsed,
        rising,
        has_steps,
        run,
        seen: FxHashMap::default(),
        layouts: Vec::new(),
        factors: Vec::new(),
        bytes: 0.0,
    };
    if let Flips::Square(order) = flips {
        fractions.iter().step_by(order + 1).try_for_each(|it| pool.settle_denominator(it))?;
    }
    let items = fractions.iter().map(|it| pool.product(it, flips)).collect::<Result<_>>()?;
    Products::new(pool.factors, items)
}

/// Whether it is a difference in two unknowns that differ only in their numbers.
fn is_step(factor: &Factor, parsed: &ParsedMatrix) -> bool {
    let name = |it: &Power| Style::CODE.expression(&parsed.unknowns[it.unknown as usize]);
    let signs = factor.polynomial.terms().map(|term| is_negative(&term.1));
    signs.eq([false, true])
        && matches!(&factor.degrees[..], [a, b] if stem(&name(a)) == stem(&name(b)))
}

fn constant_term(factor: &Factor) -> Option<Cow<'_, Int>> {
    factor.polynomial.terms().last().filter(|it| it.0.iter().all(|&word| word == 0)).map(|it| it.1)
}

fn is_negative(value: &Int) -> bool {
    match value {
        Int::Small(value) => *value < 0,
        Int::Big(value) => value.is_negative(),
    }
}

#[derive(PartialEq, Eq)]
struct Key<'f>(&'f Factor);

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.polynomial.terms().take(16).for_each(|term| term.hash(state));
    }
}

/// Factors come in this order: by whether they are sums, degree, length, unknowns, and first
/// coefficients.
type Rank = (bool, u64, usize, Vec<u32>, Vec<(BigInt, bool)>);

/// How one factor is shown.
struct Layout<'f> {
    factor: &'f Factor,
    /// In order.
    terms: Vec<(&'f [u64], Cow<'f, Int>)>,
    /// Whether it is negated, for its first term to be positive.
    negated: bool,
    has_both_signs: bool,
    /// Whether it is flipped in the denominators of a matrix, once that is settled.
    flipped_below: Option<bool>,
    rank: Rank,
    /// Its places among the formulas, as it is and flipped.
    places: [Option<usize>; 2],
}

/// The different factors that have been met.
struct Pool<'f> {
    parsed: &'f ParsedMatrix,
    rising: bool,
    /// Whether there are several differences of numbered names.
    has_steps: bool,
    run: &'f Run,
    seen: FxHashMap<Key<'f>, usize>,
    layouts: Vec<Layout<'f>>,
    factors: Vec<Formula<'static>>,
    bytes: f64,
}

impl<'f> Pool<'f> {
    /// The factors' layouts and powers, in order.
    fn parts(&mut self, fraction: &'f Fraction) -> Result<Vec<(usize, i32)>> {
        let mut parts = Vec::new();
        for (factor, power) in &fraction.factors {
            self.run.check()?;
            let power = i32::try_from(*power)
                .map_err(|_| Error::too_large("This formula's powers pass 2^31 - 1."))?;
            parts.push((self.layout(factor)?, power));
        }
        parts.sort_by_key(|&(at, power)| (power < 0, &self.layouts[at].rank));
        Ok(parts)
    }

    fn is_flipped_below(&self, &(at, power): &(usize, i32)) -> bool {
        power < 0 && self.layouts[at].flipped_below == Some(true)
    }

    /// Whether the factors, as they are laid out so far, change the constant's sign.
    fn changes_sign(&self, parts: &[(usize, i32)]) -> bool {
        let odd = parts.iter().filter(|it| it.1 % 2 != 0);
        odd.filter(|it| self.layouts[it.0].negated != self.is_flipped_below(it)).count() % 2 == 1
    }

    /// The factors on one side of the bar that could take a minus.
    fn free(&self, parts: &[(usize, i32)], above: bool) -> Vec<usize> {
        let side = parts.iter().filter(|it| it.1 % 2 != 0 && (it.1 > 0) == above).map(|it| it.0);
        side.filter(|&at| self.layouts[at].has_both_signs)
            .filter(|&at| above || self.layouts[at].flipped_below.is_none())
            .collect()
    }

    fn are_binomials(&self, factors: &[usize]) -> bool {
        factors.iter().all(|&at| self.layouts[at].terms.len() == 2)
    }

    /// Those of the free factors that take a minus: an odd number, or none.
    fn takers(&self, mut free: Vec<usize>) -> Vec<usize> {
        if free.len() % 2 == 0 || !self.are_binomials(&free) {
            free.truncate(1);
        }
        free
    }

    /// The denominator takes the minus, unless the numerator can do so more neatly.
    fn settle_denominator(&mut self, fraction: &'f Fraction) -> Result<()> {
        let parts = self.parts(fraction)?;
        let free = self.free(&parts, true);
        let (above, below) = (self.takers(free.clone()), self.takers(self.free(&parts, false)));
        let is_neater = !above.is_empty()
            && self.are_binomials(&above)
            && (above == free || !self.are_binomials(&below));
        let is_negative = fraction.constant.is_negative() != self.changes_sign(&parts);
        let flipped = if is_negative && !is_neater { below } else { Vec::new() };
        for (at, _) in parts.into_iter().filter(|it| it.1 < 0) {
            self.layouts[at].flipped_below.get_or_insert(flipped.contains(&at));
        }
        Ok(())
    }

    fn product(&mut self, fraction: &'f Fraction, flips: Flips) -> Result<Product> {
        let parts = self.parts(fraction)?;
        let (mut negate, mut flipped) = (self.changes_sign(&parts), Vec::new());
        if fraction.constant.is_negative() != negate {
            flipped = self.takers(self.free(&parts, true));
            if flipped.is_empty() && flips == Flips::Each {
                flipped = self.takers(self.free(&parts, false));
            }
            negate ^= !flipped.is_empty();
        }
        flipped.extend(parts.iter().filter(|it| self.is_flipped_below(it)).map(|it| it.0));
        let place =
            |&(at, power): &(usize, i32)| Ok((self.formula(at, flipped.contains(&at))?, power));
        let powers = parts.iter().map(place).collect::<Result<_>>()?;
        Ok(Product {
            constant: if negate { -&fraction.constant } else { fraction.constant.clone() },
            powers,
        })
    }

    /// Its place among the layouts.
    fn layout(&mut self, factor: &'f Factor) -> Result<usize> {
        if let Some(&at) = self.seen.get(&Key(factor)) {
            return Ok(at);
        }
        let (mut powers, count) = (Vec::new(), factor.polynomial.len());
        let mut unpack = |monomial: &[u64]| {
            self.parsed.packing.unpack(monomial, &mut powers);
            (powers.iter().map(|it| u64::from(it.power)).sum::<u64>(), powers.len())
        };
        let (degree, width) =
            factor.polynomial.terms().map(|term| unpack(term.0)).max().unwrap_or_default();
        self.bytes += count as f64 * (Table::cost_per_term(width as f64).bytes + 48.0);
        let what = format!("This formula has a factor of {}, and", describe_count(count as f64));
        self.run.admit_bytes(&what, self.bytes)?;
        let mut terms: Vec<_> = factor.polynomial.terms().collect();
        if self.rising {
            terms.sort_by_cached_key(|term| unpack(term.0).0);
        }
        if self.has_steps && width == 1 && is_step(factor, self.parsed) {
            terms.reverse();
        }
        let negated = is_negative(&terms[0].1);
        let first =
            terms.iter().take(4).map(|it| (it.1.big().abs(), is_negative(&it.1) == negated));
        let unknowns = factor.degrees.iter().map(|it| it.unknown).collect();
        let rank = (count > 1, degree, count, unknowns, first.collect());
        let has_both_signs = terms.iter().any(|term| is_negative(&term.1) != negated);
        self.layouts.push(Layout {
            factor,
            terms,
            negated,
            has_both_signs,
            flipped_below: None,
            rank,
            places: [None; 2],
        });
        self.seen.insert(Key(factor), self.layouts.len() - 1);
        Ok(self.layouts.len() - 1)
    }

    /// Its place among the formulas.
    fn formula(&mut self, at: usize, flipped: bool) -> Result<usize> {
        let layout = &self.layouts[at];
        if let Some(place) = layout.places[usize::from(flipped)] {
            return Ok(place);
        }
        let (negate, mut terms) = (layout.negated != flipped, Vec::from_iter(&layout.terms));
        let is_positive = |term: &&(&[u64], Cow<Int>)| is_negative(&term.1) == negate;
        if flipped && terms.last().is_some_and(is_positive) {
            terms.reverse();
        }
        let first_positive = terms.iter().position(is_positive).unwrap_or(0);
        terms[..=first_positive].rotate_right(1);
        let (mut table, mut coefficients, mut places) =
            (Table::default(), Vec::new(), FxHashMap::default());
        let (own, mut powers) = (&layout.factor.degrees, Vec::<Power>::new());
        for (line, (monomial, integer)) in (1..).zip(terms) {
            if line % 1024 == 0 {
                self.run.check()?;
            }
            let coefficient = *places.entry(integer).or_insert_with(|| {
                let value = integer.big().into_owned();
                coefficients.push((if negate { -value } else { value }).into());
                coefficients.len() - 1
            });
            self.parsed.packing.unpack(monomial, &mut powers);
            for it in &mut powers {
                it.unknown = own.partition_point(|other| other.unknown < it.unknown) as u32;
            }
            table.push(Term { line, coefficient, factors: &powers })?;
        }
        let name = |it: &Power| Style::CODE.expression(&self.parsed.unknowns[it.unknown as usize]);
        let unknowns = Unknowns::Named(own.iter().map(name).collect());
        self.factors.push(Formula {
            subject: self.parsed.subject,
            unknowns,
            coefficients,
            table: Some(table),
        });
        self.layouts[at].places[usize::from(flipped)] = Some(self.factors.len() - 1);
        Ok(self.factors.len() - 1)
    }
}
