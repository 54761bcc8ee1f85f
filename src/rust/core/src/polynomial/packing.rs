//! A monomial's exponents, packed into machine words.
//!
//! Each unknown has a field wide enough for its highest possible power, the first unknown's
//! highest. So multiplying monomials is adding their words, and lexical order is the words' order.

/// One unknown of a monomial, raised to a power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Power {
    pub unknown: u32,
    pub power: u32,
}

#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    width: u32,
}

pub struct Packing {
    fields: Vec<Field>,
    /// For each word, the unknown that each bit belongs to.
    owners: Vec<[u32; 64]>,
}

impl Packing {
    pub fn new(highest_powers: &[u32]) -> Self {
        let (mut fields, mut owners, mut shift) = (Vec::new(), vec![[0; 64]], 64);
        for (unknown, power) in (0..).zip(highest_powers) {
            let width = power.max(&1).ilog2() + 1;
            if width > shift {
                owners.push([0; 64]);
                shift = 64;
            }
            shift -= width;
            let word = owners.len() - 1;
            owners[word][shift as usize..][..width as usize].fill(unknown);
            fields.push(Field { word, shift, width });
        }
        Self { fields, owners }
    }

    /// The same unknowns, with room for the product of any two monomials that fit here.
    pub fn widened(&self) -> Self {
        let highest = |field: &Field| u32::MAX >> 31_u32.saturating_sub(field.width);
        Self::new(&self.fields.iter().map(highest).collect::<Vec<_>>())
    }

    pub fn unknowns(&self) -> usize {
        self.fields.len()
    }

    pub fn words(&self) -> usize {
        self.owners.len()
    }

    pub fn pack(&self, factors: &[Power]) -> Vec<u64> {
        let mut monomial = vec![0; self.words()];
        factors.iter().for_each(|&factor| self.multiply(&mut monomial, factor));
        monomial
    }

    #[inline]
    pub fn multiply(&self, monomial: &mut [u64], factor: Power) {
        let Field { word, shift, .. } = self.fields[factor.unknown as usize];
        monomial[word] += u64::from(factor.power) << shift;
    }

    /// The power of one unknown in a monomial.
    #[inline]
    pub fn power(&self, monomial: &[u64], unknown: u32) -> u32 {
        let Field { word, shift, width } = self.fields[unknown as usize];
        (monomial[word] >> shift & ((1 << width) - 1)) as u32
    }

    /// The first unknown whose powers in two monomials differ.
    pub fn first_difference(&self, a: &[u64], b: &[u64]) -> Option<u32> {
        let mut words = a.iter().zip(b).zip(&self.owners);
        words.find_map(|((a, b), owners)| Some(owners[(a ^ b).checked_ilog2()? as usize]))
    }

    pub fn unpack(&self, monomial: &[u64], factors: &mut Vec<Power>) {
        factors.clear();
        for (mut bits, owners) in monomial.iter().copied().zip(&self.owners) {
            while bits != 0 {
                let unknown = owners[bits.ilog2() as usize];
                let shift = self.fields[unknown as usize].shift;
                factors.push(Power { unknown, power: (bits >> shift) as u32 });
                bits &= (1 << shift) - 1;
            }
        }
    }
}
