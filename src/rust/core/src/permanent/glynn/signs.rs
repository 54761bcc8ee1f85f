//! The sign vectors of Glynn's formula, as numbers in a mixed radix.
//!
//! A row that stands m times is one digit: k of its copies are negated, in C(m, k) ways, which adds
//! (m - 2k) times the row to the column sums. One copy of the first row is never negated.

use std::ops::Range;

use super::lanes::Residues;

/// The lanes' settings, the tiles' and the middle ones are padded to multiples of these.
pub const LANE_ENTRIES: usize = 8;
pub const TILE: usize = 4;
pub const MAX_STEPS: usize = 4;

const MOST_LANE_ENTRIES: f64 = 64.0;
const MIDDLE_ENTRIES: f64 = 16.0;

/// More columns could underflow a product, or overflow the grids that keep the sums exact.
const MAX_ORDER: usize = 128;

/// The digits in four groups: those that vary across vector lanes; those that vary across tiles;
/// the middle ones, which make a chunk of steps; and the outer ones, which number the chunks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signs {
    copies: Vec<usize>,
    lanes_end: usize,
    tiles_end: usize,
    middle_end: usize,
}

impl Signs {
    /// From each distinct row's number of copies. Ascending order fills the lanes best.
    pub fn new(copies: Vec<usize>) -> Self {
        Self::with_tables(copies, None)
    }

    /// The same, with no more than about these `most` settings of the lanes, and of those together
    /// with the tiles.
    pub fn with_tables(copies: Vec<usize>, most: Option<(f64, f64)>) -> Self {
        let mut signs = Self { copies, lanes_end: 0, tiles_end: 0, middle_end: 0 };
        // Longer tables take longer to build, but share each step's work among more terms. At high
        // orders, a complex one must still fit in a cache of 512 kB.
        let (lanes, table) = match signs.terms() {
            ..1e4 => (8.0, 64.0),
            ..1e6 => (16.0, 256.0),
            1e7..1e9 => (32.0, 2048.0),
            _ => (32.0, 1024.0),
        };
        let (lanes, table) =
            most.map_or((lanes, table), |most| (most.0.min(lanes), most.1.min(table)));
        let digits = signs.copies.len();
        let reach = |signs: &Self, start, count| {
            (start..digits).find(|&end| signs.count(start..end) >= count).unwrap_or(digits)
        };
        let waste = |end: &usize| padded(signs.count(0..*end), LANE_ENTRIES) / signs.count(0..*end);
        let least = reach(&signs, 0, lanes);
        let longer = (least..=digits).take_while(|&end| signs.count(0..end) <= MOST_LANE_ENTRIES);
        signs.lanes_end = longer.min_by(|a, b| waste(a).total_cmp(&waste(b))).unwrap_or(least);
        let tiles = (table / signs.count(signs.lanes())).max(2.0 * TILE as f64);
        signs.tiles_end = reach(&signs, signs.lanes_end, tiles);
        signs.middle_end = reach(&signs, signs.tiles_end, MIDDLE_ENTRIES);
        signs
    }

    pub fn copies(&self) -> &[usize] {
        &self.copies
    }

    pub fn order(&self) -> usize {
        self.copies.iter().sum()
    }

    pub fn lanes(&self) -> Range<usize> {
        0..self.lanes_end
    }

    pub fn tiles(&self) -> Range<usize> {
        self.lanes_end..self.tiles_end
    }

    pub fn middle(&self) -> Range<usize> {
        self.tiles_end..self.middle_end
    }

    pub fn outer(&self) -> Range<usize> {
        self.middle_end..self.copies.len()
    }

    pub fn terms(&self) -> f64 {
        self.count(0..self.copies.len())
    }

    /// The terms that the kernel computes, padding included.
    pub fn padded_terms(&self) -> f64 {
        padded(self.count(self.lanes()), LANE_ENTRIES)
            * padded(self.count(self.tiles()), TILE)
            * padded(self.count(self.middle()), MAX_STEPS)
            * self.count(self.outer())
    }

    pub fn chunks(&self) -> u64 {
        self.outer().map(|digit| self.radix(digit) as u64).product()
    }

    /// The chunks of one of `count` blocks of about equal length.
    pub fn block(&self, index: usize, count: usize) -> Range<u64> {
        let edge =
            |index: usize| (u128::from(self.chunks()) * index as u128 / count as u128) as u64;
        edge(index)..edge(index + 1)
    }

    pub fn chunk_terms(&self) -> f64 {
        self.count(0..self.middle_end)
    }

    /// The steps of the entire walk.
    pub fn steps(&self) -> f64 {
        self.count(self.tiles_end..self.copies.len())
    }

    /// The largest weight of a tile's entry, and the largest of a lane's times a step's.
    pub fn heaviest(&self) -> [f64; 2] {
        let heaviest = |digits: Range<usize>| {
            digits.map(|digit| self.weight(digit, self.radix(digit) / 2).abs()).product::<f64>()
        };
        let walk = self.tiles_end..self.copies.len();
        [heaviest(self.tiles()), heaviest(self.lanes()) * heaviest(walk)]
    }

    /// For each column of real `rows`, the most that any signed sum can be.
    pub fn one_norms(&self, rows: &[f64]) -> Vec<f64> {
        let mut norms = vec![0.0; self.order()];
        for (row, &copies) in rows.chunks(norms.len()).zip(&self.copies) {
            norms.iter_mut().zip(row).for_each(|(norm, x)| *norm += x.abs() * copies as f64);
        }
        norms
    }

    /// Whether the kernel's counters and weights can hold this sum.
    pub fn fits_kernel(&self) -> bool {
        let limit = (1u64 << Residues::PRIME_BITS) as f64;
        (1..=MAX_ORDER).contains(&self.order())
            && self.count(self.outer()) < 1e18
            && self.heaviest().iter().all(|&weight| weight < limit)
    }

    fn count(&self, digits: Range<usize>) -> f64 {
        digits.map(|digit| self.radix(digit) as f64).product()
    }

    #[inline]
    fn radix(&self, digit: usize) -> usize {
        self.copies[digit] + usize::from(digit > 0)
    }

    /// (-1)^k C(free copies, k). Exact while it is below 2^44.
    #[inline]
    fn weight(&self, digit: usize, negated: usize) -> f64 {
        let free = self.radix(digit) - 1;
        let ways = (0..negated.min(free - negated))
            .fold(1.0, |ways, k| ways * (free - k) as f64 / (k + 1) as f64);
        if negated % 2 == 0 {
            ways
        } else {
            -ways
        }
    }

    #[inline]
    fn multiple(&self, digit: usize, negated: usize) -> f64 {
        self.copies[digit] as f64 - 2.0 * negated as f64
    }

    /// For each setting of `digits`, in the order of their table, how many times one of them adds
    /// its row.
    pub fn multiples(&self, digits: Range<usize>, digit: usize) -> impl Iterator<Item = f64> + '_ {
        let below = self.count(digits.start..digit) as usize;
        (0..self.count(digits) as usize)
            .map(move |setting| self.multiple(digit, setting / below % self.radix(digit)))
    }

    /// The column sums, one setting after another, and the weights, for all settings of `digits`.
    /// `rows` has `width` doubles for each digit.
    #[inline(always)]
    pub fn tabulate(
        &self,
        digits: Range<usize>,
        rows: &[f64],
        width: usize,
    ) -> (Vec<f64>, Vec<f64>) {
        let count = self.count(digits.clone()) as usize;
        let (mut sums, mut weights) = (vec![0.0; count * width], vec![1.0; count]);
        let mut filled = 1;
        for digit in digits {
            let row = &rows[digit * width..][..width];
            let (known, fresh) = sums.split_at_mut(filled * width);
            for sums in known.chunks_exact_mut(width) {
                add_multiple(sums, self.multiple(digit, 0), row);
            }
            for (negated, fresh) in
                (1..self.radix(digit)).zip(fresh.chunks_exact_mut(filled * width))
            {
                fresh.copy_from_slice(known);
                let weight = self.weight(digit, negated);
                for (entry, sums) in fresh.chunks_exact_mut(width).enumerate() {
                    add_multiple(sums, -2.0 * negated as f64, row);
                    weights[negated * filled + entry] = weights[entry] * weight;
                }
            }
            filled *= self.radix(digit);
        }
        (sums, weights)
    }
}

fn padded(count: f64, unit: usize) -> f64 {
    (count / unit as f64).ceil() * unit as f64
}

#[inline(always)]
fn add_multiple(sums: &mut [f64], multiple: f64, row: &[f64]) {
    for (sum, entry) in sums.iter_mut().zip(row) {
        *sum += multiple * entry;
    }
}

/// Counts through the outer digits. Its sums are exact, so they cannot drift.
pub struct Odometer<'a> {
    signs: &'a Signs,
    rows: &'a [f64],
    negated: Vec<usize>,
    pub sums: Vec<f64>,
    pub weight: f64,
}

impl<'a> Odometer<'a> {
    pub fn at(mut chunk: u64, signs: &'a Signs, rows: &'a [f64], width: usize) -> Self {
        let mut odometer = Self {
            signs,
            rows,
            negated: vec![0; signs.copies.len()],
            sums: vec![0.0; width],
            weight: 1.0,
        };
        for digit in signs.outer() {
            let radix = signs.radix(digit) as u64;
            add_multiple(&mut odometer.sums, signs.multiple(digit, 0), &rows[digit * width..]);
            odometer.set(digit, (chunk % radix) as usize);
            chunk /= radix;
        }
        odometer
    }

    /// How many times an outer digit now adds its row.
    #[inline(always)]
    pub fn multiple(&self, digit: usize) -> f64 {
        self.signs.multiple(digit, self.negated[digit])
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        for digit in self.signs.outer() {
            let next = self.negated[digit] + 1;
            if next < self.signs.radix(digit) {
                return self.set(digit, next);
            }
            self.set(digit, 0);
        }
    }

    #[inline(always)]
    fn set(&mut self, digit: usize, negated: usize) {
        let before = std::mem::replace(&mut self.negated[digit], negated);
        let row = &self.rows[digit * self.sums.len()..];
        add_multiple(&mut self.sums, 2.0 * (before as f64 - negated as f64), row);
        self.weight =
            self.weight / self.signs.weight(digit, before) * self.signs.weight(digit, negated);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counting_on_reaches_what_a_fresh_start_gives_past_32_bits() {
        let signs = Signs::new([vec![1; 50], vec![3, 4]].concat());
        let rows: Vec<f64> = (0..52).map(|digit| f64::from(digit * digit + 1)).collect();
        for start in [0, (1 << 32) - 3, signs.chunks() / 4 - 3, signs.chunks() - 9] {
            let mut odometer = Odometer::at(start, &signs, &rows, 1);
            for chunk in start + 1..start + 9 {
                odometer.advance();
                let fresh = Odometer::at(chunk, &signs, &rows, 1);
                assert_eq!((&odometer.sums, odometer.weight), (&fresh.sums, fresh.weight));
            }
        }
        assert_eq!(signs.terms(), 2f64.powi(49) * 20.0);
    }
}
