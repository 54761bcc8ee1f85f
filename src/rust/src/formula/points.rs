//! The points at which a formula of named unknowns is evaluated.

use extendr_api::prelude::{extendr, extendr_module, list, Rinternals, Robj};
use gendet_core::formula::point::{Point, Program};
use gendet_core::matrix::{Entries, Matrix};
use gendet_core::run::Run;
use gendet_core::{Error, Result};

use crate::answers::Form;
use crate::boundary::enter;
use crate::exact::write_entries;
use crate::input::Numbers;
use crate::strings::write_strings;
use crate::values::Borrowed;

pub const TOLERANCE: f64 = 1.0 / (1 << 26) as f64;

pub struct Points<'r> {
    pub program: Program,
    /// A column for each point.
    symbols: Numbers<'r>,
    calls: Numbers<'r>,
}

impl<'r> Points<'r> {
    /// From the list that R's `points_of()` makes. It has no `unknowns` if they are the symbols.
    pub fn read(points: &'r Robj, run: &Run) -> Result<Self> {
        let points = Borrowed::from(points);
        let read = |name| Numbers::read_element(&points.field(name), &|| "The values".into(), run);
        let (symbols, calls) = (read("symbols")?, read("calls")?);
        let (Matrix { rows, cols: count, .. }, unknowns) =
            (symbols.matrix(), points.field("unknowns"));
        let program =
            if unknowns.is_null() { Program::plain(rows) } else { read_program(&unknowns)? };
        for (found, rows) in
            [(symbols.matrix(), &program.symbols), (calls.matrix(), &program.calls)]
        {
            if (found.rows, found.cols) != (rows.len(), count) || found.stored.is_some() {
                return Err(Error::shape("The values do not match the unknowns."));
            }
        }
        Ok(Self { program, symbols, calls })
    }

    pub fn count(&self) -> usize {
        self.symbols.matrix().cols
    }

    pub fn at<T>(&self, index: usize, work: impl FnOnce(&Point) -> T) -> T {
        let (symbols, calls, col) = (self.symbols.matrix(), self.calls.matrix(), index..index + 1);
        work(&Point::new(&self.program, symbols.columns(col.clone()), calls.columns(col)))
    }

    pub fn each<T>(&self, work: impl FnOnce(&mut dyn Iterator<Item = Point>) -> T) -> T {
        let (symbols, calls) = (self.symbols.matrix(), self.calls.matrix());
        work(&mut (0..symbols.cols).map(|at| {
            Point::new(&self.program, symbols.columns(at..at + 1), calls.columns(at..at + 1))
        }))
    }

    /// Values are exact if the symbols are, and every unknown has a rational value. They are integers
    /// only for a formula that `keeps_integers`.
    pub fn form(&self, keeps_integers: bool, run: &Run) -> Result<Form> {
        let (symbols, calls) = (self.symbols.matrix(), self.calls.matrix());
        let mut exact = symbols.doubles().is_none();
        for index in 0..if calls.rows > 0 { self.count() } else { 0 } {
            exact = exact && self.at(index, |point| point.is_rational(run))?;
        }
        let integer = keeps_integers
            && self.program.is_plain()
            && matches!(symbols.entries, Entries::Integer(_));
        let complex = symbols.is_complex() || calls.is_complex();
        Ok(Form { exact, log: false, tol: TOLERANCE, complex, integer })
    }
}

fn read_program(unknowns: &Borrowed) -> Result<Program> {
    Program::new(&unknowns.strings().unwrap_or_default())
}

/// The code of the symbols and of the calls whose values these unknowns need.
#[extendr]
fn point_needs(unknowns: Robj) -> Robj {
    enter(|call| {
        let program = read_program(&Borrowed::from(&unknowns))?;
        let [symbols, calls] =
            [program.symbols, program.calls].map(|it| write_strings(it.into_iter(), &call.run));
        Ok(list!(symbols = symbols?, calls = calls?).into())
    })
}

/// The unknowns' values at the first point, and whether a result there is to be exact.
#[extendr]
fn point_unknowns(points: Robj) -> Robj {
    enter(|call| {
        let (points, run) = (Points::read(&points, &call.run)?, &call.run);
        let values = points.at(0, |point| point.unknown_values(run))?;
        Ok(list!(values = write_entries(&values)?, exact = points.form(false, run)?.exact).into())
    })
}

extendr_module! {
    mod points;
    fn point_needs;
    fn point_unknowns;
}
