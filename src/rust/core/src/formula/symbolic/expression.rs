//! An entry of a matrix of symbols, as it was written.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

/// The most that an exponent may be, or the product of exponents that are nested.
pub const MAX_EXPONENT: u64 = 10_000;
/// The most that a power of a number may take.
const MAX_POWER_BITS: u64 = 1 << 20;
/// The most that the numbers of a divisor or an exponent may take. Those are multiplied out as they
/// are parsed, where nothing can be interrupted.
const MAX_FOLDED_BITS: u64 = 1 << 17;

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    /// Never negative. The text is how R should read it.
    Number(BigRational, String),
    /// A name, and its indices if it has any.
    Symbol(String, Vec<u32>),
    Call(&'static str, Vec<Expression>),
    Negative(Box<Expression>),
    Sum(Vec<Expression>),
    /// Each factor, and whether it divides. The first does not.
    Product(Vec<(Expression, bool)>),
    Power(Box<Expression>, Box<Expression>),
}

/// Why an entry is refused: the rest of a sentence that starts "which".
pub type Fault = String;

impl Expression {
    pub fn reciprocal(&self) -> Self {
        let one = Self::Number(BigRational::one(), "1".into());
        Self::Product(vec![(one, false), (self.clone(), true)])
    }

    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Number(..) | Self::Symbol(..) => Vec::new(),
            Self::Call(_, parts) | Self::Sum(parts) => parts.iter().collect(),
            Self::Negative(part) => vec![part],
            Self::Product(factors) => factors.iter().map(|factor| &factor.0).collect(),
            Self::Power(base, exponent) => vec![base, exponent],
        }
    }

    /// Visits each name and its indices, from left to right.
    pub fn for_each_symbol(&self, visit: &mut dyn FnMut(&str, &[u32])) {
        if let Self::Symbol(name, indices) = self {
            visit(name, indices);
        }
        self.parts().into_iter().for_each(|part| part.for_each_symbol(visit));
    }

    /// The value, if this is arithmetic on numbers alone. It must have passed `check`.
    pub fn constant(&self) -> Option<BigRational> {
        self.fraction().map(|(above, below)| match below.is_one() {
            true => above.into(),
            false => BigRational::new(above, below),
        })
    }

    /// A numerator and a denominator. To reduce them at each step would take far longer.
    fn fraction(&self) -> Option<(BigInt, BigInt)> {
        let turned = |(above, below), turn| if turn { (below, above) } else { (above, below) };
        match self {
            Self::Number(value, _) => Some(value.clone().into_raw()),
            Self::Symbol(..) | Self::Call(..) => None,
            Self::Negative(part) => part.fraction().map(|(above, below)| (-above, below)),
            Self::Sum(parts) => {
                parts.iter().try_fold((BigInt::zero(), BigInt::one()), |(a, b), part| {
                    part.fraction().map(|(c, d)| (a * &d + c * &b, b * d))
                })
            }
            Self::Product(factors) => {
                factors.iter().try_fold((BigInt::one(), BigInt::one()), |(a, b), it| {
                    it.0.fraction().map(|part| turned(part, it.1)).map(|(c, d)| (a * c, b * d))
                })
            }
            Self::Power(base, exponent) => {
                let exponent = exponent.integer()?;
                let ((above, below), power) =
                    (turned(base.fraction()?, exponent < 0), exponent.unsigned_abs());
                Some((above.pow(power), below.pow(power)))
            }
        }
    }

    /// About the most that [`Self::fraction`] can take.
    fn bits(&self) -> u64 {
        match self {
            Self::Number(value, _) => value.numer().bits() + value.denom().bits() - 1,
            Self::Power(base, exponent) => {
                base.bits() * u64::from(exponent.integer().map_or(1, i32::unsigned_abs))
            }
            _ => self.parts().into_iter().map(Self::bits).sum(),
        }
    }

    /// [`Self::constant`], for a part that has passed `check`.
    fn folded(&self) -> Result<Option<BigRational>, Fault> {
        if self.bits() > MAX_FOLDED_BITS {
            return Err("has a divisor or an exponent past the limit of 39,000 digits.".into());
        }
        Ok(self.constant())
    }

    pub fn integer(&self) -> Option<i32> {
        self.constant().filter(BigRational::is_integer)?.to_integer().to_i32()
    }

    /// Refuses division by zero and huge powers. `raised` is the product of the exponents outside.
    pub(super) fn check(&self, raised: u64) -> Result<(), Fault> {
        let check_divisor = |divisor: &Self| match divisor.folded()? {
            Some(value) if value.is_zero() => Err("divides by zero.".to_string()),
            _ => Ok(()),
        };
        match self {
            Self::Number(value, _) => {
                let bits = value.numer().bits() + value.denom().bits();
                if raised > 1 && bits * raised > MAX_POWER_BITS {
                    return Err("raises a number to more than 300,000 digits.".into());
                }
            }
            Self::Power(base, exponent) => {
                exponent.check(1)?;
                let exponent = exponent.folded()?.filter(BigRational::is_integer);
                let exponent = exponent.unwrap_or_else(BigRational::one).to_integer();
                let raised = (exponent.abs() * raised).to_u64().filter(|&it| it <= MAX_EXPONENT);
                let raised = raised.ok_or_else(|| {
                    format!("has an exponent past the limit of {MAX_EXPONENT}.\nNested exponents count as their product.")
                })?;
                base.check(raised.max(1))?;
                if exponent.is_negative() {
                    check_divisor(base)?;
                }
            }
            _ => self.parts().into_iter().try_for_each(|part| part.check(raised))?,
        }
        if let Self::Product(factors) = self {
            factors.iter().filter(|factor| factor.1).try_for_each(|it| check_divisor(&it.0))?;
        }
        Ok(())
    }
}
