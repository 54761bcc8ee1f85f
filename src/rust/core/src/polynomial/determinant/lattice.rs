//! The fewest unknowns, of the lowest degrees, that a determinant really depends on.
//!
//! Divide each row and each column by a monomial, so that a spanning tree of the cells gets constant
//! terms. The exponents that are left generate a lattice, and every term of the determinant is the
//! product of those monomials times a point of it. A basis of the lattice gives new unknowns. So a
//! homogeneous matrix loses an unknown, the standard deviations in s[i] s[j] r^|i - j| all drop out,
//! and r^2 takes the place of r.

use super::matrix::PolynomialMatrix;
use crate::polynomial::{Packing, Power};

/// A grid in more unknowns than this is never the quickest way.
const MAX_RANK: usize = 24;
/// The most exponents that are worth examining.
const MAX_EXPONENTS: usize = 1 << 24;

pub struct Lattice {
    /// The unknowns that the entries hold, in rising order. Exponents are listed for these alone.
    unknowns: Vec<u32>,
    /// The product of the rows' and the columns' monomials.
    origin: Vec<i64>,
    /// In Hermite normal form, so that coordinates are in the same lexical order as exponents.
    basis: Vec<Vec<i64>>,
    /// Those of each term of each entry, end to end. They may be negative.
    pub coordinates: Vec<i64>,
}

impl Lattice {
    /// `None` if it has too many dimensions.
    pub fn find(matrix: PolynomialMatrix) -> Option<Self> {
        let (packing, mut factors) = (matrix.packing, Vec::new());
        let mut used = vec![0; packing.words()];
        for (monomial, _) in matrix.entries.iter().flat_map(|entry| entry.terms()) {
            used.iter_mut().zip(monomial).for_each(|(used, word)| *used |= word);
        }
        packing.unpack(&used, &mut factors);
        let unknowns: Vec<u32> = factors.iter().map(|factor| factor.unknown).collect();
        if unknowns.len() * matrix.term_count() > MAX_EXPONENTS {
            return None;
        }
        let [rows, cols] = line_monomials(matrix, &unknowns);
        let origin =
            (0..unknowns.len()).map(|at| rows.iter().chain(&cols).map(|it| it[at]).sum()).collect();
        let for_each_term = |visit: &mut dyn FnMut(&mut [i64]) -> Option<()>| {
            let mut exponents = vec![0; unknowns.len()];
            for ((row, col), entry) in matrix.cells() {
                for (monomial, _) in entry.terms() {
                    for (at, &unknown) in unknowns.iter().enumerate() {
                        exponents[at] = i64::from(packing.power(monomial, unknown))
                            - rows[row][at]
                            - cols[col][at];
                    }
                    visit(&mut exponents)?;
                }
            }
            Some(())
        };
        let (mut basis, mut coordinates) = (Vec::new(), Vec::new());
        for_each_term(&mut |exponents| extend(&mut basis, exponents))?;
        for_each_term(&mut |exponents| {
            for vector in &basis {
                let lead = leading(vector)?;
                coordinates.push(exponents[lead] / vector[lead]);
                subtract(exponents, vector, exponents[lead] / vector[lead])?;
            }
            Some(())
        })?;
        // So that sums along the lines are exact in doubles.
        let modest = coordinates.iter().all(|it| it.unsigned_abs() < 1 << 32);
        modest.then_some(Self { unknowns, origin, basis, coordinates })
    }

    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// Appends the monomial of the determinant's term that has these coordinates.
    pub fn append_monomial(
        &self,
        coordinates: &[i64],
        packing: &Packing,
        monomials: &mut Vec<u64>,
    ) {
        let start = monomials.len();
        monomials.resize(start + packing.words(), 0);
        for (at, &unknown) in self.unknowns.iter().enumerate() {
            // The sum is a small number, whatever its parts are.
            let steps =
                self.basis.iter().zip(coordinates).map(|(vector, &by)| vector[at].wrapping_mul(by));
            let power = steps.fold(self.origin[at], i64::wrapping_add) as u32;
            packing.multiply(&mut monomials[start..], Power { unknown, power });
        }
    }
}

/// Exponents for the rows and the columns, whose sums are those of an entry's last term in every
/// cell of a spanning forest.
fn line_monomials(matrix: PolynomialMatrix, unknowns: &[u32]) -> [Vec<Vec<i64>>; 2] {
    let (order, (by_row, origins)) = (matrix.order(), matrix.pattern.transposed());
    let mut known: [Vec<Option<Vec<i64>>>; 2] = [vec![None; order], vec![None; order]];
    let mut queue = std::collections::VecDeque::new();
    for root in 0..order {
        if known[0][root].is_none() {
            known[0][root] = Some(vec![0; unknowns.len()]);
            queue.push_back((0, root));
        }
        while let Some((side, line)) = queue.pop_front() {
            let pattern = [&by_row, matrix.pattern][side];
            for index in pattern.span(line) {
                let other = pattern.row_of(index);
                if known[1 - side][other].is_some() {
                    continue;
                }
                let entry = &matrix.entries[if side == 0 { origins[index] } else { index }];
                let last = entry.terms().last().expect("no entry is zero").0;
                let own = unknowns.iter().zip(known[side][line].iter().flatten());
                let rest = own.map(|(&it, own)| i64::from(matrix.packing.power(last, it)) - own);
                known[1 - side][other] = Some(rest.collect());
                queue.push_back((1 - side, other));
            }
        }
    }
    known.map(|side| {
        side.into_iter().map(|it| it.unwrap_or_else(|| vec![0; unknowns.len()])).collect()
    })
}

fn leading(vector: &[i64]) -> Option<usize> {
    vector.iter().position(|&it| it != 0)
}

/// `None` on overflow.
fn subtract(target: &mut [i64], vector: &[i64], times: i64) -> Option<()> {
    for (target, step) in target.iter_mut().zip(vector) {
        *target = target.checked_sub(step.checked_mul(times)?)?;
    }
    Some(())
}

/// Makes the basis generate `vector` too, by Euclid's algorithm on the leading entries.
fn extend(basis: &mut Vec<Vec<i64>>, vector: &mut [i64]) -> Option<()> {
    let mut changed = false;
    while let Some(lead) = leading(vector) {
        let at = basis.partition_point(|it| leading(it) < Some(lead));
        match basis.get_mut(at).filter(|it| it[lead] != 0) {
            Some(own) => {
                subtract(vector, own, vector[lead].div_euclid(own[lead]))?;
                if vector[lead] != 0 {
                    own.swap_with_slice(vector);
                    changed = true;
                }
            }
            None => {
                let sign = vector[lead].signum();
                basis.insert(
                    at,
                    vector.iter().map(|it| it.checked_mul(sign)).collect::<Option<_>>()?,
                );
                vector.fill(0);
                changed = true;
            }
        }
    }
    for later in (1..basis.len()).take_while(|_| changed) {
        let (earlier, own) = basis.split_at_mut(later);
        let lead = leading(&own[0])?;
        for vector in earlier {
            let times = vector[lead].div_euclid(own[0][lead]);
            subtract(vector, &own[0], times)?;
        }
    }
    (basis.len() <= MAX_RANK).then_some(())
}
