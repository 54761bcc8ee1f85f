//! Exact assignments, and the best few in order.
//!
//! The prices of a solution in doubles rule out all but a few cells: an assignment exceeds the best
//! by at least the reduced cost of each cell that it takes. Exact arithmetic sees only the rest.

use num_bigint::BigInt;

use super::costs::{
    BYTES_PER_EXACT_PAIR, RANKING_BYTES_PER_COLUMN, RANKING_BYTES_PER_SPARE_ROW,
    RANKING_SECONDS_PER_COLUMN,
};
use super::rounded::Priced;
use super::sparse::{least_sums, Graph};
use super::weight::{Int256, Solution, Weight};
use super::Layout;
use crate::matrix::Pattern;
use crate::number::{exponent_of, split_double};
use crate::run::{Cost, Run};
use crate::Result;

/// For each assignment, the row for each column.
type Ranked = Vec<Vec<usize>>;

/// The cells that may matter, without the rows that have none.
struct Part {
    pattern: Pattern,
    /// What the rows and the cells were numbered in the whole.
    rows: Vec<usize>,
    indices: Vec<usize>,
}

impl Priced<'_> {
    /// The `count` assignments of least sum, or all if there are fewer, with each double taken at
    /// its binary value.
    pub fn least_sums(&self, count: usize, run: &Run) -> Result<Ranked> {
        self.narrowed(count, 0.0, run, &|part| {
            let sign = self.costs.factor.signum();
            let costs = part.indices.iter().map(|&index| sign * self.costs.entries[index]);
            let (low, high) = bit_range(costs.clone());
            // An auction needs multiples of a number that exceeds the columns.
            let unit = low - i64::from(part.pattern.cols().ilog2() + 1);
            if high - unit > Int256::COST_BITS {
                return part.by_paths(
                    costs.map(|cost| multiple_of(cost, low)).collect(),
                    count,
                    run,
                );
            }
            let costs: Vec<_> = costs.map(|cost| Int256::from_double(cost, unit)).collect();
            let graph = Graph { pattern: &part.pattern, costs: &costs };
            rank(&graph, graph.least_sum(run)?, count, run)
        })
    }

    /// The same for the exact costs `weight(index)`, for which the doubles stand.
    pub fn least_sums_of<W: Weight + Ord>(
        &self,
        weight: impl Fn(usize) -> W,
        count: usize,
        run: &Run,
    ) -> Result<Ranked> {
        self.narrowed(count, W::ERROR_OF_STAND_IN, run, &|part| {
            let costs = part.indices.iter().map(|&index| run.check().map(|()| weight(index)));
            part.by_paths(costs.collect::<Result<_>>()?, count, run)
        })
    }

    /// Has `solve` rank ever more of the cells, until the others can't matter.
    fn narrowed(
        &self,
        count: usize,
        error: f64,
        run: &Run,
        solve: &dyn Fn(&Part) -> Result<Ranked>,
    ) -> Result<Ranked> {
        let (layout, reduced) = (self.costs.layout, self.reduced_costs());
        let tolerance = self.tolerance(run)? + 2.0 * layout.cols() as f64 * error;
        let within = |reach: f64| {
            let limit = (reach + 2.0 * tolerance).min(f64::MAX);
            let cells = layout.cells_where(run, |row, col, at| reduced(row, col, at) <= limit)?;
            let part = Part::new(layout, &cells, run)?;
            let mut ranked = solve(&part)?;
            ranked.iter_mut().flatten().for_each(|row| *row = part.rows[*row]);
            Ok(ranked)
        };
        if count == 1 {
            return within(0.0);
        }
        let mut wanted = count.saturating_add(2 * layout.cols()).saturating_mul(2);
        loop {
            let reach = self.least_reduced_cost(wanted, run)?;
            let ranked = within(reach)?;
            if reach == f64::INFINITY {
                return Ok(ranked);
            }
            if let Some(last) = ranked.get(count - 1) {
                let costs = layout.indices(last).map(|index| self.costs.at(index));
                let gap: f64 = costs.zip(self.chosen()).map(|(cost, best)| cost - best).sum();
                let gap = gap * (1.0 + 1e-6);
                return if gap <= reach { Ok(ranked) } else { within(gap) };
            }
            wanted = wanted.saturating_mul(4);
        }
    }

    /// The reduced cost that has `rank` below it, or infinity if there are not that many.
    fn least_reduced_cost(&self, rank: usize, run: &Run) -> Result<f64> {
        let (layout, reduced) = (self.costs.layout, self.reduced_costs());
        if rank >= layout.cell_count() / 2 {
            return Ok(f64::INFINITY);
        }
        let (mut least, mut bound) = (Vec::new(), f64::INFINITY);
        let cut = |least: &mut Vec<f64>| {
            let bound = *least.select_nth_unstable_by(rank, f64::total_cmp).1;
            least.truncate(rank + 1);
            bound
        };
        layout.for_each(run, |row, col, index| {
            let cost = reduced(row, col, index);
            if cost < bound {
                least.push(cost);
                if least.len() > 2 * rank + 1 {
                    bound = cut(&mut least);
                }
            }
        })?;
        Ok(if least.len() > rank { cut(&mut least) } else { f64::INFINITY })
    }
}

impl Part {
    fn new(layout: Layout, cells: &Pattern, run: &Run) -> Result<Self> {
        run.admit_bytes("This exact assignment", cells.cell_count() as f64 * BYTES_PER_EXACT_PAIR)?;
        let mut places = vec![None; cells.rows()];
        cells.cells().for_each(|(row, _)| places[row] = Some(0));
        let rows: Vec<usize> = (0..cells.rows()).filter(|&row| places[row].is_some()).collect();
        rows.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        let column = |col| cells.column(col).iter().filter_map(|&row| places[row as usize]);
        let pattern = Pattern::from_columns(rows.len(), (0..cells.cols()).map(column));
        Ok(Self { pattern, rows, indices: layout.values_in(cells, run, |index| index)? })
    }

    fn by_paths<W: Weight + Ord>(&self, costs: Vec<W>, count: usize, run: &Run) -> Result<Ranked> {
        let graph = Graph { pattern: &self.pattern, costs: &costs };
        rank(&graph, graph.least_sum_by_paths(run)?, count, run)
    }
}

fn rank<W: Weight + Ord>(
    graph: &Graph<W>,
    best: Option<Solution<W>>,
    count: usize,
    run: &Run,
) -> Result<Ranked> {
    let best = best.expect("the part holds the assignment that was found in doubles");
    if count == 1 {
        return Ok(vec![best.rows]);
    }
    let count = most_assignments(Layout::Sparse(graph.pattern), count);
    let (rows, cols) = (graph.pattern.rows(), graph.pattern.cols());
    let job = run.job("Ranking these assignments", ranking_cost(cols, rows - cols, count))?;
    least_sums(graph, best, count, &job, run)
}

/// `count`, or a bound on the number of assignments if that is less.
pub fn most_assignments(layout: Layout, count: usize) -> usize {
    let mut choices: Vec<usize> = match layout {
        Layout::Sparse(pattern) => (0..pattern.cols()).map(|col| pattern.span(col).len()).collect(),
        _ => vec![layout.rows(); layout.cols()],
    };
    choices.sort_unstable();
    let left = choices.iter().enumerate().map(|(col, &own)| own.min(layout.rows() - col));
    left.fold(1, usize::saturating_mul).min(count)
}

/// The cost of `count` ranked assignments. A spare row only has to be listed in each.
pub fn ranking_cost(cols: usize, spare_rows: usize, count: usize) -> Cost {
    // A result has the bulk of a few columns by itself.
    let cols = count as f64 * (cols + 8) as f64;
    let spare_bytes = count as f64 * spare_rows as f64 * RANKING_BYTES_PER_SPARE_ROW;
    Cost::new(cols * RANKING_SECONDS_PER_COLUMN, cols * RANKING_BYTES_PER_COLUMN + spare_bytes)
}

/// The exponents between which lie all the bits of these finite doubles.
fn bit_range(values: impl Iterator<Item = f64>) -> (i64, i64) {
    let ranges =
        values.filter(|&x| x != 0.0).map(|x| (split_double(x).1, exponent_of(x.abs()) + 1));
    ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
}

/// x / 2^unit, which must be an integer.
fn multiple_of(x: f64, unit: i64) -> BigInt {
    let (mantissa, exponent) = split_double(x);
    BigInt::from(mantissa) << (exponent - unit).max(0)
}

/// The sum of finite doubles, as an integer and the exponent of its unit.
pub fn exact_sum(values: impl Iterator<Item = f64> + Clone) -> (BigInt, i64) {
    let (unit, _) = bit_range(values.clone());
    (values.map(|x| multiple_of(x, unit)).sum(), unit)
}
