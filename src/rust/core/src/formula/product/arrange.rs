//! Signs and orders, as a textbook has them.
//!
//! Terms come by falling powers, as in `lambda - 2`. But where every constant term is 1 or -1, and
//! the entries do not put constants last, they come by rising degree, as in `1 - rho`. A minus in
//! front is moved into factors that hold a minus already: into all, if their number is odd, as in
//! `(v2 - v1) (v3 - v1) (v3 - v2)`, and else into the first.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::{ParsedMatrix, Product, Products};
use crate::formula::render::Style;
use crate::formula::{describe_count, Formula, Power, Table, Term, Unknowns};
use crate::polynomial::{Factor, Fraction, Int};
use crate::run::Run;
use crate::{Error, Result};

/// Which factors may take a minus. The entries of a matrix should keep one denominator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flips {
    Numerators,
    Anywhere,
}

pub fn arrange(
    fractions: &[Fraction],
    parsed: &ParsedMatrix,
    flips: Flips,
    run: &Run,
) -> Result<Products<'static>> {
    let factors = fractions.iter().flat_map(|it| &it.factors);
    let mut constants = factors.filter_map(|it| constant_term(&it.0)).peekable();
    let rising = !parsed.constants_last
        && constants.peek().is_some()
        && constants.all(|it| matches!(*it, Int::Small(1 | -1)));
    let mut pool = Pool {
        parsed,
        rising,
        run,
        seen: FxHashMap::default(),
        layouts: Vec::new(),
        factors: Vec::new(),
        bytes: 0.0,
    };
    let items = fractions.iter().map(|it| pool.product(it, flips)).collect::<Result<_>>()?;
    Products::new(pool.factors, items)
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
    rank: Rank,
    /// Its places among the formulas, as it is and flipped.
    places: [Option<usize>; 2],
}

/// The different factors that have been met.
struct Pool<'f> {
    parsed: &'f ParsedMatrix,
    rising: bool,
    run: &'f Run,
    seen: FxHashMap<Key<'f>, usize>,
    layouts: Vec<Layout<'f>>,
    factors: Vec<Formula<'static>>,
    bytes: f64,
}

impl<'f> Pool<'f> {
    fn product(&mut self, fraction: &'f Fraction, flips: Flips) -> Result<Product> {
        let mut parts = Vec::new();
        for (factor, power) in &fraction.factors {
            self.run.check()?;
            let power = i32::try_from(*power)
                .map_err(|_| Error::too_large("This formula's powers pass 2^31 - 1."))?;
            parts.push((self.layout(factor)?, power));
        }
        parts.sort_by_key(|&(at, power)| (power < 0, &self.layouts[at].rank));
        let odd = |above: bool| {
            parts.iter().filter(move |it| it.1 % 2 != 0 && (it.1 > 0) == above).map(|it| it.0)
        };
        let negations = odd(true).chain(odd(false)).filter(|&at| self.layouts[at].negated).count();
        let mut negate = negations % 2 == 1;
        let mut flipped = Vec::new();
        if fraction.constant.is_negative() != negate {
            let free = |above| {
                odd(above).filter(|&at| self.layouts[at].has_both_signs).collect::<Vec<_>>()
            };
            flipped = free(true);
            if flipped.is_empty() && flips == Flips::Anywhere {
                flipped = free(false);
            }
            if flipped.len() % 2 == 0 {
                flipped.truncate(1);
            }
            negate ^= !flipped.is_empty();
        }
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
