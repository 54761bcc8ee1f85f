//! A polynomial's coefficients: machine integers, until one of them overflows.

use std::borrow::Cow;
use std::mem::take;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// `Big` never holds what `Small` could, so equal numbers compare equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    Big(Box<BigInt>),
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Self::Big(Box::new(value)), Self::Small)
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::Small(0)
    }
}

impl Int {
    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Self::Small(value) => Cow::Owned((*value).into()),
            Self::Big(value) => Cow::Borrowed(value),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }

    #[inline(always)]
    fn combine(
        &self,
        other: &Self,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => small(*a, *b).map(Self::Small),
            _ => None,
        }
        .unwrap_or_else(|| big(&self.big(), &other.big()).into())
    }

    /// The memory held beyond the value's own size.
    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Small(_) => 0,
            Self::Big(value) => 80 + value.bits() as usize / 8,
        }
    }
}

/// What a merge needs of a coefficient. The default is zero.
pub trait Coefficient: Clone + Default + PartialEq {
    /// The sum of those that are `taken`, or `None` on overflow, which leaves both as they were.
    fn merge(a: &mut Self, b: &mut Self, taken: (bool, bool)) -> Option<Self>;
}

impl Coefficient for i64 {
    #[inline(always)]
    fn merge(a: &mut Self, b: &mut Self, taken: (bool, bool)) -> Option<Self> {
        // The compiler would turn a mask or a product back into a branch.
        [0, *a][usize::from(taken.0)].checked_add([0, *b][usize::from(taken.1)])
    }
}

impl Coefficient for Int {
    #[inline(always)]
    fn merge(a: &mut Self, b: &mut Self, taken: (bool, bool)) -> Option<Self> {
        Some(match taken {
            (true, true) => a.combine(b, i64::checked_add, |a, b| a + b),
            (true, false) => take(a),
            (false, _) => take(b),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Coefficients {
    Small(Vec<i64>),
    Any(Vec<Int>),
}

impl Default for Coefficients {
    fn default() -> Self {
        Self::Small(Vec::new())
    }
}

impl Coefficients {
    pub fn len(&self) -> usize {
        match self {
            Self::Small(values) => values.len(),
            Self::Any(values) => values.len(),
        }
    }

    pub fn get(&self, index: usize) -> Cow<'_, Int> {
        match self {
            Self::Small(values) => Cow::Owned(Int::Small(values[index])),
            Self::Any(values) => Cow::Borrowed(&values[index]),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Small(_) => 0,
            Self::Any(values) => values.iter().map(Int::heap_bytes).sum(),
        }
    }

    pub fn widened(self) -> Vec<Int> {
        match self {
            Self::Small(values) => values.into_iter().map(Int::Small).collect(),
            Self::Any(values) => values,
        }
    }

    /// `Small` if it can be, so that equal lists compare equal, and with no spare room.
    pub fn compact(self) -> Self {
        let small = |value: &Int| if let Int::Small(it) = value { Some(*it) } else { None };
        match self {
            Self::Small(values) => Self::Small(values.into_boxed_slice().into()),
            Self::Any(values) => match values.iter().map(small).collect() {
                Some(small) => Self::Small(small).compact(),
                None => Self::Any(values.into_boxed_slice().into()),
            },
        }
    }

    /// The products, if all is in machine integers and nothing overflows.
    pub fn small_multiple(&self, by: &Int) -> Option<Self> {
        let (Self::Small(values), Int::Small(by)) = (self, by) else { return None };
        let largest = values.iter().fold(0, |bits, value| bits | value.unsigned_abs());
        i64::try_from(largest.checked_mul(by.unsigned_abs())?).ok()?;
        Some(Self::Small(values.iter().map(|value| value * by).collect()))
    }
}
