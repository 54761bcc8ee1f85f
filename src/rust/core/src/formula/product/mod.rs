//! Simplified formulas: a constant times powers of polynomials, in lowest terms.
//!
//! | step                                                   | file           |
//! | ------------------------------------------------------ | -------------- |
//! | parse the entries, and number their unknowns           | [`parsed`]     |
//! | read each as a factored fraction                       | [`reader`]     |
//! | the determinant, inverse, minors or Laplace expansion  | [`simplify`]   |
//! | use sqrt(a)^2 = a and sin^2 + cos^2 = 1                | [`identities`] |
//! | choose signs and orders, as a textbook would           | [`arrange`]    |
//!
//! The algebra is that of [`crate::polynomial::Fraction`]. The result is [`Products`], which
//! [`code`] spells, [`evaluate`] gives values to, and [`confirm`] checks.

mod arrange;
mod code;
mod confirm;
mod evaluate;
mod identities;
mod parsed;
mod products;
mod reader;
mod simplify;

pub use parsed::ParsedMatrix;
pub use products::{Product, Products};

#[cfg(test)]
mod tests;
