//! Factorisations, once for doubles, double-doubles and residues, and what they rest on.
//!
//! | file | holds |
//! | --- | --- |
//! | `field` | the kinds of number that elimination can work in |
//! | `product` | the matrix product that does nearly all the work |
//! | `shape` | dense and band storage |
//! | `scaling` | equilibration by powers of two |
//! | `lu` | LU with partial pivoting |
//! | `estimate` | the error that a factorisation leaves in a determinant |

pub mod estimate;
mod field;
pub mod lu;
mod product;
pub mod scaling;
pub mod shape;

pub use field::{Field, Floats};
pub use product::{pieces, subtract_multiple, subtract_product, Scratch, Update};

use crate::number::Float;
use crate::run::Run;

const WHAT: &str = "This elimination";

/// The time that the dense kernel takes for `products` of entries of type `T`.
pub fn product_seconds<T: Float>(products: f64, run: &Run) -> f64 {
    products * T::COST * 3e-10 / run.backend().lanes() as f64
}
