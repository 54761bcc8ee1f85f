//! Formulas of matrices of symbols.
//!
//! Text is parsed ([`parse`]) into an [`Expression`], read as a polynomial in unknowns ([`entry`]),
//! and multiplied out ([`crate::polynomial`]). The matrix of those is then expanded by minors ([`expand`]).

mod entry;
mod expand;
mod expression;
mod parse;

use num_complex::Complex;
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::FxHashMap;

pub use expression::Expression;
pub use parse::{is_syntactic, is_variable};

use super::render::Style;
use super::{damaged, Formula, Subject};
use crate::run::Run;
use crate::{Error, Result};
pub(super) use entry::{Entry, Register};

/// What a number, a name or an operator may take once parsed and expanded.
const BYTES_PER_TOKEN: f64 = 200.0;

pub struct Cell {
    pub row: usize,
    pub col: usize,
    /// Its place among the matrix's distinct entries.
    entry: usize,
}

pub struct SymbolMatrix {
    subject: Subject,
    /// Row by row, without those that read "0".
    pub cells: Vec<Cell>,
    /// A structured matrix has few, and each is parsed and expanded once.
    distinct: Vec<Entry>,
    unknowns: Register,
    variables: Register,
}

impl SymbolMatrix {
    /// Parses entries that come column by column.
    pub fn parse(subject: Subject, entries: &[impl AsRef<str>], run: &Run) -> Result<Self> {
        Self::parse_with(subject, entries, Register::default(), run)
    }

    /// The matrix that `formula` came from, with the formula's own numbering of the unknowns.
    pub fn of(formula: &Formula, entries: &[impl AsRef<str>], run: &Run) -> Result<Self> {
        let (subject, count) = (formula.subject, formula.unknown_count());
        let mut unknowns = Register::default();
        for index in 0..count {
            unknowns.place(&Style::CODE.expression(&formula.unknown(index)?));
        }
        if unknowns.names.len() == count && entries.len() == subject.rows * subject.cols {
            let matrix = Self::parse_with(subject, entries, unknowns, run)?;
            if matrix.unknowns.names.len() == count {
                return Ok(matrix);
            }
        }
        Err(damaged("its entries do not match its unknowns"))
    }

    fn parse_with(
        subject: Subject,
        entries: &[impl AsRef<str>],
        mut unknowns: Register,
        run: &Run,
    ) -> Result<Self> {
        let text = |row: usize, col: usize| entries[col * subject.rows + row].as_ref();
        let bytes = entries.iter().map(|text| parsed_bytes(text.as_ref())).sum();
        run.admit_bytes("Reading these entries", bytes)?;
        let (mut cells, mut variables) = (Vec::new(), Register::default());
        let (mut distinct, mut places) = (Vec::new(), FxHashMap::default());
        for row in 0..subject.rows {
            run.check()?;
            for col in (0..subject.cols).filter(|&col| text(row, col) != "0") {
                let entry = *places.entry(text(row, col)).or_insert(distinct.len());
                cells.push(Cell { row, col, entry });
                if entry < distinct.len() {
                    continue;
                } else if let Some(number) = Entry::number(text(row, col)) {
                    distinct.push(number);
                    continue;
                }
                run.check()?;
                let expression = Expression::parse(text(row, col))
                    .map_err(|fault| refuse_entry(row, col, text(row, col), &fault))?;
                expression.for_each_symbol(&mut |name, _| {
                    variables.place(name);
                });
                distinct.push(Entry::new(&expression, &mut unknowns));
            }
        }
        Ok(Self { subject, cells, distinct, unknowns, variables })
    }

    /// The names that the entries use, as they first appear.
    pub fn variables(&self) -> &[String] {
        &self.variables.names
    }

    pub fn unknowns(&self) -> &[String] {
        &self.unknowns.names
    }

    pub fn unknowns_in(&self, cell: &Cell) -> impl Iterator<Item = u32> {
        self.distinct[cell.entry].degrees().into_keys()
    }

    /// The entries, column by column, given the unknowns' values.
    pub fn at(
        &self,
        values: &[Complex<BigRational>],
        run: &Run,
    ) -> Result<Vec<Complex<BigRational>>> {
        let Subject { rows, cols, .. } = self.subject;
        run.admit_bytes("The values of these entries", rows as f64 * cols as f64 * 256.0)?;
        let mut entries = vec![Complex::zero(); rows * cols];
        for cell in &self.cells {
            run.check()?;
            entries[cell.col * rows + cell.row] = self.distinct[cell.entry]
                .value(&|it| values.get(it as usize).cloned())
                .ok_or_else(|| damaged("an unknown has no value"))?;
        }
        Ok(entries)
    }
}

/// A run of digits is one token, and any other byte may be one.
pub(super) fn parsed_bytes(text: &str) -> f64 {
    if text == "0" {
        return 0.0;
    }
    let tokens = 1 + text.bytes().filter(|byte| !byte.is_ascii_digit()).count();
    tokens as f64 * BYTES_PER_TOKEN + 4.0 * text.len() as f64
}

pub(super) fn refuse_entry(row: usize, col: usize, text: &str, fault: &str) -> Error {
    let mut shown: String = text.chars().take(80).collect();
    if shown.len() < text.len() {
        shown.push_str("...");
    }
    Error::input(format!("Entry [{}, {}] of `x` is {shown:?}, which {fault}", row + 1, col + 1))
}
