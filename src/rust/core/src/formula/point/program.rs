//! Unknowns as steps: symbols, reciprocals and calls, each of polynomials in earlier steps.

use crate::formula::damaged;
use crate::formula::symbolic::{Entry, Expression, Register};
use crate::Result;

const SECONDS_PER_STEP: f64 = 1e-7;

#[derive(Clone, Copy)]
pub enum Action {
    /// Its place among the symbols.
    Symbol(usize),
    Reciprocal,
    /// A function or `^`, and its place among the calls.
    Call(&'static str, usize),
}

#[derive(Clone)]
pub struct Step {
    pub action: Action,
    pub arguments: Vec<Entry>,
}

#[derive(Default)]
pub struct Program {
    /// What the host must supply, as R code.
    pub symbols: Vec<String>,
    pub calls: Vec<String>,
    pub(super) steps: Vec<Step>,
    /// The steps, each after those that it needs.
    pub(super) order: Vec<usize>,
    /// Each unknown, in terms of the steps.
    pub(super) outputs: Vec<Entry>,
}

impl Program {
    /// From R code.
    pub fn new(unknowns: &[impl AsRef<str>]) -> Result<Self> {
        let (mut register, mut program, mut steps) =
            (Register::default(), Self::default(), Vec::new());
        for unknown in unknowns {
            let output = Entry::new(&parse(unknown.as_ref())?, &mut register);
            program.require(&output, &mut register, &mut steps)?;
            program.outputs.push(output);
        }
        // A name that stands only under a power of 0 is never needed.
        let unused = Step { action: Action::Reciprocal, arguments: Vec::new() };
        program.steps = steps.into_iter().map(|it| it.unwrap_or_else(|| unused.clone())).collect();
        Ok(program)
    }

    /// For unknowns that are all symbols. It needs no parsing, and does not name them.
    pub fn plain(count: usize) -> Self {
        let step = |row| Step { action: Action::Symbol(row), arguments: Vec::new() };
        Self {
            symbols: vec![String::new(); count],
            calls: Vec::new(),
            steps: (0..count).map(step).collect(),
            order: (0..count).collect(),
            outputs: (0..count as u32).map(Entry::Unknown).collect(),
        }
    }

    /// Whether each unknown is a symbol.
    pub fn is_plain(&self) -> bool {
        self.outputs.iter().all(|output| self.symbol_row(output).is_some())
    }

    /// The least that the unknowns take at one point.
    pub fn seconds(&self) -> f64 {
        self.order.len() as f64 * SECONDS_PER_STEP
    }

    pub(super) fn symbol_row(&self, output: &Entry) -> Option<usize> {
        let Entry::Unknown(step) = output else { return None };
        let Action::Symbol(row) = self.steps[*step as usize].action else { return None };
        Some(row)
    }

    /// Adds the steps that `entry` needs and that are not there yet.
    fn require(
        &mut self,
        entry: &Entry,
        register: &mut Register,
        steps: &mut Vec<Option<Step>>,
    ) -> Result<()> {
        for index in entry.degrees().into_keys().map(|it| it as usize) {
            steps.resize(register.names.len(), None);
            if steps[index].is_some() {
                continue;
            }
            let code = register.names[index].clone();
            let (action, parts) = match parse(&code)? {
                Expression::Call(name, parts) => (Action::Call(name, self.calls.len()), parts),
                Expression::Power(base, exponent) => {
                    (Action::Call("^", self.calls.len()), vec![*base, *exponent])
                }
                Expression::Product(mut factors) => (Action::Reciprocal, vec![factors.remove(1).0]),
                _ => (Action::Symbol(self.symbols.len()), Vec::new()),
            };
            match action {
                Action::Symbol(_) => self.symbols.push(code),
                Action::Call(..) => self.calls.push(code),
                Action::Reciprocal => {}
            }
            let arguments: Vec<Entry> =
                parts.iter().map(|part| Entry::new(part, register)).collect();
            arguments.iter().try_for_each(|it| self.require(it, register, steps))?;
            steps[index] = Some(Step { action, arguments });
            self.order.push(index);
        }
        Ok(())
    }
}

fn parse(code: &str) -> Result<Expression> {
    Expression::parse(code).map_err(|_| damaged("an unknown does not parse"))
}
