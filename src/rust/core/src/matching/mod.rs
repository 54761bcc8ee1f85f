//! Matchings between the rows and columns of a matrix, and the best of them: assignments.
//!
//! | problem                        | algorithm                                      | file        |
//! | ------------------------------ | ---------------------------------------------- | ----------- |
//! | a largest matching             | Hopcroft and Karp                              | `bipartite` |
//! | least sum or bottleneck, dense | augmenting paths, on vectors                   | `dense`     |
//! | least sum, sparse              | augmenting paths, with a heap                  | `sparse`    |
//! | least sum, when paths are long | an auction                                     | `auction`   |
//! | least sum, with huge costs     | again, with smaller ones or exactly            | `blur`      |
//! | bottleneck, sparse             | bisection                                      | `sparse`    |
//! | exact and sparse; the best few | paths and Murty's method, on the likely cells  | `exact`     |
//!
//! Every solver of a sum returns its dual variables, in a [`Solution`].

mod auction;
mod bipartite;
mod blocks;
mod blur;
mod costs;
mod dense;
mod effort;
mod exact;
mod layout;
mod market;
mod parity;
mod rounded;
mod sparse;
#[cfg(test)]
mod tests;
mod weight;

pub use bipartite::{Block, Matching};
pub use blocks::irreducible_blocks;
pub use blur::least_sum;
pub use dense::least_sum_exactly;
pub use exact::{exact_sum, most_assignments, ranking_cost};
pub use layout::Layout;
pub use parity::has_odd_matchings;
pub use rounded::{Costs, Priced};
pub use weight::{Solution, Weight};

/// Whether a permutation of 0..n has an odd number of inversions.
pub fn is_odd(permutation: &[usize]) -> bool {
    let mut seen = vec![false; permutation.len()];
    let mut odd = false;
    for start in 0..permutation.len() {
        seen[start] = true;
        let mut at = permutation[start];
        while !std::mem::replace(&mut seen[at], true) {
            (odd, at) = (!odd, permutation[at]);
        }
    }
    odd
}
