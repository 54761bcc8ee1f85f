//! `best_assignment()`, `top_assignments()` and `allowed_pairs()`.
//!
//! R passes the problems twice: `numbers` is a batch of their entries, and `problems` is a list of
//! what each result keeps, which for a sparse problem also holds its pairs.

use extendr_api::prelude::{extendr, extendr_module, list, Attributes, Robj};
use gendet_core::dot::{self, Assignment, Goal, Op, Outcome, Pairs, Shortage, Table, Unmatched};
use gendet_core::run::Run;
use gendet_core::{Error, Result};

use crate::boundary::{enter, Call};
use crate::dot::{operator, warn_of, ways_on_for_best, write};
use crate::input::{Batch, Numbers};
use crate::records::{write_records, write_slices, Field};
use crate::values::{field, with_attribute, write_indices, Borrowed, Logical};

/// A list of results like `template`, which holds `f`, `g` and the rule for unmatched rows. If a
/// problem has none, the reason.
#[extendr]
fn best_assignment(numbers: Robj, problems: Robj, template: Robj, any_pairs: bool) -> Robj {
    enter(|call| {
        let (batch, run) = (Batch::read(&numbers, "x", &call.run)?, &call.run);
        let setting = |name| template.get_attrib(name).unwrap_or_default();
        let (f, g) = (operator(&setting("f"))?, operator(&setting("g"))?);
        let cost = template.get_attrib("unmatched_cost");
        let cost = cost.as_ref().map(|it| Numbers::read(it, "unmatched_cost", run)).transpose()?;
        let unmatched = match &cost {
            Some(cost) => Unmatched::AtCost(cost.matrix()),
            None if template.get_attrib("partial").is_some() => Unmatched::AsFewAsCanBe,
            None => Unmatched::Never,
        };
        let pairs = if any_pairs { read_all_pairs(&problems, &batch, run)? } else { Vec::new() };
        let table = |index: usize| Table {
            entries: batch.item(index),
            pairs: pairs.get(index).and_then(Option::as_ref),
        };
        let verdicts =
            dot::best_assignments(batch.count(), &table, &Goal { f, g, unmatched }, run)?;
        let mut assignments = Vec::with_capacity(verdicts.len());
        for verdict in verdicts {
            match verdict {
                Ok(assignment) => assignments.push(assignment),
                Err(shortage) => return write_shortage(shortage, assignments.len(), &batch),
            }
        }
        write_assignments(assignments, &template, &problems, &batch, g, call)
    })
}

/// The same for the `k` best of one problem.
#[extendr]
fn top_assignments(numbers: Robj, problems: Robj, template: Robj, k: f64) -> Robj {
    enter(|call| {
        let (batch, run) = (Batch::read(&numbers, "x", &call.run)?, &call.run);
        let f = operator(&template.get_attrib("f").unwrap_or_default())?;
        let pairs = read_all_pairs(&problems, &batch, run)?.pop().flatten();
        let table = Table { entries: batch.item(0), pairs: pairs.as_ref() };
        match dot::top_assignments(&table, k as usize, f, run)? {
            Ok(ranked) => write_assignments(ranked, &template, &problems, &batch, Op::Add, call),
            Err(shortage) => write_shortage(shortage, 0, &batch),
        }
    })
}

/// Checks new pairs. Gives the places of the first that repeats another and of that one, if any.
#[extendr]
fn repeated_pair(x: Robj) -> Robj {
    enter(|call| {
        let cost = field(&x, "cost");
        let count = Numbers::read(&cost, "cost", &call.run)?.matrix().entries.len();
        let pairs = read_pairs(&(&x).into(), count, &call.run)?;
        write_indices(pairs.first_repeat().map_or(Vec::new(), Vec::from))
    })
}

/// The `count` matrices of an array of doubles, integers or truths, each like `template`.
#[extendr]
fn array_slices(x: Robj, template: Robj, count: i32) -> Robj {
    enter(|_| {
        let (x, count) = (Borrowed::from(&x), count as usize);
        match (x.slice::<f64>(), x.slice::<i32>()) {
            (Some(doubles), _) => write_slices(doubles, &template, count),
            (_, Some(integers)) => write_slices(integers, &template, count),
            _ => write_slices(x.slice::<Logical>().unwrap_or_default(), &template, count),
        }
    })
}

fn read_all_pairs(problems: &Robj, batch: &Batch, run: &Run) -> Result<Vec<Option<Pairs>>> {
    let read = |(index, problem): (usize, Borrowed)| {
        if !problem.inherits("gendet_pairs") {
            return Ok(None);
        }
        let pairs = read_pairs(&problem, batch.item(index).entries.len(), run)?;
        pairs.first_repeat().map_or(Ok(Some(pairs)), |_| Err(damaged()))
    };
    Borrowed::from(problems).items().enumerate().map(read).collect()
}

/// The object is plain R data, so it may have been edited since `allowed_pairs()` made it.
fn read_pairs(x: &Borrowed, count: usize, run: &Run) -> Result<Pairs> {
    let integers = |name| x.field(name).slice::<i32>().ok_or_else(damaged);
    let (rows, cols) = (integers("row")?, integers("col")?);
    let &[height @ 0..=i32::MAX, width @ 0..=i32::MAX] = integers("dim")? else {
        return Err(damaged());
    };
    let fit = |lines: &[i32], most: i32| {
        lines.len() == count && lines.iter().fold(true, |all, it| all & (1..=most).contains(it))
    };
    if !fit(rows, height) || !fit(cols, width) || count > u32::MAX as usize {
        return Err(damaged());
    }
    let pair = |k: usize| (rows[k] as usize - 1, cols[k] as usize - 1);
    Pairs::new([height as usize, width as usize], count, pair, run)
}

fn damaged() -> Error {
    Error::input("These allowed pairs have been changed, and are no longer valid.")
        .hint("Make them again with `allowed_pairs()`.")
}

fn write_shortage(Shortage { rows, cols }: Shortage, item: usize, batch: &Batch) -> Result<Robj> {
    let (label, item) = (batch.label("x", item), item as i32 + 1);
    let fields =
        list!(row = write_indices(rows)?, col = write_indices(cols)?, item = item, label = label);
    Ok(with_attribute(fields.into(), "class", "gendet_shortage"))
}

/// Doubles that can go straight into a record, or else an R value.
enum Written {
    Doubles(Vec<f64>),
    Object(Robj),
}

impl Written {
    fn new(outcome: Outcome) -> Result<Self> {
        match outcome.kind.is_exact() {
            true => write(outcome).map(Self::Object),
            false => Ok(Self::Doubles(outcome.into_plain().into_doubles())),
        }
    }

    fn field(&self) -> Field<'_> {
        match self {
            Self::Doubles(values) => Field::Doubles(values),
            Self::Object(value) => Field::Object(value),
        }
    }
}

fn write_assignments(
    assignments: Vec<Assignment>,
    template: &Robj,
    problems: &Robj,
    batch: &Batch,
    g: Op,
    call: &Call,
) -> Result<Robj> {
    warn_of(assignments.iter().map(|it| &it.value), batch, ways_on_for_best(g), call)?;
    let mut parts = Vec::with_capacity(assignments.len());
    for Assignment { rows, cols, entries, value, unmatched } in assignments {
        if value.kind.is_exact() {
            call.run.check()?;
        }
        parts.push((Written::new(value)?, rows, cols, Written::new(entries)?, unmatched));
    }
    let records: Vec<_> = parts
        .iter()
        .map(|(value, rows, cols, entries, left)| {
            let unmatched = match left.rows.is_empty() && left.cols.is_empty() {
                true => Field::Unchanged,
                false => Field::IndexPair([&left.rows, &left.cols]),
            };
            [value.field(), Field::Indices(rows), Field::Indices(cols), entries.field(), unmatched]
        })
        .collect();
    write_records(template, &records, c"costs", problems)
}

extendr_module! {
    mod assignment;
    fn best_assignment;
    fn top_assignments;
    fn repeated_pair;
    fn array_slices;
}
