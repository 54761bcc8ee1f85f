//! Symbolic analysis: all that elimination needs to know of a pattern, whatever its entries.

use std::ops::Range;

use super::graph::{places, Graph, NONE};
use super::ordering::fill_reducing;
use super::size::{Size, FILL_IN};
use super::tree::{Front, Tree};
use crate::matrix::Pattern;
use crate::run::Run;
use crate::Result;

/// The memory that analysis takes, most of it in the ordering.
const BYTES_PER_CELL: f64 = 60.0;
const BYTES_PER_NODE: f64 = 160.0;

const ROWS_PER_CHECK: usize = 1 << 12;

/// A cell of a front's lower triangle that starts with an entry of A, or whose mirror image does.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub row: u32,
    pub col: u32,
    /// The indices of the two entries. One may be past the end, and so zero.
    pub lower: u32,
    pub upper: u32,
}

/// A list for each front, in one allocation.
pub struct Lists<T> {
    /// List `k` ends at `bounds[k + 1]`, which starts where the list does and moves with each push.
    bounds: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// They can be read once all have been filled.
    fn with_lengths(lengths: impl Iterator<Item = usize>) -> Self {
        let mut total = 0;
        let starts = lengths.map(|length| {
            total += length;
            total - length
        });
        let bounds = std::iter::once(0).chain(starts).collect();
        Self { bounds, items: vec![T::default(); total] }
    }

    #[inline]
    fn push(&mut self, front: usize, item: T) {
        self.items[self.bounds[front + 1]] = item;
        self.bounds[front + 1] += 1;
    }

    #[inline]
    pub fn of(&self, front: usize) -> &[T] {
        &self.items[self.bounds[front]..self.bounds[front + 1]]
    }
}

pub struct Plan {
    pub size: Size,
    /// Runs of whole subtrees, ascending, which threads can take. Not all fronts are in one.
    pub(super) tasks: Vec<Range<usize>>,
    pub(super) tree: Tree,
    pub(super) children: Lists<u32>,
    pub(super) cells: Lists<Cell>,
    /// Where each row of a front's border is in the parent, ascending.
    pub(super) in_parent: Lists<u32>,
}

impl Plan {
    /// For a square pattern. Refused if even the fronts of its Cholesky factor would not fit.
    pub fn new(pattern: &Pattern, run: &Run) -> Result<Self> {
        let bytes =
            pattern.cell_count() as f64 * BYTES_PER_CELL + pattern.cols() as f64 * BYTES_PER_NODE;
        run.admit_bytes("Predicting the fill-in of this sparse matrix", bytes)?;
        let graph = Graph::new(pattern);
        run.check()?;
        let tree = Tree::new(&graph, &fill_reducing(&graph, run)?, run)?;
        let (size, tasks) = Size::with_tasks(&tree.fronts);
        run.admit_bytes(FILL_IN, size.least_bytes())?;
        let (cells, in_parent) = place_rows(&graph, &tree, run)?;
        Ok(Self { size, tasks, children: children(&tree.fronts), tree, cells, in_parent })
    }

    /// The indices of every two entries that mirror each other, the diagonal's as pairs too. `None`
    /// for an entry whose mirror image is zero.
    pub fn mirrored(&self) -> impl Iterator<Item = Option<(usize, usize)>> + '_ {
        let pair = |cell: &Cell| (cell.lower as usize, cell.upper as usize);
        self.cells.items.iter().map(move |it| (it.lower.max(it.upper) != NONE).then(|| pair(it)))
    }

    /// Fills `out` with the rows that a child's Schur complement takes in its parent. A front has
    /// its children's delayed rows first, `all_delayed` of them, and this child's are `delayed`.
    #[inline]
    pub(super) fn rows_in_parent(
        &self,
        child: usize,
        delayed: Range<usize>,
        all_delayed: usize,
        out: &mut Vec<usize>,
    ) {
        out.clear();
        out.extend(delayed);
        out.extend(self.in_parent.of(child).iter().map(|&row| row as usize + all_delayed));
    }
}

fn children(fronts: &[Front]) -> Lists<u32> {
    let edges = fronts.iter().map(|front| front.parent).zip(0..).filter(|edge| edge.0 != NONE);
    let mut counts = vec![0; fronts.len()];
    edges.clone().for_each(|(parent, _)| counts[parent as usize] += 1);
    let mut lists = Lists::with_lengths(counts.into_iter());
    edges.for_each(|(parent, child)| lists.push(parent as usize, child));
    lists
}

/// Gives each row in turn the next place in every front that holds it: those on the paths up from
/// its cells. So every border ascends, with no sorting.
fn place_rows(graph: &Graph, tree: &Tree, run: &Run) -> Result<(Lists<Cell>, Lists<u32>)> {
    let Tree { order, fronts } = tree;
    let places = places(order);
    let cells_of = |front: &Front| {
        let below = |col: usize| {
            let links = graph.links(order[col] as usize).iter();
            links.filter(|link| places[link.node as usize] as usize >= col).count()
        };
        front.places().map(below).sum()
    };
    let mut cells = Lists::with_lengths(fronts.iter().map(cells_of));
    let mut in_parent = Lists::with_lengths(fronts.iter().map(|front| front.border as usize));
    let mut homes = Vec::with_capacity(order.len());
    // The last row that each front was given, and its place there.
    let mut latest = vec![(NONE, 0); fronts.len()];
    for (home, front) in fronts.iter().enumerate() {
        for row in front.first..front.first + front.pivots {
            if row as usize % ROWS_PER_CHECK == ROWS_PER_CHECK - 1 {
                run.check()?;
            }
            homes.push(home as u32);
            latest[home] = (row, row - front.first);
            for link in graph.links(order[row as usize] as usize) {
                let col = places[link.node as usize];
                if col > row {
                    continue;
                }
                let start = homes[col as usize] as usize;
                let mut at = start;
                while latest[at].0 != row {
                    latest[at] = (row, latest[at].1 + 1);
                    let parent = fronts[at].parent as usize;
                    let (last, place) = latest[parent];
                    in_parent.push(at, place + u32::from(last != row));
                    at = parent;
                }
                let (row, col) = (latest[start].1, col - fronts[start].first);
                cells.push(start, Cell { row, col, lower: link.in_row, upper: link.in_column });
            }
        }
    }
    Ok((cells, in_parent))
}
