//! gmp's `bigz` and `bigq`, to and from the core's numbers. `None` is `NA`.

use extendr_api::prelude::{Attributes, Robj};
use gendet_core::matrix::{Entries, Matrix};
use gendet_core::{Error, Result};
use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use num_traits::Zero;

use crate::callback::call_package;
use crate::strings::write_optional_strings;
use crate::values::write_vector;

/// Reads gmp's own storage, which is also what it saves: a count, then for each number its length
/// in 32-bit words (-1 for `NA`), its sign, and its words from the highest. Text would be far slower.
pub fn read_integers(raw: &Robj) -> Result<Vec<Option<BigInt>>> {
    let bytes = raw.as_raw_slice().ok_or_else(damaged)?;
    let mut words =
        bytes.chunks_exact(4).map(|word| u32::from_ne_bytes([word[0], word[1], word[2], word[3]]));
    let count = words.next().unwrap_or(0);
    let mut read = || {
        let length = words.next()? as i32;
        if length <= 0 {
            return Some(None);
        }
        let sign = if words.next()? as i32 == -1 { Sign::Minus } else { Sign::Plus };
        let mut digits: Vec<u32> = words.by_ref().take(length as usize).collect();
        digits.reverse();
        (digits.len() == length as usize)
            .then(|| Some(BigInt::from_biguint(sign, BigUint::new(digits))))
    };
    (0..count).map(|_| read().ok_or_else(damaged)).collect()
}

pub fn read_rationals(bigq: &Robj) -> Result<Vec<Option<BigRational>>> {
    let numerators = read_integers(bigq)?;
    let denominators = bigq
        .get_attrib("denominator")
        .map(|raw| read_integers(&raw))
        .transpose()?
        .unwrap_or_default();
    let mut denominators = denominators.into_iter().chain(std::iter::repeat(Some(1.into())));
    // gmp keeps its fractions in lowest terms.
    let ratio = |numerator: Option<BigInt>| {
        let denominator =
            denominators.next().flatten().filter(|denominator| !denominator.is_zero());
        Some(BigRational::new_raw(numerator?, denominator?))
    };
    Ok(numerators.into_iter().map(ratio).collect())
}

fn damaged() -> Error {
    Error::input("A `bigz` or `bigq` value is damaged.")
        .hint("Make it again with `gmp::as.bigz()` or `gmp::as.bigq()`.")
}

/// A `bigq` vector, or a `bigz` one if the values are known to be `integer`. gmp reduces fractions.
pub fn write_exact<'a>(
    values: impl Iterator<Item = Option<&'a BigRational>>,
    integer: bool,
) -> Result<Robj> {
    let spell = |x: &BigRational| match integer {
        true => format!("{:#x}", x.to_integer()),
        false => format!("{:#x}/{:#x}", x.numer(), x.denom()),
    };
    let text: Vec<Option<String>> = values.map(|value| value.map(spell)).collect();
    call_package("exact_from_text", &[write_optional_strings(text.into_iter())?, integer.into()])
}

/// The entries of a dense matrix, as a vector of base or gmp numbers.
pub fn write_entries(dense: &Matrix) -> Result<Robj> {
    let (values, integer): (Vec<BigRational>, _) = match &dense.entries {
        Entries::Real(values) => return write_vector(values.iter().copied()),
        Entries::Complex(values) => return write_vector(values.iter().copied()),
        Entries::Integer(values) => (values.iter().cloned().map(Into::into).collect(), true),
        Entries::Rational(values) => (values.to_vec(), false),
    };
    let present = |index| dense.missing.binary_search(&index).is_err();
    write_exact(values.iter().enumerate().map(|(at, it)| present(at).then_some(it)), integer)
}
