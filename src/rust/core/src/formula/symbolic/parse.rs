//! The part of R's grammar that an entry may use. R's own parser would round the numbers.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Num, ToPrimitive};

use super::expression::{Expression, Fault};
use crate::number::parse_number;

/// R's parser stops at 50 brackets, and must have room to read a long sum of these.
const MAX_NESTING: usize = 40;

/// The functions that `stats::D()` knows.
const FUNCTIONS: [&str; 28] = [
    "exp",
    "log",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "asin",
    "acos",
    "atan",
    "sinpi",
    "cospi",
    "tanpi",
    "expm1",
    "log1p",
    "log2",
    "log10",
    "gamma",
    "lgamma",
    "digamma",
    "trigamma",
    "psigamma",
    "factorial",
    "lfactorial",
    "pnorm",
    "dnorm",
];

const RESERVED: [&str; 19] = [
    "if",
    "else",
    "repeat",
    "while",
    "function",
    "for",
    "in",
    "next",
    "break",
    "TRUE",
    "FALSE",
    "NULL",
    "Inf",
    "NaN",
    "NA",
    "NA_integer_",
    "NA_real_",
    "NA_character_",
    "NA_complex_",
];

const GRAMMAR: &str = "An entry may hold numbers, names, `+ - * / ^`, brackets, indices as in `v[1,2]`, and elementary functions.";

fn is_name_part(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '.' || c == '_'
}

fn starts_number(text: &str) -> bool {
    text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether R reads this name without backticks.
pub fn is_syntactic(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '.')
        && name.chars().all(is_name_part)
        && !starts_number(name)
        && !RESERVED.contains(&name)
}

/// Whether a variable in R can have this name, with or without backticks.
pub fn is_variable(name: &str) -> bool {
    let dots = name.strip_prefix("..").is_some_and(|it| it == "." || it.parse::<u32>().is_ok());
    !(name.is_empty() || name.len() > 10_000 || name.contains('\0') || dots)
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut parser = Parser { rest: text, depth: 0 };
        if parser.peek().is_none() {
            return Err("is empty.\nWrite \"0\" for zero.".into());
        }
        let expression = parser.sum()?;
        if parser.peek().is_some() {
            return Err(parser.unexpected());
        }
        expression.check(1).map(|()| expression)
    }
}

struct Parser<'t> {
    rest: &'t str,
    depth: usize,
}

impl<'t> Parser<'t> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn eat_minus(&mut self) -> bool {
        self.eat("-") || self.eat("\u{2212}")
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        self.eat(token).then_some(()).ok_or_else(|| self.unexpected())
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let end = self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn unexpected(&self) -> Fault {
        let shown: String = self.rest.trim_start().chars().take(20).collect();
        match shown.chars().next() {
            None => format!("ends too soon.\n{GRAMMAR}"),
            Some(c) if c.is_alphanumeric() || c == '(' => {
                format!("can't be read from {shown:?} on.\nA product needs a `*`, as in `2*x`.")
            }
            Some(_) => format!("can't be read from {shown:?} on.\n{GRAMMAR}"),
        }
    }

    fn nested(
        &mut self,
        part: fn(&mut Self) -> Result<Expression, Fault>,
    ) -> Result<Expression, Fault> {
        if self.depth == MAX_NESTING {
            return Err(format!("is nested past the limit of {MAX_NESTING} levels."));
        }
        self.depth += 1;
        part(self).inspect(|_| self.depth -= 1)
    }

    fn sum(&mut self) -> Result<Expression, Fault> {
        let mut parts = vec![self.product()?];
        loop {
            if self.eat_minus() {
                parts.push(Expression::Negative(Box::new(self.product()?)));
            } else if self.eat("+") {
                parts.push(self.product()?);
            } else {
                return Ok(if parts.len() == 1 { parts.remove(0) } else { Expression::Sum(parts) });
            }
        }
    }

    fn product(&mut self) -> Result<Expression, Fault> {
        let mut parts = vec![(self.signed()?, false)];
        loop {
            let divides = self.eat("/");
            if !divides && !self.eat("*") {
                break;
            }
            parts.push((self.signed()?, divides));
        }
        Ok(if parts.len() == 1 { parts.remove(0).0 } else { Expression::Product(parts) })
    }

    fn signed(&mut self) -> Result<Expression, Fault> {
        if self.eat_minus() {
            return Ok(Expression::Negative(Box::new(self.nested(Self::signed)?)));
        }
        if self.eat("+") {
            return self.nested(Self::signed);
        }
        let base = self.primary()?;
        if self.eat("^") || self.eat("**") {
            return Ok(Expression::Power(Box::new(base), Box::new(self.nested(Self::signed)?)));
        }
        Ok(base)
    }

    fn primary(&mut self) -> Result<Expression, Fault> {
        if self.eat("(") {
            let inner = self.nested(Self::sum)?;
            return self.expect(")").map(|()| inner);
        }
        if self.peek().is_some() && starts_number(self.rest) {
            return self.number();
        }
        let name = self.name()?;
        if self.eat("(") {
            return self.call(&name);
        }
        let mut indices = Vec::new();
        if self.eat("[") {
            indices = self.list("]")?.iter().map(index).collect::<Result<_, _>>()?;
        }
        Ok(Expression::Symbol(name, indices))
    }

    fn list(&mut self, closing: &str) -> Result<Vec<Expression>, Fault> {
        let mut items = vec![self.nested(Self::sum)?];
        while self.eat(",") {
            items.push(self.nested(Self::sum)?);
        }
        self.expect(closing).map(|()| items)
    }

    fn call(&mut self, name: &str) -> Result<Expression, Fault> {
        let Some(function) = FUNCTIONS.into_iter().find(|&function| function == name) else {
            let (name, known) = (name.escape_debug(), FUNCTIONS.join(", "));
            return Err(format!("calls `{name}()`.\nAn entry may call only {known}."));
        };
        let arguments = self.list(")")?;
        let most = if ["log", "psigamma"].contains(&function) { 2 } else { 1 };
        if arguments.len() > most {
            return Err(format!("gives `{function}()` too many arguments."));
        }
        Ok(Expression::Call(function, arguments))
    }

    fn number(&mut self) -> Result<Expression, Fault> {
        let start = self.rest;
        let hexadecimal = self.eat("0x");
        let digits = self.take_while(|c| c.is_digit(if hexadecimal { 16 } else { 10 }) || c == '.');
        if let Some(exponent) = self.rest.strip_prefix(['e', 'E']) {
            let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if exponent.starts_with(|c: char| c.is_ascii_digit()) {
                self.rest = exponent.trim_start_matches(|c: char| c.is_ascii_digit());
            }
        }
        let text = &start[..start.len() - self.rest.len()];
        self.rest = self.rest.strip_prefix('L').unwrap_or(self.rest);
        if self.rest.starts_with('i') {
            return Err("is complex.\nCoefficients are rational. Use a name for the imaginary unit, as in `2*i`.".into());
        }
        if let Ok(integer) = text.parse::<u32>() {
            return Ok(Expression::Number(BigInt::from(integer).into(), integer.to_string()));
        }
        let value = match hexadecimal {
            true => BigInt::from_str_radix(digits, 16).map(Into::into).map_err(|_| GRAMMAR.into()),
            false => parse_number(text).map_err(|reason| reason.hint()),
        };
        let value: BigRational = value.map_err(|hint| format!("has a bad number.\n{hint}"))?;
        // One spelling for 0.5, .50 and 5e-1, so that like terms meet.
        let short = value.to_f64().map(|double| double.to_string());
        let short = short.filter(|it| it.len() <= 20 && parse_number(it).as_ref() == Ok(&value));
        Ok(Expression::Number(value, short.unwrap_or_else(|| text.into())))
    }

    fn name(&mut self) -> Result<String, Fault> {
        let name = if self.eat("`") {
            self.quoted_name()?
        } else if self.rest.starts_with(|c: char| c.is_alphabetic() || c == '.') {
            let name = self.take_while(is_name_part);
            if RESERVED.contains(&name) {
                return Err(format!(
                    "holds `{name}`, and that is neither a finite number nor a name."
                ));
            }
            name.into()
        } else {
            return Err(self.unexpected());
        };
        if !is_variable(&name) {
            return Err("holds a name that R does not allow for a variable.".into());
        }
        Ok(name)
    }

    fn quoted_name(&mut self) -> Result<String, Fault> {
        let mut name = Vec::new();
        loop {
            name.extend(self.take_while(|c| c != '`' && c != '\\').bytes());
            let Some(escape) = self.rest.strip_prefix('\\') else {
                self.expect("`")?;
                return String::from_utf8(name)
                    .map_err(|_| "holds a name that is not UTF-8.".into());
            };
            let (byte, length) = unescape(escape).ok_or_else(|| self.unexpected())?;
            name.push(byte);
            self.rest = &escape[length..];
        }
    }
}

/// The byte that `text` stands for after a backslash, and how much of `text` that takes. In the C
/// locale, R deparses every byte beyond ASCII in this way.
fn unescape(text: &str) -> Option<(u8, usize)> {
    let code = |digits: Option<&str>, radix| Some((u8::from_str_radix(digits?, radix).ok()?, 3));
    match text.chars().next()? {
        same @ ('\\' | '`' | '"' | '\'' | ' ') => Some((same as u8, 1)),
        'x' => code(text.get(1..3), 16),
        '0'..='7' => code(text.get(..3), 8),
        letter => "abtnvfr".find(letter).map(|place| (7 + place as u8, 1)),
    }
}

fn index(expression: &Expression) -> Result<u32, Fault> {
    let integer =
        matches!(expression, Expression::Number(..)).then(|| expression.integer()).flatten();
    integer
        .map(|integer| integer as u32)
        .ok_or_else(|| "has an index that is not a plain whole number.".into())
}
