//! The irreducible blocks of a pattern (Dulmage and Mendelsohn 1958), in O(cells) after a matching.
//!
//! Join column j to column k when j has a cell in the row matched to k. A cell lies in some
//! complete matching exactly when it stays within a strong component of that graph. In a tall
//! pattern, one more node stands for all the unmatched rows: any column may give its row up to it.

use super::bipartite::{Block, Matching};
use crate::matrix::Pattern;
use crate::run::Run;
use crate::Result;

/// Splits a square or tall pattern into blocks that hold all the cells of all the ways to give each
/// column its own row. At most one is tall, and none is empty. `None` if there is no such way.
pub fn irreducible_blocks(pattern: &Pattern, run: &Run) -> Result<Option<Vec<Block>>> {
    if pattern.is_symmetric() && pattern.has_full_diagonal() {
        return Ok(Some(connected_components(pattern)));
    }
    let matching = Matching::largest(pattern, run)?;
    let cols = pattern.cols();
    if matching.size() < cols {
        return Ok(None);
    }
    let node_of_row = |row: usize| matching.col_of_row[row].unwrap_or(cols);
    let component = strong_components(cols + 1, |node, place| match node == cols {
        true => (place < cols).then_some(place),
        false => pattern.column(node).get(place).map(|&row| node_of_row(row as usize)),
    });
    let mut blocks = vec![Block::default(); component.iter().max().map_or(0, |last| last + 1)];
    (0..cols).for_each(|col| blocks[component[col]].cols.push(col));
    (0..pattern.rows()).for_each(|row| blocks[component[node_of_row(row)]].rows.push(row));
    blocks.retain(|block| !block.cols.is_empty());
    Ok(Some(blocks))
}

/// The same blocks in the same order, several times sooner, for a graph's matrix.
fn connected_components(pattern: &Pattern) -> Vec<Block> {
    const UNSET: u32 = u32::MAX;
    let (mut component, mut blocks) = (vec![UNSET; pattern.cols()], Vec::new());
    let mut open = Vec::new();
    for root in 0..pattern.cols() {
        if component[root] == UNSET {
            component[root] = blocks.len() as u32;
            open.push(root as u32);
            while let Some(node) = open.pop() {
                for &next in pattern.column(node as usize) {
                    if component[next as usize] == UNSET {
                        component[next as usize] = blocks.len() as u32;
                        open.push(next);
                    }
                }
            }
            blocks.push(Vec::new());
        }
        blocks[component[root] as usize].push(root);
    }
    blocks.into_iter().map(|cols| Block { rows: cols.clone(), cols }).collect()
}

/// Tarjan's algorithm, without recursion. `edge(node, k)` is where the node's kth edge leads.
fn strong_components(nodes: usize, edge: impl Fn(usize, usize) -> Option<usize>) -> Vec<usize> {
    const UNSET: usize = usize::MAX;
    let (mut found_at, mut lowest, mut component) =
        (vec![UNSET; nodes], vec![UNSET; nodes], vec![UNSET; nodes]);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    let (mut clock, mut components) = (0, 0);
    for root in 0..nodes {
        if found_at[root] == UNSET {
            path.push((root, 0));
        }
        while let Some((node, place)) = path.pop() {
            if place == 0 {
                (found_at[node], lowest[node]) = (clock, clock);
                clock += 1;
                open.push(node);
            }
            if let Some(next) = edge(node, place) {
                path.push((node, place + 1));
                if found_at[next] == UNSET {
                    path.push((next, 0));
                } else if component[next] == UNSET {
                    lowest[node] = lowest[node].min(found_at[next]);
                }
            } else if lowest[node] == found_at[node] {
                while let Some(member) = open.pop() {
                    component[member] = components;
                    if member == node {
                        break;
                    }
                }
                components += 1;
            } else if let Some(&(parent, _)) = path.last() {
                lowest[parent] = lowest[parent].min(lowest[node]);
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::{choices, random_pattern};

    #[test]
    fn blocks_hold_just_the_cells_of_complete_matchings() {
        let mut rng = fastrand::Rng::with_seed(2);
        for trial in 0..500 {
            let cols = rng.usize(1..=5);
            let rows = cols + rng.usize(0..2);
            let mut pattern = random_pattern(&mut rng, rows, cols, 0.45);
            if trial % 3 == 0 && rows == cols {
                let has = |row, col| pattern.index(row, col).is_some();
                pattern = Pattern::from_fn(rows, cols, |i, j| i == j || has(i, j) && has(j, i));
            }
            assert_eq!(pattern.is_symmetric(), pattern == pattern.transposed().0);
            let cells =
                |choice: Vec<usize>| choice.into_iter().zip(0..).collect::<Vec<(usize, usize)>>();
            let complete = choices(rows, cols)
                .into_iter()
                .map(cells)
                .filter(|cells| cells.iter().all(|&(row, col)| pattern.index(row, col).is_some()));
            let expected: BTreeSet<_> = complete.flatten().collect();
            let blocks = irreducible_blocks(&pattern, &Run::default()).unwrap().unwrap_or_default();
            let inside = |(row, col): &(usize, usize)| {
                blocks.iter().any(|block| block.rows.contains(row) && block.cols.contains(col))
            };
            assert_eq!(pattern.cells().filter(inside).collect::<BTreeSet<_>>(), expected);
        }
    }
}
