//! Products of formulas. A matrix of them shares its factors, so a denominator is held only once.

use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::formula::render::Style;
use crate::formula::symbolic::{Expression, Register};
use crate::formula::{damaged, Formula, Unknowns};
use crate::Result;

#[derive(Clone, Debug)]
pub struct Product {
    pub constant: BigRational,
    /// Places among the factors, each with its power, which is not 0.
    pub powers: Vec<(usize, i32)>,
}

pub struct Products<'a> {
    /// Each names its own unknowns, and holds its terms.
    pub factors: Vec<Formula<'a>>,
    pub items: Vec<Product>,
    /// Those of all the factors.
    pub unknowns: Vec<Expression>,
    /// For each factor, the places of its unknowns among all.
    pub(super) places: Vec<Vec<usize>>,
}

impl<'a> Products<'a> {
    /// Checks parts that may have been out of our hands.
    pub fn new(factors: Vec<Formula<'a>>, items: Vec<Product>) -> Result<Self> {
        let is_sound = |factor: &Formula| {
            matches!(factor.unknowns, Unknowns::Named(_))
                && factor.table.as_ref().is_some_and(|table| !table.is_empty())
                && !factor.coefficients.iter().any(Zero::is_zero)
        };
        if !factors.iter().all(is_sound) {
            return Err(damaged("a factor has no terms, or a coefficient of 0"));
        }
        let mut powers = items.iter().flat_map(|item| &item.powers);
        if powers.any(|&(place, power)| place >= factors.len() || [0, i32::MIN].contains(&power)) {
            return Err(damaged("its powers do not match its factors"));
        }
        let (mut names, mut unknowns, mut places) = (Register::default(), Vec::new(), Vec::new());
        for factor in &factors {
            let place = |index| {
                let unknown = factor.unknown(index)?;
                let place = names.place(&Style::CODE.expression(&unknown)) as usize;
                unknowns.extend((place == unknowns.len()).then_some(unknown));
                Ok(place)
            };
            places.push((0..factor.unknown_count()).map(place).collect::<Result<_>>()?);
        }
        Ok(Self { factors, items, unknowns, places })
    }

    /// Whether every value is an integer where the unknowns are.
    pub fn keep_integers(&self) -> bool {
        let is_polynomial =
            |item: &Product| item.constant.is_integer() && item.powers.iter().all(|it| it.1 > 0);
        self.items.iter().all(is_polynomial)
            && self
                .factors
                .iter()
                .flat_map(|factor| &factor.coefficients)
                .all(BigRational::is_integer)
    }

    /// The unknown, if that is all that the factor at this place is.
    pub(super) fn lone_unknown(&self, place: usize) -> Option<&Expression> {
        let Formula { table: Some(table), coefficients, .. } = &self.factors[place] else {
            return None;
        };
        let is_lone =
            table.len() == 1 && table.power[..] == [1] && coefficients.iter().all(One::is_one);
        is_lone.then(|| &self.unknowns[self.places[place][table.unknown[0] as usize - 1]])
    }
}
