//! A gcd from its images in one main unknown, by sparse interpolation (Zippel 1979).
//!
//! An image is known only up to a constant, so each is scaled to have the value of a known multiple
//! of the gcd's leading coefficient. The monomials are found modulo one prime, one unknown at a
//! time, on the bet that a coefficient that is zero at a random point is zero. Each further prime
//! then needs only as many images as there are monomials. Images are taken at the powers of a point,
//! so every linear system is a transposed Vandermonde one. Each has a spare equation, which shows a
//! lost bet or an unlucky prime, and then all starts again with new primes.

use fastrand::Rng;
use num_traits::Zero;

use super::costs::SECONDS_PER_MODULAR_STEP;
use super::images::{large_primes, monic_gcd, monomial_at, random_point, residue, Degrees, WHAT};
use crate::number::{Crt, Modulus};
use crate::polynomial::{Algebra, Polynomial, Power};
use crate::run::{Cost, Run};
use crate::Result;

/// Coefficients that are this many bits short of the primes' product are taken to be complete.
const SPARE_BITS: u64 = 12;

/// For each power of the main unknown, the monomials in the others that go with it.
type Support = Vec<Vec<Vec<Power>>>;
/// Given a multiple of the gcd that may be wrong, the gcd if it is right.
type Proof<'p> = dyn Fn(&Polynomial) -> Result<Option<Polynomial>> + 'p;

impl Algebra<'_> {
    /// `inputs` are two polynomials, and a common divisor of their leading coefficients in `main`
    /// that the gcd's own divides.
    pub(super) fn interpolate_gcd(
        self,
        inputs: [&Polynomial; 3],
        main: u32,
        degrees: &[Degrees],
        prove: &Proof,
    ) -> Result<Polynomial> {
        let scale_degrees = inputs[2].degrees(self.packing);
        let with_scale = |it: &Degrees| {
            let extra = scale_degrees.iter().find(|own| own.unknown == it.unknown);
            let power = it.bound + extra.map_or(0, |it| it.power);
            Power { unknown: it.unknown, power: power.min(it.each[0]).min(it.each[1]) }
        };
        let (mains, others): (Vec<Degrees>, Vec<_>) =
            degrees.iter().partition(|it| it.unknown == main);
        let others: Vec<Power> = others.iter().map(with_scale).collect();
        let lengths = [mains[0].each[0], mains[0].each[1], 0].map(|degree| degree as usize + 1);
        let images = Images { algebra: self, inputs, main, lengths };
        let (mut primes, mut rng) = (large_primes(), Rng::with_seed(2));
        loop {
            if let Some(gcd) = images.attempt(&others, &mut primes, &mut rng, prove)? {
                return Ok(gcd);
            }
        }
    }
}

/// Its methods give `None` after bad luck.
struct Images<'a> {
    algebra: Algebra<'a>,
    inputs: [&'a Polynomial; 3],
    main: u32,
    /// The inputs' degrees in the main unknown, plus one.
    lengths: [usize; 3],
}

impl Images<'_> {
    fn attempt(
        &self,
        others: &[Power],
        primes: &mut impl Iterator<Item = Modulus>,
        rng: &mut Rng,
        prove: &Proof,
    ) -> Result<Option<Polynomial>> {
        let mut used: Vec<Modulus> = primes.take(1).collect();
        let Some(support) = self.support(others, used[0], rng)? else { return Ok(None) };
        let (ones, mut residues) = (vec![1; self.algebra.packing.unknowns()], Vec::new());
        loop {
            self.admit(&support, used.len())?;
            for &prime in &used[residues.len()..] {
                let ratio = self.random_point(prime, rng);
                let Some(found) = self.solve(&support, &ones, &ratio, prime)? else {
                    return Ok(None);
                };
                residues.push(found);
            }
            if let Some(multiple) = self.combine(&support, &used, &residues)? {
                if let Some(gcd) = prove(&multiple)? {
                    return Ok(Some(gcd));
                }
            }
            used.extend(primes.take(used.len().div_ceil(2)));
        }
    }

    fn random_point(&self, prime: Modulus, rng: &mut Rng) -> Vec<u64> {
        let mut point = random_point(self.algebra.packing.unknowns(), prime, rng);
        point[self.main as usize] = 1;
        point
    }

    /// Admits this many calls of [`Self::solve`].
    fn admit(&self, support: &Support, calls: usize) -> Result<()> {
        let longest = support.iter().map(Vec::len).max().unwrap_or(0) as f64 + 1.0;
        let terms = self.inputs.iter().map(|f| f.len()).sum::<usize>() as f64;
        let places = longest * support.len() as f64;
        let each_image = terms + self.lengths[0] as f64 * self.lengths[1] as f64 + 3.0 * places;
        let seconds = calls as f64 * longest * each_image * SECONDS_PER_MODULAR_STEP;
        let bytes = 24.0 * terms + places * (100.0 + 16.0 * calls as f64);
        self.algebra.run.admit(WHAT, Cost::new(seconds, bytes))
    }

    /// `others` are the other unknowns, each with a bound on its degree.
    fn support(&self, others: &[Power], prime: Modulus, rng: &mut Rng) -> Result<Option<Support>> {
        let mut start = self.random_point(prime, rng);
        let mut ratio = vec![1; start.len()];
        let Some(first) = self.sample(&start, &ratio, 1, prime)? else { return Ok(None) };
        let mut support: Support = vec![vec![Vec::new()]; first[0].len()];
        for &Power { unknown, power: bound } in others {
            self.admit(&support, bound as usize + 2)?;
            let (base, mut values) = (rng.u64(2..prime.get()), Vec::new());
            for step in 1..=u64::from(bound) + 2 {
                start[unknown as usize] = prime.pow(base, step);
                let Some(found) = self.solve(&support, &start, &ratio, prime)? else {
                    return Ok(None);
                };
                values.push(found);
            }
            let nodes = (0..=bound).map(|power| prime.pow(base, power.into())).collect();
            let system = Vandermonde::new(nodes, prime, self.algebra.run)?;
            let mut place = 0;
            for monomials in &mut support {
                for monomial in std::mem::take(monomials) {
                    let own: Vec<u64> = values.iter().map(|found| found[place]).collect();
                    let Some(coefficients) = system.solve(&own)? else { return Ok(None) };
                    let present = (0..).zip(coefficients).filter(|it| it.1 != 0);
                    let extended =
                        |(power, _)| [&monomial[..], &[Power { unknown, power }]].concat();
                    monomials.extend(present.map(extended));
                    place += 1;
                }
            }
            (start[unknown as usize], ratio[unknown as usize]) = (1, rng.u64(2..prime.get()));
        }
        Ok(Some(support))
    }

    /// The coefficient of each monomial of `support`, with the unknowns outside it set to `start`.
    fn solve(
        &self,
        support: &Support,
        start: &[u64],
        ratio: &[u64],
        prime: Modulus,
    ) -> Result<Option<Vec<u64>>> {
        let count = support.iter().map(Vec::len).max().unwrap_or(0) + 1;
        let images = self.sample(start, ratio, count, prime)?;
        let Some(images) = images.filter(|all| all.iter().all(|it| it.len() == support.len()))
        else {
            return Ok(None);
        };
        let mut coefficients = Vec::new();
        for (power, monomials) in support.iter().enumerate() {
            let nodes = monomials.iter().map(|it| monomial_at(it, ratio, prime)).collect();
            let values: Vec<u64> = images.iter().map(|image| image[power]).collect();
            let system = Vandermonde::new(nodes, prime, self.algebra.run)?;
            let Some(found) = system.solve(&values)? else { return Ok(None) };
            coefficients.extend(found);
        }
        Ok(Some(coefficients))
    }

    /// The scaled gcds at `start` times each of the first `count` powers of `ratio`.
    fn sample(
        &self,
        start: &[u64],
        ratio: &[u64],
        count: usize,
        prime: Modulus,
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let (Algebra { packing, run }, mut powers) = (self.algebra, Vec::new());
        let mut terms: [Vec<(usize, u64, u64)>; 3] = Default::default();
        for (f, terms) in self.inputs.iter().zip(&mut terms) {
            for (monomial, coefficient) in f.terms() {
                if terms.len() % 4096 == 0 {
                    run.check()?;
                }
                packing.unpack(monomial, &mut powers);
                let value =
                    prime.mul(residue(&coefficient, prime), monomial_at(&powers, start, prime));
                let power = packing.power(monomial, self.main) as usize;
                terms.push((power, value, monomial_at(&powers, ratio, prime)));
            }
        }
        let mut gcds = Vec::with_capacity(count);
        for _ in 0..count {
            run.check()?;
            let [a, b, scale] = [0, 1, 2].map(|input| {
                let mut image = vec![0; self.lengths[input]];
                for (power, value, step) in &mut terms[input] {
                    *value = prime.mul(*value, *step);
                    image[*power] = prime.add(image[*power], *value);
                }
                image
            });
            if a.last() == Some(&0) {
                return Ok(None);
            }
            let gcd = monic_gcd(a, b, prime, run)?;
            gcds.push(gcd.into_iter().map(|it| prime.mul(it, scale[0])).collect());
        }
        Ok(Some(gcds))
    }

    /// The polynomial that has these residues, unless more primes seem to be needed.
    fn combine(
        &self,
        support: &Support,
        primes: &[Modulus],
        residues: &[Vec<u64>],
    ) -> Result<Option<Polynomial>> {
        let Algebra { packing, run } = self.algebra;
        let (crt, mut terms) = (Crt::new(primes, run)?, Vec::new());
        let bits: u64 = primes.iter().map(|prime| u64::from(prime.get().ilog2())).sum();
        let monomials = (0..).zip(support).flat_map(|(power, monomials)| {
            let main = [Power { unknown: self.main, power }];
            monomials.iter().map(move |rest| packing.pack(&[&rest[..], &main].concat()))
        });
        for (place, monomial) in monomials.enumerate() {
            run.check()?;
            let coefficient = crt.combine(residues.iter().map(|found| found[place]), run)?;
            if coefficient.bits() + SPARE_BITS > bits {
                return Ok(None);
            }
            terms.extend((!coefficient.is_zero()).then_some((monomial, coefficient)));
        }
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        let monomials = terms.iter().flat_map(|term| &term.0).copied().collect();
        Ok(Some(Polynomial::from_sorted(
            monomials,
            terms.into_iter().map(|it| it.1.into()).collect(),
        )))
    }
}

/// The equations sum_i c_i node_i^j = value_j, for j from 1, solved in quadratic time.
struct Vandermonde<'r> {
    nodes: Vec<u64>,
    /// The product of all z - node, by rising power.
    master: Vec<u64>,
    prime: Modulus,
    run: &'r Run,
}

impl<'r> Vandermonde<'r> {
    fn new(nodes: Vec<u64>, prime: Modulus, run: &'r Run) -> Result<Self> {
        let mut master = vec![1];
        for &node in &nodes {
            run.check()?;
            master.insert(0, 0);
            for at in 1..master.len() {
                master[at - 1] = prime.sub(master[at - 1], prime.mul(node, master[at]));
            }
        }
        Ok(Self { nodes, master, prime, run })
    }

    /// Takes one more value than there are nodes. `None` if that one does not fit, or nodes repeat.
    fn solve(&self, values: &[u64]) -> Result<Option<Vec<u64>>> {
        let prime = self.prime;
        let add_product = |sum, a, b| prime.add(sum, prime.mul(a, b));
        if self.master.iter().zip(values).fold(0, |sum, (&a, &b)| add_product(sum, a, b)) != 0 {
            return Ok(None);
        }
        let mut solution = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            self.run.check()?;
            // The coefficients of master / (z - node) annul every other node.
            let (mut coefficient, mut weighted, mut at_node) = (0, 0, 0);
            for (&above, &value) in self.master[1..].iter().zip(values).rev() {
                coefficient = add_product(above, coefficient, node);
                weighted = add_product(weighted, coefficient, value);
                at_node = add_product(coefficient, at_node, node);
            }
            if at_node == 0 {
                return Ok(None);
            }
            solution.push(prime.mul(weighted, prime.inverse(prime.mul(at_node, node))));
        }
        Ok(Some(solution))
    }
}
