//! Joins factors into terms. Each factor is spelt once, and from then on only copied.

use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use super::{Notation, Spelling, Style};
use crate::formula::{Formula, Power, Term, Unknowns};
use crate::Result;

/// A copy of this constant length is one or two instructions, where a variable one is a call.
const SHORT_COPY: usize = 16;
/// Higher powers are rare, and are looked up in a hash table.
const TABULATED_POWERS: u32 = 4;
/// R evaluates a flat sum or product by recursion, so longer ones go in brackets of this many.
pub const BRACKET_SIZE: usize = 100;

/// Text that is appended very many times.
#[derive(Clone)]
pub struct Snippet {
    padded: [u8; SHORT_COPY],
    text: Box<str>,
}

impl Snippet {
    pub fn new(text: &str) -> Self {
        let padded = std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0));
        Self { padded, text: text.into() }
    }

    #[inline(always)]
    pub fn append_to(&self, bytes: &mut Vec<u8>) {
        if self.text.len() > SHORT_COPY {
            return bytes.extend_from_slice(self.text.as_bytes());
        }
        let end = bytes.len() + self.text.len();
        bytes.extend_from_slice(&self.padded);
        bytes.truncate(end);
    }
}

pub struct Typesetter<'f> {
    formula: &'f Formula<'f>,
    pub style: Style,
    /// Every factor spelt so far, each before a times sign. The first is a stand-in for none.
    spellings: Vec<Snippet>,
    /// Places in `spellings`.
    low_powers: Vec<u32>,
    high_powers: FxHashMap<Power, u32>,
    /// Beside `low_powers`, each spelling that leaves its last byte free for its length, or 0.
    short: Vec<u128>,
    /// For each coefficient: whether it is negative, and once spelt, what stands before factors.
    coefficients: Vec<(bool, Option<Snippet>)>,
}

impl<'f> Typesetter<'f> {
    pub fn new(formula: &'f Formula<'f>, spelling: impl Into<Spelling>) -> Result<Self> {
        let count = formula.unknown_count();
        // A matrix's last cell has its longest indices, and so settles the style of them all.
        let first = match formula.unknowns {
            Unknowns::Cells(_) => count.saturating_sub(1),
            Unknowns::Named(_) => 0,
        };
        let unknowns: Result<Vec<_>> = (first..count).map(|index| formula.unknown(index)).collect();
        Ok(Self {
            formula,
            style: Style::new(spelling, &unknowns?)?,
            spellings: vec![Snippet::new("")],
            low_powers: vec![0; formula.unknown_count() * TABULATED_POWERS as usize],
            high_powers: FxHashMap::default(),
            short: vec![0; formula.unknown_count() * TABULATED_POWERS as usize],
            coefficients: formula.coefficients.iter().map(|it| (it.is_negative(), None)).collect(),
        })
    }

    #[inline]
    pub fn is_negative(&self, term: Term) -> bool {
        self.coefficients[term.coefficient].0
    }

    #[inline]
    pub fn sign(&self, term: Term) -> &'static str {
        if self.is_negative(term) {
            self.style.minus()
        } else {
            "+"
        }
    }

    /// The coefficient without its sign. It is empty where a 1 would stand before factors.
    pub fn size(&self, term: Term) -> String {
        let coefficient = &self.formula.coefficients[term.coefficient];
        match coefficient.abs().is_one() && !term.factors.is_empty() {
            true => String::new(),
            false => self.style.size(coefficient),
        }
    }

    /// Appends the term without its sign.
    #[inline]
    pub fn unsigned(&mut self, term: Term, bytes: &mut Vec<u8>) -> Result<()> {
        if term.factors.is_empty() {
            bytes.extend(self.size(term).bytes());
            return Ok(());
        }
        if self.coefficients[term.coefficient].1.is_none() {
            self.spell_coefficient(term);
        }
        self.coefficients[term.coefficient].1.iter().for_each(|it| it.append_to(bytes));
        self.append(term.factors, bytes)
    }

    /// The factors alone.
    pub fn product(&mut self, factors: &[Power]) -> Result<String> {
        let mut bytes = Vec::with_capacity(SHORT_COPY * factors.len());
        if !factors.is_empty() {
            self.append(factors, &mut bytes)?;
        }
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    #[inline]
    fn append(&mut self, factors: &[Power], bytes: &mut Vec<u8>) -> Result<()> {
        if self.append_short(factors, bytes).is_some() {
            return Ok(());
        }
        if factors.len() <= 10 * BRACKET_SIZE || self.style.notation != Notation::Code {
            return self.append_flat(factors, bytes);
        }
        for (index, part) in factors.chunks(BRACKET_SIZE).enumerate() {
            bytes.extend(if index > 0 { "*(" } else { "(" }.bytes());
            self.append_flat(part, bytes)?;
            bytes.push(b')');
        }
        Ok(())
    }

    /// The usual case: a few short factors that have all been spelt. Otherwise it appends nothing.
    #[inline(always)]
    fn append_short(&self, factors: &[Power], bytes: &mut Vec<u8>) -> Option<()> {
        if factors.len() > 16 {
            return None;
        }
        let (mut line, mut end) = ([0; 256 + SHORT_COPY], 0_u8);
        for &factor in factors {
            let spelling = self.short[low_place(factor)?].to_le_bytes();
            if spelling[SHORT_COPY - 1] == 0 {
                return None;
            }
            line[end as usize..][..SHORT_COPY].copy_from_slice(&spelling);
            end += spelling[SHORT_COPY - 1];
        }
        bytes.extend_from_slice(&line[..end as usize - self.style.times().len()]);
        Some(())
    }

    /// There must be a factor.
    #[inline(always)]
    fn append_flat(&mut self, factors: &[Power], bytes: &mut Vec<u8>) -> Result<()> {
        for &factor in factors {
            let place = match *self.slot(factor) {
                0 => self.spell(factor)?,
                place => place,
            };
            self.spellings[place as usize].append_to(bytes);
        }
        bytes.truncate(bytes.len() - self.style.times().len());
        Ok(())
    }

    #[inline(always)]
    fn slot(&mut self, factor: Power) -> &mut u32 {
        match low_place(factor) {
            Some(place) => &mut self.low_powers[place],
            None => self.high_slot(factor),
        }
    }

    #[cold]
    fn high_slot(&mut self, factor: Power) -> &mut u32 {
        self.high_powers.entry(factor).or_default()
    }

    #[cold]
    fn spell(&mut self, factor: Power) -> Result<u32> {
        let text = self.style.factor(&self.formula.unknown(factor.unknown as usize)?, factor.power);
        let place = self.spellings.len() as u32;
        let snippet = Snippet::new(&(text + self.style.times()));
        if let Some(low) = low_place(factor).filter(|_| snippet.text.len() < SHORT_COPY) {
            self.short[low] =
                u128::from_le_bytes(snippet.padded) | (snippet.text.len() as u128) << 120;
        }
        self.spellings.push(snippet);
        *self.slot(factor) = place;
        Ok(place)
    }

    #[cold]
    fn spell_coefficient(&mut self, term: Term) {
        let size = self.size(term);
        let times = if size.is_empty() { "" } else { self.style.times() };
        self.coefficients[term.coefficient].1 = Some(Snippet::new(&(size + times)));
    }

    /// The mean length of a term without its sign, from a sample of factors and coefficients.
    pub fn mean_bytes(&mut self) -> Result<f64> {
        const SAMPLES: usize = 199;
        let formula = self.formula;
        let spread = |count: usize| (0..count).step_by(count / SAMPLES + 1);
        let factors: Vec<Power> = match &formula.table {
            None => spread(formula.unknown_count()).map(|it| (it as u32, 1)).map(factor).collect(),
            Some(table) => spread(table.unknown.len())
                .map(|it| factor((table.unknown[it] as u32 - 1, table.power[it] as u32)))
                .collect(),
        };
        let per_factor = self.product(&factors)?.len() as f64 / factors.len().max(1) as f64;
        let places: Vec<usize> = match &formula.table {
            None => vec![formula.coefficients.len() / 2],
            Some(table) => {
                spread(table.len()).map(|it| table.coefficient[it] as usize - 1).collect()
            }
        };
        let size = |&coefficient| self.size(Term { line: 0, coefficient, factors: &factors }).len();
        let per_size = places.iter().map(size).sum::<usize>() as f64 / places.len().max(1) as f64;
        Ok(per_size + per_factor * formula.rough_width())
    }
}

#[inline(always)]
fn low_place(Power { unknown, power }: Power) -> Option<usize> {
    (power <= TABULATED_POWERS).then(|| (unknown * TABULATED_POWERS + power - 1) as usize)
}

fn factor((unknown, power): (u32, u32)) -> Power {
    Power { unknown, power }
}

/// Says when a run of terms of one form begins, and what to call it.
pub struct Groups {
    by_sign: bool,
    by_squares: bool,
    current: Option<(bool, usize)>,
}

impl Groups {
    /// Only formulas of cells come in groups, and in groups of squares only if they are `sorted`.
    pub fn new(formula: &Formula, sorted: bool) -> Self {
        let cells = matches!(formula.unknowns, Unknowns::Cells(_)) && formula.subject.rows > 2;
        let by_squares = cells && formula.subject.symmetric && sorted;
        Self { by_sign: cells && formula.subject.signed, by_squares, current: None }
    }

    #[inline]
    pub fn opened_by(&mut self, term: Term, negative: bool) -> Option<String> {
        let form = (self.by_sign && negative, if self.by_squares { term.squares() } else { 0 });
        if self.current.replace(form) == Some(form) {
            None
        } else {
            self.heading(form.1, negative)
        }
    }

    #[cold]
    fn heading(&self, squares: usize, negative: bool) -> Option<String> {
        let sign = match (self.by_sign, negative) {
            (false, _) => "Terms",
            (true, false) => "Plus terms",
            (true, true) => "Minus terms",
        };
        match squares {
            _ if !self.by_squares => self.by_sign.then(|| sign.into()),
            0 => Some(format!("{sign} with no square")),
            1 => Some(format!("{sign} with 1 square")),
            squares => Some(format!("{sign} with {squares} squares")),
        }
    }
}
