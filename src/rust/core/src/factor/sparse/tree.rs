//! The assembly tree: which nodes are eliminated together, and how large each front is.
//!
//! All of it takes time nearly linear in the cells of A, however much fill there will be.

use std::ops::Range;

use super::costs;
use super::graph::{places, Graph, NONE};
use crate::run::Run;
use crate::Result;

/// A dense matrix in which some nodes are eliminated.
#[derive(Clone, Copy, Debug)]
pub struct Front {
    /// The place of its first node in the order. Its others follow.
    pub first: u32,
    pub pivots: u32,
    /// The later nodes that those are joined to. Their Schur complement goes to the parent.
    pub border: u32,
    /// A later front, or [`NONE`].
    pub parent: u32,
}

impl Front {
    #[inline]
    pub fn size(self) -> usize {
        (self.pivots + self.border) as usize
    }

    #[inline]
    pub fn places(self) -> Range<usize> {
        self.first as usize..(self.first + self.pivots) as usize
    }
}

pub struct Tree {
    /// The nodes, front by front.
    pub order: Vec<u32>,
    /// In postorder, so that a subtree is a range which ends at its root.
    pub fronts: Vec<Front>,
}

impl Tree {
    /// Its order is not `order`, but has the same fill.
    pub fn new(graph: &Graph, order: &[u32], run: &Run) -> Result<Self> {
        let (order, parents) = in_postorder(order, &elimination_tree(graph, order));
        run.check()?;
        let counts = column_counts(graph, &order, &parents);
        run.check()?;
        Ok(amalgamate(&order, &parents, &counts))
    }
}

/// For each column of L, the first row below the diagonal that is not zero (Liu 1986).
fn elimination_tree(graph: &Graph, order: &[u32]) -> Vec<u32> {
    let places = places(order);
    let (mut parents, mut ancestors) = (vec![NONE; order.len()], vec![NONE; order.len()]);
    for (&node, row) in order.iter().zip(0..) {
        for link in graph.links(node as usize) {
            let mut col = places[link.node as usize];
            while col < row {
                let next = std::mem::replace(&mut ancestors[col as usize], row);
                if next == NONE {
                    parents[col as usize] = row;
                }
                col = next;
            }
        }
    }
    parents
}

/// The order and the tree, renumbered so that each subtree is a range.
fn in_postorder(order: &[u32], parents: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut sizes = vec![1; order.len()];
    for (col, &parent) in parents.iter().enumerate().filter(|it| *it.1 != NONE) {
        sizes[parent as usize] += sizes[col];
    }
    // Each subtree takes the end of what is still free of its parent's range.
    let (mut renumbered, mut free) = (vec![0; order.len()], vec![0; order.len()]);
    let mut free_of_all = order.len() as u32;
    let (mut new_order, mut new_parents) = (vec![0; order.len()], vec![NONE; order.len()]);
    for (col, &parent) in parents.iter().enumerate().rev() {
        let end = free.get_mut(parent as usize).unwrap_or(&mut free_of_all);
        let place = *end - 1;
        *end -= sizes[col];
        (renumbered[col], free[col]) = (place, place);
        new_order[place as usize] = order[col];
        new_parents[place as usize] = renumbered.get(parent as usize).copied().unwrap_or(NONE);
    }
    (new_order, new_parents)
}

/// The cells in each column of L, with the diagonal (Gilbert, Ng and Peyton 1994).
///
/// A row of L is the union of the tree's paths up to it from its cells in A. So add 1 at each of
/// those, and take 1 away where a path meets the one before it, and above the row. A column's count
/// is then the sum over its subtree.
fn column_counts(graph: &Graph, order: &[u32], parents: &[u32]) -> Vec<i32> {
    let places = places(order);
    let (mut counts, mut last_cols) = (vec![0; order.len()], vec![NONE; order.len()]);
    // The root of a finished column's set is its lowest ancestor that is not finished.
    let mut sets: Vec<u32> = (0..order.len() as u32).collect();
    for (col, &node) in order.iter().enumerate() {
        counts[col] += i32::from(last_cols[col] == NONE);
        for link in graph.links(node as usize) {
            let row = places[link.node as usize] as usize;
            if row > col {
                counts[col] += 1;
                let last = std::mem::replace(&mut last_cols[row], col as u32);
                if last != NONE {
                    counts[find(&mut sets, last as usize)] -= 1;
                }
            }
        }
        if parents[col] != NONE {
            sets[col] = parents[col];
            counts[parents[col] as usize] += counts[col] - 1;
        }
    }
    counts
}

/// The root of a disjoint set, with path halving.
#[inline]
fn find(sets: &mut [u32], mut member: usize) -> usize {
    while sets[member] as usize != member {
        sets[member] = sets[sets[member] as usize];
        member = sets[member] as usize;
    }
    member
}

/// Joins each column's front to its parent's where that saves more than the added zeros cost.
fn amalgamate(order: &[u32], parents: &[u32], counts: &[i32]) -> Tree {
    let (mut pivots, mut numbers) = (vec![1; order.len()], vec![NONE; order.len()]);
    let (mut fronts, mut first) = (Vec::new(), 0);
    for (col, &parent) in parents.iter().enumerate() {
        let shape = |col: usize| (pivots[col], counts[col] as u32 - 1);
        let (own, border) = shape(col);
        if parent != NONE && costs::is_worth_merging((own, border), shape(parent as usize)) {
            pivots[parent as usize] += own;
        } else {
            numbers[col] = fronts.len() as u32;
            fronts.push(Front { first, pivots: own, border, parent });
            first += own;
        }
    }
    let mut ends: Vec<usize> = fronts.iter().map(|front| front.places().end).collect();
    let mut by_front = vec![0; order.len()];
    for col in (0..order.len()).rev() {
        if numbers[col] == NONE {
            numbers[col] = numbers[parents[col] as usize];
        }
        let end = &mut ends[numbers[col] as usize];
        *end -= 1;
        by_front[*end] = order[col];
    }
    for front in fronts.iter_mut().filter(|front| front.parent != NONE) {
        front.parent = numbers[front.parent as usize];
    }
    Tree { order: by_front, fronts }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_pattern;

    #[test]
    fn counts_are_those_of_playing_the_elimination_out() {
        let mut rng = fastrand::Rng::with_seed(1);
        for nodes in 1..40 {
            let graph = Graph::new(&random_pattern(&mut rng, nodes, nodes, 1.5 / nodes as f64));
            let mut order: Vec<u32> = (0..nodes as u32).collect();
            rng.shuffle(&mut order);
            let (order, parents) = in_postorder(&order, &elimination_tree(&graph, &order));
            let places = places(&order);
            let as_set = |node| graph.neighbours(node).fold(0, |set, it| set | 1 << places[it]);
            let mut joined: Vec<u64> = order.iter().map(|&node| as_set(node as usize)).collect();
            for (col, count) in column_counts(&graph, &order, &parents).into_iter().enumerate() {
                let below = joined[col] >> (col + 1) << (col + 1);
                assert_eq!(count as u32, below.count_ones() + 1);
                assert_eq!(parents[col], if below == 0 { NONE } else { below.trailing_zeros() });
                (0..nodes).filter(|row| below >> row & 1 == 1).for_each(|row| joined[row] |= below);
            }
        }
    }
}
