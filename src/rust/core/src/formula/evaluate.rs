//! The value of a formula's terms.
//!
//! Doubles are tried first, with a running bound on the rounding error. Where the terms cancel past
//! the tolerance, or a product could leave the range of doubles, the sum is done again exactly.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::{Num, One, ToPrimitive, Zero};

use super::{Formula, Power, Subject, Unknowns};
use crate::answer::{Accuracy, Answer, Goal, Verdict};
use crate::determinant::determinant;
use crate::matrix::{Entries, Matrix, Mirror};
use crate::minors::Ring;
use crate::number::{common_multiple, exact_double, INTEGER_LIMIT, UNIT_ROUNDOFF};
use crate::permanent::permanent;
use crate::run::{Cost, Run};
use crate::{Error, Result};

/// Products within this many binary orders of 1 can be summed without leaving the normal range.
const SAFE_EXPONENT: f64 = 900.0;

pub type Exact = Complex<BigRational>;

impl Subject {
    /// The determinant or the permanent of `matrix`, with no use of a formula.
    pub fn compute(self, matrix: &Matrix, accuracy: Accuracy, run: &Run) -> Result<Answer> {
        let compute = if self.signed { determinant } else { permanent };
        compute(matrix, accuracy, run)
    }
}

impl Formula<'_> {
    /// The value at a point: the matrix, for a formula of cells, and else a column of the unknowns'
    /// values, which are taken to be exact. `label` names it in a message.
    pub fn value(
        &self,
        point: &Matrix,
        label: &str,
        accuracy: Accuracy,
        run: &Run,
    ) -> Result<Answer> {
        self.check_point(point, label, run)?;
        if self.table.is_none() {
            // These terms sum to the determinant or permanent, which has far quicker ways.
            return self.subject.compute(point, accuracy, run);
        }
        if let Some(kind) = point.non_finite() {
            return Ok(Answer::NonFinite(kind));
        }
        let values = self.unknown_values(point);
        if let Accuracy::Within(tol) = accuracy {
            if let Some(answer) = self.rounded_sum(&values, None, tol, run)? {
                return Ok(answer);
            }
        }
        Ok(Answer::Exact(Box::new(self.exact_sum(&exact_values(&values), run)?)))
    }

    pub(super) fn check_point(&self, point: &Matrix, label: &str, run: &Run) -> Result<()> {
        let (order, cells) = (self.subject.rows, matches!(self.unknowns, Unknowns::Cells(_)));
        let (rows, cols) = if cells { (order, order) } else { (self.unknown_count(), 1) };
        if (point.rows, point.cols) != (rows, cols) {
            let found = format!("{} x {}", point.rows, point.cols);
            return Err(Error::shape(format!(
                "{label} must be {rows} x {cols} for this formula, not {found}."
            )));
        }
        if !(cells && self.subject.symmetric) || point.non_finite().is_some() {
            return Ok(());
        }
        let slack = if point.is_unrounded_integer() { 0.0 } else { point.rounding_slack() };
        let unequal = point.mismatch(Mirror::Symmetric, slack, run)?;
        unequal.map_or(Ok(()), |(row, col)| Err(asymmetry(label, row, col)))
    }

    /// In the order of the unknowns. A symmetric matrix is read above its diagonal.
    pub(super) fn unknown_values(&self, point: &Matrix) -> Entries<'static> {
        let Subject { cols, symmetric, .. } = self.subject;
        point.entries.pick((0..self.unknown_count()).map(|index| match self.unknowns {
            Unknowns::Named(_) => point.index(index, 0),
            Unknowns::Cells(_) => match (index / cols, index % cols) {
                (row, col) if symmetric && row > col => point.index(col, row),
                (row, col) => point.index(row, col),
            },
        }))
    }

    /// The sum in doubles, if that is good enough. Values that were computed, and not given, come with
    /// the relative error that they may have `inherited`.
    pub(super) fn rounded_sum(
        &self,
        values: &Entries,
        inherited: Option<f64>,
        tol: f64,
        run: &Run,
    ) -> Result<Option<Answer>> {
        let point = Matrix::new(values.len(), 1, values.slice(0..values.len()));
        let integer = inherited.is_none()
            && point.is_integer()
            && self.coefficients.iter().all(BigRational::is_integer);
        let inherited = inherited.unwrap_or(0.0);
        let sum = match values {
            _ if inherited > tol => None,
            Entries::Real(values) => self.bounded_sum(values, f64::abs, inherited, run)?,
            Entries::Complex(values) => {
                self.bounded_sum(values, |z| z.l1_norm(), inherited, run)?
            }
            Entries::Integer(_) | Entries::Rational(_) => None,
        };
        let good = sum.filter(|sum| {
            let is_exact = integer && sum.sizes < INTEGER_LIMIT / 2.0;
            is_exact || Goal { tol, integer }.judge(sum.value.norm(), sum.error) == Verdict::Near
        });
        Ok(good.map(|sum| Answer::float::<Complex64>(sum.value)))
    }

    /// `None` if the range of doubles may not do.
    fn bounded_sum<T: Copy + Num + From<f64> + Into<Complex64>>(
        &self,
        values: &[T],
        size: impl Fn(T) -> f64,
        inherited: f64,
        run: &Run,
    ) -> Result<Option<BoundedSum>> {
        let coefficients: Vec<f64> =
            self.coefficients.iter().map(|it| it.to_f64().unwrap_or(f64::INFINITY)).collect();
        let (mut sum, mut sizes, mut partial_sizes, mut degree) = (T::zero(), 0.0, 0.0, 0);
        let each = Cost::seconds(1e-9 * (self.rough_width() + 4.0));
        self.stream("Evaluating", each, None, run, |term| {
            let (mut product, mut own_degree) = (T::from(coefficients[term.coefficient]), 0);
            for &Power { unknown, power } in term.factors {
                product = product * num_traits::pow(values[unknown as usize], power as usize);
                own_degree += u64::from(power);
            }
            (sum, degree) = (sum + product, degree.max(own_degree));
            (sizes, partial_sizes) = (sizes + size(product), partial_sizes + size(sum));
            Ok(())
        })?;
        let reach = |most: f64, x: f64| most.max(x.abs().log2().abs() + 0.5);
        let nonzero = values.iter().map(|&value| size(value)).filter(|&size| size > 0.0);
        let exponent =
            degree as f64 * nonzero.fold(0.0, reach) + coefficients.into_iter().fold(0.0, reach);
        // A complex product errs by less than three roundings.
        let error = UNIT_ROUNDOFF * (3.0 * (degree as f64 + 1.0) * sizes + partial_sizes)
            + (degree as f64 * inherited).exp_m1() * sizes;
        Ok((exponent < SAFE_EXPONENT).then(|| BoundedSum { value: sum.into(), sizes, error }))
    }

    pub(super) fn exact_sum(&self, values: &[Exact], run: &Run) -> Result<Exact> {
        let (values, scale) = clear_denominators(values);
        let real: Vec<Exact> = self.coefficients.iter().cloned().map(Into::into).collect();
        let (coefficients, mut denominator) = clear_denominators(&real);
        let widest = values.iter().map(|z| z.re.bits() + z.im.bits()).max().unwrap_or(0);
        let each = self.exact_cost(widest.max(scale.bits()), run)?;
        let sums = if values.iter().all(|value| value.im.is_zero()) {
            let re = |numbers: Vec<Complex<BigInt>>| numbers.into_iter().map(|z| z.re).collect();
            let sums = self.sums_by_degree::<BigInt>(re(values), re(coefficients), each, run)?;
            sums.into_iter().map(|(degree, sum)| (degree, sum.into())).collect()
        } else {
            self.sums_by_degree(values, coefficients, each, run)?
        };
        // Horner's rule in the values' denominator.
        let (mut numerator, mut reached) = (Complex::<BigInt>::zero(), 0);
        for (degree, sum) in sums {
            run.check()?;
            let step = num_traits::pow(scale.clone(), (degree - reached) as usize);
            (numerator, denominator, reached) =
                (numerator * &step + sum, denominator * step, degree);
        }
        let Complex { re, im } = numerator;
        Ok(Complex::new(
            BigRational::new_raw(re, denominator.clone()),
            BigRational::new_raw(im, denominator),
        ))
    }

    /// The cost of one term, for values of this many bits.
    fn exact_cost(&self, bits: u64, run: &Run) -> Result<Cost> {
        let width = self.rough_width();
        let highest = self.table.as_ref().and_then(|table| table.power.iter().copied().max());
        let words = (width * f64::from(highest.unwrap_or(1)) * bits as f64 / 64.0).max(1.0);
        run.admit_bytes("The exact value of this formula", 8.0 * words * (width + 4.0))?;
        Ok(Cost::seconds(2e-7 + 1e-8 * words.powf(1.5)))
    }

    /// Neighbouring terms start with the same factors, whose product is kept.
    fn sums_by_degree<T: Ring>(
        &self,
        values: Vec<T>,
        coefficients: Vec<T>,
        each: Cost,
        run: &Run,
    ) -> Result<BTreeMap<u64, T>> {
        let (mut sums, mut previous, mut products) = (BTreeMap::new(), Vec::new(), vec![T::one()]);
        self.stream("Evaluating", each, None, run, |term| {
            if each.seconds > 1e-5 {
                run.check()?;
            }
            let shared = previous.iter().zip(term.factors).take_while(|(a, b)| a == b).count();
            previous.splice(shared.., term.factors[shared..].iter().copied());
            products.truncate(shared + 1);
            for &Power { unknown, power } in &term.factors[shared..] {
                let (last, value) = (&products[products.len() - 1], &values[unknown as usize]);
                products.push(match power {
                    1 => last.product(value),
                    _ => last.product(&num_traits::pow(value.clone(), power as usize)),
                });
            }
            let degree = term.factors.iter().map(|factor| u64::from(factor.power)).sum();
            let sum: &mut T = sums.entry(degree).or_insert_with(T::zero);
            let product = products[term.factors.len()].product(&coefficients[term.coefficient]);
            *sum = std::mem::replace(sum, T::zero()) + product;
            Ok(())
        })?;
        Ok(sums)
    }
}

struct BoundedSum {
    value: Complex64,
    /// The sum of the terms' sizes.
    sizes: f64,
    error: f64,
}

/// The values must be finite.
pub(super) fn exact_values(values: &Entries) -> Vec<Exact> {
    match values {
        Entries::Real(values) => values.iter().map(|&x| exact_double(x).into()).collect(),
        Entries::Complex(values) => {
            values.iter().map(|z| Complex::new(exact_double(z.re), exact_double(z.im))).collect()
        }
        Entries::Integer(values) => {
            values.iter().map(|x| BigRational::from(x.clone()).into()).collect()
        }
        Entries::Rational(values) => values.iter().cloned().map(Into::into).collect(),
    }
}

/// Not in lowest terms, since a gcd would take longer than the sums did.
pub(super) fn difference(a: &Exact, b: &Exact) -> Exact {
    let less = |a: &BigRational, b: &BigRational| {
        BigRational::new_raw(a.numer() * b.denom() - b.numer() * a.denom(), a.denom() * b.denom())
    };
    Complex::new(less(&a.re, &b.re), less(&a.im, &b.im))
}

/// The numerators over the least common denominator, and that denominator.
pub(super) fn clear_denominators(values: &[Exact]) -> (Vec<Complex<BigInt>>, BigInt) {
    let parts = values.iter().flat_map(|z| [&z.re, &z.im]).filter(|part| !part.is_integer());
    let common = parts.map(|part| part.denom()).fold(BigInt::one(), common_multiple);
    let scaled = |part: &BigRational| part.numer() * (&common / part.denom());
    (values.iter().map(|z| Complex::new(scaled(&z.re), scaled(&z.im))).collect(), common)
}

pub(super) fn asymmetry(label: &str, row: usize, col: usize) -> Error {
    let (low, high) = (row.min(col) + 1, row.max(col) + 1);
    Error::input(format!(
        "{label} must be symmetric, but its entries [{low}, {high}] and [{high}, {low}] differ."
    ))
    .hint("Make them equal, or make the formula with `symmetric = FALSE`.")
}
