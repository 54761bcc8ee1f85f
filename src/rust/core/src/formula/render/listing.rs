//! Terms as strings that are kept: for a data frame, for typesetting in R, and for the console.

use super::typesetter::{Groups, Typesetter};
use super::{Notation, Spelling};
use crate::formula::Formula;
use crate::run::{Cost, Run};
use crate::Result;

/// Wider coefficients are not worth a column of their own.
const ALIGNED_WIDTH: usize = 12;

/// One element a term.
#[derive(Default)]
pub struct Listing {
    pub line: Vec<u64>,
    pub coefficient: Vec<usize>,
    pub squares: Vec<usize>,
    pub text: Vec<String>,
}

/// A string here and another in R, whose hash table is slow and needs room, beside a few numbers.
fn cost_per_term(typesetter: &mut Typesetter) -> Result<Cost> {
    let bytes = typesetter.mean_bytes()?;
    Ok(Cost::new(5e-6 + 5e-9 * bytes, 250.0 + 3.0 * bytes))
}

/// The text of a term is all of it if `entire`, and otherwise its factors alone.
pub fn list(
    formula: &Formula,
    spelling: impl Into<Spelling>,
    entire: bool,
    limit: Option<u64>,
    run: &Run,
) -> Result<Listing> {
    let (mut typesetter, mut listing) = (Typesetter::new(formula, spelling)?, Listing::default());
    let each = cost_per_term(&mut typesetter)?;
    formula.stream("Listing", each, limit, run, |term| {
        listing.line.push(term.line);
        listing.coefficient.push(term.coefficient);
        listing.squares.push(term.squares());
        listing.text.push(if entire {
            let mut bytes = format!("{} ", typesetter.sign(term)).into_bytes();
            typesetter.unsigned(term, &mut bytes)?;
            String::from_utf8_lossy(&bytes).into_owned()
        } else if term.factors.is_empty() {
            "1".into()
        } else {
            typesetter.product(term.factors)?
        });
        Ok(())
    })?;
    Ok(listing)
}

/// Numbered terms in aligned columns, under the headings of their groups.
pub fn console_lines(
    formula: &Formula,
    spelling: impl Into<Spelling>,
    limit: Option<u64>,
    run: &Run,
) -> Result<Vec<String>> {
    let mut typesetter = Typesetter::new(formula, spelling)?;
    let (mut groups, mut rows) = (Groups::new(formula, true), Vec::new());
    let (mut line_width, mut size_width) = (1, 0);
    let dotted = typesetter.style.notation != Notation::Code && typesetter.style.times() != " ";
    let each = cost_per_term(&mut typesetter)?;
    formula.stream("Showing", each, limit, run, |term| {
        let size = typesetter.size(term);
        line_width = line_width.max(term.line.ilog10() as usize + 1);
        size_width = size_width.max(size.len().min(ALIGNED_WIDTH));
        let heading = groups.opened_by(term, typesetter.is_negative(term));
        let mut product = typesetter.product(term.factors)?;
        if dotted && !size.is_empty() && !product.is_empty() {
            product.insert_str(0, typesetter.style.times().trim_start());
        }
        rows.push((heading, term.line, typesetter.sign(term), size, product));
        Ok(())
    })?;
    let (mut lines, gap) = (Vec::new(), if size_width > 0 { " " } else { "" });
    for (heading, line, sign, size, product) in rows {
        run.check()?;
        if lines.is_empty() || heading.is_some() {
            lines.push(String::new());
        }
        lines.extend(heading);
        let text = format!("  {line:>line_width$}  {sign} {size:>size_width$}{gap}{product}");
        lines.push(text.trim_end().into());
    }
    Ok(lines)
}
