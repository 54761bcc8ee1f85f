//! Factorisations, once for doubles, double-doubles and residues, and what they rest on.
//!
//! | file | holds |
//! | --- | --- |
//! | `field` | the kinds of number that elimination can work in |
//! | `product` | the matrix product that does nearly all the work |
//! | `shape` | dense storage |
//! | `scaling` | equilibration by powers of two |
//! | `sparse` | multifrontal Cholesky and LU, with their own error bounds |
//! | `lu` | LU with partial pivoting |
//! | `ldl` | symmetric elimination with no pivoting |
//! | `cholesky` | that, for a dense definite matrix |
//! | `skew` | skew-symmetric elimination, for the Pfaffian |
//! | `estimate`, `probes` | the error that a factorisation leaves in a determinant |
//! | `budget` | how much precision a factorisation gets |

pub mod budget;
pub mod cholesky;
mod costs;
pub mod estimate;
mod field;
pub mod ldl;
pub mod lu;
pub mod probes;
mod product;
pub mod scaling;
pub mod shape;
pub mod skew;
pub mod sparse;

pub use costs::product_seconds;
pub use field::{Field, Floats};
pub use product::{pieces, subtract_multiple, Right, Scratch, Strided, Update};

const WHAT: &str = "This elimination";
