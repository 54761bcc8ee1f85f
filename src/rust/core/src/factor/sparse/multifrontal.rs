//! The walk up the assembly tree.
//!
//! Each front starts as the sum of its entries of A and its children's Schur complements. Its
//! leading nodes are eliminated by the dense kernels, and its own complement waits on a stack.

use std::ops::Range;

use num_traits::Zero;

use super::comparison::{sweep, Tally};
use super::costs::front_seconds;
use super::factors::{reserve, Factors, Shape, Stop};
use super::pivoting::{Pivoting, UNREDUCED_PRODUCTS};
use super::plan::Plan;
use super::size::{Method, FILL_IN};
use crate::factor::ldl::Trapezoid;
use crate::factor::{Field, Scratch};
use crate::number::{exponent_of, Float, FloatModulus};
use crate::run::{Job, Run};
use crate::Result;

/// A front may take this many delayed rows more than the largest front has rows.
const SPARE_DELAYS: usize = 32;

const SECONDS_PER_CHECK: f64 = 2e-4;
const COLUMNS_PER_CHECK: usize = 256;

/// What to eliminate, and how.
#[derive(Clone, Copy)]
pub struct Elimination<'a, F: Field> {
    pub field: F,
    pub plan: &'a Plan,
    /// In the order of the plan's pattern. Residues must be reduced.
    pub values: &'a [F::Entry],
    pub method: Method,
    /// Whether to keep the triangles.
    pub keep: bool,
    /// Whether to go on however many pivots are delayed.
    pub patient: bool,
}

/// The Schur complements that wait for their parents. Cholesky's are lower triangles.
struct Stack<T> {
    entries: Vec<T>,
    delayed: Vec<usize>,
    /// Those of the rows, and for LU those of the columns.
    tallies: [Vec<Tally>; 2],
}

/// One thread's part of the walk.
struct Walk<'a, F: Field> {
    task: Elimination<'a, F>,
    factors: Factors<F::Entry>,
    stack: Stack<F::Entry>,
    front: Vec<F::Entry>,
    tallies: [Vec<Tally>; 2],
    places: Vec<usize>,
    pivoting: Pivoting<F::Entry>,
    scratch: Scratch,
}

impl Plan {
    /// Below this, a prime lets all that a front adds to an entry be summed exactly.
    pub fn prime_limit(&self) -> u64 {
        // A million residues from children are less than one product.
        let from_children = 1 + (self.size.order >> 19);
        FloatModulus::limit_for(self.size.most_pivots.max(UNREDUCED_PRODUCTS) + from_children)
    }

    /// Whether threads may share the tree, which they do not if the triangles are kept.
    pub fn is_shared(&self) -> bool {
        !self.tasks.is_empty()
    }
}

impl<F: Field> Elimination<'_, F> {
    pub fn run(self, run: &Run) -> Result<Factors<F::Entry>> {
        let Self { plan, method, keep, .. } = self;
        let cost = plan.size.cost::<F::Entry>(method, keep);
        let job = run.job(FILL_IN, cost)?;
        let tasks = if keep { &[] } else { &plan.tasks[..] };
        let each = plan.size.task_cells * size_of::<F::Entry>() as f64;
        let fits = cost.bytes + each * run.threads().min(tasks.len()) as f64 <= run.max_bytes();
        let parts = run.map(if fits { cost.seconds } else { 0.0 }, tasks.len(), |index, run| {
            let mut walk = Walk::new(self);
            walk.through(tasks[index].clone(), &job, run)?;
            walk.stack.entries.shrink_to_fit();
            Ok((walk.factors, walk.stack))
        })?;
        let (mut walk, mut next) = (Walk::new(self), 0);
        walk.factors.stop = parts.iter().find_map(|part| part.0.stop);
        walk.factors.pivots.reserve_exact(plan.size.order);
        if keep {
            let cells = method.triangles() * plan.size.entries as usize;
            walk.factors.kept.triangles.reserve_exact(cells);
        }
        for (task, (factors, stack)) in tasks.iter().zip(parts) {
            walk.through(next..task.start, &job, run)?;
            if walk.factors.stop.is_none() {
                walk.factors.append(factors);
                walk.stack.append(stack, run)?;
            }
            next = task.end;
        }
        walk.through(next..plan.tree.fronts.len(), &job, run)?;
        Ok(walk.factors)
    }
}

impl<T: Float> Stack<T> {
    fn append(&mut self, top: Self, run: &Run) -> Result<()> {
        reserve(&mut self.entries, top.entries.len(), run)?;
        self.entries.extend(top.entries);
        self.delayed.extend(top.delayed);
        self.tallies.iter_mut().zip(top.tallies).for_each(|(own, top)| own.extend(top));
        Ok(())
    }
}

impl<'a, F: Field> Walk<'a, F> {
    fn new(task: Elimination<'a, F>) -> Self {
        Self {
            task,
            factors: Factors::new(task.method),
            stack: Stack { entries: Vec::new(), delayed: Vec::new(), tallies: Default::default() },
            front: Vec::new(),
            tallies: Default::default(),
            places: Vec::new(),
            pivoting: Pivoting::new(),
            scratch: Scratch::default(),
        }
    }

    /// How many lists of tallies there are.
    #[inline]
    fn tallied(&self) -> usize {
        usize::from(F::ROUNDS) * self.task.method.triangles()
    }

    fn through(&mut self, fronts: Range<usize>, job: &Job, run: &Run) -> Result<()> {
        let (plan, mut seconds) = (self.task.plan, 0.0);
        for index in fronts {
            if self.factors.stop.is_some() {
                break;
            }
            self.factors.stop = self.visit(index, run)?;
            let front = plan.tree.fronts[index];
            seconds += front_seconds(front.pivots, front.border);
            if seconds * F::Entry::COST >= SECONDS_PER_CHECK {
                job.advance(std::mem::take(&mut seconds) / plan.size.seconds)?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, index: usize, run: &Run) -> Result<Option<Stop>> {
        let Elimination { field, plan, method, keep, patient, .. } = self.task;
        let (front, children) = (plan.tree.fronts[index], plan.children.of(index));
        let delayed: usize = self.stack.delayed.iter().rev().take(children.len()).sum();
        if !patient && delayed > plan.size.widest + SPARE_DELAYS {
            return Ok(Some(Stop::Delays));
        }
        let (size, leading) = (delayed + front.size(), delayed + front.pivots as usize);
        self.start_front(index, size, delayed, run)?;
        self.add_children(children, size, delayed, run)?;
        let (entries, scratch) = (&mut self.front[..size * size], &mut self.scratch);
        let (is_regular, done) = match method {
            Method::Cholesky => {
                let mut trapezoid = Trapezoid { field, entries, height: size };
                (trapezoid.eliminate(leading, scratch, run)?, leading)
            }
            Method::Lu => {
                let sizes = (size, leading);
                (self.pivoting.eliminate(field, entries, sizes, scratch, run)?, self.pivoting.done)
            }
        };
        let shape = Shape { size, leading, done };
        if keep {
            let kept = &mut self.factors.kept;
            kept.push(&self.front, shape, method, run)?;
            kept.origins.extend_from_slice(&self.pivoting.rows);
            kept.origins.extend_from_slice(&self.pivoting.cols);
        }
        if !is_regular {
            return Ok(Some(Stop::NoPivot));
        }
        self.factors.pivots.extend((0..done).map(|step| self.front[step * (size + 1)]));
        self.factors.odd ^= self.pivoting.odd;
        if F::ROUNDS {
            self.tally(shape);
            self.rescale_delayed(shape);
        }
        self.push_complement(shape, run).map(|()| None)
    }

    /// Clears the front, and puts its entries of A after the `delayed` rows and columns.
    fn start_front(&mut self, index: usize, size: usize, delayed: usize, run: &Run) -> Result<()> {
        let Elimination { plan, values, method, .. } = self.task;
        let zero = F::Entry::zero();
        if let Some(more) = (size * size).checked_sub(self.front.len() + 1) {
            reserve(&mut self.front, more + 1, run)?;
        }
        // Above the diagonal, Cholesky reads nothing that it has not written.
        let is_triangle = method == Method::Cholesky && size > COLUMNS_PER_CHECK / 8;
        let stale = self.front.len().min(size * size);
        if is_triangle {
            let columns = self.front[..stale].chunks_mut(size).enumerate();
            columns.filter_map(|(col, column)| column.get_mut(col..)).for_each(|it| it.fill(zero));
        } else {
            self.front[..stale].fill(zero);
        }
        while self.front.len() < size * size {
            self.front.resize((self.front.len() + COLUMNS_PER_CHECK * size).min(size * size), zero);
            run.check()?;
        }
        let value = |index: u32| values.get(index as usize).copied().unwrap_or(zero);
        for cell in plan.cells.of(index) {
            let (row, col) = (cell.row as usize + delayed, cell.col as usize + delayed);
            self.front[col * size + row] = value(cell.lower);
            if method == Method::Lu {
                self.front[row * size + col] = value(cell.upper);
            }
        }
        let tallied = self.tallied();
        for tallies in &mut self.tallies[..tallied] {
            tallies.clear();
            tallies.resize(size, Tally::default());
        }
        Ok(())
    }

    /// The extend-add: moves the children's complements from the stack into the front.
    fn add_children(
        &mut self,
        children: &[u32],
        size: usize,
        all_delayed: usize,
        run: &Run,
    ) -> Result<()> {
        let (is_lower, tallied) = (self.task.method == Method::Cholesky, self.tallied());
        let (Self { task, stack, front, tallies, places, .. }, mut end) = (self, all_delayed);
        for &child in children.iter().rev() {
            let delayed = stack.delayed.pop().expect("every child left a complement");
            task.plan.rows_in_parent(child as usize, end - delayed..end, all_delayed, places);
            end -= delayed;
            let order = places.len();
            let cells = if is_lower { order * (order + 1) / 2 } else { order * order };
            let start = stack.entries.len() - cells;
            let mut complement = &stack.entries[start..];
            for (col, &place) in places.iter().enumerate() {
                let rows = &places[if is_lower { col } else { 0 }..];
                let target = &mut front[place * size..][..size];
                rows.iter().zip(complement).for_each(|(&row, &x)| target[row] = target[row] + x);
                complement = &complement[rows.len()..];
                if col % COLUMNS_PER_CHECK == COLUMNS_PER_CHECK - 1 {
                    run.check()?;
                }
            }
            stack.entries.truncate(start);
            for (waiting, own) in stack.tallies.iter_mut().zip(&mut *tallies).take(tallied) {
                let start = waiting.len() - order;
                places.iter().zip(&waiting[start..]).for_each(|(&row, &tally)| own[row].add(tally));
                waiting.truncate(start);
            }
        }
        Ok(())
    }

    fn tally(&mut self, shape: Shape) {
        let Elimination { method, keep, .. } = self.task;
        for (tallies, origins) in
            self.tallies.iter_mut().zip([&self.pivoting.rows, &self.pivoting.cols])
        {
            if origins.iter().zip(0..).any(|(&origin, place)| origin != place) {
                tallies.extend_from_within(..shape.leading);
                let (moved, before) = tallies.split_at_mut(shape.size);
                moved.iter_mut().zip(origins).for_each(|(it, &from)| *it = before[from as usize]);
                tallies.truncate(shape.size);
            }
        }
        let [rows, cols] = &mut self.tallies;
        self.factors.bound += sweep(&self.front, shape.done, method, [rows, cols]);
        if keep {
            let cols = if method == Method::Lu { &*cols } else { &*rows };
            let weights = (0..shape.done).map(|step| [rows[step].weight(), cols[step].weight()]);
            self.factors.kept.weights.extend(weights);
        }
    }

    /// Brings each delayed row back to a size near 1. Along a band that is far from symmetric it
    /// would otherwise shrink at every step, never be a pivot, and at last underflow.
    fn rescale_delayed(&mut self, Shape { size, leading, done }: Shape) {
        for row in done..leading {
            let cells = (done..size).map(|col| col * size + row);
            let largest = cells.clone().map(|at| self.front[at].max_part()).fold(0.0, f64::max);
            let shift = if largest.is_normal() { -exponent_of(largest).min(0) } else { 0 };
            cells.for_each(|at| self.front[at] = self.front[at].shifted(shift));
            self.tallies[0][row].shift(shift);
            self.factors.shift += shift;
            self.factors.kept.shifts.extend(self.task.keep.then_some(shift));
        }
    }

    fn push_complement(&mut self, shape: Shape, run: &Run) -> Result<()> {
        let (Shape { size, done, .. }, Elimination { field, method, .. }) = (shape, self.task);
        let (is_lower, order, tallied) = (method == Method::Cholesky, size - done, self.tallied());
        let cells = if is_lower { order * (order + 1) / 2 } else { order * order };
        reserve(&mut self.stack.entries, cells, run)?;
        for col in done..size {
            let column = &self.front[col * size..][if is_lower { col } else { done }..size];
            self.stack.entries.extend(column.iter().map(|&x| field.reduce(x)));
        }
        self.stack.delayed.push(shape.delayed());
        for (waiting, own) in self.stack.tallies.iter_mut().zip(&self.tallies).take(tallied) {
            waiting.extend_from_slice(&own[done..]);
        }
        Ok(())
    }
}
