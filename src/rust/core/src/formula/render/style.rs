//! Expressions and numbers, in each notation.

use std::collections::BTreeSet;

use num_rational::BigRational;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::names::{self, Reading};
use super::numbers::{self, Figures};
use crate::formula::symbolic::Expression;
use crate::{Error, Result};

/// LaTeX can break a longer number only if its digits come in groups.
const UNBROKEN_DIGITS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// R's, with no spaces.
    Code,
    Unicode,
    Html,
    Latex,
}

/// How a formula is to be written.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub notation: Notation,
    pub figures: Figures,
    /// In code, `v[1,2]` rather than `v_1_2`.
    pub indices: bool,
}

impl Spelling {
    /// Code for R to run.
    pub const fn runnable(indices: bool) -> Self {
        Self { notation: Notation::Code, figures: Figures::Evaluable, indices }
    }
}

impl From<Notation> for Spelling {
    fn from(notation: Notation) -> Self {
        Self { notation, figures: Figures::Exact, indices: true }
    }
}

/// A spelling, fitted to the unknowns that are shown together.
#[derive(Clone, Debug)]
pub struct Style {
    pub notation: Notation,
    figures: Figures,
    indices: bool,
    /// Whether subscripts need commas between them.
    commas: bool,
    /// Whether factors need dots between them, since one starts with a digit.
    dots: bool,
    /// The names that would look like another if they were typeset.
    as_typed: BTreeSet<String>,
}

/// A name and its indices.
type Symbol = (String, Vec<u32>);

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Negative,
    Product,
    Power,
    Atom,
}

impl Style {
    pub const CODE: Self = Self {
        notation: Notation::Code,
        figures: Figures::Exact,
        indices: true,
        commas: true,
        dots: false,
        as_typed: BTreeSet::new(),
    };

    /// Fails if two of the symbols in `unknowns` would share a name in code.
    pub fn new(spelling: impl Into<Spelling>, unknowns: &[Expression]) -> Result<Self> {
        let Spelling { notation, figures, indices } = spelling.into();
        let mut style = Self { notation, figures, indices, ..Self::CODE };
        if notation == Notation::Code && indices {
            return Ok(style);
        }
        let mut symbols = BTreeSet::new();
        for unknown in unknowns {
            unknown.for_each_symbol(&mut |name, indices| {
                symbols.insert((name.to_owned(), indices.to_vec()));
            });
        }
        if notation == Notation::Code {
            return style.check_distinct(&symbols).map(|()| style);
        }
        style.commas = symbols.iter().any(|(name, indices)| {
            let parts = Reading::new(name, indices).subscripts;
            (parts.len() > 1 || !indices.is_empty()) && parts.iter().any(|part| part.len() > 1)
        });
        style.as_typed = style.look_alikes(&symbols).flatten().map(|it| it.0.clone()).collect();
        style.dots = unknowns.iter().any(|unknown| match unknown {
            Expression::Power(base, _) => matches!(**base, Expression::Number(..)),
            _ => false,
        });
        Ok(style)
    }

    /// The pairs of symbols that this style writes in the same way.
    fn look_alikes<'s>(
        &self,
        symbols: &'s BTreeSet<Symbol>,
    ) -> impl Iterator<Item = [&'s Symbol; 2]> {
        let mut seen = FxHashMap::default();
        let pair = |it: &'s Symbol| Some([seen.insert(self.symbol(&it.0, &it.1), it)?, it]);
        symbols.iter().filter_map(pair).collect::<Vec<_>>().into_iter()
    }

    fn check_distinct(&self, symbols: &BTreeSet<Symbol>) -> Result<()> {
        let Some(pair) = self.look_alikes(symbols).next() else { return Ok(()) };
        let [first, second] = pair.map(|it| Self::CODE.symbol(&it.0, &it.1));
        let shared = self.symbol(&pair[0].0, &pair[0].1);
        Err(Error::input(format!("{first} and {second} would both be named {shared}."))
            .hint("Rename one of them in the matrix, or use `indices = TRUE`."))
    }

    /// What stands between the factors of a term.
    pub fn times(&self) -> &'static str {
        match (self.notation, self.dots) {
            (Notation::Code, _) => "*",
            (Notation::Unicode | Notation::Html, false) => " ",
            (Notation::Unicode | Notation::Html, true) => " \u{b7} ",
            (Notation::Latex, false) => "\\, ",
            (Notation::Latex, true) => " \\cdot ",
        }
    }

    pub fn minus(&self) -> &'static str {
        match self.notation {
            Notation::Code | Notation::Latex => "-",
            Notation::Unicode | Notation::Html => "\u{2212}",
        }
    }

    /// A coefficient without its sign.
    pub fn size(&self, coefficient: &BigRational) -> String {
        let text = match self.figures {
            Figures::Exact => coefficient.abs().to_string(),
            Figures::Evaluable => return numbers::evaluable(coefficient),
            Figures::Rounded(digits) => {
                return self.number(&numbers::rounded(coefficient, digits)).0
            }
        };
        match (self.notation, text.split_once('/')) {
            (Notation::Latex, fraction) if text.len() > UNBROKEN_DIGITS => {
                let groups = text.as_bytes().chunks(10).map(String::from_utf8_lossy);
                let text = groups.collect::<Vec<_>>().join("\\allowbreak ");
                // Or the factors that follow would seem to be in the denominator.
                fraction.map_or(text.clone(), |_| format!("({text})"))
            }
            (Notation::Latex, Some((above, below))) => format!("\\tfrac{{{above}}}{{{below}}}"),
            _ => text,
        }
    }

    /// A number as R spells it. In print, `1e-20` would read as a difference.
    fn number(&self, text: &str) -> (String, Binding) {
        let typeset = matches!(self.notation, Notation::Html | Notation::Latex);
        let parts = text.split_once(['e', 'E']).filter(|_| typeset);
        let Some((figures, Ok(exponent))) = parts.map(|it| (it.0, it.1.parse::<i64>())) else {
            return (text.into(), Binding::Atom);
        };
        let exponent = self.superscript(&exponent.to_string().replace('-', self.minus()), false);
        let times = if self.notation == Notation::Latex { " \\times " } else { "\u{d7}" };
        match figures {
            "1" => (format!("10{exponent}"), Binding::Power),
            _ => (format!("{figures}{times}10{exponent}"), Binding::Product),
        }
    }

    pub fn expression(&self, expression: &Expression) -> String {
        self.bound(expression, Binding::Sum)
    }

    /// An unknown to a power, as one factor of a term.
    pub fn factor(&self, unknown: &Expression, power: u32) -> String {
        match (power, unknown) {
            (1, _) => self.bound(unknown, Binding::Power),
            // A short power stands over the indices, as in print.
            (..=9, Expression::Symbol(name, indices))
                if self.notation == Notation::Html
                    && !self.read(name, indices).subscripts.is_empty() =>
            {
                let over = format!("<sup class=\"over\">{power}</sup><sub>");
                self.expression(unknown).replacen("<sub>", &over, 1)
            }
            _ => self.bound(unknown, Binding::Atom) + &self.superscript(&power.to_string(), true),
        }
    }

    /// In brackets, unless it holds at least as tightly as `least`.
    fn bound(&self, expression: &Expression, least: Binding) -> String {
        let (text, binding) = match expression {
            Expression::Number(value, text)
                if text.starts_with("0x") && self.notation != Notation::Code =>
            {
                (value.to_string(), Binding::Atom)
            }
            Expression::Number(_, text) => self.number(text),
            Expression::Symbol(name, indices) => (self.symbol(name, indices), Binding::Atom),
            Expression::Call(name, arguments) => (self.call(name, arguments), Binding::Atom),
            Expression::Negative(part) => (
                format!("{}{}", self.minus(), self.bound(part, Binding::Product)),
                Binding::Negative,
            ),
            Expression::Sum(parts) => (self.sum(parts), Binding::Sum),
            Expression::Product(factors) => (self.product(factors), Binding::Product),
            Expression::Power(base, exponent) => (self.power(base, exponent), Binding::Power),
        };
        if binding < least {
            format!("({text})")
        } else {
            text
        }
    }

    fn sum(&self, parts: &[Expression]) -> String {
        let part = |(index, part): (usize, &Expression)| {
            let text = self.bound(part, Binding::Negative);
            let plus = if index == 0 || text.starts_with(self.minus()) { "" } else { "+" };
            [plus, &text].concat()
        };
        parts.iter().enumerate().map(part).collect()
    }

    fn product(&self, factors: &[(Expression, bool)]) -> String {
        let times = match self.notation {
            Notation::Code => "*",
            Notation::Unicode | Notation::Html => "\u{b7}",
            Notation::Latex => "\\cdot ",
        };
        let factor = |(index, (factor, divides)): (usize, &(Expression, bool))| match index {
            0 => self.bound(factor, Binding::Negative),
            _ => [if *divides { "/" } else { times }, &self.bound(factor, Binding::Power)].concat(),
        };
        factors.iter().enumerate().map(factor).collect()
    }

    fn power(&self, base: &Expression, exponent: &Expression) -> String {
        let raised = matches!(self.notation, Notation::Html | Notation::Latex);
        let text = self.bound(exponent, if raised { Binding::Sum } else { Binding::Power });
        let digits = text.bytes().all(|byte| byte.is_ascii_digit());
        self.bound(base, Binding::Atom) + &self.superscript(&text, digits)
    }

    pub(super) fn superscript(&self, text: &str, digits: bool) -> String {
        match self.notation {
            Notation::Unicode if digits => in_digits(text, "⁰¹²³⁴⁵⁶⁷⁸⁹"),
            Notation::Code | Notation::Unicode => format!("^{text}"),
            Notation::Html => format!("<sup>{text}</sup>"),
            Notation::Latex => format!("^{{{text}}}"),
        }
    }

    fn read<'n>(&self, name: &'n str, indices: &[u32]) -> Reading<'n> {
        match self.notation == Notation::Code || self.as_typed.contains(name) {
            true => Reading::as_typed(name, indices),
            false => Reading::new(name, indices),
        }
    }

    fn symbol(&self, name: &str, indices: &[u32]) -> String {
        if !self.indices {
            let plain = indices.iter().fold(name.to_owned(), |name, at| format!("{name}_{at}"));
            return names::for_code(&plain);
        }
        let Reading { stem, letter, subscripts } = self.read(name, indices);
        let stem = match (self.notation, letter) {
            (Notation::Unicode, Some((_, letter))) => letter.into(),
            (Notation::Code | Notation::Unicode, _) => names::for_code(stem),
            (Notation::Html, Some((entity, _))) => format!("<i>&{entity};</i>"),
            (Notation::Html, None) => names::for_html(stem),
            (Notation::Latex, Some((command, _))) => format!("{{\\{command}}}"),
            (Notation::Latex, None) => names::for_latex(stem),
        };
        let lowered = subscripts.join(if self.commas { "," } else { "" });
        match self.notation {
            _ if lowered.is_empty() => stem,
            Notation::Code => format!("{stem}[{lowered}]"),
            // Unicode has subscripts for only some letters.
            Notation::Unicode if lowered.contains(char::is_alphabetic) => {
                format!("{stem}_{}", subscripts.join("_"))
            }
            Notation::Unicode => stem + &in_digits(&lowered, "₀₁₂₃₄₅₆₇₈₉"),
            Notation::Html => format!("{stem}<sub>{lowered}</sub>"),
            Notation::Latex => format!("{stem}_{{{lowered}}}"),
        }
    }

    fn call(&self, name: &str, arguments: &[Expression]) -> String {
        let arguments: Vec<String> = arguments.iter().map(|it| self.expression(it)).collect();
        let arguments = arguments.join(",");
        match (self.notation, name) {
            (Notation::Latex, "sqrt") => format!("\\sqrt{{{arguments}}}"),
            (Notation::Latex, _) => format!("\\operatorname{{{name}}}({arguments})"),
            _ => format!("{name}({arguments})"),
        }
    }
}

fn in_digits(text: &str, digits: &str) -> String {
    let replace = |c: char| c.to_digit(10).and_then(|digit| digits.chars().nth(digit as usize));
    text.chars().map(|c| replace(c).unwrap_or(c)).collect()
}
