//! Terms that are held. This is also how a saved formula holds them (docs/stored-formats.md), so
//! the columns are R's integers, count from 1, and are borrowed from R where possible.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::ControlFlow;

use super::{damaged, Power, Term, Visitor};
use crate::polynomial::unpacked_bytes;
use crate::run::Cost;
use crate::{Error, Result};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table<'a> {
    /// For each term: its line, its coefficient's place, and how many factors it has.
    pub line: Cow<'a, [i32]>,
    pub coefficient: Cow<'a, [i32]>,
    pub size: Cow<'a, [i32]>,
    /// For each factor of each term in turn.
    pub unknown: Cow<'a, [i32]>,
    pub power: Cow<'a, [i32]>,
}

impl Table<'_> {
    /// What a term of `width` factors costs to add.
    pub fn cost_per_term(width: f64) -> Cost {
        Cost::new(1e-8 * (width + 2.0), unpacked_bytes(width))
    }

    pub fn len(&self) -> usize {
        self.line.len()
    }

    pub fn is_empty(&self) -> bool {
        self.line.is_empty()
    }

    pub(super) fn push(&mut self, term: Term) -> Result<()> {
        let line = i32::try_from(term.line)
            .map_err(|_| Error::too_large("A formula can hold no more than 2^31 - 1 lines."))?;
        self.line.to_mut().push(line);
        self.coefficient.to_mut().push(term.coefficient as i32 + 1);
        self.size.to_mut().push(term.factors.len() as i32);
        self.unknown.to_mut().extend(term.factors.iter().map(|factor| factor.unknown as i32 + 1));
        self.power.to_mut().extend(term.factors.iter().map(|factor| factor.power as i32));
        Ok(())
    }

    pub(super) fn check(&self, coefficients: usize, unknowns: usize) -> Result<()> {
        // Without an early exit, these passes are vectorised.
        let within = |column: &[i32], least: i32, most: usize| {
            let most = i32::try_from(most).unwrap_or(i32::MAX);
            column.iter().fold(true, |good, &value| good & (least <= value) & (value <= most))
        };
        let factors: i64 = self.size.iter().map(|&size| i64::from(size)).sum();
        if [self.coefficient.len(), self.size.len()] != [self.len(); 2]
            || [self.unknown.len() as i64, self.power.len() as i64] != [factors; 2]
        {
            return Err(damaged("the columns of its terms differ in length"));
        }
        let in_range = within(&self.line, 1, usize::MAX)
            && within(&self.coefficient, 1, coefficients)
            && within(&self.size, 0, unknowns)
            && within(&self.unknown, 1, unknowns)
            && within(&self.power, 1, usize::MAX);
        in_range.then_some(()).ok_or_else(|| damaged("a number in its terms is out of range"))
    }

    /// Passes over `skip` terms, whenever that is set.
    pub(super) fn visit(&self, skip: &Cell<u64>, visit: &mut Visitor) -> ControlFlow<()> {
        let (mut factors, mut start) = (Vec::new(), 0);
        for ((&line, &place), &size) in self.line.iter().zip(&*self.coefficient).zip(&*self.size) {
            let span = start..start + size as usize;
            start = span.end;
            if skip.get() > 0 {
                skip.set(skip.get() - 1);
                continue;
            }
            let pairs = self.unknown[span.clone()].iter().zip(&self.power[span]);
            factors.clear();
            factors.extend(pairs.map(|(&unknown, &power)| Power {
                unknown: unknown as u32 - 1,
                power: power as u32,
            }));
            let (line, coefficient) = (line as u64, place as usize - 1);
            visit(Some(Term { line, coefficient, factors: &factors }))?;
        }
        ControlFlow::Continue(())
    }
}
