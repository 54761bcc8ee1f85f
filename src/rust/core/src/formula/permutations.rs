//! Permutations in lexical order, with their cycles counted on the way.
//!
//! Row i takes column j. After some rows have chosen, the arrows i -> j make closed cycles and open
//! paths. Each further choice joins two paths or closes one, in constant time, so the sign and the
//! cycles of a permutation cost nothing more, and a branch is cut once it cannot have the wanted
//! ones. The last five rows are left to [`endings`](super::endings).

use std::cell::Cell;
use std::ops::ControlFlow;

use super::endings::{every_if, Closed, Endings, Open, Set, Turn, ENDINGS, TAIL};

/// Which permutations to count, and to visit. `None` leaves a property free.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    pub odd: Option<bool>,
    /// The number of cycles of length two. If it is given, permutations that differ only in the
    /// direction of their cycles are all counted, but only the first of them is visited.
    pub swaps: Option<usize>,
    /// The column that the first row takes.
    pub lead: Option<usize>,
}

pub struct Permutation<'a> {
    /// Its place in the count, from 1.
    pub number: u64,
    /// The column of each row.
    pub columns: &'a [u16],
    /// The row of each column.
    pub rows: &'a [u16],
    /// The cycles longer than two.
    pub long_cycles: usize,
}

/// What the endings close after each way to begin, in lexical order.
pub struct Memo(Vec<Option<Closed>>);

impl Memo {
    /// Above this order, it would outgrow the cache.
    const MAX_ORDER: usize = 10;

    pub fn new(order: usize) -> Option<Self> {
        (order <= Self::MAX_ORDER).then(|| Self(Vec::new()))
    }
}

#[derive(Clone, Copy, Default)]
struct Cycles {
    all: u16,
    swaps: u16,
    long: u16,
    /// Whether turning one round would give an earlier permutation.
    turned: bool,
}

#[derive(Clone, Copy)]
struct Path {
    start: u16,
    length: u16,
    least: u16,
}

impl Path {
    /// Its members that may yet end in a swap.
    fn hopeful(self) -> u16 {
        self.length * u16::from(self.length <= 2)
    }
}

struct Walk<'c, V> {
    order: usize,
    selection: Selection,
    endings: &'static Endings,
    allowed: Set,
    /// The choices so far, then the free columns in rising order.
    columns: Vec<u16>,
    rows: Vec<u16>,
    /// The path that ends in each row that has still to choose.
    paths: Vec<Path>,
    /// The end of the path that starts in each free column.
    ends: Vec<u16>,
    count: &'c mut u64,
    skip: &'c Cell<u64>,
    memo: Option<&'c mut Memo>,
    visit: V,
}

/// Adds the selected permutations to `count`. `visit` also gets `None` at short intervals, so that
/// it can stop a stretch in which nothing is visited.
pub fn walk(
    order: usize,
    selection: Selection,
    count: &mut u64,
    visit: impl FnMut(Option<Permutation>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    walk_skipping(order, selection, count, &Cell::new(0), None, visit)
}

/// The same, but leaves out the next `skip` visits, whenever that is set. Several walks of one
/// order may share a `memo`.
pub fn walk_skipping(
    order: usize,
    selection: Selection,
    count: &mut u64,
    skip: &Cell<u64>,
    memo: Option<&mut Memo>,
    visit: impl FnMut(Option<Permutation>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    // A small order is made up to the length of an ending with fixed points.
    let (endings, length) = (&*ENDINGS, order.max(TAIL));
    let all = endings.taking[0].iter().sum::<Set>();
    let mut allowed = (order..TAIL).fold(all, |set, row| set & endings.taking[row][row]);
    if let Some(lead) = selection.lead.filter(|_| length == TAIL) {
        allowed &= endings.taking[0][lead];
    }
    let identity: Vec<u16> = (0..length as u16).collect();
    let paths = identity.iter().map(|&start| Path { start, length: 1, least: start }).collect();
    let (columns, rows, ends) = (identity.clone(), identity.clone(), identity);
    Walk {
        order,
        selection,
        endings,
        allowed,
        columns,
        rows,
        paths,
        ends,
        count,
        skip,
        memo,
        visit,
    }
    .choose(0, Cycles::default(), length as u16)
}

impl<V: FnMut(Option<Permutation>) -> ControlFlow<()>> Walk<'_, V> {
    /// Tries each free column for `row`.
    fn choose(&mut self, row: usize, cycles: Cycles, hopeful: u16) -> ControlFlow<()> {
        let (length, own) = (self.columns.len(), self.paths[row]);
        let reach = cycles.swaps as usize..=(cycles.swaps + hopeful / 2) as usize;
        if self.selection.swaps.is_some_and(|swaps| !reach.contains(&swaps)) {
            return ControlFlow::Continue(());
        }
        if self.skips_branch(row) {
            return ControlFlow::Continue(());
        }
        if row + TAIL == length {
            return self.finish(row, cycles);
        }
        for place in row..length {
            // Each swap brings the next larger column forward, and leaves the rest in order.
            self.columns.swap(row, place);
            if row == 0 && self.selection.lead.is_some_and(|lead| lead != place) {
                continue;
            }
            let column = self.columns[row] as usize;
            let end = self.ends[column] as usize;
            self.rows[column] = row as u16;
            if end == row {
                self.choose(row + 1, self.close(own, cycles), hopeful - own.hopeful())?;
                continue;
            }
            let next = self.paths[end];
            let (length, least) = (own.length + next.length, own.least.min(next.least));
            let joined = Path { start: own.start, length, least };
            (self.paths[end], self.ends[own.start as usize]) = (joined, end as u16);
            let hopeful = hopeful + joined.hopeful() - own.hopeful() - next.hopeful();
            self.choose(row + 1, cycles, hopeful)?;
            (self.paths[end], self.ends[own.start as usize]) = (next, row as u16);
        }
        self.columns[row..].rotate_left(1);
        ControlFlow::Continue(())
    }

    /// Passes over all that follows from the choices before `row`, if its size is known and none of
    /// it is wanted.
    fn skips_branch(&mut self, row: usize) -> bool {
        if row == 0 || self.skip.get() == 0 || self.selection.swaps.is_some() {
            return false;
        }
        // Half of the ways to finish have each sign.
        let least = if self.selection.odd.is_some() { 3 } else { 2 };
        let size = (least..=(self.order - row) as u64).try_fold(1, u64::checked_mul);
        let Some(size) = size.filter(|&size| size <= self.skip.get()) else { return false };
        self.skip.set(self.skip.get() - size);
        *self.count += size;
        true
    }

    fn is_turned(&self, path: Path) -> bool {
        self.rows[path.least as usize] < self.columns[path.least as usize]
    }

    fn close(&self, path: Path, cycles: Cycles) -> Cycles {
        Cycles {
            all: cycles.all + 1,
            swaps: cycles.swaps + u16::from(path.length == 2),
            long: cycles.long + u16::from(path.length > 2),
            turned: cycles.turned | self.is_turned(path),
        }
    }

    fn open(&self, first: usize, row: usize, free: &[u16; TAIL]) -> Open {
        let path = self.paths[first + row];
        let turn = match path {
            Path { length: 1, .. } => Turn::Free,
            Path { start, least, .. } if start == least => {
                Turn::After((self.columns[least as usize] as usize).saturating_sub(first))
            }
            _ => Turn::Known(self.is_turned(path)),
        };
        let start = free.iter().filter(|&&column| column < path.start).count();
        Open { row, start, length: path.length, least: path.least, turn }
    }

    fn closed(&mut self, first: usize, free: &[u16; TAIL]) -> Closed {
        let close = |walk: &Self| {
            walk.endings.close(std::array::from_fn(|row| walk.open(first, row, free)))
        };
        let Some(Memo(known)) = self.memo.as_deref() else { return close(self) };
        // The beginning's rank, from its Lehmer code.
        let (mut rank, mut used) = (0, 0_u32);
        for (row, &column) in self.columns[..first].iter().enumerate() {
            let smaller = (!used & ((1 << column) - 1)).count_ones() as usize;
            (rank, used) = (rank * (self.columns.len() - row) + smaller, used | 1 << column);
        }
        if let Some(&Some(closed)) = known.get(rank) {
            return closed;
        }
        let closed = close(self);
        if let Some(Memo(known)) = self.memo.as_deref_mut() {
            known.resize(known.len().max(rank + 1), None);
            known[rank] = Some(closed);
        }
        closed
    }

    /// Ends the permutation from row `first` on, in every selected way.
    #[inline(never)]
    fn finish(&mut self, first: usize, cycles: Cycles) -> ControlFlow<()> {
        let free: [u16; TAIL] = std::array::from_fn(|place| self.columns[first + place]);
        let closed = self.closed(first, &free);
        let (mut counted, mut passed) = (self.allowed, 0);
        if let Some(odd) = self.selection.odd {
            let odd_so_far = (first + TAIL - cycles.all as usize) % 2 == 1;
            counted &= closed.odd ^ every_if(odd == odd_so_far);
        }
        if let Some(swaps) = self.selection.swaps {
            counted &= closed.swaps.exactly(swaps - cycles.swaps as usize);
            passed = closed.turned | every_if(cycles.turned);
        }
        let mut left = counted & !passed;
        if let Some(rest) = self.skip.get().checked_sub(left.count_ones().into()) {
            self.skip.set(rest);
            left = 0;
        }
        while left != 0 {
            let (ending, places) = (left & left.wrapping_neg(), left.trailing_zeros() as usize);
            left ^= ending;
            if self.skip.get() > 0 {
                self.skip.set(self.skip.get() - 1);
                continue;
            }
            for (row, place) in (first..).zip(self.endings.places[places]) {
                self.columns[row] = free[place as usize];
                self.rows[free[place as usize] as usize] = row as u16;
            }
            (self.visit)(Some(Permutation {
                number: *self.count + 1 + u64::from((counted & (ending - 1)).count_ones()),
                columns: &self.columns[..self.order],
                rows: &self.rows[..self.order],
                long_cycles: cycles.long as usize + closed.long.of(ending),
            }))?;
        }
        *self.count += u64::from(counted.count_ones());
        self.columns[first..].copy_from_slice(&free);
        (self.visit)(None)
    }
}
