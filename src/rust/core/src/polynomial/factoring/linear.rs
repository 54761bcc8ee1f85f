//! Linear factors. With all unknowns but one set to integers, each leaves a rational root. There
//! the polynomial's tangent plane is the factor itself, and a trial division proves it.

use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use super::roots::{likely_roots, WHAT};
use crate::polynomial::{Algebra, Polynomial, Power};
use crate::Result;

/// Wide enough that a polynomial with no linear factor seldom has a rational root there.
const POINTS: std::ops::Range<u32> = 1 << 7..1 << 12;
const MOST_TRIES: usize = 8;
/// In several unknowns, the search is not worth its long numbers past this degree.
const HIGHEST_DEGREE: u32 = 200;

/// A polynomial with all unknowns but the main one at a point.
struct Section {
    point: Vec<u32>,
    /// The coefficients, by rising power.
    image: Vec<BigInt>,
}

impl Algebra<'_> {
    /// Its linear factors, and then the rest. `f` is square-free, and has no content in any of the
    /// unknowns in its `degrees`, of which the lowest is first.
    pub(super) fn split_linear(
        self,
        mut f: Polynomial,
        degrees: &[Power],
    ) -> Result<Vec<Polynomial>> {
        let main = degrees[0];
        let Some(Section { point, image }) = self.section(&f, degrees)? else { return Ok(vec![f]) };
        let (roots, mut factors) = (likely_roots(&image, self.run)?, Vec::new());
        let gradient = match roots.is_empty() || degrees.len() == 1 {
            true => Vec::new(),
            false => {
                let slope = |it: &Power| {
                    self.on_line(&self.derivative(&f, it.unknown), main.unknown, &point)
                };
                degrees.iter().map(slope).collect::<Result<_>>()?
            }
        };
        for root in roots {
            let mut slopes = vec![BigInt::one(); degrees.len()];
            for (slope, derivative) in slopes.iter_mut().zip(&gradient) {
                *slope = self.scaled_value(derivative, &root, main.power)?;
            }
            // A linear factor holds every unknown.
            if slopes.iter().any(Zero::is_zero) {
                continue;
            }
            let mut plane = self.monomial(&[], root.numer() * &slopes[0]);
            for (it, slope) in degrees.iter().zip(slopes) {
                let slope = slope * root.denom();
                if it.unknown != main.unknown {
                    let at_point = self.monomial(&[], -&slope * point[it.unknown as usize]);
                    plane = self.subtract(&plane, &at_point)?;
                }
                plane =
                    self.subtract(&plane, &self.monomial(&[Power { power: 1, ..*it }], slope))?;
            }
            let linear = self.primitive(plane)?.1;
            // A root may be that of a curved factor, and a division that fails can swell first.
            if degrees.len() > 1 && self.gcd_degrees([&f, &linear])?.iter().any(|it| it.bound == 0)
            {
                continue;
            }
            if let Some(rest) = self.divide(&f, &linear)? {
                factors.push(linear);
                f = rest;
            }
        }
        factors.extend((!f.is_constant()).then_some(f));
        Ok(factors)
    }

    /// One whose roots are simple. There always is one if `f` has only one unknown.
    fn section(self, f: &Polynomial, degrees: &[Power]) -> Result<Option<Section>> {
        let (main, mut rng) = (degrees[0], Rng::with_seed(1));
        if degrees[1..].iter().any(|it| it.power > HIGHEST_DEGREE) {
            return Ok(None);
        }
        self.run.admit_bytes(WHAT, 100.0 * f64::from(main.power))?;
        for _ in 0..MOST_TRIES {
            let point: Vec<u32> = (0..self.packing.unknowns()).map(|_| rng.u32(POINTS)).collect();
            let image = self.on_line(f, main.unknown, &point)?;
            if degrees.len() == 1 || self.keeps_roots_apart(&image, main)? {
                return Ok(Some(Section { point, image }));
            }
        }
        Ok(None)
    }

    /// The coefficients by rising power of `main`, with the other unknowns at the `point`.
    fn on_line(self, f: &Polynomial, main: u32, point: &[u32]) -> Result<Vec<BigInt>> {
        let (mut image, mut powers) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in f.terms() {
            self.run.check()?;
            self.packing.unpack(monomial, &mut powers);
            let mut value = coefficient.big().into_owned();
            for it in powers.iter().filter(|it| it.unknown != main) {
                value *= Pow::pow(BigInt::from(point[it.unknown as usize]), it.power);
            }
            let power = self.packing.power(monomial, main) as usize;
            image.resize(image.len().max(power + 1), BigInt::zero());
            image[power] += value;
        }
        Ok(image)
    }

    /// Whether no root has gone to zero or infinity, or met another.
    fn keeps_roots_apart(self, image: &[BigInt], main: Power) -> Result<bool> {
        if image[0].is_zero() || image[main.power as usize].is_zero() {
            return Ok(false);
        }
        let terms = (0..=main.power).zip(image).filter(|it| !it.1.is_zero());
        let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
        for (power, coefficient) in terms.collect::<Vec<_>>().into_iter().rev() {
            monomials.extend(self.packing.pack(&[Power { power, ..main }]));
            coefficients.push(coefficient.clone().into());
        }
        let f = Polynomial::from_sorted(monomials, coefficients);
        Ok(self.gcd(&f, &self.derivative(&f, main.unknown))?.is_constant())
    }

    /// The value at `x`, times its denominator to the power `degree`.
    fn scaled_value(self, f: &[BigInt], x: &BigRational, degree: u32) -> Result<BigInt> {
        let (mut value, mut scale) = (BigInt::zero(), BigInt::one());
        for power in (0..=degree as usize).rev() {
            self.run.check()?;
            value = value * x.numer() + f.get(power).map_or_else(BigInt::zero, |it| it * &scale);
            scale *= x.denom();
        }
        Ok(value)
    }
}
