//! Determinants, permanents and their relatives. Nothing here knows of R.
//!
//! Four ideas each exist once: a value with its error ([`answer::Estimate`]), a semiring
//! ([`minors::Semiring`]), a job ([`run::Job`]) and a stream of terms (in `formula`).

pub mod answer;

pub mod determinant;

pub mod dot;

pub mod error;

pub mod factor;

pub mod formula;

pub mod matching;

pub mod matrix;

pub mod minors;

pub mod number;

pub mod permanent;

pub mod pfaffian;

pub mod polynomial;

pub mod run;

#[cfg(test)]
mod testing;

pub use error::{Error, ErrorKind, Result};
