//! A matrix of symbols, read for simplifying. Here a quotient is no unknown of its own.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use crate::formula::render::Style;
use crate::formula::symbolic::{parsed_bytes, refuse_entry, Expression, Register};
use crate::formula::{damaged, Subject};
use crate::polynomial::Packing;
use crate::run::Run;
use crate::{Error, Result};

/// The highest power of a root that `a^(k/2)` is read as.
const MOST_HALVES: u32 = 15;

pub struct Cell {
    pub row: usize,
    pub col: usize,
    pub expression: Expression,
}

pub struct ParsedMatrix {
    pub(super) subject: Subject,
    /// Row by row, without those that read "0".
    pub(super) cells: Vec<Cell>,
    /// In the order in which terms show them. A sine brings its cosine, and a root the unknowns
    /// under it.
    pub unknowns: Vec<Expression>,
    places: FxHashMap<String, u32>,
    /// The names that the entries use, as they first appear.
    pub variables: Vec<String>,
    pub(super) packing: Packing,
    /// Whether the entries are written as `x + 1`, and not as `1 + x`.
    pub(super) constants_last: bool,
}

impl ParsedMatrix {
    /// The entries come column by column. If they are those of a `characteristic` polynomial, its
    /// variable is their first name.
    pub fn parse(
        subject: Subject,
        entries: &[impl AsRef<str>],
        characteristic: bool,
        run: &Run,
    ) -> Result<Self> {
        if entries.len() != subject.rows * subject.cols {
            return Err(damaged("its entries do not match its shape"));
        }
        run.admit_bytes(
            "Reading these entries",
            entries.iter().map(|it| parsed_bytes(it.as_ref())).sum(),
        )?;
        let (mut survey, mut variables, mut cells) =
            (Survey::default(), Register::default(), Vec::new());
        let mut bounds = Bounds::default();
        for row in 0..subject.rows {
            run.check()?;
            let mut in_row = Bounds::default();
            for col in 0..subject.cols {
                let text = entries[col * subject.rows + row].as_ref();
                if text == "0" {
                    continue;
                }
                run.check()?;
                let expression = Expression::parse(text)
                    .map_err(|fault| refuse_entry(row, col, text, &fault))?;
                expression.for_each_symbol(&mut |name, _| {
                    variables.place(name);
                });
                in_row = in_row.plus(survey.visit(&expression));
                cells.push(Cell { row, col, expression });
            }
            bounds = bounds.times(in_row);
        }
        let order = survey.order(characteristic);
        let highest = |&old: &usize| bounds.highest_power(old as u32);
        let packing = Packing::new(&order.iter().map(highest).collect::<Result<Vec<_>>>()?);
        Ok(Self {
            subject,
            cells,
            unknowns: order.iter().map(|&old| survey.unknowns[old].clone()).collect(),
            places: order.iter().map(|&old| survey.names.names[old].clone()).zip(0..).collect(),
            variables: variables.names,
            packing,
            constants_last: characteristic || survey.constants_last,
        })
    }

    /// What a function of a result takes: the unknowns that it has `used`. After them come the names without an index that
    /// have cancelled, whose values still say how many points there are, and whether they are exact.
    pub fn arguments(&self, used: &[Expression]) -> Result<Vec<Expression>> {
        if used.iter().any(|unknown| self.place(unknown).is_none()) {
            return Err(damaged("its entries do not match its unknowns"));
        }
        let mut names = Register::default();
        let mut cancelled = Vec::new();
        for (expression, is_entry) in used
            .iter()
            .map(|it| (it, false))
            .chain(self.cells.iter().map(|it| (&it.expression, true)))
        {
            expression.for_each_symbol(&mut |name, indices| {
                let is_new = names.names.len() == names.place(name) as usize;
                if is_new && is_entry && indices.is_empty() {
                    cancelled.push(Expression::Symbol(name.into(), Vec::new()));
                }
            });
        }
        Ok([used, &cancelled].concat())
    }

    /// Every entry, column by column.
    pub fn into_expressions(self) -> Vec<Expression> {
        let Subject { rows, cols, .. } = self.subject;
        let mut entries = vec![Expression::Number(BigRational::default(), "0".into()); rows * cols];
        self.cells
            .into_iter()
            .for_each(|cell| entries[cell.col * rows + cell.row] = cell.expression);
        entries
    }

    /// Its number, if it is one of the unknowns.
    pub fn place(&self, unknown: &Expression) -> Option<u32> {
        self.places.get(&Style::CODE.expression(unknown)).copied()
    }
}

/// A name without its numbers.
pub fn stem(name: &str) -> String {
    name.replace(|c: char| c.is_ascii_digit(), "")
}

/// What is under `sqrt()`.
pub fn radicand(unknown: &Expression) -> Option<&Expression> {
    let Expression::Call("sqrt", arguments) = unknown else { return None };
    arguments.first()
}

/// `a^1.5` as `sqrt(a)^3`, since `D()` writes the derivative of a root as such a power. The parser
/// does not limit these exponents, so one that is large, or holds another above 1, stays an unknown.
pub fn as_power_of_root(expression: &Expression) -> Option<Expression> {
    fn halves(expression: &Expression) -> Option<(&Expression, BigInt)> {
        let Expression::Power(base, exponent) = expression else { return None };
        let (above, below) = exponent.constant()?.into_raw();
        (below == 2.into() && above.abs() <= MOST_HALVES.into()).then_some((base, above))
    }
    fn grows(expression: &Expression) -> bool {
        halves(expression).is_some_and(|it| !it.1.abs().is_one())
            || expression.parts().into_iter().any(grows)
    }
    let (base, count) = halves(expression).filter(|it| it.1.abs().is_one() || !grows(it.0))?;
    let mut exponent = Expression::Number(count.abs().into(), count.abs().to_string());
    if count.is_negative() {
        exponent = Expression::Negative(Box::new(exponent));
    }
    let root = Expression::Call("sqrt", vec![base.clone()]);
    Some(Expression::Power(Box::new(root), Box::new(exponent)))
}

/// The sine and the cosine of the same angle, if this is either.
pub fn sine_and_cosine(unknown: &Expression) -> Option<[Expression; 2]> {
    let Expression::Call("sin" | "cos", angle) = unknown else { return None };
    Some(["sin", "cos"].map(|name| Expression::Call(name, angle.clone())))
}

/// The outermost of the expressions that something inside this one is divided by.
pub fn inner_divisors(expression: &Expression) -> Vec<&Expression> {
    match expression {
        Expression::Product(factors) => {
            let each = factors.iter();
            each.flat_map(
                |(part, divides)| if *divides { vec![part] } else { inner_divisors(part) },
            )
            .collect()
        }
        Expression::Power(base, exponent) if exponent.integer().is_some_and(i32::is_negative) => {
            vec![base]
        }
        _ => expression.parts().into_iter().flat_map(inner_divisors).collect(),
    }
}

/// For each unknown, the most that its degree can be in a numerator and in a denominator.
#[derive(Default)]
struct Bounds(BTreeMap<u32, [f64; 2]>);

impl Bounds {
    fn plus(self, other: Self) -> Self {
        self.join(other, |[a, b], [c, d]| [(a + d).max(c + b), b + d])
    }

    fn times(self, other: Self) -> Self {
        self.join(other, |[a, b], [c, d]| [a + c, b + d])
    }

    fn pow(self, power: f64) -> Self {
        self.map(|[a, b]| {
            if power < 0.0 { [b, a] } else { [a, b] }.map(|it| it * power.abs().max(1.0))
        })
    }

    /// For what may come to stand on either side of the bar.
    fn on_both_sides(self) -> Self {
        self.map(|[a, b]| [a.max(b); 2])
    }

    fn map(mut self, change: impl Fn([f64; 2]) -> [f64; 2]) -> Self {
        self.0.values_mut().for_each(|it| *it = change(*it));
        self
    }

    fn join(mut self, other: Self, join: fn([f64; 2], [f64; 2]) -> [f64; 2]) -> Self {
        for (unknown, theirs) in other.0 {
            self.0.entry(unknown).and_modify(|own| *own = join(*own, theirs)).or_insert(theirs);
        }
        self
    }

    /// Twice the bound, which leaves room for elimination.
    fn highest_power(&self, unknown: u32) -> Result<u32> {
        let highest = 2.0 * self.0.get(&unknown).map_or(1.0, |it| it[0].max(it[1]));
        let error = || Error::too_large("This formula's powers could pass 2^30.");
        (highest <= f64::from(i32::MAX)).then_some(highest as u32).ok_or_else(error)
    }
}

/// What a first pass over the entries finds.
#[derive(Default)]
struct Survey {
    names: Register,
    unknowns: Vec<Expression>,
    constants_last: bool,
}

impl Survey {
    fn visit(&mut self, expression: &Expression) -> Bounds {
        match expression {
            Expression::Number(..) => Bounds::default(),
            Expression::Negative(part) => self.visit(part),
            Expression::Sum(parts) => {
                let each: Vec<Bounds> = parts.iter().map(|part| self.visit(part)).collect();
                self.constants_last |= !each[0].0.is_empty() && each[each.len() - 1].0.is_empty();
                each.into_iter().fold(Bounds::default(), Bounds::plus)
            }
            Expression::Product(factors) => factors.iter().fold(Bounds::default(), |all, it| {
                all.times(self.visit(&it.0).pow(if it.1 { -1.0 } else { 1.0 }))
            }),
            Expression::Power(base, exponent) => match exponent.integer() {
                Some(power) => self.visit(base).pow(power.into()),
                None => match as_power_of_root(expression) {
                    Some(power) => self.visit(&power),
                    None => self.visit_unknown(expression),
                },
            },
            Expression::Symbol(..) | Expression::Call(..) => self.visit_unknown(expression),
        }
    }

    /// An identity may put other unknowns in its place, and its divisors are tested for zero.
    fn visit_unknown(&mut self, unknown: &Expression) -> Bounds {
        let mut bounds = match sine_and_cosine(unknown) {
            Some([sine, cosine]) => self.register(&sine).times(self.register(&cosine)),
            None => self.register(unknown),
        };
        for inner in radicand(unknown).map_or_else(|| inner_divisors(unknown), |it| vec![it]) {
            bounds = bounds.times(self.visit(inner).on_both_sides());
        }
        bounds
    }

    fn register(&mut self, unknown: &Expression) -> Bounds {
        let place = self.names.place(&Style::CODE.expression(unknown));
        if place as usize == self.unknowns.len() {
            self.unknowns.push(unknown.clone());
        }
        Bounds([(place, [1.0, 0.0])].into())
    }

    /// Names before calls, each as they first appear. But those that differ only in their numbers
    /// go together, in the order of those: x1, x2, y1, y2.
    fn order(&self, first_stays: bool) -> Vec<usize> {
        let (mut stems, mut order) = (Register::default(), Vec::from_iter(0..self.unknowns.len()));
        order.sort_by_cached_key(|&old| {
            let (name, is_digit) = (&self.names.names[old], |c: char| c.is_ascii_digit());
            let numbers: Vec<u64> =
                name.split(|c| !is_digit(c)).filter_map(|it| it.parse().ok()).collect();
            let is_call = !matches!(self.unknowns[old], Expression::Symbol(..));
            (!(first_stays && old == 0), is_call, stems.place(&stem(name)), numbers)
        });
        order
    }
}
