//! Any `f`, with a `g` that gives truths, in about n 2^n operations for order n.
//!
//! The entries chosen so far wait to be applied to a truth, so all that matters of them is one map
//! from false, true and missing to the same. The part of the definition's tree below a node depends
//! only on that map and on the set of rows taken, so it is worked out once for each. The order of
//! reduction is untouched, so nothing is asked of `f`.

use super::costs::SECONDS_PER_TERM;
use super::operand::Operand;
use super::operator::Op;
use crate::number::NA;
use crate::run::{Cost, Run};
use crate::Result;

/// With fewer columns, too few nodes are alike to beat the definition's vectors.
pub const LEAST_COLUMNS: usize = 8;
const TERMS_PER_CHUNK: f64 = 2e5;
const TRUTHS: [f64; 3] = [0.0, 1.0, NA];

/// For each of [`TRUTHS`], the place there of its image.
type Map = [usize; 3];

fn place(truth: f64) -> usize {
    truth.truth().map_or(2, usize::from)
}

fn sets(rows: usize, size: usize) -> f64 {
    (0..size).map(|i| (rows - i) as f64 / (i + 1) as f64).product()
}

/// The terms for each set of this size, where the largest have `depth` rows.
fn terms(rows: usize, depth: usize, size: usize) -> f64 {
    rows as f64 * if size == depth { (rows - size) as f64 } else { 1.0 }
}

fn work(rows: usize, depth: usize) -> f64 {
    (0..=depth).map(|size| sets(rows, size) * terms(rows, depth, size)).sum()
}

/// The time of [`by_row_sets`], if there is just one map.
pub fn least_seconds(rows: usize, cols: usize) -> f64 {
    work(rows, cols - 2) * SECONDS_PER_TERM
}

/// For a square or tall matrix with two or more columns.
pub fn by_row_sets(rows: usize, x: &[f64], f: Op, g: Op, run: &Run) -> Result<f64> {
    // The last two columns make the first truth.
    let depth = x.len() / rows - 2;
    let sets = |size: usize| sets(rows, size);
    let terms = |size: usize| terms(rows, depth, size);
    let work = work(rows, depth);
    let cost = |maps: usize| {
        let bytes = 16.0 * sets(depth.min(rows / 2));
        Cost::new(maps as f64 * work * SECONDS_PER_TERM, maps as f64 * bytes)
    };
    let what = format!("Trying every set of rows for `{}` and `{}`", f.name(), g.name());
    // A hopeless size is refused before the entries are read.
    run.admit(&what, cost(1))?;
    let maps = Maps::of(&x[..depth * rows], g)?;
    let width = maps.all.len();
    let job = run.job(&what, cost(width))?;

    let tree = Tree { rows, x, f, g, maps, sets: RowSets::new(rows, depth) };
    let mut below = Vec::new();
    for size in (0..=depth).rev() {
        let mut level = vec![0.0; tree.sets.count(rows, size) * width];
        let chunk = (TERMS_PER_CHUNK / terms(size)).ceil() as usize;
        let fraction = sets(size) * terms(size) / work;
        let fraction_each = fraction / level.len() as f64;
        let chunks = level.chunks_mut(chunk * width).enumerate();
        run.for_each(fraction * cost(width).seconds, chunks, |(index, values), _| {
            let mut taken = tree.sets.nth(size, index * chunk);
            for values in values.chunks_mut(width) {
                match size == depth {
                    true => tree.last_two_columns(&taken, values)?,
                    false => tree.next_column(&taken, &below, values)?,
                }
                RowSets::advance(&mut taken);
            }
            job.advance(fraction_each * values.len() as f64)
        })?;
        below = level;
    }
    Ok(below[0])
}

/// The maps that some entries can make, the identity first.
struct Maps {
    all: Vec<Map>,
    /// The map that each entry makes alone.
    of_entry: Vec<u8>,
    /// `after[inner][outer]` is the two in turn.
    after: Vec<Vec<usize>>,
}

impl Maps {
    fn of(entries: &[f64], g: Op) -> Result<Self> {
        fn number(all: &mut Vec<Map>, map: Map) -> usize {
            all.iter().position(|known| *known == map).unwrap_or_else(|| {
                all.push(map);
                all.len() - 1
            })
        }
        let (mut all, mut of_entry) = (vec![[0, 1, 2]], Vec::with_capacity(entries.len()));
        for entry in entries {
            let [no, yes, missing] = TRUTHS.map(|truth| f64::apply(g, entry, &truth).map(place));
            of_entry.push(number(&mut all, [no?, yes?, missing?]) as u8);
        }
        let (mut after, mut outer) = (vec![Vec::new(); all.len()], 0);
        while let Some(&map) = all.get(outer) {
            for (inner, after) in after.iter_mut().enumerate() {
                let both = all[inner].map(|truth| map[truth]);
                after.push(number(&mut all, both));
            }
            outer += 1;
        }
        Ok(Self { all, of_entry, after })
    }
}

/// Each method writes a node's value under every map, given its `taken` rows in rising order.
struct Tree<'a> {
    rows: usize,
    x: &'a [f64],
    f: Op,
    g: Op,
    maps: Maps,
    sets: RowSets,
}

impl Tree<'_> {
    /// `below` has the values for one more row taken.
    fn next_column(&self, taken: &[usize], below: &[f64], values: &mut [f64]) -> Result<()> {
        let (mut lower, mut first) = (taken.len(), true);
        // What the taken rows add to the number of a set with one more.
        let mut others: usize = (0..lower).map(|i| self.sets.count(taken[i], i + 1)).sum();
        for row in (0..self.rows).rev() {
            if lower > 0 && taken[lower - 1] == row {
                others = others + self.sets.count(row, lower + 1) - self.sets.count(row, lower);
                lower -= 1;
                continue;
            }
            let child = &below[(others + self.sets.count(row, lower + 1)) * values.len()..];
            let map = self.maps.of_entry[taken.len() * self.rows + row];
            let terms = self.maps.after[usize::from(map)].iter().map(|&both| child[both]);
            self.take_in(terms, values, std::mem::take(&mut first))?;
        }
        Ok(())
    }

    fn last_two_columns(&self, taken: &[usize], values: &mut [f64]) -> Result<()> {
        let (left, right) = self.x[taken.len() * self.rows..].split_at(self.rows);
        let free: Vec<_> = (0..self.rows).rev().filter(|row| !taken.contains(row)).collect();
        let mut inner = values.to_vec();
        for (index, &row) in free.iter().enumerate() {
            for (index, &other) in free.iter().filter(|&&other| other != row).enumerate() {
                let truth = place(f64::apply(self.g, &left[row], &right[other])?);
                let terms = self.maps.all.iter().map(|map| TRUTHS[map[truth]]);
                self.take_in(terms, &mut inner, index == 0)?;
            }
            self.take_in(inner.iter().copied(), values, index == 0)?;
        }
        Ok(())
    }

    #[inline]
    fn take_in(
        &self,
        terms: impl Iterator<Item = f64>,
        values: &mut [f64],
        first: bool,
    ) -> Result<()> {
        for (term, value) in terms.zip(values) {
            *value = if first { term } else { f64::apply(self.f, &term, value)? };
        }
        Ok(())
    }
}

/// Sets of one size are numbered in colexical order: {a < b < ...} is C(a, 1) + C(b, 2) + ...
struct RowSets {
    binomials: Vec<Vec<usize>>,
}

impl RowSets {
    fn new(rows: usize, largest: usize) -> Self {
        let mut binomials = vec![vec![1; rows + 1]];
        for size in 0..largest {
            let sums = binomials[size]
                .iter()
                .scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count)));
            binomials.push(sums.collect());
        }
        Self { binomials }
    }

    fn count(&self, rows: usize, size: usize) -> usize {
        self.binomials[size][rows]
    }

    fn nth(&self, size: usize, mut number: usize) -> Vec<usize> {
        let mut set = vec![0; size];
        for (index, row) in set.iter_mut().enumerate().rev() {
            *row = self.binomials[index + 1].partition_point(|&count| count <= number) - 1;
            number -= self.count(*row, index + 1);
        }
        set
    }

    fn advance(set: &mut [usize]) {
        for index in 0..set.len() {
            if set.get(index + 1) != Some(&(set[index] + 1)) {
                set[index] += 1;
                return;
            }
            set[index] = index;
        }
    }
}
