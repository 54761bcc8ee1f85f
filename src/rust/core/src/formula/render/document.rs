//! A whole formula as a file, streamed: the memory that it takes does not grow with the terms.

use std::iter::repeat_n;
use std::path::Path;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::names::{html_text, latex_text};
use super::stripes::{write_stripes, Work};
use super::typesetter::{Groups, Snippet, Typesetter, BRACKET_SIZE};
use super::{Notation, Spelling};
use crate::formula::output::{admit_files, append_number, is_compressed, write_file, Output};
use crate::formula::{describe_count, Form, Formula, Term};
use crate::run::{Cost, Run};
use crate::{Error, Result};

const SECONDS_PER_BYTE: f64 = 8e-10;
const SECONDS_PER_COMPRESSED_BYTE: f64 = 4e-9;
const COMPRESSION_RATIO: f64 = 7.0;

/// Each term is a paragraph, which TeX breaks between factors and need not hold on to.
const LATEX_PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath}
\newlength{\numberwidth}
\newcommand{\term}[2]{{\raggedright\hangindent=\dimexpr\numberwidth+2.5em\relax
  \def\,{\mskip\thinmuskip\allowbreak}%
  \makebox[\numberwidth][r]{\footnotesize #1}\quad${}#2$\par}}
\setlength{\parskip}{2pt}
";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Html,
    Latex,
    R,
}

#[derive(Clone, Copy, Debug)]
pub struct Page<'a> {
    pub format: Format,
    /// What the formula is of, then a colon, then how many terms it has.
    pub title: &'a str,
    /// For one part of a minidetguide, its name. That stands before each line's number, and the
    /// page of a symmetric part ends with a tally.
    pub part: Option<&'a str>,
}

/// What stands round a group's heading, and round a line's number and its term.
struct Layout {
    notation: Notation,
    heading: [&'static str; 2],
    line: [&'static str; 3],
}

impl Format {
    fn layout(self) -> Layout {
        let (notation, heading, line) = match self {
            Self::Text => (Notation::Code, ["\n# ", "\n"], ["", "  # ", "\n"]),
            Self::Html => {
                (Notation::Html, ["<h2>", "</h2>\n"], ["<p><span>", "</span> ", "</p>\n"])
            }
            Self::Latex => (Notation::Latex, ["\\subsection*{", "}\n"], ["\\term{", "}{", "}\n"]),
            Self::R => (Notation::Code, [""; 2], ["", "", "\n"]),
        };
        Layout { notation, heading, line }
    }
}

/// The size of the file, before any compression.
pub fn predict_bytes(formula: &Formula, format: Format) -> Result<f64> {
    let (layout, count) = (format.layout(), formula.rough_count(None));
    let term = Typesetter::new(formula, layout.notation)?.mean_bytes()?;
    let number = if format == Format::R { 0.0 } else { count.max(1.0).log10().min(1e4) };
    let frame = if format == Format::Html { 1600.0 } else { 100.0 };
    Ok(frame + count * (term + number + 3.0 + layout.line.concat().len() as f64))
}

pub fn write(formula: &Formula, page: Page, path: &Path, run: &Run) -> Result<()> {
    let (bytes, count) = (predict_bytes(formula, page.format)?, formula.rough_count(None));
    let (stored, seconds) = match is_compressed(path) {
        true => (bytes / COMPRESSION_RATIO, bytes * SECONDS_PER_COMPRESSED_BYTE),
        false => (bytes, bytes * SECONDS_PER_BYTE),
    };
    admit_files(&format!("A file of {}", describe_count(count)), stored, run)?;
    let work =
        Work { each: Cost::seconds(seconds / count.max(1.0)), bytes_each: bytes / count.max(1.0) };
    write_file(path, &mut |output| {
        open(formula, page, output);
        if page.format == Format::R {
            write_sum(formula, Spelling::runnable(true), work, "\n", output, run)?;
            output.text("\n");
            return Ok(());
        }
        write_lines(formula, page, work, output, run)?;
        close(formula, page, output, run)
    })
}

/// The whole sum as R code. Without `indices`, `v[1,2]` is `v_1_2`.
pub fn code(formula: &Formula, indices: bool, run: &Run) -> Result<String> {
    let (bytes, count) = (predict_bytes(formula, Format::R)?, formula.rough_count(None));
    if bytes > 1.9e9 {
        let message = format!("A sum of {} would not fit in one string.", describe_count(count));
        return Err(Error::too_large(message).hint("`write_formula()` streams it to a file."));
    }
    let per_term = bytes / count.max(1.0);
    // It is copied once here, and once more by R, which also hashes it.
    let each = Cost::new(per_term * 6.0 * SECONDS_PER_BYTE, per_term * 3.0);
    let work = Work { each, bytes_each: per_term };
    let mut text = String::new();
    let mut keep = |bytes: &[u8]| {
        text.push_str(&String::from_utf8_lossy(bytes));
        Ok(())
    };
    Output::send(&mut keep, &mut |output| {
        write_sum(formula, Spelling::runnable(indices), work, " ", output, run)
    })?;
    Ok(text)
}

/// Gives `consume` the innermost sums of [`code`] in turn. It will spend `each_byte` on every byte.
pub fn partial_sums(
    formula: &Formula,
    indices: bool,
    each_byte: Cost,
    run: &Run,
    consume: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let mut typesetter = Typesetter::new(formula, Spelling::runnable(indices))?;
    let per_term = typesetter.mean_bytes()? + 3.0;
    let each = Cost::new(per_term * each_byte.seconds, per_term * each_byte.bytes);
    let (mut bytes, mut held) = (Vec::new(), 0);
    formula.stream("An expression of", each, None, run, |term| {
        if held == BRACKET_SIZE {
            consume(&String::from_utf8_lossy(&std::mem::take(&mut bytes)))?;
            held = 0;
        }
        if held > 0 || typesetter.is_negative(term) {
            bytes.extend(typesetter.sign(term).bytes());
        }
        held += 1;
        typesetter.unsigned(term, &mut bytes)
    })?;
    consume(&if held == 0 { "0".into() } else { String::from_utf8_lossy(&bytes) })
}

/// Brackets hold `BRACKET_SIZE` terms, or that many brackets, so that R can evaluate any number.
/// `gap` follows each operator.
fn write_sum(
    formula: &Formula,
    spelling: Spelling,
    work: Work,
    gap: &str,
    output: &mut Output,
    run: &Run,
) -> Result<()> {
    let (count, size) = (formula.rough_count(None) as u64, BRACKET_SIZE as u64);
    let levels = count.saturating_sub(1).max(1).ilog(size);
    write_stripes(formula, work, output, run, || {
        let mut typesetter = Typesetter::new(formula, spelling)?;
        Ok(move |term: Term, index: u64, bytes: &mut Vec<u8>| {
            let opening = (1..=levels).take_while(|&level| index % size.pow(level) == 0).count();
            let (negative, first) = (typesetter.is_negative(term), index == 0 || opening > 0);
            if index > 0 {
                bytes.extend(repeat_n(b')', opening));
                bytes.extend(if negative && !first { b" -" } else { b" +" });
                bytes.extend(gap.bytes());
            }
            bytes.extend(repeat_n(b'(', opening));
            bytes.extend((negative && first).then_some(b'-'));
            typesetter.unsigned(term, bytes)
        })
    })?;
    output.text(&if count == 0 { "0".into() } else { ")".repeat(levels as usize) });
    Ok(())
}

fn write_lines(
    formula: &Formula,
    page: Page,
    work: Work,
    output: &mut Output,
    run: &Run,
) -> Result<()> {
    let layout = &page.format.layout();
    write_stripes(formula, work, output, run, || {
        let mut typesetter = Typesetter::new(formula, layout.notation)?;
        let mut groups = Groups::new(formula, page.part.is_none());
        let label = page.part.map(|part| format!("{part} - ")).unwrap_or_default();
        let before_number = Snippet::new(&[layout.line[0], &label].concat());
        let after_number = ["+", typesetter.style.minus()]
            .map(|sign| Snippet::new(&[layout.line[1], sign, " "].concat()));
        let ending = Snippet::new(layout.line[2]);
        Ok(move |term: Term, _, bytes: &mut Vec<u8>| {
            let negative = typesetter.is_negative(term);
            if let Some(heading) = groups.opened_by(term, negative) {
                bytes.extend(layout.heading.join(&heading).bytes());
            }
            if page.format == Format::Text {
                // The number comes last, as a comment, so that the line starts with its sign.
                bytes.extend_from_slice(if negative { b"- " } else { b"+ " });
                typesetter.unsigned(term, bytes)?;
                bytes.extend_from_slice(b"  # ");
                append_number(term.line, bytes);
            } else {
                before_number.append_to(bytes);
                append_number(term.line, bytes);
                after_number[usize::from(negative)].append_to(bytes);
                typesetter.unsigned(term, bytes)?;
            }
            ending.append_to(bytes);
            Ok(())
        })
    })
}

/// The terms of each sign, by whether they are one product or several.
fn tally(formula: &Formula, run: &Run) -> Result<[[BigInt; 2]; 2]> {
    let mut tally: [[BigInt; 2]; 2] = Default::default();
    for Form { coefficient, terms, .. } in formula.forms(run)? {
        let multiple = !coefficient.abs().is_one();
        tally[usize::from(coefficient.is_negative())][usize::from(multiple)] += terms;
    }
    Ok(tally)
}

fn open(formula: &Formula, page: Page, output: &mut Output) {
    // A line's number has at most one more digit than the count.
    let digits = formula.count().to_string().len() + 1 + page.part.map_or(0, |part| part.len() + 3);
    let (name, count) = page.title.split_once(": ").unwrap_or((page.title, ""));
    output.text(&match page.format {
        Format::Text | Format::R => format!("# {}\n", page.title),
        Format::Html => format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n:root {{ --indent: {indent}rem; }}\n{css}</style>\n\
             </head>\n<body>\n<h1>{name}<small>{count}</small></h1>\n",
            name = html_text(name),
            count = html_text(count),
            title = html_text(page.title),
            indent = 1.5 + digits as f64 / 2.0,
            css = include_str!("page.css"),
        ),
        Format::Latex => format!(
            "{LATEX_PREAMBLE}\\setlength{{\\numberwidth}}{{{width}em}}\n\\begin{{document}}\n\
             \\section*{{{name}}}\n{{\\raggedright {count}\\par\\medskip}}\n",
            width = digits as f64 / 2.0,
            name = latex_text(name),
            count = latex_text(count).replace(',', ",\\allowbreak{}"),
        ),
    });
}

fn close(formula: &Formula, page: Page, output: &mut Output, run: &Run) -> Result<()> {
    let (zero, ending) = match page.format {
        Format::Html => ("<p>0</p>\n", "</body>\n</html>\n"),
        Format::Latex => ("\\term{}{0}\n", "\\end{document}\n"),
        Format::Text | Format::R => ("0\n", ""),
    };
    if formula.count().is_zero() {
        output.text(zero);
    }
    if page.format == Format::Html && page.part.is_some() && formula.subject.symmetric {
        output.text("<table>\n<tr><th>Products</th><th>Single</th><th>Multiple</th><th>Total unique</th></tr>\n");
        for (sign, [single, multiple]) in ["Plus", "Minus"].into_iter().zip(tally(formula, run)?) {
            let cells =
                [&single, &multiple, &(&single + &multiple)].map(|it| format!("<td>{it}</td>"));
            output.text(&format!("<tr><th>{sign}</th>{}</tr>\n", cells.concat()));
        }
        output.text("</table>\n");
    }
    output.text(ending);
    Ok(())
}
