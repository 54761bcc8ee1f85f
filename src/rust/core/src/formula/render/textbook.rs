//! An expression as a textbook sets it: spaces round the signs of a sum, factors side by side, and
//! one fraction bar. The text comes in pieces, between which a line may break.

use std::cell::Cell;

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{Figures, Notation, Spelling, Style};
use crate::formula::symbolic::Expression;
use crate::run::Run;
use crate::Result;

/// A line may break inside a term that has more letters and digits than this.
const LONG_TERM: usize = 36;

#[derive(Debug, Default)]
pub struct Typeset {
    pub negative: bool,
    /// Whether it needs brackets to be a factor, or to follow a minus.
    pub is_sum: bool,
    /// Without the sign, and with a slash for the bar.
    pub line: Vec<String>,
    /// The two sides of the bar, if there is one.
    pub above: Vec<String>,
    pub below: Vec<String>,
    /// Whether terms were left out.
    pub cut: bool,
}

/// They are set in one style. Each sum shows at most `limit` terms.
pub fn typeset(
    expressions: &[Expression],
    spelling: Spelling,
    limit: Option<u64>,
    run: &Run,
) -> Result<Vec<Typeset>> {
    let printer = Printer {
        style: Style::new(spelling, expressions)?,
        rounds: spelling.figures != Figures::Exact,
        limit: limit.map_or(usize::MAX, |limit| limit as usize),
        cut: Cell::new(false),
        run,
    };
    expressions.iter().map(|expression| printer.entire(expression)).collect()
}

/// If there are several entries that are not 0, takes from them the factors that all have below the
/// bar, and gives the reciprocal of those. Where denominators differ, only sums are worth taking.
pub fn take_common_denominator(entries: &mut [Expression]) -> Option<Expression> {
    let is_zero =
        |entry: &Expression| matches!(entry, Expression::Number(value, _) if value.is_zero());
    let mut each = entries.iter().filter(|entry| !is_zero(entry)).map(divisors);
    let (mut common, mut count) = (each.next()?, 1);
    for own in each {
        if own != common {
            common.retain(|it| own.contains(it) && is_power_of_sum(&it.0));
        }
        count += 1;
    }
    if count == 1 || common.is_empty() {
        return None;
    }
    for entry in entries {
        let mut rest = divisors(entry);
        for taken in &common {
            // An edited entry may hold a factor fewer times than the first does.
            match rest.iter().position(|it| it == taken) {
                Some(at) => drop(rest.remove(at)),
                None => rest.push((taken.0.clone(), !taken.1)),
            }
        }
        if let Expression::Product(factors) = entry {
            factors.pop();
            factors.push((Expression::Product(rest), true));
        }
    }
    Some(Expression::Product(common).reciprocal())
}

/// The factors of an entry's last divisor.
fn divisors(entry: &Expression) -> Vec<(Expression, bool)> {
    let Expression::Product(factors) = entry else { return Vec::new() };
    match factors.last() {
        Some((Expression::Product(factors), true)) => factors.clone(),
        Some((divisor, true)) => vec![(divisor.clone(), false)],
        _ => Vec::new(),
    }
}

fn is_power_of_sum(factor: &Expression) -> bool {
    match factor {
        Expression::Power(base, _) => matches!(**base, Expression::Sum(_)),
        _ => matches!(factor, Expression::Sum(_)),
    }
}

enum Part<'e> {
    /// With the text that it was written as, if it was.
    Number(BigRational, Option<&'e Expression>),
    Other(&'e Expression),
}

/// A sign, and the factors above and below the bar.
#[derive(Default)]
struct Quotient<'e> {
    negative: bool,
    sides: [Vec<Part<'e>>; 2],
}

struct Printer<'r> {
    style: Style,
    rounds: bool,
    limit: usize,
    cut: Cell<bool>,
    run: &'r Run,
}

impl Printer<'_> {
    fn entire(&self, expression: &Expression) -> Result<Typeset> {
        let quotient = self.quotient(expression);
        let [above, below] = &quotient.sides;
        let mut set = Typeset { negative: quotient.negative, ..Typeset::default() };
        set.is_sum = !set.negative && below.is_empty() && lone_sum(above).is_some();
        set.line = if set.is_sum { self.bare(above)? } else { self.slashed(&quotient, true)? };
        if !below.is_empty() {
            (set.above, set.below) = (self.bare(above)?, self.bare(below)?);
        }
        Ok(Typeset { cut: self.cut.take(), ..set })
    }

    fn quotient<'e>(&self, expression: &'e Expression) -> Quotient<'e> {
        let mut quotient = Quotient::default();
        self.gather(expression, false, &mut quotient);
        quotient
    }

    fn gather<'e>(&self, expression: &'e Expression, divides: bool, into: &mut Quotient<'e>) {
        match expression {
            Expression::Negative(part) => {
                into.negative ^= true;
                self.gather(part, divides, into);
            }
            Expression::Product(factors) => {
                factors.iter().for_each(|(part, own)| self.gather(part, divides != *own, into));
            }
            Expression::Number(value, _) if value.is_one() => {}
            Expression::Number(value, text) if text.contains('/') && !self.rounds => {
                for (part, below) in [(value.numer(), divides), (value.denom(), !divides)] {
                    let number = Part::Number(part.abs().into(), None);
                    into.sides[usize::from(below)].extend((!part.is_one()).then_some(number));
                }
            }
            Expression::Number(value, _) => {
                into.sides[usize::from(divides)]
                    .push(Part::Number(value.clone(), Some(expression)));
            }
            _ => into.sides[usize::from(divides)].push(Part::Other(expression)),
        }
    }

    /// One side of a bar, where a sum needs no brackets.
    fn bare(&self, side: &[Part]) -> Result<Vec<String>> {
        lone_sum(side).map_or_else(|| self.product(side, true), |terms| self.sum(terms))
    }

    /// Without its sign. Code has spaces round the operators that are `outermost`.
    fn slashed(
        &self,
        Quotient { sides: [above, below], .. }: &Quotient,
        outermost: bool,
    ) -> Result<Vec<String>> {
        let mut pieces = self.product(above, outermost)?;
        if !below.is_empty() {
            let divisor = self.product(below, outermost)?;
            let divisor = if below.len() > 1 { enclosed("(", divisor, ")") } else { divisor };
            pieces.extend(enclosed(if outermost { " / " } else { "/" }, divisor, ""));
        }
        Ok(pieces)
    }

    fn product(&self, parts: &[Part], outermost: bool) -> Result<Vec<String>> {
        let mut pieces: Vec<String> = Vec::new();
        for part in parts {
            let own = self.factor(part)?;
            let times =
                match (self.style.notation, own[0].starts_with(|c: char| c.is_ascii_digit())) {
                    _ if pieces.is_empty() => "",
                    (Notation::Code, _) if outermost => " * ",
                    (Notation::Latex, true) => " \\cdot ",
                    (Notation::Unicode | Notation::Html, true) => " \u{b7} ",
                    _ => self.style.times(),
                };
            pieces.extend(enclosed(times, own, ""));
        }
        Ok(if pieces.is_empty() { vec!["1".into()] } else { pieces })
    }

    fn factor(&self, part: &Part) -> Result<Vec<String>> {
        Ok(match part {
            Part::Number(value, Some(written)) if !self.rounds && !value.is_integer() => {
                vec![self.style.expression(written)]
            }
            Part::Number(value, _) => {
                self.style.size(value).split_inclusive("\\allowbreak ").map(Into::into).collect()
            }
            Part::Other(Expression::Sum(terms)) => enclosed("(", self.sum(terms)?, ")"),
            Part::Other(whole @ Expression::Power(base, exponent)) => {
                match (&**base, exponent.integer()) {
                    (Expression::Sum(terms), Some(power @ 0..)) => {
                        let closing =
                            format!("){}", self.style.superscript(&power.to_string(), true));
                        enclosed("(", self.sum(terms)?, &closing)
                    }
                    _ => vec![self.style.expression(whole)],
                }
            }
            Part::Other(other) => vec![self.style.expression(other)],
        })
    }

    /// A short term, or a short sum, stays in one piece.
    fn sum(&self, terms: &[Expression]) -> Result<Vec<String>> {
        let (mut pieces, latex) = (Vec::new(), self.style.notation == Notation::Latex);
        let terms = without_brackets(terms);
        for term in terms.iter().take(self.limit) {
            self.run.check()?;
            let quotient = self.quotient(term);
            let [above, below] = &quotient.sides;
            let own = if latex && !below.is_empty() {
                vec![format!(
                    "\\tfrac{{{}}}{{{}}}",
                    self.bare(above)?.concat(),
                    self.bare(below)?.concat()
                )]
            } else {
                joined_if_short(self.slashed(&quotient, false)?, LONG_TERM)
            };
            let sign = match (pieces.is_empty(), quotient.negative) {
                (true, false) => String::new(),
                (true, true) => self.style.minus().into(),
                (false, false) => " + ".into(),
                (false, true) => format!(" {} ", self.style.minus()),
            };
            pieces.extend(enclosed(&sign, own, ""));
        }
        if terms.len() > self.limit {
            self.cut.set(true);
            let dots = match self.style.notation {
                Notation::Code => "...",
                Notation::Latex => "\\cdots ",
                Notation::Unicode | Notation::Html => "\u{2026}",
            };
            pieces.push([if pieces.is_empty() { "" } else { " + " }, dots].concat());
        }
        Ok(if terms.len() <= 2 { joined_if_short(pieces, LONG_TERM / 2) } else { pieces })
    }
}

/// The code of a long sum comes in brackets, for R's sake.
fn without_brackets(terms: &[Expression]) -> Vec<&Expression> {
    let opened = terms.iter().flat_map(|term| match term {
        Expression::Sum(inner) => without_brackets(inner),
        _ => vec![term],
    });
    opened.collect()
}

fn lone_sum<'e>(side: &[Part<'e>]) -> Option<&'e [Expression]> {
    match side {
        [Part::Other(Expression::Sum(terms))] => Some(terms),
        _ => None,
    }
}

/// There is at least one piece.
fn enclosed(before: &str, mut pieces: Vec<String>, after: &str) -> Vec<String> {
    let last = pieces.len() - 1;
    pieces[0].insert_str(0, before);
    pieces[last].push_str(after);
    pieces
}

fn joined_if_short(pieces: Vec<String>, longest: usize) -> Vec<String> {
    let shown = pieces.iter().flat_map(|piece| piece.chars()).filter(|c| c.is_alphanumeric());
    match shown.count() <= longest {
        true => vec![pieces.concat()],
        false => pieces,
    }
}
