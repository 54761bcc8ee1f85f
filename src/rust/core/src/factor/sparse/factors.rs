//! What a sparse elimination leaves: the pivots always, and the triangles if they are asked for.

use super::size::{Method, FILL_IN};
use crate::number::Float;
use crate::run::Run;
use crate::Result;

/// Why an elimination did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// For LU, the matrix is singular in this arithmetic.
    NoPivot,
    /// So many pivots were delayed that another pairing of rows and columns is worth a try.
    Delays,
}

pub struct Factors<T> {
    pub method: Method,
    pub stop: Option<Stop>,
    /// Their product is the determinant times 2^`shift`, negated if `odd`.
    pub pivots: Vec<T>,
    pub shift: i64,
    pub odd: bool,
    /// The comparison bound. It may be NaN, and means nothing for residues.
    pub bound: f64,
    pub(super) kept: Kept<T>,
}

/// The factors of each front in turn.
pub struct Kept<T> {
    pub shapes: Vec<Shape>,
    /// A column of L for each pivot, as long as the front, and then for LU the rows of D U.
    pub triangles: Vec<T>,
    /// For LU, where each leading row was before pivoting, and then each leading column.
    pub origins: Vec<u32>,
    /// Each delayed row was multiplied by 2 to this power.
    pub shifts: Vec<i64>,
    /// For each pivot, the weights of its row and its column in the count of roundings.
    pub weights: Vec<[f64; 2]>,
}

/// A front as it turned out.
#[derive(Clone, Copy)]
pub struct Shape {
    pub size: usize,
    /// The rows that could be pivots: those that its children delayed, and then its own.
    pub leading: usize,
    pub done: usize,
}

impl Shape {
    #[inline]
    pub fn delayed(self) -> usize {
        self.leading - self.done
    }
}

impl<T: Float> Factors<T> {
    pub(super) fn new(method: Method) -> Self {
        let (shapes, triangles, origins, shifts, weights) = Default::default();
        let kept = Kept { shapes, triangles, origins, shifts, weights };
        Self { method, stop: None, pivots: Vec::new(), shift: 0, odd: false, bound: 0.0, kept }
    }

    /// Adds the next fronts, whose triangles were not kept.
    pub(super) fn append(&mut self, next: Self) {
        self.stop = next.stop;
        self.pivots.extend(next.pivots);
        self.shift += next.shift;
        self.odd ^= next.odd;
        self.bound += next.bound;
    }
}

impl<T: Float> Kept<T> {
    pub fn push(&mut self, front: &[T], shape: Shape, method: Method, run: &Run) -> Result<()> {
        let Shape { size, done, .. } = shape;
        reserve(&mut self.triangles, method.triangles() * done * size, run)?;
        self.shapes.push(shape);
        self.triangles.extend_from_slice(&front[..done * size]);
        if method == Method::Lu {
            for row in 0..done {
                self.triangles.extend((0..size).map(|col| front[col * size + row]));
            }
        }
        Ok(())
    }
}

/// Makes room for more values, or refuses. Delayed pivots take more than was predicted.
#[inline]
pub fn reserve<T>(values: &mut Vec<T>, more: usize, run: &Run) -> Result<()> {
    if values.capacity() - values.len() < more {
        let more = more.max(values.len() / 4);
        run.admit_bytes(FILL_IN, (values.len() + more) as f64 * size_of::<T>() as f64)?;
        values.reserve_exact(more);
    }
    Ok(())
}

/// Splits off the last `count` values.
#[inline]
pub fn take_last<'a, T>(values: &mut &'a [T], count: usize) -> &'a [T] {
    let (rest, last) = values.split_at(values.len() - count);
    *values = rest;
    last
}
