//! A coefficient's figures: exact, rounded, or arranged so that R can evaluate them.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};

use crate::number::round_ratio;

/// R reads a number of this many digits as a finite double.
const DIGITS_PER_PIECE: usize = 250;

/// How coefficients are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figures {
    Exact,
    /// Exact, and right in doubles too, where R would read a numerator or a denominator as `Inf`.
    Evaluable,
    /// As decimals, with this many significant digits.
    Rounded(u32),
}

/// A fraction's size as R code. If R would spoil it, both its parts get a decimal point, and are
/// cut into pieces that R can read: `(123e-2+456e-5)/(789e-2+12e-5)`, but with longer pieces.
pub fn evaluable(fraction: &BigRational) -> String {
    let size = fraction.abs();
    let overflows = |part: &BigInt| part.bits() >= f64::MAX_EXP as u64;
    let value = round_ratio(&size).value();
    let spoilt = match (overflows(size.numer()), overflows(size.denom())) {
        (true, false) => value.is_finite() && !size.is_integer(),
        (false, true) => value != 0.0,
        (both, _) => both,
    };
    if !spoilt {
        return size.to_string();
    }
    let (above, below) = (size.numer().to_string(), size.denom().to_string());
    // The longer part has to stay finite, and the shorter must not vanish.
    let (short, long) = (above.len().min(below.len()), above.len().max(below.len()));
    let point = short + (long - short).min(400) / 2;
    format!("({})/({})", in_pieces(&above, point), in_pieces(&below, point))
}

/// The number with these digits, over 10^point.
fn in_pieces(digits: &str, point: usize) -> String {
    let piece = |(index, piece): (usize, &[u8])| {
        let text = String::from_utf8_lossy(piece);
        let (first, rest) = text.trim_start_matches('0').split_at_checked(1)?;
        let after = digits.len() - index * DIGITS_PER_PIECE - piece.len();
        let exponent = (after + rest.len()) as i64 - point as i64;
        Some(format!("{first}.{}e{exponent}", rest.trim_end_matches('0')))
    };
    let pieces = digits.as_bytes().chunks(DIGITS_PER_PIECE).enumerate().filter_map(piece);
    pieces.collect::<Vec<_>>().join("+")
}

/// A fraction's size to `digits` significant digits, spelt as R's `format()` spells a double:
/// `0.333`, `123456` or `1.23e-07`. It may be far outside the range of doubles.
pub fn rounded(fraction: &BigRational, digits: u32) -> String {
    if fraction.is_zero() {
        return "0".into();
    }
    let (above, below) = (fraction.numer().abs(), fraction.denom());
    let shifted = |places: i64| {
        let power = BigInt::from(10).pow(places.unsigned_abs());
        match places {
            0.. => nearest(&above * power, below),
            _ => nearest(above.clone(), &(below * power)),
        }
        .to_string()
    };
    // From below the true exponent, up to the first that leaves no more digits than are wanted.
    let bits = above.bits() as f64 - below.bits() as f64 - 1.0;
    let mut exponent = (bits * std::f64::consts::LOG10_2).floor() as i64 - 1;
    let figures = loop {
        let figures = shifted(i64::from(digits) - 1 - exponent);
        if figures.len() <= digits as usize {
            break figures;
        }
        exponent += 1;
    };
    let figures = figures.trim_end_matches('0');
    let scientific = format!("{}e{exponent:+03}", with_point(figures, 1));
    let fixed = match exponent {
        ..0 => format!("0.{}{figures}", "0".repeat((-1 - exponent).min(30) as usize)),
        _ if exponent as usize + 1 < figures.len() => with_point(figures, exponent as usize + 1),
        _ if exponent as usize >= scientific.len() => return scientific,
        _ => shifted(0),
    };
    if fixed.len() <= scientific.len() {
        fixed
    } else {
        scientific
    }
}

/// A tie goes to the even neighbour, as in R.
fn nearest(above: BigInt, below: &BigInt) -> BigInt {
    let (quotient, remainder) = above.div_rem(below);
    let twice: BigInt = remainder * 2;
    let up = twice > *below || (twice == *below && quotient.is_odd());
    quotient + u8::from(up)
}

fn with_point(figures: &str, before: usize) -> String {
    match figures.split_at(before) {
        (integer, "") => integer.into(),
        (integer, decimals) => format!("{integer}.{decimals}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::symbolic::Expression;
    use crate::number::parse_number;

    #[test]
    fn rounded_numbers_read_as_in_r() {
        let cases = [
            ("1/3", 3, "0.333"),
            ("-2/3", 1, "0.7"),
            ("0.99996", 4, "1"),
            ("0.125", 2, "0.12"),
            ("12.5", 7, "12.5"),
            ("123456.7", 3, "123457"),
            ("100000", 3, "1e+05"),
            ("123456789012", 3, "1.23e+11"),
            ("0.000123456", 3, "0.000123"),
            ("1.23456e-7", 3, "1.23e-07"),
            ("9.9999e-401", 2, "1e-400"),
        ];
        for (text, digits, shown) in cases {
            assert_eq!(rounded(&parse_number(text).unwrap(), digits), shown);
        }
    }

    #[test]
    fn evaluable_code_is_still_exact() {
        for (above, below) in [(700, 380), (2000, 1100), (30, 380), (3, 2), (3000, 0), (700, 3)] {
            let fraction = BigRational::new(
                BigInt::from(3).pow(above as u32),
                BigInt::from(7).pow(below as u32),
            );
            let code = evaluable(&fraction);
            assert_eq!(Expression::parse(&code).unwrap().constant(), Some(fraction), "{code}");
        }
    }
}
