//! Matrices on which permanents go wrong, and the truth to test against.

use fastrand::Rng;
use num_complex::{Complex, Complex64};
use num_traits::Zero;

use crate::answer::estimate::{modulus, ratio};
use crate::answer::{Estimate, Value};
use crate::matrix::Matrix;
use crate::number::Integers;
use crate::run::Run;
use crate::testing::by_definition;

pub const FAMILIES: [&str; 9] = [
    "plain",
    "graded",
    "nearly triangular",
    "log-normal",
    "sparse",
    "unitary",
    "repeated",
    "integer",
    "splitters",
];

pub fn normal(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

pub fn draw(
    family: &str,
    rng: &mut Rng,
    rows: usize,
    cols: usize,
    complex: bool,
) -> Matrix<'static> {
    let number =
        |rng: &mut Rng| Complex64::new(normal(rng), if complex { normal(rng) } else { 0.0 });
    let base: Vec<Complex64> = (0..rows * cols).map(|_| number(rng)).collect();
    let grades: Vec<f64> = (0..rows + cols).map(|_| 10f64.powi(rng.i32(-12..12))).collect();
    let (kinds, tiny) = (rng.usize(1..=rows.div_ceil(2)), 10f64.powi(-rng.i32(4..22)));
    let mut places: Vec<usize> = (0..rows).collect();
    rng.shuffle(&mut places);
    let entry = |index: usize| {
        let (row, col, x) = (places[index % rows], index / rows, base[index]);
        match family {
            "graded" => x * grades[row] * grades[rows + col],
            "nearly triangular" => Complex64::from(if row <= col { 1.1 } else { tiny * rng.f64() }),
            "log-normal" => Complex64::from((8.0 * x.re).exp()),
            "sparse" => x * f64::from(row == col || rng.f64() < 0.3),
            "unitary" => {
                Complex64::cis(std::f64::consts::TAU * (row * col) as f64 / rows as f64)
                    / (rows as f64).sqrt()
            }
            "repeated" => base[col * rows + row % kinds],
            "integer" => Complex64::new((30.0 * x.re).round(), (30.0 * x.im).round()),
            "splitters" if row / 2 == col / 2 => {
                x * tiny + if row % 2 + col % 2 == 2 { -0.7 } else { 0.7 }
            }
            "splitters" => x * tiny,
            _ => x,
        }
    };
    let entries: Vec<Complex64> = (0..rows * cols).map(entry).collect();
    match complex {
        true => Matrix::new(rows, cols, entries),
        false => Matrix::new(rows, cols, entries.iter().map(|z| z.re).collect::<Vec<_>>()),
    }
}

pub fn literally(matrix: &Matrix) -> Value {
    let cleared = matrix.clear_denominators(&Run::default()).unwrap();
    let entries = match cleared.entries {
        Integers::Real(values) => values.into_iter().map(Complex::from).collect(),
        Integers::Gaussian(values) => values,
    };
    Value::Exact(by_definition(matrix.rows, matrix.cols, &entries, false), cleared.denominator)
}

/// Exact results must be equal, and floating ones within their own estimate of their error.
pub fn assert_agrees(got: Value, truth: &Value, context: &str) {
    match (got, truth) {
        (Value::Exact(a, b), Value::Exact(c, d)) => assert_eq!(a * d, c * b, "{context}"),
        (got, truth) => {
            let (Estimate { value, error }, truth) = (got.estimate(), truth.estimate().value);
            let (miss, allowed) = (modulus(value - truth), error + modulus(truth).shifted(-102));
            assert!(
                miss.is_zero() || ratio(miss, allowed) <= 1.0,
                "{context}: {} times its estimate",
                ratio(miss, allowed)
            );
        }
    }
}
