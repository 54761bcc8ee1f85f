//! Terms as text.
//!
//! [`style`] spells names and expressions in each notation, and [`typesetter`] joins them into
//! terms. [`listing`] keeps those for R to show, and [`document`] streams them to a file, in
//! [`stripes`] that threads share. [`textbook`] sets products and fractions.

mod document;
mod listing;
mod names;
mod numbers;
mod stripes;
mod style;
mod textbook;
mod typesetter;

pub use document::{code, partial_sums, predict_bytes, write, Format, Page};
pub use listing::{console_lines, list, Listing};
pub use numbers::Figures;
pub use style::{Notation, Spelling, Style};
pub use textbook::{take_common_denominator, typeset, Typeset};
pub(super) use typesetter::BRACKET_SIZE;
