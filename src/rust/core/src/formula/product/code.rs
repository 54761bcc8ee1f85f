//! Products as R code, and as expressions to typeset.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed};

use super::{Product, Products};
use crate::formula::render::{self, Spelling, Style, BRACKET_SIZE};
use crate::formula::symbolic::Expression;
use crate::formula::{Formula, Term};
use crate::run::{Cost, Run};
use crate::{Error, Result};

/// What a name or a number takes as an expression, and then as typeset text.
const BYTES_PER_PART: f64 = 250.0;
const SECONDS_PER_PART: f64 = 5e-7;
/// R's strings hold fewer bytes than 2^31.
const LONGEST_STRING: f64 = 1.9e9;

fn overflows(integer: &BigInt) -> bool {
    integer.bits() >= f64::MAX_EXP as u64
}

impl Products<'_> {
    /// Each item as code that R can evaluate in doubles. Without `indices`, `v[1,2]` is `v_1_2`.
    pub fn code(mut self, indices: bool, run: &Run) -> Result<Vec<String>> {
        let constants = self.items.iter().map(|item| &item.constant);
        let coefficients = self.factors.iter().flat_map(|factor| &factor.coefficients);
        if constants.chain(coefficients).any(|it| overflows(it.numer()) || overflows(it.denom())) {
            self.make_monic(run)?;
        }
        let style = Style::new(Spelling::runnable(indices), &self.unknowns)?;
        let sums = self.factor_code(indices, run)?;
        let length = |item: &Product| {
            item.powers.iter().map(|it| sums[it.0].len() as f64 + 16.0).sum::<f64>()
        };
        run.admit_bytes(
            "The code of these formulas",
            3.0 * self.items.iter().map(length).sum::<f64>(),
        )?;
        if self.items.iter().any(|item| length(item) > LONGEST_STRING) {
            return Err(Error::too_large("This product would not fit in one string."));
        }
        self.items
            .iter()
            .map(|item| run.check().map(|()| self.spell(item, &sums, &style)))
            .collect()
    }

    /// Each constant, and then each factor, with its integer coefficients.
    pub fn parts_code(&self, run: &Run) -> Result<Vec<String>> {
        let style = Style::new(Spelling::runnable(true), &[])?;
        let signed =
            |it: &BigRational| [if it.is_negative() { "-" } else { "" }, &style.size(it)].concat();
        Ok(self
            .items
            .iter()
            .map(|item| signed(&item.constant))
            .chain(self.factor_code(true, run)?)
            .collect())
    }

    fn factor_code(&self, indices: bool, run: &Run) -> Result<Vec<String>> {
        self.factors
            .iter()
            .map(|factor| run.check().and_then(|()| render::code(factor, indices, run)))
            .collect()
    }

    /// Moves each factor's first coefficient to the constants. Integer coefficients that stand for
    /// decimals are huge, and these ratios are not.
    pub fn make_monic(&mut self, run: &Run) -> Result<()> {
        let mut leads = Vec::new();
        for Formula { table, coefficients, .. } in &mut self.factors {
            let first = table.as_ref().map_or(0, |table| table.coefficient[0] as usize - 1);
            let lead = coefficients[first].clone();
            for coefficient in coefficients.iter_mut().filter(|_| !lead.is_one()) {
                run.check()?;
                *coefficient /= &lead;
            }
            leads.push(lead);
        }
        for Product { constant, powers } in &mut self.items {
            for &(place, power) in powers.iter().filter(|it| !leads[it.0].is_one()) {
                let bits = (leads[place].numer().bits() + leads[place].denom().bits()) as f64;
                let words = bits * f64::from(power).abs() / 64.0;
                run.admit(
                    "This product's constant",
                    Cost::new(words * words * SECONDS_PER_PART, 32.0 * words),
                )?;
                run.check()?;
                *constant *= Pow::pow(&leads[place], power);
            }
        }
        Ok(())
    }

    fn spell(
        &self,
        Product { constant, powers }: &Product,
        sums: &[String],
        style: &Style,
    ) -> String {
        if let ([(only, 1)], true) = (&powers[..], constant.is_one()) {
            return sums[*only].clone();
        }
        let size = style.size(constant);
        // A ratio that is spelt in pieces stays entire.
        let split = size.split_once('/').filter(|_| !size.starts_with('(') && !powers.is_empty());
        let (top, bottom) = split.unwrap_or((&size, "1"));
        let [above, below] = [(top, true), (bottom, false)].map(|(number, positive)| {
            let factors =
                powers.iter().filter(|it| (it.1 > 0) == positive).map(|&(place, power)| {
                    match (self.lone_unknown(place), power.unsigned_abs()) {
                        (Some(unknown), power) => style.factor(unknown, power),
                        (None, 1) => format!("({})", sums[place]),
                        (None, power) => format!("({})^{power}", sums[place]),
                    }
                });
            (number != "1")
                .then(|| number.to_owned())
                .into_iter()
                .chain(factors)
                .collect::<Vec<_>>()
        });
        let sign = if constant.is_negative() { "-" } else { "" };
        match below.len() {
            0 => format!("{sign}{}", multiplied(above)),
            1 => format!("{sign}{} / {}", multiplied(above), below[0]),
            _ => format!("{sign}{} / ({})", multiplied(above), multiplied(below)),
        }
    }

    /// One item, with at most `limit` terms of each factor.
    pub fn expression(&self, item: &Product, limit: Option<u64>, run: &Run) -> Result<Expression> {
        let number = |value: BigRational| Expression::Number(value.clone(), value.to_string());
        let raised = |base, power: u32| match power {
            1 => base,
            _ => Expression::Power(Box::new(base), Box::new(number(BigInt::from(power).into()))),
        };
        let signed = |parts, negative| match negative {
            true => Expression::Negative(Box::new(Expression::Product(parts))),
            false => Expression::Product(parts),
        };
        let mut parts = vec![(number(item.constant.abs()), false)];
        for &(place, power) in &item.powers {
            let (factor, mut terms) = (&self.factors[place], Vec::new());
            let size = factor.rough_width() + 1.0;
            let each = Cost::new(size * SECONDS_PER_PART, size * BYTES_PER_PART);
            factor.stream(
                "Typesetting",
                each,
                limit,
                run,
                |Term { coefficient, factors, .. }| {
                    let coefficient = &factor.coefficients[coefficient];
                    let mut term = vec![(number(coefficient.abs()), false)];
                    for it in factors {
                        let unknown = &self.unknowns[self.places[place][it.unknown as usize]];
                        term.push((raised(unknown.clone(), it.power), false));
                    }
                    terms.push(signed(term, coefficient.is_negative()));
                    Ok(())
                },
            )?;
            let base = self.lone_unknown(place).cloned().unwrap_or(Expression::Sum(terms));
            parts.push((raised(base, power.unsigned_abs()), power < 0));
        }
        Ok(signed(parts, item.constant.is_negative()))
    }
}

/// R evaluates a flat product by recursion, so a very long one gets brackets.
fn multiplied(mut factors: Vec<String>) -> String {
    while factors.len() > 10 * BRACKET_SIZE {
        factors =
            factors.chunks(BRACKET_SIZE).map(|part| format!("({})", part.join(" * "))).collect();
    }
    match factors.is_empty() {
        true => "1".into(),
        false => factors.join(" * "),
    }
}
