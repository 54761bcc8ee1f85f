//! Formulas, as streams of terms.
//!
//! | a formula of        | gets its terms from                            |
//! | ------------------- | ---------------------------------------------- |
//! | an order            | [`generated`], one by one; it holds none       |
//! | a matrix of symbols | [`symbolic`], which expands it into a [`Table`] |
//! | a detguide          | [`guide`], which collects them into a [`Table`] |
//!
//! Everything else consumes [`Formula::stream`], and does not know which of these it has:
//! [`render`] prints and writes, [`evaluate`] finds values at a [`point`], and [`confirm`] checks them.
//! A simplified formula is a [`product`] of such formulas.

mod collect;
pub mod confirm;
mod endings;
pub mod evaluate;
mod generated;
pub mod guide;
mod output;
mod permutations;
pub mod point;
pub mod product;
pub mod render;
mod stream;
pub mod symbolic;
mod table;

use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::FxHashMap;

pub use generated::MAX_ORDER;
pub use table::Table;

use crate::polynomial::describe_count;
pub use crate::polynomial::Power;
use crate::run::{Cost, Run};
use crate::{Error, Result};
use symbolic::Expression;

/// The matrix that a formula belongs to, and which sum it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subject {
    pub rows: usize,
    pub cols: usize,
    /// A determinant, rather than a permanent.
    pub signed: bool,
    pub symmetric: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknowns {
    /// The cells of a square matrix of this name, numbered row by row.
    Cells(String),
    /// As R code.
    Named(Vec<String>),
}

/// Takes each term, and `None` now and then while lines that have merged are passed over.
type Visitor<'v> = dyn FnMut(Option<Term>) -> ControlFlow<()> + 'v;

#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    pub line: u64,
    /// A place in [`Formula::coefficients`]. Few differ, so consumers prepare each only once.
    pub coefficient: usize,
    /// In the order of their unknowns.
    pub factors: &'a [Power],
}

impl Term<'_> {
    pub fn squares(&self) -> usize {
        self.factors.iter().filter(|factor| factor.power == 2).count()
    }
}

/// How many terms have this many squares and this coefficient.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    pub squares: usize,
    pub coefficient: BigRational,
    pub terms: BigInt,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formula<'a> {
    pub subject: Subject,
    pub unknowns: Unknowns,
    pub coefficients: Vec<BigRational>,
    /// `None` if the terms are generated.
    pub table: Option<Table<'a>>,
}

impl<'a> Formula<'a> {
    /// Checks parts that have been out of our hands.
    pub fn listed(
        subject: Subject,
        unknowns: Unknowns,
        coefficients: Vec<BigRational>,
        table: Table<'a>,
    ) -> Result<Self> {
        let mut formula = Self { subject, unknowns, coefficients, table: None };
        formula.check_subject()?;
        table.check(formula.coefficients.len(), formula.unknown_count())?;
        formula.table = Some(table);
        Ok(formula)
    }

    fn check_subject(&self) -> Result<()> {
        let Subject { rows, cols, signed, symmetric } = self.subject;
        let cells = matches!(self.unknowns, Unknowns::Cells(_));
        if (rows != cols && (cells || signed || symmetric)) || (cells && rows > MAX_ORDER) {
            return Err(damaged("its shape is impossible"));
        }
        if let Unknowns::Cells(name) = &self.unknowns {
            if !symbolic::is_variable(name) {
                return Err(damaged("its symbol is not a name"));
            }
        }
        Ok(())
    }

    pub fn unknown_count(&self) -> usize {
        match &self.unknowns {
            Unknowns::Cells(_) => self.subject.rows * self.subject.cols,
            Unknowns::Named(names) => names.len(),
        }
    }

    pub fn unknown(&self, index: usize) -> Result<Expression> {
        match &self.unknowns {
            Unknowns::Cells(name) => {
                let cell = [index / self.subject.cols, index % self.subject.cols];
                Ok(Expression::Symbol(name.clone(), cell.map(|line| line as u32 + 1).to_vec()))
            }
            Unknowns::Named(names) => {
                Expression::parse(&names[index]).map_err(|_| damaged("an unknown does not parse"))
            }
        }
    }

    pub fn count(&self) -> BigInt {
        self.table.as_ref().map_or_else(|| generated::count(self.subject), |it| it.len().into())
    }

    /// The number of terms, or `limit` if that is less, for predictions.
    pub fn rough_count(&self, limit: Option<u64>) -> f64 {
        let count = self.count().to_f64().unwrap_or(f64::INFINITY);
        limit.map_or(count, |limit| count.min(limit as f64))
    }

    /// The mean number of factors in a term, or a little more.
    pub fn rough_width(&self) -> f64 {
        match &self.table {
            None => self.subject.rows as f64,
            Some(table) => table.unknown.len() as f64 / table.len().max(1) as f64,
        }
    }

    /// Plus before minus, then by squares, then by the size of the coefficient.
    pub fn forms(&self, run: &Run) -> Result<Vec<Form>> {
        let mut forms = match self.table {
            None => generated::forms(self.subject, run)?,
            Some(_) => self.tally_forms(run)?,
        };
        forms.sort_by_cached_key(|form| {
            (form.coefficient.is_negative(), form.squares, form.coefficient.abs())
        });
        Ok(forms)
    }

    fn tally_forms(&self, run: &Run) -> Result<Vec<Form>> {
        let mut tally = FxHashMap::<(usize, usize), u64>::default();
        self.stream("Counting", Cost::seconds(1e-8), None, run, |term| {
            *tally.entry((term.squares(), term.coefficient)).or_default() += 1;
            Ok(())
        })?;
        let form = |((squares, place), terms): ((usize, usize), u64)| Form {
            squares,
            coefficient: self.coefficients[place].clone(),
            terms: terms.into(),
        };
        Ok(tally.into_iter().map(form).collect())
    }
}

/// The error for a formula that was changed after it was made.
pub fn damaged(reason: &str) -> Error {
    Error::input(format!("The formula is damaged: {reason}."))
        .hint("Make it again with `symdet()` or `symperm()`.")
}

#[cfg(test)]
mod tests;
