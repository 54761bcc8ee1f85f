//! Text that spells an exact number: `12`, ` 1/3 `, `0.25`, `1e-3`.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Zero};

/// Beyond this, a few characters could stand for more digits than there is time to handle.
const MAX_DECIMAL_EXPONENT: u64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotANumber {
    Blank,
    DecimalComma,
    ZeroDenominator,
    HugeExponent,
    Other,
}

impl NotANumber {
    /// What the user can do about it.
    pub fn hint(self) -> String {
        match self {
            Self::Blank => "Write 0 for zero, or NA for a missing value.".into(),
            Self::DecimalComma => "Numbers take a decimal point and no thousands separator. For a file with decimal commas, use `read.csv2()` or `dec = \",\"`.".into(),
            Self::ZeroDenominator => "A denominator can't be 0.".into(),
            Self::HugeExponent => format!("An exponent can be at most {MAX_DECIMAL_EXPONENT} in size."),
            Self::Other => "Text must spell a number, such as \"12\", \"1/3\", \"0.25\" or \"1e-3\".".into(),
        }
    }
}

/// The decimal value of `text`, in lowest terms.
pub fn parse_number(text: &str) -> Result<BigRational, NotANumber> {
    let text = text.trim();
    if text.is_empty() {
        return Err(NotANumber::Blank);
    }
    if text.contains(',') {
        let numeric = parse_decimal(&text.replace([',', '.'], "")).is_ok();
        return Err(if numeric { NotANumber::DecimalComma } else { NotANumber::Other });
    }
    let Some((numerator, denominator)) = text.split_once('/') else {
        return parse_decimal(text);
    };
    let (numerator, denominator) =
        (parse_decimal(numerator.trim())?, parse_decimal(denominator.trim())?);
    if denominator.is_zero() {
        return Err(NotANumber::ZeroDenominator);
    }
    Ok(numerator / denominator)
}

fn parse_decimal(text: &str) -> Result<BigRational, NotANumber> {
    if let Ok(small) = text.parse::<i64>() {
        return Ok(BigRational::from_integer(small.into()));
    }
    let (negative, text) = split_sign(text);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (exponent_negative, exponent) = split_sign(exponent);
    let digits = [whole, fraction].concat();
    if [&digits, exponent]
        .iter()
        .any(|part| part.is_empty() || !part.bytes().all(|byte| byte.is_ascii_digit()))
    {
        return Err(NotANumber::Other);
    }
    let exponent = exponent
        .parse::<u64>()
        .ok()
        .filter(|&size| size <= MAX_DECIMAL_EXPONENT)
        .ok_or(NotANumber::HugeExponent)? as i64;
    let exponent = if exponent_negative { -exponent } else { exponent } - fraction.len() as i64;
    let digits: BigInt = digits.parse().map_err(|_| NotANumber::Other)?;
    let digits = if negative { -digits } else { digits };
    let power = BigInt::from(10).pow(exponent.unsigned_abs());
    Ok(if exponent >= 0 {
        BigRational::from_integer(digits * power)
    } else {
        BigRational::new(digits, power)
    })
}

/// Whether there is a minus (also the typographic one), and the text after any sign.
fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_decimal_value() {
        let cases = [
            ("12", "12"),
            (" 1 / 3 ", "1/3"),
            ("0.25", "1/4"),
            ("-1e-3", "-1/1000"),
            ("+.5E+1", "5"),
            ("010", "10"),
            ("5.", "5"),
            ("\u{2212}0.1/0.3\u{a0}", "-1/3"),
        ];
        for (text, value) in cases {
            assert_eq!(parse_number(text).unwrap().to_string(), value);
        }
    }

    #[test]
    fn other_text_says_why() {
        use NotANumber::*;
        let cases = [
            (" ", Blank),
            ("1,5", DecimalComma),
            ("1.234,5", DecimalComma),
            ("1/0", ZeroDenominator),
            ("1e999999999999", HugeExponent),
        ];
        let others = ["5%", "1_0", "--1", "0x10", "1e", ".", "1/2/3", "a,b", "1 2"]
            .map(|text| (text, Other));
        for (text, reason) in cases.into_iter().chain(others) {
            assert_eq!(parse_number(text), Err(reason), "{text}");
        }
    }
}
