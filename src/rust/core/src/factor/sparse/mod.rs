//! Sparse Cholesky and LU by the multifrontal method (Duff and Reid 1983), in any [`super::Field`].
//!
//! | file | holds |
//! | --- | --- |
//! | `graph`, `ordering`, `tree`, `plan` | symbolic analysis, in that order |
//! | `size`, `costs` | the predicted fill, time and memory |
//! | `multifrontal` | the walk up the tree, which assembles and eliminates each front |
//! | `pivoting` | LU within one front |
//! | `comparison` | a cheap bound on the determinant's error, found on the way |
//! | `factors` | what the walk leaves |
//! | `inverse` | a sharp bound, by selected inversion |
//! | `null` | a null vector of a singular matrix |
//!
//! Why not faer's? On a 250 x 250 grid its Cholesky takes longer than this one does with the error
//! bound, and its LU several times longer, since that makes room for every choice of pivots. It
//! also adds nearly three minutes of processor time to the build, cannot work modulo a prime or be
//! interrupted, and always stores the factors, which a determinant seldom needs.

mod comparison;
mod costs;
mod factors;
mod graph;
mod inverse;
mod multifrontal;
mod null;
mod ordering;
mod pivoting;
mod plan;
mod size;
mod tree;

pub use factors::{Factors, Stop};
pub use multifrontal::Elimination;
pub use plan::Plan;
pub use size::{Method, Size, FILL_IN};
