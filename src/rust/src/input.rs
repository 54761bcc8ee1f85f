//! Reads the matrices that `as_numbers()` and `as_batch()` have prepared in R.

use extendr_api::prelude::{
    extendr, extendr_module, Attributes, CanBeNA, Length, Rinternals, Robj, Rtype, Types,
};
use gendet_core::matrix::{Entries, Matrix, Pattern, Stack};
use gendet_core::number::{parse_number, NotANumber, NA};
use gendet_core::run::Run;
use gendet_core::{Error, ErrorKind, Result};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;

use crate::boundary::enter;
use crate::exact::{read_integers, read_rationals};
use crate::strings::write_optional_strings;
use crate::values::{Borrowed, Logical, NA_INTEGER};

/// The memory that an exact entry takes, at least.
const BYTES_PER_EXACT_ENTRY: f64 = 64.0;

/// A matrix from R, or an array of them side by side. Doubles stay in R's memory, which the
/// caller's argument keeps alive for `'r`.
pub struct Numbers<'r> {
    matrix: Matrix<'r>,
    stored: Option<Pattern>,
    /// The rows, the columns and, for an array, the number of matrices.
    dim: Vec<usize>,
}

impl<'r> Numbers<'r> {
    /// `arg` is the argument's name.
    pub fn read(x: &'r Robj, arg: &str, run: &Run) -> Result<Self> {
        Self::read_element(&x.into(), &|| format!("`{arg}`"), run)
    }

    pub fn read_element(x: &Borrowed<'r>, label: &dyn Fn() -> String, run: &Run) -> Result<Self> {
        if x.is_list() {
            return Self::read_sparse(x, label, run);
        }
        let (entries, missing) = read_entries(x, label, run)?;
        let dim = dimensions(x, entries.len());
        if dim.iter().product::<usize>() != entries.len() {
            return Err(Error::shape(format!(
                "The entries of {} do not fill its rows and columns.",
                label()
            )));
        }
        let matrix = Matrix { missing, ..Matrix::new(dim[0], dim[1..].iter().product(), entries) };
        Ok(Self { matrix, stored: None, dim })
    }

    /// A matrix in compressed sparse columns: a list of a `dgCMatrix`'s slots.
    fn read_sparse(x: &Borrowed<'r>, label: &dyn Fn() -> String, run: &Run) -> Result<Self> {
        let damaged = || Error::input(format!("{} is not a valid sparse matrix.", label()));
        let stored = read_pattern(x).ok_or_else(damaged)?;
        let (entries, missing) = read_entries(&x.field("x"), label, run)?;
        if entries.len() != stored.cell_count() {
            return Err(damaged());
        }
        let matrix =
            Matrix { rows: stored.rows(), cols: stored.cols(), entries, stored: None, missing };
        Ok(Self { dim: vec![matrix.rows, matrix.cols], matrix, stored: Some(stored) })
    }

    /// The matrix, which may be sparse.
    pub fn matrix(&self) -> Matrix<'_> {
        Matrix { stored: self.stored.as_ref(), ..self.matrix.view() }
    }
}

/// One matrix, or a batch of them.
pub enum Batch<'r> {
    One(Numbers<'r>),
    Array(Numbers<'r>),
    List(Vec<Numbers<'r>>),
}

impl<'r> Batch<'r> {
    /// `arg` is the argument's name.
    pub fn read(x: &'r Robj, arg: &str, run: &Run) -> Result<Self> {
        if !x.is_list() || x.is_object() {
            let numbers = Numbers::read(x, arg, run)?;
            return Ok(if numbers.dim.len() == 3 {
                Self::Array(numbers)
            } else {
                Self::One(numbers)
            });
        }
        let read = |(index, item): (usize, Borrowed<'r>)| {
            run.check()?;
            Numbers::read_element(&item, &|| format!("`{arg}[[{}]]`", index + 1), run)
        };
        Borrowed::from(x).items().enumerate().map(read).collect::<Result<_>>().map(Self::List)
    }

    pub fn count(&self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Array(numbers) => numbers.dim[2],
            Self::List(items) => items.len(),
        }
    }

    #[inline]
    pub fn item(&self, index: usize) -> Matrix<'_> {
        match self {
            Self::One(numbers) => numbers.matrix(),
            Self::Array(Numbers { matrix, dim, .. }) => {
                matrix.columns(index * dim[1]..(index + 1) * dim[1])
            }
            Self::List(items) => items[index].matrix(),
        }
    }

    /// All the items, in as few stacks as they came in.
    pub fn stacks(&self) -> Vec<Stack<'_>> {
        match self {
            Self::One(numbers) | Self::Array(numbers) => {
                vec![Stack { all: numbers.matrix(), count: self.count() }]
            }
            Self::List(items) => items.iter().map(|numbers| numbers.matrix().into()).collect(),
        }
    }

    /// Whether any of the entries' matrices passes `test`. An array counts as one matrix.
    pub fn any(&self, test: impl Fn(&Matrix) -> bool) -> bool {
        match self {
            Self::One(numbers) | Self::Array(numbers) => test(&numbers.matrix()),
            Self::List(items) => items.iter().any(|numbers| test(&numbers.matrix())),
        }
    }

    /// How a message names an item.
    pub fn label(&self, arg: &str, index: usize) -> String {
        match self {
            Self::One(_) => format!("`{arg}`"),
            Self::Array(_) => format!("`{arg}[, , {}]`", index + 1),
            Self::List(_) => format!("`{arg}[[{}]]`", index + 1),
        }
    }
}

/// `None` unless the slots fit together, and each column's rows ascend.
fn read_pattern(slots: &Borrowed) -> Option<Pattern> {
    let indices = |name| slots.field(name).slice::<i32>();
    let (&[rows @ 0..=i32::MAX, cols @ 0..=i32::MAX], starts, cells) =
        (indices("dim")?, indices("p")?, indices("i")?)
    else {
        return None;
    };
    let column = |span: &[i32]| cells.get(span[0] as usize..span[1] as usize);
    let is_valid = |column: &[i32]| {
        column.is_sorted_by(|a, b| a < b) && column.iter().all(|row| (0..rows).contains(row))
    };
    let valid = starts.len() == cols as usize + 1
        && starts[0] == 0
        && starts.windows(2).all(|span| column(span).is_some_and(is_valid));
    let columns = starts.windows(2).filter_map(column).map(|it| it.iter().map(|&row| row as usize));
    valid.then(|| Pattern::from_columns(rows as usize, columns))
}

fn dimensions(x: &Robj, count: usize) -> Vec<usize> {
    if let Some(dim) = x.dim().filter(|dim| dim.len() >= 2) {
        return dim.iter().map(|extent| extent.0 as usize).collect();
    }
    // gmp records only the number of rows.
    let rows =
        x.get_attrib("nrow").and_then(|rows| rows.as_integer()).map_or(count, |rows| rows as usize);
    vec![rows, count.checked_div(rows).unwrap_or(0)]
}

/// The entries, and the indices of the exact ones that are missing.
fn read_entries<'r>(
    x: &Borrowed<'r>,
    label: &dyn Fn() -> String,
    run: &Run,
) -> Result<(Entries<'r>, Vec<usize>)> {
    let admit =
        |bytes_each: f64| run.admit_bytes("Reading this matrix", x.len() as f64 * bytes_each);
    let unreadable = || Error::input(format!("{} must hold numbers.", label()));
    let widen = |value: i32| if value == NA_INTEGER { NA } else { value.into() };
    let inexact = |entries: Entries<'r>| Ok((entries, Vec::new()));
    match x.rtype() {
        Rtype::Doubles if x.is_object() && x.inherits("integer64") => {
            admit(BYTES_PER_EXACT_ENTRY)?;
            let values =
                x.slice::<f64>().ok_or_else(unreadable)?.iter().map(|bits| bits.to_bits() as i64);
            Ok(fill_missing(
                values.map(|value| (value != i64::MIN).then(|| BigInt::from(value))).collect(),
            ))
        }
        Rtype::Doubles => inexact(x.slice::<f64>().ok_or_else(unreadable)?.into()),
        Rtype::Complexes => inexact(x.slice::<Complex64>().ok_or_else(unreadable)?.into()),
        Rtype::Integers => {
            admit(8.0)?;
            let values = x.slice::<i32>().ok_or_else(unreadable)?;
            inexact(values.iter().map(|&it| widen(it)).collect::<Vec<_>>().into())
        }
        Rtype::Logicals => {
            admit(8.0)?;
            let values = x.slice::<Logical>().ok_or_else(unreadable)?;
            inexact(values.iter().map(|&it| widen(it.into())).collect::<Vec<_>>().into())
        }
        Rtype::Raw => {
            admit(BYTES_PER_EXACT_ENTRY / 12.0)?;
            Ok(if x.inherits("bigq") {
                fill_missing(read_rationals(x)?)
            } else {
                fill_missing(read_integers(x)?)
            })
        }
        Rtype::Strings => {
            admit(2.0 * BYTES_PER_EXACT_ENTRY)?;
            read_text(x, label, run)
        }
        _ => Err(unreadable()),
    }
}

fn fill_missing<'r, T: Zero>(values: Vec<Option<T>>) -> (Entries<'r>, Vec<usize>)
where
    Vec<T>: Into<Entries<'r>>,
{
    let missing = (0..values.len()).filter(|&index| values[index].is_none()).collect();
    (
        values.into_iter().map(|value| value.unwrap_or_else(T::zero)).collect::<Vec<T>>().into(),
        missing,
    )
}

fn read_text<'r>(
    x: &Borrowed<'r>,
    label: &dyn Fn() -> String,
    run: &Run,
) -> Result<(Entries<'r>, Vec<usize>)> {
    let mut values = Vec::with_capacity(x.len());
    for (index, text) in x.raw_strings().into_iter().flatten().enumerate() {
        run.check()?;
        values.push(parse_cell(text).map_err(|_| {
            let shown: String = String::from_utf8_lossy(text.as_bytes()).chars().take(80).collect();
            let cell = describe_cell(index, &dimensions(x, x.len()));
            Error::new(ErrorKind::NotANumber, format!("{}\nEntry {cell}\n{shown}", label()))
        })?);
    }
    if values.iter().flatten().all(BigRational::is_integer) {
        return Ok(fill_missing(
            values.into_iter().map(|value| value.map(|integer| integer.into_raw().0)).collect(),
        ));
    }
    Ok(fill_missing(values))
}

/// R does not promise that its text is UTF-8.
fn parse_cell(text: &str) -> std::result::Result<Option<BigRational>, NotANumber> {
    let checked = String::from_utf8_lossy(text.as_bytes());
    if text.is_na() || checked.trim() == "NA" {
        return Ok(None);
    }
    parse_number(&checked).map(Some)
}

fn describe_cell(mut index: usize, dim: &[usize]) -> String {
    let mut place = |extent: &usize| {
        let place = index % extent + 1;
        index /= extent;
        place.to_string()
    };
    format!("[{}]", dim.iter().map(&mut place).collect::<Vec<_>>().join(", "))
}

/// For each string, `NA` if it spells a number or is missing, and otherwise the hint.
#[extendr]
fn number_hints(text: Robj) -> Robj {
    enter(|call| {
        let hint = |text| call.run.check().map(|()| parse_cell(text).err().map(NotANumber::hint));
        let hints = Borrowed::from(&text)
            .raw_strings()
            .into_iter()
            .flatten()
            .map(hint)
            .collect::<Result<Vec<_>>>()?;
        write_optional_strings(hints.into_iter())
    })
}

extendr_module! {
    mod input;
    fn number_hints;
}
