//! sqrt(a)^2 = a and sin(t)^2 + cos(t)^2 = 1, used where they shorten a result.
//!
//! All the algebra is done as if the unknowns were independent, which stays true when they are not.
//! Each identity says what the square of one unknown is. A result is then rewritten greedily, by the
//! step that shortens it most. Replacing every square of a root or a cosine gives a normal form,
//! and that is always among the steps, so a factor that the identities make zero is found.

use std::sync::Arc;

use num_traits::{One, Signed};

use crate::formula::symbolic::Expression;
use crate::polynomial::{Algebra, Factor, Fraction, Power};
use crate::Result;

/// Several factors are multiplied out together only if they can have no more terms than this.
const MOST_JOINED_TERMS: f64 = 2000.0;
/// The length of a call such as `sin(t)`, and of the `sqrt()` round a radicand. A name's is 1.
const CALL_LENGTH: u64 = 3;
const ROOT_LENGTH: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Root,
    Sine,
    Cosine,
}

struct Identity {
    unknown: u32,
    kind: Kind,
    square: Fraction,
}

pub struct Identities<'a> {
    pub algebra: Algebra<'a>,
    /// A root comes after all that are under it.
    list: Vec<Identity>,
    /// For each unknown: its length in print, and its kind if it has an identity.
    unknowns: Vec<(u64, Option<Kind>)>,
}

impl<'a> Identities<'a> {
    pub fn new(algebra: Algebra<'a>, unknowns: &[Expression]) -> Self {
        let length =
            |it: &Expression| if matches!(it, Expression::Symbol(..)) { 1 } else { CALL_LENGTH };
        Self {
            algebra,
            list: Vec::new(),
            unknowns: unknowns.iter().map(|it| (length(it), None)).collect(),
        }
    }

    pub fn add_root(&mut self, unknown: u32, square: Fraction) {
        self.unknowns[unknown as usize] =
            (self.length(&square).saturating_add(ROOT_LENGTH), Some(Kind::Root));
        self.list.push(Identity { unknown, kind: Kind::Root, square });
    }

    pub fn add_angle(&mut self, [sine, cosine]: [u32; 2]) -> Result<()> {
        for (unknown, kind, other) in [(sine, Kind::Sine, cosine), (cosine, Kind::Cosine, sine)] {
            if self.unknowns[unknown as usize].1.replace(kind).is_none() {
                let square =
                    self.algebra.sum(&[Fraction::one(), -self.algebra.unknown(other).pow(2)])?;
                self.list.push(Identity { unknown, kind, square });
            }
        }
        Ok(())
    }

    pub fn shorten(&self, mut best: Fraction) -> Result<Fraction> {
        while best.factors.iter().any(|it| self.concerns(&it.0)) {
            let (current, mut improved) = (best.clone(), false);
            let mut offer = |change: &Fraction| {
                self.algebra.run.check()?;
                let candidate = self.algebra.times(&current, change)?;
                if self.length(&candidate) < self.length(&best) {
                    (best, improved) = (candidate, true);
                }
                Ok(())
            };
            self.trade_powers(&current, &mut offer)?;
            for (part, power) in self.parts(&current) {
                for rewritten in self.rewritings(&part)? {
                    // A denominator can vanish only where roots are not independent.
                    if power > 0 || !rewritten.is_zero() {
                        offer(&self.algebra.over(&rewritten, &part)?.pow(power))?;
                    }
                }
            }
            if !improved {
                break;
            }
        }
        Ok(best)
    }

    fn concerns(&self, factor: &Factor) -> bool {
        factor.degrees.iter().any(|it| self.unknowns[it.unknown as usize].1.is_some())
    }

    /// Offers powers of square / unknown^2, which is 1: so `a / sqrt(a)` becomes `sqrt(a)`.
    fn trade_powers(
        &self,
        fraction: &Fraction,
        offer: &mut dyn FnMut(&Fraction) -> Result<()>,
    ) -> Result<()> {
        for Identity { unknown, square, .. } in &self.list {
            let Some((_, power)) =
                fraction.factors.iter().find(|it| it.0.as_unknown() == Some(*unknown))
            else {
                continue;
            };
            let one = self.algebra.over(square, &self.algebra.unknown(*unknown).pow(2))?;
            for times in [power / 2, power.signum()] {
                offer(&one.pow(times))?;
            }
        }
        Ok(())
    }

    /// What is worth multiplying out, each with the power in which `fraction` holds it: one sum,
    /// two in the same unknowns (conjugates, perhaps), and all on one side of the bar.
    fn parts(&self, fraction: &Fraction) -> Vec<(Fraction, i64)> {
        let of = |factors: Vec<(Arc<Factor>, i64)>| Fraction { factors, ..Fraction::one() };
        let is_small = |part: &Fraction| {
            let terms =
                part.factors.iter().map(|it| (it.0.polynomial.len() as f64).powf(it.1 as f64));
            terms.product::<f64>() <= MOST_JOINED_TERMS
        };
        let mut parts = Vec::new();
        for sign in [1, -1] {
            let side =
                fraction.factors.iter().map(|(factor, power)| (factor.clone(), power * sign));
            let sums: Vec<_> = side
                .filter(|it| it.1 > 0 && it.0.as_unknown().is_none() && self.concerns(&it.0))
                .collect();
            for (at, (first, power)) in sums.iter().enumerate() {
                parts.push((of(vec![(first.clone(), 1)]), power * sign));
                for (second, other) in sums[..at].iter().filter(|it| it.0.has_unknowns_of(first)) {
                    let pair = of(vec![(first.clone(), 1), (second.clone(), 1)]);
                    parts.extend(is_small(&pair).then_some((pair, power.min(other) * sign)));
                }
            }
            let all = of(sums);
            parts.extend((all.factors.len() > 1 && is_small(&all)).then_some((all, sign)));
        }
        parts
    }

    /// By each identity alone; by all the roots; and by those with all the sines or all the cosines.
    fn rewritings(&self, part: &Fraction) -> Result<Vec<Fraction>> {
        let (algebra, expanded) = (self.algebra, self.algebra.expand(part)?);
        let outermost_first = |kinds: &[Kind]| {
            (0..self.list.len()).rev().filter(|&at| kinds.contains(&self.list[at].kind)).collect()
        };
        let degrees = expanded.degrees(algebra.packing);
        let is_squared = |degrees: &[Power], at: usize| {
            degrees.iter().any(|it| it.unknown == self.list[at].unknown && it.power > 1)
        };
        let mut plans: Vec<Vec<usize>> = (0..self.list.len())
            .filter(|&at| is_squared(&degrees, at))
            .map(|at| vec![at])
            .collect();
        if plans.is_empty() {
            return Ok(Vec::new());
        }
        plans.extend(
            [&[Kind::Root][..], &[Kind::Root, Kind::Sine], &[Kind::Root, Kind::Cosine]]
                .map(outermost_first),
        );
        let (mut done, mut rewritings) = (vec![Vec::new()], Vec::new());
        for plan in plans {
            let (mut scale, mut sum, mut used) = (Fraction::one(), expanded.clone(), Vec::new());
            let mut degrees = degrees.clone();
            for at in plan {
                if is_squared(&degrees, at) {
                    let Identity { unknown, square, .. } = &self.list[at];
                    let (common, rest) = algebra.replace_squares(&sum, *unknown, square)?;
                    (scale, degrees, sum) =
                        (algebra.times(&scale, &common)?, rest.degrees(algebra.packing), rest);
                    used.push(at);
                }
            }
            if !done.contains(&used) {
                done.push(used);
                rewritings.push(algebra.times(&scale, &algebra.factored(sum)?)?);
            }
        }
        Ok(rewritings)
    }

    /// Roughly its length in print. A power of a root counts as that many roots, and a root in a
    /// denominator counts a little extra.
    fn length(&self, fraction: &Fraction) -> u64 {
        let raised = |unknown: u32, power: i64| match self.unknowns[unknown as usize] {
            (length, Some(Kind::Root)) => {
                length.saturating_mul(power.unsigned_abs()).saturating_add((power < 0).into())
            }
            (length, _) => length + u64::from(power.abs() > 1),
        };
        let constant = [fraction.constant.numer(), fraction.constant.denom()];
        let mut length = constant.iter().filter(|it| !it.abs().is_one()).count() as u64;
        let mut powers = Vec::new();
        for (factor, power) in &fraction.factors {
            if let Some(unknown) = factor.as_unknown() {
                length = length.saturating_add(raised(unknown, *power));
                continue;
            }
            for (monomial, _) in factor.polynomial.terms() {
                self.algebra.packing.unpack(monomial, &mut powers);
                let each = powers.iter().map(|it| raised(it.unknown, it.power.into()));
                length = each.fold(length.saturating_add(1), u64::saturating_add);
            }
        }
        length
    }
}
