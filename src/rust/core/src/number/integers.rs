//! Lists of real or Gaussian integers.

use num_bigint::BigInt;
use num_complex::Complex;

use super::Image;

#[derive(Clone, Debug, PartialEq)]
pub enum Integers {
    Real(Vec<BigInt>),
    Gaussian(Vec<Complex<BigInt>>),
}

impl Integers {
    pub fn is_complex(&self) -> bool {
        matches!(self, Self::Gaussian(_))
    }

    /// Each integer in turn, or its real part and then its imaginary part.
    pub fn parts(&self) -> impl Iterator<Item = &BigInt> + Clone {
        let (real, gaussian): (&[_], &[_]) = match self {
            Self::Real(values) => (values, &[]),
            Self::Gaussian(values) => (&[], values),
        };
        real.iter().chain(gaussian.iter().flat_map(|z| [&z.re, &z.im]))
    }

    pub fn most_bits(&self) -> u64 {
        self.parts().map(BigInt::bits).max().unwrap_or(0)
    }

    /// The bits of the average integer, in both its parts.
    pub fn mean_bits(&self) -> f64 {
        let count = self.parts().count() >> usize::from(self.is_complex());
        self.parts().map(BigInt::bits).sum::<u64>() as f64 / count.max(1) as f64
    }

    pub fn residues(&self, Image { modulus, root }: Image) -> Vec<u64> {
        let reduce = |x| modulus.reduce_big(x);
        match self {
            Self::Real(values) => values.iter().map(reduce).collect(),
            Self::Gaussian(values) => {
                let parts = values.iter().map(|z| (reduce(&z.re), reduce(&z.im)));
                parts.map(|(re, im)| modulus.add(re, modulus.mul(root, im))).collect()
            }
        }
    }
}
