//! The arithmetic that the kernel can run on. A number is `P` vectors: its planes.

use pulp::Simd;

use crate::number::Twofold;

pub type Number<S, const P: usize> = [<S as Simd>::f64s; P];

pub trait Lanes<const P: usize>: Copy {
    /// 1 for a real number, 2 for a complex one. Plane k belongs to part k % PARTS.
    const PARTS: usize;

    /// Whether two columns make one factor, as `partial_sums` explains.
    const PAIRED: bool = false;

    /// One column's signed sum, from its two partial sums.
    #[inline(always)]
    fn factor<S: Simd>(self, simd: S, table: Number<S, P>, walk: Number<S, P>) -> Number<S, P> {
        self.plus(simd, table, walk)
    }

    #[inline(always)]
    fn plus<S: Simd>(self, simd: S, mut a: Number<S, P>, b: Number<S, P>) -> Number<S, P> {
        for plane in 0..P {
            a[plane] = simd.add_f64s(a[plane], b[plane]);
        }
        a
    }

    fn times<S: Simd>(self, simd: S, a: Number<S, P>, b: Number<S, P>) -> Number<S, P>;

    /// a b + c
    #[inline(always)]
    fn times_plus<S: Simd>(
        self,
        simd: S,
        a: Number<S, P>,
        b: Number<S, P>,
        c: Number<S, P>,
    ) -> Number<S, P> {
        self.plus(simd, self.times(simd, a, b), c)
    }

    /// `a` times an integer.
    #[inline(always)]
    fn weigh<S: Simd>(self, simd: S, mut a: Number<S, P>, weight: S::f64s) -> Number<S, P> {
        for plane in &mut a {
            *plane = simd.mul_f64s(*plane, weight);
        }
        a
    }

    /// If `times` can take only so many factors in a row, that number. The products of such groups
    /// are then joined by `weigh`.
    #[inline(always)]
    fn group(self) -> Option<usize> {
        None
    }

    /// Within 4%, and far quicker than a square root.
    #[inline(always)]
    fn modulus<S: Simd>(self, simd: S, a: Number<S, P>) -> S::f64s {
        let (re, im) = (simd.abs_f64s(a[0]), simd.abs_f64s(a[Self::PARTS - 1]));
        if Self::PARTS == 1 {
            return re;
        }
        let larger = simd.mul_f64s(simd.max_f64s(re, im), simd.splat_f64s(0.96));
        simd.mul_add_e_f64s(simd.min_f64s(re, im), simd.splat_f64s(0.4), larger)
    }

    /// |re| + |im|
    #[inline(always)]
    fn size<S: Simd>(self, simd: S, a: Number<S, P>) -> S::f64s {
        match Self::PARTS {
            1 => simd.abs_f64s(a[0]),
            _ => simd.add_f64s(simd.abs_f64s(a[0]), simd.abs_f64s(a[Self::PARTS - 1])),
        }
    }
}

/// Doubles: one plane if real, two if complex.
#[derive(Clone, Copy)]
pub struct Doubles;

impl Lanes<1> for Doubles {
    const PARTS: usize = 1;
    const PAIRED: bool = true;

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, [a]: Number<S, 1>, [b]: Number<S, 1>) -> Number<S, 1> {
        [simd.mul_f64s(a, b)]
    }

    #[inline(always)]
    fn times_plus<S: Simd>(
        self,
        simd: S,
        [a]: Number<S, 1>,
        [b]: Number<S, 1>,
        [c]: Number<S, 1>,
    ) -> Number<S, 1> {
        [simd.mul_add_e_f64s(a, b, c)]
    }
}

impl Lanes<2> for Doubles {
    const PARTS: usize = 2;
    const PAIRED: bool = true;

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, [a, b]: Number<S, 2>, [c, d]: Number<S, 2>) -> Number<S, 2> {
        let re = simd.negate_mul_add_e_f64s(b, d, simd.mul_f64s(a, c));
        [re, simd.mul_add_e_f64s(b, c, simd.mul_f64s(a, d))]
    }
}

/// Double-doubles: the planes are the high parts, then the low ones.
#[derive(Clone, Copy)]
pub struct DoubleDoubles;

impl Lanes<2> for DoubleDoubles {
    const PARTS: usize = 1;

    /// Both sums are exact, and the high one is on a grid coarser than the low one's last bit. So
    /// three operations normalise them, whichever is larger.
    #[inline(always)]
    fn factor<S: Simd>(self, simd: S, table: Number<S, 2>, walk: Number<S, 2>) -> Number<S, 2> {
        let (coarse, fine) = (simd.add_f64s(table[0], walk[0]), simd.add_f64s(table[1], walk[1]));
        let hi = simd.add_f64s(coarse, fine);
        [hi, simd.sub_f64s(fine, simd.sub_f64s(hi, coarse))]
    }

    #[inline(always)]
    fn plus<S: Simd>(self, simd: S, a: Number<S, 2>, b: Number<S, 2>) -> Number<S, 2> {
        planes(twofold(a).plus(simd, twofold(b)))
    }

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, a: Number<S, 2>, b: Number<S, 2>) -> Number<S, 2> {
        planes(twofold(a).times(simd, twofold(b)))
    }

    #[inline(always)]
    fn weigh<S: Simd>(self, simd: S, a: Number<S, 2>, weight: S::f64s) -> Number<S, 2> {
        let Twofold { hi, lo } = Twofold::product(simd, a[0], weight);
        [hi, simd.mul_add_e_f64s(a[1], weight, lo)]
    }
}

impl Lanes<4> for DoubleDoubles {
    const PARTS: usize = 2;

    #[inline(always)]
    fn factor<S: Simd>(self, simd: S, a: Number<S, 4>, b: Number<S, 4>) -> Number<S, 4> {
        join(self.factor(simd, re(a), re(b)), self.factor(simd, im(a), im(b)))
    }

    #[inline(always)]
    fn plus<S: Simd>(self, simd: S, a: Number<S, 4>, b: Number<S, 4>) -> Number<S, 4> {
        join(self.plus(simd, re(a), re(b)), self.plus(simd, im(a), im(b)))
    }

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, a: Number<S, 4>, b: Number<S, 4>) -> Number<S, 4> {
        let minus_im = planes(twofold(im(b)).negated(simd));
        join(
            self.plus(simd, self.times(simd, re(a), re(b)), self.times(simd, im(a), minus_im)),
            self.plus(simd, self.times(simd, re(a), im(b)), self.times(simd, im(a), re(b))),
        )
    }

    #[inline(always)]
    fn weigh<S: Simd>(self, simd: S, a: Number<S, 4>, weight: S::f64s) -> Number<S, 4> {
        join(self.weigh(simd, re(a), weight), self.weigh(simd, im(a), weight))
    }
}

#[inline(always)]
fn twofold<V>([hi, lo]: [V; 2]) -> Twofold<V> {
    Twofold { hi, lo }
}

#[inline(always)]
fn planes<V>(x: Twofold<V>) -> [V; 2] {
    [x.hi, x.lo]
}

#[inline(always)]
fn re<V: Copy>(z: [V; 4]) -> [V; 2] {
    [z[0], z[2]]
}

#[inline(always)]
fn im<V: Copy>(z: [V; 4]) -> [V; 2] {
    [z[1], z[3]]
}

#[inline(always)]
fn join<V: Copy>(re: [V; 2], im: [V; 2]) -> [V; 4] {
    [re[0], im[0], re[1], im[1]]
}

/// Integers modulo a prime, held in doubles. A residue is less than the prime in size.
#[derive(Clone, Copy)]
pub struct Residues {
    prime: f64,
    reciprocal: f64,
    group: usize,
}

impl Residues {
    /// Primes and weights are below 2^44.
    pub const PRIME_BITS: u32 = 44;
    /// A group's product is below 2^50, so that it is exact, and so is its reduction.
    pub const PRODUCT_BITS: u32 = 50;

    /// Whether a product of this many factors is surely smaller than the prime.
    #[inline(always)]
    pub fn is_reduced(factors: usize, group: usize) -> bool {
        factors * Self::PRODUCT_BITS as usize <= group * (Self::PRIME_BITS as usize - 1)
    }

    pub fn new(prime: u64, group: usize) -> Self {
        Self { prime: prime as f64, reciprocal: 1.0 / prime as f64, group }
    }
}

impl Lanes<1> for Residues {
    const PARTS: usize = 1;

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, a: Number<S, 1>, b: Number<S, 1>) -> Number<S, 1> {
        Doubles.times(simd, a, b)
    }

    /// The product is hi + lo exactly. The quotient, below 2^50, is off by less than 3/4, and
    /// taking its multiple of the prime from hi leaves a small integer, so nothing rounds.
    #[inline(always)]
    fn weigh<S: Simd>(self, simd: S, [a]: Number<S, 1>, weight: S::f64s) -> Number<S, 1> {
        // Adding 1.5 2^52 rounds to an integer.
        let rounder = simd.splat_f64s(6_755_399_441_055_744.0);
        let Twofold { hi, lo } = Twofold::product(simd, a, weight);
        let quotient = simd
            .sub_f64s(simd.mul_add_f64s(hi, simd.splat_f64s(self.reciprocal), rounder), rounder);
        [simd.add_f64s(simd.negate_mul_add_f64s(quotient, simd.splat_f64s(self.prime), hi), lo)]
    }

    #[inline(always)]
    fn group(self) -> Option<usize> {
        Some(self.group)
    }
}

/// The same, with every product reduced at once.
#[derive(Clone, Copy)]
pub struct Reduced(pub Residues);

impl Lanes<1> for Reduced {
    const PARTS: usize = 1;

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, a: Number<S, 1>, [b]: Number<S, 1>) -> Number<S, 1> {
        self.0.weigh(simd, a, b)
    }

    #[inline(always)]
    fn weigh<S: Simd>(self, simd: S, a: Number<S, 1>, weight: S::f64s) -> Number<S, 1> {
        self.0.weigh(simd, a, weight)
    }
}
