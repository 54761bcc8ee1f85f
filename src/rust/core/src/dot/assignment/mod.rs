//! Which choice is best, on a dense or sparse problem of any shape, or why there is none.

mod complete;
mod pairs;
mod partial;
#[cfg(test)]
mod tests;

pub use pairs::Pairs;

use super::best_choice::product;
use super::costs::{SECONDS_PER_EXACT, SECONDS_PER_ITEM};
use super::fraction::Fraction;
use super::problem::Problem;
use super::values::any;
use super::{Kind, Op, Outcome, Value, Values};
use crate::matching::{most_assignments, ranking_cost, Block, Layout};
use crate::matrix::Matrix;
use crate::run::{Cost, Run};
use crate::{Error, Result};
use complete::{cells_of, complete, flipped, shortages, Cells};

/// The memory of a result, and of each of its rows and columns.
const BYTES_PER_RESULT: f64 = 1000.0;
const BYTES_PER_LINE: f64 = 32.0;

/// The entries of a problem. Those that are missing forbid their pairs.
pub struct Table<'a> {
    pub entries: Matrix<'a>,
    /// The pairs to which the entries belong, in their first order, if not to a whole matrix.
    pub pairs: Option<&'a Pairs>,
}

/// Which way is better (`min` or `max`), and how entries combine (`+`, `*`, `min` or `max`).
pub struct Goal<'a> {
    pub f: Op,
    pub g: Op,
    pub unmatched: Unmatched<'a>,
}

/// The rule for leaving out rows, or columns if those are fewer.
pub enum Unmatched<'a> {
    Never,
    AsFewAsCanBe,
    /// Each adds this finite number to the sum.
    AtCost(Matrix<'a>),
}

pub struct Assignment {
    /// The chosen cells, in the order of the rows.
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
    pub entries: Outcome,
    pub value: Outcome,
    pub unmatched: Block,
}

/// Some rows and the fewer columns in which they have allowed cells, or the reverse.
pub type Shortage = Block;
pub type Verdict<T> = std::result::Result<T, Shortage>;

/// The best assignment of each of `count` problems.
pub fn best_assignments<'a>(
    count: usize,
    table: &(dyn Fn(usize) -> Table<'a> + Sync),
    goal: &Goal,
    run: &Run,
) -> Result<Vec<Verdict<Assignment>>> {
    let predict = |index| Ok(table(index).predicted_cost());
    let solve = |index, run: &Run| best_assignment(&table(index), goal, run).map(Some);
    let verdicts = run.batch("This batch of assignments", count, &predict, &solve)?;
    Ok(verdicts.into_iter().flatten().collect())
}

pub fn best_assignment(table: &Table, goal: &Goal, run: &Run) -> Result<Verdict<Assignment>> {
    table.pose(goal.f, run, |posed| {
        let problem = &posed.problem;
        match &goal.unmatched {
            Unmatched::Never => match complete(problem, goal.g)? {
                Some(rows) => posed.assignment(cells_of(rows), goal.g, None).map(Ok),
                None => posed.shortage(goal.g).map(Err),
            },
            Unmatched::AsFewAsCanBe => {
                posed.assignment(partial::largest(problem, goal.g)?, goal.g, None).map(Ok)
            }
            Unmatched::AtCost(penalty) => {
                let penalty = Values::of(penalty, run)?.convert(posed.kind, run)?;
                let cells = partial::with_penalty(problem, &penalty)?;
                posed.assignment(cells, Op::Add, Some(&penalty)).map(Ok)
            }
        }
    })
}

/// The `count` assignments of best sum, the best first, or all if there are fewer.
pub fn top_assignments(
    table: &Table,
    count: usize,
    f: Op,
    run: &Run,
) -> Result<Verdict<Vec<Assignment>>> {
    table.pose(f, run, |posed| {
        let problem = &posed.problem;
        let (layout, most) = (problem.layout, most_assignments(problem.layout, count));
        let cost = ranking_cost(layout.cols(), layout.rows() - layout.cols(), most);
        run.admit("Finding this many assignments", cost)?;
        if matches!(problem.x, Values::Real(x) if any(x, |entry| entry == -problem.worst())) {
            return Err(Error::input(
                "`x` has an infinitely good entry, so its totals have no rank.",
            )
            .hint("Use a large finite number there."));
        }
        let Some(best) = complete(problem, Op::Add)? else {
            return posed.shortage(Op::Add).map(Err);
        };
        let mut ranked = if most > 1 { ranked_sums(problem, most)? } else { Vec::new() };
        // Among equals, the choice of `best_assignment` comes first.
        ranked.retain(|rows| *rows != best);
        ranked.insert(0, best);
        let finish =
            |rows| run.check().and_then(|()| posed.assignment(cells_of(rows), Op::Add, None));
        let mut assignments = ranked.into_iter().map(finish).collect::<Result<Vec<_>>>()?;
        if !posed.kind.is_exact() {
            // Totals that nearly tie can be rounded out of order.
            let cost =
                |it: &Assignment| problem.sign() * it.value.clone().into_plain().rounded()[0] + 0.0;
            let mut keyed: Vec<_> = assignments.into_iter().map(|it| (cost(&it), it)).collect();
            keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
            assignments = keyed.into_iter().map(|it| it.1).collect();
        }
        assignments.truncate(count);
        Ok(Ok(assignments))
    })
}

fn ranked_sums(problem: &Problem, count: usize) -> Result<Vec<Vec<usize>>> {
    let doubles = match problem.x {
        Values::Exact(x) => match problem.small_integer_multiple(x)? {
            Some(integers) => integers.into(),
            None => {
                let weight = |entry: &Fraction| Some(entry.clone());
                return problem.ranked_exactly(x, weight, &problem.stand_ins()?, count);
            }
        },
        x => x.rounded(),
    };
    let priced = problem.costs(&doubles).priced(problem.run)?;
    priced.map_or(Ok(Vec::new()), |priced| priced.least_sums(count, problem.run))
}

/// A table as a square or tall problem.
struct Posed<'a> {
    problem: Problem<'a>,
    /// Whether the problem's rows are the table's columns.
    flipped: bool,
    kind: Kind,
}

impl Table<'_> {
    fn layout(&self) -> (Layout<'_>, bool) {
        let Matrix { rows, cols, .. } = self.entries;
        match self.pairs {
            Some(pairs) => (pairs.layout(), pairs.flipped),
            None if cols > rows => (Layout::ByRow { rows: cols, cols: rows }, true),
            None => (Layout::ByColumn { rows, cols }, false),
        }
    }

    fn predicted_cost(&self) -> Cost {
        let (layout, _) = self.layout();
        let exact_entries = if self.entries.doubles().is_some() { 0 } else { layout.cell_count() };
        let seconds =
            SECONDS_PER_ITEM + layout.seconds() + exact_entries as f64 * SECONDS_PER_EXACT;
        Cost::new(
            seconds,
            BYTES_PER_RESULT + (layout.rows() + layout.cols()) as f64 * BYTES_PER_LINE,
        )
    }

    fn pose<T>(&self, f: Op, run: &Run, solve: impl FnOnce(&Posed) -> Result<T>) -> Result<T> {
        let kind = f.gives(Kind::of(&self.entries, false))?;
        let dense = self.entries.dense(run)?;
        let mut x = Values::of(&dense, run)?;
        if let Some(Pairs { origins, .. }) = self.pairs {
            x = x.pick_or(origins.len(), origins.iter().map(|&at| Some(at as usize)), None, run)?;
        }
        let (layout, flipped) = self.layout();
        solve(&Posed { problem: Problem { layout, x: &x, finite: false, f, run }, flipped, kind })
    }
}

impl Posed<'_> {
    /// The result for these cells of the problem, where each column without one adds `penalty`.
    fn assignment(&self, mut cells: Cells, g: Op, penalty: Option<&Values>) -> Result<Assignment> {
        let Problem { layout, x, run, .. } = self.problem;
        let entries_in =
            |cells: &Cells| x.pick(cells.iter().map(|&(row, col)| layout.index(row, col)));
        let mut terms = entries_in(&cells);
        let mut kind = self.kind;
        if let Some(penalty) = penalty {
            let places = (0..layout.cols()).map(|place| (place < cells.len()).then_some(place));
            terms = terms.pick_or(layout.cols(), places, Some(penalty), run)?;
            if matches!(penalty, Values::Exact(x) if x.iter().flatten().any(|x| !x.0.is_integer()))
            {
                kind = Kind::Rational;
            }
        }
        let value = match terms.len() {
            0 => Outcome::identity(g, "g", kind, 1, "`x` is empty", run)?,
            _ => Outcome::new(kind, product(&terms, g, run)?, run)?,
        };
        let unmatched = Block {
            rows: left_out(layout.rows(), cells.iter().map(|cell| cell.0)),
            cols: left_out(layout.cols(), cells.iter().map(|cell| cell.1)),
        };
        if !self.flipped {
            cells.sort_unstable();
        }
        let entries = Outcome::new(self.kind, Value::Plain(entries_in(&cells)), run)?;
        let (rows, cols) = cells.into_iter().unzip();
        let (rows, cols) = if self.flipped { (cols, rows) } else { (rows, cols) };
        Ok(Assignment { rows, cols, entries, value, unmatched: self.restored(unmatched) })
    }

    /// The shortest reason to tell, and at equal length the one about the table's rows.
    fn shortage(&self, g: Op) -> Result<Shortage> {
        let reasons = shortages(&self.problem, g)?.into_iter().map(|block| self.restored(block));
        let length = |it: &Block| (it.rows.len() + it.cols.len(), it.cols.len());
        Ok(reasons.min_by_key(length).expect("no choice is allowed"))
    }

    fn restored(&self, block: Block) -> Block {
        if self.flipped {
            flipped(block)
        } else {
            block
        }
    }
}

/// The numbers below `count` that are not `taken`.
fn left_out(count: usize, taken: impl ExactSizeIterator<Item = usize>) -> Vec<usize> {
    if taken.len() == count {
        return Vec::new();
    }
    let mut is_left = vec![true; count];
    taken.for_each(|line| is_left[line] = false);
    (0..count).filter(|&line| is_left[line]).collect()
}
