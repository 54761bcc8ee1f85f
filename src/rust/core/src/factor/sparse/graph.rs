//! The graph of A + A': a node for each diagonal cell, and an edge for each pair of other cells.

use std::ops::Range;

use crate::matrix::Pattern;

/// No node, or the index of an entry that is zero.
pub const NONE: u32 = u32::MAX;

/// One end of an edge, or a diagonal cell.
#[derive(Clone, Copy)]
pub struct Link {
    pub node: u32,
    /// The indices of the entries in this node's column and in its row. One may be [`NONE`].
    pub in_column: u32,
    pub in_row: u32,
}

pub struct Graph {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Graph {
    /// For a square pattern.
    pub fn new(pattern: &Pattern) -> Self {
        let (by_row, origins) = pattern.transposed();
        let mut starts = Vec::with_capacity(pattern.cols() + 1);
        let mut links = Vec::with_capacity(pattern.cell_count());
        let head = |lines: &Pattern, span: &Range<usize>| match span.is_empty() {
            true => NONE,
            false => lines.row_of(span.start) as u32,
        };
        for line in 0..pattern.cols() {
            starts.push(links.len());
            let (mut column, mut row) = (pattern.span(line), by_row.span(line));
            while !column.is_empty() || !row.is_empty() {
                let (down, across) = (head(pattern, &column), head(&by_row, &row));
                let in_column = if down <= across { column.next() } else { None };
                let in_row = if across <= down { row.next() } else { None };
                links.push(Link {
                    node: down.min(across),
                    in_column: in_column.map_or(NONE, |index| index as u32),
                    in_row: in_row.map_or(NONE, |index| origins[index] as u32),
                });
            }
        }
        starts.push(links.len());
        Self { starts, links }
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// By ascending node.
    #[inline]
    pub fn links(&self, node: usize) -> &[Link] {
        &self.links[self.starts[node]..self.starts[node + 1]]
    }

    /// Ascending, and without the node itself.
    #[inline]
    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        self.links(node).iter().map(|link| link.node as usize).filter(move |&other| other != node)
    }
}

/// The inverse of a permutation.
pub fn places(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
    places
}
