//! All the minors of a permanent at once, as its gradient, and the matching probabilities that they
//! give. The permanent is linear in each entry, and its slope there is that entry's minor.
//!
//! | component | way | path |
//! | --- | --- | --- |
//! | dense, or with some lines repeated, or near to square | Glynn's formula | `glynn::minors` |
//! | banded, a grid, or otherwise sparse | sweeps over subsets | `crate::minors::gradient` |
//! | few distinct lines, or far from square | sweeps over multisets | `multisets` |
//! | block diagonal or block triangular | each block by one of those, then chains of blocks | `chains` |

mod chains;
mod ladder;
mod minors;
mod multisets;
mod probabilities;
#[cfg(test)]
mod tests;
mod ways;

pub use minors::permanent_minors;
pub use probabilities::pair_probabilities;
